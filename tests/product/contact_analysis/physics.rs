//! Balance, symmetry, and agreement with a run in time.

use std::f64::consts::PI;

use rvdyn::ResultFile;
use serde_json::Value;

use super::{arguments, largest, numbers, of_pins, solve};
use crate::support::{Folder, assert_close, number};

/// Every modification at once.
const MODIFIED: &str = "--set drive.modification.shift_um=-5 --set drive.modification.angular_arcsec=20 \
    --set drive.modification.topological={root_um=15,tip_um=10,working_deg=[30,135]} \
    --set drive.modification.table_um=[[0,0],[35,0],[55,1.5],[90,0],[180,0]]";

#[test]
fn a_slow_run_agrees_with_the_static_solution() {
    // At 0.1 s the cranks have turned back by 3.9°.
    let slow = "--set input.speed_rpm=20.1666667 --set load.torque_nm=412 --set run.duration_s=0.1";
    for (model, modification) in [("torsional", ""), ("torsional", MODIFIED), ("planar", MODIFIED)] {
        let folder = Folder::new();
        let line =
            format!("run papers/load-sharing {modification} {slow} --set run.model={model} -o slow.h5");
        folder.ok(&arguments(&line));
        let result = ResultFile::open(folder.path("slow.h5")).unwrap();
        let last = |channel: String| *result.read(&channel).unwrap().last().unwrap();

        let found = solve(&format!("contact papers/load-sharing {modification} --crank-deg -3.9"));
        for (channel, key, unit) in [("force", "force_n", 1.0), ("stress", "stress_mpa", 1e6)] {
            let peak = largest(&of_pins(&found, key));
            for pin in ["pins", "unloaded_pins"].iter().flat_map(|list| found[list].as_array().unwrap()) {
                let in_time = last(format!("/pins/{channel}[0,{}]", pin["index"])) / unit;

                assert!(
                    (in_time - number(&pin[key])).abs() < 5e-3 * peak,
                    "{model}: {in_time} against {pin}"
                );
            }
        }
        let error = last("/output/transmission_error".into()).to_degrees() * 3600.0;
        assert_close(error, number(&found["transmission_error_arcsec"]["max"]), 5e-3);
    }
}

#[test]
fn the_envelope_over_a_crank_turn_matches_the_multibody_solution() {
    let found = solve("contact reference --torque-nm 412 --span crank");
    assert_eq!(found["pins_in_contact"], serde_json::json!({ "min": 9.0, "max": 10.0 }));
    // The multibody drive turns at rated speed and still rings a little, hence 3 %.
    assert_close(number(&found["peak_pin_force"]["force_n"]), 668.9, 0.03);
    assert_close(number(&found["disc_bearing_n"]["max"]), 4785.0, 0.03);
    assert_close(number(&found["disc_bearing_n"]["min"]), 790.0, 0.03);
    assert_close(number(&found["input_torque_nm"]["max"]), 412.0 / 121.0, 1e-3);
}

#[test]
fn a_negative_torque_loads_the_mirror_image() {
    for method in ["equilibrium", "handbook"] {
        let found =
            solve(&format!("contact papers/load-sharing {MODIFIED} --method {method} --torque-nm 412,-412"));
        let pairs = |key| of_pins(&found[0], key).into_iter().zip(of_pins(&found[1], key));
        assert!(pairs("index").count() > 5 && pairs("index").all(|(one, other)| one + other == 40.0));
        assert!(pairs("phase_deg").all(|(one, other)| one > 0.0 && (one + other).abs() < 1e-3));
        assert!(pairs("force_n").all(|(one, other)| (one - other).abs() < 0.1));
    }
}

#[test]
fn relief_on_the_positive_phases_is_felt_by_a_positive_torque_only() {
    let table = "--set drive.modification.table_um=[[-180,0],[0,0],[30,0],[40,5],[50,0],[170,0]]";
    for method in ["equilibrium", "handbook"] {
        let line = format!("contact reference --method {method} --torque-nm 412,-412");
        let (plain, relieved) = (solve(&line), solve(&format!("{line} {table}")));
        assert!(
            number(&relieved[0]["peak_pin_force"]["force_n"])
                > 1.03 * number(&plain[0]["peak_pin_force"]["force_n"])
        );
        assert_close(
            number(&relieved[1]["peak_pin_force"]["force_n"]),
            number(&plain[1]["peak_pin_force"]["force_n"]),
            1e-4,
        );
    }
}

#[test]
fn on_stiff_bearings_a_conjugate_tooth_shares_load_as_the_handbook_says() {
    let stiff = "--set drive.modification.equidistant_um=0 --set drive.first_stage.mesh_stiffness_n_per_m=1e13 \
        --set drive.bearings.disc.stiffness_n_per_m=1e13 --set drive.bearings.support.stiffness_n_per_m=1e13";
    // Each of two discs takes 39/40 of half the torque that reaches the housing, which is 120/121 of it.
    let share = 0.5 * 39.0 / 40.0 * 120.0 / 121.0;
    let line = format!(
        "contact reference --torque-nm 412 --crank-deg 4 {stiff} --set drive.handbook.torque_share={share}"
    );
    let [equilibrium, handbook] = ["", "--method handbook"].map(|method| solve(&format!("{line} {method}")));
    let [found, expected] = [&equilibrium, &handbook].map(|sharing| of_pins(sharing, "force_n"));
    assert_eq!(found.len(), expected.len());
    assert!(
        found.iter().zip(&expected).all(|(a, b)| (a - b).abs() < 0.02 * largest(&expected)),
        "{found:?} {expected:?}"
    );
    for end in ["min", "max"] {
        let [found, expected] =
            [&equilibrium, &handbook].map(|sharing| number(&sharing["disc_bearing_n"][end]));
        assert_close(found, expected, 0.05);
    }
}

#[test]
fn friction_costs_input_torque_forwards_and_saves_it_backwards() {
    let line = "contact reference --torque-nm 412 --output-speed-rpm 30 --set drive.contact.friction=0.02";
    let input = |found: &Value| number(&found["input_torque_nm"]["max"]) * 121.0 / 412.0;
    assert_close(input(&solve(line)), 1.0, 1e-3);
    for (way, sign) in [("forward", 1.0), ("backward", -1.0)] {
        // Each pin of the two discs loses its friction force times its sliding speed.
        let found = solve(&format!("{line} --sliding {way}"));
        let pins = of_pins(&found, "force_n").into_iter().zip(of_pins(&found, "sliding_speed_m_per_s"));
        let loss = pins.map(|(force, speed)| 2.0 * 0.02 * force * speed).sum::<f64>() / (412.0 * PI);
        assert_close(input(&found) - 1.0, sign * loss, 0.05);
        assert_close(1.0 - number(&found["efficiency_percent"]["max"]) / 100.0, loss, 0.05);
    }
}

#[test]
fn a_thick_pin_is_found_by_a_longer_span_only() {
    let radii: Vec<_> = (0..40).map(|pin| if pin == 7 { "2" } else { "0" }).collect();
    let line = format!(
        "contact reference --disc 0 --set drive.cycloid.discs=1 --set drive.errors.pin_radius_um=[{}]",
        radii.join(",")
    );
    let [cycle, turn] =
        ["mesh", "crank"].map(|span| solve(&format!("{line} --span {span}"))["peak_pin_force"].clone());
    assert_eq!(turn["pin"], 7);
    assert!(number(&turn["force_n"]) > 1.2 * number(&cycle["force_n"]));
}

#[test]
fn mesh_stiffness_is_the_sum_over_the_loaded_pins() {
    let phases = of_pins(&solve("contact reference --torque-nm 412"), "phase_deg");
    let lever = |phase: f64| 0.0507 * phase.sin() / (1.0 + 0.8125f64.powi(2) - 1.625 * phase.cos()).sqrt();
    let expected: f64 = phases.iter().map(|phase| 2.0 * 2.5e8 * lever(phase.to_radians()).powi(2)).sum();
    for factor in [1.0, 0.7] {
        let found = solve(&format!("stiffness reference --torque-nm 412 --mesh-factor {factor}"));
        assert_close(numbers(&found["mesh_stiffness_nm_per_rad"])[0], factor * expected, 1e-6);
    }
}

#[test]
fn drive_stiffness_is_torque_over_twist_and_the_supports_share_is_a_hand_calculation() {
    let [below, found, above] =
        [410, 412, 414].map(|torque| solve(&format!("stiffness reference --torque-nm {torque}")));
    let twist =
        number(&below["mean_transmission_error_arcsec"]) - number(&above["mean_transmission_error_arcsec"]);
    let stiffness = number(&found["mean_drive_stiffness_nm_per_rad"]);
    assert_close(stiffness, 4.0 / (twist / 3600.0).to_radians(), 1e-3);
    // Two supports of 4e8 N/m at 36 mm carry the whole torque.
    assert_close(
        number(&found["twist_shares"]["support_bearings"]),
        stiffness / (8e8 * 0.036f64.powi(2)),
        1e-3,
    );
}

#[test]
fn the_face_carries_the_pins_force() {
    let sharing = solve("contact papers/face-tilted-crowned");
    let stressed = &sharing["peak_pin_stress"];
    let found = solve(&format!("face papers/face-tilted-crowned --pin {}", stressed["pin"]));
    assert_eq!((&found["force_n"], &found["hertz_mpa"]), (&stressed["force_n"], &stressed["stress_mpa"]));
    assert_eq!(found["peak_pressure_mpa"], sharing["peak_face_pressure_mpa"]);
    let heaviest = solve("face papers/face-tilted-crowned");
    assert_ne!(heaviest["pin"], found["pin"]);
    assert_eq!(heaviest["most_stressed"]["peak_pressure_mpa"], found["peak_pressure_mpa"]);
    let allowed = number(&sharing["allowable_stress_mpa"]);
    assert_close(number(&sharing["safety_factor"]), allowed / number(&found["peak_pressure_mpa"]), 1e-12);
    let strips = numbers(&found["pressure_mpa"]).into_iter().zip(numbers(&found["half_width_mm"]));
    let force: f64 = strips.map(|(pressure, half_width)| PI / 2.0 * pressure * half_width * 0.1).sum();
    assert_close(force, number(&found["force_n"]), 1e-4);
}
