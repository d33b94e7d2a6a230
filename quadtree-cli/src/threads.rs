//! The pool of threads that the libraries work on.

use std::num::NonZeroUsize;
use std::thread::available_parallelism;

use anyhow::Result;

const MAX_THREADS: usize = 256;

/// Starts `wanted` threads, or one for each core.
pub(crate) fn start(wanted: Option<NonZeroUsize>) -> Result<()> {
    let count = wanted.or_else(|| available_parallelism().ok());
    rayon::ThreadPoolBuilder::new()
        .num_threads(count.map_or(1, usize::from).min(MAX_THREADS))
        .use_current_thread()
        .build_global()?;
    #[cfg(target_os = "linux")]
    spread().ok();
    Ok(())
}

/// Moves each thread to a core of its own, and then lets it go where it will.
///
/// Many commands end within milliseconds, before Linux has spread new threads by itself.
#[cfg(target_os = "linux")]
fn spread() -> nix::Result<()> {
    use nix::sched::{CpuSet, sched_getaffinity, sched_getcpu, sched_setaffinity};

    let this_thread = nix::unistd::Pid::from_raw(0);
    let allowed = sched_getaffinity(this_thread)?;
    // The first thread is this one, and stays where it is.
    let first = sched_getcpu()?;
    let cores: Vec<usize> = (first..CpuSet::count())
        .chain(0..first)
        .filter(|&core| allowed.is_set(core) == Ok(true))
        .collect();
    let visit_own_core = |thread: rayon::BroadcastContext<'_>| {
        let Some(&core) = cores.get(thread.index()) else {
            return Ok(());
        };
        let mut own = CpuSet::new();
        own.set(core)?;
        sched_setaffinity(this_thread, &own)?;
        sched_setaffinity(this_thread, &allowed)
    };
    rayon::broadcast(visit_own_core).into_iter().collect()
}
