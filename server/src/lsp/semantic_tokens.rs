//! `textDocument/semanticTokens/full`.

use lsp_types::{SemanticTokensParams, SemanticTokensResult, SemanticTokensServerCapabilities};

use super::{Context, Result};

/// What the server announces.
pub fn capability() -> Option<SemanticTokensServerCapabilities> {
    None
}

/// The tokens of a `.regex` file.
pub fn semantic_tokens(
    _context: &Context,
    _params: SemanticTokensParams,
) -> Result<Option<SemanticTokensResult>> {
    Ok(None)
}
