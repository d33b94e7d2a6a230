//! The pool of threads that the libraries work on.

use std::num::NonZeroUsize;

use anyhow::Result;

const MAX_THREADS: usize = 256;

/// Starts `wanted` threads, or one for each core.
pub(crate) fn start(wanted: Option<NonZeroUsize>) -> Result<()> {
    let count = wanted
        .or_else(|| std::thread::available_parallelism().ok())
        .map_or(1, usize::from)
        .min(MAX_THREADS);
    rayon::ThreadPoolBuilder::new()
        .num_threads(count)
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
    let (allowed, first) = (sched_getaffinity(this_thread)?, sched_getcpu()?);
    let cores: Vec<usize> = (first..CpuSet::count())
        .chain(0..first)
        .filter(|&core| allowed.is_set(core) == Ok(true))
        .collect();
    let visit = move |core| {
        let mut own = CpuSet::new();
        own.set(core)
            .and_then(|()| sched_setaffinity(this_thread, &own))?;
        sched_setaffinity(this_thread, &allowed)
    };
    rayon::broadcast(|thread| {
        cores
            .get(thread.index())
            .map_or(Ok(()), |&core| visit(core))
    })
    .into_iter()
    .collect()
}
