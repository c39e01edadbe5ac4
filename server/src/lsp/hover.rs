//! `textDocument/hover`.

use lsp_types::{Hover, HoverParams};

use super::{Context, Result};

/// Explains the regex or the match at a position.
pub fn hover(_context: &Context, _params: HoverParams) -> Result<Option<Hover>> {
    Ok(None)
}
