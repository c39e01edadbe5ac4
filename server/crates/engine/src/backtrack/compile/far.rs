//! Instructions for a regular lookaround that can read any distance, so that it is not read anew each time.
//!
//! The DFA says whether it holds. If it has groups, its body must still be matched, but each run in
//! a lookahead remembers where it ended. In `(?=[\s\S]*(Watson))`, the run ends at the same `Watson`
//! from every offset that it has once passed over, since what follows it depends on the offset alone.

use derivex_syntax::{Kind, Node};

use super::{Compiler, Context, Purpose};
use crate::backtrack::program::{Direction, NONE, Op, Register, Waiver};

/// A run whose end is remembered, while the lookahead around it is being compiled.
#[derive(Clone, Copy)]
pub(super) struct RememberedRun {
    node: *const Node,
    slot: u32,
    /// Holds the run's start, and the register after it holds its end.
    ends: Register,
}

impl<'n> Compiler<'n> {
    pub(super) fn far_lookaround(&mut self, node: &'n Node, context: Context<'n>) {
        let &Kind::Look {
            ref body,
            behind,
            negated,
        } = &node.kind
        else {
            return;
        };
        let has_groups = !negated && self.keeps_any(body);
        let waiver = match (context.is_nested, has_groups) {
            (true, _) => Waiver::Never,
            (false, true) => Waiver::IfCertain,
            (false, false) => Waiver::IfOnlyPath,
        };
        // A search must note all that each result depends on, so it can use no end that it remembers.
        let remembers = has_groups && self.purpose == Purpose::Groups;
        if remembers || !has_groups {
            let direction = if behind {
                Direction::Backward
            } else {
                Direction::Forward
            };
            let lookaround = self.program.lookarounds.add(body, direction);
            self.push(Op::Ask {
                lookaround,
                negated,
                waiver,
            });
        }
        if !has_groups {
            return;
        }
        let outer = self.remembered.len();
        for part in body.sequence().into_iter().filter(|_| remembers && !behind) {
            if matches!(&part.kind, Kind::Repeat { body, max: None, .. } if self.one_symbol(body).is_some())
            {
                let (slot, ends) = (self.program.lookarounds.add_run(), self.take_registers(2));
                self.remembered.push(RememberedRun {
                    node: part,
                    slot,
                    ends,
                });
            }
        }
        let remember = |this: &mut Self| {
            for RememberedRun { slot, ends, .. } in this.remembered.split_off(outer) {
                this.push(Op::Remember { slot, ends });
            }
        };
        self.either(node, context, remember, |this| _ = this.push(Op::Fail));
    }

    pub(super) fn is_remembered(&self, node: &Node) -> bool {
        self.remembered
            .iter()
            .any(|run| std::ptr::eq(run.node, node))
    }

    /// Compiles a run so that it is passed over where its end is known, if it is one of those.
    pub(super) fn remembered_run(
        &mut self,
        node: &'n Node,
        min: u32,
        context: Context<'n>,
    ) -> bool {
        let run = self
            .remembered
            .iter()
            .find(|run| std::ptr::eq(run.node, node));
        let Some(&RememberedRun { slot, ends, .. }) = run else {
            return false;
        };
        self.push(Op::Save(ends));
        self.push(Op::Recall { slot, min });
        self.run(node, NONE, context);
        self.push(Op::Save(ends + 1));
        true
    }
}
