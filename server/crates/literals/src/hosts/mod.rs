//! How each host language writes its regexes and its strings.

mod csharp;
mod go;
mod java;
mod javascript;
mod lisp;
mod php;
mod python;
mod python_libraries;
mod ruby;
mod rust;
mod rx;

use derivex_syntax::Syntax;
use tree_sitter::Node;

use crate::file::File;
use crate::values::Shape;
use crate::{Language, Literal};

pub(super) use lisp::value_of as lisp_value;
pub(super) use python::FLAGS as PYTHON_FLAGS;

/// How one language writes its regexes.
pub(super) struct Host {
    pub syntax: Syntax,
    /// A file with none of these has no regex, and is not parsed.
    pub clues: &'static [&'static str],
    /// Words that, anywhere in a file, change how `find` reads it.
    pub caveats: &'static [&'static str],
    /// The kinds of node that `find` is asked about.
    pub sites: &'static [&'static str],
    /// The regexes at a site.
    pub find: for<'a> fn(&File<'a>, Node<'a>) -> Option<Vec<Literal>>,
    /// How an expression makes a string, if it is known to.
    pub shape: for<'a> fn(&File<'a>, Node<'a>) -> Option<Shape<'a>>,
    /// The regex that a string expression stands for, if the host's functions are given it.
    pub read: for<'a> fn(&File<'a>, Node<'a>) -> Option<Literal>,
}

pub(super) fn of(language: Language) -> Option<&'static Host> {
    Some(match language {
        Language::JavaScript | Language::TypeScript | Language::Tsx => &javascript::HOST,
        Language::Python => &python::HOST,
        Language::Rust => &rust::HOST,
        Language::Go => &go::HOST,
        Language::Java => &java::HOST,
        Language::CSharp => &csharp::HOST,
        Language::Ruby => &ruby::HOST,
        Language::Php => &php::HOST,
        Language::EmacsLisp => &lisp::HOST,
        Language::Html | Language::Regex => return None,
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
        Language::CSharp => tree_sitter_c_sharp::LANGUAGE,
        Language::Ruby => tree_sitter_ruby::LANGUAGE,
        Language::Php => tree_sitter_php::LANGUAGE_PHP,
        Language::EmacsLisp => tree_sitter_elisp::LANGUAGE,
        Language::Html | Language::Regex => return None,
    }))
}

/// Whether a string that may be either a regex or plain text reads like a regex.
pub(super) fn looks_like_regex(pattern: &str) -> bool {
    pattern.starts_with('^')
        || [
            "\\d", "\\w", "\\s", "\\.", "\\b", ".*", ".+", "]+", "]*", "(?",
        ]
        .iter()
        .any(|sign| pattern.contains(sign))
}
