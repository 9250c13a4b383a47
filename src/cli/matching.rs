//! The arguments of every command that compares a trace with a run.

use super::numbers::{bounded, time};
use crate::study::CompareOptions;

/// The flags that pair a trace with a run and align them.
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
    #[arg(long, value_name = "TIME", value_parser = time)]
    from_s: Option<f64>,
    /// The last time of the run to use
    #[arg(long, value_name = "TIME", value_parser = time)]
    to_s: Option<f64>,
    /// How much later an event is in the trace than in the run
    #[arg(long, value_name = "TIME", value_parser = time, group = "offset")]
    offset_s: Option<f64>,
    /// The same, for a trace along an angle
    #[arg(long, value_name = "ANGLE", value_parser = bounded, group = "offset")]
    offset_deg: Option<f64>,
    /// Search for the offset
    #[arg(long, group = "offset")]
    find_offset: bool,
    /// Search for the pin that the trace counts from, and its direction
    #[arg(long)]
    find_pin_numbering: bool,
    /// Remove the mean of each curve, as for a sensor whose zero is arbitrary
    #[arg(long)]
    remove_mean: bool,
}

impl MatchArgs {
    pub fn options(&self) -> CompareOptions {
        let Self { from_s, to_s, offset_s, offset_deg, find_offset, find_pin_numbering, remove_mean, .. } =
            *self;
        let (map, channel) = (self.maps.clone(), self.channels.clone());
        CompareOptions {
            map,
            channel,
            from_s,
            to_s,
            offset_s,
            offset_deg,
            find_offset,
            find_pin_numbering,
            remove_mean,
            monitor: super::console::monitor(),
        }
    }
}

fn channel_column(text: &str) -> Result<(String, String), String> {
    let (channel, column) =
        text.split_once('=').ok_or("expected CHANNEL=COLUMN, such as /input/torque=TZ")?;
    Ok((channel.trim().to_owned(), column.trim().to_owned()))
}
