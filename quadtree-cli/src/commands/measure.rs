use anyhow::Result;
use quadtree_io::text;
use quadtree_ops::{Measures, measure};
use serde_json::json;

use crate::arguments::{ConnectivityArgument, MapArgument};
use crate::console::Console;
use crate::report::{Report, facts};

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    map: MapArgument,
    #[command(flatten)]
    touching: ConnectivityArgument,
}

impl Args {
    pub(crate) fn run(self, console: &Console) -> Result<Report> {
        let Measures {
            area,
            perimeter,
            euler_number,
            ..
        } = measure(self.map.stream(console)?.0, self.touching.connectivity)?;
        let text = facts([
            ("area", text::count(area)),
            ("perimeter", text::count(perimeter)),
            ("Euler number", euler_number.to_string()),
        ]);
        Report::new(
            text,
            &json!({"area": area, "perimeter": perimeter, "euler_number": euler_number}),
        )
    }
}
