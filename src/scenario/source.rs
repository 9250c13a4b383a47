//! Where a value was written, and errors that show that place.

use std::{fmt::Display, ops::Range, sync::Arc};

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

use crate::{Error, ErrorCode, diagnostics::option};

/// A text that gives values: a preset, a scenario or one override.
#[derive(Debug)]
pub(super) struct Source {
    pub name: String,
    pub text: String,
    pub layer: Layer,
}

/// Values of a later layer replace those of an earlier one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Layer {
    Preset,
    File,
    /// Numbered in the order given.
    Override(usize),
}

/// Some bytes of a source.
#[derive(Clone, Debug)]
pub(super) struct Place {
    pub source: Arc<Source>,
    pub span: Range<usize>,
}

impl Place {
    pub fn layer(&self) -> Layer {
        self.source.layer
    }

    /// The word of a comment such as `# estimated` or `# published: in Table 1` that follows the place.
    pub fn mark(&self) -> Option<&str> {
        let rest = self.source.text.get(self.span.end..)?.trim_start_matches([' ', '\t']);
        rest.strip_prefix('#')?.split([':', '\n']).next().map(str::trim)
    }

    /// An error whose first line is `message`, followed by the line at fault and by `advice`.
    pub fn error(&self, message: impl Display, advice: &[&str]) -> Error {
        let text = &self.source.text;
        let start = text.floor_char_boundary(self.span.start.min(text.trim_end().len()));
        let line_start = text[..start].rfind('\n').map_or(0, |at| at + 1);
        let line = text[line_start..].lines().next().unwrap_or_default();
        let column = |at: usize| line.floor_char_boundary(at.max(start) - line_start);
        let (from, to) = (column(start), column(self.span.end));

        let is_override = matches!(self.layer(), Layer::Override(_));
        let snippet = if is_override {
            Snippet::source(line).line_numbering(false).annotation(AnnotationKind::Primary.span(from..to))
        } else {
            Snippet::source(if line.is_empty() { " " } else { line })
                .path(&self.source.name)
                .line_start(text[..line_start].matches('\n').count() + 1)
                .annotation(AnnotationKind::Primary.span(from..to))
        };
        let advice = advice.iter().filter(|text| !text.is_empty()).map(|&text| Level::HELP.message(text));
        let report = Level::ERROR.primary_title(message.to_string()).element(snippet).elements(advice);
        let rendered = Renderer::plain().render(&[report]);
        let rendered = rendered.strip_prefix("error: ").unwrap_or(&rendered);
        ErrorCode::InvalidScenario.input(if is_override { as_option(rendered) } else { rendered.to_owned() })
    }
}

/// A `rendered` error, with the name of the option that gives overrides before the line that it underlines.
fn as_option(rendered: &str) -> String {
    let mut lines: Vec<String> = rendered.split('\n').map(str::to_owned).collect();
    let is_underline = |line: &String| line.contains('^') && line.trim_matches([' ', '^']) == "|";
    if let Some(below @ 1..) = lines.iter().rposition(is_underline) {
        for (line, name) in lines[below - 1..].iter_mut().zip([option("set"), option("set").blank()]) {
            *line = line.replacen("| ", &format!("| {name} "), 1);
        }
    }
    lines.join("\n")
}
