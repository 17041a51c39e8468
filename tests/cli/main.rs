//! The command, run as its users run it. One binary holds all of these, since each links polars.

mod accept;
mod bulletin_17c;
mod change;
mod collections;
mod combinations;
mod compatibility;
mod design;
mod diff;
mod diff_summary;
mod docs;
mod draws;
mod evidence;
mod experiments;
mod feh;
mod fetch;
mod folder;
mod incremental;
mod index_flood;
mod layout;
mod mistakes;
mod network;
#[cfg(unix)]
mod ownership;
mod peaks;
mod populations;
mod records;
mod reference;
mod regions;
mod report;
mod request;
mod review;
mod run;
mod server;
mod warnings;
mod windows;
mod workspace;
