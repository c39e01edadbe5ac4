//! Output for people: colour, and text that cannot command the terminal.

use std::borrow::Cow;
use std::io::{self, BufWriter, IsTerminal, Write};

/// The value of a `--color` flag.
#[derive(Clone, Copy, Default, clap::ValueEnum)]
pub enum Color {
    #[default]
    Auto,
    Always,
    Never,
}

impl Color {
    /// Whether standard output is to be coloured.
    pub fn is_on(self) -> bool {
        match self {
            Color::Always => true,
            Color::Never => false,
            Color::Auto => {
                io::stdout().is_terminal()
                    && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
                    && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
                    && anstyle_query::windows::enable_ansi_colors() != Some(false)
            }
        }
    }
}

/// Buffered standard output. Write to it with `?` and flush it: `println!` panics on a closed pipe.
pub fn stdout() -> impl Write {
    BufWriter::new(io::stdout().lock())
}

/// `text` with each control character but the tab spelled out, line breaks included.
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(is_unsafe) {
        return Cow::Borrowed(text);
    }
    let mut shown = String::with_capacity(text.len() + 8);
    for character in text.chars() {
        if is_unsafe(character) {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    Cow::Owned(shown)
}

/// Control characters, and those that reorder the text after them.
fn is_unsafe(character: char) -> bool {
    (character.is_control() && character != '\t')
        || matches!(character, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}
