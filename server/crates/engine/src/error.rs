//! How a search fails, and how it is stopped.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::limits;

/// Why there is no answer. Its `Display` is a message for the user.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A pattern is malformed, over a limit, or has no meaning under the query's options.
    #[error("{message}")]
    Pattern {
        /// What is wrong.
        message: String,
        /// Which of the query's patterns.
        index: usize,
        /// The bytes of that pattern that are at fault.
        span: Range<usize>,
    },
    /// A replacement template is malformed.
    #[error("{message}")]
    Replacement {
        /// What is wrong.
        message: String,
        /// The bytes of the template that are at fault.
        span: Range<usize>,
    },
    /// A limit was met during the search, so the matches are not known.
    #[error("{0}")]
    Limit(String),
    /// The search was cancelled.
    #[error("the search was cancelled")]
    Cancelled,
}

impl Error {
    pub(crate) fn pattern(message: impl Into<String>, index: usize, span: Range<usize>) -> Self {
        Error::Pattern {
            message: message.into(),
            index,
            span,
        }
    }
}

/// Stops a search from another thread. Clones share one flag.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// A flag that is not raised.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes every search that was given this flag return [`Error::Cancelled`].
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether the flag is raised.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    pub(crate) fn check(&self) -> Result<(), Halt> {
        if self.is_cancelled() {
            Err(Halt::Cancelled)
        } else {
            Ok(())
        }
    }
}

/// Why a scan ended early: one byte, so that the hot paths return it in a register.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    /// The caller has seen enough matches.
    Satisfied,
    Cancelled,
    TooManyTerms,
    OutOfSteps,
}

impl Halt {
    /// The outcome of a scan, as its caller sees it.
    pub fn finish(outcome: Result<(), Halt>) -> Result<(), Error> {
        match outcome {
            Ok(()) | Err(Halt::Satisfied) => Ok(()),
            Err(halt) => Err(halt.into()),
        }
    }
}

impl From<Halt> for Error {
    fn from(halt: Halt) -> Self {
        match halt {
            Halt::Satisfied | Halt::Cancelled => Error::Cancelled,
            Halt::TooManyTerms => Error::Limit(format!(
                "the pattern has too many derivatives (the limit is {} terms)",
                limits::TERMS
            )),
            Halt::OutOfSteps => Error::Limit(format!(
                "the pattern backtracks too much on this text (the limit is {} steps in one place)",
                limits::BACKTRACKING_STEPS
            )),
        }
    }
}
