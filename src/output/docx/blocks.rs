//! A page as Word sees it: a flat list of paragraphs and tables.

pub enum Block {
    Paragraph(Paragraph),
    Table(Table),
}

pub struct Paragraph {
    pub role: Role,
    pub spans: Vec<Span>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Text,
    /// With the number of its `#` signs.
    Heading(usize),
    /// The depth of an outermost list is 0.
    Item {
        depth: usize,
        marker: Marker,
    },
    Quote,
    Code,
    /// Nothing but images.
    Figure,
    Caption {
        is_above: bool,
    },
    Rule,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Marker {
    Bullet,
    /// The first item of a numbered list.
    FirstNumber(u64),
    NextNumber,
    /// A further paragraph of the same item.
    None,
}

#[derive(Default)]
pub struct Table {
    pub alignments: Vec<pulldown_cmark::Alignment>,
    /// The header comes first, and each row has a cell for each column.
    pub rows: Vec<Vec<Vec<Span>>>,
}

#[derive(Clone)]
pub struct Span {
    pub content: Content,
    pub format: Format,
}

#[derive(Clone)]
pub enum Content {
    Text(String),
    Break,
    Image(Image),
    /// The number in a caption.
    Number(Number),
    /// That number where the text refers to it.
    Reference(Number),
}

#[derive(Clone, Default, PartialEq)]
pub struct Format {
    pub strong: bool,
    pub emphasis: bool,
    pub code: bool,
    pub struck: bool,
    pub subscript: bool,
    pub superscript: bool,
    /// An address, or a path from the report's folder.
    pub link: Option<String>,
}

#[derive(Clone)]
pub struct Image {
    /// A `data:` address, or a path from the report's folder.
    pub source: String,
    pub description: String,
    /// In pixels, as far as an `<img>` gives them.
    pub width: Option<f64>,
    pub height: Option<f64>,
}

#[derive(Clone)]
pub struct Number {
    /// Tells it from all others in the document.
    pub id: usize,
    /// Such as the "A." of "A.2".
    pub prefix: String,
    pub count: usize,
    /// The name of Word's counter.
    pub sequence: String,
    /// Whether the counter would not come to `count` by itself.
    pub restarts: bool,
}

impl Span {
    pub fn text(&self) -> &str {
        if let Content::Text(text) = &self.content { text } else { "" }
    }

    pub fn image(&self) -> Option<&Image> {
        if let Content::Image(image) = &self.content { Some(image) } else { None }
    }
}

impl Block {
    pub fn role(&self) -> Option<Role> {
        if let Self::Paragraph(paragraph) = self { Some(paragraph.role) } else { None }
    }

    pub fn spans(&self) -> Vec<&Span> {
        match self {
            Self::Paragraph(paragraph) => paragraph.spans.iter().collect(),
            Self::Table(table) => table.rows.iter().flatten().flatten().collect(),
        }
    }
}
