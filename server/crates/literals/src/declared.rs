//! The regexes that a programmer has pointed out: by a comment, or in the project's settings.

use derivex_syntax::{Span, Syntax};
use tree_sitter::Node;

use crate::calls::Argument;
use crate::file::File;
use crate::nodes::{named_children, touches};
use crate::{Anchoring, Language, Literal, hosts};

/// The nodes that list the rows of a table, or the cells of a row.
const COLLECTIONS: &[&str] = &[
    "array",
    "array_creation_expression",
    "array_element_initializer",
    "array_expression",
    "array_initializer",
    "as_expression",
    "collection_element",
    "collection_expression",
    "composite_literal",
    "dictionary",
    "expression_element",
    "hash",
    "initializer_expression",
    "keyed_element",
    "list",
    "literal_element",
    "literal_value",
    "object",
    "pair",
    "quote",
    "reference_expression",
    "set",
    "tuple",
    "tuple_expression",
];

/// Parts of the names under which flags are passed.
const FLAG_WORDS: &[&str] = &[
    "flag",
    "opt",
    "case",
    "verbose",
    "extended",
    "multiline",
    "dotall",
];

/// Where a text says `language=regexp`, as JetBrains's editors write it, or `lang=regex`, as
/// Visual Studio does.
pub(super) fn marker_comments(text: &str) -> impl Iterator<Item = usize> {
    let starts = text.match_indices("lang").map(|(at, _)| at);
    starts.filter(|&at| {
        let rest = &text[at + "lang".len()..];
        let rest = rest.strip_prefix("uage").unwrap_or(rest);
        let value = rest.trim_start_matches(' ').strip_prefix('=');
        let value = value.unwrap_or_default().trim_start_matches(' ');
        let name = value.split(|c: char| !c.is_ascii_alphabetic()).next();
        let name = name.unwrap_or_default().to_ascii_lowercase();
        name.ends_with("regexp") || name == "regex"
    })
}

impl<'a> File<'a> {
    /// The regex that a call passes to one of the project's wrappers.
    pub fn wrapped(&self, node: Node<'a>) -> Option<Literal> {
        let call = self.call(node)?;
        self.conventions.wrappers.iter().find_map(|wrapper| {
            let qualifier = call.path.strip_suffix(&wrapper.function)?;
            let is_meant = qualifier.is_empty() || qualifier.ends_with(['.', ':', '>', '\\']);
            let keyword = wrapper.keyword.as_deref().unwrap_or_default();
            let pattern = call.argument(wrapper.argument, keyword);
            let pattern = pattern.filter(|_| is_meant && self.is_in(wrapper.language))?;
            let mut literal = self.declared(pattern, &wrapper.flags, wrapper.anchoring)?;
            let others = call.arguments.iter().filter(|it| it.value != pattern);
            for flags in others.filter(|it| self.may_be_flags(it)) {
                match self.host.syntax {
                    Syntax::Python => {
                        self.read_flags(&mut literal, flags.value, hosts::PYTHON_FLAGS)
                    }
                    _ => literal.doubtful = true,
                }
            }
            Some(literal)
        })
    }

    /// Whether an argument of a wrapper looks as if it says how the regex is compiled.
    fn may_be_flags(&self, argument: &Argument<'a>) -> bool {
        let (written, value) = (argument.value, self.definition(argument.value));
        if value.kind().contains("string") && argument.keyword.is_empty() {
            let letters = self.text_of(value).trim_matches(['"', '\'', '`']);
            let is_flag = |letter| "dgimsuvxy".contains(letter);
            return !letters.is_empty() && letters.chars().all(is_flag);
        }
        let texts = [argument.keyword, self.text_of(written), self.text_of(value)];
        let mut words = texts
            .iter()
            .flat_map(|text| text.split(|c: char| !c.is_alphanumeric()));
        ["splat", "spread"]
            .iter()
            .any(|kind| written.kind().contains(kind))
            || words.any(|word| {
                let word = word.to_lowercase();
                ["re", "regex", "regexp", "pattern"].contains(&&word[..])
                    || FLAG_WORDS.iter().any(|part| word.contains(part))
            })
    }

    /// The regexes in the project's tables.
    pub fn in_tables(&self, range: &Span) -> Vec<Literal> {
        let mut literals = Vec::new();
        for table in self
            .conventions
            .tables
            .iter()
            .filter(|it| self.is_in(it.language))
        {
            let bindings = self.bindings(&table.name, self.root).unwrap_or_default();
            let values = bindings.iter().filter_map(|binding| binding.value);
            let mut pending: Vec<Node> =
                values.chain(hosts::lisp_value(self, &table.name)).collect();
            while let Some(node) = pending.pop() {
                let mut items = named_children(node);
                let is_entry = matches!(
                    node.kind(),
                    "pair" | "keyed_element" | "array_element_initializer"
                );
                let is_collection = COLLECTIONS.contains(&node.kind());
                // An entry whose value is a collection names a group of rows, as a lexer's state does.
                if is_entry
                    && (table.column.is_none() || items.last().is_some_and(|it| holds_rows(*it)))
                {
                    items = items.pop().into_iter().collect();
                }
                let cell = match table.column {
                    Some(column) if is_collection && items.len() > 1 => items.get(column).copied(),
                    None if !is_collection => Some(node),
                    _ => None,
                };
                let cell = cell
                    .map(unwrapped)
                    .filter(|it| touches(&it.byte_range(), range));
                match cell.zip(cell.and_then(|it| self.declared(it, &table.flags, table.anchoring)))
                {
                    Some((cell, literal)) => literals.push(self.at_site(literal, cell)),
                    None if is_collection => pending.append(&mut items),
                    None => {}
                }
            }
        }
        literals
    }

    /// The strings that a comment marks as regexes: the first on the line that the comment ends,
    /// or else the first after it.
    pub fn marked(&self, range: &Span) -> Vec<Literal> {
        let marked_by = |at: usize| {
            let mut comment = self.root.descendant_for_byte_range(at, at + 1)?;
            comment = Some(comment).filter(|it| it.kind().contains("comment"))?;
            let line_start = self.text[..comment.start_byte()]
                .rfind('\n')
                .map_or(0, |it| it + 1);
            let rest = self.text[comment.end_byte()..].trim_start_matches([' ', '\t']);
            let ends_line = rest.is_empty() || rest.starts_with(['\r', '\n']);
            let before = line_start..if ends_line {
                comment.start_byte()
            } else {
                line_start
            };
            let next = comment.next_named_sibling();
            let string = self
                .first_string(before)
                .or_else(|| self.first_string(next?.byte_range()))?;
            let expression = self.whole_string_expression(string);
            let mut literal = self.declared(expression, "", None)?;
            literal.unknown_modes = "imsx";
            touches(&literal.span, range).then(|| self.at_site(literal, expression))
        };
        marker_comments(self.text).filter_map(marked_by).collect()
    }

    fn declared(
        &self,
        pattern: Node<'a>,
        flags: &str,
        anchoring: Option<Anchoring>,
    ) -> Option<Literal> {
        let mut literal = (self.host.read)(self, pattern)?;
        literal.flags.push_str(flags);
        literal.anchoring = anchoring.unwrap_or(Anchoring::Unknown);
        Some(literal)
    }

    fn is_in(&self, language: Option<Language>) -> bool {
        language.is_none_or(|it| hosts::of(it).is_some_and(|host| host.syntax == self.host.syntax))
    }

    fn first_string(&self, span: Span) -> Option<Node<'a>> {
        let mut quotes = self.text[span.clone()].match_indices(['"', '\'', '`']);
        quotes.find_map(|(at, _)| {
            let at = span.start + at;
            let token = self.root.descendant_for_byte_range(at, at + 1)?;
            let around = [token].into_iter().chain(self.ancestors(token));
            around
                .take_while(|it| it.kind().contains("string") || !it.is_named())
                .filter(Node::is_named)
                .last()
        })
    }

    /// The largest expression that joins a string with others.
    fn whole_string_expression(&self, string: Node<'a>) -> Node<'a> {
        let joins = |it: &Node<'a>| it.kind().starts_with("binary") && self.value(*it).is_some();
        self.ancestors(string)
            .into_iter()
            .take_while(joins)
            .last()
            .unwrap_or(string)
    }
}

fn holds_rows(node: Node) -> bool {
    COLLECTIONS.contains(&unwrapped(node).kind())
}

/// An item of a collection without the node that some grammars put around it.
fn unwrapped(mut item: Node) -> Node {
    while item.kind().contains("element") || item.kind() == "argument" {
        match named_children(item)[..] {
            [only] => item = only,
            _ => break,
        }
    }
    item
}
