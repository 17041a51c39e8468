//! The results of one scenario.

use super::{
    ClassicalChance, ClassicalFit, Combined, CurveDrawn, Distribution, Extension, Figures,
    FileHash, FloodChance, Level, Peak, Position, Rating, Settings, change, design, peaks,
    populations, region, review,
};
use crate::engine::record::adjustment::Shift;
use crate::input::study::ScenarioPlan;
use schemars::JsonSchema;
use serde::Serialize;

/// One analysis of a station. With a transfer, its discharges are those of the site.
#[derive(Clone, Serialize, JsonSchema)]
pub struct Scenario {
    /// The scenario's id.
    pub id: String,
    /// The scenario's name.
    pub name: String,
    /// The keys that apply to it, with every default filled in. The [study
    /// reference](study-reference.md) describes them.
    #[schemars(with = "serde_json::Map<String, serde_json::Value>")]
    pub settings: Settings,
    /// The location d that the families share, or the threshold of peaks over a threshold. It is
    /// null if d is uncertain.
    pub location: Option<f64>,
    /// The number of years that are censored as low outliers.
    pub low_outliers: usize,
    /// What the fit used.
    pub evidence: EvidenceUsed,
    /// The results of each candidate. With populations, this list is empty and each population has
    /// its own.
    pub distributions: Vec<Distribution>,
    /// The Bayesian result of all candidates together. With populations, it describes the annual
    /// maximum of all of them.
    pub combined: Combined,
    /// How likely each of the study's `discharges` is, by the Bayesian result.
    pub discharges: Vec<FloodChance>,
    /// The classical fits.
    pub classical: Vec<ClassicalFit>,
    /// The trend or step that was fitted.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trend: Option<change::TrendFound>,
    /// The error of the rating that was fitted.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rating_error: Option<change::RatingErrorFound>,
    /// The Bayesian discharge for each design life.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub design_life: Vec<change::LifeLevel>,
    /// The floods of an analysis of peaks over a threshold.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub peaks_over_threshold: Option<peaks::PeaksFound>,
    /// What the region contributes to a pooled station or an ungauged site.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pooling: Option<region::PoolingFound>,
    /// The results of each kind of flood.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[schemars(with = "Vec<populations::Population<'static>>")]
    pub populations: Vec<populations::PopulationFound>,
    /// The values that were added from a neighbour's record.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub extension: Option<Extension>,
    /// The rating curve that gives the stages.
    pub rating_curve: Option<Rating>,
    /// The further files that the scenario reads: its curves, its pattern, its neighbour's record
    /// and its populations' records.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub files: Vec<FileHash>,
    #[serde(flatten)]
    pub design: design::DesignFound,
    /// With populations: one fit of all floods, for comparison.
    #[serde(skip)]
    pub single_fit: Option<Combined>,
    #[serde(skip)]
    pub draws: Vec<CurveDrawn>,
    /// The return periods at which curves are drawn.
    #[serde(skip)]
    pub curve_periods: Vec<f64>,
    #[serde(skip)]
    pub positions: Vec<Position>,
    /// With a trend or a rating error: those of the record as their medians adjust it,
    #[serde(skip)]
    pub adjusted_positions: Option<Vec<Position>>,
    /// and the codes of the diagnostics that this adjusted record still gives.
    #[serde(skip)]
    pub remaining_diagnostics: Option<Vec<&'static str>>,
    #[serde(skip)]
    pub fit_check: Option<review::FitCheck>,
    #[serde(skip)]
    pub sensitivity: review::Sensitivity,
}

impl Scenario {
    /// With its name and settings, and no figure yet.
    pub fn planned(plan: &ScenarioPlan) -> Self {
        Self {
            id: plan.id.clone(),
            name: plan.name.clone().unwrap_or(plan.id.clone()),
            settings: plan.settings.clone(),
            location: None,
            low_outliers: 0,
            evidence: EvidenceUsed::default(),
            distributions: Vec::new(),
            combined: Combined::default(),
            discharges: Vec::new(),
            classical: Vec::new(),
            trend: None,
            rating_error: None,
            design_life: Vec::new(),
            peaks_over_threshold: None,
            pooling: None,
            populations: Vec::new(),
            extension: None,
            rating_curve: None,
            files: Vec::new(),
            single_fit: None,
            design: design::DesignFound::default(),
            draws: Vec::new(),
            curve_periods: Vec::new(),
            positions: Vec::new(),
            adjusted_positions: None,
            remaining_diagnostics: None,
            fit_check: None,
            sensitivity: review::Sensitivity::default(),
        }
    }

    /// The results before any transfer, which go with the record.
    pub fn at_gauge(&self) -> &Self {
        self.design.transfer.as_ref().map_or(self, |transfer| &transfer.at_gauge)
    }

    /// The medians of its trend and its rating error.
    pub fn median_shift(&self) -> Shift {
        let trend = self.trend.as_ref().map(|found| found.change);
        let rating_error = self.rating_error.as_ref().map(|found| found.change);
        [trend, rating_error].map(|change| change.map_or(0.0, |change| change.factor.ln()))
    }

    /// The observations that go with the Bayesian curve.
    pub fn plotted(&self) -> &[Position] {
        self.adjusted_positions.as_ref().unwrap_or(&self.positions)
    }

    /// The level that the report leads with, with a prescribed fit's discharge in the place of `bayes`.
    pub fn leading_level(&self, return_period: f64) -> Option<Level> {
        let Some(fit) = self.headline_fit() else {
            return Level::among(&self.combined.levels, return_period);
        };
        let prescribed = fit.levels.iter().find(|level| level.return_period == return_period)?;
        Some(Level {
            return_period,
            bayes: prescribed.value,
            lower: prescribed.lower,
            upper: prescribed.upper,
            stage: prescribed
                .stage
                .map(|stage| Figures { bayes: Some(stage), ..Figures::default() }),
            ..Level::default()
        })
    }

    /// The plotted curve of the same fit, as (return period, discharge).
    pub fn leading_curve(&self) -> Vec<(f64, f64)> {
        self.headline_fit().map_or_else(|| self.combined.points(), |fit| fit.curve.clone())
    }

    /// The chances of the given discharges by the same fit. A prescribed one gives them no limits.
    pub fn leading_chances(&self) -> Vec<(ClassicalChance, Option<[Option<f64>; 2]>)> {
        let bayesian = |flood: &FloodChance| {
            let FloodChance { discharge, stage, exceedance_probability, return_period, .. } =
                *flood;
            let chance = ClassicalChance {
                discharge,
                stage,
                exceedance_probability,
                return_period,
                chance_in_50_years: flood.chance_in_50_years,
                chance_in_100_years: flood.chance_in_100_years,
            };
            (chance, Some([flood.return_period_lower, flood.return_period_upper]))
        };
        match self.working_headline() {
            Some(fit) => fit.discharges.iter().map(|flood| (flood.clone(), None)).collect(),
            None => self.discharges.iter().map(bayesian).collect(),
        }
    }

    /// The classical fit that goes before the Bayesian result, if the study asks for that.
    pub fn headline_fit(&self) -> Option<&ClassicalFit> {
        let method = self.settings.headline.method()?.name();
        self.classical.iter().find(|fit| fit.method == method)
    }

    /// The same, unless that fit has failed.
    pub fn working_headline(&self) -> Option<&ClassicalFit> {
        self.headline_fit().filter(|fit| fit.error.is_none())
    }
}

/// What a scenario's fit used.
#[derive(Clone, Debug, Default, Serialize, JsonSchema)]
#[schemars(rename = "Evidence")]
pub struct EvidenceUsed {
    /// The number of gauged annual maxima, exact or not. For peaks over a threshold, it is the
    /// number of years in the series.
    pub gauged: usize,
    /// The number of values that are fitted as exact. For peaks over a threshold, it is the number
    /// of floods.
    pub exact: usize,
    /// The number of dry years.
    pub zeros: usize,
    /// The probability that a year has any flow.
    pub chance_of_flow: f64,
    /// The discharge below which annual maxima are censored as low outliers.
    pub low_outlier_threshold: Option<f64>,
    /// The study's `floods` and the file's historic peaks that count.
    pub floods: Vec<Peak>,
    /// For each perception period, the number of its years that stayed below the threshold.
    pub quiet_years: Vec<usize>,
    /// The years of the perception periods that are left out, and so do not count as quiet.
    pub unknown_years: Vec<i32>,
    /// The number of years of evidence of all kinds.
    pub years: f64,
}
