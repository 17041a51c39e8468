//! Why data cannot be read, as facts. The catalogue words each with its remedy.

use crate::input::data::quantity::Quantity;
use crate::input::suggestion::Suggestion;
use serde::Serialize;

/// The most files, columns or variables that a message names.
pub const MOST_NAMED: usize = 12;

/// A cell with its line.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Place {
    pub line: u32,
    pub cell: String,
}

impl From<(u32, &str)> for Place {
    fn from((line, cell): (u32, &str)) -> Self {
        Self { line, cell: cell.into() }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum DataError {
    // The file.
    NoSuchFile,
    Unreadable {
        cause: String,
    },
    NotAFile,
    TooLarge {
        megabytes: u64,
    },
    Gzip,
    NoFileMatches,
    NotText,
    EmptyFile,
    WebPage,
    Json,
    FirstPage,
    TooManyRows {
        limit: usize,
    },
    // Files that are not text. `name` is that of the kind of file.
    Damaged {
        name: &'static str,
    },
    OtherProgram {
        name: &'static str,
    },
    OtherArchive {
        name: &'static str,
    },
    Document {
        name: &'static str,
    },
    TooLargeUnpacked {
        megabytes: u64,
    },
    NestedArchive,
    NotAnArchive,
    NeedsPlainTable,
    InMember {
        member: String,
        cause: Box<DataError>,
    },
    // Records of several parts.
    InPart {
        name: String,
        cause: Box<DataError>,
    },
    PartWithoutUnit {
        other: String,
    },
    PartWithoutYears,
    PartIsNoSeries,
    NoCommonDays,
    OtherWaterYear {
        start: u32,
        other: u32,
    },
    NoSuchMember {
        member: String,
        suggestion: Suggestion,
    },
    NoMemberWithData,
    SeveralMembers {
        count: usize,
        members: Vec<String>,
    },
    NoTimeSeries,
    UnknownTimes {
        units: String,
        calendar: String,
    },
    TooManyStations {
        limit: usize,
    },
    // Workbooks.
    DamagedWorkbook,
    UnpacksTooFar {
        megabytes: u64,
    },
    TooManyCells {
        limit: usize,
    },
    NotAWorkbook,
    InSheet {
        sheet: String,
        cause: Box<DataError>,
    },
    NoSuchSheet {
        sheet: String,
        suggestion: Suggestion,
    },
    NoSheetWithTable {
        sheets: Vec<String>,
    },
    SeveralSheets {
        sheets: Vec<String>,
    },
    // Formats.
    NoTable,
    NoRows {
        format: &'static str,
    },
    /// `found` is the file's own word for what it holds.
    NotDischarge {
        quantity: Quantity,
        found: String,
        is_certain: bool,
    },
    /// Means or minima of months or years.
    NotFloods {
        found: String,
        is_certain: bool,
    },
    RavenSeries,
    PeakfqsaInput,
    NrfaCompanion {
        over_threshold: bool,
    },
    KeyNeedsTable {
        key: &'static str,
    },
    YearsAreFixed {
        start: u32,
    },
    SeveralDischarges {
        columns: Vec<String>,
    },
    DailyMinima {
        column: String,
    },
    SitesDiffer,
    MonthPerColumn,
    NotRejectedYears {
        line: u32,
        cell: String,
    },
    // Columns.
    NoSuchColumn {
        key: &'static str,
        label: String,
        suggestion: Suggestion,
    },
    NoSuchColumnNumber {
        key: &'static str,
        label: String,
        width: usize,
    },
    BeyondLastColumn {
        key: &'static str,
        label: String,
        limit: usize,
    },
    ColumnOfOtherQuantity {
        column: String,
        quantity: Quantity,
        by_unit: bool,
    },
    /// The first and the last of the columns of days.
    OneDayOfGrid {
        columns: [String; 2],
    },
    MonthsOrStations,
    BlocksOfStations {
        numbers: Vec<usize>,
    },
    SeveralParameters {
        column: String,
        cells: Vec<String>,
    },
    NoSuchCell {
        column: String,
        cell: String,
        is_filtered: bool,
        suggestion: Suggestion,
    },
    KeyNeedsColumn {
        key: &'static str,
        needed: &'static str,
    },
    NoValueColumn {
        columns: Vec<String>,
    },
    EmptyColumn {
        column: String,
    },
    SeveralValueColumns {
        columns: Vec<String>,
    },
    NoTimeColumn,
    // What a whole column cannot decide.
    TwoDigitYear {
        place: Place,
    },
    ShortYears {
        place: Place,
    },
    UnknownCenturies,
    MixedDateOrder {
        day_first: Place,
        month_first: Place,
    },
    UnknownDateOrder {
        place: Place,
    },
    MixedDecimals {
        point: Place,
        comma: Place,
    },
    UnknownDecimal {
        place: Place,
    },
    // Rows. `also` are further lines with a fault.
    OnLine {
        line: u32,
        cause: Box<DataError>,
        also: Vec<u32>,
        more: bool,
    },
    UnreadableRow,
    NoDate,
    UnreadTimeOfDay,
    TwelveHourClock,
    NotADate {
        cell: String,
    },
    PerhapsUnixTime {
        cell: String,
        format: &'static str,
    },
    NotAYear {
        cell: String,
    },
    DayBeyondMonth {
        day: i32,
    },
    NotACardDate {
        cell: String,
    },
    NotANumber {
        cell: String,
    },
    Uncalculated,
    Negative {
        value: f64,
    },
    NoDay,
    BeyondAnyRiver {
        cell: String,
    },
    SecondTable {
        text: String,
    },
    OtherSeparator {
        cell: String,
    },
    RaggedRow,
    SplitNumber {
        head: String,
        tail: String,
    },
    BoundsReversed,
    // Units.
    UnitChanges {
        line: u32,
        from: String,
        to: String,
    },
    UnitContradicted {
        stated: String,
        given: String,
        convertible: bool,
    },
    Inconvertible {
        from: String,
        to: String,
    },
    // Stations.
    NoStationColumn,
    NoSuchStation {
        station: String,
        suggestion: Suggestion,
    },
    NoKeptStation {
        station: String,
    },
    SeveralStations {
        count: usize,
        first: String,
        second: String,
        column: String,
    },
    UnnamedStation {
        line: u32,
    },
    // From rows to years.
    KeyNeedsYears {
        values: usize,
        key: &'static str,
    },
    PerhapsDaily {
        values: usize,
    },
    MonthsNeedDates,
    FarYear {
        year: i32,
        nearest: i32,
        years: [i32; 2],
    },
    TwoValuesInYear {
        year: i32,
        lines: [u32; 2],
        values: [Option<f64>; 2],
        dated: bool,
    },
    TwoValuesOnDay {
        lines: Vec<u32>,
        date: String,
    },
    NotGrouped {
        cause: String,
    },
    // Covariates.
    NoCovariates,
    NoDescriptors,
    NotADescriptor {
        line: u32,
        cell: String,
    },
    NotAFlag {
        line: u32,
        cell: String,
    },
    UnknownGrid {
        line: u32,
        grid: String,
    },
    BrokenXml {
        cause: String,
    },
    NoAttributes,
    NoSuchAttribute {
        name: String,
        suggestion: Suggestion,
    },
    AttributesTwice {
        id: String,
        lines: [u32; 2],
    },
    AttributeNotANumber {
        line: u32,
        cell: String,
    },
    LongRow {
        line: u32,
    },
    SeveralCovariates {
        columns: Vec<String>,
    },
    CovariateNotYearly {
        year: f64,
    },
    // Rating tables.
    NoCurve,
    NoHydrograph,
    OtherLevel {
        column: String,
        is_stage: bool,
    },
    NoPairs,
    PairsUnnamed,
    NotAPair {
        line: u32,
        cells: [String; 2],
    },
}

impl DataError {
    pub fn on_line(self, line: u32) -> Self {
        Self::OnLine { line, cause: self.into(), also: Vec::new(), more: false }
    }
}

/// What to set if a series leaves too few years.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Advice {
    Seasonal { dropped: usize, months: [u32; 2] },
    Sparse { dropped: usize },
    Filtered { dropped: usize },
    OtherStart { month: u32, years: usize },
}
