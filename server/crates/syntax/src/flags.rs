//! The modes that change what a pattern means, and each dialect's letters for them.

use crate::{EmptyLastLine, Lines, ParseError, Syntax, Terminators, Words};

/// The modes in force.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Flags {
    /// Letters match in either case.
    pub ignore_case: bool,
    /// `^` and `$` match at each line.
    pub multi_line: bool,
    /// `.` matches a line break.
    pub dot_all: bool,
    /// White space and `#` comments are ignored.
    pub verbose: bool,
    /// Repetition is lazy unless followed by `?`.
    pub swap_greed: bool,
    /// `\w`, `\d` and `\b` are Unicode's. In JavaScript it is the `u` flag, which leaves them ASCII.
    pub unicode: bool,
    /// Java's `u`: case is Unicode's even where classes are ASCII.
    pub unicode_case: bool,
    /// JavaScript's `v`: classes nest and have set operations.
    pub class_sets: bool,
    /// PHP's `D`: `$` does not match before a final line break.
    pub dollar_end_only: bool,
    /// PHP's `n`: only named groups capture.
    pub named_only: bool,
    /// Emacs: `_` is a word character, as in other dialects. Word boundaries are then assertions;
    /// otherwise they take lookarounds, which most analyses refuse.
    pub underscore_in_words: bool,
}

impl Flags {
    /// The dialect's defaults.
    pub fn of(syntax: Syntax) -> Flags {
        use Syntax::*;
        Flags {
            ignore_case: false,
            multi_line: !matches!(
                syntax,
                JavaScript | Python | Rust | Go | Java | Php | DotNet
            ),
            dot_all: false,
            verbose: false,
            swap_greed: false,
            unicode: !matches!(syntax, JavaScript | Go | Java | Ruby | Php),
            unicode_case: false,
            class_sets: false,
            dollar_end_only: false,
            named_only: false,
            underscore_in_words: false,
        }
    }

    /// Adds the flags that follow a literal, as in `/x/gi`. An error's span is in `letters`.
    pub fn with_letters(mut self, syntax: Syntax, letters: &str) -> Result<Flags, ParseError> {
        use Syntax::*;
        for (at, letter) in letters.char_indices() {
            match (syntax, letter) {
                // These say how the host runs or encodes the pattern, not what it matches.
                (JavaScript, 'd' | 'g' | 'y')
                | (Ruby, 'o' | 'e' | 's' | 'n' | 'u')
                | (Php, 'A' | 'S' | 'X' | ' ' | '\n' | '\r') => {}
                (JavaScript | Php, 'u') => self.unicode = true,
                (JavaScript, 'v') => (self.unicode, self.class_sets) = (true, true),
                (Php, 'D') => self.dollar_end_only = true,
                _ if self.set(syntax, letter, true) => {}
                _ => {
                    let message = format!("`{letter}` is not a flag in {}", syntax.title());
                    return Err(ParseError::new(at..at + letter.len_utf8(), message));
                }
            }
        }
        Ok(self)
    }

    /// How the dialect divides a text into lines under these flags.
    pub fn lines(self, syntax: Syntax) -> Lines {
        use Syntax::*;
        let terminators = match syntax {
            JavaScript => Terminators::JavaScript,
            Java => Terminators::Java,
            _ if syntax.is_host() => Terminators::Lf,
            _ => return Lines::EDITOR,
        };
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
            Syntax::Ruby => Words::Unicode,
            _ if !self.unicode || syntax == Syntax::JavaScript => Words::Ascii,
            Syntax::Python | Syntax::Php => Words::Alphanumeric,
            _ => Words::Unicode,
        }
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
            (_, 'x') => self.verbose = on,
            (Regex | Boolean | Rust | Go | Php, 'U') => self.swap_greed = on,
            (Regex | Boolean | Rust | Python | Ruby, 'u') | (Java, 'U') => self.unicode = on,
            (Python | Ruby, 'a') | (Python, 'L') | (Ruby, 'd') => self.unicode = !on,
            (Java, 'u') => self.unicode_case = on,
            (Php, 'n') => self.named_only = on,
            (Regex | Boolean | Rust, 'R') | (Java, 'd' | 'c') | (Php, 'J' | 'r') => {}
            _ => return false,
        }
        true
    }
}
