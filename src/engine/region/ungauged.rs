//! The floods of a river under a regional prior alone.
//!
//! A flood is the median times a growth factor, and the two are independent. So the logarithms of the
//! growth factors are gathered in narrow bins, and each bin is spread by the median's Student t.

use super::growth::Curves;
use crate::engine::bayes::regional::IndexFloodPrior;
use crate::engine::numeric::roots::rising_root;
use crate::engine::numeric::sample::weighted_quantile;
use crate::engine::numeric::simd::{self, NORMAL_PEAK};
use crate::engine::numeric::special::{Tails, normal_tails};
use crate::engine::posterior::draw::mixture;
use crate::engine::posterior::lines::Line;
use crate::engine::posterior::{
    Chance, Discharges, Posterior, QuantileDistribution, Range, Sampler, TargetYear, Years,
};
use statrs::distribution::{Continuous, ContinuousCDF, StudentsT};

/// A year's floods are taken at these probits, from 3e-5 to 2e-9 in the other tail.
const PROBITS: (f64, f64) = (-4.0, 6.0);
const PROBIT_STEP: f64 = 0.2;
/// The width of a bin of ln growth, as a share of the median's scale. Binning adds a sixth of its
/// square to the variance, and so widens that scale by under 0.1%.
const BIN: f64 = 0.1;
/// The least and the largest ln growth. A flood that is not positive gets the least.
const LN_GROWTHS: (f64, f64) = (-12.0, 40.0);
/// The t of the median is tabulated over so many bins on each side, and its tails end there.
const KERNEL_BINS: i32 = 400;
const TOLERANCE: f64 = 1e-7;

/// A distribution of ln growth.
struct Bins {
    width: f64,
    masses: Vec<f64>,
    /// The mass from each bin up, once all is added.
    from_each: Vec<f64>,
}

impl Bins {
    fn new(width: f64) -> Self {
        Self {
            width,
            masses: vec![0.0; ((LN_GROWTHS.1 - LN_GROWTHS.0) / width) as usize + 2],
            from_each: Vec::new(),
        }
    }

    /// Shares the mass between the two nearest bins, so that the mean is kept.
    fn add(&mut self, ln_growth: f64, mass: f64) {
        let place =
            (simd::limit(ln_growth, LN_GROWTHS.0, LN_GROWTHS.1) - LN_GROWTHS.0) / self.width;
        // Casts through 32 bits are single instructions on every processor.
        let (bin, beyond) = (place as u32 as usize, place - f64::from(place as u32));
        self.masses[bin] += mass * (1.0 - beyond);
        self.masses[bin + 1] += mass * beyond;
    }
}

/// Families with weights that sum to one, at a river of some index flood.
pub struct Ungauged<'a> {
    parts: Vec<(f64, &'a Curves)>,
    index_flood: IndexFloodPrior,
    width: f64,
    /// The chance that the median's t exceeds each whole number of bins, and its density there.
    kernel: Vec<(f64, f64)>,
    /// Of any one year's flood.
    predictive: Bins,
    tail: f64,
}

impl<'a> Ungauged<'a> {
    /// `tail` is the probability on each side of an interval.
    pub fn new(
        parts: Vec<(f64, &'a Curves)>,
        index_flood: IndexFloodPrior,
        tail: f64,
    ) -> Option<Self> {
        let (t, width) =
            (StudentsT::new(0.0, 1.0, index_flood.freedom).ok()?, BIN * index_flood.scale);
        let of_bin = |bin: i32| {
            (t.sf(BIN * f64::from(bin)), t.pdf(BIN * f64::from(bin)) / index_flood.scale)
        };
        let upper: Vec<(f64, f64)> = (0..=KERNEL_BINS).map(of_bin).collect();
        let lower = upper[1..].iter().rev().map(|&(above, density)| (1.0 - above, density));
        let kernel = lower.chain(upper.iter().copied()).collect();
        let mut site =
            Self { parts, index_flood, width, kernel, predictive: Bins::new(width), tail };
        site.predictive = site.largest_of(1.0);
        Some(site)
    }

    fn gathered(&self, exceedances: &[(Tails, f64)]) -> Bins {
        let mut bins = Bins::new(self.width);
        for (weight, curves) in &self.parts {
            let weighted: Vec<_> =
                exceedances.iter().map(|&(tails, share)| (tails, share * weight)).collect();
            curves.gather(&weighted, |ln_growth, mass| bins.add(ln_growth, mass));
        }
        bins.from_each = vec![0.0; bins.masses.len() + 1];
        for (bin, mass) in bins.masses.iter().enumerate().rev() {
            bins.from_each[bin] = bins.from_each[bin + 1] + mass;
        }
        bins
    }

    /// The chance that the median times a growth factor from `bins` exceeds exp(`ln_flood`), and
    /// the density of its logarithm. Between two bins each is interpolated in its logarithm.
    fn above(&self, bins: &Bins, ln_flood: f64) -> (f64, f64) {
        let place = (ln_flood - self.index_flood.ln_median - LN_GROWTHS.0) / self.width;
        let at = |bin: i64| {
            let clamped = |index: i64| index.clamp(0, bins.masses.len() as i64) as usize;
            let (first, end) =
                (clamped(bin - i64::from(KERNEL_BINS)), clamped(bin + i64::from(KERNEL_BINS) + 1));
            let mut sums = (bins.from_each[end], 0.0);
            for (index, mass) in bins.masses[..end].iter().enumerate().skip(first) {
                let (above, density) =
                    self.kernel[(bin - index as i64 + i64::from(KERNEL_BINS)) as usize];
                sums = (sums.0 + mass * above, sums.1 + mass * density);
            }
            sums
        };
        let (bin, beyond) = (place.floor() as i64, place - place.floor());
        let (low, high) = (at(bin), at(bin + 1));
        let between = |low: f64, high: f64| low.powf(1.0 - beyond) * high.powf(beyond);
        (between(low.0, high.0).min(1.0), between(low.1, high.1))
    }

    fn exceeded(&self, bins: &Bins, chance: f64) -> Option<f64> {
        let miss =
            |ln_flood: f64| (chance / self.above(bins, ln_flood).0.max(f64::MIN_POSITIVE)).ln();
        let range = (
            self.index_flood.ln_median + 2.0 * LN_GROWTHS.0,
            self.index_flood.ln_median + LN_GROWTHS.1,
        );
        rising_root(miss, self.index_flood.ln_median, 0.5, range, TOLERANCE).map(f64::exp)
    }

    /// Of the growth factor with this annual exceedance probability.
    fn of_quantile(&self, exceedance: f64) -> Bins {
        self.gathered(&[(Tails::exceeded(exceedance), 1.0)])
    }

    /// A level with an interval that takes the median as known.
    pub fn level_given_median(&self, exceedance: f64) -> Discharges {
        let mut points = Vec::new();
        for &(weight, curves) in &self.parts {
            curves.gather(&[(Tails::exceeded(exceedance), weight)], |ln_growth, mass| {
                points.push((ln_growth, mass))
            });
        }
        points.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let limit = |share: f64| {
            let ln_growth = weighted_quantile(&points, share);
            if ln_growth < LN_GROWTHS.0 {
                Some(0.0)
            } else {
                Some((self.index_flood.ln_median + ln_growth).exp())
                    .filter(|flood| flood.is_finite())
            }
        };
        Discharges {
            bayes: self.bayes(exceedance),
            lower: limit(self.tail),
            upper: limit(1.0 - self.tail),
            ml: None,
        }
    }

    /// The distribution of the largest flood of so many years.
    fn largest_of(&self, years: f64) -> Bins {
        let steps = ((PROBITS.1 - PROBITS.0) / PROBIT_STEP).round() as i32;
        let largest = |k: i32| {
            let z = PROBITS.0 + PROBIT_STEP * f64::from(k);
            let hazard = normal_tails(z).swapped().hazard() / years;
            (
                Tails { below: (-hazard).exp(), above: -(-hazard).exp_m1() },
                PROBIT_STEP * NORMAL_PEAK * (-0.5 * z * z).exp(),
            )
        };
        self.gathered(&(0..=steps).map(largest).collect::<Vec<_>>())
    }
}

/// A site without a record has no trend, so all years are alike.
impl Posterior for Ungauged<'_> {
    fn range(&self) -> Range {
        Range { threshold: None, spread: self.index_flood.ln_median.exp() }
    }

    fn tail(&self) -> f64 {
        self.tail
    }

    fn exceedance(&self, discharge: f64, _: TargetYear) -> Chance {
        let discharge = discharge.max(f64::MIN_POSITIVE);
        let (probability, of_logarithm) = self.above(&self.predictive, discharge.ln());
        Chance { probability, density: of_logarithm / discharge }
    }

    fn chance_during(&self, discharge: f64, years: &[Years]) -> f64 {
        self.above(&self.largest_of(Years::total(years)), discharge.ln()).0
    }

    fn quantile(&self, exceedance: f64) -> QuantileDistribution<'_> {
        let bins = self.of_quantile(exceedance);
        Box::new(move |discharge| 1.0 - self.above(&bins, discharge.ln()).0)
    }

    fn sampler(&self) -> Sampler<'_> {
        mixture(
            self.parts.iter().map(|&(weight, curves)| (weight, curves.sampler(self.index_flood))),
        )
    }

    fn lines(&self) -> Vec<Line<'_>> {
        self.parts
            .iter()
            .flat_map(|&(weight, curves)| curves.lines(weight, self.index_flood))
            .collect()
    }

    fn bayes_in(&self, _: TargetYear, exceedance: f64) -> Option<f64> {
        self.exceeded(&self.predictive, exceedance)
    }

    fn level(&self, exceedance: f64) -> Discharges {
        let bins = self.of_quantile(exceedance);
        let [lower, upper] =
            [1.0 - self.tail, self.tail].map(|chance| self.exceeded(&bins, chance));
        Discharges { bayes: self.bayes(exceedance), lower, upper, ml: None }
    }

    fn design_life_level(&self, covariates: &[f64], chance: f64) -> Option<f64> {
        self.exceeded(&self.largest_of(covariates.len() as f64), chance)
    }
}
