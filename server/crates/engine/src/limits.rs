//! The bounds on a search's time and memory.

/// Patterns in one query.
pub const PATTERNS: usize = 1_000_000;
/// Bytes in all patterns of a query.
pub const PATTERN_BYTES: usize = 8_000_000;
/// Symbols that a query gains when its counted repetitions are written out.
pub const EXPANDED_SIZE: usize = 1_000_000;
/// Characters in a pattern whose pieces are searched for.
pub const PIECES_LENGTH: usize = 256;
/// Edits in an approximate match.
pub const DISTANCE: u32 = 32;
/// The same for a long phrase, which may have edits in up to half of its characters.
pub const PHRASE_DISTANCE: u32 = 2000;
/// Distinct terms among a query's derivatives.
pub const TERMS: usize = 1_000_000;
/// Classes of characters that a query tells apart.
pub const CLASSES: usize = 30_000;
/// Bytes of states and transitions in one DFA, beyond which it starts afresh.
pub const DFA_BYTES: usize = 8 << 20;
/// The same for the largest patterns. A transition has no room for the rows of a larger table.
pub const MOST_DFA_BYTES: usize = 30 << 20;
/// Words of remembered derivatives, or of remembered walks, beyond which they are forgotten.
pub const MEMO_WORDS: usize = 2 << 20;
/// Steps that the backtracker may take without getting further in the text.
pub const BACKTRACKING_STEPS: usize = 30_000_000;
/// Steps that it regains for each byte that it gets further.
pub const STEPS_PER_BYTE: usize = 1000;
/// Choices that it may hold open.
pub const BACKTRACKING_DEPTH: usize = 4_000_000;
