//! What the machine says about reaching the web: its proxy, and the certificates that it trusts.

use super::address::Address;
use super::error::FetchError;
use super::windows_proxy::{Settings, WindowsProxy};
use std::sync::Arc;
use ureq::tls::{Certificate, RootCerts, TlsConfig};
use ureq::{Proxy, ProxyProtocol};

const PROXY_VARIABLES: [&str; 3] = ["ALL_PROXY", "HTTPS_PROXY", "HTTP_PROXY"];

/// A variable in upper or lower case. An empty one is not set.
fn variable(name: &str) -> Option<String> {
    let values = [name, &name.to_lowercase()].map(std::env::var_os).into_iter().flatten();
    values.map(|name| name.to_string_lossy().trim().to_owned()).find(|value| !value.is_empty())
}

enum Proxies {
    None,
    Environment(Proxy),
    Windows(WindowsProxy),
}

/// Which proxy each request takes.
pub struct Routes {
    proxies: Proxies,
    /// Holds the hosts of `NO_PROXY`, which ureq matches only as part of a proxy.
    exempt: Option<Proxy>,
}

impl Routes {
    /// By the environment, or else by Windows. A proxy that cannot be used is an error, since a
    /// request would otherwise go round it.
    pub fn of_machine() -> Result<Self, FetchError> {
        let named = PROXY_VARIABLES.iter().find_map(|&name| Some((name, variable(name)?)));
        let proxies = match (named, Settings::of_user()) {
            (Some((variable, url)), _) => Proxies::Environment(
                Proxy::new(&url).map_err(|_| FetchError::BadProxy { variable })?,
            ),
            (None, Some(settings)) => Proxies::Windows(WindowsProxy::new(&settings)?),
            (None, None) => Proxies::None,
        };
        let mut exempt = Proxy::builder(ProxyProtocol::Http);
        let hosts = variable("NO_PROXY").unwrap_or_default();
        for entry in hosts.split([',', ' ']).filter(|entry| !entry.is_empty()) {
            // A name stands for the hosts below it too, as in curl.
            exempt = exempt.no_proxy(entry).no_proxy(&format!(".{entry}"));
        }
        Ok(Self { proxies, exempt: exempt.build().ok() })
    }

    pub fn proxy(&self, address: &Address) -> Option<&Proxy> {
        let is_exempt =
            |exempt: &Proxy| address.as_str().parse().is_ok_and(|uri| exempt.is_no_proxy(&uri));
        match &self.proxies {
            _ if self.exempt.as_ref().is_some_and(is_exempt) => None,
            Proxies::None => None,
            Proxies::Environment(proxy) => Some(proxy),
            Proxies::Windows(windows) => windows.of(address),
        }
    }
}

/// Mozilla's roots with those of the system, or of `SSL_CERT_FILE` and `SSL_CERT_DIR` where they are
/// set; and why some of these could not be read.
#[expect(
    deprecated,
    reason = "the other provider is a long C build that needs more than a Rust toolchain"
)]
pub fn trust() -> (TlsConfig, Option<String>) {
    let native = rustls_native_certs::load_native_certs();
    let roots = webpki_root_certs::TLS_SERVER_ROOT_CERTS.iter().chain(&native.certs);
    let roots: Vec<_> = roots.map(|root| Certificate::from_der(root).to_owned()).collect();
    let tls = TlsConfig::builder()
        .unversioned_rustls_crypto_provider(Arc::new(rustls::crypto::ring::default_provider()))
        .root_certs(RootCerts::new_with_certs(&roots));
    (tls.build(), native.errors.first().map(ToString::to_string))
}
