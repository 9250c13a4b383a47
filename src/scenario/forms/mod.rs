//! Values with a structure of their own: functions of time, gap tables and errors.

pub(super) mod deviation;
pub(super) mod files;
pub(super) mod gaps;
pub(super) mod moves;
pub(super) mod stored;
pub(super) mod time;

pub(super) use deviation::Deviation;
pub(super) use files::Files;
pub(super) use time::TimeForm;

use super::{item::Item, keys::Range};
use crate::Result;

/// `(x, y)`, in the order given.
pub(super) type Points = Vec<(f64, f64)>;

/// The times and the values of a table in time.
type History = (Vec<f64>, Vec<f64>);

/// Reads `[[x, y], ...]`, where `pair` names the two.
fn read_points(item: Item, pair: &str, ranges: [Range; 2]) -> Result<Points> {
    let point = format!("points of the form `{pair}`");
    item.list(&format!("a list `[{pair}, ...]`"), |item| item.numbers(&point, ranges).map(|[x, y]| (x, y)))
}

/// The item at `index` of a list, or the item itself if it is no list.
fn nth_or_whole(item: Item, index: usize) -> Item {
    item.as_list().and_then(|mut items| items.nth(index)).unwrap_or(item)
}
