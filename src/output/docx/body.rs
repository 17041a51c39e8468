//! Writes the blocks as `document.xml`. How they look is left to the styles.

use super::blocks::{Block, Content, Format, Marker, Number, Paragraph, Role, Span};
use super::pictures::Pictures;
use super::styles::{self, HEADING_POINTS, LIST_DEPTHS, NUMBERS, TEXT_WIDTH};
use super::{Document, Page, table, xml};
use sha2::{Digest, Sha256};

pub struct Body {
    pub xml: String,
    /// The depth and the first number of each numbered list.
    pub lists: Vec<(usize, u64)>,
}

struct Writer<'a> {
    pages: &'a [Page],
    pictures: &'a Pictures<'a>,
    /// Starts every bookmark's name. It depends on the text, so that two reports that are pasted
    /// into one document do not share names.
    stem: String,
    /// The last id of a bookmark or drawing.
    id: usize,
    has_title: bool,
    lists: Vec<(usize, u64)>,
    /// The id of the latest numbered list at each depth.
    open_lists: [usize; LIST_DEPTHS],
}

pub fn write(pages: &[Vec<Block>], document: &Document, pictures: &Pictures) -> Body {
    let texts = document.pages.iter().map(|page| &page.markdown);
    let hash = texts.fold(Sha256::new(), Digest::chain_update).finalize();
    let mut writer = Writer {
        pages: document.pages,
        pictures,
        stem: format!("_Ref{}", u32::from_be_bytes([hash[0], hash[1], hash[2], hash[3]])),
        id: 0,
        has_title: false,
        lists: Vec::new(),
        open_lists: [NUMBERS; LIST_DEPTHS],
    };
    let all: String = pages.iter().enumerate().map(|(k, blocks)| writer.page(k, blocks)).collect();
    let xml = xml::part("document", &format!("<w:body>{all}{}</w:body>", styles::section()));
    Body { xml, lists: writer.lists }
}

/// A run has one character style, so what else it needs is set directly.
fn run_properties(format: &Format, is_link: bool) -> String {
    let named = [
        (is_link, "Hyperlink"),
        (format.code, "HTMLCode"),
        (format.strong, "Strong"),
        (format.emphasis, "Emphasis"),
    ];
    let style = named.into_iter().find_map(|(applies, style)| applies.then_some(style));
    let direct = [
        (format.strong && style != Some("Strong"), "<w:b/>"),
        (format.emphasis && style != Some("Emphasis"), "<w:i/>"),
        (format.struck, "<w:strike/>"),
        (format.subscript && !format.superscript, r#"<w:vertAlign w:val="subscript"/>"#),
        (format.superscript, r#"<w:vertAlign w:val="superscript"/>"#),
    ];
    let mut all = style.map_or(String::new(), |style| format!(r#"<w:rStyle w:val="{style}"/>"#));
    all.extend(direct.into_iter().filter_map(|(applies, xml)| applies.then_some(xml)));
    all
}

/// The way from one page's Word document to that of the index or of a station.
fn other_document(from: &Page, target: &str) -> Option<String> {
    let name = target.strip_suffix(".md")?;
    let is_slug = |slug: &str| slug.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c));
    let root = "../".repeat(from.path.matches('/').count());
    (name == "report" || name.strip_prefix("stations/").is_some_and(is_slug))
        .then(|| format!("{root}{name}.docx"))
}

/// The field for a link to the web, for mail, or to another document of the report. Any other target stays text.
fn hyperlink(from: &Page, target: &str) -> Option<String> {
    let is_outside = ["https://", "http://", "mailto:"].iter().any(|kind| target.starts_with(kind));
    let target = if is_outside { target.into() } else { other_document(from, target)? };
    let address = target.replace('"', "%22").replace('\\', "%5C").replace(' ', "%20");
    Some(format!("HYPERLINK \"{address}\""))
}

impl Writer<'_> {
    fn page(&mut self, page: usize, blocks: &[Block]) -> String {
        let gap = xml::paragraph("TableText", "", "");
        let mut out = self.bookmark(&format!("p{page}"), "");
        for (k, block) in blocks.iter().enumerate() {
            let (before, after) = (blocks[..k].last(), blocks.get(k + 1));
            match block {
                Block::Paragraph(paragraph) => {
                    out += &self.paragraph(paragraph, page, before, after);
                }
                Block::Table(table) => {
                    out +=
                        &table::write(table, &mut |spans, room| self.runs(spans, room)).join(&gap);
                    // Word joins tables that touch, and ends a document with a paragraph.
                    if after.and_then(Block::role).is_none() {
                        out += &gap;
                    }
                }
            }
        }
        out
    }

    /// The first page's `#` is the title, so its other headings move up a level.
    fn heading(&mut self, level: usize, page: usize) -> String {
        if page == 0 && level == 1 && !std::mem::replace(&mut self.has_title, true) {
            return "Title".into();
        }
        format!("Heading{}", (level - usize::from(page == 0)).clamp(1, HEADING_POINTS.len()))
    }

    /// The style of an item, and the list that it counts in.
    fn item(&mut self, depth: usize, marker: Marker) -> (String, String) {
        let depth = depth.min(LIST_DEPTHS - 1);
        if let Marker::FirstNumber(first) = marker {
            self.lists.push((depth, first));
            self.open_lists[depth] = NUMBERS + self.lists.len();
        }
        let (kind, list) = match marker {
            Marker::Bullet => ("Bullet", String::new()),
            Marker::None => ("Continue", String::new()),
            _ => ("Number", styles::in_list(self.open_lists[depth], depth)),
        };
        (styles::list_style(kind, depth).replace(' ', ""), list)
    }

    fn paragraph(
        &mut self,
        Paragraph { role, spans }: &Paragraph,
        page: usize,
        before: Option<&Block>,
        after: Option<&Block>,
    ) -> String {
        let mut properties = String::new();
        if *role == (Role::Caption { is_above: true })
            || after.and_then(Block::role) == Some(Role::Caption { is_above: false })
        {
            properties += "<w:keepNext/>";
        }
        if page > 0 && before.is_none() {
            properties += "<w:pageBreakBefore/>";
        }
        let style = match *role {
            Role::Heading(level) => self.heading(level, page),
            Role::Item { depth, marker } => {
                let (style, list) = self.item(depth, marker);
                properties += &list;
                style
            }
            Role::Text if matches!(before, Some(Block::Table(_))) => "AfterTable".into(),
            Role::Text => "Normal".into(),
            Role::Quote => "Quote".into(),
            Role::Code => "HTMLPreformatted".into(),
            Role::Figure => "Figure".into(),
            Role::Caption { .. } => "Caption".into(),
            Role::Rule => "Rule".into(),
        };
        xml::paragraph(&style, &properties, &self.runs(spans, TEXT_WIDTH))
    }

    /// `room` is the width of their paragraph, in twips.
    fn runs(&mut self, spans: &[Span], room: f64) -> String {
        let mut out = String::new();
        for group in spans.chunk_by(|a, b| a.format.link == b.format.link) {
            let target = group[0].format.link.as_deref().unwrap_or_default();
            let path = target.split_once('#').map_or(target, |(path, _)| path);
            let page = self.pages.iter().position(|page| !path.is_empty() && page.path == path);
            let field = hyperlink(&self.pages[0], target);
            let is_link = page.is_some() || field.is_some();
            let runs: String = group.iter().map(|span| self.run(span, is_link, room)).collect();
            out += &match (page, field) {
                (Some(page), _) => {
                    format!(r#"<w:hyperlink w:anchor="{}p{page}">{runs}</w:hyperlink>"#, self.stem)
                }
                (None, Some(field)) => xml::field(&field, &runs),
                (None, None) => runs,
            };
        }
        out
    }

    fn run(&mut self, span: &Span, is_link: bool, room: f64) -> String {
        let properties = run_properties(&span.format, is_link);
        let text =
            |text: &str| if text.is_empty() { String::new() } else { xml::run(&properties, text) };
        match &span.content {
            Content::Text(words) => text(words),
            Content::Break => "<w:r><w:br/></w:r>".into(),
            Content::Image(image) => {
                self.id += 1;
                self.pictures[image.source.as_str()].run(image, room, self.id)
            }
            Content::Number(Number { id, prefix, count, sequence, restarts }) => {
                let restart = if *restarts { format!(" \\r {count}") } else { String::new() };
                let instruction = format!("SEQ {sequence} \\* ARABIC{restart}");
                let runs = text(prefix) + &xml::field(&instruction, &text(&count.to_string()));
                self.bookmark(&format!("n{id}"), &runs)
            }
            Content::Reference(Number { id, prefix, count, .. }) => xml::field(
                &format!("REF {}n{id} \\h", self.stem),
                &text(&format!("{prefix}{count}")),
            ),
        }
    }

    fn bookmark(&mut self, name: &str, runs: &str) -> String {
        self.id += 1;
        let Self { id, stem, .. } = self;
        format!(
            r#"<w:bookmarkStart w:id="{id}" w:name="{stem}{name}"/>{runs}<w:bookmarkEnd w:id="{id}"/>"#
        )
    }
}
