//! One GET request: timed out, retried with back-off, and cancellable at any moment.

use std::fmt;
use std::io::Read;
use std::ops::Range;
use std::sync::mpsc;
use std::time::{Duration, Instant, SystemTime};

use flate2::read::MultiGzDecoder;
use reqwest::blocking::{Client, RequestBuilder, Response};
use reqwest::{StatusCode, Url, header};

use super::Network;
use crate::progress::Progress;

const USER_AGENT: &str =
    concat!("cpt/", env!("CARGO_PKG_VERSION"), " (lidar campaign planning tool)");
/// How often a wait looks for Cancel.
const POLL: Duration = Duration::from_millis(25);
/// A server that asks for a longer pause is given up on.
const LONGEST_PAUSE: Duration = Duration::from_secs(120);

/// A query gets this many times the usual timeout: four minutes.
const QUERY_PATIENCE: u32 = 8;

/// What to ask for.
pub struct Request {
    pub url: String,
    /// The bytes wanted; a server may answer with the whole file instead.
    pub range: Option<Range<u64>>,
    pub most_bytes: u64,
    pub attempts: u32,
    /// Whether a failure that may pass is worth another of those attempts.
    pub repeats_after: fn(&Failure) -> bool,
    /// Whether the server computes its answer. It then gets longer, and may compress it.
    pub is_query: bool,
}

impl Request {
    pub fn new(url: String) -> Self {
        Self {
            url,
            range: None,
            most_bytes: 256_000_000,
            attempts: 4,
            repeats_after: |_| true,
            is_query: false,
        }
    }
}

/// A file, or a part of one.
pub struct Body {
    pub bytes: Vec<u8>,
    pub start: u64,
    pub file_size: u64,
}

/// Why a request gave no data. It never holds the address, which may hold a key.
#[derive(Debug, Clone)]
pub enum Failure {
    Cancelled,
    Offline,
    /// No connection, or a connection cut part way.
    Connection(String),
    /// The server took the request and did not answer in time.
    Silence,
    Status {
        status: StatusCode,
        retry_after: Option<Duration>,
    },
    /// An answer that asking again would not change.
    Unusable(String),
}

impl Failure {
    /// For an answer with status 200 that is not `expected` ("a GeoTIFF").
    pub fn wrong_content(bytes: &[u8], expected: &str) -> Self {
        let is_markup = bytes.trim_ascii_start().starts_with(b"<");
        let hint =
            if is_markup { " but a web page, such as a login page" } else { ", or is damaged" };
        Self::Unusable(format!("the answer is not {expected}{hint}"))
    }

    /// How long to wait before trying again, at least; `None` if that is pointless.
    fn pause(&self) -> Option<Duration> {
        match self {
            Self::Connection(_) | Self::Silence => Some(Duration::ZERO),
            Self::Status { status, retry_after }
                if matches!(status.as_u16(), 408 | 429 | 500..) =>
            {
                Some(retry_after.unwrap_or_default()).filter(|&pause| pause <= LONGEST_PAUSE)
            }
            _ => None,
        }
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Cancelled => f.write_str("cancelled"),
            Self::Offline => f.write_str("working offline"),
            Self::Silence => f.write_str("the request timed out"),
            Self::Status { status, .. } => write!(f, "the server answered {status}"),
            Self::Connection(words) | Self::Unusable(words) => f.write_str(words),
        }
    }
}

/// The host of a web address, with its port if that is unusual.
pub fn host(address: &str) -> Option<String> {
    let url = Url::parse(address).ok().filter(|url| matches!(url.scheme(), "http" | "https"))?;
    let host = url.host_str()?;
    Some(url.port().map_or_else(|| host.into(), |port| format!("{host}:{port}")))
}

impl Network {
    /// `None` for a 404. With a `stage`, the bytes are reported to `progress` under that name.
    pub(in crate::site) fn get(
        &self,
        request: &Request,
        stage: Option<String>,
        progress: &Progress,
    ) -> Result<Option<Body>, Failure> {
        if self.is_offline {
            return Err(Failure::Offline);
        }
        let url = Url::parse(&request.url)
            .map_err(|_| Failure::Unusable("the address is not valid".into()))?;
        let mut back_offs =
            (1..request.attempts).map(|attempt| self.first_pause * (1 << (attempt - 1)));
        loop {
            let mut builder = self.client()?.get(url.clone());
            if let Some(Range { start, end }) = request.range {
                builder = builder.header(header::RANGE, format!("bytes={start}-{}", end - 1));
            }
            if request.is_query {
                builder = builder
                    .header(header::ACCEPT_ENCODING, "gzip")
                    .timeout(self.timeout * QUERY_PATIENCE);
            }
            let attempt = Attempt {
                url: url.clone(),
                most_bytes: request.most_bytes,
                accepts_gzip: request.is_query,
                stage: stage.clone(),
                progress: progress.clone(),
            };
            let failure = match attempt.run_until_cancelled(builder) {
                Ok(body) => return Ok(body),
                Err(failure) => failure,
            };
            log::info!("{}: {failure}", stage.as_deref().unwrap_or("Downloading a map tile"));
            let pause = failure.pause().filter(|_| (request.repeats_after)(&failure));
            let Some((asked, back_off)) = pause.zip(back_offs.next()) else {
                return Err(failure);
            };
            let resume = Instant::now() + asked.max(back_off);
            while let Some(left) = resume.checked_duration_since(Instant::now()) {
                progress.check().map_err(|_| Failure::Cancelled)?;
                std::thread::sleep(left.min(POLL));
            }
        }
    }

    fn client(&self) -> Result<&Client, Failure> {
        let built = self.client.get_or_init(|| {
            let builder = Client::builder()
                .user_agent(USER_AGENT)
                .referer(false)
                .timeout(self.timeout)
                .connect_timeout(self.timeout / 2);
            // Tests talk to their own server, whatever proxy the machine has.
            let builder = if cfg!(test) { builder.no_proxy() } else { builder };
            builder.build().map_err(|error| root_cause(&error))
        });
        built.as_ref().map_err(|cause| {
            Failure::Unusable(format!("secure connections cannot be set up ({cause})"))
        })
    }
}

struct Attempt {
    url: Url,
    most_bytes: u64,
    accepts_gzip: bool,
    stage: Option<String>,
    progress: Progress,
}

impl Attempt {
    /// A silent server blocks a read until the timeout, so the reading is left to a thread that
    /// Cancel can abandon.
    fn run_until_cancelled(self, builder: RequestBuilder) -> Result<Option<Body>, Failure> {
        let progress = self.progress.clone();
        self.report(0)?;
        let (sender, outcome) = mpsc::channel();
        std::thread::Builder::new()
            .spawn(move || sender.send(self.run(builder)).is_ok())
            .map_err(|error| Failure::Connection(error.to_string()))?;
        loop {
            match outcome.recv_timeout(POLL) {
                Ok(outcome) => return outcome,
                Err(mpsc::RecvTimeoutError::Timeout) => {
                    progress.check().map_err(|_| Failure::Cancelled)?
                }
                Err(error) => return Err(Failure::Connection(error.to_string())),
            }
        }
    }

    fn report(&self, total_bytes: u64) -> Result<(), Failure> {
        let begun = self
            .stage
            .as_ref()
            .map_or_else(|| self.progress.check(), |stage| self.progress.begin(stage, total_bytes));
        begun.map_err(|_| Failure::Cancelled)
    }

    fn run(&self, builder: RequestBuilder) -> Result<Option<Body>, Failure> {
        let response = builder.send().map_err(|error| {
            if error.is_timeout() && !error.is_connect() {
                return Failure::Silence;
            }
            Failure::Connection(format!("no connection ({})", root_cause(&error.without_url())))
        })?;
        let file_name = |url: &Url| url.path().rsplit('/').next().map(str::to_owned);
        match response.status() {
            // A 404 from wherever a login portal led says nothing about the tile.
            StatusCode::NOT_FOUND if file_name(response.url()) == file_name(&self.url) => Ok(None),
            StatusCode::OK => {
                let is_packed = text_of(&response, header::CONTENT_ENCODING) == Some("gzip");
                let bytes = self.read(response)?;
                let bytes =
                    if is_packed && self.accepts_gzip { self.read_packed(&bytes)? } else { bytes };
                Ok(Some(Body { start: 0, file_size: bytes.len() as u64, bytes }))
            }
            StatusCode::PARTIAL_CONTENT => {
                let (range, file_size) = (text_of(&response, header::CONTENT_RANGE)
                    .and_then(content_range))
                .ok_or_else(|| {
                    Failure::Unusable("the server did not say which bytes it sent".into())
                })?;
                let bytes = self.read(response)?;
                if bytes.len() as u64 != range.end - range.start {
                    return Err(Failure::Connection("the connection was cut".into()));
                }
                Ok(Some(Body { bytes, start: range.start, file_size }))
            }
            status => {
                let retry_after = text_of(&response, header::RETRY_AFTER).and_then(retry_after);
                Err(Failure::Status { status, retry_after })
            }
        }
    }

    fn too_large(&self) -> Failure {
        Failure::Unusable(format!("the answer is larger than {} MB", self.most_bytes / 1_000_000))
    }

    fn read_packed(&self, packed: &[u8]) -> Result<Vec<u8>, Failure> {
        let mut bytes = Vec::new();
        match MultiGzDecoder::new(packed).take(self.most_bytes + 1).read_to_end(&mut bytes) {
            Ok(count) if count as u64 > self.most_bytes => Err(self.too_large()),
            Ok(_) => Ok(bytes),
            Err(_) => Err(Failure::Connection("the answer is cut short or damaged".into())),
        }
    }

    fn read(&self, mut response: Response) -> Result<Vec<u8>, Failure> {
        let announced = response.content_length().unwrap_or(0);
        self.report(announced)?;
        let mut bytes = Vec::new();
        loop {
            if announced.max(bytes.len() as u64) > self.most_bytes {
                return Err(self.too_large());
            }
            let read = (&mut response).take(1 << 16).read_to_end(&mut bytes);
            let count = read
                .map_err(|_| Failure::Connection("the connection was cut, or timed out".into()))?;
            if count == 0 {
                return Ok(bytes);
            }
            let steps = if self.stage.is_some() { count as u64 } else { 0 };
            self.progress.advance(steps).map_err(|_| Failure::Cancelled)?;
        }
    }
}

fn text_of(response: &Response, name: header::HeaderName) -> Option<&str> {
    response.headers().get(name)?.to_str().ok()
}

/// Reads "bytes 0-99/500" as the range and the file's size.
fn content_range(text: &str) -> Option<(Range<u64>, u64)> {
    let (range, size) = text.strip_prefix("bytes ")?.split_once('/')?;
    let (first, last) = range.split_once('-')?;
    let [first, last, size] = [first, last, size].map(|number| number.trim().parse::<u64>().ok());
    let (first, last, size) = (first?, last?, size?);
    (first <= last && last < size).then(|| (first..last + 1, size))
}

/// Reads a number of seconds, or a date.
fn retry_after(text: &str) -> Option<Duration> {
    let until_date =
        || httpdate::parse_http_date(text).ok()?.duration_since(SystemTime::now()).ok();
    text.trim().parse().ok().map(Duration::from_secs).or_else(until_date)
}

fn root_cause(error: &(dyn std::error::Error + 'static)) -> String {
    std::iter::successors(Some(error), |error| error.source()).last().unwrap_or(error).to_string()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_consistent_content_range_is_read() {
        assert_eq!(content_range("bytes 10-99/500"), Some((10..100, 500)));
        for bad in ["bytes 10-9/500", "bytes 0-500/500", "bytes 0-9/*", "bytes */500", ""] {
            assert_eq!(content_range(bad), None, "{bad}");
        }
    }

    #[test]
    fn a_pause_is_given_in_seconds_or_as_a_date() {
        assert_eq!(retry_after("7"), Some(Duration::from_secs(7)));
        let date = httpdate::fmt_http_date(SystemTime::now() + Duration::from_secs(3600));
        assert!((3500..=3600).contains(&retry_after(&date).unwrap().as_secs()));
    }
}
