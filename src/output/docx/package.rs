//! Zips the parts of the document, with nothing of the clock or the machine in them.

use super::body::Body;
use super::pictures::{Picture, Pictures};
use super::xml::{self, DECLARATION, RELATIONSHIPS};
use super::{Document, styles};
use std::io::{Cursor, Write};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, DateTime, System, ZipWriter};

const PACKAGE: &str = "http://schemas.openxmlformats.org/package/2006";
/// Without this, Word opens the file in its mode for old documents.
const SETTINGS: &str = r#"<w:compat><w:compatSetting w:name="compatibilityMode" w:uri="http://schemas.microsoft.com/office/word" w:val="15"/></w:compat>"#;

/// Word chooses its dictionary by language and country. Our English is British.
fn language_tag(code: &str) -> &str {
    match code {
        "en" => "en-GB",
        "nl" => "nl-NL",
        other => other,
    }
}

/// Each has an id, a type and a target.
fn relationships(all: impl IntoIterator<Item = (String, String, String)>) -> String {
    let one = |(id, kind, target)| {
        format!(r#"<Relationship Id="{id}" Type="{kind}" Target="{target}"/>"#)
    };
    let all: String = all.into_iter().map(one).collect();
    format!(r#"{DECLARATION}<Relationships xmlns="{PACKAGE}/relationships">{all}</Relationships>"#)
}

fn content_types(parts: &[&str]) -> String {
    let by_extension = [
        ("rels", "application/vnd.openxmlformats-package.relationships+xml"),
        ("xml", "application/xml"),
        ("png", "image/png"),
        ("jpeg", "image/jpeg"),
        ("gif", "image/gif"),
        ("svg", "image/svg+xml"),
    ];
    let mut all = by_extension
        .map(|(extension, kind)| {
            format!(r#"<Default Extension="{extension}" ContentType="{kind}"/>"#)
        })
        .concat();
    let mut name = |part: &str, kind: &str| {
        all += &format!(
            r#"<Override PartName="/{part}.xml" ContentType="application/vnd.openxmlformats-{kind}+xml"/>"#
        );
    };
    name("docProps/core", "package.core-properties");
    name("word/document", "officedocument.wordprocessingml.document.main");
    for part in parts {
        name(&format!("word/{part}"), &format!("officedocument.wordprocessingml.{part}"));
    }
    format!(r#"{DECLARATION}<Types xmlns="{PACKAGE}/content-types">{all}</Types>"#)
}

fn properties(title: &str, language: &str) -> String {
    let [title, language] = [title, language].map(xml::escaped);
    format!(
        r#"{DECLARATION}<cp:coreProperties xmlns:cp="{PACKAGE}/metadata/core-properties" xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title>{title}</dc:title><dc:language>{language}</dc:language></cp:coreProperties>"#
    )
}

pub fn pack(
    document: &Document,
    body: &Body,
    pictures: &Pictures,
) -> zip::result::ZipResult<Vec<u8>> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let options =
        SimpleFileOptions::default().last_modified_time(DateTime::DEFAULT).system(System::Unix);
    let mut add = |name: &str, bytes: &[u8]| -> zip::result::ZipResult<()> {
        let is_text = [".xml", ".rels", ".svg"].iter().any(|end| name.ends_with(end));
        let method = if is_text { CompressionMethod::Deflated } else { CompressionMethod::Stored };
        zip.start_file(name, options.compression_method(method))?;
        Ok(zip.write_all(bytes)?)
    };
    let language = language_tag(document.language);
    let page_number = xml::paragraph("Footer", "", &xml::field("PAGE", &xml::run("", "1")));
    // The name of each is also its kind.
    let parts = [
        ("styles", styles::styles(language)),
        ("numbering", styles::numbering(&body.lists)),
        ("settings", xml::part("settings", SETTINGS)),
        ("footer", xml::part("ftr", &page_number)),
    ];
    let names = parts.each_ref().map(|(name, _)| *name);
    let roots = [
        ("document", format!("{RELATIONSHIPS}/officeDocument"), "word/document.xml"),
        ("core", format!("{PACKAGE}/relationships/metadata/core-properties"), "docProps/core.xml"),
    ];
    let roots = roots.map(|(id, kind, target)| (id.into(), kind, target.into()));
    let media: Vec<_> = pictures.values().flat_map(Picture::files).collect();
    let to_parts = names.map(|name| {
        (format!("{name}.xml"), format!("{RELATIONSHIPS}/{name}"), format!("{name}.xml"))
    });
    let to_media = media
        .iter()
        .map(|(name, _)| (name.clone(), format!("{RELATIONSHIPS}/image"), format!("media/{name}")));

    add("[Content_Types].xml", content_types(&names).as_bytes())?;
    add("_rels/.rels", relationships(roots).as_bytes())?;
    add("docProps/core.xml", properties(document.title, language).as_bytes())?;
    add("word/document.xml", body.xml.as_bytes())?;
    let related = relationships(to_parts.into_iter().chain(to_media));
    add("word/_rels/document.xml.rels", related.as_bytes())?;
    for (name, content) in &parts {
        add(&format!("word/{name}.xml"), content.as_bytes())?;
    }
    for (name, bytes) in &media {
        add(&format!("word/media/{name}"), bytes)?;
    }
    Ok(zip.finish()?.into_inner())
}
