//! Each diagnostic's code.

use super::Diagnostic;

impl Diagnostic {
    /// The warning's code in the results, which scripts rely on.
    pub fn code(&self) -> &'static str {
        match self {
            Self::ShortRecord { .. } => "short-record",
            Self::Trend { .. } => "trend",
            Self::StepChange { .. } => "step-change",
            Self::SerialCorrelation { .. } => "serial-correlation",
            Self::DailySeries { .. } => "daily-series",
            Self::ManyTies { .. } => "many-ties",
            Self::UnitSlip { .. } | Self::EvidenceSlip { .. } => "unit-slip",
            Self::HistoryConflict { .. } => "history-conflict",
            Self::HistoryTwice => "history-twice",
            Self::CensoredLevel { .. } => "censored-level",
            Self::Regulated { .. } => "regulation",
            Self::Urbanised { .. } => "urbanisation",
            Self::DroppedFlood { .. } => "dropped-flood",
            Self::FloodsFilteredOut { .. } => "filtered-flood",
            Self::SharedFlood { .. } => "shared-flood",
            Self::SeasonOfPeaks { .. } => "season-of-peaks",
            Self::MonthlyValues => "monthly-values",
            Self::YearsWithoutFlood { .. } | Self::YearsFilteredOut { .. } => "years-without-flood",
            Self::MergedRows { .. } | Self::StackedLists { .. } => "merged-rows",
            Self::TrendExtrapolated { .. }
            | Self::LifeExtrapolated { .. }
            | Self::StepOutsideRecord { .. } => "trend-extrapolated",
            Self::UnreadBlocks { .. } => "unread-blocks",
            Self::InterruptedFloods { .. }
            | Self::InterruptedVolumes { .. }
            | Self::InterruptedPeaks { .. } => "interrupted-flood",
            Self::TimeStep { .. } | Self::DailyAmongPeaks { .. } => "time-step",
            Self::GapCode { .. } => "gap-code",
            Self::ListOutage { .. } => "list-outage",
            Self::LowThreshold { .. } => "low-threshold",
            Self::OutliersOfStep { .. } => "low-outliers",
            Self::IdleKey { .. } | Self::RatingErrorIdle { .. } => "idle-key",
            Self::Extrapolation { .. } => "extrapolation",
            Self::HistoricUnused { .. } | Self::HistoricWithoutDischarge { .. } => {
                "historic-peak-unused"
            }
            Self::FloodOutsidePerception { .. } => "flood-outside-perception",
            Self::UnknownInPerception { .. } => "unknown-in-perception",
            Self::ShapeConflict { .. } | Self::LevelConflict { .. } => "prior-conflict",
            Self::UnevenPriors { .. } => "uneven-priors",
            Self::LowOutliers { .. } => "low-outliers",
            Self::PoorFit { .. } => "poor-fit",
            Self::NotConverged { .. } => "not-converged",
            Self::UnboundedLikelihood { .. } => "unbounded-likelihood",
            Self::ImpossibleLevel { .. } => "impossible-level",
            Self::PoorChains { .. } => "mcmc-mixing",
            Self::MonteCarloError { .. } => "mcmc-error",
            Self::RatingExtrapolated { .. } => "rating-extrapolated",
            Self::RatingUnfit { .. } => "rating-unfit",
            Self::RatingUnitAssumed { .. } => "rating-unit",
            Self::UnperceivablePeaks { .. } => "unperceivable-peaks",
            Self::Overdispersed { .. } => "overdispersed",
            Self::BelowThreshold { .. } => "below-threshold",
            Self::UnlikeRegion { .. } | Self::UnlikeRegression { .. } => "unlike-region",
            Self::LacksPredictors { .. } => "lacks-predictor",
            Self::GaugeNearby { .. } => "gauge-nearby",
            Self::OutsideRegion { .. } | Self::FarFromRegion { .. } => "outside-region",
            Self::NoPredictors { .. } | Self::WeakPredictors { .. } => "weak-predictors",
            Self::OddDonor { .. } => "odd-donor",
            Self::DryDonors { .. } => "dry-donors",
            Self::RegionUnitAssumed { .. }
            | Self::RegressionUnused { .. }
            | Self::DonorsWithoutUnit { .. } => "region-unit",
            Self::Heterogeneous { .. } => "heterogeneous",
            Self::FarTransfer { .. } => "far-transfer",
            Self::SmallAllowance { .. } => "small-allowance",
            Self::InDuration { cause, .. }
            | Self::InPart { cause, .. }
            | Self::InPopulation { cause, .. } => cause.code(),
            Self::PartsDisagree { .. } => "parts-disagree",
            Self::OtherSeason { .. } => "other-season",
            Self::SmallPopulation { .. } => "small-population",
            Self::PopulationOverstated { .. } => "population-overstated",
            Self::PopulationUnknown { .. } => "population-unknown",
            Self::PopulationsCorrelate { .. } => "populations-correlate",
            Self::FactorOnVolumes { .. } => "factor-on-volumes",
            Self::AllowanceOnTrend { .. } => "allowance-on-trend",
            Self::VolumesCross { .. } => "volumes-cross",
            Self::DistortedHydrograph { .. } => "distorted-hydrograph",
            Self::PatternUnitAssumed => "pattern-unit",
            Self::DamageBeyondCurve { .. } => "damage-beyond-curve",
            Self::ProtectionAtEnd { .. } => "protection-at-end",
            Self::ProtectionDoesNotPay => "protection-does-not-pay",
            Self::Group(_) => "review-group",
            Self::NoLimits => "no-limits",
            Self::BoundBelowFlood { .. } => "bound-below-flood",
        }
    }

    pub fn in_part(&self, name: &str) -> Self {
        Self::InPart { name: name.into(), cause: self.clone().into() }
    }

    /// Whether it bears on the design discharges, and not on a side figure only.
    pub fn is_major(&self) -> bool {
        match self {
            Self::InDuration { cause, .. }
            | Self::InPart { cause, .. }
            | Self::InPopulation { cause, .. } => cause.is_major(),
            Self::UnboundedLikelihood { sets_weights: false, .. }
            | Self::BoundBelowFlood { .. }
            | Self::Heterogeneous { .. } => false,
            _ => true,
        }
    }
}
