//! Warnings, the codes of errors and warnings, and how a message names an option or a command.

mod codes;
mod message;
mod reference;
mod warning;

pub use codes::{ErrorCode, WarningCode};
pub(crate) use message::{Message, Part, command, option};
#[expect(deprecated)]
pub use reference::set_spelling;
pub(crate) use reference::spelling;
pub use reference::{Reference, Spelling, with_spelling};
pub use warning::Warning;
pub(crate) use warning::{distinct, with_codes};
