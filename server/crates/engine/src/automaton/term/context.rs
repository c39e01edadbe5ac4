//! Anchors and word boundaries, as conditions on the two neighbouring symbols.

use derivex_syntax::{Assertion, WordEdge};

use crate::text::is_break;

/// What an assertion can tell about a symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Neighbour {
    Other,
    /// The start or end of the text.
    Edge,
    Break,
    /// A line break that ends the text.
    FinalBreak,
    AsciiWord,
    OtherWord,
}

impl Neighbour {
    pub const COUNT: usize = 6;

    pub fn of(symbol: Option<char>) -> Self {
        match symbol {
            None => Neighbour::Edge,
            Some(symbol) if is_break(symbol) => Neighbour::Break,
            Some(symbol) if !regex_syntax::is_word_character(symbol) => Neighbour::Other,
            Some(symbol) if symbol.is_ascii() => Neighbour::AsciiWord,
            Some(_) => Neighbour::OtherWord,
        }
    }
}

/// The place at which a derivative is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Around {
    /// After the first and before the second, in the direction of reading.
    Between(Neighbour, Neighbour),
    /// Where no assertion holds: between two swapped symbols.
    Nowhere,
    /// Where every assertion holds.
    Anywhere,
}

pub(crate) fn holds(assertion: Assertion, before: Neighbour, after: Neighbour) -> bool {
    use Neighbour::{AsciiWord, Break, Edge, FinalBreak, OtherWord};
    match assertion {
        Assertion::TextStart => before == Edge,
        Assertion::TextEnd => after == Edge,
        Assertion::TextEndOrFinalBreak => matches!(after, Edge | FinalBreak),
        Assertion::LineStart => matches!(before, Edge | Break | FinalBreak),
        Assertion::LineEnd => matches!(after, Edge | Break | FinalBreak),
        Assertion::Word { edge, ascii } => {
            let [before, after] =
                [before, after].map(|side| side == AsciiWord || (side == OtherWord && !ascii));
            match edge {
                WordEdge::Boundary => before != after,
                WordEdge::NotBoundary => before == after,
                WordEdge::Start => !before && after,
                WordEdge::End => before && !after,
                WordEdge::StartHalf => !before,
                WordEdge::EndHalf => !after,
            }
        }
    }
}

/// The same assertion, for a reader who goes from right to left.
pub(super) fn mirrored(assertion: Assertion) -> Assertion {
    match assertion {
        Assertion::TextStart => Assertion::TextEnd,
        Assertion::TextEnd | Assertion::TextEndOrFinalBreak => Assertion::TextStart,
        Assertion::LineStart => Assertion::LineEnd,
        Assertion::LineEnd => Assertion::LineStart,
        Assertion::Word { edge, ascii } => {
            let edge = match edge {
                WordEdge::Start => WordEdge::End,
                WordEdge::End => WordEdge::Start,
                WordEdge::StartHalf => WordEdge::EndHalf,
                WordEdge::EndHalf => WordEdge::StartHalf,
                symmetric => symmetric,
            };
            Assertion::Word { edge, ascii }
        }
    }
}
