//! The file in the user's cache folder in which `casteljau bench --save` keeps each adapter's rates.

use std::fmt;
use std::fs;
use std::io::{ErrorKind, Write};
use std::path::PathBuf;

use casteljau::Rates;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::failure::Failure;
use super::output::Target;
use super::report;

/// The version of the file's layout.
const FORMAT: u64 = 1;

/// An adapter takes about 15 kB.
const MAX_BYTES: u64 = 1 << 20;

#[derive(Serialize, Deserialize)]
struct Content<Adapters> {
    format: u64,
    adapters: Adapters,
}

pub struct RatesFile(PathBuf);

impl RatesFile {
    /// Where the file is or would be. `None` if the user has no cache folder.
    pub fn find() -> Option<Self> {
        let folder = |name| std::env::var_os(name).map(PathBuf::from).filter(|it| it.is_absolute());
        let in_home =
            |rest| std::env::home_dir().filter(|it| it.is_absolute()).map(|it| it.join(rest));
        let cache = folder("XDG_CACHE_HOME").or_else(|| match std::env::consts::OS {
            "windows" => folder("LOCALAPPDATA"),
            "macos" => in_home("Library/Caches"),
            _ => in_home(".cache"),
        });
        Some(Self(cache?.join("casteljau").join("rates.json")))
    }

    /// Makes the file's folder, and fails unless the file can be written there.
    pub fn for_saving() -> Result<Self, Failure> {
        let cause = "there is no cache folder to save in; set XDG_CACHE_HOME";
        let file = Self::find().ok_or_else(|| Failure::Run(cause.into()))?;
        file.target().open()?;
        Ok(file)
    }

    /// The saved rates. A file that cannot be used gives none, and a warning.
    pub fn load(&self) -> Vec<Rates> {
        self.read().unwrap_or_else(|cause| {
            self.warn(format_args!("the file is ignored: {cause}"));
            Vec::new()
        })
    }

    /// Warns of saved rates that are not used, and says how to get new ones.
    pub fn warn(&self, cause: impl fmt::Display) {
        report::warning(self, format_args!("{cause}; `casteljau bench --save` measures anew"));
    }

    /// Replaces one adapter's rates and keeps the others', or leaves the file as it was. A file that
    /// cannot be used is replaced.
    pub fn save(&self, rates: Rates) -> Result<(), Failure> {
        let mut adapters = self.read().unwrap_or_default();
        adapters.retain(|other| other.adapter() != rates.adapter());
        adapters.push(rates);
        let content = Content { format: FORMAT, adapters };
        self.target().write(|out| out.write_all(&serde_json::to_vec_pretty(&content)?))
    }

    fn target(&self) -> Target {
        Target::InFolder(self.0.clone())
    }

    fn read(&self) -> Result<Vec<Rates>, Box<dyn std::error::Error>> {
        let metadata = match self.0.metadata() {
            Err(it) if matches!(it.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
                return Ok(Vec::new());
            }
            metadata => metadata?,
        };
        // Reading a pipe or a device might never end.
        if !metadata.is_file() || metadata.len() > MAX_BYTES {
            return Err("it is not a plain file of at most 1 MiB".into());
        }
        let text = fs::read_to_string(&self.0)?;
        let content: Content<Value> = serde_json::from_str(text.trim_start_matches('\u{feff}'))?;
        if content.format != FORMAT {
            return Err(format!("it has format {}, not {FORMAT}", content.format).into());
        }
        Ok(serde_json::from_value(content.adapters)?)
    }
}

impl fmt::Display for RatesFile {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.display().fmt(f)
    }
}
