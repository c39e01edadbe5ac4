//! Questions about all of a workspace's matches at once: how plausible the best are, and their spellings.

use std::ops::ControlFlow;

use derivex_engine::{Error, Penalty, Searcher};

use super::sources::{Source, Sources};
use crate::files::{self, Arrival, Buffers, Decoding, FileSearch, Segment, StreamSearcher, Wanted};
use crate::lsp::handlers::search::spellings::Tally;
use crate::lsp::protocol::query::compile;
use crate::lsp::protocol::spellings::{SpellingsParams, SpellingsResult};
use crate::lsp::{Context, Document, Result};

/// Answers `derivex/spellings` for the workspace.
pub fn spellings(context: &Context, params: SpellingsParams) -> Result<SpellingsResult> {
    let searcher = compile(&params.query.to_engine()?)?;
    let survey = Survey {
        context,
        sources: &Sources::new(context, &params.files)?,
        decoding: super::decoding(&params.files)?,
    };
    let searcher = survey.best_of_all(searcher)?;
    let mut tally = Tally::default();
    let count = |in_file: &mut Tally, part: Part| match part {
        Part::Document(Document { text, .. }) => {
            let add = |found| in_file.add(&searcher, text.into(), found);
            searcher.for_each(text, 0..usize::MAX, &context.cancel, add)
        }
        Part::Segment(segment) => {
            segment.for_each_match(|found| in_file.add(&searcher, segment.window.into(), found))
        }
    };
    survey.run(&searcher, count, |in_file| tally.merge(in_file))?;
    tally.finish(None, params.limit)
}

/// Text that is searched at one time.
enum Part<'a> {
    Document(&'a Document),
    Segment(&'a Segment<'a>),
}

/// The files to read, and how.
pub struct Survey<'a> {
    pub context: &'a Context,
    pub sources: &'a Sources<'a>,
    pub decoding: Decoding,
}

impl Survey<'_> {
    /// If `searcher` keeps the best matches of each text, a search that keeps the best of all files.
    pub fn best_of_all(&self, searcher: Searcher) -> Result<Searcher> {
        if !searcher.keeps_only_best() {
            return Ok(searcher);
        }
        let (all, mut least) = (searcher.up_to_penalty(Penalty::MAX), Penalty::MAX);
        let lower = |in_file: &mut Vec<Penalty>, part: Part| {
            if in_file.last() != Some(&Penalty::EXACT) {
                in_file.extend(match part {
                    Part::Document(document) => {
                        all.least_penalty(&document.text, &self.context.cancel)?
                    }
                    Part::Segment(segment) => Some(segment.least_penalty()?),
                });
            }
            Ok(())
        };
        self.run(&all, lower, |in_file| {
            least = in_file.into_iter().fold(least, Penalty::min);
            match least {
                Penalty::EXACT => ControlFlow::Break(()),
                _ => ControlFlow::Continue(()),
            }
        })?;
        Ok(searcher.up_to_penalty(least))
    }

    /// Sums up each file with `add`, a part at a time, and gives the sums to `take` until it breaks.
    /// A file that cannot be searched is left out, as it is from the results of a search.
    fn run<T: Default + Send>(
        &self,
        searcher: &Searcher,
        add: impl Fn(&mut T, Part) -> std::result::Result<(), Error> + Sync,
        mut take: impl FnMut(T) -> ControlFlow<()> + Send,
    ) -> Result<()> {
        let stream = StreamSearcher::new(
            searcher.clone(),
            Wanted::Matches,
            self.context.cancel.clone(),
        );
        let search = FileSearch {
            searcher: &stream,
            decoding: self.decoding,
        };
        let sum_up = |source: Source, buffers: &mut Buffers| {
            let mut sum = T::default();
            match source {
                Source::Skipped(_) => {}
                Source::Open(document) => add(&mut sum, Part::Document(document)).ok()?,
                Source::File(path, _) => {
                    let file = std::fs::File::open(path).ok()?;
                    let visit = |segment: &Segment| {
                        Ok(add(&mut sum, Part::Segment(segment)).map(ControlFlow::Continue)?)
                    };
                    search.stream(file, Arrival::AtOnce, buffers, visit).ok()?;
                }
            }
            Some(sum)
        };
        files::in_order(
            self.sources.iter(),
            None,
            |source, buffers, _| sum_up(source, buffers),
            |sum| match self.context.cancel.is_cancelled() {
                true => ControlFlow::Break(()),
                false => take(sum.unwrap_or_default()),
            },
        );
        self.context.check_cancelled()
    }
}
