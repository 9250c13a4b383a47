//! The catalogue's ratings.

use super::*;

const FORCE: Kind = number(1e-3, 1e9);
const UNKNOWN: Fallback = Otherwise("unknown, and not checked");

#[rustfmt::skip]
pub(super) const RATING: Table = Table { path: "drive.rating", doc: "The catalogue's values, at the output.", fields: &[
    key("torque_nm", TORQUE, Estimate("from size, against the RV-40E and RV-80E"), "Rated torque."),
    key("speed_rpm", number(1e-3, 1e4), Estimate("15, as in the catalogue"), "Rated speed."),
    key("life_h", number(1.0, 1e7), Estimate("6000, as in the catalogue"),
        "Life at rated torque and speed."),
    key("start_stop_torque_nm", TORQUE, Estimate("2.5 times rated"),
        "The most allowed while starting and stopping."),
    key("shock_torque_nm", TORQUE, Estimate("5 times rated"), "The most allowed in a shock."),
    key("speed_full_duty_rpm", number(1e-3, 1e6), Estimate("from the catalogue's sizes of like rated torque"),
        "The highest mean speed allowed over a whole cycle, dwell included."),
    key("speed_part_duty_rpm", number(1e-3, 1e6), Estimate("2.4 times that for full duty"),
        "The highest speed allowed at part duty, which the peak speed is judged against."),
    key("catalogue_stiffness_nm_per_arcmin", number(1e-4, 1e9), NONE,
        "The torsional stiffness that is shown beside the model's. It changes no result."),
    key("moment_nm", TORQUE, UNKNOWN, "The allowable tilting moment on the main bearing."),
    key("shock_moment_nm", TORQUE, Estimate("twice the allowable moment"), "The most tilting moment allowed in a shock."),
    key("thrust_n", FORCE, UNKNOWN, "The allowable thrust."),
    key("thrust_at_full_moment_n", FORCE, Otherwise("the allowable thrust"),
        "The thrust from which the allowable moment falls on a straight line."),
    key("moment_at_full_thrust_nm", number(0.0, TORQUES.1), Otherwise("the allowable moment"),
        "The moment that is left at the allowable thrust."),
] };
