//! Instructions for repetitions, under each dialect's rule for an iteration that matches nothing.

use derivex_syntax::{Greed, Iteration, Kind, Node};

use super::{Compiler, Context, Purpose};
use crate::backtrack::program::{self, NONE, Op, Pc, Register};

/// A repetition that is being compiled.
#[derive(Clone, Copy)]
struct Loop<'n> {
    body: &'n Node,
    is_lazy: bool,
    rule: Iteration,
    may_be_empty: bool,
}

/// The placeholders that wait for the end of a repetition.
#[derive(Default)]
struct Exits {
    /// Each is a choice between the instruction given and the end.
    choices: Vec<(Pc, Pc)>,
    /// Each leaves if the iteration that began at the register's offset was empty.
    checks: Vec<(Pc, Register)>,
}

impl<'n> Compiler<'n> {
    pub(super) fn repeat(&mut self, node: &'n Node, context: Context<'n>) {
        let &Kind::Repeat {
            ref body,
            min,
            max,
            greed,
            iteration,
        } = &node.kind
        else {
            return;
        };
        if self.run(node, NONE, context) {
            return;
        }
        let repeated = Loop {
            body,
            is_lazy: greed == Greed::Lazy,
            rule: iteration,
            may_be_empty: body.lengths().min == 0,
        };
        match greed {
            Greed::Possessive => self.atomic(context, |this, context| {
                this.iterations(repeated, min, max, context)
            }),
            _ => self.iterations(repeated, min, max, context),
        }
    }

    fn iterations(&mut self, repeated: Loop<'n>, min: u32, max: Option<u32>, context: Context<'n>) {
        let mut exits = Exits::default();
        // Under these rules the last required iteration is also the loop's, as in `x+`.
        let shares_body = !repeated.may_be_empty
            || matches!(
                repeated.rule,
                Iteration::Perl | Iteration::Pcre | Iteration::Automaton
            );
        let shared = u32::from(max.is_none() && shares_body && min > 0);
        for _ in shared..min {
            self.body(repeated, context);
        }
        for _ in min..max.unwrap_or(min) {
            let choice = self.push(Op::Fail);
            exits.choices.push((choice, self.here()));
            match repeated.rule {
                Iteration::Pcre | Iteration::Automaton => self.body(repeated, context),
                _ => self.checked_body(repeated, &mut exits, context),
            }
        }
        if max.is_none() {
            let skip = (shared == 0).then(|| self.push(Op::Fail));
            let start = self.here();
            self.checked_body(repeated, &mut exits, context);
            let again = self.push(Op::Fail);
            exits.choices.extend(
                skip.into_iter()
                    .chain([again])
                    .map(|choice| (choice, start)),
            );
        }
        let end = self.here();
        for (choice, start) in exits.choices {
            let targets = if repeated.is_lazy {
                [end, start]
            } else {
                [start, end]
            };
            self.branch(choice, &targets, context);
        }
        for (check, since) in exits.checks {
            self.set(check, Op::JumpIfEmpty { since, to: end });
        }
    }

    /// An iteration, followed by what the rule does if it matched nothing.
    fn checked_body(&mut self, repeated: Loop<'n>, exits: &mut Exits, context: Context<'n>) {
        // Under the automaton's rule the memo ends the loop. Where there is none, Perl's rule must.
        let has_memo =
            self.purpose == Purpose::Groups && self.program.is_memoizable && !context.is_nested;
        if !repeated.may_be_empty || (repeated.rule == Iteration::Automaton && has_memo) {
            self.program.needs_memo |= repeated.may_be_empty;
            return self.body(repeated, context);
        }
        let since = self.save();
        let iteration = self.program.iterations.len() as u32;
        self.program.iterations.push(program::Iteration {
            since,
            outer: context.iteration,
        });
        let mut inner = context;
        inner.iteration = iteration;
        self.body(repeated, inner);
        let check = self.push(Op::FailIfEmpty { since });
        if repeated.rule != Iteration::JavaScript {
            exits.checks.push((check, since));
        }
    }

    fn body(&mut self, repeated: Loop<'n>, context: Context<'n>) {
        if repeated.rule == Iteration::JavaScript {
            for node in repeated.body.descendants() {
                if let Kind::Group {
                    index: Some(group), ..
                } = node.kind
                    && self.keeps(group)
                {
                    self.push(Op::Unset { group });
                }
            }
        }
        self.compile(repeated.body, context);
    }
}
