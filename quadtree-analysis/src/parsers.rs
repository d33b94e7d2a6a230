//! The parsers of the flags that several operations have.

use clap::builder::{PathBufValueParser, TypedValueParser};
use quadtree_io::settings::one_of;
use quadtree_ops::Connectivity;

use crate::features::Features;

pub(crate) fn connectivity() -> impl TypedValueParser<Value = Connectivity> {
    one_of(Connectivity::ALL, Connectivity::name)
}

pub(crate) fn features() -> impl TypedValueParser<Value = Features> {
    PathBufValueParser::new().map(Features::from)
}
