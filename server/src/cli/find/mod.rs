//! `derivex find`.

mod best;
mod format;
mod lines;
mod notes;
mod printer;
mod rows;

use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};
use std::num::NonZero;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use derivex_engine::{Cancel, Match, Replacement, ReplacementOptions, Searcher};

use super::error::note;
use super::{Error, Outcome, query};
use crate::files::{self, Buffers, Found, ReadError, Segments, Selection, TextReader, Turn};
use format::{Format, Mode};
use notes::Remark;
use printer::Printer;
use rows::{Part, Rows};

/// The arguments.
#[derive(clap::Args)]
#[command(args_override_self = true)]
pub struct Args {
    /// What to search for, unless -e or -f gives it
    #[arg(required_unless_present_any = ["regexp", "file"])]
    pattern: Option<OsString>,
    /// Files and folders, or - for standard input [default: piped input, else the current folder]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    query: query::Args,
    #[command(flatten)]
    format: format::Args,
    #[command(flatten)]
    files: Selection,
    /// Search binary files as text
    #[arg(short = 'a', long)]
    text: bool,
    /// How many files to search at once [default: one for each core]
    #[arg(short = 'j', long, value_name = "N")]
    threads: Option<NonZero<usize>>,
}

/// Searches, and tells whether anything was found.
pub fn run(args: Args) -> Outcome {
    let (mut pattern, mut paths) = (args.pattern, args.paths);
    if let Some(path) = pattern.take_if(|_| args.query.has_patterns()) {
        paths.insert(0, path.into());
    }
    let pattern = pattern.map(OsString::into_string).transpose();
    let searcher = args
        .query
        .compile(pattern.map_err(|_| Error::new("the pattern is not UTF-8"))?)?;
    let replacement = args
        .format
        .replace
        .as_deref()
        .map(|template| replacement(template, &searcher, &args.format));
    if paths.is_empty() && is_stdin_piped() {
        paths.push("-".into());
    }
    let is_one_file = matches!(&paths[..], [path] if !path.is_dir());
    let mut search = Search {
        replacement: replacement.transpose()?,
        format: Format::new(&args.format, is_one_file, paths == [Path::new("-")]),
        encoding: args.files.encoding,
        reads_binary: args.text,
        searcher,
        saved: best::Saved::new(),
        cancel: Cancel::new(),
        binary: Remark::new("binary, not searched; -a searches it as text"),
        guessed: Remark::new("not UTF-8, read as Windows-1252; --encoding names another"),
        has_found: AtomicBool::new(false),
        has_failed: AtomicBool::new(false),
    };
    let walk = args.files.walk(&paths).map_err(Error::new)?;
    let threads = if is_one_file {
        NonZero::new(1)
    } else {
        args.threads
    };
    if search.searcher.keeps_only_best() {
        search.keep_best_of(
            args.files.walk(&paths).map_err(Error::new)?.flatten(),
            threads,
        );
    }
    search.all(walk, threads)
}

fn replacement(
    template: &str,
    searcher: &Searcher,
    args: &format::Args,
) -> Result<Replacement, Error> {
    let mut options = ReplacementOptions::default();
    options.preserve_case = args.preserve_case;
    Replacement::with_options(template, searcher, options).map_err(|error| match error {
        derivex_engine::Error::Replacement { message, span } => {
            Error::pattern(message, template, span)
        }
        other => Error::new(other),
    })
}

/// A script's standard input is often a null device, which is no reason not to search the folder.
fn is_stdin_piped() -> bool {
    #[cfg(unix)]
    {
        use std::os::{fd::AsFd, unix::fs::FileTypeExt};
        let metadata = io::stdin()
            .as_fd()
            .try_clone_to_owned()
            .and_then(|fd| std::fs::File::from(fd).metadata());
        if !metadata.is_ok_and(|metadata| !metadata.file_type().is_char_device()) {
            return false;
        }
    }
    !io::stdin().is_terminal()
}

struct Search {
    searcher: Searcher,
    saved: best::Saved,
    replacement: Option<Replacement>,
    format: Format,
    encoding: Option<&'static encoding_rs::Encoding>,
    reads_binary: bool,
    cancel: Cancel,
    binary: Remark,
    guessed: Remark,
    has_found: AtomicBool,
    has_failed: AtomicBool,
}

#[derive(Debug, thiserror::Error)]
enum FileError {
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error(transparent)]
    Search(#[from] derivex_engine::Error),
}

impl Search {
    fn all(
        self,
        walk: impl Iterator<Item = Result<Found, files::Unlisted>> + Send,
        threads: Option<NonZero<usize>>,
    ) -> Outcome {
        let (mut written, mut has_printed) = (Ok(()), false);
        let separator = self.format.separator();
        let print = |part: Part| {
            if !part.bytes.is_empty() {
                let mut out = io::stdout().lock();
                let lead = if part.is_first && has_printed {
                    separator
                } else {
                    b""
                };
                written = out
                    .write_all(lead)
                    .and_then(|()| out.write_all(&part.bytes))
                    .and_then(|()| out.flush());
                has_printed = true;
            }
            if written.is_err() {
                self.cancel.cancel();
            }
            if self.cancel.is_cancelled() {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        };
        let search = |entry: Result<Found, files::Unlisted>,
                      buffers: &mut Buffers,
                      turn: &Turn<Part>| match entry {
            Ok(file) => self.file(&file, buffers, turn),
            Err(unlisted) => {
                self.fail(unlisted);
                Part::default()
            }
        };
        files::in_order(walk, threads, search, print);
        written?;
        let has_found = self.has_found.into_inner();
        if has_found && self.format.mode == Mode::Nothing {
            return Ok(true);
        }
        self.binary.report();
        self.guessed.report();
        if self.has_failed.into_inner() {
            Err(Error::Reported)
        } else {
            Ok(has_found)
        }
    }

    fn file(&self, file: &Found, buffers: &mut Buffers, turn: &Turn<Part>) -> Part {
        let mut printer = Printer::new(&self.format, Rows::new(&self.format, &file.path, turn));
        let has_found = match self.read(file, buffers, &mut printer) {
            Ok(()) => printer.end_file(),
            Err(FileError::Read(ReadError::Binary)) if printer.has_chosen() => {
                note(format!(
                    "{}: stopped at binary data; -a searches on",
                    file.path.display()
                ));
                printer.end_file()
            }
            Err(FileError::Read(ReadError::Binary)) => {
                self.binary.add(file);
                false
            }
            Err(FileError::Search(derivex_engine::Error::Cancelled)) => false,
            Err(error @ FileError::Read(ReadError::TooLong)) if !self.streams() => {
                self.fail(format!(
                    "{}: {error}; try --no-multiline",
                    file.path.display()
                ));
                false
            }
            Err(error) => {
                self.fail(format!("{}: {error}", file.path.display()));
                false
            }
        };
        if has_found {
            self.has_found.store(true, Ordering::Relaxed);
            if self.format.mode == Mode::Nothing {
                self.cancel.cancel();
            }
        }
        printer.rows.take()
    }

    fn read(
        &self,
        file: &Found,
        buffers: &mut Buffers,
        printer: &mut Printer,
    ) -> Result<(), FileError> {
        let source = self.open(file).map_err(ReadError::Io)?;
        let reader =
            TextReader::new(source, self.encoding, &mut buffers.bytes).allow_nul(self.reads_binary);
        let mut segments = Segments::new(reader, self.streams(), &mut buffers.text);
        while printer.wants_lines()
            && !self.cancel.is_cancelled()
            && let Some(segment) = segments.next()?
        {
            let searched = if printer.wants_matches() {
                self.segment(segment, printer)
            } else {
                Ok(())
            };
            // After a failure the rest is unknown: -v must not take it for lines with no match.
            printer.end_segment(segment, searched.is_ok());
            searched?;
            printer.rows.send_if_due();
        }
        if segments.has_guessed() && self.format.mode != Mode::Nothing {
            self.guessed.add(file);
        }
        Ok(())
    }

    fn segment(&self, segment: &str, printer: &mut Printer) -> Result<(), derivex_engine::Error> {
        let mut failure = None;
        let mut expander = (self.replacement.as_ref()).map(|it| it.for_text(segment, &self.cancel));
        let add = |found: Match| {
            let expanded = expander.as_mut().map(|expander| expander.expand(found));
            let Ok(expanded) = expanded.transpose().map_err(|error| failure = Some(error)) else {
                return ControlFlow::Break(());
            };
            printer.add(segment, found, expanded)
        };
        files::for_each_match(&self.searcher, segment, &self.cancel, add)?;
        failure.map_or(Ok(()), Err)
    }

    fn streams(&self) -> bool {
        self.searcher.is_line_local()
    }

    fn fail(&self, message: impl std::fmt::Display) {
        note(message);
        self.has_failed.store(true, Ordering::Relaxed);
    }
}
