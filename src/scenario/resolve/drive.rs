//! The drive, with estimates for the properties that are left out.

use super::{
    Resolver, Section, arrangement, bearings, body, errors::errors, friction, gears::first_stage,
    geometry_faults, layout::layout, main_bearing, materials::materials, output_pins::output_pins, ratings,
};
use crate::{
    Result, WarningCode,
    drive::{
        Body, Contact, Cranks, Crown, Cycloid, Drive, Handbook, Law,
        Layout::{SingleStage, TwoStage},
        Material, Modification, Output, Rating, Seals, Topological,
        body::DiscBody,
        estimates::{self, Dimensions},
        feasibility,
    },
    scenario::{
        forms::gaps,
        value::{Origin, Value},
    },
    units::UM,
};

pub(super) fn drive(resolver: &Resolver) -> Result<Drive> {
    let section = |path| resolver.section(path);
    let layout = layout(resolver)?;
    let (output, materials) = (arrangement::output(resolver), materials(resolver));
    let material = materials.discs.against(materials.pins);
    let rating = ratings::rating(section("drive.rating"), &layout, &material);
    let disc_body = body::disc_body(resolver, &layout)?;
    let cycloid = cycloid(section("drive.cycloid"), &layout, &materials.discs, disc_body)?;
    let modification = modification(section("drive.modification"))?;
    feasibility::check_profile(&cycloid, &modification)
        .map_err(|fault| geometry_faults::explain(resolver, &layout, fault))?;
    let cranks = cranks(section("drive.cranks"), &layout, &materials.steel);
    let (output_body, fixed_mass) = members(resolver, output, &layout, &materials.housing);
    let masses = [cycloid.disc.mass, cranks.body.mass, output_body.mass];
    let basis =
        bearings::Basis { layout: &layout, material: &materials.steel, rating: &rating, disc_body, masses };
    let (bearings, structure) = bearings::bearings(resolver, &basis)?;
    let mut drive = Drive {
        layout: match &layout.output_holes {
            Some(holes) => SingleStage(output_pins(resolver, holes, &cycloid, &materials, &rating)?.into()),
            None => TwoStage(first_stage(resolver, &layout, &materials.steel, cranks.body)?),
        },
        output,
        stribeck: friction::stribeck(section("drive.friction"))?,
        damping_ratio: section("drive").optional("damping_ratio"),
        crown: crown(section("drive.crown"))?,
        contact: contact(section("drive.contact"), &layout, &material, &rating, cycloid.disc)?,
        ball_pair: main_bearing::ball_pair(
            ratings::table(resolver, &material),
            layout.pin_circle_radius,
            bearings.main.bore,
        )?,
        bearings,
        structure,
        fixed_mass,
        seals: seals(section("drive.seals"))?,
        errors: errors(section("drive.errors"), &layout)?,
        handbook: handbook(section("drive.handbook"), &layout)?,
        mounting: body::mounting(resolver, &layout, &material)?,
        faults: Default::default(),
        disc_body,
        cycloid,
        modification,
        material: materials.discs,
        pin_material: materials.pins,
        housing_material: materials.housing,
        cranks,
        output_body,
        rating,
    };
    let rollers =
        [layout.disc_rollers(bearings.disc.bore), estimates::Rollers::support(bearings.support.bore)];
    super::faults::add(resolver, &mut drive, rollers)?;
    friction::apply_temperature(section("drive.friction"), &mut drive)?;
    if let Some(warning) = geometry_faults::sharp_table(&drive, &layout) {
        resolver.warn(warning);
    }
    Ok(drive)
}

fn cycloid(
    section: Section,
    layout: &Dimensions,
    material: &Material,
    body: Option<DiscBody>,
) -> Result<Cycloid> {
    let &Dimensions { pins, discs, pin_circle_radius, pin_radius, eccentricity, face_width, .. } = layout;
    let plate = body.map(|body| body.inertia(layout, material));
    let mass =
        section.or_estimate("disc_mass_kg", plate.map_or(layout.disc_mass(material), |plate| plate.mass));
    let inertia = plate.map_or(layout.disc_inertia(mass), |plate| plate.inertia * mass / plate.mass);
    let disc = Body { mass, inertia: section.or_estimate("disc_inertia_kg_m2", inertia) };
    let tilt = section.number("tilt_deg")?;
    Ok(Cycloid { pins, discs, pin_circle_radius, pin_radius, eccentricity, face_width, tilt, disc })
}

fn cranks(section: Section, layout: &Dimensions, material: &Material) -> Cranks {
    let mass = section.or_estimate("mass_kg", layout.crank_mass(material));
    let factor = section.resolver.calibration.crank_inertia;
    Cranks {
        count: layout.cranks,
        body: Body {
            mass,
            inertia: section.or_calibrated("inertia_kg_m2", layout.crank_inertia(mass), factor),
        },
        twist_stiffness: (layout.cranks > 1)
            .then(|| section.optional("twist_stiffness_nm_per_rad"))
            .flatten(),
    }
}

/// The mass and inertia of the `output`, and the mass of the member that is fixed.
fn members(resolver: &Resolver, output: Output, layout: &Dimensions, material: &Material) -> (Body, f64) {
    let (carrier, housing) = (resolver.section("drive.carrier"), resolver.section("drive.housing"));
    let of_carrier = carrier.or_estimate("mass_kg", layout.carrier_mass(material));
    let of_housing =
        housing.or_calibrated("mass_kg", layout.housing_mass(material), resolver.calibration.housing_mass);
    let (section, mass, inertia, fixed_mass) = match output {
        Output::Carrier => (carrier, of_carrier, layout.carrier_inertia(of_carrier), of_housing),
        Output::Housing => (housing, of_housing, layout.housing_inertia(of_housing), of_carrier),
    };
    (Body { mass, inertia: section.or_estimate("inertia_kg_m2", inertia) }, fixed_mass)
}

fn modification(section: Section) -> Result<Modification> {
    let relief = section.resolver.section("drive.modification.topological");
    Ok(Modification {
        equidistant: section.number("equidistant_um")?,
        shift: section.number("shift_um")?,
        angular: section.number("angular_arcsec")?,
        topological: relief.layer().map(|_| topological(relief)).transpose()?,
        table: match section.value("table_um") {
            Some(Value::Gaps(tables)) => Some(gaps::table(&tables[0], UM)),
            _ => None,
        },
    })
}

fn topological(section: Section) -> Result<Topological> {
    let (root, tip) = (section.number("root_um")?, section.number("tip_um")?);
    if section.alternative(&["decay", "working_deg"])? == Some("decay") {
        return Ok(Topological { root, tip, decay: section.number("decay")? });
    }
    let missing =
        || section.error("decay", "is missing", "give it, or `working_deg = [from, to]` to fit it to");
    let [from, to] = section.span("working_deg").ok_or_else(missing)?;
    Ok(Topological::around_segment(root, tip, from, to))
}

fn crown(section: Section) -> Result<Crown> {
    let kind = section.choice("kind");
    let pass_over = |names: &[&str]| {
        for name in names {
            section.pass_over(name, "kind", &format!("while `kind` is \"{kind}\""));
        }
    };
    Ok(match kind {
        "logarithmic" => Crown::Logarithmic {
            factor: section.number("factor")?,
            design_force: section.optional("design_force_n"),
            end_drop: section.optional("end_drop_um"),
        },
        "circular" => {
            pass_over(&["factor", "design_force_n"]);
            Crown::Circular { end_drop: section.number("end_drop_um")? }
        }
        _ => {
            pass_over(&["factor", "design_force_n", "end_drop_um"]);
            Crown::None
        }
    })
}

fn contact(
    section: Section,
    layout: &Dimensions,
    material: &Material,
    rating: &Rating,
    disc: Body,
) -> Result<Contact> {
    const STIFFNESS: &str = "stiffness_n_per_m";
    let force = layout.pin_force(rating.torque);
    let steel_like = layout.pin_deflection(rating.torque, material);
    let name = section.choice("law");
    let pass_over = |key| section.pass_over(key, "law", &format!("while `law` is \"{name}\""));
    let (law, penetration) = if name == "power" {
        let exponent = section.or_estimate("exponent", 10.0 / 9.0);
        let stiffness = section.or_estimate(STIFFNESS, force / steel_like.powf(exponent));
        (Law::Power { stiffness, exponent }, (force / stiffness).powf(1.0 / exponent))
    } else if name == "linear" {
        pass_over("exponent");
        let stiffness = section.or_estimate(STIFFNESS, layout.pin_stiffness(material));
        (Law::Linear { stiffness }, force / stiffness)
    } else {
        pass_over("exponent");
        pass_over(STIFFNESS);
        (Law::Hertz, steel_like)
    };

    // The unit of a power law's stiffness depends on its exponent, and is easy to get wrong.
    let softness = penetration / steel_like;
    let comparison =
        || format!("at rated torque a pin would deflect {softness:.1e} times as much as a line contact");
    let doc = section.key(STIFFNESS).field.doc;
    if softness < 1e-5 || (softness > 30.0 && penetration > layout.pin_radius) {
        return Err(section.error(
            STIFFNESS,
            format_args!("is out of all proportion: {}", comparison()),
            doc,
        ));
    } else if name == "power" && softness > 30.0 {
        section.resolver.warn(WarningCode::SuspectValue.warning(format!(
            "`{}` is very low: {}. {doc}",
            section.key(STIFFNESS),
            comparison()
        )));
    }

    let damping = estimates::pin_damping(force / penetration, disc.mass);
    Ok(Contact {
        law,
        damping: section.or_estimate("damping_ns_per_m", damping),
        friction: section.number("friction")?,
    })
}

fn seals(section: Section) -> Result<Seals> {
    Ok(Seals {
        input_torque: section.number("input_torque_nm")?,
        output_torque: section.number("output_torque_nm")?,
        input_drag: section.number("input_drag_nms_per_rad")?,
    })
}

fn handbook(section: Section, layout: &Dimensions) -> Result<Handbook> {
    Ok(Handbook {
        torque_share: section.or_else("torque_share", (1.1 / layout.discs as f64).min(1.0), Origin::Default),
        width_constant: section.number("width_constant")?,
    })
}
