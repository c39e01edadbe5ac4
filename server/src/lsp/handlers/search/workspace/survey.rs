//! Questions about all of a workspace's matches at once: how plausible the best are, and their spellings.

use std::ops::ControlFlow;

use derivex_engine::{Penalty, Searcher, Text};
use encoding_rs::Encoding;

use super::sources::{Source, Sources};
use crate::files::{self, Buffers, Segments, TextReader};
use crate::lsp::handlers::search::spellings::Tally;
use crate::lsp::protocol::query::compile;
use crate::lsp::protocol::spellings::{SpellingsParams, SpellingsResult};
use crate::lsp::{Context, Result};

/// Answers `derivex/spellings` for the workspace.
pub fn spellings(context: &Context, params: SpellingsParams) -> Result<SpellingsResult> {
    let searcher = compile(&params.query.to_engine()?)?;
    let survey = Survey {
        context,
        sources: &Sources::new(context, &params.files)?,
        encoding: super::encoding(&params.files)?,
    };
    let searcher = survey.best_of_all(searcher)?;
    let mut tally = Tally::default();
    let count = |in_file: &mut Tally, text: Text| {
        let add = |found| in_file.add(&searcher, text, found);
        Ok(searcher.for_each(text, 0..usize::MAX, &context.cancel, add)?)
    };
    survey.run(&searcher, count, |in_file| tally.merge(in_file))?;
    tally.finish(None, params.limit)
}

/// The files to read, and how.
pub struct Survey<'a> {
    pub context: &'a Context,
    pub sources: &'a Sources<'a>,
    pub encoding: Option<&'static Encoding>,
}

impl Survey<'_> {
    /// If `searcher` keeps the best matches of each text, a search that keeps the best of all files.
    pub fn best_of_all(&self, searcher: Searcher) -> Result<Searcher> {
        if !searcher.keeps_only_best() {
            return Ok(searcher);
        }
        let (all, mut least) = (searcher.up_to_penalty(Penalty::MAX), Penalty::MAX);
        let lower = |in_file: &mut Vec<Penalty>, text: Text| {
            if in_file.last() != Some(&Penalty::EXACT) {
                in_file.extend(all.least_penalty(text, &self.context.cancel)?);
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
        add: impl Fn(&mut T, Text) -> Result<()> + Sync,
        mut take: impl FnMut(T) -> ControlFlow<()> + Send,
    ) -> Result<()> {
        let sum_up = |source: Source, buffers: &mut Buffers| {
            let mut sum = T::default();
            match source {
                Source::Skipped(_) => {}
                Source::Open(document) => add(&mut sum, (&document.text).into()).ok()?,
                Source::File(path, _) => {
                    let file = std::fs::File::open(path).ok()?;
                    let reader = TextReader::new(file, self.encoding, &mut buffers.bytes);
                    let mut segments =
                        Segments::new(reader, searcher.is_line_local(), &mut buffers.text);
                    while let Some(segment) = segments.next().ok()? {
                        add(&mut sum, segment.into()).ok()?;
                    }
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
