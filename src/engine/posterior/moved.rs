//! A posterior whose every discharge is multiplied by a factor, as from a gauge to a site.

use super::{
    Chance, Discharges, Draw, FloodRarity, Posterior, QuantileDistribution, Range, Sampler,
    TargetYear, Years,
};

pub struct Moved<'a> {
    pub from: &'a dyn Posterior,
    pub factor: f64,
}

struct MovedDraw {
    from: Box<dyn Draw>,
    factor: f64,
}

impl Moved<'_> {
    fn forward(&self, discharge: Option<f64>) -> Option<f64> {
        Some(self.factor * discharge?)
    }

    fn back(&self, discharge: f64) -> f64 {
        (discharge / self.factor).max(f64::MIN_POSITIVE)
    }
}

impl Posterior for Moved<'_> {
    fn range(&self) -> Range {
        let Range { threshold, spread } = self.from.range();
        Range { threshold: self.forward(threshold), spread: self.factor * spread }
    }

    fn tail(&self) -> f64 {
        self.from.tail()
    }

    fn exceedance(&self, discharge: f64, year: TargetYear) -> Chance {
        let chance = self.from.exceedance(self.back(discharge), year);
        Chance { density: chance.density / self.factor, ..chance }
    }

    fn chance_during(&self, discharge: f64, years: &[Years]) -> f64 {
        self.from.chance_during(self.back(discharge), years)
    }

    fn quantile(&self, exceedance: f64) -> QuantileDistribution<'_> {
        let below = self.from.quantile(exceedance);
        Box::new(move |discharge| below(self.back(discharge)))
    }

    fn sampler(&self) -> Sampler<'_> {
        let sampler = self.from.sampler();
        Box::new(move |rng| Box::new(MovedDraw { from: sampler(rng), factor: self.factor }))
    }

    fn ml(&self, exceedance: f64) -> Option<f64> {
        self.forward(self.from.ml(exceedance))
    }

    fn bayes_in(&self, year: TargetYear, exceedance: f64) -> Option<f64> {
        self.forward(self.from.bayes_in(year, exceedance))
    }

    fn level(&self, exceedance: f64) -> Discharges {
        let Discharges { bayes, lower, upper, ml } = self.from.level(exceedance);
        let [bayes, lower, upper, ml] = [bayes, lower, upper, ml].map(|x| self.forward(x));
        Discharges { bayes, lower, upper, ml }
    }

    fn flood(&self, discharge: f64) -> FloodRarity {
        self.from.flood(self.back(discharge))
    }
}

impl Draw for MovedDraw {
    fn exceedance(&self, discharge: f64) -> f64 {
        self.from.exceedance(discharge / self.factor)
    }

    fn discharge(&self, exceedance: f64) -> Option<f64> {
        Some(self.factor * self.from.discharge(exceedance)?)
    }

    fn distribution(&self) -> String {
        self.from.distribution()
    }

    fn parameters(&self) -> Vec<(&'static str, f64)> {
        self.from.parameters()
    }
}
