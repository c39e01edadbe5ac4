//! The folded text round a match that is already known, for reading its groups and its edits.

use derivex_syntax::{Kind, Lengths, Node};

use super::{Excerpt, Margins};
use crate::query::Match;
use crate::searcher::Searcher;
use crate::text::{Reader, Reading, Text};

/// Folds as much of a text as the pattern can see from a match.
pub(crate) struct Surroundings<'a> {
    searcher: &'a Searcher,
    reader: Reader<'a>,
    excerpt: Excerpt,
    /// The most symbols beyond a match that the pattern looks at, if there is a bound.
    sight: Option<usize>,
}

impl<'a> Surroundings<'a> {
    pub fn new(searcher: &'a Searcher, text: Text<'a>) -> Self {
        Surroundings {
            searcher,
            reader: Reader::new(text, Reading::default()),
            excerpt: Excerpt::default(),
            sight: sight(&searcher.0.pattern.root),
        }
    }

    /// An excerpt with a match and all that can be seen from it, and where the match is in there.
    pub fn fold_round(&mut self, found: Match) -> (Match, &Excerpt) {
        let (folding, range) = (self.searcher.0.pattern.folding, found.range());
        let seen = match self.sight {
            Some(_) => range.clone(),
            None if self.searcher.is_line_local() => {
                let (len, is_break) = (self.reader.len(), |byte| byte == b'\n' || byte == b'\r');
                let start = self.reader.rfind(0..range.start, is_break).unwrap_or(0);
                start..self.reader.find(range.end..len, is_break).unwrap_or(len)
            }
            None => 0..self.reader.len(),
        };
        let (bytes, mut margins) = (4 * self.sight.unwrap_or(1), Margins::NONE);
        loop {
            let held = &self.excerpt.original;
            if !held.is_empty() && held.start <= seen.start && seen.end <= held.end {
                let [start, end] = [seen.start, seen.end].map(|at| self.excerpt.to_folded(at));
                let reach = start.saturating_sub(bytes)..end + bytes;
                if self.excerpt.suffices(&seen, &reach, &mut margins) {
                    break;
                }
            }
            self.excerpt.fill(
                folding,
                &mut self.reader,
                &seen,
                margins.at_least(2 * bytes),
            );
            if self.reader.len() == 0 {
                break;
            }
        }
        let folded = Match {
            start: self.excerpt.to_folded(found.start),
            end: self.excerpt.to_folded(found.end),
            ..found
        };
        (folded, &self.excerpt)
    }
}

fn sight(root: &Node) -> Option<usize> {
    let mut symbols = 1_usize;
    for node in root.descendants() {
        match &node.kind {
            Kind::Look { body, .. } => symbols = symbols.saturating_add(body.lengths().max),
            Kind::ResetStart | Kind::SearchStart => return None,
            _ => {}
        }
    }
    (symbols < Lengths::INFINITE / 16).then_some(symbols)
}
