//! A summary as a web page, with every cause and every station.

use super::summary::Summary;
use crate::output::report::built_in::BUILT_IN;
use crate::output::report::escape;
use minijinja::value::Serde;
use minijinja::{Environment, Value, context};

/// For one station. The other formats of `diff` list them all.
const MOST_REASONS: usize = 5;

/// Windows PowerShell garbles every other character of what it redirects to a file.
fn in_ascii(text: &str) -> String {
    let encoded =
        |c: char| if c.is_ascii() { c.to_string() } else { format!("&#{};", u32::from(c)) };
    escape::markup(text).chars().map(encoded).collect()
}

impl Summary<'_> {
    /// One file that needs no other, in the style of a report.
    pub fn page(&self) -> Result<String, minijinja::Error> {
        let mut environment = Environment::new();
        environment.set_formatter(|out, _, value| {
            let text = value.to_string();
            Ok(out.write_str(&if value.is_safe() { text } else { in_ascii(&text) })?)
        });
        for (name, source) in BUILT_IN.into_iter().filter(|(name, _)| name.ends_with(".css")) {
            environment.add_template(name, source)?;
        }
        let followed =
            Vec::from_iter(self.entries.iter().filter(|entry| self.only_followed(entry)));
        let [ranked, followed] = [self.ranked(), followed]
            .map(|entries| Value::from(Serde(self.table(&entries, MOST_REASONS))));
        environment.render_named_str(
            "page.html",
            include_str!("page.html"),
            context! {
                title => self.new.title.clone().unwrap_or_default(),
                verdict => self.verdict(),
                needs_review => self.limit.is_some() && self.needs_review(),
                causes => self.causes().concat(),
                ranked,
                followers => self.followers(),
                followed,
                warnings => self.warnings(),
            },
        )
    }
}
