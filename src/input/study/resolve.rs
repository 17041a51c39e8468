//! From a study as written to each station's scenarios, with the checks that span tables.

use super::analysis::{Analysis, Method};
use super::check::Layer;
use super::mistakes::Mistakes;
use super::mistakes::child;
use super::options::{Scenario, Station, StudyFile};
use super::region::RegionPlan;
use super::switch::Switch;
use super::{ScenarioPlan, Settings, StationPlan, check};
use crate::engine::family;
use crate::input::data::Data;
use crate::input::suggestion::suggest;
use std::collections::{BTreeMap, HashMap};

pub struct Resolver<'a> {
    pub mistakes: &'a mut Mistakes,
    /// Each place that names a family, and whether any scenario that inherits it fits that family.
    mentions: BTreeMap<String, (&'static str, bool)>,
}

/// The record of a station without `data`, if each of its populations has its own.
fn of_populations(station: &Station, file: &StudyFile) -> Option<Data> {
    let mut tables = station
        .scenarios
        .iter()
        .map(|scenario| &scenario.analysis)
        .chain([&station.analysis, &file.analysis]);
    let populations =
        tables.find_map(|table| table.populations.as_ref().filter(|all| !all.is_empty()))?;
    let own = populations.iter().map(|population| Some(*population.membership.data.clone()?.keys));
    Some(Data { largest: own.collect::<Option<_>>()?, ..Data::default() })
}

/// Reports what a scenario needs of its station's `data` and cannot get.
fn check_needs(settings: &Settings, data: Option<&Data>, at: &str, mistakes: &mut Mistakes) {
    if data.is_none() {
        check::ungauged(settings, at, mistakes);
    }
    let has_file = data.is_some_and(|data| data.path.is_some() || data.parts().is_some());
    if let Some(key) = settings.design.key_that_needs_series().filter(|_| !has_file) {
        let remedy =
            "name such a series in `data`. A hydrograph can also take its `pattern` from a file";
        mistakes.at(at, format!("`{key}` needs a daily or finer series"), remedy);
    }
    if data.is_some_and(Data::is_collection)
        && settings.populations.iter().any(|population| population.membership.data.is_some())
    {
        mistakes.at(
            at,
            "a population's own `data` would hold for many stations",
            "give each station its own table",
        );
    }
}

impl<'a> Resolver<'a> {
    pub fn new(mistakes: &'a mut Mistakes) -> Self {
        Self { mistakes, mentions: BTreeMap::new() }
    }

    pub fn plans(mut self, file: &StudyFile) -> (Vec<StationPlan>, Vec<RegionPlan>) {
        let (mut ids, mut regions) = (HashMap::new(), Vec::new());
        for (k, region) in file.regions.iter().enumerate() {
            let at = format!("/regions/{k}");
            if !region.id.is_empty() {
                self.unique(&at, &region.id, &mut ids);
            }
            regions.push(check::region(region, &at, self.mistakes));
        }
        self.analysis("/analysis", &file.analysis, file);
        ids.clear();
        let mut plans = Vec::new();
        for (k, station) in file.stations.iter().enumerate() {
            let at = format!("/stations/{k}");
            match &station.id {
                Some(id) => self.unique(&at, id, &mut ids),
                None if station
                    .data
                    .as_ref()
                    .is_some_and(|data| data.is_collection() || data.station.is_some())
                    || self.mistakes.pruned => {}
                None => self.mistakes.at(
                    &at,
                    "this station has no `id`",
                    "add one, such as id = \"lobith\"",
                ),
            }
            plans.push(self.station(&at, station, file));
        }
        self.finish();
        (plans, regions)
    }

    /// Checks one table of analysis keys, and that the regions it names exist.
    fn analysis(&mut self, at: &str, analysis: &Analysis, file: &StudyFile) {
        check::analysis(at, analysis, self.mistakes);
        let of_fits = analysis.classical.iter().flatten().enumerate();
        let named = [
            (
                "pooling".into(),
                analysis.pooling.clone().and_then(Switch::on).map(|pooling| pooling.region),
            ),
            (
                "trend".into(),
                analysis.trend.clone().and_then(Switch::on).and_then(|trend| trend.region),
            ),
        ];
        let ids: Vec<&str> = file.regions.iter().map(|region| region.id.as_str()).collect();
        for (key, id) in named
            .into_iter()
            .chain(of_fits.map(|(k, fit)| (format!("classical/{k}"), fit.region.clone())))
        {
            let Some(id) = id.filter(|id| !ids.contains(&id.as_str()) && !self.mistakes.pruned)
            else {
                continue;
            };
            let remedy = match ids.is_empty() {
                true => {
                    "add a [[regions]] table with that `id`, and the gauges as its `data`".into()
                }
                false => suggest(&id, &ids).to_string(),
            };
            self.mistakes.at(
                &format!("{at}/{key}/region"),
                format!("there is no region \"{id}\""),
                remedy,
            );
        }
    }

    /// Reports the settings for families that nothing fits.
    pub fn finish(self) {
        for (at, (name, _)) in self
            .mentions
            .iter()
            .filter(|(_, (_, used))| !used && !self.mistakes.pruned)
            .collect::<Vec<_>>()
        {
            self.mistakes.at_key(
                at,
                format!("{name} is not among the `distributions`, so this has no effect"),
                "add it to `distributions`, or remove this",
            );
        }
    }

    /// Ids name files too, so they must differ in more than case.
    fn unique(&mut self, at: &str, id: &str, seen: &mut HashMap<String, String>) {
        if let Some(earlier) = seen.insert(id.to_lowercase(), id.into()) {
            let message = if earlier == id {
                format!("the id \"{id}\" is used twice")
            } else {
                format!("the id \"{id}\" duplicates \"{earlier}\" but for case")
            };
            self.mistakes.at(&child(at, "id"), message, "give each its own id");
        }
    }

    /// Gives a scenario the design return period and the headline of `[report]`.
    fn take_report_keys(&mut self, settings: &mut Settings, file: &StudyFile) {
        if let Some(design) = file
            .report
            .design_return_period
            .filter(|design| !settings.return_periods.contains(design) && !self.mistakes.pruned)
        {
            let message = format!("{design} is not among the `return_periods` of every scenario");
            self.mistakes.at(
                "/report/design_return_period",
                message,
                "add it to them, or choose one of them",
            );
        }
        settings.design_return_period =
            file.report.design_return_period.unwrap_or(settings.design_return_period);
        settings.headline = file.report.headline;
    }

    /// For a station's first scenario.
    fn check_headline(&mut self, at: &str, settings: &Settings) {
        let Some(method) = settings.headline.method().filter(|_| !self.mistakes.pruned) else {
            return;
        };
        if settings.classical.iter().all(|fit| fit.method != method) {
            let (name, fit) = match method {
                Method::Feh => (
                    "the FEH",
                    "\"generalised-logistic\", method = \"feh\", region = \"…\", edition = 2025",
                ),
                _ => ("expected moments", "\"log-pearson3\", method = \"expected-moments\""),
            };
            let message = format!(
                "`headline` asks for {name}, and this station's first scenario has no such fit"
            );
            self.mistakes.at(at, message, format!("add classical = [{{ distribution = {fit} }}]"));
        }
    }

    fn station(&mut self, at: &str, station: &Station, file: &StudyFile) -> StationPlan {
        self.analysis(at, &station.analysis, file);
        station.data.iter().for_each(|data| check::data(&child(at, "data"), data, self.mistakes));
        let data = station.data.clone().or_else(|| of_populations(station, file));
        let (is_ungauged, data) = (data.is_none(), data.unwrap_or_default());
        check::units(at, station.unit.as_deref(), data.unit.as_deref(), self.mistakes);
        check::attributes(at, &station.attributes, &data, self.mistakes);
        let only = [Scenario { id: "default".into(), ..Scenario::default() }];
        let mut ids = HashMap::new();
        let mut scenarios = Vec::new();
        for (k, scenario) in
            if station.scenarios.is_empty() { &only[..] } else { &station.scenarios }
                .iter()
                .enumerate()
        {
            let here = format!("{at}/scenarios/{k}");
            if !scenario.id.is_empty() {
                self.unique(&here, &scenario.id, &mut ids);
            }
            self.analysis(&here, &scenario.analysis, file);
            check::years(&here, scenario.years, self.mistakes);
            let layers = [
                (&scenario.analysis, here.as_str()),
                (&station.analysis, at),
                (&file.analysis, "/analysis"),
            ];
            let mut settings = self.settings(&layers, scenario.years);
            self.take_report_keys(&mut settings, file);
            if !self.mistakes.pruned {
                self.populations(&layers, &settings);
                check_needs(&settings, (!is_ungauged).then_some(&data), &here, self.mistakes);
            }
            if scenarios.is_empty() {
                self.check_headline(at, &settings);
            }
            scenarios.push(ScenarioPlan {
                id: scenario.id.clone(),
                name: scenario.name.clone(),
                settings,
            });
        }
        let of_peaks = scenarios.iter().filter_map(|plan| plan.settings.peaks_over_threshold);
        let separations = Vec::from_iter(of_peaks.map(|keys| keys.separation()));
        let keeps_series = !separations.is_empty();
        if keeps_series {
            check::for_peaks(&child(at, "data"), &data, self.mistakes);
        }
        let settings = || scenarios.iter().map(|plan| &plan.settings);
        let has_volumes =
            settings().any(|settings| settings.design.key_that_needs_series().is_some());
        let mut populations = settings().flat_map(|settings| &settings.populations);
        let keeps_flows =
            has_volumes || populations.any(|population| population.membership.months.is_some());
        let needs_times = keeps_series || has_volumes;
        StationPlan {
            id: station
                .id
                .clone()
                .or(data.station.as_ref().and_then(|labels| Some(labels.one()?.0.clone()))),
            name: station.name.clone(),
            description: station.description.clone(),
            unit: station.unit.clone(),
            data: Data { keeps_series, keeps_flows, needs_times, separations, ..data },
            is_ungauged,
            is_part: false,
            attributes: station.attributes.clone(),
            scenarios,
        }
    }

    /// The settings of these layers, innermost first.
    pub fn settings(&mut self, layers: &[Layer], years: Option<[i32; 2]>) -> Settings {
        let settings =
            Settings::resolve(&layers.iter().map(|layer| layer.0).collect::<Vec<_>>(), years);
        if !self.mistakes.pruned {
            check::combinations(&settings, layers, self.mistakes);
            self.note_mentions(layers, &settings);
        }
        settings
    }

    /// Checks each population as a scenario of its own, and then all of them together.
    fn populations(&mut self, layers: &[Layer], settings: &Settings) {
        let given = layers
            .iter()
            .find_map(|(table, at)| Some((table.populations.as_ref()?, child(at, "populations"))));
        if let Some((populations, at)) = &given {
            for (k, (population, own)) in populations.iter().zip(&settings.populations).enumerate()
            {
                let at = child(at, k);
                let layers = [&[(&population.analysis, at.as_str())], layers].concat();
                check::combinations(&own.settings, &layers, self.mistakes);
                self.note_mentions(&layers, &own.settings);
            }
        }
        check::populations_together(
            settings,
            given.as_ref().map(|(_, at)| at.as_str()),
            layers[0].1,
            self.mistakes,
        );
    }

    fn note_mentions(&mut self, layers: &[Layer], settings: &Settings) {
        for (depth, &(analysis, at)) in layers.iter().enumerate() {
            let in_view = layers[depth..]
                .iter()
                .find_map(|layer| layer.0.distributions.as_ref())
                .into_iter()
                .flatten();
            let fitted: Vec<&str> = in_view
                .chain(&settings.distributions)
                .map(|c| c.0.name())
                .chain(settings.bounds.keys().copied())
                .collect();
            let weights = analysis
                .prior_weights
                .iter()
                .flat_map(|table| table.keys())
                .map(|name| (child(&child(at, "prior_weights"), name), name));
            let bounds = analysis
                .bounds
                .iter()
                .flat_map(|table| table.keys())
                .map(|name| (child(&child(at, "bounds"), name), name));
            let keyed = weights
                .chain(bounds)
                .filter_map(|(at, name)| Some((at, family::weighable(name)?.name())));
            let opinions =
                analysis.expert.iter().flatten().enumerate().filter_map(|(k, e)| {
                    Some((format!("{at}/expert/{k}"), e.distribution?.0.name()))
                });
            for (at, name) in keyed.chain(opinions) {
                self.mentions.entry(at).or_insert((name, false)).1 |= fitted.contains(&name);
            }
        }
    }
}
