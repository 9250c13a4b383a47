//! Errors, friction, play, the catalogue test and life.
