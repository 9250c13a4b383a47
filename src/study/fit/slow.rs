//! Matching the twist and the order amplitudes of slow records with the static solver.
//!
//! Each trial is solved at a few positions only. The aliasing that this leaves is measured at many positions as each
//! stage begins, and is subtracted (defect correction). The values that are reported come from the many positions.

use rayon::prelude::*;

use super::{
    Candidate, Direction, FitOptions, FitReview, Objective, Overlay, Target,
    measured::{MeasuredOrders, exact_order, speed_warning},
    records::{MatchedOrder, MatchedRecord, MatchedValue},
};
use crate::{
    ErrorCode, Result, Scenario, Warning, WarningCode,
    analysis::static_orders::{ErrorOrders, OrderSampling, SteadyLoad},
    diagnostics::option,
    drive::{Drive, excitations::Excitations},
    numbers::compact,
    signal::{mean, variance},
    statics::binding,
    units::{ARCSEC, RPM},
};

/// The least number of positions for a trial, and for the correction and the outcome.
const FEW_POSITIONS: usize = 80;
const MANY_POSITIONS: usize = 800;

/// An amplitude's error counts relative to itself, or to this share of the strongest if that is more.
const WEAK: f64 = 0.2;

const ARCMIN: f64 = 60.0 * ARCSEC;

pub(super) struct StaticTarget {
    records: Vec<MeasuredOrders>,
    /// Every order of the records, and whether it is matched.
    orders: Vec<(f64, bool)>,
    /// Every load that the records need, those of the fitted ones first.
    loads: Vec<SteadyLoad>,
    fitted_loads: usize,
    few: OrderSampling,
    many: OrderSampling,
    /// The strongest amplitude that is matched, rad.
    strongest: f64,
    has_encoder: bool,
    notes: Vec<Warning>,
}

fn reversed(load: SteadyLoad) -> SteadyLoad {
    SteadyLoad { torque: -load.torque, direction: -load.direction, ..load }
}

impl StaticTarget {
    pub fn new(
        scenario: &Scenario,
        mut records: Vec<MeasuredOrders>,
        options: &FitOptions,
        mut notes: Vec<Warning>,
    ) -> Result<Self> {
        let refuse = |cause: String| Err(ErrorCode::InvalidFit.input(cause));
        let fitted = |records: &[MeasuredOrders]| {
            records.iter().filter(|record| record.is_fitted).cloned().collect::<Vec<_>>()
        };
        let [torque_nm, speed_rpm, direction, order] =
            ["torque_nm", "speed_rpm", "direction", "order"].map(option);
        let Some(first) = fitted(&records).first().cloned() else {
            return refuse(format!(
                "no row of the table has the {torque_nm}, {speed_rpm} and {direction} that are given"
            ));
        };
        // Means share an arbitrary zero, so they say nothing unless the torques differ.
        let with_mean: Vec<_> = fitted(&records).into_iter().filter(|record| record.mean.is_some()).collect();
        if options.matching.remove_mean
            || with_mean.iter().all(|record| record.load.torque == first.load.torque)
            || with_mean.iter().all(|record| record.mean == with_mean[0].mean)
        {
            records.iter_mut().for_each(|record| record.mean = None);
        }

        let excitations = Excitations::of(&scenario.drive);
        let mut orders: Vec<f64> =
            records.iter().flat_map(|record| &record.amplitudes).map(|line| line.0).collect();
        orders.sort_by(f64::total_cmp);
        orders.dedup();
        let chosen: Vec<f64> = options.order.iter().map(|&order| exact_order(&excitations, order)).collect();
        if let Some(missing) = chosen.iter().find(|order| !orders.contains(order)) {
            return refuse(format!(
                "{order}: the records have no amplitude at order {}",
                compact(*missing, 6)
            ));
        } else if options.encoder_eccentricity && (chosen.contains(&1.0) || !orders.contains(&1.0)) {
            let encoder = option("encoder_eccentricity");
            return refuse(format!(
                "{encoder} needs an order 1 in the records, and {order} must leave it out"
            ));
        }
        let is_matched = |order: f64| {
            if chosen.is_empty() { excitations.explains(order) } else { chosen.contains(&order) }
        };
        let lines: Vec<(f64, f64)> =
            fitted(&records).into_iter().flat_map(|record| record.amplitudes).collect();
        let strongest =
            lines.iter().filter(|line| is_matched(line.0)).fold(0.0, |most, line| line.1.max(most));
        if strongest == 0.0 {
            return refuse(format!(
                "the records have no amplitude at an order of this drive; check its gears, or give {order}"
            ));
        }
        let is_left_out = |order: &&f64| {
            let is_strong = lines.iter().any(|line| line.0 == **order && line.1 > WEAK * strongest);
            chosen.is_empty()
                && is_strong
                && !is_matched(**order)
                && !(options.encoder_eccentricity && **order == 1.0)
        };
        let left_out: Vec<String> =
            orders.iter().filter(is_left_out).map(|&order| compact(order, 6)).collect();
        notes.extend((!left_out.is_empty()).then(|| {
            let orders = left_out.join(", ");
            WarningCode::NotCompared.warning(format!(
                "these are no harmonics of the drive's excitations, and were not matched: order {orders}; {order} chooses the orders"
            ))
        }));
        notes.extend(speed_warning(&records, scenario, is_matched));

        let mut loads = Vec::new();
        let mut add_loads = |is_fitted: bool| {
            for record in records.iter().filter(|record| record.is_fitted == is_fitted) {
                for load in [record.load].into_iter().chain(record.twist.map(|_| reversed(record.load))) {
                    if !loads.contains(&load) {
                        loads.push(load);
                    }
                }
            }
            loads.len()
        };
        let fitted_loads = add_loads(true);
        add_loads(false);
        let [few, many] = [FEW_POSITIONS, MANY_POSITIONS]
            .map(|fewest| OrderSampling::new(&scenario.drive, &orders, fewest));
        let orders = orders.iter().map(|&order| (order, is_matched(order))).collect();
        Ok(Self {
            records,
            orders,
            loads,
            fitted_loads,
            few,
            many,
            strongest,
            has_encoder: options.encoder_eccentricity,
            notes,
        })
    }

    /// The model under each of the first `count` loads.
    fn solve(&self, drive: &Drive, sampling: &OrderSampling, count: usize) -> Result<Vec<ErrorOrders>> {
        self.loads[..count].par_iter().map(|&load| sampling.measure(drive, load)).collect()
    }

    /// Each record beside the `model`, as far as that has its loads.
    fn beside(&self, model: &[ErrorOrders]) -> Vec<MatchedRecord> {
        let under = |load: SteadyLoad| model.get(self.loads.iter().position(|other| *other == load)?);
        let fitted = self.records.iter().filter(|record| record.is_fitted);
        let zero = mean(
            &fitted.filter_map(|record| Some(record.mean? - under(record.load)?.mean)).collect::<Vec<_>>(),
        );
        let matched = |record: &MeasuredOrders| {
            let (load, own) = (record.load, under(record.load)?);
            let in_arcmin = |measured: f64, model: f64| MatchedValue {
                measured: measured / ARCMIN,
                model: model / ARCMIN,
            };
            let twist = |measured| {
                Some(in_arcmin(measured, load.direction * (under(reversed(load))?.mean - own.mean) / 2.0))
            };
            let order = |&(order, measured): &(f64, f64)| {
                let index = self.orders.iter().position(|other| other.0 == order)?;
                Some(MatchedOrder {
                    order,
                    is_fitted: record.is_fitted && self.orders[index].1,
                    amplitude_arcsec: MatchedValue {
                        measured: measured / ARCSEC,
                        model: own.phasors[index].norm() / ARCSEC,
                    },
                })
            };
            Some(MatchedRecord {
                source: record.source.clone(),
                torque_nm: load.direction * load.torque + 0.0,
                speed_rpm: load.speed / RPM,
                direction: Direction::of(load.direction),
                is_fitted: record.is_fitted,
                twist_arcmin: record.twist.and_then(twist),
                mean_arcmin: record.mean.map(|measured| in_arcmin(measured - zero, own.mean)),
                orders: record.amplitudes.iter().filter_map(order).collect(),
            })
        };
        self.records.iter().filter_map(matched).collect()
    }

    /// Relative errors, with the twists, the means and the amplitudes counting alike.
    fn residuals(&self, model: &[ErrorOrders]) -> Vec<f64> {
        let mut records = self.beside(model);
        records.retain(|record| record.is_fitted);
        let relative = |values: Vec<MatchedValue>, least: f64| -> Vec<f64> {
            let error =
                |value: &MatchedValue| (value.model - value.measured) / value.measured.abs().max(least);
            values.iter().map(error).filter(|_| least > 0.0).collect()
        };
        let orders = records.iter().flat_map(|record| &record.orders).filter(|order| order.is_fitted);
        let twists: Vec<_> = records.iter().filter_map(|record| record.twist_arcmin).collect();
        let largest = twists.iter().fold(0.0, |most, twist| twist.measured.abs().max(most));
        let means: Vec<_> = records.iter().filter_map(|record| record.mean_arcmin).collect();
        let spread = variance(&means.iter().map(|mean| mean.measured).collect::<Vec<_>>()).sqrt();
        let groups = [
            relative(orders.map(|order| order.amplitude_arcsec).collect(), WEAK * self.strongest / ARCSEC),
            relative(twists, WEAK * largest),
            means.iter().map(|mean| (mean.model - mean.measured) / spread).collect(),
        ];
        let count = groups.iter().filter(|group| !group.is_empty()).count();
        groups
            .iter()
            .flat_map(|group| group.iter().map(move |error| error / ((count * group.len()) as f64).sqrt()))
            .collect()
    }
}

impl Target for StaticTarget {
    fn approaches(&self) -> usize {
        1
    }

    fn is_static(&self) -> bool {
        true
    }

    // Measured amplitudes scatter by far more.
    fn tolerance(&self) -> f64 {
        1e-3
    }

    fn stage(&self, _: usize, around: &Candidate) -> Result<Objective<'_>> {
        let solve =
            move |drive: &Drive, sampling: &OrderSampling| self.solve(drive, sampling, self.fitted_loads);
        let (fine, coarse) =
            (solve(&around.scenario.drive, &self.many)?, solve(&around.scenario.drive, &self.few)?);
        let clusters = (0..self.residuals(&fine).len()).collect();
        let residuals = move |candidate: &Candidate| {
            let mut model = solve(&candidate.scenario.drive, &self.few)?;
            for (own, (fine, coarse)) in model.iter_mut().zip(fine.iter().zip(&coarse)) {
                own.mean += fine.mean - coarse.mean;
                for (index, phasor) in own.phasors.iter_mut().enumerate() {
                    *phasor += fine.phasors[index] - coarse.phasors[index];
                }
            }
            Ok(self.residuals(&model))
        };
        Ok(Objective { residuals: Box::new(residuals), clusters })
    }

    fn review(&self, candidate: &Candidate) -> Result<FitReview> {
        let drive = &candidate.scenario.drive;
        let fitted = self.records.iter().filter(|record| record.is_fitted && self.has_encoder);
        let first_orders = fitted.flat_map(|record| &record.amplitudes).filter(|line| line.0 == 1.0);
        Ok(FitReview {
            overlays: vec![Overlay::Orders],
            records: self.beside(&self.solve(drive, &self.many, self.loads.len())?),
            eccentricities: first_orders.map(|line| line.1).collect(),
            warnings: self.notes.iter().cloned().chain(binding(drive)?).collect(),
        })
    }
}
