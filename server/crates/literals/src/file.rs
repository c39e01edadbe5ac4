//! The walk over a parsed file that gathers its regexes.

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::HashMap;

use derivex_syntax::{Span, Syntax};
use tree_sitter::{Node, Tree};

use crate::bindings::BindingCache;
use crate::calls::CALL_KINDS;
use crate::hosts::Host;
use crate::nodes::{field, touches};
use crate::{Anchoring, Conventions, Literal, MisplacedFlags, Purpose, Stopped};

/// A file that is being searched for regexes.
pub(super) struct File<'a> {
    pub text: &'a str,
    pub root: Node<'a>,
    pub host: &'static Host,
    pub conventions: &'a Conventions,
    /// Whether it holds any of its host's [`Host::caveats`].
    pub has_caveat: bool,
    pub misplaced_flags: RefCell<Vec<MisplacedFlags>>,
    /// The names that the file imports, each with what it stands for.
    pub imports: OnceCell<Vec<(&'a str, String)>>,
    /// Where each name occurs.
    pub names: OnceCell<HashMap<&'a str, Vec<usize>>>,
    pub binding_cache: RefCell<BindingCache<'a>>,
    /// The class of each name that was asked about.
    pub classes: RefCell<HashMap<String, Option<Node<'a>>>>,
    /// Whether the text holds each word that was asked about.
    mentioned: RefCell<HashMap<&'static str, bool>>,
    /// How deeply the evaluation under way is nested, and how much work it has done.
    pub depth: Cell<usize>,
    pub work: Cell<usize>,
}

/// What one expression does with a regex.
pub(super) enum Use<'a> {
    /// It runs the regex, perhaps with a replacement.
    Run(Anchoring, Purpose, Option<Node<'a>>),
    /// It builds another regex from it.
    Piece,
    /// It hands the regex on, or does something else that is not understood.
    Other,
}

impl<'a> File<'a> {
    pub fn new(
        text: &'a str,
        tree: &'a Tree,
        host: &'static Host,
        conventions: &'a Conventions,
    ) -> File<'a> {
        File {
            text,
            root: tree.root_node(),
            host,
            conventions,
            has_caveat: host.caveats.iter().any(|word| text.contains(word)),
            misplaced_flags: RefCell::default(),
            imports: OnceCell::new(),
            names: OnceCell::new(),
            binding_cache: RefCell::default(),
            classes: RefCell::default(),
            mentioned: RefCell::default(),
            depth: Cell::new(0),
            work: Cell::new(0),
        }
    }

    /// The regexes whose sites touch `range`, in order.
    pub fn literals(&self, range: Span, stop: &dyn Fn() -> bool) -> Result<Vec<Literal>, Stopped> {
        let language = self.root.language();
        let ids = |kinds: &[&str]| -> Vec<u16> {
            kinds
                .iter()
                .map(|kind| language.id_for_node_kind(kind, true))
                .collect()
        };
        let has_wrappers = !self.conventions.wrappers.is_empty();
        let (sites, calls) = (
            ids(self.host.sites),
            ids(if has_wrappers { CALL_KINDS } else { &[] }),
        );
        let mut literals = Vec::new();
        let mut cursor = self.root.walk();
        'walk: loop {
            let node = cursor.node();
            let is_wanted = touches(&node.byte_range(), &range);
            let (is_site, is_call) = (
                sites.contains(&node.kind_id()),
                calls.contains(&node.kind_id()),
            );
            if is_wanted && (is_site || is_call) {
                if stop() {
                    return Err(Stopped);
                }
                let found = match is_call.then(|| self.wrapped(node)).flatten() {
                    Some(literal) => Some(vec![literal]),
                    None => is_site.then(|| (self.host.find)(self, node)).flatten(),
                };
                literals.extend(found.into_iter().flatten().map(|it| self.at_site(it, node)));
            }
            if !is_wanted || !cursor.goto_first_child() {
                while !cursor.goto_next_sibling() {
                    if !cursor.goto_parent() {
                        break 'walk;
                    }
                }
            }
        }
        literals.extend(self.in_tables(&range));
        // A call knows the flags, which a comment does not.
        let mut marked = self.marked(&range);
        marked.retain(|it| literals.iter().all(|other| other.span != it.span));
        literals.append(&mut marked);
        Ok(merged(literals))
    }

    /// Records where a literal was found, and doubts it if the code there is suspect.
    pub fn at_site(&self, mut literal: Literal, site: Node<'a>) -> Literal {
        literal.site = site.byte_range();
        literal.doubtful |= self.is_suspect(site);
        literal
    }

    pub fn text_of(&self, node: Node) -> &'a str {
        self.text.get(node.byte_range()).unwrap_or_default()
    }

    /// The text of a node's field, or nothing.
    pub fn field_text(&self, node: Node, name: &str) -> &'a str {
        field(node, name).map_or("", |child| self.text_of(child))
    }

    /// Whether the text holds a word, such as the name of a library.
    pub fn mentions(&self, word: &'static str) -> bool {
        let mut mentioned = self.mentioned.borrow_mut();
        *mentioned
            .entry(word)
            .or_insert_with(|| self.text.contains(word))
    }

    /// The nodes around a node, the nearest first. `Node::parent` descends from the root at each step.
    pub fn ancestors(&self, node: Node<'a>) -> Vec<Node<'a>> {
        let path =
            std::iter::successors(Some(self.root), |outer| outer.child_with_descendant(node));
        let mut ancestors: Vec<Node> = path.take_while(|outer| *outer != node).collect();
        ancestors.reverse();
        ancestors
    }

    /// Tells a literal how its compiled regex, the expression `regex`, is used in this file: at
    /// once, or through a name. The anchoring is kept if no use is seen.
    pub fn follow_uses(
        &self,
        literal: &mut Literal,
        regex: Node<'a>,
        use_of: fn(&File<'a>, Node<'a>) -> Use<'a>,
    ) {
        let mut anchorings = Vec::new();
        let mut is_piece = false;
        for reader in self.readers(regex).unwrap_or(vec![regex]) {
            match use_of(self, reader) {
                Use::Run(anchoring, purpose, replacement) => {
                    anchorings.push(anchoring);
                    // A name that is given several values may hold another regex here.
                    let replacement = replacement.filter(|_| self.definition(reader) == regex);
                    self.add_purpose(literal, purpose, replacement);
                }
                Use::Piece => is_piece = true,
                Use::Other => {}
            }
        }
        literal.is_fragment = is_piece && anchorings.is_empty();
        literal.is_shared |= is_piece;
        anchorings.dedup();
        match anchorings[..] {
            [] if !is_piece => {}
            [anchoring] if !is_piece => literal.anchoring = anchoring,
            _ => literal.anchoring = Anchoring::Unknown,
        }
    }

    pub fn add_purpose(
        &self,
        literal: &mut Literal,
        purpose: Purpose,
        replacement: Option<Node<'a>>,
    ) {
        if !literal.purposes.contains(&purpose) {
            literal.purposes.push(purpose);
        }
        let replacement = replacement.filter(|_| purpose == Purpose::Replace);
        literal
            .replacements
            .extend(replacement.and_then(|it| self.replacement(it)));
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
            "Assert.Throws",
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
}

/// Sorts the literals and makes one of those in the same place: a constant is found at each use.
fn merged(mut literals: Vec<Literal>) -> Vec<Literal> {
    literals.sort_by_key(|literal| (literal.span.start, literal.span.end, literal.doubtful));
    literals.dedup_by(|later, kept| {
        if later.span != kept.span {
            return false;
        }
        if later.anchoring != kept.anchoring {
            kept.anchoring = Anchoring::Unknown;
        }
        if later.flags != kept.flags {
            // Whatever is said of the pattern must hold under the flags of each use.
            kept.unknown_modes = "imsx";
        }
        kept.is_fragment &= later.is_fragment;
        kept.is_shared |= later.is_shared;
        later.purposes.retain(|it| !kept.purposes.contains(it));
        kept.purposes.append(&mut later.purposes);
        kept.replacements.append(&mut later.replacements);
        true
    });
    literals
}
