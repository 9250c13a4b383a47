//! The arguments of every command that holds a trace against a run.

use super::numbers::{bounded, time};
use crate::{
    study::compare::{Offset, Request},
    traces::Along,
};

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
