//! Reads `Content-Length` frames.
//!
//! tower-lsp's own transport ends at the first malformed message. This one reports it, and looks
//! for the next header.

use std::io::{self, BufRead, Read};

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
