//! Work over many runs or against outside data.

pub(crate) mod compare;
pub(crate) mod fit;
pub(crate) mod optimize;
mod rewrite;
pub(crate) mod sweep;
