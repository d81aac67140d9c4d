//! The options that `flatten` and `mesh` share, and parsers of values.

use std::path::Path;

use casteljau::{Backend, Tessellator, TessellatorOptions, View};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::value_parser;

use super::failure::Failure;
use super::input;
use super::rates_file::RatesFile;

/// More threads than any machine has cores would only use up the system's.
const MAX_THREADS: i64 = 1024;

#[derive(clap::Args)]
#[command(next_help_heading = "Running")]
pub struct RunOptions {
    /// Where to work. auto takes a hardware GPU if there is one and the job suits it (see `casteljau bench`); gpu takes
    /// software adapters too
    #[arg(long, default_value = "auto", value_parser = one_of([
        ("auto", Backend::Auto), ("gpu", Backend::Gpu), ("cpu", Backend::Cpu),
    ]), ignore_case = true)]
    pub backend: Backend,
    /// Work on the adapter whose name or graphics API holds this text (see `casteljau adapters`)
    #[arg(long, value_name = "NAME")]
    adapter: Option<String>,
    /// CPU threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = thread_count())]
    threads: Option<u16>,
    /// Hold every vertex, and the tolerance, against the f64 reference and print the worst error
    #[arg(long)]
    pub verify: bool,
    /// Refuse a result of more vertices. Solids and fills also stop at 50 million, before they are copied
    #[arg(long, value_name = "N", default_value = "500000000", value_parser = count)]
    pub max_vertices: u64,
    /// Print no summary and no progress bar; warnings and errors remain
    #[arg(short, long)]
    pub quiet: bool,
}

impl RunOptions {
    /// Reads the file of `--view`, if there is one, and opens the back end. Sets the number of
    /// threads, for reading and writing too.
    pub fn start(&self, view: Option<&Path>) -> Result<(Tessellator, Option<View>), Failure> {
        if view.is_some() && self.backend == Backend::Cpu {
            return Err(Failure::Usage("--view works on a GPU, but --backend is cpu".into()));
        }
        let view = view.map(input::view).transpose()?;
        let backend = if view.is_some() { Backend::Gpu } else { self.backend };
        let mut options = TessellatorOptions::default().with_backend(backend);
        if let Some(adapter) = &self.adapter {
            if self.backend == Backend::Cpu {
                return Err(Failure::Usage("--adapter names a GPU, but --backend is cpu".into()));
            }
            options = options.with_adapter(adapter);
        } else if backend == Backend::Auto {
            let saved = RatesFile::find().map(|file| file.load()).unwrap_or_default();
            options = saved.into_iter().fold(options, TessellatorOptions::with_rates);
        }
        set_threads(self.threads)?;
        let opened = Tessellator::with_options(&options).map_err(|error| match error {
            casteljau::Error::NoAdapter(advice) if view.is_some() => {
                Failure::Run(advice.replace("CPU back end", "CPU back end without --view"))
            }
            error => error.into(),
        });
        Ok((opened?, view))
    }
}

pub fn thread_count() -> impl TypedValueParser<Value = u16> {
    value_parser!(u16).range(1..=MAX_THREADS)
}

/// Gives all work this many threads, if `--threads` was given.
pub fn set_threads(threads: Option<u16>) -> Result<(), Failure> {
    let Some(threads) = threads else { return Ok(()) };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into());
    pool.build_global().map_err(|error| Failure::of("--threads", error))
}

/// Parses the name of one of the choices. Use it with `ignore_case`.
pub fn one_of<T: Copy + Send + Sync + 'static>(
    choices: impl IntoIterator<Item = (&'static str, T)>,
) -> impl TypedValueParser<Value = T> {
    let choices: Vec<_> = choices.into_iter().collect();
    PossibleValuesParser::new(choices.iter().map(|(name, _)| *name)).try_map(move |given| {
        let found = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(&given));
        found.map(|(_, value)| *value).ok_or("it is not one of the possible values")
    })
}

pub fn length(text: &str) -> Result<f64, &'static str> {
    match text.parse::<f64>() {
        Ok(value) if value > 0.0 && value.is_finite() => Ok(value),
        Ok(_) => Err("it must be positive and finite"),
        Err(_) => Err("expected a bare number with a decimal point, such as 0.01"),
    }
}

/// A positive whole number, which may be spelt as `1e6`.
pub fn count(text: &str) -> Result<u64, &'static str> {
    let whole = length(text).ok().filter(|value| value.fract() == 0.0);
    whole.map(|value| value as u64).ok_or("it must be a positive whole number")
}
