//! A report's page of the bottom panel.

use std::path::Path;

use egui::{Align, Layout, Panel, RichText, Ui, vec2};
use egui_plot::{Bar, BarChart, GridInput, GridMark, Line, Points};
use quadtree_io::draw::{Chart, Print};
use quadtree_io::text;

use super::listing::{self, View};
use crate::model::origin::stem;
use crate::model::report::{Answer, Report, visit};
use crate::model::{Export, State};
use crate::widgets::chart::still_plot;
use crate::{theme, widgets};

/// Of a chart's width, in points, for each date that is written.
const DATE_WIDTH: f32 = 62.0;
/// Saved charts fill two columns of a journal.
const PRINT: Print = Print {
    millimetres: 180.0,
    dpi: 300,
};

pub(super) fn show(ui: &mut Ui, state: &State, report: &Report) {
    ui.horizontal(|ui| controls(ui, state, report));
    ui.horizontal(|ui| {
        widgets::truncated(ui, &report.answer.headline);
        let Answer {
            warnings, notes, ..
        } = &*report.answer;
        widgets::truncated(
            ui,
            RichText::new(warnings.join(", and ")).color(theme::tokens(ui).warning),
        );
        widgets::truncated(ui, RichText::new(notes.join(", and ")).weak());
    });
    let Some(listed) = report.listing.listed() else {
        return;
    };
    let charts = listed.of.charts(state.settings.units);
    if !charts.is_empty() {
        let panel = Panel::right("charts")
            .resizable(false)
            .exact_size(0.36 * ui.available_width());
        panel.frame(theme::bar(ui)).show(ui, |ui| {
            ui.columns(charts.len(), |columns| {
                columns
                    .iter_mut()
                    .zip(&charts)
                    .for_each(|(ui, own)| chart(ui, own));
            });
        });
    }
    let view = View {
        name: listed.of.title,
        listed,
        arrangement: &report.listing.arrangement,
        selected: report.selected,
        legend: None,
    };
    let clicked = view.show(ui, state);
    if let Some(arrangement) = clicked.arrangement {
        state.post_to_report(report.id, |own| own.listing.arrangement = arrangement);
    }
    if let Some(row) = clicked.row {
        visit(state, report, row);
    }
}

fn controls(ui: &mut Ui, state: &State, report: &Report) {
    let (id, pages) = (report.id, &report.answer.pages);
    let page = pages[report.page].clone();
    let name = stem(&format!("{} {}", report.topic().title(), page.title).to_lowercase());
    widgets::flush_right(ui, |ui| {
        if widgets::quiet(ui, "×", "Close the report").clicked() {
            state.post(move |state| state.reports.retain(|own| own.id != id));
        }
        if let Some(listed) = report.listing.listed() {
            ui.menu_button("More", |ui| {
                listing::more(ui, state, listed, name.clone(), page.command.clone())
            });
        }
        if widgets::primary(ui, "Export CSV…").clicked() {
            let page = page.clone();
            let export = Export::new(
                name,
                &["csv", "parquet"],
                page.command.clone(),
                move |path, _| Ok(page.table.save(path)?),
            );
            state.post(|state| state.export(export));
        }
        let charts = page.charts(state.settings.units);
        if !charts.is_empty() && ui.button("Save the charts…").clicked() {
            let title = report.answer.headline.clone();
            let save =
                move |path: &Path, _: &_| Ok(Chart::draw_all(&charts, &title, PRINT)?.save(path)?);
            state.post(|state| state.export(Export::new("charts", &["png", "svg"], None, save)));
        }
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            let titles = pages.iter().map(|page| page.title).enumerate();
            if pages.len() > 1
                && let Some(page) = widgets::choice(ui, report.page, titles)
            {
                let command = pages[page]
                    .command
                    .clone()
                    .map(|own| own.output("table.csv").to_string());
                state.post_to_report(id, move |own| own.turn_to(page));
                state.post(|state| state.last_command = command);
            }
            if report.answer.network.is_some()
                && let Some(arrangement) = listing::colour_menu(
                    ui,
                    state,
                    "Colour by",
                    &page.table,
                    &report.listing.arrangement,
                )
            {
                state.post_to_report(id, |own| own.listing.arrangement = arrangement);
            }
        });
    });
}

fn chart(ui: &mut Ui, chart: &Chart) {
    widgets::truncated(ui, RichText::new(&chart.title).small().weak());
    let (axis, ticks) = (chart.axis().0, chart.axis().ticks());
    let tokens = theme::tokens(ui);
    let at = |place: f64| {
        chart
            .amounts
            .get(place as usize)
            .filter(|_| place >= 0.0 && place.fract() == 0.0)
    };
    let every = (DATE_WIDTH * chart.amounts.len() as f32 / ui.available_width())
        .ceil()
        .max(1.0) as usize;
    let plot = still_plot(ui, &chart.title)
        .default_y_bounds(axis[0], axis[1])
        .show_grid([false, true])
        .set_margin_fraction(vec2(0.14, 0.0))
        .x_grid_spacer(|input| {
            marks(
                &input,
                (0..chart.amounts.len())
                    .step_by(every)
                    .map(|place| place as f64),
            )
        })
        .y_grid_spacer(|input| marks(&input, ticks.iter().map(|own| own.0)))
        .y_axis_formatter(|mark, _| {
            let tick = ticks.iter().find(|own| own.0 == mark.value);
            tick.map(|own| own.1.clone()).unwrap_or_default()
        })
        .x_axis_formatter(|mark, _| at(mark.value).map(|own| own.0.clone()).unwrap_or_default());
    let places = (0_u32..).map(f64::from);
    let points = Vec::from_iter(places.zip(&chart.amounts).map(|(x, own)| [x, own.1]));
    let shown = plot.show(ui, |plot| {
        if chart.is_line {
            plot.line(
                Line::new("", points.clone())
                    .color(tokens.accent)
                    .width(2.0),
            );
            plot.points(Points::new("", points).color(tokens.accent).radius(2.5));
        } else {
            let bars = points
                .iter()
                .map(|&[x, y]| Bar::new(x, y).width(0.8).fill(tokens.accent));
            plot.bar_chart(BarChart::new("", bars.collect()).allow_hover(false));
        }
        at(plot.pointer_coordinate()?.x.round())
    });
    let response = shown
        .response
        .accessible_name(format!("Chart: {}", chart.title));
    if let Some((date, area)) = shown.inner {
        response.on_hover_text_at_pointer(format!("{date}: {}", text::rounded(*area)));
    }
}

/// Each claims the whole axis as its step, so that the plot leaves none out.
fn marks(input: &GridInput, values: impl Iterator<Item = f64>) -> Vec<GridMark> {
    let step_size = input.bounds.1 - input.bounds.0;
    values.map(|value| GridMark { value, step_size }).collect()
}
