//! Completions and the man page, from the command's own definition.

use std::io::Write;

use anyhow::Result;
use clap_complete::Shell;
use serde_json::json;

use crate::report::Report;

#[derive(clap::Args)]
pub(crate) struct Args {
    what: What,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum What {
    Bash,
    Zsh,
    Fish,
    Powershell,
    Man,
}

impl Args {
    pub(crate) fn run(self, command: clap::Command) -> Result<Report> {
        let mut command = command.disable_help_subcommand(true);
        let mut text = Vec::new();
        let mut complete =
            |shell| clap_complete::generate(shell, &mut command, "quadtree", &mut text);
        match self.what {
            What::Bash => complete(Shell::Bash),
            What::Zsh => complete(Shell::Zsh),
            What::Fish => complete(Shell::Fish),
            What::Powershell => complete(Shell::PowerShell),
            What::Man => write_manual(command, &mut text)?,
        }
        let text = String::from_utf8(text)?;
        Report::new(&text, &json!({"text": text}))
    }
}

/// One page, with a section for each command.
fn write_manual(mut command: clap::Command, page: &mut Vec<u8>) -> Result<()> {
    command.build();
    let manual = clap_mangen::Man::new(command.clone());
    manual.render_title(page)?;
    manual.render_name_section(page)?;
    manual.render_synopsis_section(page)?;
    manual.render_extra_section(page)?;
    for subcommand in command.get_subcommands_mut() {
        let name = subcommand.get_name().to_uppercase();
        let help = subcommand.render_help().to_string();
        // In roff a backslash starts an escape, and a dot at the start of a line a request.
        let help = help.replace('\\', "\\e").replace('\n', "\n\\&");
        writeln!(page, ".SH \"QUADTREE {name}\"\n.nf\n{help}\n.fi")?;
    }
    Ok(())
}
