//! A report's page of the bottom panel.

use egui::{Align, Layout, Panel, RichText, Sense, Ui};

use super::listing::{self, View};
use crate::model::origin::stem;
use crate::model::report::{Chart, Report, visit};
use crate::model::{Export, State, Units};
use crate::widgets::chart::{self, Bar};
use crate::{theme, widgets};

pub(super) fn show(ui: &mut Ui, state: &State, report: &Report) {
    ui.horizontal(|ui| controls(ui, state, report));
    ui.horizontal(|ui| {
        widgets::truncated(ui, &report.answer.headline);
        widgets::truncated(
            ui,
            RichText::new(report.answer.warnings.join(", and ")).color(theme::tokens(ui).warning),
        );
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
                state.post_to_report(id, move |own| own.turn_to(page));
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
    let (
        Chart {
            title,
            bars,
            has_ground,
        },
        greatest,
    ) = (chart, chart.greatest());
    let show = |area: f64| {
        if *has_ground {
            units.area(typical).show(area)
        } else {
            units.show_area(area, None)
        }
    };
    widgets::truncated(
        ui,
        RichText::new(format!("{title}, 0 to {}", show(greatest)))
            .small()
            .weak(),
    );
    let bar = |(date, area): &(String, f64)| Bar {
        height: *area,
        colour: theme::tokens(ui).accent,
        label: date.clone(),
        tooltip: format!("{date}: {}", show(*area)),
    };
    let bars = Vec::from_iter(bars.iter().map(bar));
    chart::columns(ui, ui.available_height(), &bars, Sense::hover())
        .accessible_name(format!("Chart: {title}"));
}
