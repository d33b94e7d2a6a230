use quadtree_core::{Block, Class, Progress, Result};

use super::{Store, damaged};

impl Store {
    /// Checks the database, every page's checksum and code, and the invariants of the tree. Returns the page count.
    pub fn verify(&mut self, progress: &Progress) -> Result<u64> {
        self.flush()?;
        self.database.check_integrity()?;
        let (stored, mut seen) = (self.database.page_count()?, 0);
        self.verify_block(self.extent.root(), &mut || {
            seen += 1;
            progress.report(seen, stored)
        })?;
        if seen == stored {
            Ok(seen)
        } else {
            Err(damaged("some pages are outside the tree"))
        }
    }

    /// Checks the pages that tile `block`, and returns its class if it is one leaf.
    fn verify_block(
        &self,
        block: Block,
        count_page: &mut impl FnMut() -> Result<()>,
    ) -> Result<Option<Class>> {
        let row = self.database.row_at(block.morton())?;
        if row.block.level() > block.level() {
            return Err(damaged("two pages overlap"));
        }
        if row.block != block {
            let children = block
                .children()
                .map(|child| self.verify_block(child, count_page));
            let classes: Vec<_> = children.into_iter().collect::<Result<_>>()?;
            return match classes
                .iter()
                .all(|class| class.is_some() && *class == classes[0])
            {
                true => Err(damaged(format!(
                    "the four pages from {} should be one leaf",
                    block.morton()
                ))),
                false => Ok(None),
            };
        }
        count_page()?;
        let tree = row.decode()?.tree;
        if !self.extent.covers(block) {
            let on_map = block.rect().intersection(self.extent.rect());
            let clipped = on_map.map(|rect| tree.resized(rect.extent()).resized(tree.extent()));
            if clipped.map_or(!tree.root().is_empty(), |clipped| clipped != tree) {
                return Err(damaged(format!(
                    "page {} has classes outside the map",
                    block.morton()
                )));
            }
        }
        Ok(tree.root().value())
    }
}
