//! The notation of courses on automata: `+`, `.`, `*`, parentheses, `ε` and `∅`.

use crate::reader::{Parsed, Reader};
use crate::{CharSet, Flags, Greed, Iteration, Kind, Node, ParseError, Pattern, TokenKind};

pub(crate) fn parse(pattern: &str, flags: Flags) -> Parsed<Pattern> {
    let mut parser = Parser {
        input: Reader::new(pattern),
        flags,
    };
    let root = match parser.peek() {
        None => parser.input.node(0, Kind::Empty),
        Some(_) => parser.union()?,
    };
    let start = parser.input.at;
    if parser.input.take().is_some() {
        return parser.input.error(start, "this `)` closes nothing");
    }
    Ok(parser.input.finish(root))
}

struct Parser<'a> {
    input: Reader<'a>,
    flags: Flags,
}

impl Parser<'_> {
    fn peek(&mut self) -> Option<char> {
        self.input.take_while(char::is_whitespace);
        self.input.peek()
    }

    fn operator(&mut self, kind: TokenKind) {
        let start = self.input.at;
        self.input.take();
        self.input.token(start, kind);
    }

    fn union(&mut self) -> Parsed<Node> {
        let mut branches = vec![self.concatenation()?];
        while self.peek() == Some('+') {
            self.operator(TokenKind::Alternation);
            branches.push(self.concatenation()?);
        }
        Ok(self.input.join(branches, Kind::Alternation))
    }

    fn concatenation(&mut self) -> Parsed<Node> {
        let mut parts = vec![self.starred()?];
        loop {
            match self.peek() {
                None | Some('+' | ')') => return Ok(self.input.join(parts, Kind::Concat)),
                Some('.' | '·') => self.operator(TokenKind::Alternation),
                Some(_) => {}
            }
            parts.push(self.starred()?);
        }
    }

    fn starred(&mut self) -> Parsed<Node> {
        let outer = self.input.begin_atom();
        let mut node = self.atom()?;
        while self.peek() == Some('*') {
            let start = self.input.at;
            self.input.take();
            node = self
                .input
                .repeat(node, start, (0, None), Greed::Greedy, Iteration::Perl)?;
        }
        self.input.end_atom(outer);
        Ok(node)
    }

    fn atom(&mut self) -> Parsed<Node> {
        self.peek();
        let start = self.input.at;
        match self.input.take() {
            Some('(') => self.group(start),
            Some('ε' | 'λ' | 'ϵ') => Ok(self.input.leaf(start, TokenKind::Escape, Kind::Empty)),
            Some('∅') => self.input.class(start, CharSet::empty(), false),
            Some('\\') => {
                let Some(value) = self.input.take() else {
                    return self.input.error(
                        start,
                        r"the pattern ends in a backslash; write `\\` to match one",
                    );
                };
                self.input.token(start, TokenKind::Escape);
                Ok(self.input.literal(start, value, self.flags.ignore_case))
            }
            Some('*') => self
                .input
                .error(start, "`*` has nothing before it to repeat"),
            None | Some('+' | '.' | '·' | ')') => Err(self.missing_operand(start)),
            Some(value) => Ok(self.input.literal(start, value, self.flags.ignore_case)),
        }
    }

    fn missing_operand(&self, at: usize) -> ParseError {
        let before = self.input.text[..at].trim_end();
        let (span, operator) = match before.char_indices().next_back() {
            Some((start, last)) if last != '(' || at == self.input.at => {
                (start..before.len(), &before[start..])
            }
            _ => (at..self.input.at, self.input.since(at)),
        };
        ParseError::new(
            span,
            match operator {
                "+" => {
                    "`+` is union here and needs an expression on each side; for one or more write `aa*`"
                }
                "(" => "this `(` is never closed",
                ")" if before.is_empty() => "this `)` closes nothing",
                ")" => "the parentheses are empty; write `ε` for the empty word",
                _ => "`.` is concatenation here and needs an expression on each side",
            },
        )
    }

    fn group(&mut self, start: usize) -> Parsed<Node> {
        self.input.token(start, TokenKind::Group);
        self.input.enter(start)?;
        let body = Box::new(self.union()?);
        self.input.leave();
        if self.peek().is_none() {
            return Err(ParseError::new(
                start..start + 1,
                "this `(` is never closed",
            ));
        }
        self.operator(TokenKind::Group);
        Ok(self.input.node(
            start,
            Kind::Group {
                body,
                index: None,
                name: None,
                stands_for: None,
            },
        ))
    }
}
