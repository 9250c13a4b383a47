use super::*;
use crate::{
    drive::{Law, examples::reference},
    statics::{Pose, Statics},
    units::UM,
};

fn imperfect() -> Drive {
    let mut drive = reference();
    drive.cranks.count = 3;
    drive.contact.law = Law::Hertz;
    drive.first_stage.shaft_stiffness = Some(2e3);
    drive.cranks.twist_stiffness = Some(3e4);
    drive.bearings.disc.clearance = 3.0 * UM;
    drive.bearings.support.exponent = 10.0 / 9.0;
    drive.bearings.main.preload = 5.0 * UM;
    drive.errors.sun_runout = DVec2::new(4.0, 3.0) * UM;
    drive.errors.cranks[1].planet_runout = DVec2::new(0.0, 5.0) * UM;
    drive.first_stage.backlash = 20.0 * UM;
    drive
}

fn loaded(drive: &Drive) -> (Mechanism, Vector) {
    let pose = Pose { angle: 0.37, torque: 412.0, radial_force: 2000.0, sliding: 0.0 };
    (Mechanism::new(drive), Statics::new(drive).solve(pose).unwrap().position)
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

/// The forces a little before and after `position` along one coordinate, and the distance between.
fn either_side(mechanism: &Mechanism, position: &Vector, (body, axis): (usize, usize)) -> ([Forces; 2], f64) {
    let step = 1e-10 / mechanism.levers()[body][axis];
    let sides = [-step, step].map(|step| {
        let mut moved = *position;
        moved[body][axis] += step;
        at(mechanism, &moved, None)
    });
    (sides, 2.0 * step)
}

#[test]
fn the_tangent_is_the_derivative_of_the_forces() {
    for drive in [reference(), imperfect()] {
        let (mechanism, position) = loaded(&drive);
        let mut tangent = Tangent::new(mechanism.layout);
        at(&mechanism, &position, Some(&mut tangent));
        for column in mechanism.layout.free(false) {
            let ([before, after], step) = either_side(&mechanism, &position, column);
            for row in mechanism.layout.free(false) {
                let found = (after.resistance[row.0][row.1] - before.resistance[row.0][row.1]) / step;
                let scale = (tangent.entry(row, row) * tangent.entry(column, column)).sqrt();
                assert!((found - tangent.entry(row, column)).abs() < 1e-3 * scale, "{row:?} by {column:?}");
            }
        }
    }
}

#[test]
fn the_forces_are_the_derivative_of_the_energy() {
    for drive in [reference(), imperfect()] {
        let (mechanism, position) = loaded(&drive);
        let resistance = at(&mechanism, &position, None).resistance;
        for (body, axis) in mechanism.layout.free(false) {
            let ([before, after], step) = either_side(&mechanism, &position, (body, axis));
            let error = ((after.energy - before.energy) / step - resistance[body][axis])
                / mechanism.levers()[body][axis];
            assert!(error.abs() < 3.0, "{error} N of some 5000 N on body {body}, axis {axis}");
        }
    }
}

#[test]
fn rigid_motion_strains_nothing() {
    for (discs, cranks, pins) in [(1, 2, 40), (2, 3, 37), (3, 4, 24), (4, 6, 48)] {
        let mut drive = reference();
        (drive.cycloid.discs, drive.cranks.count, drive.cycloid.pins) = (discs, cranks, pins);
        drive.modification.equidistant = 0.0;
        let mechanism = Mechanism::new(&drive);
        let (rigid, mut forces) = (mechanism.rigid(2.345), mechanism.unloaded());
        mechanism.evaluate(
            Motion { position: &rigid.position, velocity: &rigid.slope, friction: None },
            &mut forces,
            None,
        );
        assert!(forces.resistance.iter().all(|force| force.length() < 1e-4), "{:?}", forces.resistance);
        let masses = mechanism.masses(0.0, 0.0);
        let momentum = mechanism.layout.vector(|body| masses[body] * rigid.slope[body]);
        assert!((mechanism.layout.dot(&momentum, &rigid.slope) / drive.rigid_inertia() - 1.0).abs() < 1e-12);
    }
}

#[test]
fn block_elimination_solves_the_whole_system() {
    let (mechanism, position) = loaded(&imperfect());
    let (layout, mut tangent) = (mechanism.layout, Tangent::new(mechanism.layout));
    at(&mechanism, &position, Some(&mut tangent));
    tangent.diagonal[layout.disc(0)].x_axis.y += 1e8;
    let load = layout.vector(|body| DVec3::new(3.0, -2.0, 0.1) * (body as f64 - 2.5));
    let mut x = load;
    let mut factors = Factors::new(layout);
    factors.update(&tangent, true);
    factors.solve(&mut x);
    for row in layout.free(true) {
        let force: f64 =
            layout.free(false).map(|column| tangent.entry(row, column) * x[column.0][column.1]).sum();
        assert!((force - load[row.0][row.1]).abs() < 1e-8, "{row:?}");
    }
}
