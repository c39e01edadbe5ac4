//! Emacs's word boundaries, written with lookarounds of one character.
//!
//! They differ from Perl's in two ways. Each end of the text is a boundary, whatever is next to it.
//! And a word ends where the script changes, so `foo` is a word in `使用foo函数`. Only the changes
//! to and from Latin are modelled, since those are the ones that occur within a run of letters.

use std::sync::LazyLock;

use crate::sets::table;
use crate::{Assertion, CharSet, Kind, Node, WordTest, complement};

/// What Emacs counts as Latin script, which has the digits and the rest of ASCII.
static LATIN: LazyLock<CharSet> = LazyLock::new(|| {
    table(
        r"[\x00-\x{24f}\x{2b0}-\x{2ff}\x{1e00}-\x{1eff}\x{2c60}-\x{2c7f}\x{a720}-\x{a7ff}\x{fb00}-\x{fb06}]",
    )
});
/// A combining mark goes with any script.
static MARKS: LazyLock<CharSet> = LazyLock::new(|| table(r"\pM"));

/// The meaning of `\b`, `\B`, `\<` or `\>`, where `words` are the word constituents.
pub(super) fn of_word(test: WordTest, words: &CharSet) -> Node {
    let (mut latin, mut foreign) = (words.clone(), words.clone());
    latin.intersect(&LATIN);
    foreign.difference(&LATIN);
    foreign.difference(&MARKS);
    let between = |before: &CharSet, after: &CharSet| {
        Node::from(Kind::Concat(vec![
            Node::class(before.clone()).behind(),
            Node::class(after.clone()).ahead(),
        ]))
    };
    let without = |taken: &CharSet| {
        let mut rest = words.clone();
        rest.difference(taken);
        rest
    };
    let mut branches = match test {
        WordTest::NotBoundary => {
            let (not_latin, not_foreign, others) =
                (without(&latin), without(&foreign), complement(words));
            [not_foreign, not_latin, others]
                .iter()
                .map(|set| between(set, set))
                .collect()
        }
        _ => vec![
            test.with_characters(words),
            between(&latin, &foreign),
            between(&foreign, &latin),
        ],
    };
    if test == WordTest::Boundary {
        branches.extend(
            [Assertion::TextStart, Assertion::TextEnd].map(|end| Node::from(Kind::Assertion(end))),
        );
    }
    Kind::Alternation(branches).into()
}
