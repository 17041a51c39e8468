//! The agencies whose files are tables with a vocabulary of their own. To add one, add an entry.

use super::agency::{Agency, Selector};
use crate::input::data::quantity::Quantity;
use crate::input::data::quantity::Statistic;
use crate::input::data::table::{Heading, Meaning, named_quantity};

/// Canada's real-time service writes 47 for discharge and 46 for level.
const CANADIAN_PARAMETER: Selector = Selector {
    column: &["Parameter/Paramètre", "DATA_TYPE_EN"],
    keeps: |cell| {
        cell == "47" || cell.get(..9).is_some_and(|s| s.eq_ignore_ascii_case("discharge"))
    },
    quantity: |cell| if cell == "46" { Quantity::Level } else { named_quantity(cell) },
};

const CANADIAN_MAXIMUM: Selector = Selector {
    column: &["Type/Catégorie", "PEAK_CODE_EN"],
    keeps: |cell| cell.eq_ignore_ascii_case("maximum"),
    quantity: |_| Quantity::Other,
};

const WSC_SERVICE: Agency = Agency {
    format: "wsc",
    headers: &["Parameter/Paramètre", "Value/Valeur"],
    value: &["Value/Valeur"],
    date: &["Date"],
    station: &["ID"],
    selectors: &[CANADIAN_PARAMETER, CANADIAN_MAXIMUM],
    unit: Some("m3/s"),
    has_decimal_point: true,
    ..Agency::PLAIN
};

const GEOMET: Agency = Agency {
    format: "geomet",
    headers: &["STATION_NUMBER", "DISCHARGE", "DISCHARGE_SYMBOL_EN"],
    value: &["DISCHARGE", "PEAK", "MAX_VALUE"],
    date: &["MAX_DATE", "DATE"],
    station: &["STATION_NUMBER"],
    station_name: &["STATION_NAME"],
    ..WSC_SERVICE
};

const GEOMET_PEAKS: Agency = Agency { year: &["IDENTIFIER"], has_calendar_peaks: true, ..GEOMET };

pub const ALL: [Agency; 15] = [
    Agency {
        headers: &["Parameter/Paramètre", "Type/Catégorie", "Value/Valeur"],
        has_calendar_peaks: true,
        ..WSC_SERVICE
    },
    WSC_SERVICE,
    GEOMET,
    Agency { headers: &["PEAK_CODE_EN", "PEAK"], ..GEOMET_PEAKS },
    Agency { headers: &["DATA_TYPE_EN", "MAX_VALUE"], ..GEOMET_PEAKS },
    // The measure's name holds quantity, statistic and unit: …-flow-m-86400-m3s-qualified.
    Agency {
        format: "environment-agency",
        headers: &["measure", "dateTime", "value"],
        value: &["value"],
        date: &["dateTime"],
        station: &["measure"],
        selectors: &[Selector {
            column: &["measure"],
            keeps: |id| id.contains("-flow-") && id.contains("-m3") && !id.contains("-flow-min-"),
            quantity: named_quantity,
        }],
        unit: Some("m3/s"),
        has_decimal_point: true,
        ..Agency::PLAIN
    },
    Agency {
        format: "wiski",
        headers: &["Time stamp", "State of value"],
        date: &["Time stamp"],
        name_label: Some("Station name"),
        ..Agency::PLAIN
    },
    Agency {
        format: "nrfa-csv",
        text: "dataType,id,",
        name_label: Some("station name"),
        ..Agency::PLAIN
    },
    // Q is discharge and H is stage; QmM is a monthly mean, and QIN… a minimum. A request for a
    // site gives the site's own series beside those of its stations, whose periods may overlap.
    Agency {
        format: "hubeau",
        headers: &["date_obs_elab", "resultat_obs_elab"],
        value: &["resultat_obs_elab"],
        date: &["date_obs_elab"],
        station: &["code_site", "code_station"],
        gauge: &["code_station"],
        preferred: (&["code_station"], ""),
        selectors: &[Selector {
            column: &["grandeur_hydro_elab"],
            keeps: |code| code.starts_with('Q') && code != "QmM" && !code.starts_with("QIN"),
            quantity: |code| if code.starts_with('H') { Quantity::Level } else { Quantity::Other },
        }],
        unit: Some("l/s"),
        has_decimal_point: true,
        ..Agency::PLAIN
    },
    Agency {
        format: "hydroportail",
        headers: &["Date (TU)", "Statut", "Qualification"],
        date: &["Date (TU)"],
        ..Agency::PLAIN
    },
    Agency {
        format: "ehyd",
        text: "HZB-Nummer:",
        date_format: Some("%d.%m.%Y"),
        name_label: Some("Messstelle:"),
        ..Agency::PLAIN
    },
    Agency {
        format: "gkd",
        text: "Messstellen-Nr.:",
        name_label: Some("Messstellen-Name:"),
        ..Agency::PLAIN
    },
    Agency {
        format: "bafu",
        headers: &["Parametereinheit", "Zeitstempel", "Wert"],
        value: &["Wert"],
        date: &["Zeitstempel"],
        station: &["Stationsnummer"],
        station_name: &["Stationsname"],
        selectors: &[
            Selector {
                column: &["Parameter"],
                keeps: |cell| Heading::of(cell).meaning == Meaning::Discharge,
                quantity: |cell| {
                    if cell == "Pegel" { Quantity::Level } else { named_quantity(cell) }
                },
            },
            Selector {
                column: &["Zeitreihe"],
                keeps: |cell| {
                    cell == "Tagesmittel"
                        || cell != "Jahresmittel"
                            && Heading::of(cell).statistic != Some(Statistic::Least)
                },
                quantity: |_| Quantity::Other,
            },
        ],
        has_decimal_point: true,
        ..Agency::PLAIN
    },
    // A month may stand twice: as it was measured (1), and once it has been checked (2).
    Agency {
        format: "ana",
        headers: &["EstacaoCodigo", "NivelConsistencia", "Vazao01"],
        station: &["EstacaoCodigo"],
        preferred: (&["NivelConsistencia"], "2"),
        unit: Some("m3/s"),
        ..Agency::PLAIN
    },
    Agency {
        format: "caravan",
        headers: &["streamflow", "total_precipitation_sum"],
        value: &["streamflow"],
        unit: Some("mm/d"),
        ..Agency::PLAIN
    },
];
