//! What a scenario's design assumes, in sentences.

use super::super::Context;
use super::shared::{money_unit, with_unit};
use crate::output::wording::say;
use crate::results::Scenario;
use crate::results::keys::{LocationType, LowOutliers};

impl Context<'_> {
    fn transfer_assumption(&self, scenario: &Scenario) -> Option<String> {
        let (wording, keys) = (self.wording, scenario.settings.design.transfer.as_ref()?);
        let how = match (keys.area.zip(keys.gauged_area), keys.factor) {
            (Some((area, gauged_area)), _) => say!(
                wording,
                "design.by-area",
                area,
                gauged_area,
                exponent = keys.exponent(),
                factor = keys.total_factor()
            ),
            (None, Some(factor)) => say!(wording, "design.by-factor", factor),
            (None, None) => {
                let pair = |&[gauge, site]: &[f64; 2]| {
                    format!("{} → {}", wording.given(gauge), wording.given(site))
                };
                let pairs: Vec<String> = keys.curve.iter().flatten().map(pair).collect();
                say!(
                    wording,
                    "design.by-curve",
                    source = keys.path.clone().unwrap_or(pairs.join("; "))
                )
            }
        };
        let doubt = say!(wording, "design.transfer-doubt", sd = keys.sd.unwrap_or(0.0));
        Some(format!("{how} {doubt}"))
    }

    fn durations_assumption(&self, scenario: &Scenario) -> Option<String> {
        let (wording, settings) = (self.wording, &scenario.settings);
        let (days, transfer) = (&settings.design.durations_days, &settings.design.transfer);
        days.first()?;
        let has_location = settings.location.kind != LocationType::Uncertain
            || settings.location.lower.is_some_and(|lower| lower != 0.0);
        let of_peak_alone = [
            settings.has_history().then(|| say!(wording, "design.history")),
            settings
                .expert
                .iter()
                .any(|opinion| opinion.return_period.is_some())
                .then(|| say!(wording, "design.level-prior")),
            matches!(settings.low_outliers, LowOutliers::Below(_))
                .then(|| say!(wording, "design.outlier-threshold")),
            has_location.then(|| say!(wording, "design.location")),
            settings.rating_error.map(|_| say!(wording, "design.rating-error")),
            settings.extension.as_ref().map(|_| say!(wording, "design.extension")),
            settings.pooling.as_ref().map(|_| say!(wording, "design.pooling")),
            transfer
                .as_ref()
                .filter(|keys| keys.total_factor().is_none())
                .map(|_| say!(wording, "design.transfer-curve")),
        ];
        let left_out: Vec<String> = of_peak_alone.into_iter().flatten().collect();
        Some(say!(wording, "design.durations-assumption", days, left_out))
    }

    fn hydrograph_assumption(&self, scenario: &Scenario) -> Option<String> {
        let keys = scenario.settings.design.hydrograph.as_ref()?;
        let (wording, years) = (self.wording, &scenario.design.hydrographs.first()?.pattern_years);
        let shape = match (keys.path(), keys.year()) {
            (Some(path), _) => say!(wording, "design.shape-of-file", path),
            (None, Some(year)) => say!(wording, "design.shape-of-year", year),
            (None, None) => say!(wording, "design.typical-shape", years),
        };
        Some(format!("{shape} {}", say!(wording, "design.scaling", balanced = keys.balanced)))
    }

    /// A curve that the study gives, or the name of its file.
    fn amounts(
        &self,
        scenario: &Scenario,
        pairs: &Option<Vec<[f64; 2]>>,
        path: &Option<String>,
    ) -> String {
        let wording = self.wording;
        let pair = |&[level, amount]: &[f64; 2]| {
            format!("{} → {}", wording.given(level), wording.given(amount))
        };
        let pairs: Vec<String> = pairs.iter().flatten().map(pair).collect();
        path.clone().unwrap_or_else(|| with_unit(pairs.join("; "), money_unit(scenario)))
    }

    pub(in crate::output::report::view) fn design_assumptions(
        &self,
        scenario: &Scenario,
    ) -> Vec<String> {
        let (wording, design) = (self.wording, &scenario.settings.design);
        let allowances: Vec<String> = scenario
            .design
            .allowances
            .iter()
            .map(|found| self.climate(scenario, Some(found)))
            .collect();
        let damage = design.damage.as_ref().map(|keys| {
            let source = self.amounts(scenario, &keys.curve, &keys.path);
            say!(wording, "design.damage-assumption", by_stage = design.is_against_stage(), source)
        });
        let protection = design.protection.as_ref().map(|keys| {
            let source = self.amounts(scenario, &keys.cost, &keys.path);
            say!(
                wording,
                "design.protection-assumption",
                source,
                rate = keys.discount_rate,
                years = keys.years
            )
        });
        let is_derived = damage.is_some() || !design.durations_days.is_empty();
        let sentences = [
            self.transfer_assumption(scenario),
            (!allowances.is_empty())
                .then(|| say!(wording, "design.allowances-assumption", allowances)),
            self.durations_assumption(scenario),
            self.hydrograph_assumption(scenario),
            damage,
            protection.clone(),
            protection
                .and(scenario.settings.trend.as_ref())
                .map(|_| say!(wording, "design.no-further-trend")),
            super::super::headline_name(wording, scenario)
                .filter(|_| is_derived)
                .map(|method| say!(wording, "design.bayesian", method)),
        ];
        sentences.into_iter().flatten().collect()
    }
}
