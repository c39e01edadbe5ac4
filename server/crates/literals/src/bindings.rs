//! Follows a name to the one place that gives it a value, and a value to the places that use it.
//!
//! The grammars name their nodes alike, so one cautious reading serves them all: a name that is
//! written to twice, or in any way that is not understood, has no known value.

use std::collections::HashMap;
use std::rc::Rc;

use derivex_syntax::Syntax;
use tree_sitter::Node;

use crate::file::File;
use crate::nodes::{children_of_kind, field, member_parts, named_children, with_object};

/// A name that occurs more often than this in a scope is not followed.
const MOST_OCCURRENCES: usize = 400;
/// How many base classes are searched for a member.
const MOST_BASES: usize = 8;

/// A place that gives a name a value.
#[derive(Clone, Copy)]
pub(super) struct Binding<'a> {
    /// The assignment, declarator or parameter.
    pub declaration: Node<'a>,
    pub value: Option<Node<'a>>,
    /// The nearest scope around it.
    scope: Node<'a>,
    effect: Effect,
}

#[derive(Clone, Copy, PartialEq)]
enum Effect {
    /// It makes a variable of its scope, which hides any other of the name.
    Declares,
    /// It sets a variable that may belong to an outer scope.
    Assigns,
    /// It sets `object.name`.
    SetsMember,
}

/// The bindings of a name in a scope and those inside it, by the name and the scope's id.
pub(super) type BindingCache<'a> = HashMap<(String, usize), Option<Rc<[Binding<'a>]>>>;

impl<'a> File<'a> {
    /// The only binding of the variable that a bare name refers to.
    pub fn binding(&self, name: Node<'a>) -> Option<Binding<'a>> {
        self.binding_at(self.text_of(name), name)
    }

    /// The only binding of the variable that is called `name` where `place` is.
    pub fn binding_at(&self, name: &str, place: Node<'a>) -> Option<Binding<'a>> {
        let ancestors = self.ancestors(place).into_iter();
        for (depth, scope) in ancestors.filter(|it| self.is_scope(*it)).enumerate() {
            let is_class = self.is_class(scope);
            let is_visible = match self.host.syntax {
                Syntax::JavaScript | Syntax::Php | Syntax::Rust => !is_class,
                Syntax::Python => !is_class || depth == 0,
                _ => true,
            };
            if !is_visible {
                continue;
            }
            let all = self.bindings(name, scope)?;
            let is_declared_here =
                |it: &Binding| it.effect == Effect::Declares && it.scope == scope;
            let is_local_in_php = self.host.syntax == Syntax::Php && name.starts_with('$');
            if scope == self.root || is_local_in_php || all.iter().any(is_declared_here) {
                let binding = only(all.iter().filter(|it| match it.effect {
                    Effect::Declares => it.scope == scope,
                    Effect::Assigns => true,
                    Effect::SetsMember => is_class,
                }));
                return binding.filter(|it| it.scope == scope || is_class);
            }
        }
        None
    }

    /// The only value of `object.name`, where the object is `self`, a class or a constant object.
    pub fn member_value(&self, member: Node<'a>) -> Option<Node<'a>> {
        let (object, name) = member_parts(member)?;
        let name = self.text_of(name);
        match self.text_of(object) {
            "self" | "cls" | "this" | "$this" | "static" | "Self" => {
                self.class_member(self.class_around(member)?, name)?.value
            }
            owner => match self.class_named(owner) {
                Some(class) => self.class_member(class, name)?.value,
                None => self.property(self.binding(object)?.value?, name),
            },
        }
    }

    /// The only binding of a member in a class, or in the first of its bases that has any.
    pub fn class_member(&self, class: Node<'a>, name: &str) -> Option<Binding<'a>> {
        for class in self.class_and_bases(class) {
            let mut all = self.bindings(name, class)?.to_vec();
            if self.host.syntax == Syntax::Php {
                // A property is declared as `$name` and used as `$this->name`.
                all.extend(self.bindings(&format!("${name}"), class)?.iter());
            }
            all.retain(|it| it.scope == class || it.effect == Effect::SetsMember);
            if !all.is_empty() {
                return only(all.iter());
            }
        }
        None
    }

    /// A class, its first base that this file defines, and so on.
    pub fn class_and_bases(&self, class: Node<'a>) -> impl Iterator<Item = Node<'a>> {
        let base_of = |class: &Node<'a>| {
            let words = self.class_header(*class).split(|c: char| !is_name_part(c));
            let mut classes = words.filter_map(|word| self.class_named(word));
            classes.find(|base| base != class)
        };
        std::iter::successors(Some(class), base_of).take(MOST_BASES)
    }

    /// What is written between a class's name and its body, which names its bases.
    pub fn class_header(&self, class: Node<'a>) -> &'a str {
        let ends = field(class, "name").zip(field(class, "body"));
        let header =
            ends.and_then(|(name, body)| self.text.get(name.end_byte()..body.start_byte()));
        header.unwrap_or_default()
    }

    pub fn class_around(&self, node: Node<'a>) -> Option<Node<'a>> {
        self.ancestors(node)
            .into_iter()
            .find(|it| self.is_class(*it))
    }

    fn class_named(&self, name: &str) -> Option<Node<'a>> {
        let is_class_name = name.trim_start_matches('_').starts_with(char::is_uppercase);
        let mut classes = self.classes.borrow_mut();
        *classes
            .entry(is_class_name.then(|| name.to_owned())?)
            .or_insert_with(|| {
                let occurrences = self.occurrences(name, self.root)?.into_iter();
                let mut classes = occurrences.filter_map(|name| {
                    let class = name.parent().filter(|it| self.is_class(*it))?;
                    (field(class, "name").or(field(class, "type")) == Some(name)).then_some(class)
                });
                classes.next().filter(|_| classes.next().is_none())
            })
    }

    /// The value of a key in a JavaScript object literal, if no property of that name is ever set.
    fn property(&self, mut object: Node<'a>, name: &str) -> Option<Node<'a>> {
        if object.kind() == "as_expression" {
            object = object.named_child(0)?;
        }
        let bindings = self.bindings(name, self.root)?;
        if object.kind() != "object" || bindings.iter().any(|it| it.effect == Effect::SetsMember) {
            return None;
        }
        let mut pairs = children_of_kind(object, "pair").into_iter();
        field(
            pairs.rfind(|it| self.field_text(*it, "key") == name)?,
            "value",
        )
    }

    /// The expressions that may read the variable, member or property that `value` is given to.
    /// None if it is given to no name, or if the name occurs too often.
    pub fn readers(&self, value: Node<'a>) -> Option<Vec<Node<'a>>> {
        let list = value.parent().filter(|it| it.kind() == "expression_list");
        let holder = list.unwrap_or(value).parent()?;
        let mut target = holder.named_child(0)?;
        for name in ["left", "name", "pattern", "property", "key"] {
            target = field(holder, name).unwrap_or(target);
        }
        if target.kind() == "expression_list" {
            target = target.named_child(0)?;
        }
        let name = member_parts(target).map_or(target, |(_, name)| name);
        let binding = self.binding_made_by(name);
        let scope = match binding {
            Some(it) if it.value != Some(value) => return None,
            Some(it) if it.effect == Effect::Declares && !self.is_class(it.scope) => it.scope,
            None if holder.kind() != "pair" || name == value => return None,
            _ => self.root,
        };
        let occurrences = self.occurrences(self.text_of(name), scope)?.into_iter();
        let reads = occurrences.filter(|it| *it != name && self.binding_made_by(*it).is_none());
        Some(reads.map(with_object).collect())
    }

    /// The tokens in `scope` that spell `name`, unless there are too many.
    pub fn occurrences(&self, name: &str, scope: Node<'a>) -> Option<Vec<Node<'a>>> {
        let index = self
            .names
            .get_or_init(|| index_names(self.text, self.host.syntax));
        let starts = index.get(name).map_or(&[][..], Vec::as_slice);
        let first = starts.partition_point(|&at| at < scope.start_byte());
        let starts = &starts[first..starts.partition_point(|&at| at < scope.end_byte())];
        let token = |&at: &usize| {
            let node = scope.descendant_for_byte_range(at, at + name.len())?;
            (node.byte_range().len() == name.len()).then_some(node)
        };
        (starts.len() <= MOST_OCCURRENCES).then(|| starts.iter().filter_map(token).collect())
    }

    /// All the bindings of a name in a scope and in those inside it.
    pub fn bindings(&self, name: &str, scope: Node<'a>) -> Option<Rc<[Binding<'a>]>> {
        let mut cache = self.binding_cache.borrow_mut();
        let entry = cache.entry((name.to_owned(), scope.id()));
        let bindings = entry.or_insert_with(|| {
            let occurrences = self.occurrences(name, scope)?.into_iter();
            Some(
                occurrences
                    .filter_map(|it| self.binding_made_by(it))
                    .collect(),
            )
        });
        bindings.clone()
    }

    /// The binding that this occurrence of a name makes, if it makes one.
    fn binding_made_by(&self, name: Node<'a>) -> Option<Binding<'a>> {
        let mut ancestors = self.ancestors(name).into_iter();
        let (mut target, mut parent) = (name, ancestors.next()?);
        let is_member = member_parts(parent).is_some_and(|parts| parts.1 == name);
        if is_member {
            (target, parent) = (parent, ancestors.next()?);
        }
        let mut is_whole = !name.kind().ends_with("_pattern");
        while parent.kind().ends_with("_pattern") || TARGET_LISTS.contains(&parent.kind()) {
            is_whole &= parent.kind() == "expression_list" && parent.named_child_count() == 1;
            (target, parent) = (parent, ancestors.next()?);
        }
        let kind = parent.kind();
        let is_field = |names: &[&str]| names.iter().any(|it| field(parent, it) == Some(target));
        let gives_value = DEFINITIONS.contains(&kind);
        let is_operation = kind.starts_with("binary") || kind == "boolean_operator";
        let is_named = gives_value || kind.contains("for_") || kind == "named_expression";
        let is_binding = kind.contains("parameter")
            && !is_field(&["value", "default_value", "type"])
            || BINDERS.contains(&kind)
            || is_named && is_field(&["name", "property"])
            || kind == "const_element" && parent.named_child(0) == Some(target)
            || !is_operation && is_field(&["left", "pattern", "parameter"]);
        if !is_binding {
            return None;
        }
        let reassigns = match self.host.syntax {
            Syntax::Python | Syntax::Php | Syntax::Ruby => {
                kind.starts_with("global") || kind.starts_with("nonlocal")
            }
            _ => kind.contains("assignment") || kind.starts_with("compound"),
        };
        // A mutable Rust string can be changed in place.
        let is_mutable = !children_of_kind(parent, "mutable_specifier").is_empty();
        let value = named_children(parent).pop().filter(|last| {
            let is_value = *last != target && field(parent, "type") != Some(*last);
            is_value && gives_value && is_whole && !is_mutable && !self.is_update(parent)
        });
        Some(Binding {
            declaration: parent,
            value: value.and_then(|value| match value.kind() {
                "expression_list" => value.named_child(0),
                _ => Some(value),
            }),
            scope: [parent]
                .into_iter()
                .chain(ancestors)
                .find(|it| self.is_scope(*it))?,
            effect: match (is_member, reassigns) {
                (true, _) => Effect::SetsMember,
                (false, true) => Effect::Assigns,
                (false, false) => Effect::Declares,
            },
        })
    }

    /// Whether an assignment has an operator such as `+=`.
    fn is_update(&self, assignment: Node) -> bool {
        !matches!(self.field_text(assignment, "operator"), "" | "=")
    }

    fn is_class(&self, node: Node) -> bool {
        node != self.root && node.is_named() && CLASSES.contains(&node.kind())
    }

    fn is_scope(&self, node: Node) -> bool {
        node == self.root || self.is_class(node) || FUNCTIONS.contains(&node.kind())
    }
}

/// The nodes whose last child is the value of their first.
const DEFINITIONS: &[&str] = &[
    "assignment",
    "assignment_expression",
    "const_element",
    "const_item",
    "const_spec",
    "field_definition",
    "let_declaration",
    "property_element",
    "public_field_definition",
    "short_var_declaration",
    "static_item",
    "var_spec",
    "variable_declarator",
];

/// The nodes that bind every name directly in them, to a value that is not known.
const BINDERS: &[&str] = &[
    "as_pattern_target",
    "foreach_statement",
    "global_declaration",
    "global_statement",
    "import_specifier",
    "nonlocal_statement",
];

const TARGET_LISTS: &[&str] = &[
    "expression_list",
    "left_assignment_list",
    "list_literal",
    "pattern_list",
];

const CLASSES: &[&str] = &[
    "abstract_class_declaration",
    "class",
    "class_declaration",
    "class_definition",
    "enum_declaration",
    "impl_item",
    "interface_declaration",
    "module",
    "record_declaration",
    "struct_declaration",
    "trait_declaration",
];

const FUNCTIONS: &[&str] = &[
    "anonymous_function",
    "arrow_function",
    "constructor_declaration",
    "func_literal",
    "function_declaration",
    "function_definition",
    "function_expression",
    "function_item",
    "lambda",
    "method",
    "method_declaration",
    "method_definition",
];

fn only<'a: 'b, 'b>(mut bindings: impl Iterator<Item = &'b Binding<'a>>) -> Option<Binding<'a>> {
    bindings
        .next()
        .copied()
        .filter(|_| bindings.next().is_none())
}

fn is_name_part(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '$')
}

/// Where each name starts in a text, in order.
fn index_names(text: &str, syntax: Syntax) -> HashMap<&str, Vec<usize>> {
    let is_part = |c: char| is_name_part(c) || syntax == Syntax::Emacs && "-/*:".contains(c);
    let mut index: HashMap<&str, Vec<usize>> = HashMap::new();
    let mut start = None;
    for (at, character) in text.char_indices().chain([(text.len(), ' ')]) {
        if is_part(character) {
            start.get_or_insert(at);
        } else if let Some(start) = start.take() {
            index.entry(&text[start..at]).or_default().push(start);
        }
    }
    index
}
