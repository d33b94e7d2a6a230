//! The legend as a form, where classes are named, coloured and merged.

use egui::{Button, Checkbox, ScrollArea, Ui};
use quadtree_analysis::{Class, Legend, LegendSource};
use quadtree_io::Colour;

use crate::model::{DialogRequest, FileRequest, Layer, RasterLayer, Stamp, State};
use crate::theme::ROW_HEIGHT;
use crate::widgets;

/// What is kept from one frame to the next.
#[derive(Clone, Default)]
struct Form {
    ticked: Vec<Class>,
    /// Whether the map's other dates are left as they are.
    is_alone: bool,
    /// A colour that is still under the user's hand.
    mixing: Option<(Class, Colour)>,
}

pub(super) fn show(ui: &mut Ui, state: &State, layer: &Layer, raster: &RasterLayer) {
    let id = ui.scope_id().with(layer.id);
    let mut form: Form = ui.data(|data| data.get_temp(id)).unwrap_or_default();
    let mut targets = Vec::from_iter(state.dates_of(layer).map(|date| date.id));
    if targets.len() > 1 {
        let is_joint = widgets::toggle(ui, !form.is_alone, "Edit its other dates too");
        form.is_alone = is_joint.map_or(form.is_alone, |is_joint| !is_joint);
    }
    if form.is_alone {
        targets = vec![layer.id];
    }
    choose_legend(ui, state, raster, &targets);
    let merge = ui.add_enabled(
        form.ticked.len() > 1,
        Button::new("Merge the ticked classes"),
    );
    if merge.clicked() {
        let mut classes = std::mem::take(&mut form.ticked);
        classes.sort_unstable();
        state.post_edit(targets.clone(), move |edits| {
            edits.adjust.reclass.merge(&classes)
        });
    }
    let classes = state.classes_of_dates(layer);
    let list = ScrollArea::vertical()
        .id_salt("editor")
        .auto_shrink([false, true]);
    list.show_rows(ui, ROW_HEIGHT, classes.len(), |ui, in_view| {
        for &class in &classes[in_view] {
            let name = ui.horizontal(|ui| row(ui, raster, class, &mut form)).inner;
            if let Some(name) = name {
                state.post_edit(targets.clone(), move |edits| {
                    edits
                        .adjust
                        .reclass
                        .restyle(class, Some(name.clone()), None)
                });
            }
        }
    });
    // A drag through the colours is one change.
    if let Some((class, colour)) = form
        .mixing
        .take_if(|_| !ui.input(|input| input.pointer.any_down()))
    {
        state.post_edit(targets, move |edits| {
            edits.adjust.reclass.restyle(class, None, Some(colour))
        });
    }
    ui.data_mut(|data| data.insert_temp(id, form));
}

/// Returns the class's new name, once it has one.
fn row(ui: &mut Ui, raster: &RasterLayer, class: Class, form: &mut Form) -> Option<String> {
    let mut is_ticked = form.ticked.contains(&class);
    if ui
        .add(Checkbox::without_text(&mut is_ticked))
        .accessible_name(format!("Tick {class}"))
        .changed()
    {
        form.ticked.retain(|&own| own != class);
        form.ticked.extend(is_ticked.then_some(class));
    }
    let mut rgb: [u8; 3] = match form.mixing {
        Some((own, colour)) if own == class => colour.into(),
        _ => raster.colour(class).unwrap_or_default().into(),
    };
    ui.spacing_mut().interact_size = egui::vec2(20.0, 18.0);
    if ui
        .color_edit_button_srgb(&mut rgb)
        .accessible_name(format!("Colour of {class}"))
        .changed()
    {
        form.mixing = Some((class, rgb.into()));
    }
    ui.weak(class.to_string());
    widgets::renaming(
        ui,
        &format!("Name of {class}"),
        raster.metadata().name(class).unwrap_or_default(),
    )
}

fn choose_legend(ui: &mut Ui, state: &State, raster: &RasterLayer, targets: &[Stamp]) {
    const OWN: &str = "Its own";
    const FILE: &str = "From a file…";
    let current = raster
        .edits()
        .adjust
        .legend
        .as_ref()
        .map_or(OWN.into(), ToString::to_string);
    let names = [OWN]
        .into_iter()
        .chain(Legend::built_in_names())
        .chain([FILE]);
    let targets = targets.to_vec();
    match widgets::pick(
        ui,
        "Legend",
        &current,
        names.map(|name| (name, name.to_owned())),
    ) {
        Some(FILE) => {
            state.post(|state| state.ask(DialogRequest::File(FileRequest::Legend(targets))))
        }
        Some(name) => {
            let legend = (name != OWN).then(|| LegendSource::BuiltIn(name.into()));
            state.post_edit(targets, move |edits| {
                edits.adjust.legend.clone_from(&legend)
            });
        }
        None => {}
    }
}
