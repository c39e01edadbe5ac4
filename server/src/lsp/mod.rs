//! The language server. Only this module knows LSP, JSON-RPC, tokio and UTF-16.
//!
//! One thread takes the messages in order: it applies each edit, and takes each request's
//! snapshot, before it looks at the next message. Handlers are plain functions that run on worker
//! threads, on that snapshot.
//!
//! Imports run one way: `transport` uses `handlers`, which use `state`, which uses `protocol`.
//! `failure`, `outbox`, `platform` and `worker` use none of the four.

mod failure;
mod handlers;
mod outbox;
mod platform;
mod protocol;
mod state;
mod transport;
mod worker;

pub use transport::session::serve;

use derivex_engine::Cancel;
use failure::{Failure, Result};
use state::context::Context;
use state::document::Document;
