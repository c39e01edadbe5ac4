//! A file's text with its syntax tree, kept up to date at the cost of what changed.

use std::ops::ControlFlow;
use std::sync::Arc;

use derivex_syntax::Span;
use tree_sitter::{InputEdit, ParseOptions, ParseState, Parser, Point, Tree};

use crate::file::File;
use crate::script_blocks::ScriptBlocks;
use crate::{Conventions, Language, Literal, MisplacedFlags, declared, hosts, regex_file};

/// The work was given up, because the caller asked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stopped;

/// A parsed source file.
#[derive(Clone, Debug)]
pub struct Source {
    language: Language,
    conventions: Arc<Conventions>,
    text: String,
    /// What is parsed in place of the text, if that is markup.
    scripts: Option<ScriptBlocks>,
    /// None if the text cannot hold a regex.
    tree: Option<Tree>,
    literals: Vec<Literal>,
    misplaced_flags: Vec<MisplacedFlags>,
}

impl Source {
    /// An empty file.
    pub fn new(language: Language) -> Source {
        Source::in_project(language, Arc::default())
    }

    /// An empty file in a project that has its own ways to write regexes.
    pub fn in_project(language: Language, conventions: Arc<Conventions>) -> Source {
        Source {
            language,
            conventions,
            text: String::new(),
            scripts: None,
            tree: None,
            literals: Vec::new(),
            misplaced_flags: Vec::new(),
        }
    }

    /// The file with new text. Only what differs is parsed again. `stop` is asked now and then.
    pub fn with_text(&self, text: String, stop: &dyn Fn() -> bool) -> Result<Source, Stopped> {
        self.with_text_near(text, 0..usize::MAX, stop)
    }

    /// The file with new text, with only the regexes whose sites touch `sites`.
    pub(super) fn with_text_near(
        &self,
        text: String,
        sites: Span,
        stop: &dyn Fn() -> bool,
    ) -> Result<Source, Stopped> {
        let mut next = Source {
            scripts: (self.language == Language::Html).then(|| ScriptBlocks::of(&text)),
            text,
            ..Source::in_project(self.language, self.conventions.clone())
        };
        let (language, code) = next.code();
        let Some(host) = hosts::of(language) else {
            next.literals = regex_file::read(code).literals;
            return Ok(next);
        };
        let may_hold_regex = host.clues.iter().any(|clue| code.contains(clue))
            || self.conventions.are_named_in(code)
            || declared::marker_comments(code).next().is_some();
        if !may_hold_regex {
            return Ok(next);
        }
        let (old_language, old_code) = self.code();
        let mut old = self.tree.clone().filter(|_| old_language == language);
        if let Some(tree) = &mut old {
            tree.edit(&difference(old_code, code));
        }
        let tree = parse(language, code, old.as_ref(), stop)?;
        let file = File::new(code, &tree, host, &self.conventions);
        let mut literals = file.literals(sites, stop)?;
        next.misplaced_flags = file.misplaced_flags.into_inner();
        if next.scripts.is_some() {
            for literal in &mut literals {
                literal.doubtful |=
                    ScriptBlocks::has_template_tag(&next.text[literal.span.clone()]);
            }
        }
        (next.literals, next.tree) = (literals, Some(tree));
        Ok(next)
    }

    /// The text that is parsed, and its language. Its offsets are those of the file.
    fn code(&self) -> (Language, &str) {
        match &self.scripts {
            Some(scripts) => (scripts.language, &scripts.code),
            None => (self.language, &self.text),
        }
    }

    /// The conventions of its project.
    pub fn conventions(&self) -> &Arc<Conventions> {
        &self.conventions
    }

    /// The flags that its calls pass in the wrong place.
    pub fn misplaced_flags(&self) -> &[MisplacedFlags] {
        &self.misplaced_flags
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
        if self.scripts.as_ref().is_some_and(|it| !it.holds(offset)) {
            return false;
        }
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
