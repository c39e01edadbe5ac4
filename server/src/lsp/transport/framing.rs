//! Reads and writes `Content-Length` frames.
//!
//! tower-lsp's own transport ends at the first malformed message. This one reports it, and looks
//! for the next header.

use std::fmt::Display;
use std::io::{self, BufRead, BufWriter, Read, Write};
use std::sync::mpsc;

use serde::Serialize;
use serde_json::{Value, json};

use crate::lsp::Failure;

/// The longest message that is read, in bytes.
pub const MESSAGE_LIMIT: u64 = 1 << 30;

/// The most of a header line that is held at once.
const HEADER_LIMIT: u64 = 4096;

/// What came in.
pub enum Frame {
    /// The body of a message.
    Body(Vec<u8>),
    /// A message over the limit: its start, and its length.
    TooLong(Vec<u8>, u64),
}

impl Frame {
    /// How many of its bytes are still in the input.
    pub fn unread(&self) -> u64 {
        match self {
            Frame::Body(_) => 0,
            Frame::TooLong(start, length) => length - start.len() as u64,
        }
    }
}

/// The next frame, or `None` at the end of the input. Whatever stands before a header is skipped.
pub fn read_frame(input: &mut impl BufRead) -> io::Result<Option<Frame>> {
    let mut announced = None;
    let mut line = Vec::new();
    let length = loop {
        if input
            .by_ref()
            .take(HEADER_LIMIT)
            .read_until(b'\n', &mut line)?
            == 0
        {
            return Ok(None);
        }
        if !line.ends_with(b"\n") {
            // Not a header, though its end may be the start of one.
            line.drain(..line.len().saturating_sub(64));
            continue;
        }
        match announced {
            Some(length) if line.trim_ascii().is_empty() => break length,
            _ => announced = content_length(&line).or(announced),
        }
        line.clear();
    };
    let kept = if length > MESSAGE_LIMIT {
        HEADER_LIMIT
    } else {
        length
    };
    let mut body = Vec::with_capacity(kept as usize);
    if (input.by_ref().take(kept).read_to_end(&mut body)? as u64) < kept {
        return Ok(None);
    }
    if length > MESSAGE_LIMIT {
        return Ok(Some(Frame::TooLong(body, length)));
    }
    Ok(Some(Frame::Body(body)))
}

/// The header may follow the rest of a body whose length was given too short.
fn content_length(line: &[u8]) -> Option<u64> {
    let line = String::from_utf8_lossy(line).to_ascii_lowercase();
    line.rsplit_once("content-length:")?.1.trim().parse().ok()
}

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
