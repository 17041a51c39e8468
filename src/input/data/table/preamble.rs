//! What the lines above a table say about it: titles, and metadata as a key with a value.

use super::heading::{Heading, Words};
use super::words;
use super::words::Meaning;
use crate::input::data::number;
use crate::input::data::quantity::Quantity;
use crate::input::data::quantity::Statistic;
use crate::input::data::readings::OtherQuantity;
use crate::input::data::text::fold;
use crate::input::data::unit::Unit;

/// Only so many lines are searched, and none that is longer than a title can be.
const MOST_LINES: usize = 200;
const LONGEST_LINE: usize = 300;

const UNIT_KEYS: &str = "unit units unitname einheit* eenheid unite unidad unidade unita";
const PARAMETER_KEYS: &str = "parameter parametre parametro variable quantity grootheid grandeur \
    messgrosse exportzeitreihe";
const STATISTIC_KEYS: &str = "statistic zeitreihe* series measurement";
/// What else a key may hold and still be about the values, and not about the gauge's datum, say.
const KEY_FILLERS: &str = "parameter ts time series data value values of measure measurement \
    name symbol type flow discharge";
const MISSING_WORDS: [&str; 9] = [
    "missing",
    "nodata",
    "no data",
    "fehlwert",
    "ontbrekend",
    "manquant",
    "faltante",
    "mancant",
    "falha",
];

#[derive(Clone, Default)]
pub struct Preamble {
    /// Comments included, with spaces between the cells.
    pub lines: Vec<String>,
    facts: Vec<(String, String)>,
}

impl Preamble {
    pub fn push(&mut self, cells: &[String]) {
        let line = cells.join(" ");
        let filled: Vec<&str> =
            cells.iter().map(String::as_str).filter(|c| !c.is_empty()).collect();
        // The NRFA writes a group before each key.
        let fact = match (line.split_once([':', '=']), &filled[..]) {
            (Some(pair), _) => Some(pair),
            (None, &[key, value] | &[_, key, value]) => Some((key, value)),
            _ => None,
        };
        if let Some((key, value)) = fact.filter(|_| self.lines.len() < MOST_LINES) {
            self.facts.push((key.into(), value.trim_matches([' ', ';', ',', '"', '\t']).into()));
        }
        self.lines.push(line);
    }

    fn searched(&self) -> impl Iterator<Item = &String> {
        self.lines.iter().take(MOST_LINES).filter(|line| line.len() < LONGEST_LINE)
    }

    /// The lines that are neither metadata nor comments on them.
    fn titles(&self) -> impl Iterator<Item = &String> {
        self.searched().filter(|line| {
            let ends_in_number = line.trim().rsplit(' ').next().is_some_and(number::is_number);
            !line.contains([':', '=']) && (!ends_in_number || line.split(' ').count() > 3)
        })
    }

    fn values<'a>(&'a self, keys: &'a str) -> impl Iterator<Item = &'a str> {
        let is_wanted = move |key: &str| {
            let key = Words::of(key);
            key.has(keys) && key.are_all(&[keys, KEY_FILLERS])
        };
        self.facts.iter().filter(move |(key, _)| is_wanted(key)).map(|(_, value)| value.as_str())
    }

    /// What follows a label.
    pub fn stated(&self, label: &str) -> Option<&str> {
        let after = self.lines.iter().find_map(|line| line.split_once(label))?.1;
        Some(after.trim_matches([':', ';', ',', '"', ' ', '\t'])).filter(|text| !text.is_empty())
    }

    /// The unit of discharge, and whether it stands in a mere title.
    pub fn unit(&self) -> Option<(Unit, bool)> {
        let declared = self.values(UNIT_KEYS).find_map(Unit::stated_in).map(|unit| (unit, false));
        declared.or_else(|| {
            let is_about_flow = |line: &str, unit: &Unit| {
                unit.is_of_discharge() || Words::of(line).has(words::DISCHARGE)
            };
            let mut units = self.searched().filter_map(|line| {
                Unit::stated_in(line).filter(|unit| unit.is_known() || is_about_flow(line, unit))
            });
            let first = units.next()?;
            units.all(|unit| unit == first).then_some((first, true))
        })
    }

    /// What the values are, if not discharges.
    pub fn other_quantity(&self) -> Option<OtherQuantity> {
        let found = |quantity, evidence: &str, is_certain| OtherQuantity {
            quantity,
            evidence: evidence.trim().into(),
            is_certain,
        };
        let parameter = self.values(PARAMETER_KEYS).find_map(|value| {
            let Meaning::Measured(quantity) = Heading::of(value).meaning else { return None };
            Some(found(quantity, value, true))
        });
        let unit = || {
            let of = |value| Some(found(Unit::parse(value).other_quantity()?, value, true));
            self.values(UNIT_KEYS).find_map(of)
        };
        let speaks_of_discharge = self.unit().is_some()
            || self.searched().any(|line| Words::of(line).has(words::DISCHARGE));
        let title = |line: &String| {
            let (words, unit) = (Words::of(line), Unit::of_other_quantity_in(line));
            let is_level = words.has(words::LEVEL)
                || words.has("level height") && (unit.is_some() || words.has("water gauge gage"));
            let named = [
                (is_level, Quantity::Level),
                (words.has(words::RAINFALL), Quantity::Rainfall),
                (words.has(words::TEMPERATURE), Quantity::Temperature),
            ];
            let named =
                named.into_iter().find(|&(is_named, _)| is_named).map(|(_, quantity)| quantity);
            let by_unit = || words.statistic().and(unit.as_ref()?.other_quantity());
            Some(found(named.or_else(by_unit)?, line, named.is_some() && unit.is_some()))
        };
        let by_title = || self.titles().filter(|_| !speaks_of_discharge).find_map(title);
        parameter.or_else(unit).or_else(by_title)
    }

    /// The statistic, with the text that names it.
    pub fn statistic(&self) -> Option<(Statistic, &str)> {
        let mut texts = self.values(STATISTIC_KEYS).chain(self.titles().map(String::as_str));
        texts.find_map(|text| Some((Words::of(text).statistic()?, text)))
    }

    pub fn mentions(&self, list: &str) -> bool {
        self.searched().any(|line| Words::of(line).has(list))
    }

    /// The numbers that are declared to mean no value. Only a negative one or a row of nines is
    /// believed, since "missing values: 12" is a count.
    pub fn missing_codes(&self) -> Vec<String> {
        let code_in = |line: &String| {
            let line = fold(line);
            let after = MISSING_WORDS.iter().find_map(|word| line.split_once(word))?.1;
            let mut tokens = after.split([' ', ':', '=', ';', '"', '(', ')']);
            let code = tokens.find(|token| number::is_number(token))?;
            let is_nines = code.len() > 2 && code.chars().all(|c| "9.,".contains(c));
            (code.starts_with('-') || is_nines).then(|| code.to_owned())
        };
        self.searched().filter_map(code_in).collect()
    }
}
