//! What all the parsers share: a cursor, the tokens seen, and the limits.

use crate::sets::Folding;
use crate::{
    CharSet, Construct, Greed, Iteration, Kind, MAX_CLASS_RANGES, MAX_LENGTH, MAX_NESTING,
    MAX_REPETITION, Node, ParseError, Pattern, Span, Token, TokenKind,
};

pub(crate) type Parsed<T> = Result<T, ParseError>;

pub(crate) fn check_length(pattern: &str) -> Parsed<()> {
    if pattern.len() > MAX_LENGTH
        && let Some((at, _)) = pattern.char_indices().nth(MAX_LENGTH)
    {
        let message = format!("the pattern is longer than the limit of {MAX_LENGTH} characters");
        return Err(ParseError::limit(at..pattern.len(), message));
    }
    Ok(())
}

pub(crate) struct Reader<'a> {
    pub text: &'a str,
    pub at: usize,
    pub group_names: Vec<Option<String>>,
    pub has_uppercase: bool,
    pub spells_line_break: bool,
    pub narrowed_literals: Vec<(usize, Kind)>,
    tokens: Vec<Token>,
    /// How many groups are open.
    pub depth: usize,
    /// The deepest nesting inside the atom being read, which stacked quantifiers add to.
    deepest: usize,
    class_ranges: usize,
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a str) -> Self {
        Reader {
            text,
            at: 0,
            group_names: Vec::new(),
            has_uppercase: false,
            spells_line_break: false,
            narrowed_literals: Vec::new(),
            tokens: Vec::new(),
            depth: 0,
            deepest: 0,
            class_ranges: 0,
        }
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    pub fn since(&self, start: usize) -> &'a str {
        &self.text[start..self.at]
    }

    pub fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    pub fn take(&mut self) -> Option<char> {
        let character = self.peek()?;
        self.at += character.len_utf8();
        Some(character)
    }

    pub fn sees(&self, prefix: &str) -> bool {
        self.rest().starts_with(prefix)
    }

    pub fn eat(&mut self, prefix: &str) -> bool {
        let seen = self.sees(prefix);
        if seen {
            self.at += prefix.len();
        }
        seen
    }

    pub fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let start = self.at;
        self.at += self
            .rest()
            .find(|c| !wanted(c))
            .unwrap_or(self.rest().len());
        self.since(start)
    }

    /// The text before the next `close`, which is consumed too.
    pub fn take_through(&mut self, close: char) -> Option<&'a str> {
        let (inside, _) = self.rest().split_once(close)?;
        self.at += inside.len() + close.len_utf8();
        Some(inside)
    }

    /// A number of `least..=most` digits, saturating. Nothing is consumed if there are too few.
    pub fn number(&mut self, radix: u32, least: usize, most: usize) -> Option<u32> {
        let digits = self
            .rest()
            .chars()
            .take(most)
            .map_while(|c| c.to_digit(radix));
        let (count, value) = digits.fold((0, 0u32), |(count, value), digit| {
            (count + 1, value.saturating_mul(radix).saturating_add(digit))
        });
        (count >= least).then(|| {
            self.at += count;
            value
        })
    }

    pub fn decimal(&mut self) -> Option<u32> {
        self.number(10, 1, usize::MAX)
    }

    pub fn error<T>(&self, start: usize, message: impl Into<String>) -> Parsed<T> {
        Err(ParseError::new(start..self.at, message))
    }

    pub fn token(&mut self, start: usize, kind: TokenKind) {
        self.tokens.push(Token {
            span: start..self.at,
            kind,
        });
    }

    pub fn node(&self, start: usize, kind: Kind) -> Node {
        Node {
            span: start..self.at,
            kind,
        }
    }

    /// A node that is also one token.
    pub fn leaf(&mut self, start: usize, token: TokenKind, kind: Kind) -> Node {
        self.token(start, token);
        self.node(start, kind)
    }

    /// Notes that the user wrote a character, on its own or in a class.
    pub fn note_written(&mut self, character: char) {
        self.has_uppercase |= character.is_uppercase();
        self.spells_line_break |= matches!(character, '\n' | '\r');
    }

    /// The node for a construct that was read from `start`. All of `meaning` gets its span.
    pub fn construct(
        &mut self,
        start: usize,
        token: TokenKind,
        construct: Construct,
        meaning: Node,
    ) -> Parsed<Node> {
        let mut node = meaning.standing_for(construct);
        node.rewrite(&mut |part| part.span = start..self.at);
        for set in node.descendants().filter_map(Node::set) {
            self.count_ranges(start, &set)?;
        }
        self.token(start, token);
        Ok(node)
    }

    pub fn literal(&mut self, start: usize, value: char, ignore_case: bool) -> Node {
        self.note_written(value);
        self.node(start, Kind::Literal { value, ignore_case })
    }

    /// A literal in a dialect whose cases may be fewer than Unicode's.
    pub fn folded_literal(&mut self, start: usize, value: char, folding: Folding) -> Node {
        let ignore_case =
            folding != Folding::None && (folding != Folding::Ascii || value.is_ascii());
        if ignore_case && folding != Folding::Unicode {
            let mut set = crate::single(value);
            folding.apply(&mut set);
            if set != crate::cases(value) {
                self.narrowed_literals.push((start, Node::class(set).kind));
            }
        }
        self.literal(start, value, ignore_case)
    }

    pub fn class(&mut self, start: usize, set: CharSet, negated: bool) -> Parsed<Node> {
        self.count_ranges(start, &set)?;
        Ok(self.leaf(start, TokenKind::Class, Kind::Class { set, negated }))
    }

    pub fn count_ranges(&mut self, start: usize, set: &CharSet) -> Parsed<()> {
        self.class_ranges += set.ranges().len();
        if self.class_ranges > MAX_CLASS_RANGES {
            let message = format!(
                "the pattern's classes hold more than the limit of {MAX_CLASS_RANGES} ranges of characters"
            );
            return Err(ParseError::limit(start..self.at, message));
        }
        Ok(())
    }

    pub fn opaque(&mut self, start: usize, token: TokenKind, description: &str) -> Node {
        self.leaf(
            start,
            token,
            Kind::Opaque {
                description: description.to_owned(),
            },
        )
    }

    /// Numbers a capturing group.
    pub fn capture(&mut self, name: Option<&str>) -> u32 {
        self.group_names.push(name.map(str::to_owned));
        self.group_names.len() as u32
    }

    pub fn enter(&mut self, start: usize) -> Parsed<()> {
        self.depth += 1;
        self.deepest = self.deepest.max(self.depth);
        self.check_nesting(start)
    }

    pub fn leave(&mut self) {
        self.depth -= 1;
    }

    /// Starts measuring the nesting of one atom; hand the result to [`Self::end_atom`].
    pub fn begin_atom(&mut self) -> usize {
        std::mem::replace(&mut self.deepest, self.depth)
    }

    pub fn end_atom(&mut self, before: usize) {
        self.deepest = self.deepest.max(before);
    }

    /// Applies the quantifier that was read from `start`.
    pub fn repeat(
        &mut self,
        body: Node,
        start: usize,
        (min, max): Counts,
        greed: Greed,
        iteration: Iteration,
    ) -> Parsed<Node> {
        if max.is_some_and(|max| max < min) {
            let written = self.since(start);
            return self.error(
                start,
                format!("`{written}` is backwards: the smaller count goes first"),
            );
        }
        if max.unwrap_or(min) > MAX_REPETITION {
            let message = format!("the count is over the repetition limit of {MAX_REPETITION}");
            return Err(ParseError::limit(start..self.at, message));
        }
        if matches!(body.kind, Kind::Repeat { .. }) {
            self.deepest += 1;
            self.check_nesting(start)?;
        }
        self.token(start, TokenKind::Quantifier);
        let from = body.span.start;
        Ok(self.node(
            from,
            Kind::Repeat {
                body: Box::new(body),
                min,
                max,
                greed,
                iteration,
            },
        ))
    }

    fn check_nesting(&self, start: usize) -> Parsed<()> {
        if self.deepest > MAX_NESTING {
            let message = format!("the pattern is over the nesting limit of {MAX_NESTING} levels");
            return Err(ParseError::limit(start..self.at, message));
        }
        Ok(())
    }

    /// One node for `parts`: the only one, or the empty word if there is none.
    pub fn join(&self, mut parts: Vec<Node>, kind: fn(Vec<Node>) -> Kind) -> Node {
        match parts.as_slice() {
            [first, .., last] => {
                let span: Span = first.span.start..last.span.end;
                Node {
                    span,
                    kind: kind(parts),
                }
            }
            _ => parts
                .pop()
                .unwrap_or_else(|| self.node(self.at, Kind::Empty)),
        }
    }

    pub fn finish(self, root: Node) -> Pattern {
        Pattern {
            root,
            group_names: self.group_names,
            tokens: self.tokens,
            has_uppercase: self.has_uppercase,
            spells_line_break: self.spells_line_break,
            narrowed_literals: self.narrowed_literals,
        }
    }
}

/// The least and greatest counts of a repetition.
pub(crate) type Counts = (u32, Option<u32>);
