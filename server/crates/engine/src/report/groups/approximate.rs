//! The groups of an approximate match: those of the nearest word, carried over to the text.

use derivex_syntax::Kind;

use super::{Group, GroupFinder};
use crate::automaton::dfa::NOWHERE;
use crate::backtrack::{Backtracker, Program, Purpose};
use crate::error::Error;
use crate::query::Match;
use crate::text::{Reading, Text};

impl GroupFinder<'_> {
    #[inline(never)]
    pub(super) fn find_approximate(&self, found: Match, groups: &mut [Group]) -> Result<(), Error> {
        let program = self.searcher.group_programs().nearest.get_or_init(|| {
            // The word has no text around it, so assertions and lookarounds are taken to hold.
            let is_test = |kind: &Kind| matches!(kind, Kind::Assertion(_) | Kind::Look { .. });
            let root = &self.searcher.0.pattern.root;
            let root = root.replaced(&mut |node| is_test(&node.kind).then_some(Kind::Empty));
            // The word has one character for each symbol.
            let reading = Reading { splits_crlf: true };
            Program::new(&root, Purpose::Groups, reading)
        });
        let columns = self.searcher.columns(self.text, found, self.cancel)?;
        let word: String = columns.iter().filter_map(|column| column.letter).collect();
        if !Backtracker::new(program, Text::from(&word), self.cancel).groups(
            0..word.len(),
            NOWHERE,
            groups,
        )? {
            groups.fill(None);
        }
        let in_text = |offset: usize| {
            let (mut in_word, mut in_text) = (0, found.start);
            // An extra symbol goes with the letter before it, so that no group loses it.
            for column in columns.iter().take_while(|_| offset > 0) {
                in_word += column.letter.map_or(0, char::len_utf8);
                if in_word > offset {
                    break;
                }
                in_text += column.width;
            }
            in_text
        };
        for group in groups.iter_mut().flatten() {
            *group = in_text(group.start)..in_text(group.end);
        }
        Ok(())
    }
}
