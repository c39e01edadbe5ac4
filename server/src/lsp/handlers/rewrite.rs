//! `derivex/rewriteRegex`: puts an edited pattern back into the literal that it came from.

use derivex_literals::{Edit, Literal};
use similar::{DiffTag, TextDiff};

use crate::lsp::protocol::position::TextEdit;
use crate::lsp::protocol::regexes::{RewriteParams, RewriteResult};
use crate::lsp::state::analysis;
use crate::lsp::{Context, Failure, Result};

/// The edits are given only if reading the file again would find just the pattern that was asked for.
pub fn rewrite(context: &Context, params: RewriteParams) -> Result<RewriteResult> {
    let document = context.document(&params.text_document.uri)?;
    let source = analysis::source(context, document)?;
    let source =
        source.ok_or_else(|| Failure::refused("the regexes of this document are not read"))?;
    let offset = document.offset(params.position.into());
    let is_meant = |it: &&Literal| {
        (it.span.start..=it.span.end).contains(&offset) && it.pattern == params.old_pattern
    };
    let literal = source.literals().iter().find(is_meant);
    let literal =
        literal.ok_or_else(|| Failure::refused("the regex has changed in the file, or is gone"))?;

    let flags = params.flags.as_deref().unwrap_or(&literal.flags);
    let mut added = flags
        .chars()
        .filter(|&letter| !literal.flags.contains(letter));
    let flag = added.next();
    if added.next().is_some() || literal.flags.chars().any(|letter| !flags.contains(letter)) {
        return Err(Failure::refused(
            "only one flag can be added at a time, and none removed; change the flags in the source",
        ));
    }
    let meaning = |pattern: &str| {
        Literal::bare(pattern, literal.syntax, flags)
            .parse()
            .map(|it| it.root.without_spans())
    };
    let wanted = meaning(&params.pattern)
        .map_err(|error| Failure::pattern(error.message, &params.pattern, error.span))?;

    // A delimiter of a raw literal can only be written with a backslash that stays in the pattern.
    let spellings =
        ["", "/", "\"", "'", "#", "~"].map(|delimiter| escaped(&params.pattern, delimiter));
    let mut spellings = spellings
        .into_iter()
        .filter(|it| meaning(it).is_ok_and(|tree| tree == wanted));
    let (pattern, edits) = spellings
        .find_map(|pattern| {
            let edits = source.edits_for(literal, &changes(&literal.pattern, &pattern), flag)?;
            Some((pattern, edits))
        })
        .ok_or_else(|| {
            Failure::refused(
                "this change cannot be written safely in that literal; make it in the source",
            )
        })?;
    let edits = edits.into_iter().map(|edit| TextEdit {
        range: document.range(edit.span).into(),
        new_text: edit.text,
    });
    Ok(RewriteResult {
        version: document.version,
        edits: edits.collect(),
        pattern,
    })
}

/// `pattern` with a backslash before each of `characters` that has none.
fn escaped(pattern: &str, characters: &str) -> String {
    let (mut escaped, mut is_escaped) = (String::new(), false);
    for character in pattern.chars() {
        escaped.extend((!is_escaped && characters.contains(character)).then_some('\\'));
        escaped.push(character);
        is_escaped = !is_escaped && character == '\\';
    }
    escaped
}

/// The small edits that turn `old` into `new`, so that a pattern made of several strings keeps them.
fn changes(old: &str, new: &str) -> Vec<Edit> {
    let bytes = |text, range: std::ops::Range<usize>| {
        str_indices::chars::to_byte_idx(text, range.start)
            ..str_indices::chars::to_byte_idx(text, range.end)
    };
    let diff = TextDiff::from_chars(old, new);
    let changed = diff.ops().iter().filter(|op| op.tag() != DiffTag::Equal);
    changed
        .map(|op| Edit::new(bytes(old, op.old_range()), &new[bytes(new, op.new_range())]))
        .collect()
}
