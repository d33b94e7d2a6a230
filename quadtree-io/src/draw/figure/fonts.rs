//! The built-in font, and the system's for the letters that it lacks.

use std::sync::Arc;

use resvg::usvg;
use resvg::usvg::fontdb::{Database, Family, Query, Source};

/// For Chinese and then for Japanese, the families that Linux, macOS and Windows may have.
const EAST_ASIAN: [&[&str]; 2] = [
    &[
        "Noto Sans CJK SC",
        "Source Han Sans SC",
        "WenQuanYi Micro Hei",
        "WenQuanYi Zen Hei",
        "Droid Sans Fallback",
        "PingFang SC",
        "Hiragino Sans GB",
        "Microsoft YaHei",
    ],
    &["IPAGothic", "TakaoGothic", "Hiragino Sans", "Yu Gothic"],
];

/// About the width of a letter, in ems.
pub(super) const LETTER_WIDTH: f64 = 0.56;

/// A font file of this machine.
#[derive(Clone, Debug)]
pub struct SystemFont {
    /// The whole file.
    pub bytes: Vec<u8>,
    /// Which of the faces in it is meant.
    pub index: u32,
}

impl SystemFont {
    /// Those for Chinese and Japanese, if there are any.
    pub fn east_asian() -> Vec<Self> {
        let mut fonts = Database::new();
        fonts.load_system_fonts();
        let find = |names: &[&str]| {
            let families = Vec::from_iter(names.iter().map(|name| Family::Name(name)));
            let face = fonts.query(&Query {
                families: &families,
                ..Query::default()
            })?;
            fonts.with_face_data(face, |bytes, index| Self {
                bytes: bytes.into(),
                index,
            })
        };
        EAST_ASIAN.into_iter().filter_map(find).collect()
    }
}

/// Whether it is Latin, Greek, Cyrillic or a common sign.
pub(super) fn is_built_in(letter: char) -> bool {
    matches!(letter, ..'\u{530}' | '\u{1e00}'..'\u{2300}')
}

/// Without the system's fonts, a figure looks the same on any machine.
pub(super) fn options(with_system: bool) -> usvg::Options<'static> {
    let mut options = usvg::Options::default();
    let fonts = options.fontdb_mut();
    let inter = Arc::new(damascene_fonts_inter::INTER_VARIABLE);
    fonts.load_font_source(Source::Binary(inter));
    let family = fonts
        .faces()
        .find_map(|face| face.families.first())
        .cloned();
    if with_system {
        fonts.load_system_fonts();
    }
    if let Some((name, _language)) = family {
        fonts.set_sans_serif_family(name);
    }
    options
}

/// About how many Latin letters are as wide as some text.
pub(super) fn width_in_letters(text: &str) -> usize {
    let width = |letter: char| if letter >= '\u{2e80}' { 2 } else { 1 };
    text.chars().map(width).sum()
}
