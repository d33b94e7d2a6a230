//! Requests for a range of a file, tried again where that may help.
//!
//! No error has the address in it, since that may hold a secret.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use ureq::http::{Response, StatusCode};
use ureq::tls::{RootCerts, TlsConfig};
use ureq::{Agent, Body};

use crate::error::CHANGED;

pub(super) const REQUESTS_AT_ONCE: usize = 6;
const ATTEMPTS: u32 = 5;
/// The wait before the second attempt, which doubles for each after it.
const FIRST_WAIT: Duration = Duration::from_millis(250);
/// The longest that a server may be silent, or may ask us to wait.
const PATIENCE: Duration = Duration::from_secs(30);
/// The most that is taken from a server that gives no ranges.
const MOST_WHOLE_BYTES: u64 = 2 << 30;

/// Why a request failed.
struct Failure {
    cause: String,
    /// The least time to wait, if another attempt may do better.
    wait: Option<Duration>,
}

impl Failure {
    fn lasting(cause: impl Into<String>) -> Self {
        Self {
            cause: cause.into(),
            wait: None,
        }
    }

    fn passing(cause: impl Into<String>) -> Self {
        Self {
            cause: cause.into(),
            wait: Some(Duration::ZERO),
        }
    }
}

impl From<ureq::Error> for Failure {
    fn from(error: ureq::Error) -> Self {
        use ureq::Error;
        match error {
            Error::Timeout(_) => Self::passing("the server did not answer in time"),
            Error::Io(cause) => match cause.kind() {
                ErrorKind::UnexpectedEof => Self::passing("the server's answer was cut short"),
                ErrorKind::ConnectionReset
                | ErrorKind::ConnectionAborted
                | ErrorKind::BrokenPipe
                | ErrorKind::TimedOut => Self::passing("the connection was lost"),
                _ => Self::lasting(format!("the server cannot be reached: {cause}")),
            },
            Error::BadUri(_) | Error::Http(_) => Self::lasting("this is not a valid address"),
            Error::Protocol(_) => Self::passing("the server's answer is garbled"),
            other => Self::lasting(format!("the server cannot be reached: {other}")),
        }
    }
}

/// What tells one state of a file from another.
#[derive(PartialEq)]
pub(super) struct Version {
    pub(super) length: u64,
    /// That length, and its ETag or else when it was last changed.
    pub(super) text: String,
}

/// What a first request gives.
pub(super) enum Start {
    Part(Vec<u8>),
    /// All of the file, from a server that gives no ranges.
    Whole(File),
}

pub(super) struct Client {
    agent: Agent,
    address: String,
}

impl Client {
    /// It honours the proxy variables and the system's certificates.
    pub(super) fn new(address: &str) -> Self {
        #[expect(
            deprecated,
            reason = "the provider that replaces it would add minutes to a first build"
        )]
        let provider = Arc::new(rustls::crypto::ring::default_provider());
        let tls = TlsConfig::builder()
            .root_certs(RootCerts::PlatformVerifier)
            .unversioned_rustls_crypto_provider(provider);
        let config = Agent::config_builder()
            .tls_config(tls.build())
            .user_agent(concat!("quadtree/", env!("CARGO_PKG_VERSION")))
            .http_status_as_error(false)
            .max_idle_connections_per_host(REQUESTS_AT_ONCE)
            .timeout_resolve(Some(PATIENCE))
            .timeout_connect(Some(PATIENCE))
            .timeout_per_read(Some(PATIENCE))
            .timeout_per_write(Some(PATIENCE));
        Self {
            agent: config.build().new_agent(),
            address: address
                .split('#')
                .next()
                .unwrap_or_default()
                .replace(' ', "%20"),
        }
    }

    /// Asks for up to so many of the first bytes.
    pub(super) fn start(&self, count: u64) -> Result<(Version, Start), String> {
        retried(|| {
            let mut response = self.get(0..count)?;
            if response.status() == StatusCode::OK {
                let file = spooled(&mut response)?;
                let length = file.metadata().map_err(of_disk)?.len();
                return Ok((version(&response, length), Start::Whole(file)));
            }
            let (version, length) = part_from(&response, 0)?;
            let mut bytes = Vec::new();
            append(&mut response, length.min(count), &mut bytes)?;
            Ok((version, Start::Part(bytes)))
        })
    }

    /// The bytes of a range of the file as it was. After a cut, only the rest is asked for.
    pub(super) fn range(&self, range: Range<u64>, known: &Version) -> Result<Vec<u8>, String> {
        let mut bytes = Vec::with_capacity((range.end - range.start) as usize);
        // A server may give less than it is asked for.
        while range.start + (bytes.len() as u64) < range.end {
            retried(|| {
                let start = range.start + bytes.len() as u64;
                let mut response = self.get(start..range.end)?;
                let (version, length) = part_from(&response, start)?;
                if version != *known {
                    return Err(Failure::lasting(CHANGED));
                }
                append(&mut response, length.min(range.end - start), &mut bytes)
            })?;
        }
        Ok(bytes)
    }

    fn get(&self, range: Range<u64>) -> Result<Response<Body>, Failure> {
        let wanted = format!("bytes={}-{}", range.start, range.end - 1);
        let request = self.agent.get(&self.address).header("Range", wanted);
        let response = request.header("Accept-Encoding", "identity").call()?;
        let status = response.status();
        let cause = format!("the server answers {status}");
        match status {
            _ if status.is_success() => Ok(response),
            StatusCode::RANGE_NOT_SATISFIABLE if range.start == 0 => {
                Err(Failure::lasting("the file is empty"))
            }
            StatusCode::RANGE_NOT_SATISFIABLE => Err(Failure::lasting(CHANGED)),
            _ if status == StatusCode::TOO_MANY_REQUESTS || status.is_server_error() => {
                let seconds = header(&response, "Retry-After").and_then(|text| text.parse().ok());
                Err(Failure {
                    cause,
                    wait: Some(Duration::from_secs(seconds.unwrap_or(0))),
                })
            }
            _ => Err(Failure::lasting(cause)),
        }
    }
}

fn retried<T>(mut attempt: impl FnMut() -> Result<T, Failure>) -> Result<T, String> {
    let mut attempts = 0;
    loop {
        attempts += 1;
        match attempt() {
            Ok(result) => return Ok(result),
            Err(Failure { cause, wait: None }) => return Err(cause),
            Err(Failure { cause, .. }) if attempts == ATTEMPTS => {
                return Err(format!("{cause}, in {ATTEMPTS} attempts"));
            }
            Err(Failure {
                wait: Some(wait), ..
            }) => std::thread::sleep(wait.clamp(FIRST_WAIT * (1 << (attempts - 1)), PATIENCE)),
        }
    }
}

fn header<'a>(response: &'a Response<Body>, name: &str) -> Option<&'a str> {
    response.headers().get(name)?.to_str().ok()
}

fn version(response: &Response<Body>, length: u64) -> Version {
    let tag = header(response, "ETag").or(header(response, "Last-Modified"));
    Version {
        length,
        text: format!("{length} {}", tag.unwrap_or_default()),
    }
}

/// The version of the file that a response is of, and how many bytes it has from `start`.
fn part_from(response: &Response<Body>, start: u64) -> Result<(Version, u64), Failure> {
    let parse = || {
        let (part, length) = header(response, "Content-Range")?
            .strip_prefix("bytes ")?
            .split_once('/')?;
        let (first, last) = part.split_once('-')?;
        let [first, last, length] =
            [first, last, length].map(|text| text.trim().parse::<u64>().ok());
        let (last, length) = last
            .zip(length)
            .filter(|&(last, length)| first == Some(start) && (start..length).contains(&last))?;
        Some((version(response, length), last - start + 1))
    };
    let part = parse().filter(|_| response.status() == StatusCode::PARTIAL_CONTENT);
    part.ok_or_else(|| Failure::passing("the server does not give the bytes that are asked for"))
}

/// Appends so many bytes of a body, or as many as come before it fails.
fn append(response: &mut Response<Body>, count: u64, bytes: &mut Vec<u8>) -> Result<(), Failure> {
    let mut body = response.body_mut().as_reader();
    let read = body
        .by_ref()
        .take(count)
        .read_to_end(bytes)
        .map_err(ureq::Error::from)?;
    if (read as u64) < count {
        return Err(Failure::passing("the server's answer was cut short"));
    }
    // Reaching its end frees the connection for the next request.
    _ = body.read(&mut [0]);
    Ok(())
}

/// All of a body, in a temporary file.
fn spooled(response: &mut Response<Body>) -> Result<File, Failure> {
    let too_large =
        || Failure::lasting("its server gives no ranges, and it is over 2 GB: download it first");
    if response.body().content_length() > Some(MOST_WHOLE_BYTES) {
        return Err(too_large());
    }
    let (mut file, mut body) = (
        tempfile::tempfile().map_err(of_disk)?,
        response.body_mut().as_reader(),
    );
    let (mut buffer, mut length) = (vec![0; 1 << 16], 0);
    while length <= MOST_WHOLE_BYTES {
        match body.read(&mut buffer).map_err(ureq::Error::from)? {
            0 => return Ok(file),
            count => {
                file.write_all(&buffer[..count]).map_err(of_disk)?;
                length += count as u64;
            }
        }
    }
    Err(too_large())
}

fn of_disk(cause: io::Error) -> Failure {
    Failure::lasting(format!("it cannot be kept in a temporary file: {cause}"))
}
