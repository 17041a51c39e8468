//! Files that are not text, whole and damaged.

use super::limits::archive;
use super::remedies::{FLOODS, RIGHT};
use super::*;
use rand::{RngExt, SeedableRng};
use std::io::Write;

macro_rules! fixture {
    ($name:literal) => {
        include_bytes!(concat!("../../../../tests/fixtures/files/", $name)).as_slice()
    };
}

pub const STATIONS: &[u8] = fixture!("stations.nc");

fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

/// Each with its keys and its unit.
fn sound_files() -> Vec<(Vec<u8>, &'static str, Option<&'static str>)> {
    let table = format!("year,flow (l/s)\n{FLOODS}1993,\n");
    let with_note =
        [("read me.txt", b"Retrieved 2024-01-05.\n".as_slice()), ("a/b.csv", table.as_bytes())];
    vec![
        (fixture!("pandas.parquet").into(), "station = 'Mill Brook'", None),
        (fixture!("polars.parquet").into(), "", Some("cfs")),
        (fixture!("packed.nc").into(), "", Some("cfs")),
        (STATIONS.into(), "station = 'A1'", Some("m3/s")),
        (fixture!("ragged.nc").into(), "station = 8", None),
        (gzipped(table.as_bytes()), "", Some("l/s")),
        (archive(&with_note), "", Some("l/s")),
        (archive(&[("q.nc.gz", &gzipped(fixture!("packed.nc")))]), "", Some("cfs")),
    ]
}

#[test]
fn each_container_gives_its_maxima_and_its_unit() {
    for (index, (bytes, keys, unit)) in sound_files().into_iter().enumerate() {
        let loaded = load(&bytes, keys).unwrap();
        assert_eq!(loaded.unit.as_deref(), unit, "{index}");
        let maxima = loaded.maxima.unwrap();
        assert_eq!(shown(&maxima.record), RIGHT, "{index}");
        assert_eq!(maxima.record.interrupted().count(), 0, "{index}");
    }
}

#[test]
fn a_netcdf_file_has_stations_with_names_and_refuses_other_quantities() {
    let second = load(STATIONS, "station = 'B2'").unwrap();
    assert_eq!(second.name.as_deref(), Some("Birch"));
    assert_eq!(shown(&second.maxima.unwrap().record), "1990=824 1991=776 1992=1060");
    let rain = maxima(fixture!("packed.nc"), "value_column = 'tp'").unwrap_err();
    assert!(in_words(&rain).contains("rainfall"));
    let july_is_a_gap = maxima(fixture!("packed.nc"), "min_coverage = 0.95").unwrap();
    assert_eq!(shown(&july_is_a_gap.record), "1990=412 1992=530");
}

#[test]
fn other_binary_kinds_are_named() {
    let tar = [&[b'a'; 257][..], b"ustar\0"].concat();
    for (bytes, name) in [
        (b"SQLite format 3\0\x10\0".to_vec(), "SQLite"),
        (b"ZDSS\0\0".to_vec(), "HEC-DSS"),
        (gzipped(&tar), "tar"),
        (b"%PDF-1.7\n".to_vec(), "PDF"),
    ] {
        assert!(in_words(&File::of(&bytes).err().unwrap()).contains(name));
    }
    assert_reads(&format!("GRIB RIVER\nyear,flow\n{FLOODS}"), "", RIGHT);
}

#[test]
fn what_a_file_unpacks_to_is_limited() {
    let megabyte = gzipped(&[b'7'; 1 << 20]);
    let refused = File::of(megabyte.repeat(513)).err();
    assert_eq!(refused, Some(DataError::TooLargeUnpacked { megabytes: 512 }));
}

#[test]
fn a_formula_that_is_stored_as_zero_is_no_dry_year() {
    let why = in_words(&maxima(fixture!("zero-formulas.xlsx"), "").unwrap_err());
    assert!(why.contains("line 3") && why.contains("formula"), "{why}");
}

#[test]
fn a_truncated_container_is_refused_and_a_corrupted_one_gives_sound_values_or_a_message() {
    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    for (index, (bytes, keys, _)) in sound_files().into_iter().enumerate() {
        for _ in 0..40 {
            let length = rng.random_range(8..bytes.len());
            // A file may end in a variable that is not read.
            match maxima(&bytes[..length], keys) {
                Ok(maxima) => assert_eq!(shown(&maxima.record), RIGHT, "{index} at {length}"),
                Err(why) => {
                    assert!(in_words(&why).contains("cut off"), "{index} at {length}: {why:?}")
                }
            }
        }
        for _ in 0..150 {
            let mut damaged = bytes.clone();
            for _ in 0..rng.random_range(1..4) {
                let reach = [200, bytes.len()][rng.random_range(0..2)].min(bytes.len());
                let offset = rng.random_range(0..reach);
                damaged[if rng.random() { offset } else { bytes.len() - 1 - offset }] =
                    rng.random();
            }
            match maxima(&damaged, keys) {
                Ok(maxima) => assert!(maxima.record.values().all(|x| x.is_finite() && x >= 0.0)),
                Err(why) => assert!(in_words(&why).len() > 20),
            }
        }
    }
}
