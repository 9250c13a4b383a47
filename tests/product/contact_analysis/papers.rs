//! The published cases, which docs/validation-papers.md lists.

use super::{largest, least, numbers, of_pins, solve};
use crate::support::{assert_close, number};

const FOUR_TORQUES: &str = "contact papers/load-sharing --method handbook --torque-nm 412,618,1030,2060";

#[test]
fn the_load_sharing_table_reproduces_with_the_fitted_constant() {
    let published = [
        ([6.588, 121.819], 13, 50.4, 588.5),
        ([5.355, 131.347], 14, 69.8, 824.9),
        ([3.981, 142.866], 15, 140.2, 1286.1),
        ([2.495, 156.228], 17, 94.7, 2416.8),
    ];
    let found = solve(FOUR_TORQUES);
    for (i, (zone, count, lightest, heaviest)) in published.into_iter().enumerate() {
        let (sharing, forces) = (&found[i], of_pins(&found[i], "force_n"));
        assert_close(number(&sharing["zone_deg"]["min"]), zone[0], 5e-3);
        assert_close(number(&sharing["zone_deg"]["max"]), zone[1], 5e-3);
        assert_close(largest(&forces), heaviest, 5e-3);
        assert!((least(&forces) - lightest).abs() < 0.5);
        let numbered: Vec<_> = (1..=count).map(f64::from).collect();
        assert_eq!(of_pins(sharing, "index"), numbered);
        assert_eq!(of_pins(sharing, "phase_deg"), numbered.iter().map(|pin| 9.0 * pin).collect::<Vec<_>>());
    }
}

#[test]
fn the_printed_constant_gives_higher_peaks() {
    let found = solve(&format!("{FOUR_TORQUES} --set drive.handbook.width_constant=4.99e-3"));
    for (i, peak) in [619.0, 860.8, 1328.1, 2467.6].into_iter().enumerate() {
        assert_close(largest(&of_pins(&found[i], "force_n")), peak, 5e-3);
    }
}

#[test]
fn the_transient_studys_forces_reproduce_and_its_stresses_are_low_by_root_two() {
    let forces = [361.7, 910.8, 1025.2, 939.1, 741.6, 472.5, 152.7];
    let stresses = [205.4, 556.3, 901.5, 1148.4, 1178.2, 980.4, 552.3];
    let found = solve("contact papers/transient-contact --method handbook");
    assert_eq!(of_pins(&found, "phase_deg"), [18.0, 27.0, 36.0, 45.0, 54.0, 63.0, 72.0]);
    for i in 0..7 {
        assert!((of_pins(&found, "force_n")[i] - forces[i]).abs() < 2.0);
        assert_close(of_pins(&found, "stress_mpa")[i], 2f64.sqrt() * stresses[i], 0.01);
    }
    assert_close(number(&found["safety_factor"]), 1902.0 / 1664.0, 1e-3);
}

#[test]
fn more_load_brings_more_pins_into_contact() {
    let found = solve("contact papers/transient-contact --span mesh --torque-nm 206,412,824,1236");
    let counts = [0, 1, 2, 3].map(|i| ["min", "max"].map(|end| number(&found[i]["pins_in_contact"][end])));
    assert!(counts.iter().all(|[fewest, most]| fewest < most), "{counts:?}");
    assert!(counts.is_sorted() && counts[0][1] < counts[3][0], "{counts:?}");
}

#[test]
fn mesh_stiffness_follows_eccentricity_and_hardly_pin_radius() {
    let mean = |scenario: &str, key: &str| {
        let line = format!("stiffness papers/{scenario} --torque-nm 800 --set drive.cycloid.{key}");
        number(&solve(&line)["mean_mesh_stiffness_nm_per_rad"])
    };
    let changes = |scenario: &str| {
        let base = mean(scenario, "eccentricity_mm=2.2");
        ["eccentricity_mm=2.0", "eccentricity_mm=2.4", "pin_radius_mm=2.8", "pin_radius_mm=3.2"]
            .map(|key| 100.0 * (mean(scenario, key) / base - 1.0))
    };
    let plain = changes("mesh-stiffness");
    assert!(
        plain.iter().zip([-15.1, 18.0, 0.0, 0.0]).all(|(found, published)| (found - published).abs() < 3.0)
    );
    // With the study's modifications the trend is weaker than published.
    let modified = changes("mesh-stiffness-modified");
    assert!(plain[0] < modified[0] && modified[0] < -10.0 && 10.0 < modified[1] && modified[1] < plain[1]);
}

#[test]
fn the_topological_clearance_is_u_shaped() {
    let found = solve("profile papers/topological");
    assert_eq!(numbers(&found["phase_deg"])[360], 0.0);
    let flank = &numbers(&found["meshing_clearance_um"])[360..];
    assert_close(flank[0], 40.0, 1e-3);
    assert_close(flank[360], 40.0, 1e-3);
    assert!(largest(&flank[60..=270]) < 1.0, "the working segment is from 30° to 135°");
    assert!(flank[..=120].is_sorted_by(|a, b| a > b) && flank[240..].is_sorted());
}

#[test]
fn topological_relief_shares_the_load_better_than_equidistant() {
    for method in ["handbook", "equilibrium"] {
        let [topological, equidistant] = ["topological", "topological-equidistant"]
            .map(|name| solve(&format!("contact papers/{name} --torque-nm 570 --method {method}")));
        assert!(of_pins(&topological, "force_n").len() >= 2 * of_pins(&equidistant, "force_n").len());
        for key in ["force_n", "stress_mpa"] {
            assert!(largest(&of_pins(&topological, key)) < 0.9 * largest(&of_pins(&equidistant, key)));
        }
    }
}

#[test]
fn the_dynamic_forces_study_is_an_unmodified_drive_with_three_cranks() {
    let found = solve("contact papers/dynamic-forces --method handbook");
    let forces = of_pins(&found, "force_n");
    assert_eq!(forces.len(), 19);
    assert_close(largest(&forces), 786.0, 0.05);
    assert_close(number(&found["tangential_resultant_n"]["max"]) / 3.0, 2492.0, 0.01);
}

/// The pressure in each of 100 strips over Hertz's, on the study's most loaded pin.
fn across_the_face(case: &str) -> Vec<f64> {
    let found = solve(&format!("face papers/{case} --method handbook"));
    assert_eq!(found["phase_deg"], 36.0);
    numbers(&found["pressure_mpa"]).iter().map(|pressure| pressure / number(&found["hertz_mpa"])).collect()
}

#[test]
fn a_straight_pin_is_flat_in_the_middle_with_a_spike_at_each_end() {
    let pressures = across_the_face("load-sharing");
    assert!(pressures[5..95].iter().all(|pressure| (pressure - 1.0).abs() < 0.05));
    assert!(pressures[0] > 1.2 * pressures[1] && pressures[99] > 1.2 * pressures[98]);
}

#[test]
fn a_crowned_pin_has_one_smooth_hump() {
    let pressures = across_the_face("face-crowned");
    assert!(pressures[..50].is_sorted() && pressures[50..].is_sorted_by(|a, b| a >= b));
    assert!(largest(&pressures) < 1.05);
    let even = across_the_face("face-crowned --set drive.crown.factor=1");
    assert!(even[10..90].iter().all(|pressure| (pressure - 1.0).abs() < 0.05));
}

#[test]
fn tilt_overloads_one_end_and_crowning_smooths_it() {
    let [aligned, tilted, both] = ["load-sharing", "face-tilted", "face-tilted-crowned"].map(across_the_face);
    assert!(tilted[0] > 1.2 * aligned[0] && tilted[0] > 1.2 * tilted[1] && tilted[99] < 1.0);
    assert!(both[10] > 1.5 * both[89] && both[0] < 1.01 * both[1] && largest(&both) < aligned[0]);
}
