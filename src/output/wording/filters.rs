//! The filters that an entry of the catalogue can use. Its head lists them for translators.

use super::numbers::{self, Marks};
use minijinja::{Environment, Error, ErrorKind, State, Value, context};
use std::cell::Cell;

/// A study's catalogue may ask for any number of digits, and gets one between these.
const DIGITS: (usize, usize) = (1, 15);

pub fn add_to(environment: &mut Environment, marks: &Marks) {
    let mut with_count = |name, least: usize, format: fn(f64, usize) -> String| {
        let marks = marks.clone();
        environment.add_filter(name, move |value: f64, count: usize| {
            marks.localised(&format(value, count.clamp(least, DIGITS.1)))
        });
    };
    with_count("decimals", 0, numbers::decimals);
    with_count("significant", DIGITS.0, numbers::significant);
    with_count("digits", DIGITS.0, numbers::digits);
    let mut plain = |name, format: fn(f64) -> String| {
        let marks = marks.clone();
        environment.add_filter(name, move |value: f64| marks.localised(&format(value)));
    };
    plain("given", numbers::given);
    plain("plain", |value| numbers::given(value).replace(',', ""));
    plain("percent", numbers::percent);
    plain("percent_change", numbers::percent_change);
    plain("p_value", numbers::p_value);
    let marks = marks.clone();
    environment.add_filter("count", move |number: f64, one: &str, several: &str| {
        format!("{} {}", marks.decimals(number, 0), if number == 1.0 { one } else { several })
    });
    environment.add_filter("spans", |years: Vec<i32>| numbers::spans(&years));
    environment.add_filter("capitalised", |text: &str| numbers::capitalised(text));
    environment.add_filter("excerpt", excerpt);
    environment.add_filter("listed", listed);
    environment.add_filter("say", say);
}

/// The most characters of a user's text that a message quotes.
const LONGEST_EXCERPT: usize = 40;

/// A user's text in quotes, cut to a length that suits a message.
fn excerpt(text: &str) -> String {
    let short: String = text.chars().take(LONGEST_EXCERPT).collect();
    let cut = if short.len() < text.len() { "…" } else { "" };
    format!("\"{}{cut}\"", short.replace(char::is_control, " "))
}

/// The deepest that entries use each other. The built-in ones reach half of this.
const DEEPEST: usize = 12;

/// An entry within another.
fn entry(state: &State, key: &str, facts: Value) -> Result<String, Error> {
    thread_local!(static DEPTH: Cell<usize> = const { Cell::new(0) });
    if DEPTH.get() == DEEPEST {
        let detail = format!("entries use each other more than {DEEPEST} deep");
        return Err(Error::new(ErrorKind::InvalidOperation, detail));
    }
    DEPTH.set(DEPTH.get() + 1);
    let text = state.env().get_template(key).and_then(|entry| entry.render(facts));
    DEPTH.set(DEPTH.get() - 1);
    text
}

/// "a, b and c".
fn listed(state: &State, items: Vec<Value>) -> Result<String, Error> {
    let items: Vec<String> = items.iter().map(Value::to_string).collect();
    match items.split_last() {
        Some((last, others)) if !others.is_empty() => {
            entry(state, "list", context! { others => others.to_vec(), last })
        }
        _ => Ok(items.concat()),
    }
}

/// The entry of a section for a name, or for a fact by its `kind`: `cause | say("error")`.
fn say(state: &State, fact: Value, section: &str) -> Result<String, Error> {
    let (name, facts) = match fact.as_str() {
        Some(name) => (name.to_owned(), context! {}),
        None => (fact.get_attr("kind")?.to_string(), fact),
    };
    entry(state, &format!("{section}.{name}"), facts)
}
