//! Where results go, and in which format.

use std::collections::HashMap;
use std::fmt;
use std::fs::{self, File};
use std::io::{self, IsTerminal, Seek, SeekFrom, StdoutLock, Write};
use std::path::{Path, PathBuf};

use super::failure::Failure;
use super::staging::Staged;
use super::{input, paths};

/// The extensions of the formats that would garble a terminal.
const BINARY: [&str; 5] = ["npz", "png", "stl", "ply", "glb"];

pub fn is_folder(path: &Path) -> bool {
    path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator)
}

/// The format that is `given`, else the one that the output's extension names, else the first.
pub fn format<F: Copy + PartialEq>(
    given: Option<F>,
    output: Option<&Path>,
    extensions: impl IntoIterator<Item = (&'static str, F)>,
) -> Result<F, Failure> {
    let formats: Vec<_> = extensions.into_iter().collect();
    let target = Target::new(output);
    let extension = output.and_then(Path::extension).unwrap_or_default();
    let named = formats.iter().find(|(name, _)| extension.eq_ignore_ascii_case(name));
    let format = match (given, named, &target) {
        (Some(format), ..) => format,
        (_, _, Target::File(path)) if is_folder(path) => formats[0].1,
        (_, Some(&(_, format)), _) => format,
        (_, _, Target::File(_)) => {
            let names = formats.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(", ");
            return Err(Failure::Usage(format!(
                "the extension of {target} names no format of this command ({names}); \
                 change it, give --format, or end a folder's name with /"
            )));
        }
        _ => formats[0].1,
    };
    let binary = formats.iter().any(|(name, f)| *f == format && BINARY.contains(name));
    if binary && matches!(target, Target::Stdout) && io::stdout().is_terminal() {
        return Err(Failure::Usage("this format is binary; give -o FILE, or redirect it".into()));
    }
    Ok(format)
}

/// Where a result goes.
pub enum Target {
    Stdout,
    /// A device or a pipe, which is written as it is.
    Stream(PathBuf),
    File(PathBuf),
    /// A file whose folder is made if it is missing.
    InFolder(PathBuf),
}

impl Target {
    /// For the value of `-o`.
    pub fn new(output: Option<&Path>) -> Self {
        let Some(path) = output.filter(|path| path.as_os_str() != "-") else { return Self::Stdout };
        // These lead to whatever the shell has opened, which may be a file to append to.
        let inherited =
            ["/dev/stdout", "/dev/stderr", "/dev/fd"].iter().any(|p| path.starts_with(p));
        let special = path.metadata().is_ok_and(|it| !it.is_file() && !it.is_dir());
        if inherited || special { Self::Stream(path.into()) } else { Self::File(path.into()) }
    }

    /// A path that leads to the target.
    pub fn path(&self) -> &Path {
        match self {
            Self::Stdout => Path::new("/dev/stdout"),
            Self::Stream(path) | Self::File(path) | Self::InFolder(path) => path,
        }
    }

    /// Refuses targets that would replace an input, or add to it.
    pub fn protect_inputs<'a>(
        inputs: &[PathBuf],
        targets: impl IntoIterator<Item = &'a Self>,
    ) -> Result<(), Failure> {
        let identity =
            |it: &Self| paths::identity(it.path(), matches!(it, Self::Stdout | Self::Stream(_)));
        let written: HashMap<_, _> =
            targets.into_iter().filter_map(|it| Some((identity(it)?, it))).collect();
        for input in inputs {
            let source = if input::is_stdin(input) { Path::new("/dev/stdin") } else { input };
            let find = |in_place| written.get(&paths::identity(source, in_place)?);
            if let Some(target) = find(false).or(find(true)) {
                let cause = "is an input and would be overwritten; give another output";
                return Err(Failure::Usage(format!("{target} {cause}")));
            }
        }
        Ok(())
    }

    /// Begins the result. A file appears only with [`Self::commit`].
    pub fn open(&self) -> Result<Output, Failure> {
        let output = match self {
            Self::Stdout => Ok(Output::Stdout(io::stdout().lock())),
            Self::Stream(path) => File::options().append(true).open(path).map(Output::Stream),
            Self::File(path) => Staged::new(path).map(Output::File),
            Self::InFolder(path) => path
                .parent()
                .map_or(Ok(()), fs::create_dir_all)
                .and_then(|()| Staged::new(path).map(Output::File)),
        };
        output.map_err(|error| self.failure(&error))
    }

    pub fn commit(&self, output: Output) -> Result<(), Failure> {
        let outcome = match output {
            Output::File(staged) => staged.commit(),
            mut stream => stream.flush(),
        };
        outcome.map_err(|error| self.failure(&error))
    }

    /// Writes a result whole, or leaves an earlier file as it was.
    pub fn write(&self, write: impl FnOnce(&mut Output) -> io::Result<()>) -> Result<(), Failure> {
        let mut output = self.open()?;
        write(&mut output).map_err(|error| self.failure(&error))?;
        self.commit(output)
    }

    pub fn failure(&self, error: &io::Error) -> Failure {
        Failure::writing(self, error)
    }
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Stdout => f.write_str("standard output"),
            Self::Stream(path) | Self::File(path) | Self::InFolder(path) => path.display().fmt(f),
        }
    }
}

/// A result that is being written. It has no buffer of its own.
pub enum Output {
    Stdout(StdoutLock<'static>),
    Stream(File),
    File(Staged),
}

impl Output {
    fn inner(&mut self) -> &mut dyn Write {
        match self {
            Self::Stdout(stdout) => stdout,
            Self::Stream(file) | Self::File(Staged { file, .. }) => file,
        }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.inner().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner().flush()
    }
}

impl Seek for Output {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        match self {
            Self::File(staged) => staged.file.seek(position),
            Self::Stdout(_) | Self::Stream(_) => Err(io::ErrorKind::NotSeekable.into()),
        }
    }
}
