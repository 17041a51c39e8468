//! A web address, and the addresses that a reply leads to.

use super::error::DownloadError;
use fluent_uri::{Uri, UriRef};
use percent_encoding::{
    AsciiSet, CONTROLS, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode,
};

/// What browsers encode in an address that is typed into them.
const ILLEGAL: &AsciiSet = &CONTROLS
    .add(b' ')
    .add(b'"')
    .add(b'<')
    .add(b'>')
    .add(b'\\')
    .add(b'^')
    .add(b'`')
    .add(b'{')
    .add(b'|')
    .add(b'}')
    .add(b'[')
    .add(b']');
const IN_VALUES: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.').remove(b'~');

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Address {
    /// Without a login or a fragment.
    uri: Uri<String>,
    /// `name:password`.
    pub login: Option<String>,
}

pub fn encoded(value: &str) -> String {
    utf8_percent_encode(value, IN_VALUES).to_string()
}

/// A reference that is fit to be parsed, and its login.
fn legal(text: &str) -> (String, Option<String>) {
    let text = text.trim().split('#').next().unwrap_or_default();
    let is_scheme = |start: &str| start.chars().all(|c| c.is_ascii_alphabetic() || c == ':');
    let (start, login, rest) = match text.split_once("//").filter(|(start, _)| is_scheme(start)) {
        Some((scheme, rest)) => {
            let (authority, rest) = rest.split_at(rest.find(['/', '?']).unwrap_or(rest.len()));
            let (login, host) = authority
                .rsplit_once('@')
                .map_or((None, authority), |(user, host)| (Some(user), host));
            (format!("{scheme}//{host}").to_lowercase(), login, rest)
        }
        None => (String::new(), None, text),
    };
    // A percent sign that encodes nothing stands for itself.
    let escape = |part: &str| match part.as_bytes() {
        [a, b, ..] if a.is_ascii_hexdigit() && b.is_ascii_hexdigit() => format!("%{part}"),
        _ => format!("%25{part}"),
    };
    let rest = utf8_percent_encode(rest, ILLEGAL).to_string();
    let mut parts = rest.split('%');
    let text = start + parts.next().unwrap_or_default() + &parts.map(escape).collect::<String>();
    (text, login.map(|login| percent_decode_str(login).decode_utf8_lossy().into()))
}

impl Address {
    fn new(
        uri: Option<Uri<String>>,
        login: Option<String>,
        text: &str,
    ) -> Result<Self, DownloadError> {
        let address = uri.map(|uri| Self { uri, login });
        let is_web = |address: &Self| {
            ["http", "https"].contains(&address.uri.scheme().as_str()) && !address.host().is_empty()
        };
        address.filter(is_web).ok_or_else(|| DownloadError::NoAddress { text: text.into() })
    }

    pub fn parse(text: &str) -> Result<Self, DownloadError> {
        let (legal, login) = legal(text);
        Self::new(Uri::parse(legal).ok(), login, text)
    }

    /// Where a link or a redirection leads. The login goes along to the same server only.
    pub fn join(&self, reference: &str) -> Result<Self, DownloadError> {
        let resolved = UriRef::parse(legal(reference).0)
            .ok()
            .and_then(|reference| reference.resolve_against(&self.uri).ok());
        let next = Self::new(resolved, None, reference)?;
        Ok(Self { login: self.login.clone().filter(|_| self.has_server_of(&next)), ..next })
    }

    pub fn as_str(&self) -> &str {
        self.uri.as_str()
    }

    pub fn host(&self) -> &str {
        self.uri.authority().map_or("", |authority| authority.host())
    }

    pub fn port(&self) -> u16 {
        let stated = self.uri.authority().and_then(|authority| authority.port_to_u16().ok()?);
        stated.unwrap_or(if self.is_encrypted() { 443 } else { 80 })
    }

    pub fn path(&self) -> &str {
        self.uri.path().as_str()
    }

    pub fn is_encrypted(&self) -> bool {
        self.uri.scheme().as_str() == "https"
    }

    pub fn is_this_machine(&self) -> bool {
        let number = self.host().trim_matches(['[', ']']).parse::<std::net::IpAddr>();
        self.host() == "localhost" || number.is_ok_and(|address| address.is_loopback())
    }

    pub fn has_server_of(&self, other: &Self) -> bool {
        (self.is_encrypted(), self.host(), self.port())
            == (other.is_encrypted(), other.host(), other.port())
    }

    fn parameters(&self) -> impl Iterator<Item = &str> {
        self.uri
            .query()
            .map_or("", |query| query.as_str())
            .split('&')
            .filter(|query| !query.is_empty())
    }

    /// Whether it has a parameter such as `f=csv`.
    pub fn has(&self, parameter: &str) -> bool {
        self.parameters().any(|given| given.eq_ignore_ascii_case(parameter))
    }

    pub fn number(&self, name: &str) -> Option<usize> {
        self.parameters()
            .find_map(|parameter| parameter.strip_prefix(name)?.strip_prefix('=')?.parse().ok())
    }

    /// With this parameter in place of any of its name.
    pub fn with(&self, name: &str, value: &str) -> Result<Self, DownloadError> {
        let added = format!("{name}={}", encoded(value));
        let others =
            self.parameters().filter(|parameter| parameter.split('=').next() != Some(name));
        self.join(&format!("?{}", others.chain([added.as_str()]).collect::<Vec<_>>().join("&")))
    }
}

#[cfg(test)]
mod tests {
    use super::Address;

    #[test]
    fn addresses_are_read_as_a_browser_reads_them() {
        let base =
            Address::parse("https://me:p%40ss@Example.org/a/b c?x[]=5%&offset=2#top").unwrap();
        assert_eq!(base.as_str(), "https://example.org/a/b%20c?x%5B%5D=5%25&offset=2");
        assert_eq!((base.login.as_deref(), base.number("offset")), (Some("me:p@ss"), Some(2)));
        let moved = base.with("offset", "7").unwrap();
        assert_eq!(moved.as_str(), "https://example.org/a/b%20c?x%5B%5D=5%25&offset=7");
        let (near, far) =
            (base.join("../c?u=//d").unwrap(), base.join("//example.org:8/").unwrap());
        assert_eq!((near.as_str(), near.login.is_some()), ("https://example.org/c?u=//d", true));
        assert!(
            far.login.is_none() && !far.has_server_of(&base) && base.join("file:///a").is_err()
        );
        assert!(Address::parse("http://[::1]:80/").unwrap().is_this_machine());
    }
}
