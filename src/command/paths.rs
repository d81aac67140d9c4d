//! Finds the file that a path will lead to, so that two spellings of one file are seen to be one.

#[cfg(unix)]
use std::os::unix::fs::MetadataExt;
use std::path::{Component, Path, PathBuf};

/// As many symbolic links as Linux follows.
pub const MAX_LINKS: usize = 40;

/// The absolute path without links or `..`, as it will be once its missing folders have been made.
/// `canonicalize` fails on such a path, although `absent/../a.svg` then leads to `a.svg`.
pub fn resolve(path: &Path) -> PathBuf {
    let mut rest = std::path::absolute(path).unwrap_or_else(|_| path.into());
    let (mut resolved, mut links) = (PathBuf::new(), 0);
    while let Some(component) = rest.components().next() {
        match component {
            Component::ParentDir => _ = resolved.pop(),
            Component::CurDir => {}
            name => resolved.push(name),
        }
        rest = rest.components().skip(1).collect();
        if let (Ok(target), ..MAX_LINKS) = (resolved.read_link(), links) {
            resolved.pop();
            (rest, links) = (target.join(rest), links + 1);
        }
    }
    resolved.canonicalize().unwrap_or(resolved)
}

/// Equal for two paths if writing one would change the other: a device and an inode, or a path.
/// `None` says that the path leads to no regular file.
///
/// The inode also sees through a second mount, and a file system that ignores letter case. But
/// unless a file is written `in_place`, its other hard links keep the old contents.
#[cfg_attr(not(unix), allow(unused_variables))]
pub fn identity(path: &Path, in_place: bool) -> Option<([u64; 2], PathBuf)> {
    let path = resolve(path);
    let metadata = path.metadata().ok().filter(|metadata| metadata.is_file())?;
    #[cfg(unix)]
    if in_place || metadata.nlink() == 1 {
        return Some(([metadata.dev(), metadata.ino()], PathBuf::new()));
    }
    Some(([0; 2], path))
}
