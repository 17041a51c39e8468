//! The catalogue of wording, from which every sentence of a report comes.
//!
//! The catalogue is a TOML file of MiniJinja templates. The code chooses an entry and gives it
//! facts; the entry decides the words, their order, and how its numbers are rounded.

mod failure;
mod filters;
mod language;
pub mod numbers;
mod recent;
#[cfg(test)]
mod tests;

use crate::results::{Text, Texts};
use foldhash::fast::RandomState;
use minijinja::value::Serde;
use minijinja::{AutoEscape, Environment, UndefinedBehavior, Value};
use numbers::Marks;
use recent::{Facts, Recent};
use std::collections::HashMap;
use std::sync::{Arc, LazyLock};

/// The built-in catalogues of reports, by their languages' codes.
pub const LANGUAGES: [(&str, &str); 2] = [
    ("en", include_str!("../../../templates/wording/en.toml")),
    ("nl", include_str!("../../../templates/wording/nl.toml")),
];
/// What only the analyst reads, which is in English whatever the report's language.
const MESSAGES: &str = include_str!("../../../templates/messages.toml");

/// The steps that one entry may take: enough to list some ten thousand stations.
const FUEL: u64 = 500_000;

/// The entries of a catalogue by their dotted keys.
type Entries = HashMap<String, String, RandomState>;

#[derive(Clone)]
pub struct Wording {
    entries: Arc<Entries>,
    environment: Arc<Environment<'static>>,
    marks: Marks,
    recent: Recent,
    /// The keys that a study's own language lacks.
    pub untranslated: Arc<[String]>,
}

/// So that `wording.decimals(…)` gives a number in the report's language.
impl std::ops::Deref for Wording {
    type Target = Marks;
    fn deref(&self) -> &Marks {
        &self.marks
    }
}

/// An entry with its facts filled in: `say!(wording, "record.period", first = 1902, last = 1998)`.
/// A fact is anything that can be serialised, and a variable alone stands for `name = name`.
macro_rules! say {
    (@fact $name:ident) => { &&$name };
    (@fact $name:ident $value:expr) => { &&$value };
    ($wording:expr, $key:expr $(,)?) => { $wording.say($key, minijinja::context! {}) };
    ($wording:expr, $key:expr, $($name:ident $(= $value:expr)?),+ $(,)?) => {
        $wording.say_with(
            $key,
            &[$((stringify!($name), $crate::output::wording::say!(@fact $name $($value)?))),+],
        )
    };
}
pub(crate) use say;

fn flatten(prefix: &str, table: toml::Table, entries: &mut Entries) {
    for (name, value) in table {
        match value {
            toml::Value::Table(inner) => flatten(&format!("{prefix}{name}."), inner, entries),
            toml::Value::String(text) => drop(entries.insert(format!("{prefix}{name}"), text)),
            other => drop(entries.insert(format!("{prefix}{name}"), other.to_string())),
        }
    }
}

fn built_in(catalogue: &str) -> Entries {
    let mut entries = Entries::default();
    flatten("", catalogue.parse().expect("a test parses the built-in catalogues"), &mut entries);
    entries
}

/// An entry that only joins texts, such as "{{ lower }} to {{ upper }}". Half of all that a page says
/// is of this kind, and new each time. None for any other entry.
fn joined(entry: &str, facts: Facts) -> Option<String> {
    let (mut text, mut rest) = (String::new(), entry);
    while let Some((before, tag)) = rest.split_once('{') {
        let (name, after) = tag.strip_prefix("{ ")?.split_once(' ')?;
        rest = after.strip_prefix("}}")?;
        let (_, fact) = facts.iter().find(|(label, _)| *label == name)?;
        text.extend([before, fact.value().as_str()?]);
    }
    // MiniJinja would drop a last line end.
    (!rest.ends_with('\n')).then(|| text + rest)
}

impl Wording {
    pub fn english() -> &'static Self {
        static BUILT_IN: LazyLock<Wording> = LazyLock::new(|| {
            Wording::new(built_in(MESSAGES).into_iter().chain(built_in(LANGUAGES[0].1)).collect())
        });
        &BUILT_IN
    }

    fn new(entries: Entries) -> Self {
        let mark = |key: &str| entries.get(key).cloned().unwrap_or_default().into();
        let marks = Marks { decimal: mark("number.decimal"), thousands: mark("number.thousands") };
        let entries = Arc::new(entries);
        let mut environment = Environment::new();
        // An entry is plain text. Whatever shows it escapes it.
        environment.set_auto_escape_callback(|_| AutoEscape::None);
        environment.set_undefined_behavior(UndefinedBehavior::Strict);
        environment.set_fuel(Some(FUEL));
        // An entry is compiled when it is first used.
        let sources = Arc::clone(&entries);
        environment.set_loader(move |key| Ok(sources.get(key).cloned()));
        filters::add_to(&mut environment, &marks);
        Self {
            entries,
            environment: Arc::new(environment),
            marks,
            recent: Recent::new(),
            untranslated: Arc::default(),
        }
    }

    pub fn words(&self, text: &Text) -> String {
        if text.key.is_empty() {
            text.words.clone()
        } else {
            self.say(&text.key, Serde(&text.facts).into())
        }
    }

    /// A text's words, followed by its remedy if it has one.
    pub fn with_remedy(&self, text: &Text) -> String {
        let remedy = format!("remedy.{}", text.key);
        match self.entries.contains_key(&remedy) {
            true => {
                format!("{} {}", self.words(text), self.say(&remedy, Serde(&text.facts).into()))
            }
            false => self.words(text),
        }
    }

    /// Gives every text in some results its words.
    pub fn fill_in(&self, results: &mut impl Texts) {
        results.each_text(&mut |text| text.words = self.with_remedy(text));
    }

    /// The entry `key` with its facts filled in.
    /// An entry that is missing or broken shows as such, between double brackets.
    pub fn say(&self, key: &str, facts: Value) -> String {
        if let Some(plain) = self.entries.get(key).filter(|text| !text.contains('{')) {
            return plain.clone();
        }
        let rendered = self.environment.get_template(key).and_then(|entry| entry.render(facts));
        rendered.unwrap_or_else(|error| format!("⟦{key}: {error}⟧"))
    }

    /// The same for facts by name; [`say!`] is the short way to call this.
    pub fn say_with(&self, key: &str, facts: Facts) -> String {
        let values = || Value::from_pairs(facts.iter().map(|(name, fact)| (*name, fact.value())));
        let joined = self.entries.get(key).and_then(|entry| joined(entry, facts));
        joined.unwrap_or_else(|| self.recent.text(key, facts, || self.say(key, values())))
    }
}
