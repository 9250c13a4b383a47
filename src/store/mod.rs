//! Result files. This is the only module that names the HDF5 crate.
