//! Puts the views of a figure on their sheet, with the zones over them.

use quadtree_core::Rect;
use quadtree_geo::{Position, Transform};

use super::Figure;
use super::drawing::Drawing;
use super::frame::{Frame, Outline};
use super::legend::Legend;
use super::place::Place;
use super::sheet::{Sheet, screen_em};
use crate::metadata::Metadata;
use crate::text;

impl Figure {
    /// All that goes round `count` views of a part of a map.
    pub(super) fn sheet(
        &self,
        metadata: &Metadata,
        rect: Rect,
        legend: Legend,
        caption: String,
        count: usize,
    ) -> Sheet {
        let part = metadata.moved_to(rect.origin());
        let [width, height] = [rect.width, rect.height].map(f64::from);
        let place = part.georef.as_ref().and_then(|georef| {
            let Transform {
                origin,
                column,
                row,
            } = georef.transform;
            let transform = Transform {
                origin,
                column: column * width,
                row: row * height,
            };
            Some(Place {
                transform,
                crs: georef.crs.clone()?,
            })
        });
        let pixel = part
            .ground(rect.extent())
            .ok()
            .map(|ground| ground.pixel_at(rect.width / 2, rect.height / 2).width);
        let pixel = pixel.filter(|&metres| metres > 0.0);
        let span = width * pixel.unwrap_or(1.0);
        let length = text::round_down(span / 4.0);
        let label = pixel.map_or(format!("{} px", text::rounded(length)), |_| {
            text::length(length)
        });
        let name = |index: usize| self.names.get(index).cloned().unwrap_or_default();
        Sheet {
            title: self.title.clone(),
            caption: self.caption.clone().unwrap_or(caption),
            legend: legend.headed(self.legend_title.as_deref().unwrap_or_default()),
            names: (0..count).filter(|_| count > 1).map(name).collect(),
            print: self.print,
            place,
            scale_bar: Some((length / span, label)),
        }
    }

    /// Has `view` draw each view, given its index, its frame, its size and its stretch.
    pub(super) fn compose(
        &self,
        sheet: Sheet,
        metadata: &Metadata,
        rect: Rect,
        view: impl Fn(&mut Drawing, usize, &Frame, [u32; 2], f64),
    ) -> Drawing {
        let corner = Position {
            x: rect.x.into(),
            y: rect.y.into(),
        };
        let [width, height] = [rect.width, rect.height].map(f64::from);
        let middle = corner
            + Position {
                x: width,
                y: height,
            } / 2.0;
        let stretch = metadata
            .georef
            .as_ref()
            .map_or(1.0, |own| own.stretch_at(own.transform.to_ground(middle)));
        let aspect = stretch * height / width;
        let is_bare = !self.legend && sheet.names.is_empty();
        let size = if is_bare {
            Sheet::default().view_size(aspect, self.size)
        } else {
            sheet.view_size(aspect, self.size)
        };
        let (mut drawing, frames) = if is_bare {
            (
                Drawing::new(size[0], size[1]),
                vec![Frame::bare(size, screen_em(self.size))],
            )
        } else {
            sheet.draw(size)
        };
        let in_view = |at: &Position| Position {
            x: (at.x - corner.x) / width,
            y: (at.y - corner.y) / height,
        };
        let outlines = Vec::from_iter(self.outlines.iter().map(|own| {
            Outline {
                rings: own
                    .rings
                    .iter()
                    .map(|ring| ring.iter().map(in_view).collect())
                    .collect(),
                name: own
                    .name
                    .as_ref()
                    .map(|(at, name)| (in_view(at), name.clone())),
            }
        }));
        for (index, frame) in frames.iter().enumerate() {
            view(&mut drawing, index, frame, size, stretch);
            frame.outline(&mut drawing, &outlines);
        }
        frames[0].write(
            &mut drawing,
            outlines.iter().filter_map(|own| own.name.as_ref()),
        );
        drawing
    }
}
