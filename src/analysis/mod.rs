//! From a plan and its records to results. It returns facts, and neither renders nor writes.

mod answered;
mod assemble;
pub mod backtest;
mod candidates;
mod change;
mod classical;
mod diagnostics;
mod expected_moments;
mod failure;
mod opinions;
mod peaks;
mod prediction;
pub mod regional;
mod review;
pub mod run;
mod sampled;
mod scenario;
pub mod simulate;
pub mod station;
#[cfg(test)]
mod tests;
