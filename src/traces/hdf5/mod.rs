//! HDF5 files from other programs, with NetCDF-4 and MATLAB's `-v7.3`.

mod matlab;
mod netcdf;
mod pandas;

use super::{
    ReadSettings,
    arrays::{Array, ArrayValues, FileContents, OWN_FILL},
    check_size,
    column::Reading,
};
use crate::{
    Result,
    store::{Attribute, Container, ContentType, Object},
};

const NO_NUMBERS: &str = "holding records (compound types) or other values that are no plain numbers";

pub(super) fn read(file: &Container, options: &ReadSettings, notes: &mut Vec<String>) -> Result<Reading> {
    let mut objects = file.objects();
    let numeric = objects.iter().filter(|object| object.content_type == ContentType::Numbers);
    check_size(
        numeric.fold(0, |sum: u64, object| sum.saturating_add(object.size().max(object.chunk) as u64)),
    )?;

    let mut contents = FileContents::default();
    if objects.iter().any(|object| object.text("MATLAB_class").is_some()) {
        matlab::collect(file, &objects, &mut contents)?;
        return Ok(("MATLAB -v7.3".to_owned(), contents.columns(Vec::new(), options, notes)?));
    }
    let frames = pandas::take_frames(file, &mut objects, &mut contents, options, notes)?;
    let mut format = if frames.is_empty() { "HDF5" } else { "HDF5, from pandas" };
    if netcdf::is_netcdf(&objects) {
        netcdf::complete(&mut objects);
        format = "HDF5, from NetCDF-4";
    }
    for object in &objects {
        add(file, object, &object.path, &mut contents);
    }
    Ok((format.to_owned(), contents.columns(frames, options, notes)?))
}

/// Adds a group or a dataset with its attributes to `contents`, under `path`.
fn add<'a>(file: &'a Container, object: &Object, path: &str, contents: &mut FileContents<'a>) {
    for (name, value) in &object.attributes {
        contents.metadata.insert(&format!("{path}/{}", name.replace('/', " ")), value.clone());
    }
    match object.content_type {
        ContentType::Members => {}
        ContentType::Numbers => {
            // A fill value of 0 cannot be told from a measured 0.
            if let Some(fill) = object.fill.filter(|fill| fill.is_normal()) {
                contents.metadata.insert(&format!("{path}/{OWN_FILL}"), Attribute::Numbers(vec![fill]));
            }
            let values = ArrayValues::Stored(file, object.path.clone());
            contents.add(Array { path: path.to_owned(), shape: object.shape.clone(), values });
        }
        ContentType::Texts => {
            contents.metadata.insert(path, file.texts(object).map_or(Attribute::Other, Attribute::Texts));
        }
        ContentType::Unknown => contents.leave_out(path, "being damaged, or stored as HDF5 1.6 did"),
        ContentType::References | ContentType::Other => contents.leave_out(path, NO_NUMBERS),
    }
}
