//! The options and commands that messages refer to, and how a front spells them.

use std::{
    cell::Cell,
    fmt::{self, Display},
};

/// An option or a command that a message refers to. It displays in the [`Spelling`] of [`with_spelling`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reference<'a> {
    /// The command or function, such as `sweep`. `None` for an option of the call that gave the message.
    pub command: Option<&'a str>,
    /// The option in snake case, such as `from_s`. `None` for a command alone.
    pub option: Option<&'a str>,
    /// A value of the option, without quotes.
    pub value: Option<String>,
    /// Whether the value is free text that needs quotes, as a column's name does.
    pub is_quoted: bool,
}

/// How a front writes a [`Reference`].
pub type Spelling = fn(&Reference) -> String;

thread_local! {
    /// `Display` and `Serialize` take no argument that could carry it.
    static SPELLING: Cell<Spelling> = const { Cell::new(plain) };
}

/// Calls `work`, and meanwhile names options and commands by `spelling` in all that this thread displays, serialises
/// or writes to a file. The default writes `` `from_s` ``, and `` `from_s` = 2 `` with a value.
///
/// Errors and warnings keep their references as data, so it does not matter when or where they were made.
///
/// ```
/// let mut options = rvdyn::analysis::ContactOptions::default();
/// options.steps = Some(6);
/// let error = rvdyn::analysis::contact(&rvdyn::Scenario::preset("rv-40e")?, &options).unwrap_err();
/// assert!(error.references().any(|reference| reference.option == Some("span")));
/// let as_field: rvdyn::Spelling = |reference| format!("the field {}", reference.option.unwrap_or_default());
/// assert!(rvdyn::with_spelling(as_field, || error.to_string()).ends_with("needs the field span"));
/// assert!(error.to_string().ends_with("needs `span`"));
/// # Ok::<(), rvdyn::Error>(())
/// ```
pub fn with_spelling<T>(spelling: Spelling, work: impl FnOnce() -> T) -> T {
    struct Restore(Spelling);

    impl Drop for Restore {
        fn drop(&mut self) {
            SPELLING.set(self.0);
        }
    }

    let _restore = Restore(SPELLING.replace(spelling));
    work()
}

/// [`with_spelling`], for all that the calling thread does from now on.
#[deprecated(note = "use `with_spelling`")]
pub fn set_spelling(spelling: Spelling) {
    SPELLING.set(spelling);
}

/// That of the innermost [`with_spelling`] on this thread.
pub(crate) fn spelling() -> Spelling {
    SPELLING.get()
}

impl Display for Reference<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&spelling()(self))
    }
}

pub(super) fn plain(reference: &Reference) -> String {
    let quote = if reference.is_quoted { "\"" } else { "" };
    let value = reference.value.as_ref().map(|value| format!(" = {quote}{value}{quote}")).unwrap_or_default();
    let option = reference.option.map(|name| format!("`{name}`{value}"));
    let command = reference.command.map(|name| format!("`{name}`"));
    command.into_iter().chain(option).collect::<Vec<_>>().join(" with ")
}
