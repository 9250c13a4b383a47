use fearless_simd::Level;

use glam::{DVec2, DVec3};

use super::*;
use crate::{
    contact::damper::Weights,
    drive::{Drive, Law, PinErrors, Topological, examples::reference, tooth::Tooth},
    lanes::dispatch,
    units::UM,
};

/// The pin loads of disc `disc` at `rotation`, displaced from its ideal position by `misplacement` in the
/// frame of its eccentric.
fn pressed(drive: &Drive, disc: usize, rotation: f64, misplacement: DVec2) -> PinLoads {
    let (ring, arm) = (PinRing::new(drive), DVec2::from_angle(drive.cycloid.arm_angle(disc, rotation)));
    let position = (drive.cycloid.eccentricity * arm + arm.rotate(misplacement)).extend(rotation);
    let mut loads = ring.unloaded();
    let friction_ratio = loads.friction_ratio.clone();
    let friction =
        Some(PinFriction { committed: &friction_ratio, moved: DVec3::new(0.0, 0.0, 3e-5), scale: 1.0 });
    let motion = DiscMotion { position, velocity: DVec3::new(1e-3, 2e-3, 0.1), friction };
    dispatch!(Level::new(), simd => {
        ring.find_penetrations(simd, disc, position, arm, &mut loads);
        let (resistance, _) = ring.linearise(simd, &motion, &mut loads, Weights { stiffness: 1.0, damping: 1e4 });
        assert_eq!(ring.contact_forces(simd, &motion, &mut loads, &mut MeshAccumulator::new(simd)), resistance);
    });
    loads
}

fn relieved(pins: usize) -> Drive {
    let mut drive = reference();
    drive.cycloid.pins = pins;
    drive.contact.law = Law::Hertz;
    drive.contact.friction = 0.1;
    drive.modification.shift = -3.0 * UM;
    drive.modification.angular = 2e-5;
    drive.modification.topological = Some(Topological { root: 5.0 * UM, tip: 8.0 * UM, decay: 2.0 });
    drive
}

#[test]
fn a_disc_in_its_ideal_place_clears_each_pin_by_the_modification() {
    for (pins, disc, rotation) in [(40, 0, 0.0), (40, 1, -7.3), (37, 1, 0.4321)] {
        let drive = relieved(pins);
        let loads = pressed(&drive, disc, rotation, DVec2::ZERO);
        for pin in 0..pins {
            let phase = drive.cycloid.pin_angle(pin) - drive.cycloid.arm_angle(disc, rotation);
            let gap = Tooth::new(&drive.cycloid, &drive.modification).gap(phase);
            assert!((gap + loads.penetration[pin]).abs() < 0.2 * UM, "pin {pin}: {gap} m");
        }
    }
}

/// Asserts that each loaded pin's penetration is its distance from the path that the disc was ground for, less the gap.
fn assert_true_distances(drive: &Drive, misplacement: DVec2, tolerance: f64) {
    let (cycloid, rotation) = (&drive.cycloid, 0.02);
    let loads = pressed(drive, 0, rotation, misplacement);
    let arm = DVec2::from_angle(cycloid.arm_angle(0, rotation));
    let (centre, radius) = (
        cycloid.eccentricity * arm + arm.rotate(misplacement),
        cycloid.pin_circle_radius + drive.modification.shift,
    );
    let path = |angle: f64| {
        let throw = cycloid.eccentricity * DVec2::from_angle(cycloid.pins as f64 * angle);
        centre + DVec2::from_angle(rotation).rotate(radius * DVec2::from_angle(angle) - throw)
    };
    let loaded: Vec<_> = (0..cycloid.pins).filter(|&pin| loads.force[pin] > 0.0).collect();
    assert!(loaded.len() >= 2, "{loaded:?}");
    for pin in loaded {
        let place = cycloid.pin_circle_radius * DVec2::from_angle(cycloid.pin_angle(pin));
        let distance = |angle: f64| path(angle).distance(place);
        let nearest =
            [1e-3, 1e-5, 1e-7, 1e-9].into_iter().fold(cycloid.pin_angle(pin) - rotation, |near, step| {
                (-100..=100)
                    .map(|i| near + f64::from(i) * step)
                    .min_by(|a, b| distance(*a).total_cmp(&distance(*b)))
                    .unwrap()
            });
        let error = distance(nearest) - drive.modification.equidistant - loads.penetration[pin];
        assert!(error.abs() < tolerance, "pin {pin} is off by {error} m");
    }
}

#[test]
fn penetration_is_the_distance_to_the_true_path_of_the_pin() {
    assert_true_distances(&reference(), DVec2::new(-2.0 * UM, 9.0 * UM), 0.01 * UM);
}

#[test]
fn so_it_is_with_gaps_of_half_a_millimetre() {
    for (equidistant, shift) in [(0.0, -500.0), (500.0, 0.0), (700.0, 300.0)] {
        let mut drive = reference();
        let cycloid = &mut drive.cycloid;
        (cycloid.pins, cycloid.pin_circle_radius, cycloid.pin_radius, cycloid.eccentricity) =
            (12, 0.0405, 0.0047, 0.002);
        (drive.modification.equidistant, drive.modification.shift) = (equidistant * UM, shift * UM);
        assert_true_distances(&drive, DVec2::new(-100.0 * UM, 750.0 * UM), 1e-4 * UM);
    }
}

#[test]
fn equal_errors_on_all_pins_act_as_the_equal_modification() {
    let (mut modified, mut faulty) = (reference(), reference());
    modified.modification.equidistant += 2.0 * UM;
    modified.modification.shift = -3.0 * UM;
    faulty.errors.pins = vec![PinErrors { radius: -2.0 * UM, radial: 3.0 * UM, tangential: 0.0 }; 40];
    let [modified, faulty] =
        [modified, faulty].map(|drive| pressed(&drive, 0, 0.3, DVec2::new(0.0, 14.0 * UM)));
    assert!(modified.loaded > 5);
    for (a, b) in modified.force.iter().zip(&*faulty.force) {
        assert!((a - b).abs() < 1e-3, "{a} N against {b} N");
    }
}

#[test]
fn equal_pitch_errors_act_as_a_turn_of_the_disc() {
    // The turn adds up to 250 N. Pitch errors are taken to first order, which leaves about 2 N.
    let (mut drive, turn) = (reference(), 2e-5);
    let (rotation, misplacement) = (0.3, DVec2::new(0.0, 14.0 * UM));
    // Turning the disc about its centre turns its eccentric back.
    let throw = drive.cycloid.eccentricity * DVec2::X;
    let further = DVec2::from_angle(39.0 * turn).rotate(throw + misplacement) - throw;
    let turned = pressed(&drive, 1, rotation + turn, further);
    drive.errors.discs[1].pitch = vec![turn; 39];
    let faulty = pressed(&drive, 1, rotation, misplacement);
    for (a, b) in turned.force.iter().zip(&*faulty.force) {
        assert!((a - b).abs() < 3.0, "{a} N against {b} N");
    }
}
