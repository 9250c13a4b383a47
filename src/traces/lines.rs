//! The line of a file on which each row of a table stands.

/// Line numbers that rise from row to row. Only the rows that follow a gap take memory.
#[derive(Clone, Debug, Default)]
pub(super) struct RowLines {
    /// The first row of each run of consecutive lines, and its line.
    runs: Vec<(usize, usize)>,
    rows: usize,
}

impl RowLines {
    pub const NONE: &Self = &Self { runs: Vec::new(), rows: 0 };

    #[inline]
    pub fn push(&mut self, line: usize) {
        if self.runs.last().is_none_or(|&(row, first)| first + (self.rows - row) != line) {
            self.runs.push((self.rows, line));
        }
        self.rows += 1;
    }

    pub fn len(&self) -> usize {
        self.rows
    }

    pub fn is_empty(&self) -> bool {
        self.rows == 0
    }

    /// The line of `row`. Without any lines, rows are counted from 1.
    pub fn of(&self, row: usize) -> usize {
        let earlier = &self.runs[..self.runs.partition_point(|run| run.0 <= row)];
        earlier.last().map_or(row + 1, |&(first_row, line)| line + (row - first_row))
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = usize> {
        (0..self.rows).map(|row| self.of(row))
    }
}

impl FromIterator<usize> for RowLines {
    fn from_iter<I: IntoIterator<Item = usize>>(lines: I) -> Self {
        let mut all = Self::default();
        lines.into_iter().for_each(|line| all.push(line));
        all
    }
}
