use super::*;
use resvg::tiny_skia::Pixmap;
use std::io::{Cursor, Read};

/// A red curve that runs far beyond its panel, and a label that ends at x = 100.
const FIGURE: &str = r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 200 100" width="200" height="100" font-size="13"><svg x="10.0" y="10" width="50.0" height="40" viewBox="10.0 10 50.0 40"><path d="M0 30H200" stroke="#f00" stroke-width="4"/></svg><text x="100" y="90" text-anchor="end">1,250 m³/s</text></svg>"##;
const TABLE: &str = "| Name | Flow |\n| --- | ---: |\n| Lobith | 12,400 |\n\n";

fn image(name: &str) -> Option<Vec<u8>> {
    let with_file = FIGURE.replace("<text", r#"<image href="a.png" width="9" height="9"/><text"#);
    match name {
        "figures/a.svg" => Some(FIGURE.into()),
        "logo.png" | "wide.png" => Pixmap::new(3000, 500)?.encode_png().ok(),
        "a.webp" => Some(b"RIFF0000WEBPVP8 ".into()),
        "cut.svg" => Some(FIGURE[..150].into()),
        "linked.svg" => Some(with_file.into()),
        _ => None,
    }
}

fn converted(pages: &[(&str, &str)]) -> Result<Vec<u8>, DocxError> {
    let page = |&(path, text): &(&str, &str)| Page { path: path.into(), markdown: text.into() };
    let label = |word: &str| Label {
        one: format!("{word} {NUMBER}"),
        range: format!("{word}s {NUMBER} to {NUMBER}"),
    };
    convert(&Document {
        title: "A <title>\u{1}",
        language: "nl",
        table: label("Table"),
        figure: label("Figure"),
        pages: &pages.iter().map(page).collect::<Vec<_>>(),
        images: &image,
        logo: Some("logo.png"),
    })
}

struct Opened(Vec<u8>);

impl Opened {
    fn new(markdown: &str) -> Self {
        Self(converted(&[("report.md", markdown)]).unwrap())
    }

    fn file(&self, name: &str) -> Vec<u8> {
        let (mut zip, mut bytes) =
            (zip::ZipArchive::new(Cursor::new(&self.0)).unwrap(), Vec::new());
        zip.by_name(name).unwrap().read_to_end(&mut bytes).unwrap();
        bytes
    }

    /// Something of each element of this name in a part.
    fn each<T>(&self, part: &str, tag: &str, get: impl Fn(roxmltree::Node) -> T) -> Vec<T> {
        let text = String::from_utf8(self.file(part)).unwrap();
        let tree = roxmltree::Document::parse(&text).unwrap();
        tree.descendants().filter(|node| node.has_tag_name(tag)).map(get).collect()
    }

    fn values(&self, tag: &str, key: &str) -> Vec<String> {
        self.each("word/document.xml", tag, |node| attribute(node, key))
    }

    fn fields(&self) -> Vec<String> {
        self.each("word/document.xml", "instrText", |node| node.text().unwrap().trim().into())
    }

    /// Each as "style: text".
    fn paragraphs(&self) -> Vec<String> {
        self.each("word/document.xml", "p", |node| {
            let named = |tag| node.descendants().filter(move |node| node.has_tag_name(tag));
            let text: String = named("t").filter_map(|node| node.text()).collect();
            format!("{}: {text}", attribute(named("pStyle").next().unwrap(), "val"))
        })
    }
}

fn attribute(node: roxmltree::Node, key: &str) -> String {
    node.attributes().find(|attribute| attribute.name() == key).unwrap().value().into()
}

#[test]
fn every_kind_of_block_has_a_style_that_is_defined() {
    let word = Opened::new(
        "# T\n## A\n#### B\ntext\non\n\n> q\n\n- a\n  - b\n\n    c\n\n3. d\n4. e\n\n```\nf\n```\n---\n# C",
    );
    let expected = [
        "Title: T",
        "Heading1: A",
        "Heading3: B",
        "Normal: text on",
        "Quote: q",
        "ListBullet: a",
        "ListBullet2: b",
        "ListContinue2: c",
        "ListNumber: d",
        "ListNumber: e",
        "HTMLPreformatted: f",
        "Rule: ",
        "Heading1: C",
    ];
    assert_eq!(word.paragraphs(), expected);
    let defined = word.each("word/styles.xml", "style", |node| attribute(node, "styleId"));
    assert!(word.values("pStyle", "val").iter().all(|style| defined.contains(style)));
    assert_eq!(word.each("word/numbering.xml", "startOverride", |n| attribute(n, "val")), ["3"]);
    assert_eq!(word.each("word/styles.xml", "lang", |node| attribute(node, "val")), ["nl-NL"]);
}

#[test]
fn captions_count_to_the_numbers_of_the_report() {
    let captioned = |number| format!("**Table {number}. Flows**\n\n{TABLE}");
    let tables = ["1.1", "1.2", "2.1", "A.1"].map(captioned).concat();
    let word = Opened::new(&format!("{tables}![x](figures/a.svg)\n\n*Figure 1.1. A curve.*"));
    let expected = [
        r"SEQ Table \* ARABIC",
        r"SEQ Table \* ARABIC",
        r"SEQ Table \* ARABIC \r 1",
        r"SEQ Table_A \* ARABIC",
        r"SEQ Figure \* ARABIC",
    ];
    assert_eq!(word.fields(), expected);
    assert!(word.paragraphs().contains(&"Caption: Table 2.1. Flows".into()));
    assert!(word.values("rStyle", "val").is_empty());
}

#[test]
fn only_references_to_the_captions_below_follow_them() {
    let tables = [1, 2, 3].map(|number| format!("**Table {number}. Flows**\n\n{TABLE}")).concat();
    let word = Opened::new(&format!(
        "Smith's Table 1.\n## A\nSee Tables 1 to 3, not Table 12.\n\n{tables}**Table 4. No table**"
    ));
    let (fields, bookmarks) = (word.fields(), word.values("bookmarkStart", "name"));
    assert_eq!(fields[..2], [1, 3].map(|k| format!(r"REF {} \h", bookmarks[k])));
    assert_eq!(fields.len(), 5);
    assert_eq!(word.paragraphs()[2], "Normal: See Tables 1 to 3, not Table 12.");
}

#[test]
fn further_pages_are_chapters_that_link_to_each_other() {
    let index =
        "# T\n[A](stations/a.md) [gone](b.md) [run](file:///a.exe) [web](<https://a.example/\" x>)";
    let station = "# A\n## B\n[T](../report.md) ![x](../figures/a.svg)";
    let word = Opened(converted(&[("report.md", index), ("stations/a.md", station)]).unwrap());
    let pages = word.values("bookmarkStart", "name");
    assert_eq!(word.values("hyperlink", "anchor"), [&pages[1][..], &pages[0]]);
    assert_eq!(word.fields(), [r#"HYPERLINK "https://a.example/%22%20x""#]);
    assert_eq!(word.paragraphs()[1..4], ["Normal: A gone run web", "Heading1: A", "Heading2: B"]);
}

#[test]
fn html_gives_its_text_and_images() {
    let word = Opened::new(
        "<!-- <b>no</b> -->\n\n<details>\n<summary>More &amp; &lt;b&gt;</summary>\n\nm<sup>3</sup>\n\n\
         </details>\n\n<style>p {}</style>\n<p>1 < 2 &x <IMG\n src='wide.png' width=96 alt=\"a > b\"></p><p>c <u",
    );
    let expected = ["Heading3: More & <b>", "Normal: m3", "Normal: 1 < 2 &x ", "Normal: c <u"];
    assert_eq!(word.paragraphs(), expected);
    assert_eq!(word.values("docPr", "descr"), ["a > b"]);
    assert_eq!(word.values("extent", "cx"), ["914400"], "96 pixels are an inch");
    let word = Opened::new("<details>\n<summary>More</summary>\n\n#### A\n#### B");
    assert_eq!(word.paragraphs(), ["Heading3: A", "Heading3: B"]);
}

#[test]
fn hostile_text_stays_text() {
    let text = "&lt;/w:t&gt; \\*a\\* &amp; \"&#1;\u{1b}\u{ffff}é";
    let word = Opened::new(&format!("{text}\n\n![{text}](logo.png)"));
    let shown = "</w:t> *a* & \"   é";
    assert_eq!(word.paragraphs()[0], format!("Normal: {shown}"));
    assert_eq!(word.values("docPr", "descr"), [shown]);
    let title = word.each("docProps/core.xml", "title", |node| node.text().unwrap().to_owned());
    assert_eq!(title, ["A <title> "]);
}

#[test]
fn a_table_fits_the_page_and_is_split_if_it_must() {
    let word = Opened::new(TABLE);
    assert_eq!(word.paragraphs()[2..4], ["TableText: Lobith", "TableNumber: 12,400"]);
    let row = |cell: &str| format!("| id {}|\n", format!("| {cell} ").repeat(20));
    let word = Opened::new(&[row("T"), row("--:").replace("id", "-"), row("12,345.6")].concat());
    let widths = word.each("word/document.xml", "tblGrid", |grid| {
        grid.children().map(|column| attribute(column, "w").parse::<u32>().unwrap()).sum::<u32>()
    });
    // A4 less its margins is 16 cm, or 9,071 twips.
    assert!(widths.len() > 1 && widths.iter().all(|width| (9050..=9071).contains(width)));
    let count = |text: &str| word.paragraphs().iter().filter(|p| p.ends_with(text)).count();
    assert_eq!([count(": 12,345.6"), count(": id")], [20, 2 * widths.len()]);
    assert_eq!(word.each("word/document.xml", "tblHeader", |_| ()).len(), widths.len());
}

#[test]
fn a_figure_is_an_svg_and_a_png_that_is_cut_at_the_frame() {
    let word = Opened::new("![x](figures/a.svg)");
    assert_eq!(word.each("word/media/image1.svg", "clipPath", |_| ()).len(), 1);
    assert_eq!(word.each("word/media/image1.svg", "text", |_| ()).len(), 1);
    let png = Pixmap::decode_png(&word.file("word/media/image1.png")).unwrap();
    let is_inked = |x: u32, y: u32| png.pixel(3 * x, 3 * y).unwrap().alpha() > 0;
    assert_eq!([5, 30, 65].map(|x| is_inked(x, 30)), [false, true, false]);
    let label: Vec<u32> = (0..200).filter(|&x| (75..95).any(|y| is_inked(x, y))).collect();
    // In Arial the label is 4.67 ems wide, or 61 pixels.
    assert!((36..=44).contains(&label[0]) && (97..=100).contains(label.last().unwrap()));
}

#[test]
fn images_are_scaled_down_to_the_page_or_to_a_logo() {
    let widths = Opened::new("![](logo.png) ![](wide.png)").values("extent", "cx");
    let centimetres = widths.iter().map(|emu| (emu.parse::<f64>().unwrap() / 360_000.0).round());
    assert_eq!(centimetres.collect::<Vec<_>>(), [6.0, 16.0]);
}

#[test]
fn an_image_that_cannot_be_shown_is_named() {
    let error = |name: &str| converted(&[("report.md", &format!("![]({name})"))]).unwrap_err();
    assert!(matches!(error("b.png"), DocxError::MissingImage { image } if image == "b.png"));
    for name in ["a.webp", "cut.svg", "linked.svg"] {
        assert!(matches!(error(name), DocxError::UnusableImage { image, .. } if image == name));
    }
    assert_eq!(Opened::new("![seal](https://a.example/a.png)").paragraphs(), ["Normal: seal"]);
}

#[test]
fn the_bytes_do_not_depend_on_the_clock() {
    let text = format!("# T\n![x](figures/a.svg) ![](logo.png)\n\n{TABLE}");
    let bytes = Opened::new(&text).0;
    assert_eq!(bytes, Opened::new(&text).0);
    let mut zip = zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
    assert!(
        (0..zip.len()).all(|k| zip.by_index(k).unwrap().last_modified().unwrap().year() == 1980)
    );
}

#[test]
fn any_mixture_of_markup_gives_a_well_formed_document() {
    use rand::{SeedableRng, seq::IndexedRandom};
    let pieces = [
        "\n",
        "\n\n",
        "- ",
        "1. ",
        "> ",
        "# ",
        "**",
        "*",
        "`",
        "|",
        "|-|\n",
        TABLE,
        "Table 1",
        "é",
        "<",
        ">",
        "<b>",
        "</p>",
        "<h2>",
        "<hr>",
        "<br>",
        "<a href=\"",
        "&",
        "![",
        "[",
        "    ",
        "](https://a.example)",
        "<summary>",
        "**Table 1. A**\n\n",
    ];
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    for _ in 0..300 {
        let text: String = (0..30).map(|_| *pieces.choose(&mut random).unwrap()).collect();
        let marks = Opened::new(&text).values("fldChar", "fldCharType");
        let count = |kind: &str| marks.iter().filter(|mark| *mark == kind).count();
        assert_eq!(count("begin"), count("end"), "{text}");
    }
}
