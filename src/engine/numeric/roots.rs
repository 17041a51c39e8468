//! Roots and maxima in one dimension.
//!
//! These start from a good guess and need no bracket. On a typical likelihood argmin's Brent solvers
//! took up to twice the evaluations, and about 1.5 µs a search where these take 0.2.

/// The root of a rising function, searched outward from `start` and then by Illinois false position.
pub fn rising_root(
    f: impl Fn(f64) -> f64,
    start: f64,
    step: f64,
    range: (f64, f64),
    tolerance: f64,
) -> Option<f64> {
    let (mut a, mut fa) = (start, f(start));
    let mut step = if fa > 0.0 { -step } else { step };
    let (mut b, mut fb) = (a, fa);
    while fa * fb > 0.0 {
        (a, fa) = (b, fb);
        b = (a + step).clamp(range.0, range.1);
        if a == b {
            return None;
        }
        fb = f(b);
        step *= 2.0;
    }
    for _ in 0..200 {
        if fb == 0.0 || fb.is_nan() || (b - a).abs() < tolerance {
            break;
        }
        let secant = b - fb * (b - a) / (fb - fa);
        let x = if (secant - a) * (secant - b) < 0.0 { secant } else { 0.5 * (a + b) };
        let fx = f(x);
        if fx * fb < 0.0 {
            (a, fa) = (b, fb);
        } else {
            fa *= 0.5;
        }
        (b, fb) = (x, fx);
    }
    (!fb.is_nan()).then_some(b)
}

/// The root of a rising function that also gives its slope, by Newton's method inside a bracket.
///
/// The last step is taken from a value within `tolerance` of zero, so the error is of its square.
pub fn newton_root(
    mut f: impl FnMut(f64) -> (f64, f64),
    start: f64,
    reach: f64,
    tolerance: f64,
    longest_last_step: f64,
) -> Option<f64> {
    let (mut low, mut high) = (f64::NEG_INFINITY, f64::INFINITY);
    let (mut x, mut stride, mut last_miss) = (start, 0.5, f64::INFINITY);
    for _ in 0..120 {
        let (value, slope) = f(x);
        if value.is_nan() || x.abs() >= reach && x * value < 0.0 {
            return None;
        }
        *(if value < 0.0 { &mut low } else { &mut high }) = x;
        let step = -value / slope;
        let usable = slope > 0.0 && x + step >= low && x + step <= high && step.is_finite();
        if usable && value.abs() < tolerance && step.abs() < longest_last_step {
            return Some(x + step);
        }
        if high - low < 1e-9 {
            return Some(x);
        }
        x = if (high - low).is_finite() {
            if usable && value.abs() < 0.7 * last_miss { x + step } else { 0.5 * (low + high) }
        } else {
            stride *= 2.0;
            (x + if usable && value.abs() < 0.999 * last_miss {
                step.clamp(-stride, stride)
            } else {
                -stride.copysign(value)
            })
            .clamp(-reach, reach)
        };
        last_miss = value.abs();
    }
    None
}

/// The same by secants, from a point whose value is `known` and a `first` guess. `last` has the
/// tolerance and the longest last step.
pub fn secant_root(
    f: impl Fn(f64) -> f64,
    mut known: (f64, f64),
    first: f64,
    reach: f64,
    last: (f64, f64),
) -> Option<f64> {
    let with_slope = |x: f64| {
        let before = std::mem::replace(&mut known, (x, f(x)));
        (known.1, (known.1 - before.1) / (x - before.0))
    };
    newton_root(with_slope, first, reach, last.0, last.1)
}

/// A point and the function's value there.
#[derive(Clone, Copy, Debug)]
pub struct Probe {
    pub at: f64,
    pub value: f64,
}

/// A climb that may leave this much ungained trusts its second parabola. A finer one takes three.
const ROUGH_GAIN: f64 = 5e-6;

/// Climbs from `start` to a maximum in `range`, which may be one of its ends.
///
/// It stops when a parabola through the bracket promises less than `gain`.
pub fn climb(
    mut f: impl FnMut(f64) -> f64,
    start: f64,
    step: f64,
    range: (f64, f64),
    gain: f64,
) -> Probe {
    let mut probe = |at: f64| {
        let value = f(at);
        Probe { at, value: if value.is_nan() { f64::NEG_INFINITY } else { value } }
    };
    let mut best = probe(start.clamp(range.0, range.1));
    // The nearest lower points on each side; a side is the best point itself at an end of the range.
    let mut sides: [Option<Probe>; 2] = [None, None];
    for side in [1, 0] {
        let mut step = if side == 1 { step } else { -step };
        while sides[side].is_none() {
            let at = (best.at + step).clamp(range.0, range.1);
            let next = if at == best.at { best } else { probe(at) };
            if next.value > best.value + 1e-3 * gain {
                sides[1 - side] = Some(std::mem::replace(&mut best, next));
                step *= 2.0;
            } else {
                sides[side] = Some(next);
            }
        }
    }
    let [mut left, mut right] = sides.map(|side| side.unwrap_or(best));
    for round in 0..60 {
        let (before, after) = (best.at - left.at, right.at - best.at);
        let wider = if after > before { after } else { -before };
        let (rise, fall) = ((best.value - left.value) / before, (best.value - right.value) / after);
        let bend = (rise + fall) / (before + after);
        let vertex = 0.5 * (rise / bend - before);
        let drop = best.value - left.value.min(right.value);
        let at_end = before == 0.0 || after == 0.0;
        if drop < gain || before + after < 1e-9 || (at_end && round > 0) {
            break;
        }
        let shift = if at_end {
            0.01 * wider
        } else if !vertex.is_finite() || round % 4 == 3 {
            0.382 * wider
        } else if bend * vertex * vertex >= gain {
            vertex
        } else if drop < 1e3 * gain.sqrt() && (round > 1 || round > 0 && gain >= ROUGH_GAIN) {
            break;
        } else {
            0.1 * wider
        };
        let next = probe(best.at + shift);
        let (near, far) =
            if shift > 0.0 { (&mut right, &mut left) } else { (&mut left, &mut right) };
        if next.value > best.value {
            *far = std::mem::replace(&mut best, next);
        } else {
            *near = next;
        }
    }
    best
}

#[cfg(test)]
mod tests {
    use super::*;

    const ALL: (f64, f64) = (-100.0, 100.0);

    #[test]
    fn roots_are_found_or_refused() {
        let root = rising_root(|x| x.exp() - 3.0, -5.0, 1.0, ALL, 1e-12).unwrap();
        assert!((root - 3_f64.ln()).abs() < 1e-11);
        assert!(rising_root(f64::exp, 0.0, 1.0, ALL, 1e-12).is_none());
        let root = newton_root(
            |x| ((x - 7.0).atan(), 1.0 / (1.0 + (x - 7.0).powi(2))),
            0.0,
            100.0,
            1e-6,
            0.1,
        )
        .unwrap();
        assert!((root - 7.0).abs() < 1e-10);
    }

    #[test]
    fn maxima_are_found_inside_and_at_an_end() {
        assert!((climb(|x| 5.0 * x - x.exp(), -3.0, 0.1, ALL, 1e-10).at - 5_f64.ln()).abs() < 1e-4);
        assert_eq!(climb(|x| x, 0.0, 0.1, (-1.0, 2.0), 1e-10).at, 2.0);
    }
}
