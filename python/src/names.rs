//! Finds the library's values by the names that the command has for them.

use casteljau::Backend;

use crate::failure::{Failure, Result};

/// The one of `choices` that is `given`, in any letter case, for this `option`.
pub fn choose<T>(
    option: &str,
    given: &str,
    choices: impl IntoIterator<Item = (&'static str, T)>,
) -> Result<T> {
    let mut names = Vec::new();
    for (name, value) in choices {
        if name.eq_ignore_ascii_case(given) {
            return Ok(value);
        }
        names.push(name);
    }
    Err(Failure::Value(format!("{option} must be one of {}, not {given:?}", names.join(", "))))
}

pub fn backend(name: &str) -> Result<Backend> {
    choose("backend", name, [("auto", Backend::Auto), ("gpu", Backend::Gpu), ("cpu", Backend::Cpu)])
}
