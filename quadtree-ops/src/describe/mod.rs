//! More about each patch than labelling gives: its form, and the values of an image under it.

mod crofton;
mod form;
mod moments;
mod values;

use std::sync::{Mutex, PoisonError};

use foldhash::HashMap;
use quadtree_core::tiles::{Strip, level_for};
use quadtree_core::{Result, Tiles, Value, parallel};

use self::form::Shapes;
pub use self::form::{Dimensions, Form};
use self::values::Sampler;
pub use self::values::Statistics;
use crate::label::Found;
use crate::ledger::Ledger;
use crate::rows::{ByClass, Rows};
use crate::{Image, Labeller, Outputs, Patch, Summary};

const PATCHES_PER_TASK: usize = 1024;

/// What to find out. The default is nothing.
#[derive(Default, derive_more::Debug)]
#[debug("Questions")]
pub struct Questions<'a> {
    /// Whether each patch's [`Form`] is wanted.
    pub form: bool,
    /// The bands of an image on the map's grid, for the [`Statistics`] of each.
    pub bands: Vec<&'a mut dyn Image>,
    /// Whether each class is one object, as in [`Labeller::run_by_class`].
    pub by_class: bool,
}

/// What was found out about one patch.
#[derive(Clone, Debug, PartialEq)]
pub struct Description {
    /// If it was asked for.
    pub form: Option<Form>,
    /// Of each band, unless that has no value under the patch.
    pub values: Vec<Option<Statistics>>,
}

/// The [`Description`] of every patch of a map. Many wait in a temporary file.
#[derive(Debug)]
pub struct Descriptions<T> {
    ledger: Ledger,
    /// What the first pass found, until it is asked for.
    found: Mutex<Option<Found<T>>>,
    has_form: bool,
    bands: usize,
    /// The place of each class in the ledger, if patches are not there by their ids.
    places: Option<HashMap<T, u32>>,
}

impl Labeller {
    /// Describes every patch. O(runs), and O(pixels) of an image, which never becomes a tree.
    ///
    /// This reads `source` twice, or by class once. The memory follows the map's width.
    ///
    /// ```
    /// use quadtree_core::Quadtree;
    /// use quadtree_ops::{Connectivity, Labeller, Questions};
    ///
    /// let corner = Quadtree::from_fn(2, 2, |x, y| x == 0 || y == 0);
    /// let labeller = Labeller::new(Connectivity::Four);
    /// let mut questions = Questions::default();
    /// questions.form = true;
    /// let all = labeller.describe(&corner, questions)?;
    /// let form = all.of(&labeller.patches(&corner)?)?[0].form.unwrap();
    /// assert_eq!(form.in_pixels.convex_area, 3.5);
    /// # Ok::<(), quadtree_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// Fails if `source` or a band cannot be read, or a temporary file cannot be written.
    pub fn describe<S: Tiles<Value: Ord>>(
        &self,
        mut source: S,
        questions: Questions<'_>,
    ) -> Result<Descriptions<S::Value>> {
        self.describe_dyn(&mut source, questions)
    }

    /// As [`run`](Self::run), on a map that this labeller has [described](Self::describe). For the patches
    /// alone, that need not be read again.
    pub fn run_described<S: Tiles<Value: Ord>>(
        &self,
        mut source: S,
        descriptions: &Descriptions<S::Value>,
        outputs: Outputs<'_, S::Value>,
    ) -> Result<Summary<S::Value>> {
        let found = descriptions
            .found
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .take();
        self.run_after(found, &mut source, outputs)
    }

    fn describe_dyn<T: Value + Ord>(
        &self,
        source: &mut dyn Tiles<Value = T>,
        questions: Questions<'_>,
    ) -> Result<Descriptions<T>> {
        let bands = questions.bands.len();
        let mut ledger = Ledger::new(numbers_in_a_row(questions.form, bands));
        let (mut places, mut found) = (None, None);
        let mut describer = Describer {
            shapes: questions.form.then(|| Shapes::new(self.ground())),
            samplers: questions.bands.into_iter().map(Sampler::new).collect(),
        };
        if questions.by_class {
            let mut strips = ByClass::default();
            for strip in Strip::all(source.extent(), level_for(source)) {
                strips.advance(strip, &source.read(strip)?);
                describer.add(&strips.rows)?;
            }
            let slots = 0..strips.rows.slot_count as u32;
            describer.finish(slots.map(|slot| (slot, slot.into())), &mut ledger)?;
            places = Some(strips.classes.numbers);
        } else {
            found = Some(self.find_and_visit(source, &mut |strip| {
                describer.add(&strip.rows)?;
                let places = strip.finished.iter().map(|(slot, own)| (*slot, own.id - 1));
                describer.finish(places, &mut ledger)
            })?);
        }
        Ok(Descriptions {
            ledger,
            found: Mutex::new(found),
            has_form: questions.form,
            bands,
            places,
        })
    }
}

impl<T: Value> Descriptions<T> {
    /// Those of some patches, from the same labeller and the same map.
    ///
    /// # Errors
    /// Fails if the temporary file cannot be read, as for a patch of another map.
    pub fn of(&self, patches: &[Patch<T>]) -> Result<Vec<Description>> {
        let place = |patch: &Patch<T>| match &self.places {
            Some(places) => places.get(&patch.class).map_or(u32::MAX, |&at| at).into(),
            None => patch.id.saturating_sub(1),
        };
        let places: Vec<u64> = patches.iter().map(place).collect();
        let mut numbers = self.ledger.read(&places)?.into_iter();
        let mut next = || numbers.next().unwrap_or(f64::NAN);
        let describe = |_| Description {
            form: self.has_form.then(|| Form::read(&mut next)),
            values: (0..self.bands)
                .map(|_| Statistics::read(&mut next))
                .collect(),
        };
        Ok(patches.iter().map(describe).collect())
    }

    /// Whether each has a form.
    pub fn has_form(&self) -> bool {
        self.has_form
    }

    /// How many bands each has.
    pub fn band_count(&self) -> usize {
        self.bands
    }
}

fn numbers_in_a_row(has_form: bool, bands: usize) -> usize {
    usize::from(has_form) * Form::NUMBERS + bands * Statistics::NUMBERS
}

struct Describer<'a, 'b> {
    shapes: Option<Shapes<'b>>,
    samplers: Vec<Sampler<'a>>,
}

impl Describer<'_, '_> {
    fn add(&mut self, rows: &Rows) -> Result<()> {
        let add_to_shapes = || self.shapes.iter_mut().for_each(|own| own.add(rows));
        let sample = || self.samplers.iter_mut().try_for_each(|band| band.add(rows));
        parallel::join(sample, add_to_shapes).0
    }

    /// Moves what each slot holds to its place in the ledger.
    fn finish(&mut self, slots: impl Iterator<Item = (u32, u64)>, to: &mut Ledger) -> Result<()> {
        let (slots, places): (Vec<_>, Vec<_>) = slots.unzip();
        let (shapes, bands) = (
            &self.shapes,
            Vec::from_iter(self.samplers.iter().map(Sampler::sums)),
        );
        let describe = |slots: &[u32]| {
            let mut numbers =
                Vec::with_capacity(slots.len() * numbers_in_a_row(shapes.is_some(), bands.len()));
            for &slot in slots {
                if let Some(shapes) = shapes {
                    shapes.form(slot).write(&mut numbers);
                }
                for band in &bands {
                    Statistics::write(band.of(slot).as_ref().map(Statistics::from), &mut numbers);
                }
            }
            numbers
        };
        let described = parallel::map(slots.chunks(PATCHES_PER_TASK), describe);
        for slot in slots {
            self.shapes.iter_mut().for_each(|own| own.clear(slot));
            self.samplers.iter_mut().for_each(|own| own.clear(slot));
        }
        places
            .chunks(PATCHES_PER_TASK)
            .zip(described)
            .try_for_each(|(places, numbers)| to.write(places, &numbers))
    }
}
