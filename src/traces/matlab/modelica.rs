//! The results of OpenModelica and Dymola, in a level 4 file.
//!
//! `name` and `description` list the variables. For each, `dataInfo` gives a matrix (`data_1` for parameters,
//! `data_2` for what varies) and its place there, counted from 1. A negative place is a negated alias.

use std::collections::BTreeMap;

use super::{matrix::Matrix, text};
use crate::{
    Result,
    traces::{
        Abscissa, Along, Column, FileKind, ReadSettings, binary::damaged, check_columns, check_size,
        column::Reading, quoted,
    },
};

pub(super) fn is_result(matrices: &[Matrix]) -> bool {
    let is_class = |first: &Matrix| {
        first.name == "Aclass"
            && VariableMatrix { matrix: first, is_transposed: false }.text(0) == "Atrajectory"
    };
    matrices.first().is_some_and(is_class)
}

/// A matrix with a row for each variable or each time, whichever way it is stored.
#[derive(Clone, Copy)]
struct VariableMatrix<'a> {
    matrix: &'a Matrix<'a>,
    is_transposed: bool,
}

impl VariableMatrix<'_> {
    /// The counts of rows and columns.
    fn size(self) -> (usize, usize) {
        let Matrix { rows, columns, .. } = *self.matrix;
        if self.is_transposed { (columns, rows) } else { (rows, columns) }
    }

    fn get(self, row: usize, column: usize) -> f64 {
        if self.is_transposed { self.matrix.get(column, row) } else { self.matrix.get(row, column) }
    }

    fn column(self, column: usize) -> impl Iterator<Item = f64> {
        (0..self.size().0).map(move |row| self.get(row, column))
    }

    /// A row as text, which is empty if there is no such row.
    fn text(self, row: usize) -> String {
        let width = if row < self.size().0 { self.size().1 } else { 0 };
        text((0..width).map(|column| self.get(row, column)).collect::<Vec<_>>().iter())
    }
}

/// Reads the matrices of a file that ends at byte `end`.
pub(super) fn read(
    matrices: &[Matrix],
    end: usize,
    options: &ReadSettings,
    notes: &mut Vec<String>,
) -> Result<Reading> {
    notes.extend(options.ignored(FileKind::MODELICA));
    let is_transposed = VariableMatrix { matrix: &matrices[0], is_transposed: false }.text(3) == "binTrans";
    let table = |name: &str| {
        let found = matrices.iter().find(|matrix| matrix.name == name);
        let lacking = || damaged(end, format!("the Modelica result ends without its matrix {name}"));
        found.map(|matrix| VariableMatrix { matrix, is_transposed }).ok_or_else(lacking)
    };
    let (names, info, descriptions) = (table("name")?, table("dataInfo")?, table("description").ok());
    let (count, fields) = info.size();
    if count != names.size().0 || fields < 2 {
        return Err(damaged(info.matrix.offset, "dataInfo does not have an entry for each name"));
    }
    let mut blocks: BTreeMap<u32, Vec<usize>> = BTreeMap::new();
    for variable in 0..count {
        blocks.entry(info.get(variable, 0) as u32).or_default().push(variable);
    }
    let parameters = blocks.get(&1).map_or(0, Vec::len);
    let unit = |variable: usize| descriptions.map(|table| unit_in(&table.text(variable))).unwrap_or_default();
    let (mut columns, mut numbers) = (Vec::new(), 0);
    for (block, variables) in blocks.range(2..) {
        let data = table(&format!("data_{block}"))?;
        numbers += variables.len() as u64 * data.size().0 as u64;
        check_size(numbers)?;
        check_columns("the file", columns.len() + variables.len())?;
        // The solver writes the time of an event twice, which is no fault.
        let times: Vec<f64> = data.column(0).collect();
        if !times.is_sorted() || !times.iter().all(|time| time.is_finite()) {
            return Err(damaged(data.matrix.offset, "its time goes back"));
        }
        let time = Abscissa::new("time", "s", Along::Time, times);
        for &variable in variables {
            let (name, place) = (names.text(variable), info.get(variable, 1));
            let Some(index) = (place.abs() as usize).checked_sub(1).filter(|index| *index < data.size().1)
            else {
                return Err(damaged(
                    info.matrix.offset,
                    format!("{} has no place in the data", quoted(&name)),
                ));
            };
            if index > 0 {
                let values = data.column(index).map(|value| value * place.signum() + 0.0).collect();
                columns.push(Column::new(&name, &unit(variable), time.clone(), values));
            }
        }
    }
    Ok((format!("Modelica result, without its parameters ({parameters})"), columns))
}

/// The unit at the end of a description such as `Angle [rad|deg]`. After the bar is only how to display it.
fn unit_in(description: &str) -> String {
    let bracketed = description.strip_suffix(']').and_then(|rest| rest.rsplit_once('['));
    bracketed.and_then(|(_, unit)| unit.split(['|', ':']).next()).unwrap_or_default().trim().to_owned()
}
