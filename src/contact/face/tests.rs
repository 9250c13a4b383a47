use proptest::prelude::*;

use super::*;
use crate::{
    contact::law::PinLaw,
    drive::{Law, examples},
    units::{DEG, MM, UM},
};

const LOAD: FaceLoad = FaceLoad { force: 588.5, relative_radius: 2.9 * MM, peak_force: 588.5 };

fn drive(crown: Crown, tilt: f64) -> Drive {
    let mut drive = Drive { crown, ..examples::reference() };
    drive.cycloid.tilt = tilt;
    drive
}

fn logarithmic(factor: f64) -> Crown {
    Crown::Logarithmic { factor, design_force: None, end_drop: None }
}

/// The pressure in each strip divided by that of Hertz's line contact.
fn over_hertz(drive: &Drive, count: usize) -> Vec<f64> {
    let per_length = LOAD.force / drive.cycloid.face_width;
    let hertz = (per_length * drive.material.contact_modulus() / (PI * LOAD.relative_radius)).sqrt();
    solve(drive, LOAD, count).unwrap().strips.iter().map(|strip| strip.pressure / hertz).collect()
}

/// The mean of `f` from 0 to `end`.
fn mean(end: f64, f: impl Fn(f64) -> f64) -> f64 {
    (0..20_000).map(|i| f(end * (f64::from(i) + 0.5) / 2e4)).sum::<f64>() / 2e4
}

#[test]
fn the_influence_of_a_band_is_the_boussinesq_integral() {
    for length in [0.01, 0.3, 1.0, 1.99, 2.01, 30.0] {
        let direct = 4.0 / PI * mean(1.0, |x| (1.0 - x * x).sqrt() * (length / x).asinh());
        assert!(
            (band_influence(length) - direct).abs() < 5e-5,
            "{length}: {} against {direct}",
            band_influence(length)
        );
    }
}

#[test]
fn the_middle_of_a_long_straight_pin_is_line_contact() {
    let shortfall = |length: f64| {
        let mut drive = drive(Crown::None, 0.0);
        drive.cycloid.face_width = length * MM;
        let load = FaceLoad { force: LOAD.force * length / 10.0, ..LOAD };
        let middle = solve(&drive, load, 100).unwrap().strips[50];
        1.0 - middle.half_width / half_width(&drive, load.force, load.relative_radius)
    };
    // The ends take more than their share, and less so only with the logarithm of the length.
    let [short, long, longer] = [10.0, 40.0, 100.0].map(shortfall);
    assert!(0.0 < longer && longer < long && long < 0.03 && long < short, "{short} {long} {longer}");
}

#[test]
fn the_edge_pressure_of_a_straight_pin_grows_as_the_strips_get_finer() {
    let edges = [25, 50, 100].map(|count| over_hertz(&drive(Crown::None, 0.0), count)[0]);
    assert!(1.1 < edges[0] && 1.03 * edges[0] < edges[1] && 1.03 * edges[1] < edges[2], "{edges:?}");
}

#[test]
fn lundbergs_crown_evens_the_pressure() {
    let pressures = over_hertz(&drive(logarithmic(1.0), 0.0), 100);
    assert!(pressures.iter().all(|pressure| (pressure - 1.0).abs() < 0.01), "{pressures:?}");
}

/// Hertz's point contact, from Johnson's Contact Mechanics, section 4.2.
#[test]
fn a_strong_circular_crown_is_elliptical_contact() {
    let drive = drive(Crown::Circular { end_drop: 40.0 * UM }, 0.0);
    let (modulus, crown_radius) = (drive.material.contact_modulus(), (5.0 * MM).powi(2) / (80.0 * UM));
    let integrals = |aspect: f64| {
        let root = |angle: f64| (1.0 - (1.0 - aspect * aspect) * angle.sin().powi(2)).sqrt();
        (PI / 2.0 * mean(PI / 2.0, |angle| 1.0 / root(angle)), PI / 2.0 * mean(PI / 2.0, root))
    };
    let mut aspect = 0.05;
    for _ in 0..12 {
        let (first, second) = integrals(aspect);
        aspect = (second / (first + (first - second) * crown_radius / LOAD.relative_radius)).sqrt();
    }
    let (first, second) = integrals(aspect);
    let cubed = 3.0 * LOAD.force * crown_radius * (first - second) / (PI * modulus * (1.0 - aspect * aspect));
    let half_length = cubed.cbrt();
    let peak = 1.5 * LOAD.force / (PI * aspect * half_length.powi(2));

    let contact = solve(&drive, LOAD, 100).unwrap();
    let loaded = contact.strips.iter().filter(|strip| strip.pressure > 0.0).count();
    let found =
        [contact.peak_pressure(), loaded as f64 * 0.05 * MM, contact.strips[50].half_width, contact.approach];
    let expected = [peak, half_length, aspect * half_length, peak * aspect * half_length * first / modulus];
    for (found, expected) in found.into_iter().zip(expected) {
        assert!((found / expected - 1.0).abs() < 0.03, "{found} against {expected}");
    }
}

#[test]
fn opposite_tilts_give_mirrored_pressure() {
    let [left, right] = [0.01, -0.01].map(|tilt| over_hertz(&drive(logarithmic(1.5), tilt * DEG), 40));
    assert!(left[5] > 1.05 * left[34]);
    assert!(left.iter().zip(right.iter().rev()).all(|(a, b)| (a - b).abs() < 1e-6));
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: prop::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        cases: 1000,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_pressure_integrates_to_the_force(
        crown in prop_oneof![
            Just(Crown::None),
            (0.0..5.0).prop_map(logarithmic),
            (0.0..100.0 * UM).prop_map(|end_drop| Crown::Circular { end_drop }),
        ],
        tilt in prop_oneof![Just(0.0), -0.02..0.02, -1.0..1.0],
        (force_decades, radius_decades) in (-3.0..4.5f64, -3.5..-0.5f64),
        count in 3..40usize,
    ) {
        let force = 10f64.powf(force_decades);
        let load = FaceLoad { force, relative_radius: 10f64.powf(radius_decades), peak_force: force };
        let strips = solve(&drive(crown, tilt * DEG), load, count).unwrap().strips;
        let per_length = strips.iter().map(|strip| PI / 2.0 * strip.pressure * strip.half_width);
        prop_assert!((per_length.sum::<f64>() * 10.0 * MM / count as f64 / force - 1.0).abs() < 1e-3);
    }
}

/// The `hertz` law quotes the compression of a half-space down to the depth `h = b`. The face solver gives
/// that of the surface against infinity, and Boussinesq's solution that of the point at depth `h`. They agree
/// within 0.7 %; the rest is the law taking the line to be infinitely long, which at that depth it is not.
#[test]
fn the_hertz_law_agrees_with_the_face_solver() {
    let mut drive = drive(logarithmic(1.0), 0.0);
    drive.contact.law = Law::Hertz;
    let (nu, face, pin) = (0.3, drive.cycloid.face_width, drive.cycloid.pin_radius);
    for (force, relative_radius) in [(20.0, 1e-3), (600.0, 1e-3), (600.0, 0.02), (6000.0, 3e-3)] {
        let contact = solve(&drive, FaceLoad { force, relative_radius, peak_force: force }, 100).unwrap();
        let q = force / (2.0 * PI * drive.material.contact_modulus() * face);
        let half_pin = |half_width: f64| q * (2.0 * (4.0 * pin / half_width).ln() - 1.0);
        let groove = half_pin(pin / 2.0) + q * (2.0 * (4.0 * face / pin).ln() - nu / (1.0 - nu));
        let at_depth = q * (2.0 * 0.5f64.asinh() + 1.0 / (5f64.sqrt() * (1.0 - nu)));
        let tooth = contact.approach / 2.0 - at_depth;
        let penetration = tooth + half_pin(contact.strips[50].half_width) + groove;
        let found = PinLaw::new(&drive).respond(penetration, relative_radius).0;

        assert!((found / force - 1.0).abs() < 0.01, "{found} N for {force} N");

        // Well within the face the quoted formula is exact: take the depth as a hundredth of it.
        let depth = face / 100.0;
        let at_depth = q * (2.0 * 50f64.asinh() + 1.0 / (1.0 - nu));
        let quoted = q * (2.0 * (2.0 * depth / contact.strips[50].half_width).ln() - nu / (1.0 - nu));
        assert!((contact.approach / 2.0 - at_depth - quoted).abs() < 1e-3 * contact.approach);
    }
}

#[test]
fn block_elimination_agrees_with_a_pivoted_factorisation() {
    let entry =
        |row: usize, column: usize| (1.0 + column as f64 / 300.0) / (1.0 + row.abs_diff(column) as f64);
    let (system, known) =
        (DMatrix::from_fn(301, 301, entry), DVector::from_fn(301, |row, _| (row as f64).sin()));
    let expected = system.clone().lu().solve(&known).unwrap();
    assert!((solve_by_blocks(system, known).unwrap() - &expected).amax() < 1e-12 * expected.amax());
}
