//! The integrators: energy, ringing, step size, symmetry and each other.

use std::f64::consts::TAU;

use super::runs::{ARCSEC, MODELS, RATED_SPEED, RUNNING, Run, length, summary};
use crate::support::{assert_close, number};

#[test]
fn after_a_jolt_both_models_ring_at_the_multibody_frequency_and_damping() {
    for model in MODELS {
        // Pins come and go as the drive turns, so it rings at the mean stiffness. The jolt's share is
        // what is left once the same run without it is taken away.
        let jolt = ("load.torque_nm", "{ linear = [[0.02, 412], [0.02, 420], [0.021, 420], [0.021, 412]] }");
        let [calm, jolted] =
            [RUNNING[1], jolt].map(|load| Run::reference(&[model, RUNNING[0], load]).after(0.03));
        let ringing: Vec<_> = calm
            .0
            .iter()
            .zip(&jolted.0)
            .map(|(a, b)| (a.time, b.transmission_error - a.transmission_error))
            .collect();
        let rises: Vec<_> = (ringing.windows(2).filter(|pair| pair[0].1 < 0.0 && pair[1].1 >= 0.0))
            .map(|pair| pair[0].0 + (pair[1].0 - pair[0].0) * pair[0].1 / (pair[0].1 - pair[1].1))
            .collect();
        let frequency = (rises.len() - 1) as f64 / (rises[rises.len() - 1] - rises[0]);
        let (early, late) = ringing.split_at(ringing.len() / 2);
        let energy = |part: &[(f64, f64)]| part.iter().map(|point| point.1 * point.1).sum::<f64>();
        let damping =
            (energy(early) / energy(late)).ln() / (2.0 * TAU * frequency * (late[0].0 - early[0].0));
        eprintln!("{}: {frequency:.2} Hz, {:.3} %", model.1, 100.0 * damping);
        assert!((frequency - 477.7).abs() < 2.0 && (damping - 0.0021).abs() < 0.0005);
    }
}

#[test]
fn the_energy_balance_closes() {
    let reversal = ("load.torque_nm", "{ smooth = [[0, 0], [0.1, 412], [0.15, 412], [0.2, -412]] }");
    let side_load = ("load.radial_force_n", "{ smooth = [[0, 0], [0.1, 3000]] }");
    let arm = ("load.gravity_arm", "{ mass_kg = 20, length_mm = 500 }");
    for model in MODELS {
        for change in [model, reversal, side_load, arm, ("drive.cranks.count", "3")] {
            let run = Run::reference(&[model, change]);
            eprintln!("{} {}: {:.1e}", model.1, change.0, run.imbalance());
            assert!(run.imbalance() < 0.005);
            assert!(run.last().dissipated_energy > 0.0);
        }
    }
}

#[test]
fn the_dampers_take_what_a_ringing_drive_loses() {
    // With the input still, the ringing is all the energy there is, so this weighs the dampers alone.
    let jump = ("load.torque_nm", "{ linear = [[0.01, 412], [0.01, 450]] }");
    for model in MODELS {
        let run = Run::reference(&[model, ("input.speed_rpm", "0"), jump]);
        let (rung, last) = (&run.0[200], run.last());
        let lost = (rung.stored_energy + rung.output_energy) - (last.stored_energy + last.output_energy);
        assert_close(last.dissipated_energy - rung.dissipated_energy, lost, 0.1);
    }
}

#[test]
fn halving_the_step_hardly_moves_the_peaks() {
    for model in MODELS {
        let [whole, half] = [model, ("run.step_s", "5e-5")].map(|step| Run::reference(&[model, step]));
        assert_ne!(whole.last(), half.last());
        assert_close(whole.peak_pin_force(), half.peak_pin_force(), 0.005);
        let bearing = |run: &Run| run.max(|sample| length(sample.disc_bearing_force[0]));
        assert_close(bearing(&whole), bearing(&half), 0.005);
        eprintln!("{}: {} against {}", model.1, whole.peak_pin_force(), half.peak_pin_force());
    }
}

#[test]
fn a_dead_stop_of_the_input_is_resolved_at_the_default_step() {
    let (stop, short) =
        (("input.speed_rpm", "{ linear = [[0.01, 1815], [0.01, 0]] }"), ("run.duration_s", "0.02"));
    let peak = |integrator| {
        number(
            &summary(&[stop, short, RUNNING[1], ("run.integrator", integrator)])["peak_pin_force"]["force_n"],
        )
    };
    assert_close(peak("'implicit'"), peak("'dopri5'"), 0.005);
}

#[test]
fn dopri5_agrees_with_the_default_integrator() {
    let short = ("run.duration_s", "0.15");
    let [implicit, adaptive] =
        ["'implicit'", "'dopri5'"].map(|name| Run::reference(&[short, ("run.integrator", name)]));
    let difference = implicit.pin_difference(&adaptive);
    eprintln!("{difference}");
    assert!(difference > 0.0 && difference < 0.005);
    assert!(adaptive.imbalance() < 0.005);
}

#[test]
fn mirrored_speed_and_load_give_mirrored_results() {
    let speed = ("input.speed_rpm", "{ smooth = [[0, 0], [0.1, -1815]] }");
    let load = ("load.torque_nm", "{ smooth = [[0, 0], [0.1, -412]] }");
    for model in MODELS {
        let (forwards, backwards) = (Run::reference(&[model]), Run::reference(&[model, speed, load]));
        for (a, b) in forwards.0.iter().zip(&backwards.0) {
            assert!((a.transmission_error + b.transmission_error).abs() < 1e-3 * ARCSEC);
            assert!((a.input_torque + b.input_torque).abs() < 1e-4);
            assert!((0..40).all(|pin| (a.pin_force[pin] - b.pin_force[(40 - pin) % 40]).abs() < 0.01));
        }
    }
}

#[test]
fn the_mean_ratio_is_exact() {
    for model in MODELS {
        let run = Run::reference(&[
            model,
            RUNNING[0],
            RUNNING[1],
            ("run.duration_s", "4"),
            ("run.sample_rate_hz", "1000"),
        ]);
        let (first, last) = (Run(run.0[1001..=2000].to_vec()), run.after(3.0));
        let turned = |angle: fn(&rvdyn::Sample) -> f64| last.mean(angle) - first.mean(angle);
        assert_close(turned(|s| s.input_angle) / turned(|s| s.output_angle), 121.0, 1e-8);
        assert_close(turned(|s| s.output_angle), 2.0 * RATED_SPEED, 1e-8);
        assert_close(turned(|s| s.crank_angle[1]) / turned(|s| s.output_angle), -39.0, 1e-8);
    }
}

#[test]
fn the_disc_bearing_has_lines_at_the_crank_frequency_and_its_harmonics() {
    for model in MODELS {
        let run = Run::reference(&[model]).after(0.2);
        for (frequency, amplitude) in [(10.0, 1836.0), (20.0, 302.0), (30.0, 103.0)] {
            assert_close(
                run.amplitude(frequency, |sample| length(sample.disc_bearing_force[0])),
                amplitude,
                0.02,
            );
        }
    }
}

#[test]
fn a_run_that_starts_under_load_starts_without_a_jolt() {
    for model in MODELS {
        let held =
            Run::reference(&[model, ("input.speed_rpm", "0"), RUNNING[1], ("load.radial_force_n", "2000")]);
        assert!(held.peak_to_peak(|sample| sample.transmission_error) < 1e-3 * ARCSEC);
        // At speed, what is left is the mesh's own ripple of a few arcseconds, on a twist of 193″.
        let (running, ramped) =
            (Run::reference(&[model, RUNNING[0], RUNNING[1]]), Run::reference(&[model]).after(0.2));
        let ripple = |run: &Run| run.peak_to_peak(|sample| sample.transmission_error);
        assert!(ripple(&running) < 2.0 * ripple(&ramped), "{} {}", ripple(&running), ripple(&ramped));
    }
}
