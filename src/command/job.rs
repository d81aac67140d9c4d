//! Which inputs go to which output. Every clash is found before anything is read.

use std::collections::HashMap;
use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use super::failure::Failure;
use super::output::Target;
use super::{input, paths};

/// Inputs that go into one output.
pub struct Job<'a> {
    pub inputs: &'a [PathBuf],
    pub target: Target,
}

impl Job<'_> {
    /// What messages call the inputs.
    pub fn name(&self) -> String {
        match self.inputs {
            [input] => input::name(input),
            inputs => format!("{} and {} more", input::name(&inputs[0]), inputs.len() - 1),
        }
    }

    /// Whether the input is typed, or the result shown, where a progress bar would be.
    pub fn uses_terminal(&self) -> bool {
        matches!(self.target, Target::Stdout) && io::stdout().is_terminal()
            || self.inputs.iter().any(|input| input::is_stdin(input)) && io::stdin().is_terminal()
    }

    /// Names the inputs in a failure of the tessellator.
    pub fn failure(&self, error: casteljau::Error) -> Failure {
        named_failure(self.name(), error)
    }
}

/// A failure of the tessellator on the input of this `name`.
pub fn named_failure(name: String, error: casteljau::Error) -> Failure {
    match error {
        casteljau::Error::NoAdapter(advice) => Failure::Run(advice),
        casteljau::Error::TooManyVertices { .. } => {
            Failure::of(name, format_args!("{error} with --max-vertices"))
        }
        _ => Failure::of(name, error),
    }
}

/// One job, or one for each input if `output` is a folder. The `view` file is read for all of them.
pub fn plan<'a>(
    inputs: &'a [PathBuf],
    view: Option<&PathBuf>,
    output: Option<&Path>,
    extension: &str,
) -> Result<Vec<Job<'a>>, Failure> {
    let sources: Vec<_> = inputs.iter().chain(view).cloned().collect();
    if sources.iter().filter(|source| input::is_stdin(source)).count() > 1 {
        return Err(Failure::Usage("standard input can be read only once".into()));
    }
    let jobs = match output.filter(|output| super::output::is_folder(output)) {
        None => vec![Job { inputs, target: Target::new(output) }],
        Some(folder) => {
            let target = |input| Target::InFolder(folder.join(file_name(input, extension)));
            inputs.chunks(1).map(|inputs| Job { inputs, target: target(&inputs[0]) }).collect()
        }
    };
    // Without regard to case, as the file systems of Windows and macOS have it.
    let mut taken = HashMap::new();
    for job in &jobs {
        let file = paths::resolve(job.target.path()).display().to_string();
        if let Some(other) = taken.insert(file.to_lowercase(), job) {
            let (first, second, target) = (other.name(), job.name(), &job.target);
            return Err(Failure::Usage(format!("{first} and {second} would both go to {target}")));
        }
    }
    Target::protect_inputs(&sources, jobs.iter().map(|job| &job.target))?;
    Ok(jobs)
}

fn file_name(input: &Path, extension: &str) -> OsString {
    let compressed = input.extension().is_some_and(|last| last.eq_ignore_ascii_case("gz"));
    let plain = if compressed { input.with_extension("") } else { input.into() };
    let stem = plain.file_stem().filter(|_| !input::is_stdin(input));
    let mut name = stem.unwrap_or("stdin".as_ref()).to_owned();
    name.push(format!(".{extension}"));
    name
}

/// Does every job, also after one has failed.
pub fn run_all(
    jobs: &[Job],
    mut run: impl FnMut(&Job) -> Result<(), Failure>,
) -> Result<(), Failure> {
    if let [job] = jobs {
        return run(job);
    }
    let statuses: Vec<_> =
        jobs.iter().filter_map(|job| run(job).err().map(Failure::report)).collect();
    match statuses.iter().max() {
        Some(&status) => Err(Failure::Several { failed: statuses.len(), of: jobs.len(), status }),
        None => Ok(()),
    }
}
