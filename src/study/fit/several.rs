//! Matching several traces at once, each under its own condition.

use super::{Candidate, FitReview, Objective, Target};
use crate::Result;

/// Overrides of a scenario, as `(key, TOML value)`.
pub(super) type Overrides = Vec<(&'static str, String)>;

/// Targets that count alike, each with the overrides that give its condition.
pub(super) struct SeveralTargets(pub Vec<(Box<dyn Target>, Overrides)>);

/// `candidate` under the condition of one target, and with that target's own `offset`.
fn under(candidate: &Candidate, overrides: &Overrides, offset: f64) -> Result<Candidate> {
    Ok(Candidate { scenario: candidate.scenario.with(overrides)?, offset })
}

impl Target for SeveralTargets {
    fn approaches(&self) -> usize {
        self.0[0].0.approaches()
    }

    fn is_static(&self) -> bool {
        self.0[0].0.is_static()
    }

    fn stage(&self, stage: usize, around: &Candidate) -> Result<Objective<'_>> {
        let (mut parts, mut clusters) = (Vec::new(), Vec::<usize>::new());
        for (target, overrides) in &self.0 {
            let offset = target.offset().0;
            let objective = target.stage(stage, &under(around, overrides, offset)?)?;
            let first = clusters.iter().max().map_or(0, |last| last + 1);
            clusters.extend(objective.clusters.iter().map(|cluster| first + cluster));
            parts.push((objective.residuals, overrides, offset));
        }
        let residuals = move |candidate: &Candidate| {
            let mut all = Vec::new();
            for (residuals, overrides, offset) in &parts {
                let own = residuals(&under(candidate, overrides, *offset)?)?;
                all.extend(own.iter().map(|residual| residual / (parts.len() as f64).sqrt()));
            }
            Ok(all)
        };
        Ok(Objective { residuals: Box::new(residuals), clusters })
    }

    fn review(&self, candidate: &Candidate) -> Result<FitReview> {
        let mut all = FitReview::default();
        for (target, overrides) in &self.0 {
            let own = target.review(&under(candidate, overrides, target.offset().0)?)?;
            all.overlays.extend(own.overlays);
            all.eccentricities.extend(own.eccentricities);
            all.warnings.extend(own.warnings);
        }
        Ok(all)
    }
}
