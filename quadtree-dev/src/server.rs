//! A web server on 127.0.0.1 that gives the files of a folder by ranges, and misbehaves on request.

use std::io::{self, BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex, PoisonError};

/// How a request is answered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Manner {
    /// As it asks.
    Proper,
    /// With this status and no body.
    Status(u16),
    /// With half of its body, and then the connection is closed.
    Cut,
    /// With at most a thousand bytes of the range.
    Stingy,
    /// With all of the file.
    Whole,
    /// As another version of the file.
    Changed,
}

/// It serves until the process ends.
#[derive(Debug)]
pub struct Server {
    /// As `http://127.0.0.1:1234`.
    pub url: String,
    log: Arc<Mutex<Vec<(String, usize)>>>,
}

impl Server {
    /// `manner` is asked about each request, by its number from 0.
    pub fn start(
        folder: &Path,
        manner: impl Fn(usize) -> Manner + Send + Sync + 'static,
    ) -> io::Result<Self> {
        let listener = TcpListener::bind("127.0.0.1:0")?;
        let url = format!("http://{}", listener.local_addr()?);
        let (log, count) = (Arc::<Mutex<Vec<_>>>::default(), AtomicUsize::new(0));
        let (folder, shared) = (PathBuf::from(folder), log.clone());
        let serve = Arc::new(move |stream: TcpStream| -> io::Result<()> {
            stream.set_nodelay(true)?;
            let mut lines = BufReader::new(&stream).lines().map_while(Result::ok);
            loop {
                let head = Vec::from_iter(lines.by_ref().take_while(|line| !line.is_empty()));
                let Some(target) = head.first().and_then(|line| line.split(' ').nth(1)) else {
                    return Ok(());
                };
                let manner = manner(count.fetch_add(1, SeqCst));
                let file = folder.join(target[1..].split('?').next().unwrap_or_default());
                let (headers, body) = answer(&head, std::fs::read(file).ok(), manner);
                shared
                    .lock()
                    .unwrap_or_else(PoisonError::into_inner)
                    .push((target.into(), body.len()));
                write!(
                    &stream,
                    "HTTP/1.1 {headers}Content-Length: {}\r\n\r\n",
                    body.len()
                )?;
                if manner == Manner::Cut {
                    return (&stream).write_all(&body[..body.len() / 2]);
                }
                (&stream).write_all(&body)?;
            }
        });
        std::thread::spawn(move || {
            for stream in listener.incoming().flatten() {
                let serve = serve.clone();
                std::thread::spawn(move || serve(stream));
            }
        });
        Ok(Self { url, log })
    }

    /// The target of each request so far, and the bytes of its answer.
    pub fn requests(&self) -> Vec<(String, usize)> {
        self.log
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .clone()
    }
}

/// The status with the headers but for the length, and the body.
fn answer(head: &[String], file: Option<Vec<u8>>, manner: Manner) -> (String, Vec<u8>) {
    let range = head.iter().find_map(|line| {
        let line = line.to_lowercase();
        let (first, last) = line.strip_prefix("range: bytes=")?.split_once('-')?;
        first.parse::<usize>().ok().zip(last.parse::<usize>().ok())
    });
    match (file, range, manner) {
        (_, _, Manner::Status(status)) => (format!("{status} No\r\n"), Vec::new()),
        (None, ..) => ("404 Not Found\r\n".into(), Vec::new()),
        (Some(file), None, _) | (Some(file), _, Manner::Whole) => ("200 OK\r\n".into(), file),
        (Some(file), Some((first, last)), _) => {
            let most = if manner == Manner::Stingy {
                first + 999
            } else {
                last
            };
            let (length, tag) = (file.len(), u8::from(manner == Manner::Changed));
            let last = last.min(most).min(length - 1);
            let headers = format!(
                "206 Partial Content\r\nETag: \"{tag}\"\r\nContent-Range: bytes {first}-{last}/{length}\r\n"
            );
            (headers, file[first..=last].into())
        }
    }
}
