//! Counts what a reader skips or assumes, for one warning of each kind.

use std::cell::RefCell;

/// Each cause, with how often it was met and its first position in the file. All parts of a reader
/// add to one list through a shared reference. A count of zero means that only the first was sought.
#[derive(Default)]
pub(crate) struct Warnings(RefCell<Vec<(&'static str, u64, usize)>>);

impl Warnings {
    pub fn add(&self, cause: &'static str, position: usize) {
        let mut entries = self.0.borrow_mut();
        match entries.iter_mut().find(|entry| entry.0 == cause) {
            Some((_, count, first)) => (*count, *first) = (*count + 1, position.min(*first)),
            None => entries.push((cause, 1, position)),
        }
    }

    /// Adds a cause that is costly to find, so that the reader asks [`Self::has`] before it looks.
    pub fn add_first(&self, cause: &'static str, position: usize) {
        if !self.has(cause) {
            self.0.borrow_mut().push((cause, 0, position));
        }
    }

    pub fn has(&self, cause: &str) -> bool {
        self.0.borrow().iter().any(|entry| entry.0 == cause)
    }

    /// Takes out a message for each cause, in the order of the file. `place` names a position.
    pub fn take(&self, place: impl Fn(usize) -> String) -> Vec<String> {
        let mut entries = self.0.take();
        entries.sort_by_key(|entry| entry.2);
        let message = |(cause, count, first)| match count {
            0 => format!("{cause} (first at {})", place(first)),
            1 => format!("{cause} (once, at {})", place(first)),
            _ => format!("{cause} ({count} times, first at {})", place(first)),
        };
        entries.into_iter().map(message).collect()
    }
}
