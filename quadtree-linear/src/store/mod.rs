//! The linear quadtree on disk. `docs/store.md` specifies the file.
//!
//! The map's tree is cut into *pages*, each the whole subtree over one block, and together they
//! tile its square. A page is a *row* of the database, and a small [`Quadtree`] once decoded.
//!
//! ```text
//! +---+---+-------+
//! | 0 | 4 |       |     Seven pages over a map of 8 x 8, each under its first Morton code.
//! +---+---+  16   |     A busy part of the map has small pages, and a plain part large ones.
//! | 8 |12 |       |     The page over a pixel is the last whose code is not above the pixel's.
//! +---+---+-------+
//! |       |       |
//! |  32   |  48   |
//! |       |       |
//! +-------+-------+
//! ```

mod cache;
mod code;
mod database;
mod edit;
mod fill;
mod read;
mod verify;

use std::fmt;
use std::path::Path;

use quadtree_core::{Block, Class, Error, Extent, Quadtree, Result, parallel};

use self::cache::Cache;
use self::database::{Access, Database, Header, Row};

/// The lowest limit on a page's leaves: those of one gray node.
const MIN_PAGE_LEAVES: u32 = 4;

/// A map of classes in one SQLite file, of which only a bounded part is in memory.
///
/// It is a [`LeafList`](crate::LeafList), to search and edit leaf by leaf, and a stream of
/// [`Tiles`](quadtree_core::Tiles). A store is one transaction: it sees no other program's changes,
/// and its own are saved all together by [`commit`](Self::commit) or not at all.
///
/// ```
/// use quadtree_core::{Class, Extent, Rect};
/// use quadtree_linear::{LeafList, Store};
///
/// # let folder = tempfile::tempdir()?;
/// let path = folder.path().join("map.qt");
/// let mut store = Store::create(&path, Extent::new(1 << 20, 1 << 20), "")?;
/// store.paint(Rect::new(512, 512, 4096, 4096), Class::ONE)?;
/// store.commit()?;
///
/// let leaf = Store::open(&path)?.leaf_at(3000, 3000)?;
/// assert_eq!(leaf.map(|leaf| leaf.block.side()), Some(2048));
/// # Ok::<(), quadtree_core::Error>(())
/// ```
#[derive(derive_more::Debug)]
#[debug("Store({extent})")]
pub struct Store {
    database: Database,
    extent: Extent,
    notes: String,
    cache: Cache,
    options: StoreOptions,
    traffic: Traffic,
    /// By how busy the map was when it was opened.
    tile_level: u8,
}

/// How a [`Store`] spends memory. Neither setting affects what can read the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StoreOptions {
    /// A page with more leaves is split in four. From 4 to 65,536, which is the default.
    pub page_leaves: u32,
    /// The memory for decoded pages. The default is 32 MiB.
    pub cache_bytes: usize,
}

impl Default for StoreOptions {
    fn default() -> Self {
        Self {
            page_leaves: code::MAX_LEAVES,
            cache_bytes: 32 << 20,
        }
    }
}

/// The pages that went between the cache and the file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Traffic {
    /// Pages read.
    pub reads: u64,
    /// Pages written.
    pub writes: u64,
}

/// The consecutive leaves under one node of the map's tree. Its own tree is a full square, padding
/// included.
#[derive(Clone)]
struct Page {
    block: Block,
    tree: Quadtree<Class>,
}

impl Page {
    fn empty(block: Block) -> Self {
        Self {
            block,
            tree: Quadtree::empty(block.rect().extent()),
        }
    }

    /// A block inside the page, in the coordinates of its tree.
    fn local(&self, block: Block) -> Block {
        Block::containing(
            block.x() - self.block.x(),
            block.y() - self.block.y(),
            block.level(),
        )
    }

    /// The page over a block inside this one, sharing its memory.
    fn part(&self, block: Block) -> Self {
        match self.tree.subtree(self.local(block)) {
            Some(tree) => Self { block, tree },
            None => Self::empty(block),
        }
    }

    fn total_leaves(pages: &[Self]) -> u64 {
        pages.iter().map(|page| page.tree.leaf_count()).sum()
    }

    /// The page that `parts` tile.
    fn joined<'a>(block: Block, parts: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut page = Self::empty(block);
        for part in parts {
            let at = page.local(part.block);
            page.tree.graft(at.x(), at.y(), &part.tree);
        }
        page
    }

    /// Quarters the page until no piece has more than `limit` leaves.
    fn split_to(self, limit: u32, pieces: &mut Vec<Self>) {
        if self.tree.leaf_count() <= limit.into() {
            pieces.push(self);
            return;
        }
        for block in self.block.children() {
            // A copy, so that the cache knows what each page costs.
            let tree = self.part(block).tree.map(|class| class);
            Self { block, tree }.split_to(limit, pieces);
        }
    }
}

impl Store {
    /// The first bytes of every store, and of any other SQLite database.
    pub const MAGIC: &[u8] = b"SQLite format 3\0";

    /// Starts an empty map at `path`, where there must be no file or an empty one.
    ///
    /// `notes` are kept with the map, under a checksum. `quadtree-io` puts colours and
    /// georeferencing there.
    ///
    /// # Errors
    /// Fails if a file that is not empty is there already, or the file cannot be written.
    pub fn create(path: impl AsRef<Path>, extent: Extent, notes: &str) -> Result<Self> {
        let mut store = Self::new(Database::create(path.as_ref(), extent, notes)?)?;
        store.keep(Page::empty(extent.root()), true)?;
        Ok(store)
    }

    /// Opens a store to read. Others can read it meanwhile, but not commit to it.
    ///
    /// # Errors
    /// Fails if the file cannot be read, is not a store of this format version, or is damaged, or
    /// if another program keeps it locked.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::new(Database::open(path.as_ref(), Access::Read)?)
    }

    /// Opens a store to change it in place.
    ///
    /// # Errors
    /// Fails as [`open`](Self::open) does, and if another writer has not finished after a few
    /// seconds.
    pub fn edit(path: impl AsRef<Path>) -> Result<Self> {
        Self::new(Database::open(path.as_ref(), Access::Write)?)
    }

    /// Runs `replace`, which puts another file at `path`, while no edit of a store there is under
    /// way or half done.
    ///
    /// Without this, the journal or the write-ahead log of the old file would be played back into
    /// the new file.
    ///
    /// # Errors
    /// Fails if another writer has not finished after a few seconds, or if `replace` fails.
    pub fn while_idle(path: impl AsRef<Path>, replace: impl FnOnce() -> Result<()>) -> Result<()> {
        database::while_idle(path.as_ref(), replace)
    }

    fn new(database: Database) -> Result<Self> {
        let Header { extent, notes } = database.header()?;
        Ok(Self {
            tile_level: database.tile_level(extent)?,
            database,
            extent,
            notes,
            cache: Cache::default(),
            options: StoreOptions::default(),
            traffic: Traffic::default(),
        })
    }

    /// Changes the page size and the cache size from here on.
    #[must_use]
    pub fn with_options(mut self, options: StoreOptions) -> Self {
        self.options = options;
        self.options.page_leaves = options.page_leaves.clamp(MIN_PAGE_LEAVES, code::MAX_LEAVES);
        self
    }

    /// The map's width and height.
    pub fn extent(&self) -> Extent {
        self.extent
    }

    /// The text given to [`create`](Self::create).
    pub fn notes(&self) -> &str {
        &self.notes
    }

    /// The pages read and written so far.
    pub fn traffic(&self) -> Traffic {
        self.traffic
    }

    /// The number of leaves, found without decoding a page.
    ///
    /// # Errors
    /// Fails if the file cannot be read, or the changes so far cannot be written to it.
    pub fn leaf_count(&mut self) -> Result<u64> {
        self.flush()?;
        self.database.leaf_count()
    }

    /// Saves every change at once, and returns the final count of pages read and written.
    ///
    /// # Errors
    /// Fails if the file cannot be written, or a reader has not finished after a few seconds.
    /// Nothing is saved then.
    pub fn commit(mut self) -> Result<Traffic> {
        self.flush()?;
        self.database.commit()?;
        Ok(self.traffic)
    }

    /// The page that holds a Morton code, from the cache or else from the file.
    fn page(&mut self, code: u64) -> Result<&Page> {
        if !self.cache.holds(code) {
            let page = self.database.row_at(code)?.decode()?;
            self.traffic.reads += 1;
            self.keep(page, false)?;
        }
        self.cache
            .get(code)
            .ok_or_else(|| damaged("a page is missing"))
    }

    /// Puts a page in the cache, after making room.
    fn keep(&mut self, page: Page, changed: bool) -> Result<()> {
        let evicted = self.cache.make_room(self.options.cache_bytes);
        self.write(&evicted)?;
        self.cache.put(page, changed);
        Ok(())
    }

    fn flush(&mut self) -> Result<()> {
        let changed = self.cache.take_changes();
        self.write(&changed)
    }

    /// Encodes pages in parallel, and puts them in the file.
    fn write(&mut self, pages: &[Page]) -> Result<()> {
        let rows = parallel::map(pages.iter(), Row::encode);
        let rows: Vec<Row> = rows.into_iter().collect::<Result<_>>()?;
        self.traffic.writes += rows.len() as u64;
        rows.iter().try_for_each(|row| self.database.put(row))
    }

    /// Forgets the pages inside `block`, which the caller then covers with new ones.
    fn clear(&mut self, block: Block) -> Result<()> {
        self.cache.remove(block);
        self.database.delete(block)
    }
}

fn damaged(cause: impl fmt::Display) -> Error {
    Error::Invalid(format!("the store is damaged: {cause}"))
}
