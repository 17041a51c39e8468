//! An SVG with panels, marks and a legend. The legend stands below the panels, so it hides nothing.

use super::axis::Axis;
use crate::output::report::escape::markup;
use crate::output::wording::Wording;
use std::fmt::{self, Write};

/// On the narrowest phone the text is then 10.5 pixels high.
pub const WIDTH: f64 = 440.0;
const FONT: f64 = 13.0;
/// No more characters than this fit across a figure.
const LONGEST_LABEL: usize = 120;
/// The bytes that most lines need, and most figures.
const USUAL_PATH: usize = 512;
const USUAL_FIGURE: usize = 16 << 10;

pub const INK: &str = "#1b2733";
pub const GREY: &str = "#9aa4ad";
pub const PALE: &str = "#eceff1";
pub const BAND: &str = "#d5e4f0";
pub const BLUE: &str = "#0072b2";
pub const RED: &str = "#c44e00";

/// Appends a coordinate to a tenth of a pixel. Figures have so many that `{:.1}` is too slow.
fn push_coordinate(out: &mut String, value: f64) {
    let tenths = (10.0 * value.abs() + 0.5) as u32;
    if value < 0.0 && tenths > 0 {
        out.push('-');
    }
    let digit = |unit: u32| char::from(b'0' + (tenths / unit % 10) as u8);
    if tenths >= 10_000 {
        let _ = write!(out, "{}", tenths / 10_000);
    }
    for unit in [1000, 100] {
        if tenths >= unit {
            out.push(digit(unit));
        }
    }
    out.push(digit(10));
    out.push('.');
    out.push(digit(1));
}

/// A coordinate in a format string.
struct Pixels(f64);

impl fmt::Display for Pixels {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let mut text = String::new();
        push_coordinate(&mut text, self.0);
        formatter.write_str(text.strip_suffix(".0").unwrap_or(&text))
    }
}

/// Appends a command of a path with its point.
fn push_point(out: &mut String, command: char, (x, y): (f64, f64)) {
    out.push(command);
    push_coordinate(out, x);
    out.push(' ');
    push_coordinate(out, y);
}

#[derive(Clone, Copy)]
pub struct Pen {
    pub colour: &'static str,
    pub width: f64,
    pub dash: &'static str,
}

impl Pen {
    pub const fn solid(colour: &'static str, width: f64) -> Self {
        Self { colour, width, dash: "" }
    }

    /// The pen of the series with this index: Okabe and Ito's colours, each with its own dash.
    pub fn series(index: usize) -> Self {
        const COLOURS: [&str; 6] = [BLUE, RED, "#009e73", "#b8608f", "#c98a00", "#3f9fd6"];
        const DASHES: [&str; 11] = [
            "7 3",
            "2 2.5",
            "9 3 2 3",
            "4 4",
            "13 4",
            "",
            "1.5 5",
            "9 2 2 2 2 2",
            "5 1.5",
            "12 3 5 3",
            "3 7",
        ];
        Self {
            colour: COLOURS[index % COLOURS.len()],
            width: 1.4,
            dash: DASHES[index % DASHES.len()],
        }
    }

    fn attributes(&self) -> String {
        let dash = if self.dash.is_empty() {
            String::new()
        } else {
            format!(" stroke-dasharray=\"{}\"", self.dash)
        };
        format!("fill=\"none\" stroke=\"{}\" stroke-width=\"{}\"{dash}", self.colour, self.width)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Circle,
    /// A circle that hides nothing of what it surrounds.
    Ring,
    Square,
    Diamond,
    Cross,
    Up,
    Down,
    Right,
}

#[derive(Clone, Copy)]
pub struct Marker {
    pub shape: Shape,
    pub colour: &'static str,
    pub filled: bool,
    pub size: f64,
}

impl Marker {
    pub const fn filled(shape: Shape, colour: &'static str, size: f64) -> Self {
        Self { shape, colour, filled: true, size }
    }

    pub const fn open(shape: Shape, colour: &'static str, size: f64) -> Self {
        Self { shape, colour, filled: false, size }
    }

    fn path(&self, points: impl Iterator<Item = (f64, f64)>) -> String {
        let (r, d) = (self.size.to_string(), (2.0 * self.size).to_string());
        let outline = match self.shape {
            Shape::Circle | Shape::Ring => {
                format!("m-{r} 0a{r} {r} 0 1 0 {d} 0a{r} {r} 0 1 0-{d} 0")
            }
            Shape::Square => format!("m-{r}-{r}h{d}v{d}h-{d}z"),
            Shape::Diamond => format!("m0-{r}l{r} {r}-{r} {r}-{r}-{r}z"),
            Shape::Cross => format!("m-{r}-{r}l{d} {d}m0-{d}l-{d} {d}"),
            Shape::Up => format!("m0-{r}l{r} {d}h-{d}z"),
            Shape::Down => format!("m0 {r}l{r}-{d}h-{d}z"),
            Shape::Right => format!("m{r} 0l-{d} {r}v-{d}z"),
        };
        let mut all = String::new();
        for point in points {
            push_point(&mut all, 'M', point);
            all += &outline;
        }
        let hollow = if self.shape == Shape::Ring { "none" } else { "#fff" };
        let fill = if self.filled { self.colour } else { hollow };
        if all.is_empty() {
            all
        } else {
            format!(
                "<path d=\"{all}\" fill=\"{fill}\" stroke=\"{}\" stroke-width=\"1.2\"/>\n",
                self.colour
            )
        }
    }
}

/// How a series shows in the legend.
#[derive(Clone, Copy)]
pub enum Key {
    Line(Pen),
    Marker(Marker),
    /// Fill and outline.
    Patch(&'static str, &'static str),
}

/// A generous guess at the width of text, since the reader's font is unknown.
pub fn text_width(text: &str) -> f64 {
    let em = |c: char| match c {
        ' ' | ',' | '.' | 'i' | 'l' | 'I' | '(' | ')' | 't' | 'r' | 'f' | '-' => 0.36,
        'm' | 'M' | 'W' | '%' | '@' => 0.95,
        'w' | 'A'..='Z' => 0.75,
        c if c > '\u{2e80}' => 1.0,
        '0'..='9' => 0.57,
        _ => 0.55,
    };
    FONT * text.chars().map(em).sum::<f64>()
}

/// Text cut to a width.
pub fn shortened(text: &str, width: f64) -> String {
    if text.len() <= LONGEST_LABEL && text_width(text) <= width {
        return text.into();
    }
    let mut kept: String = text.chars().take(LONGEST_LABEL).collect();
    while text_width(&kept) > width && kept.pop().is_some() {}
    if kept.len() < text.len() { format!("{}…", kept.trim_end()) } else { kept }
}

/// A rectangle of the figure with its two axes.
pub struct Panel {
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
    pub x: Axis,
    pub y: Axis,
    /// What is cut off at the frame, and what is drawn over it.
    clipped: String,
    free: String,
}

impl Panel {
    pub fn new([left, top, width, height]: [f64; 4], x: Axis, y: Axis) -> Self {
        let [clipped, free] = [(); 2].map(|()| String::with_capacity(4 * USUAL_PATH));
        Self { left, top, width, height, x, y, clipped, free }
    }

    /// One panel across the figure, with room at its left for the ticks.
    pub fn wide(top: f64, height: f64, x: Axis, y: Axis) -> Self {
        let left = 32.0 + y.ticks.iter().map(|tick| text_width(&tick.1)).fold(0.0, f64::max).ceil();
        let right = x.ticks.last().map_or(0.0, |tick| 0.5 * text_width(&tick.1)).ceil().max(22.0);
        Self::new([left, top, WIDTH - left - right, height], x, y)
    }

    fn at_shares(&self, (across, up): (f64, f64)) -> (f64, f64) {
        (self.left + self.width * across, self.top + self.height * (1.0 - up))
    }

    /// Maps a point to its shares of both axes.
    fn shares(&self) -> impl Fn((f64, f64)) -> (f64, f64) {
        let (across, up) = (self.x.shares(), self.y.shares());
        move |(x, y)| (across(x), up(y))
    }

    pub fn at(&self, point: (f64, f64)) -> (f64, f64) {
        self.at_shares(self.shares()(point))
    }

    fn outline(&self, points: impl IntoIterator<Item = (f64, f64)>) -> String {
        let (mut outline, shares) = (String::with_capacity(USUAL_PATH), self.shares());
        for point in points.into_iter().filter(|(x, y)| !x.is_nan() && !y.is_nan()) {
            let command = if outline.is_empty() { 'M' } else { 'L' };
            push_point(&mut outline, command, self.at_shares(shares(point)));
        }
        outline
    }

    pub fn line(&mut self, points: impl IntoIterator<Item = (f64, f64)>, pen: Pen) {
        self.lines([points], pen);
    }

    pub fn lines(
        &mut self,
        lines: impl IntoIterator<Item = impl IntoIterator<Item = (f64, f64)>>,
        pen: Pen,
    ) {
        let all: String = lines.into_iter().map(|points| self.outline(points)).collect();
        if !all.is_empty() {
            let _ = writeln!(self.clipped, "<path d=\"{all}\" {}/>", pen.attributes());
        }
    }

    pub fn area(&mut self, points: impl IntoIterator<Item = (f64, f64)>, fill: &str, stroke: &str) {
        let outline = self.outline(points);
        if !outline.is_empty() {
            let _ = writeln!(
                self.clipped,
                "<path d=\"{outline}z\" fill=\"{fill}\" stroke=\"{stroke}\"/>"
            );
        }
    }

    pub fn bar(&mut self, (x0, y0): (f64, f64), (x1, y1): (f64, f64), fill: &str, stroke: &str) {
        self.area([(x0, y0), (x1, y0), (x1, y1), (x0, y1)], fill, stroke);
    }

    /// Marks the points that lie within the frame.
    pub fn markers(&mut self, points: impl IntoIterator<Item = (f64, f64)>, marker: Marker) {
        let inside =
            |&(x, y): &(f64, f64)| [x, y].iter().all(|share| (-0.001..=1.001).contains(share));
        let shares = points.into_iter().map(self.shares()).filter(inside);
        let path = marker.path(shares.map(|shares| self.at_shares(shares)));
        self.free += &path;
    }

    /// Marks points that later lines may cover.
    pub fn markers_behind(&mut self, points: impl IntoIterator<Item = (f64, f64)>, marker: Marker) {
        self.clipped += &marker.path(points.into_iter().map(|point| self.at(point)));
    }

    /// Text at a place in the figure; `anchor` is "start", "middle" or "end".
    pub fn text(&mut self, (x, y): (f64, f64), anchor: &str, text: &str) {
        self.free += "<text x=\"";
        push_coordinate(&mut self.free, x);
        self.free += "\" y=\"";
        push_coordinate(&mut self.free, y + 0.35 * FONT);
        self.free.extend(["\" text-anchor=\"", anchor, "\">", &markup(text), "</text>\n"]);
    }

    /// Labels along a horizontal edge, leaving out any that would touch the one before.
    pub fn label_edge(&mut self, ticks: &[(f64, String)], y: f64) {
        let mut taken = f64::MIN;
        for (value, label) in ticks {
            let (x, half) = (self.at((*value, self.y.low)).0, 0.5 * text_width(label));
            if x - half > taken + 2.0 && x + half < WIDTH + 3.0 {
                self.text((x, y), "middle", label);
                taken = x + half;
            }
        }
    }

    /// Appends the panel to `svg`, and gives its lower edge.
    fn finish(mut self, wording: &Wording, svg: &mut String) -> f64 {
        for (_, label) in self.x.ticks.iter_mut().chain(&mut self.y.ticks) {
            *label = wording.localised(label);
        }
        let (left, top, width, height, bottom) =
            (self.left, self.top, self.width, self.height, self.top + self.height);
        let (mut grid, across, down) = (
            String::with_capacity(USUAL_PATH),
            format!("h{}", Pixels(width)),
            format!("v{}", Pixels(height)),
        );
        for (value, label) in std::mem::take(&mut self.y.ticks) {
            let y = self.at((self.x.low, value)).1;
            push_point(&mut grid, 'M', (left, y));
            grid += &across;
            self.text((left - 6.0, y), "end", &label);
        }
        for (value, _) in &self.x.ticks {
            push_point(&mut grid, 'M', (self.at((*value, self.y.low)).0, top));
            grid += &down;
        }
        let ticks = std::mem::take(&mut self.x.ticks);
        self.label_edge(&ticks, bottom + 13.0);
        self.text(
            (left + 0.5 * width, bottom + 32.0),
            "middle",
            &shortened(&self.x.title, width + 40.0),
        );
        let title = markup(&shortened(&self.y.title, height + 30.0));
        let middle = Pixels(top + 0.5 * height);
        let [left, top, width, height] =
            [left, top, width, height].map(|at| Pixels(at).to_string());
        let frame = format!("x=\"{left}\" y=\"{top}\" width=\"{width}\" height=\"{height}\"");
        let _ = writeln!(
            svg,
            "<path d=\"{grid}\" stroke=\"#e3e7ea\" fill=\"none\"/>\n<svg {frame} viewBox=\"{left} {top} {width} {height}\">\n{}</svg>\n\
             <rect {frame} fill=\"none\" stroke=\"{GREY}\"/>\n{}<text transform=\"translate(14 {middle}) rotate(-90)\" text-anchor=\"middle\">{title}</text>",
            self.clipped, self.free,
        );
        bottom + 44.0
    }
}

/// The whole figure, with `title` for those who cannot see it.
pub fn figure(
    wording: &Wording,
    title: &str,
    panels: impl IntoIterator<Item = Panel>,
    legend: &[(Key, String)],
) -> String {
    let mut body = String::with_capacity(USUAL_FIGURE);
    let mut y =
        panels.into_iter().map(|panel| panel.finish(wording, &mut body)).fold(0.0, f64::max);
    let mut x = WIDTH;
    y -= 6.0;
    for (key, label) in legend {
        let label = shortened(label, WIDTH - 80.0);
        let needed = 32.0 + text_width(&label);
        if x + needed > WIDTH {
            (x, y) = (14.0, y + 19.0);
        }
        body += &match key {
            Key::Line(pen) => format!("<path d=\"M{} {y}h27\" {}/>", Pixels(x), pen.attributes()),
            Key::Marker(marker) => marker.path([(x + 18.0, y)].into_iter()),
            Key::Patch(fill, stroke) => {
                format!(
                    "<path d=\"M{x:.1} {}h27v10h-27z\" fill=\"{fill}\" stroke=\"{stroke}\"/>",
                    y - 5.0
                )
            }
        };
        let _ = writeln!(
            body,
            "<text x=\"{}\" y=\"{}\">{}</text>",
            Pixels(x + 32.0),
            Pixels(y + 0.35 * FONT),
            markup(&label)
        );
        x += needed + 10.0;
    }
    let height = y + 14.0;
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {WIDTH} {height}\" width=\"{WIDTH}\" height=\"{height}\" role=\"img\" \
         font-family=\"Helvetica, Arial, sans-serif\" font-size=\"{FONT}\" fill=\"{INK}\">\n<title>{}</title>\n\
         <rect width=\"{WIDTH}\" height=\"{height}\" fill=\"#fff\"/>\n{body}</svg>\n",
        markup(title)
    )
}
