//! A table that asks only for the rows in view, and scrolls by row so that a million are as exact as ten.

use egui::{Align2, FontId, Id, Rect, Sense, Ui, pos2, vec2};
use quadtree_io::Colour;

use crate::theme::{self, ROW_HEIGHT, tokens};

const SCROLLBAR: f32 = 10.0;
const PADDING: f32 = 7.0;

#[derive(Clone, Copy)]
pub(crate) struct Column<'a> {
    pub(crate) title: &'a str,
    /// Its share of the width. Text is flush left, and numbers flush right.
    weight: f32,
    is_text: bool,
}

impl<'a> Column<'a> {
    pub(crate) fn text(title: &'a str, weight: f32) -> Self {
        Self {
            title,
            weight,
            is_text: true,
        }
    }

    pub(crate) fn number(title: &'a str, weight: f32) -> Self {
        Self {
            title,
            weight,
            is_text: false,
        }
    }
}

#[derive(Default)]
pub(crate) struct Cell {
    pub(crate) text: String,
    pub(crate) swatch: Option<Colour>,
}

impl From<String> for Cell {
    fn from(text: String) -> Self {
        Self { text, swatch: None }
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Sort {
    pub(crate) column: usize,
    pub(crate) is_descending: bool,
}

#[derive(Default)]
pub(crate) struct Table<'a> {
    pub(crate) name: &'a str,
    pub(crate) columns: &'a [Column<'a>],
    pub(crate) rows: usize,
    pub(crate) sort: Option<Sort>,
    /// It is scrolled into view when it changes.
    pub(crate) selected: Option<usize>,
}

#[derive(Default)]
pub(crate) struct Clicked {
    pub(crate) sort: Option<Sort>,
    pub(crate) row: Option<usize>,
}

#[derive(Clone, Copy, Default)]
struct Scroll {
    first_row: f64,
    selected: Option<usize>,
}

impl Table<'_> {
    /// Fills the space that is left.
    pub(crate) fn show(self, ui: &mut Ui, cells: impl Fn(usize) -> Vec<Cell>) -> Clicked {
        let (area, _) = ui.allocate_exact_size(
            ui.available_size().max(vec2(40.0, 2.0 * ROW_HEIGHT)),
            Sense::hover(),
        );
        let (id, body) = (
            ui.scope_id().with(self.name),
            area.with_min_y(area.top() + ROW_HEIGHT),
        );
        let mut clicked = Clicked {
            sort: self.header(ui, id, area.with_max_y(body.top())),
            row: None,
        };
        let first_row = self.scroll(ui, id, body);
        let ui = &mut ui.new_child(egui::UiBuilder::new().max_rect(body));
        ui.shrink_clip_rect(body);
        for row in (first_row as usize..self.rows).take((body.height() / ROW_HEIGHT) as usize + 2) {
            let top = body.top() + (row as f64 - first_row) as f32 * ROW_HEIGHT;
            let (rect, cells) = (
                Rect::from_min_size(
                    pos2(body.left(), top),
                    vec2(body.width() - SCROLLBAR, ROW_HEIGHT),
                ),
                cells(row),
            );
            let label = cells
                .iter()
                .map(|cell| cell.text.as_str())
                .collect::<Vec<_>>()
                .join(" | ");
            let response = ui
                .interact(rect, id.with(row), Sense::click())
                .accessible_name(label);
            let fill = if self.selected == Some(row) {
                Some(tokens(ui).selected)
            } else {
                response.hovered().then_some(tokens(ui).control)
            };
            ui.painter()
                .rect_filled(rect, 4.0, fill.unwrap_or_default());
            self.slots(rect)
                .zip(&cells)
                .for_each(|((slot, column), cell)| paint_cell(ui, slot, column, cell, false));
            clicked.row = clicked.row.or(response.clicked().then_some(row));
        }
        clicked
    }

    fn slots(&self, row: Rect) -> impl Iterator<Item = (Rect, &Column<'_>)> {
        let unit =
            (row.width() / self.columns.iter().map(|column| column.weight).sum::<f32>()).min(120.0);
        self.columns.iter().scan(row.left(), move |left, column| {
            let right = *left + unit * column.weight;
            Some((
                row.with_min_x(std::mem::replace(left, right))
                    .with_max_x(right),
                column,
            ))
        })
    }

    fn header(&self, ui: &Ui, id: Id, rect: Rect) -> Option<Sort> {
        ui.painter()
            .hline(rect.x_range(), rect.bottom() - 0.5, (1.0, tokens(ui).line));
        let mut clicked = None;
        for (index, (slot, column)) in self
            .slots(rect.with_max_x(rect.right() - SCROLLBAR))
            .enumerate()
        {
            let own = self.sort.filter(|sort| sort.column == index);
            let arrow = own.map_or("", |sort| if sort.is_descending { " ↓" } else { " ↑" });
            paint_cell(
                ui,
                slot,
                column,
                &format!("{}{arrow}", column.title).into(),
                true,
            );
            if self.sort.is_some() {
                let response = ui
                    .interact(slot, id.with(column.title), Sense::click())
                    .accessible_name(format!("Sort by {}", column.title));
                let is_descending =
                    own.map_or(index > 0 && !column.is_text, |sort| !sort.is_descending);
                clicked = clicked.or(response
                    .on_hover_cursor(egui::CursorIcon::PointingHand)
                    .clicked()
                    .then_some(Sort {
                        column: index,
                        is_descending,
                    }));
            }
        }
        clicked
    }

    /// Follows the wheel, the scroll bar and the selection, and returns the row at the top.
    fn scroll(&self, ui: &Ui, id: Id, body: Rect) -> f64 {
        let Scroll {
            mut first_row,
            selected,
        } = ui.data(|data| data.get_temp(id)).unwrap_or_default();
        let visible = f64::from(body.height() / ROW_HEIGHT);
        let last_start = (self.rows as f64 - visible).max(0.0);
        if let Some(row) = self.selected.filter(|&row| {
            Some(row) != selected
                && !(first_row..=first_row + visible - 1.0).contains(&(row as f64))
        }) {
            first_row = (row as f64 - visible / 2.0).ceil();
        }
        if ui.rect_contains_pointer(body) {
            first_row -= f64::from(ui.input(|input| input.smooth_scroll_delta.y) / ROW_HEIGHT);
        }
        if last_start > 0.0 {
            let track = body.with_min_x(body.right() - SCROLLBAR);
            let length = (track.height() * (visible / self.rows as f64) as f32)
                .max(20.0)
                .min(track.height() - 1.0);
            let (travel, bar) = (
                track.height() - length,
                ui.interact(track, id.with("bar"), Sense::DRAG),
            );
            if let Some(cursor) = bar.interact_pointer_pos() {
                first_row =
                    last_start * f64::from((cursor.y - track.top() - length / 2.0) / travel);
            }
            let top = track.top() + travel * (first_row / last_start).clamp(0.0, 1.0) as f32;
            let colour = if bar.hovered() || bar.dragged() {
                tokens(ui).faint
            } else {
                tokens(ui).grid
            };
            ui.painter().rect_filled(
                Rect::from_min_size(pos2(track.left() + 3.0, top), vec2(6.0, length)),
                3.0,
                colour,
            );
        }
        first_row = first_row.clamp(0.0, last_start);
        ui.data_mut(|data| {
            data.insert_temp(
                id,
                Scroll {
                    first_row,
                    selected: self.selected,
                },
            )
        });
        first_row
    }
}

fn paint_cell(ui: &Ui, slot: Rect, column: &Column<'_>, cell: &Cell, is_heading: bool) {
    let mut slot = slot.shrink2(vec2(PADDING, 0.0));
    if cell.swatch.is_some() {
        super::paint_swatch(
            ui,
            Align2::LEFT_CENTER.align_size_within_rect(vec2(11.0, 11.0), slot),
            cell.swatch,
        );
        slot.min.x += 17.0;
    }
    let (font, colour) = if is_heading {
        (theme::bold(11.5), tokens(ui).faint)
    } else {
        (FontId::proportional(12.5), tokens(ui).text)
    };
    let mut text = egui::text::LayoutJob::simple_singleline(cell.text.clone(), font, colour);
    text.wrap = egui::text::TextWrapping::truncate_at_width(slot.width() + PADDING);
    let words = ui.painter().layout_job(text);
    let anchor = if column.is_text {
        Align2::LEFT_CENTER
    } else {
        Align2::RIGHT_CENTER
    };
    ui.painter().galley(
        anchor.align_size_within_rect(words.size(), slot).min,
        words,
        colour,
    );
}
