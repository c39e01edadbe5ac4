//! A plain backtracking matcher that counts its steps: a model of the hosts' own engines.
//!
//! It must be as naive as they are, which is why it is not the search's. It tries witnesses, and
//! settles cheaply the many questions about languages that one word can settle.

mod run;

use derivex_literals::Anchoring;
use derivex_syntax::{Assertion, CharSet, Greed, Iteration, Kind, Node};

use self::run::Run;

const UNSET: usize = usize::MAX;

pub(crate) struct Matcher {
    program: Vec<Instruction>,
    /// Two for each group, the whole match first, then two for each repetition.
    registers: usize,
    groups: usize,
    /// Whether a loop that is compiled now would be one that Java memoises.
    memoises: bool,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    /// The start and end of the match, then of each group.
    Matched(Vec<usize>),
    Failed,
    OutOfSteps,
    /// It met something that it does not model.
    Unknown,
}

enum Instruction {
    Character {
        set: CharSet,
        backward: bool,
    },
    Assert(Assertion),
    /// Go on, and failing that, go there.
    Fork(usize),
    Jump(usize),
    Save(usize),
    Unset(usize),
    Backreference {
        group: usize,
        ignore_case: bool,
        unset_matches: bool,
    },
    /// Match what follows, as far as `Done`, in the first way only; then go to `next`.
    Once {
        next: usize,
        kind: Once,
    },
    /// The register `count` counts the turns of a loop, and the one after holds where a turn began.
    Enter {
        count: usize,
    },
    Turn {
        count: usize,
        min: usize,
        max: usize,
        lazy: bool,
        exit: usize,
        /// Whether an iteration is started only once at each position.
        is_memoised: bool,
    },
    Again {
        count: usize,
        min: usize,
        iteration: Iteration,
        turn: usize,
    },
    Unknown,
    Done,
}

#[derive(Clone, Copy)]
enum Once {
    Atomic,
    /// A positive lookaround.
    Present,
    /// A negative lookaround.
    Absent,
}

impl Matcher {
    pub fn new(root: &Node) -> Matcher {
        Matcher::compiled(root, false)
    }

    /// A matcher like Java's since version 9. In a pattern with no backreference, that remembers
    /// where an iteration has failed, for each greedy and unbounded repetition of a group that is
    /// in no other repetition and in no lookbehind.
    pub fn memoising(root: &Node) -> Matcher {
        Matcher::compiled(
            root,
            !root.has(|kind| matches!(kind, Kind::Backreference { .. })),
        )
    }

    fn compiled(root: &Node, memoises: bool) -> Matcher {
        let indexes = root.descendants().filter_map(|node| match node.kind {
            Kind::Group { index, .. } => index,
            Kind::Backreference { index, .. } => Some(index),
            _ => None,
        });
        let groups = indexes.max().unwrap_or(0) as usize + 1;
        let mut matcher = Matcher {
            program: Vec::new(),
            registers: 2 * groups,
            groups,
            memoises,
        };
        matcher.compile(root, false);
        matcher.program.push(Instruction::Done);
        matcher
    }

    /// Looks for a match in at most `limit` steps, and says how many it took.
    pub fn run(&self, text: &[char], anchoring: Anchoring, limit: u64) -> (Outcome, u64) {
        let mut run = Run::new(self, text, limit);
        let is_search = matches!(anchoring, Anchoring::Anywhere | Anchoring::Unknown);
        let required_end = (anchoring == Anchoring::Whole).then_some(text.len());
        for start in 0..=if is_search { text.len() } else { 0 } {
            let outcome = match run.attempt(0, start, required_end) {
                Ok(None) => continue,
                Ok(Some(end)) => {
                    Outcome::Matched([&[start, end], &run.registers[2..2 * self.groups]].concat())
                }
                Err(outcome) => outcome,
            };
            return (outcome, limit - run.steps_left);
        }
        (Outcome::Failed, limit - run.steps_left)
    }

    /// The outcome within a few steps, for a quick look.
    pub fn glance(&self, text: &[char], anchoring: Anchoring) -> Outcome {
        self.run(text, anchoring, 20_000).0
    }

    /// Leaves room for an instruction that needs to know where later ones are.
    fn reserve(&mut self) -> usize {
        self.program.push(Instruction::Unknown);
        self.program.len() - 1
    }

    fn compile(&mut self, node: &Node, backward: bool) {
        match &node.kind {
            Kind::Empty => {}
            Kind::Literal { .. } | Kind::Class { .. } => {
                self.program
                    .extend(node.set().map(|set| Instruction::Character {
                        set: set.into_owned(),
                        backward,
                    }));
            }
            Kind::Assertion(assertion) => self.program.push(Instruction::Assert(*assertion)),
            Kind::Concat(parts) if backward => {
                parts.iter().rev().for_each(|part| self.compile(part, true))
            }
            Kind::Concat(parts) => parts.iter().for_each(|part| self.compile(part, false)),
            Kind::Alternation(branches) => self.compile_alternation(branches, backward),
            Kind::Group {
                body, index: None, ..
            } => self.compile(body, backward),
            Kind::Group {
                body,
                index: Some(index),
                ..
            } => {
                self.program.push(Instruction::Save(
                    2 * *index as usize + usize::from(backward),
                ));
                self.compile(body, backward);
                self.program.push(Instruction::Save(
                    2 * *index as usize + usize::from(!backward),
                ));
            }
            &Kind::Repeat {
                ref body,
                min,
                max,
                greed: Greed::Possessive,
                iteration,
            } => {
                let greedy = Kind::Repeat {
                    body: body.clone(),
                    min,
                    max,
                    greed: Greed::Greedy,
                    iteration,
                };
                let memoises = std::mem::take(&mut self.memoises);
                self.compile_once(&greedy.into(), backward, Once::Atomic);
                self.memoises = memoises;
            }
            &Kind::Repeat {
                ref body,
                min,
                max,
                greed,
                iteration,
            } => {
                let (count, min) = (self.registers, min as usize);
                self.registers += 2;
                self.program.push(Instruction::Enter { count });
                let turn = self.reserve();
                self.program.push(Instruction::Save(count + 1));
                for node in body
                    .descendants()
                    .filter(|_| iteration == Iteration::JavaScript)
                {
                    if let Kind::Group {
                        index: Some(index), ..
                    } = node.kind
                    {
                        self.program
                            .extend([0, 1].map(|end| Instruction::Unset(2 * index as usize + end)));
                    }
                }
                let memoises = std::mem::take(&mut self.memoises);
                self.compile(body, backward);
                self.memoises = memoises;
                // Java runs a body that leaves no choice in a plain loop, which it does not memoise.
                let has_choice = body.lengths().fixed().is_none()
                    || body.has(|kind| matches!(kind, Kind::Alternation(_)));
                let is_memoised =
                    memoises && !backward && has_choice && max.is_none() && greed == Greed::Greedy;
                self.program.push(Instruction::Again {
                    count,
                    min,
                    iteration,
                    turn,
                });
                let (max, exit) = (max.map_or(UNSET, |max| max as usize), self.program.len());
                self.program[turn] = Instruction::Turn {
                    count,
                    min,
                    max,
                    lazy: greed == Greed::Lazy,
                    exit,
                    is_memoised,
                };
            }
            Kind::Atomic(body) => self.compile_once(body, backward, Once::Atomic),
            Kind::Look {
                body,
                behind,
                negated,
            } => self.compile_once(
                body,
                *behind,
                if *negated {
                    Once::Absent
                } else {
                    Once::Present
                },
            ),
            &Kind::Backreference {
                index,
                ignore_case,
                unset_matches,
            } if !backward => {
                self.program.push(Instruction::Backreference {
                    group: index as usize,
                    ignore_case,
                    unset_matches,
                });
            }
            _ => self.program.push(Instruction::Unknown),
        }
    }

    fn compile_alternation(&mut self, branches: &[Node], backward: bool) {
        let Some((last, others)) = branches.split_last() else {
            return;
        };
        let mut jumps = Vec::new();
        for branch in others {
            let fork = self.reserve();
            self.compile(branch, backward);
            jumps.push(self.reserve());
            self.program[fork] = Instruction::Fork(self.program.len());
        }
        self.compile(last, backward);
        for jump in jumps {
            self.program[jump] = Instruction::Jump(self.program.len());
        }
    }

    fn compile_once(&mut self, body: &Node, backward: bool, kind: Once) {
        let start = self.reserve();
        self.compile(body, backward);
        self.program.push(Instruction::Done);
        self.program[start] = Instruction::Once {
            next: self.program.len(),
            kind,
        };
    }
}
