//! Each class as one object, connected or not, as in a label image.

use foldhash::HashMap;
use quadtree_core::{Class, Result, Tiles, Value};

use super::ids::require_ids_fit;
use super::outputs::VisitOutlines;
use super::part::Part;
use super::totals::Totals;
use super::{Labeller, Outputs, Patch, Summary};
use crate::Outline;

impl Labeller {
    /// As [`run`](Self::run), where all the patches of a class are the [pieces](Patch::pieces) of
    /// one. It holds a record of each class, and for outlines all of those.
    pub fn run_by_class<S: Tiles<Value: Ord>>(
        &self,
        mut source: S,
        outputs: Outputs<'_, S::Value>,
    ) -> Result<Summary<S::Value>> {
        self.run_by_class_dyn(&mut source, outputs)
    }

    fn run_by_class_dyn<T: Value + Ord>(
        &self,
        source: &mut dyn Tiles<Value = T>,
        outputs: Outputs<'_, T>,
    ) -> Result<Summary<T>> {
        let (objects, summary) = self.objects(source)?;
        let by_class: HashMap<T, Patch<T>> = objects.iter().map(|own| (own.class, *own)).collect();
        if let Some(take) = outputs.ids {
            require_ids_fit(&summary)?;
            let id_of = |class| match by_class.get(&class) {
                Some(object) => Class::nonzero(object.id as u32),
                None => Class::EMPTY,
            };
            take(&summary, &mut (&mut *source).map_values(id_of))?;
        }
        if let Some(mut visit) = outputs.outlines {
            self.trace_objects(source, &objects, &mut *visit)?;
        }
        if let Some(mut visit) = outputs.patches {
            visit(&objects)?;
        }
        Ok(summary)
    }

    /// Those that are kept, in the order of their ids.
    fn objects<T: Value + Ord>(
        &self,
        source: &mut dyn Tiles<Value = T>,
    ) -> Result<(Vec<Patch<T>>, Summary<T>)> {
        let mut wholes = HashMap::<T, (Part<T>, u64)>::default();
        let mut keep = |parts: Vec<Part<T>>| {
            for part in parts {
                if let Some((whole, pieces)) = wholes.get_mut(&part.class) {
                    whole.absorb(part);
                    *pieces += 1;
                } else {
                    wholes.insert(part.class, (part, 1));
                }
            }
            Ok(())
        };
        self.unfiltered()
            .first_pass(source, None, Some(&mut keep))?;
        let mut wholes = Vec::from_iter(wholes.into_values());
        wholes.sort_unstable_by_key(|(whole, _)| whole.first);
        let mut totals = Totals::default();
        let mut objects = Vec::new();
        for ((whole, pieces), id) in wholes.into_iter().zip(1..) {
            let is_kept = self.keeps(&whole);
            totals.add(&whole, is_kept);
            let patch = whole.to_patch(self.ground());
            objects.extend(is_kept.then_some(Patch {
                id,
                pieces,
                ..patch
            }));
        }
        Ok((objects, totals.into_summary(self.ground())))
    }

    fn trace_objects<T: Value + Ord>(
        &self,
        source: &mut dyn Tiles<Value = T>,
        objects: &[Patch<T>],
        visit: &mut VisitOutlines<'_, T>,
    ) -> Result<()> {
        let mut polygons = HashMap::<T, Vec<_>>::default();
        Self::new(self.connectivity).outlines(source, |pieces| {
            for piece in pieces {
                let of_class = polygons.entry(piece.patch.class).or_default();
                of_class.extend(piece.polygons);
            }
            Ok(())
        })?;
        let outline = |&patch: &Patch<T>| Outline {
            patch,
            polygons: polygons.remove(&patch.class).unwrap_or_default(),
        };
        visit(objects.iter().map(outline).collect())
    }
}
