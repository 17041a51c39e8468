//! Whatever is done to a file, it gives sound values or a message.

use super::formats::{NRFA, USGS_PEAKS, WATSTORE, agency_series};
use super::tables::{TABLES, WORKBOOKS};
use super::*;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

fn sound_files() -> Vec<Vec<u8>> {
    let series = agency_series().into_iter().map(|(text, _)| text[..900].to_owned());
    let texts =
        TABLES.into_iter().chain([USGS_PEAKS, WATSTORE, NRFA]).map(str::to_owned).chain(series);
    texts.map(String::into_bytes).chain(WORKBOOKS.map(<[u8]>::to_vec)).collect()
}

proptest! {
    #![proptest_config(Config { cases: 4000, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() })]

    #[test]
    fn damaged_files_give_sound_values_or_a_message(
        bytes in prop::sample::select(sound_files()),
        edits in prop::collection::vec((any::<prop::sample::Index>(), 0..12_usize, "[0-9,;:.\"\t\n #/e\\[é³-]{0,6}"), 1..6),
        format in prop::option::weighted(0.2, prop::sample::select(format_names())),
    ) {
        let mut bytes = bytes;
        for (place, length, insert) in edits {
            let start = place.index(bytes.len() + 1);
            let length = if is_binary(&bytes) { insert.len() } else { length };
            bytes.splice(start..bytes.len().min(start + length), insert.bytes());
        }
        match load(&bytes, &format.map_or(String::new(), |name| format!("format = '{name}'"))).and_then(|loaded| loaded.maxima) {
            Ok(maxima) => prop_assert!(maxima.record.values().all(|value| value.is_finite() && value >= 0.0)),
            Err(why) => prop_assert!(in_words(&why).len() > 20),
        }
        let _ = File::of(&bytes).and_then(|file| file.rating_table());
    }
}
