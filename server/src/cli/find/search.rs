//! Searches the files, and prints their output in order.

use std::io::{self, BufWriter, Write};
use std::num::NonZero;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use derivex_engine::{Match, Replacement};

use super::best::Saved;
use super::format::{Format, Input, Mode};
use super::notes::{Notes, Remark};
use super::printer::Printer;
use super::rows::{Part, Rows};
use super::stats::Stats;
use crate::cli::Outcome;
use crate::files::{
    self, Arrival, Buffers, Decoding, FileError, FileSearch, Found, ReadError, Reading, Segment,
    StreamSearcher, Turn, Unlisted, Wanted,
};

/// How long buffered output waits for more files.
const LONGEST_BUFFERED: Duration = Duration::from_millis(10);

/// One run of `derivex find`.
pub struct Search {
    pub searcher: StreamSearcher,
    pub replacement: Option<Replacement>,
    pub format: Format,
    pub decoding: Decoding,
    pub input: Input,
    pub threads: NonZero<usize>,
    pub saved: Saved,
    pub notes: Notes,
    /// Whether the output of several files may go in one write, which the other threads must wait for.
    pub buffers_output: bool,
}

impl Search {
    /// Searches the files of `walk`, and tells whether anything was found.
    pub fn all(self, walk: impl Iterator<Item = Result<Found, Unlisted>> + Send) -> Outcome {
        let (began, cancel) = (Instant::now(), &self.searcher.cancel);
        let (mut written, mut has_found, mut stats) = (Ok(()), false, Stats::default());
        let (mut out, mut flushed) = (BufWriter::with_capacity(64 << 10, io::stdout()), began);
        let print = |part: Part| {
            if !part.bytes.is_empty() {
                let follows_a_file = part.is_first && stats.bytes_printed > 0;
                let separator = if follows_a_file {
                    self.format.separator()
                } else {
                    b""
                };
                written = (out.write_all(separator)).and_then(|()| out.write_all(&part.bytes));
                stats.bytes_printed += separator.len() + part.bytes.len();
            }
            let is_due = || !self.buffers_output || flushed.elapsed() > LONGEST_BUFFERED;
            if written.is_ok() && (!part.bytes.is_empty() || !out.buffer().is_empty()) && is_due() {
                (written, flushed) = (out.flush(), Instant::now());
            }
            has_found |= part.has_found;
            stats.add(part.stats);
            if written.is_err() {
                cancel.cancel();
                return ControlFlow::Break(());
            }
            ControlFlow::Continue(())
        };
        let search = |entry: Result<Found, Unlisted>, buffers: &mut Buffers, turn: &Turn<Part>| {
            match entry {
                _ if cancel.is_cancelled() => Part::default(),
                Ok(file) => self.file(&file, buffers, turn),
                Err(unlisted) => {
                    self.notes.fail(unlisted);
                    Part::default()
                }
            }
        };
        // The threads share either the files, or the one file.
        let threads = if self.input == Input::Several {
            self.threads
        } else {
            NonZero::<usize>::MIN
        };
        files::in_order(
            walk.take_while(|_| !cancel.is_cancelled()),
            Some(threads),
            search,
            print,
        );
        written?;
        out.flush()?;
        match (self.format.has_stats, self.format.is_json) {
            (true, true) => stats.print_json(began.elapsed())?,
            (true, false) => stats.print(began.elapsed())?,
            (false, _) => {}
        }
        if has_found && self.format.mode == Mode::Nothing {
            return Ok(true);
        }
        self.notes.finish(has_found)
    }

    /// Searches one file, and returns the last of its output.
    fn file(&self, file: &Found, buffers: &mut Buffers, turn: &Turn<Part>) -> Part {
        let (began, name) = (
            self.format.has_stats.then(Instant::now),
            file.path.display(),
        );
        let mut printer = Printer::new(&self.format, Rows::new(&self.format, &file.path, turn));
        let result = self.read(file, buffers, &mut printer);
        tracing::trace!(path = ?file.path, error = result.as_ref().err().map(tracing::field::debug), "searched");
        let is_searched = match result {
            Ok(reading) => {
                if reading.is_guessed && self.format.mode != Mode::Nothing {
                    self.notes.remark(Remark::Guessed, file);
                }
                true
            }
            Err(FileError::Read(ReadError::Binary)) if printer.has_chosen() => {
                self.notes
                    .say(format!("{name}: stopped at binary data; -a searches on"));
                true
            }
            Err(FileError::Read(ReadError::Binary)) => {
                self.notes.remark(Remark::Binary, file);
                false
            }
            Err(FileError::Search(derivex_engine::Error::Cancelled)) => false,
            Err(error @ FileError::Read(ReadError::TooLong))
                if !self.searcher.searcher.is_line_local() =>
            {
                self.notes
                    .fail(format!("{name}: {error}; try --no-multiline"));
                false
            }
            Err(error) => {
                self.notes.fail(format!("{name}: {error}"));
                false
            }
        };
        let has_found = is_searched && printer.end_file();
        if has_found && self.format.mode == Mode::Nothing && !self.format.has_stats {
            self.searcher.cancel.cancel();
        }
        let stats = Stats {
            files_searched: usize::from(is_searched),
            seconds_searching: began.map_or(0.0, |began| began.elapsed().as_secs_f64()),
            ..printer.stats()
        };
        Part {
            has_found,
            stats,
            ..printer.rows.take()
        }
    }

    fn read(
        &self,
        file: &Found,
        buffers: &mut Buffers,
        printer: &mut Printer,
    ) -> Result<Reading, FileError> {
        let search = FileSearch {
            searcher: &self.searcher,
            decoding: self.decoding,
        };
        if !printer.wants_lines() {
            return file
                .open()
                .map(|_| Reading::default())
                .map_err(|error| ReadError::Io(error).into());
        }
        let visit = |segment: &Segment| {
            let searched = match printer.wants_matches() {
                true => self.segment(segment, printer),
                false => Ok(()),
            };
            // After a failure the rest is unknown: -v must not take it for lines with no match.
            match searched {
                Ok(()) => printer.end_segment(segment.text()),
                Err(_) => printer.abandon_segment(segment.text()),
            }
            searched?;
            printer.rows.send_if_due();
            Ok(match printer.wants_lines() {
                true => ControlFlow::Continue(()),
                false => ControlFlow::Break(()),
            })
        };
        if let Some(contents) = self.saved.get(&file.path) {
            return search.stream(&contents[..], Arrival::AtOnce, buffers, visit);
        }
        if file.is_regular && self.input == Input::OneFile {
            return search.shared_file(&file.path, self.threads, buffers, visit);
        }
        let arrival = if file.is_regular {
            Arrival::AtOnce
        } else {
            Arrival::Gradual
        };
        search.stream(file.open().map_err(ReadError::Io)?, arrival, buffers, visit)
    }

    /// Gives the matches of a segment to the printer.
    fn segment(
        &self,
        segment: &Segment,
        printer: &mut Printer,
    ) -> Result<(), derivex_engine::Error> {
        let (text, base) = (segment.text(), segment.span.start);
        if self.searcher.wanted() == Wanted::Lines {
            return segment.for_each_match(|line| printer.add_line(text, line.end));
        }
        let replacement = self.replacement.as_ref();
        let mut expander = replacement.map(|it| it.for_text(segment.window, &self.searcher.cancel));
        let mut failure = None;
        segment.for_each_match(|found| {
            let expanded = expander.as_mut().map(|expander| expander.expand(found));
            let Ok(expanded) = expanded.transpose().map_err(|error| failure = Some(error)) else {
                return ControlFlow::Break(());
            };
            let (start, end) = (found.start - base, found.end - base);
            printer.add(
                text,
                Match {
                    start,
                    end,
                    ..found
                },
                expanded,
            )
        })?;
        failure.map_or(Ok(()), Err)
    }
}
