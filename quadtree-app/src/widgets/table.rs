//! A table that asks only for the rows in view, and scrolls by row so that a million are as exact
//! as ten. `egui_table` scrolls by points in single precision, which are too coarse that far down.

use egui::style::ScrollStyle;
use egui::text::{LayoutJob, TextWrapping};
use egui::{
    Align2, Color32, CursorIcon, FontId, Id, Rect, ScrollArea, Sense, Ui, UiBuilder, pos2, vec2,
};
use quadtree_io::Colour;

use super::swatch::paint_swatch;
use crate::theme::{self, ROW_HEIGHT, tokens};

/// This many rows decide how wide a column is.
pub(crate) const MEASURED_ROWS: usize = 20;
const SCROLLBAR: f32 = 10.0;
const MIN_THUMB: f32 = 20.0;
const PADDING: f32 = 7.0;
/// A column of weight 1 is no wider than this.
const MAX_UNIT: f32 = 120.0;
/// Nor narrower than this: the table then scrolls sideways.
const MIN_UNIT: f32 = 66.0;

#[derive(Clone, Copy)]
pub(crate) struct Column<'a> {
    title: &'a str,
    /// Its share of the width.
    weight: f32,
    /// Text is flush left, and numbers flush right.
    is_text: bool,
    /// Shown on hover.
    pub(crate) about: &'a str,
}

impl<'a> Column<'a> {
    pub(crate) fn text(title: &'a str, weight: f32) -> Self {
        Self {
            title,
            weight,
            is_text: true,
            about: "",
        }
    }

    pub(crate) fn number(title: &'a str, weight: f32) -> Self {
        Self {
            title,
            weight,
            is_text: false,
            about: "",
        }
    }

    /// A column of text that is as wide as its first values, up to a point.
    pub(crate) fn fitting(title: &'a str, values: impl Iterator<Item = String>) -> Self {
        let lengths = values.take(MEASURED_ROWS).map(|own| own.chars().count());
        Self::text(
            title,
            0.4 + lengths.fold(title.chars().count(), usize::max).min(28) as f32 / 10.0,
        )
    }

    /// This column, and after it even columns of numbers.
    pub(crate) fn and_numbers(self, titles: &[&'a str]) -> Vec<Self> {
        let mut columns = vec![self];
        columns.extend(titles.iter().map(|title| Self::number(title, 1.0)));
        columns
    }
}

pub(crate) struct Cell {
    pub(crate) text: String,
    pub(crate) swatch: Option<Colour>,
}

impl From<String> for Cell {
    fn from(text: String) -> Self {
        Self { text, swatch: None }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Sort {
    pub(crate) column: usize,
    pub(crate) is_descending: bool,
}

pub(crate) struct Table<'a> {
    name: &'a str,
    columns: &'a [Column<'a>],
    rows: usize,
    /// If there is one, the headings can be clicked.
    pub(crate) sort: Option<Sort>,
    /// It is scrolled into view when it changes.
    pub(crate) selected: Option<usize>,
}

pub(crate) struct Clicked {
    pub(crate) sort: Option<Sort>,
    pub(crate) row: Option<usize>,
}

/// What is kept from one frame to the next.
#[derive(Clone, Copy, Default)]
struct Scroll {
    first_row: f64,
    selected: Option<usize>,
}

impl<'a> Table<'a> {
    pub(crate) fn new(name: &'a str, columns: &'a [Column<'a>], rows: usize) -> Self {
        Self {
            name,
            columns,
            rows,
            sort: None,
            selected: None,
        }
    }

    /// Fills the space that is left.
    pub(crate) fn show(self, ui: &mut Ui, cells: impl Fn(usize) -> Vec<Cell>) -> Clicked {
        let weight: f32 = self.columns.iter().map(|column| column.weight).sum();
        let width = ui.available_width().max(MIN_UNIT * weight + SCROLLBAR);
        let area = ScrollArea::horizontal().id_salt(self.name);
        let shown = ui.scope(|ui| {
            // A bar that hides would hide that there are more columns.
            ui.spacing_mut().scroll = ScrollStyle::solid();
            area.show(ui, |ui| self.fill(ui, width, cells)).inner
        });
        shown.inner
    }

    fn fill(self, ui: &mut Ui, width: f32, cells: impl Fn(usize) -> Vec<Cell>) -> Clicked {
        let size = vec2(width, ui.available_height()).max(vec2(40.0, 2.0 * ROW_HEIGHT));
        let (area, _) = ui.allocate_exact_size(size, Sense::hover());
        let id = ui.scope_id().with(self.name);
        let body = area.with_min_y(area.top() + ROW_HEIGHT);
        let sort = self.header(ui, id, area.with_max_y(body.top()));
        let first_row = self.scroll(ui, id, body);

        let ui = &mut ui.new_child(UiBuilder::new().max_rect(body));
        ui.shrink_clip_rect(body);
        let row_size = vec2(body.width() - SCROLLBAR, ROW_HEIGHT);
        // The first and the last may show in part.
        let rows_in_view = (body.height() / ROW_HEIGHT) as usize + 2;
        let mut clicked = Clicked { sort, row: None };
        for row in (first_row as usize..self.rows).take(rows_in_view) {
            let top = body.top() + (row as f64 - first_row) as f32 * ROW_HEIGHT;
            let rect = Rect::from_min_size(pos2(body.left(), top), row_size);
            if self.row(ui, id, row, rect, &cells(row)) {
                clicked.row = Some(row);
            }
        }
        clicked
    }

    /// True if it was clicked.
    fn row(&self, ui: &Ui, id: Id, row: usize, rect: Rect, cells: &[Cell]) -> bool {
        let texts: Vec<_> = cells.iter().map(|cell| cell.text.as_str()).collect();
        let response = ui
            .interact(rect, id.with(row), Sense::click())
            .accessible_name(texts.join(" | "));
        let fill = if self.selected == Some(row) {
            tokens(ui).selected
        } else if response.hovered() {
            tokens(ui).control
        } else {
            Color32::TRANSPARENT
        };
        ui.painter().rect_filled(rect, 4.0, fill);
        for (index, slot) in self.slots(ui, rect) {
            let font = FontId::proportional(12.5);
            paint_cell(
                ui,
                slot,
                &self.columns[index],
                &cells[index],
                font,
                tokens(ui).text,
            );
        }
        response.clicked()
    }

    /// The columns in view, each with its part of a row. The first stays, and the rest go under it.
    fn slots(&self, ui: &Ui, row: Rect) -> Vec<(usize, Rect)> {
        let weight: f32 = self.columns.iter().map(|column| column.weight).sum();
        let unit = (row.width() / weight).min(MAX_UNIT);
        let mut slots: Vec<(usize, Rect)> = Vec::new();
        let mut left = row.left();
        for (index, column) in self.columns.iter().enumerate() {
            let slot = row.with_min_x(left).with_max_x(left + unit * column.weight);
            left = slot.right();
            match slots.first() {
                None => {
                    let scrolled = (ui.clip_rect().left() - row.left()).max(0.0);
                    slots.push((index, slot.translate(vec2(scrolled, 0.0))));
                }
                Some((_, first)) if slot.left() + PADDING < first.right() => {}
                Some(_) => slots.push((index, slot)),
            }
        }
        slots
    }

    /// Returns the order that a click on a heading asks for.
    fn header(&self, ui: &Ui, id: Id, rect: Rect) -> Option<Sort> {
        let line = (1.0, tokens(ui).line);
        ui.painter()
            .hline(rect.x_range(), rect.bottom() - 0.5, line);
        let row = rect.with_max_x(rect.right() - SCROLLBAR);
        let mut clicked = None;
        for (index, slot) in self.slots(ui, row) {
            let column = &self.columns[index];
            let own = self.sort.filter(|sort| sort.column == index);
            let arrow = match own {
                Some(sort) if sort.is_descending => " ↓",
                Some(_) => " ↑",
                None => "",
            };
            let heading = Cell::from(format!("{}{arrow}", column.title));
            paint_cell(
                ui,
                slot,
                column,
                &heading,
                theme::bold(11.5),
                tokens(ui).faint,
            );
            if self.sort.is_none() {
                continue;
            }
            let mut response = ui
                .interact(slot, id.with(("heading", index)), Sense::click())
                .accessible_name(format!("Sort by {}", column.title))
                .on_hover_cursor(CursorIcon::PointingHand);
            if !column.about.is_empty() {
                response = response.on_hover_text(column.about);
            }
            if response.clicked() {
                // Amounts start with the largest, and ids and names with the first.
                let is_descending = match own {
                    Some(sort) => !sort.is_descending,
                    None => index > 0 && !column.is_text,
                };
                clicked = Some(Sort {
                    column: index,
                    is_descending,
                });
            }
        }
        clicked
    }

    /// Follows the wheel, the scroll bar and the selection, and returns the row at the top.
    fn scroll(&self, ui: &Ui, id: Id, body: Rect) -> f64 {
        let before: Scroll = ui.data(|data| data.get_temp(id)).unwrap_or_default();
        let mut first_row = before.first_row;
        let visible = f64::from(body.height() / ROW_HEIGHT);
        let last_start = (self.rows as f64 - visible).max(0.0);
        if self.selected != before.selected
            && let Some(row) = self.selected
            && !(first_row..=first_row + visible - 1.0).contains(&(row as f64))
        {
            first_row = (row as f64 - visible / 2.0).ceil();
        }
        if ui.rect_contains_pointer(body) {
            first_row -= f64::from(ui.input(|input| input.smooth_scroll_delta.y) / ROW_HEIGHT);
        }
        if last_start > 0.0 {
            let right = body.right().min(ui.clip_rect().right());
            let track = body.with_min_x(right - SCROLLBAR).with_max_x(right);
            let share = (visible / self.rows as f64) as f32;
            if let Some(at) = scroll_bar(ui, id, track, share, first_row / last_start) {
                first_row = last_start * at;
            }
        }
        first_row = first_row.clamp(0.0, last_start);
        let now = Scroll {
            first_row,
            selected: self.selected,
        };
        ui.data_mut(|data| data.insert_temp(id, now));
        first_row
    }
}

/// `share` of the rows are in view, and `at` goes from 0 at the top to 1 at the bottom.
/// Returns where the thumb is dragged to.
fn scroll_bar(ui: &Ui, id: Id, track: Rect, share: f32, at: f64) -> Option<f64> {
    let length = (track.height() * share)
        .max(MIN_THUMB)
        .min(track.height() - 1.0);
    let travel = track.height() - length;
    let bar = ui.interact(track, id.with("bar"), Sense::DRAG);
    let dragged = bar
        .interact_pointer_pos()
        .map(|cursor| f64::from((cursor.y - track.top() - length / 2.0) / travel));
    let top = track.top() + travel * dragged.unwrap_or(at).clamp(0.0, 1.0) as f32;
    let thumb = Rect::from_min_size(pos2(track.left() + 3.0, top), vec2(6.0, length));
    let colour = if bar.hovered() || bar.dragged() {
        tokens(ui).faint
    } else {
        tokens(ui).grid
    };
    ui.painter().rect_filled(thumb, 3.0, colour);
    dragged
}

fn paint_cell(ui: &Ui, slot: Rect, column: &Column<'_>, cell: &Cell, font: FontId, ink: Color32) {
    let mut slot = slot.shrink2(vec2(PADDING, 0.0));
    if cell.swatch.is_some() {
        let square = Align2::LEFT_CENTER.align_size_within_rect(vec2(11.0, 11.0), slot);
        paint_swatch(ui, square, cell.swatch);
        slot.min.x += 17.0;
    }
    let mut text = LayoutJob::simple_singleline(cell.text.clone(), font, ink);
    text.wrap = TextWrapping::truncate_at_width(slot.width() + PADDING);
    let words = ui.painter().layout_job(text);
    let anchor = if column.is_text {
        Align2::LEFT_CENTER
    } else {
        Align2::RIGHT_CENTER
    };
    let place = anchor.align_size_within_rect(words.size(), slot);
    ui.painter().galley(place.min, words, ink);
}
