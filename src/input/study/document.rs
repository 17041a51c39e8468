//! A TOML file checked against the schema of a type, with the place of every key and value.

use super::mistakes::{Mistakes, Spans, StudyError, child};
use super::schema::{self, Described};
use crate::input::data::hash::sha256;
use crate::input::data::{DataError, File, text};
use serde_json::Value;
use std::ops::Range;
use std::path::Path;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

/// Study files are small; this leaves room for tens of thousands of stations with inline values.
const LARGEST_FILE: u64 = 64 << 20;
/// The memory that reading a study takes, as measured: for each value, and for each station or other table.
const BYTES_A_VALUE: usize = 400;
const BYTES_A_TABLE: usize = 9000;
/// Beyond so many items of a list, the place of an ordinary number is not kept, to spare memory.
const MOST_PLACED_NUMBERS: usize = 20;

/// After so many lines with a syntax error, the rest mostly follow from them.
const MOST_SYNTAX_ERRORS: usize = 5;

/// A file's content, with the mistakes found so far.
pub struct Document<T> {
    /// What remains of the file without the keys that break the schema.
    pub content: T,
    pub sha256: String,
    pub mistakes: Mistakes,
}

/// The bytes that a study needs, if the system would refuse them. Running out later would abort.
fn lacking_memory(text: &str) -> Option<usize> {
    let values = memchr::memchr3_iter(b',', b'=', b'\n', text.as_bytes()).count();
    let needed = BYTES_A_VALUE
        .saturating_mul(values)
        .saturating_add(BYTES_A_TABLE.saturating_mul(text.matches("[[").count()));
    std::hint::black_box(&mut Vec::<u8>::new()).try_reserve_exact(needed).err().map(|_| needed)
}

pub fn read<T: Described>(path: &Path) -> Result<Document<T>, StudyError> {
    let name = path.display().to_string();
    let bytes = text::read_file(path, LARGEST_FILE).map_err(|cause| match cause {
        DataError::TooLarge { megabytes } => StudyError::TooLarge { name: name.clone(), megabytes },
        cause => StudyError::Unreadable { name: name.clone(), cause },
    })?;
    parse(name.clone(), &bytes).map_err(|error| {
        let is_toml = path.extension().is_some_and(|name| name.eq_ignore_ascii_case("toml"));
        let has_keys =
            text::decode(&bytes).is_ok_and(|decoded| decoded.text.contains("[[stations]]"));
        let is_data = !is_toml && !has_keys && File::of(&bytes).is_ok();
        if is_data { StudyError::DataFile { name } } else { error }
    })
}

pub fn parse<T: Described>(name: String, bytes: &[u8]) -> Result<Document<T>, StudyError> {
    let decoded = text::decode(bytes)
        .map_err(|cause| StudyError::Unreadable { name: name.clone(), cause })?;
    if let Some(needed) = lacking_memory(&decoded.text) {
        return Err(StudyError::NeedsMemory { name, megabytes: needed >> 20 });
    }
    let mut mistakes = Mistakes::new(name.clone(), decoded.text.clone());
    let (table, errors) = DeTable::parse_recoverable(&decoded.text);
    // Later syntax errors on a line only follow from the first.
    let mut lines = std::collections::HashSet::new();
    for error in errors {
        let span = error.span().unwrap_or(0..0);
        let before = &decoded.text.as_bytes()[..span.start.min(decoded.text.len())];
        if lines.insert(before.iter().filter(|&&byte| byte == b'\n').count()) {
            mistakes.at_span(
                span,
                format!("this is not valid TOML: {}", error.message()),
                syntax_remedy(error.message()),
            );
        }
        if lines.len() >= MOST_SYNTAX_ERRORS {
            break;
        }
    }
    mistakes.finish()?;
    let mut spans = Spans::new();
    let mut unusable = Vec::new();
    let mut value = to_json(
        &Spanned::new(0..0, DeValue::Table(table.into_inner())),
        0..0,
        String::new(),
        &mut spans,
        &mut unusable,
    );
    mistakes.spans = spans;
    for (pointer, why, remedy) in &unusable {
        mistakes.at(pointer, *why, *remedy);
    }
    let mut broken: Vec<String> = unusable.into_iter().map(|(pointer, ..)| pointer).collect();
    broken.extend(schema::validate(T::SCHEMA, &value, &broken, &mut mistakes));
    // Later items first, so that the earlier pointers stay true.
    broken.iter().rev().for_each(|pointer| prune(&mut value, pointer));
    mistakes.pruned |= !broken.is_empty();
    match serde_json::from_value(value) {
        Ok(content) => Ok(Document { content, sha256: sha256(bytes), mistakes }),
        Err(cause) => {
            mistakes.finish()?;
            Err(StudyError::Malformed { name, cause })
        }
    }
}

fn syntax_remedy(message: &str) -> &'static str {
    if message.contains("escape") || message.contains("unicode") {
        "write paths with forward slashes, or in 'single quotes'"
    } else if message.contains("duplicate") {
        "give each key once in a table; a new station starts with [[stations]]"
    } else {
        "put text in \"straight quotes\", write numbers like 1250.5, and close every bracket"
    }
}

/// Whether a number can be a discharge and a return period alike, and so is hardly ever a mistake.
fn is_ordinary(number: f64) -> bool {
    number > 1.0 && number < 1e6
}

type Unusable = Vec<(String, &'static str, &'static str)>;

fn to_json(
    item: &Spanned<DeValue>,
    key: Range<usize>,
    pointer: String,
    spans: &mut Spans,
    unusable: &mut Unusable,
) -> Value {
    let mut number = |parsed: Option<Value>| {
        parsed.unwrap_or_else(|| {
            unusable.push((
                pointer.clone(),
                "this is not a finite number",
                "write an ordinary number, or leave the key or the value out",
            ));
            Value::Null
        })
    };
    let value = match item.get_ref() {
        DeValue::String(text) => text.as_ref().into(),
        DeValue::Boolean(flag) => (*flag).into(),
        DeValue::Datetime(date) => date.to_string().into(),
        DeValue::Integer(whole) => {
            number(i64::from_str_radix(whole.as_str(), whole.radix()).ok().map(Value::from))
        }
        // A whole float such as 2e4 serves as an integer too, as it does in JSON Schema.
        DeValue::Float(real) => {
            number(real.as_str().parse::<f64>().ok().filter(|x| x.is_finite()).map(|x| {
                if x.fract() == 0.0 && x.abs() < 1e15 {
                    Value::from(x as i64)
                } else {
                    Value::from(x)
                }
            }))
        }
        DeValue::Array(items) => {
            let element = |(k, item): (usize, &Spanned<DeValue>)| {
                let value = to_json(item, item.span(), child(&pointer, k), spans, unusable);
                if k >= MOST_PLACED_NUMBERS && value.as_f64().is_some_and(is_ordinary) {
                    spans.remove(&child(&pointer, k));
                }
                value
            };
            items.iter().enumerate().map(element).collect()
        }
        DeValue::Table(table) => {
            let entry = |(key, item): (&Spanned<toml::de::DeString>, _)| {
                (
                    key.get_ref().to_string(),
                    to_json(item, key.span(), child(&pointer, key.get_ref()), spans, unusable),
                )
            };
            Value::Object(table.iter().map(entry).collect())
        }
    };
    spans.insert(pointer, (key, item.span()));
    value
}

/// Removes the key of a section that holds a mistake, so that the other keys can still be checked.
fn prune(root: &mut Value, pointer: &str) {
    const SECTIONS: [&str; 4] = ["analysis", "report", "stations", "scenarios"];
    let steps: Vec<&str> = pointer.split('/').skip(1).collect();
    let is_key = |step: &&str| !SECTIONS.contains(step) && step.parse::<usize>().is_err();
    let Some(depth) = steps.iter().position(is_key).or(steps.len().checked_sub(1)) else { return };
    let parent: String = steps[..depth].iter().map(|step| format!("/{step}")).collect();
    if let Some(Value::Object(table)) = root.pointer_mut(&parent) {
        table.shift_remove(&steps[depth].replace("~1", "/").replace("~0", "~"));
    }
}

/// Whether a file has one of these keys at its top; none if it is not TOML at all.
pub fn has_any_key(path: &Path, keys: &[&str]) -> Option<bool> {
    let decoded = text::decode(&text::read_file(path, LARGEST_FILE).ok()?).ok()?;
    if lacking_memory(&decoded.text).is_some() {
        return None;
    }
    let table = DeTable::parse(&decoded.text).ok()?;
    Some(table.get_ref().keys().any(|key| keys.contains(&key.get_ref().as_ref())))
}
