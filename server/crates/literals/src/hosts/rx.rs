//! Translates Emacs's `rx` notation into the regexp that it stands for.
//!
//! Each character of the result points at the form that made it. A form that is not understood,
//! such as one defined by `rx-define`, becomes a hole.

use derivex_syntax::Span;
use tree_sitter::Node;

use super::lisp::operands;
use crate::decoded::Decoded;
use crate::escapes::{Quoting, unescape};
use crate::file::File;
use crate::nodes::named_children;

/// Where a piece of regexp can stand without brackets around it.
#[derive(Clone, Copy, PartialEq)]
enum Precedence {
    /// Anywhere, even before a postfix operator.
    Atom,
    /// Anywhere in a sequence.
    Sequence,
    /// First in a sequence: `^` is a plain character elsewhere.
    First,
    /// Last in a sequence, as `$` must be.
    Last,
    /// Only as a whole branch.
    Branch,
}

struct Piece(Decoded, Precedence);

/// Deeper forms become holes.
const DEEPEST_FORM: usize = 64;

const SYMBOLS: &[(&[&str], &str, Precedence)] = &[
    (&["bol", "line-start"], "^", Precedence::First),
    (&["eol", "line-end"], "$", Precedence::Last),
    (
        &["bos", "bot", "string-start", "buffer-start"],
        r"\`",
        Precedence::Sequence,
    ),
    (
        &["eos", "eot", "string-end", "buffer-end"],
        r"\'",
        Precedence::Sequence,
    ),
    (&["bow", "word-start"], r"\<", Precedence::Sequence),
    (&["eow", "word-end"], r"\>", Precedence::Sequence),
    (&["symbol-start"], r"\_<", Precedence::Sequence),
    (&["symbol-end"], r"\_>", Precedence::Sequence),
    (&["word-boundary"], r"\b", Precedence::Sequence),
    (&["not-word-boundary"], r"\B", Precedence::Sequence),
    (&["point"], r"\=", Precedence::Sequence),
    (&["nonl", "not-newline", "any"], ".", Precedence::Atom),
    (&["anything", "anychar"], "[^z-a]", Precedence::Atom),
    (&["not-wordchar"], r"\W", Precedence::Atom),
    (&["unmatchable"], r"\`a\`", Precedence::Sequence),
];

/// The named classes, each under its name in a regexp and then its other names.
const CLASSES: &[&[&str]] = &[
    &["alnum", "alphanumeric"],
    &["alpha", "letter", "alphabetic"],
    &["ascii"],
    &["blank"],
    &["cntrl", "control"],
    &["digit", "numeric", "num"],
    &["graph", "graphic"],
    &["lower", "lower-case"],
    &["nonascii"],
    &["print", "printing"],
    &["punct", "punctuation"],
    &["space", "whitespace", "white"],
    &["upper", "upper-case"],
    &["word", "wordchar"],
    &["xdigit", "hex-digit", "hex"],
];

const SYNTAX_CODES: &[(&str, char)] = &[
    ("whitespace", '-'),
    ("punctuation", '.'),
    ("word", 'w'),
    ("symbol", '_'),
    ("open-parenthesis", '('),
    ("close-parenthesis", ')'),
    ("expression-prefix", '\''),
    ("string-quote", '"'),
    ("paired-delimiter", '$'),
    ("escape", '\\'),
    ("character-quote", '/'),
    ("comment-start", '<'),
    ("comment-end", '>'),
    ("string-delimiter", '|'),
    ("comment-delimiter", '!'),
];

/// The regexp of a form `(rx …)`.
pub(super) fn translate<'a>(file: &File<'a>, form: Node<'a>) -> Decoded {
    Translator { file, depth: 0 }.sequence(&operands(form)).0
}

#[derive(Clone, Copy)]
struct Translator<'f, 'a> {
    file: &'f File<'a>,
    depth: usize,
}

impl<'a> Translator<'_, 'a> {
    fn form(mut self, form: Node<'a>) -> Piece {
        self.depth += 1;
        let piece = (self.depth < DEEPEST_FORM).then(|| self.known_form(form));
        piece.flatten().unwrap_or_else(|| {
            let mut hole = Decoded::default();
            hole.push_hole(form.byte_range());
            Piece(hole, Precedence::Atom)
        })
    }

    fn known_form(self, form: Node<'a>) -> Option<Piece> {
        let atom = |text: &str| Some(Piece(generated(text, form), Precedence::Atom));
        if let Some(text) = self.text(form) {
            let is_atom = text.chars().count() == 1;
            let precedence = if is_atom {
                Precedence::Atom
            } else {
                Precedence::Sequence
            };
            return Some(Piece(generated(&quoted(&text), form), precedence));
        }
        if form.kind() == "symbol" {
            let name = self.file.text_of(form);
            return match SYMBOLS.iter().find(|(names, ..)| names.contains(&name)) {
                Some(&(_, text, precedence)) => Some(Piece(generated(text, form), precedence)),
                None => atom(&self.set(&[form], "")?),
            };
        }
        let (head, items) = (self.file.text_of(form.child(1)?), operands(form));
        let count = |index: usize| self.file.text_of(*items.get(index)?).parse::<u32>().ok();
        let repeat = |skipped: usize, operator: &str| {
            let mut body =
                bracketed_unless(self.sequence(items.get(skipped..)?), &[Precedence::Atom]);
            body.push_generated(operator, closer(form));
            Some(Piece(body, Precedence::Sequence))
        };
        let group = |skipped: usize, opener: &str| {
            let mut group = Decoded::default();
            group.push_generated(opener, form.start_byte()..form.start_byte() + 1);
            group.append(self.sequence(items.get(skipped..)?).0);
            group.push_generated(r"\)", closer(form));
            Some(Piece(group, Precedence::Atom))
        };
        match head.trim_end() {
            "seq" | ":" | "and" | "sequence" => Some(self.sequence(&items)),
            "or" | "|" => self.alternation(form, items.clone()),
            "group" | "submatch" => group(0, r"\("),
            "group-n" | "submatch-n" => group(1, &format!(r"\(?{}:", count(0)?)),
            "*" | "0+" | "zero-or-more" => repeat(0, "*"),
            "+" | "1+" | "one-or-more" => repeat(0, "+"),
            "?" | r"\?" | "opt" | "optional" | "zero-or-one" => repeat(0, "?"),
            lazy @ ("*?" | "+?" | "??") => repeat(0, lazy),
            "**" | "repeat" if count(1).is_some() => {
                repeat(2, &format!(r"\{{{},{}\}}", count(0)?, count(1)?))
            }
            "=" | "repeat" => repeat(1, &format!(r"\{{{}\}}", count(0)?)),
            ">=" => repeat(1, &format!(r"\{{{},\}}", count(0)?)),
            "any" | "in" | "char" => atom(&self.set(&items, "")?),
            "not-char" => atom(&self.set(&items, "^")?),
            "not" => atom(&self.negation(*items.first()?)?),
            "syntax" => atom(&format!(r"\s{}", self.syntax_code(&items)?)),
            "backref" => atom(&format!(r"\{}", count(0)?)),
            "regexp" | "regex" => Some(Piece(
                self.file
                    .value(*items.first()?)
                    .filter(|it| it.0 == items[0])?
                    .1,
                Precedence::Branch,
            )),
            _ => None,
        }
    }

    fn sequence(self, forms: &[Node<'a>]) -> Piece {
        if let [form] = forms {
            return self.form(*form);
        }
        let (mut all, mut is_first, mut is_last) = (Decoded::default(), false, false);
        for (index, form) in forms.iter().enumerate() {
            let piece = self.form(*form);
            let mut allowed = vec![Precedence::Atom, Precedence::Sequence];
            allowed.extend((index == 0).then_some(Precedence::First));
            allowed.extend((index + 1 == forms.len()).then_some(Precedence::Last));
            is_first |= index == 0 && piece.1 == Precedence::First;
            is_last = piece.1 == Precedence::Last;
            all.append(bracketed_unless(piece, &allowed));
        }
        let precedence = match (is_first, is_last) {
            (false, false) => Precedence::Sequence,
            (true, false) => Precedence::First,
            (false, true) => Precedence::Last,
            (true, true) => Precedence::Branch,
        };
        Piece(all, precedence)
    }

    /// Among plain strings, `rx` prefers the longest, wherever it is listed.
    fn alternation(self, form: Node<'a>, mut branches: Vec<Node<'a>>) -> Option<Piece> {
        branches.first()?;
        let is_plain = branches.iter().all(|it| self.text(*it).is_some());
        if is_plain {
            branches
                .sort_by_cached_key(|it| std::cmp::Reverse(self.text(*it).map(|text| text.len())));
        }
        let mut all = Decoded::default();
        for (index, branch) in branches.into_iter().enumerate() {
            all.push_generated(
                if index > 0 { r"\|" } else { "" },
                branch.start_byte()..branch.start_byte(),
            );
            all.append(self.form(branch).0);
        }
        if is_plain {
            // The characters must stay in the order of their places in the source.
            all = generated(&all.text(), form);
        }
        Some(Piece(all, Precedence::Branch))
    }

    fn negation(self, form: Node<'a>) -> Option<String> {
        if form.kind() != "list" {
            let is_boundary = self.file.text_of(form) == "word-boundary";
            return if is_boundary {
                Some(r"\B".to_owned())
            } else {
                self.set(&[form], "^")
            };
        }
        match self.file.text_of(form.child(1)?) {
            "any" | "in" | "char" => self.set(&operands(form), "^"),
            "syntax" => Some(format!(r"\S{}", self.syntax_code(&operands(form))?)),
            _ => None,
        }
    }

    /// The bracket expression for the arguments of `any`, with `negation` after its `[`.
    fn set(self, items: &[Node<'a>], negation: &str) -> Option<String> {
        let (mut ranges, mut classes) = (Vec::new(), String::new());
        for &item in items {
            if let Some(text) = self.text(item) {
                let characters: Vec<char> = text.chars().collect();
                let mut rest = characters.as_slice();
                while let [first, after @ ..] = rest {
                    let (last, after) = match after {
                        ['-', last, after @ ..] => (last, after),
                        _ => (first, after),
                    };
                    ranges.push((*first, *last));
                    rest = after;
                }
            } else if item.kind() == "symbol" {
                let names = CLASSES
                    .iter()
                    .find(|it| it.contains(&self.file.text_of(item)))?;
                classes += &format!("[:{}:]", names[0]);
            } else {
                let ends = named_children(item);
                let end = |it: Option<&Node<'a>>| self.text(*it?)?.chars().next();
                ranges.push((end(ends.first())?, end(ends.last())?));
            }
        }
        // `]`, `^` and `-` are plain only in certain places, so they are taken out of the ranges.
        let mut special = String::new();
        for sign in [']', '^', '-'] {
            let (below, above) = (char::from(sign as u8 - 1), char::from(sign as u8 + 1));
            special.extend(
                ranges
                    .iter()
                    .any(|it| (it.0..=it.1).contains(&sign))
                    .then_some(sign),
            );
            let parts = ranges
                .iter()
                .flat_map(|it| [(it.0, it.1.min(below)), (it.0.max(above), it.1)]);
            ranges = parts.filter(|it| it.0 <= it.1).collect();
        }
        ranges.sort_unstable();
        let spell = |&(first, last): &(char, char)| {
            if first == last {
                first.to_string()
            } else {
                format!("{first}-{last}")
            }
        };
        let middle = ranges.iter().map(spell).collect::<String>() + &classes;
        let (first, last) = special.split_at(usize::from(special.starts_with(']')));
        match [negation, first, &middle, last].concat().as_str() {
            "" => None,
            "^" if negation.is_empty() => Some(r"\^".to_owned()),
            "^-" if negation.is_empty() => Some("[-^]".to_owned()),
            members => Some(format!("[{members}]")),
        }
    }

    fn syntax_code(self, items: &[Node]) -> Option<char> {
        let name = self.file.text_of(*items.first()?);
        SYNTAX_CODES.iter().find(|it| it.0 == name).map(|it| it.1)
    }

    /// The value of a string or a character.
    fn text(self, form: Node<'a>) -> Option<String> {
        let mut decoded = Decoded::default();
        match form.kind() {
            "string" => decoded = self.file.evaluate(form),
            "char" if self.file.text_of(form) == r"?\ " => return Some(" ".to_owned()),
            "char" => unescape(
                self.file.text,
                form.start_byte() + 1..form.end_byte(),
                Quoting::Lisp,
                &mut decoded,
            ),
            _ => return None,
        }
        (!decoded.has_holes() && !decoded.doubtful).then(|| decoded.text())
    }
}

fn generated(text: &str, form: Node) -> Decoded {
    let mut decoded = Decoded::default();
    decoded.push_generated(text, form.byte_range());
    decoded
}

/// The closing parenthesis of a form.
fn closer(form: Node) -> Span {
    form.end_byte() - 1..form.end_byte()
}

fn quoted(text: &str) -> String {
    let escaped = |c: char| {
        "[*.\\?+^$"
            .contains(c)
            .then_some('\\')
            .into_iter()
            .chain([c])
    };
    text.chars().flat_map(escaped).collect()
}

/// A piece in `\(?:…\)`, unless its precedence is one of those `allowed`.
fn bracketed_unless(Piece(piece, precedence): Piece, allowed: &[Precedence]) -> Decoded {
    let (Some(first), Some(last)) = (piece.characters.first(), piece.characters.last()) else {
        return piece;
    };
    if allowed.contains(&precedence) {
        return piece;
    }
    let (start, end) = (first.source.start, last.source.end);
    let mut group = Decoded::default();
    group.push_generated(r"\(?:", start..start);
    group.append(piece);
    group.push_generated(r"\)", end..end);
    group
}
