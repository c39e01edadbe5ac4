//! `[…]`.

use super::Parser;
use super::escape::{Item, SURROGATE};
use crate::Syntax::*;
use crate::property::posix;
use crate::reader::Parsed;
use crate::{CharRange, CharSet, Node, ParseError, TokenKind, any_set, complement};

/// What holds for a class and all those nested in it.
struct Context {
    /// Whether `[` opens a class, and `&&` is an operator.
    nests: bool,
    /// A member whose characters are not known.
    opaque: Option<&'static str>,
    has_surrogate: bool,
}

/// Members side by side. Named classes come already folded, and are too large to fold again.
#[derive(Default)]
struct Union {
    written: Vec<CharRange>,
    named: Option<CharSet>,
}

type Operator = fn(&mut CharSet, &CharSet);

impl Parser<'_> {
    /// Reads a class from after its `[`.
    pub(super) fn class(&mut self, start: usize) -> Parsed<Node> {
        let nests = matches!(self.syntax, Regex | Rust | Java | Ruby) || self.flags.class_sets;
        let depth = self.input.depth;
        let mut context = Context {
            nests,
            opaque: None,
            has_surrogate: false,
        };
        let negated = self.input.sees("^");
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
        match context
            .opaque
            .or((context.has_surrogate && !negated).then_some(SURROGATE))
        {
            Some(member) => Ok(self.input.opaque(
                start,
                TokenKind::Class,
                &format!("a class that holds {member}"),
            )),
            None => self.input.class(start, set, negated),
        }
    }

    fn bracketed(&mut self, start: usize, context: &mut Context) -> Parsed<CharSet> {
        self.skip_in_class();
        let negated = !self.quoting && self.input.eat("^");
        let mut union = Union::default();
        let mut pending: Option<(CharSet, Operator)> = None;
        let mut first = true;
        self.skip_in_class();
        // In the `regex` crate, leading hyphens and a leading `]` start no range.
        while matches!(self.syntax, Regex | Rust) && !self.quoting {
            let character = if self.input.eat("-") {
                '-'
            } else if first && self.input.eat("]") {
                ']'
            } else {
                break;
            };
            union.written.push(CharRange::new(character, character));
            first = false;
            if character == ']' {
                break;
            }
        }
        loop {
            self.skip_in_class();
            if self.input.rest().is_empty() {
                return Err(ParseError::new(
                    start..start + 1,
                    r"this `[` is never closed; write `\[` to match a bracket",
                ));
            }
            if !self.quoting && (!first || self.syntax == JavaScript) && self.input.eat("]") {
                let set = self.combine(pending, union);
                return Ok(if negated { complement(&set) } else { set });
            }
            if let Some(operator) = self.operator(context) {
                self.input.at += 2;
                let left = self.combine(pending, std::mem::take(&mut union));
                self.input.count_ranges(start, &left)?;
                pending = Some((left, operator));
            } else {
                self.member(&mut union, context)?;
            }
            first = false;
        }
    }

    fn skip_in_class(&mut self) {
        let verbose = self.flags.verbose && matches!(self.syntax, Regex | Rust | Java);
        while self.quote_mark() || verbose && !self.quoting && self.skip_blank() {}
    }

    fn operator(&self, context: &Context) -> Option<Operator> {
        match (self.input.rest().get(..2)?, self.syntax) {
            _ if !context.nests || self.quoting => None,
            ("&&", _) => Some(CharSet::intersect),
            ("--", Regex | Rust | JavaScript) => Some(CharSet::difference),
            ("~~", Regex | Rust) => Some(CharSet::symmetric_difference),
            _ => None,
        }
    }

    fn combine(&self, pending: Option<(CharSet, Operator)>, union: Union) -> CharSet {
        let mut set = CharSet::new(union.written);
        self.folding().apply(&mut set);
        if let Some(named) = &union.named {
            set.union(named);
        }
        match pending {
            // Java ignores an `&&` with nothing on one side.
            Some((mut left, _))
                if self.syntax == Java && (left.ranges().is_empty() || set.ranges().is_empty()) =>
            {
                left.union(&set);
                left
            }
            Some((mut left, operator)) => {
                operator(&mut left, &set);
                left
            }
            None => set,
        }
    }

    /// Reads a character, a range or a class.
    fn member(&mut self, union: &mut Union, context: &mut Context) -> Parsed<()> {
        let start = self.input.at;
        let low = self.class_item(context, true)?;
        self.skip_in_class();
        let hyphen = self.input.at;
        let mut is_range = !self.quoting && self.operator(context).is_none() && self.input.eat("-");
        if is_range {
            self.skip_in_class();
            is_range = self.quoting || !matches!(self.input.peek(), None | Some(']'));
        }
        let strict = matches!(self.syntax, Python | Rust) || self.is_strict_javascript();
        let is_set = matches!(low, Item::Set(..));
        let after_nested = self.input.text[start..].starts_with('[') && is_set;
        if !is_range || is_set && (!strict || after_nested) {
            if self.input.at != hyphen {
                (self.input.at, self.quoting) = (hyphen, false);
            }
            return self.add(start, low, union, context);
        }
        let high = self.class_item(context, matches!(self.syntax, Java | Ruby))?;
        let written = self.input.since(start);
        match (low, high) {
            (Item::Code(low), Item::Code(high)) if low <= high => {
                self.add_range(low, high, union, context)
            }
            (Item::Code(_), Item::Code(_)) => {
                return self.input.error(
                    start,
                    format!(r"the range `{written}` is backwards; write `\-` to match a hyphen"),
                );
            }
            (Item::Set(..), _) | (_, Item::Set(..))
                if strict || matches!(self.syntax, Go | Php) =>
            {
                return self.input.error(start, format!(r"`{written}` is no range, as one end is a class; write `\-` to match a hyphen"));
            }
            (low, high) => {
                for item in [low, Item::Code('-'.into()), high] {
                    self.add(start, item, union, context)?;
                }
            }
        }
        Ok(())
    }

    fn class_item(&mut self, context: &mut Context, may_nest: bool) -> Parsed<Item> {
        let start = self.input.at;
        let character = self.input.take().unwrap_or_default();
        match character {
            _ if self.quoting => {}
            '\\' if self.flags.class_sets
                && self.input.eat("q{")
                && self.input.take_through('}').is_some() =>
            {
                return Ok(Item::Opaque("strings"));
            }
            '\\' => return self.item(start, true),
            '[' if may_nest => {
                if let Some(set) = self.posix_class(start)? {
                    return Ok(Item::Set(set, false));
                }
                if context.nests {
                    self.input.enter(start)?;
                    let set = self.bracketed(start, context)?;
                    self.input.leave();
                    return Ok(Item::Set(set, false));
                }
            }
            _ => {}
        }
        Ok(Item::Code(character.into()))
    }

    /// Reads `[:alpha:]` from after its `[`, if that is what follows.
    fn posix_class(&mut self, start: usize) -> Parsed<Option<CharSet>> {
        if matches!(self.syntax, Regex | Rust | Go | Ruby | Php) && self.input.eat(":") {
            let negated = self.input.eat("^");
            let name = self.input.take_while(|c| c.is_ascii_alphabetic());
            if self.input.eat(":]") {
                let unicode = self.syntax == Ruby || self.syntax == Php && self.flags.unicode;
                if let Some(mut set) = posix(name, unicode) {
                    self.folding().apply(&mut set);
                    return Ok(Some(if negated { complement(&set) } else { set }));
                }
                if matches!(self.syntax, Go | Php) {
                    return self
                        .input
                        .error(start, format!("`{name}` is not the name of a POSIX class"));
                }
            }
        }
        self.input.at = start + 1;
        Ok(None)
    }

    fn add(
        &mut self,
        start: usize,
        item: Item,
        union: &mut Union,
        context: &mut Context,
    ) -> Parsed<()> {
        match item {
            Item::Code(code) => self.add_range(code, code, union, context),
            Item::Opaque(description) => context.opaque = Some(description),
            Item::Set(set, _) => match &mut union.named {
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
        let (low, high) = (char::from_u32(low), char::from_u32(high));
        context.has_surrogate |= low.is_none() || high.is_none();
        low.into_iter()
            .chain(high)
            .for_each(|end| self.input.note_written(end));
        let (low, high) = (low.unwrap_or('\u{e000}'), high.unwrap_or('\u{d7ff}'));
        if low <= high {
            union.written.push(CharRange::new(low, high));
        }
    }
}
