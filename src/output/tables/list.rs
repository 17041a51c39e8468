//! The tables that a run writes. To add one, write its rows and list it here.

use super::rows::{Layout, Rows};
use super::{curves, design, draws, figures};
use crate::results::Station;

pub struct Table {
    /// The file's name without its extension.
    pub name: &'static str,
    /// The columns of text, and then those of numbers.
    pub text: &'static [&'static str],
    pub numbers: &'static [&'static str],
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

pub static TABLES: [Table; 15] = [
    Table {
        name: "levels",
        text: &["station", "scenario", "distribution", "method", "unit"],
        numbers: &[
            "return_period",
            "discharge",
            "lower",
            "upper",
            "ml",
            "stage",
            "stage_lower",
            "stage_upper",
        ],
        written: Written::WithTables,
        rows: figures::levels,
    },
    Table {
        name: "weights",
        text: &["station", "scenario", "distribution"],
        numbers: &["prior_weight", "weight", "weight_exact", "weight_laplace", "log_marginal"],
        written: Written::WithTables,
        rows: figures::weights,
    },
    Table {
        name: "annual_maxima",
        text: &["station", "year", "unit"],
        numbers: &["discharge", "lower", "upper"],
        written: Written::WithTables,
        rows: figures::maxima,
    },
    Table {
        name: "changes",
        text: &["station", "scenario", "figure", "years", "unit"],
        numbers: &["at", "chance", "value", "lower", "upper", "log_bayes_factor"],
        written: Written::IfAny,
        rows: figures::changes,
    },
    Table {
        name: "populations",
        text: &["station", "scenario", "population", "unit"],
        numbers: &["return_period", "discharge", "lower", "upper", "share"],
        written: Written::IfAny,
        rows: figures::populations,
    },
    Table {
        name: "extension",
        text: &["station", "scenario", "year", "unit"],
        numbers: &["added_value"],
        written: Written::IfAny,
        rows: figures::extension,
    },
    Table {
        name: "return_periods",
        text: &["station", "scenario", "method", "unit"],
        numbers: &[
            "discharge",
            "stage",
            "exceedance_probability",
            "return_period",
            "return_period_lower",
            "return_period_upper",
            "chance_in_50_years",
            "chance_in_100_years",
        ],
        written: Written::IfAny,
        rows: design::return_periods,
    },
    Table {
        name: "gauge_levels",
        text: &["station", "scenario", "distribution", "method", "unit"],
        numbers: &["return_period", "discharge", "lower", "upper", "transfer_factor"],
        written: Written::IfAny,
        rows: design::gauge_levels,
    },
    Table {
        name: "allowances",
        text: &["station", "scenario", "allowance", "distribution", "method", "unit"],
        numbers: &[
            "percent",
            "return_period",
            "discharge",
            "lower",
            "upper",
            "stage",
            "return_period_of_design",
        ],
        written: Written::IfAny,
        rows: design::allowances,
    },
    Table {
        name: "durations",
        text: &["station", "scenario", "allowance", "days", "holds_at", "unit", "volume_unit"],
        numbers: &[
            "return_period",
            "discharge",
            "lower",
            "upper",
            "volume",
            "volume_lower",
            "volume_upper",
        ],
        written: Written::IfAny,
        rows: design::durations,
    },
    Table {
        name: "damage",
        text: &["station", "scenario", "allowance", "unit"],
        numbers: &["mean", "lower", "upper", "share_beyond"],
        written: Written::IfAny,
        rows: design::damage,
    },
    Table {
        name: "protection",
        text: &["station", "scenario", "allowance", "unit", "cost_unit"],
        numbers: &[
            "level",
            "stage",
            "return_period",
            "cost",
            "annual_damage",
            "total_cost",
            "total_cost_of_doing_nothing",
        ],
        written: Written::IfAny,
        rows: design::protection,
    },
    Table {
        name: "curves",
        text: &["station", "scenario", "figure", "series", "year", "unit"],
        numbers: &[
            "return_period",
            "exceedance_probability",
            "discharge",
            "lower",
            "upper",
            "x",
            "y",
        ],
        written: Written::WithTables,
        rows: curves::curves,
    },
    Table {
        name: "draws",
        text: &["station", "scenario", "draw", "distribution"],
        numbers: &["return_period", "discharge"],
        written: Written::AlwaysIfAny,
        rows: draws::discharges,
    },
    Table {
        name: "parameter_draws",
        text: &["station", "scenario", "draw", "distribution", "parameter"],
        numbers: &["value"],
        written: Written::AlwaysIfAny,
        rows: draws::parameters,
    },
];
