//! Layouts that can pass for another, and files that can pass for one station.

use super::remedies::{FLOODS, RIGHT};
use super::*;

/// A row a month from October 1989 to September 1992, with a column a day and one for its flag.
pub fn days_across(name: &str, no_day: &str) -> String {
    let names =
        |ending: &str| (1..=31).map(|day| format!(";{name}{day:02}{ending}")).collect::<String>();
    let row = |index: i32| {
        let (year, month) = (1989 + (index + 9) / 12, (index + 9) as u32 % 12 + 1);
        let peak = [412, 388, 530][index as usize / 12].to_string();
        let cell = |day: u32| match date::day_number(year, month, day) {
            None => no_day,
            Some(_) if (month, day) == (3, 31) => &peak,
            Some(_) => "1,5",
        };
        let cells: String = (1..=31).map(|day| format!(";{}", cell(day))).collect();
        format!("7;01/{month:02}/{year};2{cells}{}\n", ";1".repeat(31))
    };
    let rows: String = (0..36).rev().map(row).collect();
    format!("EstacaoCodigo;Data;Maxima{}{}\n{rows}", names(""), names("Status"))
}

#[test]
fn a_column_a_day_is_one_series_unless_it_holds_levels() {
    let maxima = maxima(days_across("Vazao", ""), "").unwrap();
    assert_eq!(shown(&maxima.record), RIGHT);
    assert_eq!(maxima.record.years()[0].date.unwrap().to_string(), "1990-03-31");
    assert_refuses(&days_across("Cota", ""), "", &["water levels"]);
}

#[test]
fn checked_months_go_before_raw_ones_and_split_decimals_are_refused() {
    let text = days_across("Vazao", "").replace(";Maxima;", ";NivelConsistencia;");
    let raw_march = text.lines().find(|row| row.contains("03/1991")).unwrap().replace(";2;", ";1;");
    let both = text.replace("1992;2;", "1992;1;") + &raw_march.replace("388", "999");
    assert_reads(&both, "", RIGHT);
    let padded = text.replacen('\n', &format!("{}\n", ";".repeat(40)), 1);
    assert_refuses(&padded.replace(';', ","), "", &["split at a comma"]);
}

#[test]
fn thirty_numbered_stations_with_daily_rows_are_no_grid() {
    let header: String = (1..=30).map(|number| format!(",Q{number}")).collect();
    let text = format!("date{header}\n")
        + &daily(1990..=1991, |day, value| format!("{day}{}\n", format!(",{value}").repeat(30)));
    assert_reads(&text, "value_column = 'Q1'", "1991=1991");
}

#[test]
fn aligned_columns_may_have_blank_cells() {
    let row = |year: &str, flow: &str, stage: &str, remark: &str| {
        format!("0301     {year}    {flow:>12}     {stage:<9}    {remark}\n")
    };
    let text = [
        "Station  Year    Débit (m³/s)     Stage (m)    Remarque\n".into(),
        row("1989", "", "2.5", "MJ"),
        row("1990", "412", "", ""),
        row("1991", "388", "3.5", ""),
        row("1992", "530", "", "MJ"),
        row("1993", "", "", ""),
    ];
    assert_reads(&text.concat(), "", RIGHT);
}

#[test]
fn ranked_blocks_are_one_record_and_naming_one_is_warned_of() {
    let peak = |rank: usize| format!("{rank} {} {}", 1980 + rank * 7 % 23, 900 - 20 * rank);
    let row = |rank: usize| {
        if rank < 12 { format!("{} {}\n", peak(rank), peak(rank + 12)) } else { peak(rank) }
    };
    let text: String = (1..=12).map(row).collect();
    let total: f64 = maxima(&text, "").unwrap().record.values().sum();
    assert_eq!(total, 23.0 * 900.0 - 20.0 * 276.0);
    let of_fifty = |rank: usize| format!("{rank},{},{}", 1960 + rank * 7 % 50, 1100 - 20 * rank);
    let thirds =
        (1..=18).map(|rank| Vec::from_iter((rank..=50).step_by(18).map(of_fifty)).join(",") + "\n");
    assert_eq!(maxima(thirds.collect::<String>(), "").unwrap().record.gauged().count(), 50);
    let halves: String =
        (1..=11).map(|rank| format!("{} {}\n", peak(rank), peak(rank + 11))).collect();
    for keys in ["value_column = 3", "year_column = 2\nvalue_column = 3"] {
        assert!(warnings(&halves, keys).contains(&"unread-blocks"), "{keys}");
    }
}

#[test]
fn a_gauge_that_starts_late_is_a_candidate_all_the_same() {
    let row = |day: chrono::NaiveDate, value: i32| match *day.to_string() < *"1991-10" {
        true => format!("{day},,,\n"),
        false => format!("{day},7,{value},\n"),
    };
    let text = format!(",1400001,6600002,OUTLET\n{}", daily(1989..=1992, row));
    assert_reads(&text, "value_column = 6600002", "1992=1992");
    assert_refuses(&text.replace(",,,", ",7,,"), "", &["1400001", "6600002"]);
}

#[test]
fn stations_of_successive_periods_are_found_under_any_header() {
    let table = |header: &str, label: &dyn Fn(u32) -> &'static str| {
        let rows =
            (0..30).map(|k| format!("{},{},{}\n", label(k), 1970 + k, 100 + k * k * 7 % 101));
        format!("{header},Year,Peak\n{}", rows.collect::<String>())
    };
    let is_warned = |text: &str, keys: &str| warnings(text, keys).contains(&"merged-rows");
    for header in ["Code", "Place", "Reach", "COMID", "Bassin", "Dam", "Xyzzy"] {
        let text = table(header, &|k| if k < 14 { "17" } else { "42" });
        assert!(is_warned(&text, ""), "{header}");
        let keys = format!("station_column = '{header}'\nstation = 17");
        assert_eq!(maxima(&text, &keys).unwrap().record.gauged().count(), 14);
        assert!(!is_warned(&table(header, &|k| if k % 4 == 0 { "E" } else { "A" }), ""));
        assert!(!is_warned(&table(header, &|k| if k < 28 { "A" } else { "P" }), ""));
    }
    let two_parts = table("Region,Number", &|k| if k < 14 { "3,7" } else { "18,7" });
    let keys = "station_column = 'Number'\nstation = 7";
    assert!(is_warned(&two_parts, keys));
    let kept = maxima(&two_parts, &format!("{keys}\nwhere = {{ Region = 3 }}")).unwrap();
    assert_eq!((kept.record.gauged().count(), kept.diagnostics.len()), (14, 0));
}

#[test]
fn the_usgs_clients_columns_are_known_by_their_codes() {
    let text = |names: &str| {
        format!("datetime,{names}\n")
            + &daily(1990..=1991, |day, value| format!("{day} 00:00:00+00:00,3.5,{value}\n"))
    };
    let both = text("00065_Mean,00060_Mean");
    assert_eq!(load(both.as_bytes(), "").unwrap().unit.as_deref(), Some("cfs"));
    assert_reads(&both, "", "1991=1991");
    assert_eq!(load(both.replace('_', " ").as_bytes(), "").unwrap().unit.as_deref(), Some("cfs"));
    assert_refuses(&both, "value_column = '00065_Mean'", &["water levels"]);
    assert_refuses(&text("00065_Mean,00010_Mean"), "", &["water levels"]);
    assert_refuses(&text("00065_Mean,00060_Minimum"), "", &["daily minima"]);
}

#[test]
fn a_peak_without_a_month_keeps_its_year() {
    let of_r = "monitoring_location_id,value,water_year,year,month,day\n\
                a,412,1990,1989,11,3\na,388,1991,1991,NA,NA\na,530,1992,1992,3,NA\n";
    assert_reads(of_r, "", RIGHT);
    let of_geomet = "DATE,IDENTIFIER,PEAK_CODE_EN,PEAK\n1990-11-03T09:45,01AF.1990.q,Maximum,412\n\
                     1991-04-03T09:45,01AF.1991.q,Maximum,388\n,01AF.1992.q,Maximum,530\n";
    assert_reads(of_geomet, "", RIGHT);
}

#[test]
fn a_season_selects_from_annual_peaks_and_does_not_regroup_them() {
    let text =
        "peak_dt\tpeak_va\n1990-07-01\t412\n1991-01-05\t388\n1992-02-01\t530\n1993-04-01\t7\n";
    assert_reads(text, "months = [6, 2]", RIGHT);
    assert_reads(
        &text.replace("peak_dt", "date").replace("peak_va", "flow"),
        "months = [6, 2]",
        RIGHT,
    );
}

#[test]
fn the_rows_of_a_site_go_before_those_of_its_gauges() {
    let rows = daily(1990..=1993, |day, value| {
        let row = |gauge: &str, flow: i32| format!("K1;{gauge};{day};{flow}\n");
        let has_two = value == 1992;
        row("", value)
            + &row("K101", 2 * value)
            + &if has_two { row("K102", 7) } else { String::new() }
    });
    let text = format!("code_site;code_station;date_obs_elab;resultat_obs_elab\n{rows}");
    assert_reads(&text, "", "1991=1991 1992=1992 1993=1993");
    assert_reads(
        &text,
        "station_column = 'code_station'\nstation = 'K101'",
        "1991=3982 1992=3984 1993=3986",
    );
}

#[test]
fn rows_that_where_drops_are_not_said_to_be_missing() {
    let row = |day: chrono::NaiveDate, value: i32| {
        let is_good = chrono::Datelike::day(&day) > 20;
        format!("{day},{value},{}\n", if is_good { "good" } else { "fair" })
    };
    let text = format!("date,flow,grade\n{}", daily(1990..=1999, row));
    let good = "where = { grade = 'good' }";
    assert!(matches!(maxima(&text, good).unwrap().advice, Some(Advice::Filtered { .. })));
    assert!(warnings(&text, &format!("{good}\nmin_coverage = 0.2")).contains(&"filtered-flood"));
    let peaks = "year,flow,grade\n1990,412,good\n1991,900,fair\n1992,530,good\n";
    let Maxima { record, diagnostics, .. } = maxima(peaks, good).unwrap();
    assert_eq!(record.years()[1].left_out, Some(Omission::Filtered));
    assert_eq!(
        diagnostics,
        [crate::engine::diagnostic::Diagnostic::FloodsFilteredOut { years: vec![1991] }]
    );
    let other_station = maxima(format!("{peaks}1990,7,fair\n"), good).unwrap();
    assert_eq!((other_station.record.years().len(), other_station.diagnostics.len()), (2, 0));
    let two = format!("year,flow,a,b\n{}1993,7,y,q\n", FLOODS.replace('\n', ",x,p\n"));
    assert_refuses(&two, "where = { a = 'x', b = 'q' }", &["other conditions"]);
}

#[test]
fn a_column_of_days_goes_before_stamps_of_the_evening_before() {
    let row = |day: chrono::NaiveDate, _| {
        let flow = if day.to_string() == "1991-10-01" { 50 } else { 1 };
        format!("{day},{}T23:00:00,{flow}\n", day.pred_opt().unwrap())
    };
    let text = format!("day,time,flow\n{}", daily(1990..=1992, row));
    assert_reads(&text, "water_year_start = 10", "1991=1 1992=50");
}

#[test]
fn a_column_of_whole_years_gives_short_dates_their_century() {
    let rows = "1929,10/9/28,218\n1930,2/5/30,152\n1931,1/28/31,220\n";
    for (header, keys) in [
        ("water_year,peak_dt,peak_va", ""),
        ("year,date,flow", ""),
        ("year,date,flow", "date_column = 2"),
    ] {
        let keys = format!("date_format = '%m/%d/%y'\nwater_year_start = 10\n{keys}");
        assert_reads(&format!("{header}\n{rows}"), &keys, "1929=218 1930=152 1931=220");
    }
}

#[test]
fn json_is_read_if_it_holds_one_list_of_rows() {
    let rows = r#"[{"year": 1990, "flow": 4}, {"year": 1991, "flow": 7}]"#;
    assert_reads(&format!(r#"{{"station": {{"id": 1}}, "values": {rows}}}"#), "", "1990=4 1991=7");
    assert_refuses(&format!(r#"{{"a": {rows}, "b": {rows}}}"#), "", &["one flat list"]);
}

#[test]
fn the_input_of_another_program_is_named() {
    assert_refuses(
        ":ObservationData HYDROGRAPH 1 m3/s\n1990-01-01 0:00:00 1 2\n4\n7\n",
        "",
        &["Raven"],
    );
    assert_refuses("THRESHOLD 1900 1989 50 1.d99\nQ 1990 4\nQ 1991 7\n", "", &["PeakfqSA"]);
}
