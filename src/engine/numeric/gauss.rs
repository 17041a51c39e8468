//! A few weighted points that stand for many: the Gauss rule of a discrete measure.

use nalgebra::{DMatrix, SymmetricEigen};

/// A polynomial with a smaller norm, against that of the one before, is lost in rounding.
const LEAST_NORM_RATIO: f64 = 1e-12;

/// At most `count` (point, weight) with the first 2 · count moments of those given, whose weights are
/// positive. By the methods of Stieltjes, and of Golub and Welsch.
pub fn condensed(points: &[(f64, f64)], count: usize) -> Vec<(f64, f64)> {
    if points.len() <= count {
        return points.to_vec();
    }
    let total: f64 = points.iter().map(|(_, weight)| weight).sum();
    // The last two orthogonal polynomials at each point, and the terms of their recurrence.
    let (mut values, mut terms, mut last_norm) =
        (vec![[0.0, 1.0]; points.len()], Vec::new(), total);
    while terms.len() < count {
        let squares = || {
            points.iter().zip(&values).map(|(&(x, weight), [_, value])| (x, weight * value * value))
        };
        let norm: f64 = squares().map(|(_, square)| square).sum();
        if norm < LEAST_NORM_RATIO * last_norm {
            break;
        }
        let (centre, ratio) =
            (squares().map(|(x, square)| x * square).sum::<f64>() / norm, norm / last_norm);
        for (pair, (x, _)) in values.iter_mut().zip(points) {
            *pair = [pair[1], (x - centre) * pair[1] - ratio * pair[0]];
        }
        terms.push((centre, ratio));
        last_norm = norm;
    }
    let entry = |row: usize, column: usize| match row.abs_diff(column) {
        0 => terms[row].0,
        1 => terms[row.max(column)].1.sqrt(),
        _ => 0.0,
    };
    let eigen = SymmetricEigen::new(DMatrix::from_fn(terms.len(), terms.len(), entry));
    (0..terms.len())
        .map(|k| (eigen.eigenvalues[k], total * eigen.eigenvectors[(0, k)].powi(2)))
        .collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn three_points_keep_six_moments() {
        let points: Vec<(f64, f64)> =
            (1..30).map(|k| (f64::from(k).ln(), f64::from(k % 7 + 1))).collect();
        let rule = super::condensed(&points, 3);
        assert_eq!(rule.len(), 3);
        for power in 0..6 {
            let [found, expected] = [&rule, &points]
                .map(|all| all.iter().map(|(x, weight)| weight * x.powi(power)).sum::<f64>());
            assert!((found / expected - 1.0).abs() < 1e-10, "{power}");
        }
    }
}
