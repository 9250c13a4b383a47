//! The bearings, and the structure that is in series with those of the cranks.

use super::{Resolver, Section};
use crate::{
    Result,
    drive::{
        Bearing, Bearings, Material, Rating,
        body::DiscBody,
        estimates::{self, Dimensions, Rollers},
        structure::{self, CrankBeam, Structure},
    },
    scenario::value::Origin,
};

const STIFFNESS: &str = "stiffness_n_per_m";
/// Palmgren's stiffness is a tangent at this share of the rated torque: the middle of the catalogue's range.
const TANGENT_TORQUE: f64 = 0.75;

/// What the estimates of the bearings rest on.
pub(super) struct Basis<'a> {
    pub layout: &'a Dimensions,
    /// The steel of bearings and cranks.
    pub material: &'a Material,
    pub rating: &'a Rating,
    pub disc_body: Option<DiscBody>,
    /// The masses that a disc bearing, a support and the main bearing carry, kg.
    pub masses: [f64; 3],
}

/// The bearings, whose stiffness includes what is in series with them, and that part by itself.
pub(super) fn bearings(resolver: &Resolver, basis: &Basis) -> Result<(Bearings, Structure)> {
    let &Basis { layout, material, rating, disc_body, masses } = basis;
    let [disc, support, main] = ["drive.bearings.disc", "drive.bearings.support", "drive.bearings.main"]
        .map(|path| resolver.section(path));
    let disc_bore =
        disc.or_estimate("bore_mm", disc_body.map_or(layout.disc_bore(), |body| body.eccentric_diameter()));
    let support_bore = support.or_estimate("bore_mm", layout.support_bore());
    let of_main = Rollers::main(main.or_estimate("bore_mm", layout.main_bore()));
    let (of_disc, of_support) = (layout.disc_rollers(disc_bore), Rollers::support(support_bore));

    // A stiffness that is given stands for the bearing with all that is around it, unless a factor is given too.
    let all = resolver.section("drive.bearings");
    let is_modelled = disc_body.is_some_and(|body| body.is_elastic)
        && disc.entry(STIFFNESS).is_none()
        && support.entry(STIFFNESS).is_none();
    let factor = match is_modelled {
        true => Some(all.or_else("stiffness_factor", structure::FITTED_FACTOR, Origin::Fitted)),
        false if layout.output_holes.is_some() => None,
        false => all.optional("stiffness_factor"),
    };
    let [common, opposed] =
        layout.disc_bearing_load_parts().map(|part| part * TANGENT_TORQUE * rating.torque);
    let stiffness = |section: Section, rollers: &Rollers, load: f64| match factor {
        Some(_) => section.or_estimate(STIFFNESS, rollers.palmgren_stiffness(load, material)),
        None => section.or_calibrated(
            STIFFNESS,
            rollers.stiffness(material),
            resolver.calibration.bearing_stiffness,
        ),
    };
    let disc_stiffness = stiffness(disc, &of_disc, common.hypot(opposed));
    let support_stiffness = stiffness(support, &of_support, layout.discs as f64 * common);

    let beam = CrankBeam { layout, material, eccentric: disc_bore, journal: support_bore };
    // Nothing is known of how the bearings of a single-stage drive were sized, nor of what is around them.
    let (structure, [disc_shock_load, support_shock_load]) = match layout.output_holes {
        Some(_) => Default::default(),
        None => (
            structure(resolver, basis, factor.map(|_| (beam, support_stiffness))),
            layout.crank_bearing_loads(rating.shock_torque),
        ),
    };
    let structure = Structure { bearing_factor: factor, ..structure };
    let [disc_stiffness, support_stiffness] = [0, 1].map(|kind| {
        let own = factor.unwrap_or(1.0) * [disc_stiffness, support_stiffness][kind];
        own / (1.0 + own * structure.in_series()[kind])
    });
    let bearings = Bearings {
        disc: bearing(disc, of_disc, disc_stiffness, masses[0], disc_shock_load)?,
        support: bearing(support, of_support, support_stiffness, masses[1], support_shock_load)?,
        main: bearing(
            main,
            of_main,
            main.or_estimate(STIFFNESS, of_main.stiffness(material)),
            masses[2],
            0.0,
        )?,
    };
    Ok((bearings, structure))
}

/// The cranks and the posts. What is not given is estimated from a `crank` and its supports' stiffness, or else rigid.
fn structure(resolver: &Resolver, basis: &Basis, crank: Option<(CrankBeam, f64)>) -> Structure {
    let (cranks, carrier, layout) =
        (resolver.section("drive.cranks"), resolver.section("drive.carrier"), basis.layout);
    let stiffness = |section: Section, name, estimate: Option<f64>| match estimate {
        Some(estimate) => section.or_estimate(name, estimate),
        None => section.optional(name).unwrap_or(f64::INFINITY),
    };
    let windows = crank.and(basis.disc_body).and_then(|body| body.windows);
    let bending = crank.map(|(beam, _)| beam.bending_stiffness());
    let tilt = crank.and_then(|(beam, support)| beam.tilt_stiffness(support));
    let posts = windows.and_then(|windows| layout.post_stiffness(&windows, basis.material));
    Structure {
        crank_bending: 1.0 / stiffness(cranks, "bending_stiffness_n_per_m", bending),
        crank_tilt: layout.tilt_as_compliance(stiffness(cranks, "tilt_stiffness_nm_per_rad", tilt)),
        posts: layout.posts_as_compliance(stiffness(carrier, "post_stiffness_nm_per_rad", posts)),
        bearing_factor: None,
    }
}

/// `shock_load` is what the bearing carries at the drive's shock torque, which its maker has sized it for.
fn bearing(
    section: Section,
    rollers: Rollers,
    stiffness: f64,
    carried_mass: f64,
    shock_load: f64,
) -> Result<Bearing> {
    let (mut clearance, mut preload) = (section.number("clearance_um")?, section.number("preload_um")?);
    if clearance > 0.0 && preload > 0.0 {
        match section.alternative(&["clearance_um", "preload_um"])? {
            Some("preload_um") => clearance = section.assume("clearance_um", 0.0, Origin::Default),
            _ => preload = section.assume("preload_um", 0.0, Origin::Default),
        }
    }
    let dynamic_rating = section.or_estimate("dynamic_rating_n", rollers.dynamic_rating());
    let static_rating = rollers.static_rating().max(shock_load) * dynamic_rating / rollers.dynamic_rating();
    Ok(Bearing {
        stiffness,
        damping: section.or_estimate("damping_ns_per_m", estimates::bearing_damping(stiffness, carried_mass)),
        exponent: section.number("exponent")?,
        clearance,
        preload,
        friction: section.number("friction")?,
        drag: section.number("drag_nms_per_rad")?,
        bore: rollers.bore,
        dynamic_rating,
        rollers: None,
        static_rating: section.or_estimate("static_rating_n", static_rating),
    })
}
