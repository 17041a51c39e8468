//! Units of discharge and of volume, in their usual spellings.

use super::quantity::Quantity;
use super::text::fold;
use crate::input::data::DataError;

/// The units of other quantities than discharge, by their first word.
const OTHER_UNITS: [(Quantity, &str); 4] = [
    (
        Quantity::Level,
        "m cm ft feet foot metre metres meter meters metri metros maod mnap masl mahd nap",
    ),
    (Quantity::Depth, "mm inch inches"),
    (Quantity::Temperature, "°c °f ºc â°c degc degf deg celsius"),
    (Quantity::Other, "mg/l g/l us/cm µs/cm ntu hpa"),
];

/// How units of flow start that we do not convert, and those that are one word.
const OTHER_FLOW_STARTS: [&str; 12] =
    ["m3/", "l/", "mm/", "ft3/", "ft/", "gal/", "cfs/", "hm3", "mm3", "acre-f", "ac-ft", "in/"];
const OTHER_FLOWS: [&str; 10] =
    ["kcfs", "cfsm", "gpm", "mgd", "afd", "taf", "mcm", "gl/d", "m3d", "m3h"];
const MULTIPLES: &str = "1000 1,000 1.000 1'000 1000s 000 '000 1e3 0.1 0.01 0.001 thousand thousands \
    hundreds million millions lakh tausend tsd duizend milliers mil miles migliaia milhares";
/// What may stand in a unit's brackets and leaves it as it is.
const BESIDE_UNIT: &str =
    "in en em q flow discharge peak max maximum mean daily annual instantaneous";
/// A multiplier stands within so many words of its unit, as in "thousands of cubic feet per second".
const MULTIPLIER_REACH: usize = 2;
const LONGEST_UNIT: usize = 4;

fn bracketed(text: &str) -> impl Iterator<Item = &str> {
    text.split(['(', '[']).skip(1).filter_map(|rest| rest.split([')', ']']).next())
}

/// Whether the word at this place multiplies or divides a unit: "1000", "x 100", "10^3", "per km2".
fn scales(words: &[&str], at: usize) -> bool {
    const OPERATORS: [char; 4] = ['x', '×', '*', '/'];
    let word = fold(words[at]);
    let bare = word.trim_matches(OPERATORS);
    let before = at.checked_sub(1).map_or(String::new(), |k| fold(words[k]));
    let has_operator = bare.len() < word.len() || before.strip_prefix(OPERATORS) == Some("");
    let is_area = |word: &str| ["km2", "mi2", "ha", "sq", "square"].contains(&word);
    let is_power = bare.trim_matches(['0', '.', ',']) == "1" && bare.len() > 1;
    let counts_area = words.get(at + 1).is_some_and(|next| is_area(&fold(next)));
    MULTIPLES.split(' ').any(|multiple| multiple == bare) && !counts_area
        || bare == "km-2"
        || bare.starts_with("10^")
        || words[at].contains("10³")
        || is_power && has_operator
        || is_area(bare) && (has_operator || before == "per")
}

#[derive(Clone, Debug, PartialEq)]
pub struct Unit {
    /// The usual spelling of a known unit, or the text as given.
    pub name: String,
    /// Its size in m³/s, if known.
    size: Option<f64>,
}

/// Name, size in m³/s, and spellings without case, spaces, dots or carets.
const KNOWN: [(&str, f64, &[&str]); 4] = [
    (
        "m3/s",
        1.0,
        &[
            "m3/s",
            "m3/sec",
            "m3s-1",
            "m3s",
            "m3ps",
            // The ³ after a wrong encoding.
            "m?/s",
            "m\u{fffd}/s",
            "ma3/s",
            "m3/seg",
            "cms",
            "cumec",
            "cumecs",
            "cbm/s",
            "mc/s",
            "cubicmeterpersecond",
            "cubicmetrepersecond",
        ],
    ),
    (
        "cfs",
        0.028_316_846_592,
        &[
            "cfs",
            "ft3/s",
            "ft3/sec",
            "ft3s-1",
            "ft3s",
            "cusec",
            "cusecs",
            "cuft/s",
            "cubicfeetpersecond",
            "cubicfootpersecond",
        ],
    ),
    ("l/s", 0.001, &["l/s", "dm3/s", "l/sec", "ls-1", "lps", "literpersecond", "litrepersecond"]),
    (
        "ML/d",
        1000.0 / 86_400.0,
        &[
            "ml/d",
            "ml/day",
            "mld",
            "mld-1",
            "mlday-1",
            "mlperday",
            "megaliterperday",
            "megalitreperday",
        ],
    ),
];

/// The same for volumes, in m³.
const VOLUMES: [(&str, f64, &[&str]); 4] = [
    ("m3", 1.0, &["m3", "cubicmetres", "cubicmeters"]),
    ("hm3", 1e6, &["hm3", "mcm", "millionm3", "106m3", "miom3"]),
    (
        "acre-feet",
        ACRE_FOOT,
        &["acre-feet", "acre-foot", "acre-ft", "acrefeet", "acreft", "ac-ft", "acft", "af"],
    ),
    ("thousand acre-feet", 1e3 * ACRE_FOOT, &["taf", "kaf", "thousandacre-feet", "1000acre-ft"]),
];
/// In m³.
const ACRE_FOOT: f64 = 1_233.481_837_547_52;
const SECONDS_A_DAY: f64 = 86_400.0;

impl Unit {
    pub fn parse(text: &str) -> Self {
        let text = text.trim();
        let text =
            ["en ", "in ", "em "].iter().find_map(|word| text.strip_prefix(word)).unwrap_or(text);
        let key: String =
            fold(text).chars().filter(|c| !c.is_whitespace() && !"._^*·".contains(*c)).collect();
        let key = key.replace("sper", "per").replace("/second", "persecond");
        match KNOWN.iter().find(|known| known.2.contains(&key.as_str())) {
            Some(&(name, size, _)) => Self { name: name.into(), size: Some(size) },
            None => {
                let volume = VOLUMES.iter().find(|volume| volume.2.contains(&key.as_str()));
                Self::unconvertible(volume.map_or(text, |volume| volume.0))
            }
        }
    }

    /// In m³, if it is a known unit of volume.
    fn volume(&self) -> Option<f64> {
        VOLUMES.iter().find(|volume| volume.0 == self.name).map(|volume| volume.1)
    }

    pub fn is_of_volume(&self) -> bool {
        self.volume().is_some()
    }

    /// The unit of volume that a header has in brackets or ends in.
    pub fn of_volume_in(text: &str) -> Option<Self> {
        let last = text.trim().split_once([' ', '_']).map(|(_, rest)| rest);
        let tails = last.into_iter().chain(text.trim().rsplit([' ', '_']).take(1));
        bracketed(text).chain(tails).map(Self::parse).find(Self::is_of_volume)
    }

    /// The volume of one of this discharge during a day, with its unit: m³, or acre-feet for cfs.
    pub fn volume_of_a_day(&self) -> Option<(f64, &'static str)> {
        let cubic_metres = self.size? * SECONDS_A_DAY;
        Some(if self.name == "cfs" {
            (cubic_metres / ACRE_FOOT, "acre-feet")
        } else {
            (cubic_metres, "m3")
        })
    }

    /// One cubic foot a second in this unit.
    pub fn cubic_foot(&self) -> Option<f64> {
        Self::parse("cfs").factor_to(self).ok()
    }

    pub fn is_known(&self) -> bool {
        self.size.is_some()
    }

    fn unconvertible(name: &str) -> Self {
        Self { name: name.trim().into(), size: None }
    }

    /// Whether it is a volume a time, however scaled.
    pub fn is_of_discharge(&self) -> bool {
        let name = fold(&self.name);
        let is_volume = |sign: &&str| name.contains(sign) && !name.starts_with("mm");
        self.is_known() || ["m3", "cfs", "ft3", "l/", "gpm", "mgd", "cubic"].iter().any(is_volume)
    }

    /// Whether it is a depth of runoff or a specific discharge.
    pub fn is_per_area(&self) -> bool {
        let name = fold(&self.name);
        ["mm", "in/", "inch", "cfsm"].iter().any(|start| name.starts_with(start))
            || ["km2", "mi2"].iter().any(|area| name.contains(area))
    }

    /// What it measures, if that is not a flow.
    pub fn other_quantity(&self) -> Option<Quantity> {
        let name = self.name.to_lowercase();
        let first = name.split([' ', '+', '_', '.']).next().filter(|_| !self.is_known())?;
        let has = |list: &str| list.split(' ').any(|unit| unit == first);
        let found = OTHER_UNITS.iter().find(|(_, list)| has(list))?;
        (found.0 == Quantity::Other || !name.contains('/')).then_some(found.0)
    }

    /// The unit of a level, a depth or a temperature that a header or title has in brackets or ends in.
    pub fn of_other_quantity_in(text: &str) -> Option<Self> {
        // A single letter at the end is as likely part of a name.
        let last = text.trim().rsplit_once([' ', '_']).map(|(_, last)| last);
        let last = last.filter(|last| last.len() > 1 || text.ends_with("_m"));
        bracketed(text).chain(last).map(Self::parse).find(|unit| unit.other_quantity().is_some())
    }

    /// The unit of flow that a header or a title states. With a multiplier, or per area, it keeps
    /// those in its name and is not a known one.
    pub fn stated_in(text: &str) -> Option<Self> {
        // A word that we do not know, within a unit's own brackets, may be a multiplier.
        let with_stranger = |part: &str| {
            let is_ours =
                |word: &&str| BESIDE_UNIT.split(' ').any(|known| known.eq_ignore_ascii_case(word));
            let rest: Vec<&str> = part.split_whitespace().filter(|word| !is_ours(word)).collect();
            let is_odd = rest.len() > 1 && !Self::parse(&rest.join(" ")).is_known();
            Self::among_words(part).filter(|_| is_odd).map(|_| Self::unconvertible(part))
        };
        let mut parts =
            bracketed(text).flat_map(|part| part.split(", ")).flat_map(|p| p.split(';'));
        parts.find_map(with_stranger).or_else(|| Self::among_words(text))
    }

    fn among_words(text: &str) -> Option<Self> {
        let words: Vec<&str> = text
            .split(|c: char| c.is_whitespace() || "_;:\"()[]".contains(c))
            .map(|word| word.trim_matches([',', '.']))
            .flat_map(|word| {
                let is_name = word.starts_with(char::is_alphabetic);
                word.split(move |c: char| is_name && ",.".contains(c))
            })
            .filter(|word| !word.is_empty())
            .collect();
        let is_other_flow = |word: &str| {
            let word = fold(word);
            let scaled =
                word.trim_start_matches(|c: char| c.is_ascii_digit() || "x^,*".contains(c));
            OTHER_FLOWS.contains(&word.as_str())
                || word.contains("m3/")
                || OTHER_FLOW_STARTS.iter().any(|start| word.starts_with(start))
                || word.starts_with("10") && Self::parse(scaled).is_known()
        };
        let phrases = (1..=LONGEST_UNIT.min(words.len()))
            .rev()
            .flat_map(|length| (0..=words.len() - length).map(move |start| start..start + length));
        let mut known =
            phrases.filter(|span| Self::parse(&words[span.clone()].concat()).is_known());
        let other = || words.iter().position(|word| is_other_flow(word)).map(|at| at..at + 1);
        let Some(span) = known.next().or_else(other) else {
            let is_multiplier = |part: &&str| {
                let words: Vec<&str> = part.split(' ').collect();
                words.len() <= MULTIPLIER_REACH && (0..words.len()).any(|at| scales(&words, at))
            };
            let tail = text.rfind(" x").map(|at| &text[at + 1..]);
            return bracketed(text).chain(tail).find(is_multiplier).map(Self::unconvertible);
        };
        let mut near = span.start.saturating_sub(MULTIPLIER_REACH)
            ..words.len().min(span.end + MULTIPLIER_REACH);
        Some(match near.find(|&at| scales(&words, at)) {
            Some(at) => {
                Self::unconvertible(&words[span.start.min(at)..span.end.max(at + 1)].join(" "))
            }
            None => Self::parse(&words[span].join(" ")),
        })
    }

    /// The factor that turns values in this unit into `other`.
    pub fn factor_to(&self, other: &Self) -> Result<f64, DataError> {
        match self.size.zip(other.size).or(self.volume().zip(other.volume())) {
            _ if self.name.eq_ignore_ascii_case(&other.name) => Ok(1.0),
            Some((from, to)) => Ok(from / to),
            _ => Err(DataError::Inconvertible { from: self.name.clone(), to: other.name.clone() }),
        }
    }

    /// The name as it is printed in a report.
    pub fn typeset(&self) -> String {
        if self.name == "m3/s" || self.is_of_volume() {
            self.name.replace('3', "³")
        } else {
            self.name.clone()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn units_are_found_in_headers_and_converted() {
        for (header, name) in [
            ("Afvoer (m³/s)", "m3/s"),
            ("flow_cfs", "cfs"),
            ("Q [L/s]", "l/s"),
            ("Flow in ML/day", "ML/d"),
            ("Q m3 s-1", "m3/s"),
        ] {
            assert_eq!(Unit::stated_in(header).unwrap().name, name);
        }
        for (header, name) in [
            ("Peak (1000 cfs)", "1000 cfs"),
            ("Flow (cfs) x 1000", "cfs x 1000"),
            ("Q [10³ m³/s]", "10³ m³/s"),
            ("Flow in thousands of cfs", "thousands of cfs"),
            ("Flow (x100)", "x100"),
            ("q (l/s/km2)", "l/s/km2"),
            ("Flow (MGD)", "MGD"),
            ("Caudal (miles de m3/s)", "miles de m3/s"),
            ("Q (cfs per sq mi)", "cfs per sq mi"),
            ("Q (万m3/s)", "万m3/s"),
        ] {
            assert_eq!(Unit::stated_in(header), Some(Unit::unconvertible(name)));
        }
        assert!(Unit::stated_in("01000000 (cfs), of 1000 km2").unwrap().is_known());
        assert_eq!(Unit::stated_in("discharge"), None);
        assert_eq!(
            Unit::parse("cubic metres per second").factor_to(&Unit::parse("ML/d")).unwrap(),
            86.4
        );
        assert!(
            (Unit::parse("ft^3/s").factor_to(&Unit::parse("cumecs")).unwrap() - 0.3048_f64.powi(3))
                .abs()
                < 1e-15
        );
    }
}
