//! What can be wrong with a series whose every row is read rightly: gaps, codes and time steps.

use super::*;
use rand::{RngExt, SeedableRng};

/// A flood, day by day from the 100th of each year, as a multiple of that year's size.
const FLOOD: [f64; 9] = [2.0, 6.0, 16.0, 40.0, 28.0, 17.0, 9.0, 5.0, 2.5];
const CREST: usize = 103;

/// Twelve water years from 1991, whose crests are 400, 440 and so on. `cell` may change a day's value.
fn river(cell: impl Fn(i32, usize, f64) -> Option<f64>) -> String {
    let year = |year: i32| {
        let first = date::day_number(year - 1, 10, 1).unwrap();
        let days = (first..date::day_number(year, 10, 1).unwrap()).zip(0_usize..);
        let rows = days.map(|(day, index)| {
            let flood =
                FLOOD.get(index.wrapping_sub(100)).map(|share| share * f64::from(year - 1981));
            let value = cell(year, index, flood.unwrap_or(9.0 + (index * 7 % 11) as f64 / 8.0));
            format!("{},{}\n", date::calendar(day), value.map_or(String::new(), |x| x.to_string()))
        });
        rows.collect::<String>()
    };
    format!("date,flow\n{}", (1991..=2002).map(year).collect::<String>())
}

fn without(days: std::ops::Range<usize>) -> String {
    river(|year, day, value| (year != 1995 || !days.contains(&day)).then_some(value))
}

fn interrupted(text: &str, keys: &str) -> Vec<i32> {
    maxima(text, keys).unwrap().record.interrupted().filter_map(|year| year.number).collect()
}

fn is_warned(text: &str, keys: &str, code: &str) -> bool {
    warnings(text, keys).contains(&code)
}

#[test]
fn every_gap_that_hides_the_crest_is_named_and_none_in_low_water_or_a_recession() {
    for start in 101..=CREST {
        for end in CREST + 1..115 {
            assert_eq!(interrupted(&without(start..end), ""), [1995], "{start}..{end}");
        }
    }
    for days in [0..0, 0..20, 60..90, 106..108, 106..130, 340..365] {
        assert_eq!(interrupted(&without(days.clone()), ""), [0; 0], "{days:?}");
    }
}

#[test]
fn a_gap_in_a_rise_counts_although_another_flood_is_the_years_maximum() {
    let text = river(|year, day, value| match (year, day) {
        (1995, CREST..120) => None,
        (1995, 200) => Some(300.0),
        _ => Some(value),
    });
    assert_eq!(interrupted(&text, ""), [1995]);
}

#[test]
fn a_long_gap_near_the_maximum_counts_also_after_a_dip() {
    let text = river(|year, day, value| match (year, day) {
        (1995, 104) => Some(540.0),
        (1995, 105..120) => None,
        _ => Some(value),
    });
    assert_eq!(interrupted(&text, ""), [1995]);
}

#[test]
fn the_edge_of_a_season_is_no_gap() {
    let last_of_january = river(|_, day, value| {
        (92..123).contains(&day).then_some(value + 9.0 * day as f64 * f64::from(day == 122))
    });
    assert_eq!(interrupted(&last_of_january, "months = [1, 1]"), [0; 0]);
}

#[test]
fn the_key_makes_the_last_value_a_lower_bound_or_vouches_for_it() {
    let text = without(CREST..111);
    assert!(is_warned(&text, "", "interrupted-flood"));
    for (choice, flood) in [("lower-bound", "1995=above 224 "), ("exact", "1995=224 ")] {
        let keys = format!("interrupted_floods = '{choice}'");
        assert!(shown(&maxima(&text, &keys).unwrap().record).contains(flood));
        assert!(!is_warned(&text, &keys, "interrupted-flood"));
    }
    assert!(is_warned("1990,5\n1991,6\n1992,8\n", "interrupted_floods = 'exact'", "idle-key"));
}

/// The same river, with so many values on the days of each year.
fn finer(values_a_day: impl Fn(&str) -> usize, keeps: impl Fn(&str) -> bool) -> String {
    let text = river(|_, _, value| Some(value));
    let rows = text.lines().skip(1).flat_map(|row| {
        let (day, value) = row.split_once(',').unwrap();
        let value: f64 = value.parse().unwrap();
        let hours = (0..24_usize).step_by(24 / values_a_day(day));
        hours.map(move |hour| {
            format!("{day} {hour:02}:00,{}\n", value - hour.abs_diff(12) as f64 / 8.0)
        })
    });
    format!("date,flow\n{}", rows.filter(|row| keeps(row)).collect::<String>())
}

#[test]
fn some_hours_at_the_crest_are_a_gap_too() {
    assert_eq!(interrupted(&finer(|_| 24, |_| true), ""), [0; 0]);
    assert_eq!(interrupted(&finer(|_| 24, |row| !row.starts_with("1995-01-12 1")), ""), [1995]);
}

#[test]
fn a_change_of_the_time_step_is_dated() {
    let text = finer(|day| if day < "1996-10" { 1 } else { 24 }, |_| true);
    let said =
        Wording::english().words(&Text::of("warning", &maxima(&text, "").unwrap().diagnostics[0]));
    assert!(
        said.contains("24 hours apart in 1991–1996") && said.contains("1 in 1997–2002"),
        "{said}"
    );
    assert!(!is_warned(&text, "years = [1997, 2002]", "time-step"));
    let within_a_year = finer(|day| if day < "1995-02" { 1 } else { 24 }, |_| true);
    assert_eq!(interrupted(&within_a_year, ""), [0; 0]);
    assert!(!is_warned(
        &finer(|day| if day < "1996-10" { 8 } else { 24 }, |_| true),
        "",
        "time-step"
    ));
}

#[test]
fn a_code_for_a_gap_is_named_and_listing_it_gives_the_right_record() {
    let right = shown(&maxima(without(0..0), "").unwrap().record);
    for code in [9999.0, 999.9, 99.99, 8888.0, 32_767.0, 5000.0, -777.0, -1.0] {
        let text = river(|year, day, value| {
            Some(if year % 4 == 0 && day % 90 < 2 { code } else { value })
        });
        assert!(is_warned(&text, "", "gap-code"), "{code}");
        let keys = format!("missing = [{code}]");
        assert!(!is_warned(&text, &keys, "gap-code"));
        assert_reads(&text, &keys, &right);
    }
    let peaks = |code: u32| {
        (0..20).map(move |k| {
            format!("{},{}\n", 1980 + k, if k % 7 == 0 { code } else { 4000 + k * k * 9 })
        })
    };
    assert!(is_warned(&peaks(9999).collect::<String>(), "", "gap-code"));
    assert!(!is_warned(&peaks(5500).collect::<String>(), "", "gap-code"));
}

#[test]
fn the_days_around_a_value_give_it_away() {
    for (code, days) in [(700.0, 200..220), (777.0, 200..201), (0.0, 102..106), (-777.0, 103..105)]
    {
        let text = river(|year, day, value| {
            Some(if year == 1991 && days.contains(&day) { code } else { value })
        });
        let diagnostics = format!("{:?}", maxima(&text, "").unwrap().diagnostics);
        assert!(diagnostics.contains(&format!("GapCode {{ value: {code:?}")), "{diagnostics}");
    }
    let falls_dry = river(|_, day, value| {
        Some(if day > 300 { (335.0 - day as f64).max(0.0) / 4.0 } else { value })
    });
    assert!(!is_warned(&falls_dry, "", "gap-code"));
}

#[test]
fn values_that_are_rounded_to_three_digits_are_no_codes() {
    let rng = std::cell::RefCell::new(rand_chacha::ChaCha8Rng::seed_from_u64(1));
    for scale in [3.0, 10.0, 30.0, 100.0, 300.0, 1000.0] {
        let text = river(|_, _, value| {
            let value = scale * value * rng.borrow_mut().random_range(0.5..1.5);
            format!("{value:.2e}").parse().ok()
        });
        assert!(!is_warned(&text, "", "gap-code"), "{scale}");
    }
}

#[test]
fn every_way_to_write_a_time_of_day_gives_the_same_times() {
    let first = date::day_number(1990, 10, 1).unwrap();
    let minutes = [0, 15, 375, 720, 1080, 1425];
    let times =
        Vec::from_iter((first..first + 3653).flat_map(|day| minutes.map(|minute| (day, minute))));
    for (header, form) in [
        ("date", "%Y-%m-%d %H:%M"),
        ("date", "%Y%m%d%H%M"),
        ("date", "%Y%m%d%H%M%S"),
        ("date", "%Y%m%dT%H%M"),
        ("date,hr,min", "%Y-%m-%d,%H,%M"),
        ("date,hour,mins", "%Y-%m-%d,%H,%M"),
        ("date,Hour (UTC),Minute (UTC)", "%Y-%m-%d,%H,%M"),
        ("date,hour,minute_of_reading", "%Y-%m-%d,%H,%M"),
        ("Minute (UTC),Hour (UTC),date", "%M,%H,%Y-%m-%d"),
        ("yyyy,mm,dd,hh,mm", "%Y,%m,%d,%H,%M"),
        ("yyyy,mo,dd,hh,mn", "%Y,%m,%d,%H,%M"),
        ("minutes of rain,date,hour", "12,%Y-%m-%d,%H"),
        ("date,time,min", "%Y-%m-%d,%H:00,12"),
        ("date,hour,min temperature", "%Y-%m-%d,%H,12"),
        ("date,hour,min flow", "%Y-%m-%d,%H,12"),
        ("date", "%Y-%m-%d %I:%M %p"),
        ("date", "%Y-%m-%d %I:%M:%S%P"),
        ("date", "%Y-%m-%d %I:%M %p EST"),
        ("date,time,type", "%Y-%m-%d,%H:%M,AM"),
        ("datetime,AM/PM", "%Y-%m-%d %I:%M,%p"),
        ("date,time", "%Y-%m-%d,%I:%M (%p)"),
        ("date,time", "%Y-%m-%d,1899-12-30 %H:%M:%S"),
        ("date,hour,minute", "%Y-%m-%d,%H:00,%M"),
        ("date,hours,minutes", "%Y-%m-%d,%H,%M"),
        ("date,Hour of day,Minute of hour", "%Y-%m-%d,%H,%M"),
        ("date,h,m", "%Y-%m-%d,%H,%M"),
        ("date,time_h,time_m", "%Y-%m-%d,%H,%M"),
        ("AAAA,MM,JJ,HH,MN", "%Y,%m,%d,%H,%M"),
        ("JJJJ,MM,TT,SS,MM", "%Y,%m,%d,%H,%M"),
        ("date,time,ampm", "%Y-%m-%d,%I:%M,%p"),
        ("date,time,half", "%Y-%m-%d,%-I%M,%P"),
        ("date,hour,minute,am/pm", "%Y-%m-%d,%-I,%M,%p"),
        ("year,doy,hhmm", "%Y,%j,%H%M"),
        ("date,time", "%Y-%m-%d,%H%M"),
        ("date,time", "%Y-%m-%d,%-H%M"),
        ("date,time", "%Y-%m-%d,%H%M%S"),
        ("year,month,day,hour,minute", "%Y,%m,%d,%-H,%-M"),
        ("date,hour,min", "%Y-%m-%d,%-H.0,%-M.0"),
        ("date", "%Y%m%d%H"),
        ("year,month,day,hour,missing flag", "%Y,%m,%d,%H,0"),
    ] {
        let times = Vec::from_iter(
            times.iter().filter(|(_, minute)| form.contains('M') || minute % 60 == 0),
        );
        let row = |(index, &&(day, minute)): (usize, &&(i32, u32))| {
            let time = date::calendar(day).and_hms_opt(minute / 60, minute % 60, 0).unwrap();
            format!("{},{}.5\n", time.format(form), 100 + index * 7 % 61)
        };
        let text =
            format!("{header},flow\n{}", String::from_iter(times.iter().enumerate().map(row)));
        let data = Data { keeps_series: true, ..toml::from_str("path = 'file'").unwrap() };
        let loaded = File::of(text.as_bytes()).unwrap().parse(&data).unwrap().stations(&data, None);
        let series = loaded.unwrap().remove(0).maxima.unwrap().record.series(None).expect(form);
        let found = series.points.iter().map(|point| (1440.0 * point.time).round() as i64);
        let wanted = times.iter().map(|&&(day, minute)| 1440 * i64::from(day) + i64::from(minute));
        assert!(found.eq(wanted), "{header}: {form}");
    }
}

/// The times of the values of a file with these rows, in minutes, as peaks over a threshold read them.
fn minutes_read(header: &str, rows: &[String], keys: &str) -> Result<Vec<i64>, String> {
    let keys = toml::from_str(&format!("path = 'file'\n{keys}")).unwrap();
    let data = Data { keeps_series: true, needs_times: true, separations: vec![2.0], ..keys };
    let file = File::of(format!("{header}\n{}\n", rows.join("\n")).as_bytes()).unwrap();
    let loaded =
        file.parse(&data).and_then(|parsed| parsed.stations(&data, None)?.remove(0).maxima);
    let series = loaded.map_err(|why| in_words(&why))?.record.series(None).unwrap();
    Ok(series.points.iter().map(|point| (1440.0 * point.time).round() as i64).collect())
}

/// Rows with whole discharges at irregular times about so many `minutes` apart, and those times.
fn rows_at(minutes: i64, count: i64, form: &str) -> (Vec<String>, Vec<i64>) {
    let times = Vec::from_iter((0..count).map(|k| 1440 * 7578 + k * minutes + k * k % 200));
    let row = |time: &i64| {
        let stamp = chrono::DateTime::from_timestamp(60 * time, 0).unwrap();
        format!("{},{}", stamp.format(form), 10 + time % 83)
    };
    (times.iter().map(row).collect(), times)
}

#[test]
fn a_stamp_of_an_unknown_form_is_not_split_at_its_space() {
    for header in ["datetime,discharge", "date, flow", "Date Time,Discharge (cfs)"] {
        for form in ["%Y-%m-%d %H%M", "%Y-%m-%d %Hh%M", "%Y-%m-%d %I.%M %p"] {
            let (rows, times) = rows_at(421, 12_480, form);
            assert!(
                minutes_read(header, &rows, "").unwrap_err().contains("`date_format`"),
                "{form}"
            );
            assert_eq!(minutes_read(header, &rows, &format!("date_format = '{form}'")), Ok(times));
        }
    }
    let row =
        |year: i32| format!("{year}-02-01 {},5\n", [7, 80, 900][year as usize % 3] + year % 2);
    let spaced = format!("date, flow\n{}", String::from_iter((1980..1992).map(row)));
    let record = maxima(spaced.as_bytes(), "").unwrap().record;
    assert_eq!(record.years()[1].flood.value(), Some(81.5));
}

#[test]
fn unix_times_are_read_before_and_after_1970() {
    let first = 1440 * i64::from(date::day_number(1965, 10, 1).unwrap());
    let times = Vec::from_iter((0..12_480).map(|k| first + 421 * k));
    for (per_minute, fraction, format) in
        [(60, "", "%s"), (60, ".250", "%s"), (60_000, "", "%s%3f")]
    {
        let rows =
            Vec::from_iter(times.iter().map(|time| {
                format!("{}{fraction},{}", time * per_minute, 10 + time.rem_euclid(83))
            }));
        let keys = format!("date_column = 'time'\ndate_format = '{format}'");
        assert!(minutes_read("time,flow", &rows, &keys).unwrap() == times, "{format}");
    }
}

#[test]
fn a_twelve_hour_clock_without_a_known_mark_is_refused() {
    for form in ["%Y-%m-%d %I:%M", "%Y-%m-%d %p %I:%M"] {
        let why = minutes_read("datetime,flow", &rows_at(421, 12_480, form).0, "").unwrap_err();
        assert!(why.contains("4:30 PM"), "{why}");
    }
    let (rows, times) = rows_at(421, 12_480, "%Y-%m-%d %-I:%M %p");
    for [morning, afternoon] in [["AM", "PM"], ["a. m.", "p. m."], ["vm", "nm"]] {
        let rows = Vec::from_iter(
            rows.iter().map(|row| row.replace("AM", morning).replace("PM", afternoon)),
        );
        assert_eq!(minutes_read("datetime,flow", &rows, "").as_ref(), Ok(&times));
    }
}

#[test]
fn a_reading_in_the_evening_is_not_taken_for_one_in_the_morning() {
    let days = 7578..11_578;
    let rows = |clocks: [&str; 2]| {
        let of_day = |day: i32| {
            clocks.map(|clock| format!("{},{clock},{}", date::calendar(day), 10 + day % 83))
        };
        Vec::from_iter(days.clone().flat_map(of_day))
    };
    let read = |rows: &[String]| minutes_read("date,time,flow", rows, "");
    let at = |hours: [i64; 2]| {
        let of_day = |day: i32| hours.map(|hour| 1440 * i64::from(day) + 60 * hour);
        Ok(Vec::from_iter(days.clone().flat_map(of_day)))
    };
    assert_eq!(read(&rows(["7:00A", "5:00P"])), at([7, 17]));
    assert_eq!(read(&rows(["7:00 a", "7:00 p"])), at([7, 19]));
    // These letters are flags.
    assert_eq!(read(&rows(["06:00P", "14:00A"])), at([6, 14]));
    assert_eq!(read(&rows(["7:00P", "11:00P"])), at([7, 11]));
    let changed = [&rows(["7:00", "5:00"])[..2000], &rows(["7:00", "17:00"])[2000..]].concat();
    assert!(read(&changed).unwrap_err().contains("4:30 PM"));
    let hourly = |day: i32| {
        (0..24).map(move |hour| format!("{},{hour}:00,{}", date::calendar(day), 10 + day % 83))
    };
    assert!(read(&Vec::from_iter(days.clone().rev().flat_map(hourly))).is_ok());
    for is_reversed in [false, true] {
        let [mut unmarked, mut mornings] = [["7:00", "5:00"], ["7:00", "11:00"]].map(rows);
        if is_reversed {
            unmarked.reverse();
            mornings.reverse();
        }
        assert!(read(&unmarked).unwrap_err().contains("4:30 PM"));
        assert_eq!(read(&mornings), at([7, 11]));
    }
}

#[test]
fn a_list_needs_its_times_only_where_they_decide_whether_two_floods_are_one() {
    let read = |rows: &[String]| minutes_read("date,time,flow", rows, "min_coverage = 0");
    let (mut rows, times) = rows_at(100_003, 60, "%Y-%m-%d,%Hh%M");
    assert_eq!(read(&rows), Ok(times.iter().map(|time| time / 1440 * 1440).collect()));
    rows.insert(1, "1990-10-03,16h00,50".into());
    assert!(read(&rows).unwrap_err().contains("time of day"));
}

#[test]
fn a_count_of_seconds_since_midnight_is_not_taken_for_a_time_of_day() {
    let row = |step: i32| {
        format!("{},{},{}\n", date::calendar(step / 4), step % 4 * 21_600, 10 + step % 7)
    };
    let text = format!("date,time,flow\n{}", String::from_iter((0..3000).map(row)));
    let data = Data { needs_times: true, ..toml::from_str("path = 'file'").unwrap() };
    let loaded = File::of(text.as_bytes()).unwrap().parse(&data).unwrap().stations(&data, None);
    assert!(in_words(&loaded.unwrap().remove(0).maxima.unwrap_err()).contains("time of day"));
}
