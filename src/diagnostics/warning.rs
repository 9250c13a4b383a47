//! A warning: a sentence with a code.

use std::{borrow::Borrow, fmt, ops::Deref};

use serde::{Serialize, Serializer};

use super::{Message, Reference, Spelling, WarningCode, reference::plain};

/// A reason to distrust a value, or a limit that is exceeded.
///
/// It dereferences and compares as its [`message`](Self::message). It displays and serialises as that too, in the spelling
/// of [`with_spelling`](crate::with_spelling).
#[derive(Clone, Debug)]
pub struct Warning {
    code: WarningCode,
    text: Message,
    /// That text in the default spelling.
    message: String,
}

impl Warning {
    /// The condition, for a program to act on.
    pub fn code(&self) -> WarningCode {
        self.code
    }

    /// The sentence for a person. Its wording may change between versions.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The options and commands that the sentence names, usually as its remedy. A warning that was read from a
    /// file has none.
    pub fn references(&self) -> impl Iterator<Item = Reference<'_>> {
        self.text.references()
    }

    /// The sentence, with each of those as a front writes it.
    pub fn spelled(&self, spelling: Spelling) -> String {
        self.text.spelled(spelling)
    }

    /// The sentence with its references unspelled, to be quoted in another error or warning.
    pub(crate) fn template(&self) -> &str {
        self.text.template()
    }
}

impl WarningCode {
    pub(crate) fn warning(self, message: impl Into<String>) -> Warning {
        let text = Message::new(message);
        Warning { code: self, message: text.spelled(plain), text }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.text.fmt(out)
    }
}

impl Deref for Warning {
    type Target = str;

    fn deref(&self) -> &str {
        &self.message
    }
}

impl Borrow<str> for Warning {
    fn borrow(&self) -> &str {
        &self.message
    }
}

// The code is left out, since a warning from an old result file has none. One from a file is spelled already.
impl PartialEq for Warning {
    fn eq(&self, other: &Self) -> bool {
        self.message == other.message || self.to_string() == other.to_string()
    }
}

impl PartialEq<&str> for Warning {
    fn eq(&self, other: &&str) -> bool {
        self.message == *other
    }
}

impl Serialize for Warning {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// The warnings of several `lists` in their order, each once.
pub(crate) fn distinct(lists: impl IntoIterator<Item = impl AsRef<[Warning]>>) -> Vec<Warning> {
    let mut all = Vec::new();
    for list in lists {
        for warning in list.as_ref() {
            if !all.contains(warning) {
                all.push(warning.clone());
            }
        }
    }
    all
}

/// Stores a flattened list of warnings as `warnings` and `warning_codes`. A missing or unknown code reads as `Other`.
pub(crate) mod with_codes {
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use super::{Warning, WarningCode};

    #[derive(Serialize, Deserialize)]
    struct Stored {
        warnings: Vec<String>,
        #[serde(default)]
        warning_codes: Vec<String>,
    }

    pub fn serialize<S: Serializer>(warnings: &[Warning], serializer: S) -> Result<S::Ok, S::Error> {
        let (warnings, warning_codes) =
            warnings.iter().map(|warning| (warning.to_string(), warning.code.to_string())).unzip();
        Stored { warnings, warning_codes }.serialize(serializer)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<Warning>, D::Error> {
        let Stored { warnings, warning_codes } = Stored::deserialize(deserializer)?;
        let code = |index: usize| warning_codes.get(index).and_then(|name| WarningCode::from_name(name));
        let warning = |(index, message)| code(index).unwrap_or(WarningCode::Other).warning(message);
        Ok(warnings.into_iter().enumerate().map(warning).collect())
    }
}
