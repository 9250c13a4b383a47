//! The public form of a run's report.

use std::{
    fmt::{self, Display},
    path::{Path, PathBuf},
};

use serde::Serialize;

use super::{Curve, Overlays, Page, verdict::Verdict};
use crate::{
    Error, Result, ResultFile, files,
    report::output::text,
    study::{Comparison, Score},
};

/// The most compared channels that the page has room for.
const MAX_OVERLAYS: usize = 16;

/// The result of [`report`]: one HTML page that works offline. It displays and serialises as its verdict.
#[derive(Serialize)]
#[serde(transparent)]
pub struct Report {
    /// Whether the drive stays within its limits, and whether the run can be trusted.
    pub verdict: Verdict,
    #[serde(skip)]
    page: Page,
    #[serde(skip)]
    inputs: Vec<PathBuf>,
}

/// Makes the report of a `result`, which may be partial.
///
/// ```
/// let report = rvdyn::report::report(&rvdyn::ResultFile::open("tests/data/format-1.h5")?)?;
/// println!("{}", report.verdict.headline);
/// assert!(report.to_html().contains("</html>"));
/// # Ok::<(), rvdyn::Error>(())
/// ```
pub fn report(result: &ResultFile) -> Result<Report> {
    let page = Page::new(result)?;
    Ok(Report { verdict: page.verdict.clone(), page, inputs: vec![result.path().to_owned()] })
}

impl Report {
    /// Adds the overlays and residuals of a `comparison` of the same run: of every channel if there is room, or
    /// else of the worst of each array.
    pub fn with_comparison(mut self, mut comparison: Comparison) -> Result<Self> {
        let compared = comparison.channels.len();
        if compared == 0 {
            return Ok(self);
        } else if compared > MAX_OVERLAYS {
            let mut worst = comparison.highlights();
            worst.sort_by(|a, b| a.negligible.cmp(&b.negligible).then(b.nrmse.total_cmp(&a.nrmse)));
            comparison.channels = worst.into_iter().take(MAX_OVERLAYS).cloned().collect();
        }
        let curves = |Score { curves, .. }: &Score| {
            [&curves.result, &curves.trace, &curves.residual].map(|points| Curve::new(points))
        };
        self.page.comparison = Some(Overlays {
            figures: serde_json::to_value(&comparison).map_err(|cause| Error::failed(cause.to_string()))?,
            compared,
            axis_label: comparison.axis_label(),
            curves: comparison.channels.iter().map(curves).collect(),
        });
        self.inputs.append(&mut comparison.inputs);
        let own = &mut self.verdict.warnings;
        own.retain(|warning| !comparison.warnings.contains(warning));
        own.splice(..0, comparison.warnings);
        Ok(self)
    }

    /// The page, as the text of an HTML file.
    pub fn to_html(&self) -> String {
        text(|out| self.page.write(out))
    }

    /// Writes the page to `path`.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        files::check_outputs(&[("html", &[path.as_ref().to_owned()])], &self.inputs)?;
        files::write_with(path.as_ref(), &self.inputs, |out| self.page.write(out))
    }
}

impl Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.verdict.fmt(out)
    }
}

impl fmt::Debug for Report {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Report").field("verdict", &self.verdict).finish_non_exhaustive()
    }
}
