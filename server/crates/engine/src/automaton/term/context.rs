//! Anchors and word boundaries, as conditions on the two neighbouring symbols.

use derivex_syntax::Neighbour;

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
