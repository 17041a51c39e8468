//! A Word document, made from a report's rendered Markdown so that it follows the same templates.
//!
//! `read` turns each page into `blocks`, `captions` finds the numbers in them, `pictures` loads the
//! images, `body` writes WordprocessingML, and `package` zips that with the styles.

mod blocks;
mod body;
mod captions;
mod html;
mod package;
mod pictures;
mod read;
mod styles;
mod svg;
mod table;
#[cfg(test)]
mod tests;
mod xml;

/// Stands for a number in a [`Label`]. No wording holds this private-use character.
pub const NUMBER: &str = "\u{e000}";

/// How the report's language names tables, or figures.
pub struct Label {
    /// Such as "Table 3", with [`NUMBER`] for the 3.
    pub one: String,
    /// Such as "Tables 3 to 5", with [`NUMBER`] for both.
    pub range: String,
}

pub struct Page {
    /// Its path from the report's folder, such as `stations/lobith.md`.
    pub path: String,
    pub markdown: String,
}

/// Gives an image's bytes for its path from the report's folder.
pub type Images<'a> = &'a (dyn Fn(&str) -> Option<Vec<u8>> + Sync);

pub struct Document<'a> {
    pub title: &'a str,
    /// A code such as `en`.
    pub language: &'a str,
    pub table: Label,
    pub figure: Label,
    /// The first gives the title. Each further one becomes a chapter.
    pub pages: &'a [Page],
    pub images: Images<'a>,
    /// The path of the image that is shown at the size of a logo.
    pub logo: Option<&'a str>,
}

#[derive(Debug, thiserror::Error)]
pub enum DocxError {
    #[error("the image `{image}` was not found; put it in the folder of the templates")]
    MissingImage { image: String },
    #[error("Word cannot show the image `{image}` ({reason}); save it as PNG or JPEG")]
    UnusableImage { image: String, reason: String },
    #[error("the Word document could not be packed: {0}")]
    Packing(#[from] zip::result::ZipError),
}

/// The bytes of the `.docx` file, which depend on nothing but `document`.
pub fn convert(document: &Document) -> Result<Vec<u8>, DocxError> {
    let mut pages: Vec<_> = document.pages.iter().map(read::blocks).collect();
    captions::number(&mut pages, &document.table, &document.figure);
    let pictures = pictures::load(&pages, document)?;
    let body = body::write(&pages, document, &pictures);
    Ok(package::pack(document, &body, &pictures)?)
}
