//! The modes that change what a pattern means, and each dialect's letters for them.

use crate::{EmptyLastLine, Lines, ParseError, Syntax, Terminators, Words};

/// The letters that may follow PHP's flag `a`: for `\d`, `\s`, `\w` with `\b`, the POSIX classes, and those of digits.
pub(crate) const ASCII_CLASSES: [char; 5] = ['D', 'S', 'W', 'P', 'T'];

/// The modes in force.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Flags {
    /// Letters match in either case.
    pub ignore_case: bool,
    /// `^` and `$` match at each line.
    pub multi_line: bool,
    /// `.` matches a line break.
    pub dot_all: bool,
    /// White space and `#` comments are ignored.
    pub verbose: bool,
    /// PHP's `xx`: spaces and tabs are ignored in classes too.
    pub verbose_classes: bool,
    /// Repetition is lazy unless followed by `?`.
    pub swap_greed: bool,
    /// `\w`, `\d` and `\b` are Unicode's. In JavaScript it is the `u` flag, which leaves them ASCII.
    pub unicode: bool,
    /// Java's `u` and PHP's `(*UTF)`: case is Unicode's even where classes are ASCII.
    pub unicode_case: bool,
    /// Ruby's `a`: even `\b` and the POSIX classes are ASCII's.
    pub ascii_only: bool,
    /// PHP's `a`: which classes stay ASCII's under `u`, in the order of [`ASCII_CLASSES`].
    pub ascii_classes: [bool; 5],
    /// PHP's `r`: no character outside ASCII is a case of one inside it.
    pub restricts_case: bool,
    /// Ruby's `n`: an escape such as `\xE9` may be any byte, not just a part of a UTF-8 character.
    pub binary: bool,
    /// JavaScript's `v`: classes nest and have set operations.
    pub class_sets: bool,
    /// PHP's `D`: `$` does not match before a final line break.
    pub dollar_end_only: bool,
    /// The `n` of PHP and .NET: only named groups capture.
    pub named_only: bool,
    /// PHP's `J`: several groups may have one name.
    pub duplicate_names: bool,
    /// JavaScript's `y` and PHP's `A`: a match must start where the search does. The tree does not
    /// show this, since it says how the pattern is run.
    pub sticky: bool,
    /// The line terminators, if they are not the dialect's own: Java's `d`, Rust's `R`.
    pub terminators: Option<Terminators>,
    /// Emacs: `_` is a word character, as in other dialects. Word boundaries are then assertions;
    /// otherwise they take lookarounds, which most analyses refuse.
    pub underscore_in_words: bool,
}

impl Flags {
    /// The dialect's defaults.
    pub fn of(syntax: Syntax) -> Flags {
        use Syntax::*;
        Flags {
            multi_line: !matches!(
                syntax,
                JavaScript | Python | Rust | Go | Java | Php | DotNet
            ),
            unicode: !matches!(syntax, JavaScript | Go | Java | Ruby | Php),
            ..Flags::default()
        }
    }

    /// Adds the flags that follow a literal, as in `/x/gi`. An error's span is in `letters`.
    pub fn with_letters(mut self, syntax: Syntax, letters: &str) -> Result<Flags, ParseError> {
        use Syntax::*;
        for (at, letter) in letters.char_indices() {
            let error = |message: String| Err(ParseError::new(at..at + letter.len_utf8(), message));
            let earlier = &letters[..at];
            match (syntax, letter) {
                (JavaScript, _) if earlier.contains(letter) => {
                    return error(format!("the flag `{letter}` is given twice"));
                }
                (JavaScript, 'u' | 'v') if earlier.contains(['u', 'v']) => {
                    return error("the flags `u` and `v` exclude each other".into());
                }
                (Python, 'a' | 'u') if earlier.contains(if letter == 'a' { 'u' } else { 'a' }) => {
                    return error("the flags `a` and `u` exclude each other".into());
                }
                // These say how the host runs or encodes the pattern, not what it matches.
                (JavaScript, 'd' | 'g')
                | (Ruby, 'o' | 'u')
                | (Php, 'S' | 'X' | ' ' | '\n' | '\r') => {}
                (Ruby, 'n' | 'e' | 's') => self.binary = true,
                (JavaScript, 'y') | (Php, 'A') => self.sticky = true,
                (JavaScript | Php, 'u') => self.unicode = true,
                (JavaScript, 'v') => (self.unicode, self.class_sets) = (true, true),
                (Php, 'D') => self.dollar_end_only = true,
                _ if self.set(syntax, letter, true) => {}
                _ => return error(format!("`{letter}` is not a flag in {}", syntax.title())),
            }
        }
        Ok(self)
    }

    /// How the dialect divides a text into lines under these flags.
    pub fn lines(self, syntax: Syntax) -> Lines {
        use Syntax::*;
        if !syntax.is_host() {
            return Lines::EDITOR;
        }
        let terminators = self.terminators.unwrap_or(match syntax {
            JavaScript => Terminators::JavaScript,
            Java => Terminators::Java,
            _ => Terminators::Lf,
        });
        Lines {
            terminators,
            joins_crlf: terminators != Terminators::Lf && syntax != JavaScript,
            empty_last_line: match syntax {
                Java => EmptyLastLine::Never,
                Ruby | Php => EmptyLastLine::OnlyInEmptyText,
                _ => EmptyLastLine::Counts,
            },
        }
    }

    /// The word characters of the dialect's `\b` under these flags.
    pub fn words(self, syntax: Syntax) -> Words {
        match syntax {
            Syntax::Ruby if !self.ascii_only => Words::Unicode,
            _ if !self.has_unicode_class('W') || syntax == Syntax::JavaScript => Words::Ascii,
            Syntax::Python | Syntax::Php => Words::Alphanumeric,
            _ => Words::Unicode,
        }
    }

    /// Whether the class with this letter is Unicode's. See [`ASCII_CLASSES`].
    pub(crate) fn has_unicode_class(self, letter: char) -> bool {
        let mut classes = ASCII_CLASSES.into_iter().zip(self.ascii_classes);
        self.unicode && !classes.any(|class| class == (letter, true))
    }

    /// Applies PHP's `a`, with the letter that follows it if there is one.
    pub(crate) fn set_ascii_classes(&mut self, only: Option<char>, on: bool) {
        for (letter, is_ascii) in ASCII_CLASSES.into_iter().zip(&mut self.ascii_classes) {
            if only.is_none_or(|only| only == letter || (only, letter) == ('P', 'T')) {
                *is_ascii = on;
            }
        }
    }

    /// Whether the host matches bytes, so that an escape such as `\xE9` is a byte and no character.
    pub(crate) fn matches_bytes(self, syntax: Syntax) -> bool {
        self.binary || syntax == Syntax::Php && !self.unicode && !self.unicode_case
    }

    /// Applies a letter of `(?…)`, and says whether the dialect has it.
    pub(crate) fn set(&mut self, syntax: Syntax, letter: char, on: bool) -> bool {
        use Syntax::*;
        match (syntax, letter) {
            (_, 'i') => self.ignore_case = on,
            (Ruby, 'm') => self.dot_all = on,
            (Ruby, 's') | (JavaScript | Go, 'x') => return false,
            (_, 'm') => self.multi_line = on,
            (_, 's') => self.dot_all = on,
            (_, 'x') => (self.verbose, self.verbose_classes) = (on, false),
            (Regex | Boolean | Rust | Go | Php, 'U') => self.swap_greed = on,
            (Ruby, 'a' | 'd' | 'u') => {
                (self.unicode, self.ascii_only) = (letter == 'u', letter == 'a')
            }
            (Regex | Boolean | Rust | Python, 'u') => self.unicode = on,
            (Java, 'U') => (self.unicode, self.unicode_case) = (on, on),
            (Python, 'a' | 'L') => self.unicode = !on,
            (Java, 'u') => self.unicode_case = on,
            (Java, 'd') => self.terminators = on.then_some(Terminators::Lf),
            (Rust, 'R') => self.terminators = on.then_some(Terminators::CrOrLf),
            (Regex | Boolean | Php | DotNet, 'n') => self.named_only = on,
            (Regex | Boolean | Php, 'J') => self.duplicate_names = on,
            (Php, 'r') => self.restricts_case = on,
            (Regex | Boolean, 'R') | (Java, 'c') => {}
            _ => return false,
        }
        true
    }
}
