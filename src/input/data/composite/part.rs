//! One part of a record, once it is read.

use crate::engine::record::series::Series;
use crate::input::data::step::Step;
use crate::input::data::{Data, DataError, Maxima, Source};

/// In the unit of the whole, and with its factor.
pub struct ReadPart<'a> {
    pub keys: &'a Data,
    pub name: String,
    pub source: Source,
    pub maxima: Maxima,
}

pub fn in_part(name: &str, cause: DataError) -> DataError {
    DataError::InPart { name: name.into(), cause: cause.into() }
}

impl ReadPart<'_> {
    pub fn is_timed(&self) -> bool {
        self.source.step == Some(Step::SubDaily.name())
    }

    /// None unless it is a daily or finer series. The days of a year that is incomplete in this part
    /// count too, unless it sets its own coverage.
    pub fn flows(&self) -> Option<Series> {
        let record = &self.maxima.record;
        let series = match self.keys.min_coverage {
            Some(_) => record.series(None),
            None => record.whole_series().cloned(),
        };
        let mut series = series.filter(|series| !series.is_list)?;
        if self.keys.months.is_some() {
            series.points =
                series.points.iter().copied().filter(|point| series.is_in_season(point)).collect();
        }
        Some(series)
    }
}
