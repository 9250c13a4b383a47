//! The results of runs, in memory and in HDF5 files. No other module names the HDF5 crate.

mod channel_buffer;
mod channels;
mod chunk;
mod column;
mod field;
mod memory;
mod output_lock;
mod status;
mod stream;

pub(crate) use channels::Channels;
#[cfg(feature = "report")]
pub(crate) use channels::blocks;
pub use channels::{ChannelData, StoredSpectrum};
pub use column::ChannelInfo;
#[cfg(feature = "hdf5")]
pub(crate) use column::Column;
pub(crate) use field::{Field, Heading};
pub(crate) use memory::{Recorder, Recording};
pub(crate) use output_lock::OutputLock;
pub use status::Status;
#[cfg(feature = "hdf5")]
pub(crate) use stream::RunStore;
pub(crate) use stream::{Stop, stream};

#[cfg(feature = "hdf5")]
mod change;
#[cfg(feature = "hdf5")]
mod container;
#[cfg(feature = "hdf5")]
mod dataset;
#[cfg(feature = "hdf5")]
mod discovery;
#[cfg(feature = "hdf5")]
mod format;
#[cfg(feature = "hdf5")]
mod objects;
#[cfg(feature = "hdf5")]
mod preallocation;
#[cfg(feature = "hdf5")]
mod reader;
#[cfg(feature = "hdf5")]
mod spectra;
#[cfg(feature = "hdf5")]
pub(crate) mod table;
#[cfg(feature = "hdf5")]
pub(crate) mod time_tables;
#[cfg(feature = "hdf5")]
mod writer;

#[cfg(feature = "hdf5")]
pub use reader::ResultFile;
#[cfg(feature = "hdf5")]
pub(crate) use {
    container::{Array, Container},
    format::is_result,
    objects::{Attribute, ContentType, Object},
    writer::{ResultHeader, ResultWriter},
};

#[cfg(all(test, feature = "hdf5"))]
mod tests;
