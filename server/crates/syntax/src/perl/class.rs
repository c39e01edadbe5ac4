//! `[…]`.

use super::Parser;
use super::escape::{BYTE, Item, Position, SURROGATE};
use crate::Syntax::*;
use crate::property::posix_in;
use crate::reader::Parsed;
use crate::sets::Folding;
use crate::{
    Assertion, CharRange, CharSet, Kind, Node, ParseError, TokenKind, WordTest, any_set, complement,
};

/// What holds for a class and all those nested in it.
#[derive(Default)]
pub(super) struct Context {
    /// Whether `[` opens a class, and `&&` is an operator.
    nests: bool,
    /// A member whose characters are not known.
    pub opaque: Option<&'static str>,
    pub has_surrogate: bool,
}

/// Members side by side. Named classes come already folded, and are too large to fold again.
#[derive(Default)]
struct Union {
    written: Vec<CharRange>,
    named: Option<CharSet>,
    /// The bytes from 0x80 that are members, one bit each.
    high_bytes: u128,
    has_members: bool,
}

type Operator = fn(&mut CharSet, &CharSet);

/// The left operand, unless nothing was written there, and the operator after it.
type Pending = Option<(Option<CharSet>, Operator)>;

impl Parser<'_> {
    /// Reads a class from after its `[`.
    pub(super) fn class(&mut self, start: usize) -> Parsed<Node> {
        if self.flags.class_sets {
            return self.class_set(start);
        }
        if self.syntax == Php {
            for (rest, test) in [("[:<:]]", WordTest::Start), ("[:>:]]", WordTest::End)] {
                if self.input.eat(rest) {
                    return Ok(self.assertion(
                        start,
                        Assertion::Word {
                            test,
                            words: self.flags.words(Php),
                        },
                    ));
                }
            }
            if let Some(length) = self.posix_length() {
                self.input.at += length;
                return self.input.error(
                    start,
                    "a POSIX class goes inside a class, as in `[[:alpha:]]`",
                );
            }
        }
        let depth = self.input.depth;
        let mut context = Context {
            nests: matches!(self.syntax, Regex | Rust | Java | Ruby),
            ..Context::default()
        };
        let negated = self.input.sees("^");
        if self.syntax == Ruby && self.flags.ignore_case {
            return self.ruby_folded_class(start, negated);
        }
        let set = match self.bracketed(start, &mut context) {
            // People also type `[[]` and `[^]`, which other flavours take.
            Err(error) if self.syntax == Regex && !error.is_limit => {
                (self.input.at, self.input.depth, self.quoting) = (start + 1, depth, false);
                context.nests = false;
                self.bracketed(start, &mut context).or_else(|_| {
                    (self.input.at, self.quoting) = (start + 1, false);
                    self.input.eat("^]").then(any_set).ok_or(error)
                })?
            }
            result => result?,
        };
        self.finish_class(start, set, negated, &context)
    }

    /// Ruby folds the case of a class once, after every complement but the outermost.
    fn ruby_folded_class(&mut self, start: usize, negated: bool) -> Parsed<Node> {
        self.flags.ignore_case = false;
        let mut class = self.class(start)?;
        self.flags.ignore_case = true;
        if let Kind::Class { set, .. } = &mut class.kind {
            let mut listed = if negated {
                complement(set)
            } else {
                set.clone()
            };
            // `\W` holds the Kelvin sign, but must not bring in `k`.
            let has_word_class = [r"\w", r"\W"]
                .iter()
                .any(|name| self.input.since(start).contains(name));
            let folding = if has_word_class {
                Folding::Apart
            } else {
                Folding::Unicode
            };
            folding.apply(&mut listed);
            *set = if negated { complement(&listed) } else { listed };
        }
        Ok(class)
    }

    pub(super) fn finish_class(
        &mut self,
        start: usize,
        set: CharSet,
        negated: bool,
        context: &Context,
    ) -> Parsed<Node> {
        // Where a character is a code point, no text holds a surrogate, so it makes no difference.
        let counts_units =
            self.syntax == DotNet || self.syntax == JavaScript && !self.flags.unicode;
        let is_unknown =
            context.has_surrogate && !negated && (counts_units || set.ranges().is_empty());
        match context.opaque.or(is_unknown.then_some(SURROGATE)) {
            Some(member) => Ok(self.input.opaque(
                start,
                TokenKind::Class,
                &format!("a class that holds {member}"),
            )),
            None => self.input.class(start, set, negated),
        }
    }

    pub(super) fn unclosed_class(start: usize) -> ParseError {
        ParseError::new(
            start..start + 1,
            r"this `[` is never closed; write `\[` to match a bracket",
        )
    }

    fn bracketed(&mut self, start: usize, context: &mut Context) -> Parsed<CharSet> {
        if self.syntax != Java {
            self.skip_in_class();
        }
        let negated = !self.quoting && self.input.eat("^");
        let (mut union, mut pending) = (Union::default(), None);
        self.skip_in_class();
        // In the `regex` crate, leading hyphens and a leading `]` start no range.
        while matches!(self.syntax, Regex | Rust)
            && !self.quoting
            && let Some(plain @ ('-' | ']')) = self.input.peek()
        {
            if plain == ']' && union.has_members {
                break;
            }
            self.input.take();
            self.add(start, Item::Code(plain.into()), &mut union, context)?;
            if plain == ']' {
                break;
            }
        }
        loop {
            self.skip_in_class();
            if self.input.rest().is_empty() {
                return Err(Self::unclosed_class(start));
            }
            let may_close = union.has_members || pending.is_some() || self.syntax == JavaScript;
            let subtracted = if may_close {
                self.subtraction(context)?
            } else {
                None
            };
            if !self.quoting && may_close && self.input.eat("]") {
                let set = match self.combine(pending, union, context) {
                    Some(set) => set,
                    None if self.syntax == Java => {
                        return self.input.error(start, "`&&` has nothing on either side");
                    }
                    None => CharSet::empty(),
                };
                let mut set = if negated { complement(&set) } else { set };
                subtracted
                    .iter()
                    .for_each(|subtracted| set.difference(subtracted));
                return Ok(set);
            }
            if subtracted.is_some() {
                return self
                    .input
                    .error(start, "a subtraction must come last in its class");
            }
            if let Some(operator) = self.operator(context) {
                self.input.at += 2;
                let left = self.combine(pending, std::mem::take(&mut union), context);
                left.iter()
                    .try_for_each(|left| self.input.count_ranges(start, left))?;
                pending = Some((left, operator));
            } else {
                self.member(&mut union, context)?;
            }
        }
    }

    /// Reads .NET's `-[…]`, if that is what follows.
    fn subtraction(&mut self, context: &mut Context) -> Parsed<Option<CharSet>> {
        if self.syntax != DotNet || !self.input.eat("-[") {
            return Ok(None);
        }
        self.nested(self.input.at - 1, context).map(Some)
    }

    fn nested(&mut self, start: usize, context: &mut Context) -> Parsed<CharSet> {
        self.input.enter(start)?;
        let set = self.bracketed(start, context)?;
        self.input.leave();
        Ok(set)
    }

    fn skip_in_class(&mut self) {
        let verbose = self.flags.verbose && matches!(self.syntax, Regex | Rust | Java);
        let skips_spaces = self.flags.verbose_classes;
        while self.syntax != Go && self.quote_escape()
            || !self.quoting
                && (verbose && self.skip_blank()
                    || skips_spaces && (self.input.eat(" ") || self.input.eat("\t")))
        {}
    }

    fn operator(&self, context: &Context) -> Option<Operator> {
        match (self.input.rest().get(..2)?, self.syntax) {
            _ if !context.nests || self.quoting => None,
            ("&&", _) => Some(CharSet::intersect),
            ("--", Regex | Rust) => Some(CharSet::difference),
            ("~~", Regex | Rust) => Some(CharSet::symmetric_difference),
            _ => None,
        }
    }

    /// The set so far, unless nothing has been written.
    fn combine(&self, pending: Pending, union: Union, context: &mut Context) -> Option<CharSet> {
        let mut set = CharSet::new(union.written);
        match self.folding() {
            Folding::Unicode if self.syntax == Java => Folding::Outward.apply(&mut set),
            folding => folding.apply(&mut set),
        }
        union.named.iter().for_each(|named| set.union(named));
        match union.high_bytes {
            0 => {}
            // `[\x80-\xff]` is how a pattern over bytes says "any character that is not ASCII".
            u128::MAX => set.push(CharRange::new('\u{80}', char::MAX)),
            _ => context.opaque = Some(BYTE),
        }
        let right = union.has_members.then_some(set);
        match (pending, right) {
            (None, right) => right,
            // Java ignores an `&&` with nothing on one side.
            (Some((None, _)), other) | (Some((other, _)), None) if self.syntax == Java => other,
            (Some((left, operator)), right) => {
                let mut left = left.unwrap_or_else(CharSet::empty);
                operator(&mut left, &right.unwrap_or_else(CharSet::empty));
                Some(left)
            }
        }
    }

    /// Reads a character, a range or a class.
    fn member(&mut self, union: &mut Union, context: &mut Context) -> Parsed<()> {
        let start = self.input.at;
        let is_bracketed = !self.quoting && self.input.sees("[");
        let low = self.class_item(union, context, true)?;
        self.skip_in_class();
        let hyphen = self.input.at;
        let mut is_range = !self.quoting && self.operator(context).is_none() && self.input.eat("-");
        if is_range {
            self.skip_in_class();
            is_range = self.quoting
                || match (self.input.peek(), self.syntax) {
                    (None | Some(']'), _) | (Some('['), Java | DotNet) => false,
                    (_, Ruby) => {
                        !self.input.sees("&&") && (!self.input.sees("[") || self.input.sees("[:"))
                    }
                    _ => true,
                };
        }
        // After a class, these dialects take the hyphen for the next member.
        let ends_at_class = match self.syntax {
            Rust => is_bracketed,
            Ruby => is_bracketed && !self.input.text[start..].starts_with("[:"),
            Regex | Go | Java | DotNet => true,
            _ => false,
        };
        if !is_range || ends_at_class && matches!(low, Item::Set { .. }) {
            if self.input.at != hyphen {
                (self.input.at, self.quoting) = (hyphen, false);
            }
            return self.add(start, low, union, context);
        }
        let high = self.class_item(union, context, matches!(self.syntax, Ruby | Php))?;
        let written = self.input.since(start);
        let is_lenient = self.syntax == Regex || self.syntax == JavaScript && !self.flags.unicode;
        match (code_of(&low), code_of(&high)) {
            (Some(first), Some(last)) if first > last => {
                self.input.error(start, format!(r"the range `{written}` is backwards; write `\-` to match a hyphen"))
            }
            (Some(first), Some(last)) if matches!(high, Item::Byte(_)) => {
                (first..=last).try_for_each(|byte| {
                    let item = if byte < 0x80 { Item::Code(byte) } else { Item::Byte(byte as u8) };
                    self.add(start, item, union, context)
                })
            }
            (Some(first), Some(last)) => {
                self.add_range(first, last, union, context);
                Ok(())
            }
            _ if !is_lenient && [&low, &high].iter().any(|end| matches!(end, Item::Set { .. })) => {
                self.input.error(start, format!(r"`{written}` is no range, as one end is a class; write `\-` to match a hyphen"))
            }
            _ => [low, Item::Code('-'.into()), high].into_iter().try_for_each(|item| self.add(start, item, union, context)),
        }
    }

    fn class_item(
        &mut self,
        union: &mut Union,
        context: &mut Context,
        may_nest: bool,
    ) -> Parsed<Item> {
        let start = self.input.at;
        let character = self.input.take().unwrap_or_default();
        match character {
            _ if self.quoting => {}
            '\\' => {
                let listed = self.code_point_list(start)?;
                let Some((&last, others)) = listed.split_last() else {
                    return self.item(start, Position::InClass);
                };
                others
                    .iter()
                    .for_each(|&other| self.add_range(other.into(), other.into(), union, context));
                return Ok(Item::Code(last.into()));
            }
            '[' if may_nest => {
                if let Some(set) = self.posix_class(start)? {
                    return Ok(Item::Set {
                        set,
                        negated: false,
                    });
                }
                if context.nests {
                    return Ok(Item::Set {
                        set: self.nested(start, context)?,
                        negated: false,
                    });
                }
            }
            _ => {}
        }
        Ok(Item::Code(character.into()))
    }

    /// The length of what the dialect takes for a POSIX class after a `[`, whether or not it knows the name.
    fn posix_length(&self) -> Option<usize> {
        /// No name is this long. The bound keeps a pattern of many `[:` from taking quadratic time.
        const LONGEST: usize = 64;
        let rest = self.input.rest();
        let delimiter = rest.chars().next().filter(|&delimiter| {
            delimiter == ':' || self.syntax == Php && ".=".contains(delimiter)
        })?;
        let inside = &rest[1..rest.floor_char_boundary(LONGEST)];
        let name = &inside[..inside.find(&format!("{delimiter}]"))?];
        let is_name = match self.syntax {
            Go => true,
            Php => {
                !name.replace(r"\]", "").contains(']') && !name.contains(&format!("[{delimiter}"))
            }
            Regex | Rust | Ruby => !name.contains(']'),
            _ => false,
        };
        is_name.then_some(name.len() + 3)
    }

    /// Reads `[:alpha:]` from after its `[`, if that is what follows.
    fn posix_class(&mut self, start: usize) -> Parsed<Option<CharSet>> {
        let Some(length) = self.posix_length() else {
            return Ok(None);
        };
        let written = &self.input.rest()[1..length - 2];
        let name = written.strip_prefix('^').unwrap_or(written);
        let set = posix_in(name, self.syntax, self.flags).filter(|_| self.input.sees(":"));
        match (set, self.syntax) {
            (Some(set), _) => {
                self.input.at += length;
                self.input.has_uppercase |= matches!(name, "upper" | "lower");
                Ok(Some(if name == written {
                    set
                } else {
                    complement(&set)
                }))
            }
            (None, Go | Ruby | Php) => {
                self.input.at += length;
                self.input
                    .error(start, format!("`{name}` is not the name of a POSIX class"))
            }
            _ => Ok(None),
        }
    }

    fn add(
        &mut self,
        start: usize,
        item: Item,
        union: &mut Union,
        context: &mut Context,
    ) -> Parsed<()> {
        union.has_members = true;
        match item {
            Item::Code(code) => self.add_range(code, code, union, context),
            Item::Byte(byte) => union.high_bytes |= 1 << (byte - 0x80),
            Item::Opaque(description) => context.opaque = Some(description),
            Item::Set { set, .. } => match &mut union.named {
                Some(named) => {
                    named.union(&set);
                    self.input.count_ranges(start, named)?;
                }
                None => union.named = Some(set),
            },
        }
        Ok(())
    }

    fn add_range(&mut self, low: u32, high: u32, union: &mut Union, context: &mut Context) {
        union.has_members = true;
        union.written.extend(self.characters(low, high, context));
    }

    /// The characters in a range of code points that the user wrote.
    pub(super) fn characters(
        &mut self,
        low: u32,
        high: u32,
        context: &mut Context,
    ) -> Option<CharRange> {
        let (low, high) = (char::from_u32(low), char::from_u32(high));
        context.has_surrogate |= low.is_none() || high.is_none();
        low.into_iter()
            .chain(high)
            .for_each(|end| self.input.note_written(end));
        let (low, high) = (low.unwrap_or('\u{e000}'), high.unwrap_or('\u{d7ff}'));
        (low <= high).then(|| CharRange::new(low, high))
    }
}

fn code_of(item: &Item) -> Option<u32> {
    match *item {
        Item::Code(code) => Some(code),
        Item::Byte(byte) => Some(byte.into()),
        _ => None,
    }
}
