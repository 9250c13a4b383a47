//! The scenario that a result file stores.

use std::path::{self, Path};

use super::{
    NONE, Scenario, file,
    forms::{TimeForm, stored, time::table_text},
    value::Value,
};
use crate::{Result, ResultFile, store::time_tables::TimeTable};

/// The most points kept of a table in time that is thinned.
const MOST_POINTS: usize = 20_000;
/// A table with no more points than this always stays in the text.
const SHORT_TABLE: usize = 1000;

impl Scenario {
    /// The text that is stored with a run in the file `result`, and the tables that are stored as datasets beside it.
    /// There are such tables only if the text with them would be too large for a scenario file.
    pub(crate) fn to_stored(&self, result: &Path) -> (String, Vec<TimeTable>) {
        let points = self.values.values().map(|(value, _)| match value {
            Value::Time(form) if let TimeForm::Table { points, .. } = &**form => points.len(),
            _ => 0,
        });
        let whole = (2 * points.sum::<usize>() <= file::MAX_VALUES).then(|| self.to_toml());
        if let Some(whole) = whole.filter(|whole| file::is_within_limits(whole)) {
            return (whole, Vec::new());
        }
        let (result, mut tables) = (path::absolute(result).unwrap_or_else(|_| result.to_owned()), Vec::new());
        let text = self.toml_with(|key, value| match value {
            Value::Time(form)
                if let &TimeForm::Table { ref points, interpolation, repeat } = &**form
                    && points.len() > SHORT_TABLE =>
            {
                tables.push(TimeTable {
                    key: key.to_string(),
                    unit: key.unit().symbol,
                    points: points.clone(),
                });
                table_text(stored::reference(&result, points.iter()), interpolation, repeat).to_string()
            }
            _ => key.literal(value),
        });
        (text, tables)
    }

    /// The scenario of `result`, to learn its drive and its load from, and not to run it again: a long
    /// table in the text is thinned, since parsing takes some forty times the memory of the text.
    pub(crate) fn of_result(result: &ResultFile) -> Result<Self> {
        let text = result.scenario_toml().lines().map(thinned).collect::<Vec<_>>().join("\n");
        Self::resolve(file::read_stored(text, result.path())?, NONE)
    }
}

impl ResultFile {
    /// The scenario that repeats this run. It needs none of the files that the run has read.
    pub fn scenario(&self) -> Result<Scenario> {
        Scenario::resolve(file::read_stored(self.scenario_toml().to_owned(), self.path())?, NONE)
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
