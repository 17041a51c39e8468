//! Why a file is not refreshed. These go to the terminal only.

use super::VARIABLE;
use crate::input::data::DataError;
use rustls::CertificateError;
use std::path::PathBuf;
use ureq::http::StatusCode;

/// A study that `fetch` cannot serve.
#[derive(Debug, thiserror::Error)]
pub enum FetchError {
    #[error(
        "{study}: `path` is \"{path}\", {fault}. Keep fetched data in the study's folder, such as \
         data/station.txt"
    )]
    BadDestination { study: PathBuf, path: String, fault: PathFault },
    #[error("{folder}: {cause}")]
    NoFolder { folder: PathBuf, cause: std::io::Error },
    #[error("{study}: {path} has two different `url`s. Give each its own `path`")]
    TwoUrls { study: PathBuf, path: PathBuf },
    #[error(
        "{variable} is not the address of a proxy, and fetch will not go round it. Write it as \
         http://host:port or socks5://host:port, with any @ or / in a password as %40 or %2F; or unset it"
    )]
    BadProxy { variable: &'static str },
    #[error(
        "the proxy in Windows' settings is not an address, and fetch will not go round it. Correct it \
         there, or set HTTPS_PROXY to http://host:port"
    )]
    BadWindowsProxy,
    #[error(
        "entry {number} of {VARIABLE} is neither HOST=KEY nor HOST?PARAMETER=KEY. Write it as \
         api.waterdata.usgs.gov=KEY, with spaces between entries"
    )]
    BadKey { number: usize },
}

#[derive(Debug, thiserror::Error)]
pub enum PathFault {
    #[error("and fetch does not write outside the study's folder")]
    Outside,
    #[error("and a link leads it outside the study's folder")]
    LinkedOutside,
    #[error("which is hidden, a folder or a study")]
    Reserved,
}

/// A failure that may pass, so that it is worth trying again.
#[derive(Debug, thiserror::Error)]
pub enum Passing {
    #[error("there was no answer{} ({cause})", if_any(" through the proxy ", .proxy.as_deref(), ""))]
    NoAnswer { cause: Box<ureq::Error>, proxy: Option<String> },
    #[error("the server answered {status}")]
    Busy { status: StatusCode, asked_wait: std::time::Duration },
    #[error("the download broke off ({0})")]
    BrokeOff(std::io::Error),
}

/// Why the pages of a reply cannot be joined.
#[derive(Debug, thiserror::Error)]
pub enum Unfollowed {
    #[error("the next is on another host or port ({host})")]
    OtherHost { host: String },
    #[error("the server says that there is more, and does not give it")]
    NoWayOn,
    #[error("there are more than {most}")]
    TooMany { most: usize },
    #[error("the next has other columns")]
    OtherColumns,
    #[error("the next repeats rows")]
    Repeats,
    #[error("the server answered {status} for page {page}{}", if_any(": \"", Some(.reason), "\""))]
    Refused { page: usize, status: StatusCode, reason: String },
}

/// A download that does not replace the stored file.
#[derive(Debug, thiserror::Error)]
pub enum DownloadError {
    #[error("{0}. Check the address and any proxy, raise `--timeout` or `--retries`, or try later")]
    Passing(#[from] Passing),
    #[error("\"{text}\" is no web address. Check `url`")]
    NoAddress { text: String },
    #[error("the server redirected it more than {most} times. Check `url`")]
    Redirections { most: usize },
    #[error("the server answered {status}{}. {}", if_any(": \"", Some(.reason), "\""), remedy(*.status))]
    Refused { status: StatusCode, reason: String },
    #[error(
        "the certificate of {host} is not trusted: {}. If your organisation or its proxy signs \
         certificates, add its own to the system's, or set SSL_CERT_FILE to that PEM file{}",
        distrust(.cause),
        if_any(". Some certificates could not be read: ", .unread.as_deref(), "")
    )]
    Untrusted { host: String, cause: CertificateError, unread: Option<String> },
    #[error("no encrypted connection came about ({0}). Check that `url` is one for https")]
    NoEncryption(rustls::Error),
    #[error(
        "{VARIABLE} has a key for {host}, which is not sent unencrypted. Use https:// in `url`"
    )]
    KeyInTheClear { host: String },
    #[error(
        "the reply comes in pages, which cannot be followed past the first page or a later one: \
         {0}. Ask for all rows at once with a larger `limit` in `url`, for JSON, which has links, \
         or for a fixed order with `sortby`. If none helps, download the record in periods and \
         join those"
    )]
    Unfollowed(#[from] Unfollowed),
    #[error("the download is larger than {megabytes} MB. Ask for less, or raise `--max-size`")]
    TooLarge { megabytes: u64 },
    /// The catalogue has the words for the cause.
    #[error("the download does not read as discharge data")]
    Unreadable(DataError),
    #[error(
        "the download does not read as discharge data: it holds fewer than {fewest} annual maxima"
    )]
    TooFewYears { fewest: usize },
}

fn if_any(before: &str, text: Option<&str>, after: &str) -> String {
    text.filter(|text| !text.is_empty())
        .map_or(String::new(), |text| format!("{before}{text}{after}"))
}

fn remedy(status: StatusCode) -> String {
    match status {
        StatusCode::UNAUTHORIZED | StatusCode::FORBIDDEN => {
            format!("Check `url`, and give any key for its host in {VARIABLE}")
        }
        _ => "Check `url`".into(),
    }
}

fn distrust(cause: &CertificateError) -> String {
    match cause {
        CertificateError::UnknownIssuer => "no known authority has signed it".into(),
        other => other.to_string(),
    }
}
