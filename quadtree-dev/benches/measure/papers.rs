//! The papers' own tables, on 512 x 512 pieces.

use quadtree_core::{Progress, Result};
use quadtree_io::text::{count, duration};
use quadtree_linear::{Builder, Contest, Timing};
use quadtree_ops::{Method, normalize};

use crate::maps::{PAPER_LEVEL, Subject};
use crate::report::{heading, ratio, row, try_best};

const REPEATS: u32 = 7;

/// Tables 1, 2 and 4 of Shaffer and Samet (1987).
pub(crate) fn builders(subjects: &[Subject]) -> Result<()> {
    heading(&[
        "Map",
        "Leaves",
        "Naive inserts",
        "Fast inserts",
        "Naive",
        "Fast",
        "Ratio",
        "Bottom-up",
        "Top-down",
        "Ratio",
        "Array",
        "Tiled",
    ]);
    for subject in subjects {
        let piece = subject.busiest(PAPER_LEVEL);
        let contest = Contest::new(&piece, piece.extent().rect(), u64::MAX)?;
        let time = |builder| contest.time(builder, REPEATS, &Progress::default());
        let inserts = |timing: Timing| count(timing.work.unwrap_or_default().inserts);
        let naive = time(Builder::Naive)?;
        let fast = time(Builder::Fast)?;
        let bottom_up = time(Builder::BottomUp)?.time;
        let top_down = time(Builder::TopDown)?.time;
        row!(
            subject.name,
            count(fast.leaves),
            inserts(naive),
            inserts(fast),
            duration(naive.time),
            duration(fast.time),
            ratio(naive.time, fast.time),
            duration(bottom_up),
            duration(top_down),
            ratio(bottom_up, top_down),
            duration(time(Builder::Array)?.time),
            duration(time(Builder::Tiled)?.time),
        );
    }
    Ok(())
}

/// Tables 1 and 2 of Ang and Samet (1994).
pub(crate) fn normalization(subjects: &[Subject]) -> Result<()> {
    heading(&[
        "Map",
        "Exhaustive tries",
        "Pruned tries",
        "Exhaustive",
        "Pruned",
        "Ratio",
        "Step 1",
        "Leaves saved",
    ]);
    for subject in subjects {
        let piece = subject.busiest(PAPER_LEVEL);
        let run = |method| normalize(&piece, method, u64::MAX, &Progress::default());
        let exhaustive = run(Method::Exhaustive)?;
        let pruned = run(Method::Pruned)?;
        assert_eq!(exhaustive.offset, pruned.offset);
        let exhaustive_time = try_best(|| run(Method::Exhaustive))?;
        let pruned_time = try_best(|| run(Method::Pruned))?;
        let greedy_time = try_best(|| run(Method::Greedy))?;
        let percent_tried = 100.0 * pruned.translations as f64 / exhaustive.translations as f64;
        let percent_saved = 100.0 - 100.0 * pruned.leaves as f64 / piece.leaf_count() as f64;
        row!(
            subject.name,
            count(exhaustive.translations),
            format!("{} ({percent_tried:.2}%)", count(pruned.translations)),
            duration(exhaustive_time),
            duration(pruned_time),
            ratio(exhaustive_time, pruned_time),
            duration(greedy_time),
            format!("{percent_saved:.1}%"),
        );
    }
    Ok(())
}
