//! `inspect` for a study: each station's record as the study's own keys read it.

use super::Outcome;
use super::studies::load_study;
use super::terminal::say;
use crate::analysis::station::describe;
use crate::input::sites::sites;
use crate::input::suggestion::suggest;
use crate::output::wording::Wording;
use crate::output::{inspection, json};
use crate::results::{Station, Warning};
use std::path::Path;

/// More stations are only listed.
const MOST_SHOWN: usize = 10;

/// `other_key` is any data key among the options but the station.
pub fn run(
    path: &Path,
    station: Option<&str>,
    other_key: Option<&String>,
    as_json: bool,
) -> Outcome {
    if let Some(key) = other_key {
        return Err(format!(
            "a study has its own data keys. Set `{key}` there, and leave out the option"
        )
        .into());
    }
    let study = load_study(path)?;
    let (all, _) = sites(&study)?;
    let chosen = all
        .iter()
        .filter(|site| station.is_none_or(|id| site.id.to_lowercase() == id.to_lowercase()));
    let mut stations: Vec<Station> = chosen.map(describe).collect();
    stations.iter_mut().for_each(|station| Wording::english().fill_in(station));
    if stations.is_empty() {
        let (id, ids) =
            (station.unwrap_or_default(), Vec::from_iter(all.iter().map(|site| site.id.as_str())));
        return Err(format!(
            "{}: there is no station \"{id}\": {}",
            path.display(),
            suggest(id, &ids)
        )
        .into());
    }
    let show = |station: &Station| {
        let mut station = station.clone();
        for Warning { accepted, message, .. } in &mut station.warnings {
            message.words.extend(accepted.iter().map(|reason| format!(" Accepted: {reason}")));
        }
        inspection::of_station(&station, Wording::english())
    };
    say(&match stations.len() {
        _ if as_json => {
            String::from_utf8_lossy(&json::document(&serde_json::json!({ "stations": stations })))
                .trim_end()
                .into()
        }
        ..=MOST_SHOWN => Vec::from_iter(stations.iter().map(show)).join("\n\n"),
        _ => inspection::of_many(Vec::new(), &stations),
    });
    Ok(stations.iter().all(|station| station.error.is_none()))
}
