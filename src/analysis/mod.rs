//! From a plan and its records to results. It returns facts, and neither renders nor writes.

mod answered;
mod assemble;
pub mod backtest;
mod change;
mod classical;
mod covariate;
mod curve;
mod design;
mod effect;
mod expected_moments;
mod failure;
mod feh;
mod levels;
mod model;
mod nearby;
mod other_records;
mod populations;
mod prediction;
pub mod regional;
pub mod run;
mod scenario;
pub mod simulate;
mod stages;
pub mod station;
#[cfg(test)]
mod tests;
