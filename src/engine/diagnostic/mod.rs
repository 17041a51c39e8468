//! Everything that a result can be warned about, as facts. The catalogue words them.

mod code;
mod gravity;
mod group;
pub mod list;

pub use gravity::Gravity;
pub use group::GroupDiagnostic;
pub use list::codes;

use crate::engine::rating::RatingError;
use serde::Serialize;

/// A discharge of the study that is held against the gauged record.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Figure {
    Flood { year: i32 },
    Perception { years: [i32; 2] },
    PriorClass,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Diagnostic {
    ShortRecord {
        years: usize,
    },
    Trend {
        rising: bool,
        p: f64,
    },
    /// `after` is a year, or else the number of a value.
    StepChange {
        after: i32,
        dated: bool,
        p: f64,
    },
    SerialCorrelation {
        correlation: f64,
        p: f64,
    },
    DailySeries {
        values: usize,
        correlation: f64,
    },
    ManyTies {
        distinct: usize,
        years: usize,
    },
    /// So many values, from `least` up, stand apart from the others by `ratio`.
    UnitSlip {
        values: usize,
        least: f64,
        years: Vec<i32>,
        ratio: f64,
    },
    EvidenceSlip {
        figure: Figure,
        discharge: f64,
        least: f64,
        largest: f64,
    },
    HistoryConflict {
        figure: Figure,
        threshold: f64,
        history_above: usize,
        history_years: usize,
        gauged_above: usize,
        gauged_years: usize,
    },
    /// Both a historical prior and a perception period.
    HistoryTwice,
    /// A level lies among the censored years.
    CensoredLevel {
        return_period: f64,
        threshold: f64,
    },
    Regulated {
        years: Vec<i32>,
    },
    Urbanised {
        years: Vec<i32>,
    },
    DroppedFlood {
        year: i32,
    },
    SharedFlood {
        years: Vec<i32>,
    },
    /// `months` was applied to annual peaks, and left these years out.
    SeasonOfPeaks {
        years: Vec<i32>,
    },
    MonthlyValues,
    YearsWithoutFlood {
        years: Vec<i32>,
    },
    /// The same, where rows were dropped by `where`.
    YearsFilteredOut {
        years: Vec<i32>,
    },
    /// `where` drops the maxima of these years, or all of a year with a large flood.
    FloodsFilteredOut {
        years: Vec<i32>,
    },
    /// A column that may name stations, with its first different cells, and whether another does.
    MergedRows {
        column: String,
        cells: Vec<String>,
        has_station: bool,
    },
    /// The dates of a list start again on this line.
    StackedLists {
        line: u32,
    },
    /// Of blocks side by side one was read. The columns of values are given by their numbers.
    UnreadBlocks {
        read: usize,
        others: Vec<usize>,
    },
    /// A gap may hide the crest of these years' floods, whose last values count as exact.
    InterruptedFloods {
        years: Vec<i32>,
    },
    /// The same for peaks over a threshold, which cannot take a lower bound.
    InterruptedPeaks {
        years: Vec<i32>,
    },
    /// The usual time between two values differs between the years.
    TimeStep {
        coarse_years: Vec<i32>,
        coarse_hours: f64,
        fine_years: Vec<i32>,
        fine_hours: f64,
    },
    /// A value, in the file's unit, that stands on so many rows and is the maximum of these years.
    GapCode {
        value: f64,
        rows: usize,
        years: Vec<i32>,
    },
    /// The results hold for `at`, far beyond the record's range of the covariate.
    TrendExtrapolated {
        at: f64,
        range: [f64; 2],
    },
    /// A list has no flood in these years.
    ListOutage {
        first: i32,
        last: i32,
    },
    /// The series lies above the threshold of the peaks for this share of the time.
    LowThreshold {
        share: f64,
    },
    LifeExtrapolated {
        year: i32,
    },
    /// Most years on one side of a step are censored as low outliers.
    OutliersOfStep {
        step: i32,
        is_after: bool,
        outliers: usize,
        years: usize,
    },
    StepOutsideRecord {
        step: i32,
        is_after: bool,
    },
    /// No flood reached the discharge above which the rating is in doubt.
    RatingErrorIdle {
        above: f64,
        largest: f64,
    },
    IdleKey {
        key: &'static str,
    },
    Extrapolation {
        return_period: f64,
        years: f64,
    },
    HistoricUnused {
        years: Vec<i32>,
    },
    HistoricWithoutDischarge {
        years: Vec<i32>,
    },
    FloodOutsidePerception {
        years: Vec<i32>,
    },
    UnknownInPerception {
        years: Vec<i32>,
    },
    ShapeConflict {
        family: &'static str,
        parameter: &'static str,
        mean: f64,
        sd: f64,
        found: f64,
    },
    /// Without opinions on discharges, the evidence puts the level between `lower` and `upper`.
    LevelConflict {
        return_period: f64,
        mean: f64,
        sd: f64,
        lower: f64,
        upper: f64,
    },
    UnevenPriors {
        with: Vec<&'static str>,
        without: Vec<&'static str>,
    },
    LowOutliers {
        outliers: usize,
        threshold: f64,
        return_period: f64,
        kept: f64,
        censored: f64,
    },
    /// These measures of the record lie outside those of records simulated from the fit.
    PoorFit {
        statistics: Vec<&'static str>,
    },
    NotConverged {
        family: &'static str,
        error: f64,
    },
    UnboundedLikelihood {
        families: Vec<&'static str>,
        sets_weights: bool,
    },
    ImpossibleLevel {
        return_period: f64,
        negative: bool,
    },
    PoorChains {
        family: &'static str,
        r_hat: f64,
        effective_size: f64,
        acceptance: f64,
    },
    MonteCarloError {
        share: f64,
        return_period: f64,
    },
    RatingExtrapolated {
        discharge: f64,
        above: bool,
    },
    RatingUnfit {
        path: String,
        cause: RatingError,
    },
    RatingUnitAssumed {
        unit: String,
    },
    Overdispersed {
        dispersion: f64,
        p: f64,
    },
    /// A discharge whose chance peaks over a higher threshold cannot give.
    BelowThreshold {
        discharge: f64,
        threshold: f64,
    },
    UnperceivablePeaks {
        years: Vec<i32>,
    },
    /// The record's spread and shape lie so many sd from what its region expects.
    UnlikeRegion {
        region: String,
        distance: f64,
        is_more_variable: bool,
    },
    /// The record's median flood lies far from the one that the regression predicts.
    UnlikeRegression {
        region: String,
        observed: f64,
        predicted: f64,
    },
    /// A station with a record is pooled without these.
    LacksPredictors {
        region: String,
        attributes: Vec<String>,
    },
    /// The regression has too few gauges with a unit, or its unit does not convert to the station's.
    RegressionUnused {
        region: String,
    },
    /// `scaled` is the gauge's design discharge at an ungauged site's area, and `ours` the site's.
    GaugeNearby {
        id: String,
        km: f64,
        area_ratio: f64,
        return_period: f64,
        scaled: f64,
        ours: f64,
    },
    OutsideRegion {
        region: String,
        attribute: String,
        value: f64,
        range: [f64; 2],
    },
    /// An ungauged site's region has nothing that tells a river's size.
    NoPredictors {
        region: String,
    },
    /// The predictors leave the median flood in doubt by this factor.
    WeakPredictors {
        region: String,
        factor: f64,
    },
    OddDonor {
        region: String,
        id: String,
    },
    FarFromRegion {
        region: String,
        km: f64,
    },
    DonorsWithoutUnit {
        region: String,
        donors: usize,
    },
    DryDonors {
        region: String,
        share: f64,
    },
    RegionUnitAssumed {
        region: String,
        unit: String,
    },
    /// One growth curve is fitted to gauges that differ.
    Heterogeneous {
        region: String,
        h1: f64,
    },
    /// Of a transfer's site over its gauge.
    FarTransfer {
        area_ratio: f64,
    },
    SmallAllowance {
        id: String,
        percent: f64,
    },
    FactorOnVolumes {
        factor: f64,
    },
    AllowanceOnTrend {
        at: f64,
    },
    InDuration {
        days: u32,
        cause: Box<Diagnostic>,
    },
    /// A gap may hide these years' largest mean.
    InterruptedVolumes {
        days: u32,
        years: Vec<i32>,
    },
    VolumesCross {
        shorter: u32,
        longer: u32,
        return_period: f64,
    },
    DistortedHydrograph {
        return_period: f64,
        days: Vec<u32>,
    },
    PatternUnitAssumed,
    DamageBeyondCurve {
        share: f64,
    },
    ProtectionAtEnd {
        is_highest: bool,
    },
    ProtectionDoesNotPay,
    /// In another file than the station's own.
    InPart {
        name: String,
        cause: Box<Diagnostic>,
    },
    /// `factor` would make them agree.
    PartsDisagree {
        name: String,
        with: String,
        years: usize,
        ratio: f64,
        factor: f64,
    },
    DailyAmongPeaks {
        years: Vec<i32>,
    },
    /// The months `first` to `last` have `within` of the `largest` floods, and a `share` of the others.
    OtherSeason {
        first: u32,
        last: u32,
        within: usize,
        largest: usize,
        share: f64,
    },
    InPopulation {
        name: String,
        cause: Box<Diagnostic>,
    },
    SmallPopulation {
        name: String,
        count: usize,
    },
    PopulationOverstated {
        name: String,
        years: usize,
        chance: f64,
    },
    PopulationUnknown {
        name: String,
        years: Vec<i32>,
    },
    PopulationsCorrelate {
        names: [String; 2],
        correlation: f64,
    },
    /// Expected moments have no confidence limits.
    NoLimits,
    BoundBelowFlood {
        distribution: &'static str,
        method: &'static str,
        bound: f64,
        flood: f64,
    },
    #[serde(untagged)]
    Group(GroupDiagnostic),
}

/// Adds those that are not yet among the `known`.
pub fn add_new(known: &mut Vec<Diagnostic>, found: impl IntoIterator<Item = Diagnostic>) {
    for diagnostic in found {
        if !known.contains(&diagnostic) {
            known.push(diagnostic);
        }
    }
}
