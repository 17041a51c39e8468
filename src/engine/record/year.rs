//! One year of a record: what is known of its flood, and how that came to be known.

use chrono::{Datelike, NaiveDate};
use serde::{Deserialize, Serialize, Serializer};

/// What is known of a year's largest flood.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Flood {
    /// A positive discharge.
    Exact(f64),
    /// At least `lower`, which is positive, so the river did flow.
    Range {
        lower: f64,
        upper: Option<f64>,
    },
    /// Less than a threshold, and perhaps no flow at all.
    Below(f64),
    Dry,
    Unknown,
}

impl Flood {
    /// From a value, or else from the ends of a range. A lower end of zero says nothing.
    pub fn new(value: Option<f64>, lower: Option<f64>, upper: Option<f64>) -> Self {
        match (value, lower.filter(|&lower| lower > 0.0), upper) {
            (Some(value), ..) if value > 0.0 => Self::Exact(value),
            (Some(_), ..) => Self::Dry,
            (None, Some(lower), upper) => Self::Range { lower, upper },
            (None, None, Some(upper)) => Self::Below(upper),
            (None, None, None) => Self::Unknown,
        }
    }

    /// The discharge if it is known exactly; zero in a dry year.
    pub fn value(self) -> Option<f64> {
        match self {
            Self::Exact(value) => Some(value),
            Self::Dry => Some(0.0),
            _ => None,
        }
    }

    /// The discharge that the flood is known to have reached.
    pub fn at_least(self) -> f64 {
        match self {
            Self::Exact(lower) | Self::Range { lower, .. } => lower,
            _ => 0.0,
        }
    }

    /// The discharge that the flood is known not to have passed.
    pub fn at_most(self) -> Option<f64> {
        match self {
            Self::Range { upper, .. } => upper,
            Self::Below(upper) => Some(upper),
            _ => self.value(),
        }
    }

    /// Whether the flood is known to have been smaller than `threshold`.
    pub fn is_below(self, threshold: f64) -> bool {
        match self.value() {
            Some(value) => value < threshold,
            None => self.at_most().is_some_and(|upper| upper <= threshold),
        }
    }

    /// With each discharge put through a rising map.
    pub fn mapped(self, map: impl Fn(f64) -> f64) -> Self {
        match self {
            Self::Exact(value) => Self::Exact(map(value)),
            Self::Range { lower, upper } => {
                Self::Range { lower: map(lower), upper: upper.map(map) }
            }
            Self::Below(upper) => Self::Below(map(upper)),
            Self::Dry | Self::Unknown => self,
        }
    }
}

/// Where the knowledge of a year comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// The station's data.
    Gauged,
    /// The station's data, which mark it as a historic peak: one noted because it was large.
    Historic,
    /// The study's `floods`. One that `fills_gap` stands in for a gauged year that was left out.
    Listed { fills_gap: bool },
    /// A perception period that holds the year, of which nothing else is known: a quiet year.
    Quiet,
    /// A neighbour's record, by way of an extension.
    Added,
}

/// Why a year is left out. Such a year is unknown: it is no flood, and no quiet year either.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Omission {
    /// The `years` of the data or of the scenario do not hold it.
    OutsideYears,
    Excluded {
        reason: String,
    },
    /// `where` keeps none of its rows.
    Filtered,
    /// A backtest hides it.
    Withheld,
    /// A historic peak that no perception period holds.
    Unperceived,
    HistoricWithoutDischarge,
    DamFailure,
    Opportunistic,
    Rejected,
    /// The annual peak fell outside `months`, so the season's own is unknown.
    OutsideSeason,
    TooFewDays {
        days: u32,
        of: u32,
    },
    TooFewMonths {
        months: u32,
        of: u32,
    },
}

/// What a file, its reader or the study remarks about a peak.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "readers", derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
pub enum Code {
    /// The value is a daily mean.
    DailyMean,
    /// The value is an estimate.
    Estimated,
    /// A dam failure affected the flood.
    DamFailure,
    /// Regulation or diversion affected the flood to an unknown degree.
    PerhapsRegulated,
    /// Regulation or diversion affected the flood.
    Regulated,
    /// It is a historic peak.
    Historic,
    /// The year is uncertain.
    YearUncertain,
    /// The month or the day is unknown.
    DayUnknown,
    /// Urbanisation or another change of the catchment affected the flood.
    Urbanised,
    /// The value was not measured as part of a systematic record.
    Opportunistic,
    /// The file marks the value as rejected.
    Rejected,
    /// A gap in the series may hide the crest.
    Interrupted,
    /// The study vouches for the value.
    Confirmed,
}

impl Code {
    const ALL: [Self; 13] = [
        Self::DailyMean,
        Self::Estimated,
        Self::DamFailure,
        Self::PerhapsRegulated,
        Self::Regulated,
        Self::Historic,
        Self::YearUncertain,
        Self::DayUnknown,
        Self::Urbanised,
        Self::Opportunistic,
        Self::Rejected,
        Self::Interrupted,
        Self::Confirmed,
    ];
}

/// A set of codes, small enough to stand on each of millions of rows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Codes(u16);

impl Codes {
    pub fn insert(&mut self, code: Code) {
        self.0 |= 1 << code as u16;
    }

    pub fn remove(&mut self, code: Code) {
        self.0 &= !(1 << code as u16);
    }

    pub fn has(self, code: Code) -> bool {
        self.0 & 1 << code as u16 != 0
    }

    pub fn is_empty(&self) -> bool {
        self.0 == 0
    }
}

impl Serialize for Codes {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(Code::ALL.iter().filter(|&&code| self.has(code)))
    }
}

/// The calendar date of a peak, written as 1995-01-31, or as 1995-01 if its day is unknown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PeakDate {
    pub year: i32,
    pub month: u8,
    pub day: Option<u8>,
}

impl PeakDate {
    /// From days since 1970.
    pub fn of_day(day: i32) -> Self {
        let date = NaiveDate::from_epoch_days(day).unwrap_or_default();
        Self { year: date.year(), month: date.month() as u8, day: Some(date.day() as u8) }
    }
}

impl std::fmt::Display for PeakDate {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{:04}-{:02}", self.year, self.month)?;
        self.day.map_or(Ok(()), |day| write!(f, "-{day:02}"))
    }
}

impl Serialize for PeakDate {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

#[derive(Clone, Debug)]
pub struct Year {
    /// The water year; none in a record without years.
    pub number: Option<i32>,
    /// Of a year that is left out, what the data held for it.
    pub flood: Flood,
    /// The discharge above which a flood would have been noticed, if a perception period says.
    pub threshold: Option<f64>,
    /// The discharge above which it could not have been measured, if a perception period says.
    pub ceiling: Option<f64>,
    pub date: Option<PeakDate>,
    pub codes: Codes,
    pub origin: Origin,
    /// The line of the file, if the year has one of its own.
    pub line: Option<u32>,
    pub left_out: Option<Omission>,
}

impl Year {
    pub fn new(number: Option<i32>, flood: Flood, origin: Origin) -> Self {
        let codes = Codes::default();
        Self {
            number,
            flood,
            threshold: None,
            ceiling: None,
            date: None,
            codes,
            origin,
            line: None,
            left_out: None,
        }
    }

    pub fn is_used(&self) -> bool {
        self.left_out.is_none()
    }

    pub fn peak(&self) -> Peak {
        let value = self.flood.value();
        Peak {
            year: self.number,
            value,
            lower: Some(self.flood.at_least()).filter(|&lower| value.is_none() && lower > 0.0),
            upper: self.flood.at_most().filter(|_| value.is_none()),
            date: self.date,
            codes: self.codes,
        }
    }
}

/// A year's largest flood: an exact value, or a range with at least one end.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "readers", derive(schemars::JsonSchema))]
pub struct Peak {
    /// The water year. It is null for a record without years.
    pub year: Option<i32>,
    /// The discharge, if it is exact.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub value: Option<f64>,
    /// The lower end of its range.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lower: Option<f64>,
    /// The upper end of its range.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub upper: Option<f64>,
    /// Its date, such as 1995-01-31, or 1995-01 if the day is unknown.
    #[serde(skip_serializing_if = "Option::is_none", skip_deserializing)]
    #[cfg_attr(feature = "readers", schemars(with = "Option<String>"))]
    pub date: Option<PeakDate>,
    /// What is remarked about it.
    #[serde(skip_serializing_if = "Codes::is_empty", skip_deserializing)]
    #[cfg_attr(feature = "readers", schemars(with = "Vec<Code>"))]
    pub codes: Codes,
}

impl Peak {
    /// The value, or the middle or only end of the range.
    pub fn typical(&self) -> f64 {
        let middle = self.lower.zip(self.upper).map(|(lower, upper)| 0.5 * (lower + upper));
        self.value.or(middle).or(self.lower).or(self.upper).unwrap_or(0.0)
    }
}

/// The years between the first and the last that have no annual maximum.
pub fn gaps(peaks: &[Peak]) -> Vec<i32> {
    let neighbours = peaks.windows(2).filter_map(|pair| pair[0].year.zip(pair[1].year));
    neighbours.flat_map(|(before, after)| before + 1..after).collect()
}
