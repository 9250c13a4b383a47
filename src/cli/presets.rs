//! `rvdyn presets`.

use super::console;
use crate::{Result, drive::catalogue};

/// List the catalogue's sizes with their ratings and ratios; each is a preset
#[derive(clap::Args)]
pub(super) struct Args {
    /// Show every value of this one size
    #[arg(value_name = "NAME", value_parser = catalogue::NAMES, ignore_case = true, hide_possible_values = true)]
    preset: Option<String>,
    /// Print the result as JSON, with every value
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let mut list = catalogue::presets();
        list.presets
            .retain(|size| self.preset.as_ref().is_none_or(|name| name.eq_ignore_ascii_case(size.name)));
        console::show(&list, self.json)
    }
}
