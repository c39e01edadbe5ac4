//! What a pattern's characters look like in UTF-8, and how common those bytes are.

use std::ops::{BitAnd, BitOr, BitOrAssign, Not, RangeInclusive};

use derivex_syntax::{CharRange, CharSet, Kind, Node};
use rustc_hash::FxHashSet;

/// The last character of each width in UTF-8.
const LAST_OF_WIDTH: [char; 4] = ['\x7F', '\u{7FF}', '\u{FFFF}', char::MAX];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct ByteSet([u64; 4]);

impl ByteSet {
    pub const ALL: ByteSet = ByteSet([u64::MAX; 4]);
    pub const CONTINUATIONS: ByteSet = ByteSet([0, 0, u64::MAX, 0]);
    pub const NON_ASCII: ByteSet = ByteSet([0, 0, u64::MAX, u64::MAX]);
    /// `[0-9A-Z_a-z]`.
    pub const ASCII_WORD: ByteSet = ByteSet([0x03FF << 48, 0x07FF_FFFE_87FF_FFFE, 0, 0]);

    pub fn of(bytes: impl IntoIterator<Item = u8>) -> Self {
        let mut set = ByteSet::default();
        bytes.into_iter().for_each(|byte| set.insert(byte));
        set
    }

    /// Every byte that a match of a regular pattern can hold.
    pub fn within(node: &Node) -> Self {
        let mut bytes = ByteSet::default();
        bytes.add_within(node, &mut FxHashSet::default());
        bytes
    }

    /// `folded` has the case-insensitive letters that were added before, since folding is slow.
    fn add_within(&mut self, node: &Node, folded: &mut FxHashSet<char>) {
        match &node.kind {
            &Kind::Literal { value, ignore_case } if !ignore_case && value != '\n' => {
                *self |= ByteSet::of(value.encode_utf8(&mut [0; 4]).bytes());
            }
            &Kind::Literal { value, .. } if !folded.insert(value) => {}
            Kind::Complement(_) => *self = ByteSet::ALL,
            Kind::Look { .. } => {}
            Kind::Intersection(parts) => {
                *self |= parts
                    .iter()
                    .map(ByteSet::within)
                    .fold(ByteSet::ALL, BitAnd::bitand);
            }
            _ => match node.set() {
                Some(set) => *self |= Encodings::of(&set).all_bytes(),
                None => node
                    .children()
                    .iter()
                    .for_each(|child| self.add_within(child, folded)),
            },
        }
    }

    /// The bytes that, wherever they stand, are all or part of a symbol in `set`.
    ///
    /// A CR may be a symbol of its own or the start of a CRLF, which is read as `\n`.
    pub fn surely_in(set: &CharSet) -> Self {
        let mut bytes = ByteSet::default();
        for range in set.iter().take_while(|range| range.start().is_ascii()) {
            bytes |= ByteSet::of(range.start() as u8..=range.end().min('\x7F') as u8);
        }
        let has_all_others = |last: &CharRange| last.start() <= '\u{80}' && last.end() == char::MAX;
        if set.ranges().last().is_some_and(has_all_others) {
            bytes |= ByteSet::NON_ASCII;
        }
        if bytes.contains(b'\n') {
            bytes
        } else {
            bytes & !ByteSet::of([b'\r'])
        }
    }

    /// A bit for each byte, from the lowest bit of the first.
    pub fn to_bits(self) -> [u8; 32] {
        let mut bits = [0; 32];
        bits.copy_from_slice(self.0.map(u64::to_le_bytes).as_flattened());
        bits
    }

    pub fn is_empty(self) -> bool {
        self == ByteSet::default()
    }

    pub fn insert(&mut self, byte: u8) {
        self.0[usize::from(byte >> 6)] |= 1 << (byte & 63);
    }

    #[inline]
    pub fn contains(&self, byte: u8) -> bool {
        self.0[usize::from(byte >> 6)] >> (byte & 63) & 1 != 0
    }

    pub fn iter(self) -> impl Iterator<Item = u8> {
        let (mut words, mut word) = (self.0, 0);
        std::iter::from_fn(move || {
            while *words.get(word)? == 0 {
                word += 1;
            }
            let bit = words[word].trailing_zeros();
            words[word] &= words[word] - 1;
            Some((word as u32 * 64 + bit) as u8)
        })
    }

    /// A guess at the share of a text's bytes that are in this set.
    pub fn frequency(self) -> f32 {
        if self == ByteSet::ALL {
            return 1.0;
        }
        let sum = |words| {
            ByteSet(words)
                .iter()
                .map(|byte| FREQUENCY[usize::from(byte)])
                .sum::<f32>()
        };
        let [a, b, c, d] = self.0;
        // A set with no ASCII suggests that the text is in another script. But it may as well be a
        // search for what is foreign to the text, so first bytes never count as too common.
        let other = if c == u64::MAX {
            1.0
        } else {
            sum([0, 0, c, d]).min(if c == 0 { 0.28 } else { 1.0 })
        };
        if a | b == 0 {
            other
        } else {
            (sum([a, b, 0, 0]) + other * 0.02).min(1.0)
        }
    }
}

impl BitOr for ByteSet {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        ByteSet(std::array::from_fn(|index| self.0[index] | other.0[index]))
    }
}

impl BitAnd for ByteSet {
    type Output = Self;
    fn bitand(self, other: Self) -> Self {
        ByteSet(std::array::from_fn(|index| self.0[index] & other.0[index]))
    }
}

impl Not for ByteSet {
    type Output = Self;
    fn not(self) -> Self {
        ByteSet(self.0.map(Not::not))
    }
}

impl BitOrAssign for ByteSet {
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}

/// For each width, the bytes at each offset of a set's symbols of that width, and perhaps more.
#[derive(Default)]
pub(crate) struct Encodings {
    bytes: [[ByteSet; 4]; 4],
    is_used: [bool; 4],
}

impl Encodings {
    pub fn of(set: &CharSet) -> Self {
        let mut encodings = Encodings::default();
        let ranges = set.ranges();
        let (exact, rest) = ranges.split_at(
            ranges
                .len()
                .min(ranges.partition_point(|range| range.start().is_ascii()) + 12),
        );
        exact
            .iter()
            .for_each(|range| encodings.add(range.start()..=range.end()));
        if let (Some(first), Some(last)) = (rest.first(), rest.last()) {
            encodings.add(first.start()..=last.end());
        }
        if encodings.bytes[0][0].contains(b'\n') {
            encodings.add_bytes(b"\r\n");
        }
        encodings
    }

    pub fn iter(&self) -> impl Iterator<Item = &[ByteSet]> {
        (0..4)
            .filter(|&index| self.is_used[index])
            .map(|index| &self.bytes[index][..=index])
    }

    pub fn all_bytes(&self) -> ByteSet {
        self.iter()
            .flatten()
            .fold(ByteSet::default(), |all, &bytes| all | bytes)
    }

    fn add_bytes(&mut self, symbol: &[u8]) {
        self.is_used[symbol.len() - 1] = true;
        self.bytes[symbol.len() - 1]
            .iter_mut()
            .zip(symbol)
            .for_each(|(set, &byte)| set.insert(byte));
    }

    fn add(&mut self, mut range: RangeInclusive<char>) {
        while let Some(first) = range.next() {
            let index = first.len_utf8() - 1;
            let last = LAST_OF_WIDTH[index].min(*range.end());
            if last as u32 - (first as u32) < 128 {
                (first..=last)
                    .for_each(|member| self.add_bytes(member.encode_utf8(&mut [0; 4]).as_bytes()));
            } else {
                let [low, high] =
                    [first, last].map(|end| end.encode_utf8(&mut [0; 4]).as_bytes()[0]);
                self.is_used[index] = true;
                self.bytes[index][0] |= ByteSet::of(low..=high);
                self.bytes[index][1..=index].fill(ByteSet::CONTINUATIONS);
            }
            range = last..=*range.end();
            range.next();
        }
    }
}

/// The share of each byte in prose and code, roughly; beyond ASCII, in a text of that byte's script.
static FREQUENCY: [f32; 256] = {
    // Thousandths, from a to z and from а to я.
    const LATIN: [u8; 26] = [
        60, 12, 24, 30, 95, 17, 15, 35, 54, 2, 7, 32, 20, 52, 58, 16, 1, 47, 50, 68, 24, 8, 14, 3,
        14, 1,
    ];
    const CYRILLIC: [u8; 32] = [
        36, 8, 19, 7, 14, 39, 5, 7, 28, 5, 15, 18, 14, 29, 48, 12, 19, 22, 31, 13, 1, 4, 2, 7, 4,
        2, 1, 9, 10, 3, 3, 10,
    ];
    let mut table = [0.0; 256];
    let mut byte = 0;
    while byte < 256 {
        table[byte] = match byte as u8 {
            b'a'..=b'z' => LATIN[byte - 0x61] as f32 / 1000.0,
            b'A'..=b'Z' => 0.0003 + LATIN[byte - 0x41] as f32 / 20_000.0,
            b' ' => 0.17,
            b'\n' => 0.025,
            b'.' | b',' | b'\r' => 0.012,
            b'"' | b'\'' | b'(' | b')' | b'-' | b'_' | b'=' | b'/' | b':' | b';' | b'\t' | b'0'
            | b'1' => 0.005,
            b'!'..=b'~' => 0.0015,
            0xB0..=0xBF => 0.008 + CYRILLIC[byte - 0xB0] as f32 / 1000.0,
            0x80..=0x8F => 0.008 + CYRILLIC[byte - 0x70] as f32 / 1000.0,
            0x90..=0xAF => 0.008,
            0xD0 | 0xD1 | 0xCE | 0xD7 | 0xD8 | 0xD9 | 0xE0 | 0xE3 => 0.25,
            0xC2..=0xEF => 0.06,
            _ => 0.0001,
        };
        byte += 1;
    }
    table
};
