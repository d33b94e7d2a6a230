//! A report's page of the bottom panel.

use egui::{Align, Layout, Panel, RichText, Ui, vec2};
use egui_plot::{Bar, BarChart, GridInput, GridMark, Line, Points};
use quadtree_io::draw::Ramp;

use super::listing::{self, View};
use crate::model::origin::stem;
use crate::model::report::{Answer, Chart, Report, visit};
use crate::model::{Export, Scale, State, Units};
use crate::widgets::chart::still_plot;
use crate::{theme, widgets};

/// Of a chart's width, in points, for each date that is written.
const DATE_WIDTH: f32 = 62.0;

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
    if !listed.of.charts.is_empty() {
        let panel = Panel::right("charts")
            .resizable(false)
            .exact_size(0.36 * ui.available_width());
        panel.frame(theme::bar(ui)).show(ui, |ui| {
            ui.columns(listed.of.charts.len(), |columns| {
                for (ui, own) in columns.iter_mut().zip(&listed.of.charts) {
                    chart(
                        ui,
                        own,
                        listed.of.charts[0].greatest(),
                        state.settings.units,
                    );
                }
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

/// Its areas are in the unit that suits `typical`.
fn chart(ui: &mut Ui, chart: &Chart, typical: f64, units: Units) {
    let pixels = Scale {
        size: 1.0,
        symbol: "px",
    };
    let scale = if chart.has_ground {
        units.area(typical)
    } else {
        pixels
    };
    widgets::truncated(
        ui,
        RichText::new(format!("{}, {}", chart.title, scale.symbol))
            .small()
            .weak(),
    );
    let tokens = theme::tokens(ui);
    let at = |place: f64| {
        chart
            .bars
            .get(place as usize)
            .filter(|_| place >= 0.0 && place.fract() == 0.0)
    };
    let every = (DATE_WIDTH * chart.bars.len() as f32 / ui.available_width())
        .ceil()
        .max(1.0) as usize;
    let plot = still_plot(ui, chart.title)
        .show_grid([false, true])
        .set_margin_fraction(vec2(0.14, 0.06))
        .x_grid_spacer(|input| {
            marks(
                &input,
                (0..chart.bars.len())
                    .step_by(every)
                    .map(|place| place as f64),
            )
        })
        .y_grid_spacer(|input| {
            marks(
                &input,
                Ramp(input.bounds.into())
                    .ticks()
                    .into_iter()
                    .map(|own| own.0),
            )
        })
        .y_axis_formatter(|mark, range| {
            let mut ticks = Ramp([*range.start(), *range.end()]).ticks().into_iter();
            ticks
                .find(|own| own.0 == mark.value)
                .map(|own| own.1)
                .unwrap_or_default()
        })
        .x_axis_formatter(|mark, _| at(mark.value).map(|own| own.0.clone()).unwrap_or_default());
    let places = (0_u32..).map(f64::from);
    let points = Vec::from_iter(
        places
            .zip(&chart.bars)
            .map(|(x, own)| [x, own.1 / scale.size]),
    );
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
        response.on_hover_text_at_pointer(format!("{date}: {}", scale.show(*area)));
    }
}

/// Each claims the whole axis as its step, so that the plot leaves none out.
fn marks(input: &GridInput, values: impl Iterator<Item = f64>) -> Vec<GridMark> {
    let step_size = input.bounds.1 - input.bounds.0;
    values.map(|value| GridMark { value, step_size }).collect()
}
