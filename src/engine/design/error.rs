//! Why a design cannot be made, as facts. The catalogue words each with its remedy.

use serde::Serialize;

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum DesignError {
    NeedsDailySeries { key: &'static str },
    DailyMaxima,
    NotForVolumes { key: &'static str },
    NoPatternYear { year: i32 },
    GapInPattern { year: i32, date: String },
    NoTypicalFlood { whole: usize, fewest: usize },
    PatternTooShort { days: u32, hours: f64 },
    PatternWithoutFlood,
    NoPeakLevel { return_period: f64 },
    PatternTooLong { days: f64 },
    DamageEveryYear { last: f64 },
    NoRatingForDamage,
    StageBelowRating { stage: f64, lowest: f64 },
    DamageBelowThreshold { discharge: f64, threshold: f64 },
}
