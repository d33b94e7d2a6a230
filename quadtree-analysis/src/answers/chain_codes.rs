use quadtree_core::{Class, Direction};
use quadtree_io::settings::Setting;
use quadtree_io::tables::{Column, Table, TableFiles};
use quadtree_ops::{ChainCode, Link, chain_codes};

use crate::error::Result;
use crate::map::Map;
use crate::query::Query;
use crate::series::Series;
use crate::sink::Sink;

/// Lists the boundary of each patch as a chain code.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct ChainCodes;

impl Setting for ChainCodes {
    fn spell(&self, _: &str, _: &mut Vec<String>) -> Option<()> {
        Some(())
    }
}

impl Query for ChainCodes {
    const VERB: &str = "chain-codes";
    /// How many boundaries there are.
    type Answer = usize;

    fn answer(&self, maps: &Series, sink: &Sink) -> Result<usize> {
        let [mut map] = maps.exactly()?;
        let codes = map.trace()?;
        TableFiles::save(&sink.files, &codes, table_of)?;
        Ok(codes.len())
    }
}

impl Map {
    /// `class`, `x`, `y` and `code` for the boundary of each 4-connected patch and of each of its
    /// holes. This loads the map.
    pub fn chain_codes(&mut self) -> Result<Table> {
        Ok(table_of(&self.trace()?))
    }

    fn trace(&mut self) -> Result<Vec<ChainCode<Class>>> {
        // The codes are as large as the tree, so a map whose tree does not fit is refused early.
        self.tree()?;
        Ok(chain_codes(&mut self.pixels)?)
    }
}

fn table_of(codes: &[ChainCode<Class>]) -> Table {
    let rows = || codes.iter();
    Table::from_iter([
        Column::classes("class", rows().map(|code| code.class)),
        Column::integers("x", rows().map(|code| i64::from(code.start.x))),
        Column::integers("y", rows().map(|code| i64::from(code.start.y))),
        Column::text("code", rows().map(|code| Some(moves(&code.links)))),
    ])
}

/// The moves are written as in `E2 S1 W2 N1`.
fn moves(links: &[Link]) -> String {
    let word = |link: &Link| {
        let letter = match link.direction {
            Direction::North | Direction::NorthEast => 'N',
            Direction::East | Direction::SouthEast => 'E',
            Direction::South | Direction::SouthWest => 'S',
            Direction::West | Direction::NorthWest => 'W',
        };
        format!("{letter}{}", link.length)
    };
    links.iter().map(word).collect::<Vec<_>>().join(" ")
}
