//! Moments and L-moments of a sample.

/// The mean and the variance with divisor n.
pub fn mean_and_variance(values: impl Iterator<Item = f64> + Clone) -> (f64, f64) {
    let (n, sum) = values.clone().fold((0.0, 0.0), |(n, sum), x| (n + 1.0, sum + x));
    let mean = sum / n;
    (mean, values.map(|x| (x - mean).powi(2)).sum::<f64>() / n)
}

pub fn sorted(mut values: Vec<f64>) -> Vec<f64> {
    values.sort_unstable_by(f64::total_cmp);
    values
}

/// The value below which `share` of sorted values lie, interpolated.
pub fn percentile(sorted: &[f64], share: f64) -> f64 {
    let place = share * (sorted.len() - 1) as f64;
    let (low, high) = (sorted[place.floor() as usize], sorted[place.ceil() as usize]);
    low + place.fract() * (high - low)
}

/// The same of values without NaN in any order, which it changes. For many values that is faster than sorting them.
pub fn selected_percentile(values: &mut [f64], share: f64) -> f64 {
    let place = share * (values.len() - 1) as f64;
    // The processor makes this comparison itself, unlike `total_cmp`.
    let order = |a: &f64, b: &f64| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal);
    let (_, &mut low, above) = values.select_nth_unstable_by(place as usize, order);
    let high = above.iter().copied().reduce(f64::min).unwrap_or(low);
    low + place.fract() * (high - low)
}

/// Product moments with the usual small-sample corrections.
#[derive(Clone, Copy, Debug)]
pub struct Moments {
    pub mean: f64,
    pub sd: f64,
    pub skew: f64,
}

impl Moments {
    pub fn of(values: &[f64]) -> Self {
        let n = values.len() as f64;
        let (mean, variance) = mean_and_variance(values.iter().copied());
        let sd = (variance * n / (n - 1.0)).sqrt();
        let cubes: f64 = values.iter().map(|x| ((x - mean) / sd).powi(3)).sum();
        Self { mean, sd, skew: cubes * n / ((n - 1.0) * (n - 2.0)) }
    }
}

/// Hosking's (1990) unbiased sample L-moments and their ratios.
#[derive(Clone, Copy, Debug)]
pub struct LMoments {
    pub mean: f64,
    pub scale: f64,
    pub skew: f64,
    pub kurtosis: f64,
}

impl LMoments {
    pub fn of(sorted: &[f64]) -> Self {
        let mut b = [0.0; 4];
        for (weights, x) in Self::rank_weights(sorted.len()).zip(sorted) {
            b = std::array::from_fn(|order| b[order] + weights[order] * x);
        }
        Self::from_weighted_moments(b)
    }

    /// The weight of each rank of a sorted sample in the four probability-weighted moments.
    pub fn rank_weights(count: usize) -> impl Iterator<Item = [f64; 4]> {
        let per_rank = [0, 1, 2, 3].map(|order| (count as f64 - f64::from(order)).recip());
        (0..count).map(move |rank| {
            let mut weights = [per_rank[0]; 4];
            for order in 1..4 {
                let lower_ranks = rank as f64 + 1.0 - order as f64;
                weights[order] = weights[order - 1] * lower_ranks * per_rank[order];
            }
            weights
        })
    }

    /// From the probability-weighted moments E[X Fʳ].
    pub fn from_weighted_moments(b: [f64; 4]) -> Self {
        let scale = 2.0 * b[1] - b[0];
        let skew = (6.0 * b[2] - 6.0 * b[1] + b[0]) / scale;
        Self {
            mean: b[0],
            scale,
            skew,
            kurtosis: (20.0 * b[3] - 30.0 * b[2] + 12.0 * b[1] - b[0]) / scale,
        }
    }
}

/// A quantile of rising values with weights that sum to one, each spread evenly to its neighbours.
pub fn weighted_quantile(points: &[(f64, f64)], share: f64) -> f64 {
    let (mut below, mut last) = (0.0, (points[0].0, 0.0));
    for &(value, mass) in points {
        let reached = below + 0.5 * mass;
        if reached > share {
            return last.0 + (value - last.0) * (share - last.1) / (reached - last.1);
        }
        (below, last) = (below + mass, (value, reached));
    }
    last.0
}

/// The lower limit, the median and the upper limit of values with weights that sum to one.
pub fn interval_and_median(mut points: Vec<(f64, f64)>, tail: f64) -> [f64; 3] {
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    [tail, 0.5, 1.0 - tail].map(|share| weighted_quantile(&points, share))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_percentile_is_interpolated_between_its_neighbours() {
        let found = [0.0, 0.5, 0.875, 1.0]
            .map(|share| selected_percentile(&mut [9.0, 1.0, 4.0, 2.0, 5.0], share));
        assert_eq!(found, [1.0, 4.0, 7.0, 9.0]);
    }

    #[test]
    fn l_moments_follow_their_definition() {
        // Half the mean difference of all pairs, and a third of the mean of x₃ − 2x₂ + x₁ over all triples.
        let l = LMoments::of(&[1.0, 2.0, 4.0, 9.0]);
        assert!((l.scale - 26.0 / 12.0).abs() < 1e-14);
        assert!((l.skew * l.scale - 1.0).abs() < 1e-14);
        assert!((l.kurtosis * l.scale - 0.5).abs() < 1e-14);
    }
}
