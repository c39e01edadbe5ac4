//! `derivex find`.

mod best;
mod format;
mod listing;
mod notes;
mod printer;
mod rows;
mod search;
mod stats;

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::num::NonZero;
use std::path::{Path, PathBuf};

use derivex_engine::{Cancel, Replacement, ReplacementOptions, Searcher};

use super::{Error, Outcome, query};
use crate::files::{Decoding, Selection, StreamSearcher, thread_count};
use format::{Format, Input};
use notes::Notes;
use search::Search;

/// The arguments.
#[derive(clap::Args)]
#[command(args_override_self = true)]
pub struct Args {
    /// What to search for, unless -e or -f gives it
    #[arg(required_unless_present_any = ["regexp", "file", "lists_files", "type_list"])]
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
    /// Print the files that would be searched, and search nothing; no pattern is given
    #[arg(long = "files")]
    lists_files: bool,
    /// Print the file types that -t takes, with their globs
    #[arg(long)]
    type_list: bool,
    /// Say nothing of files that cannot be read, are binary or are not UTF-8
    #[arg(long)]
    no_messages: bool,
    /// How many threads to search with [default: one for each core]
    #[arg(short = 'j', long, value_name = "N")]
    threads: Option<NonZero<usize>>,
}

/// Searches, and tells whether anything was found.
pub fn run(args: Args) -> Outcome {
    let (mut pattern, mut paths) = (args.pattern, args.paths);
    if let Some(path) = pattern.take_if(|_| args.query.has_patterns() || args.lists_files) {
        paths.insert(0, path.into());
    }
    let (notes, walk) = (Notes::new(args.no_messages), |paths: &[PathBuf]| {
        args.files.walk(paths).map_err(Error::new)
    });
    if args.type_list {
        return listing::types();
    }
    if args.lists_files {
        return listing::files(
            walk(&paths)?,
            &Format::new(&args.format, Input::Several),
            notes,
        );
    }
    let pattern = pattern.map(OsString::into_string).transpose();
    let mut searcher = args
        .query
        .compile(pattern.map_err(|_| Error::new("the pattern is not UTF-8"))?)?;
    let replacement = args.format.replace.as_deref();
    let replacement = replacement
        .map(|template| self::replacement(template, &searcher, &args.format))
        .transpose()?;
    if paths.is_empty() && is_stdin_piped() {
        paths.push("-".into());
    }
    let input = match &paths[..] {
        [path] if path == Path::new("-") => Input::Stdin,
        [path] if !path.is_dir() => Input::OneFile,
        _ => Input::Several,
    };
    let decoding = Decoding {
        encoding: args.files.encoding,
        allows_nul: args.text || args.files.takes_binary(),
    };
    let (threads, mut saved) = (thread_count(args.threads), best::Saved::new());
    if searcher.keeps_only_best() {
        (searcher, saved) = best::of_all(&searcher, walk(&paths)?.flatten(), decoding, threads);
    }
    let format = Format::new(&args.format, input);
    let search = Search {
        searcher: StreamSearcher::new(searcher, format.wanted, Cancel::new()),
        replacement,
        format,
        decoding,
        input,
        threads,
        saved,
        notes,
        buffers_output: !io::stdout().is_terminal() && paths.iter().all(|path| path.is_dir()),
    };
    search.all(walk(&paths)?)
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
    #[cfg(windows)]
    {
        let kind = winapi_util::file::typ(winapi_util::HandleRef::stdin());
        if !kind.is_ok_and(|kind| kind.is_disk() || kind.is_pipe()) {
            return false;
        }
    }
    !io::stdin().is_terminal()
}
