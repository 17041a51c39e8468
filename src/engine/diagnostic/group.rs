//! What a reviewer of an FEH fit should know of its gauges.

use serde::Serialize;

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum GroupDiagnostic {
    HeterogeneousGroup { h2: f64, is_essential: bool },
    ShortGroup { years: usize, wanted: usize },
    UnsuitableGauges { ids: Vec<String> },
    UnflaggedGauges { region: String, count: usize },
    UnusableGauges { region: String, count: usize, first: Vec<String> },
    PoorGrowthCurve { distribution: &'static str, z: f64, better: &'static str },
    FarFromDescriptors { ratio: f64 },
    UnusedDonors,
}
