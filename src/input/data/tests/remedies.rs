//! Every refusal that advises a key: its advice is followed, and gives the right maxima.

use super::containers::STATIONS;
use super::limits::archive;
use super::misread::days_across;
use super::*;
use std::collections::BTreeSet;

pub const RIGHT: &str = "1990=412 1991=388 1992=530";
pub const FLOODS: &str = "1990,412\n1991,388\n1992,530\n";

/// A file, the keys that are refused, and those that follow the advice.
fn texts() -> Vec<(String, &'static str, &'static str)> {
    let headed = |header: &str| format!("{header}\n{FLOODS}");
    let series = |row: fn(chrono::NaiveDate, i32) -> String| {
        let flood = |value: i32| [412, 388, 530].get((value - 1990) as usize).copied().unwrap_or(1);
        daily(1989..=1992, move |day, value| row(day, flood(value)))
    };
    let owned = |text: &str| text.to_owned();
    vec![
        (owned("Year,A,B\n1990,1,412\n1991,2,388\n1992,9,530\n"), "", "value_column = 'B'"),
        (headed("Year,Mill Level"), "", "value_column = 'Mill Level'"),
        (headed("Year,Quality Hill"), "", "value_column = 2"),
        (headed("Year,Mean flow"), "", "value_column = 'Mean flow'"),
        (headed("Year,Flow"), "value_column = 'Flwo'", "value_column = 'Flow'"),
        (owned(FLOODS), "value_column = 'Flow'", "value_column = 2"),
        (headed("Peaks at Rain Bridge\nYear,Value"), "", "unit = 'm3/s'"),
        (headed("Peak flow, Station 12"), "", "year_column = 1\nvalue_column = 2"),
        (
            owned(
                "Ash,,Birch,\nYear,Flow,Year,Flow\n1990,412,1960,1\n1991,388,1961,2\n1992,530,1962,7\n",
            ),
            "",
            "value_column = 2",
        ),
        (
            format!("Year,{}\n", (1..=12).map(|k| k.to_string()).collect::<Vec<_>>().join(","))
                + &FLOODS.replace('\n', &format!("{}\n", ",7".repeat(11))),
            "",
            "value_column = '1'",
        ),
        (owned("Year,Flow\n90,412\n91,388\n92,530\n"), "", "date_format = '%y'"),
        (
            owned("Date,Flow\n01/02/90,412\n01/02/91,388\n01/02/92,530\n"),
            "",
            "date_format = '%d/%m/%y'",
        ),
        (
            owned("Date,Flow\n01/11/1989,412\n01/02/1991,388\n01/02/1992,530\n"),
            "",
            "date_format = '%d/%m/%Y'",
        ),
        (
            owned("Date,Flow\n1990x02,412\n1991x02,388\n1992x02,530\n").replace("x02", "x02x01"),
            "",
            "date_format = '%Yx%mx%d'",
        ),
        // Noon on 1 February 1990, 1991 and 1992.
        (
            owned("Date,Flow\n633873600,412\n665409600,388\n696945600,530\n"),
            "",
            "date_format = '%s'",
        ),
        (
            owned("Date,Flow\n633873600000,412\n665409600000,388\n696945600000,530\n"),
            "",
            "date_format = '%s%3f'",
        ),
        (owned("Year;Flow\n1990;412.000\n1991;388.000\n1992;530.000\n"), "", "decimal = '.'"),
        (headed("Year,Flow") + "1993,ice\n", "", "missing = ['ice']"),
        (headed("Year,Flow") + "1993,-9\n", "", "missing = [-9]"),
        (headed("Year,Flow") + "1993,1e20\n", "", "missing = [1e20]"),
        (headed("Year,Flow") + "992,7\n", "", "years = [1990, 1992]"),
        (
            owned("Date,Flow\n1990-11-01,412\n1991-03-01,388\n1992-03-01,530\n"),
            "",
            "water_year_start = 1",
        ),
        (
            owned(
                "Date,Flow\n1990-01-05,412\n1990-06-01,7\n1991-03-01,388\n1992-01-01,9\n1992-07-01,530\n",
            ),
            "",
            "min_coverage = 0",
        ),
        (
            owned("Site,Year,Flow\na,1990,412\na,1991,388\na,1992,530\nb,1990,7\n"),
            "",
            "station = 'a'",
        ),
        (
            owned("Site,Year,Flow\na,1990,412\na,1991,388\na,1992,530\nb,1990,7\n"),
            "station = 'c'",
            "station = 'a'",
        ),
        (
            owned("Wer,Year,Flow\na,1990,412\na,1991,388\na,1992,530\nb,1990,7\n"),
            "station = 'a'",
            "station_column = 'Wer'\nstation = 'a'",
        ),
        (
            owned("Date,Wer,Flow\n")
                + &series(|day, value| {
                    format!("{day} 06:00,a,{value}\n{day} 18:00,a,1\n{day} 06:00,b,999\n")
                }),
            "",
            "station_column = 'Wer'\nstation = 'a'",
        ),
        (
            owned("Year,Variable,Value\n1990,a,412\n1991,a,388\n1992,a,530\n1993,b,7\n"),
            "",
            "where = { Variable = 'a' }",
        ),
        (
            owned("Year,Variable,Value\n1990,a,412\n1991,a,388\n1992,a,530\n1993,b,7\n"),
            "where = { Variable = 'c' }",
            "where = { Variable = 'a' }",
        ),
        (
            owned("Year,Value,Unit\n1990,412,cfs\n1991,388,cfs\n1992,530,cfs\n1992,7,ft\n"),
            "",
            "where = { Unit = 'cfs' }",
        ),
        (
            owned("A,B,C,Flow\n")
                + &series(|day, value| format!("{},{value}\n", day.format("%Y,%m,%d"))),
            "day_column = 'C'",
            "month_column = 'B'\nday_column = 'C'",
        ),
        (
            owned("agency_cd\tsite_no\tdatetime\t1_00060_00001\t1_00060_00003\n")
                + &series(|day, value| format!("USGS\t01\t{day}\t{value}\t1\n")),
            "",
            "value_column = '1_00060_00001'",
        ),
        (
            owned(
                "Date,Flow,Date of crest\n1990-03-01,412,1990-03-01\n,388,1991-03-01\n1992-03-01,530,1992-03-01\n",
            ),
            "",
            "date_column = 3",
        ),
        (
            owned("Site,Year,Flow\na,1990,412\na,1991,388\na,1992,530\n,1990,7\n"),
            "station_column = 'Site'",
            "station_column = 'Site'\nstation = 'a'",
        ),
        (days_across("Vazao", ""), "value_column = 'Vazao01'", ""),
        (days_across("Vazao", "0"), "", "missing = [0]"),
        (
            owned(
                "Date;and;Time;Flow\n1990-03-01;08:00;412;\n1991-03-01;08:00;388;\n1992-03-01;08:00;530;\n",
            ),
            "",
            "value_column = 3",
        ),
        (
            owned("Year;Flow\n1990;412,0\n1991;388\n1992;530\n1993;7.5\n"),
            "years = [1990, 1992]",
            "years = [1990, 1992]\ndecimal = ','",
        ),
        (headed("Year,Flow"), "sheet = 'a'", ""),
        (headed("Year,Flow"), "member = 'a'", ""),
        (headed("Year,Flow"), "months = [1, 6]", ""),
        (headed("Year,Flow"), "format = 'watstore'", "format = 'table'"),
        (headed("Year,Flow (cfs)"), "unit = 'm3/s'", ""),
        (
            owned("Site,Year,Flow,Kind\na,1990,412,x\na,1991,388,x\na,1992,530,x\nb,1990,7,y\n"),
            "station = 'a'\nwhere = { Kind = 'y' }",
            "station = 'a'\nwhere = { Kind = 'x' }",
        ),
        (
            owned("Rank,Flow\n1990,412\n1991,388\n1992,530\n").replace("Rank", "Index"),
            "years = [1990, 1992]",
            "years = [1990, 1992]\nyear_column = 1",
        ),
        (
            owned(
                "DATE,PEAK_CODE_EN,PEAK\n1990-11-01,Maximum,412\n1991-03-01,Maximum,388\n1992-03-01,Maximum,530\n",
            ),
            "water_year_start = 10",
            "",
        ),
    ]
}

fn cases() -> Vec<(Vec<u8>, &'static str, &'static str)> {
    let table = format!("Year,Flow\n{FLOODS}1993,\n");
    let two =
        archive(&[("a.csv", table.as_bytes()), ("b.csv", table.replace("412", "7").as_bytes())]);
    let short = archive(&[("a.csv", FLOODS.as_bytes()), ("note.txt", b"Made up.")]);
    let binary = [
        (two.clone(), "", "member = 'a.csv'"),
        (two, "member = 'c.csv'", "member = 'a.csv'"),
        (short, "", "member = 'a.csv'"),
        (
            include_bytes!("../../../../tests/fixtures/files/two-sheets.xlsx").into(),
            "",
            "sheet = 'Ash'",
        ),
        (
            include_bytes!("../../../../tests/fixtures/files/two-sheets.xlsx").into(),
            "sheet = 'Asj'",
            "sheet = 'Ash'",
        ),
        (STATIONS.into(), "", "station = 'A1'"),
        (STATIONS.into(), "station = 'A1'\ndecimal = '.'", "station = 'A1'"),
    ];
    let texts = texts().into_iter().map(|(text, refused, advised)| (text.into(), refused, advised));
    texts.chain(binary).collect()
}

#[test]
fn following_a_refusals_advice_gives_the_right_maxima() {
    for (bytes, refused, advised) in cases() {
        let head = String::from_utf8_lossy(&bytes[..bytes.len().min(120)]);
        let read = |keys: &str| maxima(&bytes, keys).map(|maxima| shown(&maxima.record));
        let why = in_words(&read(refused).expect_err(&head));
        let [before, after] = [refused, advised].map(|keys| BTreeSet::from_iter(keys.lines()));
        let mut changed =
            before.symmetric_difference(&after).filter_map(|line| line.split(' ').next());
        assert!(changed.any(|key| why.contains(&format!("`{key}"))), "{head}: {why}");
        assert_eq!(read(advised).as_deref(), Ok(RIGHT), "{head}");
    }
}

/// The refusals whose remedy is to change the file or to get another.
const MENDED_IN_THE_FILE: [&str; 8] = [
    "unread-time-of-day",
    "beyond-last-column",
    "bounds-reversed",
    "document",
    "first-page",
    "key-needs-years",
    "no-day",
    "perhaps-daily",
];
/// Those that name a key outside `data` or in its parts, which these cases cannot set.
const OF_OTHER_KEYS: [&str; 12] = [
    "no-common-days",
    "other-water-year",
    "part-is-no-series",
    "part-without-unit",
    "part-without-years",
    "attribute-not-a-number",
    "attributes-twice",
    "inconvertible",
    "no-such-attribute",
    "nrfa-companion",
    "other-level",
    "several-covariates",
];

#[test]
fn every_refusal_that_names_a_key_has_a_case() {
    let mut refusals = String::new();
    for (bytes, refused, _) in cases() {
        refusals += &serde_json::to_string(&maxima(&bytes, refused).unwrap_err()).unwrap();
    }
    let catalogue: toml::Table =
        include_str!("../../../../templates/messages.toml").parse().unwrap();
    let is_of_data = |kind: &str| {
        let variant: String =
            kind.split('-').map(|word| word[..1].to_uppercase() + &word[1..]).collect();
        [" {", ","]
            .iter()
            .any(|end| include_str!("../error.rs").contains(&format!("    {variant}{end}")))
    };
    let errors = catalogue["error"].as_table().unwrap().iter();
    let naming_keys =
        errors.filter(|(kind, words)| is_of_data(kind) && words.to_string().contains('`'));
    let untried: BTreeSet<&str> = naming_keys
        .map(|(kind, _)| kind.as_str())
        .filter(|kind| !refusals.contains(&format!("\"{kind}\"")))
        .collect();
    assert_eq!(untried, MENDED_IN_THE_FILE.into_iter().chain(OF_OTHER_KEYS).collect());
}

#[test]
fn ten_calendar_years_are_given_the_start_that_keeps_them_all() {
    let text = daily(1990..=1999, |day, value| format!("{day},{value}\n"));
    assert_eq!(maxima(&text, "").unwrap().advice, Some(Advice::OtherStart { month: 1, years: 10 }));
    let record = maxima(&text, "water_year_start = 1").unwrap().record;
    assert!(record.values().eq((1990..=1999).map(f64::from)));
}

#[test]
fn the_advice_for_incomplete_years_works_too() {
    let only = |keep: fn(u32) -> bool| {
        daily(1990..=1994, move |day, value| match keep(chrono::Datelike::ordinal(&day)) {
            true => format!("{day},{value}\n"),
            false => String::new(),
        })
    };
    let right = "1990=1990 1991=1991 1992=1992 1993=1993 1994=1994";
    let (springs, floods) =
        (only(|day| (32..=151).contains(&day)), only(|day| (59..=62).contains(&day)));
    let advice = |text: &str| maxima(text, "").unwrap().advice;
    assert_eq!(advice(&springs), Some(Advice::Seasonal { dropped: 5, months: [2, 5] }));
    assert_reads(&springs, "months = [2, 5]", right);
    assert_eq!(advice(&floods), Some(Advice::Sparse { dropped: 5 }));
    assert_reads(&floods, "min_coverage = 0", right);
}

#[test]
fn a_row_without_a_date_is_not_sent_to_the_date_format() {
    let table = |row: &str| {
        format!("date,peak\n1990-03-01,5\n1991-03-01,6\n{row}\n1993-03-01,8\n1994-03-01,9\n")
    };
    for row in [",7", "-99,7", "NA,7"] {
        let why = in_words(&maxima(table(row), "").err().unwrap());
        assert!(why.contains("line 4") && why.contains("no date"), "{why}");
        assert!(!why.contains("date_format"), "{why}");
        assert_reads(&table(&format!("#{row}")), "", "1990=5 1991=6 1993=8 1994=9");
    }
}
