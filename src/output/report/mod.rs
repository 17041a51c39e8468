//! Reports: HTML and Markdown from templates, and their figures.

pub mod built_in;
pub mod content;
pub mod escape;
pub mod figure;
mod formats;
pub mod guard;
mod image;
mod index;
pub mod labels;
mod numbering;
pub mod ranking;
mod region;
mod station_map;
pub mod studies_index;
mod table_rows;
mod template_checks;
mod templates;
mod view;
mod word;

pub use formats::Formats;
pub use templates::{OwnFile, Templates};
pub use view::{LevelSummary, ScenarioSummary, Summary, WarningSummary};

use crate::output::wording::{Wording, say};
use crate::output::{OutputError, Sink};
use crate::results::region::Region;
use crate::results::{Provenance, ReportOptions, Station};
use content::{Figure, Item};
use minijinja::value::Serde;
use minijinja::{Value, context};
use numbering::Numbering;

/// A study of more stations gets an index, and a page for each.
const MOST_IN_ONE_PAGE: usize = 10;
/// What the numbers of the tables after the stations start with.
const APPENDIX: &str = "A.";
/// The same for a region in a Word document, before its own number.
const REGION_CHAPTER: &str = "R";

/// A study's report while its stations come in.
pub struct Report<'a> {
    provenance: &'a Provenance,
    regions: Vec<Region>,
    options: &'a ReportOptions,
    templates: &'a Templates,
    wording: &'a Wording,
    formats: Formats,
    stations: usize,
    sink: &'a dyn Sink,
}

fn logo_file(logo: &image::Image) -> String {
    format!("figures/logo.{}", logo.extension())
}

fn write_figures(
    figures: &[&Figure],
    formats: Formats,
    sink: &dyn Sink,
) -> Result<(), OutputError> {
    figures
        .iter()
        .filter(|_| formats.markdown)
        .try_for_each(|figure| sink.append(&figure.file, figure.svg.as_bytes()))
}

impl<'a> Report<'a> {
    pub fn new(
        provenance: &'a Provenance,
        regions: Vec<Region>,
        options: &'a ReportOptions,
        templates: &'a Templates,
        formats: Formats,
        stations: usize,
        sink: &'a dyn Sink,
    ) -> Self {
        Self {
            provenance,
            regions,
            options,
            templates,
            wording: &templates.wording,
            formats,
            stations,
            sink,
        }
    }

    fn is_paged(&self) -> bool {
        self.stations > MOST_IN_ONE_PAGE
    }

    fn numbering_prefix(&self, rank: usize) -> String {
        if self.stations == 1 || self.is_paged() { String::new() } else { format!("{}.", rank + 1) }
    }

    /// All that a station's output takes from its place in the study.
    pub fn place(&self, rank: usize) -> (bool, String) {
        (self.is_paged(), self.numbering_prefix(rank))
    }

    /// Writes the figures of the station with this `rank` and, in a large study, its page. Otherwise its
    /// view is returned.
    pub fn render(
        &self,
        rank: usize,
        station: &Station,
        sink: &dyn Sink,
    ) -> Result<(Summary, Option<Value>), OutputError> {
        let mut summary = Summary::of(station, self.wording);
        if !self.formats.has_report() {
            return Ok((summary, None));
        }
        let mut view = view::StationView::of(station, self.templates, self.options);
        let mut numbering = Numbering::new(self.wording, self.numbering_prefix(rank));
        view.sections().for_each(|items| numbering.apply(items));
        for items in view.sections() {
            write_figures(&content::all_figures(items), self.formats, sink)?;
        }
        let value = Value::from(Serde(&view));
        if !self.is_paged() {
            return Ok((summary, Some(value)));
        }
        summary.assumptions = view::general_assumptions(station, self.wording, self.options);
        let name = format!("stations/{}", view.slug);
        let context = self.context("station", &[value], std::slice::from_ref(&summary), sink)?;
        self.page(&name, &station.name, &context, &[], sink)?;
        Ok((summary, None))
    }

    /// Writes the report of these views, or a large study's index.
    pub fn finish(&self, views: &[Value], summaries: &[Summary]) -> Result<(), OutputError> {
        if !self.formats.has_report() {
            return Ok(());
        }
        for image in &self.templates.images {
            self.sink.append(&image.name, &image.bytes)?;
        }
        if let Some(logo) = self.templates.logo.as_ref().filter(|_| self.formats.markdown) {
            self.sink.append(&logo_file(logo), &logo.bytes)?;
        }
        let mut chapters = Vec::new();
        for region in &self.regions {
            let (name, title) =
                (region::page_name(region), say!(self.wording, "region.title", name = region.name));
            let mut items = region::items(self.wording, region, summaries);
            let study = Some(self.provenance.title.as_str());
            if self.formats.word {
                // As a chapter it must not repeat the numbers of the report's own tables.
                let mut items = items.clone();
                let prefix = format!("{REGION_CHAPTER}{}.", chapters.len() + 1);
                Numbering::new(self.wording, prefix).apply(&mut items);
                chapters.push((
                    name.clone(),
                    Page { name: &name, title: &title, items: &items, study }.context(),
                ));
            }
            Numbering::new(self.wording, String::new()).apply(&mut items);
            Page { name: &name, title: &title, items: &items, study }.write(
                self.templates,
                self.formats,
                self.sink,
            )?;
        }
        let context = self.context(
            if self.is_paged() { "index" } else { "report" },
            views,
            summaries,
            self.sink,
        )?;
        self.page("report", &self.provenance.title, &context, &chapters, self.sink)
    }

    /// The labels and values that stand under the title.
    fn facts(&self) -> Vec<(String, &String)> {
        let (wording, ReportOptions { client, project_number, author, revision, .. }) =
            (self.wording, self.options);
        let all = [
            (say!(wording, "page.client"), client.as_ref()),
            (say!(wording, "page.project-number"), project_number.as_ref().map(|label| &label.0)),
            (say!(wording, "page.author"), author.as_ref()),
            (say!(wording, "page.revision"), revision.as_ref().map(|label| &label.0)),
            (say!(wording, "page.date"), self.provenance.date.as_ref()),
        ];
        all.into_iter().filter_map(|(label, value)| Some((label, value?))).collect()
    }

    /// What the templates see of a page. An index's figures are written on the way.
    fn context(
        &self,
        kind: &str,
        stations: &[Value],
        summaries: &[Summary],
        sink: &dyn Sink,
    ) -> Result<Value, OutputError> {
        let (wording, root) = (self.wording, if kind == "station" { "../" } else { "" });
        let mut index = if kind == "index" { index::items(wording, summaries) } else { Vec::new() };
        write_figures(&content::all_figures(&index), self.formats, sink)?;
        let is_used = |region: &&Region| {
            kind != "station"
                || summaries.iter().any(|station| station.regions.contains(&region.id))
        };
        let regions: Vec<&Region> = self.regions.iter().filter(is_used).collect();
        // Without the hashes, a station's page stays the same when another's data or settings change.
        let mut files = match kind {
            "station" => view::provenance_elsewhere(wording, self.provenance),
            _ => view::provenance(wording, self.provenance, summaries, &regions),
        };
        let mut regions = region::overview(wording, &regions, root);
        Numbering::new(wording, String::new()).apply(&mut index);
        let mut numbering = Numbering::new(wording, APPENDIX.into());
        [&mut regions, &mut files].into_iter().for_each(|items| numbering.apply(items));
        let logo = self.templates.logo.as_ref();
        let logo =
            logo.map(|image| context! { embedded => image.embedded(), file => logo_file(image) });
        Ok(context! {
            study => Value::from(Serde(self.provenance)),
            page => context! { kind, root, signatures => self.options.signatures, logo, facts => Value::from(Serde(self.facts())) },
            stations => stations.to_vec(),
            index => Value::from(Serde(index)),
            regions => Value::from(Serde(regions)),
            method => Value::from(Serde(view::method(wording, Summary::topics_of(summaries)))),
            provenance => Value::from(Serde(files)),
        })
    }

    /// Writes a page in every format. In Word the `chapters`, which are plain pages, follow it.
    fn page(
        &self,
        name: &str,
        title: &str,
        context: &Value,
        chapters: &[(String, Value)],
        sink: &dyn Sink,
    ) -> Result<(), OutputError> {
        for extension in self.formats.pages() {
            let page = self.templates.render(&format!("report.{extension}"), context.clone())?;
            sink.append(&format!("{name}.{extension}"), page.as_bytes())?;
        }
        if !self.formats.word {
            return Ok(());
        }
        let mut pages = word::Pages::default();
        pages.push(name, self.templates.render("report.md", context.clone())?, context);
        for (name, context) in chapters {
            pages.push(name, self.templates.render("builtin/page.md", context.clone())?, context);
        }
        sink.append(&format!("{name}.docx"), &pages.document(title, self.templates)?)
    }
}

/// A page of plain items, such as a backtest's report.
struct Page<'a> {
    /// Its path from the report's folder, without the extension.
    name: &'a str,
    title: &'a str,
    items: &'a [Item],
    /// The title of the study whose report, one folder up, it is part of.
    study: Option<&'a str>,
}

impl Page<'_> {
    fn context(&self) -> Value {
        context! {
            title => self.title,
            items => Value::from(Serde(self.items)),
            page => context! { root => self.study.map_or("", |_| "../"), study => self.study },
            version => env!("CARGO_PKG_VERSION"),
        }
    }

    fn write(
        &self,
        templates: &Templates,
        formats: Formats,
        sink: &dyn Sink,
    ) -> Result<(), OutputError> {
        write_figures(&content::all_figures(self.items), formats, sink)?;
        let context = self.context();
        formats.pages().try_for_each(|extension| {
            let page = templates.render(&format!("builtin/page.{extension}"), context.clone())?;
            sink.append(&format!("{}.{extension}", self.name), page.as_bytes())
        })
    }
}

/// Writes a page that belongs to no study as `name.html` and `name.md`.
pub fn write_page(
    name: &str,
    title: &str,
    items: &[Item],
    formats: Formats,
    sink: &dyn Sink,
) -> Result<(), OutputError> {
    Page { name, title, items, study: None }.write(Templates::standard(), formats, sink)
}
