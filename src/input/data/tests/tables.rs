//! Tables as people make them.

use super::*;

const PEAKS: &str = "1990=1412.5 1991=388 1992=530.25 1993=1.297 1994=645";

pub const TABLES: [&str; 17] = [
    "Peak flow at station 12\n\n1990\t1412.5\n1991\t388\n1992\t530.25\n1993\t1.297\n1994\t645\n",
    "year\tflow\n1\t1990\t1412.5\n2\t1991\t388\n3\t1992\t530.25\n4\t1993\t1.297\n5\t1994\t645\n",
    "year,discharge\n1990,1412.5\n1991,388\n1992,530.25\n1993,1.297\n1994,645\n",
    "1990,1412.5\r1991,388\r1992,530.25\r1993,1.297\r1994,645",
    "Maas, jaarmaxima\n\nJAAR;Afvoer (m³/s)\n1990;1.412,5\n1991;388\n;\n1992;530,25\n1993;1,297\n1994;645\n\nBron: zelf verzonnen\nGemiddelde;595\n",
    "Année\tDébit\n\t(m3/s)\n1989/90\t1 412,5\n1990/91\t388\n1991/92\t530,25\n1992/93\t1,297\n1993/94\t645\n",
    "Water year   Peak flow\n----------   ---------\n1990   1412.5\n1991   388\n1992   530.25\n1993   1.297\n1994   645\n",
    "# year flow\n1990 1412,5\n1991 388\n1992 530,25\n1993 1,297\n1994 645\n",
    "\"\",\"Year\",\"Peak\nflow\"\n\"1\",1994,\"645\"\n\"2\",1990,\"1,412.5\"\n\"3\",1991,388\n\"4\",1992,530.25\n\"5\",1993,1.297\n",
    "Fecha,Nivel (m),Caudal\n14/11/1989,2.1,1412.5\n01/02/1991,1.2,388\n30/09/1992,1.5,530.25\n01/10/1992,0.1,1.297\n05/05/1994,1.7,645\n",
    "Datum;Abfluss\n32900;1412,5\n33300;388\n33700;530,25\n34000;1,297\n34400;645\n",
    "Station number,12345\nArea,1500\nOpened,1950\nyear,Q\n1990,1412.5\n1991,388\n1992,530.25\n1993,1.297\n1994,645\n",
    "year,month,day,value\n1989,12,24,1412.5\n1991,1,2,388\n1992,Mar,3,530.25\n1993,4,4,1.297\n1994,5,5,645\n",
    "discharge,year\n1412.5,1990\n388,1991\n388,1991\n530.25,1992\n1.297,1993\n645,1994\n-999,1995\nNA,1996\n,1997\n",
    "sep=;\nyear;Lobith\n1990;1412.5\n1991;388\n1992;530.25\n1993;1.297\n1994;645\n",
    "| year | flow |\n|---|---|\n| 1990 | 1412.5 |\n| 1991 | 388 |\n| 1992 | 530.25 |\n| 1993 | 1.297 |\n| 1994 | 645 |\n",
    "year,date,flow\n1990,1990-12-01,1412.5\n1991,1991-01-05,388\n1992,1992-03-01,530.25\n1993,1993-03-01,1.297\n1994,1994-03-01,645\n",
];

#[test]
fn no_way_of_saving_a_table_changes_it() {
    for text in TABLES {
        let wide = |mark: &[u8], order: fn(u16) -> [u8; 2]| {
            [mark.to_vec(), text.encode_utf16().flat_map(order).collect()].concat()
        };
        let encodings = [
            text.as_bytes().to_vec(),
            [b"\xef\xbb\xbf", text.replace('\n', "\r\n").as_bytes()].concat(),
            encoding_rs::WINDOWS_1252.encode(text).0.into_owned(),
            wide(b"\xff\xfe", u16::to_le_bytes),
            wide(b"", u16::to_be_bytes),
        ];
        for bytes in encodings {
            assert_eq!(
                load(&bytes, "")
                    .and_then(|loaded| loaded.maxima)
                    .map(|maxima| shown(&maxima.record))
                    .as_deref(),
                Ok(PEAKS),
                "{text}"
            );
        }
    }
}

pub const WORKBOOKS: [&[u8]; 3] = [
    include_bytes!("../../../../tests/fixtures/files/peaks.xlsx"),
    include_bytes!("../../../../tests/fixtures/files/peaks.xls"),
    include_bytes!("../../../../tests/fixtures/files/peaks.ods"),
];

#[test]
fn workbooks_give_their_numbers_dates_and_unit() {
    for bytes in WORKBOOKS {
        let loaded = load(bytes, "").unwrap();
        assert_eq!(
            (shown(&loaded.maxima.unwrap().record).as_str(), loaded.unit.as_deref()),
            (PEAKS, Some("m3/s"))
        );
        assert!(
            in_words(&load(bytes, "sheet = 'Peeks'").err().unwrap())
                .contains("did you mean \"Peaks\"")
        );
    }
}

#[test]
fn what_is_wrong_or_unclear_is_named_with_its_line_and_key() {
    let table = |rows: &str| format!("year,flow\n1990,5\n1991,6\n1992,7\n{rows}\n1995,9\n");
    assert_refuses(&table("1993,-4"), "", &["line 5", "negative"]);
    assert_refuses(&table("1993,c. 40"), "", &["line 5", "c. 40"]);
    assert_refuses(&table("l993,4"), "", &["line 5", "year"]);
    assert_refuses(&table("1993,4,5"), "", &["line 5", "comma"]);
    assert_refuses(&table("1992,8"), "", &["lines 4 and 5", "1992"]);
    assert_refuses("year,flow\n19x0,5\n1991,6\n1992,7\n1993,8\n", "", &["line 2"]);
    assert_reads(&table("1993,-4"), "years = [1990, 1992]", "1990=5 1991=6 1992=7");
    assert_refuses(
        "year,A,B\n1990,1,2\n1991,3,4\n1992,9,6\n",
        "",
        &["value_column", "\"A\", \"B\""],
    );
    assert_reads(
        "year,A,B\n1990,1,2\n1991,3,4\n1992,9,6\n",
        "value_column = 3",
        "1990=2 1991=4 1992=6",
    );
    assert_refuses("year;flow\n1990;1.412\n1991;1.388\n", "", &["decimal"]);
    assert_reads("year;flow\n1990;1.412\n1991;1.388\n", "decimal = ','", "1990=1412 1991=1388");
    assert_refuses("date,flow\n01/02/1990,5\n03/04/1991,6\n", "", &["date_format"]);
    assert_refuses("Peak flow, Station 12\n1990,5\n1991,6\n1992,7\n", "", &["year_column"]);
    assert_refuses("year,stage\n1990,1.5\n1991,1.6\n", "", &["water levels"]);
    assert_refuses("year,flow (cfs)\n1990,5\n1991,6\n", "unit = 'm3/s'", &["cfs", "m3/s"]);
    assert_refuses("site,year,flow\na,1990,5\na,1991,6\nb,1990,7\n", "", &["station_column"]);
    assert_reads(
        "site,year,flow\n007,1990,5\n007,1991,6\nb,1990,x\n",
        "station = 7",
        "1990=5 1991=6",
    );
    assert_refuses(&"12.5\n13\n".repeat(200), "", &["daily"]);
    assert_refuses("<!DOCTYPE html><p>1990,5", "", &["web page"]);
}

#[test]
fn single_columns_and_ranges_are_read() {
    assert_reads("Afvoer\n1412,5\n1388,5\n1530,25\n", "", "0=1412.5 0=1388.5 0=1530.25");
    assert_reads("1,41\n2,38\n3,53\n4,29\n5,64\n", "", "0=41 0=38 0=53 0=29 0=64");
    assert_refuses("1802,41\n1850,38\n1871,53\n1910,29\n1950,64\n", "", &["_column"]);
    assert_reads("412.5\n0\n530\n", "", "0=412.5 0=0 0=530");
    assert_reads(
        "year,flow,lower,upper\n1990,,10,20\n1991,5,,\n1992,,30,\n1993,,,4\n",
        "",
        "1990=10 to 20 1991=5 1992=above 30 1993=below 4",
    );
}

#[test]
fn a_daily_series_becomes_annual_maxima() {
    let text = daily(1999..=2002, |day, value| format!("{day},{value}\n"));
    assert_reads(&text, "", "2000=2000 2001=2001 2002=2002");
    assert_eq!(
        maxima(&text, "")
            .unwrap()
            .left_out()
            .iter()
            .map(|left| left.year.unwrap())
            .collect::<Vec<_>>(),
        [1999, 2003]
    );
    assert_reads(&text, "water_year_start = 1", "1999=1999 2000=2000 2001=2001 2002=2002");
    assert_reads(&text, "min_coverage = 0.7\nyears = [1990, 2000]", "1999=1999 2000=2000");
    assert_reads(&text, "months = [4, 10]", "1999=1 2000=1 2001=1 2002=1");
    assert_reads(&text, "months = [11, 3]", "2000=2000 2001=2001 2002=2002");
    assert_refuses(&format!("{text}2001-05-05,7\n"), "", &["2001-05-05", "different values"]);
    let hourly = daily(1999..=2000, |day, value| {
        format!("{0} 06:00 1\n{0} 18:00 {value}\n", day.format("%d.%m.%Y"))
    });
    assert_reads(&hourly, "", "2000=2000");
    let summers = daily(1999..=2002, |day, value| {
        if ("05".."10").contains(&&*day.format("%m").to_string()) {
            format!("{day},{value}\n")
        } else {
            String::new()
        }
    });
    assert!(matches!(
        maxima(&summers, "").unwrap().advice,
        Some(Advice::Seasonal { months: [5, 9], .. })
    ));
}

const THREE: &str = "1990=412 1991=388 1992=530";

/// A table of those three floods. Each cell of `row` is kept, but for `Y`, `Q` and `q`, a tenth of it.
fn three(header: &str, row: &str) -> String {
    let rows = [(1990, 412), (1991, 388), (1992, 530)].map(|(year, flood): (i32, i32)| {
        let cell = |cell: &str| match cell {
            "Y" => year.to_string(),
            "Q" => flood.to_string(),
            "q" => (f64::from(flood) / 10.0).to_string(),
            other => other.to_owned(),
        };
        row.split(',').map(cell).collect::<Vec<_>>().join(",") + "\n"
    });
    format!("{header}\n{}", rows.concat())
}

#[test]
fn a_peak_beats_what_is_derived_from_it_and_a_name_is_no_keyword() {
    for header in [
        "Year,Peak,log Q",
        "Year,Max,Mean discharge (m3/s)",
        "Ano,Máxima,Vazão média",
        "Year,Peak,Runoff (mm)",
        "Jahr,HQ,MQ",
        "Year,Flow,Lower Mill",
        "Year,Lobith,Stage",
    ] {
        assert_reads(&three(header, "Y,Q,q"), "", THREE);
    }
    for header in [
        "Year,Rain,Ice jam",
        "Year,Long Ashton,Ashford",
        "Year,Peak Forest,Ashford",
        "Year,obs,Q_sim",
    ] {
        assert_refuses(&three(header, "Y,Q,Q"), "", &["value_column"]);
    }
    let gap = "Year,Lower Mill,Upper Mill,Ashford\n1990,1,2,412\n1991,3,4,\n1992,5,6,530\n";
    assert_reads(gap, "value_column = 'Ashford'", "1990=412 1992=530");
    let keys = "value_column = 4\nlower_column = 'Lower Mill'\nupper_column = 3";
    assert_reads(gap, keys, "1990=412 1991=3 to 4 1992=530");
}

#[test]
fn another_quantity_is_refused_wherever_the_file_names_it() {
    for (header, row, found) in [
        ("Year,Peak (feet)", "Y,Q", "water levels"),
        ("Year,Peak\n,m", "Y,Q", "water levels"),
        ("Annual maximum stage\nYear,Value", "Y,Q", "water levels"),
        ("Unit: °C\nYear,Max", "Y,Q", "temperatures"),
        ("Year,Value,Unit", "Y,Q,cm", "water levels"),
        ("Year,Parameter,Value", "Y,Precipitation,Q", "rainfall"),
        ("Year,Mean level (m),Max", "Y,q,Q", "water levels"),
        ("Year,Mean flow", "Y,Q", "means"),
    ] {
        assert_refuses(&three(header, row), "", &[found]);
    }
    let stages = three("Year,Stage (m)", "Y,Q");
    assert_refuses(&stages, "value_column = 2", &["water levels"]);
    assert_reads(&stages, "value_column = 2\nunit = 'm'", THREE);
    for header in
        ["Year,Flow (cfs) x 1000", "Peaks in thousands of cfs\nYear,Peak", "Year,Q (m3/h)"]
    {
        assert_refuses(&three(header, "Y,Q"), "unit = 'cfs'", &["convert the values"]);
    }
}

#[test]
fn every_row_is_a_value_or_is_listed() {
    let listed = |text: &str| {
        let rows = maxima(text, "").unwrap().left_out();
        rows.iter().filter_map(|row| row.line).collect::<Vec<_>>()
    };
    let floods = three("Year,Flow", "Y,Q");
    for (below, lines) in [
        ("Mean,443\nStd dev,76\n", vec![5, 6]),
        ("\nT (years),Q\n2,400\n100,900\n1000,1300\n2000,1400\n", vec![6, 7, 8, 9, 10]),
        ("#1993,999\n", vec![5]),
    ] {
        assert_reads(&format!("{floods}{below}"), "", THREE);
        assert_eq!(listed(&format!("{floods}{below}")), lines);
    }
    assert_reads(
        "Rank,Flow\n1,530\n2,412\n3,388\n4,9\n5,8\nMean,443\n",
        "",
        "0=530 0=412 0=388 0=9 0=8",
    );
    assert_refuses(&format!("{floods}#REF!,700\n"), "", &["line 5", "#REF!"]);
    let stations = three("station,year,flow", "A,Y,q") + &three("", "#12,Y,Q");
    assert_reads(&stations, "station = '#12'", THREE);
    assert_reads(&(three("station,year,flow", "A,Y,Q") + "#A,1993,999\n"), "", THREE);
    assert_reads(
        &three("station,year,flow", "Mill\u{a0}Brook,Y,Q"),
        "station = 'Mill Brook'",
        THREE,
    );
    let rows = load(format!("Title\n{floods}# checked\n").as_bytes(), "").unwrap().source.rows;
    assert_eq!(rows, Some(RowCounts { titles: 2, data: 3, others: 0, notes: 1 }));
}

#[test]
fn a_mistyped_year_is_a_question() {
    for year in ["205", "2905", "1905"] {
        let text = format!("Year,Flow\n2003,1\n2004,2\n{year},3\n2006,4\n");
        assert_refuses(&text, "", &["line 4", "far from all others"]);
    }
}

#[test]
fn one_flood_in_two_years_and_a_season_of_peaks_are_warned_about() {
    let peaks = |second: &str| {
        format!("Date,Flow\n1989-03-01,5\n1990-09-29,9\n{second},8\n1992-03-01,4\n1993-03-01,4\n")
    };
    assert_eq!(warnings(&peaks("1990-10-01"), ""), ["shared-flood"]);
    assert_eq!(warnings(&peaks("1990-11-05"), ""), [""; 0]);
    assert_eq!(warnings(&peaks("1990-11-05"), "months = [1, 6]"), ["season-of-peaks"]);
}

#[test]
fn monthly_maxima_are_covered_by_months_and_means_are_refused() {
    let monthly = |header: &str| {
        let rows = daily(1999..=2001, |day, value| match chrono::Datelike::day(&day) {
            1 => format!("{day},{value}\n"),
            _ => String::new(),
        });
        format!("Date,{header}\n{rows}")
    };
    assert_reads(&monthly("Max flow"), "", "2000=2000 2001=2001");
    assert_eq!(warnings(&monthly("Max flow"), "water_year_start = 1"), [""; 0]);
    assert_eq!(warnings(&monthly("Flow"), "water_year_start = 1"), ["monthly-values"]);
    assert_refuses(&monthly("Mean flow"), "", &["means"]);
}

#[test]
fn reverse_flow_and_dry_days_are_values() {
    let with = |word: &'static str, every: u32| {
        daily(1999..=2000, move |day, value| match chrono::Datelike::ordinal(&day) % every {
            0 if value == 1 => format!("{day},{word}\n"),
            _ => format!("{day},{value}\n"),
        })
    };
    assert_reads(&with("-3.5", 3), "", "2000=2000");
    assert_reads(&with("Dry", 1), "", "2000=2000");
    assert_reads(&with("Lücke", 3), "", "");
    assert_reads(&format!("# Missing values: -9\n{}", with("-9", 1)), "", "");
}

#[test]
fn a_bare_maximum_below_the_discharge_is_of_something_else() {
    assert_reads(&three("Year,Peak,Discharge (cfs)", "Y,q,Q"), "", THREE);
    let series = daily(1999..=2000, |day, value| format!("{day},{value},0.5\n"));
    assert_reads(&format!("Date,Mean flow (m3/s),Max\n{series}"), "", "2000=2000");
}

#[test]
fn a_second_table_below_the_first_is_not_merged_with_it() {
    for line in ["Station: Severn", "Rainfall (mm)", "From here in cfs"] {
        let text = |line: &str| format!("{}{line}\n1993,5\n", three("Year,Flow (m3/s)", "Y,Q"));
        assert_refuses(&text(line), "", &["line 5", "another station"]);
        assert_reads(&text(&format!("# {line}")), "", &format!("{THREE} 1993=5"));
    }
}

#[test]
fn a_column_of_years_gives_short_dates_their_century() {
    let text = "water_year,date,flow\n1929,3/14/29,5\n1930,12/14/29,6\n1931,3/14/31,7\n";
    assert_reads(text, "date_format = '%m/%d/%y'", "1929=5 1930=6 1931=7");
}

#[test]
fn a_row_of_units_leaves_the_stations_their_names() {
    let text = three("Year,Ash,Mill,Elm\nyyyy-yyyy,m3/s,m3/s,m3/s", "Y,q,Q,q");
    assert_reads(&text, "value_column = 'Mill'", THREE);
}

#[test]
fn a_number_that_the_separator_splits_is_a_question_whatever_follows_it() {
    let table = |header: &str, rows: [&str; 3]| {
        let rows = (1990..).zip(rows.iter().cycle().take(6)).map(|(y, row)| format!("{y},{row}\n"));
        format!("year,{header}\n{}", rows.collect::<String>())
    };
    for (header, rows) in [
        ("peak,remark", ["850,", "2,480,", "910,"]),
        ("peak,remark", ["850", "2,480", "910"]),
        ("peak,remark", ["850", "2,480", "1,310"]),
        ("peak,remark", ["85,", "2,5,", "91,"]),
        ("peak,flag", ["850,A", "2,480.5,A", "910,E"]),
        ("peak,flag", ["1,850,A", "2,480,A", "1,910,E"]),
        ("peak,stage,remark", ["850,3.1,", "2,480,4.2,", "910,3.3,"]),
        ("area,peak,remark", ["95.5,850,", "2,480,700,", "95.5,910,"]),
    ] {
        assert_refuses(&table(header, rows), "", &["one number", "quotes", "semicolons"]);
    }
    let expected = "1990=850 1991=2480 1992=910 1993=850 1994=2480 1995=910";
    assert_reads(&table("peak,remark", ["850,", "\"2,480\",", "910,"]), "", expected);
    let expected = "1990=850 1991=2 1992=910 1993=850 1994=2 1995=910";
    assert_reads(&table("peak,remark", ["850,", "2,480", "910,"]).replace(',', ";"), "", expected);
    for (header, rows) in [
        ("peak,rainfall (mm)", ["850,", "2,480", "910,"]),
        ("peak,code", ["850,140", "2,110", "910,140"]),
        ("peak,code", ["850,140,", "2,110,", "910,140,"]),
        ("peak,rank", ["850,2", "2,3,dry year", "910,1"]),
    ] {
        assert_reads(&table(header, rows), "", expected);
    }
    let days = daily(1990..=1992, |day, value| match value {
        1991 => format!("{day},1,991\n"),
        _ => format!("{day},{value}\n"),
    });
    assert_refuses(&format!("date,discharge,remark\n{days}"), "", &["line 426", "one number"]);
    let rating = File::of(b"stage,discharge\n1.5,300\n2.5,700\n3.5,1,200\n4.0,950\n").unwrap();
    let why = in_words(&rating.rating_table().err().unwrap());
    assert!(why.contains("line 4") && why.contains("one number"), "{why}");
}

#[test]
fn a_row_with_another_separator_is_refused_and_a_dated_note_is_listed() {
    let days = daily(1990..=1992, |day, value| format!("{day},{value}\n"));
    let years = "1990,5\n1991,6\n1992,7\n1993,8\n1994,9\n";
    for mark in [";", "\t", " ", "|"] {
        let days = days.replace("1991-03-01,", &format!("1991-03-01{mark}"));
        assert_refuses(&format!("date,flow\n{days}"), "", &["line 426", "one cell"]);
        assert_refuses(&format!("year,flow\n{years}1995{mark}300\n"), "", &["line 7", "one cell"]);
    }
    let notes = |row: &str| {
        let text = format!("date,flow\n{days}{row}\n");
        let parsed = File::of(text.as_bytes()).unwrap().parse(&Data::default()).unwrap();
        parsed.readings.about.rows.unwrap().notes
    };
    let rows = ["1993-01-15 downloaded in 2 parts", "3 values were estimated", "1992-02-30,"];
    assert_eq!(rows.map(notes), [1, 1, 0]);
}
