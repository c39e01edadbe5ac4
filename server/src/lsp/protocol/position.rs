//! Places in documents. Most of these types repeat those of `lsp_types`, which cannot be written
//! as TypeScript.

use lsp_types::Url;
use serde::{Deserialize, Serialize};

/// A line and an offset in it, both from 0. The unit of the offset is agreed in `initialize`.
#[derive(Clone, Copy, Default, Deserialize, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Position {
    pub line: u32,
    pub character: u32,
}

/// The text from one position up to another.
#[derive(Clone, Copy, Default, Deserialize, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Range {
    pub start: Position,
    pub end: Position,
}

/// The part of a document that is searched: one range, or several.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(untagged, expecting = "expected a range or a list of ranges")]
pub enum Within {
    // A list comes first, since serde would also read a range from a list of two.
    Many(Vec<Range>),
    One(Range),
}

/// Names an open document.
#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct TextDocumentIdentifier {
    #[cfg_attr(test, ts(type = "string"))]
    pub uri: Url,
}

/// New text for a range.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct TextEdit {
    pub range: Range,
    pub new_text: String,
}

impl From<Position> for lsp_types::Position {
    fn from(position: Position) -> Self {
        Self::new(position.line, position.character)
    }
}

impl From<lsp_types::Position> for Position {
    fn from(lsp_types::Position { line, character }: lsp_types::Position) -> Self {
        Position { line, character }
    }
}

impl From<Range> for lsp_types::Range {
    fn from(range: Range) -> Self {
        Self::new(range.start.into(), range.end.into())
    }
}

impl From<lsp_types::Range> for Range {
    fn from(range: lsp_types::Range) -> Self {
        Range {
            start: range.start.into(),
            end: range.end.into(),
        }
    }
}
