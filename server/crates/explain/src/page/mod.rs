//! An explanation as blocks of lines, rows and pictures, shown as Markdown or plain.

mod text;

use unicode_width::UnicodeWidthStr;

pub(crate) use self::text::*;

/// The widest that one row may make the first column of plain rows.
const WIDEST_COLUMN: usize = 34;

/// A line of an outline or a table: a piece of pattern or text, and what there is to say of it.
pub(crate) struct Row {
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
    pub(crate) fn lines(&mut self, lines: impl IntoIterator<Item = Text>) {
        let lines: Vec<_> = lines.into_iter().filter(|line| !line.is_empty()).collect();
        if !lines.is_empty() {
            self.0.push(Block::Lines(lines));
        }
    }

    pub(crate) fn outline(&mut self, rows: Vec<Row>) {
        self.0.push(Block::Outline(rows));
    }

    pub(crate) fn table(&mut self, heading: Text, rows: &[Row]) {
        if !rows.is_empty() {
            self.figure(heading, columns(rows));
        }
    }

    /// `lines` must hold only what [`visible`] returns.
    pub(crate) fn figure(&mut self, heading: Text, lines: String) {
        self.0.push(Block::Figure(heading, lines));
    }

    pub(crate) fn picture(&mut self, svg: String) {
        self.0.push(Block::Picture(svg));
    }

    /// Puts `other` below this page.
    pub fn append(&mut self, other: Page) {
        self.0.extend(other.0);
    }

    /// The page as CommonMark, with no HTML.
    pub fn markdown(&self) -> String {
        let blocks = self.0.iter().map(|block| match block {
            // VS Code's renderer loses track of bold type in a paragraph whose code holds a backtick.
            Block::Lines(lines) if lines.iter().any(|line| line.plain().contains('`')) => joined(
                lines.iter().map(|line| line.without_bold().markdown()),
                "  \n",
            ),
            Block::Lines(lines) => joined(lines.iter().map(Text::markdown), "  \n"),
            Block::Outline(rows) => joined(rows.iter().map(list_item), "\n"),
            Block::Figure(heading, lines) => {
                let fence = fence(lines, 3);
                format!("{}\n{fence}text\n{lines}\n{fence}", heading.markdown())
            }
            Block::Picture(svg) => {
                use base64::prelude::*;
                format!(
                    "![The pattern as a railroad diagram](data:image/svg+xml;base64,{})",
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
