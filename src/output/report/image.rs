//! A logo, or an image of a house template.

use base64::prelude::{BASE64_STANDARD, Engine};

/// What stands before the name of an image in HTML, in CSS and in Markdown.
pub const IMAGE_OPENINGS: [&str; 6] = ["src=\"", "src='", "url(\"", "url('", "url(", "]("];

pub struct Image {
    /// Its path from the report's folder.
    pub name: String,
    pub bytes: Vec<u8>,
    media_type: &'static str,
}

impl Image {
    /// None if its content is no image that browsers show.
    pub fn new(name: String, bytes: Vec<u8>) -> Option<Self> {
        let media_type = match bytes[..] {
            [0x89, b'P', b'N', b'G', ..] => "png",
            [0xff, 0xd8, 0xff, ..] => "jpeg",
            [b'G', b'I', b'F', b'8', ..] => "gif",
            [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'E', b'B', b'P', ..] => "webp",
            _ if bytes.windows(4).any(|window| window == b"<svg") => "svg+xml",
            _ => return None,
        };
        Some(Self { name, bytes, media_type })
    }

    pub fn extension(&self) -> &'static str {
        self.media_type.trim_end_matches("+xml")
    }

    /// As an address that holds it. A browser runs no script in an image.
    pub fn embedded(&self) -> String {
        format!("data:image/{};base64,{}", self.media_type, BASE64_STANDARD.encode(&self.bytes))
    }

    /// A template's source, with this image embedded or, in Markdown, found from any page.
    pub fn placed_in(&self, source: String, is_markdown: bool) -> String {
        let target = if is_markdown {
            format!("{{{{ page.root | safe }}}}{}", self.name)
        } else {
            self.embedded()
        };
        let spellings =
            IMAGE_OPENINGS.iter().flat_map(|opening| ["", "./"].map(|here| (opening, here)));
        spellings.fold(source, |source, (opening, here)| {
            source.replace(&format!("{opening}{here}{}", self.name), &format!("{opening}{target}"))
        })
    }
}
