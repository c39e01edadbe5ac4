//! Turns a stream of bytes into text, a block of whole lines at a time.
//!
//! A byte-order mark settles the encoding, then the user's choice. Otherwise the bytes are UTF-16
//! if they look like it, binary if they hold a NUL, and else UTF-8 in which a stray byte is read
//! as Windows-1252. That last rule needs no look ahead, so a file can be streamed.
//!
//! Valid UTF-8 is searched in the buffer that it was read into, with no copy.

use std::fs::File;
use std::io::{self, Read};
use std::ops::ControlFlow;
use std::path::Path;

use encoding_rs::{Decoder, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Small enough to stay in the processor's cache while it is checked and searched.
const BLOCK: usize = 128 << 10;

/// The most text that is held at once, in bytes.
pub(super) const HELD_LIMIT: usize = 2 << 30;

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
    #[error("over the limit of 2 GB for one line, or for the text that one match may span")]
    TooLong,
    /// It could not be read.
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// How bytes are turned into text.
#[derive(Clone, Copy, Default)]
pub struct Decoding {
    /// The encoding of a file with no byte-order mark, if the user has chosen one.
    pub encoding: Option<&'static Encoding>,
    /// Whether a binary file is read as text.
    pub allows_nul: bool,
}

/// When a source's bytes are there to be read.
#[derive(Clone, Copy, PartialEq)]
pub enum Arrival {
    /// All at once, as in a file, so that reading may go on until a block is full.
    AtOnce,
    /// Bit by bit, as in a pipe, so that each line is handed on as soon as it is whole.
    Gradual,
}

/// Some whole lines of a text. Only the last block may be empty, or lack a final line break.
#[derive(Clone, Copy)]
pub struct Block<'a> {
    pub text: &'a str,
    pub is_last: bool,
    /// Whether some byte was not UTF-8, and was taken for Windows-1252.
    pub is_guessed: bool,
}

/// Memory that a thread uses for one file after another.
#[derive(Default)]
pub struct Buffers {
    pub(super) bytes: Vec<u8>,
    pub(super) repaired: String,
}

/// The whole text of a file, without its byte-order mark.
pub fn read(path: &Path, encoding: Option<&'static Encoding>) -> Result<String, ReadError> {
    read_all(File::open(path)?, encoding)
}

/// The whole text of a stream, without its byte-order mark.
pub fn read_all(
    source: impl Read,
    encoding: Option<&'static Encoding>,
) -> Result<String, ReadError> {
    let (mut text, buffers) = (String::new(), &mut Buffers::default());
    let decoding = Decoding {
        encoding,
        allows_nul: false,
    };
    for_each_block(source, Arrival::AtOnce, decoding, buffers, |block| {
        text.push_str(block.text);
        match text.len() > HELD_LIMIT {
            true => Err(ReadError::TooLong),
            false => Ok(ControlFlow::Continue(())),
        }
    })?;
    Ok(text)
}

/// Decodes a stream, and calls `visit` with each block until it breaks.
pub fn for_each_block<E: From<ReadError>>(
    source: impl Read,
    arrival: Arrival,
    decoding: Decoding,
    buffers: &mut Buffers,
    mut visit: impl FnMut(Block) -> Result<ControlFlow<()>, E>,
) -> Result<(), E> {
    buffers.bytes.truncate(2 * BLOCK);
    buffers.bytes.shrink_to(4 * BLOCK);
    let mut input = Input {
        source,
        arrival,
        decoding,
        mode: Mode::Undecided,
        bytes: &mut buffers.bytes,
        filled: 0,
    };
    // The bytes before this offset hold no NUL and no line break.
    let mut checked = 0;
    loop {
        let is_last = input.fill()?;
        if matches!(input.mode, Mode::Undecided) {
            continue;
        }
        let fresh = &input.bytes[checked..input.filled];
        decoding.refuse_binary(fresh)?;
        // A CR at the very end may be half of a CRLF.
        let fresh = fresh.strip_suffix(b"\r").unwrap_or(fresh);
        let last_break = memchr::memrchr2(b'\n', b'\r', fresh).map(|at| checked + at + 1);
        checked += fresh.len();
        let Some(end) = is_last.then_some(input.filled).or(last_break) else {
            continue;
        };
        let (text, is_guessed) = as_text(&input.bytes[..end], &mut buffers.repaired);
        if visit(Block {
            text,
            is_last,
            is_guessed,
        })?
        .is_break()
            || is_last
        {
            return Ok(());
        }
        input.bytes.copy_within(end..input.filled, 0);
        (input.filled, checked) = (input.filled - end, checked - end);
    }
}

impl Decoding {
    /// Fails if `bytes` make their file a binary one.
    pub(super) fn refuse_binary(self, bytes: &[u8]) -> Result<(), ReadError> {
        match !self.allows_nul && memchr::memchr(0, bytes).is_some() {
            true => Err(ReadError::Binary),
            false => Ok(()),
        }
    }

    /// The encoding of a stream that starts with `bytes`, and the length of its byte-order mark.
    /// `None` is UTF-8 with stray bytes.
    pub(super) fn detect(
        self,
        bytes: &[u8],
    ) -> Result<(Option<&'static Encoding>, usize), ReadError> {
        if bytes.starts_with(b"\xFF\xFE\0\0") || bytes.starts_with(b"\0\0\xFE\xFF") {
            return Err(ReadError::Utf32);
        }
        Ok(match Encoding::for_bom(bytes) {
            Some((encoding, bom)) => (Some(encoding).filter(|&it| it != UTF_8), bom),
            None => (self.encoding.or_else(|| unmarked_utf16(bytes)), 0),
        })
    }
}

/// A stream, and what has been read of it but not handed on.
struct Input<'a, R> {
    source: R,
    arrival: Arrival,
    decoding: Decoding,
    mode: Mode,
    /// Once the mode is decided, the first `filled` of these are UTF-8, but for stray bytes.
    bytes: &'a mut Vec<u8>,
    filled: usize,
}

enum Mode {
    Undecided,
    Utf8OrWindows1252,
    Known(Decoder),
}

impl<R: Read> Input<'_, R> {
    /// Reads and decodes some more, and tells whether the stream has ended.
    fn fill(&mut self) -> Result<bool, ReadError> {
        let mut start = self.filled;
        let is_last = read_more(
            &mut self.source,
            self.arrival,
            BLOCK,
            self.bytes,
            &mut self.filled,
        )?;
        if let Mode::Undecided = self.mode {
            let head = &self.bytes[..self.filled];
            if head.len() < 4 && !is_last && !head.ends_with(b"\n") {
                return Ok(false);
            }
            let (encoding, bom) = self.decoding.detect(head)?;
            self.mode = encoding.map_or(Mode::Utf8OrWindows1252, |encoding| {
                Mode::Known(encoding.new_decoder_without_bom_handling())
            });
            if bom > 0 {
                self.bytes.copy_within(bom..self.filled, 0);
            }
            (start, self.filled) = (0, self.filled - bom);
        }
        if let Mode::Known(decoder) = &mut self.mode {
            let raw = self.bytes[start..self.filled].to_vec();
            let room = start + decoder.max_utf8_buffer_length(raw.len()).unwrap_or(0);
            self.bytes.resize(self.bytes.len().max(room), 0);
            self.filled = start
                + decoder
                    .decode_to_utf8(&raw, &mut self.bytes[start..], is_last)
                    .2;
        }
        Ok(is_last)
    }
}

/// Reads up to `count` bytes into `bytes`, after the `filled` that it has, and tells whether the
/// source has ended.
pub(super) fn read_more(
    mut source: impl Read,
    arrival: Arrival,
    count: usize,
    bytes: &mut Vec<u8>,
    filled: &mut usize,
) -> Result<bool, ReadError> {
    if *filled > HELD_LIMIT {
        return Err(ReadError::TooLong);
    }
    let end = *filled + count;
    if bytes.is_empty() {
        // Fresh pages are zero already, so those that a small file leaves alone cost nothing.
        *bytes = vec![0; end];
    }
    bytes.resize(bytes.len().max(end), 0);
    while *filled < end {
        match source.read(&mut bytes[*filled..end]) {
            Ok(0) => return Ok(true),
            Ok(count) => *filled += count,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            Err(error) => return Err(error.into()),
        }
        if arrival == Arrival::Gradual {
            break;
        }
    }
    Ok(false)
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

/// `bytes` as text, and whether some were not UTF-8. The text is then a copy in `repaired`, with
/// each stray byte read as Windows-1252.
pub(super) fn as_text<'a>(bytes: &'a [u8], repaired: &'a mut String) -> (&'a str, bool) {
    if let Ok(text) = simdutf8::basic::from_utf8(bytes) {
        return (text, false);
    }
    repaired.clear();
    for chunk in bytes.utf8_chunks() {
        repaired.push_str(chunk.valid());
        repaired.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    (repaired, true)
}
