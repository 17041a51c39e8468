//! What a method scores in one withheld year, or on average.

/// The places of the scores of the whole distribution. Those of each return period follow.
const HAS_FLOW: usize = 0;
const LOG_SCORE: usize = 1;
const IS_IMPOSSIBLE: usize = 2;
const IS_UNKNOWN: usize = 3;
const WHOLE: usize = 4;

/// The scores stand in one row, so that a resample can add them up fast.
pub struct YearScore(pub Vec<f64>);

impl YearScore {
    /// For a withheld `value` with this predictive `density`. Discharges count in units of `mean`.
    pub fn new(
        value: f64,
        density: Option<f64>,
        levels: &[f64],
        return_periods: &[f64],
        mean: f64,
    ) -> Self {
        let (has_flow, possible) =
            (value > 0.0, density.filter(|&density| value > 0.0 && density > 0.0));
        let mut row = vec![0.0; WHOLE];
        row[HAS_FLOW] = f64::from(has_flow);
        row[LOG_SCORE] = possible.map_or(0.0, |density| (density * mean).ln());
        row[IS_IMPOSSIBLE] = f64::from(has_flow && density.is_some() && possible.is_none());
        row[IS_UNKNOWN] = f64::from(has_flow && density.is_none());
        for (&level, years) in levels.iter().zip(return_periods) {
            let exceeded = f64::from(value > level);
            let pinball_loss = (value - level) * (exceeded - years.recip()) / mean;
            row.extend([exceeded, pinball_loss]);
        }
        Self(row)
    }

    /// A method that was scored on no year has an empty row.
    fn at(&self, place: usize) -> f64 {
        self.0.get(place).copied().unwrap_or(0.0)
    }

    /// Over the years with flow.
    pub fn log_score(&self) -> f64 {
        self.at(LOG_SCORE) / self.at(HAS_FLOW)
    }

    /// Whether every year had a density above zero.
    pub fn has_log_score(&self) -> bool {
        self.impossible() + self.at(IS_UNKNOWN) == 0.0
    }

    pub fn impossible(&self) -> f64 {
        self.at(IS_IMPOSSIBLE)
    }

    pub fn exceeded(&self, period: usize) -> f64 {
        self.at(WHOLE + 2 * period)
    }

    pub fn loss(&self, period: usize) -> f64 {
        self.at(WHOLE + 2 * period + 1)
    }
}
