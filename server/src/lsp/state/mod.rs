//! What the server remembers, and the notifications that change it.
//!
//! They are read here, leniently, and not by tower-lsp, which drops a notification in silence if
//! one of its fields is odd.

pub mod analysis;
mod analysis_cache;
pub mod client;
pub mod context;
pub mod document;
mod indexes;
pub mod live;
pub mod locator;
pub mod publisher;

use std::sync::Arc;
use std::time::Duration;

use derivex_engine::Query;
use lsp_types::{Range, Url};
use serde::Deserialize;
use serde_json::Value;
use tokio::task::AbortHandle;

use crate::lsp::outbox::Outbox;
use crate::lsp::platform;
use crate::lsp::protocol::parse;
use crate::lsp::state::client::{Client, folder_uris};
use crate::lsp::state::context::Documents;
use crate::lsp::state::indexes::Indexes;
use crate::lsp::state::live::Live;
use crate::lsp::state::publisher::{Diagnose, Publisher, TYPING_PAUSE};
use crate::lsp::{Cancel, Context, Document, Result, worker};

/// The server's state. Only the thread that takes messages touches it.
pub struct State {
    current: Context,
    indexes: Indexes,
    publisher: Publisher,
    release: Option<AbortHandle>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Opened {
    uri: String,
    language_id: Option<String>,
    version: Option<i32>,
    text: String,
}

#[derive(Deserialize)]
struct Change {
    range: Option<Range>,
    text: String,
}

impl State {
    /// A server with nothing open.
    pub fn new(outbox: Outbox, diagnose: Diagnose) -> State {
        let current = Context {
            client: Arc::default(),
            settings: Arc::default(),
            folders: Arc::default(),
            documents: Arc::default(),
            cancel: Cancel::new(),
            outbox,
        };
        State {
            current,
            indexes: Indexes::default(),
            publisher: Publisher::new(diagnose),
            release: None,
        }
    }

    /// The server as it is now.
    pub fn snapshot(&self) -> Context {
        self.current.clone()
    }

    /// The live index of a query in an open document.
    pub fn live(&mut self, uri: &Url, query: Query) -> Result<Arc<Live>> {
        Ok(self.indexes.get(self.current.document(uri)?, query))
    }

    /// Sets the query that hovers and highlights show.
    pub fn set_latest(&mut self, uri: &Url, latest: Option<Arc<Live>>) {
        if let Some(document) = document_mut(&mut self.current.documents, uri) {
            document.latest = latest;
        }
    }

    /// Takes in the parameters of `initialize`.
    pub fn initialize(&mut self, params: &Value) {
        self.current.client = Arc::new(Client::new(params));
        let mut folders: Vec<String> = folder_uris(&params["workspaceFolders"]).collect();
        if folders.is_empty() {
            folders.extend(params["rootUri"].as_str().map(String::from));
        }
        self.current.folders = Arc::new(folders);
        self.configure(&params["initializationOptions"]);
        tracing::info!(
            version = env!("CARGO_PKG_VERSION"),
            client = params["clientInfo"]["name"].as_str(),
            positions = self.current.client.encoding.kind().as_str(),
            folders = ?self.current.folders,
            "started"
        );
    }

    /// Acts on a notification. What goes wrong is told to the client's log.
    pub fn notify(&mut self, method: &str, params: Value) {
        let act = match method {
            "textDocument/didOpen" => State::open,
            "textDocument/didChange" => State::change,
            "textDocument/didClose" => State::close,
            "derivex/clear" => State::clear,
            "workspace/didChangeConfiguration" => {
                return self.configure(&params["settings"]["derivex"]);
            }
            // A project's `derivex.toml` is read at each check.
            "workspace/didChangeWatchedFiles" => return self.check_all(),
            "textDocument/didSave" if is_project_settings(&params) => return self.check_all(),
            "workspace/didChangeWorkspaceFolders" => return self.change_folders(&params["event"]),
            _ => return,
        };
        let uri = match Url::deserialize(&params["textDocument"]["uri"]) {
            Ok(uri) => uri,
            Err(error) => {
                return self
                    .current
                    .outbox
                    .log(format!("{method}: bad URI: {error}"));
            }
        };
        if let Err(failure) = worker::guarded(|| act(self, &uri, params)) {
            self.current
                .outbox
                .log(format!("{method}: {}", failure.message));
            self.lose(&uri);
        }
    }

    /// Stops trusting the documents that an unreadable message may have changed.
    pub fn note_lost_message(&mut self, bytes: &[u8]) {
        let holds = |word: &str| memchr::memmem::find(bytes, word.as_bytes()).is_some();
        if !holds("didChange\"") && !holds("\"contentChanges\"") {
            return;
        }
        let open = self.current.documents.clone();
        let is_named = |uri: &Url| {
            let written = open[uri].as_ref().map_or(uri.as_str(), |it| &it.client_uri);
            holds(&format!("\"{written}\""))
        };
        let names_none = !open.keys().any(is_named);
        for uri in open.keys().filter(|uri| names_none || is_named(uri)) {
            self.lose(uri);
        }
    }

    fn open(&mut self, uri: &Url, mut params: Value) -> Result<()> {
        let opened: Opened = parse(params["textDocument"].take())?;
        let document = Document {
            client_uri: opened.uri.into(),
            language_id: opened.language_id.unwrap_or_default(),
            version: opened.version.unwrap_or_default(),
            ..Document::new(uri.clone(), &opened.text, self.current.client.encoding)
        };
        self.indexes.close(uri);
        Arc::make_mut(&mut self.current.documents).insert(uri.clone(), Some(Arc::new(document)));
        self.publisher
            .schedule(self.snapshot(), uri, Duration::ZERO);
        self.release_memory_soon();
        Ok(())
    }

    fn change(&mut self, uri: &Url, mut params: Value) -> Result<()> {
        let changes: Vec<Change> = parse(params["contentChanges"].take())?;
        let version: Option<i32> = parse(params["textDocument"]["version"].take())?;
        self.current.document(uri)?;
        let Some(document) = document_mut(&mut self.current.documents, uri) else {
            return Ok(());
        };
        document.version = version.unwrap_or(document.version.wrapping_add(1));
        for change in changes {
            let Some(range) = change.range else {
                self.indexes.edit(uri, &document.replace_all(&change.text));
                continue;
            };
            if range.start.line as usize > document.text.len_lines() {
                let message =
                    format!("an edit starts past the end of {uri}, and is put at its end");
                self.current.outbox.log(message);
            }
            self.indexes.edit(uri, &document.edit(range, &change.text));
        }
        self.publisher.schedule(self.snapshot(), uri, TYPING_PAUSE);
        Ok(())
    }

    fn close(&mut self, uri: &Url, _params: Value) -> Result<()> {
        Arc::make_mut(&mut self.current.documents).remove(uri);
        self.indexes.close(uri);
        self.publisher.close(&self.current.outbox, uri);
        self.release_memory_soon();
        Ok(())
    }

    /// Waits a little, for cancelled work to let go of its snapshot and for more documents to close.
    fn release_memory_soon(&mut self) {
        let release = tokio::spawn(async {
            tokio::time::sleep(Duration::from_millis(200)).await;
            tokio::task::spawn_blocking(platform::release_memory);
        });
        if let Some(earlier) = self.release.replace(release.abort_handle()) {
            earlier.abort();
        }
    }

    fn clear(&mut self, uri: &Url, _params: Value) -> Result<()> {
        self.set_latest(uri, None);
        Ok(())
    }

    /// Marks a document as out of step, so that requests on it fail until it is opened again.
    fn lose(&mut self, uri: &Url) {
        if let Some(slot) = Arc::make_mut(&mut self.current.documents).get_mut(uri) {
            *slot = None;
        }
        self.indexes.close(uri);
        self.publisher.close(&self.current.outbox, uri);
    }

    fn configure(&mut self, given: &Value) {
        let before = self.current.settings.clone();
        for complaint in Arc::make_mut(&mut self.current.settings).update(given) {
            self.current.outbox.log(complaint);
        }
        crate::log::set_editor_level(self.current.settings.log);
        if self.current.settings != before {
            self.check_all();
        }
    }

    fn check_all(&mut self) {
        for uri in self.current.documents.keys() {
            self.publisher
                .schedule(self.current.clone(), uri, Duration::ZERO);
        }
    }

    fn change_folders(&mut self, event: &Value) {
        let folders = Arc::make_mut(&mut self.current.folders);
        for removed in folder_uris(&event["removed"]) {
            folders.retain(|folder| Url::parse(folder) != Url::parse(&removed));
        }
        folders.extend(folder_uris(&event["added"]));
    }
}

fn is_project_settings(params: &Value) -> bool {
    let uri = params["textDocument"]["uri"].as_str();
    uri.is_some_and(|uri| uri.ends_with("/derivex.toml"))
}

/// Copies no text, and nothing at all unless a request holds a snapshot.
fn document_mut<'a>(documents: &'a mut Arc<Documents>, uri: &Url) -> Option<&'a mut Document> {
    Arc::make_mut(documents)
        .get_mut(uri)?
        .as_mut()
        .map(Arc::make_mut)
}
