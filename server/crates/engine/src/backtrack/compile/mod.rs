//! From a pattern's tree to instructions.

mod emit;
mod far;
mod lengths;
mod loops;
mod nested;
mod predict;
mod runs;

use std::borrow::Cow;

use derivex_syntax::{CharSet, Condition, Construct, Kind, Lengths, Node, Verb};
use rustc_hash::FxHashMap;

use crate::backtrack::conditions::Conditions;
use crate::backtrack::layout::{Layout, without_context};
use crate::backtrack::program::{
    Control, Direction, MOST_TARGETS, NONE, Op, Pc, Program, Register,
};
use crate::query::lower::relax;
use crate::text::Reading;
use predict::Draft;

/// What a program is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// To find where a match from a given start ends. Only the groups that the pattern reads are kept.
    Search,
    /// To find the groups of a match whose two ends are known.
    Groups,
}

/// What surrounds the node that is being compiled.
#[derive(Clone, Copy)]
struct Context<'n> {
    direction: Direction,
    /// Whether it is in a lookaround, an atomic group or a call.
    is_nested: bool,
    /// Whether all that matters is if it matches, and not how: in a lookaround that captures nothing.
    is_unordered: bool,
    /// The innermost iteration that is checked for being empty.
    iteration: u32,
    /// How many loops around it have a second copy of their body.
    copied_loops: u32,
    /// The register with the stack's height at the start of the innermost branch, for `(*THEN)`.
    branch_height: Register,
    /// What a call of group 0 means.
    whole_pattern: &'n Node,
}

struct Compiler<'n> {
    program: Program,
    draft: Draft,
    root: &'n Node,
    purpose: Purpose,
    sets: FxHashMap<Vec<(char, char)>, u32>,
    /// The groups that are open, and where each began, for `(*ACCEPT)`.
    open_groups: Vec<(u32, Register)>,
    /// The calls whose entry is not yet known.
    calls: Vec<(Pc, &'n Node, Context<'n>, bool)>,
    remembered: Vec<far::RememberedRun>,
    has_then: bool,
    /// A register is in use only within the node that took it, so they are as many as nodes are deep.
    registers_in_use: Register,
    /// No instruction before this may be merged with a later one, since a jump may lead here.
    label: Pc,
}

impl Program {
    pub fn new(root: &Node, purpose: Purpose, reading: Reading) -> Self {
        let trimmed = (purpose == Purpose::Groups).then(|| without_context(root));
        let root = trimmed.as_ref().unwrap_or(root);
        let mut read_groups: Vec<u32> = (root.descendants())
            .filter_map(|node| match node.kind {
                Kind::Backreference { index, .. } | Kind::Condition(Condition::Captured(index)) => {
                    Some(index)
                }
                Kind::ResetStart => Some(0),
                _ => None,
            })
            .collect();
        read_groups.sort_unstable();
        read_groups.dedup();
        let depends_on_history = |kind: &Kind| match kind {
            Kind::Intersection(_) | Kind::Complement(_) => true,
            Kind::Atomic(_) | Kind::Repeat { .. } | Kind::ResetStart | Kind::SearchStart => false,
            _ => kind.needs_backtracking(),
        };
        let mut compiler = Compiler {
            program: Program {
                read_groups,
                is_memoizable: !root.has(depends_on_history),
                layout: trimmed.as_ref().and_then(Layout::of),
                reading,
                ..Program::default()
            },
            draft: Draft::new(purpose),
            root,
            purpose,
            sets: FxHashMap::default(),
            open_groups: Vec::new(),
            calls: Vec::new(),
            has_then: root.has(|kind| *kind == Kind::Verb(Verb::Then)),
            remembered: Vec::new(),
            registers_in_use: 0,
            label: 0,
        };
        let context = Context {
            direction: Direction::Forward,
            is_nested: false,
            is_unordered: false,
            iteration: NONE,
            copied_loops: 0,
            branch_height: NONE,
            whole_pattern: root,
        };
        compiler.main(context);
        compiler.subroutines();
        let Compiler {
            mut program, draft, ..
        } = compiler;
        predict::complete(&mut program, &draft);
        // A verb has an effect even where the pattern fails.
        if root.has(|kind| matches!(kind, Kind::Verb(_))) {
            program.outer_resumptions.clear();
        } else if purpose == Purpose::Search {
            program.approximation = Some(program.lookarounds.add(&relax(root), Direction::Forward));
        }
        program
    }
}

impl<'n> Compiler<'n> {
    fn main(&mut self, context: Context<'n>) {
        let parts = match &self.root.kind {
            Kind::Concat(parts) => &parts[..],
            _ => std::slice::from_ref(self.root),
        };
        let last_group = parts.iter().rposition(|part| self.keeps_any(part));
        let (grouped, rest) = parts.split_at(last_group.map_or(0, |last| last + 1));
        grouped.iter().for_each(|part| self.compile(part, context));
        let leaps =
            self.purpose == Purpose::Groups && rest.iter().any(|part| part.kind != Kind::Empty);
        let leap = leaps.then(|| self.push(Op::Fail));
        rest.iter().for_each(|part| self.compile(part, context));
        let done = self.push(Op::Done);
        leap.into_iter()
            .for_each(|leap| self.set(leap, Op::Leap(done)));
    }

    fn compile(&mut self, node: &'n Node, context: Context<'n>) {
        let in_use = self.registers_in_use;
        self.compile_kind(node, context);
        self.registers_in_use = in_use;
    }

    fn compile_kind(&mut self, node: &'n Node, context: Context<'n>) {
        let is_forward = context.direction == Direction::Forward;
        if let Some(set) = self.one_symbol(node) {
            return self.symbol(&set, context);
        }
        match &node.kind {
            Kind::Empty | Kind::Literal { .. } | Kind::Class { .. } => {}
            Kind::Opaque { .. } => unreachable!("lowering refuses what has no meaning"),
            &Kind::Assertion(assertion) => {
                let assertions = &mut self.program.assertions;
                let known = assertions
                    .iter()
                    .position(|known| known.assertion == assertion);
                let number = known.unwrap_or_else(|| {
                    assertions.push(Conditions::new(assertion));
                    assertions.len() - 1
                });
                self.push(Op::Assert(number as u32));
            }
            Kind::Concat(parts) if is_forward => {
                parts.iter().for_each(|part| self.compile(part, context))
            }
            Kind::Concat(parts) => parts
                .iter()
                .rev()
                .for_each(|part| self.compile(part, context)),
            Kind::Alternation(branches) => self.alternation(branches, context),
            Kind::Group {
                body,
                index,
                stands_for,
                ..
            } => match index.filter(|&group| self.keeps(group)) {
                Some(group) => self.group(group, body, context),
                None if *stands_for == Some(Construct::WholePattern) => self.compile(
                    body,
                    Context {
                        whole_pattern: node,
                        ..context
                    },
                ),
                None => self.compile(body, context),
            },
            Kind::Repeat { .. } => self.repeat(node, context),
            Kind::Atomic(body) => self.atomic(context, |this, context| this.compile(body, context)),
            Kind::Look { .. } => self.lookaround(node, context),
            &Kind::Backreference {
                index,
                ignore_case,
                unset_matches,
            } => {
                self.draft.describe_group(self.root, index, ignore_case);
                self.push(Op::Backreference {
                    group: index,
                    ignore_case,
                    unset_matches,
                    direction: context.direction,
                });
            }
            Kind::Intersection(parts) => self.intersection(parts, context),
            Kind::Complement(body) => self.complement(body, context),
            &Kind::Call {
                index,
                keeps_captures,
            } => {
                let called = match index {
                    0 => Some(context.whole_pattern),
                    _ => self.root.groups_numbered(index).next(),
                };
                let pc = self.push(Op::Fail);
                if let Some(called) = called {
                    self.set(
                        pc,
                        Op::Call {
                            entry: NONE,
                            group: index,
                        },
                    );
                    self.calls.push((pc, called, context, keeps_captures));
                }
            }
            Kind::Conditional(parts) => self.conditional(parts, context),
            Kind::Condition(_) => {
                self.either(node, context, |_| {}, |this| _ = this.push(Op::Fail));
            }
            Kind::ResetStart => {
                let from = self.save();
                self.push(Op::Capture { group: 0, from });
            }
            Kind::SearchStart => _ = self.push(Op::SearchStart),
            &Kind::Verb(verb) => self.verb(verb, context),
        }
    }

    /// Whether the program sets this group.
    fn keeps(&self, group: u32) -> bool {
        self.purpose == Purpose::Groups || self.program.read_groups.contains(&group)
    }

    /// Whether the program sets any group at or below `node`.
    fn keeps_any(&self, node: &Node) -> bool {
        node.has(|kind| match *kind {
            Kind::Group {
                index: Some(group), ..
            } => self.keeps(group),
            Kind::Call { keeps_captures, .. } => keeps_captures,
            Kind::ResetStart => true,
            _ => false,
        })
    }

    /// The characters of a node that matches one symbol and does nothing else, such as `(?:.|\n)`.
    fn one_symbol(&self, node: &'n Node) -> Option<Cow<'n, CharSet>> {
        match &node.kind {
            Kind::Group { body, index, .. } if index.is_none_or(|group| !self.keeps(group)) => {
                self.one_symbol(body)
            }
            Kind::Alternation(branches) => {
                let mut ranges = Vec::new();
                for branch in branches {
                    ranges.extend_from_slice(self.one_symbol(branch)?.ranges());
                }
                Some(Cow::Owned(CharSet::new(ranges)))
            }
            _ => node.set(),
        }
    }

    fn group(&mut self, group: u32, body: &'n Node, context: Context<'n>) {
        if !self.is_remembered(body) && self.run(body, group, context) {
            return;
        }
        let from = self.save();
        self.open_groups.push((group, from));
        self.compile(body, context);
        self.open_groups.pop();
        self.push(Op::Capture { group, from });
    }

    fn alternation(&mut self, branches: &'n [Node], context: Context<'n>) {
        let (mut jumps, mut rest) = (Vec::new(), branches);
        // When there are too many targets for one instruction, the last leads to another.
        while !rest.is_empty() {
            let count = if rest.len() > MOST_TARGETS {
                MOST_TARGETS - 1
            } else {
                rest.len()
            };
            let (pc, mut targets) = (self.push(Op::Fail), Vec::new());
            for branch in &rest[..count] {
                targets.push(self.here());
                let branch_height = match self.has_then {
                    true => self.enter().1,
                    false => NONE,
                };
                self.compile(
                    branch,
                    Context {
                        branch_height,
                        ..context
                    },
                );
                jumps.push(self.push(Op::Fail));
            }
            rest = &rest[count..];
            targets.extend((!rest.is_empty()).then(|| self.here()));
            self.branch(pc, &targets, context);
        }
        let end = self.here();
        jumps
            .into_iter()
            .for_each(|jump| self.set(jump, Op::Jump(end)));
    }

    fn verb(&mut self, verb: Verb, context: Context) {
        let control = match verb {
            Verb::Accept => {
                for (group, from) in self.open_groups.clone() {
                    self.push(Op::Capture { group, from });
                }
                self.push(Op::Done);
                return;
            }
            Verb::Commit => Control::Commit,
            Verb::Skip => Control::Skip,
            Verb::Then if context.branch_height != NONE => Control::Then(context.branch_height),
            Verb::Then | Verb::Prune => Control::Prune,
        };
        self.push(Op::Verb(control));
    }

    /// Compiles each group that is called, once for each direction, after the main program.
    fn subroutines(&mut self) {
        let mut entries = FxHashMap::default();
        while let Some((pc, called, context, keeps_captures)) = self.calls.pop() {
            let key = (
                std::ptr::from_ref(called),
                context.direction == Direction::Forward,
            );
            let known = *entries.entry(key).or_insert_with(|| {
                let entry = self.here();
                let context = Context {
                    is_nested: true,
                    is_unordered: false,
                    iteration: NONE,
                    ..context
                };
                self.compile(called, context);
                self.push(Op::Return { keeps_captures });
                entry
            });
            if let Op::Call { entry, .. } = &mut self.program.ops[pc as usize] {
                *entry = known;
            }
        }
    }

    /// Bounds on the length of `node`, in which a backreference is as long as its group.
    fn lengths(&self, node: &Node) -> Lengths {
        let group_of = |node: &Node| match node.kind {
            Kind::Backreference {
                index,
                unset_matches: false,
                ..
            } => {
                let mut groups = self.root.groups_numbered(index);
                let only = groups.next().filter(|_| groups.next().is_none())?;
                (only.span.end <= node.span.start).then(|| only.kind.clone())
            }
            _ => None,
        };
        node.replaced(&mut |node| group_of(node)).lengths()
    }
}
