//! Decides when a document's diagnostics are computed and sent.

use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use lsp_types::{Diagnostic, PublishDiagnosticsParams, Url};
use tokio::task::AbortHandle;

use crate::lsp::handlers::diagnostics;
use crate::lsp::transport::framing::Outbox;
use crate::lsp::{Context, worker};

/// How long typing must pause before a document is checked again.
pub const TYPING_PAUSE: Duration = Duration::from_millis(150);

/// The latest check of each document.
#[derive(Default)]
pub struct Publisher {
    checks: HashMap<Url, Check>,
}

#[derive(Default)]
struct Check {
    task: Option<AbortHandle>,
    /// Whether the client shows findings of ours, which must be taken back some day.
    is_showing: Arc<AtomicBool>,
}

impl Publisher {
    /// Checks a document after `delay`, in place of any check that is under way.
    pub fn schedule(&mut self, context: Context, uri: &Url, delay: Duration) {
        let check = self.checks.entry(uri.clone()).or_default();
        let (uri, is_showing) = (uri.clone(), check.is_showing.clone());
        let task = tokio::spawn(async move {
            tokio::time::sleep(delay).await;
            let Ok(document) = context.document(&uri).cloned() else {
                return;
            };
            let (outbox, version) = (context.outbox.clone(), document.version);
            let findings = if context.settings.diagnostics {
                let work = move |context: &Context| diagnostics::diagnostics(context, &document);
                worker::run(context, work).await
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
                publish(&outbox, uri, findings.unwrap_or_default(), Some(version));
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
            publish(outbox, uri.clone(), Vec::new(), None);
        }
    }
}

fn publish(outbox: &Outbox, uri: Url, diagnostics: Vec<Diagnostic>, version: Option<i32>) {
    let params = PublishDiagnosticsParams {
        uri,
        diagnostics,
        version,
    };
    outbox.notify("textDocument/publishDiagnostics", &params);
}
