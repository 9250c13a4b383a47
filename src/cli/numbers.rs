//! Parsers for the numbers that flags take.

use std::any::TypeId;

use clap::Arg;

use crate::scenario::TORQUES;

/// Any number but `nan` and `inf`.
pub(super) fn finite(text: &str) -> Result<f64, String> {
    such_that(text, f64::is_finite, "a finite number")
}

/// A torque, force, speed or angle that some drive could meet. The range of torques suits them all.
pub(super) fn bounded(text: &str) -> Result<f64, String> {
    such_that(text, |value| TORQUES.contains(value), &format!("a finite number from {TORQUES}"))
}

/// A time in s, which a logger may count from 1970.
pub(super) fn time(text: &str) -> Result<f64, String> {
    such_that(text, |value| value.abs() <= 1e12, "a finite number from -1e12 to 1e12")
}

/// A speed, frequency or order above zero.
pub(super) fn positive(text: &str) -> Result<f64, String> {
    such_that(text, |value| (1e-9..=1e12).contains(&value), "a number above 0, from 1e-9 to 1e12")
}

/// A number that `is_allowed`, which `expected` puts in words.
pub(super) fn such_that(text: &str, is_allowed: fn(f64) -> bool, expected: &str) -> Result<f64, String> {
    let value = text.trim().parse::<f64>().ok().filter(|&value| value.is_finite() && is_allowed(value));
    // Adding zero turns −0 into 0.
    value.map(|value| value + 0.0).ok_or_else(|| format!("expected {expected}"))
}

/// Lets a flag's value begin with a minus sign, so that its parser judges it and it is not taken for a flag.
pub(super) fn allow_negative(flag: Arg) -> Arg {
    if flag.is_positional() || !flag.get_action().takes_values() {
        flag
    } else if flag.get_value_parser().type_id() == TypeId::of::<f64>() {
        // clap's own test for a number misses -1e-3, -.5 and lists.
        flag.allow_hyphen_values(true)
    } else {
        flag.allow_negative_numbers(true)
    }
}
