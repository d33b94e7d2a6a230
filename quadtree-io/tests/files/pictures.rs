//! Images, outlines, fills and warps.

use quadtree_core::{Progress, Quadtree};
use quadtree_io::draw::{Contrast, Photo, Picture, Sketch, Style, Viewport, paint};
use quadtree_io::{Colour, Map, Metadata, Position};

use crate::classes;

const RED: Colour = Colour::hex(0xff0000);

fn viewport(scale: f64, side: u32) -> Viewport {
    Viewport {
        origin: Position::default(),
        scale,
        width: side,
        height: side,
    }
}

/// `#` for each pixel that has any colour, and `/` between rows.
fn inked(picture: &Picture) -> String {
    let sign = |pixel: &[u8; 4]| if pixel[3] > 0 { '#' } else { '.' };
    let rows = picture.pixels.chunks(picture.width as usize);
    Vec::from_iter(rows.map(|row| String::from_iter(row.iter().map(sign)))).join("/")
}

#[test]
fn a_thin_line_is_not_lost_from_afar() {
    let line = Quadtree::from_fn(16, 16, |_, y| y == 4);
    let mut style = Style::default();
    let seen = |style| inked(&paint(&line, viewport(0.25, 4), style, &|_| RED));
    assert_eq!(seen(style), "..../..../..../....");
    style.keeps_traces = true;
    assert_eq!(seen(style), "..../####/..../....");
}

#[test]
fn a_ring_is_filled_outlined_and_turned() {
    let mut sketch = Sketch::new(5, 5);
    let ring = [[1.0, 1.0], [4.0, 1.0], [4.0, 4.0], [1.0, 4.0]].map(|[x, y]| Position { x, y });
    sketch.fill(&[ring.into()], RED);
    let square = sketch.into_picture();
    assert_eq!(inked(&square), "...../.###./.###./.###./.....");
    assert_eq!(inked(&square.outlines(1)), "...../.###./.#.#./.###./.....");
    let turned = square.warped(3, 2, |at| {
        Some(Position {
            x: at.y + 3.0,
            y: at.x,
        })
    });
    assert_eq!(inked(&turned), ".##/...");
}

#[test]
fn an_image_is_shaded_between_black_and_white() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.tif");
    let tree = classes(2, 2, |x, y| {
        (x + y < 2).then_some(i64::from(1000 + 100 * x + 400 * y))
    });
    let metadata = Metadata::default();
    Map { tree, metadata }.save(&path).unwrap();
    let photo = Photo::open(path, &Progress::default()).unwrap();
    let [full, _] = photo.contrasts();
    assert_eq!([full.black, full.white], [1000.0, 1400.0]);
    let picture = photo.paint(
        viewport(1.0, 2),
        Contrast {
            white: 1255.0,
            ..full
        },
    );
    let grey = |shade| [shade, shade, shade, 255];
    assert_eq!(picture.pixels, [grey(0), grey(100), grey(255), [0; 4]]);
}
