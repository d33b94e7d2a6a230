//! Timing, and the rows of a table.

use std::hint::black_box;
use std::time::{Duration, Instant};

const MOST_RUNS: u32 = 25;
const ENOUGH: Duration = Duration::from_millis(300);

/// The best time of at least three runs, and of more if they are quick. Dropping the result is not timed.
pub(crate) fn best<R>(mut work: impl FnMut() -> R) -> Duration {
    let begun = Instant::now();
    let time = |_| {
        let (start, _result) = (Instant::now(), black_box(work()));
        start.elapsed()
    };
    (0..MOST_RUNS)
        .take_while(|&run| run < 3 || begun.elapsed() < ENOUGH)
        .map(time)
        .min()
        .unwrap_or_default()
}

/// The same for work that can fail.
pub(crate) fn try_best<R, E>(mut work: impl FnMut() -> Result<R, E>) -> Result<Duration, E> {
    let mut outcome = Ok(());
    let time = best(|| work().map_err(|error| outcome = Err(error)));
    outcome.map(|()| time)
}

pub(crate) fn ratio(above: Duration, below: Duration) -> String {
    format!(
        "{}x",
        quadtree_io::text::rounded(above.div_duration_f64(below))
    )
}

pub(crate) fn heading(titles: &[&str]) {
    println!(
        "\n| {} |\n|{}",
        titles.join(" | "),
        " --- |".repeat(titles.len())
    );
}

macro_rules! row {
    ($($cell:expr),* $(,)?) => { println!("| {} |", [$($cell.to_string()),*].join(" | ")) };
}
pub(crate) use row;
