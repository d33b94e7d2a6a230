//! Runs work on other threads, while the caller's lets Python go on and looks out for Ctrl+C.

use std::num::NonZeroUsize;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use quadtree_analysis::{Monitor, Result};
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::advice::{raise, warn};

const LOOK_EVERY: Duration = Duration::from_millis(40);

/// It is locked only while the GIL is held, so no fork finds it locked.
static SHARED: Mutex<Shared> = Mutex::new(Shared {
    threads: None,
    pool: None,
});

struct Shared {
    threads: Option<NonZeroUsize>,
    /// With the process that made it. A fork has none of its threads, and needs a pool of its own.
    pool: Option<(u32, Arc<ThreadPool>)>,
}

impl Shared {
    fn lock() -> MutexGuard<'static, Self> {
        let mut shared = SHARED.lock().unwrap_or_else(PoisonError::into_inner);
        // Dropping it would take locks that threads of the other process may have held.
        std::mem::forget(
            shared
                .pool
                .take_if(|(process, _)| *process != std::process::id()),
        );
        shared
    }

    fn pool(&mut self) -> PyResult<Arc<ThreadPool>> {
        let pool = match &self.pool {
            Some((_, pool)) => pool.clone(),
            None => Arc::new(new_pool(self.threads)?),
        };
        self.pool = Some((std::process::id(), pool.clone()));
        Ok(pool)
    }
}

#[pyfunction]
pub(crate) fn set_threads(count: Option<NonZeroUsize>) {
    *Shared::lock() = Shared {
        threads: count,
        pool: None,
    };
}

/// Works on all the threads, and then gives any warnings.
pub(crate) fn run<R: Send>(
    py: Python<'_>,
    work: impl FnOnce(&Monitor) -> Result<R> + Send,
) -> PyResult<R> {
    // A file on the web may have changed since the last call.
    quadtree_io::url::refresh();
    let monitor = Monitor::default();
    let pool = Shared::lock().pool()?;
    let result = run_on(py, &pool, &monitor, work)?;
    for warning in monitor.warnings() {
        warn(py, &warning)?;
    }
    Ok(result)
}

/// Works as a task of Dask: on one thread, since Dask shares out the cores, and with no warnings,
/// since whoever planned the task has had them.
pub(crate) fn run_task<R: Send>(
    py: Python<'_>,
    work: impl FnOnce(&Monitor) -> Result<R> + Send,
) -> PyResult<R> {
    run_on(
        py,
        &new_pool(Some(NonZeroUsize::MIN))?,
        &Monitor::default(),
        work,
    )
}

fn new_pool(threads: Option<NonZeroUsize>) -> PyResult<ThreadPool> {
    let pool = ThreadPoolBuilder::new()
        .num_threads(threads.map_or(0, usize::from))
        .build();
    pool.map_err(|error| PyRuntimeError::new_err(error.to_string()))
}

fn run_on<R: Send>(
    py: Python<'_>,
    pool: &ThreadPool,
    monitor: &Monitor,
    work: impl FnOnce(&Monitor) -> Result<R> + Send,
) -> PyResult<R> {
    let mut result = Err(quadtree_analysis::Error::Cancelled);
    watch(py, pool, monitor, Box::new(|| result = work(monitor)))?;
    result.map_err(raise)
}

/// Returns when the job has ended, which Ctrl+C hastens.
fn watch(
    py: Python<'_>,
    pool: &ThreadPool,
    monitor: &Monitor,
    job: Box<dyn FnOnce() + Send + '_>,
) -> PyResult<()> {
    py.detach(|| {
        pool.in_place_scope(|scope| {
            let (is_working, ended) = channel();
            scope.spawn(move |_| {
                job();
                drop(is_working);
            });
            wait(&ended).inspect_err(|_| monitor.progress().cancel())
        })
    })
}

fn wait(ended: &Receiver<()>) -> PyResult<()> {
    while ended.recv_timeout(LOOK_EVERY) == Err(RecvTimeoutError::Timeout) {
        // There is nobody to ask once Python is shutting down.
        Python::try_attach(|py| py.check_signals()).unwrap_or(Ok(()))?;
    }
    Ok(())
}
