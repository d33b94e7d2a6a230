//! What each class lost and gained between two dates.

use std::collections::BTreeMap;

use quadtree_core::Class;
use quadtree_ops::ZoneArea;

/// Some pixels, with their square metres if those are known.
#[derive(Clone, Copy, Default)]
pub(crate) struct Amount {
    pub(super) pixels: f64,
    pub(super) square_metres: f64,
}

impl Amount {
    /// In square metres, or else in pixels.
    pub(crate) fn size(self) -> f64 {
        if self.square_metres > 0.0 {
            self.square_metres
        } else {
            self.pixels
        }
    }

    fn add<T>(&mut self, row: &ZoneArea<T>) {
        self.pixels += row.area;
        self.square_metres += row.ground_area.unwrap_or(0.0);
    }
}

/// All but `unobserved` count only the pixels that have data at both dates.
#[derive(Clone, Copy, Default)]
pub(crate) struct Flow {
    pub(crate) before: Amount,
    pub(crate) after: Amount,
    pub(crate) lost: Amount,
    pub(crate) gained: Amount,
    /// Where it is at one date, and there is no data at the other.
    pub(crate) unobserved: Amount,
}

impl Flow {
    /// That of each class in each zone, from the pairs of classes as they were observed.
    pub(crate) fn of(rows: &[ZoneArea<[Class; 2]>]) -> BTreeMap<(usize, Class), Self> {
        let mut flows = BTreeMap::<_, Self>::new();
        for row in rows {
            let [a, b] = row.class;
            if a == Class::EMPTY || b == Class::EMPTY {
                flows
                    .entry((row.zone, a.max(b)))
                    .or_default()
                    .unobserved
                    .add(row);
                continue;
            }
            flows.entry((row.zone, a)).or_default().before.add(row);
            flows.entry((row.zone, b)).or_default().after.add(row);
            if a != b {
                flows.entry((row.zone, a)).or_default().lost.add(row);
                flows.entry((row.zone, b)).or_default().gained.add(row);
            }
        }
        flows.retain(|(_, class), _| class.foreground() != Class::EMPTY);
        flows
    }
}
