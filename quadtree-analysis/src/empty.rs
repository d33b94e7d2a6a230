//! The two kinds of empty pixel.
//!
//! *Background* is known, and is not what was asked for. Other empty pixels have *no data*. Most
//! operations need not tell them apart, so a map's own stream does not. Shares, metrics and change
//! read the map as it was *observed*: with background as a class, and empty only for no data.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use quadtree_core::{Class, Offset, Quadtree, Tiles};
use quadtree_io::{MapReader, ReadOptions};
use quadtree_ops::{Overlay, overlay};

use crate::error::Result;
use crate::map::{Context, Emptiness, Map, Opener, mask_of};
use crate::monitor::Monitor;
use crate::warning::Warning;

impl Emptiness {
    /// A file has one kind of empty. That is background if it is a mask, unless `nodata` is given.
    pub(crate) fn of_file(path: &Path, options: &ReadOptions) -> Self {
        let (path, mut options) = (path.to_owned(), options.clone());
        options.shows_background = true;
        let (known, has_background) = (Arc::new(OnceLock::new()), options.make_background());
        let opened = Self::opened_by(Arc::new(move |monitor| {
            let mut reader = MapReader::open_with_progress(&path, &options, monitor.progress())?;
            let is_mask = match known.get() {
                Some(&is_mask) => is_mask,
                None => options.nodata.is_none() && reader.is_mask(monitor.progress())?,
            };
            known.get_or_init(|| is_mask);
            let mut map = Map::of_reader(reader, monitor);
            if is_mask {
                monitor.warn(Warning::TakenAsMask(path.clone()));
                map = map.context.of(map.pixels.map_values(or_background));
            }
            let has_both = options.threshold.is_some() || !options.select.is_empty();
            if options.invert && has_both && map.metadata().georef.is_some() {
                monitor.warn(Warning::Inverted);
            }
            Ok(map.with_background(is_mask))
        }));
        Self {
            has_background,
            ..opened
        }
    }

    /// A tree in memory is taken as a file would be.
    pub(crate) fn of_tree(tree: Quadtree<Class>) -> Self {
        Self::opened_by(Arc::new(move |monitor| {
            let mut classes = tree
                .leaves()
                .map(|leaf| leaf.value)
                .filter(|&own| own != Class::EMPTY);
            let is_mask = classes
                .next()
                .is_some_and(|first| classes.all(|own| own == first));
            let observed = if is_mask {
                tree.map(or_background)
            } else {
                tree.clone()
            };
            Ok(mask_of(observed)(monitor)?.with_background(is_mask))
        }))
    }

    /// For a map in memory whose background is known.
    pub(crate) fn known(observed: Quadtree<Class>, has_background: bool) -> Self {
        Self {
            has_background,
            ..Self::opened_by(mask_of(observed))
        }
    }

    fn opened_by(open: Opener) -> Self {
        Self {
            open: Some(open),
            is_current: true,
            has_background: false,
        }
    }
}

fn or_background(class: Class) -> Class {
    if class == Class::EMPTY {
        Class::BACKGROUND
    } else {
        class
    }
}

impl Context {
    /// The map that says where there is data, unless no pixel is background.
    fn background(&self) -> Result<Option<Map>> {
        let opened = self
            .empty
            .open
            .as_ref()
            .map(|open| open(&self.monitor))
            .transpose()?;
        Ok(opened.filter(|own| self.empty.has_background || own.context.empty.has_background))
    }
}

fn observed<'a>(
    pixels: impl Tiles<Value = Class> + 'a,
    seen: Map,
    is_current: bool,
) -> Result<Box<dyn Tiles<Value = Class> + 'a>> {
    if is_current {
        return Ok(Box::new(seen.pixels));
    }
    let data = seen.pixels.map_values(|class| {
        if class == Class::EMPTY {
            class
        } else {
            Class::BACKGROUND
        }
    });
    Ok(Box::new(overlay(
        Overlay::Union,
        pixels,
        data,
        Offset::ZERO,
    )?))
}

impl Map {
    /// The map with its background as [`Class::BACKGROUND`], so that only no data is empty.
    #[doc(hidden)]
    pub fn into_observed(self) -> Result<Self> {
        let Self {
            pixels,
            mut context,
        } = self;
        let seen = context.background()?;
        let is_current = std::mem::take(&mut context.empty).is_current;
        Ok(match seen {
            Some(seen) => context.of(observed(pixels, seen, is_current)?),
            None => Self { pixels, context },
        })
    }

    /// Its pixels as they were observed, unless those are its own.
    pub(crate) fn shown_background(
        &mut self,
    ) -> Result<Option<Box<dyn Tiles<Value = Class> + '_>>> {
        let (seen, is_current) = (self.context.background()?, self.context.empty.is_current);
        seen.map(|seen| observed(&mut self.pixels, seen, is_current))
            .transpose()
    }

    /// Its pixels as they were observed.
    pub(crate) fn observed(&mut self) -> Result<Box<dyn Tiles<Value = Class> + '_>> {
        match self.context.background()? {
            Some(seen) => observed(&mut self.pixels, seen, self.context.empty.is_current),
            None => Ok(Box::new(&mut self.pixels)),
        }
    }

    /// Whether any of its empty pixels may be background.
    pub(crate) fn has_background(&self) -> Result<bool> {
        Ok(self.context.background()?.is_some())
    }

    /// Says that what a step has emptied is background, if it `makes` any.
    pub(crate) fn with_background(mut self, makes: bool) -> Self {
        self.context.empty.has_background |= makes;
        self
    }

    /// The map with a new class for each pixel, by a rule that tells the two kinds of empty apart.
    pub(crate) fn recoded(
        self,
        rule: impl Fn(Class) -> Class + Clone + Send + Sync + 'static,
    ) -> Self {
        let Self {
            pixels,
            mut context,
        } = self;
        let (earlier, next) = (context.rule, rule.clone());
        context.rule = Arc::new(move |class| next(earlier(class)));
        let mut empty = context.empty.clone();
        empty.open = empty.open.map(|open| {
            let rule = rule.clone();
            Arc::new(move |monitor: &Monitor| {
                let Self { pixels, context } = open(monitor)?;
                Ok(context.of(pixels.map_values(rule.clone())))
            }) as Opener
        });
        let mut map = context.of(pixels.map_values(move |class| rule(class).foreground()));
        map.context.empty = empty;
        map
    }
}
