//! Syntax tables, by which Emacs says which characters make words, symbols and white space.

use std::sync::LazyLock;

use crate::{CharRange, CharSet, complement, single};

/// What is known of a buffer's syntax table. The other classes follow the standard table.
#[derive(Clone, Debug)]
pub struct SyntaxTable {
    /// The word constituents.
    pub words: CharSet,
    /// The symbol constituents, which symbols may hold as well as word constituents.
    pub symbols: CharSet,
}

impl SyntaxTable {
    /// Emacs's standard syntax table, which Fundamental mode uses.
    pub fn standard() -> &'static SyntaxTable {
        static STANDARD: LazyLock<SyntaxTable> = LazyLock::new(|| {
            let symbols = listed(SYMBOL);
            let mut others = listed(&[WHITE_SPACE, PUNCTUATION, OPEN, CLOSE, "22 5C"].join(" "));
            others.union(&symbols);
            SyntaxTable {
                words: complement(&others),
                symbols,
            }
        });
        &STANDARD
    }

    /// The table of a buffer with these constituents. What is not given follows the standard table.
    pub fn new(words: Option<CharSet>, symbols: Option<CharSet>) -> SyntaxTable {
        let standard_without = |standard: &CharSet, taken: &Option<CharSet>| {
            let mut set = standard.clone();
            taken.iter().for_each(|taken| set.difference(taken));
            set
        };
        let standard = Self::standard();
        SyntaxTable {
            words: words
                .clone()
                .unwrap_or_else(|| standard_without(&standard.words, &symbols)),
            symbols: symbols.unwrap_or_else(|| standard_without(&standard.symbols, &words)),
        }
    }

    /// The characters of the class that `\s` names with `code`, unless only the major mode knows.
    pub(crate) fn class(&self, code: char) -> Option<CharSet> {
        let mut set = match code {
            'w' => return Some(self.words.clone()),
            '_' => return Some(self.symbols.clone()),
            '-' | ' ' => listed(WHITE_SPACE),
            '.' => listed(PUNCTUATION),
            '(' => listed(OPEN),
            ')' => listed(CLOSE),
            '"' | '\\' => single(code),
            '<' | '>' | '\'' | '$' | '/' | '!' | '|' => return None,
            _ => CharSet::empty(),
        };
        set.difference(&self.words);
        set.difference(&self.symbols);
        Some(set)
    }
}

/// The set of a list of hexadecimal code points and ranges.
fn listed(list: &str) -> CharSet {
    let character = |digits| {
        let code = u32::from_str_radix(digits, 16).ok();
        code.and_then(char::from_u32)
            .expect("a built-in list is well formed")
    };
    CharSet::new(list.split(' ').map(|range| {
        let (first, last) = range.split_once('-').unwrap_or((range, range));
        CharRange::new(character(first), character(last))
    }))
}

// What `char-syntax` returns in Fundamental mode of Emacs 28. All else is a word constituent.
const WHITE_SPACE: &str = "9-A C-D 20 A0 2000-200B 202F 205F 3000";
const PUNCTUATION: &str = "0-8 B E-1F 21 23 27 2C 2E 3A-3B 3F-40 5E 60 7E-7F A1 A7 AB BB BF 5BE 5C0 5C3 5C6 5F3-5F4 \
    F00-F0B F0D-F18 F1A-F1F F34 F36 F38-F3F F7F F85 FBE-FCF 1361-1368 200C-2027 2030-2038 \
    203B-2043 2047-2051 2053-205E 2116 2E00-2E7F 3001-3003 30FB FF01-FF03 FF05-FF07 FF0A \
    FF0C-FF0F FF1A-FF1B FF1F-FF20 FF61 FF64-FF65 1FBCB-1FBFF";
const SYMBOL: &str = "26 2A-2B 2D 2F 3C-3E 5F 7C A2-A4 A6 A8-AA AC-B1 B4 B6-B8 BA BC-BE D7 F7 2C7 2C9 2D0 \
    2D8-2DB 2DD 384-385 E2F E3F E46 E4F E5A-E5B EAF EC6 2039-203A 2044 2052 20AC 2103 2109 \
    2121-2122 2153-2154 215B-215E 2190-2328 232B-23B3 23B6-244F 2460-246E 2474-24B5 \
    2500-254B 2592 25A0-25A1 25A3-25A9 25B2-25B3 25B6-25B7 25BC-25BD 25C0-25C1 25C6-25C8 \
    25CB 25CE-25D1 25EF 2605-2606 260E-260F 261C 261E 2640 2642 2660-2661 2663-2665 \
    2667-266A 266C-266D 266F 2A00-2BFF 3012-3013 301C 3200-321C 3220-3229 3260-327B \
    327E-327F 3380-3384 3388-33CA 33CF-33D0 33D3 33D6 33D8 33DB-33DD AADB-AADF FF04 FF0B \
    FF1C-FF1E FF3C FF3E-FF40 FF5C FF5E FFE0-FFE3 FFE5 1FB00-1FBCA";
const OPEN: &str = "28 5B 7B 2045 207D 208D 2329 23B4 2768 276A 276C 2770 2772 2774 27E6 27E8 27EA 2983 2985 \
    2987 2989 298B 298D 298F 2991 2993 2995 2997 29FC 3008 300A 300C 300E 3010 3014 3016 \
    3018 301A FD3E FE35 FE37 FE39 FE3B FE3D FE3F FE41 FE43 FE59 FE5B FE5D FF08 FF3B FF5B \
    FF5F FF62";
const CLOSE: &str = "29 5D 7D 2046 207E 208E 232A 23B5 2769 276B 276D 2771 2773 2775 27E7 27E9 27EB 2984 2986 \
    2988 298A 298C 298E 2990 2992 2994 2996 2998 29FD 3009 300B 300D 300F 3011 3015 3017 \
    3019 301B FD3F FE36 FE38 FE3A FE3C FE3E FE40 FE42 FE44 FE5A FE5C FE5E FF09 FF3D FF5D \
    FF60 FF63";
