//! Turns a frame into a message, mending what editors really send and JSON forbids.

use std::ops::Range;

use serde::Deserialize;
use serde_json::Value;
use serde_json::value::RawValue;

use crate::lsp::Failure;
use crate::lsp::transport::framing::{Frame, MESSAGE_LIMIT};

/// From this length on, a document's text is decoded apart from its message.
const LARGE: usize = 1 << 20;

/// What the client sent.
pub enum Message {
    /// A request, or without an id a notification.
    Call {
        method: String,
        id: Option<Value>,
        params: Value,
    },
    /// An answer. The server asks nothing, so there is nothing to do with it.
    Response,
    /// What could not be read, with its id if that could, and its bytes.
    Broken {
        id: Value,
        failure: Failure,
        bytes: Vec<u8>,
    },
}

impl From<Frame> for Message {
    fn from(frame: Frame) -> Message {
        let (failure, bytes) = match frame {
            Frame::Body(mut body) => match parse(&mut body) {
                Ok(value) => return classify(value, body),
                Err(error) => (Failure::unreadable(format!("not JSON: {error}")), body),
            },
            Frame::TooLong(start, length) => {
                let limit = MESSAGE_LIMIT >> 30;
                let message =
                    format!("a message of {length} bytes is over the limit of {limit} GB");
                (Failure::not_a_request(message), start)
            }
        };
        Message::Broken {
            id: leading_id(&bytes),
            failure,
            bytes,
        }
    }
}

fn classify(mut value: Value, bytes: Vec<u8>) -> Message {
    let mut take = |name| value.get_mut(name).map(Value::take);
    let id = take("id").filter(|id| !id.is_null());
    let is_good_id = id.as_ref().is_none_or(|id| id.is_i64() || id.is_string());
    match take("method") {
        Some(Value::String(method)) if is_good_id => Message::Call {
            method,
            id,
            params: take("params").unwrap_or_default(),
        },
        None if take("result").or(take("error")).is_some() => Message::Response,
        _ => Message::Broken {
            id: id.filter(|_| is_good_id).unwrap_or_default(),
            failure: Failure::not_a_request(
                "a request needs a method, and a whole number or a string as its id",
            ),
            bytes,
        },
    }
}

/// The id of a broken request, where it comes before the parameters, so that its sender need not wait.
fn leading_id(bytes: &[u8]) -> Value {
    let find = |bytes, key: &str| memchr::memmem::find(bytes, key.as_bytes());
    let head = &bytes[..find(bytes, "\"params\"").unwrap_or(bytes.len())];
    let id = find(head, "\"id\"").and_then(|at| {
        let value = head[at + 4..].trim_ascii_start().strip_prefix(b":")?;
        Value::deserialize(&mut serde_json::Deserializer::from_slice(value)).ok()
    });
    id.filter(|id| id.is_i64() || id.is_string())
        .unwrap_or_default()
}

fn parse(body: &mut [u8]) -> serde_json::Result<Value> {
    mend_bytes(body);
    mend_surrogates(body);
    let Some((pointer, text)) = large_text(body) else {
        return serde_json::from_slice(body);
    };
    let mut value: Value =
        serde_json::from_slice(&[&body[..text.start], &body[text.end..]].concat())?;
    if let Some(slot) = value.pointer_mut(pointer) {
        *slot = Value::String(unescape(&body[text])?);
    }
    Ok(value)
}

/// Turns each byte that is not UTF-8 into DEL, which is one unit in every position encoding.
fn mend_bytes(mut body: &mut [u8]) {
    while let Err(error) = simdutf8::compat::from_utf8(body) {
        body = &mut body[error.valid_up_to()..];
        // A lone surrogate written as if it were a character is one UTF-16 unit too.
        match body {
            [0xED, 0xA0..=0xBF, 0x80..=0xBF, ..] => {
                body[..3].copy_from_slice("\u{FFFD}".as_bytes())
            }
            _ => body[0] = 0x7F,
        }
    }
}

/// Turns the escape of each lone surrogate into that of U+FFFD.
fn mend_surrogates(body: &mut [u8]) {
    let mut at = 0;
    while let Some(distance) = body.get(at..).and_then(|rest| memchr::memchr(b'\\', rest)) {
        at += distance;
        let length = escape_length(&body[at..]);
        if length == 6 && matches!(code_unit(&body[at..]), Some(0xD800..=0xDFFF)) {
            body[at..at + 6].copy_from_slice(br"\ufffd");
        }
        at += length;
    }
}

/// The length of the escape that starts `bytes`. A surrogate pair is one escape.
fn escape_length(bytes: &[u8]) -> usize {
    match code_unit(bytes) {
        Some(0xD800..=0xDBFF) if matches!(code_unit(&bytes[6..]), Some(0xDC00..=0xDFFF)) => 12,
        Some(_) => 6,
        None => 2,
    }
}

fn code_unit(bytes: &[u8]) -> Option<u16> {
    let digits = bytes.strip_prefix(br"\u")?.get(..4)?;
    u16::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()
}

/// The JSON pointer to the text in a large message that opens or changes a document, and the
/// bytes between its quotes.
fn large_text(body: &[u8]) -> Option<(&'static str, Range<usize>)> {
    #[derive(Deserialize)]
    #[serde(rename_all = "camelCase")]
    struct Shape<'a> {
        #[serde(borrow)]
        params: Option<Box<Shape<'a>>>,
        text_document: Option<Box<Shape<'a>>>,
        content_changes: Option<Vec<Shape<'a>>>,
        text: Option<&'a RawValue>,
    }
    if body.len() < LARGE {
        return None;
    }
    let params = serde_json::from_slice::<Shape>(body).ok()?.params?;
    let (pointer, text) = match params.text_document?.text {
        Some(text) => ("/params/textDocument/text", text),
        None => (
            "/params/contentChanges/0/text",
            params.content_changes?.first()?.text?,
        ),
    };
    let inside = text.get().strip_prefix('"')?.strip_suffix('"')?;
    let start = inside.as_ptr().addr() - body.as_ptr().addr();
    Some((pointer, start..start + inside.len()))
}

/// Decodes the inside of a string in pieces. In one piece, serde_json would hold a third copy.
fn unescape(mut inside: &[u8]) -> serde_json::Result<String> {
    let mut text = String::with_capacity(inside.len());
    while !inside.is_empty() {
        let mut end = 0;
        let least = inside.len().min(64 << 10);
        while end < least {
            end = match memchr::memchr(b'\\', &inside[end..least]) {
                Some(distance) => end + distance + escape_length(&inside[end + distance..]),
                None => least,
            };
        }
        while inside.get(end).is_some_and(|byte| byte & 0xC0 == 0x80) {
            end += 1;
        }
        let (piece, rest) = inside.split_at(end.min(inside.len()));
        text += &serde_json::from_slice::<String>(&[b"\"", piece, b"\""].concat())?;
        inside = rest;
    }
    Ok(text)
}
