//! Tells a remote file which of its chunks will be read, so that they come together and early.

use quadtree_core::Rect;

use super::plane::Planes;

/// So many bytes below a strip right across the map are fetched at first. That doubles with each
/// strip that follows the one before, up to the most.
const FIRST_BYTES: u64 = 1 << 22;
const MOST_BYTES: u64 = 1 << 25;

#[derive(Default)]
pub(super) struct ReadAhead {
    latest: Option<Rect>,
    /// How many regions in a row have each lain just below the one before.
    streak: u32,
    /// Once the row halfway to the end of what has been asked for is reached, more is.
    renew_at: u32,
}

impl ReadAhead {
    /// Asks for the chunks under a `region` that is about to be read, and for some below it.
    pub(super) fn before(&mut self, region: Rect, planes: &Planes) {
        if !planes.input.is_remote() || self.latest.is_some_and(|own| own.covers(region)) {
            return;
        }
        let is_above =
            |own: Rect| [own.x, own.width, own.bottom()] == [region.x, region.width, region.y];
        let (extent, follows) = (
            planes.extent(),
            self.latest.replace(region).is_some_and(is_above),
        );
        (self.streak, self.renew_at) = if follows {
            (self.streak + 1, self.renew_at)
        } else {
            (0, 0)
        };
        let mut ranges = Vec::from_iter(planes.chunks_under(region));
        if region.y >= self.renew_at && planes.input.has_room() {
            // Nothing says where a study area ends, so at most half as much again is wasted on one.
            let is_across = region.width == extent.width();
            let rows = if is_across {
                u32::MAX
            } else {
                (self.streak / 2).saturating_mul(region.height)
            };
            let end = extent.height().min(region.bottom().saturating_add(rows));
            let mut bytes_left = MOST_BYTES.min(FIRST_BYTES << self.streak.min(8));
            let (mut y, step) = (region.bottom(), planes.chunk_extent().height());
            while y < end && bytes_left > 0 {
                for chunk in planes.chunks_under(Rect {
                    y,
                    height: 1,
                    ..region
                }) {
                    // A chunk that is left out of the file still takes time to look up.
                    bytes_left = bytes_left.saturating_sub(chunk.end - chunk.start + 1);
                    ranges.push(chunk);
                }
                y = (y + 1).next_multiple_of(step);
            }
            self.renew_at = region.bottom().midpoint(y);
        }
        planes.input.want(ranges);
    }
}
