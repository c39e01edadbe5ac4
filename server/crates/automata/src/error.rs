//! Why a construction stops, and how much it may spend first.

use derivex_engine::Cancel;
use derivex_syntax::Span;

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why there is no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// A part of a pattern has no automaton.
    #[error("{message}")]
    Pattern {
        /// What is wrong.
        message: String,
        /// Which pattern, where several were given.
        index: usize,
        /// The part, in bytes.
        span: Span,
    },
    /// Something else that the user gave is wrong.
    #[error("{0}")]
    Input(String),
    /// The answer is larger than a limit, which the message names.
    #[error("{0}")]
    Limit(String),
    /// The caller stopped waiting.
    #[error("cancelled")]
    Cancelled,
}

impl From<derivex_engine::Error> for Error {
    fn from(error: derivex_engine::Error) -> Self {
        match error {
            derivex_engine::Error::Pattern {
                message,
                index,
                span,
            } => Error::Pattern {
                message,
                index,
                span,
            },
            derivex_engine::Error::Cancelled => Error::Cancelled,
            other => Error::Limit(other.to_string()),
        }
    }
}

/// How large an automaton may grow.
#[derive(Clone)]
pub struct Budget {
    states: usize,
    cancel: Cancel,
}

impl Default for Budget {
    fn default() -> Self {
        Budget::states(Budget::DEFAULT_STATES)
    }
}

impl Budget {
    /// The states that the default budget allows.
    pub const DEFAULT_STATES: usize = 20_000;
    /// Edges, and members of subsets, can grow as the square of the states.
    const PARTS_PER_STATE: usize = 250;

    /// Allows this many states.
    pub fn states(states: usize) -> Self {
        Budget {
            states,
            cancel: Cancel::new(),
        }
    }

    /// Also stops when `cancel` is set.
    pub fn cancelled_by(self, cancel: Cancel) -> Self {
        Budget { cancel, ..self }
    }

    pub(crate) fn check_cancelled(&self) -> Result<()> {
        if self.cancel.is_cancelled() {
            return Err(Error::Cancelled);
        }
        Ok(())
    }

    pub(crate) fn check_states(&self, states: usize) -> Result<()> {
        if states > self.states {
            return Err(Error::Limit(format!(
                "the automaton needs more than the limit of {} states",
                self.states
            )));
        }
        self.check_cancelled()
    }

    /// Checks the number of `what`, a plural noun for something that states hold.
    pub(crate) fn check_parts(&self, parts: usize, what: &str) -> Result<()> {
        let limit = self.states.saturating_mul(Self::PARTS_PER_STATE);
        if parts > limit {
            return Err(Error::Limit(format!(
                "the automaton needs more than the limit of {limit} {what}"
            )));
        }
        self.check_cancelled()
    }
}
