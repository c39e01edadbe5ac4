//! Decides when a document's diagnostics are computed and sent.

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use lsp_types::{Diagnostic, Url};
use serde_json::json;
use tokio::task::AbortHandle;

use crate::lsp::outbox::Outbox;
use crate::lsp::{Context, Document, Result};

/// How long typing must pause before a document is checked again.
pub const TYPING_PAUSE: Duration = Duration::from_millis(150);

/// Computes a document's diagnostics, or `None` if it is not of a kind that is checked.
pub type Diagnose = fn(&Context, &Document) -> Result<Option<Vec<Diagnostic>>>;

/// The latest check of each document.
pub struct Publisher {
    diagnose: Diagnose,
    checks: HashMap<Url, Check>,
}

#[derive(Default)]
struct Check {
    task: Option<AbortHandle>,
    client_uri: Arc<str>,
    /// Whether the client shows findings of ours, which must be taken back some day.
    is_showing: Arc<AtomicBool>,
}

impl Publisher {
    /// A publisher of what `diagnose` finds.
    pub fn new(diagnose: Diagnose) -> Publisher {
        Publisher {
            diagnose,
            checks: HashMap::new(),
        }
    }

    /// Checks a document after `delay`, in place of any check that is under way.
    pub fn schedule(&mut self, context: Context, uri: &Url, delay: Duration) {
        let check = self.checks.entry(uri.clone()).or_default();
        let (uri, is_showing, diagnose) = (uri.clone(), check.is_showing.clone(), self.diagnose);
        if let Ok(document) = context.document(&uri) {
            check.client_uri = document.client_uri.clone();
        }
        let client_uri = check.client_uri.clone();
        let task = tokio::spawn(async move {
            tokio::time::sleep(delay).await;
            let Ok(document) = context.document(&uri).cloned() else {
                return;
            };
            let (outbox, version) = (context.outbox.clone(), document.version);
            let findings = if context.settings.diagnostics {
                let work = move |context: &Context| diagnose(context, &document);
                context.run(work).await
            } else {
                Ok(None)
            };
            let findings = findings.unwrap_or_else(|failure| {
                outbox.log(format!("{uri} was not checked: {}", failure.message));
                None
            });
            let has_any = findings
                .as_ref()
                .is_some_and(|findings| !findings.is_empty());
            if is_showing.swap(has_any, Ordering::Relaxed) || findings.is_some() {
                publish(
                    &outbox,
                    &client_uri,
                    findings.unwrap_or_default(),
                    Some(version),
                );
            }
        });
        if let Some(superseded) = check.task.replace(task.abort_handle()) {
            superseded.abort();
        }
    }

    /// Stops checking a document, and takes its findings back.
    pub fn close(&mut self, outbox: &Outbox, uri: &Url) {
        let Some(check) = self.checks.remove(uri) else {
            return;
        };
        if let Some(task) = check.task {
            task.abort();
        }
        if check.is_showing.load(Ordering::Relaxed) {
            publish(outbox, &check.client_uri, Vec::new(), None);
        }
    }
}

fn publish(outbox: &Outbox, uri: &str, diagnostics: Vec<Diagnostic>, version: Option<i32>) {
    let mut params = json!({"uri": uri, "diagnostics": diagnostics});
    if let Some(version) = version {
        params["version"] = version.into();
    }
    outbox.notify("textDocument/publishDiagnostics", &params);
}
