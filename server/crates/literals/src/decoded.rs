//! The value of a string expression, with the place where each character was written.

use derivex_syntax::Span;

/// What stands in a pattern for text that is only known at run time.
pub(super) const PLACEHOLDER: char = '…';

/// One character of a value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Unit {
    pub value: char,
    pub source: Span,
    pub form: Form,
}

/// How a character was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    /// Where a backslash stands for itself.
    Raw,
    /// Where a backslash is written twice.
    Quoted,
    /// As an expression.
    Hole,
}

/// The placeholders of a format string.
#[derive(Clone, Copy)]
pub(super) enum Placeholders {
    /// `%s`, `%(name)5d`, with `%%` for itself.
    Percent,
    /// `{}`, `{name:>5}`, with `{{` and `}}` for themselves.
    Braces,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Decoded {
    pub units: Vec<Unit>,
    /// Whether something in it may mean other than what was read.
    pub doubtful: bool,
}

impl Decoded {
    pub fn push(&mut self, value: char, source: Span, form: Form) {
        self.units.push(Unit {
            value,
            source,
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

    pub fn append(&mut self, other: Decoded) {
        self.units.extend(other.units);
        self.doubtful |= other.doubtful;
    }

    pub fn text(&self) -> String {
        self.units.iter().map(|unit| unit.value).collect()
    }

    /// Whether there is nothing to explain: no character of it is known.
    pub fn is_blank(&self) -> bool {
        self.units.iter().all(|unit| unit.form == Form::Hole)
    }

    /// Reads this as a format string.
    pub fn formatted(self, placeholders: Placeholders) -> Decoded {
        let mut result = Decoded {
            units: Vec::new(),
            doubtful: self.doubtful,
        };
        let mut rest = self.units.as_slice();
        while let Some(first) = rest.first() {
            let is_special = match placeholders {
                Placeholders::Percent => first.value == '%',
                Placeholders::Braces => matches!(first.value, '{' | '}'),
            };
            let mut unit = first.clone();
            let mut length = 1;
            if is_special && rest.get(1).is_some_and(|next| next.value == first.value) {
                length = 2;
            } else if is_special {
                length = placeholder_length(rest).unwrap_or(rest.len());
                (unit.value, unit.form) = (PLACEHOLDER, Form::Hole);
            }
            unit.source.end = rest[length - 1].source.end;
            result.units.push(unit);
            rest = &rest[length..];
        }
        result
    }
}

fn placeholder_length(units: &[Unit]) -> Option<usize> {
    let mut depth = 0;
    let is_percent = units[0].value == '%';
    let last = units.iter().position(|unit| {
        match unit.value {
            '{' | '(' => depth += 1,
            '}' | ')' => depth -= 1,
            _ => {}
        }
        depth <= 0 && (!is_percent || unit.value.is_ascii_alphabetic())
    });
    last.map(|index| index + 1)
}
