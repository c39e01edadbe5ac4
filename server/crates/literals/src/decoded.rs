//! The value of a string expression, with the place where each character was written.

use derivex_syntax::Span;

/// What stands in a pattern for text that is only known at run time.
pub(super) const PLACEHOLDER: char = '…';

/// One character of a string's value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Character {
    /// The character.
    pub value: char,
    /// What stands for it in the expression: itself, an escape, or the name of a constant.
    pub source: Span,
    /// Where it is in the definition of that constant, if it comes from one.
    pub origin: Option<Span>,
    /// How it was written.
    pub form: Form,
}

/// How a character was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// In a string where a backslash stands for itself.
    Raw,
    /// In a string where a backslash is written twice.
    Quoted,
    /// Not at all: the host generates it, as Emacs does from an `rx` form.
    Generated,
    /// As an expression whose value is not known.
    Hole,
}

impl Character {
    /// Where it was typed.
    pub fn written(&self) -> Span {
        self.origin.clone().unwrap_or(self.source.clone())
    }
}

/// The placeholders of a format string.
#[derive(Clone, Copy)]
pub(super) enum Placeholders {
    /// `%s`, `%(name)5d`, with `%%` for itself.
    Percent,
    /// `{}`, `{name:>5}`, with `{{` and `}}` for themselves.
    Braces,
}

/// The argument that a placeholder asks for.
pub(super) enum Key<'a> {
    Position(usize),
    Name(&'a str),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Decoded {
    pub characters: Vec<Character>,
    /// Whether something in it may mean other than what was read.
    pub doubtful: bool,
    /// Whether it is one of Python's byte strings.
    pub is_bytes: bool,
}

impl Decoded {
    pub fn push(&mut self, value: char, source: Span, form: Form) {
        self.characters.push(Character {
            value,
            source,
            origin: None,
            form,
        });
    }

    pub fn push_hole(&mut self, source: Span) {
        self.push(PLACEHOLDER, source, Form::Hole);
    }

    /// Adds text that has no escapes. Compilers read a CRLF in a string as LF.
    pub fn push_raw(&mut self, text: &str, span: Span) {
        for (offset, value) in text[span.clone()].char_indices() {
            let start = span.start + offset;
            if !text[start..].starts_with("\r\n") {
                self.push(value, start..start + value.len_utf8(), Form::Raw);
            }
        }
    }

    /// Adds text that the host makes from the code at `source`.
    pub fn push_generated(&mut self, text: &str, source: Span) {
        for value in text.chars() {
            self.push(value, source.clone(), Form::Generated);
        }
    }

    pub fn append(&mut self, other: Decoded) {
        self.characters.extend(other.characters);
        self.doubtful |= other.doubtful;
        self.is_bytes |= other.is_bytes;
    }

    /// Adds a value that is written elsewhere and named at `name`.
    pub fn append_named(&mut self, mut value: Decoded, name: Span) {
        if value.is_blank() && !value.characters.is_empty() {
            return self.push_hole(name);
        }
        for character in &mut value.characters {
            character.origin = Some(character.written());
            character.source = name.clone();
        }
        self.append(value);
    }

    pub fn text(&self) -> String {
        self.characters.iter().map(|it| it.value).collect()
    }

    /// Whether there is nothing to explain: no character of it is known.
    pub fn is_blank(&self) -> bool {
        self.characters.iter().all(|it| it.form == Form::Hole)
    }

    pub fn has_holes(&self) -> bool {
        self.characters.iter().any(|it| it.form == Form::Hole)
    }

    /// Reads each of `signs` once where it is written twice, as an interpolated string does `{{`.
    pub fn merge_doubled(&mut self, signs: &[char]) {
        let mut can_merge = true;
        self.characters.dedup_by(|second, first| {
            let is_typed = first.origin.is_none() && second.origin.is_none();
            let is_pair = signs.contains(&first.value) && second.value == first.value;
            let merges = can_merge && is_typed && is_pair;
            if merges {
                first.source.end = second.source.end;
            }
            can_merge = !merges;
            merges
        });
    }

    /// Reads this as a format string. A placeholder whose argument is not known, or that pads or
    /// converts it, becomes a hole.
    pub fn formatted(
        mut self,
        placeholders: Placeholders,
        argument: &dyn Fn(Key) -> Option<Decoded>,
    ) -> Decoded {
        // An unknown part may hold placeholders of its own, which would shift the others.
        let is_countable = !self.has_holes();
        let template = std::mem::take(&mut self.characters);
        let (mut rest, mut position) = (template.as_slice(), 0);
        while let Some(first) = rest.first() {
            let is_special = match placeholders {
                Placeholders::Percent => first.value == '%',
                Placeholders::Braces => matches!(first.value, '{' | '}'),
            };
            let is_doubled = rest.get(1).is_some_and(|next| next.value == first.value);
            let length = match (is_special, is_doubled) {
                (false, _) => 1,
                (true, true) => 2,
                (true, false) => placeholder_length(rest).unwrap_or(rest.len()),
            };
            let source = first.source.start..rest[length - 1].source.end;
            if is_special && !is_doubled {
                let spelling: String = rest[..length].iter().map(|it| it.value).collect();
                let key = key_of(&spelling, position).filter(|_| is_countable);
                match key.and_then(argument) {
                    Some(value) => self.append_named(value, source),
                    None => self.push_hole(source),
                }
                position += 1;
            } else {
                self.characters.push(Character {
                    source,
                    ..first.clone()
                });
            }
            rest = &rest[length..];
        }
        self
    }
}

/// The argument that a placeholder inserts unchanged, given how many placeholders came before it.
fn key_of(placeholder: &str, position: usize) -> Option<Key<'_>> {
    let name = match placeholder {
        "%s" | "%d" | "%v" | "{}" => return Some(Key::Position(position)),
        _ if placeholder.starts_with('%') => placeholder.strip_prefix("%(")?.strip_suffix(")s")?,
        _ => placeholder.strip_prefix('{')?.strip_suffix('}')?,
    };
    Some(name.parse().map_or(Key::Name(name), Key::Position))
}

fn placeholder_length(characters: &[Character]) -> Option<usize> {
    let mut depth = 0;
    let is_percent = characters[0].value == '%';
    let last = characters.iter().position(|character| {
        match character.value {
            '{' | '(' => depth += 1,
            '}' | ')' => depth -= 1,
            _ => {}
        }
        depth <= 0 && (!is_percent || character.value.is_ascii_alphabetic())
    });
    last.map(|index| index + 1)
}
