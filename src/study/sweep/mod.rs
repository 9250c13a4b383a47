//! Many cases, one table.
