//! The section on a station's record: its figure and statistics, and what was left out.

use super::Context;
use crate::output::report::content::{Item, Table, paragraph};
use crate::output::report::figure::record::annual_maxima;
use crate::output::report::labels;
use crate::output::wording::say;
use crate::results::{Scenario, Statistics};

/// A longer list of what was left out is folded away.
const LONGEST_OPEN_LIST: usize = 8;
/// So many years fit across a page, or one fewer with their dates.
const YEARS_ACROSS: usize = 4;

/// Whether a scenario adds anything to the record's figure.
fn adds_evidence(scenario: &Scenario) -> bool {
    scenario.evidence.low_outlier_threshold.is_some()
        || !scenario.evidence.floods.is_empty()
        || !scenario.settings.perception.is_empty()
}

/// Whether two scenarios add the same to the record's figure.
fn add_the_same(one: &Scenario, other: &Scenario) -> bool {
    let periods = |scenario: &Scenario| -> Vec<_> {
        scenario.settings.perception.iter().map(|period| (period.years, period.threshold)).collect()
    };
    one.evidence.low_outlier_threshold == other.evidence.low_outlier_threshold
        && one.evidence.floods == other.evidence.floods
        && periods(one) == periods(other)
}

fn or_blank(number: Option<impl ToString>) -> String {
    number.map_or(String::new(), |number| number.to_string())
}

impl Context<'_> {
    pub(super) fn record(&self) -> Vec<Item> {
        let station = self.station;
        let has_years = !station.record.is_empty();
        let mut items: Vec<Item> =
            station.description.iter().map(|text| Item::Quote { text: text.clone() }).collect();
        items.push(paragraph(if station.ungauged {
            say!(self.wording, "source.ungauged")
        } else {
            self.source()
        }));
        items.extend(self.parts());
        items.extend(has_years.then(|| self.record_figure(self.drawn_with_record(), None)));
        items.extend(station.statistics.as_ref().map(|sample| self.statistics(sample)));
        items.extend(station.checks.iter().flat_map(|checks| {
            [paragraph(say!(self.wording, "statistics.introduction")), self.checks(checks)]
        }));
        items.extend(self.left_out());
        items.extend(has_years.then(|| self.year_by_year()));
        items
    }

    /// The scenario whose evidence the record's own figure shows.
    fn drawn_with_record(&self) -> Option<&Scenario> {
        self.station.scenarios.iter().find(|scenario| adds_evidence(scenario))
    }

    /// The record with a scenario's evidence, unless the record's own figure shows that.
    pub(super) fn evidence_figure(&self, scenario: &Scenario) -> Option<Item> {
        let is_drawn = self.drawn_with_record().is_some_and(|drawn| add_the_same(drawn, scenario));
        (adds_evidence(scenario) && !is_drawn)
            .then(|| self.record_figure(Some(scenario), Some(scenario)))
    }

    fn record_figure(&self, drawn: Option<&Scenario>, owner: Option<&Scenario>) -> Item {
        let named = drawn.filter(|_| self.station.scenarios.len() > 1);
        let caption =
            say!(self.wording, "record.figure", scenario = named.map(|scenario| &scenario.name));
        let svg = annual_maxima(self.wording, &self.station.record, drawn, &self.discharge_title());
        self.figure(owner, "record", caption, svg)
    }

    fn statistics(&self, sample: &Statistics) -> Item {
        let wording = self.wording;
        let mut table = Table::new(
            self.shown.caption(&say!(wording, "statistics.caption", years = sample.count)),
            &[],
            &[
                &say!(wording, "label.years"),
                &say!(wording, "statistics.least"),
                &say!(wording, "statistics.median"),
                &say!(wording, "statistics.mean"),
                &say!(wording, "statistics.largest"),
                &say!(wording, "statistics.sd"),
                &say!(wording, "statistics.skew"),
                &say!(wording, "statistics.l-cv"),
                &say!(wording, "statistics.l-skew"),
                &say!(wording, "statistics.l-kurtosis"),
            ],
        );
        let discharges = [sample.min, sample.median, sample.mean, sample.max, sample.sd]
            .map(|discharge| self.shown.number(Some(discharge)));
        let ratios = [sample.skew, sample.l_cv, sample.l_skew, sample.l_kurtosis]
            .map(|ratio| wording.decimals(ratio, 2));
        table.row([sample.count.to_string()].into_iter().chain(discharges).chain(ratios));
        let station = self.station;
        let of_scenarios = station.scenarios.iter().flat_map(|scenario| &scenario.evidence.floods);
        let known = station.record.iter().chain(&station.historic_peaks).chain(of_scenarios);
        let larger = known.filter(|peak| peak.value.or(peak.lower) > Some(sample.max));
        table.note = larger.max_by(|a, b| a.typical().total_cmp(&b.typical())).map(|peak| {
            let discharge = self.shown.labelled(&labels::annual_maximum(wording, peak));
            let flood = peak
                .year
                .map_or(discharge.clone(), |year| say!(wording, "evidence.flood", year, discharge));
            say!(wording, "statistics.larger", flood)
        });
        table.item()
    }

    fn year_by_year(&self) -> Item {
        let (wording, record) = (self.wording, &self.station.record);
        let heads: [&str; 3] =
            [&say!(wording, "label.year"), &say!(wording, "label.date"), &self.shown.quantity];
        let across = YEARS_ACROSS - usize::from(record.iter().any(|peak| peak.date.is_some()));
        let caption = self.shown.caption(&say!(wording, "record.table"));
        let mut table = Table::new(caption, &[], &heads.repeat(across));
        let years_down = record.len().div_ceil(across);
        for row in 0..years_down {
            let peaks = record.iter().skip(row).step_by(years_down);
            table.row(peaks.flat_map(|peak| {
                [or_blank(peak.year), or_blank(peak.date), labels::annual_maximum(wording, peak)]
            }));
        }
        Item::Details { summary: say!(wording, "record.year-by-year"), content: vec![table.item()] }
    }

    fn left_out(&self) -> Option<Item> {
        let (wording, station) = (self.wording, self.station);
        let mut table = Table::new(
            say!(wording, "omissions.caption"),
            &[&say!(wording, "label.year"), &say!(wording, "label.reason")],
            &[
                &say!(wording, "omissions.line"),
                &self.shown.title(&say!(wording, "omissions.value")),
            ],
        );
        for left in &station.left_out {
            table.row([
                or_blank(left.year),
                wording.words(&left.reason),
                or_blank(left.line),
                or_blank(left.value.map(|value| wording.digits(value, 6))),
            ]);
        }
        for peak in &station.historic_peaks {
            table.row([
                or_blank(peak.year),
                say!(wording, "omissions.historic-peak"),
                String::new(),
                labels::annual_maximum(wording, peak),
            ]);
        }
        match table.rows.len() {
            0 if station.record.is_empty() => None,
            0 if !station.source.conditions.is_empty() => {
                Some(paragraph(say!(wording, "omissions.none-in-kept-rows")))
            }
            0 if station.source.years.is_some() => {
                Some(paragraph(say!(wording, "omissions.none-in-kept-years")))
            }
            0 => Some(paragraph(say!(wording, "omissions.none"))),
            1..=LONGEST_OPEN_LIST => Some(table.item()),
            rows => Some(Item::Details {
                summary: say!(wording, "omissions.folded", rows),
                content: vec![table.item()],
            }),
        }
    }
}
