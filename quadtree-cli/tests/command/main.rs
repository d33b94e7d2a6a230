//! The real binary, run in a scratch folder that holds the samples.
#![allow(
    clippy::unwrap_used,
    reason = "a helper that fails should fail its test"
)]

mod answers;
mod failures;
mod figures;
mod fragmentation;
mod manual;
mod metrics;
mod remote;
mod study;

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

struct Shell(tempfile::TempDir);

fn workspace() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

impl Shell {
    /// The samples are both in the folder itself and under `assets/samples`.
    fn new() -> Self {
        let shell = Self(tempfile::tempdir().unwrap());
        std::fs::create_dir_all(shell.path("assets/samples")).unwrap();
        for sample in workspace()
            .join("assets/samples")
            .read_dir()
            .unwrap()
            .map(Result::unwrap)
        {
            for folder in [".", "assets/samples"] {
                std::fs::copy(sample.path(), shell.path(folder).join(sample.file_name())).unwrap();
            }
        }
        shell
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_quadtree"));
        command
            .current_dir(&self.0)
            .args(shlex::split(arguments).unwrap());
        command
    }

    #[track_caller]
    fn run(&self, arguments: &str) -> String {
        let Output {
            status,
            stdout,
            stderr,
        } = self.command(arguments).output().unwrap();
        assert!(
            status.success(),
            "quadtree {arguments}: {}",
            String::from_utf8_lossy(&stderr)
        );
        String::from_utf8(stdout).unwrap()
    }

    #[track_caller]
    fn json(&self, arguments: &str) -> serde_json::Value {
        serde_json::from_str(&self.run(&format!("{arguments} --json"))).unwrap()
    }
}
