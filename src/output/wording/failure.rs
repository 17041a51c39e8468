//! An error as a client reads it: what is wrong, without the files, keys and remedies.

use super::{Wording, say};
use crate::results::Text;
use minijinja::value::Serde;
use serde_json::Value;

impl Wording {
    fn reason(&self, facts: &Value, is_about_data: bool) -> String {
        let kind = facts["kind"].as_str().unwrap_or_default();
        if let Some(causes) = facts["causes"].as_array() {
            return causes
                .iter()
                .map(|value| self.reason(value, false))
                .collect::<Vec<_>>()
                .join("; ");
        }
        match (kind, facts.get("cause").filter(|cause| cause.is_object())) {
            ("in-scenario", Some(cause)) => {
                say!(
                    self,
                    "failure.in-scenario",
                    id = facts["id"],
                    reason = self.reason(cause, false)
                )
            }
            (_, Some(cause)) => self.reason(
                cause,
                is_about_data || ["in-file", "in-rating", "in-part"].contains(&kind),
            ),
            _ if self.entries.contains_key(&format!("failure.{kind}")) => {
                self.say(&format!("failure.{kind}"), Serde(facts).into())
            }
            _ if is_about_data => say!(self, "failure.unread"),
            _ => say!(self, "failure.other"),
        }
    }

    pub fn failure(&self, error: &Text) -> String {
        let is_analysts = error.key.starts_with("error.") || error.facts.get("cause").is_some();
        if is_analysts { self.reason(&error.facts, false) } else { self.words(error) }
    }
}
