//! Loads the images. An SVG goes in as it is and as a PNG, which readers without SVG show.

use super::blocks::{Block, Image, Span};
use super::styles::{TEXT_HEIGHT, TEXT_WIDTH};
use super::svg::{Drawing, with_clip_paths};
use super::xml::escaped;
use super::{Document, DocxError};
use base64::prelude::{BASE64_STANDARD, Engine};
use imagesize::ImageType;
use rayon::prelude::*;
use std::collections::{BTreeMap, BTreeSet};

/// Word measures pages in twips and pictures in English Metric Units. An inch has 96 pixels.
const TWIPS_PER_PIXEL: f64 = 15.0;
const EMU_PER_PIXEL: f64 = 9525.0;
/// In pixels. A picture leaves room on its page for a heading and a caption.
const LARGEST: (f64, f64) = (TEXT_WIDTH / TWIPS_PER_PIXEL, 0.85 * TEXT_HEIGHT / TWIPS_PER_PIXEL);
/// In pixels: 6 by 2 cm.
const LARGEST_LOGO: (f64, f64) = (227.0, 76.0);
const DRAWING: &str = "http://schemas.openxmlformats.org/drawingml/2006";
/// Names the extension by which a picture has an SVG.
const SVG_EXTENSION: &str = "{96DAC541-7B7A-43D3-8B79-37D633B846F1}";

pub struct Picture {
    number: usize,
    /// Each with its extension: the bitmap, and then perhaps the SVG.
    files: Vec<(&'static str, Vec<u8>)>,
    /// On the page, in pixels.
    size: (f64, f64),
}

/// By their sources.
pub type Pictures<'a> = BTreeMap<&'a str, Picture>;

fn within((width, height): (f64, f64), largest: (f64, f64)) -> (f64, f64) {
    let scale = (largest.0 / width).min(largest.1 / height).min(1.0);
    (scale * width, scale * height)
}

impl Picture {
    fn of_svg(number: usize, svg: &str, largest: (f64, f64)) -> Result<Self, String> {
        let svg = with_clip_paths(svg)?;
        let drawing = Drawing::new(&svg)?;
        let size = within(drawing.size(), largest);
        let png = drawing.png(size)?;
        Ok(Self { number, files: vec![("png", png), ("svg", svg.into_bytes())], size })
    }

    fn new(number: usize, bytes: Vec<u8>, largest: (f64, f64)) -> Result<Self, String> {
        let extension = match (imagesize::image_type(&bytes), str::from_utf8(&bytes)) {
            (Ok(ImageType::Png), _) => "png",
            (Ok(ImageType::Jpeg), _) => "jpeg",
            (Ok(ImageType::Gif), _) => "gif",
            (_, Ok(text)) if text.contains("<svg") => return Self::of_svg(number, text, largest),
            _ => return Err("it has another format".into()),
        };
        let own = imagesize::blob_size(&bytes).ok().filter(|own| own.width > 0 && own.height > 0);
        let own = own.ok_or("it is damaged")?;
        let size = within((own.width as f64, own.height as f64), largest);
        Ok(Self { number, files: vec![(extension, bytes)], size })
    }

    /// Each file's name, which is also the id by which the document refers to it, and its bytes.
    pub fn files(&self) -> impl Iterator<Item = (String, &[u8])> {
        let number = self.number;
        self.files.iter().map(move |(kind, bytes)| (format!("image{number}.{kind}"), &bytes[..]))
    }

    /// A run that shows the picture within `room` twips. No other drawing may have this `id`.
    pub fn run(&self, image: &Image, room: f64, id: usize) -> String {
        let (width, height) = self.size;
        let wanted = image.width.map(|own| own / width).or(image.height.map(|own| own / height));
        let scale = wanted.unwrap_or(1.0);
        let largest = (room / TWIPS_PER_PIXEL, LARGEST.1);
        let (width, height) = within((scale * width, scale * height), largest);
        let [cx, cy] = [width, height].map(|side| (side * EMU_PER_PIXEL).round());
        let names: Vec<String> = self.files().map(|(name, _)| name).collect();
        let svg = names.get(1).map_or(String::new(), |name| {
            format!(
                r#"<a:extLst><a:ext uri="{SVG_EXTENSION}"><asvg:svgBlip xmlns:asvg="http://schemas.microsoft.com/office/drawing/2016/SVG/main" r:embed="{name}"/></a:ext></a:extLst>"#
            )
        });
        let (name, description) = (&names[0], escaped(&image.description));
        [
            format!(r#"<w:r><w:drawing><wp:inline xmlns:wp="{DRAWING}/wordprocessingDrawing" distT="0" distB="0" distL="0" distR="0">"#),
            format!(r#"<wp:extent cx="{cx}" cy="{cy}"/><wp:docPr id="{id}" name="{name}" descr="{description}"/>"#),
            format!(r#"<wp:cNvGraphicFramePr><a:graphicFrameLocks xmlns:a="{DRAWING}/main" noChangeAspect="1"/></wp:cNvGraphicFramePr>"#),
            format!(r#"<a:graphic xmlns:a="{DRAWING}/main"><a:graphicData uri="{DRAWING}/picture">"#),
            format!(r#"<pic:pic xmlns:pic="{DRAWING}/picture"><pic:nvPicPr><pic:cNvPr id="{id}" name="{name}"/><pic:cNvPicPr/></pic:nvPicPr>"#),
            format!(r#"<pic:blipFill><a:blip r:embed="{name}">{svg}</a:blip><a:stretch><a:fillRect/></a:stretch></pic:blipFill>"#),
            format!(r#"<pic:spPr><a:xfrm><a:off x="0" y="0"/><a:ext cx="{cx}" cy="{cy}"/></a:xfrm><a:prstGeom prst="rect"><a:avLst/></a:prstGeom></pic:spPr>"#),
            "</pic:pic></a:graphicData></a:graphic></wp:inline></w:drawing></w:r>".into(),
        ]
        .concat()
    }
}

/// Every image of the pages, once.
pub fn load<'a>(pages: &'a [Vec<Block>], document: &Document) -> Result<Pictures<'a>, DocxError> {
    let images = pages.iter().flatten().flat_map(Block::spans).filter_map(Span::image);
    let sources: BTreeSet<&str> = images.map(|image| image.source.as_str()).collect();
    let load = |(k, source): (usize, &'a str)| {
        let (image, bytes) = match source.split_once(";base64,") {
            Some((kind, data)) => (kind.to_owned(), BASE64_STANDARD.decode(data).ok()),
            None => (source.to_owned(), (document.images)(source)),
        };
        let Some(bytes) = bytes else { return Err(DocxError::MissingImage { image }) };
        let largest = if document.logo == Some(source) { LARGEST_LOGO } else { LARGEST };
        let picture = Picture::new(k + 1, bytes, largest);
        Ok((source, picture.map_err(|reason| DocxError::UnusableImage { image, reason })?))
    };
    // Collected in order, so that the first error is the same on every run.
    let loaded: Vec<_> = Vec::from_iter(sources).into_par_iter().enumerate().map(load).collect();
    loaded.into_iter().collect()
}
