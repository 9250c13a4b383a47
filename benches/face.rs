//! The face benchmark.

fn main() {}
