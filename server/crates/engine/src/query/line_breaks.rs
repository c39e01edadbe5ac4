//! What a search makes of CRLF, and of the ends of lines.
//!
//! A text with CRLF should give the same matches as with LF, so the engine usually reads CRLF as
//! the one symbol LF. That would hide the CR from a pattern such as `\r$`. For such a pattern the
//! text is read as it is, and the pattern's own LFs are widened to `\r?\n` instead.

use derivex_syntax::{
    Assertion, CharSet, Construct, EmptyLastLine, Kind, Lines, Node, Pattern, Terminators,
    complement, contains, single,
};

use crate::error::Error;
use crate::query::{Multiline, Query, parse};

/// How one query treats line breaks.
#[derive(Clone, Copy)]
pub(super) struct LineBreaks {
    crlf: Crlf,
    /// Whether each line is searched as if it were the whole text.
    by_line: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Crlf {
    /// The text's CRLF is read as LF.
    Joined,
    /// It is two symbols, but an LF in the pattern still matches both.
    Split,
    /// It is two characters like any others, as in a host's own engine.
    Verbatim,
}

impl LineBreaks {
    pub fn of(query: &Query, patterns: &[Pattern]) -> Result<Self, Error> {
        let by_line = match query.multiline {
            Multiline::On => false,
            Multiline::Auto if query.ignore_spacing => false,
            Multiline::Off => true,
            Multiline::Auto => {
                !(parse::flags(query)?.dot_all
                    || patterns.iter().any(|pattern| pattern.spells_line_break))
            }
        };
        let crlf = if query.matches_as_host && query.syntax.is_host() {
            Crlf::Verbatim
        } else if query.ignore_spacing && !by_line {
            Crlf::Joined
        } else if patterns
            .iter()
            .any(|pattern| asks_for_cr(&pattern.root, false))
        {
            Crlf::Split
        } else {
            Crlf::Joined
        };
        Ok(LineBreaks { crlf, by_line })
    }

    /// Whether CR and LF are to be read as two symbols.
    pub fn splits_crlf(self) -> bool {
        self.crlf != Crlf::Joined
    }

    /// Rewrites a pattern for the way that the text will be read.
    pub fn apply(self, root: &mut Node) {
        if self.crlf != Crlf::Verbatim {
            root.rewrite(&mut |node| self.drop_cr_before_lf(node));
        }
        if self.by_line {
            self.keep_within_line(root);
        }
        root.rewrite(&mut |node| self.adapt_assertion(node));
        if self.crlf == Crlf::Split {
            widen_lfs(root, &mut false);
        }
    }

    /// The pattern's `\r\n` and `\r?\n` mean the same as its `\n`. Where CRLF is one symbol, `\R` and
    /// `\X` need not look for an LF after a CR.
    fn drop_cr_before_lf(self, node: &mut Node) {
        match &mut node.kind {
            Kind::Group {
                body,
                stands_for: Some(Construct::LineBreak),
                ..
            } if self.crlf == Crlf::Joined => {
                let sets: Vec<_> = body.descendants().filter_map(Node::set).collect();
                let ranges = sets.iter().flat_map(|set| set.iter().copied());
                node.kind = Node::class(CharSet::new(ranges)).kind;
            }
            Kind::Group {
                body,
                stands_for: Some(Construct::Grapheme),
                ..
            } if self.crlf == Crlf::Joined => {
                body.rewrite(&mut |part| {
                    if matches!(&part.kind, Kind::Look { body, .. } if is_literal(body, '\n')) {
                        part.kind = Kind::Empty;
                    }
                });
            }
            Kind::Concat(parts) => {
                for at in 1..parts.len() {
                    // In `\r\r\n` the first CR must not be taken for the line ending's own.
                    let follows_cr = at > 1 && is_cr_atom(&parts[at - 2]);
                    let cr = match &parts[at - 1].kind {
                        Kind::Repeat {
                            body, max: Some(1), ..
                        } => body,
                        _ => &parts[at - 1],
                    };
                    if is_literal(cr, '\r') && is_literal(&parts[at], '\n') && !follows_cr {
                        parts[at - 1].kind = Kind::Empty;
                    }
                }
            }
            _ => {}
        }
    }

    /// Makes line breaks unmatchable, and the ends of the text those of the line.
    fn keep_within_line(self, root: &mut Node) {
        let breaks = Terminators::CrOrLf.set();
        let line_start = Kind::Assertion(Assertion::LineStart(Lines::EDITOR));
        root.rewrite(&mut |node| {
            if self.splits_crlf() && is_cr_atom(node) {
                return;
            }
            match &mut node.kind {
                Kind::Literal {
                    value: '\n' | '\r', ..
                } => node.kind = Node::class(CharSet::empty()).kind,
                Kind::Class { set, .. } => set.difference(&breaks),
                Kind::Complement(_) => {
                    let line = Node::class(complement(&breaks)).star();
                    node.kind = Kind::Intersection(vec![line, node.clone()]);
                }
                Kind::SearchStart => {
                    node.kind = Kind::Alternation(vec![line_start.clone().into(), node.clone()])
                }
                Kind::Assertion(Assertion::TextStart) => node.kind = line_start.clone(),
                Kind::Assertion(
                    assertion @ (Assertion::TextEnd | Assertion::TextEndOrFinalBreak(_)),
                ) => {
                    *assertion = Assertion::LineEnd(Lines::EDITOR);
                }
                Kind::Assertion(Assertion::LineStart(lines) | Assertion::LineEnd(lines)) => {
                    lines.terminators = lines.terminators.max(Terminators::CrOrLf);
                    lines.empty_last_line = EmptyLastLine::Counts;
                }
                _ => {}
            }
        });
    }

    fn adapt_assertion(self, node: &mut Node) {
        let Kind::Assertion(assertion) = &mut node.kind else {
            return;
        };
        // With CRLF split, a line starts only after the LF, but ends both before and after the CR.
        let starts_line = matches!(assertion, Assertion::LineStart(_));
        if let Some(lines) = assertion.lines_mut()
            && self.crlf != Crlf::Verbatim
        {
            lines.joins_crlf = self.crlf == Crlf::Split && starts_line;
            if self.crlf == Crlf::Split && !starts_line {
                lines.terminators = lines.terminators.max(Terminators::CrOrLf);
            }
        }
        node.kind = assertion.without_final_break().kind;
    }
}

fn is_literal(node: &Node, wanted: char) -> bool {
    matches!(node.kind, Kind::Literal { value, .. } if value == wanted)
}

/// Whether this is `\r`, or a class that lists CR but not LF.
fn is_cr_atom(node: &Node) -> bool {
    match &node.kind {
        Kind::Class {
            set,
            negated: false,
        } => contains(set, '\r') && !contains(set, '\n'),
        _ => is_literal(node, '\r'),
    }
}

/// Whether the pattern has a CR that is not just the first half of `\r\n` or `\r?\n`.
/// `is_before_lf` says whether an LF must come right after `node`.
fn asks_for_cr(node: &Node, is_before_lf: bool) -> bool {
    match &node.kind {
        _ if is_cr_atom(node) => !is_before_lf,
        Kind::Group {
            stands_for: Some(Construct::LineBreak | Construct::Grapheme),
            ..
        } => false,
        Kind::Concat(parts) => parts.iter().enumerate().any(|(at, part)| {
            asks_for_cr(
                part,
                parts
                    .get(at + 1)
                    .map_or(is_before_lf, |next| is_literal(next, '\n')),
            )
        }),
        Kind::Repeat {
            body, max: Some(1), ..
        }
        | Kind::Group {
            body, index: None, ..
        } => asks_for_cr(body, is_before_lf),
        _ => node
            .children()
            .iter()
            .any(|child| asks_for_cr(child, false)),
    }
}

/// Lets each atom that matches LF match a whole CRLF too. An LF that is written right after a CR
/// stays as it is, since `\r(?!\n)` and `(?<!\r)\n` are there to tell the line endings apart.
fn widen_lfs(node: &mut Node, is_after_cr: &mut bool) {
    let Some(set) = node.set() else {
        let is_alternation = matches!(node.kind, Kind::Alternation(_));
        let at_start = *is_after_cr;
        for child in node.children_mut() {
            *is_after_cr = if is_alternation {
                at_start
            } else {
                *is_after_cr
            };
            widen_lfs(child, is_after_cr);
        }
        return;
    };
    let widens = contains(&set, '\n') && !*is_after_cr;
    // `[^\r]` must not take the CR that it rules out.
    let excludes_cr = *set != single('\n') && !contains(&set, '\r');
    *is_after_cr = is_cr_atom(node);
    if widens && !excludes_cr {
        let crlf = Kind::Concat(vec![Node::literal('\r'), Node::literal('\n')]);
        node.kind = Node::from(Kind::Alternation(vec![crlf.into(), node.clone()]))
            .grouped()
            .kind;
    }
}
