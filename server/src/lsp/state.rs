//! What the server remembers, and the notifications that change it.
//!
//! They are read here, leniently, and not by tower-lsp, which drops a notification in silence if
//! one of its fields is odd.

use std::sync::Arc;
use std::time::Duration;

use lsp_types::{Range, Url};
use ropey::Rope;
use serde::Deserialize;
use serde_json::Value;

use super::client::{Client, folder_uris};
use super::framing::Outbox;
use super::publisher::{Publisher, TYPING_PAUSE};
use super::requests::parse;
use super::{Cancel, Context, Document, Failure, Result, worker};

/// The server's state. Only the thread that takes messages touches it.
pub struct State {
    current: Context,
    publisher: Publisher,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Opened {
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
    pub fn new(outbox: Outbox) -> State {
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
            publisher: Publisher::default(),
        }
    }

    /// The server as it is now.
    pub fn snapshot(&self) -> Context {
        self.current.clone()
    }

    /// Takes in the parameters of `initialize`.
    pub fn initialize(&mut self, params: &Value) {
        self.current.client = Arc::new(Client::new(params));
        let mut folders: Vec<Url> = folder_uris(&params["workspaceFolders"]).collect();
        if folders.is_empty() {
            folders.extend(Url::deserialize(&params["rootUri"]));
        }
        self.current.folders = Arc::new(folders);
        self.configure(&params["initializationOptions"]);
    }

    /// Acts on a notification. What goes wrong is told to the client's log.
    pub fn notify(&mut self, method: &str, params: Value) {
        let act = match method {
            "textDocument/didOpen" => State::open,
            "textDocument/didChange" => State::change,
            "textDocument/didClose" => State::close,
            "workspace/didChangeConfiguration" => {
                return self.configure(&params["settings"]["derivex"]);
            }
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
        let is_named = |uri: &Url| holds(&format!("\"{uri}\""));
        let names_none = !open.keys().any(is_named);
        for uri in open.keys().filter(|uri| names_none || is_named(uri)) {
            self.lose(uri);
        }
    }

    fn open(&mut self, uri: &Url, mut params: Value) -> Result<()> {
        let opened: Opened = parse(params["textDocument"].take())?;
        let document = Document {
            uri: uri.clone(),
            analysis: Arc::default(),
            language_id: opened.language_id.unwrap_or_default(),
            version: opened.version.unwrap_or_default(),
            text: Rope::from(opened.text),
            encoding: self.current.client.encoding,
        };
        Arc::make_mut(&mut self.current.documents).insert(uri.clone(), Some(Arc::new(document)));
        self.publisher
            .schedule(self.snapshot(), uri, Duration::ZERO);
        Ok(())
    }

    fn change(&mut self, uri: &Url, mut params: Value) -> Result<()> {
        let changes: Vec<Change> = parse(params["contentChanges"].take())?;
        let version: Option<i32> = parse(params["textDocument"]["version"].take())?;
        self.current.document(uri)?;
        let slot = Arc::make_mut(&mut self.current.documents).get_mut(uri);
        let document = slot
            .and_then(Option::as_mut)
            .ok_or_else(|| Failure::internal("no document"))?;
        let document = Arc::make_mut(document);
        document.version = version.unwrap_or(document.version.wrapping_add(1));
        for change in changes {
            let Some(range) = change.range else {
                document.text = Rope::from(change.text);
                continue;
            };
            if range.start.line as usize > document.text.len_lines() {
                let message =
                    format!("an edit starts past the end of {uri}, and is put at its end");
                self.current.outbox.log(message);
            }
            document.edit(range, &change.text);
        }
        self.publisher.schedule(self.snapshot(), uri, TYPING_PAUSE);
        Ok(())
    }

    fn close(&mut self, uri: &Url, _params: Value) -> Result<()> {
        Arc::make_mut(&mut self.current.documents).remove(uri);
        self.publisher.close(&self.current.outbox, uri);
        Ok(())
    }

    /// Marks a document as out of step, so that requests on it fail until it is opened again.
    fn lose(&mut self, uri: &Url) {
        if let Some(slot) = Arc::make_mut(&mut self.current.documents).get_mut(uri) {
            *slot = None;
        }
        self.publisher.close(&self.current.outbox, uri);
    }

    fn configure(&mut self, given: &Value) {
        let before = self.current.settings.clone();
        for complaint in Arc::make_mut(&mut self.current.settings).update(given) {
            self.current.outbox.log(complaint);
        }
        if self.current.settings != before {
            for uri in self.current.documents.keys() {
                self.publisher
                    .schedule(self.current.clone(), uri, Duration::ZERO);
            }
        }
    }

    fn change_folders(&mut self, event: &Value) {
        let folders = Arc::make_mut(&mut self.current.folders);
        for removed in folder_uris(&event["removed"]) {
            folders.retain(|folder| *folder != removed);
        }
        folders.extend(folder_uris(&event["added"]));
    }
}
