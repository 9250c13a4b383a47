//! Manufacturing errors in each of their forms.

use glam::DVec2;

use super::*;
use crate::{
    drive::Errors,
    units::{ARCSEC, DEG, UM},
};

fn errors(keys: &str) -> Errors {
    changed(GEOMETRY, &["drive.cranks.count=3", &format!("drive.errors={{{keys}}}")]).unwrap().drive.errors
}

fn radii(errors: &Errors) -> Vec<f64> {
    errors.pins.iter().map(|pin| pin.radius).collect()
}

#[test]
fn listed_errors_go_to_their_own_disc_and_crank() {
    let errors = errors(
        "crank_eccentricity_um=[[1,2,3],[4,5,6]], crank_phase_arcsec=[1,2,3,4,5,6], disc_bore_tangential_um=[7,8,9], \
         carrier_bore_radial_um=[1,2,3], pin_angle_arcsec=10, disc_runout_um=[0,2], disc_runout_angle_deg=90",
    );
    assert_eq!(errors.cranks[2].eccentricity, [3.0 * UM, 6.0 * UM, 0.0, 0.0]);
    assert_eq!(errors.cranks[0].phase, [ARCSEC, 4.0 * ARCSEC, 0.0, 0.0]);
    assert_eq!([0, 1].map(|disc| errors.discs[disc].bores[1]), [DVec2::new(0.0, 8.0 * UM); 2]);
    assert_eq!(errors.cranks[1].carrier_bore, DVec2::new(2.0 * UM, 0.0));
    assert_near(errors.pin(39).tangential, 3.1028e-6, 1e-4);
    assert!(errors.discs[1].runout.distance(DVec2::new(0.0, 2.0 * UM)) < 1e-18);
}

#[test]
fn harmonics_are_cosines_of_the_parts_angle() {
    let errors =
        errors("pin_radius_um={mean=1, harmonics=[[2,3,90]]}, disc_profile_um={harmonics=[[3,2,0]]}");
    assert_near(errors.pin(0).radius, UM, 1e-12);
    assert_near(errors.pin(5).radius, -2.0 * UM, 1e-12);
    assert_near(
        errors.discs[1].profile.as_ref().unwrap().at(17.0 * DEG),
        2.0 * UM * (51.0 * DEG).cos(),
        2e-3,
    );
}

#[test]
fn a_seed_gives_these_very_values_on_any_machine() {
    let drawn =
        errors("seed=7, pin_radius_um={tolerance=2}, sun_runout_um={tolerance=5, distribution='uniform'}");
    assert_eq!([drawn.pin(0).radius, drawn.pin(39).radius], [-8.501990859640793e-7, 2.565542352520729e-7]);
    assert_eq!(drawn.sun_runout, DVec2::new(1.7359860021939627e-6, 3.2066267131211996e-7));
}

#[test]
fn each_key_and_disc_draws_on_its_own() {
    let alone = errors("pin_radius_um={tolerance=2}");
    let with_others =
        errors("pin_radius_um={tolerance=2}, pin_radial_um={tolerance=2}, disc_pitch_arcsec={tolerance=2}");
    assert_eq!(radii(&alone), radii(&with_others));
    assert!(with_others.pins.iter().all(|pin| pin.radius != pin.radial));
    assert_ne!(with_others.discs[0].pitch, with_others.discs[1].pitch);
    assert_ne!(radii(&alone), radii(&errors("seed=2, pin_radius_um={tolerance=2}")));
}

#[test]
fn scatter_stays_within_its_tolerance_with_the_spread_of_its_distribution() {
    // A normal distribution cut off at 3σ keeps 0.9866 of its σ.
    for (distribution, spread) in [("normal", 0.9866 / 3.0), ("uniform", 3f64.sqrt().recip())] {
        let keys =
            |seed| format!("seed={seed}, pin_radius_um={{tolerance=1, distribution='{distribution}'}}");
        let drawn: Vec<f64> =
            (0..250).flat_map(|seed| radii(&errors(&keys(seed)))).map(|radius| radius / UM).collect();
        let moment = |power| drawn.iter().map(|value| value.powi(power)).sum::<f64>() / drawn.len() as f64;
        assert!(drawn.iter().all(|value| value.abs() <= 1.0) && moment(1).abs() < 0.02);
        assert_near(moment(2).sqrt(), spread, 0.02);
    }
}
