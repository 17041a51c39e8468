//! The same input gives the same bytes, whichever vector instructions the processor has.

use super::bayes::levels::Mixture;
use super::bayes::{Model, Reach, fit, summarise};
use super::family::ALL;
use super::numeric::simd::FORCED;
use super::posterior::Posterior;
use super::record::evidence::{Evidence, Interval};
use pulp::Arch;

/// Those that this machine can run.
fn sets() -> Vec<Arch> {
    #[cfg(target_arch = "x86_64")]
    let narrower = pulp::x86::V4::try_new().and(pulp::x86::V3::try_new()).map(Arch::V3);
    #[cfg(not(target_arch = "x86_64"))]
    let narrower = None;
    [Arch::Scalar, Arch::new()].into_iter().chain(narrower).collect()
}

/// Every family's figures to their last bit, with and without the intervals that break the closed forms.
fn figures() -> String {
    let values = (0..24).map(|k| 100.0 - 30.0 * (-((f64::from(k) + 0.5) / 24.0).ln()).ln());
    let plain = Evidence::of_values(&values.collect::<Vec<_>>());
    let quiet = Interval { lower: None, upper: Some(220.0), count: 40.0 };
    let historical = plain.with(quiet);
    let (reach, mut text) = (Reach { return_period: 1000.0, credible_mass: 0.9 }, String::new());
    for evidence in [&plain, &historical] {
        for family in ALL.iter().filter_map(|distribution| distribution.family()) {
            let fit = fit(&Model::new(family), evidence, reach).unwrap();
            let alone = Mixture { parts: vec![(1.0, &fit)], evidence, tail: reach.tail() };
            let medians = summarise(&fit, 24, reach.tail(), false)
                .into_iter()
                .map(|parameter| parameter.median);
            let level = (alone.level(0.01), alone.chance_within(200.0, 50.0));
            text += &format!("{:?}\n", (fit.ln_marginal, level, Vec::from_iter(medians)));
        }
    }
    text
}

#[test]
fn every_instruction_set_gives_the_same_bits() {
    let on = |set: Arch| {
        let pool = rayon::ThreadPoolBuilder::new().start_handler(move |_| FORCED.set(Some(set)));
        pool.num_threads(1).build().unwrap().install(figures)
    };
    let all: Vec<String> = sets().into_iter().map(on).collect();
    assert_eq!(all[0].lines().count(), 22);
    all.iter().for_each(|figures| assert_eq!(figures, &all[0]));
}
