//! What each character folds to.

use std::sync::atomic::{AtomicU32, AtomicU64, Ordering};

use unicode_normalization::char::{
    canonical_combining_class, decompose_canonical, decompose_compatible,
};
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

use super::{Folding, Spacing};
use crate::text::is_continuation;

/// The marks that writers leave out: diacritics, and Hebrew and Arabic vowel points. The vowel signs
/// of Indic scripts are marks to Unicode too, but they spell a different word.
const ACCENTS: [(char, char); 11] = [
    ('\u{300}', '\u{36F}'),
    ('\u{591}', '\u{5BD}'),
    ('\u{5BF}', '\u{5BF}'),
    ('\u{5C1}', '\u{5C2}'),
    ('\u{5C7}', '\u{5C7}'),
    ('\u{64B}', '\u{65F}'),
    ('\u{670}', '\u{670}'),
    ('\u{1AB0}', '\u{1AFF}'),
    ('\u{1DC0}', '\u{1DFF}'),
    ('\u{20D0}', '\u{20FF}'),
    ('\u{FE20}', '\u{FE2F}'),
];

/// Unicode's default ignorable code points, and the Arabic tatweel.
const INVISIBLES: [(char, char); 18] = [
    ('\u{AD}', '\u{AD}'),
    ('\u{34F}', '\u{34F}'),
    ('\u{61C}', '\u{61C}'),
    ('\u{640}', '\u{640}'),
    ('\u{115F}', '\u{1160}'),
    ('\u{17B4}', '\u{17B5}'),
    ('\u{180B}', '\u{180F}'),
    ('\u{200B}', '\u{200F}'),
    ('\u{202A}', '\u{202E}'),
    ('\u{2060}', '\u{206F}'),
    ('\u{3164}', '\u{3164}'),
    ('\u{FE00}', '\u{FE0F}'),
    ('\u{FEFF}', '\u{FEFF}'),
    ('\u{FFA0}', '\u{FFA0}'),
    ('\u{FFF0}', '\u{FFF8}'),
    ('\u{1BCA0}', '\u{1BCA3}'),
    ('\u{1D173}', '\u{1D17A}'),
    ('\u{E0000}', '\u{E0FFF}'),
];

/// The variants that Unicode gives no compatibility decomposition, or an unhelpful one.
fn look_alike(character: char) -> Option<&'static str> {
    Some(match character {
        'ß' => "ss",
        'ẞ' => "SS",
        'æ' => "ae",
        'Æ' => "AE",
        'œ' => "oe",
        'Œ' => "OE",
        'ı' => "i",
        'İ' => "I",
        'ȷ' => "j",
        '‘' | '’' | '‚' | '‛' | '′' | 'ʹ' | 'ʻ' | 'ʼ' | '´' | '׳' => "'",
        '“' | '”' | '„' | '‟' | '″' | 'ʺ' | '״' => "\"",
        '\u{2010}'..='\u{2015}' | '\u{2212}' | '\u{5BE}' => "-",
        '\u{2044}' | '\u{2215}' => "/",
        // The Persian forms of yeh and kaf.
        '\u{6CC}' => "\u{64A}",
        '\u{6A9}' => "\u{643}",
        _ => return None,
    })
}

fn is_among(ranges: &[(char, char)], character: char) -> bool {
    let index = ranges.partition_point(|range| range.1 < character);
    ranges.get(index).is_some_and(|range| range.0 <= character)
}

/// A letter without its accents. Other characters, such as `≠`, keep theirs.
pub(crate) fn without_accents(letter: char) -> char {
    let (mut base, mut has_only_accents) = (None, true);
    decompose_canonical(letter, |part| match base {
        None => base = Some(part),
        Some(_) => has_only_accents &= is_among(&ACCENTS, part),
    });
    match base.filter(|base| has_only_accents && base.is_alphabetic()) {
        // Unicode does not decompose the letters with a stroke.
        Some('Ø') => 'O',
        Some('ø') => 'o',
        Some('Đ') => 'D',
        Some('đ') => 'd',
        Some('Ħ') => 'H',
        Some('ħ') => 'h',
        Some('Ł') => 'L',
        Some('ł') => 'l',
        base => base.unwrap_or(letter),
    }
}

/// How a character takes part in folding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// It starts a cluster, and on its own it stays as it is.
    Kept,
    /// It starts a cluster, and on its own it becomes this one character.
    Replaced(char),
    /// It starts a cluster, and becomes several characters.
    Expanded,
    /// It is white space, and runs of that are folded.
    Space,
    /// It continues a cluster, and vanishes.
    Dropped,
    /// It continues a cluster, but as the only character to do so it changes nothing.
    Inert,
    /// It continues a cluster, and may be composed with what comes before it.
    Combining,
}

impl Role {
    const PLAIN: [Role; 6] = [
        Role::Kept,
        Role::Expanded,
        Role::Space,
        Role::Dropped,
        Role::Inert,
        Role::Combining,
    ];

    pub fn continues_cluster(self) -> bool {
        matches!(self, Role::Dropped | Role::Inert | Role::Combining)
    }

    /// A number other than 0. No character is replaced by one of the first few control characters.
    fn encode(self) -> u32 {
        match self {
            Role::Replaced(character) => character.into(),
            _ => (1..)
                .zip(Role::PLAIN)
                .find(|plain| plain.1 == self)
                .map_or(0, |plain| plain.0),
        }
    }

    #[inline(always)]
    fn decode(code: u32) -> Option<Role> {
        match code {
            0 => None,
            1 => Some(Role::Kept),
            2..=6 => Some(Role::PLAIN[code as usize - 1]),
            _ => char::from_u32(code).map(Role::Replaced),
        }
    }
}

/// The encoded roles of the basic plane for each combination of options, filled in as texts need them.
static ROLES: [[AtomicU32; 0x10000]; 8] = [const { [const { AtomicU32::new(0) }; 0x10000] }; 8];

/// For each combination of options and each byte, a bit for each next byte with which no character
/// starts there that may need folding. The bits of two-byte characters are set as they are met.
static KEPT_PAIRS: [[AtomicU64; 256]; 8] = [const {
    let (mut pairs, mut byte) = ([const { AtomicU64::new(0) }; 256], 0);
    while byte < 0xC0 {
        pairs[byte] = AtomicU64::new(u64::MAX);
        byte += 1;
    }
    pairs
}; 8];

impl Folding {
    fn options(self) -> usize {
        usize::from(self.accents)
            | usize::from(self.variants) << 1
            | usize::from(self.spacing != Spacing::Kept) << 2
    }

    /// A character boundary from `at` on, before which all is ASCII or known to be kept. Decoding would
    /// mispredict the width at each space of Russian or Greek, so this looks at pairs of bytes instead.
    #[inline]
    pub(super) fn skip_kept(self, bytes: &[u8], at: usize) -> usize {
        // After so many bytes, the quicker loop for ASCII gets another chance.
        let (kept, end) = (&KEPT_PAIRS[self.options()], bytes.len().min(at + 256));
        let stops = |pair: &[u8]| {
            kept[usize::from(pair[0])].load(Ordering::Relaxed) >> (pair[1] & 0x3F) & 1 == 0
        };
        match bytes[at..end].windows(2).position(stops) {
            Some(offset) => at + offset,
            None => (at..end)
                .rfind(|&at| !is_continuation(bytes[at]))
                .unwrap_or(at),
        }
    }

    /// The role of a character other than CR and LF.
    #[inline(always)]
    pub(super) fn role(self, character: char) -> Role {
        let options = self.options();
        let Some(slot) = ROLES[options].get(character as usize) else {
            return self.work_out_role(character);
        };
        Role::decode(slot.load(Ordering::Relaxed)).unwrap_or_else(|| {
            let role = self.work_out_role(character);
            slot.store(role.encode(), Ordering::Relaxed);
            if let (Role::Kept, &[first, second]) =
                (role, character.encode_utf8(&mut [0; 4]).as_bytes())
            {
                KEPT_PAIRS[options][usize::from(first)]
                    .fetch_or(1 << (second & 0x3F), Ordering::Relaxed);
            }
            role
        })
    }

    #[inline(never)]
    fn work_out_role(self, character: char) -> Role {
        if self.spacing != Spacing::Kept && character.is_whitespace() {
            return Role::Space;
        }
        if !self.accents && !self.variants {
            return Role::Kept;
        }
        let folded: Vec<char> = self.fold_cluster(std::iter::once(character)).collect();
        let Some(&first) = folded.first() else {
            return Role::Dropped;
        };
        let may_compose = is_nfc_quick(std::iter::once(first)) == IsNormalized::Maybe;
        match folded[..] {
            [only] if only == character && !may_compose => match canonical_combining_class(only) {
                0 => Role::Kept,
                _ => Role::Inert,
            },
            _ if may_compose || canonical_combining_class(first) != 0 => Role::Combining,
            [only] => Role::Replaced(only),
            _ => Role::Expanded,
        }
    }

    /// What some whole clusters fold to, spacing aside. Canonically equal ones fold alike.
    pub(crate) fn fold_cluster(
        self,
        cluster: impl Iterator<Item = char>,
    ) -> impl Iterator<Item = char> {
        let mut plain = Vec::new();
        for character in cluster.nfc() {
            match self.variants {
                true => push_without_variants(character, &mut plain),
                false => plain.push(character),
            }
        }
        let is_kept = move |&character: &char| !(self.accents && is_among(&ACCENTS, character));
        let stripped = plain.into_iter().nfc().filter(is_kept);
        stripped
            .map(move |letter| {
                if self.accents {
                    without_accents(letter)
                } else {
                    letter
                }
            })
            .nfc()
    }
}

fn push_without_variants(character: char, plain: &mut Vec<char>) {
    if let Some(usual) = look_alike(character) {
        return plain.extend(usual.chars());
    }
    let start = plain.len();
    decompose_compatible(character, |part| match look_alike(part) {
        Some(usual) => plain.extend(usual.chars()),
        None if is_among(&INVISIBLES, part) => {}
        None => plain.push(part),
    });
    // An accent that stands alone, such as `¨`, decomposes to a space and a mark, but is no space.
    if let [' ', _, ..] = plain[start..] {
        plain.truncate(start);
        plain.push(character);
    }
}
