//! From the sums of a row of windows to their metrics, by the groups that the formulas read.

use foldhash::HashMap;

use super::counters::{Counter, Counters};
use super::held::OWN;
use super::scene::Bands;
use super::sums::Sums;
use crate::Ground;
use crate::ground::Size;
use crate::metrics::group::{Group, HECTARE, Landscape};
use crate::metrics::{Level, Metrics, Need};

/// Without a gap between them, rows of sums as wide as a tile would share a few places in the cache.
const PADDING: usize = 8;
/// A window has few of the classes of its row, so those that are near are listed this often.
const COLUMNS_PER_LOOK: usize = 32;

/// Where the sums of one class start. Those of a counter that no window has are all 0.
#[derive(Clone, Copy, Default)]
struct OfClass {
    slot: u32,
    pixels: usize,
    area: usize,
    like: usize,
}

#[derive(Default)]
pub(super) struct RowOfWindows {
    /// A row of zeros, and then one for each counter that some window has.
    sums: Vec<f64>,
    has_changed: Vec<bool>,
    classes: Vec<OfClass>,
    /// Where the sums of two classes' contact start, and their places in `classes`.
    contacts: Vec<(usize, [usize; 2])>,
    /// Where those of the borders that face west and north start, and the metres in each unit.
    borders: [(usize, f64); 2],
    /// The hectares in a unit of area.
    hectares: f64,
    has_like_pixels: bool,
}

impl RowOfWindows {
    pub(super) fn read(&mut self, sums: &Sums, counters: &Counters, ground: &Ground) {
        let width = sums.columns.len();
        self.has_changed = Vec::from_iter((0..width).map(|x| x == 0));
        self.sums.clear();
        self.sums.resize(width, 0.0);
        self.classes.clear();
        self.contacts.clear();
        self.set_units(ground);
        let mut places = HashMap::default();
        let mut place = |slot, classes: &mut Vec<OfClass>| {
            *places.entry(slot).or_insert_with(|| {
                classes.push(OfClass {
                    slot,
                    ..OfClass::default()
                });
                classes.len() - 1
            })
        };
        let numbered = counters.numbered.in_order.iter().enumerate();
        for (number, &counter) in numbered.filter(|&(number, _)| sums.has(number)) {
            self.sums.extend([0.0; PADDING]);
            let start = self.sums.len();
            sums.append(number, &mut self.sums, &mut self.has_changed);
            match counter {
                Counter::WestBorders => self.borders[0].0 = start,
                Counter::NorthBorders => self.borders[1].0 = start,
                Counter::Pairs(slots @ [a, b]) if a != b => {
                    self.contacts
                        .push((start, slots.map(|slot| place(slot, &mut self.classes))));
                }
                Counter::Pixels(slot) | Counter::Area(slot) | Counter::Pairs([slot, _]) => {
                    let place = place(slot, &mut self.classes);
                    let own = &mut self.classes[place];
                    match counter {
                        Counter::Pixels(_) if self.has_like_pixels => {
                            (own.pixels, own.area) = (start, start)
                        }
                        Counter::Pixels(_) => own.pixels = start,
                        Counter::Area(_) => own.area = start,
                        _ => own.like = start,
                    }
                }
            }
        }
    }

    /// A unit is a pixel or an edge, or where those differ a weight of 1.
    fn set_units(&mut self, ground: &Ground) {
        let unit = |west_edges, north_edges| {
            ground.measure(&Size {
                area: 1,
                west_edges,
                north_edges,
                weighted_area: 1,
                weighted_perimeter: 2,
            })
        };
        self.has_like_pixels = ground.weights().is_none();
        self.hectares = unit(0, 0).area / HECTARE;
        // An outline runs along a border twice.
        self.borders = [unit(1, 0), unit(0, 1)].map(|own| (0, own.perimeter / 2.0));
    }

    /// Appends each window's value of each metric.
    pub(super) fn append(&self, metrics: &Metrics, bands: &mut Bands) {
        if metrics.needs(Need::Sides) || metrics.needs(Need::Contacts) {
            self.append_with::<true, true>(metrics, bands);
        } else if metrics.needs(Need::Borders) {
            self.append_with::<true, false>(metrics, bands);
        } else {
            self.append_with::<false, false>(metrics, bands);
        }
    }

    /// Whether there are `BORDERS` and `PAIRS` is constant, so that what needs fewer gets a shorter loop.
    fn append_with<const BORDERS: bool, const PAIRS: bool>(
        &self,
        metrics: &Metrics,
        bands: &mut Bands,
    ) {
        let formulas = Vec::from_iter(metrics.wanted.iter().filter_map(|metric| {
            let formula = metric.declaration.formula.of_group(metrics.level)?;
            Some((formula, metric.when_absent().unwrap_or(f64::NAN)))
        }));
        let own = self.classes.iter().position(|class| class.slot == OWN);
        let (mut whole, mut near) = (Group::default(), Vec::new());
        let mut groups = vec![Group::default(); self.classes.len()];
        let mut places = vec![0; self.classes.len()];
        for (x, &has_changed) in self.has_changed.iter().enumerate() {
            if x % COLUMNS_PER_LOOK == 0 {
                self.find_classes(x, &mut near);
            }
            if !has_changed {
                for band in &mut *bands {
                    band.push(band[band.len() - 1]);
                }
                continue;
            }
            let count = self.fill_groups::<PAIRS>(x, &near, &mut whole, &mut groups, &mut places);
            let own = own.filter(|&own| self.sums[self.classes[own].pixels + x] > 0.0);
            let own = own.map(|own| places[own]);
            if BORDERS {
                let lengths = self
                    .borders
                    .map(|(start, metres)| self.sums[start + x] * metres);
                whole.contact_length = lengths.iter().sum();
                if let Some(own) = own {
                    groups[own].contact_length = whole.contact_length;
                }
            }
            let land = Landscape {
                whole: &whole,
                classes: &groups[..count],
                has_like_pixels: self.has_like_pixels,
            };
            let group = if metrics.level == Level::Class {
                own.map(|own| &groups[own])
            } else {
                Some(&whole)
            };
            for (band, &(formula, when_absent)) in bands.iter_mut().zip(&formulas) {
                band.push(group.map_or(when_absent, |group| formula(group, &land)) as f32);
            }
        }
    }

    /// Lists the classes that some window has from `x` to the next look, with their places among all.
    fn find_classes(&self, x: usize, near: &mut Vec<(usize, OfClass)>) {
        let count = COLUMNS_PER_LOOK.min(self.has_changed.len() - x);
        let is_near = |(_, class): &(usize, OfClass)| {
            let pixels = &self.sums[class.pixels + x..][..count];
            pixels.iter().fold(0, |any, own| any | own.to_bits()) != 0
        };
        near.clear();
        near.extend(self.classes.iter().copied().enumerate().filter(is_near));
    }

    /// Fills in the groups of the classes that the window at `x` has, with the place of each among
    /// them. Returns how many those are.
    #[inline(always)]
    fn fill_groups<const PAIRS: bool>(
        &self,
        x: usize,
        near: &[(usize, OfClass)],
        whole: &mut Group,
        groups: &mut [Group],
        places: &mut [usize],
    ) -> usize {
        let sums = &self.sums[x..];
        let (mut count, [mut pixels, mut edges, mut area]) = (0, [0.0; 3]);
        for &(index, class) in near {
            // A class with no pixel is written too, to save a branch, and the next goes over it.
            let group = &mut groups[count];
            group.pixels = sums[class.pixels];
            group.area = sums[class.area] * self.hectares;
            [pixels, area] = [pixels + group.pixels, area + group.area];
            if PAIRS {
                group.edges = 4.0 * group.pixels - 2.0 * sums[class.like];
                group.contacts.clear();
                edges += group.edges;
            }
            places[index] = count;
            count += usize::from(group.pixels > 0.0);
        }
        (whole.pixels, whole.edges, whole.area) = (pixels, edges, area);
        if !PAIRS {
            return count;
        }
        whole.contacts.clear();
        for &(start, pair) in self.contacts.iter().filter(|(start, _)| sums[*start] > 0.0) {
            whole.contacts.push(sums[start]);
            for class in pair {
                groups[places[class]].contacts.push(sums[start]);
            }
        }
        count
    }
}
