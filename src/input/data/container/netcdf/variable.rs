//! One variable of a NetCDF file: its attributes, its shape, and its values once they are unpacked.

use super::DAMAGED;
use crate::input::data::{DataError, LARGEST_FILE};
use netcdf_reader::{NcAttrValue, NcDimension, NcFile, NcType, NcVariable};

/// The values that fit in the limit on a file's size once they are read.
const MOST_VALUES: u64 = LARGEST_FILE / size_of::<f64>() as u64;
/// What files write for a unit that they do not know.
const NO_UNIT: [&str; 6] = ["", "1", "-", "none", "unknown", "n/a"];

#[derive(Clone, Copy)]
pub struct Variable<'a> {
    file: &'a NcFile,
    header: &'a NcVariable,
}

/// What the NetCDF library writes where a program wrote nothing.
fn default_fill(kind: &NcType) -> Option<f64> {
    match kind {
        NcType::Short => Some(-32_767.0),
        NcType::UShort => Some(65_535.0),
        NcType::Int => Some(-2_147_483_647.0),
        NcType::UInt => Some(4_294_967_295.0),
        NcType::Int64 => Some(i64::MIN as f64),
        NcType::Float | NcType::Double => Some(9.969_209_968_386_869e36),
        _ => None,
    }
}

/// The decimal number that a float of single precision stands for: 227.7, and not 227.699997.
fn as_written(value: f64) -> f64 {
    (value as f32).to_string().parse().unwrap_or(value)
}

impl<'a> Variable<'a> {
    pub fn all(file: &'a NcFile) -> Result<Vec<Self>, DataError> {
        let headers = file.variables().map_err(|_| DAMAGED)?;
        Ok(headers.iter().map(|header| Self { file, header }).collect())
    }

    pub fn name(&self) -> &'a str {
        &self.header.name
    }

    fn attribute(&self, name: &str) -> Option<&'a NcAttrValue> {
        self.header.attribute(name).map(|attribute| &attribute.value)
    }

    pub fn text(&self, attribute: &str) -> Option<String> {
        Some(self.attribute(attribute)?.as_string()?.trim_matches([' ', '\0']).into())
    }

    /// An attribute's numbers, also where they are written as text.
    fn figures(&self, attribute: &str) -> Vec<f64> {
        let stored = self.attribute(attribute).and_then(NcAttrValue::as_f64_vec);
        stored.or_else(|| Some(vec![self.text(attribute)?.parse().ok()?])).unwrap_or_default()
    }

    pub fn unit(&self) -> Option<String> {
        let stated = ["units", "unit", "Units"].iter().find_map(|name| self.text(name));
        stated.filter(|unit| !NO_UNIT.contains(&unit.to_lowercase().as_str()))
    }

    pub fn is_text(&self) -> bool {
        matches!(self.header.dtype, NcType::Char | NcType::String)
    }

    pub fn is_numeric(&self) -> bool {
        self.header.dtype.is_primitive() && !self.is_text()
    }

    /// Without the last one of an array of characters, which is the length of its texts.
    pub fn dimensions(&self) -> &'a [NcDimension] {
        let all = &self.header.dimensions[..];
        match self.header.dtype {
            NcType::Char => all.split_last().map_or(all, |(_, outer)| outer),
            _ => all,
        }
    }

    pub fn has_dimension(&self, name: &str) -> bool {
        self.dimensions().iter().any(|dimension| dimension.name == name)
    }

    /// Whether it has dimensions, and only such as another variable has.
    pub fn runs_along(&self, other: &Self) -> bool {
        !self.dimensions().is_empty()
            && self.dimensions().iter().all(|dimension| other.has_dimension(&dimension.name))
    }

    /// For each place in this variable, the place in an array of some of its dimensions.
    pub fn places_in(&self, dimensions: &[NcDimension]) -> impl Fn(usize) -> usize + use<> {
        let stride_and_size = |wanted: &NcDimension| {
            let inner =
                self.dimensions().iter().rev().take_while(|other| other.name != wanted.name);
            (inner.map(|dimension| dimension.size as usize).product(), wanted.size as usize)
        };
        let axes: Vec<(usize, usize)> = dimensions.iter().map(stride_and_size).collect();
        move |place| {
            axes.iter().fold(0, |outer, (stride, size)| outer * size + place / stride % size)
        }
    }

    /// For each place in a variable that this one runs along, the place in this one.
    pub fn places_for(&self, other: &Self) -> impl Fn(usize) -> usize + use<> {
        other.places_in(self.dimensions())
    }

    pub fn check_size(&self) -> Result<(), DataError> {
        let sizes = self.header.dimensions.iter().map(|dimension| dimension.size.max(1));
        match sizes.fold(1, u64::saturating_mul) <= MOST_VALUES {
            true => Ok(()),
            false => Err(DataError::TooLargeUnpacked { megabytes: LARGEST_FILE >> 20 }),
        }
    }

    /// The values as they are stored.
    pub fn stored(&self) -> Result<Vec<f64>, DataError> {
        self.check_size()?;
        let array = self.file.read_variable_as_f64(self.name()).map_err(|_| DAMAGED)?;
        Ok(array.into_iter().collect())
    }

    /// The lowest and the highest stored value that is valid. Bounds of another type than the
    /// variable's are those of the unpacked values in some files, and are not believed.
    fn valid_range(&self) -> [f64; 2] {
        let is_float = matches!(self.header.dtype, NcType::Float | NcType::Double);
        let bounds = |name: &str| match self.attribute(name) {
            Some(NcAttrValue::Floats(_) | NcAttrValue::Doubles(_)) if !is_float => Vec::new(),
            _ => self.figures(name),
        };
        let range = bounds("valid_range");
        let lowest = range.first().copied().or(bounds("valid_min").pop());
        let highest = range.get(1).copied().or(bounds("valid_max").pop());
        [lowest.unwrap_or(f64::MIN), highest.unwrap_or(f64::MAX)]
    }

    /// The unpacked values, with NaN for a gap.
    pub fn numbers(&self) -> Result<Vec<f64>, DataError> {
        let kind = &self.header.dtype;
        let is_unsigned = self.text("_Unsigned").is_some_and(|flag| flag == "true");
        let wrap = match kind {
            NcType::Byte if is_unsigned => 2_f64.powi(8),
            NcType::Short if is_unsigned => 2_f64.powi(16),
            NcType::Int if is_unsigned => 2_f64.powi(32),
            _ => 0.0,
        };
        let unsigned = |stored: f64| if stored < 0.0 { stored + wrap } else { stored };
        let mut gaps = self.figures("_FillValue");
        gaps.extend(default_fill(kind).filter(|_| gaps.is_empty()));
        gaps.extend(self.figures("missing_value"));
        if *kind == NcType::Float {
            gaps.iter_mut().for_each(|gap| *gap = f64::from(*gap as f32));
        }
        let [lowest, highest] = self
            .valid_range()
            .map(|bound| if is_unsigned && bound != f64::MIN { unsigned(bound) } else { bound });
        let scale = self.figures("scale_factor").pop().unwrap_or(1.0);
        let offset = self.figures("add_offset").pop().unwrap_or(0.0);
        let is_single = *kind == NcType::Float
            || matches!(self.attribute("scale_factor"), Some(NcAttrValue::Floats(_)));
        let unpacked = |stored: f64| {
            if gaps.contains(&stored) || !(lowest..=highest).contains(&unsigned(stored)) {
                return f64::NAN;
            }
            let value = unsigned(stored) * scale + offset;
            if is_single { as_written(value) } else { value }
        };
        Ok(self.stored()?.into_iter().map(unpacked).collect())
    }

    /// The values as the ids or names of stations.
    pub fn labels(&self) -> Result<Vec<String>, DataError> {
        if !self.is_text() {
            let is_single = self.header.dtype == NcType::Float;
            let label = |value: f64| if is_single { as_written(value) } else { value }.to_string();
            return Ok(self.stored()?.into_iter().map(label).collect());
        }
        self.check_size()?;
        let texts = self.file.read_variable_as_strings(self.name()).map_err(|_| DAMAGED)?;
        Ok(texts.iter().map(|text| text.trim_matches([' ', '\0']).into()).collect())
    }
}
