//! A fact that a reader gets in words.

use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde::{Serialize, Serializer};
use serde_json::Value;
use std::borrow::Cow;

/// An entry of the catalogue with its facts. The analysis makes it, and the output fills in the
/// words, which are all that is serialised.
#[derive(Clone, Debug, PartialEq)]
pub struct Text {
    pub key: String,
    pub facts: Value,
    pub words: String,
}

impl Text {
    /// For a variant of an enum that is tagged with `kind`, whose entry stands in `section`.
    pub fn of(section: &str, fact: &impl Serialize) -> Self {
        let facts = serde_json::to_value(fact).unwrap_or_default();
        let key = format!("{section}.{}", facts["kind"].as_str().unwrap_or_default());
        Self { key, facts, words: String::new() }
    }

    /// For a name, such as a family's, that needs no facts.
    pub fn named(section: &str, name: &str) -> Self {
        Self { key: format!("{section}.{name}"), facts: Value::Null, words: String::new() }
    }

    /// For what the user wrote.
    pub fn verbatim(words: &str) -> Self {
        Self { key: String::new(), facts: words.into(), words: words.into() }
    }
}

impl Serialize for Text {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.words)
    }
}

impl JsonSchema for Text {
    fn inline_schema() -> bool {
        true
    }

    fn schema_name() -> Cow<'static, str> {
        "Text".into()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        String::json_schema(generator)
    }
}

impl std::ops::Deref for Text {
    type Target = str;
    fn deref(&self) -> &str {
        &self.words
    }
}

impl std::fmt::Display for Text {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(&self.words)
    }
}

/// Results with texts in them.
pub trait Texts {
    fn each_text(&mut self, visit: &mut dyn FnMut(&mut Text));
}

impl Texts for super::Station {
    fn each_text(&mut self, visit: &mut dyn FnMut(&mut Text)) {
        self.error.iter_mut().for_each(&mut *visit);
        self.source.each_text(visit);
        self.left_out.iter_mut().for_each(|left| visit(&mut left.reason));
        let warnings = self.warnings.iter_mut();
        warnings
            .flat_map(|warning| [&mut warning.message, &mut warning.text])
            .for_each(&mut *visit);
        self.scenarios.iter_mut().for_each(|scenario| scenario.each_text(visit));
    }
}

impl Texts for super::Source {
    fn each_text(&mut self, visit: &mut dyn FnMut(&mut Text)) {
        self.format.iter_mut().for_each(visit);
    }
}

impl Texts for super::Scenario {
    fn each_text(&mut self, visit: &mut dyn FnMut(&mut Text)) {
        let of_durations =
            self.design.durations.iter_mut().flat_map(|found| &mut found.distributions);
        for family in self.distributions.iter_mut().chain(of_durations) {
            visit(&mut family.label);
            family.parameters.iter_mut().for_each(|parameter| visit(&mut parameter.meaning));
        }
        for fit in &mut self.classical {
            visit(&mut fit.label);
            fit.error.iter_mut().chain(&mut fit.note).for_each(&mut *visit);
        }
        self.populations.iter_mut().for_each(|population| population.fit.each_text(visit));
        if let Some(transfer) = &mut self.design.transfer {
            transfer.at_gauge.each_text(visit);
        }
    }
}
