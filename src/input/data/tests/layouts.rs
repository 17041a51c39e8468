//! A known series, written in random layouts with decoys, gives its own maxima or a question.

use super::*;
use chrono::{Datelike, NaiveDate};
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng as Rng;

const YEARS: std::ops::Range<i32> = 1991..1997;

/// Year, month, day, date, two names for a flood, a title, a statistic and a gap.
const LANGUAGES: [[&str; 9]; 6] = [
    ["Year", "Month", "Day", "Date", "Peak", "Max flow (m3/s)", "Flows at Mill", "Mean", "NA"],
    ["Jahr", "Monat", "Tag", "Datum", "HQ", "Höchstabfluss", "Pegel Mühle", "Mittelwert", "Lücke"],
    ["Année", "Mois", "Jour", "Date", "Maximum", "Débit de pointe", "Le Moulin", "Moyenne", "-999"],
    ["Ano", "Mês", "Dia", "Data", "Máxima", "Vazão máxima", "Rio Claro", "Média", "falha"],
    ["Anno", "Mese", "Giorno", "Data", "Colmo", "Portata massima", "Il Mulino", "Media", "n.d."],
    ["Jaar", "Maand", "Dag", "Datum", "Piek", "Piekafvoer", "De Molen", "Gemiddelde", "-"],
];
const MONTHS: [&str; 3] = [
    "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec",
    "JAN FEV MAR ABR MAI JUN JUL AGO SET OUT NOV DEZ",
    "gen feb mar apr mag giu lug ago set ott nov dic",
];
const DECOYS: [&str; 14] = [
    "log Q",
    "Rank",
    "Mean flow",
    "Stage (m)",
    "Lower Mill",
    "Upper Mill",
    "Runoff (mm)",
    "Q_sim",
    "Rainfall",
    "Temp",
    "27001",
    "Station 2",
    "Min flow",
    "Day Creek",
];

/// Columns, each with its header first.
type Columns = Vec<Vec<String>>;

struct Writer {
    rng: Rng,
    words: [&'static str; 9],
    decimal: &'static str,
    /// Each year's flood, which falls on 15 March.
    floods: Vec<f64>,
}

fn column(header: &str, cells: impl Iterator<Item = String>) -> Vec<String> {
    [header.to_owned()].into_iter().chain(cells).collect()
}

impl Writer {
    fn number(&self, value: f64) -> String {
        format!("{value:.1}").replace('.', self.decimal)
    }

    fn on(&self, year: i32, month: u32, day: u32) -> String {
        let flood = self.floods[(year - YEARS.start) as usize];
        match (month, day) {
            _ if NaiveDate::from_ymd_opt(year, month, day).is_none() => String::new(),
            (3, 15) => self.number(flood),
            (7, 4) => self.words[8].to_owned(),
            _ => self.number(f64::from(month + day)),
        }
    }

    fn time_and_values(&mut self, dates: Vec<NaiveDate>, is_annual: bool) -> Columns {
        let name = self.words[self.rng.random_range(4..6)];
        let values = dates.iter().map(|date| self.on(date.year(), date.month(), date.day()));
        let values = column(name, values);
        let part = |word: usize, format: &str| {
            column(self.words[word], dates.iter().map(|date| date.format(format).to_string()))
        };
        let mut columns = match self.rng.random_range(0..4) {
            0 if is_annual => vec![part(0, "%Y")],
            1 => vec![part(0, "%Y"), part(1, "%-m"), part(2, "%-d")],
            2 => vec![part(2, "%d"), part(1, "%b"), part(0, "%Y")],
            _ => vec![part(3, ["%Y-%m-%d", "%d.%m.%Y", "%m/%d/%Y"].choose(&mut self.rng).unwrap())],
        };
        let mut others = vec![values];
        let count = self.rng.random_range(0..3);
        for name in DECOYS.sample(&mut self.rng, count).collect::<Vec<_>>() {
            // A mean stays below its peak.
            let most = if name.starts_with("Mean") { 2.0 } else { 900.0 };
            let draws: Vec<f64> = dates.iter().map(|_| self.rng.random_range(1.0..most)).collect();
            others.push(column(name, draws.into_iter().map(|value| self.number(value))));
        }
        others.shuffle(&mut self.rng);
        columns.extend(others);
        columns
    }

    fn grid(&mut self, has_days: bool) -> Columns {
        let days = if has_days { 1..=31 } else { 15..=15 };
        let rows: Vec<(i32, u32)> = YEARS.flat_map(|y| days.clone().map(move |d| (y, d))).collect();
        let mut columns = vec![column(self.words[0], rows.iter().map(|row| row.0.to_string()))];
        if has_days {
            columns.push(column(self.words[2], rows.iter().map(|row| row.1.to_string())));
        }
        for (name, month) in MONTHS.choose(&mut self.rng).unwrap().split(' ').zip(1..) {
            columns.push(column(name, rows.iter().map(|&(year, day)| self.on(year, month, day))));
        }
        columns
    }

    fn columns(&mut self) -> Columns {
        let days = || {
            YEARS.flat_map(|year| (1..=366).filter_map(move |k| NaiveDate::from_yo_opt(year, k)))
        };
        let annual: Vec<_> = days().filter(|date| (date.month(), date.day()) == (3, 15)).collect();
        match self.rng.random_range(0..8) {
            0 => self.time_and_values(days().collect(), false),
            1 => self.time_and_values(days().filter(|date| date.day() == 15).collect(), false),
            2 => self.grid(false),
            3 => self.grid(true),
            4 => {
                let whole = self.time_and_values(annual, true);
                let half = |rows: std::ops::Range<usize>| {
                    whole
                        .iter()
                        .map(move |values| column(&values[0], values[rows.clone()].iter().cloned()))
                };
                half(1..4).chain(half(4..7)).collect()
            }
            _ => self.time_and_values(annual, true),
        }
    }

    fn text(&mut self, separator: &str) -> String {
        let columns = self.columns();
        let row = |k: usize| {
            columns.iter().map(|cells| &*cells[k]).collect::<Vec<_>>().join(separator) + "\n"
        };
        let (title, statistic) = (self.words[6], self.words[7]);
        let above = [
            String::new(),
            format!("{title}\n\n"),
            format!("# {title}\n# Area: 1500\n"),
            format!(
                "Name:{separator}{title}\nOpened:{separator}1950-01-01\nArea:{separator}1500\n"
            ),
        ];
        let below = [
            String::new(),
            format!("\n{statistic}{}\n", format!("{separator}9999").repeat(columns.len() - 1)),
            format!("\nT{separator}Q\n10{separator}5000\n100{separator}9000\n"),
        ];
        let body: String = (0..columns[0].len()).map(row).collect();
        format!(
            "{}{body}{}",
            above.choose(&mut self.rng).unwrap(),
            below.choose(&mut self.rng).unwrap()
        )
    }
}

#[test]
fn any_layout_gives_the_right_maxima_or_a_question() {
    for seed in 0..400 {
        let mut rng = Rng::seed_from_u64(seed);
        let marks = [(",", "."), (";", ","), ("\t", "."), (";", ".")];
        let (separator, decimal) = *marks.choose(&mut rng).unwrap();
        let floods: Vec<f64> = YEARS.map(|_| f64::from(rng.random_range(100..900)) + 0.5).collect();
        let expected: Vec<_> =
            YEARS.zip(&floods).map(|(year, flood)| format!("{year}={flood}")).collect();
        let words = *LANGUAGES.choose(&mut rng).unwrap();
        let text = Writer { rng, words, decimal, floods }.text(separator);
        let head = &text[..text.floor_char_boundary(700)];
        match maxima(&text, "water_year_start = 1") {
            Ok(maxima) => {
                assert_eq!(shown(&maxima.record), expected.join(" "), "seed {seed}:\n{head}");
            }
            Err(why) => {
                // Only a simulated discharge beside the peak is a true rival.
                let is_question =
                    matches!(why, DataError::SeveralValueColumns { .. }) && text.contains("Q_sim");
                assert!(is_question, "seed {seed}: {why:?}\n{head}");
            }
        }
    }
}
