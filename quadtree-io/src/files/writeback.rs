//! Sends a file to the disk while it is still being written, so that little is left to wait for.

use std::fs::File;
use std::io;
use std::thread::{self, JoinHandle};

/// A file that is shorter than this is synced once, at its end.
const BYTES_PER_SYNC: usize = 1 << 21;

#[derive(Debug, Default)]
pub(super) struct Writeback {
    unsynced: usize,
    syncing: Option<JoinHandle<io::Result<()>>>,
}

impl Writeback {
    /// Notes that so many bytes have been written to `file`, and starts a sync if one is due.
    pub(super) fn wrote(&mut self, file: &File, count: usize) -> io::Result<()> {
        self.unsynced += count;
        let is_idle = self.syncing.as_ref().is_none_or(JoinHandle::is_finished);
        if is_idle && self.unsynced >= BYTES_PER_SYNC {
            self.wait()?;
            self.unsynced = 0;
            let file = file.try_clone()?;
            // With no thread to be had, the last sync does it all.
            self.syncing = thread::Builder::new().spawn(move || file.sync_data()).ok();
        }
        Ok(())
    }

    /// Returns once all of `file` is on the disk.
    pub(super) fn finish(mut self, file: &File) -> io::Result<()> {
        file.sync_data()?;
        self.wait()
    }

    /// The system tells of a failed write only once, so no sync's result may be dropped.
    fn wait(&mut self) -> io::Result<()> {
        match self.syncing.take().map(JoinHandle::join) {
            None => Ok(()),
            Some(Ok(result)) => result,
            Some(Err(panic)) => std::panic::resume_unwind(panic),
        }
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[test]
    fn a_sync_that_failed_on_the_way_fails_the_file() -> io::Result<()> {
        let mut writeback = Writeback::default();
        // A device that cannot be synced.
        writeback.wrote(&File::open("/dev/null")?, BYTES_PER_SYNC)?;
        assert!(writeback.finish(&tempfile::tempfile()?).is_err());
        Ok(())
    }
}
