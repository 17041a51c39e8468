//! A table of stage and discharge, with the units that it states.

use super::error::DataError;
use super::table::{self, Content, Meaning, Table};
use super::text::fold;
use super::unit::Unit;
use crate::input::data::quantity::Quantity;

/// Units of stage: the name, its size in metres, and its spellings.
const STAGE_UNITS: [(&str, f64, &[&str]); 6] = [
    ("m", 1.0, &["m", "metre", "metres", "meter", "meters", "maod", "mnap", "masl"]),
    ("dm", 0.1, &["dm"]),
    ("cm", 0.01, &["cm"]),
    ("mm", 0.001, &["mm"]),
    ("ft", 0.3048, &["ft", "feet", "foot"]),
    ("in", 0.0254, &["inch", "inches"]),
];

/// The stage and the discharge in the rating tables of the USGS, which are in feet and cfs.
const USGS_COLUMNS: [&str; 2] = ["INDEP", "DEP"];

/// The unit of stage that a header or a label such as "m +NAP" names, and its size in metres.
pub(super) fn stage_unit(text: &str) -> Option<(&'static str, f64)> {
    // "in" is a unit only where it stands alone.
    let text = fold(text).replace("(in)", " inch").replace("[in]", " inch");
    let text =
        if text == "in" { "inch" } else { text.strip_suffix("_in").map_or(&*text, |_| "inch") };
    text.split(|c: char| !c.is_alphanumeric() && c != '/').find_map(|word| {
        let known = STAGE_UNITS.iter().find(|(.., spellings)| spellings.contains(&word));
        known.map(|&(name, size, _)| (name, size))
    })
}

pub struct RatingTable {
    /// Stage and discharge, as the file has them.
    pairs: Vec<[f64; 2]>,
    stage_unit: Option<(&'static str, f64)>,
    pub discharge_unit: Option<Unit>,
}

impl RatingTable {
    /// The columns are known by their headers, or else stand in that order.
    pub(super) fn read(content: Content) -> Result<Self, DataError> {
        let table = Table::find_plain(content).ok_or(DataError::NoPairs)?;
        let usgs = USGS_COLUMNS.map(|name| table.header.iter().position(|header| header == name));
        if let [Some(stage), Some(discharge)] = usgs {
            return Ok(Self {
                pairs: table.pairs([stage, discharge], &[stage, discharge])?,
                stage_unit: stage_unit("ft"),
                discharge_unit: Some(Unit::parse("cfs")),
            });
        }
        let named = |wanted| table.header.iter().position(|name| table::meaning(name) == wanted);
        let [stage, discharge] =
            match (named(Meaning::Measured(Quantity::Level)), named(Meaning::Discharge)) {
                (Some(stage), Some(discharge)) => [stage, discharge],
                _ if table.header.len() > 2 => return Err(DataError::PairsUnnamed),
                (Some(1), _) | (_, Some(0)) => [1, 0],
                _ => [0, 1],
            };
        // A line with a number is more likely about the gauge's datum.
        let in_title = || {
            let lines =
                table.preamble.lines.iter().map(|line| line.replace("m3", "").replace("ft3", ""));
            let lines = lines.filter(|line| {
                !line.contains("cubic") && !line.contains(|c: char| c.is_ascii_digit())
            });
            let mut units = lines.filter_map(|line| stage_unit(&line));
            units.next().filter(|first| units.all(|unit| unit == *first))
        };
        Ok(Self {
            pairs: table.pairs([stage, discharge], &[stage, discharge])?,
            stage_unit: table.header.get(stage).and_then(|name| stage_unit(name)).or_else(in_title),
            discharge_unit: table.stated_unit(discharge).map(|(unit, _)| unit),
        })
    }

    /// The unit of the stages, if the file states one.
    pub fn stage_unit(&self) -> Option<&'static str> {
        self.stage_unit.map(|(name, _)| name)
    }

    /// The pairs in these units, as far as both they and the file's own are known.
    pub fn pairs_in(
        &self,
        stage_label: Option<&str>,
        discharge_unit: Option<&str>,
    ) -> Result<Vec<[f64; 2]>, DataError> {
        let stage_sizes = self.stage_unit.zip(stage_label.and_then(stage_unit));
        let stage_factor = stage_sizes.map_or(1.0, |((_, from), (_, to))| from / to);
        let discharge_factor = match self.discharge_unit.as_ref().zip(discharge_unit) {
            Some((from, to)) => from.factor_to(&Unit::parse(to))?,
            None => 1.0,
        };
        let convert =
            |&[stage, discharge]: &[f64; 2]| [stage * stage_factor, discharge * discharge_factor];
        Ok(self.pairs.iter().map(convert).collect())
    }
}
