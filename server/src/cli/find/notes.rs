//! Tells of files that were skipped or read on a guess, without burying the matches.

use std::path::PathBuf;
use std::sync::Mutex;

use crate::cli::error::note;
use crate::files::Found;

/// One thing that may be said of a file. Those met in a folder share one line, at the end.
pub struct Remark {
    message: &'static str,
    /// The first such file by name, and how many there are.
    gathered: Mutex<Option<(PathBuf, usize)>>,
}

impl Remark {
    /// A remark that has been made of no file.
    pub fn new(message: &'static str) -> Remark {
        Remark {
            message,
            gathered: Mutex::new(None),
        }
    }

    /// Makes the remark of one file.
    pub fn add(&self, file: &Found) {
        if file.is_named {
            return note(format!("{}: {}", file.path.display(), self.message));
        }
        if let Ok(mut gathered) = self.gathered.lock() {
            let (first, count) = gathered.get_or_insert_with(|| (file.path.clone(), 0));
            *count += 1;
            if file.path < *first {
                first.clone_from(&file.path);
            }
        }
    }

    /// Prints the line for the files met in folders.
    pub fn report(self) {
        match self.gathered.into_inner() {
            Ok(Some((first, 1))) => note(format!("{}: {}", first.display(), self.message)),
            Ok(Some((first, count))) => {
                note(format!(
                    "{} and {} more: {}",
                    first.display(),
                    count - 1,
                    self.message
                ));
            }
            _ => {}
        }
    }
}
