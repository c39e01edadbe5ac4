//! What a handler sees: the server as it was when the request arrived.

use std::collections::HashMap;
use std::sync::Arc;

use lsp_types::Url;

use crate::lsp::outbox::Outbox;
use crate::lsp::state::client::{Client, Settings};
use crate::lsp::{Cancel, Document, Failure, Result, worker};

/// The open documents. `None` stands for one that has missed an edit.
pub type Documents = HashMap<Url, Option<Arc<Document>>>;

/// A snapshot of the server. Taking one copies no text.
#[derive(Clone)]
pub struct Context {
    pub client: Arc<Client>,
    pub settings: Arc<Settings>,
    /// The URIs of the workspace's folders, as the client wrote them.
    pub folders: Arc<Vec<String>>,
    pub documents: Arc<Documents>,
    /// Set once nobody waits for the answer.
    pub cancel: Cancel,
    pub outbox: Outbox,
}

impl Context {
    /// The open document with this URI.
    pub fn document(&self, uri: &Url) -> Result<&Document> {
        let message = match self.documents.get(uri) {
            Some(Some(document)) => return Ok(document),
            Some(None) => format!("an edit to {uri} could not be read: close it and open it again"),
            None => format!("{uri} is not open"),
        };
        Err(Failure::refused(message).with("reopen", true))
    }

    /// Runs `work` on a worker thread. A panic becomes a failure, and dropping the future cancels.
    pub async fn run<T: Send + 'static>(
        self,
        work: impl FnOnce(&Context) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        worker::run(move |cancel| work(&Context { cancel, ..self })).await
    }

    /// Fails once the request is cancelled: for long loops.
    pub fn check_cancelled(&self) -> Result<()> {
        if self.cancel.is_cancelled() {
            Err(Failure::cancelled())
        } else {
            Ok(())
        }
    }
}
