use fearless_simd::Level;
use glam::{DVec2, DVec3};

use super::*;
use crate::{
    contact::kernel::PinLoads,
    drive::{
        Drive, Law, Output,
        body::{DiscBody, Windows},
        examples::{hollow, reference, single_stage},
        mounting::Mounting,
    },
    lanes::dispatch,
    statics::{Pose, Statics},
    units::{MM, UM},
};

fn imperfect() -> Drive {
    let mut drive = reference();
    drive.cranks.count = 3;
    drive.contact.law = Law::Hertz;
    drive.first_stage_mut().unwrap().shaft_stiffness = Some(2e3);
    drive.cranks.twist_stiffness = Some(3e4);
    drive.bearings.disc.clearance = 3.0 * UM;
    drive.bearings.support.exponent = 10.0 / 9.0;
    drive.bearings.main.preload = 5.0 * UM;
    drive.errors.sun_runout = DVec2::new(4.0, 3.0) * UM;
    drive.errors.cranks[1].planet_runout = DVec2::new(0.0, 5.0) * UM;
    drive.first_stage_mut().unwrap().backlash = 20.0 * UM;
    drive
}

/// A drive with enough cranks to need a second row of lanes.
fn largest() -> Drive {
    let mut drive = imperfect();
    (drive.cycloid.discs, drive.cranks.count) = (4, 6);
    drive
}

/// The imperfect drive with elastic discs, in a ring that distorts.
pub(super) fn elastic(cranks: usize) -> Drive {
    let mut drive = imperfect();
    drive.cranks.count = cranks;
    let windows = Some(Windows { inner_radius: 26.0 * MM, outer_radius: 51.0 * MM, span: 0.3 });
    drive.disc_body =
        Some(DiscBody { is_elastic: true, centre_hole_radius: 12.0 * MM, bore_radius: 15.0 * MM, windows });
    let amplitudes =
        [DVec2::X, DVec2::new(6.0, -3.0), DVec2::ZERO, DVec2::Y].map(|amplitude| amplitude * UM / 1e3);
    drive.mounting =
        Some(Mounting { stiffness: 1e7, common: amplitudes, opposed: amplitudes.map(DVec2::perp) });
    drive
}

/// Drives of every layout with either output, and one so loose that it needs the exact geometry.
fn family() -> Vec<Drive> {
    let mut loose = single_stage();
    (loose.modification.equidistant, loose.modification.shift) = (300.0 * UM, -200.0 * UM);
    let mounted = Drive { mounting: elastic(3).mounting, ..single_stage() };
    let drives = [
        reference(),
        imperfect(),
        largest(),
        hollow(),
        single_stage(),
        loose,
        elastic(3),
        elastic(5),
        mounted,
    ];
    drives.into_iter().flat_map(|drive| [Drive { output: Output::Housing, ..drive.clone() }, drive]).collect()
}

fn loaded(drive: &Drive) -> (Mechanism, Vector) {
    // The error of the pins' closed form grows with a disc's offset from its ideal place. With an elastic structure,
    // half the torque causes about the same offset.
    let torque = if drive.mounting.is_some() { 206.0 } else { 412.0 };
    let pose = Pose { angle: 0.37, torque, radial_force: 2000.0, sliding: 0.0 };
    (Mechanism::new(drive), Statics::new(drive).solve(pose).unwrap().position)
}

fn held(topology: Topology) -> DofSet {
    topology.dofs.without(topology.input)
}

fn at(mechanism: &Mechanism, position: &Vector, tangent: Option<&mut Tangent>) -> Forces {
    let mut forces = mechanism.unloaded();
    mechanism.evaluate(
        Motion { position, velocity: &Vector::default(), friction: None },
        &mut forces,
        tangent,
    );
    forces
}

/// Asserts that the tangent is the derivative of the forces in an implicit step, where the velocity and the slip follow
/// the displacement. The step starts at the output `speed` and has a displacement of `slide` rad of the output.
fn assert_tangent(drive: &Drive, speed: f64, slide: f64) {
    let ((mechanism, position), per_time) = (loaded(drive), 2e4);
    let (topology, slope) = (mechanism.topology, mechanism.rigid(0.37).slope);
    let committed = FrictionState::of(&mechanism.unloaded());
    let resistance = |change: &Vector, tangent: Option<&mut Tangent>| {
        let position = topology.vector(|body| position[body] + change[body]);
        let velocity = topology.vector(|body| speed * slope[body] + per_time * change[body]);
        let (moved, mut forces) =
            (topology.vector(|body| slide * slope[body] + change[body]), mechanism.unloaded());
        let motion =
            Motion { position: &position, velocity: &velocity, friction: Some((&committed, &moved)) };
        mechanism.evaluate(motion, &mut forces, tangent);
        forces.resistance
    };
    let mut tangent = Tangent::new(topology);
    tangent.weights = Weights { stiffness: 1.0, damping: per_time };
    resistance(&Vector::ZERO, Some(&mut tangent));
    for column in topology.dofs.iter() {
        let step = 1e-10 / mechanism.levers().at(column);
        let [before, after] =
            [-step, step].map(|step| resistance(&nudged(&Vector::ZERO, column, step), None));
        for row in topology.dofs.iter() {
            let found = (after.at(row) - before.at(row)) / (2.0 * step);
            let error = (found - tangent.entry(row, column))
                / (tangent.entry(row, row) * tangent.entry(column, column)).sqrt();
            assert!(error.abs() < 1e-3, "ratio {}, {row:?} by {column:?}: {error}", drive.ratio());
        }
    }
}

fn nudged(vector: &Vector, dof: Dof, step: f64) -> Vector {
    let mut nudged = *vector;
    *nudged.at_mut(dof) += step;
    nudged
}

#[test]
fn the_tangent_is_the_derivative_of_the_forces() {
    family().iter().for_each(|drive| assert_tangent(drive, 0.0, 0.0));
}

#[test]
fn so_it_is_at_speed_while_friction_sticks_and_while_it_slides() {
    for mut drive in family() {
        (drive.contact.friction, drive.seals.output_torque, drive.seals.input_drag) = (0.05, 4.0, 1e-3);
        for bearing in [&mut drive.bearings.disc, &mut drive.bearings.support, &mut drive.bearings.main] {
            (bearing.friction, bearing.drag) = (0.01, 1e-3);
        }
        if let crate::drive::Layout::SingleStage(pins) = &mut drive.layout {
            pins.friction = 0.05;
        }
        for slide in [1e-8, 2e-3] {
            assert_tangent(&drive, 0.5, slide);
        }
    }
}

#[test]
fn the_forces_are_the_derivative_of_the_energy() {
    for drive in family() {
        let (mechanism, position) = loaded(&drive);
        let resistance = at(&mechanism, &position, None).resistance;
        for dof in mechanism.topology.dofs.iter() {
            let (lever, energy) = (mechanism.levers().at(dof), |step| {
                at(&mechanism, &nudged(&position, dof, step), None).energy
            });
            let error = (energy(1e-10 / lever) - energy(-1e-10 / lever)) / 2e-10 - resistance.at(dof) / lever;
            assert!(error.abs() < 3.0, "ratio {}: {error} N of some 5000 N on {dof:?}", drive.ratio());
        }
    }
}

#[test]
fn rigid_motion_strains_nothing() {
    let sized = |(discs, cranks, pins)| {
        let mut drive = reference();
        (drive.cycloid.discs, drive.cranks.count, drive.cycloid.pins) = (discs, cranks, pins);
        drive
    };
    let sizes = [(1, 2, 40), (2, 3, 37), (3, 4, 24), (4, 6, 48)].map(sized);
    for drive in sizes.into_iter().chain([hollow(), single_stage()]) {
        for output in [Output::Carrier, Output::Housing] {
            let drive = Drive { output, modification: Default::default(), ..drive.clone() };
            let mechanism = Mechanism::new(&drive);
            let (rigid, mut forces) = (mechanism.rigid(2.345), mechanism.unloaded());
            let motion = Motion { position: &rigid.position, velocity: &rigid.slope, friction: None };
            mechanism.evaluate(motion, &mut forces, None);
            assert!(forces.resistance.iter().all(|force| force.length() < 1e-4), "{:?}", forces.resistance);
            let (masses, topology) = (mechanism.masses(0.0), mechanism.topology);
            let momentum = topology.vector(|body| masses[body] * rigid.slope[body]);
            assert!((topology.dot(&momentum, &rigid.slope) / drive.rigid_inertia() - 1.0).abs() < 1e-12);
        }
    }
}

#[test]
fn every_layout_has_its_ratio_and_passes_the_torque_by_it() {
    let ratios =
        [(reference(), [121.0, -120.0]), (hollow(), [-484.0, 480.0]), (single_stage(), [-39.0, 40.0])];
    for (drive, ratios) in ratios {
        for (output, ratio) in [Output::Carrier, Output::Housing].into_iter().zip(ratios) {
            let drive = Drive { output, ..drive.clone() };
            let mut statics = Statics::new(&drive);
            let found = statics.solve(Pose { angle: 0.37, torque: 412.0, ..Pose::default() }).unwrap();
            assert_eq!(drive.ratio(), ratio);
            assert!(
                (found.input_torque * drive.reduction() / 412.0 - 1.0).abs() < 0.01
                    && found.transmission_error < 0.0
            );
        }
    }
}

#[test]
fn the_inverse_solves_the_whole_system() {
    for (discs, cranks) in [(1, 2), (2, 3), (2, 4), (3, 4), (4, 6)] {
        let mut drive = imperfect();
        (drive.cycloid.discs, drive.cranks.count) = (discs, cranks);
        let (mechanism, position) = loaded(&drive);
        let (topology, mut tangent) = (mechanism.topology, Tangent::new(mechanism.topology));
        at(&mechanism, &position, Some(&mut tangent));
        tangent.add_entry(
            Dof { body: topology.disc(0), axis: 1 },
            Dof { body: topology.disc(0), axis: 0 },
            1e8,
        );
        let load = topology.vector(|body| DVec3::new(3.0, -2.0, 0.1) * (body as f64 - 2.5));
        let mut inverse = Inverse::new(topology);
        inverse.update(&tangent, held(topology));
        let x = inverse.solve(topology, &load);
        for row in held(topology).iter() {
            let force: f64 =
                topology.dofs.iter().map(|column| tangent.entry(row, column) * x.at(column)).sum();
            assert!((force - load.at(row)).abs() < 1e-8, "{row:?}");
        }
    }
}

#[test]
fn stiffening_an_inverse_is_inverting_with_the_spring() {
    let (mechanism, position) = loaded(&imperfect());
    let (topology, mut tangent) = (mechanism.topology, Tangent::new(mechanism.topology));
    at(&mechanism, &position, Some(&mut tangent));
    let (mut amended, mut fresh) = (Inverse::new(topology), Inverse::new(topology));
    amended.update(&tangent, held(topology));
    let load = topology.vector(|body| DVec3::new(3.0, -2.0, 0.1) * (body as f64 - 2.5));
    let before = amended.solve(topology, &load);

    let (crank, mut gradient) = (topology.crank(1), Vector::default());
    gradient[crank] = DVec3::new(0.0, 0.0, 0.025);
    let entries = [0, 1, 2].map(|axis| (Dof { body: crank, axis }, gradient[crank][axis]));
    let entries = [entries[0], entries[1], entries[2], (topology.input, 0.0)];
    dispatch!(topology.level, simd => amended.add_spring(simd, topology, entries, 5e7));
    tangent.add_diagonal(crank, 5e7 * gradient[crank] * gradient[crank]);
    fresh.update(&tangent, held(topology));
    let [amended, fresh] = [amended, fresh].map(|inverse| inverse.solve(topology, &load));
    assert!((fresh[crank].z / before[crank].z - 1.0).abs() > 0.1);
    for body in 0..topology.bodies() {
        assert!(amended[body].distance(fresh[body]) <= 1e-6 * fresh[body].length(), "body {body}");
    }
}

#[test]
fn every_instruction_set_agrees_with_the_portable_one() {
    let mut rough = imperfect();
    (rough.cycloid.pins, rough.cranks.count, rough.contact.friction) = (37, 5, 0.1);
    (rough.bearings.disc.friction, rough.seals.output_torque) = (0.003, 4.0);
    rough.first_stage_mut().unwrap().stiffness_variation = 0.6;
    rough.errors.discs[1].pitch = (0..36).map(|tooth| 1e-5 * f64::from(tooth).sin()).collect();
    for drive in [reference(), rough] {
        let (mut mechanism, position) = loaded(&drive);
        let (friction_state, slope) = (FrictionState::of(&mechanism.unloaded()), mechanism.rigid(0.37).slope);
        let moved = mechanism.topology.vector(|body| 3e-6 * slope[body]);
        let [fastest, portable] = [Level::new(), Level::baseline()].map(|level| {
            mechanism.topology.level = level;
            let (topology, mut forces) = (mechanism.topology, mechanism.unloaded());
            let motion =
                Motion { position: &position, velocity: &slope, friction: Some((&friction_state, &moved)) };
            let (mut tangent, mut inverse) = (Tangent::new(topology), Inverse::new(topology));
            mechanism.evaluate(motion, &mut forces, Some(&mut tangent));
            inverse.update(&tangent, held(topology));
            mechanism.evaluate(motion, &mut forces, None);
            assert!(forces.pins[0].loaded > 2);
            let mut push = Vector::default();
            push[OUTPUT].z = 1.0;
            let of_pins =
                |list: fn(&PinLoads) -> &[f64]| forces.pins.iter().flat_map(list).copied().collect();
            let flat = |vector: Vector| vector.flat().to_vec();
            let Forces { energy, losses, mesh, .. } = &forces;
            [
                of_pins(|loads| &loads.force),
                of_pins(|loads| &loads.stress),
                of_pins(|loads| &loads.friction_ratio),
                flat(forces.resistance),
                flat(inverse.solve(topology, &push)),
                vec![*energy],
                vec![losses.total()],
                vec![mesh.stiffness],
            ]
        });
        // They differ by the rounding of a product, which stiff contacts magnify.
        for (fastest, portable) in fastest.iter().zip(&portable) {
            let size = fastest.iter().fold(0.0, |most: f64, value| most.max(value.abs()));
            assert!(
                fastest.iter().zip(portable).all(|(a, b)| (a - b).abs() <= 1e-9 * size),
                "{fastest:?} {portable:?}"
            );
        }
    }
}

#[test]
fn an_evaluation_leaves_nothing_of_the_one_before() {
    let drive = imperfect();
    let (mechanism, position) = loaded(&drive);
    let reversed = Statics::new(&drive).solve(Pose { torque: -300.0, ..Pose::default() }).unwrap().position;
    let (fresh, mut reused) = (at(&mechanism, &position, None), at(&mechanism, &reversed, None));
    let motion = Motion { position: &position, velocity: &Vector::default(), friction: None };
    mechanism.evaluate(motion, &mut reused, None);
    assert_eq!((fresh.resistance, fresh.spur, fresh.energy), (reused.resistance, reused.spur, reused.energy));
    for (fresh, reused) in fresh.pins.iter().zip(&reused.pins) {
        assert_eq!((&*fresh.force, &*fresh.stress), (&*reused.force, &*reused.stress));
    }
}
