//! The conventions of NetCDF-4 that its HDF5 file does not state. The attributes of the CF conventions apply to any dataset.

use crate::store::{Attribute, ContentType, Object};

/// How NetCDF marks the dataset of a dimension that has no values.
const BARE_DIMENSION: &str = "This is a netCDF dimension but not a netCDF variable";

const FILL_VALUE: &str = "_FillValue";

pub(super) fn is_netcdf(objects: &[Object]) -> bool {
    let marks = ["_NCProperties", "_Netcdf4Dimid", "_Netcdf4Coordinates"];
    objects.iter().any(|object| marks.iter().any(|mark| object.attribute(mark).is_some()))
}

/// Removes the dimensions that are no variables, and gives each variable that names no fill value the one
/// that NetCDF leaves where nothing was written. Single bytes have none.
pub(super) fn complete(objects: &mut Vec<Object>) {
    objects.retain(|object| !object.text("NAME").is_some_and(|name| name.starts_with(BARE_DIMENSION)));
    objects.iter_mut().for_each(|object| object.fill = None);
    let lacks_fill = |object: &&mut Object| {
        object.content_type == ContentType::Numbers && object.attribute(FILL_VALUE).is_none()
    };
    for object in objects.iter_mut().filter(lacks_fill) {
        let fill = match object.integers {
            None => 9.969_209_968_386_869e36,
            Some((size @ 2..=8, true)) => 1.0 - 2_f64.powi(8 * size as i32 - 1),
            Some((size @ 2..=8, false)) => 2_f64.powi(8 * size as i32) - 1.0,
            Some(_) => continue,
        };
        object.attributes.push((FILL_VALUE.to_owned(), Attribute::Numbers(vec![fill])));
    }
}
