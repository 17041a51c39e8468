//! Writes a study's stations in every wanted format, as they come in.

use super::report::{Formats, Report, Summary, Templates};
use super::wording::Wording;
use super::{OutputError, Sink, json, tables};
use crate::results::region::Region;
use crate::results::{Detail, Provenance, ReportOptions, Source, Station};

pub struct Writer<'a> {
    report: Report<'a>,
    formats: Formats,
    sink: &'a dyn Sink,
}

/// What a station adds to the files that all stations share.
#[derive(serde::Serialize, serde::Deserialize)]
pub struct Rendered {
    #[serde(skip)]
    json: Vec<u8>,
    rows: tables::StationRows,
    summary: Summary,
    /// Its part of the report, unless it has a page of its own.
    view: Option<minijinja::Value>,
}

impl Rendered {
    /// A line of JSON with the lengths of the tables' CSV, then that CSV, and then the station's JSON.
    pub fn encode(&self) -> Vec<u8> {
        let lengths = Vec::from_iter(self.rows.csv().map(|csv| csv.map(<[u8]>::len)));
        let head = serde_json::to_vec(&(self, lengths)).unwrap_or_default();
        let parts = [&head[..], b"\n"].into_iter().chain(self.rows.csv().flatten());
        Vec::from_iter(parts.chain([&self.json[..]])).concat()
    }

    /// Takes back what [`Self::encode`] gave, for a station that now has this `source`.
    pub fn decode(bytes: &[u8], mut source: Source) -> Option<Self> {
        let (head, mut json) = bytes.split_at(memchr::memchr(b'\n', bytes)? + 1);
        let (mut rendered, lengths): (Self, Vec<Option<usize>>) =
            serde_json::from_slice(head).ok()?;
        let csv = |length: Option<usize>| match length {
            Some(length) => json.split_off(..length).map(|csv| Some(csv.to_vec())),
            None => Some(None),
        };
        rendered.rows.set_csv(lengths.into_iter().map(csv).collect::<Option<_>>()?);
        rendered.summary.set_source(&source.read);
        if !json.is_empty() {
            Wording::english().fill_in(&mut source);
            rendered.json = json::with_source(json, &source)?;
        }
        Some(rendered)
    }
}

impl<'a> Writer<'a> {
    pub fn begin(
        provenance: &'a Provenance,
        mut regions: Vec<Region>,
        options: &'a ReportOptions,
        templates: &'a Templates,
        formats: Formats,
        stations: usize,
        sink: &'a dyn Sink,
    ) -> Result<Self, OutputError> {
        regions.iter_mut().for_each(|region| Wording::english().fill_in(region));
        let opening = json::opening(provenance, &regions);
        let report = Report::new(provenance, regions, options, templates, formats, stations, sink);
        let writer = Self { report, formats, sink };
        writer.add_json(&opening)?;
        Ok(writer)
    }

    fn add_json(&self, bytes: &[u8]) -> Result<(), OutputError> {
        if self.formats.json { self.sink.append(json::RESULTS, bytes) } else { Ok(()) }
    }

    /// See [`Report::place`].
    pub fn place(&self, rank: usize) -> impl std::fmt::Debug {
        self.report.place(rank)
    }

    /// Words a station, and writes the files that are its alone to `sink`. Any thread may call this.
    pub fn render(
        &self,
        rank: usize,
        mut station: Station,
        sink: &dyn Sink,
    ) -> Result<Rendered, OutputError> {
        Wording::english().fill_in(&mut station);
        let (summary, view) = self.report.render(rank, &station, sink)?;
        let json = if self.formats.json { json::station(&station) } else { Vec::new() };
        let rows = tables::StationRows::of(&station, self.formats);
        // A report names these files.
        if self.formats.detail() >= Detail::Curves {
            tables::hydrographs::write(&station, sink)?;
        }
        Ok(Rendered { json, rows, summary, view })
    }

    /// Takes the stations in order, a batch at a time, and completes the shared files.
    pub fn write(
        &self,
        batches: impl Iterator<Item = Vec<Result<Rendered, OutputError>>>,
    ) -> Result<Vec<Summary>, OutputError> {
        let (mut summaries, mut views, mut tables) =
            (Vec::new(), Vec::new(), tables::Files::default());
        for batch in batches {
            for station in batch {
                let station = station?;
                self.add_json(if summaries.is_empty() { b"\n" } else { b",\n" })?;
                self.add_json(&station.json)?;
                summaries.push(station.summary);
                views.extend(station.view);
                tables.append(station.rows, self.sink)?;
            }
            tables.flush(self.sink)?;
        }
        tables.finish(self.sink)?;
        tables::stations::write(&summaries, self.formats, self.sink)?;
        self.add_json(json::CLOSING)?;
        self.report.finish(&views, &summaries)?;
        Ok(summaries)
    }
}
