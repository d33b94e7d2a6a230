//! Where the parts of a figure go.

use maud::html;

use super::canvas::{Canvas, FAINT_LINE, MARGIN};
use super::heading::Heading;
use super::legend::Legend;

const EMS_PER_SIDE: f64 = 60.0;
/// The smallest type that reads well, in pixels.
const MIN_EM: f64 = 13.0;

/// The pixels in an em, for a view with this longer side.
pub(super) fn em(side: u32) -> f64 {
    (f64::from(side) / EMS_PER_SIDE).max(MIN_EM).round()
}

/// A page with a heading, a legend and the frame of a view, and where in it the view goes.
///
/// `footer` ems are left free under the view.
pub(super) fn page(
    [width, height]: [u32; 2],
    heading: &Heading<'_>,
    legend: &Legend,
    footer: f64,
) -> (Canvas, [u32; 2]) {
    let em = em(width.max(height));
    let left = (MARGIN * em) as u32;
    let top = (Heading::HEIGHT * em) as u32;
    let legend_left = f64::from(left + width) + MARGIN * em;
    let page_width = (legend_left + legend.width(em)).max(heading.width(em));
    let body_height = legend.height(em).max(f64::from(height) + footer * em);
    let page_height = (Heading::HEIGHT + MARGIN) * em + body_height;

    let mut canvas = Canvas::new(page_width as u32, page_height as u32);
    heading.draw(&mut canvas, em);
    legend.draw(&mut canvas, legend_left, em);
    // The frame is on the pixels just outside the view.
    let [x, y] = [left, top].map(|start| f64::from(start) - 0.5);
    canvas.add(html! {
        rect x=(x) y=(y) width=(width + 1) height=(height + 1) fill="none" stroke=(FAINT_LINE) {}
    });
    (canvas, [left, top])
}
