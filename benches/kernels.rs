//! The numerical kernels: `cargo bench`. They are not public, so their modules are compiled in here.
#![allow(dead_code, unused_imports, reason = "only the kernels of these modules are used")]

#[path = "../src/engine/mod.rs"]
mod engine;

use criterion::{Criterion, criterion_group, criterion_main};
use engine::bayes::levels::Mixture;
use engine::bayes::{Model, Reach};
use engine::numeric::simd::tails::GammaLanes;
use engine::numeric::simd::{self, Lanes, vectorised};
use engine::posterior::Posterior;
use engine::record::evidence::Evidence;
use engine::{bayes, family};
use std::hint::black_box;

const REACH: Reach = Reach { return_period: 1000.0, credible_mass: 0.9 };

/// Fifty years at the plotting positions of a Gumbel distribution.
fn record() -> Evidence {
    Evidence::of_values(
        &(0..50)
            .map(|k| 100.0 - 30.0 * (-((f64::from(k) + 0.5) / 50.0).ln()).ln())
            .collect::<Vec<_>>(),
    )
}

fn lanes(criterion: &mut Criterion) {
    let input: Lanes = std::array::from_fn(|i| 0.1 + 0.1 * i as f64);
    criterion.bench_function("lanes/exp then ln", |bench| {
        bench.iter(|| {
            vectorised(
                #[inline(always)]
                || {
                    let mut values = black_box(input);
                    for value in &mut values {
                        *value = simd::ln(simd::exp(*value));
                    }
                    values
                },
            )
        });
    });
    for a in [1.0, 2.5, 40.0] {
        let gamma = GammaLanes::plain(a);
        criterion.bench_function(&format!("lanes/gamma tails, a = {a}"), |bench| {
            bench.iter(|| {
                vectorised(
                    #[inline(always)]
                    || gamma.tails(black_box(&input)),
                )
            })
        });
    }
}

fn families(criterion: &mut Criterion) {
    let evidence = record();
    for model in family::ALL.iter().filter_map(|distribution| distribution.family()).map(Model::new)
    {
        let name = model.family.name();
        criterion.bench_function(&format!("maximum likelihood/{name}"), |bench| {
            bench.iter(|| bayes::maximum_likelihood(&model, &evidence))
        });
        criterion.bench_function(&format!("fit/{name}"), |bench| {
            bench.iter(|| bayes::fit(&model, &evidence, REACH))
        });
        let Ok(fit) = bayes::fit(&model, &evidence, REACH) else { continue };
        let alone = Mixture { parts: vec![(1.0, &fit)], evidence: &evidence, tail: REACH.tail() };
        criterion.bench_function(&format!("level/{name}"), |bench| {
            bench.iter(|| alone.level(black_box(0.01)))
        });
    }
}

criterion_group!(benches, lanes, families);
criterion_main!(benches);
