//! The tables that a run writes. To add one, write its rows and list it here.

use super::rows::{Column, Layout, Rows};
use super::{curves, design, draws, figures};
use crate::results::Station;

pub struct Table {
    /// The file's name without its extension.
    pub name: &'static str,
    #[cfg_attr(not(test), expect(dead_code, reason = "the manual is generated from it"))]
    pub about: &'static str,
    /// The columns of text, and then those of numbers.
    pub text: &'static [Column<'static>],
    pub numbers: &'static [Column<'static>],
    pub written: Written,
    /// Takes the station's unit last.
    pub rows: fn(&mut Rows, &Station, &str),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Written {
    WithTables,
    /// With the other tables, if it has a row.
    IfAny,
    /// If it has a row, whatever the formats: no other file holds its figures.
    AlwaysIfAny,
}

/// The columns of text that hold whole numbers.
const INTEGERS: [&str; 3] = ["year", "draw", "days"];

impl Table {
    pub fn layout(&self) -> Layout<'static> {
        Layout { name: self.name, text: self.text, integers: &INTEGERS, numbers: self.numbers }
    }
}

// The columns that mean the same in several tables.
const STATION: Column = ("station", "The station's id.");
const SCENARIO: Column = ("scenario", "The scenario's id.");
const UNIT: Column = ("unit", "The unit of the discharges.");
const ALLOWANCE: Column = ("allowance", "The allowance's id. It is empty for today's climate.");
const DISTRIBUTION: Column =
    ("distribution", "The distribution's name, or `combined` for all candidates together.");
const METHOD: Column = ("method", "The method of a classical fit, or `bayes`.");
const RETURN_PERIOD: Column = ("return_period", "The return period in years.");
const DISCHARGE: Column = ("discharge", "The Bayes discharge, or that of a classical fit.");
const LOWER: Column = ("lower", "The lower limit of its interval.");
const UPPER: Column = ("upper", "The upper limit of its interval.");
const STAGE: Column = ("stage", "The stage of the discharge, with a rating curve.");
const DRAW: Column = ("draw", "The draw's number, from 1.");
const YEAR: Column = ("year", "The water year.");

pub static TABLES: [Table; 15] = [
    Table {
        name: "levels",
        about: "Each row is the discharge of one return period by one fit.",
        text: &[STATION, SCENARIO, DISTRIBUTION, METHOD, UNIT],
        numbers: &[
            RETURN_PERIOD,
            DISCHARGE,
            LOWER,
            UPPER,
            ("ml", "The maximum-likelihood discharge, in a Bayesian row."),
            STAGE,
            ("stage_lower", "The stage of the lower limit, in a Bayesian row."),
            ("stage_upper", "The stage of the upper limit, in a Bayesian row."),
        ],
        written: Written::WithTables,
        rows: figures::levels,
    },
    Table {
        name: "weights",
        about: "Each row is one candidate of a scenario.",
        text: &[STATION, SCENARIO, ("distribution", "The family's name.")],
        numbers: &[
            ("prior_weight", "Its weight before the record is seen."),
            ("weight", "Its weight in the combination."),
            ("weight_exact", "Its weight by the integrated marginal density."),
            ("weight_laplace", "Its weight by the Laplace approximation."),
            ("log_marginal", "The natural logarithm of its marginal density."),
        ],
        written: Written::WithTables,
        rows: figures::weights,
    },
    Table {
        name: "annual_maxima",
        about: "Each row is one year of a station's gauged record.",
        text: &[STATION, YEAR, UNIT],
        numbers: &[
            ("discharge", "The year's largest flood, if it is exact."),
            ("lower", "The lower end of its range, if it is not exact."),
            ("upper", "The upper end of that range."),
        ],
        written: Written::WithTables,
        rows: figures::maxima,
    },
    Table {
        name: "changes",
        about: "Each row is one figure of a trend, a rating error, peaks over a threshold or a \
                design life.",
        text: &[
            STATION,
            SCENARIO,
            (
                "figure",
                "What the row gives: `trend`, `rating-error`, `threshold`, `floods-per-year`, \
                 `design-life`, or `design-life-expected-moments` for a classical headline. \
                 A population's own factor is named as in `population rain trend`.",
            ),
            ("years", "The years of a design life, such as `2030 to 2079`."),
            ("unit", "The unit of `value`, if that is a discharge."),
        ],
        numbers: &[
            ("at", "The trend's `at` or `step`."),
            ("chance", "The chance of at least one exceedance in the design life."),
            (
                "value",
                "The factor of a trend or a rating error, the threshold, the number of floods a \
                 year, or the discharge for the design life.",
            ),
            ("lower", "The lower limit of a factor's interval."),
            ("upper", "The upper limit of a factor's interval."),
            (
                "log_bayes_factor",
                "The natural logarithm of a trend's Bayes factor against no change.",
            ),
        ],
        written: Written::IfAny,
        rows: figures::changes,
    },
    Table {
        name: "populations",
        about: "Each row is one population's discharge for one return period, at the gauge.",
        text: &[STATION, SCENARIO, ("population", "The population's id."), UNIT],
        numbers: &[
            RETURN_PERIOD,
            ("discharge", "The population's own Bayes discharge."),
            LOWER,
            UPPER,
            (
                "share",
                "The fraction that it causes of the floods above the scenario's combined \
                 discharge.",
            ),
        ],
        written: Written::IfAny,
        rows: figures::populations,
    },
    Table {
        name: "extension",
        about: "Each row is a value that an extension adds to the record.",
        text: &[STATION, SCENARIO, YEAR, UNIT],
        numbers: &[("added_value", "The added discharge.")],
        written: Written::IfAny,
        rows: figures::extension,
    },
    Table {
        name: "return_periods",
        about: "Each row is one of the study's `discharges`, by the method of the headline.",
        text: &[STATION, SCENARIO, METHOD, UNIT],
        numbers: &[
            ("discharge", "The given discharge."),
            STAGE,
            ("exceedance_probability", "The probability that a year's largest flood exceeds it."),
            ("return_period", "Its return period. It is empty beyond a million years."),
            ("return_period_lower", "The lower limit of a Bayesian return period."),
            ("return_period_upper", "The upper limit of a Bayesian return period."),
            ("chance_in_50_years", "The chance of at least one exceedance in 50 years."),
            ("chance_in_100_years", "The chance of at least one exceedance in 100 years."),
        ],
        written: Written::IfAny,
        rows: design::return_periods,
    },
    Table {
        name: "gauge_levels",
        about: "Each row is a discharge at the gauge, before a transfer to the site.",
        text: &[STATION, SCENARIO, DISTRIBUTION, METHOD, UNIT],
        numbers: &[
            RETURN_PERIOD,
            DISCHARGE,
            LOWER,
            UPPER,
            (
                "transfer_factor",
                "The site's discharge over the gauge's. It is empty for a transfer by a curve.",
            ),
        ],
        written: Written::IfAny,
        rows: design::gauge_levels,
    },
    Table {
        name: "allowances",
        about: "Each row is a discharge that is raised by an allowance.",
        text: &[
            STATION,
            SCENARIO,
            ("allowance", "The allowance's id."),
            DISTRIBUTION,
            METHOD,
            UNIT,
        ],
        numbers: &[
            ("percent", "The percentage by which floods are raised."),
            RETURN_PERIOD,
            DISCHARGE,
            LOWER,
            UPPER,
            STAGE,
            (
                "return_period_of_design",
                "The return period that today's design discharge then has, in the rows of the \
                 headline's method.",
            ),
        ],
        written: Written::IfAny,
        rows: design::allowances,
    },
    Table {
        name: "durations",
        about: "Each row is the flood of one duration and one return period.",
        text: &[
            STATION,
            SCENARIO,
            ALLOWANCE,
            ("days", "The duration in days."),
            (
                "holds_at",
                "Where the row holds: at the `site`, or at the `gauge` if the transfer is a \
                 curve.",
            ),
            UNIT,
            ("volume_unit", "The unit of the volumes."),
        ],
        numbers: &[
            RETURN_PERIOD,
            ("discharge", "The Bayes discharge, as a mean over the duration."),
            LOWER,
            UPPER,
            ("volume", "The volume of that discharge, if the station's unit is known."),
            ("volume_lower", "The volume of the lower limit."),
            ("volume_upper", "The volume of the upper limit."),
        ],
        written: Written::IfAny,
        rows: design::durations,
    },
    Table {
        name: "damage",
        about: "Each row is the expected annual damage in one climate.",
        text: &[STATION, SCENARIO, ALLOWANCE, ("unit", "The unit of money.")],
        numbers: &[
            ("mean", "The posterior mean of the expected annual damage."),
            LOWER,
            UPPER,
            (
                "share_beyond",
                "The share of the mean that comes from floods beyond the last pair of the damage \
                 curve.",
            ),
        ],
        written: Written::IfAny,
        rows: design::damage,
    },
    Table {
        name: "protection",
        about: "Each row is the protection of least total cost in one climate.",
        text: &[STATION, SCENARIO, ALLOWANCE, UNIT, ("cost_unit", "The unit of money.")],
        numbers: &[
            ("level", "The discharge that it protects against."),
            STAGE,
            (
                "return_period",
                "Its return period. It is empty beyond a million years or below a threshold.",
            ),
            ("cost", "The cost of the protection."),
            ("annual_damage", "The expected annual damage that remains."),
            ("total_cost", "The cost plus the present value of that damage."),
            (
                "total_cost_of_doing_nothing",
                "The present value of the damage without the protection.",
            ),
        ],
        written: Written::IfAny,
        rows: design::protection,
    },
    Table {
        name: "curves",
        about: "Each row is a point of a figure. [Output files](results.md#curvescsv) lists the \
                figures, and the columns that each uses.",
        text: &[
            STATION,
            SCENARIO,
            ("figure", "The figure's name."),
            ("series", "The curve or the set of points within the figure."),
            ("year", "The year of a flood, or of a point on a trend."),
            UNIT,
        ],
        numbers: &[
            RETURN_PERIOD,
            ("exceedance_probability", "One over the return period."),
            ("discharge", "The point's discharge."),
            ("lower", "The lower end of its interval, band or range."),
            ("upper", "The upper end of its interval, band or range."),
            ("x", "The horizontal coordinate, where that is another quantity."),
            ("y", "The vertical coordinate, where that is another quantity."),
        ],
        written: Written::WithTables,
        rows: curves::curves,
    },
    Table {
        name: "draws",
        about: "Each row is the discharge of one return period on one [drawn curve](draws.md).",
        text: &[STATION, SCENARIO, DRAW, ("distribution", "The family that was drawn.")],
        numbers: &[RETURN_PERIOD, ("discharge", "The curve's discharge.")],
        written: Written::AlwaysIfAny,
        rows: draws::discharges,
    },
    Table {
        name: "parameter_draws",
        about: "Each row is one parameter of one [drawn curve](draws.md).",
        text: &[
            STATION,
            SCENARIO,
            DRAW,
            ("distribution", "The family that was drawn."),
            ("parameter", "The parameter's name."),
        ],
        numbers: &[("value", "Its value.")],
        written: Written::AlwaysIfAny,
        rows: draws::parameters,
    },
];
