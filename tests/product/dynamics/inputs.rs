//! Each way to drive and to load, against rigid-body mechanics.

use std::f64::consts::TAU;

use rvdyn::Scenario;

use super::runs::{ARCSEC, MODELS, RATED_SPEED, RUNNING, Run, changed, length, reference};
use crate::support::assert_close;

/// The reference drive's own inertia at the output: carrier, discs, cranks and a sun of 5e-6 kg·m².
const RIGID: f64 = 0.056
    + 2.0 * (1.2e-3 + 0.55 * 0.0507 * 0.0507)
    + 2.0 * (7e-5 * 39.0 * 39.0 + 0.35 * 0.036 * 0.036)
    + 5e-6 * 121.0 * 121.0;
const SUN: (&str, &str) = ("drive.first_stage.sun_inertia_kg_m2", "5e-6");

#[test]
fn an_input_torque_accelerates_the_rigid_inertia() {
    for model in MODELS {
        let changes = [
            model,
            SUN,
            ("input.torque_nm", "0.85"),
            ("load.torque_nm", "100"),
            ("input.inertia_kg_m2", "1e-5"),
        ];
        let run = Run::reference(&changes);
        let pace = (0.85 * 121.0 - 100.0) / (RIGID + 1e-5 * 121.0 * 121.0);
        assert_close(run.last().input_angle / 121.0, pace * 0.3 * 0.3 / 2.0, 0.02);
        assert!(run.imbalance() < 0.005);
    }
}

#[test]
fn drag_sets_the_final_speed() {
    let drag = [("input.torque_nm", "2"), ("load.torque_nm", "0"), ("load.drag_nms_per_rad", "200")];
    assert_close(
        Run::reference(&drag).after(0.2).mean(|sample| sample.output_speed),
        2.0 * 121.0 / 200.0,
        0.002,
    );
}

#[test]
fn a_prescribed_angle_gives_the_same_run_as_its_speed() {
    let by_angle = Run::reference(&[("input.angle_deg", "{ linear = [[0, 0], [1, 10890]] }"), RUNNING[1]]);
    assert!(by_angle.pin_difference(&Run::reference(&RUNNING)) < 1e-6);
}

#[test]
fn a_load_inertia_takes_its_torque_while_the_speed_ramps() {
    let ramp = ("input.speed_rpm", "{ smooth = [[0, 0], [1, 1815]] }");
    for model in MODELS {
        let run =
            Run::reference(&[model, ramp, RUNNING[1], ("load.inertia_kg_m2", "20"), ("run.duration_s", "1")]);
        assert_close(run.mean(|sample| sample.output_torque), 412.0 + 20.0 * RATED_SPEED, 0.001);
    }
}

#[test]
fn a_gravity_arm_loads_the_output_with_the_cosine_and_the_main_bearing_with_its_weight() {
    let arm = ("load.gravity_arm", "{ mass_kg = 30, length_mm = 800, angle_deg = 60 }");
    let run = Run::reference(&[("input.speed_rpm", "0"), ("load.torque_nm", "0"), arm]);
    let (last, weight) = (run.last(), 30.0 * 9.80665);
    assert_close(last.output_torque, weight * 0.8 * (60f64.to_radians() + last.output_angle).cos(), 1e-6);
    assert_close(last.input_torque * 121.0, last.output_torque, 0.02);
    // The pins and the sun carry a share of it.
    assert!((0.7 * weight..weight).contains(&last.main_bearing_force[1]), "{:?}", last.main_bearing_force);
}

#[test]
fn a_chirp_follows_its_formula() {
    let chirp = "{ sine = { mean = 300, amplitude = 50, frequency_hz = 5, end_frequency_hz = 50 } }";
    for sample in Run::reference(&[("load.torque_nm", chirp)]).0 {
        let phase = TAU * (5.0 + 45.0 * sample.time / 0.6) * sample.time;
        assert_close(sample.output_torque, 300.0 + 50.0 * phase.sin(), 1e-9);
    }
}

#[test]
fn a_servo_holds_its_speed_against_a_load_within_its_limit() {
    for model in MODELS {
        let run =
            Run::reference(&[model, ("input.servo", "{ torque_limit_nm = 8 }"), ("run.duration_s", "0.5")]);
        assert_close(run.after(0.4).mean(|sample| sample.output_speed), RATED_SPEED, 0.001);
        assert_close(run.after(0.4).mean(|sample| sample.input_torque), 412.0 / 121.0, 0.005);
        assert!(run.imbalance() < 0.005);
    }
}

#[test]
fn a_servo_at_its_limit_accelerates_no_faster_and_does_not_overshoot_much() {
    let jump = ("input.speed_rpm", "{ linear = [[0.01, 0], [0.01, 1815]] }");
    let servo = ("input.servo", "{ torque_limit_nm = 4 }");
    let run = Run::reference(&[
        jump,
        servo,
        SUN,
        RUNNING[1],
        ("load.inertia_kg_m2", "2"),
        ("run.duration_s", "0.4"),
    ]);
    assert!(run.max(|sample| sample.input_torque) <= 4.0);
    let at = |time: f64| run.after(time).0[0].input_angle / 121.0;
    assert_close(at(0.05) - at(0.0), (4.0 * 121.0 - 412.0) / (RIGID + 2.0) * 0.04 * 0.04 / 2.0, 0.03);
    assert!(run.max(|sample| sample.input_speed) < 1.1 * 121.0 * RATED_SPEED);
}

#[test]
fn a_servo_reaches_its_angle_under_load() {
    let target = ("input.angle_deg", "{ smooth = [[0, 0], [0.2, 900]] }");
    let run =
        Run::reference(&[target, ("input.servo", "{ torque_limit_nm = 8 }"), ("run.duration_s", "0.8")]);
    assert_close(run.last().input_angle.to_degrees(), 900.0, 1e-5);
}

#[test]
fn ones_own_loop_can_set_the_torques() {
    let mut simulation =
        reference(&[("input.torque_nm", "0"), ("load.torque_nm", "0")]).simulation().unwrap();
    while !simulation.is_finished() {
        let (time, speed) = (simulation.sample().time, simulation.sample().input_speed);
        simulation.set_load_torque(121.0 * (time / 0.1).min(1.0)).unwrap();
        simulation.set_input_torque(0.01 * (150.0 - speed)).unwrap();
        simulation.advance().unwrap();
    }
    assert_close(simulation.sample().input_speed, 50.0, 0.05);
    assert!(simulation.set_load_torque(f64::NAN).is_err());
    assert!(reference(&[]).simulation().unwrap().set_input_torque(1.0).is_err());
}

#[test]
fn a_drive_given_by_geometry_alone_runs_and_its_bearings_carry_the_torque() {
    let geometry =
        "[drive.cycloid]\npins = 30\npin_circle_radius_mm = 50\npin_radius_mm = 3\neccentricity_mm = 1.2";
    for model in MODELS {
        let changes = [
            model,
            ("load.torque_nm", "150"),
            ("run.duration_s", "0.1"),
            ("drive.first_stage.module_mm", "1.25"),
        ];
        let run = Run::of(&changed(Scenario::parse(geometry).unwrap(), &changes));
        assert!(run.peak_to_peak(|sample| sample.transmission_error) < 10.0 * ARCSEC);
        let radius = 1.25e-3 * 45.0 / 2.0;
        assert_close(
            run.mean(|sample| length(sample.support_bearing_force[0])),
            150.0 / (2.0 * radius),
            0.01,
        );
    }
}

#[test]
fn inertia_drag_and_the_arm_may_vary_in_time() {
    let ramp = |key, from: f64, to: f64| (key, format!("{{ smooth = [[0.4, {from}], [0.6, {to}]] }}"));
    let loads = [
        ramp("load.inertia_kg_m2", 0.1, 0.3),
        ramp("load.drag_nms_per_rad", 20.0, 50.0),
        ("load.gravity_arm", "{ mass_kg = { smooth = [[0.4, 1], [0.6, 3]] }, length_mm = 200 }".to_owned()),
    ];
    let loads = loads.each_ref().map(|(key, value)| (*key, value.as_str()));
    let speed = ("input.speed_rpm", "{ linear = [[0, 0], [1, 1815]] }");
    let run = Run::reference(&[&loads[..], &[speed, RUNNING[1], ("run.duration_s", "1")]].concat());
    for (from, to, [inertia, drag, mass]) in [(0.2, 0.4, [0.1, 20.0, 1.0]), (0.7, 1.0, [0.3, 50.0, 3.0])] {
        let part = Run(run.after(from).0.into_iter().filter(|sample| sample.time <= to).collect());
        let expected = part.mean(|sample| {
            let weight = mass * 9.80665 * 0.2 * sample.output_angle.cos();
            (inertia + mass * 0.04) * RATED_SPEED + drag * RATED_SPEED * sample.time + weight
        });
        assert_close(part.mean(|sample| sample.output_torque - 412.0), expected, 0.005);
    }
    assert!(run.imbalance() < 0.005);
}
