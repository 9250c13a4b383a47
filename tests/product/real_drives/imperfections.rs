//! Errors, play and compliance in time runs.

use rvdyn::Scenario;

use crate::{
    dynamics::runs::{MODELS, RUNNING, Run, changed},
    support::{Folder, assert_close, number, repo},
};

/// The preset, with every kind of imperfection that it lacks.
fn everything(changes: &[(&str, &str)]) -> Scenario {
    let more = [
        ("drive.errors.disc_pitch_arcsec", "{ tolerance = 3 }"),
        ("drive.errors.crank_phase_arcsec", "{ tolerance = 100 }"),
        ("drive.errors.carrier_bore_tangential_um", "{ tolerance = 1 }"),
        ("drive.bearings.disc.clearance_um", "2"),
        ("drive.bearings.disc.exponent", "1.11"),
        ("drive.bearings.support.preload_um", "3"),
        ("drive.first_stage.shaft_stiffness_nm_per_rad", "3000"),
        ("drive.cranks.twist_stiffness_nm_per_rad", "3e4"),
        ("drive.modification.topological", "{ root_um = 5, tip_um = 5, decay = 4 }"),
        ("input.speed_rpm", "{ smooth = [[0, 0], [0.1, 1815]] }"),
        ("load.torque_nm", "{ smooth = [[0, 100], [0.1, 412]] }"),
        ("load.inertia_kg_m2", "1"),
        ("run.duration_s", "0.3"),
        ("run.sample_rate_hz", "10000"),
    ];
    changed(Scenario::preset("rv-40e").unwrap(), &[&more, changes].concat())
}

#[test]
fn with_everything_on_the_models_agree_and_the_energy_balances() {
    let [torsional, planar] = MODELS.map(|model| Run::of(&everything(&[model])));
    eprintln!("{} {} {}", torsional.pin_difference(&planar), torsional.imbalance(), planar.imbalance());
    assert!(torsional.pin_difference(&planar) < 0.01);
    assert!(torsional.imbalance() < 0.005 && planar.imbalance() < 0.005);
    assert!(planar.last().dissipated_energy > 0.1 * planar.last().input_energy);
}

#[test]
fn with_everything_on_dopri5_agrees() {
    let run = |integrator| {
        Run::of(&everything(&[MODELS[1], ("run.integrator", integrator), ("run.duration_s", "0.12")]))
    };
    let difference = run("'implicit'").pin_difference(&run("'dopri5'"));
    eprintln!("{difference}");
    assert!(difference < 0.005);
}

#[test]
fn an_eccentricity_error_puts_a_line_at_the_crank_frequency() {
    // By virtual work, 4 µm under a quarter of the discs' torque at the crank circle.
    let expected = 4e-6 * (120.0 / 121.0 * 39.0 / 40.0) / (4.0 * 0.036);
    for model in MODELS {
        let error = ("drive.errors.crank_eccentricity_um", "[[4, 0], [0, 0]]");
        let run = Run::reference(&[model, error]).after(0.1);
        assert_close(run.amplitude(10.0, |sample| sample.transmission_error), expected, 0.02);
        assert!(
            Run::reference(&[model]).after(0.1).amplitude(10.0, |s| s.transmission_error) < 0.01 * expected
        );
    }
}

#[test]
fn varying_spur_stiffness_puts_a_line_at_the_spur_mesh() {
    let line = |variation| {
        let run = Run::reference(&[("drive.first_stage.stiffness_variation", variation)]).after(0.1);
        run.amplitude(360.0, |sample| sample.crank_angle[0] + 39.0 / 121.0 * sample.input_angle)
    };
    // A square wave between the compliances of one and of two pairs, at a contact ratio of 1.556.
    let (force, single) = (412.0 / 121.0 / (2.0 * 8.457e-3), 1.5e8 / (1.0 + 0.6 * 0.556));
    let swing = force / single * (1.0 - 1.0 / 1.6) / 25.37e-3;
    assert_close(line("0.6"), swing * 2.0 / std::f64::consts::PI * (0.556 * std::f64::consts::PI).sin(), 0.1);
    assert!(line("0") < 0.05 * swing);
}

#[test]
fn shaft_and_crank_twist_add_their_compliance() {
    let twist = |change| Run::reference(&[("input.speed_rpm", "0"), RUNNING[1], change]).last().clone();
    let rigid = twist(RUNNING[1]);
    let shaft = twist(("drive.first_stage.shaft_stiffness_nm_per_rad", "500"));
    assert_close(
        rigid.transmission_error - shaft.transmission_error,
        rigid.input_torque / 500.0 / 121.0,
        0.005,
    );
    // Each of two cranks takes 3/2 of the input torque, and turns the sun three times as far.
    let cranks = twist(("drive.cranks.twist_stiffness_nm_per_rad", "2000"));
    assert_close(
        rigid.transmission_error - cranks.transmission_error,
        4.5 * rigid.input_torque / 2000.0 / 121.0,
        0.005,
    );
}

#[test]
fn errors_that_preload_get_a_warning_and_errors_that_jam_are_refused() {
    let (folder, scenario) = (Folder::new(), repo("scenarios/reference.toml"));
    for command in ["check", "run", "contact", "hysteresis"] {
        let with = |code, error| folder.exits(code, &[command, &scenario, "--set", error]).1;
        assert!(with(0, "drive.errors.pin_radius_um=7").contains("preload the drive"), "{command}");
        assert!(with(2, "drive.errors.pin_radius_um=25").contains("jam the drive"), "{command}");
    }
}

#[test]
fn a_run_with_tilt_reports_a_true_peak_above_the_hertz_one() {
    let (folder, scenario) = (Folder::new(), repo("scenarios/reference.toml"));
    assert!(folder.json(&["run", &scenario])["peak_face_pressure_mpa"].is_null());
    let tilted = folder.json(&["run", &scenario, "--set", "drive.cycloid.tilt_deg=0.01"]);
    assert!(
        number(&tilted["peak_face_pressure_mpa"]) > 1.2 * number(&tilted["peak_pin_stress"]["stress_mpa"])
    );
}
