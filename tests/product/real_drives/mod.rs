//! Errors, friction, play, the catalogue test and life.

mod catalogue;
mod friction;
mod imperfections;
mod life;
