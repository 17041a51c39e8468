"""The tables of a study, for type checkers only. tools/python_keywords.py writes this file."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from os import PathLike
from typing import Any, Literal

from typing_extensions import Required, TypedDict

DistributionsChoice = Literal["exponential", "rayleigh", "normal", "lognormal", "gamma", "weibull", "gumbel", "generalised-gamma", "gev",
    "generalised-logistic", "log-pearson3", "generalised-pareto", "generalized-gamma", "generalized-logistic",
    "generalized-pareto"]


WeightsChoice = Literal["exact", "laplace"]


TypeChoice = Literal["uncertain", "fixed", "optimised"]


class LocationKeys(TypedDict, total=False):
    type: Required[TypeChoice]
    """`"uncertain"`: each family has its own, uniform from `lower` to the smallest value. `"fixed"`: one given value. `"optimised"`:
    the one value that the weighted evidence prefers.
    """
    lower: float
    """The lowest location, if uncertain or optimised. Default: 0."""
    value: float
    """The location, if fixed. 0 gives the families' plain forms."""


TypeChoice2 = Literal["jeffreys", "historical", "flat"]


class PriorKeys(TypedDict, total=False):
    type: Required[TypeChoice2]
    """`"jeffreys"`; `"historical"`, which adds counts of ungauged years in two or three classes; or `"flat"`, for comparison with
    other programs.
    """
    r1: int
    """The number of historical years below `y1`."""
    r2: int
    """The number above `y1` and, with three classes, below `y2`."""
    r3: int
    """The number above `y2`."""
    y1: float
    """The discharge that divides the ordinary historical years from the floods."""
    y2: float
    """With three classes, the discharge that divides those floods from the greatest."""


TypeChoice3 = Literal["integration", "mcmc"]


class ComputationKeys(TypedDict, total=False):
    type: Required[TypeChoice3]
    """`"integration"`, or `"mcmc"`, which samples and shows both side by side."""
    draws: int
    """The draws kept for each family, over all chains. Four times as many halve the sampling error. Default: 20000."""
    seed: int
    """Change it to see how much a sampled figure owes to chance. Default: 1."""


DistributionChoice = Literal["exponential", "rayleigh", "normal", "lognormal", "gamma", "weibull", "gumbel", "generalised-gamma", "gev",
    "generalised-logistic", "log-pearson3", "pearson3", "generalised-pareto", "kappa3", "generalized-gamma",
    "generalized-logistic", "generalized-pareto"]


MethodChoice = Literal["l-moments", "moments", "maximum-likelihood", "maximum-entropy", "expected-moments", "index-flood", "feh"]


class RegionalSkewKeys(TypedDict, total=False):
    mean: Required[float]
    """The regional skew of the floods' logarithms, from a map or a regional study."""
    mse: Required[float]
    """Its mean square error: the square of the standard error."""


SkewChoice = Literal["station", "weighted", "regional"]


WeightingChoice = Literal["censoring-adjusted", "inverse-mse"]


EditionChoice = Literal[2008, 2025]


class ClassicalKeys(TypedDict, total=False):
    distribution: Required[DistributionChoice]
    """The type of curve to fit."""
    method: Required[MethodChoice]
    """How it is fitted. `expected-moments` is Bulletin 17C's, for `log-pearson3`. `feh` is the Flood Estimation Handbook's, for
    `generalised-logistic`, `gev` or `kappa3`.
    """
    regional_skew: RegionalSkewKeys
    """For `expected-moments`: the regional skew."""
    skew: SkewChoice
    """For `expected-moments`: which skew to use. Default: weighted if there is a regional skew, else the station's."""
    weighting: WeightingChoice
    """For a weighted skew: as PeakFQ from version 7.5 (the default), or by the inverse errors as before."""
    region: str
    """For `index-flood` and `feh`: the id of the region whose gauges give the growth curve."""
    pooling_years: int
    """For `index-flood`: use only the most similar gauges, until they have so many years together. Default: all gauges."""
    edition: EditionChoice
    """For `feh`: the edition of the method, 2025 or 2008. Required."""
    donors: int | Iterable[str | int]
    """For `feh` at an ungauged site: how many of the nearest gauges correct QMED, or a list of their ids. Default: 8 in 2025, and 6
    in 2008, or 1 for a small catchment.
    """
    members: Iterable[str | int]
    """For `feh`: the ids of the whole pooling group, in place of the most similar gauges."""
    exclude: Iterable[str | int]
    """For `feh`: the ids of gauges to keep out of the pooling group and the donors."""
    reason: str
    """For `feh`: why you chose or excluded those gauges. The report prints it."""
    small_catchment: bool
    """For `feh` of 2008: whether to use the variant for small catchments, which is allowed up to 40 km². Default: below 25 km²."""
    urban_year: int
    """For `feh`: the year to which the site's urban extent is expanded. Default: that of the descriptor."""
    tests: bool
    """For `feh`: `false` leaves out the simulated tests of the group, which take most of the time. Default: true."""


LowOutliersChoice = Literal["none", "mgbt"]


class PerceptionKeys(TypedDict, total=False):
    years: Required[Iterable[int]]
    """The first and last water year."""
    threshold: Required[float]
    """The discharge above which a flood would have been noticed. With `upper` it may be 0, and the period then has no quiet years."""
    upper: float
    """The discharge above which a flood could not have been measured. Only the errors of `expected-moments` depend on it."""


class FloodsKeys(TypedDict, total=False):
    year: Required[int]
    """The water year of the flood, which is named by the year in which it ends."""
    value: float
    """The discharge, if known exactly."""
    lower: float
    """The least that it can have been."""
    upper: float
    """The most that it can have been."""
    population: str
    """With `populations`: the id of the one that caused it."""


class ExpertKeys(TypedDict, total=False):
    return_period: float
    """The return period whose discharge the opinion is about."""
    distribution: DistributionsChoice
    """The family whose shape the opinion is about."""
    parameter: str
    """That shape: `c` of the GEV, `k` of the generalised logistic, `skew` of the log-Pearson III, and so on."""
    mean: Required[float]
    """Your best estimate of that discharge or shape."""
    sd: Required[float]
    """How unsure you are: you would bet two to one that the truth lies within this of `mean`."""


CovariateChoice = Literal["year", "step", "file"]


class TrendKeys(TypedDict, total=False):
    covariate: Required[CovariateChoice]
    """What the floods change with: the year, a step such as a dam, or a series from a file."""
    at: float
    """The year, or the file's value, for which all results hold."""
    step: int
    """The first water year after the step. All results hold from then on."""
    path: str | PathLike[str]
    """A table of water years and the covariate's values, relative to the study file."""
    column: str | int
    """The header or number of the covariate's column, if that table has several."""
    mean: float
    """The change that you expect before seeing the record, as β: floods grow by a factor exp(β) a decade, at the step, or per unit
    of the covariate. 0.05 is about 5%. Default: 0.
    """
    sd: float
    """How large a change is plausible, as the sd of β about `mean`. Default: 0.05 for the year and 0.5 for a step; required for a
    file.
    """
    region: str
    """The id of a region whose gauges' trends give `mean` and `sd`."""


class RatingErrorKeys(TypedDict, total=False):
    above: Required[float]
    """The discharge above which the rating is in doubt, such as the largest gauging."""
    sd: Required[float]
    """How wrong the rating may be: with 0.3, the part of a flood beyond `above` is off by about 30%, alike in all years. It is the
    sd of the log of that factor.
    """


class PeaksOverThresholdKeys(TypedDict, total=False):
    threshold: float
    """The discharge above which a flood counts."""
    per_year: float
    """In place of `threshold`: the highest one is taken that gives so many floods a year."""
    separation_days: float
    """A new flood starts when more days than this have passed since the last value above the threshold. Default: 7."""


class PoolingKeys(TypedDict, total=False):
    region: Required[str]
    """The id of the region whose gauges give the prior and the families' prior weights."""
    regression: bool
    """`false` leaves the size of a gauged station's floods to its record alone, as suits a river with a reservoir. Default: the
    regression on the region's `predictors` adds to it.
    """


class PopulationsKeys(TypedDict, total=False):
    id: Required[str]
    """Its key in the results."""
    name: str
    """Its name in the report. Default: the id."""
    months: Iterable[int]
    """The first and last month of its season. A population without `months`, `years` and `data` has all other floods."""
    years: Iterable[int]
    """Each water year whose largest flood it caused."""
    data: Any
    """Its own annual maxima, with the keys of a station's `data`."""
    distributions: Any
    weights: Any
    prior_weights: Any
    location: Any
    prior: Any
    bounds: Any
    low_outliers: Any
    perception: Any
    floods: Any
    expert: Any
    trend: Any
    rating_error: Any


class ExtensionKeys(TypedDict, total=False):
    data: Required[Mapping[str, Any]]
    """The neighbour's record, with the keys of a station's `data`. Its unit does not matter."""


class DesignLifeKeys(TypedDict, total=False):
    years: Required[Iterable[int]]
    """The structure's first and last water year."""
    chance: Required[float]
    """The chance that the discharge is exceeded at least once in those years."""


class TransferKeys(TypedDict, total=False):
    factor: float
    """The site's discharge over the gauge's; also the peak over the daily mean."""
    area: float
    """In place of `factor`: the area of the site's catchment."""
    gauged_area: float
    """The area of the gauge's catchment, in the same unit."""
    exponent: float
    """The power of the ratio of those areas. Default: 0.8."""
    curve: Iterable[Iterable[float]]
    """In place of `factor`: pairs of the gauge's discharge and the site's, as behind a reservoir. The curve starts at zero and goes
    on along its last piece.
    """
    path: str | PathLike[str]
    """A table of those pairs, in place of `curve`."""
    sd: float
    """The doubt about the transfer, as the sd of the logarithm of one factor on all floods: 0.15 is about 15%. Default: 0."""


class AllowancesKeys(TypedDict, total=False):
    id: Required[str]
    """Its name in the results and the tables."""
    name: str
    """Its name in the report. Default: the id."""
    percent: Required[float]
    """By how much all floods grow: 28 is 28%."""


class HydrographKeys(TypedDict, total=False):
    pattern: int | str | PathLike[str]
    """The shape: a water year's largest flood, `"typical"` for the mean of the ten largest, or a file of times and flows. Default:
    `"typical"`.
    """
    return_periods: Iterable[float]
    """Those of the scenario's `return_periods` that get a hydrograph. Default: the design return period."""
    balanced: bool
    """Give each of `durations_days` its design volume too, and not only the peak its level. Default: false."""


AgainstChoice = Literal["discharge", "stage"]


class DamageKeys(TypedDict, total=False):
    curve: Iterable[Iterable[float]]
    """Pairs of a discharge or a stage, and the damage of such a flood. There is none below the first pair, and no more beyond the
    last.
    """
    path: str | PathLike[str]
    """A table of those pairs, in place of `curve`."""
    against: AgainstChoice
    """What the first of each pair is, here and in `protection`. A stage needs a `rating_curve`. Default: `"discharge"`."""
    unit: str
    """The unit of damage and cost, as a label, such as "million EUR"."""


class ProtectionKeys(TypedDict, total=False):
    cost: Iterable[Iterable[float]]
    """Pairs of a discharge or a stage, and the cost of protecting up to it."""
    path: str | PathLike[str]
    """A table of those pairs, in place of `cost`."""
    discount_rate: Required[float]
    """The rate a year at which later damage is discounted: 0.03 is 3%."""
    years: int
    """The years of damage that count. Default: all to come."""


class ReferencesKeys(TypedDict, total=False):
    return_period: Required[float]
    """The return period, in years, that the published level stands for."""
    value: Required[float]
    """The published discharge, in the station's unit."""
    label: str
    """Its source, as the report should name it."""


class RatingCurveKeys(TypedDict, total=False):
    alpha: float
    """The curve's scale: the discharge above `q0` at one unit of stage above `h0`. Give it with `beta`, or give `path`."""
    beta: float
    """How fast the discharge grows with the stage: usually 1.5 to 2.5."""
    path: str | PathLike[str]
    """A table of stage and discharge to fit `alpha` and `beta` to, by least squares in discharge."""
    interpolate: bool
    """Take `path` as a rating table, with straight lines between its points, and fit no curve. Default: false."""
    q0: float
    """The discharge at which the curve starts. Default: 0."""
    h0: float
    """The stage at which the curve starts. Required, but fitted too if `path` is given without it."""
    unit: str
    """The stage's unit, as a label."""


PlottingPositionsChoice = Literal["median", "weibull", "gringorten", "cunnane"]


class AcceptKeys(TypedDict, total=False):
    code: Required[str]
    """The warning's code, as the terminal and `results.json` give it, such as `"short-record"`."""
    reason: Required[str]
    """Why the results may be used all the same. The report quotes it."""
    stations: Iterable[str | int]
    """The ids of the stations at which the warning is accepted, to single out some of a file's many. Default: all."""


class ExcludeKeys(TypedDict, total=False):
    year: Required[int]
    """The water year. It is then unknown, also within a perception period."""
    reason: Required[str]
    """Why, such as "Dam failure"."""


class ConfirmedKeys(TypedDict, total=False):
    station: str | int
    """The station's id. Needed where `data` names many stations."""
    year: Required[int]
    """The flood's water year."""
    reason: Required[str]
    """How it was checked, such as "Surveyed flood marks". The report prints it."""


FormatChoice = Literal["ana", "bafu", "bom", "camels-us", "caravan", "ehyd", "environment-agency", "geomet", "gkd", "grdc", "hubeau", "hydroportail",
    "netcdf", "nrfa-am", "nrfa-csv", "nrfa-pt", "usgs-api", "usgs-daily", "usgs-peaks", "waterinfo", "watstore", "wiski", "wsc",
    "zrxp", "table"]


DecimalChoice = Literal[".", ","]


InterruptedFloodsChoice = Literal["lower-bound", "exact"]


class DataKeys(TypedDict, total=False):
    path: str | PathLike[str]
    """A file of annual maxima or of daily or finer values, relative to the study file. A pattern such as `nrfa/*.am` takes every
    file that matches, each with its station's number or else its own name as its id.
    """
    values: Iterable[float]
    """Annual maxima written in the study, in place of `path`."""
    first_year: int
    """The water year of the first of `values`."""
    url: str
    """Where `floodstudy fetch` refreshes `path` from. `run` never uses the network."""
    years: Iterable[int]
    """Keep these water years: `[first, last]`. The file's other years are unknown, also within a perception period."""
    exclude: Iterable[ExcludeKeys]
    """Water years to leave out, each with the reason that the report prints."""
    confirmed: Iterable[ConfirmedKeys]
    """Floods that you have checked and found real, so that they are not taken for a slip of the unit or a code for a gap."""
    format: FormatChoice
    """The file's format. Default: detected from its content."""
    member: str
    """The file to read in a zip archive, if several hold data."""
    sheet: str
    """The sheet of a workbook, if several hold data."""
    value_column: str | int | Iterable[str | int]
    """The header of the column of discharges or its number counted from 1; in NetCDF, the name of the variable. A list takes a
    station from each column, with the header as its id.
    """
    date_column: str | int
    """The header or number of the column of dates."""
    year_column: str | int
    """The header or number of the column of water years."""
    month_column: str | int
    """The header or number of the column of months, beside one of years."""
    day_column: str | int
    """The header or number of the column of days, beside those of years and months."""
    lower_column: str | int
    """The header or number of the column of lower bounds, for floods that are known as a range."""
    upper_column: str | int
    """The header or number of the column of upper bounds."""
    where: Mapping[str, str | int | Iterable[str | int]]
    """Keep the rows with these cells, by their columns' headers or numbers: `{ parameter = "discharge" }`. A list keeps any of its
    cells.
    """
    missing: Iterable[str | float]
    """Further codes and words that mean no value: `[-9, "gap"]`."""
    date_format: str
    """How dates are written, such as `"%d/%m/%Y"` or `"%m/%d/%Y"`; `"%y"` for a column of years of two digits; `"%s"` for Unix times
    in seconds, and `"%s%3f"` in milliseconds.
    """
    decimal: DecimalChoice
    """The decimal mark, for a file in which 1.234 could be either."""
    station_column: str | int
    """The header or number of the column that names the station, in a file of many."""
    station: str | int | Iterable[str | int]
    """The station to take from a file of many, or a list of them. Without it all are taken, each with its own value as its id."""
    unit: str
    """The file's unit, if the file does not state it."""
    water_year_start: int
    """The month in which a water year starts. A water year is named by the year in which it ends. Default: what the file states, or
    10.
    """
    months: Iterable[int]
    """The first and last month of a seasonal gauge's season, such as `[4, 10]`."""
    min_coverage: float
    """The share of a year's or season's days that must have a value, or of its months for monthly maxima. 0 reads a list of floods.
    Default: 0.9.
    """
    interrupted_floods: InterruptedFloodsChoice
    """What a year's largest value is where a gap may hide the crest: only a `"lower-bound"` of its flood, or `"exact"` because you
    know that it was the peak. Default: exact, with a warning.
    """
    sum: Iterable[Mapping[str, Any]]
    """In place of `path`: daily or finer series to add up, as below a confluence. Each part takes the keys of `data`. A day counts
    only if all parts have it.
    """
    join: Iterable[Mapping[str, Any]]
    """In place of `path`: successive gauges or columns that form one record. Each part takes the keys of `data`. The first part that
    has a day, or a year, gives it.
    """
    factor: float
    """In a part of `sum` or `join`: its discharges are multiplied by this."""
    lag_days: float
    """In a part of `sum`: the days that its water takes to reach the site."""


class AttributesKeys(TypedDict, total=False):
    path: str | PathLike[str]
    """A file of catchment descriptors from the FEH Web Service, .xml or .CD3. The attributes that you give beside it go first."""


class ScenariosKeys(TypedDict, total=False):
    id: Required[str]
    """The scenario's key in the results."""
    name: str
    """The scenario's name in the report. Default: the id."""
    years: Iterable[int]
    """The gauged water years that this scenario uses: `[first, last]`. A file's historic peaks still count within a perception
    period. Default: all.
    """
    distributions: Iterable[DistributionsChoice]
    """The types of frequency curve to fit and weigh. Required, so that no release changes a study's candidates."""
    return_periods: Iterable[float]
    """The return periods whose discharges you want, in years above 1; at most 200. Default: 2, 5, 10, 25, 50, 100, 500, 1000."""
    credible_mass: float
    """How sure the intervals are to hold the true value: 0.9 gives 90% intervals. Default: 0.9."""
    weights: WeightsChoice
    """How the families are weighed: exactly, or by the approximation that the papers used. Both are reported. Default: `"exact"`."""
    prior_weights: Mapping[str, float]
    """Favour some families before the record is seen, such as `{ gumbel = 2, gev = 1 }`. Unnamed candidates get 1, and all are
    normalised.
    """
    location: LocationKeys
    """What is assumed of `d`, the lowest discharge that families such as the gamma and the Weibull allow. Default: uncertain, from
    0.
    """
    prior: PriorKeys
    """What is assumed of the curves before the record is seen. Change it only to repeat another study. Default: Jeffreys, which
    assumes next to nothing.
    """
    bounds: Mapping[str, Mapping[str, Iterable[float]]]
    """Rule out shapes that no river has, by family, such as `{ gev = { c = [-0.5, 0.5] } }`. They are part of the prior."""
    computation: ComputationKeys
    """Set it to check the integration by sampling, which is far slower. Default: integration."""
    classical: Iterable[ClassicalKeys]
    """Classical fits to show beside the Bayesian result."""
    low_outliers: LowOutliersChoice | float
    """Keep drought years from bending the curve: `"none"`, `"mgbt"` (the multiple Grubbs–Beck test), or a discharge below which
    years are censored. Default: `"none"`.
    """
    perception: Iterable[PerceptionKeys]
    """Adds history: periods in which every year with no value and no listed flood stayed below a threshold."""
    floods: Iterable[FloodsKeys]
    """Floods outside the gauged record, each with a `value`, or with `lower`, `upper` or both."""
    expert: Iterable[ExpertKeys]
    """What you know from elsewhere, each with its uncertainty: a T-year discharge, or one family's shape such as a regional skew."""
    trend: TrendKeys | bool
    """A change of the floods with time, at a step, or with a covariate. `false` switches off an inherited one."""
    rating_error: RatingErrorKeys | bool
    """Doubt about the rating of the large floods. `false` switches off an inherited one."""
    peaks_over_threshold: PeaksOverThresholdKeys | bool
    """Fit the floods above a threshold, from a daily or finer series or a dated list, and not the annual maxima. `false` switches
    off an inherited one.
    """
    pooling: PoolingKeys | bool
    """Take the prior from a region's gauges, which helps most where the record is short or there is none. `false` switches off an
    inherited one.
    """
    populations: Iterable[PopulationsKeys]
    """Kinds of flood, such as snowmelt and rain, to fit apart and then combine. Each may have its own `distributions`, `weights`,
    `prior_weights`, `location`, `prior`, `bounds`, `low_outliers`, `perception`, `floods`, `expert`, `trend` and `rating_error`.
    """
    extension: ExtensionKeys | bool
    """Lengthen a short record with a neighbour's long one, by MOVE.3. `false` switches off an inherited one."""
    design_life: Iterable[DesignLifeKeys]
    """Periods, each with a chance: the discharge that is exceeded with that chance during the period is wanted."""
    discharges: Iterable[float]
    """Discharges whose return period is wanted."""
    transfer: TransferKeys | bool
    """From the gauge to the site, by a factor, by area or by a curve. All levels are then the site's. `false` switches off an
    inherited one.
    """
    allowances: Iterable[AllowancesKeys]
    """Percentages by which floods may grow with the climate. The report leads with the first."""
    durations_days: Iterable[int]
    """Also fit the largest mean flow over so many days, for the volumes of floods. It needs a daily or finer series."""
    hydrograph: HydrographKeys | bool
    """Design hydrographs for a hydraulic model. `false` switches off an inherited one."""
    damage: DamageKeys | bool
    """The damage that floods do, for the expected annual damage. `false` switches off an inherited one."""
    protection: ProtectionKeys | bool
    """The cost of protection, for the level of least total cost. It needs `damage`. `false` switches off an inherited one."""
    posterior_draws: int
    """So many equally likely frequency curves are written to `draws.csv`, for a risk model, and their parameters to
    `parameter_draws.csv`. Default: 0.
    """
    references: Iterable[ReferencesKeys]
    """Published or statutory levels to show beside ours."""
    rating_curve: RatingCurveKeys | bool
    """Report a water level beside every discharge, by the curve q − q0 = alpha · (h − h0)^beta or by a rating table. `false`
    switches off an inherited one.
    """
    plotting_positions: PlottingPositionsChoice
    """Where observations are plotted: (rank − a) / (n + 1 − 2a) with a = 0.3, 0, 0.44 or 0.4. Default: `"median"`."""
    accept: Iterable[AcceptKeys]
    """Warnings that you have looked into, each with your reason. The report lists them apart, and `--deny-warnings` lets them pass."""


HeadlineChoice = Literal["bayes", "expected-moments", "feh"]


PaperChoice = Literal["gumbel", "normal", "logistic"]


AxisChoice = Literal["linear", "logarithmic"]


class AttributesKeys2(TypedDict, total=False):
    path: Required[str | PathLike[str]]
    """The table, relative to the study file. Its header names the attributes."""
    station_column: str | int
    """The header or number of the column of ids. Default: one named like `station` or `id`, or else the first."""
    decimal: DecimalChoice
    """The decimal mark, if the numbers leave it in doubt."""
    missing: Iterable[str | float]
    """Further codes and words that mean no value: `[-1, "unknown"]`."""


class RegionsKeys(TypedDict, total=False):
    id: Required[str]
    """The name by which `pooling`, `trend` and `classical` refer to this region."""
    name: str
    """The region's name in the report. Default: the id."""
    description: str
    """A paragraph on the region and the origin of its data."""
    data: Required[DataKeys]
    """The gauges to learn from: a file of many stations, a folder of files such as the NRFA Peak Flow Dataset, or a pattern. They
    need not be stations of the study.
    """
    attributes: AttributesKeys2
    """A table with a row for each gauge: its id, `latitude`, `longitude`, and whatever describes its catchment. Default: the .xml or
    .CD3 files beside its .AM files.
    """
    predictors: Iterable[str]
    """The attributes that tell how a river differs from the region's average, each as `name`, `log(name)`, `sqrt(name)` or `name^2`.
    An ungauged site needs at least `log(area)`.
    """


class AnalysisKeys(TypedDict, total=False):
    distributions: Iterable[DistributionsChoice]
    """The types of frequency curve to fit and weigh. Required, so that no release changes a study's candidates."""
    return_periods: Iterable[float]
    """The return periods whose discharges you want, in years above 1; at most 200. Default: 2, 5, 10, 25, 50, 100, 500, 1000."""
    credible_mass: float
    """How sure the intervals are to hold the true value: 0.9 gives 90% intervals. Default: 0.9."""
    weights: WeightsChoice
    """How the families are weighed: exactly, or by the approximation that the papers used. Both are reported. Default: `"exact"`."""
    prior_weights: Mapping[str, float]
    """Favour some families before the record is seen, such as `{ gumbel = 2, gev = 1 }`. Unnamed candidates get 1, and all are
    normalised.
    """
    location: LocationKeys
    """What is assumed of `d`, the lowest discharge that families such as the gamma and the Weibull allow. Default: uncertain, from
    0.
    """
    prior: PriorKeys
    """What is assumed of the curves before the record is seen. Change it only to repeat another study. Default: Jeffreys, which
    assumes next to nothing.
    """
    bounds: Mapping[str, Mapping[str, Iterable[float]]]
    """Rule out shapes that no river has, by family, such as `{ gev = { c = [-0.5, 0.5] } }`. They are part of the prior."""
    computation: ComputationKeys
    """Set it to check the integration by sampling, which is far slower. Default: integration."""
    classical: Iterable[ClassicalKeys]
    """Classical fits to show beside the Bayesian result."""
    low_outliers: LowOutliersChoice | float
    """Keep drought years from bending the curve: `"none"`, `"mgbt"` (the multiple Grubbs–Beck test), or a discharge below which
    years are censored. Default: `"none"`.
    """
    perception: Iterable[PerceptionKeys]
    """Adds history: periods in which every year with no value and no listed flood stayed below a threshold."""
    floods: Iterable[FloodsKeys]
    """Floods outside the gauged record, each with a `value`, or with `lower`, `upper` or both."""
    expert: Iterable[ExpertKeys]
    """What you know from elsewhere, each with its uncertainty: a T-year discharge, or one family's shape such as a regional skew."""
    trend: TrendKeys | bool
    """A change of the floods with time, at a step, or with a covariate. `false` switches off an inherited one."""
    rating_error: RatingErrorKeys | bool
    """Doubt about the rating of the large floods. `false` switches off an inherited one."""
    peaks_over_threshold: PeaksOverThresholdKeys | bool
    """Fit the floods above a threshold, from a daily or finer series or a dated list, and not the annual maxima. `false` switches
    off an inherited one.
    """
    pooling: PoolingKeys | bool
    """Take the prior from a region's gauges, which helps most where the record is short or there is none. `false` switches off an
    inherited one.
    """
    populations: Iterable[PopulationsKeys]
    """Kinds of flood, such as snowmelt and rain, to fit apart and then combine. Each may have its own `distributions`, `weights`,
    `prior_weights`, `location`, `prior`, `bounds`, `low_outliers`, `perception`, `floods`, `expert`, `trend` and `rating_error`.
    """
    extension: ExtensionKeys | bool
    """Lengthen a short record with a neighbour's long one, by MOVE.3. `false` switches off an inherited one."""
    design_life: Iterable[DesignLifeKeys]
    """Periods, each with a chance: the discharge that is exceeded with that chance during the period is wanted."""
    discharges: Iterable[float]
    """Discharges whose return period is wanted."""
    transfer: TransferKeys | bool
    """From the gauge to the site, by a factor, by area or by a curve. All levels are then the site's. `false` switches off an
    inherited one.
    """
    allowances: Iterable[AllowancesKeys]
    """Percentages by which floods may grow with the climate. The report leads with the first."""
    durations_days: Iterable[int]
    """Also fit the largest mean flow over so many days, for the volumes of floods. It needs a daily or finer series."""
    hydrograph: HydrographKeys | bool
    """Design hydrographs for a hydraulic model. `false` switches off an inherited one."""
    damage: DamageKeys | bool
    """The damage that floods do, for the expected annual damage. `false` switches off an inherited one."""
    protection: ProtectionKeys | bool
    """The cost of protection, for the level of least total cost. It needs `damage`. `false` switches off an inherited one."""
    posterior_draws: int
    """So many equally likely frequency curves are written to `draws.csv`, for a risk model, and their parameters to
    `parameter_draws.csv`. Default: 0.
    """
    references: Iterable[ReferencesKeys]
    """Published or statutory levels to show beside ours."""
    rating_curve: RatingCurveKeys | bool
    """Report a water level beside every discharge, by the curve q − q0 = alpha · (h − h0)^beta or by a rating table. `false`
    switches off an inherited one.
    """
    plotting_positions: PlottingPositionsChoice
    """Where observations are plotted: (rank − a) / (n + 1 − 2a) with a = 0.3, 0, 0.44 or 0.4. Default: `"median"`."""
    accept: Iterable[AcceptKeys]
    """Warnings that you have looked into, each with your reason. The report lists them apart, and `--deny-warnings` lets them pass."""


class ReportKeys(TypedDict, total=False):
    templates: str | PathLike[str]
    """A folder of templates that replace or extend the built-in ones of the same name, with their images and catalogues of wording."""
    design_return_period: float
    """The return period that the report leads with, and that warnings are about. Default: each scenario's longest, or 100 if it
    gives no `return_periods`.
    """
    headline: HeadlineChoice
    """The fit that the report leads with. With `expected-moments` or `feh`, each station's first scenario needs such a `classical`
    fit. Its first one leads, and the Bayesian result comes second. Default: bayes.
    """
    signatures: bool
    """Add lines for the names and signatures of the author and the reviewer. Default: false."""
    client: str
    """Whom the report is for. It stands under the title, as do the next three."""
    project_number: str | int
    """The project's number in your own or the client's records."""
    author: str
    """Who made the study."""
    revision: str | int
    """The report's revision, such as "B" or "2, final"."""
    logo: str | PathLike[str]
    """A PNG, JPEG, GIF, WebP or SVG file for the head of the report, relative to the study file. It is embedded."""
    language: str
    """The report's language: `"en"`, `"nl"`, or that of a catalogue in `templates`. Default: `"en"`."""
    paper: PaperChoice
    """The probability paper of the frequency curves, on which the family of that name is a straight line. Default: `"gumbel"`."""
    axis: AxisChoice
    """The frequency curves' axis of discharge. Default: linear, unless the discharges span too much for that."""
