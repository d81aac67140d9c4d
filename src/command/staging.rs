//! A file that appears whole or not at all.
//!
//! It is written beside its destination and renamed. On Linux it has no name until then, so even a
//! killed process leaves nothing behind. Elsewhere it has a hidden one, which Ctrl-C removes.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, Once, PoisonError};

use tempfile::{Builder, TempPath};

use super::paths::MAX_LINKS;

/// The hidden name of the file that is being written.
static UNFINISHED: Mutex<Option<PathBuf>> = Mutex::new(None);

/// The exit status that shells give to an interrupt.
const INTERRUPTED: i32 = 130;

pub struct Staged {
    pub file: File,
    name: Option<TempPath>,
    destination: PathBuf,
}

impl Staged {
    pub fn new(path: &Path) -> io::Result<Self> {
        let destination = past_links(std::path::absolute(path)?);
        let folder = destination.parent().unwrap_or(&destination);
        if !folder.is_dir() {
            return Err(io::Error::other(format!("there is no folder {}", folder.display())));
        }
        let earlier = destination.metadata().ok();
        if let Some(earlier) = &earlier {
            if earlier.is_dir() {
                return Err(io::ErrorKind::IsADirectory.into());
            } else if earlier.permissions().readonly() {
                return Err(io::Error::other("the file is read-only"));
            }
        }
        let (file, name) = match unnamed::create(folder) {
            Some(file) => (file, None),
            None => named(folder).map(|(file, name)| (file, Some(name)))?,
        };
        if let Some(earlier) = earlier {
            // Some file systems have no permissions to keep.
            file.set_permissions(earlier.permissions()).ok();
        }
        Ok(Self { file, name, destination })
    }

    pub fn commit(self) -> io::Result<()> {
        // A file system may report a full disk only now, and an earlier result is at stake.
        if self.destination.exists() {
            self.file.sync_data()?;
        }
        let name = match self.name {
            Some(name) => name,
            None => {
                let folder = self.destination.parent().unwrap_or(&self.destination);
                hidden().make_in(folder, |name| unnamed::link(&self.file, name))?.into_temp_path()
            }
        };
        drop(self.file);
        Ok(name.persist(&self.destination)?)
    }
}

/// A link stays, and the file that it leads to is replaced.
fn past_links(path: PathBuf) -> PathBuf {
    let next = |link: &PathBuf| Some(link.parent()?.join(link.read_link().ok()?));
    std::iter::successors(Some(path.clone()), next).take(MAX_LINKS).last().unwrap_or(path)
}

fn hidden() -> Builder<'static, 'static> {
    let mut builder = Builder::new();
    builder.prefix(".casteljau-").suffix(".part");
    builder
}

fn named(folder: &Path) -> io::Result<(File, TempPath)> {
    static HANDLER: Once = Once::new();
    let unfinished = || UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner);
    HANDLER.call_once(|| {
        // This fails where interrupts are ignored, and then none comes.
        ctrlc::try_set_handler(move || {
            let name = unfinished();
            name.as_ref().map(fs::remove_file);
            std::process::exit(INTERRUPTED);
        })
        .ok();
    });
    let mut unfinished = unfinished();
    let (file, name) = hidden().make_in(folder, |name| File::create_new(name))?.into_parts();
    *unfinished = Some(name.to_path_buf());
    Ok((file, name))
}

#[cfg(target_os = "linux")]
mod unnamed {
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::{Path, PathBuf};

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    /// `None` where the file system has no such files, or there is no `/proc` to link them from.
    pub fn create(folder: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = File::from(rustix::fs::open(folder, flags, Mode::from(0o666)).ok()?);
        descriptor(&file).exists().then_some(file)
    }

    pub fn link(file: &File, name: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(CWD, descriptor(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }

    fn descriptor(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }
}

#[cfg(not(target_os = "linux"))]
mod unnamed {
    use std::fs::File;
    use std::io;
    use std::path::Path;

    pub fn create(_folder: &Path) -> Option<File> {
        None
    }

    pub fn link(_file: &File, _name: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn a_named_file_is_removed_unless_it_is_committed() {
        let folder = tempfile::tempdir().unwrap();
        let destination = folder.path().join("out");
        let staged = || {
            let (mut file, name) = named(folder.path()).unwrap();
            file.write_all(b"whole").unwrap();
            Staged { file, name: Some(name), destination: destination.clone() }
        };
        let count = || fs::read_dir(folder.path()).unwrap().count();
        drop(staged());
        assert_eq!(count(), 0);
        staged().commit().unwrap();
        assert_eq!((count(), fs::read(&destination).unwrap()), (1, b"whole".into()));
    }
}
