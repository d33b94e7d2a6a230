//! One class over all the dates of a map: its area and loss by year, and where it was kept.

use egui::Ui;
use quadtree_analysis::{Pipeline, ZoneSource};

use super::align::{offer_alignment, offer_same_merges};
use super::habitat::Habitat;
use super::input::Input;
use super::plan::Plan;
use super::tool::Tool;
use crate::model::report::Inquiry;
use crate::model::series::{pipelines, short_names};
use crate::model::{Content, Layer};
use crate::widgets;

#[derive(Default)]
pub(super) struct YearsTool {
    habitat: Habitat,
    skips_zones: bool,
}

/// The top polygons that lie on the map, but for the study area.
fn zones(input: Input<'_>) -> Option<&Layer> {
    let are_zones = |layer: &&Layer| {
        let Content::Polygons(own) = &layer.content else {
            return false;
        };
        own.polygons().shapes().len() > 1 && input.raster.space().admits(&own.space)
    };
    input.state.layers.iter().rfind(are_zones)
}

fn dates(input: Input<'_>) -> Vec<&Layer> {
    input.state.dates_of(input.layer).collect()
}

/// The first date and another that is not on its grid, with why.
fn misaligned<'a>(dates: &[&'a Layer]) -> Option<([&'a Layer; 2], quadtree_analysis::Mismatch)> {
    let first = dates.first()?.raster()?;
    dates.iter().find_map(|&date| {
        let own = date.raster()?;
        Some((
            [dates[0], date],
            first
                .metadata()
                .locate(own.metadata(), own.extent())
                .err()?,
        ))
    })
}

impl Tool for YearsTool {
    fn name(&self) -> &'static str {
        "Change over time"
    }

    fn about(&self) -> &'static str {
        "Follows a class through every date: its area and loss by year and by zone, and a map of where \
         it was kept, lost and gained."
    }

    fn form(&mut self, ui: &mut Ui, input: Input<'_>) {
        let dates = dates(input);
        if let [first, .., last] = &short_names(&dates)[..] {
            widgets::fact(
                ui,
                &format!("{} dates", dates.len()),
                format!("{first} to {last}"),
            );
        }
        self.habitat.form(ui, input);
        match zones(input) {
            Some(zones) => {
                let is_on = widgets::toggle(ui, !self.skips_zones, &format!("By {}", zones.name));
                self.skips_zones = is_on.map_or(self.skips_zones, |is_on| !is_on);
            }
            None => widgets::note(ui, "Open polygons, such as districts, for a table by zone."),
        }
        offer_same_merges(ui, input.state, &dates);
        if let Some((maps, mismatch)) = misaligned(&dates) {
            offer_alignment(ui, input.state, maps, &mismatch);
        }
    }

    fn plan(&self, input: Input<'_>) -> Result<Plan, String> {
        let dates = dates(input);
        let [first, .., last] = &short_names(&dates)[..] else {
            return Err("Open its other dates first: their files, a folder of them, or a file with a band for each.".into());
        };
        if misaligned(&dates).is_some() {
            return Err(String::new());
        }
        let class = self.habitat.class(input)?;
        let maps = pipelines(
            &Vec::from_iter(dates.into_iter().filter_map(Layer::raster)),
            &[],
        );
        let source = |layer: &Layer| {
            let mut source = ZoneSource::polygons(layer.content.features()?);
            source.id = layer.name_field().cloned();
            Some(source.into())
        };
        let zones = zones(input).filter(|_| !self.skips_zones).and_then(source);
        let name = format!("{}, {first} to {last}", self.habitat.name(input)?);
        let layer = (name, Pipeline::trajectories(&maps, class));
        Ok(Plan::report(
            input,
            Inquiry::Years { class, zones },
            maps,
            Some(layer),
        ))
    }
}
