//! Numbers as people write them. The decimal mark is decided from the whole column.

use super::DataError;

/// Marks that only ever group thousands.
const GROUPING: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

const MISSING: [&str; 33] = [
    "-",
    "--",
    "---",
    "–",
    "—",
    ".",
    "?",
    "na",
    "n/a",
    "nan",
    "#n/a",
    "#nv",
    "#n/b",
    "#n/d",
    "null",
    "none",
    "missing",
    "gap",
    "no data",
    "nodata",
    "n.d.",
    "nd",
    "s/d",
    "k.a.",
    "lücke",
    "luecke",
    "hiaat",
    "lacune",
    "manquant",
    "sin dato",
    "falha",
    "sem dados",
    "mancante",
];

/// Whether a cell says that there is no value.
#[inline]
pub fn is_blank(cell: &str) -> bool {
    cell.as_bytes().first().is_none_or(|first| !first.is_ascii_digit() && is_word_for_gap(cell))
}

fn is_word_for_gap(cell: &str) -> bool {
    MISSING.iter().any(|word| word.eq_ignore_ascii_case(cell))
}

/// Whether a cell says that the river did not flow. `ZFl` is the USGS's zero flow.
pub fn is_dry(cell: &str) -> bool {
    let words = ["dry", "zfl", "no flow", "droog", "trocken", "sec", "seco", "asciutto"];
    words.iter().any(|word| word.eq_ignore_ascii_case(cell))
}

/// Whether a cell is a spreadsheet's error, such as `#REF!` or `#NAME?`, in any language.
pub fn is_spreadsheet_error(cell: &str) -> bool {
    let name = cell.strip_prefix('#').and_then(|rest| rest.strip_suffix(['!', '?']));
    name.is_some_and(|name| !name.contains(|c: char| c.is_lowercase() || c == ' '))
}

/// Whether a number is a code for "missing": −99, −999.9, −8888.88, 999999999 and their like.
pub fn is_sentinel(value: f64) -> bool {
    if value > -99.0 && value < 99_999_999.0 {
        return false;
    }
    // A long series can have thousands of the usual ones, and writing out digits is slow.
    if [-99.0, -999.0, -9999.0, -999.9, -999.99].contains(&value) {
        return true;
    }
    let digits = value.abs().to_string();
    let all = |digit: char| digits.chars().all(|c| c == digit || c == '.');
    all('9') || (all('8') && value < -8000.0)
}

/// Whether `whole` is digits in groups of three between marks other than `decimal`.
fn is_grouped(whole: &str, decimal: char) -> bool {
    let mut groups =
        whole.split(|c: char| GROUPING.contains(&c) || (c != decimal && (c == '.' || c == ',')));
    let digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    groups.next().is_some_and(|first| {
        (1..=3).contains(&first.len()) && digits(first) && !first.starts_with('0')
    }) && groups.all(|group| group.len() == 3 && digits(group))
}

/// The usual number, of at most seven digits and perhaps a decimal mark, which no code for a gap is.
/// Both terms of its quotient are exact, so that is the nearest float, as the general parser gives.
/// Its bytes are taken as one word, since the processor cannot foretell where a loop over them ends.
#[inline(always)]
pub fn short(cell: &str, decimal: char) -> Option<f64> {
    const POWERS: [f64; 8] = [1.0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7];
    const EACH_BYTE: u64 = u64::from_le_bytes([1; 8]);
    // A digit becomes its value, and the bytes before the cell become zeros.
    let digits = (word(cell.as_bytes())? ^ (EACH_BYTE * u64::from(b'0'))) << (64 - 8 * cell.len());
    let above_nine = (digits.wrapping_add(EACH_BYTE * (128 - 10)) | digits) & (EACH_BYTE * 128);
    if above_nine == 0 {
        return (cell.len() < 8).then(|| f64::from(of_eight_digits(digits)));
    }
    let place = above_nine.trailing_zeros() / 8;
    let mark = char::from((digits >> (8 * place)) as u8 ^ b'0');
    let before = (1 << (8 * place)) - 1;
    let without_mark = (digits & before) << 8 | digits & (!before << 8);
    (mark == decimal && above_nine.is_power_of_two() && cell.len() > 1)
        .then(|| to_float(of_eight_digits(without_mark)) / POWERS[7 - place as usize])
}

/// As `f64::from`, whose instruction on x86-64 waits for the division of the cell before.
#[inline(always)]
fn to_float(whole: u32) -> f64 {
    // From here on, neighbouring floats differ by 1.
    const UNIT_SPACING: f64 = (1_u64 << 52) as f64;
    f64::from_bits(UNIT_SPACING.to_bits() | u64::from(whole)) - UNIT_SPACING
}

/// One to eight bytes, with the first as the lowest.
#[inline(always)]
fn word(bytes: &[u8]) -> Option<u64> {
    let four =
        |at: usize| Some(u64::from(u32::from_le_bytes(*bytes[at..].first_chunk()?)) << (8 * at));
    let one = |at: usize| u64::from(bytes[at]) << (8 * at);
    match bytes.len() {
        length @ 4..=8 => Some(four(0)? | four(length - 4)?),
        length @ 1..4 => Some(one(0) | one(length / 2) | one(length - 1)),
        _ => None,
    }
}

/// The number whose digits are a word's bytes, from the lowest. Neighbours join into two digits, and
/// those into four.
#[inline(always)]
fn of_eight_digits(digits: u64) -> u32 {
    let twos = (10 * digits + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (100 * twos + (twos >> 16)) & 0x0000_ffff_0000_ffff;
    10_000 * (fours as u32) + (fours >> 32) as u32
}

#[inline]
pub fn parse(cell: &str, decimal: char) -> Option<f64> {
    short(cell, decimal).or_else(|| in_any_form(cell, decimal))
}

fn in_any_form(cell: &str, decimal: char) -> Option<f64> {
    if decimal == '.'
        && let Ok(value) = cell.parse::<f64>()
    {
        return Some(value).filter(|value| value.is_finite());
    }
    let (sign, digits) = cell
        .strip_prefix(['-', '−'])
        .map_or((1.0, cell.strip_prefix('+').unwrap_or(cell)), |rest| (-1.0, rest));
    let (mantissa, exponent) = digits.split_once(['e', 'E']).unwrap_or((digits, "0"));
    let (whole, fraction) = mantissa.split_once(decimal).unwrap_or((mantissa, ""));
    let plain = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    if !plain(fraction) || !(plain(whole) || is_grouped(whole, decimal)) {
        return None;
    }
    let whole: String = whole.chars().filter(char::is_ascii_digit).collect();
    format!("{whole}.{fraction}e{exponent}")
        .parse::<f64>()
        .ok()
        .filter(|value| value.is_finite())
        .map(|value| sign * value)
}

/// A binary number as text. A fourth decimal keeps 1.234 from looking like a thousand.
pub fn unambiguous(number: impl ToString) -> String {
    let text = number.to_string();
    let may_be_thousands = text.split_once('.').is_some_and(|(_, decimals)| decimals.len() == 3);
    if may_be_thousands { text + "0" } else { text }
}

/// A cell's number before its column has decided the decimal mark.
#[inline]
pub fn either_way(cell: &str) -> Option<f64> {
    parse(cell, '.').or_else(|| parse(cell, ','))
}

pub fn is_number(cell: &str) -> bool {
    either_way(cell).is_some()
}

/// Decides the decimal mark of cells with their line numbers. With `trust_points`, numbers that hold
/// only points have a decimal point; otherwise 1.234 alone decides nothing.
pub fn decimal_mark<'a>(
    cells: impl Iterator<Item = (u32, &'a str)> + Clone,
    trust_points: bool,
) -> Result<char, DataError> {
    let has = |mark: u8| cells.clone().any(|(_, cell)| cell.bytes().any(|byte| byte == mark));
    decimal_mark_among(cells.clone(), has, trust_points)
}

/// The same where there is a quicker way to tell whether any of the cells `has` a mark.
pub fn decimal_mark_among<'a>(
    cells: impl Iterator<Item = (u32, &'a str)>,
    has: impl Fn(u8) -> bool,
    trust_points: bool,
) -> Result<char, DataError> {
    if trust_points && !has(b',') {
        return Ok('.');
    }
    let (mut point, mut comma, mut undecided) = (None, None, None);
    let (mut bare, mut padded) = (false, None);
    let mixed = has(b'.') && has(b',');
    for (line, cell) in cells {
        match (parse(cell, '.'), parse(cell, ',')) {
            (Some(value), _) | (_, Some(value)) if is_sentinel(value) || value == 0.0 => {}
            (Some(_), None) => point = point.or(Some((line, cell))),
            (None, Some(_)) => comma = comma.or(Some((line, cell))),
            (Some(a), Some(b)) if a == b => bare = true,
            (Some(_), Some(_)) => {
                undecided = undecided.or(Some((line, cell)));
                padded = padded.or(cell.ends_with('0').then_some(cell));
            }
            (None, None) => {}
        }
        if !mixed && (point.is_some() || comma.is_some()) {
            break;
        }
    }
    match (point, comma, undecided) {
        (Some(point), Some(comma), _) => {
            Err(DataError::MixedDecimals { point: point.into(), comma: comma.into() })
        }
        (None, Some(_), _) => Ok(','),
        (Some(_), None, _) | (None, None, None) => Ok('.'),
        // What writes 950 without decimals would not write 2,100 for 2.1.
        (None, None, Some((line, cell))) => match padded.filter(|_| bare && !mixed) {
            Some(cell) => Ok(if cell.contains(',') { '.' } else { ',' }),
            None => Err(DataError::UnknownDecimal { place: (line, cell).into() }),
        },
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn mark(cells: &[&str]) -> Result<char, DataError> {
        decimal_mark(cells.iter().map(|&cell| (1, cell)), false)
    }

    #[test]
    fn the_whole_column_decides_the_decimal_mark() {
        assert_eq!(mark(&["1.412", "1.388,5"]), Ok(','));
        assert_eq!(mark(&["1,412", "0,388"]), Ok(','));
        assert_eq!(mark(&["1,412", "1,234,567"]), Ok('.'));
        assert_eq!(mark(&["950", "2.100"]), Ok(','));
        assert!(matches!(mark(&["1.412", "1.388", "-999"]), Err(DataError::UnknownDecimal { .. })));
        assert!(matches!(mark(&["1.5", "2,5"]), Err(DataError::MixedDecimals { .. })));
    }

    #[test]
    fn a_short_number_is_the_float_that_the_standard_library_reads() {
        for digits in (0..10_000_000).step_by(4999).map(|number| number.to_string()) {
            for (whole, fraction) in (0..=digits.len()).map(|at| digits.split_at(at)) {
                let expected = format!("{whole}.{fraction}").parse().ok();
                assert_eq!(short(&format!("{whole},{fraction}"), ','), expected);
            }
        }
        assert_eq!([".", "1.2.3", "1,5", "99999999", ""].map(|cell| short(cell, '.')), [None; 5]);
    }

    #[test]
    fn only_a_few_digits_with_at_most_one_mark_are_a_short_number() {
        use rand::{SeedableRng, seq::IndexedRandom};
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        let letters = Vec::from_iter("0123456789012345678909..,/:\0 é¹ÿ".chars());
        for length in (0..11).cycle().take(30_000) {
            let cell = String::from_iter((0..length).map(|_| letters.choose(&mut rng).unwrap()));
            let digits = cell.bytes().filter(u8::is_ascii_digit).count();
            let expected = cell.parse().ok().filter(|_| digits <= 7);
            assert_eq!(short(&cell, '.'), expected, "{cell:?}");
        }
    }

    #[test]
    fn numbers_parse_only_as_written() {
        assert_eq!(parse("1\u{202f}412,5", ','), Some(1412.5));
        assert_eq!(parse("1,5E+03", ','), Some(1500.0));
        assert_eq!(parse("12,34", '.'), None);
        assert_eq!(parse("inf", '.'), None);
        assert!([-999.0, -9999.9, -8888.88, 999_999_999.0].into_iter().all(is_sentinel));
        assert!(![-1.0, -9.0, -998.0, 9999.0, 0.0].into_iter().any(is_sentinel));
    }
}
