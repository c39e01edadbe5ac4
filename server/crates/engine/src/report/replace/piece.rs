//! The parts of a parsed replacement.

#[derive(Clone, Debug)]
pub(super) enum Piece {
    Text(String),
    Whole,
    /// The first of these groups that took part; several patterns may use one name.
    Group(Vec<usize>),
    /// A change to the next character, whichever piece it comes from.
    NextCase(Letters),
    /// A change to all that follows, or the end of one.
    Case(Option<Letters>),
    /// Changes to the next group alone: to each of its first characters, and then to all the rest.
    CaseOfNextGroup(Vec<Letters>, Option<Letters>),
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Letters {
    Upper,
    Lower,
}
