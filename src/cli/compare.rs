//! `rvdyn compare`.

use std::path::PathBuf;

use super::{
    console::{self, finite},
    inspect::TraceArgs,
};
use crate::{
    Error, Result, ResultFile,
    study::compare::{Comparison, Offset, Request, Subject},
    traces::Along,
};

/// Score a result against a trace from another tool, a test rig or another run
#[derive(clap::Args)]
pub(super) struct Args {
    /// The result of a run
    result: PathBuf,
    /// A table, or an .xlsx, Adams .res, UFF 58, LabVIEW .lvm or HDF5 file
    trace: PathBuf,
    /// Exit with 3 if any channel's nrmse is above this, such as 0.01 or 1%
    #[arg(long, value_name = "SHARE", value_parser = share)]
    tolerance: Option<f64>,
    /// Draw overlays and residuals
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    matching: MatchArgs,
    #[command(flatten)]
    reading: TraceArgs,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let subject = Subject::open(&self.result).map_err(|error| match ResultFile::open(&self.trace) {
            Ok(_) => Error::new(error.kind(), format!("{error}; the result comes first, then the trace")),
            Err(_) => error,
        })?;
        subject.trace.notes.iter().for_each(console::warn);
        let comparison =
            Comparison::new(&subject, &self.reading.read(&self.trace)?, &self.matching.request())?;
        if let Some(path) = &self.plot {
            comparison.figure().save(path, &[&self.result, &self.trace])?;
        }
        console::show(&comparison, self.json)?;
        comparison.warnings.iter().for_each(console::warn);
        self.tolerance.map_or(Ok(()), |tolerance| comparison.within(tolerance))
    }
}

/// The flags that pair a trace with a run and line them up.
#[derive(clap::Args)]
#[command(next_help_heading = "Matching a trace")]
pub(super) struct MatchArgs {
    /// Pair a channel with a column, as in "/pins/force[0,4]=pin4", or a set, as in
    /// "/pins/force[0,*]=pin*"; repeatable [default: by name]
    #[arg(long = "map", value_name = "CHANNEL=COLUMN", value_parser = channel_column)]
    maps: Vec<(String, String)>,
    /// Use only this channel or array; repeatable
    #[arg(long = "channel", value_name = "NAME")]
    channels: Vec<String>,
    /// The first time of the run to use
    #[arg(long, value_name = "TIME", value_parser = finite, allow_negative_numbers = true)]
    from_s: Option<f64>,
    /// The last time of the run to use
    #[arg(long, value_name = "TIME", value_parser = finite, allow_negative_numbers = true)]
    to_s: Option<f64>,
    /// How much later an event is in the trace than in the run
    #[arg(long, value_name = "TIME", value_parser = finite, allow_hyphen_values = true, group = "offset")]
    offset_s: Option<f64>,
    /// The same, for a trace along an angle
    #[arg(long, value_name = "ANGLE", value_parser = finite, allow_hyphen_values = true, group = "offset")]
    offset_deg: Option<f64>,
    /// Search for the offset
    #[arg(long, group = "offset")]
    find_offset: bool,
    /// Search for the pin that the trace counts from, and its direction
    #[arg(long)]
    find_pin_numbering: bool,
    /// Take each curve about its own mean, as for a sensor whose zero is arbitrary
    #[arg(long)]
    remove_mean: bool,
}

impl MatchArgs {
    pub fn request(&self) -> Request {
        Request {
            maps: self.maps.clone(),
            channels: self.channels.clone(),
            window: [self.from_s, self.to_s],
            offset: match (self.offset_s, self.offset_deg) {
                (Some(time), _) => Offset::Given(Along::Time, time),
                (_, Some(angle)) => Offset::Given(Along::Angle, angle.to_radians()),
                _ if self.find_offset => Offset::Find,
                _ => Offset::None,
            },
            find_pin_numbering: self.find_pin_numbering,
            remove_mean: self.remove_mean,
        }
    }
}

fn channel_column(text: &str) -> Result<(String, String), String> {
    let (channel, column) =
        text.split_once('=').ok_or("expected CHANNEL=COLUMN, such as /input/torque=TZ")?;
    Ok((channel.trim().to_owned(), column.trim().to_owned()))
}

fn share(text: &str) -> Result<f64, String> {
    let share =
        text.trim().strip_suffix('%').map_or_else(|| finite(text), |percent| Ok(finite(percent)? / 100.0))?;
    if share < 0.0 { Err("expected a share of at least 0".to_owned()) } else { Ok(share) }
}
