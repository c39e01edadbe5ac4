//! Carries messages between the client and the handlers.

pub mod framing;
pub mod message;
pub mod service;
pub mod session;
