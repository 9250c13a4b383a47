//! `spectrum` and `modes`.

mod modes;
mod spectrum;
