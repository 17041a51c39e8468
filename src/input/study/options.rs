//! A study file as it is written. The schema and the reference are generated from these types and
//! their doc comments.

use super::analysis::{Analysis, Headline};
use super::region::{Region, SiteAttributes};
use crate::input::data::{Data, Label};
use schemars::JsonSchema;
use serde::Deserialize;

/// A flood frequency study: stations, their data, and how to analyse them.
#[derive(Debug, Default, Deserialize, JsonSchema)]
#[serde(default)]
#[schemars(title = "floodstudy study", deny_unknown_fields, extend("required" = ["stations"]))]
pub struct StudyFile {
    /// The report's title. Default: the file's name.
    pub title: Option<String>,
    /// A paragraph for the top of the report.
    pub description: Option<String>,
    /// Defaults for every station.
    #[schemars(extend("additionalProperties" = false))]
    pub analysis: Analysis,
    /// The report's headline, title block, language and look.
    pub report: Report,
    /// Networks of gauges to learn from.
    pub regions: Vec<Region>,
    /// The gauging stations.
    #[schemars(length(min = 1))]
    pub stations: Vec<Station>,
}

#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Report {
    /// A folder of templates that replace or extend the built-in ones of the same name, with their images and catalogues of wording.
    pub templates: Option<String>,
    /// The return period that the report leads with, and that warnings are about. Default: each scenario's longest, or 100 if it gives no `return_periods`.
    #[schemars(extend("exclusiveMinimum" = 1))]
    pub design_return_period: Option<f64>,
    /// The fit that the report leads with. With `expected-moments` or `feh`, each station's first scenario needs such a `classical` fit. Its first one leads, and the Bayesian result comes second. Default: bayes.
    pub headline: Headline,
    /// Add lines for the names and signatures of the author and the reviewer. Default: false.
    pub signatures: bool,
    /// Whom the report is for. It stands under the title, as do the next three.
    pub client: Option<String>,
    /// The project's number in your own or the client's records.
    pub project_number: Option<Label>,
    /// Who made the study.
    pub author: Option<String>,
    /// The report's revision, such as "B" or "2, final".
    pub revision: Option<Label>,
    /// A PNG, JPEG, GIF, WebP or SVG file for the head of the report, relative to the study file. It is embedded.
    #[schemars(length(min = 1))]
    pub logo: Option<String>,
    /// The report's language: `"en"`, `"nl"`, or that of a catalogue in `templates`. Default: `"en"`.
    #[schemars(length(min = 1))]
    pub language: Option<String>,
    /// The probability paper of the frequency curves, on which the family of that name is a straight line. Default: `"gumbel"`.
    pub paper: Paper,
    /// The frequency curves' axis of discharge. Default: linear, unless the discharges span too much for that.
    pub axis: Option<AxisScale>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Paper {
    #[default]
    Gumbel,
    Normal,
    Logistic,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum AxisScale {
    Linear,
    Logarithmic,
}

#[derive(Debug, Default, Deserialize, JsonSchema)]
#[serde(default)]
#[schemars(deny_unknown_fields)]
pub struct Station {
    /// The station's key in the results. Required, unless `data` names all stations of a file.
    #[schemars(length(min = 1))]
    pub id: Option<String>,
    /// The station's name in the report. Default: what the file states, or the id.
    pub name: Option<String>,
    /// A paragraph on the station and the origin of its data.
    pub description: Option<String>,
    /// The unit of the results and of every discharge in the study: m3/s, cfs, l/s or ML/d. Other text is a label that cannot be converted to. Default: the file's unit.
    #[schemars(length(min = 1))]
    pub unit: Option<String>,
    /// Where the record comes from. Without it the site is ungauged, and needs `pooling`.
    pub data: Option<Data>,
    /// The site's `latitude` and `longitude`, and the attributes behind its region's predictors or an FEH fit: `{ area = 120 }`. Default: its row in the region's `attributes`.
    pub attributes: SiteAttributes,
    #[serde(flatten)]
    pub analysis: Analysis,
    /// Analyses of this station to set side by side. Default: one, named "default".
    pub scenarios: Vec<Scenario>,
}

#[derive(Debug, Default, Deserialize, JsonSchema)]
#[serde(default)]
#[schemars(deny_unknown_fields, extend("required" = ["id"]))]
pub struct Scenario {
    /// The scenario's key in the results.
    #[schemars(length(min = 1))]
    pub id: String,
    /// The scenario's name in the report. Default: the id.
    pub name: Option<String>,
    /// The gauged water years that this scenario uses: `[first, last]`. A file's historic peaks still count within a perception period. Default: all.
    pub years: Option<[i32; 2]>,
    #[serde(flatten)]
    pub analysis: Analysis,
}

impl super::schema::Described for StudyFile {
    const SCHEMA: &str = include_str!("../../../schemas/study.schema.json");
}
