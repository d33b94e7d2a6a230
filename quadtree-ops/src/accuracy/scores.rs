//! The usual ratios of what was found rightly and wrongly.

/// How much of something was found, in pixels or in objects. A ratio of nothing is `None`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Scores {
    /// What is there and was found.
    pub true_positives: u64,
    /// What was found and is not there.
    pub false_positives: u64,
    /// What is there and was not found.
    pub false_negatives: u64,
}

impl Scores {
    /// The share of what was found that is there.
    pub fn precision(self) -> Option<f64> {
        self.among(self.false_positives as f64)
    }

    /// The share of what is there that was found.
    pub fn recall(self) -> Option<f64> {
        self.among(self.false_negatives as f64)
    }

    /// The intersection over the union, or Jaccard's index.
    pub fn iou(self) -> Option<f64> {
        self.among((self.false_positives + self.false_negatives) as f64)
    }

    /// The harmonic mean of precision and recall, which is Dice's coefficient too.
    pub fn f1(self) -> Option<f64> {
        self.among((self.false_positives + self.false_negatives) as f64 / 2.0)
    }

    fn among(self, wrong: f64) -> Option<f64> {
        let right = self.true_positives as f64;
        (right + wrong > 0.0).then(|| right / (right + wrong))
    }
}
