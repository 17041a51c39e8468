//! Checks of a scenario's history against the gauged record.

use super::evidence::Interval;
use super::history::History;
use super::{Flood, Omission, Origin, Record, Year};
use crate::engine::diagnostic::{Diagnostic, Figure};
use crate::engine::numeric::sample::{mean_and_variance, percentile, sorted};
use statrs::distribution::{DiscreteCDF, Hypergeometric};

/// A discharge beyond the gauged ones by this factor, and by so many sd of their logarithms, is
/// suspect.
pub const SLIP_FACTOR: f64 = 3.0;
pub const SLIP_DEVIATIONS: f64 = 3.0;
/// From this factor it is suspect on any river. The commonest slip, cfs for m³/s, is 35.
const GROSS_SLIP_FACTOR: f64 = 10.0;
/// History and record contradict each other if chance explains their counts less often than this.
const CONFLICT_SIGNIFICANCE: f64 = 0.001;

/// The diagnostics about a record that has `history` in it, and the `classes` of a historical prior.
pub fn check(record: &Record, history: &History, classes: &[Interval]) -> Vec<Diagnostic> {
    let mut diagnostics = misplaced_years(record);
    // A historical prior is the quiet years in another form.
    if !classes.is_empty() {
        diagnostics
            .retain(|diagnostic| !matches!(diagnostic, Diagnostic::FloodOutsidePerception { .. }));
        diagnostics.extend(record.quiet().next().map(|_| Diagnostic::HistoryTwice));
    }
    let systematic: Vec<&Year> = record.systematic().iter().map(|&k| &record.years()[k]).collect();
    let values = sorted(systematic.iter().filter_map(|year| year.flood.value()).collect());
    let Some(mut spread) = Spread::of(&values) else { return diagnostics };
    // The largest flood of the data is often known only as a range.
    spread.largest =
        record.gauged().map(|year| year.flood.at_least()).fold(spread.largest, f64::max);
    diagnostics.extend(record.floods().filter_map(|year| spread.check_flood(year)));
    for period in &history.periods {
        let figure = Figure::Perception { years: period.years };
        let others = record.used().filter(|year| {
            let place = systematic.binary_search_by_key(&year.number, |other| other.number);
            period.holds(year) && place.is_err()
        });
        let count = Count {
            above: others.clone().filter(|year| year.flood.at_least() >= period.threshold).count(),
            below: others.filter(|year| year.flood.is_below(period.threshold)).count(),
        };
        // A threshold under which no year is put says nothing.
        if count.below > 0 {
            diagnostics.extend(spread.check_threshold(figure, period.threshold, count, &values));
        }
    }
    for threshold in classes.iter().filter_map(|class| class.upper) {
        let years = |below: bool| {
            let on_side = |class: &&Interval| class.upper.is_some_and(|x| x <= threshold) == below;
            classes.iter().filter(on_side).map(|class| class.count as usize).sum()
        };
        let count = Count { above: years(false), below: years(true) };
        diagnostics.extend(spread.check_threshold(Figure::PriorClass, threshold, count, &values));
    }
    diagnostics
}

/// Floods without their quiet years, and quiet years without their floods.
fn misplaced_years(record: &Record) -> Vec<Diagnostic> {
    let numbers = |test: &dyn Fn(&Year) -> bool| -> Option<Vec<i32>> {
        let chosen = record.years().iter().filter(|year| test(year));
        Some(chosen.filter_map(|year| year.number).collect()).filter(|all: &Vec<_>| !all.is_empty())
    };
    // A measured flood beside quiet years is in their company, whatever its own period.
    let quiet: Vec<i32> = record.quiet().filter_map(|year| year.number).collect();
    let is_alone = |number: &i32| {
        [number - 1, number + 1].iter().all(|neighbour| quiet.binary_search(neighbour).is_err())
    };
    let lone = record.lone_floods().into_iter().map(|year| year.number);
    let lone: Vec<_> =
        lone.filter(|number| number.is_some_and(|number| is_alone(&number))).collect();
    let among_gauged: Vec<_> = record.unbroken_spans().map(|year| year.number).collect();
    let lacks_period = |year: &Year| {
        let is_listed = year.origin == Origin::Listed { fills_gap: false };
        let is_listed = is_listed && !among_gauged.contains(&year.number);
        year.threshold.is_none() && (is_listed || lone.contains(&year.number))
    };
    let hides_flood = |year: &Year| {
        let is_large = |threshold| year.flood.at_least() > threshold;
        let stage_only = year.origin == Origin::Historic && year.flood == Flood::Unknown;
        !year.is_used() && year.threshold.is_some_and(|threshold| stage_only || is_large(threshold))
    };
    let left_out_as = |reason: Omission| numbers(&|year| year.left_out.as_ref() == Some(&reason));
    let diagnostics = [
        numbers(&lacks_period).map(|years| Diagnostic::FloodOutsidePerception { years }),
        left_out_as(Omission::Unperceived).map(|years| Diagnostic::HistoricUnused { years }),
        left_out_as(Omission::HistoricWithoutDischarge)
            .map(|years| Diagnostic::HistoricWithoutDischarge { years }),
        numbers(&hides_flood).map(|years| Diagnostic::UnknownInPerception { years }),
    ];
    diagnostics.into_iter().flatten().collect()
}

/// The years on either side of a threshold.
#[derive(Clone, Copy)]
struct Count {
    above: usize,
    below: usize,
}

impl Count {
    fn total(self) -> usize {
        self.above + self.below
    }

    /// Fisher's exact test, one-sided in the direction in which the two counts differ.
    fn p_value_against(self, other: Self) -> f64 {
        let [all, above, drawn] =
            [self.total() + other.total(), self.above + other.above, other.total()]
                .map(|n| n as u64);
        let Ok(chance) = Hypergeometric::new(all, above, drawn) else { return 1.0 };
        let found = other.above as u64;
        chance.cdf(found).min(found.checked_sub(1).map_or(1.0, |fewer| chance.sf(fewer)))
    }
}

/// The positive gauged values in brief.
struct Spread {
    least: f64,
    median: f64,
    largest: f64,
    has_dry_years: bool,
    /// How far beyond either end a discharge becomes suspect.
    allowed_factor: f64,
}

impl Spread {
    fn of(sorted: &[f64]) -> Option<Self> {
        let positive = &sorted[sorted.partition_point(|&x| x <= 0.0)..];
        let log_sd = mean_and_variance(positive.iter().map(|x| x.ln())).1.sqrt();
        Some(Self {
            least: *positive.first()?,
            median: percentile(positive, 0.5),
            largest: *positive.last()?,
            has_dry_years: positive.len() < sorted.len(),
            allowed_factor: match sorted.len() < super::FEWEST_YEARS {
                true => GROSS_SLIP_FACTOR,
                false => (SLIP_DEVIATIONS * log_sd).exp().clamp(SLIP_FACTOR, GROSS_SLIP_FACTOR),
            },
        })
    }

    fn is_too_large(&self, discharge: f64) -> bool {
        discharge > self.allowed_factor * self.largest
    }

    fn is_too_small(&self, discharge: f64) -> bool {
        discharge * self.allowed_factor < self.least
    }

    fn slip(&self, figure: Figure, discharge: f64) -> Diagnostic {
        Diagnostic::EvidenceSlip { figure, discharge, least: self.least, largest: self.largest }
    }

    fn check_flood(&self, year: &Year) -> Option<Diagnostic> {
        let figure = Figure::Flood { year: year.number? };
        let peak = year.peak();
        let stated = peak.value.or(peak.lower).or(peak.upper)?;
        let highest = peak.upper.unwrap_or(stated);
        // A flood that history remembers is a large one, also on a river with tiny years.
        let is_remembered = year.origin != Origin::Listed { fills_gap: true } && stated > 0.0;
        let is_trifle = is_remembered && highest * GROSS_SLIP_FACTOR < self.median;
        // Where the river falls dry, a year can be below anything.
        let may_be_dry = self.has_dry_years && year.flood.at_least() == 0.0;
        let is_small = (self.is_too_small(highest) || is_trifle) && !may_be_dry;
        let is_suspect = self.is_too_large(stated) || is_small;
        is_suspect.then(|| self.slip(figure, stated))
    }

    fn check_threshold(
        &self,
        figure: Figure,
        threshold: f64,
        history: Count,
        gauged_values: &[f64],
    ) -> Option<Diagnostic> {
        if self.is_too_large(threshold) || self.is_too_small(threshold) {
            return Some(self.slip(figure, threshold));
        }
        let below = gauged_values.partition_point(|&value| value < threshold);
        let gauged = Count { above: gauged_values.len() - below, below };
        (history.p_value_against(gauged) < CONFLICT_SIGNIFICANCE).then(|| {
            Diagnostic::HistoryConflict {
                figure,
                threshold,
                history_above: history.above,
                history_years: history.total(),
                gauged_above: gauged.above,
                gauged_years: gauged.total(),
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::Count;

    #[test]
    fn fishers_test_gives_the_tea_tasters_one_in_seventy() {
        let (all_right, all_wrong) = (Count { above: 4, below: 0 }, Count { above: 0, below: 4 });
        assert!((all_right.p_value_against(all_wrong) - 1.0 / 70.0).abs() < 1e-12);
        assert!((all_wrong.p_value_against(all_right) - 1.0 / 70.0).abs() < 1e-12);
    }
}
