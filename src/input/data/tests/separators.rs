//! Tables whose separator is in doubt, or is not that of every row.

use super::*;

const YEARS: std::ops::Range<i32> = 1971..1983;

/// The header and the pattern of a time, and whether a study must state that as its `date_format`.
const TIMES: [(&str, &str, bool); 7] = [
    ("year", "%Y", false),
    ("date", "%Y-%m-%d", false),
    ("date", "%Y-%m-%d %H:%M", false),
    ("date", "%d/%m/%Y", true),
    ("date", "%d/%m/%y", true),
    ("date", "%d%m%Y", true),
    ("date", "%Y-%j", true),
];

/// A table in one of the usual layouts. A year's flood is its number less 1800, and a quarter.
struct Sample {
    header: Vec<&'static str>,
    rows: Vec<Vec<String>>,
    separator: &'static str,
    keys: String,
}

impl Sample {
    fn all() -> Vec<Self> {
        let mut all = Vec::new();
        let marks = [(";", ","), (",", "."), ("\t", "."), ("  ", ","), (" ", ","), ("  ", ".")];
        for (name, pattern, is_stated) in TIMES {
            for ((separator, decimal), columns) in
                marks.into_iter().flat_map(|marks| [(marks, 1..3), (marks, 1..4), (marks, 0..4)])
            {
                let row = |year: i32| {
                    let day = chrono::NaiveDate::from_ymd_opt(year, 3, 15).unwrap();
                    let time = day.and_hms_opt(9, 30, 0).unwrap().format(pattern).to_string();
                    let flood = format!("{}{decimal}25", year - 1800);
                    ["Elm".into(), time, flood, "A".into()][columns.clone()].to_vec()
                };
                all.push(Self {
                    header: ["station", name, "discharge", "flag"][columns.clone()].to_vec(),
                    rows: YEARS.map(row).collect(),
                    separator,
                    keys: if is_stated {
                        format!("date_format = '{pattern}'")
                    } else {
                        String::new()
                    },
                });
            }
        }
        all
    }

    fn lines(&self) -> Vec<String> {
        let rows = self.rows.iter().map(|row| row.join(self.separator));
        std::iter::once(self.header.join(self.separator)).chain(rows).collect()
    }
}

fn all_floods() -> String {
    Vec::from_iter(YEARS.map(|year| format!("{year}={}.25", year - 1800))).join(" ")
}

#[test]
fn decimal_commas_between_spaces_part_no_cells() {
    for sample in Sample::all() {
        assert_reads(&sample.lines().join("\n"), &sample.keys, &all_floods());
    }
}

#[test]
fn a_note_or_a_repeated_header_takes_no_row_above_it() {
    for sample in Sample::all() {
        for (place, is_header) in [(2, true), (3, true), (2, false), (3, false)] {
            let mut lines = sample.lines();
            lines.insert(place, if is_header { lines[0].clone() } else { "Rebuilt".into() });
            assert_reads(&lines.join("\n"), &sample.keys, &all_floods());
        }
    }
}

#[test]
fn a_row_with_another_separator_is_never_lost_wherever_it_stands() {
    for sample in Sample::all() {
        // The commas of such a row may be all that is seen of it, and the message is then about columns.
        let has_commas = sample.rows[0].concat().contains(',');
        for (row, separator) in
            [0, 1, 6, 11].into_iter().flat_map(|row| [";", ",", " "].map(|mark| (row, mark)))
        {
            let mut lines = sample.lines();
            lines[row + 1] = sample.rows[row].join(separator);
            let text = lines.join("\n");
            match maxima(&text, &sample.keys).map_err(|why| in_words(&why)) {
                Ok(maxima) => assert_eq!(shown(&maxima.record), all_floods(), "{text}"),
                Err(why) => assert!(
                    has_commas || why.contains(&format!("line {}", row + 2)),
                    "{text}\n{why}"
                ),
            }
        }
    }
}

#[test]
fn spaces_of_uneven_width_all_part_cells() {
    for sample in Sample::all().into_iter().filter(|sample| sample.separator == "  ") {
        let mut lines = sample.lines();
        for row in [0, 5, 11] {
            lines[row + 1] = sample.rows[row].join(" ");
        }
        assert_reads(&lines.join("\n"), &sample.keys, &all_floods());
    }
}

#[test]
fn a_date_with_a_comma_on_a_short_row_is_a_date() {
    for mark in [";", "   "] {
        let row = |year: i32| {
            let other = if year == 1975 { String::new() } else { format!("{mark}7.5") };
            format!("Mar 15, {year}{mark}{}.25{other}\n", year - 1800)
        };
        let text =
            format!("date        {mark}Elm   {mark}Ash\n{}", String::from_iter(YEARS.map(row)));
        assert_reads(&text, "date_format = '%b %d, %Y'\nvalue_column = 'Elm'", &all_floods());
    }
}

#[test]
fn dated_metadata_stay_out_of_the_table_below_them_and_are_listed_if_in_doubt() {
    let rows = String::from_iter(YEARS.map(|year| format!("{year}-03-15,{}.25\n", year - 1800)));
    for (above, is_listed) in [
        ("date,datum\n1970-01-01,12.5\ndate,flow", false),
        ("date,datum\n1970-01-01,12.5\nFloods:", false),
        ("date,flow\n1970-01-01,12.5\n\nFloods", true),
        ("date,flow\n1960-01-01,12.5\nFloods", true),
        ("Datum\n1970-01-01  12.5\n", true),
    ] {
        let text = format!("{above}\n{rows}");
        assert_reads(&text, "", &all_floods());
        let listed = maxima(&text, "").unwrap().left_out();
        assert!(listed.iter().map(|row| row.line).eq(is_listed.then_some(Some(2))), "{above}");
    }
}

#[test]
fn commas_in_the_metadata_are_no_decimal_commas() {
    let rows = String::from_iter(
        YEARS.map(|year| format!("15.03.{year} 00:00:00    {}.25\n", year - 1800)),
    );
    let above = "Datum:\n  01.01.1956    10.00\n  01.01.1959    10.38\n  01.01.1966    10.40\nSeries kind:    flow,1,0,\nValues:";
    assert_reads(&format!("{above}\n{rows}"), "", &all_floods());
}

#[test]
fn without_a_header_the_years_show_that_rows_above_a_note_are_data() {
    let mut lines = Vec::from_iter(YEARS.map(|year| format!("{year},{}.25", year - 1800)));
    lines.insert(2, "Page 2".into());
    assert_reads(&lines.join("\n"), "", &all_floods());
}

#[test]
fn decimals_may_look_like_years_and_a_name_may_end_in_a_number() {
    let rows =
        |row: fn(i32, i32) -> String| String::from_iter(YEARS.map(|year| row(year, year - 1800)));
    let long = rows(|year, flood| format!("1503{year}  {flood},2500\n"));
    assert_reads(&format!("date  flow\n{long}"), "date_format = '%d%m%Y'", &all_floods());
    let named = rows(|year, flood| format!("Weir 3,{year},{flood}.25\n"));
    assert_reads(&format!("River Elm\n{named}"), "", &all_floods());
}

#[test]
fn a_footer_does_not_choose_the_separator() {
    let rows = String::from_iter(YEARS.map(|year| format!("{year}  {}.25\n", year - 1800)));
    for footer in
        ["Source: the agency, 2020", "Datum:\n1975-06-01 12.34", "Means\n1971-1982 176.75"]
    {
        assert_reads(&format!("year  flow\n{rows}\n{footer}"), "", &all_floods());
    }
}

#[test]
fn spaces_may_surround_a_quoted_cell() {
    for (mark, remark) in [(", ", ""), (" , ", "\"a \"\"b\"\", c\""), (" | ", "\"two\nlines\"")] {
        let row = |year: i32| format!("{year}{mark}\"{},25\"{mark}{remark}\n", year - 1800);
        let text = format!("year{mark}flow{mark}remark\n{}", String::from_iter(YEARS.map(row)));
        assert_reads(&text, "", &all_floods());
    }
}

#[test]
fn a_header_may_number_its_stations_above_dates_of_any_form() {
    for (ending, format) in [("-074", "%Y-%j"), ("0315 09:00:00", "%Y%m%d %T")] {
        let rows =
            String::from_iter(YEARS.map(|year| format!("{year}{ending},7.5,{}.25\n", year - 1800)));
        let keys = format!("date_format = '{format}'\nvalue_column = 'Elm'");
        assert_reads(&format!("date,27001,Elm\n{rows}"), &keys, &all_floods());
    }
}
