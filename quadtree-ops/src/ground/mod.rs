//! From pixels to metres.
//!
//! Where all pixels are alike, counts of pixels and edges are scaled at the end. Where they differ,
//! areas and lengths are added up as *weights*: whole multiples of tiny units. Such sums do not
//! depend on the order that tiles are joined in.

pub(crate) mod globe;
mod mesh;
mod pixel;
mod rows;
mod weights;

use std::sync::Arc;

use quadtree_core::tiles::TILE_LEVEL;
use quadtree_core::{Extent, Rect};
use rayon::prelude::*;

use self::globe::Globe;
pub(crate) use self::mesh::{Bilinear, Cell};
use self::mesh::{Mesh, Samples, Sizer, fill_gaps};
pub use self::pixel::PixelSize;
use self::rows::Rows;
pub(crate) use self::weights::{Weigh, Weights, whole};

/// The area and the perimeter of a region on the ground.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct GroundMeasures {
    /// In square metres.
    pub area: f64,
    /// In metres.
    pub perimeter: f64,
}

/// How large a map's pixels are on the ground.
///
/// They are all alike, or differ by row as for longitude and latitude, or differ from place to
/// place as in a projection that stretches them.
#[derive(Clone, Debug)]
pub struct Ground {
    sizes: Sizes,
    globe: Option<Globe>,
}

#[derive(Clone, Debug)]
enum Sizes {
    Uniform(PixelSize),
    Weighted(Arc<Weights>),
}

impl Ground {
    /// Every pixel has this size.
    pub fn uniform(size: PixelSize) -> Self {
        Self {
            sizes: Sizes::Uniform(size),
            globe: None,
        }
    }

    /// The pixels of row `y` have the size `size(y)`.
    ///
    /// `size` is also asked about the row below the map, whose top edge is the map's bottom edge.
    pub fn by_row(extent: Extent, size: impl FnMut(u32) -> PixelSize) -> Self {
        let sizes = (0..=extent.height()).map(size).collect();
        Self::weighted(Weights::Rows(Rows::new(extent, sizes)))
    }

    /// A pixel that is centred on the position (`x`, `y`) has the size `size(x, y)`.
    ///
    /// `size` must be smooth. It is sampled until what lies between is known to 0.05%, but at no
    /// more than about 130,000 positions. Where it gives nothing, a neighbour's size is taken.
    /// There is no ground if it never gives any.
    pub fn by_position(
        extent: Extent,
        size: impl Fn(f64, f64) -> Option<PixelSize> + Sync,
    ) -> Option<Self> {
        Self::sampled(extent, &size)
    }

    fn sampled(extent: Extent, size: Sizer<'_>) -> Option<Self> {
        // Labelling is quickest with cells no smaller than a tile, or else with rows.
        let mut samples = Samples::refined(extent, size, TILE_LEVEL - 1);
        if !samples.is_faithful {
            if samples.differ_by_row_alone() {
                return Self::of_middle_column(extent, size);
            }
            samples = Samples::refined(extent, size, 0);
        }
        Some(Self::weighted(Weights::Mesh(Mesh::new(&samples)?)))
    }

    fn of_middle_column(extent: Extent, size: Sizer<'_>) -> Option<Self> {
        let x = f64::from(extent.width()) / 2.0;
        let of_row = |row: u32| {
            let top = size(x, row.into());
            let centre = size(x, f64::from(row) + 0.5).or(top)?;
            let width = top.unwrap_or(centre).width;
            Some(PixelSize { width, ..centre })
        };
        let sizes: Vec<_> = (0..=extent.height()).into_par_iter().map(of_row).collect();
        Some(Self::weighted(Weights::Rows(Rows::new(
            extent,
            fill_gaps(&sizes)?,
        ))))
    }

    fn weighted(weights: Weights) -> Self {
        Self {
            sizes: Sizes::Weighted(Arc::new(weights)),
            globe: None,
        }
    }

    /// The same ground, with where each position is in space: in metres from the Earth's centre,
    /// unless it is off the Earth. A buffer is then true at any radius, and across the map's seam.
    #[must_use]
    pub fn on_globe(
        self,
        in_space: impl Fn(f64, f64) -> Option<[f64; 3]> + Send + Sync + 'static,
    ) -> Self {
        Self {
            globe: Some(Globe::new(in_space)),
            ..self
        }
    }

    /// What gives the distances that the size of one pixel cannot, if there may be any.
    pub(crate) fn globe(&self) -> Option<Globe> {
        match self.sizes {
            Sizes::Uniform(pixel) if pixel.skew != 0.0 => Some(Globe::flat(pixel)),
            _ => self.globe.clone(),
        }
    }

    /// Whether all pixels are rectangles of one size.
    #[inline]
    pub(crate) fn has_like_rectangles(&self) -> bool {
        matches!(self.sizes, Sizes::Uniform(pixel) if pixel.skew == 0.0)
    }

    /// Whether pixels differ along a row.
    pub(crate) fn is_mesh(&self) -> bool {
        matches!(self.weights(), Some(Weights::Mesh(_)))
    }

    /// The size of the pixels in row `y`, or of its middle one if they differ.
    pub fn pixel(&self, y: u32) -> PixelSize {
        match self.weights() {
            Some(Weights::Mesh(mesh)) => self.pixel_at(mesh.extent().width() / 2, y),
            _ => self.pixel_at(0, y),
        }
    }

    /// The size of one pixel.
    #[inline]
    pub fn pixel_at(&self, x: u32, y: u32) -> PixelSize {
        let centre = |at: u32, length: u32| f64::from(at.min(length - 1)) + 0.5;
        match &self.sizes {
            Sizes::Uniform(size) => *size,
            Sizes::Weighted(weights) => match &**weights {
                Weights::Rows(rows) => rows.pixel(y),
                Weights::Mesh(mesh) => {
                    let extent = mesh.extent();
                    mesh.pixel(centre(x, extent.width()), centre(y, extent.height()))
                }
            },
        }
    }

    /// The same ground, for a map that is the part of this one under `rect`.
    #[must_use]
    pub fn within(&self, rect: Rect) -> Self {
        let by_row = || Self::by_row(rect.extent(), |y| self.pixel_at(rect.x, rect.y + y));
        match self.weights() {
            None => self.clone(),
            Some(Weights::Rows(_)) => by_row(),
            Some(Weights::Mesh(mesh)) => {
                let [width, height] =
                    [mesh.extent().width(), mesh.extent().height()].map(f64::from);
                let size = |x: f64, y: f64| {
                    let x = (f64::from(rect.x) + x).clamp(0.0, width);
                    Some(mesh.pixel(x, (f64::from(rect.y) + y).clamp(0.0, height)))
                };
                Self::sampled(rect.extent(), &size).unwrap_or_else(by_row)
            }
        }
    }

    /// The square of the metres between two positions, by the size of the pixel halfway.
    #[inline]
    pub(crate) fn squared_distance(&self, a: [f64; 2], b: [f64; 2]) -> f64 {
        let pixel = self.pixel_at(((a[0] + b[0]) / 2.0) as u32, ((a[1] + b[1]) / 2.0) as u32);
        pixel.squared_distance(a[0] - b[0], a[1] - b[1])
    }

    /// The least and the greatest width and height in a rectangle.
    pub(crate) fn size_range(&self, rect: Rect) -> [PixelSize; 2] {
        let mut least = self.pixel_at(rect.x, rect.y);
        let mut most = least;
        let mut include = |x, y| {
            let size = self.pixel_at(x, y);
            least = PixelSize::new(least.width.min(size.width), least.height.min(size.height));
            most = PixelSize::new(most.width.max(size.width), most.height.max(size.height));
        };
        match self.weights() {
            None => {}
            Some(Weights::Rows(_)) => (rect.y..rect.bottom()).for_each(|y| include(rect.x, y)),
            // Within a cell, the extremes are at the corners.
            Some(Weights::Mesh(mesh)) => mesh.cut(rect, &mut |_, piece| {
                for y in [piece.y, piece.bottom() - 1] {
                    include(piece.x, y);
                    include(piece.right() - 1, y);
                }
            }),
        }
        [least, most]
    }

    /// No pixel of a map of `extent` has fewer square metres, but for the skew of a few.
    pub(crate) fn least_area(&self, extent: Extent) -> f64 {
        let [least, _] = self.size_range(extent.rect());
        let rows = (0..extent.height()).take(if self.weights().is_some() {
            usize::MAX
        } else {
            1
        });
        rows.map(|y| self.pixel(y).area).fold(least.area, f64::min)
    }

    /// The weights that a sum over blocks needs, if the pixels differ.
    #[inline]
    pub(crate) fn weights(&self) -> Option<&Weights> {
        match &self.sizes {
            Sizes::Uniform(_) => None,
            Sizes::Weighted(weights) => Some(weights),
        }
    }

    pub(crate) fn measure(&self, size: &Size) -> GroundMeasures {
        match &self.sizes {
            Sizes::Uniform(pixel) => {
                let north = size.north_edges as f64 * pixel.width;
                let west = size.west_edges as f64 * pixel.height;
                GroundMeasures {
                    area: size.area as f64 * pixel.area,
                    perimeter: 2.0 * (north + west),
                }
            }
            Sizes::Weighted(weights) => GroundMeasures {
                area: size.weighted_area as f64 * weights.units().area,
                perimeter: size.weighted_perimeter as f64 * weights.units().length,
            },
        }
    }
}

/// The sums from which a region's area and perimeter follow, in pixels and on any ground.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Size {
    pub(crate) area: u64,
    /// The pixel edges on its outline that face north. As many face south.
    pub(crate) north_edges: u64,
    /// Those that face west. As many face east.
    pub(crate) west_edges: u64,
    /// In weights, where pixels differ, and otherwise 0.
    pub(crate) weighted_area: u64,
    pub(crate) weighted_perimeter: u64,
}

impl Size {
    pub(crate) fn perimeter(&self) -> u64 {
        2 * (self.north_edges + self.west_edges)
    }

    /// Adds a rectangle's area alone.
    #[inline]
    pub(crate) fn add_area(&mut self, rect: Rect, weights: Option<&Weights>) {
        self.area += rect.area();
        if let Some(weights) = weights {
            self.weighted_area = self.weighted_area.wrapping_add(weights.area(rect));
        }
    }
}

impl std::ops::AddAssign for Size {
    /// The perimeter of a part may have wrapped below zero. One that is reported has not.
    #[inline]
    fn add_assign(&mut self, other: Self) {
        self.area += other.area;
        self.north_edges = self.north_edges.wrapping_add(other.north_edges);
        self.west_edges = self.west_edges.wrapping_add(other.west_edges);
        self.weighted_area = self.weighted_area.wrapping_add(other.weighted_area);
        self.weighted_perimeter = self
            .weighted_perimeter
            .wrapping_add(other.weighted_perimeter);
    }
}

/// A rectangle of the tile that lies at `tile`, in the map's coordinates.
#[inline]
pub(crate) fn moved(rect: Rect, tile: Rect) -> Rect {
    Rect {
        x: tile.x + rect.x,
        y: tile.y + rect.y,
        ..rect
    }
}

/// A sum as a real number. Nearly all fit 64 bits, from which that takes one instruction.
#[inline]
pub(crate) fn real(sum: i128) -> f64 {
    #[cold]
    #[inline(never)]
    fn of_wide(sum: i128) -> f64 {
        sum as f64
    }
    i64::try_from(sum).map_or_else(|_| of_wide(sum), |narrow| narrow as f64)
}
