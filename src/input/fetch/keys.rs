//! The keys of services. The environment binds each to its host, so a study has no say in which
//! variable is read or where it goes.

use super::VARIABLE;
use super::address::Address;
use super::error::{DownloadError, FetchError};

pub struct Key {
    /// With its port, if the key is for that one only.
    host: String,
    /// The parameter of the address that takes it; none for the header `X-Api-Key`.
    pub parameter: Option<String>,
    pub secret: String,
}

pub struct Keys(Vec<Key>);

fn key(entry: &str) -> Option<Key> {
    let (place, secret) = entry.split_once('=')?;
    let (host, parameter) = place.split_once('?').map_or((place, None), |(a, b)| (a, Some(b)));
    let is_made_of = |text: &str, marks: &str| {
        !text.is_empty() && text.chars().all(|c| c.is_ascii_alphanumeric() || marks.contains(c))
    };
    let is_sound = is_made_of(host, "-_.:[]")
        && parameter.is_none_or(|name| is_made_of(name, "-_."))
        && !secret.is_empty()
        && secret.chars().all(|c| c.is_ascii_graphic());
    is_sound.then(|| Key {
        host: host.to_lowercase(),
        parameter: parameter.map(str::to_owned),
        secret: secret.into(),
    })
}

impl Keys {
    /// Entries `HOST=KEY` or `HOST?PARAMETER=KEY`, with spaces or line ends between them.
    pub fn from_environment() -> Result<Self, FetchError> {
        let text = std::env::var_os(VARIABLE).unwrap_or_default();
        let numbered = |(entry, number)| key(entry).ok_or(FetchError::BadKey { number });
        text.to_string_lossy()
            .split_whitespace()
            .zip(1..)
            .map(numbered)
            .collect::<Result<_, _>>()
            .map(Self)
    }

    /// The keys to send with a request.
    pub(super) fn of(&self, address: &Address) -> Result<Vec<&Key>, DownloadError> {
        let (host, with_port) = (address.host(), format!("{}:{}", address.host(), address.port()));
        let keys: Vec<_> =
            self.0.iter().filter(|key| key.host == host || key.host == with_port).collect();
        match keys.is_empty() || address.is_encrypted() || address.is_this_machine() {
            true => Ok(keys),
            false => Err(DownloadError::KeyInTheClear { host: host.into() }),
        }
    }

    pub(super) fn secrets(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|key| key.secret.as_str())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_key_goes_to_its_own_host_only_and_never_in_the_clear() {
        let keys = Keys(vec![key("Example.org=abc==").unwrap()]);
        let count = |url| keys.of(&Address::parse(url).unwrap()).map(|found| found.len()).ok();
        assert_eq!(count("https://example.org/a"), Some(1));
        assert_eq!(count("http://example.org/a"), None);
        for other in
            ["https://a.example.org", "https://example.org.test", "https://example.org@a.test"]
        {
            assert_eq!(count(other), Some(0), "{other}");
        }
        assert!(
            ["abc", "=abc", "https://example.org=abc", "a?=b"]
                .into_iter()
                .all(|entry| key(entry).is_none())
        );
    }
}
