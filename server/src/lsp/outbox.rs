//! Writes messages to the client, each in a `Content-Length` frame.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::sync::mpsc;

use serde::Serialize;
use serde_json::{Value, json};

use crate::lsp::failure::Failure;

/// Queues messages for the client. Sending never waits, even for a client that is not reading.
#[derive(Clone)]
pub struct Outbox(mpsc::Sender<Outgoing>);

enum Outgoing {
    /// A body, in parts, so that a large result is not copied.
    Message([String; 3]),
    /// A request to say when all before it is written.
    Flush(mpsc::Sender<()>),
}

impl Outbox {
    /// Starts the thread that writes to `output`.
    pub fn open(output: impl Write + Send + 'static) -> Outbox {
        let (sender, receiver) = mpsc::channel();
        std::thread::spawn(move || write_frames(&receiver, BufWriter::new(output)));
        Outbox(sender)
    }

    /// Answers a request with JSON text.
    pub fn respond(&self, id: &Value, result: String) {
        self.send(format!(r#"{{"jsonrpc":"2.0","id":{id},"result":"#), result);
    }

    /// Answers a request with an error.
    pub fn fail(&self, id: &Value, failure: &Failure) {
        self.send(
            format!(r#"{{"jsonrpc":"2.0","id":{id},"error":"#),
            json!(failure).to_string(),
        );
    }

    /// Sends a notification.
    pub fn notify(&self, method: &str, params: &impl Serialize) {
        if let Ok(params) = serde_json::to_string(params) {
            self.send(
                format!(r#"{{"jsonrpc":"2.0","method":"{method}","params":"#),
                params,
            );
        }
    }

    /// Puts a warning in the client's log.
    pub fn log(&self, message: impl Display) {
        self.notify(
            "window/logMessage",
            &json!({"type": 2, "message": message.to_string()}),
        );
    }

    /// Puts a line of the server's own log in the client's.
    pub fn trace(&self, line: &str) {
        self.notify("window/logMessage", &json!({"type": 4, "message": line}));
    }

    /// Waits until all that was sent is written, or for `limit` if the client is not reading.
    pub fn flush(&self, limit: std::time::Duration) {
        let (sender, done) = mpsc::channel();
        let _ = self.0.send(Outgoing::Flush(sender));
        let _ = done.recv_timeout(limit);
    }

    fn send(&self, head: String, value: String) {
        // With the output closed there is nobody left to tell.
        let _ = self
            .0
            .send(Outgoing::Message([head, value, "}".to_owned()]));
    }
}

fn write_frames(queue: &mpsc::Receiver<Outgoing>, mut output: impl Write) -> io::Result<()> {
    for outgoing in queue {
        match outgoing {
            Outgoing::Message(parts) => {
                let length: usize = parts.iter().map(String::len).sum();
                write!(output, "Content-Length: {length}\r\n\r\n")?;
                parts
                    .iter()
                    .try_for_each(|part| output.write_all(part.as_bytes()))?;
                output.flush()?;
            }
            Outgoing::Flush(done) => done.send(()).unwrap_or_default(),
        }
    }
    Ok(())
}
