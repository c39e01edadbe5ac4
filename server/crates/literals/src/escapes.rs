//! Undoes the backslash escapes of the host languages' strings.

use derivex_syntax::Span;

use crate::decoded::{Decoded, Form};

/// A kind of quoted string.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Quoting {
    JavaScript,
    Python,
    PythonBytes,
    Rust,
    Go,
    Java,
    CSharp,
    Ruby,
    Php,
    Lisp,
    /// Ruby's and PHP's single quotes, where only the backslash and the quote are escaped.
    Single,
}

/// What an escape stands for.
enum Escape {
    Code(u32),
    /// A code whose meaning depends on the string's encoding, unless it is ASCII.
    Byte(u32),
    Nothing,
    /// It is no escape: the backslash stays.
    Kept,
    /// A character that is not worked out here.
    Unknown,
    Invalid,
}

/// Adds the value of `text[span]`, a stretch between the quotes of a string.
pub(super) fn unescape(text: &str, span: Span, quoting: Quoting, out: &mut Decoded) {
    let mut at = span.start;
    while let Some(first) = text[at..span.end].chars().next() {
        let rest = &text[at..span.end];
        let (escape, length) = match rest.strip_prefix('\\') {
            Some(after) => read(after, quoting),
            None if rest.starts_with("\r\n") => (Escape::Code(0x0A), 1),
            None => (Escape::Code(first.into()), first.len_utf8() - 1),
        };
        let source = at..at + 1 + length;
        at = source.end;
        match escape {
            Escape::Code(code) => push_code(code, source, out),
            Escape::Byte(code) => {
                out.doubtful |= code > 0x7F;
                push_code(code, source, out);
            }
            Escape::Nothing => {}
            Escape::Kept => out.push('\\', source, Form::Quoted),
            Escape::Unknown => out.push_hole(source),
            Escape::Invalid => {
                out.doubtful = true;
                out.push('\\', source, Form::Quoted);
            }
        }
    }
}

fn push_code(code: u32, source: Span, out: &mut Decoded) {
    match char::from_u32(code) {
        Some(value) => out.push(value, source, Form::Quoted),
        // Half a surrogate pair is no `char`, but the dialects that allow one can spell it.
        None if code <= 0xFFFF => {
            for value in format!("\\u{code:04X}").chars() {
                out.push(value, source.clone(), Form::Quoted);
            }
        }
        None => out.push_hole(source),
    }
}

/// Reads what follows a backslash, and says how many bytes that was.
fn read(rest: &str, quoting: Quoting) -> (Escape, usize) {
    use Quoting::*;
    let Some(first) = rest.chars().next() else {
        return (Escape::Kept, 0);
    };
    let (letters, themselves) = match quoting {
        JavaScript => ("bfnrtv", ""),
        Python | PythonBytes | Go => ("abfnrtv", "\\'\""),
        Rust => ("nrt0", "\\'\""),
        Java => ("bfnrts", "\\'\""),
        CSharp => ("abefnrtv0", "\\'\""),
        Ruby => ("abefnrstv", ""),
        Php => ("efnrtv", "\\\"$"),
        Lisp => ("abdefnrstv", ""),
        Single => ("", "\\'"),
    };
    if letters.contains(first) {
        return (Escape::Code(control(first)), 1);
    }
    let special = match (first, quoting) {
        (_, Single) | ('\r' | '\n', Php) => None,
        ('\r' | '\n', Rust) => Some((Escape::Nothing, rest.len() - rest.trim_ascii_start().len())),
        ('\r' | '\n', _) => Some((Escape::Nothing, 1 + usize::from(rest.starts_with("\r\n")))),
        (' ', Lisp) => Some((Escape::Nothing, 1)),
        ('0'..='7' | 'x', _) => read_byte(rest, quoting),
        ('u' | 'U' | 'N', _) => read_unicode(rest, quoting),
        ('^', Lisp) | ('c', Ruby) => Some(read_control(rest, 1)),
        ('C', Lisp | Ruby) if rest.starts_with("C-") => Some(read_control(rest, 2)),
        ('M' | 'S', Lisp | Ruby) if rest[1..].starts_with('-') => Some((Escape::Unknown, 2)),
        _ => None,
    };
    special.unwrap_or(match quoting {
        _ if themselves.contains(first) => (Escape::Code(first.into()), 1),
        JavaScript | Ruby | Lisp => (Escape::Code(first.into()), first.len_utf8()),
        Python | PythonBytes | Php | Single => (Escape::Kept, 0),
        Rust | Go | Java | CSharp => (Escape::Invalid, 0),
    })
}

fn control(letter: char) -> u32 {
    match letter {
        'a' => 0x07,
        'b' => 0x08,
        't' => 0x09,
        'n' => 0x0A,
        'v' => 0x0B,
        'f' => 0x0C,
        'r' => 0x0D,
        'e' => 0x1B,
        's' => 0x20,
        'd' => 0x7F,
        _ => 0,
    }
}

/// Reads the letter of `\C-a`, which comes after `skip` bytes.
fn read_control(rest: &str, skip: usize) -> (Escape, usize) {
    match rest.as_bytes().get(skip) {
        Some(b'?') => (Escape::Code(0x7F), skip + 1),
        Some(&byte @ (b'@'..=b'[' | b']'..=b'z')) => (Escape::Code((byte & 0x1F).into()), skip + 1),
        _ => (Escape::Unknown, skip),
    }
}

/// Reads an octal or a `\x` escape.
fn read_byte(rest: &str, quoting: Quoting) -> Option<(Escape, usize)> {
    use Quoting::*;
    let (code, length) = match (rest.strip_prefix('x'), quoting) {
        (Some(_), Java) | (None, Rust | CSharp) => return None,
        (None, _) => number(rest, 8, 1, 3)?,
        (Some(digits), _) => {
            let (least, most) = match quoting {
                Ruby | Php => (1, 2),
                Lisp => (1, 8),
                CSharp => (1, 4),
                _ => (2, 2),
            };
            number(digits, 16, least, most).map(|(code, length)| (code, length + 1))?
        }
    };
    let is_byte = matches!(quoting, Go | Ruby | Php | Lisp) && code <= 0xFF;
    Some((
        if is_byte {
            Escape::Byte(code)
        } else {
            Escape::Code(code)
        },
        length,
    ))
}

/// Reads `\u`, `\U` or `\N`.
fn read_unicode(rest: &str, quoting: Quoting) -> Option<(Escape, usize)> {
    use Quoting::*;
    let digits = &rest[1..];
    let braced = || {
        digits
            .strip_prefix('{')?
            .split_once('}')
            .map(|(inside, _)| inside)
    };
    let code_of =
        |inside: &str| u32::from_str_radix(inside, 16).map_or(Escape::Unknown, Escape::Code);
    match (rest.as_bytes()[0], quoting) {
        (b'u', JavaScript | Rust | Ruby | Php) if digits.starts_with('{') => {
            braced().map(|inside| (code_of(inside), inside.len() + 3))
        }
        (b'u', JavaScript | Python | Go | Java | CSharp | Ruby | Lisp) => {
            let (code, _) = number(digits, 16, 4, 4)?;
            let next = digits[4..]
                .strip_prefix("\\u")
                .and_then(|next| number(next, 16, 4, 4));
            Some(match (code, next, quoting) {
                (0xD800..=0xDBFF, Some((low @ 0xDC00..=0xDFFF, _)), Java) => (
                    Escape::Code(0x10000 + ((code - 0xD800) << 10) + (low - 0xDC00)),
                    11,
                ),
                _ => (Escape::Code(code), 5),
            })
        }
        (b'U', Python | Go | CSharp | Lisp) => {
            number(digits, 16, 8, 8).map(|(code, _)| (Escape::Code(code), 9))
        }
        (b'N', Python | Lisp) => braced().map(|inside| {
            (
                inside.strip_prefix("U+").map_or(Escape::Unknown, code_of),
                inside.len() + 3,
            )
        }),
        _ => None,
    }
}

/// The number that `text` starts with, and how many digits it has.
fn number(text: &str, radix: u32, least: usize, most: usize) -> Option<(u32, usize)> {
    let length = text
        .chars()
        .take(most)
        .take_while(|c| c.is_digit(radix))
        .count();
    let code = u32::from_str_radix(&text[..length], radix).ok()?;
    (length >= least).then_some((code, length))
}
