//! Finds the captions and the references to them, so that Word can renumber both together.

use super::blocks::{Block, Content, Number, Paragraph, Role, Span};
use super::{Label, NUMBER};
use std::collections::HashMap;
use std::ops::Range;

/// The length of the number that `text` starts with, such as "3", "2.14" or "A.1".
fn number_length(text: &str) -> Option<usize> {
    let end = text.find(|c: char| !c.is_ascii_alphanumeric() && c != '.').unwrap_or(text.len());
    let number = text[..end].trim_end_matches('.');
    number.rsplit('.').next()?.parse::<usize>().ok().map(|_| number.len())
}

/// Where the numbers stand, in every place at which `text` has the `phrase` of a label.
fn numbers_in(text: &str, phrase: &str) -> Vec<Range<usize>> {
    let mut words = phrase.split(NUMBER);
    let first = words.next().unwrap_or_default();
    let numbers_from = |mut at: usize| {
        let next = |word: &str| {
            let number = at..at + number_length(&text[at..])?;
            at = number.end + word.len();
            text[number.end..].starts_with(word).then_some(number)
        };
        words.clone().map(next).collect::<Option<Vec<_>>>()
    };
    text.match_indices(first)
        .filter_map(|(at, _)| numbers_from(at + first.len()))
        .flatten()
        .collect()
}

/// The span with fields in place of some parts of its text.
fn with_fields(span: Span, mut fields: Vec<(Range<usize>, Content)>) -> Vec<Span> {
    if fields.is_empty() {
        return vec![span];
    }
    fields.sort_by_key(|(place, _)| place.start);
    let (text, mut contents, mut done) = (span.text(), Vec::new(), 0);
    for (place, field) in fields {
        if let Some(before) = text.get(done..place.start) {
            contents.extend([Content::Text(before.into()), field]);
            done = place.end;
        }
    }
    contents.push(Content::Text(text[done..].into()));
    contents.into_iter().map(|content| Span { content, format: span.format.clone() }).collect()
}

/// Follows Word's counters through the document.
#[derive(Default)]
struct Counters {
    numbers: usize,
    /// The last prefix and count of each sequence.
    last: HashMap<String, (String, usize)>,
}

impl Counters {
    /// The counter is named by the label's word, as Word's own is in that language. An appendix has
    /// its own, or it would restart the count of a document into which the report is pasted.
    fn next(&mut self, label: &Label, shown: &str) -> Option<Number> {
        let (prefix, count) = shown.split_at(shown.rfind('.').map_or(0, |dot| dot + 1));
        let (prefix, count) = (prefix.to_owned(), count.parse().ok()?);
        let letters = |text: &str| text.replace(|c: char| !c.is_alphabetic(), "");
        let sequence = match (letters(&label.one), letters(&prefix)) {
            (word, _) if word.is_empty() => return None,
            (word, appendix) if appendix.is_empty() => word,
            (word, appendix) => format!("{word}_{appendix}"),
        };
        let last = self.last.insert(sequence.clone(), (prefix.clone(), count));
        let restarts = last.map_or(count != 1, |last| last != (prefix.clone(), count.max(1) - 1));
        self.numbers += 1;
        Some(Number { id: self.numbers, prefix, count, sequence, restarts })
    }

    /// Makes a caption of a paragraph that is all bold or all italic and has a label.
    fn caption(&mut self, block: &mut Block, label: &Label, is_above: bool) -> Option<Number> {
        let Block::Paragraph(Paragraph { role: role @ Role::Text, spans }) = block else {
            return None;
        };
        if !spans.iter().all(|span| span.format.strong || span.format.emphasis) {
            return None;
        }
        let place = numbers_in(spans.first()?.text(), &label.one).into_iter().next()?;
        let number = self.next(label, &spans[0].text()[place.clone()])?;
        let first = with_fields(spans[0].clone(), vec![(place, Content::Number(number.clone()))]);
        spans.splice(..1, first);
        for span in spans {
            (span.format.strong, span.format.emphasis) = (false, false);
        }
        *role = Role::Caption { is_above };
        Some(number)
    }
}

/// Puts fields in a paragraph where it names one of these captions.
fn refer(paragraph: &mut Paragraph, captions: &[(&Label, Number)]) {
    let with_references = |span: Span| {
        let mut fields = Vec::new();
        for (label, number) in captions {
            let shown = format!("{}{}", number.prefix, number.count);
            let places = [&label.one, &label.range].map(|phrase| numbers_in(span.text(), phrase));
            let own = places.into_iter().flatten().filter(|at| span.text()[at.clone()] == shown);
            fields.extend(own.map(|place| (place, Content::Reference(number.clone()))));
        }
        with_fields(span, fields)
    };
    paragraph.spans = paragraph.spans.drain(..).flat_map(with_references).collect();
}

/// A paragraph refers only to captions below it in its section. Any other "Table 2" is left as
/// text, for it may be a user's citation of another work.
pub fn number(pages: &mut [Vec<Block>], table: &Label, figure: &Label) {
    let mut counters = Counters::default();
    let is_heading = |block: &Block| matches!(block.role(), Some(Role::Heading(_)));
    for section in pages.iter_mut().flat_map(|blocks| blocks.split_mut(is_heading)) {
        let roles: Vec<Option<Role>> = section.iter().map(Block::role).collect();
        let mut found: Vec<Option<(&Label, Number)>> = vec![None; section.len()];
        for (k, role) in roles.into_iter().enumerate() {
            // The usual side is tried first: above a table, and below a figure.
            let (label, sides) = match role {
                None => (table, [k.checked_sub(1), Some(k + 1)]),
                Some(Role::Figure) => (figure, [Some(k + 1), k.checked_sub(1)]),
                Some(_) => continue,
            };
            let caption = sides.into_iter().flatten().find_map(|side| {
                Some((side, counters.caption(section.get_mut(side)?, label, side < k)?))
            });
            if let Some((side, number)) = caption {
                found[side] = Some((label, number));
            }
        }
        let mut below = Vec::new();
        for (block, caption) in section.iter_mut().zip(found).rev() {
            match (caption, block) {
                (Some(caption), _) => below.push(caption),
                (None, Block::Paragraph(paragraph)) => refer(paragraph, &below),
                (None, Block::Table(_)) => {}
            }
        }
    }
}
