//! Emacs's regexps.

mod boundary;
mod table;

use crate::property::{cached, posix};
use crate::reader::{Counts, Parsed, Reader};
use crate::sets::{self, Folding};
use crate::{
    Assertion, CharRange, CharSet, Construct, Flags, Greed, Kind, MAX_REPETITION, Node, ParseError,
    Pattern, Syntax, TokenKind, WordTest, Words, complement,
};
pub use table::SyntaxTable;

/// How far to look for the `:]` of a class's name, so that many `[:` take no quadratic time.
const LONGEST_NAME: usize = 64;
/// The greatest count that Emacs accepts.
const MAX_COUNT: u32 = 65_535;

pub(crate) fn parse(pattern: &str, flags: Flags, table: &SyntaxTable) -> Parsed<Pattern> {
    let mut parser = Parser {
        input: Reader::new(pattern),
        flags,
        table,
        open_groups: Vec::new(),
    };
    let root = parser.alternation()?;
    let start = parser.input.at;
    if parser.input.eat(r"\)") {
        return parser.input.error(
            start,
            r"this `\)` closes nothing; a plain `)` matches a parenthesis",
        );
    }
    Ok(parser.input.finish(root))
}

/// The class `[:name:]`.
pub(crate) fn named_class(name: &str, flags: Flags, table: &SyntaxTable) -> Option<CharSet> {
    let class = match name {
        "word" if !flags.underscore_in_words => return table.class('w'),
        "word" => r"\w",
        "space" if !flags.underscore_in_words => return table.class('-'),
        "space" => r"\s",
        "punct" if !flags.underscore_in_words => {
            let mut set = complement(&table.words);
            set.difference(&posix("ascii", false)?);
            set.union(&posix("punct", false)?);
            return Some(set);
        }
        "nonascii" | "multibyte" => r"[^\x00-\x7f]",
        "ascii" | "unibyte" => r"[\x00-\x7f]",
        "alpha" => r"[\pL\pM\p{Nl}]",
        "alnum" => r"[\pL\pM\p{Nl}\d]",
        "cntrl" => r"[\x00-\x1f]",
        "print" => r"[^\p{Cc}\p{Cn}]",
        "upper" => r"\p{Changes_When_Lowercased}",
        "lower" => r"[\p{Changes_When_Uppercased}--\p{Changes_When_Lowercased}]",
        _ => return posix(name, name != "digit"),
    };
    cached(class.to_owned(), false)
}

struct Parser<'a> {
    input: Reader<'a>,
    flags: Flags,
    table: &'a SyntaxTable,
    /// The numbers of the groups that the cursor is in.
    open_groups: Vec<u32>,
}

impl Parser<'_> {
    fn alternation(&mut self) -> Parsed<Node> {
        let mut branches = vec![self.concatenation()?];
        while self.input.eat(r"\|") {
            self.input.token(self.input.at - 2, TokenKind::Alternation);
            branches.push(self.concatenation()?);
        }
        Ok(self.input.join(branches, Kind::Alternation))
    }

    fn at_branch_end(&self) -> bool {
        self.input.rest().is_empty() || self.input.sees(r"\|") || self.input.sees(r"\)")
    }

    fn concatenation(&mut self) -> Parsed<Node> {
        let mut parts = Vec::new();
        let start = self.input.at;
        // `^` is special only here, and a quantifier with nothing before it is a plain character.
        if self.input.eat("^") {
            parts
                .push(self.assertion(start, Assertion::LineStart(self.flags.lines(Syntax::Emacs))));
        } else if self.input.eat(r"\`") {
            parts.push(self.assertion(start, Assertion::TextStart));
        }
        while !self.at_branch_end() {
            let outer = self.input.begin_atom();
            let mut node = self.atom()?;
            loop {
                let start = self.input.at;
                let Some((counts, greed)) = self.quantifier()? else {
                    break;
                };
                node = self
                    .input
                    .repeat(node, start, counts, greed, Syntax::Emacs.iteration())?;
            }
            self.input.end_atom(outer);
            parts.push(node);
        }
        Ok(self.input.join(parts, Kind::Concat))
    }

    fn quantifier(&mut self) -> Parsed<Option<(Counts, Greed)>> {
        let start = self.input.at;
        if self.input.eat(r"\{") {
            let min = self.input.decimal().unwrap_or(0);
            let max = if self.input.eat(",") {
                self.input.decimal()
            } else {
                Some(min)
            };
            if !self.input.eat(r"\}") {
                return self.input.error(
                    start,
                    r"this `\{` starts no count such as `\{2,5\}`; a plain `{` matches a brace",
                );
            }
            if max.unwrap_or(min) > MAX_COUNT {
                return self
                    .input
                    .error(start, format!("Emacs allows no count over {MAX_COUNT}"));
            }
            return Ok(Some(((min, max), Greed::Greedy)));
        }
        // Emacs merges a run of quantifiers into one; a `?` after the first makes it lazy.
        let run = self.input.take_while(|c| "*+?".contains(c));
        Ok((!run.is_empty()).then(|| {
            let min = if run.contains('*') || run.starts_with('?') {
                0
            } else {
                1
            };
            let max = if run.contains(['*', '+']) {
                None
            } else {
                Some(1)
            };
            (
                (min, max),
                if run[1..].contains('?') {
                    Greed::Lazy
                } else {
                    Greed::Greedy
                },
            )
        }))
    }

    fn atom(&mut self) -> Parsed<Node> {
        let start = self.input.at;
        match self.input.take().unwrap_or_default() {
            '.' => self
                .input
                .class(start, sets::dot(Syntax::Emacs, self.flags), true),
            '[' => self.class(start),
            '$' if self.at_branch_end() => {
                Ok(self.assertion(start, Assertion::LineEnd(self.flags.lines(Syntax::Emacs))))
            }
            '\\' if self.input.eat("(") => self.group(start),
            // A count with nothing before it is plain text, but must be well formed.
            '\\' if self.input.sees("{") => {
                self.input.at = start;
                if let Some(((min, Some(max)), _)) = self.quantifier()?
                    && max < min
                {
                    return self.input.error(
                        start,
                        "this count is backwards: the smaller number goes first",
                    );
                }
                self.input.at = start + 1;
                self.escape(start)
            }
            '\\' => self.escape(start),
            value => Ok(self.literal(start, value)),
        }
    }

    fn literal(&mut self, start: usize, value: char) -> Node {
        self.input
            .folded_literal(start, value, Folding::of(Syntax::Emacs, self.flags))
    }

    fn assertion(&mut self, start: usize, assertion: Assertion) -> Node {
        self.input
            .leaf(start, TokenKind::Anchor, Kind::Assertion(assertion))
    }

    fn group(&mut self, start: usize) -> Parsed<Node> {
        let index = if self.input.eat("?") {
            let number = self.input.decimal();
            if number == Some(0) || !self.input.eat(":") {
                return self.input.error(
                    start,
                    r"`\(?` goes on as `\(?:` or, for a numbered group, `\(?1:`",
                );
            }
            if number > Some(MAX_REPETITION) {
                let message = format!("the group's number is over the limit of {MAX_REPETITION}");
                return Err(ParseError::limit(start..self.input.at, message));
            }
            let count = self
                .input
                .group_names
                .len()
                .max(number.unwrap_or(0) as usize);
            self.input.group_names.resize(count, None);
            number
        } else {
            Some(self.input.capture(None))
        };
        let opening = start..self.input.at;
        self.input.token(start, TokenKind::Group);
        self.input.enter(start)?;
        if let Some(index) = index
            && self.open_groups.contains(&index)
        {
            return self.input.error(
                start,
                format!("this group is inside another that has the number {index}"),
            );
        }
        self.open_groups.extend(index);
        let body = Box::new(self.alternation()?);
        self.open_groups.pop_if(|_| index.is_some());
        self.input.leave();
        if !self.input.eat(r"\)") {
            return Err(ParseError::new(
                opening,
                r"this `\(` is never closed; a plain `(` matches a parenthesis",
            ));
        }
        self.input.token(self.input.at - 2, TokenKind::Group);
        Ok(self.input.node(
            start,
            Kind::Group {
                body,
                index,
                name: None,
                stands_for: None,
            },
        ))
    }

    fn escape(&mut self, start: usize) -> Parsed<Node> {
        let Some(letter) = self.input.take() else {
            return self.input.error(
                start,
                r"the pattern ends in a backslash; write `\\` to match one",
            );
        };
        let word = |parser: &mut Self, test| parser.boundary(start, test, Construct::Word(test));
        Ok(match letter {
            '`' => self.assertion(start, Assertion::TextStart),
            '\'' => self.assertion(start, Assertion::TextEnd),
            '=' => self
                .input
                .opaque(start, TokenKind::Anchor, "the position of point"),
            'b' => word(self, WordTest::Boundary)?,
            'B' => word(self, WordTest::NotBoundary)?,
            '<' => word(self, WordTest::Start)?,
            '>' => word(self, WordTest::End)?,
            '_' if self.input.eat("<") => {
                self.boundary(start, WordTest::Start, Construct::SymbolStart)?
            }
            '_' if self.input.eat(">") => {
                self.boundary(start, WordTest::End, Construct::SymbolEnd)?
            }
            '_' => return self.input.error(start, r"`\_` goes on as `\_<` or `\_>`"),
            'w' | 'W' => self.syntax_class(start, 'w', letter == 'W')?,
            's' | 'S' | 'c' | 'C' => match self.input.take() {
                None => {
                    return self.input.error(
                        start,
                        format!(r"`\{letter}` needs one more character, as in `\s-` or `\cg`"),
                    );
                }
                Some(code) if "sS".contains(letter) => {
                    self.syntax_class(start, code, letter == 'S')?
                }
                Some(_) => self.input.opaque(
                    start,
                    TokenKind::Class,
                    "a character chosen by its category",
                ),
            },
            '1'..='9' => {
                let index = u32::from(letter) - u32::from('0');
                if index as usize > self.input.group_names.len() {
                    return self
                        .input
                        .error(start, format!("there is no group {index} to refer to"));
                }
                if self.open_groups.contains(&index) {
                    return self
                        .input
                        .error(start, format!("group {index} cannot refer to itself"));
                }
                let ignore_case = self.flags.ignore_case;
                let kind = Kind::Backreference {
                    index,
                    ignore_case,
                    unset_matches: false,
                };
                self.input.leaf(start, TokenKind::Backreference, kind)
            }
            _ => {
                self.input.token(start, TokenKind::Escape);
                self.literal(start, letter)
            }
        })
    }

    /// A boundary of a word or a symbol. Assertions do not know syntax tables, so this looks around.
    fn boundary(&mut self, start: usize, test: WordTest, construct: Construct) -> Parsed<Node> {
        if self.flags.underscore_in_words {
            // Which punctuation may start or end a symbol depends on the mode, so any may.
            let test = match construct {
                Construct::SymbolStart => WordTest::StartHalf,
                Construct::SymbolEnd => WordTest::EndHalf,
                _ => test,
            };
            return Ok(self.assertion(
                start,
                Assertion::Word {
                    test,
                    words: Words::Unicode,
                },
            ));
        }
        let meaning = match construct {
            Construct::Word(_) => boundary::of_word(test, &self.table.words),
            _ => {
                let mut constituents = self.table.words.clone();
                constituents.union(&self.table.symbols);
                test.with_characters(&constituents)
            }
        };
        self.input
            .construct(start, TokenKind::Anchor, construct, meaning)
    }

    fn syntax_class(&mut self, start: usize, code: char, negated: bool) -> Parsed<Node> {
        let mut set = match code {
            'w' => named_class("word", self.flags, self.table),
            '-' | ' ' => named_class("space", self.flags, self.table),
            _ => self.table.class(code),
        };
        if let Some(set) = &mut set
            && self.flags.underscore_in_words
            && code != 'w'
        {
            set.difference(crate::word_set());
        }
        match set {
            Some(set) => {
                self.input
                    .class(start, if negated { complement(&set) } else { set }, negated)
            }
            None => Ok(self.input.opaque(
                start,
                TokenKind::Class,
                "a character chosen by the mode's syntax table",
            )),
        }
    }

    fn class(&mut self, start: usize) -> Parsed<Node> {
        let negated = self.input.eat("^");
        let first = self.input.at;
        let mut ranges = Vec::new();
        loop {
            let at = self.input.at;
            if let Some(set) = self.class_name()? {
                self.input.count_ranges(at, &set)?;
                ranges.extend(set.iter());
                continue;
            }
            let low = match self.input.take() {
                None => {
                    return Err(ParseError::new(
                        start..start + 1,
                        r"this `[` is never closed; write `\[` to match a bracket",
                    ));
                }
                Some(']') if at > first => break,
                Some(low) => low,
            };
            let is_range = !self.input.sees("-]") && self.input.eat("-");
            let high = if is_range {
                self.input.take().unwrap_or(low)
            } else {
                low
            };
            self.input.note_written(low);
            // A backwards range is empty, and no error.
            if low <= high {
                ranges.push(CharRange::new(low, high));
            }
        }
        let mut set = CharSet::new(ranges);
        Folding::of(Syntax::Emacs, self.flags).apply(&mut set);
        self.input
            .class(start, if negated { complement(&set) } else { set }, negated)
    }

    /// Reads `[:alpha:]`, if that is what follows.
    fn class_name(&mut self) -> Parsed<Option<CharSet>> {
        let start = self.input.at;
        if self.input.eat("[:") {
            let rest = self.input.rest();
            if let Some((name, _)) = rest[..rest.floor_char_boundary(LONGEST_NAME)].split_once(":]")
            {
                self.input.at += name.len() + 2;
                self.input.has_uppercase |= matches!(name, "upper" | "lower");
                return match named_class(name, self.flags, self.table) {
                    None => self
                        .input
                        .error(start, format!("`{name}` is not the name of a class")),
                    set => Ok(set),
                };
            }
        }
        self.input.at = start;
        Ok(None)
    }
}
