//! Tells of files that failed, were skipped or were read on a guess, without burying the matches.

use std::fmt::Display;
use std::path::PathBuf;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::cli::error::note;
use crate::cli::{Error, Outcome};
use crate::files::Found;

/// What is said on standard error during one search.
pub struct Notes {
    is_silent: bool,
    has_failed: AtomicBool,
    /// For each kind of [`Remark`], the first such file in a folder by name, and how many there are.
    gathered: Mutex<[Option<(PathBuf, usize)>; 2]>,
}

/// Something to say of a file. Those met in a folder share one line, at the end.
#[derive(Clone, Copy)]
pub enum Remark {
    Binary,
    Guessed,
}

impl Remark {
    fn message(self) -> &'static str {
        match self {
            Remark::Binary => "binary, not searched; -a searches it as text",
            Remark::Guessed => "not UTF-8, read as Windows-1252; --encoding names another",
        }
    }
}

impl Notes {
    /// Nothing has been said, and if `is_silent`, nothing will be.
    pub fn new(is_silent: bool) -> Notes {
        Notes {
            is_silent,
            has_failed: AtomicBool::new(false),
            gathered: Mutex::default(),
        }
    }

    /// Says something at once.
    pub fn say(&self, message: impl Display) {
        if !self.is_silent {
            note(message);
        }
    }

    /// Tells of an error, which makes the exit status 2.
    pub fn fail(&self, message: impl Display) {
        self.say(message);
        self.has_failed.store(true, Ordering::Relaxed);
    }

    /// Makes a remark of one file.
    pub fn remark(&self, remark: Remark, file: &Found) {
        if file.is_named {
            return self.say(format!("{}: {}", file.path.display(), remark.message()));
        }
        if let Ok(mut gathered) = self.gathered.lock() {
            let (first, count) =
                gathered[remark as usize].get_or_insert_with(|| (file.path.clone(), 0));
            *count += 1;
            if file.path < *first {
                first.clone_from(&file.path);
            }
        }
    }

    /// Prints the lines for the files met in folders, and gives the outcome of the search.
    pub fn finish(&self, has_found: bool) -> Outcome {
        let gathered = self
            .gathered
            .lock()
            .map(|it| it.clone())
            .unwrap_or_default();
        for (remark, files) in [Remark::Binary, Remark::Guessed].into_iter().zip(gathered) {
            let Some((first, count)) = files else {
                continue;
            };
            let others = if count > 1 {
                format!(" and {} more", count - 1)
            } else {
                String::new()
            };
            self.say(format!("{}{others}: {}", first.display(), remark.message()));
        }
        match self.has_failed.load(Ordering::Relaxed) {
            true => Err(Error::Reported),
            false => Ok(has_found),
        }
    }
}
