use super::*;
use crate::engine::numeric::sample::{LMoments, mean_and_variance};
use crate::engine::region::homogeneity::simulate;
use crate::engine::region::index_flood::Ratios;
use crate::engine::region::kappa::Kappa;

/// The method approximates the GEV's shape, which holds for an L-skewness from −0.1 to 0.5.
#[test]
fn a_growth_curve_has_its_median_and_its_ratios() {
    const SLICES: usize = 200_000;
    for (distribution, _) in growth::DISTRIBUTIONS {
        for ratios in [[0.2, 0.15], [0.3, 0.0], [0.12, -0.08], [0.25, 0.1699]] {
            let curve = growth::curve(distribution, ratios, 7.0).unwrap();
            let quantile = |k: usize| curve.quantile(1.0 - (k as f64 + 0.5) / SLICES as f64);
            let l = LMoments::of(&Vec::from_iter((0..SLICES).map(quantile)));
            assert!((curve.quantile(0.5) - 7.0).abs() < 1e-12);
            assert!(
                (l.scale / l.mean - ratios[0]).abs() < 1e-4 && (l.skew - ratios[1]).abs() < 1e-3,
                "{} {l:?}",
                distribution.name()
            );
        }
    }
}

#[test]
fn the_urban_adjustment_undoes_itself_and_leaves_a_rural_catchment_alone() {
    for edition in Edition::ALL {
        let back = edition.urbanised(edition.urbanised([0.2, 0.1], 0.3), -0.3);
        assert!((back[0] - 0.2).abs() + (back[1] - 0.1).abs() < 1e-15);
        assert_eq!(
            edition.urban_factor(&Descriptors::new([50.0, 900.0, 1.0, 0.5, 0.0, 0.05, 4e5, 3e5])),
            1.0
        );
    }
    // Each descriptor is of its own year.
    assert!((Edition::Of2008.urban_expansion(2000) - 1.0).abs() < 1e-3);
    assert!((Edition::Of2025.urban_expansion(2015) - 1.0).abs() < 1e-3);
}

#[test]
fn the_tests_are_standard_in_groups_that_are_alike_and_notice_others() {
    let l = LMoments { mean: 1.0, scale: 0.2, skew: 0.15, kurtosis: 0.0 };
    let draw = |l: LMoments, stream: usize| {
        simulate(&Kappa::with_second_shape(l, -0.4).unwrap(), &[40; 8], 1000 + stream)
    };
    let groups: Vec<Vec<Ratios>> = (0..30).map(|stream| draw(l, stream)).collect();
    let h2 = mean_and_variance(
        Vec::from_iter(groups.iter().map(|group| checks::heterogeneity(group).unwrap()))
            .into_iter(),
    );
    let z = mean_and_variance(
        Vec::from_iter(groups.iter().map(|group| checks::fits(group)[2].1)).into_iter(),
    );
    for (mean, variance) in [h2, z] {
        assert!(mean.abs() < 0.6 && (0.4..2.0).contains(&variance), "{mean} {variance}");
    }
    let mixed = [draw(l, 0), draw(LMoments { scale: 0.45, skew: 0.4, ..l }, 1)].concat();
    assert!(checks::heterogeneity(&mixed).unwrap() > checks::REVIEW_ABOVE[0]);
}
