//! The scenario that a new user begins with.

use super::{Scenario, keys::Key};
use crate::Result;

/// A commented start-up of the preset `name`. Each `{key}` in the template becomes the preset's value.
pub(crate) fn starter(name: &str) -> Result<String> {
    let preset = Scenario::preset(name)?;
    let text =
        include_str!("starter.toml").replace("{preset}", name).replace("{title}", &name.to_uppercase());
    Ok(Key::all().fold(text, |text, key| match preset.number(&key.to_string()) {
        Ok(number) => text.replace(&format!("{{{key}}}"), &number.value.to_string()),
        Err(_) => text,
    }))
}
