//! The Word document of a rendered Markdown page.

use super::{Templates, logo_file};
use crate::output::OutputError;
use crate::output::docx::{self, Document, Label, NUMBER, Page};
use crate::output::wording::say;
use minijinja::Value;
use minijinja::value::ValueKind;
use std::collections::BTreeMap;

/// Markdown pages with the figures that they show.
#[derive(Default)]
pub struct Pages {
    pages: Vec<Page>,
    /// Each SVG, by its path from the report's folder.
    figures: BTreeMap<String, Value>,
}

impl Pages {
    /// `context` is what the page was rendered from.
    pub fn push(&mut self, name: &str, markdown: String, context: &Value) {
        self.pages.push(Page { path: format!("{name}.md"), markdown });
        self.add_figures(context);
    }

    fn add_figures(&mut self, value: &Value) {
        let field = |name: &str| value.get_attr(name).ok().filter(|field| field.as_str().is_some());
        if let Some((file, svg)) = field("file").zip(field("svg")) {
            self.figures.insert(file.to_string(), svg);
        } else if matches!(value.kind(), ValueKind::Map | ValueKind::Seq) {
            for item in value.try_iter().into_iter().flatten() {
                let inner =
                    if value.kind() == ValueKind::Map { value.get_item(&item) } else { Ok(item) };
                inner.iter().for_each(|inner| self.add_figures(inner));
            }
        }
    }

    /// The first page gives the title, and each further one is a chapter.
    pub fn document(&self, title: &str, templates: &Templates) -> Result<Vec<u8>, OutputError> {
        let (wording, logo) = (&templates.wording, templates.logo.as_ref().map(logo_file));
        let images = |name: &str| {
            let of_house = templates.images.iter().find(|image| image.name == name);
            let of_house =
                of_house.or(templates.logo.as_ref().filter(|_| logo.as_deref() == Some(name)));
            let figure = || Some(self.figures.get(name)?.as_str()?.into());
            of_house.map(|image| image.bytes.clone()).or_else(figure)
        };
        let document = Document {
            title,
            language: &say!(wording, "page.language"),
            table: Label {
                one: say!(wording, "numbered.table", number = NUMBER),
                range: say!(wording, "numbered.tables", first = NUMBER, last = NUMBER),
            },
            figure: Label {
                one: say!(wording, "numbered.figure", number = NUMBER),
                range: say!(wording, "numbered.figures", first = NUMBER, last = NUMBER),
            },
            pages: &self.pages,
            images: &images,
            logo: logo.as_deref(),
        };
        docx::convert(&document)
            .map_err(|cause| OutputError::NoWordDocument { title: title.into(), cause })
    }
}
