//! A rising curve that is straight between given points.

use serde::Serialize;

/// Why points are no rising curve.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum CurveError {
    OnePoint,
    CurveOutOfOrder { before: f64, after: f64 },
    CurveFalls { at: f64, from: f64, to: f64 },
}

/// Straight between at least two points, and along its first and last piece beyond them. Its x
/// rise, and its y never fall.
#[derive(Clone, Debug, PartialEq)]
pub struct Polyline(Vec<[f64; 2]>);

impl Polyline {
    pub fn new(points: Vec<[f64; 2]>) -> Result<Self, CurveError> {
        for pair in points.windows(2) {
            let [[before, from], [after, to]] = [pair[0], pair[1]];
            if after <= before {
                return Err(CurveError::CurveOutOfOrder { before, after });
            } else if to < from {
                return Err(CurveError::CurveFalls { at: after, from, to });
            }
        }
        if points.len() < 2 { Err(CurveError::OnePoint) } else { Ok(Self(points)) }
    }

    pub fn points(&self) -> &[[f64; 2]] {
        &self.0
    }

    pub fn first(&self) -> [f64; 2] {
        self.0[0]
    }

    pub fn last(&self) -> [f64; 2] {
        self.0[self.0.len() - 1]
    }

    /// The start and the slope of the last piece that begins at or before a value on one axis.
    fn piece(&self, axis: usize, value: f64) -> ([f64; 2], f64) {
        let end = self.0.partition_point(|point| point[axis] <= value).clamp(1, self.0.len() - 1);
        let [from, to] = [self.0[end - 1], self.0[end]];
        (from, (to[1] - from[1]) / (to[0] - from[0]))
    }

    pub fn at(&self, x: f64) -> f64 {
        let (from, slope) = self.piece(0, x);
        from[1] + slope * (x - from[0])
    }

    pub fn slope(&self, x: f64) -> f64 {
        self.piece(0, x).1
    }

    /// The largest x at which the curve is at most `y`. It is infinite beyond a level end.
    pub fn inverse(&self, y: f64) -> f64 {
        let (from, slope) = self.piece(1, y);
        if slope > 0.0 {
            from[0] + (y - from[1]) / slope
        } else {
            f64::INFINITY.copysign(y - from[1])
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_level_piece_is_inverted_to_its_far_end() {
        let curve = Polyline::new(vec![[0.0, 0.0], [2.0, 4.0], [5.0, 4.0], [6.0, 7.0]]).unwrap();
        assert_eq!([1.0, 3.0, 7.0].map(|x| curve.at(x)), [2.0, 4.0, 10.0]);
        assert_eq!([2.0, 4.0, 10.0].map(|y| curve.inverse(y)), [1.0, 5.0, 7.0]);
        let capped = Polyline::new(vec![[0.0, 0.0], [2.0, 4.0], [5.0, 4.0]]).unwrap();
        assert_eq!(capped.inverse(4.0), f64::INFINITY);
    }
}
