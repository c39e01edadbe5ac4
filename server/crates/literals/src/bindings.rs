//! Follows a name to the one place that gives it a value.
//!
//! The grammars name their nodes alike, so one cautious reading serves them all: a name that is
//! written to twice, or in any way that is not understood, has no known value.

use tree_sitter::Node;

use crate::hosts::{File, field, named_children};

/// A name that occurs more often than this in a scope is not followed.
const MOST_OCCURRENCES: usize = 200;
/// Nor is one whose scope is longer than this, in bytes.
const LONGEST_SCOPE: usize = 1 << 20;

/// The only assignment to a name.
pub(super) struct Binding<'a> {
    /// The assignment, declarator or parameter.
    pub declaration: Node<'a>,
    pub value: Option<Node<'a>>,
}

impl<'a> File<'a> {
    pub(super) fn binding(&self, name: Node<'a>) -> Option<Binding<'a>> {
        for scope in self
            .ancestors(name)
            .into_iter()
            .filter(|node| is_scope(*node))
        {
            let occurrences = self.occurrences(self.text_of(name), scope)?;
            let mut writes = occurrences.into_iter().filter_map(written_by);
            if let Some(binding) = writes.next() {
                let home = self
                    .ancestors(binding.declaration)
                    .into_iter()
                    .find(|node| is_scope(*node));
                return (writes.next().is_none() && home == Some(scope)).then_some(binding);
            }
        }
        None
    }

    /// The tokens in `scope` that spell `name`, unless there are too many.
    pub(super) fn occurrences(&self, name: &str, scope: Node<'a>) -> Option<Vec<Node<'a>>> {
        let text = self.text_of(scope);
        if text.len() > LONGEST_SCOPE || name.is_empty() {
            return None;
        }
        let is_word = |c: char| c.is_alphanumeric() || c == '_';
        let starts: Vec<usize> = (text.match_indices(name).map(|(at, _)| at))
            .filter(|&at| {
                !text[..at].ends_with(is_word) && !text[at + name.len()..].starts_with(is_word)
            })
            .take(MOST_OCCURRENCES + 1)
            .map(|at| scope.start_byte() + at)
            .collect();
        let token = |&at: &usize| {
            let node = scope.descendant_for_byte_range(at, at + name.len())?;
            (node.byte_range().len() == name.len()).then_some(node)
        };
        (starts.len() <= MOST_OCCURRENCES).then(|| starts.iter().filter_map(token).collect())
    }
}

fn is_scope(node: Node) -> bool {
    matches!(
        node.kind(),
        "program"
            | "module"
            | "source_file"
            | "class_body"
            | "lambda"
            | "method"
            | "func_literal"
            | "arrow_function"
            | "function_expression"
            | "function_declaration"
            | "function_definition"
            | "function_item"
            | "method_declaration"
            | "method_definition"
            | "constructor_declaration"
    )
}

/// The binding that this occurrence of a name makes, if it makes one.
fn written_by(name: Node) -> Option<Binding> {
    let (mut target, mut parent) = (name, name.parent()?);
    let mut is_whole = !name.kind().ends_with("_pattern");
    while parent.kind().ends_with("_pattern")
        || matches!(
            parent.kind(),
            "pattern_list" | "expression_list" | "left_assignment_list" | "list_literal"
        )
    {
        is_whole &= parent.kind() == "expression_list" && parent.named_child_count() == 1;
        (target, parent) = (parent, parent.parent()?);
    }
    let kind = parent.kind();
    let is_field = |names: &[&str]| names.iter().any(|name| field(parent, name) == Some(target));
    let gives_value = matches!(
        kind,
        "assignment"
            | "assignment_expression"
            | "variable_declarator"
            | "const_item"
            | "static_item"
            | "let_declaration"
            | "const_spec"
            | "var_spec"
            | "short_var_declaration"
    );
    let is_operation = kind.starts_with("binary") || kind == "boolean_operator";
    let is_write = kind.contains("parameter")
        || matches!(
            kind,
            "as_pattern_target" | "foreach_statement" | "import_specifier"
        )
        || (gives_value || kind.contains("for_") || kind == "named_expression")
            && is_field(&["name"])
        || !is_operation && is_field(&["left", "pattern", "parameter"]);
    let value = field(parent, "right")
        .or(field(parent, "value"))
        .filter(|_| gives_value && is_whole);
    let value = value.and_then(|value| match value.kind() {
        "expression_list" => named_children(value).first().copied(),
        _ => Some(value),
    });
    is_write.then_some(Binding {
        declaration: parent,
        value,
    })
}
