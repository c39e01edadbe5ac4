//! English for the parts of a pattern.

use derivex_syntax::{Assertion, CharSet, Greed, Kind, Node, Span, Syntax, WordTest, complement};

use crate::nouns::{self, Noun};
use crate::page::{Text, head, list, quoted, text};
use crate::subject::Subject;

/// The most characters of a run of literals that are quoted.
const LONGEST_QUOTE: usize = 48;
/// The most groups and quantifiers, one directly inside another, that are named.
const MOST_LABELS: usize = 8;

/// One node, several literals in a row, or one class written several times.
pub(super) type Part<'a> = &'a [Node];

pub(super) fn span_of(part: Part) -> Span {
    part.first().map_or(0, |first| first.span.start)..part.last().map_or(0, |last| last.span.end)
}

/// The parts of a sequence, or the branches of a choice, with runs of literals kept together.
pub(super) fn parts(node: &Node) -> Vec<Part<'_>> {
    let is_run = |left: &Node, right: &Node| match (&left.kind, &right.kind) {
        (
            Kind::Literal {
                ignore_case: left, ..
            },
            Kind::Literal {
                ignore_case: right, ..
            },
        ) => left == right,
        (
            Kind::Class { .. },
            Kind::Repeat {
                body,
                greed: Greed::Greedy,
                ..
            },
        ) => left.kind == body.kind,
        (Kind::Class { .. }, _) => left.kind == right.kind,
        _ => false,
    };
    match &node.kind {
        Kind::Concat(nodes) => nodes.chunk_by(is_run).collect(),
        Kind::Alternation(nodes) | Kind::Intersection(nodes) => nodes.chunks(1).collect(),
        _ => vec![std::slice::from_ref(node)],
    }
}

/// A part, as the words for what wraps it ("optionally", "group 2") and what they wrap.
pub(super) struct Reading<'a> {
    pub labels: Vec<Text>,
    pub core: Core<'a>,
}

pub(super) enum Core<'a> {
    Phrase(Text),
    /// A sequence, a choice or an intersection.
    Compound(&'a Node),
}

impl Reading<'_> {
    /// The labels, leading up to `rest`.
    pub fn labelled(&self, rest: Text) -> Text {
        let Some((last, earlier)) = self.labels.split_last() else {
            return rest;
        };
        let joint = |label: &Text, otherwise| {
            if label.plain().ends_with(' ') {
                ""
            } else {
                otherwise
            }
        };
        let earlier: Text = earlier
            .iter()
            .map(|label| text![label.clone(), joint(label, ", ")])
            .collect();
        match last.plain().strip_suffix(' ') {
            Some(words) if rest.is_empty() => text![earlier, words, ":"],
            _ if rest.is_empty() => text![earlier, last.clone(), ":"],
            _ => text![
                earlier,
                last.clone(),
                joint(
                    last,
                    if rest.plain().ends_with(':') {
                        ", "
                    } else {
                        ": "
                    }
                ),
                rest
            ],
        }
    }
}

impl Subject<'_> {
    pub(super) fn reading<'n>(&self, mut part: Part<'n>) -> Reading<'n> {
        let mut labels = Vec::new();
        let core = loop {
            let [node] = part else {
                break Core::Phrase(self.classes(part).unwrap_or_else(|| self.literals(part)));
            };
            if let Some(phrase) = self.simple(node) {
                break Core::Phrase(phrase);
            }
            part = match parts(node)[..] {
                [run] if run.len() > 1 => run,
                [_] if node.children().len() == 1 => node.children(),
                _ => break Core::Compound(node),
            };
            labels.extend(wrapper(node));
        };
        if labels.len() > MOST_LABELS {
            labels.splice(
                MOST_LABELS / 2..labels.len() - MOST_LABELS / 2,
                ["…".into()],
            );
        }
        Reading { labels, core }
    }

    /// The whole part in at most `width` columns, if it can be said without ambiguity.
    pub(super) fn sentence(&self, part: Part, width: usize) -> Option<Text> {
        let reading = self.reading(part);
        let node = match reading.core {
            Core::Phrase(ref phrase) => return Some(reading.labelled(phrase.clone())),
            Core::Compound(node) => node,
        };
        let parts = parts(node);
        if matches!(node.kind, Kind::Concat(_)) {
            let (said, count) = self.in_order(&parts, width);
            return (count == parts.len()).then(|| reading.labelled(said));
        }
        let are_words = parts.iter().all(|part| word(&part[0]).is_some());
        let mut said = Vec::new();
        let mut used = 0;
        for part in parts {
            let phrase = match word(&part[0]) {
                Some(word) if are_words => quoted(&head(&word, LONGEST_QUOTE)),
                _ => self.clause(part)?,
            };
            used += phrase.width() + 2;
            if used > width {
                return None;
            }
            said.push(phrase);
        }
        let is_list =
            |phrase: &Text| phrase.plain().contains(" or ") || phrase.plain().contains(", ");
        let last = match node.kind {
            Kind::Intersection(_) => ", and also ",
            _ if are_words || !said.iter().any(is_list) => " or ",
            _ => return None,
        };
        let folds = are_words && node.descendants().any(|node| self.folds_alone(node));
        Some(reading.labelled(text![
            list(said, last),
            if folds { ", in any case" } else { "" }
        ]))
    }

    /// As many of a sequence's first parts as can be said in `width` columns, and their number.
    pub(super) fn in_order(&self, parts: &[Part], width: usize) -> (Text, usize) {
        let mut said = Text::default();
        for (index, part) in parts.iter().enumerate() {
            let joint = match part[0].kind {
                _ if index == 0 => "",
                Kind::Look { .. } => ", ",
                _ => ", then ",
            };
            match self
                .clause(part)
                .map(|clause| text![said.clone(), joint, clause])
            {
                Some(longer) if longer.width() <= width => said = longer,
                _ => return (said, index),
            }
        }
        (said, parts.len())
    }

    /// A part in words that can stand among others, which leaves no room for a colon.
    fn clause(&self, part: Part) -> Option<Text> {
        let reading = self.reading(part);
        let Core::Phrase(phrase) = &reading.core else {
            return None;
        };
        match (&part[0].kind, &reading.labels[..]) {
            (_, []) | (Kind::Look { .. }, [_]) => Some(reading.labelled(phrase.clone())),
            (Kind::Group { index: Some(_), .. }, [group]) => {
                Some(text![phrase.clone(), " (", group.clone(), ")"])
            }
            _ => None,
        }
    }

    /// Whether `node` is a letter that ignores case, though the pattern as a whole does not.
    fn folds_alone(&self, node: &Node) -> bool {
        matches!(node.kind, Kind::Literal { value, ignore_case: true } if value.is_alphabetic() && !self.flags.ignore_case)
    }

    /// `\d\d?` as "1 or 2 digits".
    fn classes(&self, run: Part) -> Option<Text> {
        let (last, earlier) = run.split_last()?;
        let (min, max) = match last.kind {
            Kind::Class { .. } => (1, Some(1)),
            Kind::Repeat { min, max, .. } => (min, max),
            _ => return None,
        };
        let more = earlier.len() as u32;
        self.repeated(&run[0], min + more, max.map(|max| max + more))
    }

    fn literals(&self, run: Part) -> Text {
        let string: String = run.iter().filter_map(word).collect();
        let case = if run.iter().any(|node| self.folds_alone(node)) {
            " in any case"
        } else {
            ""
        };
        match string.parse().ok().map(nouns::character) {
            Some(Some(noun)) => noun.one,
            Some(None) => text!["the character ", quoted(&string), case],
            None if string == "\r\n" => "a carriage return and a newline".into(),
            None => text!["the text ", quoted(&head(&string, LONGEST_QUOTE)), case],
        }
    }

    /// The phrase for a node that has no parts worth a line of their own.
    fn simple(&self, node: &Node) -> Option<Text> {
        Some(match &node.kind {
            Kind::Empty => "nothing".into(),
            Kind::Literal { .. } => self.literals(std::slice::from_ref(node)),
            Kind::Class { set, .. }
                if set.ranges().is_empty() && self.syntax == Syntax::Textbook =>
            {
                "no word at all".into()
            }
            Kind::Class { .. } => self.noun(node)?.one,
            Kind::Assertion(assertion) => self.assertion(*assertion).into(),
            Kind::Backreference { index, .. } => {
                match self.pattern.group_names.get(*index as usize - 1) {
                    Some(Some(name)) => text!["the same text as group ", quoted(name)],
                    _ => format!("the same text as group {index}").into(),
                }
            }
            Kind::Opaque { .. }
            | Kind::Call { .. }
            | Kind::Conditional(_)
            | Kind::Condition(_)
            | Kind::ResetStart
            | Kind::SearchStart
            | Kind::Verb(_) => node.kind.description().into(),
            Kind::Repeat {
                body,
                min,
                max,
                greed,
                ..
            } => text![self.repeated(body, *min, *max)?, manner(*min, *max, *greed)],
            _ => return None,
        })
    }

    fn noun(&self, node: &Node) -> Option<Noun> {
        match &node.kind {
            Kind::Class { set, .. } => Some(self.nouns.of(set, &self.source[node.span.clone()])),
            Kind::Literal { value, .. } => nouns::character(*value).or_else(|| {
                let one = text![
                    quoted(&value.to_string()),
                    if self.folds_alone(node) {
                        " in any case"
                    } else {
                        ""
                    }
                ];
                Some(Noun::with_plural(one.clone(), one))
            }),
            _ => None,
        }
    }

    fn repeated(&self, body: &Node, min: u32, max: Option<u32>) -> Option<Text> {
        let Noun { one, many, .. } = self.noun(body)?;
        let is = |test: &dyn Fn(&CharSet) -> bool| matches!(&body.kind, Kind::Class { set, .. } if test(set));
        let is_any = is(&|set| complement(set).ranges().is_empty());
        Some(match (min, max) {
            (0, None) if is(&|set| self.nouns.is_dot(set)) => "anything within the line".into(),
            (0, None) if is_any => "anything, even across lines".into(),
            (0, None) if is(&|set| self.nouns.is_space(set)) => "optional whitespace".into(),
            (1, None) if is(&|set| self.nouns.is_space(set)) => "some whitespace".into(),
            (0, None) => text!["any number of ", many],
            (1, None) => text!["one or more ", many],
            (_, None) => text![format!("{min} or more "), many],
            (0, Some(1)) => text!["optionally ", one],
            (1, Some(1)) => one,
            (_, Some(max)) => text![amount(min, max), " ", many],
        })
    }

    fn assertion(&self, assertion: Assertion) -> &'static str {
        match assertion {
            Assertion::TextStart => "the start of the text",
            Assertion::TextEnd => "the end of the text",
            Assertion::TextEndOrFinalBreak(_) => {
                "the end of the text (or before its final newline)"
            }
            Assertion::LineStart(_) => "the start of a line",
            Assertion::LineEnd(_) => "the end of a line",
            Assertion::Word { test, .. } => match test {
                WordTest::StartHalf if self.syntax == Syntax::Emacs => "the start of a symbol",
                WordTest::EndHalf if self.syntax == Syntax::Emacs => "the end of a symbol",
                _ => test.description(),
            },
        }
    }
}

/// The one string that a literal or a run of them matches.
fn word(node: &Node) -> Option<String> {
    let value = |node: &Node| match node.kind {
        Kind::Literal { value, .. } => Some(value),
        _ => None,
    };
    match &node.kind {
        Kind::Concat(nodes) => nodes.iter().map(value).collect(),
        _ => value(node).map(String::from),
    }
}

/// What a node with one body does to it. A label that ends in a space runs on into the body.
pub(super) fn wrapper(node: &Node) -> Option<Text> {
    Some(match &node.kind {
        Kind::Group {
            name: Some(name), ..
        } => text!["group ", quoted(name)],
        Kind::Group {
            index: Some(index), ..
        } => format!("group {index}").into(),
        Kind::Atomic(_) => "never giving any back".into(),
        Kind::Complement(_) => "any text that is not".into(),
        Kind::Look {
            behind, negated, ..
        } => format!(
            "if {}{} by ",
            if *negated { "not " } else { "" },
            if *behind { "preceded" } else { "followed" }
        )
        .into(),
        Kind::Repeat {
            min, max, greed, ..
        } => {
            let times = match (*min, *max) {
                (0, Some(1)) => "optionally".to_owned(),
                (0, None) => "any number of times".to_owned(),
                (1, None) => "one or more times".to_owned(),
                (1, Some(1)) => "once".to_owned(),
                (_, None) => format!("{min} or more times"),
                (_, Some(max)) => format!("{} times", amount(*min, max)),
            };
            text![times, manner(*min, *max, *greed)]
        }
        _ => return None,
    })
}

fn amount(min: u32, max: u32) -> String {
    match min {
        _ if min == max => min.to_string(),
        0 => format!("up to {max}"),
        _ if min + 1 == max => format!("{min} or {max}"),
        _ => format!("{min} to {max}"),
    }
}

fn manner(min: u32, max: Option<u32>, greed: Greed) -> &'static str {
    match greed {
        Greed::Possessive => " (never giving any back)",
        Greed::Lazy if max == Some(1) && min == 0 => " (only if needed)",
        Greed::Lazy if max != Some(min) => " (as few as possible)",
        _ => "",
    }
}
