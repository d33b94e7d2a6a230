use quadtree_core::{Block, Class, Progress, Result};

use super::{Page, Store, damaged};

impl Store {
    /// Checks the database, every page's checksum and code, and the invariants of the tree. Returns
    /// the page count.
    ///
    /// # Errors
    /// The first fault that it finds, or if the file cannot be read or `progress` is cancelled.
    pub fn verify(&mut self, progress: &Progress) -> Result<u64> {
        self.flush()?;
        self.database.check_integrity()?;
        let stored = self.database.page_count()?;
        let mut seen = 0;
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
        let code = block.morton();
        if row.block == block {
            count_page()?;
            let page = row.decode()?;
            if !self.has_empty_padding(&page) {
                return Err(damaged(format!("page {code} has classes outside the map")));
            }
            return Ok(page.tree.root().value());
        }
        let [nw, ne, sw, se] = block
            .children()
            .map(|child| self.verify_block(child, count_page));
        let [first, others @ ..] = [nw?, ne?, sw?, se?];
        if first.is_some() && others == [first; 3] {
            let fault = format!("the four pages from {code} should be one leaf");
            return Err(damaged(fault));
        }
        Ok(None)
    }

    fn has_empty_padding(&self, Page { block, tree }: &Page) -> bool {
        if self.extent.covers(*block) {
            return true;
        }
        let Some(on_map) = block.rect().intersection(self.extent.rect()) else {
            return tree.root().is_empty();
        };
        // Cropping to the map and padding again loses whatever lay outside it.
        tree.resized(on_map.extent()).resized(tree.extent()) == *tree
    }
}
