//! Derivatives, made readable.

use derivex_engine::Error;
use derivex_syntax::{CharSet, Flags, Kind, Node, Syntax, print_set_with, print_with};
use serde::Serialize;

use crate::page::{Page, Row, Text, code, counted, head, in_quotes, label, text, with_edges};
use crate::subject::Subject;

/// The most nodes of a derivative that are printed.
const MOST_NODES: usize = 300;
/// The most columns of a derivative in a table.
const TABLE_WIDTH: usize = 56;
/// The most kinds of first character that are listed.
const MOST_BRANCHES: usize = 64;
const TICK: &str = "  ✓";

/// What is left to match after one kind of first character.
#[derive(Debug, Serialize)]
#[cfg_attr(
    feature = "typescript",
    derive(ts_rs::TS),
    ts(rename = "FirstDerivative")
)]
pub struct Branch {
    /// The characters, as a pattern.
    pub on: String,
    /// The derivative.
    pub rest: String,
    #[serde(skip)]
    accepting: bool,
}

/// The syntax and flags that derivatives are printed in.
#[derive(Clone, Copy)]
pub(super) struct Notation(Syntax, Flags);

impl Notation {
    pub fn new(syntax: Syntax, flags: Flags) -> Notation {
        // Half-way through a subsequence or a wildcard is more than those syntaxes can say.
        let syntax = if matches!(syntax, Syntax::Subsequence | Syntax::Wildcard) {
            Syntax::Regex
        } else {
            syntax
        };
        Notation(
            syntax,
            Flags {
                verbose: false,
                swap_greed: false,
                ..flags
            },
        )
    }

    pub fn set(self, set: &CharSet) -> String {
        head(&print_set_with(set, self.0, self.1), 200)
    }

    pub fn derivative(self, node: &Node) -> String {
        if matches!(&node.kind, Kind::Class { set, .. } if set.ranges().is_empty()) {
            return "∅".to_owned();
        }
        let mut budget = MOST_NODES;
        let printed = print_with(&factored(pruned(node, &mut budget)), self.0, self.1);
        if printed.is_empty() {
            "ε".to_owned()
        } else {
            printed
        }
    }
}

/// The start of `node`, with `…` for whatever comes after the first `budget` nodes.
fn pruned(node: &Node, budget: &mut usize) -> Node {
    let rest = || {
        Node::from(Kind::Opaque {
            description: String::new(),
        })
    };
    *budget = budget.saturating_sub(1);
    let mut all = || {
        let mut kept: Vec<_> = node
            .children()
            .iter()
            .map_while(|child| (*budget > 0).then(|| pruned(child, budget)))
            .collect();
        kept.extend((kept.len() < node.children().len()).then(rest));
        kept
    };
    Node::from(match &node.kind {
        Kind::Concat(_) => Kind::Concat(all()),
        Kind::Alternation(_) => Kind::Alternation(all()),
        Kind::Repeat {
            min, max, greed, ..
        } => Kind::Repeat {
            body: Box::new(all().remove(0)),
            min: *min,
            max: *max,
            greed: *greed,
            iteration: Default::default(),
        },
        // The engine keeps whichever case it met first.
        Kind::Literal {
            value,
            ignore_case: true,
        } => Kind::Literal {
            value: value.to_ascii_lowercase(),
            ignore_case: true,
        },
        other => other.clone(),
    })
}

/// Writes `xz|yz` as `(x|y)z`, since the branches of a derivative mostly end alike.
fn factored(node: Node) -> Node {
    let Kind::Alternation(branches) = node.kind else {
        return node;
    };
    let mut sequences = Vec::new();
    for branch in branches {
        let mut sequence = Vec::new();
        flatten(branch, &mut sequence);
        sequences.push(sequence);
    }
    join(sequences)
}

fn flatten(node: Node, sequence: &mut Vec<Node>) {
    match node.kind {
        Kind::Concat(parts) => parts.into_iter().for_each(|part| flatten(part, sequence)),
        Kind::Empty => {}
        _ => sequence.push(node),
    }
}

fn join(sequences: Vec<Vec<Node>>) -> Node {
    let mut families: Vec<Vec<Vec<Node>>> = Vec::new();
    for sequence in sequences {
        // Words that happen to end in the same letter read better apart.
        let is_alike = |other: &[Node]| {
            let shared = sequence
                .iter()
                .rev()
                .zip(other.iter().rev())
                .take_while(|(left, right)| left == right);
            let weight: usize = shared
                .map(|(node, _)| {
                    if matches!(node.kind, Kind::Literal { .. }) {
                        1
                    } else {
                        4
                    }
                })
                .sum();
            weight >= 4 || sequence == other
        };
        match families.iter_mut().find(|family| is_alike(&family[0])) {
            Some(family) => family.push(sequence),
            None => families.push(vec![sequence]),
        }
    }
    let mut branches: Vec<Node> = families.into_iter().map(join_family).collect();
    if branches.len() == 1 {
        branches.remove(0)
    } else {
        Kind::Alternation(branches).into()
    }
}

fn join_family(mut family: Vec<Vec<Node>>) -> Node {
    family.dedup();
    let mut parts = Vec::new();
    while family
        .iter()
        .all(|sequence| !sequence.is_empty() && sequence.last() == family[0].last())
    {
        parts.extend(family.iter_mut().filter_map(Vec::pop).last());
    }
    if family.len() > 1 {
        parts.push(join(family));
    }
    parts.reverse();
    if parts.is_empty() {
        Kind::Empty.into()
    } else {
        Kind::Concat(parts).into()
    }
}

impl Subject<'_> {
    pub(super) fn notation(&self) -> Notation {
        Notation::new(self.syntax, self.flags)
    }

    /// The derivatives by each kind of first character.
    pub(super) fn branches(&self) -> Result<Vec<Branch>, Error> {
        if !self.is_tractable() {
            return Ok(Vec::new());
        }
        let derivatives = self.matcher.derivatives()?;
        if !derivatives.is_exact() {
            return Ok(Vec::new());
        }
        let notation = self.notation();
        let mut gathered: Vec<(CharSet, String, bool)> = Vec::new();
        for (set, next) in derivatives
            .successors(&derivatives.start("", 0))?
            .into_iter()
            .take(MOST_BRANCHES)
        {
            // Derivatives that differ only in the kind of character before them print alike.
            let (rest, accepting) = (
                notation.derivative(&derivatives.to_node(&next)),
                derivatives.accepts(&next, None)?,
            );
            match gathered
                .iter_mut()
                .find(|(_, seen, was_accepting)| *seen == rest && *was_accepting == accepting)
            {
                Some((all, ..)) => all.union(&set),
                None => gathered.push((set, rest, accepting)),
            }
        }
        gathered.sort_by_key(|(set, ..)| {
            set.ranges()
                .first()
                .map(|range| (range.start() <= ' ', range.start()))
        });
        Ok(gathered
            .into_iter()
            .map(|(set, rest, accepting)| Branch {
                on: notation.set(&set),
                rest,
                accepting,
            })
            .collect())
    }
}

/// Adds a table of derivatives; `after` completes its heading.
pub(super) fn show(page: &mut Page, after: Text, rows: &[Row]) {
    let has_tick = rows.iter().any(|row| row.text.plain().ends_with(TICK));
    let legend = if has_tick { " (✓ can end here)" } else { "" };
    page.table(
        text![label("Left to match"), " after ", after, legend],
        rows,
    );
}

fn row(read: String, derivative: &str, accepting: bool) -> Row {
    let verdict = if accepting { TICK } else { "" };
    Row::new(
        read,
        text![
            "→ ",
            code(&with_edges(&head(derivative, TABLE_WIDTH))),
            verdict
        ],
    )
}

/// At most `most` rows for the kinds of first character.
pub(super) fn branch_rows(branches: &[Branch], most: usize) -> Vec<Row> {
    let shown = if branches.len() > most {
        most - 1
    } else {
        most
    };
    let on = |branch: &Branch| with_edges(&head(&branch.on, 24));
    let mut rows: Vec<_> = branches
        .iter()
        .take(shown)
        .map(|branch| row(on(branch), &branch.rest, branch.accepting))
        .collect();
    if branches.len() > most {
        rows.push(Row::new(
            "…".to_owned(),
            format!("and {} more", branches.len() - shown).into(),
        ));
    }
    rows
}

/// A link of a chain: what was read, what is left, and whether a match could end here.
pub(super) type Link<'a> = (&'a str, &'a str, bool);

/// At most `most` rows for a chain that begins with the start. Characters that change nothing
/// share a row.
pub(super) fn chain_rows<'a>(links: impl IntoIterator<Item = Link<'a>>, most: usize) -> Vec<Row> {
    let mut merged: Vec<(String, &str, bool)> = Vec::new();
    for (read, derivative, accepting) in links {
        match merged.last_mut() {
            Some((run, same, was_accepting))
                if !run.is_empty() && (*same, *was_accepting) == (derivative, accepting) =>
            {
                *run += read
            }
            _ => merged.push((read.to_owned(), derivative, accepting)),
        }
    }
    let left_out = if merged.len() > most {
        most / 2..merged.len() - (most - most / 2 - 1)
    } else {
        0..0
    };
    let mut rows = Vec::new();
    for (index, (read, derivative, accepting)) in merged.iter().enumerate() {
        if !left_out.contains(&index) {
            let read = if read.is_empty() {
                "start".to_owned()
            } else {
                in_quotes(&head(read, 16))
            };
            rows.push(row(read, derivative, *accepting));
        } else if index == left_out.start {
            let count = merged[left_out.clone()]
                .iter()
                .map(|(read, ..)| read.chars().count())
                .sum();
            rows.push(Row::new(
                "…".to_owned(),
                counted(count, "more character").into(),
            ));
        }
    }
    rows
}
