//! `rvdyn inspect`.

mod flags;

pub(super) use flags::TraceArgs;

use crate::{Error, Result};

/// Not built yet
#[derive(clap::Args)]
pub(super) struct Args {}

impl Args {
    pub fn run(self) -> Result<()> {
        Err(Error::failed("this command is not built yet"))
    }
}
