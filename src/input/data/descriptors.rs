//! The files of catchment descriptors of the FEH Web Service and the NRFA: .xml and .CD3.

use super::format::nrfa_section;
use super::{DataError, text};
use crate::engine::region::national_grid::{BRITISH, IRISH};
use crate::input::data::hash::sha256;
use std::collections::BTreeMap;
use std::path::Path;

/// With all its rainfall statistics a file has some tens of kilobytes.
const LARGEST_FILE: u64 = 16 << 20;
/// The attributes that say whether a gauge suits QMED and pooling.
pub const SUITABILITY: [&str; 2] = ["suitable_qmed", "suitable_pooling"];

#[derive(Default)]
pub struct DescriptorFile {
    /// The gauge's number, if the catchment is gauged.
    pub station: Option<String>,
    /// By their names as attributes. A flag is 1 or 0.
    pub values: BTreeMap<String, f64>,
    pub sha256: String,
}

/// Yes or no, as files write it.
pub fn flag(cell: &str) -> Option<bool> {
    match cell.trim().to_lowercase().as_str() {
        "yes" | "y" | "true" | "1" | "1.0" => Some(true),
        "no" | "n" | "false" | "0" | "0.0" => Some(false),
        _ => None,
    }
}

fn number(line: u32, cell: &str) -> Result<f64, DataError> {
    cell.trim().parse().map_err(|_| DataError::NotADescriptor { line, cell: cell.trim().into() })
}

impl DescriptorFile {
    pub fn open(path: &Path) -> Result<Self, DataError> {
        let bytes = text::read_file(path, LARGEST_FILE)?;
        let mut file = Self { sha256: sha256(&bytes), ..Self::default() };
        let text = text::decode(&bytes)?.text;
        match text.trim_start() {
            xml if xml.starts_with('<') => file.read_xml(xml)?,
            _ => file.read_cd3(&text)?,
        }
        if file.values.is_empty() { Err(DataError::NoDescriptors) } else { Ok(file) }
    }

    /// No descriptor is negative, so every such value is a code for none.
    fn add(&mut self, name: &str, line: u32, cell: &str) -> Result<(), DataError> {
        let name = name.to_lowercase().replace(['_', '-', ' '], "");
        let name = match name.as_str() {
            "dtmarea" => "area",
            "saar" => "saar6190",
            name => name,
        };
        let value = (!cell.trim().is_empty()).then(|| number(line, cell)).transpose()?;
        self.values.extend(
            value
                .filter(|&value| value >= 0.0 && value.is_finite())
                .map(|value| (name.into(), value)),
        );
        Ok(())
    }

    fn add_centroid(&mut self, line: u32, [grid, x, y]: [&str; 3]) -> Result<(), DataError> {
        let stated = [number(line, x)?, number(line, y)?];
        if !stated.iter().all(|&metres| metres > 0.0 && metres.is_finite()) {
            return Ok(());
        }
        let (place, [easting, northing]) = match grid.to_lowercase().as_str() {
            "gb" => (BRITISH.coordinates(stated), stated),
            "ireland" | "ni" | "ie" => {
                (IRISH.coordinates(stated), BRITISH.reference(IRISH.coordinates(stated)))
            }
            _ => return Err(DataError::UnknownGrid { line, grid: grid.into() }),
        };
        let all = [
            ("easting", easting),
            ("northing", northing),
            ("latitude", place.latitude),
            ("longitude", place.longitude),
        ];
        self.values.extend(all.map(|(name, value)| (name.into(), value)));
        Ok(())
    }

    fn add_flag(&mut self, usage: &str, line: u32, cell: &str) -> Result<(), DataError> {
        let name = format!("suitable_{}", usage.to_lowercase());
        if SUITABILITY.contains(&name.as_str()) {
            let suits = flag(cell).ok_or(DataError::NotAFlag { line, cell: cell.into() })?;
            self.values.insert(name, f64::from(suits));
        }
        Ok(())
    }

    fn read_cd3(&mut self, text: &str) -> Result<(), DataError> {
        self.station =
            nrfa_section(text, "[STATION NUMBER]").first().map(|(_, cells)| cells[0].into());
        for (line, cells) in nrfa_section(text, "[DESCRIPTORS]") {
            match cells[..] {
                [name, grid, x, y, ..] if name.eq_ignore_ascii_case("CENTROID NGR") => {
                    self.add_centroid(line, [grid, x, y])?
                }
                [name, ..] if name.to_lowercase().ends_with("ngr") => {}
                [name, cell, ref rest @ ..] if rest.iter().all(|cell| cell.is_empty()) => {
                    self.add(name, line, cell)?
                }
                _ => return Err(DataError::NotADescriptor { line, cell: cells.join(",") }),
            }
        }
        for (line, cells) in nrfa_section(text, "[SUITABILITY]") {
            self.add_flag(cells[0], line, cells.get(1).unwrap_or(&""))?;
        }
        Ok(())
    }

    fn read_xml(&mut self, text: &str) -> Result<(), DataError> {
        let document = roxmltree::Document::parse(text)
            .map_err(|error| DataError::BrokenXml { cause: error.to_string() })?;
        for node in document.descendants().filter(roxmltree::Node::is_element) {
            let line = || document.text_pos_at(node.range().start).row;
            let attribute = |name: &str| node.attribute(name).unwrap_or_default();
            let is_descriptor = node
                .parent()
                .is_some_and(|parent| parent.tag_name().name() == "CatchmentDescriptors");
            match node.tag_name().name() {
                "CatchmentCentroid" => {
                    self.add_centroid(line(), ["grid", "x", "y"].map(attribute))?
                }
                "GaugingStation" => self.station = node.attribute("number").map(Into::into),
                "Usage" => self.add_flag(attribute("type"), line(), attribute("suitable"))?,
                name if is_descriptor => self.add(name, line(), node.text().unwrap_or_default())?,
                _ => {}
            }
        }
        Ok(())
    }
}
