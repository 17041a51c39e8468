//! The expected annual damage and the protection of least cost, today and under each allowance.

use super::inputs::Inputs;
use crate::analysis::failure::Failure;
use crate::engine::design::DesignError;
use crate::engine::design::damage::{CUTS, Damage, Residual, present_value};
use crate::engine::diagnostic::Diagnostic;
use crate::engine::numeric::gauss::condensed;
use crate::engine::numeric::polyline::Polyline;
use crate::engine::posterior::{self, Posterior, TargetYear, lines};
use crate::engine::rating::Rating;
use crate::input::study::design::{Allowance, Protection};
use crate::results::design::{DamageFound, ProtectionFound, Risk};
use crate::results::{Detail, Scenario, Settings};

/// The damage curve is too short if floods beyond it do more than this share of the damage.
const LARGEST_SHARE_BEYOND: f64 = 0.25;
/// A curve that ends below the discharge with this annual chance is no curve of discharges.
const EVERY_YEAR: f64 = 0.9;
/// For the limits, the levels that do less than this share of the mean damage are left out.
const NEGLIGIBLE_SHARE: f64 = 1e-4;
/// A single curve's chance over the predictive one is smooth, so that this many discharges give its damage.
const CURVE_NODES: usize = 5;
/// The points of a plotted curve.
const PLOTTED: u32 = 80;
/// That of the damage runs over these return periods.
const PLOTTED_PERIODS: (f64, f64) = (1.01, 1e4);

/// Damage and cost by a level, which is a stage if there is a `rating`.
pub struct Curves<'a> {
    damage: &'a Polyline,
    protection: Option<(&'a Polyline, &'a Protection)>,
    rating: Option<&'a Rating>,
}

impl<'a> Curves<'a> {
    /// None without `damage`.
    pub fn of(settings: &'a Settings, inputs: &Inputs<'a>) -> Result<Option<Self>, Failure> {
        let Some(damage) = &inputs.curves.damage else { return Ok(None) };
        let rating = settings
            .design
            .is_against_stage()
            .then_some(inputs.rating.ok_or(DesignError::NoRatingForDamage));
        let protection = inputs.curves.cost.as_ref().zip(settings.design.protection.as_ref());
        let curves = Self { damage, protection, rating: rating.transpose()? };
        let stage = curves.lowest_level();
        match curves.rating.filter(|rating| rating.discharge(stage).is_none()) {
            Some(rating) => {
                Err(DesignError::StageBelowRating { stage, lowest: rating.start()[1] }.into())
            }
            None => Ok(Some(curves)),
        }
    }

    fn discharge(&self, level: f64) -> f64 {
        self.rating
            .and_then(|rating| rating.discharge(level))
            .unwrap_or(level)
            .max(f64::MIN_POSITIVE)
    }

    /// Today's discharges at the [`CUTS`], from the last one below the curves if floods grow by a factor.
    fn cuts(&self, today: &dyn Posterior, factor: f64) -> Vec<f64> {
        let lowest = (self.discharge(self.lowest_level()) / factor).max(today.range().least());
        let chance = today.chance(lowest, TargetYear::default());
        let first = CUTS.partition_point(|&cut| cut > chance).clamp(1, CUTS.len() - 1) - 1;
        CUTS[first..].iter().filter_map(|&chance| today.bayes(chance)).collect()
    }

    fn lowest_level(&self) -> f64 {
        self.protection.map_or(f64::MAX, |(cost, _)| cost.first()[0]).min(self.damage.first()[0])
    }

    fn level(&self, discharge: f64) -> Option<f64> {
        self.rating.map_or(Some(discharge), |rating| rating.stage(discharge))
    }
}

/// A site whose floods are all so many times today's.
struct Climate<'a> {
    curves: &'a Curves<'a>,
    today: &'a dyn Posterior,
    factor: f64,
}

impl Climate<'_> {
    /// The discharge that is as rare today as this level is then.
    fn as_today(&self, level: f64) -> f64 {
        self.curves.discharge(level) / self.factor
    }

    fn chance(&self, level: f64) -> f64 {
        self.today.chance(self.as_today(level), TargetYear::default())
    }

    /// Refuses a curve that ends below the usual floods, or starts where the posterior knows nothing.
    fn check(&self) -> Result<(), DesignError> {
        let points = self.curves.damage.points();
        let start = points[points.partition_point(|point| point[1] == 0.0).saturating_sub(1)][0];
        let last = self.curves.damage.last()[0];
        let is_unknown = self.as_today(last) < self.today.range().least();
        if self.curves.rating.is_none() && (is_unknown || self.chance(last) > EVERY_YEAR) {
            return Err(DesignError::DamageEveryYear { last });
        }
        match self.today.range().threshold.filter(|&threshold| self.as_today(start) < threshold) {
            Some(threshold) => Err(DesignError::DamageBelowThreshold {
                discharge: self.curves.discharge(start),
                threshold: self.factor * threshold,
            }),
            None => Ok(()),
        }
    }

    fn plotted_damage(&self, damage: &Damage) -> Vec<(f64, f64)> {
        let (shortest, longest) = PLOTTED_PERIODS;
        let point = |k: u32| {
            let years = shortest * (longest / shortest).powf(f64::from(k) / f64::from(PLOTTED));
            let level = self.curves.level(self.factor * self.today.bayes(years.recip())?);
            Some((years, level.map_or(0.0, |level| damage.at(level))))
        };
        (0..=PLOTTED).filter_map(point).collect()
    }

    /// Today's discharges, with the weights under which a curve's chances add up to its expected damage.
    fn nodes(&self, damage: &Damage, mean: f64) -> lines::Figure {
        let shares = damage
            .nodes()
            .into_iter()
            .map(|(level, weight)| (self.as_today(level).ln(), weight * self.chance(level)));
        let shares: Vec<_> = shares.filter(|&(_, share)| share > NEGLIGIBLE_SHARE * mean).collect();
        let node = |(ln_discharge, share): (f64, f64)| {
            let discharge = ln_discharge.exp();
            (
                discharge,
                share / self.today.chance(discharge, TargetYear::default()).max(f64::MIN_POSITIVE),
            )
        };
        condensed(&shares, CURVE_NODES).into_iter().map(node).collect()
    }

    /// Without its limits.
    fn damage(&self, damage: &Damage, mean: f64, detail: Detail) -> DamageFound {
        let [last, largest] = damage.curve.last();
        DamageFound {
            mean,
            lower: 0.0,
            upper: 0.0,
            share_beyond: if mean > 0.0 {
                (largest * self.chance(last) / mean).min(1.0)
            } else {
                0.0
            },
            unit: None,
            curve: if detail >= Detail::Curves { self.plotted_damage(damage) } else { Vec::new() },
        }
    }

    fn protection(
        &self,
        residual: &Residual<impl Fn(f64) -> f64>,
        rating: Option<&Rating>,
        detail: Detail,
    ) -> Option<(ProtectionFound, Option<Diagnostic>)> {
        let (cost, keys) = self.curves.protection?;
        let factor = present_value(keys.discount_rate, keys.years.map(f64::from));
        let (best, [lowest, highest]) =
            (residual.least_cost(cost, factor), [cost.first()[0], cost.last()[0]]);
        let (level, chance) = (self.curves.discharge(best.level), self.chance(best.level));
        let plotted = (0..=PLOTTED).filter(|_| detail >= Detail::Curves);
        let plotted =
            plotted.map(|k| lowest + (highest - lowest) * f64::from(k) / f64::from(PLOTTED));
        let is_known = self.as_today(best.level) >= self.today.range().least();
        let found = ProtectionFound {
            level,
            stage: self.curves.rating.map(|_| best.level).or_else(|| rating?.stage(level)),
            return_period: posterior::return_period(chance).filter(|_| is_known),
            cost: best.cost,
            annual_damage: best.annual_damage,
            present_value_factor: factor,
            total_cost: best.total_cost,
            total_cost_of_doing_nothing: factor * residual.expected(),
            moved: None,
            curve: plotted.map(|level| residual.choice(cost, factor, level)).collect(),
        };
        let is_highest = best.level >= highest;
        let at_end = (is_highest || best.level <= lowest)
            .then_some(Diagnostic::ProtectionAtEnd { is_highest });
        Some((found, at_end))
    }
}

fn diagnostics_of(risk: &Risk) -> impl Iterator<Item = Diagnostic> {
    let share = risk
        .damage
        .as_ref()
        .map(|found| found.share_beyond)
        .filter(|&share| share > LARGEST_SHARE_BEYOND);
    let is_dear = risk
        .protection
        .as_ref()
        .is_some_and(|found| found.total_cost > found.total_cost_of_doing_nothing);
    share
        .map(|share| Diagnostic::DamageBeyondCurve { share })
        .into_iter()
        .chain(is_dear.then_some(Diagnostic::ProtectionDoesNotPay))
}

/// Each kind of warning is given for the first climate that has it.
pub fn add(
    scenario: &mut Scenario,
    today: &dyn Posterior,
    inputs: &Inputs,
    detail: Detail,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<(), Failure> {
    let Scenario { settings, design, .. } = scenario;
    let Some(curves) = Curves::of(settings, inputs)? else { return Ok(()) };
    let mut figures = Vec::new();
    let factors = [1.0].into_iter().chain(settings.design.allowances.iter().map(Allowance::factor));
    let cuts = curves.cuts(today, factors.clone().fold(1.0, f64::max));
    let risks = [&mut design.risk]
        .into_iter()
        .chain(design.allowances.iter_mut().map(|found| &mut found.risk));
    let mut risks: Vec<&mut Risk> = risks.collect();
    for (risk, factor) in risks.iter_mut().zip(factors) {
        let climate = Climate { curves: &curves, today, factor };
        climate.check()?;
        let levels: Vec<f64> = cuts.iter().filter_map(|cut| curves.level(factor * cut)).collect();
        let damage = Damage::new(curves.damage, &levels);
        let residual = damage.under(|level| climate.chance(level));
        let unit = inputs.curves.money_unit.clone();
        let (protection, at_end) = climate.protection(&residual, inputs.rating, detail).unzip();
        figures.push(climate.nodes(&damage, residual.expected()));
        let damage = DamageFound { unit, ..climate.damage(&damage, residual.expected(), detail) };
        **risk = Risk { damage: Some(damage), protection };
        for diagnostic in diagnostics_of(risk).chain(at_end.flatten()) {
            if diagnostics.iter().all(|known| known.code() != diagnostic.code()) {
                diagnostics.push(diagnostic);
            }
        }
    }
    let limits = lines::limits(&today.lines(), today.tail(), &figures);
    for (damage, limits) in risks.into_iter().filter_map(|risk| risk.damage.as_mut()).zip(limits) {
        [damage.lower, damage.upper] = limits;
    }
    Ok(())
}
