//! Why a request failed.

use std::fmt::Display;
use std::ops::Range;

use serde_json::Value;

/// What a handler returns.
pub type Result<T> = std::result::Result<T, Failure>;

/// A JSON-RPC error.
#[derive(Clone, Debug, serde::Serialize)]
pub struct Failure {
    pub code: i64,
    pub message: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub data: Option<Value>,
}

impl Failure {
    /// A well-formed request that cannot be answered.
    pub fn refused(message: impl Display) -> Failure {
        Failure::new(-32803, message)
    }

    /// A refusal that points at the bytes `span` of `pattern`.
    pub fn pattern(message: impl Display, pattern: &str, span: Range<usize>) -> Failure {
        let characters = |at| pattern[..pattern.floor_char_boundary(at)].chars().count();
        Failure::refused(message)
            .with("start", characters(span.start))
            .with("end", characters(span.end))
    }

    /// Adds a field to `data`.
    pub fn with(mut self, name: &str, value: impl Into<Value>) -> Failure {
        self.data.get_or_insert_default()[name] = value.into();
        self
    }

    /// A request with missing or ill-typed parameters.
    pub fn invalid(message: impl Display) -> Failure {
        Failure::new(-32602, message)
    }

    /// A request that was given up.
    pub fn cancelled() -> Failure {
        Failure::new(-32800, "cancelled")
    }

    /// A message that is not JSON, or has no frame.
    pub fn unreadable(message: impl Display) -> Failure {
        Failure::new(-32700, message)
    }

    /// JSON that is no request.
    pub fn not_a_request(message: impl Display) -> Failure {
        Failure::new(-32600, message)
    }

    /// A request that the server does not have.
    pub fn no_such_method() -> Failure {
        Failure::new(-32601, "Method not found")
    }

    /// A fault of the server's own.
    pub fn internal(message: impl Display) -> Failure {
        Failure::new(-32603, format!("internal error: {message}"))
    }

    fn new(code: i64, message: impl Display) -> Failure {
        Failure {
            code,
            message: message.to_string(),
            data: None,
        }
    }
}

impl From<derivex_engine::Error> for Failure {
    fn from(error: derivex_engine::Error) -> Failure {
        match error {
            derivex_engine::Error::Cancelled => Failure::cancelled(),
            other => Failure::refused(other),
        }
    }
}
