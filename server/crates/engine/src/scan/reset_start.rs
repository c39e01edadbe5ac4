//! Searches for a pattern that is regular but for `\K`.
//!
//! `\K` changes neither which attempts succeed nor where they end. So the DFA searches for the
//! pattern without it, and the offset at which a match passed it is then read off like a group.

use std::ops::{ControlFlow, Range};

use derivex_syntax::{Kind, Node};

use super::{Carry, Output, Plan, Scanner};
use crate::automaton::dfa::NOWHERE;
use crate::backtrack::{Backtracker, Program, Purpose};
use crate::error::{Cancel, Halt};
use crate::query::Match;
use crate::text::{Reader, Reading, Text};

pub(super) struct ResetStart {
    /// The search for the pattern without `\K`.
    whole: Box<dyn Plan>,
    program: Program,
}

impl ResetStart {
    pub fn new(root: &Node, whole: Box<dyn Plan>, reading: Reading) -> Self {
        let mut root = root.clone();
        root.rewrite(&mut |node| {
            if let Kind::Group { index, .. } = &mut node.kind {
                *index = None;
            }
        });
        ResetStart {
            whole,
            program: Program::new(&root, Purpose::Groups, reading),
        }
    }
}

impl Plan for ResetStart {
    fn scanner<'a>(&'a self, text: Text<'a>, cancel: &'a Cancel) -> Box<dyn Scanner<'a> + 'a> {
        Box::new(Resetting {
            program: &self.program,
            text,
            whole: self.whole.scanner(text, cancel),
            backtracker: Backtracker::new(&self.program, text, cancel),
        })
    }
}

struct Resetting<'a> {
    program: &'a Program,
    text: Text<'a>,
    whole: Box<dyn Scanner<'a> + 'a>,
    backtracker: Backtracker<'a>,
}

impl<'a> Scanner<'a> for Resetting<'a> {
    fn reader(&mut self) -> &mut Reader<'a> {
        self.whole.reader()
    }

    fn scan_whole_symbols(
        &mut self,
        block: Range<usize>,
        is_last: bool,
        entry: &Carry,
        output: &mut Output,
    ) -> Result<Carry, Halt> {
        let (wanted_from, mut failure) = (output.wanted_from, None);
        self.backtracker.reset_reach(block.clone());
        let mut take = |mut found: Match| {
            let mut groups = [None];
            if found.end >= wanted_from
                && !self
                    .program
                    .place_groups(self.text, found.range(), &mut groups)
                && let Err(halt) = self.backtracker.groups(found.range(), NOWHERE, &mut groups)
            {
                failure = Some(halt);
                return ControlFlow::Break(());
            }
            found.start = groups[0].as_ref().map_or(found.start, |kept| kept.start);
            (output.take)(found)
        };
        let mut inner = Output {
            wanted_from,
            floor: output.floor,
            take: &mut take,
        };
        let carry = self
            .whole
            .scan_whole_symbols(block, is_last, entry, &mut inner);
        output.floor = inner.floor;
        self.whole.reader().extend_reach(self.backtracker.reach());
        failure.map_or(carry, Err)
    }
}
