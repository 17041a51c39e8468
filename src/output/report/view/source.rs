//! Where a record came from and how it was read, in sentences.

use super::Context;
use crate::output::report::content::Item;
use crate::output::wording::say;
use crate::results::{Code, Combination, Part, ReadSource, Text, Unit, gaps};

impl Context<'_> {
    pub(super) fn source(&self) -> String {
        [self.extent(), vec![self.origin(&self.station.source)], self.selection(), self.units()]
            .concat()
            .join(" ")
    }

    /// The years that the record has, and lacks.
    fn extent(&self) -> Vec<String> {
        let (wording, record) = (self.wording, &self.station.record);
        let first = record.first().and_then(|peak| peak.year);
        let last = record.last().and_then(|peak| peak.year);
        let mut sentences = vec![match first.zip(last) {
            Some((first, last)) => say!(wording, "source.dated", years = record.len(), first, last),
            None => say!(wording, "source.undated", years = record.len()),
        }];
        let missing = gaps(record);
        sentences.extend((!missing.is_empty()).then(|| say!(wording, "source.gaps", missing)));
        let means = record.iter().filter(|peak| peak.codes.has(Code::DailyMean));
        let years: Vec<i32> = means.filter_map(|peak| peak.year).collect();
        sentences.extend((!years.is_empty()).then(|| say!(wording, "source.daily-means", years)));
        let bounds =
            record.iter().filter(|peak| peak.codes.has(Code::Interrupted) && peak.value.is_none());
        let years: Vec<i32> = bounds.filter_map(|peak| peak.year).collect();
        sentences.extend((!years.is_empty()).then(|| say!(wording, "source.lower-bounds", years)));
        sentences
    }

    fn part(&self, part: &Part) -> String {
        let (wording, source) = (self.wording, &part.source);
        let mut sentences =
            vec![say!(wording, "source.part", name = part.name, gives = part.gives)];
        sentences.push(self.origin(source));
        sentences.extend(
            source
                .conditions
                .iter()
                .map(|(column, cells)| say!(wording, "source.kept-rows", column, cells)),
        );
        sentences.extend(self.conversion(source));
        sentences.extend(part.factor.map(|factor| say!(wording, "source.factor", factor)));
        sentences.extend(part.lag_days.map(|days| say!(wording, "source.lag", days)));
        sentences.extend(part.overlap.as_ref().map(|overlap| {
            say!(
                wording,
                "source.overlap",
                years = overlap.years,
                ratio = overlap.ratio,
                other = overlap.with
            )
        }));
        sentences.extend(source.parts.iter().map(|inner| self.part(inner)));
        sentences.join(" ")
    }

    pub(super) fn parts(&self) -> Option<Item> {
        let entries: Vec<String> =
            self.station.source.parts.iter().map(|part| self.part(part)).collect();
        (!entries.is_empty()).then_some(Item::List { entries })
    }

    fn origin(&self, source: &ReadSource) -> String {
        let (wording, parts) = (self.wording, source.parts.len());
        let path = match (source.combination, &source.path) {
            (Some(Combination::Sum), _) => return say!(wording, "source.sum", parts),
            (Some(Combination::Join), _) => return say!(wording, "source.join", parts),
            (Some(Combination::Largest), _) => return say!(wording, "source.largest", parts),
            (None, None) => return say!(wording, "source.in-study"),
            (None, Some(path)) => path,
        };
        let columns = source
            .columns
            .iter()
            .filter(|choice| choice.role == "discharge")
            .map(|choice| &choice.column);
        let mut notes: Vec<String> = source
            .format_name
            .iter()
            .map(|name| wording.words(&Text::named("format", name)))
            .collect();
        notes.extend(source.member.iter().map(|name| say!(wording, "source.member", name)));
        notes.extend(source.sheet.iter().map(|name| say!(wording, "source.sheet", name)));
        notes.extend(source.station.iter().map(|id| say!(wording, "source.station", id)));
        notes.extend(columns.map(|name| say!(wording, "source.column", name)));
        if notes.is_empty() {
            say!(wording, "source.unreadable", path)
        } else {
            say!(wording, "source.file", path, notes)
        }
    }

    /// How the maxima were chosen from the source's values.
    fn selection(&self) -> Vec<String> {
        let (wording, source) = (self.wording, &self.station.source);
        let sampling = source.step.zip(source.min_coverage);
        let sentences = [
            source.years.map(|[first, last]| say!(wording, "source.kept-years", first, last)),
            sampling.map(|(step, coverage)| say!(wording, "source.coverage", step, coverage)),
            source.months.map(|[first, last]| say!(wording, "source.season", first, last)),
            source.water_year_start.map(|month| match month {
                1 => say!(wording, "source.calendar-years"),
                _ => say!(wording, "source.water-years", month),
            }),
        ];
        let conditions = source.conditions.iter();
        let conditions =
            conditions.map(|(column, cells)| say!(wording, "source.kept-rows", column, cells));
        let confirmed = source.confirmed.iter().map(|flood| {
            let reason = flood.reason.trim_end_matches('.');
            say!(wording, "source.confirmed", year = flood.year, reason)
        });
        conditions.chain(sentences.into_iter().flatten()).chain(confirmed).collect()
    }

    fn conversion(&self, source: &ReadSource) -> Option<String> {
        let (original, unit) = (Unit::parse(source.unit.as_deref()?).typeset(), &self.shown.unit);
        (original != *unit).then(|| say!(self.wording, "source.converted", original, unit))
    }

    fn units(&self) -> Vec<String> {
        let unknown = self.shown.unit.is_empty().then(|| say!(self.wording, "source.no-unit"));
        let sentences = [self.conversion(&self.station.source), unknown];
        sentences.into_iter().flatten().collect()
    }
}
