//! The text of an error or a warning, with its references still to be spelled.
//!
//! A message is composed with `format!`, where a [`Placeholder`] writes its reference between marks. The marks are
//! Unicode noncharacters, which are reserved for such use within a program. No mark leaves a [`Message`].

use std::fmt::{self, Display};

use super::reference::{Reference, Spelling, plain, spelling};

/// Encloses a placeholder.
const BOUNDARY: char = '\u{fdd0}';
/// Separates its form, command, option and value.
const SEPARATOR: char = '\u{fdd1}';

/// A reference in the text of an error or a warning. Any other text takes it [`spelled`](Self::spelled).
#[derive(Clone, Debug)]
pub(crate) struct Placeholder {
    reference: Reference<'static>,
    is_blank: bool,
}

/// An option of the current call, by its name in snake case.
pub(crate) fn option(name: &'static str) -> Placeholder {
    Placeholder { reference: Reference { option: Some(name), ..Reference::default() }, is_blank: false }
}

/// A command, or the function that does its work.
pub(crate) fn command(name: &'static str) -> Placeholder {
    Placeholder { reference: Reference { command: Some(name), ..Reference::default() }, is_blank: false }
}

impl Placeholder {
    /// An option of this command.
    pub fn option(mut self, name: &'static str) -> Self {
        self.reference.option = Some(name);
        self
    }

    /// The option with a number or a word as its value.
    pub fn value(mut self, value: impl Display) -> Self {
        self.reference.value = Some(value.to_string().replace([BOUNDARY, SEPARATOR], "\u{fffd}"));
        self
    }

    /// The option with free text as its value.
    pub fn quoted(mut self, value: impl Display) -> Self {
        self.reference.is_quoted = true;
        self.value(value)
    }

    /// As many spaces as the spelled reference has characters, to align the line below it.
    pub fn blank(self) -> Self {
        Self { is_blank: true, ..self }
    }

    /// The reference as the present front writes it.
    pub fn spelled(&self) -> String {
        self.reference.to_string()
    }
}

impl Display for Placeholder {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Reference { command, option, value, is_quoted } = &self.reference;
        let form = if self.is_blank {
            "blank"
        } else if *is_quoted {
            "quoted"
        } else {
            ""
        };
        write!(out, "{BOUNDARY}{form}")?;
        let fields =
            [command, option].map(|name| name.unwrap_or_default()).into_iter().chain(value.as_deref());
        fields.into_iter().try_for_each(|field| write!(out, "{SEPARATOR}{field}"))?;
        write!(out, "{BOUNDARY}")
    }
}

/// A piece of a message.
pub(crate) enum Part<'a> {
    Text(&'a str),
    Reference(Reference<'a>),
    /// See [`Placeholder::blank`].
    Blank(Reference<'a>),
}

impl<'a> Part<'a> {
    /// From what stands between two boundaries.
    fn parse(piece: &'a str) -> Self {
        let mut fields = piece.split(SEPARATOR);
        let (Some(form), Some(command), Some(option)) = (fields.next(), fields.next(), fields.next()) else {
            return Self::Text(piece);
        };
        let [command, option] = [command, option].map(|name| Some(name).filter(|name| !name.is_empty()));
        let reference = Reference {
            command,
            option,
            value: fields.next().map(str::to_owned),
            is_quoted: form == "quoted",
        };
        if form == "blank" { Self::Blank(reference) } else { Self::Reference(reference) }
    }
}

/// Text with placeholders.
#[derive(Clone)]
pub(crate) struct Message(String);

impl Message {
    pub fn new(template: impl Into<String>) -> Self {
        Self(template.into())
    }

    /// The text with its placeholders, to be quoted in another message.
    pub fn template(&self) -> &str {
        &self.0
    }

    pub fn parts(&self) -> impl Iterator<Item = Part<'_>> {
        self.0.split(BOUNDARY).map(Part::parse)
    }

    pub fn references(&self) -> impl Iterator<Item = Reference<'_>> {
        self.parts()
            .filter_map(|part| if let Part::Reference(reference) = part { Some(reference) } else { None })
    }

    pub fn spelled(&self, spelling: Spelling) -> String {
        let text = |part| match part {
            Part::Text(text) => text.to_owned(),
            Part::Reference(reference) => spelling(&reference),
            Part::Blank(reference) => " ".repeat(spelling(&reference).chars().count()),
        };
        self.parts().map(text).collect()
    }
}

impl Display for Message {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.pad(&self.spelled(spelling()))
    }
}

impl fmt::Debug for Message {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        fmt::Debug::fmt(&self.spelled(plain), out)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn references_survive_nesting_and_text_that_holds_marks() {
        let inner = Message::new(format!("give {}", option("unit").quoted("a\u{fdd0}\u{fdd1}=ms")));
        let outer =
            Message::new(format!("f\u{fdd0}.csv: {}, or {}", inner.template(), command("fit").option("by")));
        assert_eq!(outer.to_string(), "f.csv: give `unit` = \"a\u{fffd}\u{fffd}=ms\", or `fit` with `by`");
        let names: Vec<_> =
            outer.references().map(|reference| (reference.command, reference.option)).collect();
        assert_eq!(names, [(None, Some("unit")), (Some("fit"), Some("by"))]);
    }
}
