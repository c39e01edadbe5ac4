//! Text that is written once and shown as Markdown or plain. Users' text stays text in both.

use std::fmt::Write;

use unicode_width::UnicodeWidthStr;

/// The widest that one row may make the first column of plain rows.
const WIDEST_COLUMN: usize = 34;

/// Joins strings and [`Text`]s.
macro_rules! text {
    ($($part:expr),* $(,)?) => {
        [$($crate::page::Text::from($part)),*].into_iter().collect::<$crate::page::Text>()
    };
}
pub(super) use text;

/// A run of prose, code and quoted strings.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Text(Vec<Piece>);

#[derive(Clone, Debug, PartialEq)]
enum Piece {
    Prose(String),
    Label(&'static str),
    Code(String),
    Quoted(String),
}

/// A piece of a pattern.
pub(super) fn code(source: &str) -> Text {
    Text(vec![Piece::Code(visible(source))])
}

/// A string that is or is not matched.
pub(super) fn quoted(string: &str) -> Text {
    Text(vec![Piece::Quoted(string.to_owned())])
}

/// The words that head a section.
pub(super) fn label(words: &'static str) -> Text {
    Text(vec![Piece::Label(words)])
}

/// An error's message, which has its code in backticks.
pub(super) fn message(words: &str) -> Text {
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
pub(super) fn list(items: impl IntoIterator<Item = Text>, last: &str) -> Text {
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
pub(super) fn counted(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// The first `most` characters of `string`, ending in `…` if there were more.
pub(super) fn head(string: &str, most: usize) -> String {
    match string.chars().nth(most) {
        Some(_) => string.chars().take(most - 1).chain(['…']).collect(),
        None => string.to_owned(),
    }
}

/// The last `most` characters of `string`, starting with `…` if there were more.
pub(super) fn tail(string: &str, most: usize) -> String {
    match string.chars().count().checked_sub(most) {
        Some(extra @ 1..) => std::iter::once('…')
            .chain(string.chars().skip(extra + 1))
            .collect(),
        _ => string.to_owned(),
    }
}

/// `pattern` with a space at either end made visible.
pub(super) fn with_edges(pattern: &str) -> String {
    let shown = pattern
        .strip_prefix(' ')
        .map_or(pattern.to_owned(), |rest| format!("␣{rest}"));
    shown
        .strip_suffix(' ')
        .map_or(shown.clone(), |rest| format!("{rest}␣"))
}

/// `string` with what a terminal would obey, or a reader would not see, spelled out.
pub(super) fn visible(string: &str) -> String {
    let mut shown = String::with_capacity(string.len());
    for character in string.chars() {
        let code = u32::from(character);
        let _ = match character {
            _ if derivex_syntax::is_visible(character) => write!(shown, "{character}"),
            // A mark shows on the letter before it.
            _ if is_mark(character)
                && shown.ends_with(|c: char| c.is_alphabetic() || is_mark(c)) =>
            {
                write!(shown, "{character}")
            }
            '\n' | '\r' | '\t' => write!(shown, "{}", character.escape_default()),
            '\x0c' => write!(shown, r"\f"),
            _ if code < 0x100 => write!(shown, r"\x{code:02X}"),
            _ => write!(shown, r"\u{{{code:X}}}"),
        };
    }
    shown
}

fn is_mark(character: char) -> bool {
    let joins = matches!(character, '\u{200c}' | '\u{200d}');
    !joins
        && !character.is_ascii()
        && !character.is_alphanumeric()
        && derivex_syntax::contains(derivex_syntax::word_set(), character)
        || character.is_alphabetic() && !derivex_syntax::is_visible(character)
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

    pub fn plain(&self) -> String {
        let pieces = self.0.iter().map(|piece| match piece {
            Piece::Prose(words) | Piece::Code(words) => words.clone(),
            Piece::Label(words) => (*words).to_owned(),
            Piece::Quoted(string) => in_quotes(string),
        });
        pieces.collect()
    }

    fn markdown(&self) -> String {
        let pieces = self.0.iter().map(|piece| match piece {
            Piece::Prose(words) => escape_markdown(words),
            Piece::Label(words) => format!("**{words}**"),
            Piece::Code(source) => code_span(source),
            Piece::Quoted(string)
                if !string.is_empty() && string.trim() == string && visible(string) == *string =>
            {
                code_span(string)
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
pub(super) fn in_quotes(string: &str) -> String {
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
fn fence(content: &str, least: usize) -> String {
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

/// A line of an outline or a table: a piece of pattern or text, and what there is to say of it.
pub(super) struct Row {
    pub depth: usize,
    pub source: String,
    pub text: Text,
    pub is_current: bool,
}

impl Row {
    pub fn new(source: String, text: Text) -> Row {
        Row {
            depth: 0,
            source,
            text,
            is_current: false,
        }
    }
}

enum Block {
    Lines(Vec<Text>),
    /// A nested list in Markdown, and two columns in plain text.
    Outline(Vec<Row>),
    /// A heading, and lines whose columns must stay aligned.
    Figure(Text, String),
    Picture(String),
}

/// An explanation, ready to show.
#[derive(Default)]
pub struct Page(Vec<Block>);

impl Page {
    pub(super) fn lines(&mut self, lines: impl IntoIterator<Item = Text>) {
        let lines: Vec<_> = lines.into_iter().filter(|line| !line.is_empty()).collect();
        if !lines.is_empty() {
            self.0.push(Block::Lines(lines));
        }
    }

    pub(super) fn outline(&mut self, rows: Vec<Row>) {
        self.0.push(Block::Outline(rows));
    }

    pub(super) fn table(&mut self, heading: Text, rows: &[Row]) {
        if !rows.is_empty() {
            self.figure(heading, columns(rows));
        }
    }

    /// `lines` must hold only what [`visible`] returns.
    pub(super) fn figure(&mut self, heading: Text, lines: String) {
        self.0.push(Block::Figure(heading, lines));
    }

    pub(super) fn picture(&mut self, svg: String) {
        self.0.push(Block::Picture(svg));
    }

    /// Puts `other` below this page.
    pub fn append(&mut self, other: Page) {
        self.0.extend(other.0);
    }

    /// The page as CommonMark, with no HTML.
    pub fn markdown(&self) -> String {
        let blocks = self.0.iter().map(|block| match block {
            Block::Lines(lines) => joined(lines.iter().map(Text::markdown), "  \n"),
            Block::Outline(rows) => joined(rows.iter().map(list_item), "\n"),
            Block::Figure(heading, lines) => {
                let fence = fence(lines, 3);
                format!("{}\n{fence}text\n{lines}\n{fence}", heading.markdown())
            }
            Block::Picture(svg) => {
                use base64::prelude::*;
                format!(
                    "![The pattern's automaton](data:image/svg+xml;base64,{})",
                    BASE64_STANDARD.encode(svg)
                )
            }
        });
        joined(blocks, "\n\n")
    }

    /// The page as plain text, with no control character but the line feed.
    pub fn plain(&self) -> String {
        let indented = |lines: &str| joined(lines.lines().map(|line| format!("  {line}")), "\n");
        let blocks = self.0.iter().filter_map(|block| match block {
            Block::Lines(lines) => Some(joined(lines.iter().map(Text::plain), "\n")),
            Block::Outline(rows) => Some(indented(&columns(rows))),
            Block::Figure(heading, lines) => {
                Some(format!("{}\n{}", heading.plain(), indented(lines)))
            }
            Block::Picture(_) => None,
        });
        joined(blocks, "\n\n")
    }
}

fn joined(parts: impl Iterator<Item = String>, separator: &str) -> String {
    parts.collect::<Vec<_>>().join(separator)
}

fn list_item(row: &Row) -> String {
    let source = if row.source.is_empty() {
        String::new()
    } else {
        code(&row.source).markdown() + " "
    };
    let pointer = if row.is_current { " ◀" } else { "" };
    format!(
        "{}- {source}{}{pointer}",
        "  ".repeat(row.depth),
        row.text.markdown()
    )
}

fn columns(rows: &[Row]) -> String {
    let left = |row: &Row| "  ".repeat(row.depth) + &visible(&row.source);
    let width = rows
        .iter()
        .map(|row| left(row).width().min(WIDEST_COLUMN))
        .max()
        .unwrap_or(0);
    let lines = rows.iter().map(|row| {
        let left = left(row);
        let gap = " ".repeat(width.saturating_sub(left.width()) + 2 + 2 * row.depth);
        let pointer = if row.is_current { " ◀" } else { "" };
        format!("{left}{gap}{}{pointer}", row.text.plain())
            .trim_end()
            .to_owned()
    });
    joined(lines, "\n")
}
