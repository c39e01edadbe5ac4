//! A file's text with its syntax tree, kept up to date at the cost of what changed.

use std::ops::ControlFlow;

use tree_sitter::{InputEdit, ParseOptions, ParseState, Parser, Point, Tree};

use crate::hosts::{self, File};
use crate::{Language, Literal, regex_file};

/// The work was given up, because the caller asked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stopped;

/// A parsed source file.
#[derive(Clone, Debug)]
pub struct Source {
    language: Language,
    text: String,
    /// None if the text cannot hold a regex.
    tree: Option<Tree>,
    literals: Vec<Literal>,
}

impl Source {
    /// An empty file.
    pub fn new(language: Language) -> Source {
        Source {
            language,
            text: String::new(),
            tree: None,
            literals: Vec::new(),
        }
    }

    /// The file with new text. Only what differs is parsed again. `stop` is asked now and then.
    pub fn with_text(&self, text: String, stop: &dyn Fn() -> bool) -> Result<Source, Stopped> {
        let mut next = Source {
            text,
            ..Source::new(self.language)
        };
        let Some(host) = hosts::of(self.language) else {
            next.literals = regex_file::read(&next.text).literals;
            return Ok(next);
        };
        if host.clues.iter().any(|clue| next.text.contains(clue)) {
            let mut old = self.tree.clone();
            if let Some(tree) = &mut old {
                tree.edit(&difference(&self.text, &next.text));
            }
            let tree = parse(self.language, &next.text, old.as_ref(), stop)?;
            next.literals = File::new(&next.text, &tree, host).literals(stop)?;
            next.tree = Some(tree);
        }
        Ok(next)
    }

    /// Its language.
    pub fn language(&self) -> Language {
        self.language
    }

    /// Its text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Its regexes, in order.
    pub fn literals(&self) -> &[Literal] {
        &self.literals
    }

    /// Whether a comment can be put on a line of its own at `offset`, the start of a line, and
    /// change nothing: that is not so inside a string, in markup, or after a continued line.
    pub fn takes_comment_at(&self, offset: usize) -> bool {
        let Some(tree) = &self.tree else {
            return self.language == Language::Regex;
        };
        let around = tree
            .root_node()
            .descendant_for_byte_range(offset.saturating_sub(1), offset + 1);
        let is_text = around.is_some_and(|node| {
            [
                "string", "regex", "heredoc", "nowdoc", "jsx", "text", "comment", "ERROR",
            ]
            .iter()
            .any(|word| node.kind().contains(word) && node.kind() != "concatenated_string")
        });
        offset == 0
            || !(is_text
                || self.text[..offset]
                    .trim_end_matches(['\r', '\n'])
                    .ends_with('\\'))
    }
}

fn parse(
    language: Language,
    text: &str,
    old: Option<&Tree>,
    stop: &dyn Fn() -> bool,
) -> Result<Tree, Stopped> {
    let mut parser = Parser::new();
    parser
        .set_language(&hosts::grammar(language).ok_or(Stopped)?)
        .expect("the grammars suit the runtime that they are built with");
    let mut progress = |_: &ParseState| {
        if stop() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    };
    let options = ParseOptions::new().progress_callback(&mut progress);
    let mut read = |at: usize, _| text.as_bytes().get(at..).unwrap_or_default();
    parser
        .parse_with_options(&mut read, old, Some(options))
        .ok_or(Stopped)
}

/// One edit that turns `old` into `new`.
fn difference(old: &str, new: &str) -> InputEdit {
    let (old, new) = (old.as_bytes(), new.as_bytes());
    let start = old.iter().zip(new).take_while(|(a, b)| a == b).count();
    let ends = old[start..].iter().rev().zip(new[start..].iter().rev());
    let kept = ends.take_while(|(a, b)| a == b).count();
    InputEdit {
        start_byte: start,
        old_end_byte: old.len() - kept,
        new_end_byte: new.len() - kept,
        start_position: end_of(&old[..start]),
        old_end_position: end_of(&old[..old.len() - kept]),
        new_end_position: end_of(&new[..new.len() - kept]),
    }
}

fn end_of(text: &[u8]) -> Point {
    Point {
        row: text.iter().filter(|&&byte| byte == b'\n').count(),
        column: text.iter().rev().take_while(|&&byte| byte != b'\n').count(),
    }
}
