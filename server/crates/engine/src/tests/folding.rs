//! Ignoring accents, variants and spacing, against folding the whole text by hand.

use fastrand::Rng;
use unicode_normalization::UnicodeNormalization;

use super::random::{Grammar, pick, text};
use super::{METRICS, find, rounds, with, within};
use crate::{Cancel, Case, Match, Metric, Multiline, Query, Replacement, Searcher};

fn spacing(pattern: &str) -> Query {
    with(pattern, |query| query.ignore_spacing = true)
}

fn variants(pattern: &str) -> Query {
    with(pattern, |query| query.ignore_variants = true)
}

fn accents(pattern: &str) -> Query {
    with(pattern, |query| query.ignore_accents = true)
}

fn edits(query: Query, edits: u32) -> Query {
    Query {
        fuzzy: within("", edits, Metric::Dirt).fuzzy,
        ..query
    }
}

/// Checks that the matches are those between « and » in `marked`.
#[track_caller]
fn check(query: Query, marked: &str) {
    let mut text = marked.replace(['«', '»'], "");
    for found in find(&query, &text).iter().rev() {
        text.insert(found.end, '»');
        text.insert(found.start, '«');
    }
    assert_eq!(text, marked);
}

#[test]
fn a_run_of_white_space_is_one_space() {
    check(
        spacing("one has"),
        "«one\r\n   has», «one\u{A0}has», onehas",
    );
    check(spacing("a \n\t b"), "«a b» «a\n\nb»");
    check(spacing(r"(a )( b)\s+\s{2}c"), "«a b\nc»");
    check(spacing(" b "), "a«\n  b\t\t»c");
    check(spacing("a.b"), "«a \n b»");
    check(spacing(r"\S+"), "«a»\u{B}«b»\n«c»");
    check(
        edits(spacing("one has"), 1),
        "«onehas»; «on\n  ehas»; «one h\nas»",
    );
}

#[test]
fn lines_keep_their_ends_when_spacing_is_ignored() {
    check(spacing("^a b$"), " «a\nb» \n  «a  b»\nx a b\n«a b» ");
    check(edits(spacing("^ab cd"), 1), "«ab\nce» ab cd\n«abcd»");
    let mut query = spacing("a b");
    let whole_line = true;
    check(
        Query {
            whole_line,
            ..query.clone()
        },
        "x a b\n  «a\tb»\n",
    );
    query.multiline = Multiline::Off;
    check(query.clone(), "«a \t b» a\nb");
    query.multiline = Multiline::Auto;
    check(query, "«a \t b» «a\nb»");
}

#[test]
fn variants_are_equal() {
    check(variants("Strasse"), "«Straße» «Strasse» Strase");
    check(variants("Straße"), "«Straße» «Strasse»");
    check(
        variants("definition"),
        "«deﬁnition» «def\u{AD}ini\u{200B}tion»",
    );
    check(variants("OK 2"), "«ＯＫ\u{3000}２» «OK\u{A0}²»");
    check(variants("d'azur - \"x\""), "«d’azur — “x”»");
    check(variants("❤"), "«❤\u{FE0F}» «❤»");
    check(variants("ガ"), "«ｶﾞ» «カ\u{3099}» カ");
    check(variants("سلام"), "«ســلام» «ﺳﻼﻡ»");
    check(variants("[äß]+"), "«ssß»e");
    check(variants(r"\w+"), "«d»’«azur»");
    let mut query = variants("STRASSE ISIK");
    query.case = Case::Insensitive;
    check(query, "«straße ısık»");
    assert!(Searcher::new(&variants("\u{200B}")).is_err());
}

#[test]
fn no_match_splits_a_character_that_folds_to_several() {
    check(variants("f"), "ﬁ «f»");
    check(variants("Stras"), "Straße «Stras»se");
    check(edits(variants("Strax"), 1), "«Stra»ße");
    check(edits(variants("Stras"), 1), "«Straß»e");
}

#[test]
fn canonically_equal_texts_are_equal_when_accents_are_ignored() {
    for word in [
        "한글", "が", "\u{958}", "≠", "\u{BCA}", "\u{F900}", "ệ", "\u{2126}",
    ] {
        let forms = [word.to_owned(), word.nfc().collect(), word.nfd().collect()];
        let marked = forms.each_ref().map(|form| format!("«{form}»")).join(" ");
        forms.iter().for_each(|form| check(accents(form), &marked));
    }
    check(accents("か"), "«か» が か\u{3099}");
    check(accents("하"), "«하» \u{1112}\u{1161}\u{11AB}");
    check(accents("^.$"), "«\u{1112}\u{1161}\u{11AB}»");
}

#[test]
fn groups_and_edits_are_those_of_the_original_text() {
    let mut query = spacing(r"(?<=^x+ )(gross) (fin\w+)");
    query.ignore_variants = true;
    for (query, text, expected) in [
        (
            query.clone(),
            "xxxxxxxxxxxxxxxx\n  groß\r\n ﬁnal",
            "ﬁnal|groß",
        ),
        (
            edits(query, 1),
            "xxxxxxxxxxxxxxxx\n  gorß\r\n ﬁnal",
            "ﬁnal|gorß",
        ),
    ] {
        let (searcher, found) = (Searcher::new(&query).unwrap(), find(&query, text)[0]);
        let replacement = Replacement::new("$2|$1", &searcher).unwrap();
        assert_eq!(
            replacement.expand(text, found, &Cancel::new()).unwrap(),
            expected
        );
        let edits = searcher.alignment(text, found).unwrap().edits;
        assert!(edits.iter().all(|edit| &text[edit.text.clone()] == "or"));
        assert_eq!(edits.len(), found.distance as usize);
    }
}

/// A piece of text, and what it folds to if accents, variants or both are ignored.
const PIECES: &[[&str; 4]] = &[
    ["a"; 4],
    ["a"; 4],
    ["b"; 4],
    ["c"; 4],
    ["abc"; 4],
    ["語"; 4],
    [" "; 4],
    [" "; 4],
    ["\n"; 4],
    ["\r\n"; 4],
    ["\t   "; 4],
    ["-"; 4],
    ["á", "a", "á", "a"],
    ["a\u{301}", "a", "á", "a"],
    ["ｂ", "ｂ", "b", "b"],
    ["c\u{AD}\u{200B}", "c\u{AD}\u{200B}", "c", "c"],
    ["\u{A0}", "\u{A0}", " ", " "],
    [" \u{FEFF}", " \u{FEFF}", " ", " "],
    ["\u{1112}\u{1161}\u{11AB}", "한", "한", "한"],
];

/// The folded text, and for each offset between its characters the offset in the original.
fn fold_by_hand(pieces: &[[&str; 4]], query: &Query) -> (String, Vec<usize>) {
    let column = usize::from(query.ignore_accents) + 2 * usize::from(query.ignore_variants);
    let (mut folded, mut offsets, mut at) = (String::new(), vec![0], 0);
    for piece in pieces {
        for (index, character) in piece[column].char_indices() {
            let is_space = query.ignore_spacing && character.is_whitespace();
            if !(is_space && folded.ends_with(' ')) {
                folded.push(if is_space { ' ' } else { character });
            }
            let width = index + character.len_utf8();
            offsets.resize(folded.len(), 0);
            offsets.push(
                at + if piece[column] == piece[0] {
                    width
                } else {
                    piece[0].len()
                },
            );
        }
        at += piece[0].len();
    }
    (folded, offsets)
}

#[test]
fn the_matches_are_those_of_the_folded_text() {
    let grammar = Grammar {
        atoms: &[
            "a", "b", "c", "ab", "abc", "a b", "c a", "한", ".", "[ab]", "[^a]", r"\w", r"\S",
        ],
        assertions: &[r"\b", r"\B", r"\A", r"\z"],
        groups: &["(", "(?:", "(?=", "(?<!"],
        ..Grammar::PLAIN
    };
    for seed in rounds(500) {
        let rng = &mut Rng::with_seed(seed);
        let mut plain = match rng.u32(..4) {
            0 => within(
                &(text(rng, &["a", "b", "c", "a b", "한"], 4) + "ca"),
                rng.u32(1..3),
                pick(rng, &METRICS),
            ),
            1 => within(
                &format!("a{}bc", grammar.pattern(rng, 1)),
                1,
                pick(rng, &METRICS),
            ),
            2 if rng.u32(..4) == 0 => Query::new(pick(rng, &[r"(\w+) \1", r"(.)\1", r"a.*(c)"])),
            _ => Query::new(grammar.pattern(rng, 3)),
        };
        (plain.overlapping, plain.whole_word) = (rng.u32(..8) == 0, rng.u32(..8) == 0);
        let (options, mut query) = (rng.u32(1..8), plain.clone());
        [
            query.ignore_accents,
            query.ignore_variants,
            query.ignore_spacing,
        ] = [1, 2, 4].map(|bit| options & bit != 0);
        let pieces: Vec<_> = (0..rng.usize(..50)).map(|_| pick(rng, PIECES)).collect();
        let original: String = pieces.iter().map(|piece| piece[0]).collect();
        let (folded, offsets) = fold_by_hand(&pieces, &query);

        let case = format!("seed {seed}: {query:?} in {original:?}");
        let [plain, folding] = [&plain, &query].map(|query| Searcher::new(query).unwrap());
        let (in_folded, found) = (plain.find_all(&folded).unwrap(), find(&query, &original));
        let unfold = |found: &Match| Match {
            start: offsets[found.start],
            end: offsets[found.end],
            ..*found
        };
        assert_eq!(
            found,
            in_folded.iter().map(unfold).collect::<Vec<_>>(),
            "{case}"
        );
        for (in_folded, found) in in_folded.into_iter().zip(found) {
            let groups = plain
                .captures(&folded, in_folded, &Cancel::new())
                .unwrap()
                .into_iter();
            let groups: Vec<_> = groups
                .map(|group| group.map(|it| offsets[it.start]..offsets[it.end]))
                .collect();
            assert_eq!(
                folding.captures(&original, found, &Cancel::new()).unwrap(),
                groups,
                "{case}"
            );
        }
    }
}
