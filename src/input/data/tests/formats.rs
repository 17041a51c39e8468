//! The agencies' formats.

use super::*;

pub const USGS_PEAKS: &str = "#  USGS 01000000 MADE-UP CREEK\nagency_cd\tsite_no\tpeak_dt\tpeak_tm\tpeak_va\tpeak_cd\tgage_ht\n5s\t15s\t10d\t6s\t8s\t33s\t8s\n\
USGS\t01000000\t1881-00-00\t\t900\t7,Bm\t\nUSGS\t01000000\t1949-10-01\t\t100\t\t3.1\nUSGS\t01000000\t1951-04-00\t\t40\t4,Bd\t\n\
USGS\t01000000\t1952-04-02\t\t500\t8\t\nUSGS\t01000000\t1953-04-02\t\t\t\t7.5\nUSGS\t01000000\t1954-04-02\t\t7000\t3\t\n\
USGS\t01000000\t1955-04-02\t\t70\tO\t\nUSGS\t01000000\t1956-09-30\t09:00\t0\t6,C\t\n";

pub const WATSTORE: &str = "Z01000000                       USGS\nN01000000       MADE-UP CREEK\n301000000       1881        9007\n301000000       19491001    100\n\
301000000       195104     40.04B\n301000000       19520402    5008\n301000000       19530402                       7.50\n301000000       19540402   70003\n\
301000000       19550402   70.0O\n301000000       19560930   0.006C\n";

#[test]
fn usgs_peak_codes_mean_the_same_in_both_formats() {
    for text in [USGS_PEAKS, WATSTORE] {
        let loaded = load(text.as_bytes(), "").unwrap();
        assert_eq!(
            (loaded.name.as_deref(), loaded.unit.as_deref()),
            (Some("MADE-UP CREEK"), Some("cfs"))
        );
        let maxima = loaded.maxima.unwrap();
        let record = &maxima.record;
        assert_eq!(shown(record), "1950=100 1951=below 40 1952=above 500 1956=0");
        let first = &record.years()[0];
        assert_eq!((first.number, first.flood), (Some(1881), Flood::Exact(900.0)));
        assert_eq!((&first.left_out, maxima.left_out().len()), (&Some(Omission::Unperceived), 3));
        let codes: Vec<_> =
            checks::check(record).1.iter().map(|diagnostic| diagnostic.code()).collect();
        assert_eq!(codes, ["regulation", "urbanisation"]);
    }
}

pub const NRFA: &str = "[STATION NUMBER]\n1\n[END]\n[AM Details]\nYear Type,Water Year,Oct\n[End]\n[AM Rejected]\n1970,1970\n[END]\n[AM Values]\n\
12 Jan 1971,   3.500,    .940\n01 Oct 1972,   4.500,-9999.000\n03 Feb 1973,   5.500,    .960\n1974-10-01 08:45:00Z,6.5,1\n1974-10-01 09:00:00Z,7.5,1\n[END]\n";

#[test]
fn the_british_water_year_starts_at_nine_and_rejected_years_go() {
    assert_reads(NRFA, "", "1972=4.5 1973=5.5 1974=6.5 1975=7.5");
}

/// Each agency's daily format: its head, a row, and its unit.
pub fn agency_series() -> Vec<(String, &'static str)> {
    let series = |head: &str, row: fn(chrono::NaiveDate, i32) -> String| {
        head.to_owned() + &daily(1999..=2000, row)
    };
    vec![
        (
            series(
                "# USGS\nagency_cd\tsite_no\tdatetime\t1_00065_00003\t2_00060_00003\t2_00060_00003_cd\n5s\t15s\t20d\t14n\t14n\t10s\nUSGS\t01\t1998-12-31\t2\tIce\tP\n",
                |day, value| format!("USGS\t01\t{day}\t9999\t{value}\tA\n"),
            ),
            "cfs",
        ),
        (
            series(
                "# Title: GRDC STATION DATA FILE\n# DATA\nYYYY-MM-DD;hh:mm; Value\n1998-12-31;--:--; -999.000\n",
                |day, value| format!("{day};--:--; {value}.000\n"),
            ),
            "m3/s",
        ),
        (
            series(
                "Daily Discharge (m3/s) (PARAM = 1) and Daily Water Level (m) (PARAM = 2)\n ID,PARAM,Date,Value,SYM\n",
                |day, value| {
                    format!("01A,1,{0},{value},B\n01A,2,{0},9999,\n", day.format("%Y/%m/%d"))
                },
            ),
            "m3/s",
        ),
        (
            series(" ID,PARAM,YEAR,DD,Value,SYM\n", |day, value| {
                format!("01A,1,{},{value},\n", day.format("%Y,%-j"))
            }),
            "m3/s",
        ),
        (
            series(
                "#,\"Australian Bureau of Meteorology\"\n#,\"Daily streamflow (ML/day) and quality code\"\nDate,Flow (ML),Bureau QCode\n",
                |day, value| format!("{day},{value},A\n"),
            ),
            "ML/d",
        ),
        (
            series(
                "#ts_unitname;cubic meter per second\n#Timestamp;Value;Quality Code;Interpolation Type\n",
                |day, value| format!("{day}T00:00:00.000+10:00;{value}.000;10;603\n"),
            ),
            "m3/s",
        ),
        (
            series(
                "MEETPUNT_IDENTIFICATIE;GROOTHEID_OMSCHRIJVING;EENHEID_CODE;WAARNEMINGDATUM;WAARNEMINGTIJD;NUMERIEKEWAARDE;KWALITEITSOORDEEL_CODE\nLobith;Debiet;m3/s;02-01-2000;06:00:00;99999;Hiaatwaarde\n",
                |day, value| {
                    format!(
                        "Lobith;Debiet;m3/s;{0};00:00:00;{value},0;Normale waarde\nLobith;Waterhoogte;cm;{0};00:00:00;-5;Normale waarde\n",
                        day.format("%d-%m-%Y")
                    )
                },
            ),
            "m3/s",
        ),
    ]
}

#[test]
fn agencies_daily_files_give_discharge_only() {
    for (text, unit) in agency_series() {
        let loaded = load(text.as_bytes(), "").unwrap();
        assert_eq!(
            (loaded.maxima.map(|maxima| shown(&maxima.record)).as_deref(), loaded.unit.as_deref()),
            (Ok("2000=2000"), Some(unit)),
            "{}",
            &text[..80]
        );
    }
    assert_reads(
        &agency_series()[0].0.replace('\n', "\t\n").replace("_cd", "_CD"),
        "",
        "2000=2000",
    );
    assert_reads(&agency_series()[1].0.replace(".000", ",000"), "", "2000=2000");
    assert_refuses(&agency_series()[0].0.replace("00060", "00010"), "", &["not discharge"]);
    assert_refuses(&agency_series()[6].0.replace("Debiet", "Waterhoogte"), "", &["water levels"]);
}

/// Each of these holds a flood of 2000 in the year 2000, if `{day}` and `{value}` are filled in for
/// every day. Then come the format, its unit, and what makes it a file of another quantity.
const SERIES: [(&str, &str, &str, &str, [&str; 2]); 14] = [
    (
        "x,y,monitoring_location_id,parameter_code,statistic_id,time,value,unit_of_measure\n",
        "1.5,2.5,USGS-01,00060,00003,{day},{value},ft^3/s\n",
        "usgs-api",
        "cfs",
        ["00060", "00065"],
    ),
    (
        "agency_cd,site_no,Date,X_00060_00003,X_00060_00003_cd\n",
        "USGS,01,{day},{value},A\n",
        "usgs-daily",
        "cfs",
        ["00060", "00065"],
    ),
    (
        "station,id,1\ndataType,id,gdf\ndataType,parameter,Flow\ndataType,units,m3/s\ndata,first,1999-01-01\ndata,last,2000-12-31\n",
        "{day},{value}\n",
        "nrfa-csv",
        "m3/s",
        ["Flow", "Rainfall"],
    ),
    (
        "measure,dateTime,date,value,quality\n",
        "ids/measures/a-flow-m-86400-m3s-qualified,{day}T09:00:00,{day},{value},Good\n",
        "environment-agency",
        "m3/s",
        ["flow-m-86400-m3s", "level-i-900-m"],
    ),
    (
        "Station name,Mill\nEasting,\"1234\"\nParameter Type,Flow\nTime stamp,Value[m³/s],State of value,Tags\n31/12/1998 09:00:00,---,M;I\n",
        "{day} 09:00:00,{value},G;C\n",
        "wiski",
        "m3/s",
        ["[m³/s]", "[m]"],
    ),
    (
        " ID,Date,Parameter/Paramètre,Value/Valeur,Symbol/Symbole\n",
        "01A,{day},discharge/débit,{value},\n",
        "wsc",
        "m3/s",
        ["discharge/débit", "water level/niveau"],
    ),
    (
        "STATION_NUMBER,DATE,LEVEL,DISCHARGE,DISCHARGE_SYMBOL_EN\n",
        "01A,{day},9999,{value},\n",
        "geomet",
        "m3/s",
        ["DISCHARGE,DISCHARGE_", "TEMPERATURE,LEVEL_"],
    ),
    (
        "code_site;code_station;date_obs_elab;resultat_obs_elab;grandeur_hydro_elab\n",
        "Z1;Z101;{day};{value}.0;QmnJ\nZ1;;{day};{value}.0;QmnJ\n",
        "hubeau",
        "l/s",
        ["QmnJ", "HIXnJ"],
    ),
    (
        "Date (TU),Valeur (en m³/s),Statut,Qualification\n",
        "{day}T00:00:00.000Z,{value},16,20\n",
        "hydroportail",
        "m3/s",
        ["m³/s", "mm"],
    ),
    (
        "HZB-Nummer:;1\nPegelnullpunkt:\n gültig seit:;Höhe:\n01.01.1952;140,48\n01.01.1962;140,50\n01.01.1972;140,52\nEinheit:;m³/s\nWerte:\n31.12.1998 00:00:00;Lücke\n",
        "{day} 00:00:00;{value},0\n",
        "ehyd",
        "m3/s",
        ["m³/s", "°C"],
    ),
    (
        "Messstellen-Nr.:;1\n\n\"Tageswerte Abfluss [m³/s]\"\nDatum;Mittelwert;Maximum;Minimum;Prüfstatus\n",
        "{day};0,5;{value},0;0,1;Geprueft\n",
        "gkd",
        "m3/s",
        ["Abfluss [m³/s]", "Wasserstand [cm]"],
    ),
    (
        "Stationsnummer;Parameter;Zeitreihe;Parametereinheit;Zeitstempel;Wert\n",
        "1;Abfluss;Tagesmittel;m3/s;{day} 00:00:00;{value}.000\n",
        "bafu",
        "m3/s",
        ["Abfluss", "Pegel"],
    ),
    (
        "#SANR1|*|CUNITm3/s|*|RINVAL-5|*|\n199812311200 -5\n",
        "{compact}1200 {value}\n",
        "zrxp",
        "m3/s",
        ["m3/s", "cm"],
    ),
    ("", "01000000 {parts} {value}.00 A:e\n", "camels-us", "cfs", ["", ""]),
];

#[test]
fn each_agency_gives_its_discharge_and_unit_and_refuses_other_quantities() {
    for (head, row, format, unit, [discharge, other]) in SERIES {
        let rows = daily(1999..=2000, |day, value| {
            row.replace("{day}", &day.to_string())
                .replace("{compact}", &day.format("%Y%m%d").to_string())
                .replace("{parts}", &day.format("%Y %m %d").to_string())
                .replace("{value}", &value.to_string())
        });
        let text = format!("{head}{rows}");
        let loaded = load(text.as_bytes(), "").unwrap_or_else(|why| panic!("{format}: {why:?}"));
        assert_eq!((loaded.source.format_name, loaded.unit.as_deref()), (Some(format), Some(unit)));
        assert_reads(&text, "", "2000=2000");
        assert_reads(&text, &format!("format = '{format}'"), "2000=2000");
        if discharge != other {
            assert_refuses(&text.replace(discharge, other), "", &["not discharge"]);
        }
    }
}

#[test]
fn the_usgs_services_words_are_the_old_codes() {
    let rows = [
        ("1881", "1881-01-01", "900", "HISTORIC MONTHUNKNOWN"),
        ("1950", "1949-10-01", "100", ""),
        ("1951", "1951-04-01", "40", "LESSTHAN DAYUNKNOWN"),
        ("1952", "1952-04-02", "500", "GREATERTHAN"),
        ("1954", "1954-04-02", "7000", "DAMFAILURE"),
        ("1955", "1955-04-02", "70", "OPPORTUNISTIC"),
        // Late on 30 September is already October in UTC.
        ("1956", "1956-10-01", "0", "REGULATED URBAN"),
    ];
    let csv = rows.map(|(year, time, value, words)| {
        let words: Vec<&str> = words.split(' ').collect();
        format!(
            "00060,{year},{time},{value},\"['{}']\"\n00065,{year},{time},3.5,\n",
            words.join("', '")
        )
    });
    let features = rows.map(|(year, time, value, words)| {
        let qualifier: Vec<&str> = words.split(' ').collect();
        serde_json::json!({ "properties": {
            "parameter_code": "00060", "water_year": year, "time": time, "value": value,
            "qualifier": qualifier,
        }})
    });
    let csv = format!("parameter_code,water_year,time,value,qualifier\n{}", csv.concat());
    for text in [csv, serde_json::json!({ "features": features }).to_string()] {
        assert_reads(&text, "", "1950=100 1951=below 40 1952=above 500 1956=0");
        let record = maxima(&text, "").unwrap().record;
        assert_eq!(record.years()[0].left_out, Some(Omission::Unperceived));
    }
    let page = serde_json::json!({ "features": features, "links": [{ "rel": "next" }] });
    assert_refuses(&page.to_string(), "", &["first page"]);
}

#[test]
fn canadas_peaks_are_maxima_of_calendar_years() {
    let text = "STATION_NUMBER,DATA_TYPE_EN,DATE,PEAK_CODE_EN,PEAK\n\
        A,Discharge,1990-04-01,Maximum,5\nA,Discharge,1990-08-01,Minimum,1\n\
        A,Water Level,1990-04-01,Maximum,99\nA,Discharge,1991-11-01,Maximum,6\n";
    assert_reads(text, "", "1990=5 1991=6");
    assert_refuses(text, "water_year_start = 10", &["calendar years", "Remove"]);
}

#[test]
fn grdcs_correction_goes_first_row_by_row() {
    let rows = daily(1999..=2001, |day, value| match (value, day.to_string().as_str()) {
        (2000, _) => format!("{day};--:--;9999.000;2000.000;1\n"),
        (_, "2001-04-01") => format!("{day};--:--;9999.000;-999.000;99\n"),
        _ => format!("{day};--:--;{value}.000;-999.000;-999\n"),
    });
    let head = "# Title: GRDC STATION DATA FILE\nYYYY-MM-DD;hh:mm; Original; Calculated; Flag\n";
    assert_reads(&format!("{head}{rows}"), "", "2000=2000 2001=2001");
}

#[test]
fn a_fixed_format_takes_long_site_numbers_and_no_column_keys() {
    let long = WATSTORE.replace("01000000       ", "010000000000001");
    assert_reads(&long, "", "1950=100 1951=below 40 1952=above 500 1956=0");
    assert_refuses(WATSTORE, "where = { a = 'b' }", &["Remove `where`"]);
    assert_eq!(warnings(WATSTORE, "value_column = 2")[0], "idle-key");
    assert_refuses("[STATION NUMBER]\n1\n[POT Details]\n", "", &["threshold", ".AM file"]);
}
