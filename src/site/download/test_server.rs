//! A web server on the loopback interface, for tests of downloads.

use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::ops::Range;
use std::sync::{Arc, Mutex};

use tempfile::TempDir;

use super::Network;

/// What a client asked for.
#[derive(Debug, Clone, Default)]
pub struct Asked {
    /// With any query.
    pub path: String,
    pub range: Option<Range<usize>>,
    pub user_agent: String,
    pub accepts_gzip: bool,
    /// How many requests came before it.
    pub number: usize,
}

/// What to answer.
#[derive(Debug, Clone)]
pub enum Answer {
    /// The range asked for, or all of it.
    File(Vec<u8>),
    /// All of it with status 200, whatever range was asked for.
    Whole(Vec<u8>),
    /// As `File`, but the connection closes half way.
    Cut(Vec<u8>),
    /// All of it, compressed if the client accepts that.
    Packed(Vec<u8>),
    Status(u16),
    /// A status with one line of header.
    Header(u16, &'static str),
    /// Nothing, until the client gives up.
    Silence,
    HangUp,
}

impl Answer {
    pub fn login_page() -> Self {
        Self::Whole(
            b"<!DOCTYPE html><html><body>Please sign in to the guest network</body></html>".into(),
        )
    }
}

/// A server, and a [`Network`] that leads to it with an empty cache.
pub struct Server {
    pub base: String,
    pub network: Network,
    pub cache: TempDir,
    log: Arc<Mutex<Vec<Asked>>>,
}

impl Server {
    pub fn new(answer: impl Fn(&Asked) -> Answer + Send + Sync + 'static) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let base = format!("http://{}", listener.local_addr().unwrap());
        let log = Arc::new(Mutex::new(Vec::new()));
        let (shared_log, answer) = (log.clone(), Arc::new(answer));
        std::thread::spawn(move || {
            for stream in listener.incoming().flatten() {
                let (log, answer) = (shared_log.clone(), answer.clone());
                std::thread::spawn(move || {
                    let mut asked = read_request(&stream);
                    let mut log = log.lock().unwrap();
                    asked.number = log.len();
                    log.push(asked.clone());
                    drop(log);
                    // The client may have hung up, as it does on Cancel.
                    reply(&stream, &asked, answer(&asked)).ok();
                });
            }
        });
        let cache = tempfile::tempdir().unwrap();
        Self { network: Network::loopback(&base, cache.path()), base, cache, log }
    }

    /// A network whose every connection is closed unanswered.
    pub fn unreachable() -> Network {
        Self::new(|_| Answer::HangUp).network
    }

    pub fn requests(&self) -> Vec<Asked> {
        self.log.lock().unwrap().clone()
    }

    /// Every file in the cache.
    pub fn cached(&self) -> Vec<std::path::PathBuf> {
        let mut paths = vec![self.cache.path().to_owned()];
        while let Some(folder) = paths.iter().position(|path| path.is_dir()) {
            let entries = std::fs::read_dir(paths.swap_remove(folder)).unwrap();
            paths.extend(entries.map(|entry| entry.unwrap().path()));
        }
        paths
    }
}

fn read_request(stream: &TcpStream) -> Asked {
    let mut asked = Asked::default();
    for line in
        BufReader::new(stream).lines().map_while(Result::ok).take_while(|line| !line.is_empty())
    {
        if let Some(rest) = line.strip_prefix("GET ") {
            asked.path = rest.split(' ').next().unwrap().into();
        } else if let Some((first, last)) =
            line.strip_prefix("range: bytes=").and_then(|range| range.split_once('-'))
        {
            asked.range = Some(first.parse().unwrap()..last.parse::<usize>().unwrap() + 1);
        } else if let Some(name) = line.strip_prefix("user-agent: ") {
            asked.user_agent = name.into();
        } else if line == "accept-encoding: gzip" {
            asked.accepts_gzip = true;
        }
    }
    asked
}

fn reply(mut stream: &TcpStream, asked: &Asked, answer: Answer) -> std::io::Result<()> {
    let packed;
    let (status, header, body) = match (&answer, &asked.range) {
        (Answer::Packed(bytes), _) if asked.accepts_gzip => {
            packed = crate::site::test_files::gzip(bytes);
            (200, "Content-Encoding: gzip\r\n".into(), &packed[..])
        }
        (Answer::File(bytes) | Answer::Cut(bytes), Some(range)) => {
            let range = range.start..range.end.min(bytes.len());
            let header = format!(
                "Content-Range: bytes {}-{}/{}\r\n",
                range.start,
                range.end - 1,
                bytes.len()
            );
            (206, header, bytes.get(range).unwrap_or_default())
        }
        (
            Answer::File(bytes) | Answer::Cut(bytes) | Answer::Whole(bytes) | Answer::Packed(bytes),
            _,
        ) => (200, String::new(), &bytes[..]),
        (Answer::Status(status), _) => (*status, String::new(), &[][..]),
        (Answer::Header(status, header), _) => (*status, format!("{header}\r\n"), &[][..]),
        (Answer::HangUp, _) => return Ok(()),
        (Answer::Silence, _) => return std::io::copy(&mut stream, &mut std::io::sink()).map(drop),
    };
    write!(
        stream,
        "HTTP/1.1 {status} X\r\n{header}Content-Length: {}\r\nConnection: close\r\n\r\n",
        body.len()
    )?;
    stream.write_all(
        &body[..if matches!(answer, Answer::Cut(_)) { body.len() / 2 } else { body.len() }],
    )
}
