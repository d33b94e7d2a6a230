//! The papers' own tables, on 512 x 512 pieces.

use quadtree_core::{Progress, Result};
use quadtree_io::text::{count, duration};
use quadtree_linear::{Builder, Contest, Timing};
use quadtree_ops::{Method, normalize};

use crate::maps::Subject;
use crate::report::{heading, ratio, row, try_best};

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
        let piece = subject.busiest(9);
        let contest = Contest::new(&piece, piece.extent().rect(), u64::MAX)?;
        let time = |builder| contest.time(builder, 7, &Progress::default());
        let inserts = |timing: Timing| count(timing.work.unwrap_or_default().inserts);
        let (naive, fast) = (time(Builder::Naive)?, time(Builder::Fast)?);
        let (old, new) = (time(Builder::BottomUp)?.time, time(Builder::TopDown)?.time);
        row!(
            subject.name,
            count(fast.leaves),
            inserts(naive),
            inserts(fast),
            duration(naive.time),
            duration(fast.time),
            ratio(naive.time, fast.time),
            duration(old),
            duration(new),
            ratio(old, new),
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
        let piece = subject.busiest(9);
        let run = |method| normalize(&piece, method, u64::MAX, &Progress::default());
        let (all, few) = (run(Method::Exhaustive)?, run(Method::Pruned)?);
        assert_eq!(all.offset, few.offset);
        let (slow, quick) = (
            try_best(|| run(Method::Exhaustive))?,
            try_best(|| run(Method::Pruned))?,
        );
        row!(
            subject.name,
            count(all.translations),
            format!(
                "{} ({:.2}%)",
                count(few.translations),
                100.0 * few.translations as f64 / all.translations as f64
            ),
            duration(slow),
            duration(quick),
            ratio(slow, quick),
            duration(try_best(|| run(Method::Greedy))?),
            format!(
                "{:.1}%",
                100.0 - 100.0 * few.leaves as f64 / piece.leaf_count() as f64
            ),
        );
    }
    Ok(())
}
