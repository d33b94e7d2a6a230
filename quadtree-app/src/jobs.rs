//! Work on other threads, with progress and cancelling, so that the window never waits.
//!
//! [`Jobs`] runs work, a [`Mailbox`] carries changes back to whatever they are for, and a
//! [`Derived`] keeps a value up to date with its inputs. None knows what the work is about.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::ThreadId;
use std::time::Instant;

use quadtree_analysis::{Error, Progress, Result};

use crate::advice;

/// A change to a `T`, made between frames.
pub(crate) type Message<T> = Box<dyn FnOnce(&mut T) + Send>;

pub(crate) fn message<T>(change: impl FnOnce(&mut T) + Send + 'static) -> Message<T> {
    Box::new(change)
}

/// Posts changes to a `T` from any thread, and wakes the window to make them.
pub(crate) struct Mailbox<T> {
    sender: Sender<Message<T>>,
    ctx: egui::Context,
}

impl<T> Clone for Mailbox<T> {
    fn clone(&self) -> Self {
        Self {
            sender: self.sender.clone(),
            ctx: self.ctx.clone(),
        }
    }
}

impl<T> Mailbox<T> {
    pub(crate) fn new(ctx: &egui::Context) -> (Self, Receiver<Message<T>>) {
        let (sender, inbox) = channel();
        let ctx = ctx.clone();
        (Self { sender, ctx }, inbox)
    }

    pub(crate) fn post(&self, change: impl FnOnce(&mut T) + Send + 'static) {
        // This fails only once the window has closed.
        self.sender.send(Box::new(change)).ok();
        self.ctx.request_repaint();
    }
}

#[derive(Clone)]
pub(crate) struct Job {
    pub(crate) title: String,
    pub(crate) progress: Progress,
    pub(crate) started: Instant,
    thread: ThreadId,
}

/// All that a job does. It is boxed, so that the code of a thread is compiled once.
type Task = Box<dyn FnOnce(&Progress) -> Result<()> + Send>;

/// Starts jobs and lists them. Clones share their list.
#[derive(Clone)]
pub(crate) struct Jobs {
    running: Arc<Mutex<Vec<Job>>>,
    on_failure: Arc<dyn Fn(String) + Send + Sync>,
    ctx: egui::Context,
}

impl Jobs {
    /// `on_failure` hears of each job that fails or panics, on that job's thread.
    pub(crate) fn new(
        ctx: &egui::Context,
        on_failure: impl Fn(String) + Send + Sync + 'static,
    ) -> Self {
        Self {
            running: Arc::default(),
            on_failure: Arc::new(on_failure),
            ctx: ctx.clone(),
        }
    }

    /// Runs `work` for its effects alone.
    pub(crate) fn run(
        &self,
        title: impl Into<String>,
        work: impl FnOnce(&Progress) -> Result<()> + Send + 'static,
    ) {
        self.spawn(title, work, drop);
    }

    /// Runs `work` on a thread of its own, and delivers its value unless it was cancelled.
    pub(crate) fn spawn<V>(
        &self,
        title: impl Into<String>,
        work: impl FnOnce(&Progress) -> Result<V> + Send + 'static,
        deliver: impl FnOnce(V) + Send + 'static,
    ) -> Progress {
        let task = move |progress: &Progress| {
            let value = work(progress)?;
            progress.check()?;
            deliver(value);
            Ok(())
        };
        self.start(title.into(), Box::new(task))
    }

    fn start(&self, title: String, task: Task) -> Progress {
        let progress = Progress::default();
        // While we hold the list, a quick job cannot strike itself off before it is on it.
        let mut list = self.list();
        let thread = std::thread::spawn({
            let jobs = self.clone();
            let progress = progress.clone();
            let fault = format!("{title} stopped on an internal error");
            move || {
                match catch_unwind(AssertUnwindSafe(|| task(&progress))) {
                    _ if progress.check().is_err() => {}
                    Ok(Ok(()) | Err(Error::Cancelled)) => {}
                    Ok(Err(error)) => (jobs.on_failure)(advice::on_error(&error)),
                    Err(_) => (jobs.on_failure)(fault),
                }
                let own = std::thread::current().id();
                jobs.list().retain(|job| job.thread != own);
                jobs.ctx.request_repaint();
            }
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

    /// The jobs that have not been cancelled, oldest first.
    pub(crate) fn running(&self) -> Vec<Job> {
        let mut jobs = self.list().clone();
        jobs.retain(|job| job.progress.check().is_ok());
        jobs
    }

    pub(crate) fn is_idle(&self) -> bool {
        self.list().is_empty()
    }

    pub(crate) fn cancel_all(&self) {
        for job in self.list().iter() {
            job.progress.cancel();
        }
    }

    fn list(&self) -> MutexGuard<'_, Vec<Job>> {
        lock(&self.running)
    }
}

/// Locks what a job shares with the window, even if the job has panicked.
pub(crate) fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A value that a job works out from a key, and works out again when the key changes.
///
/// The last value stays until the next is ready. One job runs at a time, so an older result never
/// replaces a newer one, and dragging a slider gives a steady run of results where restarting
/// would give none.
pub(crate) struct Derived<K, V> {
    asked: Option<K>,
    running: Option<Running<K, V>>,
    done: Option<(K, Arc<V>)>,
}

struct Running<K, V> {
    key: K,
    progress: Progress,
    /// The job holds this too, until it ends.
    result: Arc<Mutex<Option<V>>>,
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
        Self::shared(key, Arc::new(value))
    }

    /// Holds a finished value that is held elsewhere too.
    pub(crate) fn shared(key: K, value: Arc<V>) -> Self {
        Self {
            asked: Some(key.clone()),
            running: None,
            done: Some((key, value)),
        }
    }

    /// Collects a finished job, and starts the work that `prepare` returns if `key` is new.
    /// True if a value has just come.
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
        let mut has_arrived = false;
        if let Some(running) = &self.running {
            let has_ended = Arc::strong_count(&running.result) == 1;
            match lock(&running.result).take() {
                Some(value) => {
                    self.done = Some((running.key.clone(), Arc::new(value)));
                    has_arrived = true;
                }
                None if !has_ended && running.progress.check().is_ok() => return false,
                None => {}
            }
            self.running = None;
        }
        if self.asked.as_ref() != Some(&key) {
            let result = Arc::default();
            let slot = Arc::clone(&result);
            let progress = jobs.spawn(title, prepare(), move |value| *lock(&slot) = Some(value));
            self.asked = Some(key.clone());
            self.running = Some(Running {
                key,
                progress,
                result,
            });
        }
        has_arrived
    }

    /// The latest value, which may be for an earlier key.
    pub(crate) fn value(&self) -> Option<&Arc<V>> {
        self.done.as_ref().map(|(_, value)| value)
    }

    /// The key of that value.
    pub(crate) fn key(&self) -> Option<&K> {
        self.done.as_ref().map(|(key, _)| key)
    }

    pub(crate) fn is_running(&self) -> bool {
        self.running.is_some()
    }

    /// Whether the last job was cancelled or failed. It waits for a [`retry`](Self::retry).
    pub(crate) fn is_stalled(&self) -> bool {
        self.running.is_none() && self.asked.is_some() && self.asked.as_ref() != self.key()
    }

    /// Whether there is no value yet, or only an old one that nothing is about to replace.
    pub(crate) fn is_missing(&self) -> bool {
        self.is_stalled() || self.done.is_none()
    }

    pub(crate) fn retry(&mut self) {
        self.asked = None;
    }
}

/// Counts the turns in a row with no job. One job's result can start the next, so one is not enough.
#[derive(Default)]
pub(crate) struct Lull(u32);

impl Lull {
    /// Takes one turn. Once this is true, the count starts again.
    pub(crate) fn has_lasted(&mut self, jobs: &Jobs) -> bool {
        const TURNS: u32 = 6;
        self.0 = if jobs.is_idle() {
            self.0 % TURNS + 1
        } else {
            0
        };
        self.0 == TURNS
    }
}
