//! The scenario of a stored result, for the commands that read one.

use super::Scenario;
use crate::{Result, ResultFile};

/// The most points kept of a table in time.
const MOST_POINTS: usize = 20_000;

impl Scenario {
    /// The scenario of `result`, to learn its drive and its load from, and not to run it again: a long
    /// recorded cycle is thinned, since parsing takes some forty times the memory of the text.
    pub(crate) fn of_result(result: &ResultFile) -> Result<Self> {
        Self::parse(&result.scenario_toml().lines().map(thinned).collect::<Vec<_>>().join("\n"))
    }
}

/// A `line` of a resolved scenario with fewer points in its table in time, the first and the last among them.
fn thinned(line: &str) -> String {
    const BETWEEN: &str = "], [";
    let last = line.matches(BETWEEN).count();
    let is_in_time = line
        .split_once(" = ")
        .is_some_and(|(_, value)| value.starts_with("{ linear") || value.starts_with("{ smooth"));
    let stride = if is_in_time { last / MOST_POINTS + 1 } else { 1 };
    let kept = line.split(BETWEEN).enumerate().filter(|&(index, _)| index % stride == 0 || index == last);
    kept.map(|(_, point)| point).collect::<Vec<_>>().join(BETWEEN)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_cycle_keeps_its_ends_and_its_course() {
        let points: Vec<_> = (0..=100_001).map(|index| format!("[{index}, {}]", index / 1000)).collect();
        let line =
            thinned(&format!("load.torque_nm = {{ linear = [{}], repeat = true }}", points.join(", ")));
        assert!(
            line.matches('[').count() <= MOST_POINTS && line.ends_with("[100001, 100]], repeat = true }")
        );
        let scenario = Scenario::parse(&format!("drive.preset = 'rv-40e'\n{line}")).unwrap();
        assert_eq!([0.0, 42_500.0].map(|time| scenario.operation.load.torque.value(time)), [0.0, 42.0]);
    }
}
