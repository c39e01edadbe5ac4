//! Which files to read, and in what encoding.

use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use encoding_rs::Encoding;
use ignore::overrides::OverrideBuilder;
use ignore::types::TypesBuilder;
use ignore::{DirEntry, WalkBuilder};

use super::encodings::encoding_named;

/// The flags that choose files, as in ripgrep.
#[derive(clap::Args)]
#[command(next_help_heading = "Files")]
pub struct Selection {
    /// Only files that match this glob, or with `!` in front, that do not
    #[arg(short, long, value_name = "GLOB")]
    glob: Vec<String>,
    /// Like --glob, but ignoring case
    #[arg(long, value_name = "GLOB")]
    iglob: Vec<String>,
    /// Only files of this type, such as rust, py or js
    #[arg(short = 't', long = "type", value_name = "TYPE")]
    types: Vec<String>,
    /// No files of this type
    #[arg(short = 'T', long, value_name = "TYPE")]
    type_not: Vec<String>,
    /// Read hidden files and folders too
    #[arg(short = '.', long)]
    hidden: bool,
    /// Disregard .gitignore and .ignore files
    #[arg(long)]
    no_ignore: bool,
    /// Filter less: -u is --no-ignore, -uu adds --hidden, and -uuu adds binary files
    #[arg(short, long, action = clap::ArgAction::Count)]
    unrestricted: u8,
    /// Follow symbolic links
    #[arg(short = 'L', long)]
    follow: bool,
    /// Descend at most this many folders
    #[arg(short = 'd', long, value_name = "N")]
    max_depth: Option<usize>,
    /// The encoding of files with no byte-order mark, such as utf-16le, shift_jis or koi8-r
    #[arg(short = 'E', long, value_name = "NAME", value_parser = encoding_named)]
    pub encoding: Option<&'static Encoding>,
}

/// A file to read.
pub struct Found {
    /// Where it is.
    pub path: PathBuf,
    /// Whether it was asked for by name, not met in a folder.
    pub is_named: bool,
    /// Whether it is standard input, which is named `-`.
    pub is_stdin: bool,
    /// Whether it is a regular file, rather than a pipe or a device.
    pub is_regular: bool,
}

impl Found {
    /// Opens it for reading.
    pub fn open(&self) -> io::Result<Box<dyn Read>> {
        Ok(match self.is_stdin {
            true => Box::new(io::stdin()),
            false => Box::new(File::open(&self.path)?),
        })
    }
}

/// A path that could not be listed.
#[derive(Debug, thiserror::Error)]
#[error("{}: {reason}", path.display())]
pub struct Unlisted {
    /// Where it is.
    pub path: PathBuf,
    /// What went wrong.
    pub reason: String,
}

impl Selection {
    /// Whether `-uuu` asks for binary files too.
    pub fn takes_binary(&self) -> bool {
        self.unrestricted >= 3
    }

    /// The chosen files at and under `paths` (the current folder if there are none), each folder
    /// sorted by name. Fails on a bad glob or type.
    pub fn walk(
        &self,
        paths: &[PathBuf],
    ) -> Result<impl Iterator<Item = Result<Found, Unlisted>> + Send + use<>, ignore::Error> {
        let mut globs = OverrideBuilder::new(std::env::current_dir().unwrap_or_default());
        for glob in &self.glob {
            globs.add(glob)?;
        }
        globs.case_insensitive(true)?;
        for glob in &self.iglob {
            globs.add(glob)?;
        }
        let mut builder = WalkBuilder::new(paths.first().map_or(Path::new("."), |path| path));
        for path in paths.iter().skip(1) {
            builder.add(path);
        }
        if !(self.types.is_empty() && self.type_not.is_empty()) {
            let mut types = TypesBuilder::new();
            types.add_defaults();
            for name in &self.types {
                types.select(name);
            }
            for name in &self.type_not {
                types.negate(name);
            }
            builder.types(types.build()?);
        }
        builder
            .standard_filters(!self.no_ignore && self.unrestricted < 1)
            .hidden(!self.hidden && self.unrestricted < 2)
            .skip_stdout(true)
            .overrides(globs.build()?)
            .follow_links(self.follow)
            .max_depth(self.max_depth)
            .sort_by_file_name(OsStr::cmp);
        let is_implicit = paths.is_empty();
        Ok(builder.build().filter_map(move |entry| match entry {
            Ok(entry) => found(entry, is_implicit).map(Ok),
            Err(error) => Some(Err(error.into())),
        }))
    }
}

fn found(entry: DirEntry, is_implicit: bool) -> Option<Found> {
    let is_named = entry.depth() == 0;
    // A pipe or a device is read only when named: one met in a folder could block for ever.
    let is_wanted = match entry.file_type() {
        Some(kind) if !is_named => kind.is_file(),
        _ => !entry.path().is_dir(),
    };
    let (is_stdin, is_regular) = (entry.is_stdin(), !is_named || entry.path().is_file());
    is_wanted.then(|| Found {
        path: match entry.path().strip_prefix(".") {
            Ok(relative) if is_implicit => relative.to_owned(),
            _ => entry.into_path(),
        },
        is_named,
        is_stdin,
        is_regular: is_regular && !is_stdin,
    })
}

impl From<ignore::Error> for Unlisted {
    fn from(error: ignore::Error) -> Unlisted {
        match error {
            ignore::Error::WithDepth { err, .. } => (*err).into(),
            ignore::Error::WithPath { path, err } => {
                // The walker's own wording repeats the path.
                let mut cause: &dyn std::error::Error = match err.io_error() {
                    Some(io_error) => io_error,
                    None => &err,
                };
                while let Some(source) = cause.source() {
                    cause = source;
                }
                Unlisted {
                    path,
                    reason: cause.to_string(),
                }
            }
            ignore::Error::Loop { ancestor, child } => Unlisted {
                path: child,
                reason: format!("a link back to {}", ancestor.display()),
            },
            other => Unlisted {
                path: PathBuf::from("."),
                reason: other.to_string(),
            },
        }
    }
}
