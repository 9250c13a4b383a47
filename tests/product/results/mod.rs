//! Result files, and what happens to them when things go wrong.
