//! The proxy of Windows' Internet settings.

use super::address::Address;
use super::error::FetchError;
use glob::Pattern;
use ureq::Proxy;

/// The two strings of the registry.
pub struct Settings {
    /// `host:port`, or a list such as `http=host:80;https=host:443;socks=host:1080`.
    servers: String,
    /// A list such as `*.example.org;10.*;<local>`.
    exceptions: String,
}

impl Settings {
    /// None unless a proxy is switched on.
    #[cfg(windows)]
    pub fn of_user() -> Option<Self> {
        let key = winreg::RegKey::predef(winreg::enums::HKEY_CURRENT_USER)
            .open_subkey(r"Software\Microsoft\Windows\CurrentVersion\Internet Settings")
            .ok()?;
        let text = |name: &str| key.get_value::<String, _>(name).unwrap_or_default();
        (key.get_value::<u32, _>("ProxyEnable").ok()? != 0)
            .then(|| Self { servers: text("ProxyServer"), exceptions: text("ProxyOverride") })
    }

    #[cfg(not(windows))]
    pub fn of_user() -> Option<Self> {
        None
    }
}

fn entries(list: &str) -> impl Iterator<Item = &str> {
    list.split(|c: char| c == ';' || c.is_whitespace()).filter(|entry| !entry.is_empty())
}

pub struct WindowsProxy {
    http: Option<Proxy>,
    https: Option<Proxy>,
    /// In lower case.
    exceptions: Vec<String>,
}

impl WindowsProxy {
    pub fn new(settings: &Settings) -> Result<Self, FetchError> {
        let listed = |wanted: &str| {
            entries(&settings.servers).find_map(|entry| {
                let (scheme, server) = entry.split_once('=').unwrap_or(("", entry));
                (scheme.eq_ignore_ascii_case(wanted) && !server.is_empty()).then_some(server)
            })
        };
        // `https=` says which requests a proxy takes. It is itself reached by HTTP all the same.
        let for_scheme = |scheme: &str| {
            let by_http = listed(scheme).or(listed("")).map(|server| ("http", server));
            let chosen = by_http.or(listed("socks").map(|server| ("socks4", server)));
            let proxy = chosen.map(|(protocol, server)| match server.contains("://") {
                true => Proxy::new(server),
                false => Proxy::new(&format!("{protocol}://{server}")),
            });
            proxy.transpose().map_err(|_| FetchError::BadWindowsProxy)
        };
        Ok(Self {
            http: for_scheme("http")?,
            https: for_scheme("https")?,
            exceptions: entries(&settings.exceptions).map(str::to_lowercase).collect(),
        })
    }

    fn is_exempt(&self, address: &Address) -> bool {
        let has = |entry: &str| self.exceptions.iter().any(|exception| exception == entry);
        if address.is_this_machine() {
            return !has("<-loopback>");
        }
        let host = address.host();
        let scheme = if address.is_encrypted() { "https://" } else { "http://" };
        let with_port = format!("{host}:{}", address.port());
        let matches = |exception: &String| {
            let name = exception.strip_prefix(scheme).unwrap_or(exception).trim_end_matches('/');
            let below = if name.starts_with('.') { "*" } else { "" };
            let parts = Vec::from_iter(name.split('*').map(Pattern::escape));
            Pattern::new(&format!("{below}{}", parts.join("*")))
                .is_ok_and(|pattern| pattern.matches(host) || pattern.matches(&with_port))
        };
        has("<local>") && !host.contains(['.', ':']) || self.exceptions.iter().any(matches)
    }

    pub fn of(&self, address: &Address) -> Option<&Proxy> {
        let proxy = if address.is_encrypted() { &self.https } else { &self.http };
        proxy.as_ref().filter(|_| !self.is_exempt(address))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn proxy(servers: &str, exceptions: &str) -> Result<WindowsProxy, FetchError> {
        WindowsProxy::new(&Settings { servers: servers.into(), exceptions: exceptions.into() })
    }

    fn route(servers: &str, exceptions: &str, url: &str) -> String {
        let proxy = proxy(servers, exceptions).unwrap();
        proxy.of(&Address::parse(url).unwrap()).map_or("direct".into(), |proxy| {
            format!("{} {}:{}", proxy.protocol(), proxy.host(), proxy.port())
        })
    }

    #[test]
    fn each_scheme_gets_its_own_proxy() {
        for (servers, http, https) in [
            ("p:8080", "HTTP p:8080", "HTTP p:8080"),
            ("http://p:8080", "HTTP p:8080", "HTTP p:8080"),
            ("http=a:80;HTTPS=b:443;ftp=c:21", "HTTP a:80", "HTTP b:443"),
            ("http=http://a:81 socks=s:1080", "HTTP a:81", "SOCKS4 s:1080"),
            ("http=;https=b:3128;", "direct", "HTTP b:3128"),
        ] {
            let routes = ["http://a.test", "https://a.test"].map(|url| route(servers, "", url));
            assert_eq!(routes, [http, https], "{servers}");
        }
        assert!(proxy("https=gopher://b", "").is_err());
    }

    #[test]
    fn exceptions_go_round_it() {
        for (exceptions, exempt, other) in [
            ("<local>", "http://intranet/a", "http://intranet.test/a"),
            ("x; *.Agency.test", "https://data.agency.test", "https://noagency.test"),
            (".agency.test", "https://data.agency.test", "https://agency.test.test"),
            ("192.0.*.7", "http://192.0.2.7", "http://192.0.2.70"),
            ("a.test:8080", "http://a.test:8080", "http://a.test"),
            ("https://a.test", "https://a.test", "http://a.test"),
            ("", "http://127.0.0.1", "http://intranet"),
        ] {
            let routes = [exempt, other].map(|url| route("p:1", exceptions, url));
            assert_eq!(routes, ["direct", "HTTP p:1"], "{exceptions}");
        }
        assert_eq!(route("p:1", "<-loopback>", "http://localhost"), "HTTP p:1");
    }
}
