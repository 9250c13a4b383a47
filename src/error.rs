//! The one error type of the crate.

use std::{io, path::Path};

use crate::{ErrorCode, Reference, Spelling, diagnostics::Message};

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// An error, with a message that names the place and the cause.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    code: ErrorCode,
    message: Message,
}

/// The category of an [`Error`], which sets the command's exit code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A scenario, file or argument is wrong. The command exits with 2.
    Input,
    /// The input was valid, but solving or writing failed. The command exits with 1.
    Failed,
    /// A tolerance that the user set was exceeded. The command exits with 3.
    Tolerance,
}

impl Error {
    /// An error of the given kind, such as a [`Sink`](crate::Sink) returns to stop a run.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        let code = match kind {
            ErrorKind::Input => ErrorCode::InvalidInput,
            ErrorKind::Failed => ErrorCode::Failed,
            ErrorKind::Tolerance => ErrorCode::ToleranceExceeded,
        };
        Self { kind, code, message: Message::new(message) }
    }

    /// The category of this error.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The condition, for a program to act on.
    pub fn code(&self) -> ErrorCode {
        self.code
    }

    /// The options and commands that the message names, usually as its remedy.
    pub fn references(&self) -> impl Iterator<Item = Reference<'_>> {
        self.message.references()
    }

    /// The message, with each of those as a front writes it.
    pub fn spelled(&self, spelling: Spelling) -> String {
        self.message.spelled(spelling)
    }

    /// The message with its references unspelled, to be quoted in another error or warning.
    pub(crate) fn template(&self) -> &str {
        self.message.template()
    }

    /// The same error, with `context` and a colon before its message.
    pub(crate) fn prefixed(&self, context: impl std::fmt::Display) -> Self {
        self.reworded(format!("{context}: {}", self.template()))
    }

    /// The same error with another message, which usually holds this one's [`template`](Self::template).
    pub(crate) fn reworded(&self, message: String) -> Self {
        Self { message: Message::new(message), ..*self }
    }

    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    pub(crate) fn failed(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Failed, message)
    }

    pub(crate) fn reading(path: &Path, cause: &io::Error) -> Self {
        ErrorCode::CannotRead.input(format!("cannot read {}: {cause}", path.display()))
    }

    pub(crate) fn writing(path: &Path, cause: &io::Error) -> Self {
        // These are Windows' codes for access that is denied, and for a sharing violation.
        let may_be_open = cfg!(windows) && matches!(cause.raw_os_error(), Some(5 | 32));
        let advice = if may_be_open { "; if another program has it open, close it there" } else { "" };
        ErrorCode::CannotWrite.failed(format!("cannot write {}: {cause}{advice}", path.display()))
    }
}

impl ErrorCode {
    /// An input error of this code, with `context` and a colon before the message of its `cause`.
    pub(crate) fn caused_by(self, context: impl std::fmt::Display, cause: &Error) -> Error {
        Error { kind: ErrorKind::Input, code: self, ..cause.prefixed(context) }
    }

    pub(crate) fn input(self, message: impl Into<String>) -> Error {
        Error { code: self, ..Error::input(message) }
    }

    pub(crate) fn failed(self, message: impl Into<String>) -> Error {
        Error { code: self, ..Error::failed(message) }
    }
}

impl From<io::Error> for Error {
    fn from(cause: io::Error) -> Self {
        Self::failed(cause.to_string())
    }
}
