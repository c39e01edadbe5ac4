//! `--best`: a first pass over all the files, to learn how plausible their best match is.

use std::collections::HashMap;
use std::io::{self, Read};
use std::num::NonZero;
use std::ops::ControlFlow;
use std::path::PathBuf;

use derivex_engine::{Cancel, Penalty, Searcher};

use crate::files::{self, Arrival, Buffers, Decoding, FileSearch, Found, StreamSearcher, Wanted};

/// The contents of the inputs that can be read only once, such as pipes.
pub type Saved = HashMap<PathBuf, Vec<u8>>;

/// A search that keeps only the best matches of all of `files`, and what it must read in their place.
pub fn of_all(
    searcher: &Searcher,
    files: impl Iterator<Item = Found> + Send,
    decoding: Decoding,
    threads: NonZero<usize>,
) -> (Searcher, Saved) {
    let all = StreamSearcher::new(
        searcher.up_to_penalty(Penalty::MAX),
        Wanted::Matches,
        Cancel::new(),
    );
    let search = FileSearch {
        searcher: &all,
        decoding,
    };
    let (saved, mut least) = (std::sync::Mutex::new(Saved::new()), Penalty::MAX);
    // The second pass meets the same errors, after the same matches, and reports them.
    let least_in = |file: Found, buffers: &mut Buffers| -> Option<Penalty> {
        let (mut source, mut contents) = (file.open().ok()?, Vec::new());
        if !file.is_regular {
            source.read_to_end(&mut contents).ok()?;
            saved
                .lock()
                .ok()?
                .entry(file.path)
                .or_default()
                .extend(&contents);
            source = Box::new(io::Cursor::new(contents));
        }
        let mut least = Penalty::MAX;
        let _ = search.stream(source, Arrival::AtOnce, buffers, |segment| {
            Ok(lower(&mut least, segment.least_penalty()?))
        });
        Some(least)
    };
    files::in_order(
        files,
        Some(threads),
        |file, buffers, _| least_in(file, buffers),
        |in_file| lower(&mut least, in_file.unwrap_or(Penalty::MAX)),
    );
    (
        searcher.up_to_penalty(least),
        saved.into_inner().unwrap_or_default(),
    )
}

/// Lowers `least` to `penalty`, and breaks if nothing can be lower.
fn lower(least: &mut Penalty, penalty: Penalty) -> ControlFlow<()> {
    *least = penalty.min(*least);
    match *least {
        Penalty::EXACT => ControlFlow::Break(()),
        _ => ControlFlow::Continue(()),
    }
}
