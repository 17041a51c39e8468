"""The signatures of `fit` and `read`. tools/python_keywords.py writes this file."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from os import PathLike
from typing import TYPE_CHECKING, Any, NoReturn

from . import _calls
from ._results import Record, Result

if TYPE_CHECKING:
    from ._key_types import (
        AcceptKeys,
        AllowancesKeys,
        AnalysisKeys,
        AttributesKeys,
        AxisChoice,
        ClassicalKeys,
        ComputationKeys,
        ConfirmedKeys,
        DamageKeys,
        DataKeys,
        DecimalChoice,
        DesignLifeKeys,
        DistributionsChoice,
        ExcludeKeys,
        ExpertKeys,
        ExtensionKeys,
        FloodsKeys,
        FormatChoice,
        HeadlineChoice,
        HydrographKeys,
        InterruptedFloodsChoice,
        LocationKeys,
        LowOutliersChoice,
        PaperChoice,
        PeaksOverThresholdKeys,
        PerceptionKeys,
        PlottingPositionsChoice,
        PoolingKeys,
        PopulationsKeys,
        PriorKeys,
        ProtectionKeys,
        RatingCurveKeys,
        RatingErrorKeys,
        ReferencesKeys,
        RegionsKeys,
        ReportKeys,
        ScenariosKeys,
        TransferKeys,
        TrendKeys,
        WeightsChoice,
    )


def fit(
    source: Any,
    /,
    *,
    distributions: Iterable[DistributionsChoice] | None = None,
    return_periods: Iterable[float] | None = None,
    credible_mass: float | None = None,
    weights: WeightsChoice | None = None,
    prior_weights: Mapping[str, float] | None = None,
    location: LocationKeys | None = None,
    prior: PriorKeys | None = None,
    bounds: Mapping[str, Mapping[str, Iterable[float]]] | None = None,
    computation: ComputationKeys | None = None,
    classical: Iterable[ClassicalKeys] | None = None,
    low_outliers: LowOutliersChoice | float | None = None,
    perception: Iterable[PerceptionKeys] | None = None,
    floods: Iterable[FloodsKeys] | None = None,
    expert: Iterable[ExpertKeys] | None = None,
    trend: TrendKeys | bool | None = None,
    rating_error: RatingErrorKeys | bool | None = None,
    peaks_over_threshold: PeaksOverThresholdKeys | bool | None = None,
    pooling: PoolingKeys | bool | None = None,
    populations: Iterable[PopulationsKeys] | None = None,
    extension: ExtensionKeys | bool | None = None,
    design_life: Iterable[DesignLifeKeys] | None = None,
    discharges: Iterable[float] | None = None,
    transfer: TransferKeys | bool | None = None,
    allowances: Iterable[AllowancesKeys] | None = None,
    durations_days: Iterable[int] | None = None,
    hydrograph: HydrographKeys | bool | None = None,
    damage: DamageKeys | bool | None = None,
    protection: ProtectionKeys | bool | None = None,
    posterior_draws: int | None = None,
    references: Iterable[ReferencesKeys] | None = None,
    rating_curve: RatingCurveKeys | bool | None = None,
    plotting_positions: PlottingPositionsChoice | None = None,
    accept: Iterable[AcceptKeys] | None = None,
    id: str | None = None,
    name: str | None = None,
    description: str | None = None,
    unit: str | None = None,
    data: DataKeys | None = None,
    attributes: AttributesKeys | None = None,
    scenarios: Iterable[ScenariosKeys] | None = None,
    first_year: int | None = None,
    years: Iterable[int] | None = None,
    exclude: Iterable[ExcludeKeys] | None = None,
    confirmed: Iterable[ConfirmedKeys] | None = None,
    format: FormatChoice | None = None,
    member: str | None = None,
    sheet: str | None = None,
    value_column: str | int | Iterable[str | int] | None = None,
    date_column: str | int | None = None,
    year_column: str | int | None = None,
    month_column: str | int | None = None,
    day_column: str | int | None = None,
    lower_column: str | int | None = None,
    upper_column: str | int | None = None,
    where: Mapping[str, str | int | Iterable[str | int]] | None = None,
    missing: Iterable[str | float] | None = None,
    date_format: str | None = None,
    decimal: DecimalChoice | None = None,
    station_column: str | int | None = None,
    station: str | int | Iterable[str | int] | None = None,
    water_year_start: int | None = None,
    months: Iterable[int] | None = None,
    min_coverage: float | None = None,
    interrupted_floods: InterruptedFloodsChoice | None = None,
    templates: str | PathLike[str] | None = None,
    design_return_period: float | None = None,
    headline: HeadlineChoice | None = None,
    signatures: bool | None = None,
    client: str | None = None,
    project_number: str | int | None = None,
    author: str | None = None,
    revision: str | int | None = None,
    logo: str | PathLike[str] | None = None,
    language: str | None = None,
    paper: PaperChoice | None = None,
    axis: AxisChoice | None = None,
    title: str | None = None,
    regions: Iterable[RegionsKeys] | None = None,
    analysis: AnalysisKeys | None = None,
    report: ReportKeys | None = None,
    **unknown: NoReturn,
) -> Result:
    """Fits every candidate distribution to a series, and weighs them.

    `source` is a list or an array of annual maxima; a dictionary, or a series or a frame of pandas, polars, xarray or Arrow, by
    year or by date; the path of a file; or what `read` returned. Daily and finer values are reduced to the maxima of water years.

    The other arguments are the keys of a study. Without `distributions` you get the recommended analysis.

    Args:
        distributions: The types of frequency curve to fit and weigh. Required, so that no release changes a study's candidates.
        return_periods: The return periods whose discharges you want, in years above 1; at most 200. Default: 2, 5, 10, 25, 50,
            100, 500, 1000.
        credible_mass: How sure the intervals are to hold the true value: 0.9 gives 90% intervals. Default: 0.9.
        weights: How the families are weighed: exactly, or by the approximation that the papers used. Both are reported. Default:
            `"exact"`.
        prior_weights: Favour some families before the record is seen, such as `{ gumbel = 2, gev = 1 }`. Unnamed candidates get
            1, and all are normalised.
        location: What is assumed of `d`, the lowest discharge that families such as the gamma and the Weibull allow. Default:
            uncertain, from 0.
        prior: What is assumed of the curves before the record is seen. Change it only to repeat another study. Default: Jeffreys,
            which assumes next to nothing.
        bounds: Rule out shapes that no river has, by family, such as `{ gev = { c = [-0.5, 0.5] } }`. They are part of the prior.
        computation: Set it to check the integration by sampling, which is far slower. Default: integration.
        classical: Classical fits to show beside the Bayesian result.
        low_outliers: Keep drought years from bending the curve: `"none"`, `"mgbt"` (the multiple Grubbs–Beck test), or a
            discharge below which years are censored. Default: `"none"`.
        perception: Adds history: periods in which every year with no value and no listed flood stayed below a threshold.
        floods: Floods outside the gauged record, each with a `value`, or with `lower`, `upper` or both.
        expert: What you know from elsewhere, each with its uncertainty: a T-year discharge, or one family's shape such as a
            regional skew.
        trend: A change of the floods with time, at a step, or with a covariate. `false` switches off an inherited one.
        rating_error: Doubt about the rating of the large floods. `false` switches off an inherited one.
        peaks_over_threshold: Fit the floods above a threshold, from a daily or finer series or a dated list, and not the annual
            maxima. `false` switches off an inherited one.
        pooling: Take the prior from a region's gauges, which helps most where the record is short or there is none. `false`
            switches off an inherited one.
        populations: Kinds of flood, such as snowmelt and rain, to fit apart and then combine. Each may have its own
            `distributions`, `weights`, `prior_weights`, `location`, `prior`, `bounds`, `low_outliers`, `perception`, `floods`,
            `expert`, `trend` and `rating_error`.
        extension: Lengthen a short record with a neighbour's long one, by MOVE.3. `false` switches off an inherited one.
        design_life: Periods, each with a chance: the discharge that is exceeded with that chance during the period is wanted.
        discharges: Discharges whose return period is wanted.
        transfer: From the gauge to the site, by a factor, by area or by a curve. All levels are then the site's. `false` switches
            off an inherited one.
        allowances: Percentages by which floods may grow with the climate. The report leads with the first.
        durations_days: Also fit the largest mean flow over so many days, for the volumes of floods. It needs a daily or finer
            series.
        hydrograph: Design hydrographs for a hydraulic model. `false` switches off an inherited one.
        damage: The damage that floods do, for the expected annual damage. `false` switches off an inherited one.
        protection: The cost of protection, for the level of least total cost. It needs `damage`. `false` switches off an
            inherited one.
        posterior_draws: So many equally likely frequency curves are written to `draws.csv`, for a risk model, and their
            parameters to `parameter_draws.csv`. Default: 0.
        references: Published or statutory levels to show beside ours.
        rating_curve: Report a water level beside every discharge, by the curve q − q0 = alpha · (h − h0)^beta or by a rating
            table. `false` switches off an inherited one.
        plotting_positions: Where observations are plotted: (rank − a) / (n + 1 − 2a) with a = 0.3, 0, 0.44 or 0.4. Default:
            `"median"`.
        accept: Warnings that you have looked into, each with your reason. The report lists them apart, and `--deny-warnings` lets
            them pass.
        id: The station's key in the results. Required, unless `data` names all stations of a file.
        name: The station's name in the report. Default: what the file states, or the id.
        description: A paragraph on the station and the origin of its data.
        unit: The unit of the results and of every discharge in the study: m3/s, cfs, l/s or ML/d. Other text is a label that
            cannot be converted to. Default: the file's unit.
        data: Where the record comes from. Without it the site is ungauged, and needs `pooling`.
        attributes: The site's `latitude` and `longitude`, and the attributes behind its region's predictors or an FEH fit: `{
            area = 120 }`. Default: its row in the region's `attributes`.
        scenarios: Analyses of this station to set side by side. Default: one, named "default".
        first_year: The water year of the first of `values`.
        years: Keep these water years: `[first, last]`. The file's other years are unknown, also within a perception period.
        exclude: Water years to leave out, each with the reason that the report prints.
        confirmed: Floods that you have checked and found real, so that they are not taken for a slip of the unit or a code for a
            gap.
        format: The file's format. Default: detected from its content.
        member: The file to read in a zip archive, if several hold data.
        sheet: The sheet of a workbook, if several hold data.
        value_column: The header of the column of discharges or its number counted from 1; in NetCDF, the name of the variable. A
            list takes a station from each column, with the header as its id.
        date_column: The header or number of the column of dates.
        year_column: The header or number of the column of water years.
        month_column: The header or number of the column of months, beside one of years.
        day_column: The header or number of the column of days, beside those of years and months.
        lower_column: The header or number of the column of lower bounds, for floods that are known as a range.
        upper_column: The header or number of the column of upper bounds.
        where: Keep the rows with these cells, by their columns' headers or numbers: `{ parameter = "discharge" }`. A list keeps
            any of its cells.
        missing: Further codes and words that mean no value: `[-9, "gap"]`.
        date_format: How dates are written, such as `"%d/%m/%Y"` or `"%m/%d/%Y"`; `"%y"` for a column of years of two digits;
            `"%s"` for Unix times in seconds, and `"%s%3f"` in milliseconds.
        decimal: The decimal mark, for a file in which 1.234 could be either.
        station_column: The header or number of the column that names the station, in a file of many.
        station: The station to take from a file of many, or a list of them. Without it all are taken, each with its own value as
            its id.
        water_year_start: The month in which a water year starts. A water year is named by the year in which it ends. Default:
            what the file states, or 10.
        months: The first and last month of a seasonal gauge's season, such as `[4, 10]`.
        min_coverage: The share of a year's or season's days that must have a value, or of its months for monthly maxima. 0 reads
            a list of floods. Default: 0.9.
        interrupted_floods: What a year's largest value is where a gap may hide the crest: only a `"lower-bound"` of its flood, or
            `"exact"` because you know that it was the peak. Default: exact, with a warning.
        templates: A folder of templates that replace or extend the built-in ones of the same name, with their images and
            catalogues of wording.
        design_return_period: The return period that the report leads with, and that warnings are about. Default: each scenario's
            longest, or 100 if it gives no `return_periods`.
        headline: The fit that the report leads with. With `expected-moments` or `feh`, each station's first scenario needs such a
            `classical` fit. Its first one leads, and the Bayesian result comes second. Default: bayes.
        signatures: Add lines for the names and signatures of the author and the reviewer. Default: false.
        client: Whom the report is for. It stands under the title, as do the next three.
        project_number: The project's number in your own or the client's records.
        author: Who made the study.
        revision: The report's revision, such as "B" or "2, final".
        logo: A PNG, JPEG, GIF, WebP or SVG file for the head of the report, relative to the study file. It is embedded.
        language: The report's language: `"en"`, `"nl"`, or that of a catalogue in `templates`. Default: `"en"`.
        paper: The probability paper of the frequency curves, on which the family of that name is a straight line. Default:
            `"gumbel"`.
        axis: The frequency curves' axis of discharge. Default: linear, unless the discharges span too much for that.
        title: The report's title. Default: the file's name.
        regions: Networks of gauges to learn from.
        analysis: Defaults for every station.
        report: The report's headline, title block, language and look.
    """
    return _calls.fit(locals())


def read(
    source: str | PathLike[str],
    /,
    *,
    format: FormatChoice | None = None,
    member: str | None = None,
    sheet: str | None = None,
    value_column: str | int | Iterable[str | int] | None = None,
    date_column: str | int | None = None,
    year_column: str | int | None = None,
    month_column: str | int | None = None,
    day_column: str | int | None = None,
    lower_column: str | int | None = None,
    upper_column: str | int | None = None,
    where: Mapping[str, str | int | Iterable[str | int]] | None = None,
    missing: Iterable[str | float] | None = None,
    date_format: str | None = None,
    decimal: DecimalChoice | None = None,
    station_column: str | int | None = None,
    station: str | int | Iterable[str | int] | None = None,
    unit: str | None = None,
    years: Iterable[int] | None = None,
    water_year_start: int | None = None,
    months: Iterable[int] | None = None,
    min_coverage: float | None = None,
    interrupted_floods: InterruptedFloodsChoice | None = None,
    **unknown: NoReturn,
) -> Record:
    """Reads the file `source`, in any format that the program knows. The other arguments are data keys of a study.

    Args:
        format: The file's format. Default: detected from its content.
        member: The file to read in a zip archive, if several hold data.
        sheet: The sheet of a workbook, if several hold data.
        value_column: The header of the column of discharges or its number counted from 1; in NetCDF, the name of the variable. A
            list takes a station from each column, with the header as its id.
        date_column: The header or number of the column of dates.
        year_column: The header or number of the column of water years.
        month_column: The header or number of the column of months, beside one of years.
        day_column: The header or number of the column of days, beside those of years and months.
        lower_column: The header or number of the column of lower bounds, for floods that are known as a range.
        upper_column: The header or number of the column of upper bounds.
        where: Keep the rows with these cells, by their columns' headers or numbers: `{ parameter = "discharge" }`. A list keeps
            any of its cells.
        missing: Further codes and words that mean no value: `[-9, "gap"]`.
        date_format: How dates are written, such as `"%d/%m/%Y"` or `"%m/%d/%Y"`; `"%y"` for a column of years of two digits;
            `"%s"` for Unix times in seconds, and `"%s%3f"` in milliseconds.
        decimal: The decimal mark, for a file in which 1.234 could be either.
        station_column: The header or number of the column that names the station, in a file of many.
        station: The station to take from a file of many, or a list of them. Without it all are taken, each with its own value as
            its id.
        unit: The file's unit, if the file does not state it.
        years: Keep these water years: `[first, last]`. The file's other years are unknown, also within a perception period.
        water_year_start: The month in which a water year starts. A water year is named by the year in which it ends. Default:
            what the file states, or 10.
        months: The first and last month of a seasonal gauge's season, such as `[4, 10]`.
        min_coverage: The share of a year's or season's days that must have a value, or of its months for monthly maxima. 0 reads
            a list of floods. Default: 0.9.
        interrupted_floods: What a year's largest value is where a gap may hide the crest: only a `"lower-bound"` of its flood, or
            `"exact"` because you know that it was the peak. Default: exact, with a warning.
    """
    return _calls.read(locals())
