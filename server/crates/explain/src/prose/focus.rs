//! One line on the part under the cursor, and one on the dialect and its flags.

use derivex_literals::Anchoring;
use derivex_syntax::{Flags, Kind, Node, Span, Syntax, TokenKind};

use super::lists::List;
use super::names::Name;
use super::parts::{Part, is_atom, one, span_of};
use super::wrapper;
use crate::page::{Text, code, example, head, list, text};
use crate::subject::Subject;

/// The first line may be longer than a line of the outline, as it has to stand alone.
const HEADLINE_WIDTH: usize = 90;
/// The one mode that can be seen from the pattern itself.
pub(crate) const VERBOSE: &str = "spaces and comments are ignored";
const SOURCE_WIDTH: usize = 32;

impl<'a> Subject<'a> {
    /// One line on the whole pattern. An example says more than the start of a long description.
    pub(crate) fn summary(&'a self, sample: Option<&String>) -> Text {
        let whole = one(self.root());
        match sample.filter(|_| self.sentence(whole, HEADLINE_WIDTH).is_none()) {
            Some(sample) => text![
                code(&self.excerpt(span_of(whole), SOURCE_WIDTH)),
                " — matches text such as ",
                example(&head(sample, 60))
            ],
            None => self.headline(whole, Text::default()),
        }
    }

    /// Whether the summary says all of the pattern.
    pub(crate) fn is_one_sentence(&self) -> bool {
        self.sentence(one(self.root()), HEADLINE_WIDTH).is_some()
    }

    /// One line on the part at `cursor`, and where that part is.
    pub(crate) fn focus(&'a self, cursor: usize) -> (Text, Span) {
        let token = self
            .pattern
            .tokens
            .iter()
            .find(|token| token.span.contains(&cursor));
        if let Some(token) = token.filter(|token| token.kind == TokenKind::Flag) {
            let source = &self.source[token.span.clone()];
            return (
                text![code(source), ": from here on, ", self.switches(source)],
                token.span.clone(),
            );
        }
        let path = self.path_to(cursor);
        let (part, outer) = (path[path.len() - 1], &path[..path.len() - 1]);
        // Of names that lie one in another, the outermost says the most.
        let named = outer
            .iter()
            .find_map(|outer| Some(text!["; part of ", self.name(outer)?.phrase()]));
        let place = named.or_else(|| outer.iter().rev().find_map(|outer| self.place(outer)));
        let leaf = match part {
            [
                Node {
                    kind: Kind::Repeat { body, .. },
                    ..
                },
            ] => body,
            _ => &part[0],
        };
        let written = &self.source[leaf.span.clone()];
        let reach = match &leaf.kind {
            Kind::Class { set, .. } if matches!(written, r"\d" | r"\w" | r"\sw") => {
                text!["; here ", code(written), self.nouns.reach(set)]
            }
            _ => Text::default(),
        };
        (
            self.headline(part, text![place.unwrap_or_default(), reach]),
            span_of(part),
        )
    }

    /// The parts that hold the cursor, from the whole pattern down to the smallest.
    pub(crate) fn path_to(&'a self, cursor: usize) -> Vec<Part<'a>> {
        let mut path = vec![one(self.root())];
        loop {
            let part = path[path.len() - 1];
            let is_in_words = matches!(self.name(part), Some(Name::Words(_)));
            if is_in_words || matches!(part, [node] if is_atom(node)) {
                return path;
            }
            let is_inner =
                |inner: &Part| span_of(inner).contains(&cursor) && !std::ptr::eq(*inner, part);
            match (part, self.parts(part).into_iter().find(is_inner)) {
                (_, None) => return path,
                // A quantifier and what it repeats are one thought.
                (
                    [
                        Node {
                            kind: Kind::Repeat { .. },
                            ..
                        },
                    ],
                    Some([body]),
                ) if is_atom(body)
                    || !body
                        .children()
                        .iter()
                        .any(|child| child.span.contains(&cursor)) =>
                {
                    return path;
                }
                (_, Some(inner)) => path.push(inner),
            }
        }
    }

    /// What it means to lie inside `outer`, if that is worth saying.
    fn place(&self, outer: Part) -> Option<Text> {
        if let Some(list) = List::of(self, outer) {
            return Some(text!["; in a list with ", list.separators]);
        }
        let [node] = outer else { return None };
        match node.kind {
            Kind::Group { index: Some(_), .. } => Some(text!["; inside ", wrapper(node)?]),
            Kind::Look {
                behind, negated, ..
            } => {
                let sign = if negated { "a negative " } else { "a " };
                Some(text![
                    "; inside ",
                    sign,
                    if behind { "lookbehind" } else { "lookahead" }
                ])
            }
            _ => None,
        }
    }

    fn headline(&'a self, part: Part<'a>, ending: Text) -> Text {
        let meaning = self.sentence(part, HEADLINE_WIDTH);
        let meaning = meaning.unwrap_or_else(|| self.gist(part, HEADLINE_WIDTH - 20));
        match self.excerpt(span_of(part), SOURCE_WIDTH) {
            source if source.is_empty() => "The empty pattern, which matches everywhere".into(),
            source => text![code(&source), " — ", meaning, ending],
        }
    }

    /// What `(?i-s)` does.
    fn switches(&self, source: &str) -> Text {
        let letters = source.trim_matches(['(', '?', ')']);
        let (on, off) = letters.split_once('-').unwrap_or((letters, ""));
        let of = |letters, is_on| {
            let plain = Flags {
                multi_line: false,
                ..Flags::of(self.syntax)
            };
            let changed = plain.with_letters(self.syntax, letters).unwrap_or(plain);
            let modes = modes(plain, changed).into_iter();
            modes.map(move |mode| {
                if is_on {
                    mode
                } else {
                    text!["no longer: ", mode]
                }
            })
        };
        let all: Vec<_> = of(on, true).chain(of(off, false)).collect();
        if all.is_empty() {
            text!["the flags ", code(letters)]
        } else {
            list(all, ", ")
        }
    }

    /// The flags and the anchoring that differ from the dialect's defaults, less flags with nothing to act on.
    pub(crate) fn modes(&self) -> Vec<Text> {
        let has = |written: &[&str]| {
            let mut sources = self
                .root()
                .descendants()
                .map(|node| self.source.get(node.span.clone()));
            sources.any(|source| source.is_some_and(|source| written.contains(&source)))
        };
        let mut flags = self.flags;
        flags.multi_line &= has(&["^", "$"]);
        flags.dot_all &= has(&["."]);
        let mut modes = modes(Flags::of(self.syntax), flags);
        match self.anchoring {
            Anchoring::Start => modes.push("must match at the start of the text".into()),
            Anchoring::Whole if !self.syntax.is_longest() => {
                modes.push("must match the whole text".into())
            }
            _ => {}
        }
        modes
    }

    /// The dialect and its modes.
    pub(crate) fn setting(&self) -> Text {
        let modes = self.modes();
        let name = match self.syntax {
            Syntax::Regex if modes.is_empty() => return Text::default(),
            Syntax::Regex => "Regex".to_owned(),
            syntax if syntax.title().starts_with(char::is_uppercase) => {
                format!("{} regex", syntax.title())
            }
            syntax => format!("{syntax} pattern"),
        };
        let modes: Text = modes.into_iter().map(|mode| text![" · ", mode]).collect();
        text![name, modes].capitalized()
    }
}

fn modes(before: Flags, after: Flags) -> Vec<Text> {
    let on = |flag: fn(Flags) -> bool| flag(after) && !flag(before);

    let modes = [
        (on(|flags| flags.ignore_case), "case is ignored".into()),
        (
            on(|flags| flags.multi_line),
            text![code("^"), " and ", code("$"), " match at each line"],
        ),
        (
            on(|flags| flags.dot_all),
            text![code("."), " matches line breaks"],
        ),
        (on(|flags| flags.verbose), VERBOSE.into()),
        (on(|flags| flags.swap_greed), "repetition is lazy".into()),
        (on(|flags| flags.unicode), "Unicode mode".into()),
        (
            on(|flags| !flags.unicode),
            text![code(r"\w"), " and ", code(r"\d"), " are ASCII only"],
        ),
    ];
    modes
        .into_iter()
        .filter(|(is_on, _)| *is_on)
        .map(|(_, mode)| mode)
        .collect()
}
