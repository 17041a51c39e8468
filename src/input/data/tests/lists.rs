//! Lists of floods, in which two stations do not collide as they do in other files.

use super::*;

/// Forty years of two rivers that flood in different months.
fn rows(labels: [&str; 2], is_by_date: bool) -> Vec<String> {
    let row = |k: usize| {
        let (station, year) = if is_by_date { (k % 2, k / 2) } else { (k / 40, k % 40) };
        let date = format!("{}-0{}-11", 1960 + year, 2 + 4 * station);
        format!("{},{date},{}.5\n", labels[station], 100 + k * k * 7 % 101)
    };
    (0..80).map(row).collect()
}

fn is_warned(header: &str, rows: &[String], keys: &str) -> bool {
    let text = format!("{header},date,flow\n{}", rows.concat());
    warnings(&text, &format!("min_coverage = 0\n{keys}")).contains(&"merged-rows")
}

#[test]
fn a_column_that_may_name_stations_is_pointed_out() {
    let names = rows(["Alder", "Birch"], true);
    assert!(is_warned("ref", &names, ""));
    for (header, labels) in [("Stn_Code", ["39001", "39002"]), ("lat", ["51.25", "52.5"])] {
        assert!(is_warned(header, &rows(labels, true), ""), "{header}");
    }
    assert!(!is_warned("ref", &names, "station_column = 'ref'"));
    assert!(!is_warned("ref", &names, "where = { ref = ['Alder', 'Birch'] }"));
    for (header, labels) in
        [("ref", ["Alder"; 2]), ("cause", ["snow", "rain"]), ("code", ["A", "E"])]
    {
        assert!(!is_warned(header, &rows(labels, true), ""), "{header}");
    }
}

#[test]
fn dates_that_start_again_are_pointed_out_in_either_direction() {
    let mut stacked = rows(["Alder"; 2], false);
    for _ in 0..2 {
        assert!(is_warned("ref", &stacked, ""));
        stacked.reverse();
    }
    let in_order = rows(["Alder"; 2], true);
    let mut by_size = in_order.clone();
    by_size.sort_by_key(|row| row.rsplit(',').next().map(str::to_owned));
    let overlapping = [&in_order[..50], &in_order[30..]].concat();
    let swapped = [&in_order[40..], &in_order[..40]].concat();
    for text in [by_size, overlapping, swapped] {
        assert!(!is_warned("ref", &text, ""));
    }
}

#[test]
fn a_series_and_the_columns_of_a_grid_are_no_lists() {
    let series = daily(1990..=1995, |day, value| format!("{},{day},{value}\n", 101 + value % 2));
    assert!(!is_warned("ref", &[series], ""));
    let row = |year: usize| {
        let months = (0..12).map(|month| format!(",{}.5", 100 + (year * 12 + month).pow(2) % 101));
        format!("{year}{}\n", months.collect::<String>())
    };
    let header = "year,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec\n".to_owned();
    let text = header + &(1960..2000).map(row).collect::<String>();
    assert!(!warnings(&text, "min_coverage = 0").contains(&"merged-rows"));
}
