//! The SQLite side of the store: two tables, their checksums, and locking.

use std::fs::File;
use std::path::Path;
use std::time::Duration;

use quadtree_core::tiles::{TILE_LEVEL, level_for_leaves};
use quadtree_core::{Block, Error, Extent, Result};
use rusqlite::types::FromSql;
use rusqlite::{Connection, ErrorCode, OpenFlags, OptionalExtension, params};

use super::code::{self, Code};
use super::{Page, damaged};

const APPLICATION_ID: i32 = i32::from_be_bytes(*b"QTRE");
const VERSION: i32 = 1;
/// So many leaves take about 20 MB.
const FEW_LEAVES: u64 = 1 << 22;
/// How long to wait for another program's lock.
const PATIENCE: Duration = Duration::from_secs(5);

/// SQLite keeps this text in the file, so its spacing is part of a store's bytes.
const SCHEMA: &str = "
    CREATE TABLE map (
        width INTEGER NOT NULL, height INTEGER NOT NULL, notes TEXT NOT NULL, \
        checksum INTEGER NOT NULL);
    CREATE TABLE pages (
        code INTEGER PRIMARY KEY, level INTEGER NOT NULL, leaves INTEGER NOT NULL, \
        checksum INTEGER NOT NULL,
        nodes BLOB NOT NULL, classes BLOB NOT NULL);";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Access {
    Read,
    Write,
}

/// A connection inside a transaction, which rolls back if it is dropped.
pub(super) struct Database {
    connection: Connection,
    access: Access,
}

/// The one row of the table `map`.
pub(super) struct Header {
    pub(super) extent: Extent,
    pub(super) notes: String,
}

/// A page as it is stored.
pub(super) struct Row {
    pub(super) block: Block,
    leaves: u32,
    code: Code,
}

impl Row {
    pub(super) fn encode(page: &Page) -> Result<Self> {
        Ok(Self {
            block: page.block,
            leaves: page.tree.leaf_count() as u32,
            code: code::encode(&page.tree)?,
        })
    }

    pub(super) fn decode(&self) -> Result<Page> {
        Ok(Page {
            block: self.block,
            tree: code::decode(&self.code, self.block.rect().extent(), self.leaves)?,
        })
    }

    fn checksum(&self) -> u32 {
        let Code { nodes, classes } = &self.code;
        let numbers = [
            self.block.morton(),
            self.block.level().into(),
            self.leaves.into(),
            nodes.len() as u64,
        ];
        checksum(&numbers, &[nodes, classes])
    }
}

fn checksum(numbers: &[u64], blobs: &[&[u8]]) -> u32 {
    let mut crc = crc32fast::Hasher::new();
    for number in numbers {
        crc.update(&number.to_le_bytes());
    }
    for blob in blobs {
        crc.update(blob);
    }
    crc.finalize()
}

fn header_checksum(width: u32, height: u32, notes: &str) -> u32 {
    checksum(&[width.into(), height.into()], &[notes.as_bytes()])
}

fn connect(path: &Path) -> Result<Connection> {
    // An absolute path cannot be taken for a URI. Even a reader asks to write, to roll back an
    // interrupted edit, and SQLite falls back to reading where it may not.
    let flags = OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_NO_MUTEX;
    let connection = Connection::open_with_flags(path.canonicalize()?, flags).map_err(explain)?;
    connection.busy_timeout(PATIENCE).map_err(explain)?;
    connection
        .execute_batch("PRAGMA trusted_schema = OFF; PRAGMA cell_size_check = ON")
        .map_err(explain)?;
    Ok(connection)
}

impl Database {
    pub(super) fn create(path: &Path, extent: Extent, notes: &str) -> Result<Self> {
        let file = File::options().append(true).create(true).open(path)?;
        let length = file.metadata()?.len();
        // Closing a file later would give up the locks that SQLite holds on it.
        drop(file);
        if length > 0 {
            return Err(Error::Invalid("the file exists already".into()));
        }
        let connection = connect(path)?;
        // Small SQLite pages waste less room after each blob.
        let setup = format!(
            "PRAGMA page_size = 1024; BEGIN IMMEDIATE;
             PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {VERSION}; {SCHEMA}"
        );
        connection.execute_batch(&setup).map_err(explain)?;
        let width = extent.width();
        let height = extent.height();
        let header = params![width, height, notes, header_checksum(width, height, notes)];
        connection
            .execute("INSERT INTO map VALUES (?, ?, ?, ?)", header)
            .map_err(explain)?;
        Ok(Self {
            connection,
            access: Access::Write,
        })
    }

    pub(super) fn open(path: &Path, access: Access) -> Result<Self> {
        let connection = connect(path)?;
        let begin = match access {
            Access::Read => "BEGIN",
            Access::Write => "BEGIN IMMEDIATE",
        };
        connection.execute_batch(begin).map_err(explain)?;
        let database = Self { connection, access };
        database.require_our_format()?;
        Ok(database)
    }

    fn require_our_format(&self) -> Result<()> {
        if self.value::<i32>("PRAGMA application_id")? != APPLICATION_ID {
            let cause = "this is an SQLite database of another program, not a quadtree store";
            return Err(Error::Invalid(cause.into()));
        }
        let version: i32 = self.value("PRAGMA user_version")?;
        if version != VERSION {
            return Err(Error::Invalid(format!(
                "the store has format version {version}, and this release reads version {VERSION}"
            )));
        }
        // A view or a trigger in place of a table could compute for ever.
        let others = "SELECT count(*) FROM sqlite_schema WHERE type IN ('view', 'trigger')";
        if self.count(others)? > 0 {
            return Err(damaged("it holds views or triggers"));
        }
        Ok(())
    }

    pub(super) fn header(&self) -> Result<Header> {
        let query = "SELECT width, height, notes, checksum FROM map";
        let (width, height, notes, stored): (u32, u32, String, u32) = self
            .connection
            .query_row(query, [], |row| row.try_into())
            .map_err(explain)?;
        if stored != header_checksum(width, height, &notes) {
            return Err(damaged("the description of the map fails its checksum"));
        }
        let extent = Extent::try_new(width.into(), height.into())?;
        Ok(Header { extent, notes })
    }

    /// The page that holds a Morton code.
    pub(super) fn row_at(&self, code: u64) -> Result<Row> {
        let query = "SELECT code, level, leaves, checksum, nodes, classes FROM pages
                     WHERE code <= ? ORDER BY code DESC LIMIT 1";
        let mut statement = self.connection.prepare_cached(query).map_err(explain)?;
        let found = statement
            .query_row([code as i64], |row| row.try_into())
            .optional()
            .map_err(explain)?;
        let (start, level, leaves, stored, nodes, classes): (i64, u8, u32, u32, _, _) =
            found.ok_or_else(|| damaged("its first page is missing"))?;
        let block = Block::from_morton(start as u64, level.min(Extent::MAX_SIDE.ilog2() as u8));
        // The checksum is taken of the block, which would hide a code or a level that names none.
        let names_a_block = block.morton() == start as u64 && block.level() == level;
        let row = Row {
            block,
            leaves,
            code: Code { nodes, classes },
        };
        if stored != row.checksum() || !names_a_block {
            return Err(damaged(format!("page {start} fails its checksum")));
        }
        match code.checked_sub(start as u64) {
            Some(distance) if distance < row.block.area() => Ok(row),
            _ => Err(damaged(format!("the page after page {start} is missing"))),
        }
    }

    pub(super) fn put(&self, row: &Row) -> Result<()> {
        let Code { nodes, classes } = &row.code;
        let values = params![
            row.block.morton() as i64,
            row.block.level(),
            row.leaves,
            row.checksum(),
            nodes,
            classes
        ];
        self.change(
            "INSERT OR REPLACE INTO pages VALUES (?, ?, ?, ?, ?, ?)",
            values,
        )
    }

    /// Deletes the pages that start inside `block`.
    pub(super) fn delete(&self, block: Block) -> Result<()> {
        let codes = block.morton_range();
        self.change(
            "DELETE FROM pages WHERE code >= ? AND code < ?",
            params![codes.start as i64, codes.end as i64],
        )
    }

    pub(super) fn require_write(&self) -> Result<()> {
        match self.access {
            Access::Write => Ok(()),
            Access::Read => Err(Error::Invalid("the store was opened only to read".into())),
        }
    }

    pub(super) fn leaf_count(&self) -> Result<u64> {
        self.count("SELECT sum(leaves) FROM pages")
    }

    /// The level of the tiles to read it in.
    ///
    /// One tile may hold nearly all the leaves. So unless they fit in memory, tiles are only as
    /// large as keeps their number below that of the leaves.
    pub(super) fn tile_level(&self, extent: Extent) -> Result<u8> {
        let leaves = self.value::<f64>("SELECT total(leaves) FROM pages")? as u64;
        Ok(match leaves {
            0 => TILE_LEVEL,
            1..=FEW_LEAVES => level_for_leaves(extent, leaves),
            _ => level_for_leaves(extent, leaves.saturating_mul(1024)),
        })
    }

    pub(super) fn page_count(&self) -> Result<u64> {
        self.count("SELECT count(*) FROM pages")
    }

    /// Has SQLite check its own structures.
    pub(super) fn check_integrity(&self) -> Result<()> {
        let verdict: String = self.value("PRAGMA integrity_check(1)")?;
        if verdict == "ok" {
            Ok(())
        } else {
            Err(damaged(verdict.replace('\n', " ")))
        }
    }

    pub(super) fn commit(self) -> Result<()> {
        self.connection.execute_batch("COMMIT").map_err(explain)
    }

    /// The answer to a query for one value.
    fn value<T: FromSql>(&self, query: &str) -> Result<T> {
        self.connection
            .query_row(query, [], |row| row.get(0))
            .map_err(explain)
    }

    fn count(&self, query: &str) -> Result<u64> {
        self.value(query).map(i64::unsigned_abs)
    }

    fn change(&self, statement: &str, values: &[&dyn rusqlite::ToSql]) -> Result<()> {
        self.require_write()?;
        // After some failures SQLite rolls back by itself, and a further change would be saved on
        // its own.
        if self.connection.is_autocommit() {
            return Err(Error::Invalid(
                "an earlier failure has ended the store's transaction".into(),
            ));
        }
        let mut statement = self.connection.prepare_cached(statement).map_err(explain)?;
        statement.execute(values).map_err(explain)?;
        Ok(())
    }
}

pub(super) fn while_idle(path: &Path, replace: impl FnOnce() -> Result<()>) -> Result<()> {
    // Taking the lock plays back any journal. A file that is absent or no database needs none.
    let lock = connect(path).ok();
    // Leaving the write-ahead mode moves its log into the old file, which must stay whole until it
    // is replaced. That fails while anyone else has the file open.
    let take = "PRAGMA journal_mode = DELETE; BEGIN IMMEDIATE";
    if let Some(connection) = &lock
        && let Err(error) = connection.execute_batch(take)
        && error.sqlite_error_code() == Some(ErrorCode::DatabaseBusy)
    {
        return Err(explain(error));
    }
    for suffix in ["-journal", "-wal", "-shm"] {
        let mut leftover = path.as_os_str().to_owned();
        leftover.push(suffix);
        std::fs::remove_file(leftover).ok();
    }
    if !cfg!(unix) {
        // Windows cannot replace an open file.
        drop(lock);
    }
    replace()
}

/// SQLite's error in a user's words. What is not known to be the system's fault is the file's.
fn explain(error: rusqlite::Error) -> Error {
    match error.sqlite_error_code() {
        Some(ErrorCode::DatabaseBusy) => Error::external("another program is using the store"),
        Some(ErrorCode::DiskFull) => Error::external("the disk is full"),
        Some(ErrorCode::ReadOnly | ErrorCode::CannotOpen | ErrorCode::PermissionDenied) => {
            Error::external(format!(
                "the store or its folder cannot be written ({error})"
            ))
        }
        Some(ErrorCode::NotADatabase) => Error::Invalid("this is not a quadtree store".into()),
        Some(ErrorCode::SystemIoFailure | ErrorCode::OutOfMemory) => Error::external(error),
        _ => damaged(error),
    }
}
