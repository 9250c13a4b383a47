//! What a fit needs of the data that it matches.

use super::records::MatchedRecord;
use crate::{Result, Scenario, Warning, study::compare::Comparison, traces::Along};

/// The parts of a trace whose errors are taken to be independent.
pub(super) const CLUSTERS: usize = 16;

/// A scenario and the trace's offset, at one set of values.
pub(super) struct Candidate {
    pub scenario: Scenario,
    pub offset: f64,
}

/// Weighted differences whose squares add up to the square of the misfit.
pub(super) type Residuals<'a> = Box<dyn Fn(&Candidate) -> Result<Vec<f64>> + Sync + 'a>;

/// One least-squares problem.
pub(super) struct Objective<'a> {
    pub residuals: Residuals<'a>,
    /// A number for each residual. Those that share one may err together.
    pub clusters: Vec<usize>,
}

/// Something to match.
pub(super) trait Target {
    /// The offset to start from, and its natural scale if it is to be fitted.
    fn offset(&self) -> (f64, Option<f64>) {
        (0.0, None)
    }

    /// What the offset lies along, if it was searched for.
    fn searched_along(&self) -> Option<Along> {
        None
    }

    /// How many easier problems lead up to the real one.
    fn approaches(&self) -> usize {
        0
    }

    /// The problem numbered `stage`, set up for values near `around`. The last is the real one.
    fn stage(&self, stage: usize, around: &Candidate) -> Result<Objective<'_>>;

    /// Whether the model is solved statically, without a run.
    fn is_static(&self) -> bool {
        false
    }

    /// The search ends once a step lowers the squared misfit by less than this share.
    fn tolerance(&self) -> f64 {
        1e-6
    }

    /// The curves of a trial, and what the user should know of it.
    fn review(&self, trial: &Candidate) -> Result<FitReview>;
}

/// The calibrated model beside the data.
#[derive(Default)]
pub(super) struct FitReview {
    pub overlays: Vec<Overlay>,
    pub records: Vec<MatchedRecord>,
    /// The amplitude of order 1 in each record, if that is put down to the encoder, rad.
    pub eccentricities: Vec<f64>,
    pub warnings: Vec<Warning>,
}

/// The curves of the calibrated model and of the trace.
#[derive(Debug)]
pub(crate) enum Overlay {
    Run(Box<Comparison>),
    /// Slow records, which the fit lists.
    Orders,
    /// A hysteresis loop. Points are (torque in N·m, twist in arcmin).
    Loop {
        /// The trace's file.
        source: String,
        measured: Vec<(f64, f64)>,
        model: Vec<(f64, f64)>,
        /// The model less the trace, at each measured point.
        differences: Vec<(f64, f64)>,
    },
}
