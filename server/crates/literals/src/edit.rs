//! Turns a change to a pattern into a change to the source that it is written in.
//!
//! How a character must be spelled depends on the kind of string, on its delimiter and on its
//! neighbours. So a few spellings are tried, and one is taken only if reading the edited file again
//! gives exactly the pattern that was asked for.

use derivex_syntax::{Span, Syntax};

use crate::literal::unbroken_span;
use crate::{Form, Literal, Source};

/// A change to a text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    /// The bytes to replace.
    pub span: Span,
    /// What to put there.
    pub text: String,
}

impl Edit {
    /// The edit that puts `text` in place of `span`.
    pub fn new(span: Span, text: impl Into<String>) -> Edit {
        Edit {
            span,
            text: text.into(),
        }
    }

    /// The edit that puts `text` at an offset.
    pub fn insert(at: usize, text: impl Into<String>) -> Edit {
        Edit::new(at..at, text)
    }

    /// A text after some edits, which must be in order and must not overlap.
    pub fn apply_all(edits: &[Edit], text: &str) -> String {
        let (mut edited, mut at) = (String::with_capacity(text.len()), 0);
        for edit in edits {
            edited.extend([&text[at..edit.span.start], &edit.text]);
            at = edit.span.end;
        }
        edited + &text[at..]
    }
}

/// The ways to write text into a string, beyond doubling its backslashes.
const SPELLINGS: &[&[(&str, &str)]] = &[
    &[],
    &[("{", "{{"), ("}", "}}")],
    &[("%", "%%")],
    &[("$", "\\$")],
    &[("\"", "\\\""), ("\n", "\\n")],
    &[("'", "\\'"), ("\n", "\\n")],
    &[("\"", "\"\"")],
];

impl Source {
    /// The edits of the source that make `changes` to the pattern of one of its literals, and give
    /// it one more `flag`. None if the pattern is not written in a way that allows it.
    pub fn edits_for(
        &self,
        literal: &Literal,
        changes: &[Edit],
        flag: Option<char>,
    ) -> Option<Vec<Edit>> {
        let pattern = Edit::apply_all(changes, &literal.pattern);
        let flags: String = literal.flags.chars().chain(flag).collect();
        SPELLINGS.iter().find_map(|spelling| {
            let edits = changes
                .iter()
                .map(|change| spell(literal, change, spelling));
            let mut edits: Vec<Edit> = edits.collect::<Option<_>>()?;
            if let Some(flag) = flag {
                let slot = literal.flag_slot.as_ref()?;
                edits.push(Edit::insert(
                    slot.at,
                    format!("{}{flag}{}", slot.before, slot.after),
                ));
            }
            edits.sort_by_key(|edit| edit.span.start);
            let are_apart = edits
                .windows(2)
                .all(|pair| pair[0].span.end <= pair[1].span.start);
            let is_expected = |other: &Literal| other.pattern == pattern && other.flags == flags;
            (are_apart && self.reread(literal, &edits).iter().any(is_expected)).then_some(edits)
        })
    }

    /// The regexes that stand where `literal` did, after some edits.
    fn reread(&self, literal: &Literal, edits: &[Edit]) -> Vec<Literal> {
        let moved = |offset: usize| {
            let earlier = edits.iter().filter(|edit| edit.span.end <= offset);
            earlier.fold(offset, |at, edit| at + edit.text.len() - edit.span.len())
        };
        let around = moved(literal.site.start)..moved(literal.site.end);
        let text = Edit::apply_all(edits, self.text());
        let edited = self.with_text_near(text, around, &|| false);
        let mut literals = edited.map_or(Vec::new(), |source| source.literals().to_vec());
        // An insertion at the very start of a literal does not move it.
        let starts = literal.span.start.min(moved(literal.span.start))..=moved(literal.span.start);
        literals.retain(|it| starts.contains(&it.span.start) && it.doubtful == literal.doubtful);
        literals
    }
}

/// One change to a pattern, as an edit of the source.
fn spell(literal: &Literal, change: &Edit, spelling: &[(&str, &str)]) -> Option<Edit> {
    let (span, neighbour) = match literal.characters_in(&change.span) {
        [] => match literal
            .characters
            .iter()
            .find(|(at, _)| *at == change.span.start)
        {
            Some((_, next)) => (next.written().start..next.written().start, next),
            None => {
                let (_, last) = literal.characters.last()?;
                (last.written().end..last.written().end, last)
            }
        },
        characters => (unbroken_span(characters)?, &characters[0].1),
    };
    let mut text = match neighbour.form {
        Form::Generated | Form::Hole => return None,
        // PHP keeps a backslash that starts no escape, and its programmers rely on that.
        Form::Quoted if literal.syntax != Syntax::Php || !spelling.is_empty() => {
            change.text.replace('\\', "\\\\")
        }
        Form::Quoted | Form::Raw => change.text.clone(),
    };
    for (plain, spelled) in spelling {
        text = text.replace(plain, spelled);
    }
    Some(Edit::new(span, text))
}
