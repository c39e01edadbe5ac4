//! What the host languages share: the walk over the tree, and the value of a string expression.

mod go;
mod java;
mod javascript;
mod lisp;
mod php;
mod python;
mod ruby;
mod rust;

use std::cell::OnceCell;

use derivex_syntax::{Span, Syntax};
use tree_sitter::{Node, Tree};

use super::decoded::{Decoded, Form, Placeholders};
use super::escapes::{Quoting, unescape};
use super::{Anchoring, Language, Literal, Stopped};

/// How one language writes its regexes.
pub(super) struct Host {
    syntax: Syntax,
    /// A file with none of these has no regex, and is not parsed.
    pub clues: &'static [&'static str],
    /// Words that, anywhere in a file, change how `find` reads it.
    caveats: &'static [&'static str],
    /// The kinds of node that `find` is asked about.
    sites: &'static [&'static str],
    find: for<'a> fn(&File<'a>, Node<'a>) -> Option<Vec<Literal>>,
    shape: for<'a> fn(&File<'a>, Node<'a>) -> Option<Shape<'a>>,
}

/// How an expression makes a string.
enum Shape<'a> {
    Text(Decoded),
    /// From the values of these, one after another.
    Join(Vec<Node<'a>>),
    /// From a format string.
    Format(Node<'a>, Placeholders),
    /// It is a variable or a constant.
    Name,
}

pub(super) fn of(language: Language) -> Option<&'static Host> {
    Some(match language {
        Language::JavaScript | Language::TypeScript | Language::Tsx => &javascript::HOST,
        Language::Python => &python::HOST,
        Language::Rust => &rust::HOST,
        Language::Go => &go::HOST,
        Language::Java => &java::HOST,
        Language::Ruby => &ruby::HOST,
        Language::Php => &php::HOST,
        Language::EmacsLisp => &lisp::HOST,
        Language::Regex => return None,
    })
}

pub(super) fn grammar(language: Language) -> Option<tree_sitter::Language> {
    Some(tree_sitter::Language::new(match language {
        Language::JavaScript => tree_sitter_javascript::LANGUAGE,
        Language::TypeScript => tree_sitter_typescript::LANGUAGE_TYPESCRIPT,
        Language::Tsx => tree_sitter_typescript::LANGUAGE_TSX,
        Language::Python => tree_sitter_python::LANGUAGE,
        Language::Rust => tree_sitter_rust::LANGUAGE,
        Language::Go => tree_sitter_go::LANGUAGE,
        Language::Java => tree_sitter_java::LANGUAGE,
        Language::Ruby => tree_sitter_ruby::LANGUAGE,
        Language::Php => tree_sitter_php::LANGUAGE_PHP,
        Language::EmacsLisp => tree_sitter_elisp::LANGUAGE,
        Language::Regex => return None,
    }))
}

/// A file that is being searched for regexes.
pub(super) struct File<'a> {
    text: &'a str,
    root: Node<'a>,
    host: &'static Host,
    has_caveat: bool,
    /// The names that the file imports, each with what it stands for; worked out when needed.
    imports: OnceCell<Vec<(&'a str, String)>>,
}

impl<'a> File<'a> {
    pub fn new(text: &'a str, tree: &'a Tree, host: &'static Host) -> File<'a> {
        File {
            text,
            root: tree.root_node(),
            host,
            has_caveat: host.caveats.iter().any(|word| text.contains(word)),
            imports: OnceCell::new(),
        }
    }

    pub fn literals(&self, stop: &dyn Fn() -> bool) -> Result<Vec<Literal>, Stopped> {
        let language = self.root.language();
        let sites: Vec<u16> = self
            .host
            .sites
            .iter()
            .map(|kind| language.id_for_node_kind(kind, true))
            .collect();
        let mut literals = Vec::new();
        let mut cursor = self.root.walk();
        'walk: loop {
            let node = cursor.node();
            if sites.contains(&node.kind_id()) {
                if stop() {
                    return Err(Stopped);
                }
                let mut found = (self.host.find)(self, node).unwrap_or_default();
                if !found.is_empty() && self.is_suspect(node) {
                    found.iter_mut().for_each(|literal| literal.doubtful = true);
                }
                literals.append(&mut found);
            }
            if !cursor.goto_first_child() {
                while !cursor.goto_next_sibling() {
                    if !cursor.goto_parent() {
                        break 'walk;
                    }
                }
            }
        }
        // A constant is found once for each of its uses.
        literals.sort_by_key(|literal| (literal.span.start, literal.span.end, literal.doubtful));
        literals.dedup_by(|later, kept| {
            if later.span == kept.span && later.anchoring != kept.anchoring {
                kept.anchoring = Anchoring::Unknown;
            }
            later.span == kept.span
        });
        Ok(literals)
    }

    pub fn text_of(&self, node: Node) -> &'a str {
        self.text.get(node.byte_range()).unwrap_or_default()
    }

    /// The nodes around a node, the nearest first. `Node::parent` descends from the root at each step.
    pub fn ancestors(&self, node: Node<'a>) -> Vec<Node<'a>> {
        let path =
            std::iter::successors(Some(self.root), |outer| outer.child_with_descendant(node));
        let mut ancestors: Vec<Node> = path.take_while(|outer| *outer != node).collect();
        ancestors.reverse();
        ancestors
    }

    /// The text of a node's field, or nothing.
    fn field_text(&self, node: Node, name: &str) -> &'a str {
        field(node, name).map_or("", |child| self.text_of(child))
    }

    /// Whether a site is in half-typed code, or in a test that expects it to be refused.
    fn is_suspect(&self, site: Node<'a>) -> bool {
        const EXPECTS_ERROR: &[&str] = &[
            "self.assertRaises",
            "pytest.raises",
            "raises(",
            "assert.throws",
            "t.throws",
            "assertThrows",
            "assert_raise",
            "(should-error",
        ];
        let expects_error = |node: Node| {
            let text = self.text_of(node);
            let text = text.strip_prefix("with ").unwrap_or(text);
            let is_site = node.end_byte() - text.len() == site.start_byte();
            !is_site
                && !node.kind().ends_with("block")
                && EXPECTS_ERROR.iter().any(|start| text.starts_with(start))
        };
        let ancestors = self.ancestors(site);
        // Where a quote may run over lines, one that is not yet closed turns code into strings.
        let may_be_inside_out =
            matches!(self.host.syntax, Syntax::Ruby | Syntax::Emacs | Syntax::Php)
                && self.root.has_error()
                && (self.text_of(site).contains('\n') || ancestors.iter().any(Node::is_error));
        let after = self
            .text
            .get(site.end_byte()..)
            .unwrap_or_default()
            .trim_start();
        site.has_error()
            || may_be_inside_out
            || [".is_err()", ".unwrap_err()", ".expect_err("]
                .iter()
                .any(|call| after.starts_with(call))
            || ancestors.first().is_some_and(Node::has_error)
            || ancestors.into_iter().take(6).any(expects_error)
    }

    /// The regex that an expression evaluates to, if any of it is known.
    fn literal(&self, expression: Node<'a>) -> Option<Literal> {
        let (span, decoded) = self.value(expression)?;
        Some(Literal::new(self.text, span, decoded, self.host.syntax))
    }

    /// The value of an expression and where it is written: for a name, at its definition.
    fn value(&self, expression: Node<'a>) -> Option<(Span, Decoded)> {
        let expression = self.definition(expression)?;
        let decoded = self.evaluate(expression, 0);
        (!decoded.is_blank()).then(|| (expression.byte_range(), decoded))
    }

    fn definition(&self, expression: Node<'a>) -> Option<Node<'a>> {
        match (self.host.shape)(self, expression) {
            Some(Shape::Name) => self.binding(expression)?.value,
            Some(Shape::Join(parts)) if parts.len() == 1 && parts[0].child_count() == 0 => {
                self.definition(parts[0])
            }
            _ => Some(expression),
        }
    }

    fn evaluate(&self, expression: Node<'a>, formats: usize) -> Decoded {
        const DEEPEST_FORMAT: usize = 8;
        let mut decoded = Decoded {
            doubtful: expression.has_error(),
            ..Decoded::default()
        };
        let mut pending = vec![expression];
        while let Some(node) = pending.pop() {
            match (self.host.shape)(self, node) {
                Some(Shape::Text(text)) => decoded.append(text),
                Some(Shape::Join(parts)) => pending.extend(parts.into_iter().rev()),
                Some(Shape::Format(template, placeholders)) if formats < DEEPEST_FORMAT => {
                    decoded.append(self.evaluate(template, formats + 1).formatted(placeholders));
                }
                _ => decoded.push_hole(node.byte_range()),
            }
        }
        decoded
    }

    /// The value of the text in `span`, where each of `holes` is an interpolation. Without a
    /// `quoting` the text is raw.
    fn string(&self, span: Span, quoting: Option<Quoting>, holes: &[Node]) -> Option<Decoded> {
        let mut decoded = Decoded::default();
        let mut at = span.start;
        for hole in holes
            .iter()
            .map(|hole| Some(hole.byte_range()))
            .chain([None])
        {
            let stretch = at..hole.as_ref().map_or(span.end, |hole| hole.start);
            self.text.get(stretch.clone())?;
            match quoting {
                Some(quoting) => unescape(self.text, stretch, quoting, &mut decoded),
                None => decoded.push_raw(self.text, stretch),
            }
            if let Some(hole) = hole {
                at = hole.end;
                match decoded.units.last_mut() {
                    Some(last) if last.form == Form::Hole && last.source.end == hole.start => {
                        last.source.end = hole.end;
                    }
                    _ => decoded.push_hole(hole),
                }
            }
        }
        Some(decoded)
    }

    /// `left + right`, if the node's operator is `operator`.
    fn sum(&self, node: Node<'a>, operator: &str) -> Option<Shape<'a>> {
        let parts = vec![field(node, "left")?, field(node, "right")?];
        (self.field_text(node, "operator") == operator).then_some(Shape::Join(parts))
    }

    /// Gives a literal the flags of an expression such as `re.I | re.X`. A constant that is not in
    /// `names` makes the literal doubtful.
    fn read_flags(&self, literal: &mut Literal, flags: Node<'a>, names: &[(&str, &str)]) {
        let flags = self.definition(flags).unwrap_or(flags);
        for term in self.text_of(flags).split(['|', '+']) {
            let term = term.trim_matches(|c: char| c.is_whitespace() || c == '(' || c == ')');
            let is_path = term
                .chars()
                .all(|c| c.is_alphanumeric() || "_.:".contains(c));
            let name = term.rsplit(['.', ':']).next().filter(|_| is_path);
            match names.iter().find(|(known, _)| Some(*known) == name) {
                Some((_, letter)) if literal.flags.contains(letter) => {}
                Some((_, letter)) => literal.flags.push_str(letter),
                None => literal.doubtful |= term != "0",
            }
        }
    }
}

pub(super) fn field<'a>(node: Node<'a>, name: &str) -> Option<Node<'a>> {
    node.child_by_field_name(name)
}

/// The children that are neither punctuation nor comments.
pub(super) fn named_children(node: Node) -> Vec<Node> {
    let mut cursor = node.walk();
    node.named_children(&mut cursor)
        .filter(|child| !child.is_extra())
        .collect()
}

fn children_of_kind<'a>(node: Node<'a>, kind: &str) -> Vec<Node<'a>> {
    named_children(node)
        .into_iter()
        .filter(|child| child.kind() == kind)
        .collect()
}

fn arguments(call: Node) -> Vec<Node> {
    field(call, "arguments")
        .map(named_children)
        .unwrap_or_default()
}

/// A node's text without `before` and `after` bytes of quotes.
fn inside(node: Node, before: usize, after: usize) -> Span {
    node.start_byte() + before..node.end_byte().saturating_sub(after)
}

/// Whether a string that may be either a regex or plain text reads like a regex.
fn looks_like_regex(pattern: &str) -> bool {
    pattern.starts_with('^')
        || [
            "\\d", "\\w", "\\s", "\\.", "\\b", ".*", ".+", "]+", "]*", "(?",
        ]
        .iter()
        .any(|sign| pattern.contains(sign))
}
