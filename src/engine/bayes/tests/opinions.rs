//! An opinion that says far more than a short record.

use super::*;
use crate::engine::record::evidence::FlowCounts;

/// It fixes the rare discharges, so that coarse grids agree on those long before they do on the frequent ones.
#[test]
fn the_sampler_agrees_on_the_frequent_floods_under_a_sharp_opinion_of_a_rare_one() {
    let exact = vec![138.5, 149.9, 155.3, 551.9, 649.3, 841.1, 898.9];
    let low = Interval { lower: None, upper: Some(138.5), count: 3.0 };
    let evidence = Evidence::new(exact, vec![low], FlowCounts { dry: 0, flowing: 7 });
    let opinions = vec![Opinion { about: Subject::Discharge(0.001), mean: 17_500.0, sd: 1750.0 }];
    let model = Model { opinions, ..Model::new(candidate("weibull").unwrap()) };
    let fit = fit(&model, &evidence, REACH).unwrap();
    let sample = mcmc::sample(&fit, &evidence, None, 200_000, 1).unwrap();
    for exceedance in [0.5, 0.1] {
        let drawn = mcmc::levels(&[(1.0, &sample)], &evidence, exceedance, 0.05)[0];
        let integrated = figures(alone(&fit, &evidence).level(exceedance));
        for (integrated, sampled) in integrated.into_iter().zip(figures(drawn.level)) {
            assert_close(integrated, sampled, 0.03);
        }
    }
}
