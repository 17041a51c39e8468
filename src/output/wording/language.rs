//! A report's language: a built-in catalogue, with a study's own entries over it.

use super::{Entries, LANGUAGES, Wording, built_in, flatten};
use crate::output::OutputError;
use std::path::Path;

/// In bytes: several times the longest built-in entry, and too short to overflow the stack.
const LONGEST_ENTRY: usize = 8000;

/// Refuses entries that would never be used, or that would show as broken.
fn check(custom: &Entries, english: &Entries, wording: &Wording) -> Result<(), (String, String)> {
    let variables = |wording: &Wording, key: &str| {
        wording.environment.get_template(key).map(|entry| entry.undeclared_variables(false))
    };
    let mut keys: Vec<&String> = custom.keys().collect();
    keys.sort();
    keys.into_iter().try_for_each(|key| {
        let refuse = |mistake: String| Err((key.clone(), mistake));
        if !english.contains_key(key) {
            return refuse("there is no such entry".into());
        }
        if custom[key].len() > LONGEST_ENTRY {
            return refuse(format!("it is longer than the limit of {LONGEST_ENTRY} characters"));
        }
        let known = variables(Wording::english(), key).unwrap_or_default();
        match variables(wording, key) {
            Err(error) => refuse(error.detail().unwrap_or("it cannot be read").into()),
            Ok(used) => used
                .difference(&known)
                .min()
                .map_or(Ok(()), |name| refuse(format!("it has no fact `{name}`"))),
        }
    })
}

impl Wording {
    /// `custom` is the path and the text of the study's catalogue for that language. What a new
    /// language lacks stays in English, so that its catalogue outlives a release.
    pub fn in_language(code: &str, custom: Option<(&Path, &str)>) -> Result<Self, OutputError> {
        let known = LANGUAGES.iter().position(|(known, _)| *known == code);
        let mut entries = match (known, custom) {
            (Some(0), None) => return Ok(Self::english().clone()),
            (None, None) => return Err(OutputError::NoLanguage { code: code.into() }),
            _ => (*Self::english().entries).clone(),
        };
        entries.extend(known.into_iter().flat_map(|index| built_in(LANGUAGES[index].1)));
        let Some((file, text)) = custom else { return Ok(Self::new(entries)) };
        let refuse = |mistake: String| OutputError::Catalogue { file: file.into(), mistake };
        let (mut custom, english) = (Entries::default(), built_in(LANGUAGES[0].1));
        flatten(
            "",
            text.parse().map_err(|error: toml::de::Error| refuse(error.to_string()))?,
            &mut custom,
        );
        entries.insert("page.language".into(), code.into());
        entries.extend(custom.clone());
        let mut untranslated: Vec<String> = english
            .keys()
            .filter(|key| known.is_none() && !custom.contains_key(*key))
            .cloned()
            .collect();
        untranslated.sort();
        let wording = Self { untranslated: untranslated.into(), ..Self::new(entries) };
        check(&custom, &english, &wording)
            .map_err(|(key, mistake)| refuse(format!("`{key}`: {mistake}")))?;
        Ok(wording)
    }
}
