//! Without the `traces` feature there is no reader, so a key that names a file is an error.

use super::Files;
use crate::{
    Result,
    scenario::{
        forms::{History, Points},
        item::Fields,
        keys::Range,
    },
};

impl Files {
    pub fn history(&mut self, fields: Fields, _: [Range; 2]) -> Result<History> {
        refuse(fields)
    }

    pub fn against_phase(&mut self, fields: Fields, _: [Range; 2]) -> Result<Points> {
        refuse(fields)
    }

    pub fn columns(&mut self, fields: Fields, _: Range) -> Result<Vec<Vec<f64>>> {
        refuse(fields)
    }
}

fn refuse<T>(fields: Fields) -> Result<T> {
    Err(fields.require("file")?.error(
        "names a file, but rvdyn was built without the `traces` feature",
        "enable that feature, or write the values in the scenario",
    ))
}

#[cfg(test)]
mod tests {
    use crate::Scenario;

    #[test]
    fn a_recorded_cycle_names_the_missing_feature() {
        let text = "drive.preset = 'rv-40e'\nload.torque_nm = { file = 'cycle.csv' }";
        assert!(Scenario::parse(text).is_err_and(|error| error.to_string().contains("`traces` feature")));
    }
}
