//! Escapes that give a character by its code: octal, hexadecimal and control.

use super::Parser;
use super::escape::{Item, Position};
use crate::Syntax::*;
use crate::reader::Parsed;

impl Parser<'_> {
    /// Reads the rest of an escape whose first character was `letter`, if it gives a code.
    pub(super) fn coded(
        &mut self,
        start: usize,
        letter: char,
        position: Position,
    ) -> Parsed<Option<Item>> {
        let Some(code) = self.code(start, letter, position)? else {
            return Ok(None);
        };
        let matches_bytes = self.flags.matches_bytes(self.syntax);
        if code < 0x80 || letter == 'u' || !matches_bytes && self.syntax != Ruby {
            return Ok(Some(Item::Code(code)));
        }
        let Ok(byte) = u8::try_from(code) else {
            let remedy = if self.syntax == Php {
                "; add the `u` flag"
            } else {
                ""
            };
            return self.input.error(
                start,
                format!(
                    "`{}` does not fit in a byte{remedy}",
                    self.input.since(start)
                ),
            );
        };
        // In a class of bytes, the bytes of a character are members each on its own.
        if (position == Position::Outside || !matches_bytes)
            && let Some(character) = self.rest_of_utf8(byte)
        {
            return Ok(Some(Item::Code(character.into())));
        }
        if !matches_bytes {
            let message = format!(
                r"`{}` is not a whole character in UTF-8; write a code point as `\u00E9`",
                self.input.since(start)
            );
            return self.input.error(start, message);
        }
        Ok(Some(Item::Byte(byte)))
    }

    /// Reads Ruby's `\u{61 62}` from after its backslash, if that is what follows.
    pub(super) fn code_point_list(&mut self, start: usize) -> Parsed<Vec<char>> {
        let mut characters = Vec::new();
        if self.syntax != Ruby || !self.input.eat("u{") {
            return Ok(characters);
        }
        loop {
            self.input.take_while(|c| c.is_ascii_whitespace());
            if !characters.is_empty() && self.input.eat("}") {
                return Ok(characters);
            }
            let digits = self.input.take_while(|c| c.is_ascii_hexdigit());
            let code = u32::from_str_radix(digits, 16)
                .ok()
                .filter(|_| digits.len() <= 6);
            match code.and_then(char::from_u32) {
                Some(character) => characters.push(character),
                None => {
                    return self.input.error(
                        start,
                        "this escape needs the digits of a code point, then `}`",
                    );
                }
            }
        }
    }

    /// Reads the digits of a `\u` in the name of a JavaScript group.
    pub(super) fn escape_in_name(&mut self, start: usize) -> Parsed<char> {
        let code = match self.input.eat("{") {
            true => Some(self.braced(start, 16)?),
            false => self
                .input
                .number(16, 4, 4)
                .map(|code| self.with_low_surrogate(code)),
        };
        match code.and_then(char::from_u32) {
            Some(character) => Ok(character),
            None => self
                .input
                .error(start, r"`\u` needs the 4 hexadecimal digits of a character"),
        }
    }

    fn code(&mut self, start: usize, letter: char, position: Position) -> Parsed<Option<u32>> {
        Ok(Some(match (letter, self.syntax) {
            ('0'..='7', _) => self.octal(start, letter)?,
            ('x', _)
            | ('u', Regex | JavaScript | Python | Rust | Java | Ruby | DotNet)
            | ('U', Regex | Python | Rust) => self.hexadecimal(start, letter, position)?,
            ('o', Regex | Php) if self.input.eat("{") => self.braced(start, 8)?,
            ('N', Regex | Php)
                if !self.flags.matches_bytes(self.syntax) && self.input.eat("{U+") =>
            {
                self.braced(start, 16)?
            }
            ('c' | 'C' | 'M', Ruby) => self.ruby_key(start, letter)?,
            ('c', Regex | JavaScript | Java | Php | DotNet) => self.control(start, position)?,
            _ => return Ok(None),
        }))
    }

    /// Reads the escapes for the bytes that follow `first` in a character, if they are all there.
    fn rest_of_utf8(&mut self, first: u8) -> Option<char> {
        let after_first = self.input.at;
        let mut bytes = vec![first];
        for _ in 1..first.leading_ones() {
            let start = self.input.at;
            let letter = self
                .input
                .eat("\\")
                .then(|| self.input.take())
                .flatten()
                .filter(|&letter| letter != 'u');
            let code =
                letter.and_then(|letter| self.code(start, letter, Position::Outside).ok()?);
            bytes.push(code.and_then(|code| u8::try_from(code).ok()).unwrap_or(0));
        }
        let character = str::from_utf8(&bytes)
            .ok()
            .and_then(|text| text.chars().next());
        if character.is_none() {
            self.input.at = after_first;
        }
        character
    }

    fn octal(&mut self, start: usize, first: char) -> Parsed<u32> {
        let more = self.input.peek().is_some_and(|c| c.is_ascii_digit());
        let more_octal = self.input.peek().is_some_and(|c| c.is_digit(8));
        match self.syntax {
            Rust => return self.unsupported(start, r"octal escapes; write `\x00`"),
            Go if first != '0' && !more_octal => return self.unsupported(start, "backreferences"),
            JavaScript if self.flags.unicode && (first != '0' || more) => {
                return self.input.error(
                    start,
                    r"the `u` and `v` flags allow no octal escapes; write `\x01`",
                );
            }
            Java if first != '0' || !more_octal => {
                return self.input.error(
                    start,
                    r"Java writes an octal escape as `\0` and one to three digits",
                );
            }
            Java => {}
            _ => self.input.at -= 1,
        }
        let stays_in_byte = matches!(self.syntax, JavaScript | Java);
        let most = if stays_in_byte && self.input.peek() > Some('3') {
            2
        } else {
            3
        };
        let code = self.input.number(8, 1, most).unwrap_or_default();
        match self.syntax {
            Python if code > 0o377 => self
                .input
                .error(start, r"Python allows no octal escape over `\377`"),
            DotNet => Ok(code & 0xFF),
            _ => Ok(code),
        }
    }

    fn hexadecimal(&mut self, start: usize, letter: char, position: Position) -> Parsed<u32> {
        let takes_braces = match (self.syntax, letter) {
            (Regex | Rust, _) | (Go | Java | Php, 'x') | (Ruby, 'u') => true,
            (JavaScript, 'u') => self.flags.unicode,
            _ => false,
        };
        if takes_braces && self.input.eat("{") {
            return self.braced(start, 16);
        }
        let (least, most) = match (letter, self.syntax) {
            ('x', Php) => (0, 2),
            ('x', Ruby) => (1, 2),
            ('x', _) => (2, 2),
            ('u', _) => (4, 4),
            _ => (8, 8),
        };
        let joins_surrogates = match self.syntax {
            Regex | Java => true,
            JavaScript => self.flags.unicode || position == Position::Outside,
            DotNet => position == Position::Outside,
            _ => false,
        };
        match self.input.number(16, least, most) {
            Some(code) => {
                let code = if joins_surrogates {
                    self.with_low_surrogate(code)
                } else {
                    code
                };
                self.checked(start, code)
            }
            None if self.syntax == JavaScript && !self.flags.unicode => Ok(letter.into()),
            None => self.input.error(
                start,
                format!(r"`\{letter}` needs {most} hexadecimal digits"),
            ),
        }
    }

    /// If `code` is a high surrogate and a low one follows, reads that and joins the two.
    fn with_low_surrogate(&mut self, code: u32) -> u32 {
        let after_high = self.input.at;
        if (0xd800..0xdc00).contains(&code)
            && self.input.eat(r"\u")
            && let Some(low @ 0xdc00..0xe000) = self.input.number(16, 4, 4)
        {
            return 0x10000 + ((code - 0xd800) << 10) + (low - 0xdc00);
        }
        self.input.at = after_high;
        code
    }

    /// Reads digits and `}`.
    fn braced(&mut self, start: usize, radix: u32) -> Parsed<u32> {
        let is_padding = |c| self.syntax == Php && matches!(c, ' ' | '\t');
        self.input.take_while(is_padding);
        let code = self.input.number(radix, 1, usize::MAX);
        self.input.take_while(is_padding);
        match code {
            Some(code) if self.input.eat("}") => self.checked(start, code),
            _ => self.input.error(
                start,
                "this escape needs the digits of a code point, then `}`",
            ),
        }
    }

    fn checked(&self, start: usize, code: u32) -> Parsed<u32> {
        let takes_surrogates = !matches!(self.syntax, Regex | Rust | Ruby | Php);
        if char::from_u32(code).is_some() || takes_surrogates && code <= char::MAX.into() {
            return Ok(code);
        }
        self.input.error(
            start,
            format!("`{}` is not a Unicode character", self.input.since(start)),
        )
    }

    fn control(&mut self, start: usize, position: Position) -> Parsed<u32> {
        let is_legacy = self.syntax == JavaScript && !self.flags.unicode;
        let code = match (self.input.peek(), self.syntax) {
            (Some(any), Java) => u32::from(any) ^ 64,
            (Some(letter), _) if letter.is_ascii_alphabetic() => u32::from(letter) % 32,
            (Some(other @ ('0'..='9' | '_')), _) if is_legacy && position == Position::InClass => {
                u32::from(other) % 32
            }
            (Some(other @ ' '..='~'), Regex | Php) | (Some(other @ '@'..='_'), DotNet) => {
                u32::from(other) ^ 64
            }
            _ if is_legacy => {
                self.input.at -= 1;
                return Ok('\\'.into());
            }
            _ => return self.input.error(start, r"`\c` needs a letter, as in `\cM`"),
        };
        self.input.take();
        Ok(code)
    }

    /// Reads the rest of Ruby's `\cx`, `\C-x` or `\M-x`, where `x` may be one more escape.
    fn ruby_key(&mut self, start: usize, letter: char) -> Parsed<u32> {
        let is_well_formed =
            (letter == 'c' || self.input.eat("-")) && self.input.at - start < r"\M-\C-\".len();
        let key = match self
            .input
            .take()
            .filter(|key| is_well_formed && key.is_ascii())
        {
            Some('\\') => match self.input.take() {
                Some(inner @ ('c' | 'C' | 'M')) if (inner == 'M') != (letter == 'M') => {
                    Some(self.ruby_key(start, inner)?)
                }
                Some(inner @ ('x' | '0'..='7')) => self.code(start, inner, Position::Outside)?,
                Some(inner) => r"\ntrfvae"
                    .find(inner)
                    .map(|at| b"\\\n\t\r\x0c\x0b\x07\x1b"[at].into()),
                None => None,
            },
            key => key.map(u32::from),
        };
        match key {
            Some(key) if letter == 'M' => Ok(key | 0x80),
            Some(key) => Ok(key & 0x9f),
            None => self.input.error(
                start,
                format!(r"`\{letter}` needs a key, as in `\cM` or `\C-m`"),
            ),
        }
    }
}
