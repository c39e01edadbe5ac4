//! The diagnostics of a document.

use lsp_types::Diagnostic;

use super::{Context, Document, Result};

/// The findings in a document, or `None` if it is not of a kind that is checked.
pub fn diagnostics(_context: &Context, _document: &Document) -> Result<Option<Vec<Diagnostic>>> {
    Ok(None)
}
