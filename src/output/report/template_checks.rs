//! Slips in a study's own templates that MiniJinja passes over: a block that nothing shows, and an
//! image that is not there.

use super::built_in::BUILT_IN;
use super::image::IMAGE_OPENINGS;
use crate::results::IMAGE_ENDINGS;
use std::path::PathBuf;

/// The folder of the figures that a run writes.
const FIGURES: &str = "figures/";

#[derive(Debug, thiserror::Error)]
pub enum TemplateSlip {
    #[error(
        "{file}:{line}: no template has a block `{name}`, so its content is not shown. Choose from: {}",
        known.join(", ")
    )]
    UnknownBlock { file: PathBuf, line: usize, name: String, known: Vec<String> },
    #[error(
        "{file}:{line}: the image \"{name}\" is not in the folder of templates, so it is not shown. \
         Put it there, or correct its name"
    )]
    MissingImage { file: PathBuf, line: usize, name: String },
}

/// A source with spaces for its comments, so that the lines keep their numbers.
fn without_comments(source: &str) -> String {
    let mut parts = source.split("{#");
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |text, part| {
        let (comment, rest) = part.split_once("#}").unwrap_or(("", part));
        text + &comment.replace(|c: char| c != '\n', " ") + rest
    })
}

fn line_at(source: &str, offset: usize) -> usize {
    source[..offset].matches('\n').count() + 1
}

/// The first two words of each statement, with its offset.
fn statements(source: &str) -> impl Iterator<Item = (usize, &str, &str)> {
    source.match_indices("{%").filter_map(|(offset, _)| {
        let statement = source[offset + 2..].split_once("%}")?.0.trim_matches(['-', '+']);
        let mut words = statement.split_whitespace();
        Some((offset, words.next()?, words.next().unwrap_or_default()))
    })
}

/// Each block with its offset, and whether it only replaces one of the template that this extends.
fn blocks(source: &str) -> Vec<(usize, &str, bool)> {
    let extends = statements(source).any(|(_, keyword, _)| keyword == "extends");
    let mut depth = 0_usize;
    let mut found = Vec::new();
    for (offset, keyword, name) in statements(source) {
        if keyword == "block" {
            found.push((offset, name, extends && depth == 0));
            depth += 1;
        } else if keyword == "endblock" {
            depth = depth.saturating_sub(1);
        }
    }
    found
}

/// The images that a source names by a plain relative path, each with its offset.
fn images(source: &str) -> impl Iterator<Item = (usize, &str)> {
    let starts = IMAGE_OPENINGS.iter().flat_map(|opening| source.match_indices(opening));
    starts.filter_map(|(offset, opening)| {
        let name = source[offset + opening.len()..].split(['"', '\'', ')', '\n']).next()?.trim();
        let is_image = IMAGE_ENDINGS.iter().any(|ending| name.to_lowercase().ends_with(ending));
        let is_plain =
            !name.contains([':', '{']) && !name.starts_with('/') && !name.contains(FIGURES);
        (is_image && is_plain).then(|| (offset, name.trim_start_matches("./")))
    })
}

/// `sources` are the study's templates by their paths, and `present` the names of its images.
pub fn slips(sources: &[(PathBuf, &str)], present: &[&str]) -> Vec<TemplateSlip> {
    let sources: Vec<(&PathBuf, String)> =
        sources.iter().map(|(file, source)| (file, without_comments(source))).collect();
    let mut slips = Vec::new();
    for (file, source) in &sources {
        let is_markdown = |name: &str| name.ends_with(".md");
        let is_alike = |name: &str| is_markdown(name) == is_markdown(&file.to_string_lossy());
        let built_in =
            BUILT_IN.iter().filter(|(name, _)| is_alike(name)).map(|&(_, source)| source);
        let custom = sources.iter().filter(|(other, _)| is_alike(&other.to_string_lossy()));
        let all = built_in.chain(custom.map(|(_, source)| source.as_str())).flat_map(blocks);
        let mut known: Vec<String> =
            all.filter(|(.., replaces)| !replaces).map(|(_, name, _)| name.to_owned()).collect();
        known.sort();
        known.dedup();
        for (offset, name, _) in blocks(source) {
            if !known.iter().any(|known| known == name)
                && !source.contains(&format!("self.{name}("))
            {
                let (line, name) = (line_at(source, offset), name.into());
                slips.push(TemplateSlip::UnknownBlock {
                    file: file.into(),
                    line,
                    name,
                    known: known.clone(),
                });
            }
        }
        for (offset, name) in images(source).filter(|(_, name)| !present.contains(name)) {
            slips.push(TemplateSlip::MissingImage {
                file: file.into(),
                line: line_at(source, offset),
                name: name.into(),
            });
        }
    }
    slips
}

#[cfg(test)]
mod tests {
    use super::*;

    fn said(name: &str, source: &str) -> Vec<String> {
        slips(&[(name.into(), source)], &["logo.png"]).iter().map(ToString::to_string).collect()
    }

    #[test]
    fn the_built_in_templates_have_no_slip() {
        BUILT_IN.iter().for_each(|(name, source)| assert_eq!(said(name, source), [""; 0]));
    }

    /// Without a study's own templates, the context holds no more of them.
    #[test]
    fn the_built_in_templates_read_only_the_name_of_a_stations_results() {
        let uses = BUILT_IN.iter().flat_map(|(_, source)| source.split(".results").skip(1));
        let after = Vec::from_iter(uses.filter(|rest| !rest.starts_with('"')));
        assert!(!after.is_empty() && after.iter().all(|rest| rest.starts_with(".name")));
    }

    #[test]
    fn a_misspelt_block_and_a_missing_image_are_found_with_their_lines() {
        let source = "{% extends 'builtin/report.html' %}\n{# {% block old %} #}\n\
            {%- block footer %}{% block note %}<img src=\"./logo.png\">{% endblock %}{% endblock %}\n\
            {% block foter -%}\n<img src='seal.png'><img src='https://example.org/a.png'>{% endblock %}";
        let said = said("report.html", source);
        assert_eq!(said.len(), 2, "{said:?}");
        assert!(said[0].starts_with("report.html:4: no template has a block `foter`"));
        assert!(said[1].starts_with("report.html:5: the image \"seal.png\""));
    }
}
