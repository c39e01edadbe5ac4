//! A pattern as instructions for the backtracker.

use derivex_syntax::{Assertion, CharSet, Greed, Kind, Node, any_set, contains};
use rustc_hash::FxHashMap;

pub(super) enum Op {
    /// One symbol of a set.
    Symbol {
        set: usize,
        back: bool,
    },
    /// Several, forwards. `choice` numbers the instructions that leave a choice open.
    Run {
        set: usize,
        min: usize,
        max: usize,
        greed: Greed,
        choice: usize,
    },
    Assert(Assertion),
    Split {
        first: usize,
        second: usize,
        choice: usize,
    },
    Jump(usize),
    /// Notes the offset in a slot.
    Mark(usize),
    /// Leaves a loop whose round, which began at `mark`, matched nothing.
    ExitIfEmpty {
        mark: usize,
        exit: usize,
    },
    /// Ends a group that began at `mark`.
    Capture {
        group: usize,
        mark: usize,
    },
    Backreference {
        group: usize,
        ignore_case: bool,
        unset_matches: bool,
        back: bool,
    },
    /// Runs the instructions that follow, up to their `Done`, and goes on at `next`.
    Nested {
        role: Role,
        negated: bool,
        next: usize,
    },
    Done,
}

#[derive(Clone, Copy)]
pub(super) enum Role {
    Look,
    Atomic,
    /// Must match exactly the text from this slot's offset to here.
    Span(usize),
}

pub(super) struct Set {
    ascii: u128,
    all: CharSet,
}

impl Set {
    #[inline]
    pub fn contains(&self, symbol: char) -> bool {
        if symbol.is_ascii() {
            self.ascii >> symbol as u32 & 1 != 0
        } else {
            contains(&self.all, symbol)
        }
    }
}

#[derive(Default)]
pub(crate) struct Program {
    pub(super) ops: Vec<Op>,
    pub(super) sets: Vec<Set>,
    /// Two for each group, the whole match being group 0, and then the marks.
    pub(super) slots: usize,
    pub(super) groups: usize,
    pub(super) choices: usize,
    /// Whether an instruction and an offset alone decide what follows, so that none needs a second visit.
    pub(super) is_memoisable: bool,
}

impl Program {
    pub fn new(root: &Node, groups: usize) -> Self {
        let is_memoisable = !root.has(|kind| {
            kind.needs_backtracking() || matches!(kind, Kind::Intersection(_) | Kind::Complement(_))
        });
        let program = Program {
            slots: 2 * (groups + 1),
            groups,
            is_memoisable,
            ..Program::default()
        };
        let mut compiler = Compiler {
            program,
            sets: FxHashMap::default(),
        };
        compiler.compile(root, false);
        compiler.push(Op::Done);
        compiler.program
    }
}

struct Compiler {
    program: Program,
    /// By address, since a counted repetition compiles one node many times.
    sets: FxHashMap<*const Node, usize>,
}

impl Compiler {
    fn compile(&mut self, node: &Node, back: bool) {
        match &node.kind {
            Kind::Empty => {}
            Kind::Opaque { .. }
            | Kind::Call { .. }
            | Kind::Conditional(_)
            | Kind::Condition(_)
            | Kind::ResetStart
            | Kind::SearchStart
            | Kind::Verb(_) => unreachable!("no parser makes these yet, or lowering refuses them"),
            Kind::Literal { .. } | Kind::Class { .. } => {
                let set = self.set_of(node);
                self.push(Op::Symbol { set, back });
            }
            &Kind::Assertion(assertion) => _ = self.push(Op::Assert(assertion)),
            Kind::Concat(parts) if back => {
                parts.iter().rev().for_each(|part| self.compile(part, back))
            }
            Kind::Concat(parts) => parts.iter().for_each(|part| self.compile(part, back)),
            Kind::Alternation(branches) => self.alternation(branches, back),
            Kind::Group {
                body, index: None, ..
            } => self.compile(body, back),
            Kind::Group {
                body,
                index: Some(group),
                ..
            } => {
                let mark = self.mark();
                self.compile(body, back);
                self.push(Op::Capture {
                    group: *group as usize,
                    mark,
                });
            }
            &Kind::Repeat {
                ref body,
                min,
                max,
                greed,
                ..
            } => match greed {
                _ if !back && matches!(body.kind, Kind::Literal { .. } | Kind::Class { .. }) => {
                    let (set, choice) = (self.set_of(body), self.choice());
                    self.push(Op::Run {
                        set,
                        min: min as usize,
                        max: max.map_or(usize::MAX, |max| max as usize),
                        greed,
                        choice,
                    });
                }
                Greed::Possessive => self.nested(Role::Atomic, false, |this| {
                    this.repeat(min, max, false, |this| this.compile(body, back))
                }),
                _ => self.repeat(min, max, greed == Greed::Lazy, |this| {
                    this.compile(body, back)
                }),
            },
            Kind::Atomic(body) => self.nested(Role::Atomic, false, |this| this.compile(body, back)),
            Kind::Look {
                body,
                behind,
                negated,
            } => self.nested(Role::Look, *negated, |this| this.compile(body, *behind)),
            &Kind::Backreference {
                index,
                ignore_case,
                unset_matches,
            } => {
                self.push(Op::Backreference {
                    group: index as usize,
                    ignore_case,
                    unset_matches,
                    back,
                });
            }
            Kind::Intersection(parts) => {
                let span = Role::Span(self.mark());
                parts
                    .iter()
                    .take(1)
                    .for_each(|first| self.compile(first, back));
                for part in parts.iter().skip(1) {
                    let (part, negated) = if let Kind::Complement(body) = &part.kind {
                        (&**body, true)
                    } else {
                        (part, false)
                    };
                    self.nested(span, negated, |this| this.compile(part, back));
                }
            }
            Kind::Complement(body) => {
                let (span, set) = (Role::Span(self.mark()), self.add_set(any_set()));
                self.repeat(0, None, false, |this| {
                    _ = this.push(Op::Symbol { set, back })
                });
                self.nested(span, true, |this| this.compile(body, back));
            }
        }
    }

    fn alternation(&mut self, branches: &[Node], back: bool) {
        let Some((last, others)) = branches.split_last() else {
            let set = self.add_set(CharSet::empty());
            self.push(Op::Symbol { set, back });
            return;
        };
        let mut jumps = Vec::new();
        for branch in others {
            let split = self.push(Op::Done);
            self.compile(branch, back);
            jumps.push(self.push(Op::Done));
            self.split(split, false);
        }
        self.compile(last, back);
        let end = self.program.ops.len();
        jumps
            .into_iter()
            .for_each(|jump| self.program.ops[jump] = Op::Jump(end));
    }

    fn repeat(&mut self, min: u32, max: Option<u32>, lazy: bool, body: impl Fn(&mut Self)) {
        (0..min).for_each(|_| body(self));
        let mut rounds = Vec::new();
        for _ in 0..max.map_or(1, |max| max - min) {
            let (split, mark) = (self.push(Op::Done), self.mark());
            body(self);
            rounds.push((split, mark, self.push(Op::Done)));
            if max.is_none() {
                self.push(Op::Jump(split));
            }
        }
        let exit = self.program.ops.len();
        for (split, mark, check) in rounds {
            self.split(split, lazy);
            self.program.ops[check] = Op::ExitIfEmpty { mark, exit };
        }
    }

    fn nested(&mut self, role: Role, negated: bool, body: impl FnOnce(&mut Self)) {
        let at = self.push(Op::Done);
        body(self);
        let next = self.push(Op::Done) + 1;
        self.program.ops[at] = Op::Nested {
            role,
            negated,
            next,
        };
    }

    /// Makes the placeholder at `at` a choice between the next instruction and the end so far.
    fn split(&mut self, at: usize, prefers_end: bool) {
        let (next, end) = (at + 1, self.program.ops.len());
        let (first, second) = if prefers_end {
            (end, next)
        } else {
            (next, end)
        };
        self.program.ops[at] = Op::Split {
            first,
            second,
            choice: self.choice(),
        };
    }

    fn push(&mut self, op: Op) -> usize {
        self.program.ops.push(op);
        self.program.ops.len() - 1
    }

    fn choice(&mut self) -> usize {
        self.program.choices += 1;
        self.program.choices - 1
    }

    fn mark(&mut self) -> usize {
        self.push(Op::Mark(self.program.slots));
        self.program.slots += 1;
        self.program.slots - 1
    }

    fn set_of(&mut self, node: &Node) -> usize {
        if let Some(&set) = self.sets.get(&std::ptr::from_ref(node)) {
            return set;
        }
        let set = self.add_set(
            node.set()
                .map_or_else(CharSet::empty, std::borrow::Cow::into_owned),
        );
        self.sets.insert(node, set);
        set
    }

    fn add_set(&mut self, all: CharSet) -> usize {
        let members = all
            .iter()
            .flat_map(|range| range.start()..=range.end())
            .take_while(char::is_ascii);
        self.program.sets.push(Set {
            ascii: members.fold(0, |bits, member| bits | 1 << member as u32),
            all,
        });
        self.program.sets.len() - 1
    }
}
