//! `rvdyn completions`.

use clap_complete::Shell;

use super::{console, grammar};
use crate::Result;

/// Print a script that completes commands and flags in a shell
///
/// For bash, add this line to ~/.bashrc: source <(rvdyn completions bash)
#[derive(clap::Args)]
pub(super) struct Args {
    /// The shell to write for
    shell: Shell,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut grammar(), "rvdyn", &mut script);
        console::print(String::from_utf8_lossy(&script))
    }
}
