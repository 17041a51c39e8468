//! A loopback server that gives scripted answers.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

pub struct Server {
    pub address: String,
    /// The head of each request, and when it came. It is empty if no request got through.
    pub requests: Arc<Mutex<Vec<(String, Instant)>>>,
}

pub fn answer(status: &str, headers: &str, body: &str) -> String {
    format!(
        "HTTP/1.1 {status}\r\nConnection: close\r\nContent-Length: {}\r\n{headers}\r\n{body}",
        body.len()
    )
}

pub fn ok(body: &str) -> String {
    answer("200 OK", "", body)
}

impl Server {
    /// Gives each answer once, in order, and then stops. An empty one says nothing for a while.
    /// As a proxy it opens every tunnel to itself.
    pub fn start(answers: Vec<impl Into<Vec<u8>>>) -> Self {
        Self::serve("http", answers, |stream| stream)
    }

    /// With TLS, and the certificate that it has signed itself.
    #[expect(deprecated, reason = "the program has this provider only")]
    pub fn encrypted(answers: Vec<String>) -> (Self, String) {
        let certified = rcgen::generate_simple_self_signed(["127.0.0.1".into()]).unwrap();
        let key = certified.signing_key.serialize_der().try_into().unwrap();
        let config = rustls::ServerConfig::builder_with_provider(
            rustls::crypto::ring::default_provider().into(),
        );
        let config = config.with_safe_default_protocol_versions().unwrap().with_no_client_auth();
        let config =
            Arc::new(config.with_single_cert(vec![certified.cert.der().clone()], key).unwrap());
        let encrypt = move |stream| {
            rustls::StreamOwned::new(rustls::ServerConnection::new(config.clone()).unwrap(), stream)
        };
        (Self::serve("https", answers, encrypt), certified.cert.pem())
    }

    fn serve<S: Read + Write>(
        scheme: &str,
        answers: Vec<impl Into<Vec<u8>>>,
        wrap: impl Fn(TcpStream) -> S + Send + 'static,
    ) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let address = format!("{scheme}://{}", listener.local_addr().unwrap());
        let server = Self { address, requests: Arc::default() };
        let requests = server.requests.clone();
        let answers: Vec<Vec<u8>> = answers.into_iter().map(Into::into).collect();
        std::thread::spawn(move || {
            for (answer, stream) in answers.into_iter().zip(listener.incoming()) {
                let mut stream = BufReader::new(wrap(stream.unwrap()));
                loop {
                    let lines = stream.by_ref().lines().map_while(Result::ok);
                    let head = Vec::from_iter(lines.take_while(|line| !line.is_empty())).join("\n");
                    requests.lock().unwrap().push((head.clone(), Instant::now()));
                    if !head.starts_with("CONNECT") {
                        break;
                    }
                    stream.get_mut().write_all(b"HTTP/1.1 200 OK\r\n\r\n").unwrap();
                }
                if answer.is_empty() {
                    std::thread::sleep(Duration::from_secs(3));
                }
                let _ = stream.get_mut().write_all(&answer).and_then(|()| stream.get_mut().flush());
            }
        });
        server
    }

    pub fn heads(&self) -> Vec<String> {
        self.requests.lock().unwrap().iter().map(|request| request.0.clone()).collect()
    }

    pub fn host(&self) -> &str {
        self.address.split_once("://").unwrap().1
    }
}
