//! A smooth curve through points, that rises where they do.

/// Steffen's (1990) cubic, which is exact for a parabola that is not nearly level. Beyond its points
/// it is straight.
pub struct Spline(Vec<Knot>);

#[derive(Clone, Copy)]
struct Knot {
    x: f64,
    y: f64,
    slope: f64,
}

impl Spline {
    /// There is at least one point. Their x rise, and their y never fall.
    pub fn new(points: &[[f64; 2]]) -> Self {
        let width = |k: usize| points[k + 1][0] - points[k][0];
        let secant = |k: usize| (points[k + 1][1] - points[k][1]) / width(k);
        let slope = |k: usize| match points.len() {
            1 => 0.0,
            2 => secant(0),
            count => {
                let middle = k.clamp(1, count - 2);
                let (before, after) = (secant(middle - 1), secant(middle));
                let bend = (after - before) / (width(middle - 1) + width(middle));
                let slope =
                    before + bend * (width(middle - 1) + 2.0 * (points[k][0] - points[middle][0]));
                let least = secant(k.saturating_sub(1)).min(secant(k.min(count - 2)));
                // At an end it keeps rising.
                slope.min(2.0 * least).max(if k == middle { 0.0 } else { 0.5 * least })
            }
        };
        let knot = |(k, &[x, y]): (usize, &[f64; 2])| Knot { x, y, slope: slope(k) };
        Self(points.iter().enumerate().map(knot).collect())
    }

    #[inline]
    pub fn at(&self, x: f64) -> f64 {
        let next = self.0.iter().filter(|knot| knot.x <= x).count();
        let (from, to) = (self.0[next.saturating_sub(1)], self.0[next.min(self.0.len() - 1)]);
        let width = to.x - from.x;
        if width == 0.0 {
            return from.y + from.slope * (x - from.x);
        }
        let (t, rise) = ((x - from.x) / width, to.y - from.y);
        let (leaving, arriving) = (from.slope * width - rise, to.slope * width - rise);
        from.y + t * (rise + (1.0 - t) * ((1.0 - t) * leaving - t * arriving))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_follows_a_parabola_and_never_falls() {
        let parabola = |x: f64| x + 0.1 * x * x;
        let spline = Spline::new(&[-2.0, -1.5, 0.0, 1.0, 3.0].map(|x| [x, parabola(x)]));
        let steps = Spline::new(&[[-2.0, 0.0], [-1.0, 0.0], [0.0, 5.0], [0.1, 5.1], [3.0, 5.1]]);
        for x in (-20..30).map(|k| 0.1 * f64::from(k)) {
            assert!((spline.at(x) - parabola(x)).abs() < 1e-12, "{x}");
            assert!(steps.at(x) <= steps.at(x + 0.1) + 1e-12, "{x}");
        }
    }
}
