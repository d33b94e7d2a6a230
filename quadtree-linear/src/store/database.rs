//! The SQLite side of the store: two tables, their checksums, and locking.

use std::path::Path;
use std::time::Duration;

use quadtree_core::{Block, Error, Extent, Result};
use rusqlite::{Connection, ErrorCode, OpenFlags, OptionalExtension, params};

use super::code::{self, Code};
use super::{Page, damaged};

const APPLICATION_ID: i32 = i32::from_be_bytes(*b"QTRE");
const VERSION: i32 = 1;
const PATIENCE: Duration = Duration::from_secs(5);

const SCHEMA: &str = "
    CREATE TABLE map (
        width INTEGER NOT NULL, height INTEGER NOT NULL, notes TEXT NOT NULL, checksum INTEGER NOT NULL);
    CREATE TABLE pages (
        code INTEGER PRIMARY KEY, level INTEGER NOT NULL, leaves INTEGER NOT NULL, checksum INTEGER NOT NULL,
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
    numbers
        .iter()
        .for_each(|number| crc.update(&number.to_le_bytes()));
    blobs.iter().for_each(|blob| crc.update(blob));
    crc.finalize()
}

fn header_checksum(width: u32, height: u32, notes: &str) -> u32 {
    checksum(&[width.into(), height.into()], &[notes.as_bytes()])
}

fn connect(path: &Path) -> Result<Connection> {
    // An absolute path cannot be taken for a URI. Even a reader asks to write, to roll back an interrupted edit,
    // and SQLite falls back to reading where it may not.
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
        if std::fs::OpenOptions::new()
            .append(true)
            .create(true)
            .open(path)?
            .metadata()?
            .len()
            > 0
        {
            return Err(Error::Invalid("the file exists already".into()));
        }
        let connection = connect(path)?;
        // Small SQLite pages waste less room after each blob.
        let setup = format!(
            "PRAGMA page_size = 1024; BEGIN IMMEDIATE;
             PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {VERSION}; {SCHEMA}"
        );
        connection.execute_batch(&setup).map_err(explain)?;
        let (width, height) = (extent.width(), extent.height());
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
        connection
            .execute_batch(if access == Access::Write {
                "BEGIN IMMEDIATE"
            } else {
                "BEGIN"
            })
            .map_err(explain)?;
        let pragma = |name| {
            connection
                .pragma_query_value(None, name, |row| row.get::<_, i32>(0))
                .map_err(explain)
        };
        if pragma("application_id")? != APPLICATION_ID {
            return Err(Error::Invalid(
                "this is an SQLite database of another program, not a quadtree store".into(),
            ));
        }
        let version = pragma("user_version")?;
        if version != VERSION {
            let cause = format!(
                "the store has format version {version}, and this release reads version {VERSION}"
            );
            return Err(Error::Invalid(cause));
        }
        // A view or a trigger in place of a table could compute for ever.
        let others = "SELECT count(*) FROM sqlite_schema WHERE type IN ('view', 'trigger')";
        match connection
            .query_row(others, [], |row| row.get(0))
            .map_err(explain)?
        {
            0 => Ok(Self { connection, access }),
            _ => Err(damaged("it holds views or triggers")),
        }
    }

    pub(super) fn header(&self) -> Result<(Extent, String)> {
        let query = "SELECT width, height, notes, checksum FROM map";
        let (width, height, notes, stored): (u32, u32, String, u32) = self
            .connection
            .query_row(query, [], |row| row.try_into())
            .map_err(explain)?;
        if stored != header_checksum(width, height, &notes) {
            return Err(damaged("the description of the map fails its checksum"));
        }
        Ok((Extent::try_new(width.into(), height.into())?, notes))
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
        let row = Row {
            block: Block::from_morton(start as u64, level.min(31)),
            leaves,
            code: Code { nodes, classes },
        };
        if stored != row.checksum()
            || row.block.morton() != start as u64
            || row.block.level() != level
        {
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
        self.number("SELECT sum(leaves) FROM pages")
    }

    pub(super) fn page_count(&self) -> Result<u64> {
        self.number("SELECT count(*) FROM pages")
    }

    /// Has SQLite check its own structures.
    pub(super) fn check_integrity(&self) -> Result<()> {
        let verdict: String = self
            .connection
            .query_row("PRAGMA integrity_check(1)", [], |row| row.get(0))
            .map_err(explain)?;
        if verdict == "ok" {
            Ok(())
        } else {
            Err(damaged(verdict.replace('\n', " ")))
        }
    }

    pub(super) fn commit(self) -> Result<()> {
        self.connection.execute_batch("COMMIT").map_err(explain)
    }

    fn number(&self, query: &str) -> Result<u64> {
        self.connection
            .query_row(query, [], |row| row.get(0))
            .map(i64::unsigned_abs)
            .map_err(explain)
    }

    fn change(&self, statement: &str, values: &[&dyn rusqlite::ToSql]) -> Result<()> {
        self.require_write()?;
        // After some failures SQLite rolls back by itself, and a further change would be saved on its own.
        if self.connection.is_autocommit() {
            return Err(Error::Invalid(
                "an earlier failure has ended the store's transaction".into(),
            ));
        }
        let changed = self
            .connection
            .prepare_cached(statement)
            .and_then(|mut statement| statement.execute(values));
        changed.map(drop).map_err(explain)
    }
}

pub(super) fn while_idle(path: &Path, replace: impl FnOnce() -> Result<()>) -> Result<()> {
    // Taking the lock plays back any journal. A file that is absent or is no database needs no lock.
    let lock = connect(path).ok();
    if let Some(Err(error)) = lock
        .as_ref()
        .map(|connection| connection.execute_batch("BEGIN IMMEDIATE"))
        && error.sqlite_error_code() == Some(ErrorCode::DatabaseBusy)
    {
        return Err(explain(error));
    }
    let mut journal = path.as_os_str().to_owned();
    journal.push("-journal");
    std::fs::remove_file(journal).ok();
    // Windows cannot replace an open file.
    let _lock = lock.filter(|_| cfg!(unix));
    replace()
}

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
