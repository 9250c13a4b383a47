//! The Fourier transform of real samples.

use std::{cell::RefCell, sync::Arc};

use realfft::{RealFftPlanner, RealToComplex, num_complex::Complex64};

/// Planning costs more than transforming, so each thread keeps this many of its latest plans.
const KEPT_PLANS: usize = 3;

thread_local!(static PLANS: RefCell<Vec<Arc<dyn RealToComplex<f64>>>> = const { RefCell::new(Vec::new()) });

/// The bins of the `samples`, from frequency 0 to half their rate.
pub(super) fn transform(mut samples: Vec<f64>) -> Vec<Complex64> {
    let plan = PLANS.with_borrow_mut(|plans| {
        let plan = match plans.iter().position(|plan| plan.len() == samples.len()) {
            Some(index) => plans.remove(index),
            None => RealFftPlanner::new().plan_fft_forward(samples.len()),
        };
        plans.truncate(KEPT_PLANS - 1);
        plans.insert(0, plan.clone());
        plan
    });
    let mut bins = plan.make_output_vec();
    plan.process(&mut samples, &mut bins).expect("the buffers have the plan's lengths");
    bins
}
