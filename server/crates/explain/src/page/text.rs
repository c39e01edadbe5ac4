//! Text that is written once and shown as Markdown or plain. Users' text stays text in both.

use std::fmt::Write;

use derivex_syntax::is_mark;
use unicode_width::UnicodeWidthStr;

/// Joins strings and [`Text`]s.
macro_rules! text {
    ($($part:expr),* $(,)?) => {
        [$($crate::page::Text::from($part)),*].into_iter().collect::<$crate::page::Text>()
    };
}
pub(crate) use text;

/// A run of prose, code and quoted strings.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Text(Vec<Piece>);

#[derive(Clone, Debug, PartialEq)]
enum Piece {
    Prose(String),
    Label(&'static str),
    Code(String),
    Quoted(String),
    Strong(Text),
}

/// A piece of a pattern.
pub(crate) fn code(source: &str) -> Text {
    Text(vec![Piece::Code(visible(source))])
}

/// A string that is or is not matched.
pub(crate) fn quoted(string: &str) -> Text {
    Text(vec![Piece::Quoted(string.to_owned())])
}

/// A string among operators, which has its quotation marks in Markdown too.
pub(crate) fn among_operators(string: &str) -> Text {
    code(&in_quotes(string))
}

/// An example. Where it has spaces that are easy to miss, each is shown as `␣`.
pub(crate) fn example(string: &str) -> Text {
    let is_unclear = string.starts_with(' ') || string.ends_with(' ') || string.contains("  ");
    quoted(&if is_unclear {
        string.replace(' ', "␣")
    } else {
        string.to_owned()
    })
}

/// What the cursor is on. Plain text has no way to show it.
pub(crate) fn strong(inside: Text) -> Text {
    Text(vec![Piece::Strong(inside)])
}

/// The words that head a section.
pub(crate) fn label(words: &'static str) -> Text {
    Text(vec![Piece::Label(words)])
}

/// An error's message, which has its code in backticks.
pub(crate) fn message(words: &str) -> Text {
    let pieces = words
        .split('`')
        .enumerate()
        .filter(|(_, piece)| !piece.is_empty());
    pieces
        .map(|(index, piece)| {
            if index % 2 == 1 {
                code(piece)
            } else {
                piece.into()
            }
        })
        .collect()
}

/// `a, b or c`, with `last` as the last separator.
pub(crate) fn list(items: impl IntoIterator<Item = Text>, last: &str) -> Text {
    let items: Vec<_> = items.into_iter().collect();
    let count = items.len();
    let separated = items
        .into_iter()
        .enumerate()
        .map(|(index, item)| match index {
            0 => item,
            _ if index + 1 == count => text![last, item],
            _ => text![", ", item],
        });
    separated.collect()
}

/// A number with its noun, as `1 edit` or `2 edits`.
pub(crate) fn counted(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// The first `most` characters of `string`, ending in `…` if there were more.
pub(crate) fn head(string: &str, most: usize) -> String {
    match string.chars().nth(most) {
        Some(_) => string.chars().take(most - 1).chain(['…']).collect(),
        None => string.to_owned(),
    }
}

/// The last `most` characters of `string`, starting with `…` if there were more.
pub(crate) fn tail(string: &str, most: usize) -> String {
    match string.chars().count().checked_sub(most) {
        Some(extra @ 1..) => std::iter::once('…')
            .chain(string.chars().skip(extra + 1))
            .collect(),
        _ => string.to_owned(),
    }
}

/// About `2 * context` characters of `string` round the byte `at`, with `…` for the rest.
pub(crate) fn around(string: &str, at: usize, context: usize) -> String {
    if string.chars().nth(2 * context).is_none() {
        return string.to_owned();
    }
    let (before, after) = string.split_at(at);
    tail(before, context) + &head(after, context)
}

/// `pattern` with a space at either end made visible.
pub(crate) fn with_edges(pattern: &str) -> String {
    let shown = pattern
        .strip_prefix(' ')
        .map_or(pattern.to_owned(), |rest| format!("␣{rest}"));
    shown
        .strip_suffix(' ')
        .map_or(shown.clone(), |rest| format!("{rest}␣"))
}

/// `string` with what a terminal would obey, or a reader would not see, spelled out.
pub(crate) fn visible(string: &str) -> String {
    let mut shown = String::with_capacity(string.len());
    for character in string.chars() {
        let code = u32::from(character);
        let _ = match character {
            _ if derivex_syntax::is_visible(character) => write!(shown, "{character}"),
            // A mark shows on the letter before it, or else on a dotted circle.
            _ if is_mark(character) => {
                let has_base =
                    shown.ends_with(|c: char| c.is_alphabetic() || c == '◌' || is_mark(c));
                write!(shown, "{}{character}", if has_base { "" } else { "◌" })
            }
            '\n' | '\r' | '\t' => write!(shown, "{}", character.escape_default()),
            '\x0c' => write!(shown, r"\f"),
            _ if code < 0x100 => write!(shown, r"\x{code:02X}"),
            _ => write!(shown, r"\u{{{code:X}}}"),
        };
    }
    shown
}

impl Text {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn width(&self) -> usize {
        self.plain().width()
    }

    pub fn capitalized(mut self) -> Text {
        if let Some(Piece::Prose(words)) = self.0.first_mut()
            && let Some(first) = words.get_mut(..1)
        {
            first.make_ascii_uppercase();
        }
        self
    }

    pub(super) fn without_bold(&self) -> Text {
        let pieces = self.0.iter().map(|piece| match piece {
            Piece::Label(words) => Text::from(*words),
            Piece::Strong(inside) => inside.without_bold(),
            other => Text(vec![other.clone()]),
        });
        pieces.collect()
    }

    /// A noun without its `a` or `an`.
    pub fn without_article(mut self) -> Text {
        if let Some(Piece::Prose(words)) = self.0.first_mut()
            && let Some(bare) = words.strip_prefix("a ").or(words.strip_prefix("an "))
        {
            *words = bare.to_owned();
        }
        self
    }

    pub fn plain(&self) -> String {
        let pieces = self.0.iter().map(|piece| match piece {
            Piece::Prose(words) | Piece::Code(words) => words.clone(),
            Piece::Label(words) => (*words).to_owned(),
            Piece::Quoted(string) => in_quotes(string),
            Piece::Strong(inside) => inside.plain(),
        });
        pieces.collect()
    }

    pub(super) fn markdown(&self) -> String {
        let pieces = self.0.iter().map(|piece| match piece {
            Piece::Prose(words) => escape_markdown(words),
            Piece::Label(words) => format!("**{words}**"),
            Piece::Strong(inside) => format!("**{}**", inside.markdown()),
            Piece::Code(source) => code_span(source),
            Piece::Quoted(string)
                if !string.is_empty() && string.trim() == string && visible(string) == *string =>
            {
                code_span(string)
            }
            Piece::Quoted(string) if !string.is_empty() && !string.contains('\\') => {
                code_span(&with_edges(&visible(string)))
            }
            Piece::Quoted(string) => code_span(&in_quotes(string)),
        });
        pieces.collect()
    }
}

impl From<&str> for Text {
    fn from(words: &str) -> Text {
        Text(Vec::from_iter(
            (!words.is_empty()).then(|| Piece::Prose(visible(words))),
        ))
    }
}

impl From<String> for Text {
    fn from(words: String) -> Text {
        words.as_str().into()
    }
}

impl FromIterator<Text> for Text {
    fn from_iter<I: IntoIterator<Item = Text>>(parts: I) -> Text {
        Text(parts.into_iter().flat_map(|part| part.0).collect())
    }
}

/// `string` in whichever quotation marks it does not hold. Backslashes are doubled only where
/// there are escapes to tell them from.
pub(crate) fn in_quotes(string: &str) -> String {
    let quote = if string.contains('"') && !string.contains('\'') {
        '\''
    } else {
        '"'
    };
    if visible(string) == string && !string.contains(quote) {
        return format!("{quote}{string}{quote}");
    }
    let escaped = string
        .replace('\\', r"\\")
        .replace(quote, &format!(r"\{quote}"));
    format!("{quote}{}{quote}", visible(&escaped))
}

fn escape_markdown(words: &str) -> String {
    let mut escaped = String::with_capacity(words.len());
    for character in words.chars() {
        if r"\`*_[]<>&~|$!@".contains(character) {
            escaped.push('\\');
        }
        escaped.push(character);
    }
    // Some renderers make a link of a bare address.
    escaped.replace("://", r"\://").replace("www.", r"www\.")
}

/// More backticks in a row than `content` has, and at least `least`.
pub(super) fn fence(content: &str, least: usize) -> String {
    let longest = content.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    "`".repeat(least.max(longest + 1))
}

fn code_span(source: &str) -> String {
    let fence = fence(source, 1);
    let needs_padding = source.is_empty()
        || source.contains('`')
        || source.starts_with(' ') && source.ends_with(' ') && !source.trim().is_empty();
    let padding = if needs_padding { " " } else { "" };
    format!("{fence}{padding}{source}{padding}{fence}")
}
