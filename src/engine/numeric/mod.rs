//! Quadrature, roots and the special functions that statrs lacks. Nothing here knows about floods.

pub mod class;
pub mod gauss;
pub mod lattice;
pub mod legendre;
pub mod polyline;
pub mod roots;
pub mod sample;
pub mod simd;
pub mod single;
pub mod sorting;
pub mod special;
pub mod spline;
pub mod variates;
