//! The shape of a whole pattern on a line or two, as a regex over words:
//! `‹major› "." ‹minor› ( "-" ‹like "beta"› )?`.
//!
//! Every part starts folded to a name or an example. Parts are then unfolded, the outermost first,
//! for as long as the line fits.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet, VecDeque};

use derivex_syntax::{Assertion, Construct, Kind, Node, Span, WordTest, members};

use super::lists::List;
use super::names::Name;
use super::parts::{Joint, Part, descendants, is_atom, one, opened, span_of};
use super::{amount, word};
use crate::page::{Text, among_operators, example, head, strong, text};
use crate::subject::Subject;

/// The most parts that are tried for unfolding.
const MOST_UNFOLDED: usize = 60;
/// One example does not do justice to a choice with more branches than this.
const FEW_FORMS: usize = 4;
/// The most characters of an example or a word in a synopsis.
const LONGEST_SAMPLE: usize = 24;

/// A sequence and its only branch have one span, but not one joint.
type Key = (Span, bool);

fn key(part: Part) -> Key {
    (span_of(part), Joint::of(part) == Joint::Sequence)
}

struct Synopsis<'a> {
    subject: &'a Subject<'a>,
    cursor: Option<usize>,
    unfolded: HashSet<Key>,
    /// The most items of a sequence or a choice that are shown.
    most_items: usize,
    samples: RefCell<HashMap<Span, Text>>,
    /// The parts that the last rendering left folded, in the order met.
    folded: RefCell<Vec<Part<'a>>>,
}

impl<'a> Subject<'a> {
    /// The shape of the whole: one line of at most `width` columns or, for a choice between long
    /// forms, up to `rows` lines of half that.
    pub(crate) fn shape(&'a self, cursor: Option<usize>, width: usize, rows: usize) -> Vec<Text> {
        let (place, core) = self.placement(opened(one(self.root())));
        let has_spaces = descendants(core).any(|node| self.is_optional_space(node));
        let aside = if has_spaces { " (spaces aside)" } else { "" };
        let lead = |otherwise| if place.is_empty() { otherwise } else { place };
        let room = width.saturating_sub(place.len().max(8) + aside.len());
        let (line, is_complete) = self.synopsis(core, cursor, room);
        let choice = opened(core);
        if is_complete || rows < 3 || Joint::of(choice) != Joint::Choice || are_words(choice) {
            return vec![text![lead("Shape"), ": ", line, aside]];
        }
        let branches = self.parts(choice);
        let shown = window(
            &branches,
            cursor,
            if branches.len() < rows {
                rows
            } else {
                rows - 2
            },
        );
        let mut lines = vec![text![lead("Shape"), ", one of", aside, ":"]];
        for branch in &branches[shown.clone()] {
            lines.push(text!["• ", self.synopsis(branch, cursor, width / 2).0]);
        }
        let others = branches[..shown.start].iter().chain(&branches[shown.end..]);
        let (mut samples, mut seen) = (Text::default(), HashSet::new());
        for sample in others.take(12).filter_map(|branch| self.sample_of(branch)) {
            let longer = text![
                samples.clone(),
                " ",
                example(&head(&sample, LONGEST_SAMPLE))
            ];
            if seen.insert(sample) && longer.width() + 16 <= width / 2 {
                samples = longer;
            }
        }
        if shown.len() < branches.len() {
            let like = if samples.is_empty() { "" } else { ", like" };
            lines.push(text![
                format!("• {} more", branches.len() - shown.len()),
                like,
                samples
            ]);
        }
        lines
    }

    /// The part in about `width` columns, and whether none of it had to stay folded.
    pub(crate) fn synopsis(
        &'a self,
        part: Part<'a>,
        cursor: Option<usize>,
        width: usize,
    ) -> (Text, bool) {
        let mut synopsis = Synopsis {
            subject: self,
            cursor,
            unfolded: HashSet::from([key(opened(part))]),
            most_items: 40,
            samples: RefCell::default(),
            folded: RefCell::default(),
        };
        let render =
            |synopsis: &Synopsis<'a>| (synopsis.part(part, Context::Alone), synopsis.folded.take());
        let (mut line, mut folded) = render(&synopsis);
        let mut is_cut = false;
        while line.width() > width && synopsis.most_items > 1 {
            synopsis.most_items = (synopsis.most_items * 4 / 5).max(1);
            (line, folded) = render(&synopsis);
            is_cut = true;
        }
        if line.width() > width {
            return (synopsis.sample(part, ""), false);
        }
        let (mut pending, mut tried) = (VecDeque::from(folded.clone()), HashSet::new());
        while let Some(next) = pending.pop_front().filter(|_| tried.len() < MOST_UNFOLDED) {
            if !tried.insert(key(next)) {
                continue;
            }
            synopsis.unfolded.insert(key(next));
            let (longer, inner) = render(&synopsis);
            if longer.width() <= width {
                pending.extend(&inner);
                (line, folded) = (longer, inner);
            } else {
                synopsis.unfolded.remove(&key(next));
            }
        }
        (line, folded.is_empty() && !is_cut)
    }

    /// Whether an anchor at either end says where a match lies.
    pub(crate) fn is_anchored(&'a self) -> bool {
        !self.placement(opened(one(self.root()))).0.is_empty()
    }

    /// Where the anchors at the two ends put a match, and what lies between them.
    fn placement(&self, part: Part<'a>) -> (&'static str, Part<'a>) {
        let anchor = |node: Option<&Node>| match node?.kind {
            Kind::Assertion(Assertion::TextStart) => Some("text start"),
            Kind::Assertion(Assertion::TextEnd | Assertion::TextEndOrFinalBreak(_)) => {
                Some("text end")
            }
            Kind::Assertion(Assertion::LineStart(_)) => Some("line start"),
            Kind::Assertion(Assertion::LineEnd(_)) => Some("line end"),
            Kind::Assertion(Assertion::Word {
                test: WordTest::Boundary,
                ..
            }) => Some("word"),
            _ => None,
        };
        let (place, before, after) = match (anchor(part.first()), anchor(part.last())) {
            (Some("text start"), Some("text end")) => ("The whole text", 1, 1),
            (Some("line start"), Some("line end")) => ("A whole line", 1, 1),
            (Some("word"), Some("word")) => ("Between word boundaries", 1, 1),
            (Some("text start"), _) => ("At the start", 1, 0),
            (Some("line start"), _) => ("At a line's start", 1, 0),
            (_, Some("text end")) => ("At the end", 0, 1),
            (_, Some("line end")) => ("At a line's end", 0, 1),
            _ => ("", 0, 0),
        };
        match part.len() > before + after {
            true => (place, &part[before..part.len() - after]),
            false => ("", part),
        }
    }
}

/// Whether every branch of a choice is plain text.
pub(crate) fn are_words(choice: Part) -> bool {
    choice
        .iter()
        .flat_map(Node::children)
        .all(|branch| word(branch).is_some())
}

/// At most `most` of the parts, round the one that holds the cursor.
fn window(parts: &[Part], cursor: Option<usize>, most: usize) -> std::ops::Range<usize> {
    let current = cursor.and_then(|cursor| {
        parts
            .iter()
            .position(|part| span_of(part).contains(&cursor))
    });
    let start = (current.unwrap_or(0) + 1).saturating_sub(most);
    start..parts.len().min(start + most)
}

fn placeholder(name: impl Into<Text>) -> Text {
    text!["‹", name.into(), "›"]
}

/// What is round a part, which decides whether it needs brackets.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Context {
    Alone,
    InSequence,
    Repeated,
}

impl<'a> Synopsis<'a> {
    fn part(&self, part: Part<'a>, context: Context) -> Text {
        let subject = self.subject;
        let in_brackets = |inside: Text, from: Context| match context >= from {
            true => text!["( ", inside, " )"],
            false => inside,
        };
        match subject.name(part).filter(|_| !has_named_group(part)) {
            Some(Name::Numbers(_, short)) => return self.marked(part, placeholder(short)),
            Some(Name::Known(name)) => {
                let bare = name
                    .strip_prefix("a ")
                    .or(name.strip_prefix("an "))
                    .unwrap_or(&name);
                return self.marked(part, placeholder(bare));
            }
            _ => {}
        }
        if let [node] = part
            && !matches!(
                node.kind,
                Kind::Concat(_) | Kind::Alternation(_) | Kind::Intersection(_)
            )
        {
            return self.node(node, context);
        }
        if let Some(list) = List::of(subject, part) {
            let item = self.part(list.item, Context::Repeated);
            let count = match (list.min, list.max) {
                (1, None) => "a list of ".to_owned(),
                (min, None) => format!("{min} or more × "),
                (min, Some(max)) => format!("{} × ", amount(min, max)),
            };
            return in_brackets(
                text![count, item, " with ", list.separators, " between"],
                Context::InSequence,
            );
        }
        let mut parts = subject.parts(part);
        if Joint::of(part) == Joint::Sequence {
            let is_empty_group =
                |part: &Part| matches!(opened(part), [only] if only.kind == Kind::Empty);
            if !parts.iter().all(is_empty_group) {
                parts.retain(|part| !is_empty_group(part));
            }
            parts.retain(|part| !matches!(part, [node] if subject.is_optional_space(node)));
            match parts[..] {
                [] => return placeholder("any spaces"),
                [run] if run.len() > 1 && run.len() == opened(part).len() => return self.run(run),
                [only] => return self.part(only, context),
                _ => {}
            }
        }
        if !self.unfolded.contains(&key(part)) {
            self.folded.borrow_mut().push(part);
            let count = match Joint::of(part) {
                Joint::Choice if are_words(part) => format!("one of {} words, ", parts.len()),
                Joint::Choice if parts.len() > FEW_FORMS => {
                    format!("one of {} forms, ", parts.len())
                }
                _ => String::new(),
            };
            return self.marked(part, self.sample(part, &count));
        }
        let shown = window(&parts, self.cursor, self.most_items);
        let (separator, inner, from) = match Joint::of(part) {
            Joint::Sequence => (" ", Context::InSequence, Context::Repeated),
            Joint::Intersection => (" and also ", Context::InSequence, Context::InSequence),
            _ => (" | ", Context::Alone, Context::InSequence),
        };
        let left_out = |parts: &[Part<'a>]| match (parts, Joint::of(part)) {
            ([], _) => None,
            (_, Joint::Sequence) => {
                let nodes = opened(part);
                let within = |node: &Node| node.span.start < span_of(parts[0]).start;
                let end = nodes
                    .partition_point(|node| node.span.end <= span_of(parts[parts.len() - 1]).end);
                Some(self.sample(&nodes[nodes.partition_point(within).min(end)..end], ""))
            }
            _ => Some(Text::from("…")),
        };
        let items = (left_out(&parts[..shown.start]).into_iter())
            .chain(
                parts[shown.clone()]
                    .iter()
                    .map(|part| self.part(part, inner)),
            )
            .chain(left_out(&parts[shown.end..]));
        let mut line: Text = (items.enumerate())
            .map(|(at, item)| text![if at > 0 { separator } else { "" }, item])
            .collect();
        if Joint::of(part) == Joint::Choice && shown.len() < parts.len() {
            line = text![line, format!(" ({} in all)", parts.len())];
        }
        in_brackets(line, from)
    }

    /// Letters of one word, or one class several times.
    fn run(&self, run: Part) -> Text {
        let shown = match run.iter().map(word).collect::<Option<String>>() {
            Some(word) => among_operators(&head(&word, LONGEST_SAMPLE)),
            None => placeholder(self.subject.brief(run).unwrap_or_default()),
        };
        self.marked(run, shown)
    }

    fn node(&self, node: &'a Node, context: Context) -> Text {
        let subject = self.subject;
        let body = |context| self.part(node.children(), context);
        let postfix = |operator| match context {
            Context::Repeated => text!["( ", body(Context::Repeated), operator, " )"],
            _ => text![body(Context::Repeated), operator],
        };
        let only_member = || {
            node.set()
                .filter(|set| members(set).nth(1).is_none())
                .map(|set| members(&set).collect())
        };
        if let Some(word) = word(node)
            .or_else(only_member)
            .filter(|word| !word.is_empty())
        {
            return self.marked(
                one(node),
                if word == " " {
                    "␣".into()
                } else {
                    among_operators(&word)
                },
            );
        }
        if let Some(brief) = subject.brief(one(node)) {
            return self.marked(
                one(node),
                match node.kind {
                    Kind::Repeat { min: 0, .. } if brief.plain() != "any text" => {
                        text![placeholder(brief), "?"]
                    }
                    _ => placeholder(brief),
                },
            );
        }
        match &node.kind {
            Kind::Group {
                stands_for: Some(Construct::Definitions),
                ..
            } => placeholder("definitions"),
            Kind::Group {
                name: Some(name), ..
            } if !has_named_group(node.children()) => {
                self.marked(one(node), placeholder(head(name, LONGEST_SAMPLE)))
            }
            Kind::Group { .. } | Kind::Atomic(_) if !is_atom(node) => body(context),
            Kind::Repeat {
                min: 0,
                max: Some(1),
                ..
            } => postfix("?"),
            Kind::Repeat {
                min: 0, max: None, ..
            } => postfix("*"),
            Kind::Repeat {
                min: 1, max: None, ..
            } => postfix("+"),
            &Kind::Repeat { min, max, .. } => {
                let times = max.map_or(format!("{min} or more"), |max| amount(min, max));
                text![times, " × ", body(Context::Repeated)]
            }
            &Kind::Look {
                behind, negated, ..
            } => {
                let test = if negated { "(unless " } else { "(if " };
                let side = if behind { "after " } else { "next is " };
                match subject.somewhere_ahead(node) {
                    Some(rest) if negated => {
                        text!["(if it has no ", self.part(rest, Context::Alone), ")"]
                    }
                    Some(rest) => text!["(if it has ", self.part(rest, Context::Alone), ")"],
                    None => text![test, side, body(Context::Alone), ")"],
                }
            }
            Kind::Complement(_) => text!["(anything but ", body(Context::Alone), ")"],
            Kind::Conditional(parts) => {
                let [test, yes, no] =
                    [0, 1, 2].map(|at| self.part(one(&parts[at]), Context::InSequence));
                match parts[2].kind {
                    Kind::Empty => text!["(if ", test, " then ", yes, ")"],
                    _ => text!["(if ", test, " then ", yes, " else ", no, ")"],
                }
            }
            _ => self.marked(one(node), placeholder(subject.short_phrase(node))),
        }
    }

    /// An example of a part or, if none is found, its source.
    fn sample(&self, part: Part, lead: &str) -> Text {
        let make = || match self.subject.sample_of(part) {
            Some(sample) => placeholder(text![
                lead,
                "like ",
                example(&head(&sample, LONGEST_SAMPLE))
            ]),
            None => placeholder(crate::page::code(
                &self.subject.excerpt(span_of(part), LONGEST_SAMPLE),
            )),
        };
        self.samples
            .borrow_mut()
            .entry(span_of(part))
            .or_insert_with(make)
            .clone()
    }

    fn marked(&self, part: Part, shown: Text) -> Text {
        match self.cursor {
            Some(cursor) if span_of(part).contains(&cursor) => strong(shown),
            _ => shown,
        }
    }
}

fn has_named_group(part: Part) -> bool {
    descendants(part).any(|node| matches!(node.kind, Kind::Group { name: Some(_), .. }))
}
