//! Friction: its losses, standstill and reversal.

use std::f64::consts::TAU;

use crate::{
    dynamics::runs::{ARCSEC, MODELS, RATED_SPEED, RUNNING, Run, length, summary},
    support::{assert_close, number},
};

const PINS: (&str, &str) = ("drive.contact.friction", "0.08");
const BEARINGS: [(&str, &str); 2] =
    [("drive.bearings.disc.friction", "0.004"), ("drive.bearings.support.friction", "0.002")];
const SEALS: (&str, &str) =
    ("drive.seals", "{ input_torque_nm = 0.1, output_torque_nm = 5, input_drag_nms_per_rad = 1e-3 }");

/// How fast pin `pin` of the first disc slides at the output `angle`, m/s.
fn sliding(pin: usize, angle: f64) -> f64 {
    // The discs are ahead of the carrier by what the support and disc bearings yield.
    let disc = angle + (5722.0 / 4e8 + 2766.0 / 3e8) / 0.036;
    let (k, phase) = (0.8125f64, TAU * pin as f64 / 40.0 + 39.0 * disc);
    RATED_SPEED * (0.064 * (1.0 + k * k - 2.0 * k * phase.cos()).sqrt() - 0.003)
}

#[test]
fn the_pins_lose_friction_times_force_times_sliding_speed() {
    let changes = [RUNNING[0], RUNNING[1], PINS];
    let (run, figures) = (Run::reference(&changes), summary(&changes));
    let each = |value: fn(&rvdyn::Sample) -> &[f64], sample: &rvdyn::Sample| -> Vec<f64> {
        (0..40).map(|pin| value(sample)[pin] * sliding(pin, sample.output_angle)).collect()
    };
    let power = run.mean(|sample| 2.0 * 0.08 * each(|s| &s.pin_force, sample).iter().sum::<f64>());
    assert_close(number(&figures["energy"]["pin_friction_j"]), 0.3 * power, 0.01);
    let worst = run.max(|sample| each(|s| &s.pin_stress, sample).into_iter().fold(0.0, f64::max));
    assert_close(number(&figures["peak_pv_mpa_m_per_s"]), worst / 1e6, 0.01);
    // The motor pays for it.
    assert_close(run.mean(|sample| sample.input_torque), (412.0 + power / RATED_SPEED) / 121.0, 0.003);
}

#[test]
fn bearings_and_seals_lose_what_their_torques_say() {
    let bores = [("drive.bearings.disc.bore_mm", "26"), ("drive.bearings.support.bore_mm", "17")];
    let changes = [&RUNNING[..], &BEARINGS, &bores, &[SEALS]].concat();
    let (run, figures) = (Run::reference(&changes), summary(&changes));
    let total = |forces: &[[f64; 2]]| forces.iter().copied().map(length).sum::<f64>();
    let torque = run.mean(|s| {
        0.004 * 0.013 * total(&s.disc_bearing_force) + 0.002 * 0.0085 * total(&s.support_bearing_force)
    });
    assert_close(number(&figures["energy"]["bearing_friction_j"]), 0.3 * torque * 40.0 * RATED_SPEED, 0.005);
    let input = 121.0 * RATED_SPEED;
    assert_close(
        number(&figures["energy"]["seals_j"]),
        0.3 * ((0.1 + 1e-3 * input) * input + 5.0 * RATED_SPEED),
        0.005,
    );
}

#[test]
fn efficiency_is_power_out_over_power_in_either_way() {
    for (torque, key) in [("412", "forward_percent"), ("-412", "back_driven_percent")] {
        let changes = [&BEARINGS[..], &[RUNNING[0], ("load.torque_nm", torque), PINS, SEALS]].concat();
        let ratio =
            Run::reference(&changes).mean(|sample| 121.0 * sample.input_torque / sample.output_torque);
        let efficiency = summary(&changes)["efficiency"].clone();
        assert_close(number(&efficiency[key]), 100.0 * ratio.min(1.0 / ratio), 0.005);
        assert_eq!(efficiency.as_object().unwrap().values().filter(|value| value.is_null()).count(), 1);
    }
}

#[test]
fn friction_holds_an_unbalanced_drive_without_creep() {
    for model in MODELS {
        // 10 N·m at the output is less than the friction under this load, and 100 N·m is more.
        let run = |torque: &str| {
            let load = format!("{{ smooth = [[0.02, 412], [0.05, {torque}]] }}");
            Run::reference(&[
                model,
                ("input.torque_nm", "3.405"),
                ("load.torque_nm", &load),
                PINS,
                SEALS,
                ("run.duration_s", "1"),
            ])
        };
        let held = run("422");
        let place = |from: f64, to: f64| {
            Run(held.after(from).0.into_iter().filter(|s| s.time <= to).collect()).mean(|s| s.output_angle)
        };
        assert!((place(0.4, 0.7) - place(0.7, 1.0)).abs() < 0.01 * ARCSEC);
        assert!(run("512").last().output_angle < -0.1);
    }
}

#[test]
fn a_move_that_ends_at_rest_has_the_efficiency_of_the_move() {
    let forward = |speed| {
        number(&summary(&[("input.speed_rpm", speed), RUNNING[1], PINS])["efficiency"]["forward_percent"])
    };
    assert_close(forward("{ smooth = [[0, 0], [0.1, 1815], [0.2, 0]] }"), forward("1815"), 0.005);
}

#[test]
fn a_drive_that_friction_holds_has_no_efficiency() {
    let efficiency = summary(&[("input.torque_nm", "3.45"), RUNNING[1], PINS, SEALS])["efficiency"].clone();
    assert!(efficiency["forward_percent"].is_null() && efficiency["back_driven_percent"].is_null());
}

#[test]
fn friction_reverses_once_per_reversal_at_the_usual_step() {
    let swing = ("input.speed_rpm", "{ sine = { mean = 0, amplitude = 300, frequency_hz = 2 } }");
    for model in MODELS {
        let changes =
            [&BEARINGS[..], &[model, swing, RUNNING[1], PINS, SEALS, ("run.duration_s", "0.9")]].concat();
        let run = Run::reference(&changes).after(0.05);
        let is_driving: Vec<_> = run.0.iter().map(|sample| sample.input_torque > 412.0 / 121.0).collect();
        assert_eq!(is_driving.windows(2).filter(|pair| pair[0] != pair[1]).count(), 3);
        assert_eq!(number(&summary(&changes)["step_s"]), 1e-4);
        assert!(run.imbalance() < 0.005);
    }
}
