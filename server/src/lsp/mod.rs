//! The language server. Only this module knows LSP, JSON-RPC, tokio and UTF-16.
//!
//! One thread takes the messages in order: it applies each edit, and takes each request's
//! snapshot, before it looks at the next message. Handlers are plain functions that run on worker
//! threads, on that snapshot.

mod analysis;
mod automata;
mod client;
mod code_actions;
mod context;
mod diagnostics;
mod document;
mod failure;
mod framing;
mod hover;
mod locator;
mod message;
mod platform;
mod publisher;
mod regexes;
mod requests;
mod search;
mod semantic_tokens;
mod service;
mod session;
mod state;
mod worker;

pub use session::serve;

use context::Context;
use derivex_engine::Cancel;
use document::Document;
use failure::{Failure, Result};
