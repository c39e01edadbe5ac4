//! What a match is replaced with.

mod expander;
mod piece;
mod preserve_case;
mod template;
mod vscode;

pub use expander::Expander;

use crate::error::{Cancel, Error};
use crate::query::Match;
use crate::searcher::Searcher;
use crate::text::Text;
use piece::Piece;
use preserve_case::Caseless;

/// A template for replacing the matches of one search.
///
/// | write | for |
/// |---|---|
/// | `$1`, `\1`, `${1}`, `${name}` | a group; empty if it took no part in the match |
/// | `$0`, `$&` | the whole match |
/// | `\n`, `\t` | a line feed, a tab |
/// | `$$`, `\$`, `\\` | `$`, `$`, `\` |
/// | `\u`, `\l` | the next character in upper or lower case |
/// | `\U`, `\L` | everything up to `\E` in upper or lower case |
///
/// Any other `$` or `\` stands for itself.
#[derive(Clone, Debug)]
pub struct Replacement {
    searcher: Searcher,
    pieces: Vec<Piece>,
    /// `None` unless the new text takes the case of the match.
    preserved_case: Option<Caseless>,
}

/// How the template of a [`Replacement`] is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReplacementSyntax {
    /// As in the table of [`Replacement`].
    #[default]
    Derivex,
    /// As in VS Code's Find. `\u`, `\l`, `\U` and `\L` change only the next group, there is no
    /// `\1` or `\E`, and a group that the search lacks stays as it is written. `${name}` works too.
    VsCode,
}

/// How a [`Replacement`] reads and applies its template.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReplacementOptions {
    /// How the template is written.
    pub syntax: ReplacementSyntax,
    /// Whether the template is plain text, in which `$` and `\` mean nothing.
    pub literal: bool,
    /// Whether the new text takes the case of each match: upper, lower or capitalised, and part by
    /// part if both have the same number of hyphens or of underscores.
    pub preserve_case: bool,
}

impl Replacement {
    /// Parses a template. Naming a group that the search lacks is an error.
    pub fn new(template: &str, searcher: &Searcher) -> Result<Self, Error> {
        Replacement::with_options(template, searcher, ReplacementOptions::default())
    }

    /// Parses a template as `options` say.
    pub fn with_options(
        template: &str,
        searcher: &Searcher,
        options: ReplacementOptions,
    ) -> Result<Self, Error> {
        let names = searcher.group_names();
        let pieces = match options.syntax {
            _ if options.literal => vec![Piece::Text(template.into())],
            ReplacementSyntax::Derivex => template::parse(template, names)?,
            ReplacementSyntax::VsCode => vscode::parse(template, names),
        };
        let keeps_own_case = |piece: &Piece| match options.syntax {
            ReplacementSyntax::Derivex => matches!(piece, Piece::NextCase(_) | Piece::Case(_)),
            // VS Code preserves case only in a replacement that has no groups.
            ReplacementSyntax::VsCode => !matches!(piece, Piece::Text(_)),
        };
        let preserves_case = options.preserve_case && !pieces.iter().any(keeps_own_case);
        Ok(Replacement {
            searcher: searcher.clone(),
            preserved_case: preserves_case.then_some(match options.syntax {
                ReplacementSyntax::Derivex => Caseless::ChangesNothing,
                ReplacementSyntax::VsCode => Caseless::CountsAsUpper,
            }),
            pieces,
        })
    }

    /// The text to put in place of a match. For many matches, [`for_text`](Self::for_text) is quicker.
    pub fn expand<'t>(
        &self,
        text: impl Into<Text<'t>>,
        found: Match,
        cancel: &Cancel,
    ) -> Result<String, Error> {
        self.for_text(text.into(), cancel)
            .expand(found)
            .map(String::from)
    }

    /// Expands the template for one match of `text` after another.
    pub fn for_text<'a>(&'a self, text: impl Into<Text<'a>>, cancel: &'a Cancel) -> Expander<'a> {
        Expander::new(
            &self.searcher,
            &self.pieces,
            self.preserved_case,
            text.into(),
            cancel,
        )
    }
}
