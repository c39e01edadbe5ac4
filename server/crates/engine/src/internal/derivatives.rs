//! The derivatives of a search's own tree along a text, to be shown.
//!
//! A lookaround, a backreference or a call has no derivative of its own. Each such *condition* is
//! taken to hold, so a text that matches never reaches `∅`, though one that does not match may end
//! in an accepting derivative. To be printed again, a condition leaves a private-use character in
//! the term, at a place where it is never needed: `m?` for one that reads nothing, and `(any|mm)*`
//! for one that reads text.

use std::ops::Range;

use derivex_syntax::{Assertion, CharSet, Kind, Node, Relaxation, any_set, contains};

use super::{Derivative, Deriver};
use crate::text::{Reader, Reading, Text};
use crate::{Alignment, Cancel, Error, Searcher};

const FIRST_PLACEHOLDER: u32 = 0x10_F000;
/// Any further conditions are left out of what is printed.
const MOST_CONDITIONS: usize = 100;

/// What the search reads in one step: a character, or a CRLF that is joined.
#[derive(Clone, Debug)]
pub struct Symbol {
    /// Its bytes in the text.
    pub span: Range<usize>,
    /// What it is read as.
    pub character: char,
}

/// Takes the derivatives of a search.
pub struct Derivatives {
    deriver: Deriver,
    reading: Reading,
    regular: Node,
    conditions: Vec<Node>,
    is_exact: bool,
}

impl Derivatives {
    /// Those of `searcher`. Given the tree as it was `parsed`, a `\Z` stays the assertion that was written.
    pub fn new(searcher: &Searcher, parsed: Option<&Node>) -> Result<Derivatives, Error> {
        let lowered = &searcher.0.pattern;
        let final_breaks: Vec<&Node> = (parsed.iter().flat_map(|root| root.descendants()))
            .filter(|node| {
                matches!(
                    node.kind,
                    Kind::Assertion(Assertion::TextEndOrFinalBreak(_))
                )
            })
            .collect();
        let as_written = |node: &Node| final_breaks.iter().copied().find(|it| it.span == node.span);
        // An assertion sees one symbol, which is too few where a final CRLF is two.
        let root = lowered
            .root
            .replaced(&mut |node| match as_written(node)?.kind {
                Kind::Assertion(Assertion::TextEndOrFinalBreak(lines))
                    if lines.joins_crlf && lowered.reading.splits_crlf =>
                {
                    None
                }
                ref assertion => Some(assertion.clone()),
            });

        let mut conditions = Vec::new();
        let with_placeholders = root.replaced(&mut |node| {
            let is_irregular = || node.has(|kind| !kind.is_regular());
            let reads_text = match &node.kind {
                Kind::Complement(_) if is_irregular() => return Some(Node::anything().kind),
                Kind::Backreference { .. } | Kind::Call { .. } => true,
                Kind::Look { .. } => false,
                Kind::Group {
                    stands_for: Some(_),
                    ..
                } if node.lengths().max == 0 && is_irregular() => false,
                _ => return None,
            };
            let code = FIRST_PLACEHOLDER + conditions.len() as u32;
            let placeholder = char::from_u32(code).filter(|_| conditions.len() < MOST_CONDITIONS);
            let placeholder = Node::literal(placeholder?);
            conditions.push(as_written(node).unwrap_or(node).clone());
            let twice = Kind::Concat(vec![placeholder.clone(), placeholder.clone()]).into();
            Some(match reads_text {
                true => {
                    Node::from(Kind::Alternation(vec![Node::class(any_set()), twice]))
                        .star()
                        .kind
                }
                false => placeholder.optional().kind,
            })
        });
        let relaxed = with_placeholders.relaxed(Relaxation::default());
        Ok(Derivatives {
            deriver: Deriver::new(&[&relaxed])?,
            reading: lowered.reading,
            is_exact: !root.has(|kind| !kind.is_regular()),
            regular: root.relaxed(Relaxation::default()),
            conditions,
        })
    }

    /// Whether no condition was taken to hold, so that a derivative accepts just if the text matches.
    pub fn is_exact(&self) -> bool {
        self.is_exact
    }

    /// The tree without its conditions. Its nodes have the spans of the pattern.
    pub fn regular(&self) -> &Node {
        &self.regular
    }

    /// The symbols in a range of a text.
    pub fn symbols<'t>(
        &self,
        text: impl Into<Text<'t>>,
        mut range: Range<usize>,
    ) -> impl Iterator<Item = Symbol> {
        let mut reader = Reader::new(text.into(), self.reading);
        std::iter::from_fn(move || {
            let (character, end) = reader
                .symbol_at(range.start)
                .filter(|_| !range.is_empty())?;
            let span = std::mem::replace(&mut range.start, end)..end;
            Some(Symbol { span, character })
        })
    }

    /// The pattern at an offset of a text, before it has read anything.
    pub fn start<'t>(&self, text: impl Into<Text<'t>>, at: usize) -> Derivative {
        let before = Reader::new(text.into(), self.reading).symbol_before(at);
        self.deriver
            .start_after(0, before.map(|(character, _)| character))
    }

    /// The derivative by one more symbol.
    pub fn step(&self, from: &Derivative, character: char) -> Result<Derivative, Error> {
        self.deriver.step(from, self.deriver.class_of(character))
    }

    /// The characters that can come next, gathered by the derivative that they lead to.
    pub fn successors(&self, from: &Derivative) -> Result<Vec<(CharSet, Derivative)>, Error> {
        let mut gathered: Vec<(CharSet, Derivative)> = Vec::new();
        for (class, set) in self.deriver.classes().into_iter().enumerate() {
            // A placeholder goes with the other private-use characters.
            let is_placeholder = matches!(set.ranges(), [only] if only.len() == 1 && self.condition(only.start()).is_some());
            let class = if is_placeholder {
                self.deriver.class_of('\u{10EFFF}')
            } else {
                class
            };
            let next = self.deriver.step(from, class)?;
            match gathered.iter_mut().find(|(_, seen)| *seen == next) {
                _ if self.is_empty(&next) => {}
                Some((all, _)) => all.union(&set),
                None => gathered.push((set, next)),
            }
        }
        Ok(gathered)
    }

    /// Whether a match can end here, if the symbol `next` follows, or nothing does.
    pub fn accepts(&self, derivative: &Derivative, next: Option<char>) -> Result<bool, Error> {
        match next {
            Some(next) => self.deriver.accepts_before(derivative, next),
            None => self.deriver.accepts(derivative),
        }
    }

    /// Whether it is `∅` as written.
    pub fn is_empty(&self, derivative: &Derivative) -> bool {
        self.deriver.is_empty(derivative)
    }

    /// A tree to print, with the conditions that are still ahead.
    pub fn to_node(&self, derivative: &Derivative) -> Node {
        self.deriver
            .to_node(derivative)
            .replaced(&mut |node| self.restored(node))
    }

    /// The word that is nearest to `text`, conditions aside, if it is within `limit` edits.
    pub fn nearest(
        &self,
        text: &str,
        limit: u32,
        cancel: &Cancel,
    ) -> Result<Option<Alignment>, Error> {
        Deriver::nearest(&self.regular, text, self.reading, limit, cancel)
    }

    fn condition(&self, placeholder: char) -> Option<&Node> {
        self.conditions
            .get(u32::from(placeholder).checked_sub(FIRST_PLACEHOLDER)? as usize)
    }

    /// What `node` stands for, if it is one of the two forms of a placeholder.
    fn restored(&self, node: &Node) -> Option<Kind> {
        let condition_in = |node: &Node| match node.kind {
            Kind::Literal { value, .. } => self.condition(value),
            _ => None,
        };
        let is_any = |node: &Node| node.set().is_some_and(|set| contains(&set, char::MAX));
        let condition = match &node.kind {
            Kind::Repeat { body, .. } => match body.children() {
                [any, twice] if is_any(any) => twice.children().first().and_then(condition_in),
                _ => condition_in(body),
            },
            _ => condition_in(node),
        };
        condition.map(|condition| condition.kind.clone())
    }
}
