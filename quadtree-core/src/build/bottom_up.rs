use super::Built;
use super::path::{Draft, Path};
use crate::{Block, Result, Rows};

/// The "old" algorithm of Shaffer and Samet's Table 4, after Samet (1981). O(pixels).
///
/// Every pixel gets a leaf, reached from its western neighbour, and a block merges when its last
/// pixel is in.
pub fn bottom_up<R: Rows>(rows: R) -> Result<Built<R::Value>> {
    let extent = rows.extent();
    let root = extent.root();
    let mut draft = Draft::new(extent);
    let mut path = Path::to_root(extent);
    rows.for_each_row(|y, row| {
        for (x, &value) in (0..).zip(row) {
            draft.locate(&mut path, x, y);
            draft.insert(&mut path, Block::containing(x, y, 0), value);
            let ends_here = |block: Block| {
                x + 1 == block.rect().right().min(extent.width())
                    && y + 1 == block.rect().bottom().min(extent.height())
            };
            while path.block != root && ends_here(path.block.parent()) {
                if !draft.merge_brothers(&mut path) {
                    break;
                }
            }
        }
        Ok(())
    })?;
    Ok(draft.finish())
}
