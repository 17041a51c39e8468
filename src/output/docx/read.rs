//! Reads a page of Markdown, and the HTML within it, into blocks.

use super::Page;
use super::blocks::{Block, Content, Format, Image, Marker, Paragraph, Role, Span, Table};
use super::html::{self, Token};
use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};
use std::mem::take;

/// Nothing folds on paper, so a `<summary>` becomes a heading like the others within a section.
const SUMMARY: Role = Role::Heading(4);
/// The HTML elements that stand apart from the text around them.
const SET_APART: [&str; 14] = [
    "address",
    "blockquote",
    "center",
    "dd",
    "details",
    "div",
    "dt",
    "figcaption",
    "figure",
    "footer",
    "header",
    "li",
    "p",
    "tr",
];

#[derive(Default)]
struct Reader<'a> {
    /// The page's folder, from which its links start.
    folder: &'a str,
    blocks: Vec<Block>,
    /// Those of the paragraph or cell that is being read.
    spans: Vec<Span>,
    format: Format,
    /// Set within a heading or a block of code.
    role: Option<Role>,
    /// For each open list, the marker of its next item.
    lists: Vec<Marker>,
    /// That of an item whose first paragraph is yet to end.
    marker: Option<Marker>,
    quotes: usize,
    table: Option<Table>,
    /// The image whose description is being read.
    image: Option<Image>,
    /// The lines of a block of HTML, since a tag may span several.
    html: String,
    is_in_script: bool,
    /// The index of the latest summary among the blocks.
    summary: Option<usize>,
}

pub fn blocks(page: &Page) -> Vec<Block> {
    let folder = page.path.rsplit_once('/').map_or("", |(folder, _)| folder);
    let mut reader = Reader { folder, ..Reader::default() };
    let options = Options::ENABLE_TABLES | Options::ENABLE_STRIKETHROUGH;
    Parser::new_ext(&page.markdown, options).for_each(|event| reader.event(event));
    reader.end_paragraph();
    reader.blocks
}

impl Reader<'_> {
    fn event(&mut self, event: Event) {
        match event {
            Event::Start(tag) => self.start(tag),
            Event::End(tag) => self.end(tag),
            Event::Text(text) => self.text(&text),
            Event::Code(text) => {
                self.format.code = true;
                self.text(&text);
                self.format.code = false;
            }
            Event::Html(line) => self.html += &line,
            Event::InlineHtml(tag) => self.read_html(&tag),
            Event::SoftBreak => self.text(" "),
            Event::HardBreak => self.push(Content::Break),
            Event::Rule => self.rule(),
            _ => {}
        }
    }

    fn start(&mut self, tag: Tag) {
        match tag {
            Tag::Strong => self.format.strong = true,
            Tag::Emphasis => self.format.emphasis = true,
            Tag::Strikethrough => self.format.struck = true,
            Tag::Link { dest_url, .. } => self.format.link = Some(self.resolved(&dest_url)),
            Tag::Image { dest_url, .. } => {
                let (source, description) = (self.resolved(&dest_url), String::new());
                self.image.get_or_insert(Image { source, description, width: None, height: None });
            }
            Tag::Heading { level, .. } => self.start_role(Some(Role::Heading(level as usize))),
            Tag::CodeBlock(_) => self.start_role(Some(Role::Code)),
            Tag::BlockQuote(_) => {
                self.end_paragraph();
                self.quotes += 1;
            }
            Tag::List(first) => {
                self.end_paragraph();
                self.lists.push(first.map_or(Marker::Bullet, Marker::FirstNumber));
            }
            Tag::Item => {
                self.marker = self.lists.last().copied();
                if let Some(next @ Marker::FirstNumber(_)) = self.lists.last_mut() {
                    *next = Marker::NextNumber;
                }
            }
            Tag::Table(alignments) => {
                self.end_paragraph();
                self.table = Some(Table { alignments, rows: Vec::new() });
            }
            Tag::TableHead | Tag::TableRow => {
                self.table.iter_mut().for_each(|table| table.rows.push(Vec::new()));
            }
            _ => self.end_paragraph(),
        }
    }

    fn end(&mut self, tag: TagEnd) {
        match tag {
            TagEnd::Strong => self.format.strong = false,
            TagEnd::Emphasis => self.format.emphasis = false,
            TagEnd::Strikethrough => self.format.struck = false,
            TagEnd::Link => self.format.link = None,
            TagEnd::Image => self.image.take().into_iter().for_each(|image| self.show(image)),
            TagEnd::BlockQuote(_) => {
                self.end_paragraph();
                self.quotes -= 1;
            }
            TagEnd::List(_) => _ = self.lists.pop(),
            TagEnd::TableCell => {
                if let Some(row) = self.table.as_mut().and_then(|table| table.rows.last_mut()) {
                    row.push(take(&mut self.spans));
                }
            }
            TagEnd::Table => self.blocks.extend(self.table.take().map(Block::Table)),
            TagEnd::HtmlBlock => {
                let html = take(&mut self.html);
                self.read_html(&html);
                self.start_role(None);
            }
            _ => self.start_role(None),
        }
    }

    fn read_html(&mut self, html: &str) {
        for token in html::tokens(html) {
            match token {
                Token::Text(text) => self.text(&text),
                Token::Open(name, attributes) => self.element(&name, &attributes, true),
                Token::Close(name) => self.element(&name, &[], false),
            }
        }
    }

    /// Of an element that is not named here, only the text is kept.
    fn element(&mut self, name: &str, attributes: &[(String, String)], opens: bool) {
        let value = |key: &str| {
            attributes.iter().find(|(name, _)| name == key).map(|(_, value)| value.as_str())
        };
        let pixels = |key: &str| {
            let whole = value(key)?.trim_end_matches("px").parse::<std::num::NonZeroU32>();
            whole.ok().map(|pixels| f64::from(pixels.get()))
        };
        match name {
            "b" | "strong" => self.format.strong = opens,
            "i" | "em" => self.format.emphasis = opens,
            "code" | "kbd" => self.format.code = opens,
            "s" | "del" => self.format.struck = opens,
            "sub" => self.format.subscript = opens,
            "sup" => self.format.superscript = opens,
            "a" => self.format.link = value("href").map(|target| self.resolved(target)),
            "script" | "style" => self.is_in_script = opens,
            "br" => self.push(Content::Break),
            "hr" => self.rule(),
            "td" | "th" => self.text(" "),
            "img" => value("src").into_iter().for_each(|source| {
                let (source, description) =
                    (self.resolved(source), value("alt").unwrap_or_default().into());
                self.show(Image {
                    source,
                    description,
                    width: pixels("width"),
                    height: pixels("height"),
                });
            }),
            "summary" => {
                self.start_role(opens.then_some(SUMMARY));
                if opens {
                    self.summary = Some(self.blocks.len());
                }
            }
            "h1" | "h2" | "h3" | "h4" | "h5" | "h6" => {
                self.start_role(name[1..].parse().ok().filter(|_| opens).map(Role::Heading));
            }
            _ if SET_APART.contains(&name) => self.end_paragraph(),
            _ => {}
        }
    }

    /// An address as it is, and a relative path as one from the report's folder.
    fn resolved(&self, target: &str) -> String {
        if target.contains(':') {
            return target.into();
        }
        let mut path = Vec::new();
        for part in self.folder.split('/').chain(target.split('/')) {
            match part {
                "" | "." => {}
                ".." if path.last().is_some_and(|last| *last != "..") => _ = path.pop(),
                _ => path.push(part),
            }
        }
        path.join("/")
    }

    /// An image on the web is not fetched, but linked to.
    fn show(&mut self, image: Image) {
        let Image { source, description, .. } = &image;
        if !source.starts_with("http://") && !source.starts_with("https://") {
            return self.push(Content::Image(image));
        }
        let outer = self.format.link.replace(source.clone());
        self.text(if description.is_empty() { source } else { description });
        self.format.link = outer;
    }

    fn push(&mut self, content: Content) {
        self.spans.push(Span { content, format: self.format.clone() });
    }

    /// Outside a block of code, white space in a row counts once, as in a browser.
    fn text(&mut self, text: &str) {
        if let Some(image) = &mut self.image {
            image.description += text;
        } else if self.role == Some(Role::Code) {
            for line in text.split_inclusive('\n') {
                self.push(Content::Text(line.trim_end_matches('\n').into()));
                if line.ends_with('\n') {
                    self.push(Content::Break);
                }
            }
        } else if !self.is_in_script {
            text.chars().for_each(|c| self.letter(if c.is_ascii_whitespace() { ' ' } else { c }));
        }
    }

    fn letter(&mut self, letter: char) {
        match self.spans.last_mut() {
            None | Some(Span { content: Content::Break, .. }) if letter == ' ' => {}
            Some(last) if letter == ' ' && last.text().ends_with(' ') => {}
            Some(Span { content: Content::Text(text), format }) if *format == self.format => {
                text.push(letter);
            }
            _ => self.push(Content::Text(letter.into())),
        }
    }

    fn rule(&mut self) {
        self.end_paragraph();
        self.blocks.push(Block::Paragraph(Paragraph { role: Role::Rule, spans: Vec::new() }));
    }

    fn start_role(&mut self, role: Option<Role>) {
        self.end_paragraph();
        self.role = role;
    }

    fn end_paragraph(&mut self) {
        if self.table.is_some() {
            return;
        }
        let is_blank = |span: &Span| span.image().is_none() && span.text().trim().is_empty();
        while self.spans.pop_if(|span| is_blank(span)).is_some() {}
        if self.spans.is_empty() {
            return;
        }
        let role = match (self.role, self.lists.len().checked_sub(1)) {
            (Some(role), _) => role,
            (None, Some(depth)) => {
                Role::Item { depth, marker: self.marker.take().unwrap_or(Marker::None) }
            }
            _ if self.quotes > 0 => Role::Quote,
            _ if self.spans.iter().all(|span| span.text().trim().is_empty()) => Role::Figure,
            _ => Role::Text,
        };
        // A summary with a heading right below it would head nothing.
        let follows_summary = self.summary.is_some_and(|k| k + 1 == self.blocks.len());
        if follows_summary && matches!(role, Role::Heading(_)) {
            self.summary = None;
            self.blocks.pop_if(|block| block.role() == Some(SUMMARY));
        }
        self.blocks.push(Block::Paragraph(Paragraph { role, spans: take(&mut self.spans) }));
    }
}
