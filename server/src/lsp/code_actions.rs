//! `textDocument/codeAction`.

use lsp_types::{CodeActionParams, CodeActionResponse};

use super::{Context, Result};

/// The fixes for the findings in a range.
pub fn code_actions(
    _context: &Context,
    _params: CodeActionParams,
) -> Result<Option<CodeActionResponse>> {
    Ok(None)
}
