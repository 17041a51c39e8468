//! What a header says about its column.

use super::words::{self, Meaning};
use crate::input::data::quantity::{Quantity, Statistic};
use crate::input::data::text::fold;
use crate::input::data::unit::Unit;

/// A longer text is a remark and no header.
const LONGEST: usize = 200;

/// The words of a text, with those in camelCase both whole and apart.
pub struct Words {
    whole: Vec<String>,
    parts: Vec<String>,
}

fn is_in(list: &str, word: &str) -> bool {
    let word = word.as_bytes();
    list.as_bytes().split(|&byte| byte == b' ').any(|entry| match entry {
        [part @ .., b'*'] => word.windows(part.len()).any(|window| window == part),
        _ => word == entry,
    })
}

impl Words {
    pub fn of(text: &str) -> Self {
        let split = |text: &str| -> Vec<String> {
            let folded = fold(text);
            let words = folded.split(|c: char| !c.is_ascii_alphabetic());
            words.filter(|word| !word.is_empty()).map(str::to_owned).collect()
        };
        let spaced: String = text
            .chars()
            .zip(" ".chars().chain(text.chars()))
            .flat_map(|(c, before)| {
                (c.is_uppercase() && before.is_lowercase()).then_some(' ').into_iter().chain([c])
            })
            .collect();
        Self { whole: split(text), parts: split(&spaced) }
    }

    pub fn has(&self, list: &str) -> bool {
        let parts = self.parts.iter().filter(|part| !self.whole.contains(part));
        self.whole.iter().chain(parts).any(|word| is_in(list, word))
    }

    /// Whether there are words, and each is in one of the lists.
    pub fn are_all(&self, lists: &[&str]) -> bool {
        let is_listed = |word: &String| lists.iter().any(|list| is_in(list, word));
        !self.whole.is_empty()
            && (self.whole.iter().all(is_listed) || self.parts.iter().all(is_listed))
    }

    pub fn statistic(&self) -> Option<Statistic> {
        words::STATISTICS.iter().find(|(_, list)| self.has(list)).map(|(statistic, _)| *statistic)
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        self.parts.iter().map(String::as_str)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Heading {
    pub meaning: Meaning,
    pub statistic: Option<Statistic>,
    pub unit: Option<Unit>,
    /// Whether every word is one that we know, which a place's name is not.
    pub is_plain: bool,
    pub is_modelled: bool,
    pub is_water_year: bool,
    /// Whether a mean is that of a day, as annual maxima can be.
    pub is_daily: bool,
}

/// The meaning of the words alone.
fn named(words: &Words, statistic: Option<Statistic>) -> Meaning {
    for (bound, list) in [(Meaning::Lower, words::LOWER), (Meaning::Upper, words::UPPER)] {
        if words.has(list) && words.are_all(&[list, words::BOUND, words::DISCHARGE]) {
            return bound;
        }
    }
    let mut found =
        words::MEANINGS.iter().filter(|(_, list)| words.has(list)).map(|&(meaning, _)| meaning);
    match found.next() {
        // "Gauge height" and "Station flow" speak of the quantity.
        Some(Meaning::Station) => found
            .find(|other| matches!(other, Meaning::Discharge | Meaning::Measured(Quantity::Level)))
            .unwrap_or(Meaning::Station),
        Some(meaning) => meaning,
        None if statistic.is_some() => Meaning::Value,
        None if words.has(words::RIVER) && words.are_all(&[words::RIVER, words::FILLERS]) => {
            Meaning::River
        }
        None => {
            let short = words::SHORT.iter().find(|(_, list)| words.are_all(&[list]));
            short.map_or(Meaning::Unknown, |&(meaning, _)| meaning)
        }
    }
}

impl Heading {
    pub fn of(header: &str) -> Self {
        if header.len() > LONGEST {
            return Self::default();
        }
        // What stands in brackets is a unit or a remark, and only qualifies the name.
        let name = header.split(['(', '[']).next().unwrap_or_default();
        let (words, all) = (Words::of(name), Words::of(header));
        let is_interval = {
            let before = fold(header).split_once("min").map(|parts| parts.0.to_owned());
            before.is_some_and(|text| {
                text.trim_end_matches([' ', '-', '_']).ends_with(['0', '5', '/'])
            })
        };
        let statistic = words.statistic().or(all.statistic());
        let statistic =
            statistic.filter(|&statistic| statistic != Statistic::Least || !is_interval);
        let of_volume = || Unit::of_volume_in(header).filter(|_| words.has("volume volumen"));
        let unit = of_volume()
            .or_else(|| Unit::stated_in(header))
            .or_else(|| Unit::of_other_quantity_in(header));
        let meaning = match (named(&words, statistic), unit.as_ref().map(Unit::other_quantity)) {
            _ if all.has("log ln") => Meaning::Other,
            // Runoff is given as a depth too.
            (Meaning::Discharge, Some(Some(Quantity::Depth))) => Meaning::Discharge,
            (
                Meaning::Discharge | Meaning::Value | Meaning::Station | Meaning::Unknown,
                Some(Some(quantity)),
            ) => Meaning::Measured(quantity),
            (
                Meaning::Value
                | Meaning::Year
                | Meaning::Day
                | Meaning::Station
                | Meaning::River
                | Meaning::Measured(Quantity::Level)
                | Meaning::Unknown,
                Some(None),
            ) if unit.as_ref().is_some_and(Unit::is_of_discharge) => Meaning::Discharge,
            (meaning, _) => meaning,
        };
        let mut known: Vec<&str> = words::MEANINGS.iter().map(|(_, list)| *list).collect();
        known.extend(words::STATISTICS.iter().map(|(_, list)| *list));
        known.extend([words::FILLERS, words::WATER_YEAR, words::RIVER]);
        Self {
            meaning,
            statistic,
            unit,
            is_plain: words.are_all(&known) && !name.contains(char::is_numeric),
            is_modelled: all.has(words::MODELLED),
            is_water_year: meaning == Meaning::Year && words.has(words::WATER_YEAR),
            is_daily: all.has(words::DAILY),
        }
    }
}

pub fn meaning(header: &str) -> Meaning {
    Heading::of(header).meaning
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn headers_are_understood_in_seven_languages() {
        let cases = [
            (
                Meaning::Discharge,
                "Annual Peak Streamflow (cfs)|Piekafvoer|Höchstabfluß|DÉBIT|Caudal máximo|\
                 Lobith [m³/s]|PeakFlow|Vazão|Portata al colmo|Valeur (en l/s)|Runoff (mm)",
            ),
            (Meaning::Year, "Water Year|Year of peak|jaar|Abflussjahr|Année|Año|Anno"),
            (
                Meaning::Measured(Quantity::Level),
                "gage_ht|Gauge height|Waterstand (cm)|Wasserstand|Max (m)|Peak (feet)|peak_ft|Cota",
            ),
            (Meaning::Measured(Quantity::Temperature), "Value [°C]|Tmax"),
            (Meaning::Other, "QCode|peak_cd|Rank|log Q|ln(Q)|Q (log10)|Return period"),
            (Meaning::Date, "Date of peak flow|peak_dt"),
            (Meaning::Upper, "upper|Upper bound (cfs)|Q_upper"),
            (Meaning::Unknown, "Lower Mill|Upper Thames|Rainham|Temple Bridge"),
        ];
        for (wanted, headers) in cases {
            headers.split('|').for_each(|header| assert_eq!(meaning(header), wanted, "{header}"));
        }
    }
}
