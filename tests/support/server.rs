//! A blocking LSP client that sends real frames to `derivex lsp`.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

/// Only a hang takes this long.
pub const PATIENCE: Duration = Duration::from_secs(180);

pub fn position(line: u32, character: u32) -> Value {
    json!({"line": line, "character": character})
}

/// A range from its four numbers: start line and character, end line and character.
pub fn range(corners: [u32; 4]) -> Value {
    json!({"start": position(corners[0], corners[1]), "end": position(corners[2], corners[3])})
}

/// The four numbers of a range.
pub fn corners(range: &Value) -> [u32; 4] {
    [
        "/start/line",
        "/start/character",
        "/end/line",
        "/end/character",
    ]
    .map(|path| {
        range
            .pointer(path)
            .and_then(Value::as_u64)
            .expect("a range") as u32
    })
}

/// The corners of the `range` of each item of a list.
pub fn ranges(items: &Value) -> Vec<[u32; 4]> {
    items
        .as_array()
        .expect("a list")
        .iter()
        .map(|item| corners(&item["range"]))
        .collect()
}

/// The parameters of a request with a document and a query.
pub fn search_params(document: &Value, query: Value, mut options: Value) -> Value {
    options["textDocument"] = document.clone();
    options["query"] = query;
    options
}

/// Waits until `condition` holds.
pub fn wait_until(what: &str, mut condition: impl FnMut() -> bool) {
    let began = Instant::now();
    while !condition() {
        assert!(began.elapsed() < PATIENCE, "still waiting until {what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}

pub struct Server {
    pub process: Child,
    /// The result of `initialize`.
    pub initialized: Value,
    inbox: Receiver<Value>,
    unread: Vec<Value>,
    versions: HashMap<String, i32>,
    last_id: i64,
}

impl Server {
    /// A server for a client with no capabilities.
    pub fn start() -> Server {
        Server::start_with(json!({"capabilities": {}}))
    }

    /// A server initialized with these parameters.
    pub fn start_with(params: Value) -> Server {
        let mut server = Server::spawn(Command::new(super::BINARY).args(["lsp", "--stdio"]));
        server.initialized = server.request("initialize", params);
        server.notify("initialized", json!({}));
        server
    }

    /// A server that has been sent nothing.
    pub fn spawn(command: &mut Command) -> Server {
        let mut process = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let mut output = BufReader::new(process.stdout.take().unwrap());
        let (sender, inbox) = mpsc::channel();
        std::thread::spawn(move || {
            let mut header = String::new();
            while output.read_line(&mut header).unwrap() + output.read_line(&mut header).unwrap()
                > 0
            {
                let length = header.strip_prefix("Content-Length: ").unwrap().trim();
                let mut body = vec![0; length.parse().unwrap()];
                if output.read_exact(&mut body).is_err()
                    || sender.send(serde_json::from_slice(&body).unwrap()).is_err()
                {
                    break;
                }
                header.clear();
            }
        });
        let (unread, versions) = Default::default();
        Server {
            process,
            initialized: Value::Null,
            inbox,
            unread,
            versions,
            last_id: 0,
        }
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) {
        self.process
            .stdin
            .as_mut()
            .unwrap()
            .write_all(bytes)
            .unwrap();
    }

    pub fn send_body(&mut self, body: impl AsRef<[u8]>) {
        let header = format!("Content-Length: {}\r\n\r\n", body.as_ref().len());
        self.send_bytes(&[header.as_bytes(), body.as_ref()].concat());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send_body(json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string());
    }

    /// Sends a request and returns its id.
    pub fn send(&mut self, method: &str, params: Value) -> i64 {
        self.last_id += 1;
        let request =
            json!({"jsonrpc": "2.0", "id": self.last_id, "method": method, "params": params});
        self.send_body(request.to_string());
        self.last_id
    }

    /// The first message not yet taken that `is_wanted`.
    pub fn receive(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        if let Some(at) = self.unread.iter().position(&is_wanted) {
            return self.unread.remove(at);
        }
        loop {
            let message = self
                .inbox
                .recv_timeout(PATIENCE)
                .expect("a message from the server");
            if is_wanted(&message) {
                return message;
            }
            self.unread.push(message);
        }
    }

    /// The whole response to a request.
    pub fn response(&mut self, id: i64) -> Value {
        self.receive(|message| message["id"] == id)
    }

    /// The result of a request that must succeed.
    #[track_caller]
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.send(method, params);
        let mut response = self.response(id);
        assert!(response.get("result").is_some(), "{method}: {response}");
        response["result"].take()
    }

    /// The error of a request that must fail.
    #[track_caller]
    pub fn error(&mut self, method: &str, params: Value) -> Value {
        let id = self.send(method, params);
        let mut response = self.response(id);
        assert!(response.get("error").is_some(), "{method}: {response}");
        response["error"].take()
    }

    /// The parameters of the next notification with this method.
    pub fn notification(&mut self, method: &str) -> Value {
        self.receive(|message| message["method"] == method)["params"].take()
    }

    /// Opens a document, and returns its `textDocument` identifier.
    pub fn open(&mut self, name: &str, language: &str, text: &str) -> Value {
        let uri = if name.contains(':') {
            name.to_owned()
        } else {
            format!("file:///test/{name}")
        };
        self.versions.insert(uri.clone(), 1);
        let document = json!({"uri": uri, "languageId": language, "version": 1, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
        json!({"uri": uri})
    }

    /// Replaces a range, and returns the new version.
    pub fn edit(&mut self, document: &Value, corners: [u32; 4], text: &str) -> i32 {
        self.change(document, json!([{"range": range(corners), "text": text}]))
    }

    /// Sends `contentChanges`, and returns the new version.
    pub fn change(&mut self, document: &Value, changes: Value) -> i32 {
        let version = self
            .versions
            .entry(document["uri"].as_str().unwrap().to_owned())
            .or_default();
        *version += 1;
        let version = *version;
        let document = json!({"uri": document["uri"], "version": version});
        self.notify(
            "textDocument/didChange",
            json!({"textDocument": document, "contentChanges": changes}),
        );
        version
    }

    pub fn close(&mut self, document: &Value) {
        self.notify("textDocument/didClose", json!({"textDocument": document}));
    }

    /// Sends `derivex/search`, with more parameters in `options`.
    #[track_caller]
    pub fn search(&mut self, document: &Value, query: Value, options: Value) -> Value {
        self.request("derivex/search", search_params(document, query, options))
    }

    /// The corners of each match of a pattern.
    #[track_caller]
    pub fn find(&mut self, document: &Value, pattern: &str) -> Vec<[u32; 4]> {
        ranges(&self.search(document, json!({"pattern": pattern}), json!({}))["matches"])
    }

    /// The text that the server holds, if its lines end in LF and are short.
    pub fn text(&mut self, document: &Value) -> String {
        let result = self.search(
            document,
            json!({"pattern": "^.*"}),
            json!({"details": ["line"]}),
        );
        let matches = result["matches"].as_array().unwrap().iter();
        matches
            .map(|found| found["line"]["text"].as_str().unwrap())
            .collect::<Vec<_>>()
            .join("\n")
    }

    pub fn hover(&mut self, document: &Value, line: u32, character: u32) -> Value {
        let params = json!({"textDocument": document, "position": position(line, character)});
        self.request("textDocument/hover", params)
    }

    /// The diagnostics published for the document's current version.
    pub fn diagnostics(&mut self, document: &Value) -> Vec<Value> {
        let version = self.versions[document["uri"].as_str().unwrap()];
        let message = self.receive(|message| {
            message["method"] == "textDocument/publishDiagnostics"
                && message["params"]["uri"] == document["uri"]
                && message["params"]["version"] == version
        });
        message["params"]["diagnostics"].as_array().unwrap().clone()
    }

    /// Waits for the process to end, without closing its input.
    pub fn exit_status(&mut self) -> Option<i32> {
        wait_until("the server ends", || {
            self.process.try_wait().unwrap().is_some()
        });
        self.process.wait().unwrap().code()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}
