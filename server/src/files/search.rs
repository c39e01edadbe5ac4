//! Searches one file or stream, a segment at a time. A large file can take all the cores.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::num::NonZero;
use std::ops::{ControlFlow, Range};
use std::path::Path;
use std::sync::Mutex;

use super::decode::{
    Arrival, Block, Buffers, Decoding, ReadError, as_text, for_each_block, read_more,
};
use super::ordered::{in_order, lock};
use super::segments::{FileError, Segment, Segmenter, StreamSearcher};

/// The bytes of a file that a thread takes at a time: few enough to stay in its cache.
const SHARE: u64 = 512 << 10;

/// A smaller file is searched before a second thread has started.
const LEAST_SHARED: u64 = 4 * SHARE;

/// How much is read at a time to find the encoding, or the end of a line.
const PAGE: usize = 4096;

/// Reads and searches files.
#[derive(Clone, Copy)]
pub struct FileSearch<'a> {
    pub searcher: &'a StreamSearcher,
    pub decoding: Decoding,
}

/// What there is to say of a text that was read.
#[derive(Default)]
pub struct Reading {
    /// Whether some byte was not UTF-8, and was taken for Windows-1252.
    pub is_guessed: bool,
}

impl FileSearch<'_> {
    /// Calls `visit` with each segment of a stream, until it breaks.
    pub fn stream(
        self,
        source: impl Read,
        arrival: Arrival,
        buffers: &mut Buffers,
        mut visit: impl FnMut(&Segment) -> Result<ControlFlow<()>, FileError>,
    ) -> Result<Reading, FileError> {
        let (mut segmenter, mut reading) = (Segmenter::new(self.searcher), Reading::default());
        for_each_block(source, arrival, self.decoding, buffers, |block| {
            reading.is_guessed |= block.is_guessed;
            segmenter.push(block, None, &mut visit)
        })?;
        Ok(reading)
    }

    /// Like [`stream`](Self::stream) for a regular file, but on several threads if it is large.
    ///
    /// Each thread reads and searches a share of the file, and then waits for its turn to hand it
    /// on, so `visit` sees the same segments' matches in the same order.
    pub fn shared_file(
        self,
        path: &Path,
        threads: NonZero<usize>,
        buffers: &mut Buffers,
        visit: impl FnMut(&Segment) -> Result<ControlFlow<()>, FileError> + Send,
    ) -> Result<Reading, FileError> {
        let file = File::open(path).map_err(ReadError::Io)?;
        let size = file.metadata().map_err(ReadError::Io)?.len();
        let is_worth_sharing = size >= LEAST_SHARED && threads.get() > 1 && self.searcher.streams();
        let bom = is_worth_sharing
            .then(|| self.utf8_start(&file))
            .transpose()?;
        let Some(bom) = bom.flatten() else {
            return self.stream(file, Arrival::AtOnce, buffers, visit);
        };
        let shares = size.div_ceil(SHARE);
        let in_turn = Mutex::new((Segmenter::new(self.searcher), Reading::default(), visit));
        let mut outcome = Ok(());
        in_order(
            0..shares,
            Some(threads),
            |share, Buffers { bytes, repaired }, turn| {
                // The last share takes whatever the file has grown by.
                let end = if share + 1 == shares {
                    u64::MAX
                } else {
                    (share + 1) * SHARE
                };
                let (lines, is_last) = match read_lines(path, share * SHARE..end, bytes)? {
                    Lines::None => return Ok(ControlFlow::Continue(())),
                    Lines::Some(lines) => (lines, false),
                    Lines::Last(lines) => (lines, true),
                };
                let lines = &bytes[lines.start + if share == 0 { bom } else { 0 }..lines.end];
                self.decoding.refuse_binary(lines)?;
                let (text, is_guessed) = as_text(lines, repaired);
                let block = Block {
                    text,
                    is_last,
                    is_guessed,
                };
                let prepared = self.searcher.prepare(block);
                if turn.wait().is_break() {
                    return Ok(ControlFlow::Break(()));
                }
                let (segmenter, reading, visit) = &mut *lock(&in_turn);
                reading.is_guessed |= is_guessed;
                let flow = segmenter.push(block, prepared, visit)?;
                Ok(if is_last {
                    ControlFlow::Break(())
                } else {
                    flow
                })
            },
            |result: Result<_, FileError>| {
                result.unwrap_or_else(|error| {
                    outcome = Err(error);
                    ControlFlow::Break(())
                })
            },
        );
        outcome.map(|()| std::mem::take(&mut lock(&in_turn).1))
    }

    /// Where the text of a file starts, if it is UTF-8. Only then can a thread start in the middle.
    fn utf8_start(self, mut file: &File) -> Result<Option<usize>, ReadError> {
        let mut head = Vec::with_capacity(PAGE);
        file.take(PAGE as u64).read_to_end(&mut head)?;
        file.rewind()?;
        let (encoding, bom) = self.decoding.detect(&head)?;
        Ok(encoding.is_none().then_some(bom))
    }
}

/// The lines that start in a share of a file, as bytes of a buffer.
enum Lines {
    /// The share lies inside a line that started before it.
    None,
    Some(Range<usize>),
    /// They reach the end of the file.
    Last(Range<usize>),
}

/// Reads the lines that start in the bytes `share` of a file, each to its end.
fn read_lines(path: &Path, share: Range<u64>, bytes: &mut Vec<u8>) -> Result<Lines, ReadError> {
    // The byte before the share tells whether a line starts with it.
    let offset = share.start.saturating_sub(1);
    let length = usize::try_from(share.end - offset).unwrap_or(usize::MAX);
    let mut file = File::open(path)?;
    file.seek(SeekFrom::Start(offset))?;
    let mut filled = 0;
    let mut is_at_end = read_more(
        &file,
        Arrival::AtOnce,
        SHARE as usize + PAGE,
        bytes,
        &mut filled,
    )?;
    let start = match share.start {
        0 => Some(0),
        _ => next_line_start(&bytes[..filled], 0, is_at_end),
    };
    let Some(start) = start.filter(|&start| start < length) else {
        return Ok(Lines::None);
    };
    let mut searched = length - 1;
    loop {
        match next_line_start(&bytes[..filled], searched, is_at_end) {
            Some(end) if end < filled || !is_at_end => return Ok(Lines::Some(start..end)),
            _ if is_at_end => return Ok(Lines::Last(start..filled)),
            _ => searched = searched.max(filled - 1),
        }
        is_at_end = read_more(&file, Arrival::AtOnce, SHARE as usize, bytes, &mut filled)?;
    }
}

/// The offset after the first line break from `from` on. A CR at the end may be half of a CRLF.
fn next_line_start(bytes: &[u8], from: usize, is_at_end: bool) -> Option<usize> {
    let at = from + memchr::memchr2(b'\n', b'\r', bytes.get(from..)?)?;
    match bytes[at..] {
        [b'\r', b'\n', ..] => Some(at + 2),
        [b'\r'] if !is_at_end => None,
        _ => Some(at + 1),
    }
}
