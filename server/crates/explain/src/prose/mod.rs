//! English for the parts of a pattern.

pub(crate) mod brief;
pub(crate) mod focus;
mod lists;
pub(crate) mod names;
pub(crate) mod nouns;
mod outline;
pub(crate) mod parts;
pub(crate) mod synopsis;

use derivex_syntax::{
    Assertion, CharSet, Condition, Construct, Greed, Kind, Node, Syntax, Verb, WordTest, complement,
};

use self::lists::List;
use self::names::Name;
use self::nouns::Noun;
use self::parts::{Joint, Part, descendants, is_atom, opened, runs};
use crate::page::{Text, head, list, quoted, text};
use crate::subject::Subject;

/// The most characters of a run of literals that are quoted.
const LONGEST_QUOTE: usize = 48;
/// The most groups and quantifiers, one directly inside another, that are named.
const MOST_LABELS: usize = 8;

/// A part, as the words for what wraps it ("optionally", "group 2") and what they wrap.
pub(crate) struct Reading<'a> {
    pub labels: Vec<Text>,
    pub core: Core<'a>,
}

pub(crate) enum Core<'a> {
    Phrase(Text),
    /// A part that is said by the name of its language.
    Named(Text, Part<'a>),
    /// A sequence, a choice, an intersection or a conditional.
    Compound(Part<'a>),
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
    pub(crate) fn reading<'n>(&self, mut part: Part<'n>) -> Reading<'n> {
        let mut labels = Vec::new();
        let core = loop {
            let is_run = part.len() > 1 && runs(part).len() == 1;
            if let [node] = part
                && let Some(phrase) = self.simple(node)
            {
                break Core::Phrase(phrase);
            } else if is_run {
                break Core::Phrase(self.classes(part).unwrap_or_else(|| self.literals(part)));
            } else if let Some(name) = self.name(part) {
                let folds = matches!(name, Name::Words(_))
                    && descendants(part).any(|node| self.folds_alone(node));
                break Core::Named(
                    text![name.phrase(), if folds { ", in any case" } else { "" }],
                    part,
                );
            } else if let Some(list) = List::of(self, part) {
                labels.push(list.label());
                part = list.item;
                continue;
            }
            part = match part {
                [node] if matches!(node.kind, Kind::Concat(_)) => node.children(),
                [node] if node.children().len() == 1 => match self.somewhere_ahead(node) {
                    Some(rest) => {
                        let is_absent = matches!(node.kind, Kind::Look { negated: true, .. });
                        labels.push(
                            if is_absent {
                                "if nowhere ahead there is "
                            } else {
                                "if somewhere ahead there is "
                            }
                            .into(),
                        );
                        rest
                    }
                    None => {
                        labels.extend(wrapper(node));
                        node.children()
                    }
                },
                _ => break Core::Compound(part),
            };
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
    pub(crate) fn sentence(&self, part: Part, width: usize) -> Option<Text> {
        let reading = self.reading(part);
        let core = match reading.core {
            Core::Phrase(ref phrase) | Core::Named(ref phrase, _) => {
                return Some(reading.labelled(phrase.clone()));
            }
            Core::Compound(core) => core,
        };
        let parts = self.parts(core);
        let said = match Joint::of(core) {
            Joint::Sequence => self.in_order(&parts, width),
            Joint::Conditional => {
                let [test, yes, no] = [0, 1, 2].map(|at| self.clause(parts[at]));
                let test = if matches!(parts[0][0].kind, Kind::Look { .. }) {
                    test?
                } else {
                    text!["if ", test?]
                };
                Some(text![test, ", ", yes?, "; otherwise ", no?])
                    .filter(|said| said.width() <= width)
            }
            _ => self.in_any_order(core, parts, width),
        };
        said.map(|said| reading.labelled(said))
    }

    /// The branches of a choice or an intersection, if they can be said in `width` columns.
    fn in_any_order(&self, core: Part, parts: Vec<Part>, width: usize) -> Option<Text> {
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
        let last = match Joint::of(core) {
            Joint::Intersection => ", and also ",
            _ if are_words || !said.iter().any(is_list) => " or ",
            _ => return None,
        };
        let folds = are_words && descendants(core).any(|node| self.folds_alone(node));
        Some(text![
            list(said, last),
            if folds { ", in any case" } else { "" }
        ])
    }

    /// The parts of a sequence, if they can be said in `width` columns.
    fn in_order(&self, parts: &[Part], width: usize) -> Option<Text> {
        let mut said = Text::default();
        for (index, part) in parts.iter().enumerate() {
            let joint = match part[0].kind {
                _ if index == 0 => "",
                Kind::Look { .. } => ", ",
                _ => ", then ",
            };
            said = text![said, joint, self.clause(part)?];
            if said.width() > width {
                return None;
            }
        }
        Some(said)
    }

    /// A part in words that can stand among others, which leaves no room for a colon.
    fn clause(&self, part: Part) -> Option<Text> {
        let reading = self.reading(part);
        let (Core::Phrase(phrase) | Core::Named(phrase, _)) = &reading.core else {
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
        let (class, min, max) = class_run(run)?;
        self.repeated(class, min, max)
    }

    /// A group, by its name or else its number.
    pub(crate) fn group(&self, index: u32) -> Text {
        match self
            .pattern
            .group_names
            .get((index as usize).wrapping_sub(1))
        {
            Some(Some(name)) => text!["group ", quoted(name)],
            _ => format!("group {index}").into(),
        }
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
            Kind::Backreference { index, .. } => text!["the same text as ", self.group(*index)],
            Kind::Call {
                index: index @ 1.., ..
            } => text!["the pattern of ", self.group(*index), " again"],
            Kind::Condition(Condition::Captured(index)) => text![self.group(*index), " took part"],
            Kind::Condition(Condition::InCall(_)) => "this is inside a recursion".into(),
            Kind::ResetStart => "the match starts here; what came before is not part of it".into(),
            Kind::Verb(verb) => match verb {
                Verb::Accept => "the match ends here",
                Verb::Commit => "if the rest fails, the whole search does",
                Verb::Prune => "if the rest fails, the search moves on by one character",
                Verb::Skip => "if the rest fails, the search goes on from here",
                Verb::Then => "if the rest fails, the next branch is tried",
            }
            .into(),
            _ if is_atom(node) => node.kind.description().into(),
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
            Kind::Class { set, .. } => {
                let noun = self.nouns.of(set, &self.source[node.span.clone()]);
                if !noun.one.plain().ends_with("of this set") {
                    return Some(noun);
                }
                let kinds =
                    brief::rough_noun(set, Noun::with_plural(Text::default(), Text::default()))
                        .many;
                Some(if kinds.is_empty() {
                    noun
                } else {
                    noun.followed_by(text![" (", kinds, ")"])
                })
            }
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

/// For a class that is written or repeated some number of times, the class and the bounds on that number.
pub(crate) fn class_run(run: Part<'_>) -> Option<(&Node, u32, Option<u32>)> {
    let (last, earlier) = run.split_last()?;
    let (class, min, max) = match (&last.kind, opened(last.children())) {
        (Kind::Class { .. }, _) => (last, 1, Some(1)),
        (
            &Kind::Repeat { min, max, .. },
            [
                class @ Node {
                    kind: Kind::Class { .. },
                    ..
                },
            ],
        ) if !last.captures() => (class, min, max),
        _ => return None,
    };
    let more = earlier.len() as u32;
    earlier
        .iter()
        .all(|node| node.kind == class.kind)
        .then(|| (class, min + more, max.map(|max| max + more)))
}

/// The one string that a literal or a run of them matches.
pub(crate) fn word(node: &Node) -> Option<String> {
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
pub(crate) fn wrapper(node: &Node) -> Option<Text> {
    Some(match &node.kind {
        Kind::Group {
            name: Some(name), ..
        } => text!["group ", quoted(name)],
        Kind::Group {
            index: Some(index), ..
        } => format!("group {index}").into(),
        Kind::Group {
            stands_for: Some(Construct::Definitions),
            ..
        } => "only to be called".into(),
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
                (0, Some(0)) => "not matched here".to_owned(),
                (1, Some(1)) => "once".to_owned(),
                (_, None) => format!("{min} or more times"),
                (_, Some(max)) => format!("{} times", amount(*min, max)),
            };
            text![times, manner(*min, *max, *greed)]
        }
        _ => return None,
    })
}

pub(crate) fn amount(min: u32, max: u32) -> String {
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
