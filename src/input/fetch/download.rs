//! One reply, with redirections, time-outs, retries and a cap on its size.

use super::address::{Address, encoded};
use super::error::{DownloadError, FetchError, Passing};
use super::{Keys, network};
use crate::input::data::secrets;
use base64::Engine;
use std::io::Read;
use std::time::{Duration, SystemTime};
use ureq::Body;
use ureq::http::{Response, StatusCode};

/// A server that asks for a longer wait is given up on until the next run.
const LONGEST_WAIT: Duration = Duration::from_secs(120);
/// The wait before the second attempt. It doubles with each further one, so many times at most.
const FIRST_WAIT: Duration = Duration::from_millis(500);
const MOST_DOUBLINGS: u32 = 7;
/// Time-out, too early and too many requests: the client errors that pass.
const PASSING_STATUSES: [u16; 3] = [408, 425, 429];
/// A whole reply, an empty one, and a page of a longer one.
const GOOD_STATUSES: [u16; 3] = [200, 204, 206];
const MOST_REDIRECTIONS: usize = 10;
/// Of a refusal's body so many bytes are read, and so many characters shown.
const REASON_READ: u64 = 16 << 10;
const REASON_SHOWN: usize = 300;

pub struct Limits {
    pub timeout: Duration,
    pub retries: u32,
    /// In bytes, for all pages of a download together.
    pub largest: u64,
}

pub struct Client {
    agent: ureq::Agent,
    routes: network::Routes,
    keys: Keys,
    pub(super) limits: Limits,
    unread_certificates: Option<String>,
}

pub struct Reply {
    /// Where it came from, after any redirection.
    pub address: Address,
    pub body: Vec<u8>,
    /// The server says that there is more.
    pub is_partial: bool,
    /// The server says that there is nothing.
    pub is_end: bool,
    /// Its `Link` headers.
    pub links: String,
    /// Whether a length, chunks or a checksum show that the body is complete.
    pub has_sure_end: bool,
}

fn header<'a>(response: &'a Response<Body>, name: &str) -> Option<&'a str> {
    response.headers().get(name)?.to_str().ok()
}

/// `Retry-After` holds seconds or a date.
fn asked_wait(value: &str) -> Option<Duration> {
    let until = || httpdate::parse_http_date(value).ok()?.duration_since(SystemTime::now()).ok();
    value.trim().parse().ok().map(Duration::from_secs).or_else(until)
}

fn is_packed(response: &Response<Body>) -> bool {
    header(response, "content-encoding")
        .is_some_and(|encoding| encoding.to_lowercase().ends_with("gzip"))
}

/// At most so many bytes of the body. It is unpacked here, since ureq would then hide its length.
fn read(response: &mut Response<Body>, most: u64, bytes: &mut Vec<u8>) -> std::io::Result<usize> {
    let (is_packed, reader) = (is_packed(response), response.body_mut().as_reader());
    match is_packed {
        true => flate2::read::MultiGzDecoder::new(reader).take(most).read_to_end(bytes),
        false => reader.take(most).read_to_end(bytes),
    }
}

/// The words of a page or a message, on one line.
fn without_markup(text: &str) -> String {
    let is_words = |part: &&str| !part.starts_with("style") && !part.starts_with("script");
    let parts = text.split('<').filter(is_words);
    let words: Vec<&str> = match text.trim_start().starts_with('<') {
        true => parts.filter_map(|part| Some(part.split_once('>')?.1)).collect(),
        false => vec![text],
    };
    words.iter().flat_map(|phrase| phrase.split_whitespace()).collect::<Vec<_>>().join(" ")
}

impl Client {
    pub fn new(limits: Limits, keys: Keys) -> Result<Self, FetchError> {
        let (tls, unread_certificates) = network::trust();
        let config = ureq::Agent::config_builder()
            .tls_config(tls)
            .timeout_global(Some(limits.timeout))
            .http_status_as_error(false)
            // They are followed here, so that each host gets its own key and no other.
            .max_redirects(0)
            .user_agent(concat!("floodstudy/", env!("CARGO_PKG_VERSION")));
        let routes = network::Routes::of_machine()?;
        Ok(Self { agent: config.build().into(), routes, keys, limits, unread_certificates })
    }

    /// Every spelling of the secrets that a server may repeat.
    pub(super) fn secrets(&self, url: &str) -> Vec<String> {
        let decoded = |text| percent_encoding::percent_decode_str(text).decode_utf8_lossy().into();
        let all = self.keys.secrets().chain(secrets(url)).filter(|secret| !secret.is_empty());
        all.flat_map(|secret| [secret.to_owned(), encoded(secret), decoded(secret)]).collect()
    }

    /// A reply of at most `room` bytes.
    pub(super) fn get(&self, address: &Address, room: u64) -> Result<Reply, DownloadError> {
        let mut attempt = 0;
        loop {
            let outcome = self.try_once(address, room);
            let asked_wait = match &outcome {
                Err(DownloadError::Passing(Passing::Busy { asked_wait, .. })) => *asked_wait,
                Err(DownloadError::Passing(_)) => Duration::ZERO,
                _ => return outcome,
            };
            if attempt >= self.limits.retries || asked_wait > LONGEST_WAIT {
                return outcome;
            }
            std::thread::sleep(asked_wait.max(FIRST_WAIT * (1 << attempt.min(MOST_DOUBLINGS))));
            attempt += 1;
        }
    }

    fn ask(&self, address: &Address) -> Result<Response<Body>, DownloadError> {
        let (mut target, mut headers) = (address.clone(), vec![("Accept-Encoding", "gzip".into())]);
        for key in self.keys.of(address)? {
            match &key.parameter {
                Some(name) => target = target.with(name, &key.secret)?,
                None => headers.push(("X-Api-Key", key.secret.clone())),
            }
        }
        if let Some(login) = &address.login {
            let login = if login.contains(':') { login.clone() } else { format!("{login}:") };
            let login = base64::engine::general_purpose::STANDARD.encode(login);
            headers.push(("Authorization", format!("Basic {login}")));
        }
        let proxy = self.routes.proxy(address).cloned();
        let request = self.agent.get(target.as_str()).config().proxy(proxy).build();
        let request =
            headers.into_iter().fold(request, |request, (name, value)| request.header(name, value));
        request.call().map_err(|error| self.failure(error, address))
    }

    fn failure(&self, error: ureq::Error, address: &Address) -> DownloadError {
        let of_tls = match &error {
            ureq::Error::Rustls(cause) => Some(cause),
            ureq::Error::Io(cause) => cause.get_ref().and_then(|inner| inner.downcast_ref()),
            _ => None,
        };
        let proxy =
            self.routes.proxy(address).map(|proxy| format!("{}:{}", proxy.host(), proxy.port()));
        match (of_tls, &error) {
            (Some(rustls::Error::InvalidCertificate(cause)), _) => DownloadError::Untrusted {
                host: address.host().into(),
                cause: cause.clone(),
                unread: self.unread_certificates.clone(),
            },
            (Some(cause), _) => DownloadError::NoEncryption(cause.clone()),
            (_, ureq::Error::BadUri(_) | ureq::Error::Http(_)) => {
                DownloadError::NoAddress { text: address.as_str().into() }
            }
            _ => Passing::NoAnswer { cause: error.into(), proxy }.into(),
        }
    }

    /// What the server says of a refusal.
    fn reason(&self, response: &mut Response<Body>, asked: &Address) -> String {
        let mut bytes = Vec::new();
        // Whatever part of it arrives is better than none.
        let _ = read(response, REASON_READ, &mut bytes);
        let password = asked.login.iter().filter_map(|login| login.rsplit(':').next());
        let secrets = self.secrets(asked.as_str());
        let secrets = secrets
            .iter()
            .map(String::as_str)
            .chain(password.filter(|password| !password.is_empty()));
        let text = without_markup(&String::from_utf8_lossy(&bytes));
        secrets
            .fold(text, |text, secret| text.replace(secret, "***"))
            .chars()
            .take(REASON_SHOWN)
            .collect()
    }

    fn try_once(&self, asked: &Address, room: u64) -> Result<Reply, DownloadError> {
        let mut address = asked.clone();
        for _ in 0..=MOST_REDIRECTIONS {
            let mut response = self.ask(&address)?;
            let status = response.status();
            if let Some(location) =
                header(&response, "location").filter(|_| status.is_redirection())
            {
                address = address.join(location)?;
            } else if status.is_server_error() || PASSING_STATUSES.contains(&status.as_u16()) {
                let asked_wait = header(&response, "retry-after").and_then(asked_wait);
                return Err(
                    Passing::Busy { status, asked_wait: asked_wait.unwrap_or_default() }.into()
                );
            } else if GOOD_STATUSES.contains(&status.as_u16()) {
                return self.reply(response, address, room);
            } else {
                let reason = self.reason(&mut response, asked);
                return Err(DownloadError::Refused { status, reason });
            }
        }
        Err(DownloadError::Redirections { most: MOST_REDIRECTIONS })
    }

    fn reply(
        &self,
        mut response: Response<Body>,
        address: Address,
        room: u64,
    ) -> Result<Reply, DownloadError> {
        let (length, mut body) = (response.body().content_length(), Vec::new());
        if length.is_some_and(|length| length > room)
            || read(&mut response, room + 1, &mut body).map_err(Passing::BrokeOff)? as u64 > room
        {
            return Err(DownloadError::TooLarge { megabytes: self.limits.largest >> 20 });
        }
        let links =
            response.headers().get_all("link").iter().filter_map(|value| value.to_str().ok());
        let is_chunked = header(&response, "transfer-encoding")
            .is_some_and(|encoding| encoding.to_lowercase().contains("chunked"));
        Ok(Reply {
            address,
            body,
            is_partial: response.status() == StatusCode::PARTIAL_CONTENT,
            is_end: response.status() == StatusCode::NO_CONTENT,
            links: links.collect::<Vec<_>>().join(","),
            has_sure_end: length.is_some() || is_chunked || is_packed(&response),
        })
    }
}
