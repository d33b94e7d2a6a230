//! What every tool has.

use egui::Ui;

use super::input::Input;
use super::plan::Plan;

pub(crate) trait Tool {
    fn name(&self) -> &'static str;

    /// One sentence for someone who has not met it.
    fn about(&self) -> &'static str;

    fn form(&mut self, ui: &mut Ui, input: Input<'_>);

    /// What Run would do with the form as it stands, or why it cannot. Called on every frame.
    fn plan(&self, input: Input<'_>) -> Result<Plan, String>;
}
