//! Instructions for the parts that are matched only once: atomic groups, lookarounds, the tests of
//! conditionals, and the operands of `&` and `~`.
//!
//! All have one form. [`Op::Enter`] notes the stack's height, the body follows, and [`Op::Cut`]
//! drops the choices that the body left open. No instruction recurses, so deep nesting is safe.

use derivex_syntax::{Condition, Iteration, Kind, Lengths, Node, any_set};

use super::{Compiler, Context};
use crate::backtrack::program::{Direction, NONE, Op, Register};

impl<'n> Compiler<'n> {
    pub(super) fn atomic(
        &mut self,
        mut context: Context<'n>,
        body: impl FnOnce(&mut Self, Context<'n>),
    ) {
        (context.is_nested, context.is_unordered) = (true, false);
        let (_, height) = self.enter();
        body(self, context);
        self.push(Op::Cut { height });
    }

    pub(super) fn lookaround(&mut self, node: &'n Node, context: Context<'n>) {
        let &Kind::Look {
            ref body,
            behind,
            negated,
        } = &node.kind
        else {
            return;
        };
        let direction = if behind {
            Direction::Backward
        } else {
            Direction::Forward
        };
        if let Some(set) = self.one_symbol(body) {
            let set = self.set_number(&set);
            self.push(Op::Peek {
                set,
                direction,
                negated,
            });
        } else if body.lengths().max == Lengths::INFINITE && !body.has(Kind::needs_backtracking) {
            self.far_lookaround(node, context);
        } else {
            self.either(node, context, |_| {}, |this| _ = this.push(Op::Fail));
        }
    }

    pub(super) fn conditional(&mut self, [test, yes, no]: &'n [Node; 3], context: Context<'n>) {
        self.either(
            test,
            context,
            |this| this.compile(yes, context),
            |this| this.compile(no, context),
        );
    }

    /// `yes` where a condition or a lookaround holds, and `no` elsewhere.
    pub(super) fn either(
        &mut self,
        test: &'n Node,
        context: Context<'n>,
        yes: impl FnOnce(&mut Self),
        no: impl FnOnce(&mut Self),
    ) {
        let body = |this: &mut Self, _| this.tested_body(test, context);
        match test.kind {
            Kind::Condition(condition) => {
                let jump = self.push(Op::Fail);
                let to = self.two_ways(yes, no);
                let op = match condition {
                    Condition::Captured(group) => Op::JumpUnlessCaptured { group, to },
                    Condition::InCall(group) => Op::JumpUnlessInCall {
                        group: group.unwrap_or(NONE),
                        to,
                    },
                };
                self.set(jump, op);
            }
            Kind::Look { negated: true, .. } => self.if_matches(body, no, yes),
            _ => self.if_matches(body, yes, no),
        }
    }

    /// Tries `body` and goes back to where it began, then goes on with `yes` if it matched, or else `no`.
    fn if_matches(
        &mut self,
        body: impl FnOnce(&mut Self, Register),
        yes: impl FnOnce(&mut Self),
        no: impl FnOnce(&mut Self),
    ) {
        let (enter, height) = self.enter();
        body(self, height + 1);
        self.push(Op::Cut { height });
        self.push(Op::Restore(height + 1));
        let then = self.here();
        let otherwise = self.two_ways(yes, no);
        self.set(
            enter,
            Op::Enter {
                height,
                otherwise,
                then,
            },
        );
    }

    /// Lays out two ways that meet again, and returns the start of the second.
    fn two_ways(&mut self, first: impl FnOnce(&mut Self), second: impl FnOnce(&mut Self)) -> u32 {
        first(self);
        let jump = self.push(Op::Fail);
        let start = self.here();
        second(self);
        let end = self.here();
        self.set(jump, Op::Jump(end));
        start
    }

    /// The body of a lookaround, or else the node itself.
    fn tested_body(&mut self, test: &'n Node, mut context: Context<'n>) {
        context.is_nested = true;
        let Kind::Look { body, behind, .. } = &test.kind else {
            return self.compile(test, context);
        };
        context.is_unordered = !self.keeps_any(body);
        context.direction = Direction::Forward;
        match *behind {
            true if self.looks_behind_forwards(body) => self.step_back_and_match(body, context),
            true => {
                context.direction = Direction::Backward;
                self.compile(body, context);
            }
            false => self.compile(body, context),
        }
    }

    /// JavaScript matches a lookbehind from right to left. The engines that want its branches to
    /// have fixed lengths step back and match from left to right, which gives other groups.
    fn looks_behind_forwards(&self, body: &Node) -> bool {
        let follows_javascript = |kind: &Kind| {
            matches!(
                kind,
                Kind::Repeat {
                    iteration: Iteration::JavaScript,
                    ..
                }
            )
        };
        !body.has(follows_javascript)
            && branches(body)
                .iter()
                .all(|branch| self.lengths(branch).fixed().is_some())
    }

    fn step_back_and_match(&mut self, body: &'n Node, context: Context<'n>) {
        let mut jumps = Vec::new();
        for branch in branches(body) {
            let choice = self.push(Op::Fail);
            let start = self.here();
            self.push(Op::StepBack(self.lengths(branch).max as u32));
            self.compile(branch, context);
            jumps.push(self.push(Op::Fail));
            let next = self.here();
            self.branch(choice, &[start, next], context);
        }
        self.push(Op::Fail);
        let end = self.here();
        jumps
            .into_iter()
            .for_each(|jump| self.set(jump, Op::Jump(end)));
    }

    pub(super) fn intersection(&mut self, parts: &'n [Node], context: Context<'n>) {
        let from = self.save();
        parts
            .iter()
            .take(1)
            .for_each(|first| self.compile(first, context));
        for part in parts.iter().skip(1) {
            match &part.kind {
                Kind::Complement(body) => self.spans_since(from, body, Wanted::Absent, context),
                _ => self.spans_since(from, part, Wanted::Present, context),
            }
        }
    }

    pub(super) fn complement(&mut self, body: &'n Node, context: Context<'n>) {
        let from = self.save();
        let start = self.here();
        self.push(Op::Fail);
        let another = self.here();
        self.symbol(&any_set(), context);
        self.push(Op::Jump(start));
        let end = self.here();
        self.branch(start, &[another, end], context);
        self.spans_since(from, body, Wanted::Absent, context);
    }

    /// Tests whether `node` matches exactly the text from the offset in `from` to here.
    fn spans_since(
        &mut self,
        from: Register,
        node: &'n Node,
        wanted: Wanted,
        mut context: Context<'n>,
    ) {
        (context.is_nested, context.is_unordered) = (true, false);
        let body = |this: &mut Self, end| {
            this.push(Op::Restore(from));
            this.compile(node, context);
            this.push(Op::Expect(end));
        };
        let fail = |this: &mut Self| _ = this.push(Op::Fail);
        match wanted {
            Wanted::Present => self.if_matches(body, |_| {}, fail),
            Wanted::Absent => self.if_matches(body, fail, |_| {}),
        }
    }
}

enum Wanted {
    Present,
    Absent,
}

fn branches(node: &Node) -> &[Node] {
    match &node.kind {
        Kind::Alternation(branches) => branches,
        _ => std::slice::from_ref(node),
    }
}
