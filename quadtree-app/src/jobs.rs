//! Work on other threads, with progress and cancelling, so that the window never waits.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, Sender, TryRecvError, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use quadtree_core::{Error, Progress, Result};

use crate::state::{Level, State};

/// A change to the state, made between frames.
pub(crate) type Message = Box<dyn FnOnce(&mut State) + Send>;

pub(crate) fn message(change: impl FnOnce(&mut State) + Send + 'static) -> Message {
    Box::new(change)
}

#[derive(Clone)]
pub(crate) struct Job {
    pub(crate) title: String,
    pub(crate) progress: Progress,
    pub(crate) started: Instant,
    thread: std::thread::ThreadId,
}

/// Starts jobs and posts messages. Clones share their list.
#[derive(Clone)]
pub(crate) struct Jobs {
    running: Arc<Mutex<Vec<Job>>>,
    mail: Sender<Message>,
    ctx: egui::Context,
}

impl Jobs {
    pub(crate) fn new(ctx: &egui::Context) -> (Self, Receiver<Message>) {
        let (mail, inbox) = channel();
        (
            Self {
                running: Arc::default(),
                mail,
                ctx: ctx.clone(),
            },
            inbox,
        )
    }

    pub(crate) fn post(&self, change: impl FnOnce(&mut State) + Send + 'static) {
        self.mail.send(Box::new(change)).ok();
        self.ctx.request_repaint();
    }

    /// Runs `work` once, and posts the message that it returns unless it was cancelled.
    pub(crate) fn run(
        &self,
        title: impl Into<String>,
        work: impl FnOnce(&Progress) -> Result<Message> + Send + 'static,
    ) {
        let jobs = self.clone();
        self.spawn(title.into(), work, move |change| jobs.post(change));
    }

    /// The jobs that have not been cancelled, oldest first.
    pub(crate) fn running(&self) -> Vec<Job> {
        self.list()
            .iter()
            .filter(|job| job.progress.check().is_ok())
            .cloned()
            .collect()
    }

    pub(crate) fn is_idle(&self) -> bool {
        self.list().is_empty()
    }

    pub(crate) fn cancel_all(&self) {
        self.list().iter().for_each(|job| job.progress.cancel());
    }

    fn list(&self) -> MutexGuard<'_, Vec<Job>> {
        self.running.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Failures, and even panics, become notices.
    fn spawn<V>(
        &self,
        title: String,
        work: impl FnOnce(&Progress) -> Result<V> + Send + 'static,
        deliver: impl FnOnce(V) + Send + 'static,
    ) -> Progress {
        let (jobs, progress, mut list) = (self.clone(), Progress::default(), self.list());
        let (own, fault) = (
            progress.clone(),
            format!("{title} stopped on an internal error"),
        );
        let thread = std::thread::spawn(move || {
            let outcome =
                catch_unwind(AssertUnwindSafe(|| work(&own))).unwrap_or(Err(Error::Invalid(fault)));
            match own.check().and(outcome) {
                Ok(value) => deliver(value),
                Err(Error::Cancelled) => {}
                Err(error) => jobs.post(move |state| state.notify(Level::Error, error.to_string())),
            }
            jobs.list()
                .retain(|job| job.thread != std::thread::current().id());
            jobs.ctx.request_repaint();
        });
        list.push(Job {
            title,
            progress: progress.clone(),
            started: Instant::now(),
            thread: thread.thread().id(),
        });
        self.ctx.request_repaint();
        progress
    }
}

/// A value that a job works out from a key, and works out again when the key changes.
///
/// The last value stays until the next is ready. One job runs at a time, so an older result never replaces a newer
/// one, and dragging a slider gives a steady run of results where restarting would give none.
pub(crate) struct Derived<K, V> {
    asked: Option<K>,
    running: Option<Running<K, V>>,
    done: Option<(K, Arc<V>)>,
}

struct Running<K, V> {
    key: K,
    progress: Progress,
    result: Receiver<V>,
}

impl<K, V> Drop for Running<K, V> {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}

impl<K, V> Default for Derived<K, V> {
    fn default() -> Self {
        Self {
            asked: None,
            running: None,
            done: None,
        }
    }
}

impl<K: Clone + PartialEq, V: Send + 'static> Derived<K, V> {
    /// One whose value for `key` is known already.
    pub(crate) fn ready(key: K, value: V) -> Self {
        Self {
            asked: Some(key.clone()),
            running: None,
            done: Some((key, Arc::new(value))),
        }
    }

    /// Collects a finished job, and starts what `prepare` returns if `key` is new. True if a value has just come.
    pub(crate) fn update<W>(
        &mut self,
        key: K,
        jobs: &Jobs,
        title: &str,
        prepare: impl FnOnce() -> W,
    ) -> bool
    where
        W: FnOnce(&Progress) -> Result<V> + Send + 'static,
    {
        let mut arrived = false;
        if let Some(running) = &self.running {
            match running.result.try_recv() {
                Err(TryRecvError::Empty) if running.progress.check().is_ok() => return false,
                Ok(value) => {
                    (self.done, arrived) = (Some((running.key.clone(), Arc::new(value))), true)
                }
                Err(_) => {}
            }
            self.running = None;
        }
        if self.asked.as_ref() != Some(&key) {
            let (sender, result) = channel();
            let progress = jobs.spawn(title.into(), prepare(), move |value| _ = sender.send(value));
            (self.asked, self.running) = (
                Some(key.clone()),
                Some(Running {
                    key,
                    progress,
                    result,
                }),
            );
        }
        arrived
    }

    /// The latest value, which may be for an earlier key.
    pub(crate) fn value(&self) -> Option<&Arc<V>> {
        self.done.as_ref().map(|(_, value)| value)
    }

    /// The key of that value.
    pub(crate) fn key(&self) -> Option<&K> {
        self.done.as_ref().map(|(key, _)| key)
    }

    /// Whether the last job was cancelled or failed. It is not started again until [`retry`](Self::retry).
    pub(crate) fn is_stalled(&self) -> bool {
        self.running.is_none() && self.asked.is_some() && self.asked.as_ref() != self.key()
    }

    pub(crate) fn retry(&mut self) {
        self.asked = None;
    }
}

/// Names one version of something. No two are equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Stamp(u64);

impl Stamp {
    pub(crate) fn new() -> Self {
        static NEXT: std::sync::atomic::AtomicU64 = std::sync::atomic::AtomicU64::new(0);
        Self(NEXT.fetch_add(1, std::sync::atomic::Ordering::Relaxed))
    }
}
