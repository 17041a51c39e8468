//! A region's page.

use super::Summary;
use super::content::{Figure, Item, Table, heading, paragraph};
use super::figure::classical::l_moment_diagram;
use super::figure::map::{self, Layer};
use super::labels;
use crate::output::slug;
use crate::output::wording::{Wording, say};
use crate::results::region::{Gauge, Prior, Region};
use crate::results::{HETEROGENEOUS, LARGEST_Z, Unit};

/// More of the study's own stations would hide the gauges.
const MOST_SITES_DRAWN: usize = 30;

/// From the report's folder, without the extension.
pub fn page_name(region: &Region) -> String {
    format!("regions/{}", slug(&region.id))
}

/// A table that links to each region's page, from a page at `root`.
pub fn overview(wording: &Wording, regions: &[&Region], root: &str) -> Vec<Item> {
    let mut table = Table::new(
        say!(wording, "region.overview"),
        &[&say!(wording, "region.region")],
        &[
            &say!(wording, "region.gauges"),
            &say!(wording, "label.years"),
            &say!(wording, "region.passed-over"),
        ],
    );
    for region in regions {
        let counts = [
            region.stations.len(),
            region.mean_ratios.map_or(0, |ratios| ratios.years),
            region.passed_over.len(),
        ];
        let cells = [region.name.clone()]
            .into_iter()
            .chain(counts.map(|count| wording.decimals(count as f64, 0)));
        table.row(cells).link = Some(format!("{root}{}", page_name(region)));
    }
    Vec::from_iter((!regions.is_empty()).then(|| table.item()))
}

struct Page<'a> {
    wording: &'a Wording,
    region: &'a Region,
}

impl Page<'_> {
    fn figure(&self, name: &str, caption: String, svg: String) -> Item {
        Item::Figure(Figure {
            caption,
            file: format!("regions/{}.{name}.svg", slug(&self.region.id)),
            svg,
        })
    }

    fn is_discordant(&self, gauge: &Gauge) -> bool {
        gauge.discordancy > self.region.critical_discordancy
    }

    fn map(&self, summaries: &[Summary]) -> Option<Item> {
        let (wording, gauges) = (self.wording, &self.region.stations);
        let of_gauges = |odd: bool| {
            gauges
                .iter()
                .filter(|gauge| self.is_discordant(gauge) == odd)
                .filter_map(|gauge| gauge.coordinates)
                .collect()
        };
        let users = summaries.iter().filter(|summary| summary.regions.contains(&self.region.id));
        let sites = Some(users.filter_map(Summary::coordinates).collect::<Vec<_>>());
        let sites = sites.filter(|sites| sites.len() <= MOST_SITES_DRAWN).unwrap_or_default();
        let layers = [
            Layer { marker: map::SITE, label: say!(wording, "figure.map.site"), points: sites },
            Layer {
                marker: map::GAUGE,
                label: say!(wording, "figure.map.gauge"),
                points: of_gauges(false),
            },
            Layer {
                marker: map::ODD,
                label: say!(wording, "figure.map.discordant"),
                points: of_gauges(true),
            },
        ];
        let [sites, plain, discordant] = layers;
        let unplaced = gauges.iter().filter(|gauge| gauge.coordinates.is_none()).count();
        let svg =
            map::map(wording, &[plain, discordant, sites]).filter(|_| unplaced < gauges.len())?;
        Some(self.figure("map", say!(wording, "region.map", unplaced), svg))
    }

    fn likeness(&self) -> Vec<Item> {
        let (wording, region) = (self.wording, self.region);
        let Some(mean) = region.mean_ratios else { return Vec::new() };
        let mut items = vec![heading(say!(wording, "region.likeness"))];
        items.extend(region.heterogeneity.map(|heterogeneity| {
            let verdict = HETEROGENEOUS.iter().filter(|&&least| heterogeneity.h1 >= least).count();
            paragraph(say!(
                wording,
                "region.heterogeneity",
                h1 = heterogeneity.h1,
                verdict,
                simulations = heterogeneity.simulations
            ))
        }));
        let discordant = region.stations.iter().filter(|gauge| self.is_discordant(gauge)).count();
        items.extend(
            region
                .critical_discordancy
                .map(|limit| paragraph(say!(wording, "region.discordant", discordant, limit))),
        );
        let points: Vec<_> = region
            .stations
            .iter()
            .map(|gauge| (gauge.ratios.l_skew, gauge.ratios.l_kurtosis))
            .collect();
        let svg = l_moment_diagram(
            wording,
            &points,
            (mean.l_skew, mean.l_kurtosis),
            say!(wording, "figure.l-moments.mean"),
        );
        items.push(self.figure("l-moments", say!(wording, "region.ratios", mean), svg));
        let mut table = Table::new(
            say!(wording, "region.fits"),
            &[&say!(wording, "label.distribution")],
            &["Z"],
        );
        table.column(say!(wording, "checks.outcome"), false);
        for fit in &region.fits {
            let verdict =
                say!(wording, "region.fit-verdict", z = fit.z, fits = fit.z.abs() <= LARGEST_Z);
            table.row([labels::family(wording, fit.name), wording.decimals(fit.z, 2), verdict]);
        }
        table.note = Some(say!(wording, "region.fits-note", limit = LARGEST_Z));
        items.extend((!region.fits.is_empty()).then(|| table.item()));
        items
    }

    /// A change of a logarithm, as a signed percentage.
    fn change(&self, ln_factor: f64) -> String {
        say!(self.wording, "value.change", change = ln_factor.exp_m1())
    }

    fn prior(&self, prior: &Prior) -> Vec<Item> {
        let (wording, predictors) = (self.wording, &self.region.predictors);
        let mut weights = Table::new(
            say!(wording, "region.weights"),
            &[&say!(wording, "label.distribution")],
            &[
                &say!(wording, "weights.prior"),
                &say!(wording, "region.spread"),
                &say!(wording, "region.spread-scatter"),
                &say!(wording, "region.shape"),
                &say!(wording, "region.shape-scatter"),
            ],
        );
        let mut effects =
            Table::new(say!(wording, "region.effects"), &[&say!(wording, "region.predictor")], &[]);
        for learned in &prior.families {
            let figures = [
                learned.weight,
                learned.spread.centre.exp(),
                learned.spread.scatter.exp(),
                learned.shape.centre,
                learned.shape.scatter,
            ];
            weights.row(
                [labels::family(wording, learned.name)]
                    .into_iter()
                    .chain(figures.map(|figure| wording.decimals(figure, 2))),
            );
            effects.column(say!(wording, "region.spread-of", name = learned.name), true);
            effects.column(say!(wording, "region.shape-of", name = learned.name), true);
        }
        weights.note = Some(say!(wording, "region.weights-note"));
        for (k, name) in predictors.iter().enumerate() {
            let cells = prior.families.iter().flat_map(|family| {
                [
                    self.change(family.spread.effects[k]),
                    wording.decimals(family.shape.effects[k], 3),
                ]
            });
            effects.row([name.clone()].into_iter().chain(cells));
        }
        let introduction = say!(
            wording,
            "region.prior",
            donors = prior.donors,
            censored = prior.censored,
            shared = prior.shared_error
        );
        let items = [
            heading(say!(wording, "region.prior-heading")),
            paragraph(introduction),
            weights.item(),
        ];
        items.into_iter().chain((!predictors.is_empty()).then(|| effects.item())).collect()
    }

    fn median(&self) -> Vec<Item> {
        let (wording, region) = (self.wording, self.region);
        let Some(model) = &region.median else { return Vec::new() };
        let mut table = Table::new(
            say!(wording, "region.median-effects"),
            &[&say!(wording, "region.predictor")],
            &[&say!(wording, "pooling.median-flood")],
        );
        for (name, &effect) in region.predictors.iter().zip(&model.ln_median.effects) {
            table.row([name.clone(), self.change(effect)]);
        }
        let text = say!(
            wording,
            "region.median",
            median = model.ln_median.centre.exp(),
            unit = region.unit.as_deref().map(|unit| Unit::parse(unit).typeset()),
            factor = model.ln_median.scatter.exp(),
            share = model.kriged_share,
            range = model.range_km,
        );
        let items = [heading(say!(wording, "region.median-heading")), paragraph(text)];
        items.into_iter().chain((!table.rows.is_empty()).then(|| table.item())).collect()
    }

    fn gauges(&self) -> Vec<Item> {
        let (wording, region) = (self.wording, self.region);
        let mut used = Table::new(
            say!(wording, "region.gauge-table"),
            &[&say!(wording, "index.station"), &say!(wording, "signatures.name")],
            &[
                &say!(wording, "label.years"),
                &say!(wording, "statistics.l-cv"),
                &say!(wording, "statistics.l-skew"),
                &say!(wording, "statistics.l-kurtosis"),
                &say!(wording, "region.discordancy"),
            ],
        );
        for gauge @ Gauge { id, name, ratios, discordancy, .. } in &region.stations {
            let names = [id.clone(), name.clone().unwrap_or_default(), ratios.years.to_string()];
            let figures =
                [ratios.l_cv, ratios.l_skew, ratios.l_kurtosis].into_iter().chain(*discordancy);
            let row = used
                .row(names.into_iter().chain(figures.map(|figure| wording.decimals(figure, 2))));
            row.style = if self.is_discordant(gauge) { "failed" } else { "" };
        }
        let labels: [&str; 2] = [&say!(wording, "index.station"), &say!(wording, "label.reason")];
        let mut unused = Table::new(say!(wording, "region.passed-over"), &labels, &[]);
        region
            .passed_over
            .iter()
            .for_each(|gauge| _ = unused.row([gauge.id.clone(), wording.failure(&gauge.reason)]));
        let mut items = vec![heading(say!(wording, "region.gauges"))];
        items.extend((!unused.rows.is_empty()).then(|| unused.item()));
        let summary = say!(wording, "region.gauge-list", count = used.rows.len());
        items.extend(
            (!used.rows.is_empty()).then(|| Item::Details { summary, content: vec![used.item()] }),
        );
        items
    }
}

pub fn items(wording: &Wording, region: &Region, summaries: &[Summary]) -> Vec<Item> {
    let page = Page { wording, region };
    let mut items = Vec::from_iter(region.description.clone().map(|text| Item::Quote { text }));
    items.push(paragraph(say!(
        wording,
        "region.introduction",
        gauges = region.stations.len(),
        years = region.mean_ratios.map_or(0, |ratios| ratios.years),
        passed_over = region.passed_over.len(),
    )));
    items.extend(page.map(summaries));
    items.extend(region.priors.iter().flat_map(|prior| page.prior(prior)));
    [items, page.median(), page.likeness(), page.gauges()].concat()
}
