//! What the machine says about reaching the web: its proxy, and the certificates that it trusts.

use super::error::FetchError;
use std::sync::Arc;
use ureq::Proxy;
use ureq::tls::{Certificate, RootCerts, TlsConfig};

const PROXY_VARIABLES: [&str; 3] = ["ALL_PROXY", "HTTPS_PROXY", "HTTP_PROXY"];

/// A variable in upper or lower case. An empty one is not set.
fn variable(name: &str) -> Option<String> {
    let values = [name, &name.to_lowercase()].map(std::env::var_os).into_iter().flatten();
    values.map(|name| name.to_string_lossy().trim().to_owned()).find(|value| !value.is_empty())
}

/// The proxy of the environment, or else of Windows. One that cannot be used is an error, since a
/// request would otherwise go round it.
pub fn proxy() -> Result<Option<Proxy>, FetchError> {
    let Some((name, url)) = PROXY_VARIABLES.iter().find_map(|&name| Some((name, variable(name)?)))
    else {
        return Ok(Proxy::try_from_env());
    };
    let unusable = |_| FetchError::BadProxy { variable: name };
    let given = Proxy::new(&url).map_err(unusable)?;
    let mut proxy = Proxy::builder(given.protocol()).host(given.host()).port(given.port());
    if let Some(user) = given.username() {
        proxy = proxy.username(user).password(given.password().unwrap_or_default());
    }
    let exempt = variable("NO_PROXY").unwrap_or_default();
    for entry in exempt.split([',', ' ']).filter(|entry| !entry.is_empty()) {
        // A name stands for the hosts below it too, as in curl.
        proxy = proxy.no_proxy(entry).no_proxy(&format!(".{entry}"));
    }
    proxy.build().map(Some).map_err(unusable)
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
