//! Assertions as truth tables over the two bytes around a position.

use std::sync::{LazyLock, OnceLock};

use derivex_syntax::{Assertion, Neighbour};

use crate::skip::bytes::ByteSet;

/// What one byte tells about the symbol on its side of a position.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ByteKind {
    Other,
    Word,
    Lf,
    Cr,
    /// Part of a character beyond ASCII.
    Wide,
    /// No byte, at the start of the text.
    Outside,
}

impl ByteKind {
    pub const COUNT: usize = 6;
    pub const ALL: [ByteKind; Self::COUNT] = [
        Self::Other,
        Self::Word,
        Self::Lf,
        Self::Cr,
        Self::Wide,
        Self::Outside,
    ];

    #[inline(always)]
    pub fn of(byte: u8) -> Self {
        static KINDS: [ByteKind; 256] = {
            let (mut kinds, mut byte) = ([ByteKind::Wide; 256], 0);
            while byte < 0x80 {
                kinds[byte] = match byte as u8 {
                    b'\n' => ByteKind::Lf,
                    b'\r' => ByteKind::Cr,
                    b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z' | b'_' => ByteKind::Word,
                    _ => ByteKind::Other,
                };
                byte += 1;
            }
            kinds
        };
        KINDS[usize::from(byte)]
    }

    pub fn bytes(self) -> ByteSet {
        static BYTES: LazyLock<[ByteSet; ByteKind::COUNT]> = LazyLock::new(|| {
            ByteKind::ALL
                .map(|kind| ByteSet::of((0..=u8::MAX).filter(|&byte| ByteKind::of(byte) == kind)))
        });
        BYTES[self as usize]
    }

    /// The neighbours that a byte of this kind can be part of.
    fn neighbours(self) -> &'static [Neighbour] {
        use Neighbour::*;
        match self {
            ByteKind::Other => &[Other],
            ByteKind::Word => &[AsciiWord],
            ByteKind::Outside => &[Outside],
            ByteKind::Lf => &[Lf],
            ByteKind::Cr => &[Cr, Lf],
            ByteKind::Wide => &[
                Other,
                Separator,
                NextLine,
                WideWord,
                UnicodeWord,
                AlphanumericWord,
            ],
        }
    }
}

/// A set of pairs: the kind of the byte before a position, and the kind of the byte after it.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Pairs(pub u64);

impl Pairs {
    pub fn such_that(test: impl Fn(ByteKind, ByteKind) -> bool) -> Self {
        let mut bits = 0;
        for before in ByteKind::ALL {
            for after in ByteKind::ALL {
                bits |= u64::from(test(before, after)) << Self::bit(before, after);
            }
        }
        Pairs(bits)
    }

    #[inline(always)]
    pub fn contains(self, before: ByteKind, after: ByteKind) -> bool {
        self.0 >> Self::bit(before, after) & 1 != 0
    }

    #[inline(always)]
    fn bit(before: ByteKind, after: ByteKind) -> u32 {
        8 * before as u32 + after as u32
    }
}

/// An assertion, with the pairs of bytes between which it may hold and those between which it must.
pub(super) struct Conditions {
    pub assertion: Assertion,
    pub may_hold: Pairs,
    pub must_hold: Pairs,
}

impl Conditions {
    pub fn new(assertion: Assertion) -> Self {
        let outcomes = |before: ByteKind, after: ByteKind| {
            before.neighbours().iter().flat_map(move |&before| {
                let afters = after.neighbours().iter();
                afters.map(move |&after| assertion.holds(before, after))
            })
        };
        Conditions {
            assertion,
            may_hold: Pairs::such_that(|before, after| outcomes(before, after).any(|holds| holds)),
            must_hold: Pairs::such_that(|before, after| outcomes(before, after).all(|holds| holds)),
        }
    }
}

/// [`Neighbour::of`], from a table that is filled in as texts need it.
#[inline]
pub(super) fn neighbour(symbol: char) -> Neighbour {
    static PAGES: [OnceLock<Box<[Neighbour; 256]>>; 256] = [const { OnceLock::new() }; 256];
    let code = symbol as usize;
    let page = || {
        Box::new(std::array::from_fn(|low| {
            Neighbour::of(char::from_u32((code & !0xFF | low) as u32))
        }))
    };
    match PAGES.get(code >> 8) {
        Some(known) => known.get_or_init(page)[code & 0xFF],
        None => Neighbour::of(Some(symbol)),
    }
}
