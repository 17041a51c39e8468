//! Figures as SVG. Series differ in dash or marker as well as in colour, so they survive grey print.

mod axis;
pub(super) mod canvas;
pub mod classical;
pub mod comparison;
pub mod frequency;
pub mod lines;
pub mod lognormal;
pub mod map;
pub mod peaks;
pub mod posterior;
pub mod quantiles;
pub mod rating;
pub mod record;
pub mod reliability;
pub mod trend;

pub use canvas::Pen;
