//! A compiled query.

use std::ops::{ControlFlow, Range};
use std::sync::{Arc, OnceLock};

use derivex_syntax::{Assertion, Kind, Node, Pattern, Verb};

use crate::error::{Cancel, Error, Halt};
use crate::plausibility::{Ceiling, Judge, Penalty, Rule};
use crate::query::lower::{Lowered, lower, parse_all, relax};
use crate::query::max_distance;
use crate::query::{Match, Query};
use crate::report::explainer::Explainer;
use crate::report::groups::GroupPrograms;
use crate::scan::{self, Carry, Filtered, Folded, Options, Output, Plan, Scanner, Spellings};
use crate::skip::bytes::ByteSet;
use crate::skip::simd::Isa;
use crate::text::{Text, is_continuation};

/// The bytes that are scanned between two looks at the cancel flag.
const STRIDE: usize = if cfg!(test) { 333 } else { 256 << 10 };

/// A query, ready to search any text. Clones share their caches, and any thread may use them.
///
/// ```
/// use derivex_engine::{Fuzzy, Query, Searcher};
///
/// let mut query = Query::new("colou?r");
/// query.fuzzy = Some(Fuzzy { max_distance: Some(1), ..Fuzzy::default() });
/// let found = Searcher::new(&query)?.find_all("a kolor, a colour")?;
/// assert_eq!((found[0].range(), found[0].distance), (2..7, 1));
/// assert_eq!((found[1].range(), found[1].distance), (11..17, 0));
/// # Ok::<(), derivex_engine::Error>(())
/// ```
#[derive(Clone)]
pub struct Searcher(pub(crate) Arc<Compiled>, pub(crate) Ceiling);

pub(crate) struct Compiled {
    pub pattern: Lowered,
    pub options: Options,
    plan: Box<dyn Plan>,
    pub spellings: Option<Spellings>,
    // The rest waits until it is needed, since a query is compiled at every keystroke.
    bytes: OnceLock<ByteSet>,
    pub rule: OnceLock<Rule>,
    pub groups: OnceLock<GroupPrograms>,
    pub explainer: OnceLock<Result<Explainer, Error>>,
}

impl Searcher {
    /// Compiles a query.
    pub fn new(query: &Query) -> Result<Self, Error> {
        Self::compile(query, parse_all(query)?, Some(Isa::best()))
    }

    pub(crate) fn compile(
        query: &Query,
        patterns: Vec<Pattern>,
        shortcuts: Option<Isa>,
    ) -> Result<Self, Error> {
        let pattern = lower(query, patterns)?;
        let options = Options {
            edits: max_distance::edits(query, &pattern.root)?,
            metric: query.fuzzy.unwrap_or_default().metric,
            reading: pattern.reading,
            skips_empty: query.fuzzy.is_some(),
            overlapping: query.overlapping,
            shortcuts,
        };
        let plan = scan::plan(&pattern, options)?;
        let (bytes, groups, explainer) = Default::default();
        let spellings = query.spellings.as_ref();
        let ceiling = match query.best && options.edits > 0 {
            true => Ceiling::Best,
            false => Ceiling::NONE,
        };
        let compiled = Compiled {
            pattern,
            options,
            plan,
            spellings: spellings.map(|all| all.iter().map(|one| one.as_bytes().into()).collect()),
            rule: OnceLock::new(),
            bytes,
            groups,
            explainer,
        };
        Ok(Searcher(Arc::new(compiled), ceiling))
    }

    /// A search for another tree with the same options, and with no match filtered out.
    pub(crate) fn with_root(&self, root: Node) -> Result<Self, Error> {
        let pattern = Lowered {
            root,
            ..self.0.pattern.clone()
        };
        let compiled = Compiled {
            plan: scan::plan(&pattern, self.0.options)?,
            pattern,
            options: self.0.options,
            spellings: None,
            bytes: OnceLock::new(),
            rule: OnceLock::new(),
            groups: OnceLock::new(),
            explainer: OnceLock::new(),
        };
        Ok(Searcher(Arc::new(compiled), Ceiling::NONE))
    }

    /// The most edits that a match may have: what the query asked for, but less than the length of the pattern's shortest word.
    pub fn max_distance(&self) -> u32 {
        self.0.options.edits
    }

    /// The name of each group, from group 1 on.
    pub fn group_names(&self) -> &[Option<String>] {
        &self.0.pattern.group_names
    }

    /// Whether each line's matches depend on that line alone, so that a file can be searched in parts.
    pub fn is_line_local(&self) -> bool {
        let sees_lines = |bytes: ByteSet| bytes.contains(b'\n') || bytes.contains(b'\r');
        !self.keeps_only_best()
            && !sees_lines(self.bytes())
            && !self.0.pattern.root.has(|kind| match kind {
                Kind::Assertion(assertion) => {
                    matches!(assertion, Assertion::TextStart | Assertion::TextEnd)
                }
                Kind::SearchStart => true,
                Kind::Look { body, .. } => {
                    sees_lines(ByteSet::within(body)) || body.has(Kind::needs_backtracking)
                }
                _ => false,
            })
    }

    /// All matches, in order.
    pub fn find_all<'t>(&self, text: impl Into<Text<'t>>) -> Result<Vec<Match>, Error> {
        let mut matches = Vec::new();
        self.for_each(text, 0..usize::MAX, &Cancel::new(), |found| {
            matches.push(found);
            ControlFlow::Continue(())
        })?;
        Ok(matches)
    }

    /// Visits, in order, those matches of the whole text that overlap or touch `range`. Only the
    /// text near the range is read, unless a match could reach it from further away.
    pub fn for_each<'t>(
        &self,
        text: impl Into<Text<'t>>,
        range: Range<usize>,
        cancel: &Cancel,
        visit: impl FnMut(Match) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        self.for_each_from(text, 0, range, cancel, visit)
    }

    /// Like [`for_each`](Self::for_each), but matching starts at the offset `from`, as if no match
    /// had begun before it. Anchors and lookbehinds still see the text before.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    /// use derivex_engine::{Cancel, Query, Searcher};
    ///
    /// let (text, mut quoted) = (r#"5" disk, say "a""#, Vec::new());
    /// let searcher = Searcher::new(&Query::new(r#""[^"]*""#))?;
    /// searcher.for_each_from(text, 9, 0..text.len(), &Cancel::new(), |found| {
    ///     quoted.push(&text[found.range()]);
    ///     ControlFlow::Continue(())
    /// })?;
    /// assert_eq!(quoted, [r#""a""#]);
    /// # Ok::<(), derivex_engine::Error>(())
    /// ```
    pub fn for_each_from<'t>(
        &self,
        text: impl Into<Text<'t>>,
        from: usize,
        range: Range<usize>,
        cancel: &Cancel,
        visit: impl FnMut(Match) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        let mut output = Output {
            wanted_from: range.start,
            floor: 0,
            take: &mut touching(&range, visit),
        };
        Halt::finish(self.scan(text.into(), from, range.clone(), cancel, &mut output))
    }

    /// The number of matches, which is quicker to find than the matches.
    pub fn count<'t>(&self, text: impl Into<Text<'t>>, cancel: &Cancel) -> Result<usize, Error> {
        let mut count = 0;
        let mut take = |_| {
            count += 1;
            ControlFlow::Continue(())
        };
        self.scan(
            text.into(),
            0,
            0..usize::MAX,
            cancel,
            &mut Output {
                wanted_from: usize::MAX,
                floor: 0,
                take: &mut take,
            },
        )?;
        Ok(count)
    }

    /// A scanner for the matches that stand, except that it does not choose the best of them.
    pub(crate) fn scanner<'a>(
        &'a self,
        text: Text<'a>,
        cancel: &'a Cancel,
    ) -> Box<dyn Scanner<'a> + 'a> {
        let inner = match self.0.pattern.folding.is_identity() {
            true => self.0.plan.scanner(text, cancel),
            false => Box::new(Folded::new(self, &*self.0.plan, text, cancel)),
        };
        let ceiling = self.1.fixed();
        if ceiling == Penalty::MAX && self.0.spellings.is_none() {
            return inner;
        }
        Box::new(Filtered {
            inner,
            judge: Judge::new(self, text),
            spellings: self.0.spellings.as_ref(),
            ceiling,
        })
    }

    pub(crate) fn scan(
        &self,
        text: Text,
        from: usize,
        range: Range<usize>,
        cancel: &Cancel,
        output: &mut Output,
    ) -> Result<(), Halt> {
        if self.keeps_only_best() {
            let best = self.up_to_penalty(self.find_least_penalty(text, cancel)?);
            return best.scan(text, from, range, cancel, output);
        }
        let (mut scanner, len) = (self.scanner(text, cancel), text.len());
        let from = scanner.reader().snap(from.min(len));
        // No match holds a barrier, so a scan may start afresh after one.
        let is_barrier = |byte: u8| {
            let is_editable = self.max_distance() > 0 && byte != b'\n';
            !is_continuation(byte) && !is_editable && !self.bytes().contains(byte)
        };
        let has_barriers = range.start > from && (0..0x80).any(is_barrier);
        let barrier = has_barriers
            .then(|| {
                scanner
                    .reader()
                    .rfind(from..range.start.min(len), is_barrier)
            })
            .flatten();
        let (mut start, mut carry) = match barrier {
            // The barrier, or the CRLF that it ends, may be folded together with the marks after it.
            Some(barrier) if !self.0.pattern.folding.is_identity() => {
                (barrier.saturating_sub(1).max(from), Carry::default())
            }
            Some(barrier) => (barrier + 1, Carry::default()),
            None => (from, Carry::at_search_start()),
        };
        output.floor = start;
        loop {
            cancel.check()?;
            let needed = if start <= range.end {
                range.end - start
            } else {
                255 + start - range.end
            };
            let end = len.min(start + 1 + needed.min(STRIDE - 1));
            carry = scanner.scan(start..end, end == len, &carry, output)?;
            if end == len || (end > range.end && !carry.has_attempts()) {
                return Ok(());
            }
            start = end;
        }
    }

    /// Every byte that an exact match can hold.
    fn bytes(&self) -> ByteSet {
        *self.0.bytes.get_or_init(|| {
            let root = &self.0.pattern.root;
            let changeable = self.0.pattern.folding.changeable_bytes();
            // Relaxing copies the tree, which can be a whole dictionary.
            if !root.has(Kind::needs_backtracking) {
                return ByteSet::within(root) | changeable;
            }
            // An attempt then depends on those before it, however far off they were.
            if scan::search_start_range(root) > Some(0)
                || root.has(|kind| *kind == Kind::Verb(Verb::Commit))
            {
                return ByteSet::ALL;
            }
            ByteSet::within(&relax(root)) | changeable
        })
    }
}

impl std::fmt::Debug for Searcher {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter
            .debug_struct("Searcher")
            .field("max_distance", &self.max_distance())
            .finish_non_exhaustive()
    }
}

/// Passes on the matches that overlap or touch `range`, and stops after them.
pub(crate) fn touching(
    range: &Range<usize>,
    mut visit: impl FnMut(Match) -> ControlFlow<()>,
) -> impl FnMut(Match) -> ControlFlow<()> {
    // Taking the match apart keeps it in registers. Copied whole, it would be read in wider pieces
    // than it was just written in, which stalls the processor for longer than the search takes.
    move |Match {
              start,
              end,
              distance,
          }| match () {
        () if start > range.end => ControlFlow::Break(()),
        () if end < range.start => ControlFlow::Continue(()),
        () => visit(Match {
            start,
            end,
            distance,
        }),
    }
}
