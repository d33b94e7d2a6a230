//! Two maps brought onto one grid of tiles.

use quadtree_core::tiles::{Strip, from_fn, level_for};
use quadtree_core::{Extent, Offset, Quadtree, Result, Tiles, parallel};

use crate::{Frame, Rule, Window, combine, window};

type TilesOf<S> = Vec<Quadtree<<S as Tiles>::Value>>;

/// A window on each map, of the same extent and over the same ground.
pub(crate) struct Pair<A: Tiles, B: Tiles> {
    a: Window<A>,
    b: Window<B>,
    takes_turns: bool,
}

impl<A: Tiles, B: Tiles> Pair<A, B> {
    /// Both maps under `frame`.
    ///
    /// The frame and `offset`, the position of B's top left pixel, are in A's coordinates.
    pub(crate) fn new(a: A, b: B, offset: Offset, frame: Frame) -> Self {
        let frame_in_b = Frame::new(frame.origin + -offset, frame.extent);
        Self {
            takes_turns: a.is_shared() && b.is_shared(),
            a: window(a, frame),
            b: window(b, frame_in_b),
        }
    }

    pub(crate) fn extent(&self) -> Extent {
        self.a.extent()
    }

    pub(crate) fn tile_level(&self) -> u8 {
        level_for(&self.a).min(level_for(&self.b))
    }

    pub(crate) fn read(&mut self, strip: Strip) -> Result<(TilesOf<A>, TilesOf<B>)> {
        if self.takes_turns {
            return Ok((self.a.read(strip)?, self.b.read(strip)?));
        }
        let (a, b) = parallel::join(|| self.a.read(strip), || self.b.read(strip));
        Ok((a?, b?))
    }
}

impl<A: Tiles, B: Tiles<Value = A::Value>> Pair<A, B> {
    /// The stream that applies a rule to each pixel of both.
    pub(crate) fn combined(
        mut self,
        rule: impl Rule<A::Value> + Send + Sync,
    ) -> impl Tiles<Value = A::Value> {
        from_fn(self.extent(), self.tile_level(), move |strip| {
            let (a, b) = self.read(strip)?;
            Ok(parallel::map(a.into_iter().zip(b), |(a, b)| {
                combine(&a, &b, &rule)
            }))
        })
    }
}
