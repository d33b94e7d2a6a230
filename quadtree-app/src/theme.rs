//! The one set of colours, type and spacing, in a light and a dark form.

use std::sync::Arc;

use egui::epaint::text::{FontInsert, FontPriority, InsertFontFamily, VariationCoords};
use egui::{
    Color32, CornerRadius, FontData, FontDefinitions, FontFamily, FontId, FontTweak, Frame, Margin,
    Stroke, TextStyle, Theme, Ui, vec2,
};
use quadtree_io::Colour;
use quadtree_io::draw::SystemFont;

pub(crate) const ROW_HEIGHT: f32 = 22.0;

pub(crate) struct Tokens {
    pub(crate) panel: Color32,
    /// Behind the map.
    pub(crate) canvas: Color32,
    /// The map's empty pixels.
    pub(crate) paper: Color32,
    pub(crate) control: Color32,
    pub(crate) hover: Color32,
    pub(crate) line: Color32,
    /// Round empty blocks.
    pub(crate) grid: Color32,
    pub(crate) text: Color32,
    pub(crate) faint: Color32,
    pub(crate) accent: Color32,
    pub(crate) selected: Color32,
    pub(crate) warning: Color32,
    pub(crate) error: Color32,
}

/// For what is picked out on the map. Few maps use it, and it shows on both themes.
pub(crate) const MARK: Color32 = rgb(0xff3d9a);
pub(crate) const SECOND_MARK: Color32 = rgb(0x22d3ee);

/// For the patches that a filter drops.
pub(crate) const LEFT_OUT: Color32 = rgb(0x8a8f98);
pub(crate) const CORES: Color32 = rgb(0x0b1220);

const fn rgb(hex: u32) -> Color32 {
    Color32::from_rgb((hex >> 16) as u8, (hex >> 8) as u8, hex as u8)
}

const DARK: Tokens = Tokens {
    panel: rgb(0x181b20),
    canvas: rgb(0x0d0f12),
    paper: rgb(0x20242b),
    control: rgb(0x282d35),
    hover: rgb(0x343b46),
    line: rgb(0x2b3038),
    grid: rgb(0x4a525e),
    text: rgb(0xe3e7ed),
    faint: rgb(0x97a0ad),
    accent: rgb(0x5b9dff),
    selected: rgb(0x25477c),
    warning: rgb(0xf2b84b),
    error: rgb(0xff7b72),
};

pub(crate) const LIGHT: Tokens = Tokens {
    panel: rgb(0xf7f8fa),
    canvas: rgb(0xe2e5ea),
    paper: rgb(0xffffff),
    control: rgb(0xe6e9ee),
    hover: rgb(0xd8dde5),
    line: rgb(0xd5d9e0),
    grid: rgb(0xb4bac2),
    text: rgb(0x1d232b),
    faint: rgb(0x5f6874),
    accent: rgb(0x1f66d6),
    selected: rgb(0xcbdffc),
    warning: rgb(0x9a6200),
    error: rgb(0xc62f2a),
};

pub(crate) fn tokens(ui: &Ui) -> &'static Tokens {
    if ui.visuals().dark_mode {
        &DARK
    } else {
        &LIGHT
    }
}

pub(crate) fn to_egui(Colour { r, g, b }: Colour) -> Color32 {
    Color32::from_rgb(r, g, b)
}

pub(crate) fn from_egui(colour: Color32) -> Colour {
    Colour {
        r: colour.r(),
        g: colour.g(),
        b: colour.b(),
    }
}

pub(crate) fn bold(size: f32) -> FontId {
    FontId::new(size, bold_family())
}

fn bold_family() -> FontFamily {
    FontFamily::Name("bold".into())
}

pub(crate) fn panel(ui: &Ui) -> Frame {
    Frame::NONE
        .fill(tokens(ui).panel)
        .inner_margin(Margin::symmetric(12, 8))
}

pub(crate) fn bar(ui: &Ui) -> Frame {
    panel(ui).inner_margin(Margin::symmetric(8, 5))
}

/// What floats over the canvas.
pub(crate) fn card(ui: &Ui) -> Frame {
    panel(ui)
        .inner_margin(Margin::symmetric(10, 6))
        .corner_radius(6)
        .stroke(Stroke::new(1.0, tokens(ui).line))
}

pub(crate) fn choose(ui: &mut Ui, is_dark: bool) {
    let theme = if is_dark { Theme::Dark } else { Theme::Light };
    ui.ctx().set_theme(theme);
    ui.set_style(ui.ctx().style_of(theme));
}

pub(crate) fn install(ctx: &egui::Context) {
    ctx.set_fonts(fonts());
    ctx.style_mut_of(Theme::Dark, |style| apply(style, &DARK));
    ctx.style_mut_of(Theme::Light, |style| apply(style, &LIGHT));
}

/// Adds the system's fonts for Chinese and Japanese. Finding them takes a while.
pub(crate) fn add_system_fonts(ctx: &egui::Context) {
    for (index, font) in SystemFont::east_asian().into_iter().enumerate() {
        let mut data = FontData::from_owned(font.bytes);
        data.index = font.index;
        let families = [
            FontFamily::Proportional,
            FontFamily::Monospace,
            bold_family(),
        ];
        let last = |family| InsertFontFamily {
            family,
            priority: FontPriority::Lowest,
        };
        ctx.add_font(FontInsert::new(
            &format!("system {index}"),
            data,
            families.map(last).into(),
        ));
    }
}

/// Inter in two weights, with egui's own fonts for the signs that it lacks.
fn fonts() -> FontDefinitions {
    let mut fonts = FontDefinitions::default();
    let fallbacks = fonts.families.get(&FontFamily::Proportional);
    let fallbacks = fallbacks.cloned().unwrap_or_default();
    let weights = [
        ("regular", 420.0, FontFamily::Proportional),
        ("bold", 620.0, bold_family()),
    ];
    for (name, weight, family) in weights {
        let tweak = FontTweak {
            coords: VariationCoords::new([(b"wght", weight)]),
            ..FontTweak::default()
        };
        let font = FontData::from_static(damascene_fonts_inter::INTER_VARIABLE).tweak(tweak);
        fonts.font_data.insert(name.into(), Arc::new(font));
        let mut names = fallbacks.clone();
        names.insert(0, name.into());
        fonts.families.insert(family, names);
    }
    fonts
}

fn apply(style: &mut egui::Style, tokens: &Tokens) {
    style.text_styles = [
        (TextStyle::Small, FontId::proportional(11.0)),
        (TextStyle::Body, FontId::proportional(12.5)),
        (TextStyle::Button, FontId::proportional(12.5)),
        (TextStyle::Heading, bold(15.0)),
        (TextStyle::Monospace, FontId::monospace(11.0)),
    ]
    .into();
    style.interaction.selectable_labels = false;
    set_spacing(&mut style.spacing);
    set_visuals(&mut style.visuals, tokens);
    set_widgets(&mut style.visuals.widgets, tokens);
}

fn set_spacing(spacing: &mut egui::Spacing) {
    spacing.item_spacing = vec2(6.0, 5.0);
    spacing.button_padding = vec2(8.0, 3.0);
    spacing.interact_size = vec2(32.0, ROW_HEIGHT);
    spacing.window_margin = Margin::same(16);
    spacing.menu_margin = Margin::same(6);
    spacing.slider_rail_height = 4.0;
    // A scroll bar that floats would cover the values that are flush right.
    spacing.scroll.floating_allocated_width = 8.0;
}

fn set_visuals(visuals: &mut egui::Visuals, tokens: &Tokens) {
    visuals.panel_fill = tokens.panel;
    visuals.window_fill = tokens.panel;
    visuals.extreme_bg_color = tokens.canvas;
    visuals.weak_text_color = Some(tokens.faint);
    visuals.warn_fg_color = tokens.warning;
    visuals.error_fg_color = tokens.error;
    visuals.hyperlink_color = tokens.accent;
    visuals.window_stroke = Stroke::new(1.0, tokens.hover);
    visuals.window_corner_radius = CornerRadius::same(8);
    visuals.selection.bg_fill = tokens.selected;
    visuals.selection.stroke = Stroke::new(1.0, tokens.text);
    visuals.slider_trailing_fill = true;
    visuals.handle_shape = egui::style::HandleShape::Circle;
}

fn set_widgets(widgets: &mut egui::style::Widgets, tokens: &Tokens) {
    for (widget, fill) in [
        (&mut widgets.noninteractive, tokens.panel),
        (&mut widgets.inactive, tokens.control),
        (&mut widgets.hovered, tokens.hover),
        (&mut widgets.active, tokens.selected),
        (&mut widgets.open, tokens.hover),
    ] {
        widget.bg_fill = fill;
        widget.weak_bg_fill = fill;
        widget.bg_stroke = Stroke::NONE;
        widget.fg_stroke = Stroke::new(1.2, tokens.text);
        widget.corner_radius = CornerRadius::same(5);
        widget.expansion = 0.0;
    }
    widgets.noninteractive.bg_stroke = Stroke::new(1.0, tokens.line);
    widgets.inactive.bg_fill = tokens.hover;
}

/// The app's icon: a square that is split towards one corner, as in `assets/quadtree.svg`.
pub(crate) fn icon() -> egui::IconData {
    const SIDE: u32 = 64;
    // For blocks of 8, 16 and 32 pixels.
    const COLOURS: [u32; 3] = [0xf0d37a, 0x4caf7a, 0x3d85c6];
    let pixel = |index: u32| {
        let x = index % SIDE;
        let y = index / SIDE;
        // A block is as large as the highest bit of its distance from the top right corner.
        let level = ((SIDE - 1 - x) | y).max(8).ilog2();
        let is_gap = [x, y].iter().any(|at| (at + 1) % (1 << level) < 2);
        let colour = rgb(COLOURS[level as usize - 3]);
        if is_gap { [0; 4] } else { colour.to_array() }
    };
    egui::IconData {
        rgba: (0..SIDE * SIDE).flat_map(pixel).collect(),
        width: SIDE,
        height: SIDE,
    }
}
