//! Instructions for repetitions, under each dialect's rule for an iteration that matches nothing.

use std::borrow::Cow;

use derivex_syntax::{CharSet, Greed, Iteration, Kind, Node, cases, contains};

use super::runs::Repetition;
use super::{Compiler, Context, Purpose};
use crate::backtrack::program::{self, Direction, NONE, Op, Pc, Register, UNBOUNDED};

/// Each `+` that copies its body doubles the program, so only this many inside each other may.
/// Deeper ones are not unrolled, and follow Perl's rule.
const COPIED_LOOPS: u32 = 6;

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
        if self.remembered_run(node, min, context) || self.run(node, NONE, context) {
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

    /// Compiles `node` to one [`Op::Run`] that sets `group`, if it is a repetition of one symbol.
    pub(super) fn run(&mut self, node: &'n Node, group: u32, context: Context<'n>) -> bool {
        let Kind::Repeat {
            body,
            min,
            max,
            greed,
            ..
        } = &node.kind
        else {
            return false;
        };
        let set = self
            .one_symbol(body)
            .filter(|_| context.direction == Direction::Forward);
        set.map(|set| self.push_run(&set, (*min, *max), *greed, group, context))
            .is_some()
    }

    fn push_run(
        &mut self,
        set: &CharSet,
        (min, max): (u32, Option<u32>),
        greed: Greed,
        group: u32,
        mut context: Context<'n>,
    ) {
        context.is_nested |= greed == Greed::Possessive;
        let (set, choice) = (self.set_number(set), self.choice(context));
        let run = self.draft.add_run(Repetition {
            set,
            min: min as usize,
            max: max.map_or(UNBOUNDED, |max| max as usize),
            greed,
            is_nested: context.is_nested,
            is_unordered: context.is_unordered,
        });
        let pc = self.push(Op::Run { run, group, choice });
        if !context.is_nested {
            self.program.outer_resumptions.insert(pc + 1);
        }
    }

    /// Compiles `(?:X|Y)*`, where `X` is one symbol, as `X*(?:YX*)*`, which tries the same ways in the
    /// same order and passes over each stretch of `X` at once. Says whether the body has that form.
    fn unrolled_star(&mut self, repeated: Loop<'n>, min: u32, context: Context<'n>) -> bool {
        let keeps_order = match repeated.rule {
            Iteration::JavaScript => !self.keeps_any(repeated.body),
            rule => rule != Iteration::Automaton,
        };
        let applies = keeps_order && !repeated.is_lazy && !repeated.may_be_empty && !self.has_then;
        let split = (applies && context.direction == Direction::Forward)
            .then(|| self.symbol_and_others(repeated.body));
        let Some((set, others)) = split.flatten() else {
            return false;
        };
        (0..min).for_each(|_| self.body(repeated, context));
        let start = self.here();
        self.push_run(&set, (0, None), Greed::Greedy, NONE, context);
        let (choice, other) = (self.push(Op::Fail), self.here());
        self.alternation(others, context);
        self.push(Op::Jump(start));
        let end = self.here();
        self.branch(choice, &[other, end], context);
        true
    }

    /// The branch of an alternation that is one symbol and may be tried first, and the other branches.
    fn symbol_and_others(&self, node: &'n Node) -> Option<(Cow<'n, CharSet>, &'n [Node])> {
        match &node.kind {
            Kind::Group { body, index, .. } if index.is_none_or(|group| !self.keeps(group)) => {
                self.symbol_and_others(body)
            }
            Kind::Alternation(branches) => {
                let (first, rest) = branches.split_first()?;
                if let Some(set) = self.one_symbol(first) {
                    return Some((set, rest));
                }
                let (last, others) = branches.split_last()?;
                let set = self.one_symbol(last)?;
                let starts_otherwise =
                    |branch: &Node| match branch.sequence().first().map(|first| &first.kind) {
                        Some(&Kind::Literal { value, ignore_case }) => {
                            !contains(&set, value)
                                && (!ignore_case || cases(value).literal().is_some())
                        }
                        _ => false,
                    };
                others.iter().all(starts_otherwise).then_some((set, others))
            }
            _ => None,
        }
    }

    fn iterations(
        &mut self,
        repeated: Loop<'n>,
        min: u32,
        max: Option<u32>,
        mut context: Context<'n>,
    ) {
        let may_copy = context.copied_loops < COPIED_LOOPS;
        let with_copy = Context {
            copied_loops: context.copied_loops + u32::from(min > 0),
            ..context
        };
        if max.is_none() && may_copy && self.unrolled_star(repeated, min, with_copy) {
            return;
        }
        let mut exits = Exits::default();
        // The last required iteration is also the loop's, as in `x+`, unless only the loop's is checked.
        let differs = repeated.may_be_empty
            && matches!(repeated.rule, Iteration::Python | Iteration::JavaScript);
        let shares_body = !differs || !may_copy;
        if !shares_body {
            context = with_copy;
        }
        let repeated = match differs && shares_body && max.is_none() && min > 0 {
            true => Loop {
                rule: Iteration::Perl,
                ..repeated
            },
            false => repeated,
        };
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
        self.registers_in_use = since;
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
