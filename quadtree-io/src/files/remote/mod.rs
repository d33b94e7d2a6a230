//! A file on a web server, as bytes by range.
//!
//! A reader says which ranges it will want. Those that lie near each other are joined, and are
//! fetched several at once while the reader works on what it has. What has come is kept as
//! *segments*, so that a second pass, or opening the file again, asks for nothing.

mod http;

use std::collections::{BTreeMap, VecDeque};
use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::{Duration, Instant};

use quadtree_core::Result;

use self::http::{Client, REQUESTS_AT_ONCE, Start, Version};
use super::source::Source;
use crate::error::invalid;
use crate::url::{REFRESHES, lock, unsealed};

/// What is fetched round a read that nobody has foretold. It holds the header of most files.
const LEAST_BYTES: u64 = 1 << 15;
const MOST_BYTES: u64 = 1 << 20;
/// Ranges with so few bytes between them are asked for as one.
const MOST_GAP: u64 = 1 << 12;
/// Segments that have been read are dropped while all files together hold more.
const BUDGET_BYTES: u64 = 1 << 28;
/// A file that nothing has open is remembered for so long, as one command opens it several times.
const MEMORY: Duration = Duration::from_secs(2);

static HELD_BYTES: AtomicU64 = AtomicU64::new(0);
static RECENT: Mutex<Vec<(Era, PathBuf, Arc<Remote>)>> = Mutex::new(Vec::new());

/// The process that opened a file, whose connections a fork must not share, and how often that had
/// been told to refresh.
type Era = [u32; 2];

pub(crate) struct Remote {
    client: Client,
    version: Version,
    /// All of it, if its server gives no ranges.
    whole: Option<Mutex<File>>,
    state: Mutex<State>,
}

struct State {
    /// By their starts. No two overlap.
    segments: BTreeMap<u64, Arc<Segment>>,
    /// Those that no thread has begun to fetch.
    queue: VecDeque<Arc<Segment>>,
    threads: usize,
    /// When it was last opened or read, unless a request has failed.
    used: Option<Instant>,
}

struct Segment {
    range: Range<u64>,
    bytes: OnceLock<Result<Vec<u8>, String>>,
    /// When it was first read.
    read: OnceLock<Instant>,
}

impl Segment {
    fn new(range: Range<u64>) -> Arc<Self> {
        HELD_BYTES.fetch_add(range.end - range.start, Relaxed);
        Arc::new(Self {
            range,
            bytes: OnceLock::new(),
            read: OnceLock::new(),
        })
    }
}

impl Drop for Segment {
    fn drop(&mut self) {
        HELD_BYTES.fetch_sub(self.range.end - self.range.start, Relaxed);
    }
}

impl Remote {
    pub(crate) fn open(path: &Path) -> Result<Arc<Self>> {
        let era = [std::process::id(), REFRESHES.load(Relaxed)];
        let mut recent = lock(&RECENT);
        recent.retain(|(own, _, remote)| *own == era && remote.is_fresh());
        if let Some((.., remote)) = recent.iter().find(|(_, own, _)| own == path) {
            return Ok(remote.clone());
        }
        drop(recent);
        let client = Client::new(&unsealed(path).to_string_lossy());
        let (version, start) = client.start(LEAST_BYTES).map_err(invalid)?;
        let mut segments = BTreeMap::new();
        let whole = match start {
            Start::Whole(file) => Some(Mutex::new(file)),
            Start::Part(bytes) => {
                let header = Segment::new(0..bytes.len() as u64);
                header.bytes.get_or_init(|| Ok(bytes));
                segments.insert(0, header);
                None
            }
        };
        let state = Mutex::new(State {
            segments,
            queue: VecDeque::new(),
            threads: 0,
            used: Some(Instant::now()),
        });
        let remote = Arc::new(Self {
            client,
            version,
            whole,
            state,
        });
        lock(&RECENT).push((era, path.into(), remote.clone()));
        Ok(remote)
    }

    /// Whether it may stand for the file as that is now: it was in use a moment ago.
    fn is_fresh(&self) -> bool {
        lock(&self.state)
            .used
            .is_some_and(|time| time.elapsed() < MEMORY)
    }

    pub(crate) fn length(&self) -> u64 {
        self.version.length
    }

    fn ask(self: &Arc<Self>, state: &mut State, Range { mut start, end }: Range<u64>) {
        state.make_room();
        let end = end.min(self.length());
        while start < end {
            if let Some(held) = state.segment_at(start) {
                start = held.range.end;
                continue;
            }
            let next = state
                .segments
                .range(start..)
                .next()
                .map_or(end, |(&next, _)| next);
            let segment = Segment::new(start..end.min(next).min(start.saturating_add(MOST_BYTES)));
            state.segments.insert(start, segment.clone());
            start = segment.range.end;
            state.queue.push_back(segment);
            if state.threads < REQUESTS_AT_ONCE {
                state.threads += 1;
                let remote = self.clone();
                // These threads only wait, and so are not those of the pool that computes.
                std::thread::spawn(move || remote.fetch_queued());
            }
        }
    }

    fn fetch_queued(&self) {
        loop {
            let mut state = lock(&self.state);
            let Some(segment) = state.queue.pop_front() else {
                state.threads -= 1;
                return;
            };
            drop(state);
            self.bytes_of(&segment).ok();
        }
    }

    /// Waits for them, or fetches them if no thread has begun to.
    fn bytes_of<'a>(&self, segment: &'a Segment) -> Result<&'a Vec<u8>, &'a String> {
        let fetch = || {
            let fetched = self.client.range(segment.range.clone(), &self.version);
            if fetched.is_err() {
                lock(&self.state).give_up();
            }
            fetched
        };
        segment.bytes.get_or_init(fetch).as_ref()
    }
}

impl Source for Arc<Remote> {
    fn read_at(&self, position: u64, buffer: &mut [u8]) -> io::Result<usize> {
        let mut state = lock(&self.state);
        state.used = state.used.map(|_| Instant::now());
        if let Some(file) = &self.whole {
            return file.read_at(position, buffer);
        }
        if state.segment_at(position).is_none() {
            // A file that is read in order is fetched in ever larger pieces.
            let before = position
                .checked_sub(1)
                .and_then(|own| state.segment_at(own));
            let streak = before.map_or(0, |own| 4 * (own.range.end - own.range.start));
            let count = LEAST_BYTES.max(buffer.len() as u64).max(streak);
            self.ask(&mut state, position..position.saturating_add(count));
        }
        let segment = state
            .segment_at(position)
            .cloned()
            .ok_or(io::ErrorKind::UnexpectedEof)?;
        drop(state);
        let bytes = self
            .bytes_of(&segment)
            .map_err(|cause| io::Error::other(cause.clone()))?;
        segment.read.get_or_init(Instant::now);
        (&bytes[(position - segment.range.start) as usize..]).read(buffer)
    }

    fn has_room(&self) -> bool {
        lock(&self.state).make_room()
    }

    fn want(&self, mut ranges: Vec<Range<u64>>) {
        if self.whole.is_some() {
            return;
        }
        ranges.retain(|range| !range.is_empty());
        ranges.sort_unstable_by_key(|range| range.start);
        ranges.dedup_by(|next, kept| {
            let is_near = next.start <= kept.end.saturating_add(MOST_GAP);
            if is_near {
                kept.end = kept.end.max(next.end);
            }
            is_near
        });
        let mut state = lock(&self.state);
        for range in ranges {
            self.ask(&mut state, range);
        }
    }

    fn version(&self) -> Option<&str> {
        Some(&self.version.text)
    }
}

impl State {
    fn segment_at(&self, position: u64) -> Option<&Arc<Segment>> {
        let (_, segment) = self.segments.range(..=position).next_back()?;
        segment.range.contains(&position).then_some(segment)
    }

    /// Drops the segments that were read longest ago, and says whether the rest fit the budget.
    fn make_room(&mut self) -> bool {
        while HELD_BYTES.load(Relaxed) > BUDGET_BYTES {
            let read = self
                .segments
                .iter()
                .filter_map(|(&start, own)| Some((*own.read.get()?, start)));
            let Some((_, oldest)) = read.min() else {
                return false;
            };
            self.segments.remove(&oldest);
        }
        true
    }

    /// After one request has failed for good, the others would only keep the server busy.
    fn give_up(&mut self) {
        self.used = None;
        self.queue.clear();
    }
}
