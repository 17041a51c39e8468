//! The smallest pieces of WordprocessingML.

pub const DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"yes\"?>\n";
pub const WORD: &str = "http://schemas.openxmlformats.org/wordprocessingml/2006/main";
pub const RELATIONSHIPS: &str =
    "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

/// For content and attributes. Word refuses a file with a character that XML forbids.
pub fn escaped(text: &str) -> String {
    let allowed = text.replace(|c: char| c.is_control() || "\u{fffe}\u{ffff}".contains(c), " ");
    allowed.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// A whole file of the package, with this root element.
pub fn part(root: &str, content: &str) -> String {
    format!(
        r#"{DECLARATION}<w:{root} xmlns:w="{WORD}" xmlns:r="{RELATIONSHIPS}">{content}</w:{root}>"#
    )
}

pub fn paragraph(style: &str, properties: &str, runs: &str) -> String {
    format!(r#"<w:p><w:pPr><w:pStyle w:val="{style}"/>{properties}</w:pPr>{runs}</w:p>"#)
}

pub fn run(properties: &str, text: &str) -> String {
    let text = format!(r#"<w:t xml:space="preserve">{}</w:t>"#, escaped(text));
    if properties.is_empty() {
        format!("<w:r>{text}</w:r>")
    } else {
        format!("<w:r><w:rPr>{properties}</w:rPr>{text}</w:r>")
    }
}

/// A field that shows these runs until Word updates it.
pub fn field(instruction: &str, runs: &str) -> String {
    let mark = |kind: &str| format!(r#"<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>"#);
    let [begin, separate, end] = ["begin", "separate", "end"].map(mark);
    format!(
        r#"{begin}<w:r><w:instrText xml:space="preserve"> {} </w:instrText></w:r>{separate}{runs}{end}"#,
        escaped(instruction)
    )
}
