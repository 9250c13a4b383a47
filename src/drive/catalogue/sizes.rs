//! The catalogue's values. All are quoted second-hand: the RV-N sizes from Nabtesco's catalogue of 2018 and its
//! web table, and the RV-E sizes from public robot designs that cite it, which are less certain.

use super::{Series, Size};

/// An RV-E size of which nothing is known.
#[rustfmt::skip]
const RV_E: Size = Size {
    name: "", series: Series::RvE, ratios: &[], input_inertias_kg_m2: None,
    rated_torque_nm: 0.0, rated_speed_rpm: None, rated_life_h: None, start_stop_torque_nm: 0.0,
    momentary_torque_nm: None, speed_full_duty_rpm: None, speed_part_duty_rpm: None,
    torsional_stiffness_nm_per_arcmin: 0.0, moment_rigidity_nm_per_arcmin: None, lost_motion_max_arcmin: None,
    backlash_max_arcmin: None, startup_efficiency_percent: None, allowable_moment_nm: None,
    momentary_moment_nm: None, allowable_thrust_n: None, thrust_at_full_moment_n: None,
    moment_at_full_thrust_nm: None, bearing_a_mm: None, bearing_b_mm: None, mass_kg: None,
    outer_diameter_mm: None, pins: None, bearing_stiffness_factor: 1.0,
};

/// What all RV-N sizes have in common.
#[rustfmt::skip]
const RV_N: Size = Size {
    series: Series::RvN, rated_speed_rpm: Some(15.0), rated_life_h: Some(6000.0),
    lost_motion_max_arcmin: Some(1.0), backlash_max_arcmin: Some(1.0), startup_efficiency_percent: Some(80.0),
    ..RV_E
};

/// Every size, series by series and in order of rated torque.
#[rustfmt::skip]
pub(crate) const SIZES: [Size; 16] = [
    Size {
        name: "rv-25n", ratios: &[41.0, 81.0, 107.6667, 126.0, 137.0, 164.0769],
        input_inertias_kg_m2: Some(&[1.71e-5, 6.79e-6, 4.91e-6, 4.03e-6, 3.62e-6, 3.26e-6]),
        rated_torque_nm: 245.0, start_stop_torque_nm: 612.0, torsional_stiffness_nm_per_arcmin: 61.0,
        moment_rigidity_nm_per_arcmin: Some(530.0),
        bearing_stiffness_factor: 1.10, ..RV_N
    },
    Size {
        name: "rv-42n", ratios: &[41.0, 81.0, 105.0, 126.0, 141.0, 164.0769],
        input_inertias_kg_m2: Some(&[4.43e-5, 1.87e-5, 1.42e-5, 1.07e-5, 1.01e-5, 7.66e-6]),
        rated_torque_nm: 412.0, start_stop_torque_nm: 1029.0, momentary_torque_nm: Some(2058.0),
        speed_full_duty_rpm: Some(52.0), torsional_stiffness_nm_per_arcmin: 113.0,
        moment_rigidity_nm_per_arcmin: Some(840.0), allowable_moment_nm: Some(1660.0),
        allowable_thrust_n: Some(5220.0), thrust_at_full_moment_n: Some(3320.0),
        moment_at_full_thrust_nm: Some(1490.0), bearing_a_mm: Some(29.0), bearing_b_mm: Some(131.1),
        mass_kg: Some(6.3),
        bearing_stiffness_factor: 1.28, ..RV_N
    },
    Size {
        name: "rv-60n", ratios: &[41.0, 81.0, 102.1765, 121.0, 145.6154, 161.0],
        input_inertias_kg_m2: Some(&[8.51e-5, 3.93e-5, 2.86e-5, 2.33e-5, 1.84e-5, 1.61e-5]),
        rated_torque_nm: 600.0, start_stop_torque_nm: 1500.0, momentary_torque_nm: Some(3000.0),
        speed_full_duty_rpm: Some(44.0), torsional_stiffness_nm_per_arcmin: 200.0,
        moment_rigidity_nm_per_arcmin: Some(1140.0), allowable_moment_nm: Some(2000.0),
        allowable_thrust_n: Some(5880.0), thrust_at_full_moment_n: Some(3570.0),
        moment_at_full_thrust_nm: Some(1770.0), bearing_a_mm: Some(35.0), bearing_b_mm: Some(147.0),
        mass_kg: Some(8.9),
        bearing_stiffness_factor: 1.09, ..RV_N
    },
    Size {
        name: "rv-80n", ratios: &[41.0, 81.0, 101.0, 129.0, 141.0, 171.0],
        input_inertias_kg_m2: Some(&[1.16e-4, 5.17e-5, 3.57e-5, 2.68e-5, 2.40e-5, 1.86e-5]),
        rated_torque_nm: 784.0, start_stop_torque_nm: 1960.0, momentary_torque_nm: Some(3920.0),
        speed_full_duty_rpm: Some(40.0), torsional_stiffness_nm_per_arcmin: 212.0,
        moment_rigidity_nm_per_arcmin: Some(1190.0), allowable_moment_nm: Some(2150.0),
        allowable_thrust_n: Some(6530.0), thrust_at_full_moment_n: Some(3720.0),
        moment_at_full_thrust_nm: Some(1860.0), bearing_a_mm: Some(33.8), bearing_b_mm: Some(151.8),
        mass_kg: Some(9.3), outer_diameter_mm: Some(189.0),
        bearing_stiffness_factor: 0.90, ..RV_N
    },
    Size {
        name: "rv-100n", ratios: &[41.0, 81.0, 102.1765, 121.0, 141.0, 161.0],
        input_inertias_kg_m2: Some(&[1.58e-4, 7.30e-5, 5.82e-5, 4.85e-5, 4.05e-5, 3.43e-5]),
        rated_torque_nm: 1000.0, start_stop_torque_nm: 2500.0, torsional_stiffness_nm_per_arcmin: 312.0,
        moment_rigidity_nm_per_arcmin: Some(1400.0),
        bearing_stiffness_factor: 1.07, ..RV_N
    },
    Size {
        name: "rv-125n", ratios: &[41.0, 81.0, 102.1765, 121.0, 145.6154, 161.0],
        input_inertias_kg_m2: Some(&[2.59e-4, 9.61e-5, 7.27e-5, 5.88e-5, 4.60e-5, 4.01e-5]),
        rated_torque_nm: 1225.0, start_stop_torque_nm: 3062.0, torsional_stiffness_nm_per_arcmin: 334.0,
        moment_rigidity_nm_per_arcmin: Some(1600.0),
        bearing_stiffness_factor: 0.95, ..RV_N
    },
    Size {
        name: "rv-160n", ratios: &[41.0, 81.0, 102.8182, 125.2105, 156.0, 201.0],
        input_inertias_kg_m2: Some(&[3.32e-4, 1.54e-4, 1.13e-4, 8.95e-5, 6.75e-5, 4.75e-5]),
        rated_torque_nm: 1600.0, start_stop_torque_nm: 4000.0, momentary_torque_nm: Some(8000.0),
        speed_full_duty_rpm: Some(19.0), speed_part_duty_rpm: Some(48.0),
        torsional_stiffness_nm_per_arcmin: 490.0, moment_rigidity_nm_per_arcmin: Some(2050.0),
        allowable_moment_nm: Some(4000.0), momentary_moment_nm: Some(8000.0), bearing_a_mm: Some(35.0),
        bearing_b_mm: Some(194.0), mass_kg: Some(22.1), pins: Some(40),
        bearing_stiffness_factor: 1.11, ..RV_N
    },
    Size {
        name: "rv-380n", ratios: &[75.0, 93.0, 117.0, 139.0, 162.0, 185.0],
        input_inertias_kg_m2: Some(&[7.30e-4, 5.61e-4, 4.93e-4, 3.84e-4, 3.28e-4, 2.64e-4]),
        rated_torque_nm: 3724.0, start_stop_torque_nm: 9310.0, momentary_torque_nm: Some(18620.0),
        speed_full_duty_rpm: Some(11.5), speed_part_duty_rpm: Some(27.0),
        torsional_stiffness_nm_per_arcmin: 948.0, moment_rigidity_nm_per_arcmin: Some(5200.0),
        allowable_moment_nm: Some(7050.0), momentary_moment_nm: Some(14100.0), bearing_a_mm: Some(48.7),
        bearing_b_mm: Some(248.9), mass_kg: Some(44.0), pins: Some(46),
        bearing_stiffness_factor: 0.99, ..RV_N
    },
    Size {
        name: "rv-500n", ratios: &[81.0, 105.0, 123.0, 144.0, 159.0, 192.75],
        input_inertias_kg_m2: Some(&[1.35e-3, 9.50e-4, 7.44e-4, 6.16e-4, 5.62e-4, 4.16e-4]),
        rated_torque_nm: 4900.0, start_stop_torque_nm: 12250.0, momentary_torque_nm: Some(24500.0),
        speed_full_duty_rpm: Some(11.0), speed_part_duty_rpm: Some(25.0),
        torsional_stiffness_nm_per_arcmin: 1620.0, moment_rigidity_nm_per_arcmin: Some(6850.0),
        allowable_moment_nm: Some(11000.0), momentary_moment_nm: Some(22000.0),
        allowable_thrust_n: Some(32000.0), thrust_at_full_moment_n: Some(10630.0),
        moment_at_full_thrust_nm: Some(7110.0), bearing_a_mm: Some(56.3), bearing_b_mm: Some(271.7),
        mass_kg: Some(57.2), outer_diameter_mm: Some(325.0), pins: Some(52),
        bearing_stiffness_factor: 1.31, ..RV_N
    },
    Size {
        name: "rv-700n", ratios: &[105.0, 118.0, 142.44, 159.0, 183.0, 203.5263],
        input_inertias_kg_m2: Some(&[1.61e-3, 1.28e-3, 1.18e-3, 9.11e-4, 8.42e-4, 7.46e-4]),
        rated_torque_nm: 7000.0, start_stop_torque_nm: 17500.0, momentary_torque_nm: Some(35000.0),
        speed_full_duty_rpm: Some(7.5), speed_part_duty_rpm: Some(19.0),
        torsional_stiffness_nm_per_arcmin: 2600.0, moment_rigidity_nm_per_arcmin: Some(9000.0),
        allowable_moment_nm: Some(15000.0), momentary_moment_nm: Some(30000.0), bearing_a_mm: Some(66.3),
        bearing_b_mm: Some(323.5), mass_kg: Some(102.0), outer_diameter_mm: Some(395.0), pins: Some(52),
        bearing_stiffness_factor: 1.54, ..RV_N
    },
    Size {
        name: "rv-6e", ratios: &[31.0, 43.0, 53.5, 59.0, 79.0, 103.0],
        rated_torque_nm: 58.0, start_stop_torque_nm: 117.0, momentary_torque_nm: Some(294.0),
        torsional_stiffness_nm_per_arcmin: 20.0, lost_motion_max_arcmin: Some(1.5),
        allowable_moment_nm: Some(196.0), mass_kg: Some(2.5),
        bearing_stiffness_factor: 1.12, ..RV_E
    },
    Size {
        name: "rv-20e", ratios: &[57.0, 81.0, 105.0, 121.0, 141.0, 161.0],
        rated_torque_nm: 167.0, start_stop_torque_nm: 412.0, momentary_torque_nm: Some(833.0),
        torsional_stiffness_nm_per_arcmin: 49.0, lost_motion_max_arcmin: Some(1.0),
        allowable_moment_nm: Some(882.0), mass_kg: Some(4.7),
        bearing_stiffness_factor: 1.02, ..RV_E
    },
    Size {
        name: "rv-40e", ratios: &[57.0, 81.0, 105.0, 121.0, 153.0],
        rated_torque_nm: 412.0, start_stop_torque_nm: 1029.0, momentary_torque_nm: Some(2058.0),
        torsional_stiffness_nm_per_arcmin: 108.0, moment_rigidity_nm_per_arcmin: Some(931.0),
        lost_motion_max_arcmin: Some(1.0), allowable_moment_nm: Some(1666.0), mass_kg: Some(9.3),
        bearing_stiffness_factor: 1.00, ..RV_E
    },
    Size {
        name: "rv-80e", ratios: &[57.0, 81.0, 101.0, 121.0, 153.0],
        rated_torque_nm: 784.0, start_stop_torque_nm: 1960.0, momentary_torque_nm: Some(3920.0),
        torsional_stiffness_nm_per_arcmin: 196.0, lost_motion_max_arcmin: Some(1.0),
        allowable_moment_nm: Some(2156.0), mass_kg: Some(13.1),
        bearing_stiffness_factor: 1.09, ..RV_E
    },
    Size {
        name: "rv-110e", ratios: &[81.0, 111.0, 161.0, 175.0],
        rated_torque_nm: 1078.0, start_stop_torque_nm: 2695.0, momentary_torque_nm: Some(5390.0),
        torsional_stiffness_nm_per_arcmin: 294.0, lost_motion_max_arcmin: Some(1.0),
        allowable_moment_nm: Some(2940.0), mass_kg: Some(17.4),
        bearing_stiffness_factor: 1.15, ..RV_E
    },
    Size {
        name: "rv-1500e", ratios: &[65.0, 156.0, 236.29],
        rated_torque_nm: 14700.0, start_stop_torque_nm: 36750.0, momentary_torque_nm: Some(73500.0),
        torsional_stiffness_nm_per_arcmin: 6320.0, moment_rigidity_nm_per_arcmin: Some(19800.0),
        allowable_moment_nm: Some(44100.0), allowable_thrust_n: Some(51000.0), mass_kg: Some(280.0),
        bearing_stiffness_factor: 1.59, ..RV_E
    },
];
