//! Plotting positions of peaks. Each flood adds to the rate of larger ones one over the years in
//! which a flood of its size would have been noticed.

use super::evidence::PeakEvidence;
use crate::engine::record::adjustment::Shift;
use crate::engine::record::positions::Position;
use crate::engine::record::{Flood, Origin, Year};

/// Floods of one size. Those that a historical prior counts have no year, and are not plotted.
struct Ranked {
    year: Year,
    count: f64,
    size: f64,
}

impl PeakEvidence {
    fn ranked(&self, shift: Shift) -> Vec<Ranked> {
        let ranked = |number, flood: Flood, origin, covariate: f64, count| {
            let year = Year::new(number, flood.mapped(|x| self.moved(shift, x, covariate)), origin);
            Ranked { size: year.peak().typical(), year, count }
        };
        let gauged = self.floods.peaks.iter().zip(&self.covariates).map(|(peak, &covariate)| {
            ranked(Some(peak.water_year), Flood::Exact(peak.value), Origin::Gauged, covariate, 1.0)
        });
        let historical =
            self.history.iter().filter(|known| known.flood.at_least() > 0.0).map(|known| {
                ranked(
                    known.number,
                    known.flood,
                    Origin::Historic,
                    known.years.covariate,
                    known.years.count,
                )
            });
        let mut all: Vec<Ranked> = gauged.chain(historical).collect();
        all.sort_by(|a, b| b.size.total_cmp(&a.size));
        all
    }

    /// Largest first, as a shift moves them. Without history a rank r of n has the share
    /// (r − `offset`) / (n + 1 − 2 `offset`) of the rate.
    pub fn positions(&self, shift: Shift, offset: f64) -> Vec<Position> {
        let of_series = self.covered.iter().map(|&years| (years, self.floods.threshold));
        let watched: Vec<(f64, f64)> = of_series
            .chain(self.history.iter().map(|known| (known.years, known.noticed_above)))
            .map(|(years, least)| (years.count, self.moved(shift, least, years.covariate)))
            .collect();
        let ranked = self.ranked(shift);
        let count: f64 = ranked.iter().map(|floods| floods.count).sum();
        let (mut rank, mut positions) = (0.0, Vec::new());
        for Ranked { year, count: floods, size } in ranked {
            let noticing = watched.iter().filter(|&&(_, least)| least <= size);
            let weight = self.floods.years / noticing.map(|&(years, _)| years).sum::<f64>();
            rank += floods * weight;
            let share = (rank - offset * weight) / (count + 1.0 - 2.0 * offset);
            positions.extend(year.number.map(|_| Position {
                peak: year.peak(),
                exceedance: -(-count / self.floods.years * share).exp_m1(),
                historical: year.origin != Origin::Gauged,
                censored: false,
            }));
        }
        positions
    }
}
