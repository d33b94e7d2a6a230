//! Regions with straight or elliptical sides, in a map's pixels.

use std::f64::consts::{PI, TAU};

use quadtree_core::{Extent, Rect};

/// Further out than this, the difference of two coordinates might overflow.
const FAR: f64 = 1e15;
/// The polygon that stands for an ellipse strays from it by about this many pixels.
const STRAY: f64 = 1e-3;

/// A column and a row, where the top left pixel runs from 0 to 1 each way.
pub type Vertex = [f64; 2];

/// A region of a map.
///
/// It is the union of its polygons. A point is in one of those if a ray from it crosses that
/// polygon's rings an odd number of times. So rings may be open, run either way or cross.
#[derive(Clone, Debug)]
pub struct Shape {
    pub(super) form: Form,
    bounds: Bounds,
}

#[derive(Clone, Debug)]
pub(super) enum Form {
    Polygons(Vec<Part>),
    Ellipse(Ellipse),
}

/// One polygon. Its shell runs one way round and its holes the other, so that their areas cancel.
#[derive(Clone, Debug)]
pub(super) struct Part {
    pub(super) rings: Vec<Ring>,
}

#[derive(Clone, Debug)]
pub(super) struct Ring {
    pub(super) vertices: Vec<Vertex>,
    pub(super) bounds: Bounds,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Ellipse {
    pub(super) centre: Vertex,
    pub(super) radii: [f64; 2],
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Bounds {
    pub(super) min: Vertex,
    pub(super) max: Vertex,
}

impl Bounds {
    fn of(vertices: impl IntoIterator<Item = Vertex>) -> Self {
        let mut min = [f64::INFINITY; 2];
        let mut max = [f64::NEG_INFINITY; 2];
        for [x, y] in vertices {
            min = [min[0].min(x), min[1].min(y)];
            max = [max[0].max(x), max[1].max(y)];
        }
        Self { min, max }
    }
}

impl Shape {
    /// The union of some polygons, each a shell and then its holes.
    ///
    /// A vertex that is not finite is left out.
    pub fn polygons(polygons: impl IntoIterator<Item = Vec<Vec<Vertex>>>) -> Self {
        let parts: Vec<Part> = polygons.into_iter().map(Part::new).collect();
        let rings = parts.iter().flat_map(|part| &part.rings);
        Self {
            bounds: Bounds::of(rings.flat_map(|ring| [ring.bounds.min, ring.bounds.max])),
            form: Form::Polygons(parts),
        }
    }

    /// An ellipse whose axes follow the rows and the columns. Its rim is inside it.
    pub fn ellipse(centre: Vertex, radii: [f64; 2]) -> Self {
        let is_sound = |number: &f64| number.abs() < FAR;
        if !centre.iter().chain(&radii).all(is_sound) || radii[0].min(radii[1]) <= 0.0 {
            return Self::polygons([]);
        }
        let corner = |sign: f64| [0, 1].map(|axis| centre[axis] + sign * radii[axis]);
        Self {
            bounds: Bounds::of([corner(-1.0), corner(1.0)]),
            form: Form::Ellipse(Ellipse { centre, radii }),
        }
    }

    /// In pixels, on the map or off it. Where its polygons overlap, each counts.
    pub fn area(&self) -> f64 {
        match &self.form {
            Form::Ellipse(Ellipse { radii, .. }) => PI * radii[0] * radii[1],
            Form::Polygons(parts) => {
                let rings = parts.iter().flat_map(|part| &part.rings);
                rings.map(|ring| doubled_area(&ring.vertices)).sum::<f64>() / 2.0
            }
        }
    }

    /// The pixels of a map that its bounding box touches, if there are any.
    pub fn bounds_on(&self, extent: Extent) -> Option<Rect> {
        // A side that lies along a pixel's edge may have been rounded a hair past it.
        const HAIR: f64 = 1e-6;
        let [left, top] = self.bounds.min.map(|at| (at + HAIR).floor() as u32);
        let [right, bottom] = self.bounds.max.map(|at| (at - HAIR).ceil() as u32);
        let width = right.min(extent.width()).checked_sub(left)?;
        let height = bottom.min(extent.height()).checked_sub(top)?;
        (width > 0 && height > 0).then(|| Rect::new(left, top, width, height))
    }

    /// The shape of all that is in any of these.
    pub fn union(shapes: impl IntoIterator<Item = Self>) -> Self {
        let parts = shapes.into_iter().flat_map(|shape| match shape.form {
            Form::Polygons(parts) => parts,
            Form::Ellipse(ellipse) => vec![ellipse.to_part()],
        });
        let rings = |part: Part| part.rings.into_iter().map(|ring| ring.vertices).collect();
        Self::polygons(parts.map(rings))
    }
}

impl Part {
    fn new(rings: Vec<Vec<Vertex>>) -> Self {
        let mut part = Self { rings: Vec::new() };
        for mut vertices in rings {
            vertices.retain(|vertex| vertex.iter().all(|at| at.is_finite()));
            for at in vertices.as_flattened_mut() {
                *at = at.clamp(-FAR, FAR);
            }
            if vertices.len() < 3 {
                continue;
            }
            if (doubled_area(&vertices) > 0.0) != part.rings.is_empty() {
                vertices.reverse();
            }
            let bounds = Bounds::of(vertices.iter().copied());
            part.rings.push(Ring { vertices, bounds });
        }
        part
    }
}

impl Ring {
    pub(super) fn edges(&self) -> impl Iterator<Item = [Vertex; 2]> {
        let closing = [self.vertices[self.vertices.len() - 1], self.vertices[0]];
        self.vertices.array_windows().copied().chain([closing])
    }
}

fn doubled_area(vertices: &[Vertex]) -> f64 {
    let [x, y] = vertices[0];
    let fan = |[a, b]: &[Vertex; 2]| (a[0] - x) * (b[1] - y) - (b[0] - x) * (a[1] - y);
    vertices.array_windows().map(fan).sum()
}

impl Ellipse {
    /// A polygon of the same area.
    pub(super) fn to_part(self) -> Part {
        let Self { centre, radii } = self;
        let sides = (PI * (radii[0].max(radii[1]) / (2.0 * STRAY)).sqrt()).clamp(32.0, 1e5) as u32;
        let step = TAU / f64::from(sides);
        let growth = (step / step.sin()).sqrt();
        let vertex = |index: u32| {
            let (sin, cos) = (f64::from(index) * step).sin_cos();
            [
                centre[0] + growth * radii[0] * cos,
                centre[1] + growth * radii[1] * sin,
            ]
        };
        Part::new(vec![(0..sides).map(vertex).collect()])
    }
}
