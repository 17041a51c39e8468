//! The page, the named styles and the lists: all that a house style may replace.
//!
//! Word knows its built-in styles by their English names, in whatever language it shows them.

use super::xml;

/// In twips, twentieths of a point: A4 with margins of 2.5 cm.
const PAPER: (f64, f64) = (11906.0, 16838.0);
const MARGIN: f64 = 1418.0;
pub const TEXT_WIDTH: f64 = PAPER.0 - 2.0 * MARGIN;
pub const TEXT_HEIGHT: f64 = PAPER.1 - 2.0 * MARGIN;
/// In twips, at either side of a cell's text.
pub const CELL_MARGIN: f64 = 70.0;
/// In twips, for each depth of a list.
const INDENT: usize = 357;
pub const TABLE_POINTS: f64 = 9.0;
pub const SMALL_TABLE_POINTS: f64 = 7.5;
pub const HEADING_POINTS: [f64; 6] = [16.0, 13.0, 11.0, 10.0, 10.0, 10.0];
/// Word has so many styles for each kind of list.
pub const LIST_DEPTHS: usize = 5;
/// The ids of the lists that the styles use. Each numbered list of the text has a later one.
const BULLETS: usize = 1;
pub const NUMBERS: usize = 2;

const BOLD: &str = "<w:b/>";
const FIXED_WIDTH: &str = r#"<w:rFonts w:ascii="Courier New" w:hAnsi="Courier New"/>"#;
const BLUE: &str = r#"<w:color w:val="1F4E79"/>"#;

pub fn section() -> String {
    let (width, height) = PAPER;
    format!(
        r#"<w:sectPr><w:footerReference w:type="default" r:id="footer.xml"/><w:pgSz w:w="{width}" w:h="{height}"/><w:pgMar w:top="{MARGIN}" w:right="{MARGIN}" w:bottom="{MARGIN}" w:left="{MARGIN}" w:header="709" w:footer="709" w:gutter="0"/></w:sectPr>"#
    )
}

fn size(points: f64) -> String {
    format!(r#"<w:sz w:val="{}"/>"#, 2.0 * points)
}

/// In points.
fn spacing(before: usize, after: usize) -> String {
    format!(r#"<w:spacing w:before="{}" w:after="{}"/>"#, 20 * before, 20 * after)
}

fn line(side: &str, eighths_of_point: usize, colour: &str) -> String {
    format!(
        r#"<w:{side} w:val="single" w:sz="{eighths_of_point}" w:space="0" w:color="{colour}"/>"#
    )
}

/// A style's id is its name without the spaces.
fn style(kind: &str, name: &str, attributes: &str, content: &str) -> String {
    let id = name.replace(' ', "");
    format!(
        r#"<w:style w:type="{kind}"{attributes} w:styleId="{id}"><w:name w:val="{name}"/>{content}</w:style>"#
    )
}

const BUILT_IN: &str = "";
const CUSTOM: &str = r#" w:customStyle="1""#;
const DEFAULT: &str = r#" w:default="1""#;

fn paragraph(name: &str, origin: &str, parent: &str, layout: &str, letters: &str) -> String {
    let content = format!(
        r#"<w:basedOn w:val="{parent}"/><w:qFormat/><w:pPr>{layout}</w:pPr><w:rPr>{letters}</w:rPr>"#
    );
    style("paragraph", name, origin, &content)
}

/// Word spells the names of the headings and the caption in lower case, and their ids not.
fn lower_case(style: String, name: &str) -> String {
    style.replacen(&format!("w:val=\"{name}"), &format!("w:val=\"{}", name.to_lowercase()), 1)
}

/// The name of the style for a list of this kind (Bullet, Number or Continue) and depth.
pub fn list_style(kind: &str, depth: usize) -> String {
    if depth == 0 { format!("List {kind}") } else { format!("List {kind} {}", depth + 1) }
}

pub fn in_list(list: usize, depth: usize) -> String {
    format!(r#"<w:numPr><w:ilvl w:val="{depth}"/><w:numId w:val="{list}"/></w:numPr>"#)
}

fn text_styles() -> String {
    let built_in = |name: &str, layout: &str, letters: &str| {
        paragraph(name, BUILT_IN, "Normal", layout, letters)
    };
    let bar = r#"<w:pBdr><w:left w:val="single" w:sz="18" w:space="8" w:color="C44E00"/></w:pBdr>"#;
    let rule = format!("<w:pBdr>{}</w:pBdr>", line("bottom", 4, "9AA4AD"));
    let caption = format!("<w:keepLines/>{}", spacing(8, 6));
    let mut all = [
        built_in(
            "Title",
            &format!("<w:keepNext/>{}", spacing(6, 12)),
            &[BOLD, BLUE, &size(22.0)].concat(),
        ),
        lower_case(built_in("Caption", &caption, &[BOLD, &size(9.0)].concat()), "Caption"),
        built_in(
            "Quote",
            &format!(r#"<w:keepLines/>{bar}{}<w:ind w:left="200"/>"#, spacing(9, 6)),
            "",
        ),
        built_in("HTML Preformatted", "", &[FIXED_WIDTH, &size(9.0)].concat()),
        lower_case(built_in("Footer", r#"<w:jc w:val="right"/>"#, &size(9.0)), "Footer"),
        paragraph("Figure", CUSTOM, "Normal", &spacing(12, 0), ""),
        paragraph("Rule", CUSTOM, "Normal", &rule, ""),
        paragraph("After Table", CUSTOM, "Normal", &spacing(10, 6), ""),
    ]
    .concat();
    for (k, points) in HEADING_POINTS.into_iter().enumerate() {
        let space = spacing(points as usize + 3, 5);
        let layout = format!(r#"<w:keepNext/><w:keepLines/>{space}<w:outlineLvl w:val="{k}"/>"#);
        let name = format!("Heading {}", k + 1);
        let heading = built_in(&name, &layout, &[BOLD, BLUE, &size(points)].concat());
        let heading = heading.replace("<w:qFormat/>", r#"<w:next w:val="Normal"/><w:qFormat/>"#);
        all += &lower_case(heading, &name);
    }
    for depth in 0..LIST_DEPTHS {
        for (kind, list) in [("Bullet", BULLETS), ("Number", NUMBERS)] {
            all +=
                &built_in(&list_style(kind, depth), &(in_list(list, depth) + &spacing(0, 4)), "");
        }
        let indent = format!(r#"<w:ind w:left="{}"/>"#, INDENT * (depth + 1));
        all += &built_in(&list_style("Continue", depth), &indent, "");
    }
    let link = r#"<w:color w:val="0563C1"/><w:u w:val="single"/>"#;
    for (name, letters) in
        [("Strong", BOLD), ("Emphasis", "<w:i/>"), ("HTML Code", FIXED_WIDTH), ("Hyperlink", link)]
    {
        all += &style("character", name, BUILT_IN, &format!("<w:rPr>{letters}</w:rPr>"));
    }
    all
}

fn table_styles() -> String {
    let single = r#"<w:spacing w:before="40" w:after="40" w:line="240" w:lineRule="auto"/>"#;
    let mut all = paragraph("Table Text", CUSTOM, "Normal", single, &size(TABLE_POINTS));
    for (name, side) in [("Table Number", "right"), ("Table Centred", "center")] {
        all += &paragraph(name, CUSTOM, "TableText", &format!(r#"<w:jc w:val="{side}"/>"#), "");
    }
    for name in ["Table Text", "Table Number", "Table Centred"] {
        let (small, parent) = (format!("{name} Small"), name.replace(' ', ""));
        all += &paragraph(&small, CUSTOM, &parent, "", &size(SMALL_TABLE_POINTS));
    }
    let [top, bottom] = ["top", "bottom"].map(|side| line(side, 8, "1B2733"));
    let (between, below_header) = (line("insideH", 4, "D5DADE"), line("bottom", 4, "1B2733"));
    let table = [
        format!("<w:tblPr><w:tblBorders>{top}{bottom}{between}</w:tblBorders>"),
        format!(r#"<w:tblCellMar><w:left w:w="{CELL_MARGIN}" w:type="dxa"/><w:right w:w="{CELL_MARGIN}" w:type="dxa"/></w:tblCellMar></w:tblPr>"#),
        format!(r#"<w:tblStylePr w:type="firstRow"><w:rPr>{BOLD}</w:rPr><w:tcPr><w:tcBorders>{below_header}</w:tcBorders>"#),
        r#"<w:shd w:val="clear" w:color="auto" w:fill="ECEFF1"/><w:vAlign w:val="bottom"/></w:tcPr></w:tblStylePr>"#.into(),
    ];
    all + &style("table", "Report Table", CUSTOM, &table.concat())
}

/// `styles.xml`, for text in the language with this tag.
pub fn styles(language: &str) -> String {
    let font = r#"<w:rFonts w:ascii="Arial" w:hAnsi="Arial" w:cs="Arial"/>"#;
    let (size, language) = (size(10.0), xml::escaped(language));
    let all = [
        format!(r#"<w:docDefaults><w:rPrDefault><w:rPr>{font}{size}<w:lang w:val="{language}"/></w:rPr></w:rPrDefault>"#),
        r#"<w:pPrDefault><w:pPr><w:spacing w:after="120" w:line="269" w:lineRule="auto"/></w:pPr></w:pPrDefault></w:docDefaults>"#.into(),
        style("paragraph", "Normal", DEFAULT, "<w:qFormat/><w:pPr><w:widowControl/></w:pPr>"),
        text_styles(),
        table_styles(),
    ];
    xml::part("styles", &all.concat())
}

/// `numbering.xml`, given the depth and the first number of each numbered list in the text.
pub fn numbering(lists: &[(usize, u64)]) -> String {
    let mut all = String::new();
    for (id, kind, format) in [(BULLETS, "Bullet", "bullet"), (NUMBERS, "Number", "decimal")] {
        all += &format!(
            r#"<w:abstractNum w:abstractNumId="{id}"><w:multiLevelType w:val="multilevel"/>"#
        );
        for depth in 0..LIST_DEPTHS {
            let style = list_style(kind, depth).replace(' ', "");
            let marker = if id == BULLETS { "•".into() } else { format!("%{}.", depth + 1) };
            all += &format!(
                r#"<w:lvl w:ilvl="{depth}"><w:start w:val="1"/><w:numFmt w:val="{format}"/><w:pStyle w:val="{style}"/><w:lvlText w:val="{marker}"/><w:lvlJc w:val="left"/><w:pPr><w:ind w:left="{}" w:hanging="{INDENT}"/></w:pPr></w:lvl>"#,
                INDENT * (depth + 1)
            );
        }
        all += "</w:abstractNum>";
    }
    let list = |id: usize, kind: usize, start: &str| {
        format!(r#"<w:num w:numId="{id}"><w:abstractNumId w:val="{kind}"/>{start}</w:num>"#)
    };
    all.extend([BULLETS, NUMBERS].map(|id| list(id, id, "")));
    for (id, (depth, first)) in (NUMBERS + 1..).zip(lists) {
        let start = format!(
            r#"<w:lvlOverride w:ilvl="{depth}"><w:startOverride w:val="{first}"/></w:lvlOverride>"#
        );
        all += &list(id, NUMBERS, &start);
    }
    xml::part("numbering", &all)
}
