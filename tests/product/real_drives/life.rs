//! Life and the duty cycle, against the handbook's sums.

use crate::{
    dynamics::runs::{RUNNING, Run, length, summary},
    support::{assert_close, number},
};

#[test]
fn bearing_life_follows_iso_281_from_the_rotating_load() {
    let changes = [RUNNING[0], RUNNING[1], ("drive.bearings.disc.dynamic_rating_n", "15000")];
    let load = Run::reference(&changes)
        .mean(|sample| length(sample.disc_bearing_force[0]).powf(10.0 / 3.0))
        .powf(0.3);
    let bearing = summary(&changes)["life"]["disc_bearing"].clone();
    assert_close(number(&bearing["equivalent_load_n"]), load, 0.003);
    // The cranks turn in their bearings at 40 times 15 rpm.
    assert_close(number(&bearing["life_h"]), (15000.0 / load).powf(10.0 / 3.0) * 1e6 / (600.0 * 60.0), 0.01);
}

#[test]
fn a_duty_cycle_weighs_each_torque_by_its_turns() {
    // 0.4 s at 15 rpm and 300 N·m, 0.4 s at −5 rpm and 600 N·m, and a pause under 900 N·m.
    let speed = "{ smooth = [[0.395, 1815], [0.405, -605], [0.795, -605], [0.805, 0]] }";
    let load = "{ smooth = [[0.395, 300], [0.405, 600], [0.85, 600], [0.95, 900]] }";
    let changes = [
        ("input.speed_rpm", speed),
        ("load.torque_nm", load),
        ("run.duration_s", "1"),
        ("drive.rating.torque_nm", "412"),
    ];
    let figures = summary(&changes);
    let torque = ((15.0 * 300f64.powf(10.0 / 3.0) + 5.0 * 600f64.powf(10.0 / 3.0)) / 20.0).powf(0.3);
    let life = &figures["life"];
    assert_close(number(&life["equivalent_torque_nm"]), torque, 0.005);
    assert_close(number(&life["equivalent_speed_rpm"]), 8.0, 0.005);
    assert_close(
        number(&life["catalogue_life_h"]),
        6000.0 * 15.0 / 8.0 * (412.0 / torque).powf(10.0 / 3.0),
        0.02,
    );
    assert_close(number(&figures["torque_limits"]["start_stop_margin"]), 1030.0 / 900.0, 1e-6);
    assert_close(number(&figures["torque_limits"]["shock_margin"]), 2060.0 / 900.0, 1e-6);
}

#[test]
fn a_drive_that_stands_still_has_no_life_figure() {
    assert!(summary(&[("input.speed_rpm", "0")])["life"].is_null());
}
