//! Plain text for people: aligned tables, visible symbols and the working of a construction.

use std::fmt::{self, Display, Write};

use derivex_syntax::{CharSet, Node, Syntax};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::sets;

/// The most rows that a step of the working lists.
pub(crate) const MOST_ROWS: usize = 300;
/// The widest that a cell may make its column; a longer one pushes on only its own row.
const WIDEST_COLUMN: usize = 72;

/// The syntax that results are printed in: the user's own, if that can spell every language.
pub(crate) fn notation(syntax: Syntax) -> Syntax {
    match syntax {
        Syntax::Literal | Syntax::Wildcard | Syntax::Subsequence => Syntax::Regex,
        other => other,
    }
}

/// An expression as it would be typed.
pub(crate) fn print(node: &Node, syntax: Syntax) -> String {
    derivex_syntax::print(node, notation(syntax))
}

/// An expression for reading, where nothing at all would look like a mistake.
pub(crate) fn show(node: &Node, syntax: Syntax) -> String {
    match node.kind {
        derivex_syntax::Kind::Empty => "ε".to_owned(),
        _ if crate::expression::tree::is_nothing(node) => "∅".to_owned(),
        _ => visible(&print(node, syntax)),
    }
}

/// What an edge reads, with no blank in it.
pub(crate) fn show_set(set: &CharSet, syntax: Syntax) -> String {
    let is_plain = |symbol| symbol != '|' && (symbol != ',' || sets::only_member(set).is_some());
    let mut printed = match syntax {
        Syntax::Textbook if sets::is_small(set) && sets::members(set).all(is_plain) => {
            join(sets::members(set), ",")
        }
        Syntax::Textbook => derivex_syntax::print_set(set, Syntax::Regex),
        _ => derivex_syntax::print_set(set, notation(syntax)),
    };
    for reserved in ['␣', 'ε', 'λ'] {
        printed = printed.replace(reserved, &format!("\\x{{{:X}}}", reserved as u32));
    }
    visible(&printed.replace(' ', "␣"))
}

/// Escapes what a terminal would obey or a reader would not see.
pub fn visible(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '\n' => shown.push_str(r"\n"),
            '\t' => shown.push_str(r"\t"),
            '\r' => shown.push_str(r"\r"),
            _ if derivex_syntax::is_mark(character) && !shown.is_empty() => shown.push(character),
            _ if character != ' ' && !derivex_syntax::is_visible(character) => {
                let _ = write!(shown, "\\x{{{:X}}}", character as u32);
            }
            _ => shown.push(character),
        }
    }
    shown
}

/// A word in quotation marks.
pub fn quote(word: &str) -> String {
    let escaped = word.replace('\\', r"\\").replace('"', "\\\"");
    format!("\"{}\"", visible(&escaped))
}

/// One character of a text, for a table's cell.
pub(crate) fn show_char(character: char) -> String {
    match character {
        ' ' => "␣".to_owned(),
        _ => visible(&character.to_string()),
    }
}

/// Cuts a text to `columns`, ending it with `…` if that loses anything.
pub(crate) fn shorten(text: &str, columns: usize) -> String {
    if text.width() <= columns {
        return text.to_owned();
    }
    let mut used = 1;
    let fits = |character: &char| {
        used += character.width().unwrap_or(0);
        used <= columns
    };
    text.chars().take_while(fits).chain(['…']).collect()
}

pub(crate) fn join<T: Display>(items: impl IntoIterator<Item = T>, separator: &str) -> String {
    let items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    items.join(separator)
}

/// A set as `{a,b}`, or `∅`.
pub(crate) fn braces<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    match join(items, ",") {
        inside if inside.is_empty() => "∅".to_owned(),
        inside => format!("{{{inside}}}"),
    }
}

/// A number with its noun, as `1 state` or `2 states`.
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// Rows of cells, shown in aligned columns.
#[derive(Default)]
pub(crate) struct Table(Vec<Vec<String>>);

impl Table {
    pub fn with_heading<T: Display>(cells: impl IntoIterator<Item = T>) -> Self {
        let mut table = Table::default();
        table.row(cells);
        table
    }

    pub fn row<T: Display>(&mut self, cells: impl IntoIterator<Item = T>) {
        self.0
            .push(cells.into_iter().map(|c| c.to_string()).collect());
    }
}

impl Display for Table {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut widths = vec![0; self.0.iter().map(Vec::len).max().unwrap_or(0)];
        for row in &self.0 {
            for (width, cell) in widths.iter_mut().zip(row) {
                *width = cell.width().min(WIDEST_COLUMN).max(*width);
            }
        }
        for row in &self.0 {
            let mut line = String::new();
            for (width, cell) in widths.iter().zip(row).filter(|(width, _)| **width > 0) {
                line.push_str(cell);
                line.push_str(&" ".repeat(width.saturating_sub(cell.width()) + 2));
            }
            writeln!(out, "{}", line.trim_end_matches(' '))?;
        }
        Ok(())
    }
}

/// The steps of a construction, as titled sections. One that is not wanted costs nothing.
pub struct Working(Option<String>);

impl Working {
    /// Keeps the steps only if they are `wanted`.
    pub fn new(wanted: bool) -> Self {
        Working(wanted.then(String::new))
    }

    /// The sections so far, with a blank line between them.
    pub fn text(&self) -> &str {
        self.0.as_deref().unwrap_or_default()
    }

    pub(crate) fn is_wanted(&self) -> bool {
        self.0.is_some()
    }

    /// Adds a section of about `rows` rows; `body` is not called for one too long to read.
    pub(crate) fn section<T: Display>(
        &mut self,
        title: &str,
        rows: usize,
        body: impl FnOnce() -> T,
    ) {
        let Some(text) = &mut self.0 else { return };
        if !text.is_empty() {
            text.push('\n');
        }
        let _ = writeln!(text, "{title}");
        let body = match rows {
            0..=MOST_ROWS => body().to_string(),
            _ => format!("Not shown: more than the limit of {MOST_ROWS} rows."),
        };
        for line in body.lines() {
            let _ = writeln!(text, "{}", format!("  {line}").trim_end_matches(' '));
        }
    }
}
