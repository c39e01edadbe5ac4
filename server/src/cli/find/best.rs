//! `--best`: a first pass over all the files, to learn how plausible their best match is.

use std::collections::HashMap;
use std::io::{self, Read};
use std::num::NonZero;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use derivex_engine::Penalty;

use super::{FileError, Search};
use crate::files::{self, Buffers, Found, ReadError, Segments, TextReader};

/// The contents of the inputs that can be read only once, such as pipes.
pub type Saved = HashMap<PathBuf, Vec<u8>>;

impl Search {
    /// Makes the search keep only the best matches of all of `files`.
    pub(super) fn keep_best_of(
        &mut self,
        files: impl Iterator<Item = Found> + Send,
        threads: Option<NonZero<usize>>,
    ) {
        self.searcher = self.searcher.up_to_penalty(Penalty::MAX);
        let (saved, mut least) = (Mutex::default(), Penalty::MAX);
        files::in_order(
            files,
            threads,
            |file, buffers, _| {
                let mut least = Penalty::MAX;
                // The second pass meets the same error, after the same matches, and reports it.
                let _ = self.lower(&mut least, &file, buffers, &saved);
                least
            },
            |in_file| {
                least = least.min(in_file);
                match least {
                    Penalty::EXACT => ControlFlow::Break(()),
                    _ => ControlFlow::Continue(()),
                }
            },
        );
        self.searcher = self.searcher.up_to_penalty(least);
        self.saved = saved.into_inner().unwrap_or_else(PoisonError::into_inner);
    }

    /// Lowers `least` to the least penalty in one file.
    fn lower(
        &self,
        least: &mut Penalty,
        file: &Found,
        buffers: &mut Buffers,
        saved: &Mutex<Saved>,
    ) -> Result<(), FileError> {
        let mut source = self.open(file).map_err(ReadError::Io)?;
        if file.is_stdin || (file.is_named && !file.path.is_file()) {
            let mut contents = Vec::new();
            source.read_to_end(&mut contents).map_err(ReadError::Io)?;
            let mut saved = saved.lock().unwrap_or_else(PoisonError::into_inner);
            saved
                .entry(file.path.clone())
                .or_default()
                .extend(&contents);
            source = Box::new(io::Cursor::new(contents));
        }
        let reader =
            TextReader::new(source, self.encoding, &mut buffers.bytes).allow_nul(self.reads_binary);
        let mut segments = Segments::new(reader, self.streams(), &mut buffers.text);
        while *least != Penalty::EXACT
            && let Some(segment) = segments.next()?
        {
            let in_segment = self.searcher.least_penalty(segment, &self.cancel)?;
            *least = in_segment.map_or(*least, |penalty| penalty.min(*least));
        }
        Ok(())
    }

    /// Opens a file, or what the first pass saved of it.
    pub(super) fn open(&self, file: &Found) -> io::Result<Box<dyn Read + '_>> {
        Ok(match self.saved.get(&file.path) {
            Some(contents) => Box::new(&contents[..]),
            None if file.is_stdin => Box::new(io::stdin()),
            None => Box::new(std::fs::File::open(&file.path)?),
        })
    }
}
