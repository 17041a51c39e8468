//! Prepares an SVG for Word, and draws it as a PNG without any of the machine's fonts or files.

use super::xml::escaped;
use resvg::{tiny_skia, usvg};
use roxmltree::{Node, ParsingOptions};
use std::fmt::Write;
use std::sync::atomic::{AtomicBool, Ordering};
use ttf_parser::{Face, OutlineBuilder};

/// Gives 288 dots an inch, which is sharp in print.
const DOTS_PER_PIXEL: f64 = 3.0;
/// Makes Noto Sans as wide as Arial, for which the figures are laid out.
const FONT_SCALE: f32 = 0.95;
/// In pixels, as in a browser.
const DEFAULT_FONT_SIZE: f32 = 16.0;

/// The SVG with other text in place of each outermost node for which `replacement` has some.
fn rewritten(svg: &str, replacement: impl Fn(Node) -> Option<String>) -> Result<String, String> {
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    let tree = roxmltree::Document::parse_with_options(svg, options);
    let (mut out, mut done) = (String::new(), 0);
    for node in tree.map_err(|error| error.to_string())?.descendants() {
        if let Some(before) = svg.get(done..node.range().start)
            && let Some(new) = replacement(node)
        {
            out.extend([before, &new]);
            done = node.range().end;
        }
    }
    Ok(out + &svg[done..])
}

/// A panel is an inner `<svg>` that cuts its curves off at the frame. Not every reader cuts there,
/// so it is rewritten as a group with a clip path, the usual form.
pub fn with_clip_paths(svg: &str) -> Result<String, String> {
    rewritten(svg, |node| {
        let is_inner = node.has_tag_name("svg") && node.parent_element().is_some();
        let frame = ["x", "y", "width", "height"].map(|key| node.attribute(key).unwrap_or(""));
        if !is_inner || node.attribute("viewBox")? != frame.join(" ") || node.attributes().len() > 5
        {
            return None;
        }
        let content = svg.get(node.first_child()?.range().start..node.last_child()?.range().end)?;
        let (id, [x, y, width, height]) = (node.range().start, frame.map(escaped));
        Some(format!(
            r#"<defs><clipPath id="panel{id}"><rect x="{x}" y="{y}" width="{width}" height="{height}"/></clipPath></defs><g clip-path="url(#panel{id})">{content}</g>"#
        ))
    })
}

/// The path of a line of text, in the font's units.
#[derive(Default)]
struct Outline {
    path: String,
    /// Where the next letter starts.
    advance: f32,
}

impl Outline {
    fn of(text: &str, font: &Face) -> Self {
        let mut outline = Self::default();
        for letter in text.split_ascii_whitespace().collect::<Vec<_>>().join(" ").chars() {
            let glyph = font.glyph_index(letter).unwrap_or_default();
            font.outline_glyph(glyph, &mut outline);
            outline.advance += f32::from(font.glyph_hor_advance(glyph).unwrap_or_default());
        }
        outline
    }

    fn step(&mut self, command: char, points: &[(f32, f32)]) {
        self.path.push(command);
        points.iter().for_each(|(x, y)| _ = write!(self.path, "{} {y} ", x + self.advance));
    }
}

impl OutlineBuilder for Outline {
    fn move_to(&mut self, x: f32, y: f32) {
        self.step('M', &[(x, y)]);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.step('L', &[(x, y)]);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.step('Q', &[(x1, y1), (x, y)]);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.step('C', &[(x1, y1), (x2, y2), (x, y)]);
    }

    fn close(&mut self) {
        self.step('Z', &[]);
    }
}

/// A property from the node's `style` or attributes, or else from the nearest ancestor's.
fn inherited<'a>(node: Node<'a, '_>, key: &str) -> Option<&'a str> {
    node.ancestors().find_map(|node| {
        let rules = node.attribute("style").unwrap_or("").split(';');
        let rule = rules.filter_map(|rule| rule.split_once(':')).find(|rule| rule.0.trim() == key);
        rule.map(|(_, value)| value.trim()).or(node.attribute(key))
    })
}

/// A `<text>` as paths, one for each line. It follows position, size, anchor and colour, which is
/// all that the figures use. The rasteriser's own typesetting would add 1.5 MB to the program.
fn outlined(text: Node, font: &Face) -> String {
    let pieces = text.descendants().filter(Node::is_text);
    let pieces: Vec<Node> =
        pieces.filter(|piece| piece.text().map(str::trim) != Some("")).collect();
    let number = |node: Node, key: &str| {
        inherited(node, key)?.split([' ', ',']).next()?.trim_end_matches("px").parse::<f32>().ok()
    };
    let mut out = String::from("<g");
    for attribute in text.attributes().filter(|attribute| attribute.namespace().is_none()) {
        let _ = write!(out, r#" {}="{}""#, attribute.name(), escaped(attribute.value()));
    }
    out.push('>');
    for line in pieces.chunk_by(|&a, &b| number(a, "y") == number(b, "y")) {
        let words: String = line.iter().filter_map(Node::text).collect();
        let Outline { path, advance } = Outline::of(&words, font);
        let size = number(line[0], "font-size").unwrap_or(DEFAULT_FONT_SIZE);
        let scale = FONT_SCALE * size / f32::from(font.units_per_em());
        let before_anchor = match inherited(line[0], "text-anchor") {
            Some("middle") => 0.5 * advance,
            Some("end") => advance,
            _ => 0.0,
        };
        let [x, y] = ["x", "y"].map(|key| number(line[0], key).unwrap_or(0.0));
        let left = x - scale * before_anchor;
        let _ = write!(
            out,
            r#"<path transform="matrix({scale} 0 0 {} {left} {y})" stroke="none" d="{path}"/>"#,
            -scale
        );
    }
    out + "</g>"
}

/// An SVG that is ready to be drawn.
pub struct Drawing(usvg::Tree);

impl Drawing {
    pub fn new(svg: &str) -> Result<Self, String> {
        let font = Face::parse(notosans::REGULAR_TTF, 0).map_err(|error| error.to_string())?;
        let svg = rewritten(svg, |node| node.has_tag_name("text").then(|| outlined(node, &font)))?;
        // The rasteriser decodes no bitmaps, and must not read the files that an SVG names.
        let has_image = AtomicBool::new(false);
        let refuse = || {
            has_image.store(true, Ordering::Relaxed);
            None
        };
        let image_href_resolver = usvg::ImageHrefResolver {
            resolve_data: Box::new(|_, _, _| refuse()),
            resolve_string: Box::new(|_, _| refuse()),
        };
        let options = usvg::Options { image_href_resolver, ..Default::default() };
        let tree = usvg::Tree::from_str(&svg, &options);
        if has_image.load(Ordering::Relaxed) {
            return Err("it is an SVG that holds another image".into());
        }
        tree.map(Self).map_err(|error| error.to_string())
    }

    /// In pixels.
    pub fn size(&self) -> (f64, f64) {
        (self.0.size().width().into(), self.0.size().height().into())
    }

    /// A PNG that is sharp at this size in pixels.
    pub fn png(&self, (width, height): (f64, f64)) -> Result<Vec<u8>, String> {
        let [across, down] = [width, height].map(|side| (side * DOTS_PER_PIXEL).ceil() as u32);
        let mut dots = tiny_skia::Pixmap::new(across, down).ok_or("it has no size")?;
        let own = self.0.size();
        let (x, y) = (across as f32 / own.width(), down as f32 / own.height());
        resvg::render(&self.0, tiny_skia::Transform::from_scale(x, y), &mut dots.as_mut());
        dots.encode_png().map_err(|error| error.to_string())
    }
}
