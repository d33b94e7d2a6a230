//! Timing, and the rows of a table.

use std::hint::black_box;
use std::time::{Duration, Instant};

use quadtree_io::text::rounded;

const FEWEST_RUNS: u32 = 3;
const MOST_RUNS: u32 = 25;
const ENOUGH: Duration = Duration::from_millis(300);

/// The best time of three runs, or of more if they are quick. Dropping the result is not timed.
pub(crate) fn best<R>(mut work: impl FnMut() -> R) -> Duration {
    let begun = Instant::now();
    let mut best = Duration::MAX;
    for run in 0..MOST_RUNS {
        if run >= FEWEST_RUNS && begun.elapsed() >= ENOUGH {
            break;
        }
        let start = Instant::now();
        let _result = black_box(work());
        best = best.min(start.elapsed());
    }
    best
}

/// The same for work that can fail.
pub(crate) fn try_best<R, E>(mut work: impl FnMut() -> Result<R, E>) -> Result<Duration, E> {
    let mut failure = None;
    let time = best(|| match work() {
        Ok(result) => Some(result),
        Err(error) => {
            failure = Some(error);
            None
        }
    });
    match failure {
        Some(error) => Err(error),
        None => Ok(time),
    }
}

pub(crate) fn ratio(above: Duration, below: Duration) -> String {
    format!("{}x", rounded(above.div_duration_f64(below)))
}

pub(crate) fn heading(titles: &[&str]) {
    println!("\n| {} |", titles.join(" | "));
    println!("|{}", " --- |".repeat(titles.len()));
}

macro_rules! row {
    ($($cell:expr),* $(,)?) => { println!("| {} |", [$($cell.to_string()),*].join(" | ")) };
}
pub(crate) use row;
