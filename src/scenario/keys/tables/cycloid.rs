//! The discs, the pins and the shape of the teeth.

use super::*;

#[rustfmt::skip]
pub(super) const CYCLOID: Table = Table { path: "drive.cycloid", doc: "The discs and the pins that they roll on.", fields: &[
    key("pins", whole(4, MAX_PINS), Required, "Pins in the housing. A disc has one lobe fewer."),
    key("discs", whole(1, MAX_DISCS), Default(2.0), "Discs, with their eccentrics evenly spaced."),
    key("pin_circle_radius_mm", number(2.0, 5000.0), Required, "Radius of the circle of pin centres."),
    key("pin_radius_mm", number(0.05, 500.0), Required, "Radius of a pin."),
    key("eccentricity_mm", number(0.01, 200.0), Required, "Throw of the eccentrics."),
    key("face_width_mm", number(0.1, 1000.0), Estimate("10/64 of the pin circle radius"),
        "Width of one disc."),
    key("tilt_deg", Number(within(1.0)), ZERO, "Misalignment of pin and tooth across the face."),
    key("disc_mass_kg", MASS, Estimate("a plate less its holes, or with 40 % cut away"), "Mass of one disc."),
    key("disc_inertia_kg_m2", INERTIA, Estimate("from its mass and radius"),
        "Inertia of one disc about its centre."),
] };

#[rustfmt::skip]
pub(super) const MODIFICATION: Table = Table { path: "drive.modification", doc: "Departures from the conjugate tooth, which add up.", fields: &[
    key("equidistant_um", Number(RELIEF), ZERO,
        "The tooth is ground with a pin radius larger by this, so positive opens the gap."),
    key("shift_um", Number(RELIEF), ZERO,
        "The tooth is ground on a pin circle larger by this, so negative opens the gap."),
    key("angular_arcsec", Number(within(3600.0)), ZERO, "Each flank is turned back by this."),
    key("table_um", Gaps(RELIEF), NONE, "Further gap against phase: 0° is the root and 180° the tip."),
] };

#[rustfmt::skip]
pub(super) const TOPOLOGICAL: Table = Table { path: "drive.modification.topological",
        doc: "Relief of root·exp(−decay·φ) + tip·exp(−decay·(π − φ)) at phase φ.", fields: &[
    key("root_um", Number(RELIEF), Required, "Clearance at the root."),
    key("tip_um", Number(RELIEF), Required, "Clearance at the tip."),
    key("decay", number(0.0, 1000.0), Otherwise("fitted to `working_deg`"),
        "How fast the relief dies away, per radian of phase."),
    key("working_deg", Span(Range(1.0, 179.0)), NONE,
        "The phases that are to stay conjugate, in place of `decay`."),
] };

#[rustfmt::skip]
pub(super) const CROWN: Table = Table { path: "drive.crown", doc: "Relief of the pins towards the ends of the face.", fields: &[
    key("kind", Choice(&["none", "logarithmic", "circular"]), First, "The shape of the crown."),
    key("factor", number(0.0, 100.0), Default(1.0), "Logarithmic: the multiple of Lundberg's profile."),
    key("design_force_n", number(1e-3, 1e8), Otherwise("the peak force of the case at hand"),
        "Logarithmic: the pin force that the profile is made for."),
    key("end_drop_um", CLEARANCE, Otherwise("Lundberg's, if logarithmic"),
        "The drop at the ends of the face. A circular crown needs it."),
] };
