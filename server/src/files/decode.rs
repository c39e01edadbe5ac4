//! Turns a stream of bytes into text, a block at a time.
//!
//! A byte-order mark settles the encoding, then the user's choice. Otherwise the bytes are UTF-16
//! if they look like it, binary if they hold a NUL, and else UTF-8 in which a stray byte is read
//! as Windows-1252. That last rule needs no look ahead, so a file can be streamed.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Decoder, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Small enough to stay in the processor's cache while it is checked, copied and searched.
const BLOCK: usize = 128 << 10;

/// The most text that is held at once, in bytes.
const HELD_LIMIT: usize = 2 << 30;

/// Why a file gave no text.
#[derive(Debug, thiserror::Error)]
pub enum ReadError {
    /// It holds a NUL.
    #[error("binary file")]
    Binary,
    /// Its byte-order mark names an encoding that cannot be read.
    #[error("UTF-32 is not supported; convert the file to UTF-8")]
    Utf32,
    /// It cannot be taken in parts that are small enough.
    #[error("over the limit of 2 GB for one line, or for a file when matches may span lines")]
    TooLong,
    /// It could not be read.
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// The whole text of a file, without its byte-order mark.
pub fn read(path: &Path, encoding: Option<&'static Encoding>) -> Result<String, ReadError> {
    let mut buffer = Vec::new();
    let mut reader = TextReader::new(File::open(path)?, encoding, &mut buffer);
    let mut text = String::new();
    while reader.read_block(&mut text)? {}
    Ok(text)
}

/// Decodes a stream.
pub struct TextReader<'a, R> {
    source: R,
    chosen: Option<&'static Encoding>,
    mode: Mode,
    buffer: &'a mut [u8],
    /// How many bytes at the start of `buffer` are read but not decoded.
    pending: usize,
    allows_nul: bool,
    has_guessed: bool,
}

enum Mode {
    Undecided,
    Utf8OrWindows1252,
    Known(Decoder),
}

impl<'a, R: Read> TextReader<'a, R> {
    /// A reader that works in `buffer`, which can serve one file after another.
    pub fn new(source: R, encoding: Option<&'static Encoding>, buffer: &'a mut Vec<u8>) -> Self {
        buffer.resize(BLOCK, 0);
        TextReader {
            source,
            chosen: encoding,
            mode: Mode::Undecided,
            buffer,
            pending: 0,
            allows_nul: false,
            has_guessed: false,
        }
    }

    /// Sets whether a binary file is read as text.
    pub fn allow_nul(mut self, allowed: bool) -> Self {
        self.allows_nul = allowed;
        self
    }

    /// Whether some byte so far was not UTF-8, and was taken for Windows-1252.
    pub fn has_guessed(&self) -> bool {
        self.has_guessed
    }

    /// Appends what one read brings, so that a pipe's lines come as they arrive. False at the end.
    pub fn read_block(&mut self, text: &mut String) -> Result<bool, ReadError> {
        if text.len() > HELD_LIMIT {
            return Err(ReadError::TooLong);
        }
        let count = loop {
            match self.source.read(&mut self.buffer[self.pending..]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                result => break result?,
            }
        };
        let is_last = count == 0;
        self.pending += count;
        let mut bytes = &self.buffer[..self.pending];
        if let Mode::Undecided = self.mode {
            if bytes.len() < 4 && !is_last && !bytes.ends_with(b"\n") {
                return Ok(true);
            }
            (self.mode, bytes) = detect(bytes, self.chosen)?;
        }
        let start = text.len();
        let unfinished = match &mut self.mode {
            Mode::Known(decoder) => {
                text.reserve(decoder.max_utf8_buffer_length(bytes.len()).unwrap_or(0));
                let _ = decoder.decode_to_string(bytes, text, is_last);
                0
            }
            _ if !self.allows_nul && memchr::memchr(0, bytes).is_some() => {
                return Err(ReadError::Binary);
            }
            _ => push_mixed(bytes, is_last, text, &mut self.has_guessed),
        };
        let is_known = matches!(self.mode, Mode::Known(_));
        if is_known && !self.allows_nul && text[start..].contains('\0') {
            return Err(ReadError::Binary);
        }
        self.buffer
            .copy_within(self.pending - unfinished..self.pending, 0);
        self.pending = unfinished;
        Ok(!is_last)
    }
}

/// How to decode a stream that starts with `bytes`, and those bytes less a byte-order mark.
fn detect<'a>(
    bytes: &'a [u8],
    chosen: Option<&'static Encoding>,
) -> Result<(Mode, &'a [u8]), ReadError> {
    if bytes.starts_with(b"\xFF\xFE\0\0") || bytes.starts_with(b"\0\0\xFE\xFF") {
        return Err(ReadError::Utf32);
    }
    let (encoding, mark) = match Encoding::for_bom(bytes) {
        Some((encoding, mark)) if encoding == UTF_8 => (None, mark),
        Some((encoding, mark)) => (Some(encoding), mark),
        None => (chosen.or_else(|| unmarked_utf16(bytes)), 0),
    };
    let mode = encoding.map_or(Mode::Utf8OrWindows1252, |encoding| {
        Mode::Known(encoding.new_decoder_without_bom_handling())
    });
    Ok((mode, &bytes[mark..]))
}

/// Recognises UTF-16 by its ASCII characters: even in other scripts, spaces and line breaks put
/// NULs on one side of the code units, and text has none of the other control characters.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let sample = &bytes[..bytes.len().min(4096)];
    memchr::memchr(0, sample)?;
    let pairs = sample.as_chunks::<2>().0;
    // ASCII with a stray NUL also decodes, as Chinese, so there the NULs must be the rule.
    let looks_like_ascii = sample
        .iter()
        .all(|&byte| byte == 0 || byte.is_ascii_graphic() || byte.is_ascii_whitespace());
    let least_ascii = if looks_like_ascii {
        pairs.len() / 2 + 1
    } else {
        pairs.len().div_ceil(32)
    };
    let is_text = |unit_of: fn([u8; 2]) -> u16| {
        let units = || pairs.iter().map(|&pair| unit_of(pair));
        let ascii = units().filter(|&unit| unit < 0x80).count();
        let reversed = units().filter(|&unit| unit & 0xFF == 0).count();
        ascii >= least_ascii
            && ascii > reversed * 2
            && units().all(|unit| unit >= 0x20 || matches!(unit, 0x09..=0x0D | 0x1B))
    };
    if is_text(u16::from_le_bytes) {
        Some(UTF_16LE)
    } else {
        is_text(u16::from_be_bytes).then_some(UTF_16BE)
    }
}

/// Appends UTF-8 with stray bytes. Returns the length of an unfinished character at the end.
fn push_mixed(mut bytes: &[u8], is_last: bool, text: &mut String, has_guessed: &mut bool) -> usize {
    loop {
        let error = match simdutf8::compat::from_utf8(bytes) {
            Ok(valid) => {
                text.push_str(valid);
                return 0;
            }
            Err(error) => error,
        };
        let (valid, rest) = bytes.split_at(error.valid_up_to());
        text.push_str(simdutf8::basic::from_utf8(valid).unwrap_or_default());
        if error.error_len().is_none() && !is_last {
            return rest.len();
        }
        *has_guessed = true;
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(&rest[..1]).0);
        bytes = &rest[1..];
    }
}
