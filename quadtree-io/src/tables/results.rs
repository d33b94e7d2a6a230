use std::io::Write;
use std::path::Path;

use quadtree_core::{Class, Error, Result};
use quadtree_linear::Timing;
use quadtree_ops::{BlockDistance, ChainCode, Crosstab, Patch};

use super::patches::PatchTable;
use crate::error::wrong_extension;
use crate::files::extension;
use crate::{Metadata, text, write_whole};

/// Writes patches that are in memory, such as a selection, with the columns of [`write_patches`](crate::write_patches).
pub fn write_patch_rows(path: impl AsRef<Path>, patches: &[Patch<Class>]) -> Result<()> {
    require_csv(path.as_ref())?;
    write_whole(path, |file| {
        PatchTable::new(
            file,
            patches.first().is_some_and(|patch| patch.ground.is_some()),
        )?
        .write(patches)
    })
}

/// Writes `a,b,area`, then `area_m2` and the classes' names where they are known. Empty is a blank field.
pub fn write_crosstab(
    path: impl AsRef<Path>,
    table: &Crosstab<Class>,
    first: &Metadata,
    second: &Metadata,
) -> Result<()> {
    let has_ground = table.cells.iter().any(|cell| cell.ground_area.is_some());
    let has_names = !(first.names.is_empty() && second.names.is_empty());
    let wanted = [true, true, true, has_ground, has_names, has_names];
    let keep = move |fields: [String; 6]| {
        fields
            .into_iter()
            .zip(wanted)
            .filter_map(|(field, wanted)| wanted.then_some(field))
    };
    let rows = table.cells.iter().map(|cell| {
        let [a, b] = [cell.a, cell.b].map(|class| optional(class.number()));
        keep([
            a,
            b,
            cell.area.to_string(),
            optional(cell.ground_area),
            optional(first.name(cell.a)),
            optional(second.name(cell.b)),
        ])
    });
    write_csv(
        path.as_ref(),
        keep(["a", "b", "area", "area_m2", "a_name", "b_name"].map(String::from)),
        rows,
    )
}

/// Writes `x,y,side,radius` for each block of a distance transform or a medial axis.
pub fn write_block_distances(path: impl AsRef<Path>, axis: &[BlockDistance]) -> Result<()> {
    let row = |&found @ BlockDistance { block, .. }: &BlockDistance| {
        [
            block.x().to_string(),
            block.y().to_string(),
            block.side().to_string(),
            found.radius().to_string(),
        ]
    };
    write_csv(
        path.as_ref(),
        ["x", "y", "side", "radius"],
        axis.iter().map(row),
    )
}

/// Writes `class,x,y,code` for each boundary, with the moves as in `E2 S1 W2 N1`.
pub fn write_chain_codes(path: impl AsRef<Path>, codes: &[ChainCode<Class>]) -> Result<()> {
    let row = |code: &ChainCode<Class>| {
        let links = code.links.iter().map(|link| {
            format!(
                "{}{}",
                ["N", "E", "S", "W"][link.direction as usize / 2],
                link.length
            )
        });
        [
            code.class.to_string(),
            code.start.x.to_string(),
            code.start.y.to_string(),
            links.collect::<Vec<_>>().join(" "),
        ]
    };
    write_csv(
        path.as_ref(),
        ["class", "x", "y", "code"],
        codes.iter().map(row),
    )
}

/// Writes a row for each builder, with blanks for what it does not count.
pub fn write_timings(path: impl AsRef<Path>, timings: &[Timing]) -> Result<()> {
    let row = |Timing {
                   builder,
                   leaves,
                   time,
                   work,
                   traffic,
                   ..
               }: &Timing| {
        [
            builder.to_string(),
            leaves.to_string(),
            format!("{:.4}", time.as_secs_f64() * 1e3),
            optional(work.map(|work| work.inserts)),
            optional(work.map(|work| work.searches)),
            optional(traffic.map(|traffic| traffic.reads)),
            optional(traffic.map(|traffic| traffic.writes)),
        ]
    };
    write_csv(
        path.as_ref(),
        [
            "name",
            "leaves",
            "ms",
            "inserts",
            "searches",
            "page_reads",
            "page_writes",
        ],
        timings.iter().map(row),
    )
}

fn optional(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

fn require_csv(path: &Path) -> Result<()> {
    if extension(path) == "csv" {
        Ok(())
    } else {
        Err(wrong_extension(path, "this table is written as", &["csv"]))
    }
}

/// Writes rows of text, in which no field can be taken for a formula.
pub(crate) fn write_csv(
    path: &Path,
    header: impl IntoIterator<Item = impl AsRef<str>>,
    mut rows: impl Iterator<Item = impl IntoIterator<Item = impl AsRef<str>>>,
) -> Result<()> {
    fn write_row(
        writer: &mut csv::Writer<impl Write>,
        fields: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<()> {
        writer
            .write_record(
                fields
                    .into_iter()
                    .map(|field| text::cell(field.as_ref()).into_owned()),
            )
            .map_err(Error::external)
    }
    require_csv(path)?;
    write_whole(path, |file| {
        let mut writer = csv::WriterBuilder::new().flexible(true).from_writer(file);
        write_row(&mut writer, header)?;
        rows.try_for_each(|row| write_row(&mut writer, row))?;
        Ok(writer.flush()?)
    })
}
