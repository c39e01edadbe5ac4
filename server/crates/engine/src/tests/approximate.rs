//! Approximate search against trying every edit.

use std::collections::{HashMap, HashSet};

use fastrand::Rng;
use regex::{Regex, RegexBuilder};

use super::random::{Grammar, pick, text};
use super::{METRICS, find, rounds, within};
use crate::{
    Alignment, Case, Combine, EditKind, Fuzzy, Match, Metric, Query, Searcher, Syntax, align,
};

fn one_edit_away(word: &[char], letters: &[char], metric: Metric) -> Vec<Vec<char>> {
    let mut near = Vec::new();
    for at in 0..=word.len() {
        let mut splice = |removed: usize, added: &[char]| {
            if word
                .get(at..at + removed)
                .is_some_and(|gone| !gone.contains(&'\n'))
            {
                near.push([&word[..at], added, &word[at + removed..]].concat());
            }
        };
        letters.iter().for_each(|&letter| splice(1, &[letter]));
        if metric != Metric::Hamming {
            letters.iter().for_each(|&letter| splice(0, &[letter]));
            splice(1, &[]);
        }
        if let (Metric::Dirt, Some(&[a, b])) = (metric, word.get(at..at + 2)) {
            splice(2, &[b, a]);
        }
    }
    near
}

fn distance_by_trying(
    piece: &[char],
    letters: &[char],
    metric: Metric,
    limit: u32,
    is_word: impl Fn(&[char]) -> bool,
) -> Option<u32> {
    let mut words = HashSet::from([piece.to_vec()]);
    (0..=limit).find(|&edits| {
        if edits > 0 {
            words = words
                .iter()
                .flat_map(|word| one_edit_away(word, letters, metric))
                .collect();
        }
        words.iter().any(|word| is_word(word))
    })
}

/// The definition of a search, in characters.
struct Definition<'a> {
    text: &'a [char],
    limit: u32,
    is_lazy: bool,
    distance: &'a mut dyn FnMut(usize, usize) -> Option<u32>,
    /// Whether a word of the pattern can start, or end, with a character.
    can_border: &'a dyn Fn(char, bool) -> bool,
}

impl Definition<'_> {
    fn piece_from(&mut self, start: usize, free_until: usize, distance: u32) -> Option<Match> {
        let mut ends =
            (start + 1..=free_until).filter(|&end| (self.distance)(start, end) == Some(distance));
        let mut found = Match {
            start,
            end: if self.is_lazy {
                ends.next()
            } else {
                ends.next_back()
            }?,
            distance,
        };
        let is_spare = |symbol: char, at_start| {
            !symbol.is_alphanumeric() && !(self.can_border)(symbol, at_start)
        };
        while is_spare(self.text[found.start], true)
            && (self.distance)(found.start + 1, found.end).is_some_and(|rest| rest <= distance)
        {
            found.start += 1;
        }
        while is_spare(self.text[found.end - 1], false)
            && (self.distance)(found.start, found.end - 1) == Some(distance)
        {
            found.end -= 1;
        }
        Some(found)
    }

    fn best_first(&mut self, mut matches: Vec<Match>) -> Vec<Match> {
        for distance in 1..=self.limit {
            for start in 0..self.text.len() {
                while let taken = matches
                    .iter()
                    .filter(|found| found.end > start)
                    .map(|found| found.start)
                    .min()
                    && let Some(found) =
                        self.piece_from(start, taken.unwrap_or(self.text.len()), distance)
                {
                    matches.push(found);
                }
            }
        }
        matches.sort_unstable();
        matches
    }
}

fn in_characters(matches: Vec<Match>, text: &str) -> Vec<Match> {
    let count = |at| text[..at].chars().count();
    matches
        .into_iter()
        .map(|found| Match {
            start: count(found.start),
            end: count(found.end),
            ..found
        })
        .collect()
}

/// A query from the grid of string or subsequence, whole or pieces, one, several or infinitely many
/// patterns, don't-care symbols, and sequences; with a regex for each of its separate languages.
fn query_from_the_grid(rng: &mut Rng) -> (Query, Vec<String>, bool) {
    let syntax = pick(
        rng,
        &[
            Syntax::Literal,
            Syntax::Wildcard,
            Syntax::Subsequence,
            Syntax::Regex,
        ],
    );
    let pieces =
        (matches!(syntax, Syntax::Literal | Syntax::Wildcard) && rng.u32(..3) == 0).then_some(3);
    let grammar = Grammar {
        atoms: &["a", "b", "c", "ab", "[ab]", r"\n"],
        assertions: &[],
        groups: &["(?:"],
        ..Grammar::PLAIN
    };
    let (mut query, mut languages, mut is_lazy) = (
        Query {
            syntax,
            pieces,
            ..Query::default()
        },
        Vec::new(),
        syntax == Syntax::Subsequence,
    );
    for _ in 0..pick(rng, &[1, 1, 2]) {
        let letters: &[&str] = if syntax == Syntax::Wildcard {
            &["a", "b", "c", "?"]
        } else {
            &["a", "b", "c"]
        };
        let word: Vec<&str> = (0..rng.usize(3..5)).map(|_| pick(rng, letters)).collect();
        let pattern = if syntax == Syntax::Regex {
            format!("{}{}{}", word[0], grammar.pattern(rng, 1), word[1])
        } else {
            word.concat()
        };
        let language = match syntax {
            _ if pieces.is_some() => [
                word.concat(),
                word[..3].concat(),
                word[word.len() - 3..].concat(),
            ]
            .join("|"),
            Syntax::Subsequence => word.join(".*"),
            _ => pattern.clone(),
        };
        is_lazy |= syntax == Syntax::Regex
            && ["*?", "+?", "??", "}?"]
                .iter()
                .any(|lazy| pattern.contains(lazy));
        languages.push(format!(
            "(?:{})",
            if syntax == Syntax::Wildcard {
                language.replace('?', ".")
            } else {
                language
            }
        ));
        query.patterns.push(pattern);
    }
    (query.overlapping, query.whole_word) = (rng.u32(..4) == 0, rng.u32(..4) == 0);
    if languages.len() > 1 && rng.bool() {
        (query.combine, query.whole_word, languages, is_lazy) =
            (Combine::Sequence, false, vec![languages.join(".*")], true);
    } else if !query.overlapping {
        languages = vec![languages.join("|")];
    }
    (query.case, query.ignore_accents) = (
        pick(rng, &[Case::Sensitive, Case::Insensitive]),
        rng.u32(..4) == 0,
    );
    query.ignore_variants = rng.u32(..4) == 0;
    query.ignore_spacing = rng.u32(..3) == 0 && !query.patterns.concat().contains(r"\n");
    (query, languages, is_lazy)
}

#[test]
fn every_kind_of_query_gives_the_defined_matches() {
    for seed in rounds(250) {
        let rng = &mut Rng::with_seed(seed);
        let (exact, languages, is_lazy) = query_from_the_grid(rng);
        let metric = pick(rng, &METRICS);
        let query = Query {
            fuzzy: Some(Fuzzy {
                max_distance: Some(pick(rng, &[1, 1, 2])),
                metric,
            }),
            ..exact.clone()
        };
        let pieces = ["a", "a", "b", "b", "c", "c", "A", "á", "ｂ", " ", " ", "\n"];
        let mut text: Vec<char> = text(rng, &pieces, 11).chars().collect();
        // Here each character folds to one. The tests of folding have runs of white space.
        text.dedup_by(|a, b| query.ignore_spacing && a.is_whitespace() && b.is_whitespace());
        let text = String::from_iter(text);
        let fold = |symbol| match symbol {
            'A' if query.case == Case::Insensitive => 'a',
            'á' if query.ignore_accents => 'a',
            'ｂ' if query.ignore_variants => 'b',
            '\n' if query.ignore_spacing => ' ',
            other => other,
        };
        let folded: Vec<char> = text.chars().map(fold).collect();
        let limit = Searcher::new(&query).unwrap().max_distance();

        let mut expected = in_characters(find(&exact, &text), &text);
        for (index, language) in languages.iter().enumerate() {
            let regex = Regex::new(&format!(r"\A(?:{language})\z")).unwrap();
            let is_inside_word = |at: usize| {
                query.whole_word && folded.get(at).is_some_and(|symbol| symbol.is_alphabetic())
            };
            let mut known = HashMap::new();
            let mut distance = |start: usize, end| {
                let is_word = |word: &[char]| regex.is_match(&String::from_iter(word));
                let piece = &folded[start..end];
                let distance = *known.entry(piece).or_insert_with(|| {
                    distance_by_trying(piece, &['a', 'b', 'c', 'é'], metric, limit, is_word)
                });
                distance.filter(|_| !is_inside_word(start.wrapping_sub(1)) && !is_inside_word(end))
            };
            let can_border = |symbol, at_start| {
                let border = if at_start {
                    r"(\(\?:|\|)\."
                } else {
                    r"\.(\)|\|)"
                };
                symbol != '\n'
                    && Regex::new(border).unwrap().is_match(language)
                    && (query.combine == Combine::Any || {
                        let outer = if at_start {
                            language.split(".*").next()
                        } else {
                            language.rsplit(".*").next()
                        };
                        Regex::new(border).unwrap().is_match(outer.unwrap())
                    })
            };
            let mut definition = Definition {
                text: &folded,
                limit,
                is_lazy,
                distance: &mut distance,
                can_border: &can_border,
            };
            if !query.overlapping {
                expected = definition.best_first(expected);
                continue;
            }
            let alone = if languages.len() > 1 {
                Query {
                    patterns: vec![exact.patterns[index].clone()],
                    ..exact.clone()
                }
            } else {
                exact.clone()
            };
            let exact_starts: Vec<usize> = in_characters(find(&alone, &text), &text)
                .iter()
                .map(|found| found.start)
                .collect();
            for start in (0..folded.len()).filter(|start| !exact_starts.contains(start)) {
                let best = (1..=limit)
                    .find_map(|distance| definition.piece_from(start, folded.len(), distance));
                expected.extend(best.filter(|found| found.start == start));
            }
        }
        expected.sort_unstable();
        expected.dedup_by_key(|found| found.range());
        assert_eq!(
            in_characters(find(&query, &text), &text),
            expected,
            "{query:?} in {text:?}"
        );
    }
}

/// Checks that an alignment's edits are all that tells the text from the word.
fn check_edits(alignment: &Alignment, text: &str, piece: std::ops::Range<usize>) {
    let (mut in_text, mut in_word) = (piece.start, 0);
    for edit in alignment.edits.iter() {
        let (had, wanted) = (&text[edit.text.clone()], &alignment.word[edit.word.clone()]);
        match edit.kind {
            EditKind::Replaced => {
                assert!(had != wanted && had.chars().count() == 1 && wanted.chars().count() == 1)
            }
            EditKind::Inserted => assert_eq!((had.chars().count(), wanted), (1, "")),
            EditKind::Deleted => assert_eq!((had, wanted.chars().count()), ("", 1)),
            EditKind::Swapped => assert_eq!(
                (had.chars().next(), had.chars().last()),
                (wanted.chars().last(), wanted.chars().next())
            ),
        }
        if edit.text.start >= in_text {
            assert_eq!(
                text[in_text..edit.text.start],
                alignment.word[in_word..edit.word.start]
            );
            (in_text, in_word) = (edit.text.end, edit.word.end);
        }
    }
    assert_eq!(text[in_text..piece.end], alignment.word[in_word..]);
}

pub fn misspell(rng: &mut Rng, word: &str, letters: &[char], edits: u32) -> String {
    let mut word: Vec<char> = word.chars().collect();
    // Edits close together are what tells the true metric from optimal string alignment.
    let around = rng.usize(..word.len());
    for _ in 0..edits {
        let start = if rng.bool() {
            around.min(word.len())
        } else {
            rng.usize(..=word.len())
        };
        let part = start..word.len().min(start + 2);
        let near = one_edit_away(&word[part.clone()], &[pick(rng, letters)], Metric::Dirt);
        word.splice(
            part,
            if rng.bool() {
                near[rng.usize(..near.len())].clone()
            } else {
                near[near.len().min(4) - 1].clone()
            },
        );
    }
    word.into_iter().collect()
}

#[test]
fn words_of_any_length_and_script_are_found_at_their_distance() {
    for seed in rounds(120) {
        let rng = &mut Rng::with_seed(seed);
        let letters: Vec<char> = pick(rng, &["acgt", "abcdefghijklmnop", "aбвé語😀"])
            .chars()
            .collect();
        let word: String = (0..pick(rng, &[4, 5, 8, 12, 20, 40]))
            .map(|_| pick(rng, &letters))
            .collect();
        let query = within(
            &word,
            pick(rng, &[1, 2, 3, 3, 5, 8, 12, 17]),
            pick(rng, &METRICS),
        );
        let (searcher, metric) = (Searcher::new(&query).unwrap(), query.fuzzy.unwrap().metric);
        let limit = searcher.max_distance();
        let mut text = String::new();
        for edits in [0, limit, limit + 1].map(|least| rng.u32(least / 2..=limit + 1)) {
            text += &(misspell(rng, &word, &letters, edits)
                + pick(rng, &[" ", "\n", "", " - ", "xyzzy plugh"]));
        }

        let symbols: Vec<char> = text.chars().collect();
        let mut distance = |start: usize, end: usize| {
            let is_near = (end - start).abs_diff(word.chars().count()) <= limit as usize
                && !symbols[start..end].contains(&'\n');
            is_near
                .then(|| align(&String::from_iter(&symbols[start..end]), &word, metric))
                .flatten()
                .map(|alignment| alignment.distance)
        };
        let can_border = |symbol, at_start| {
            if at_start {
                word.starts_with(symbol)
            } else {
                word.ends_with(symbol)
            }
        };
        let mut definition = Definition {
            text: &symbols,
            limit,
            is_lazy: false,
            distance: &mut distance,
            can_border: &can_border,
        };
        let matches = find(&query, &text);
        let exact = in_characters(find(&Query::new(&word), &text), &text);
        assert_eq!(
            in_characters(matches.clone(), &text),
            definition.best_first(exact),
            "{query:?} in {text:?}"
        );
        for found in matches {
            let alignment = searcher.alignment(&text, found).unwrap();
            assert_eq!(
                (&alignment.word, alignment.distance),
                (&word, found.distance),
                "{query:?} in {text:?}"
            );
            check_edits(&alignment, &text, found.range());
        }
    }
}

#[test]
fn the_sieve_misses_nothing_that_the_dfa_finds() {
    let atoms = &[
        "abc", "cab", "bad", "é語", "dd", "[a-c]", "x", " ", r"\s", ".", "(?i:ka)",
    ];
    let grammar = Grammar {
        atoms,
        assertions: &[r"\b", "^", "$"],
        groups: &["(?:", "(?=", "(?<!"],
        ..Grammar::PLAIN
    };
    for seed in rounds(250) {
        let rng = &mut Rng::with_seed(seed);
        let pattern: String = (0..3).map(|_| grammar.pattern(rng, 1)).collect();
        let mut query = within(&pattern, rng.u32(1..4), pick(rng, &METRICS));
        query.ignore_accents = seed % 5 == 0;
        let pieces = [
            "abc",
            "cab",
            "bad",
            "acb",
            "é語",
            "e\u{301}",
            "dd",
            "a",
            "b",
            "c",
            "x",
            " ",
            "\n",
            "\r\n",
            "Ka",
            "-+-+-+-+-+-+",
            "ыыыыыы",
        ];
        let text = text(rng, &pieces, 80);
        let searcher = Searcher::new(&query).unwrap();
        let is_checkable = !["(?=", "(?<!", r"\b", "^", "$"]
            .iter()
            .any(|context| pattern.contains(context))
            && !query.ignore_accents;
        let regex = RegexBuilder::new(&format!(
            r"\A(?:{})\z",
            if is_checkable { &pattern } else { "(?s).*" }
        ))
        .build()
        .unwrap();
        for found in find(&query, &text) {
            let alignment = searcher.alignment(&text, found).unwrap();
            assert_eq!(
                alignment.distance, found.distance,
                "{query:?} at {found:?} of {text:?}"
            );
            assert!(
                regex.is_match(&alignment.word.replace("\r\n", "\n")),
                "{query:?} has no word {:?}",
                alignment.word
            );
        }
    }
}

#[test]
fn distances_are_least_numbers_of_edits_and_so_metrics() {
    for seed in rounds(300) {
        let rng = &mut Rng::with_seed(seed);
        let ([a, b, c], metric) = (
            [(); 3].map(|()| text(rng, &["a", "b", "é"], 5)),
            pick(rng, &METRICS),
        );
        let distance = |from: &str, to: &str| {
            align(from, to, metric).map_or(99, |alignment| alignment.distance)
        };
        let tried = distance_by_trying(
            &Vec::from_iter(a.chars()),
            &['a', 'b', 'é'],
            metric,
            3,
            |word| word.iter().copied().eq(b.chars()),
        );
        assert_eq!(
            Some(distance(&a, &b)).filter(|&edits| edits <= 3),
            tried,
            "{a:?} to {b:?}, {metric:?}"
        );
        assert_eq!(distance(&a, &b), distance(&b, &a));
        assert!(distance(&a, &c) <= distance(&a, &b) + distance(&b, &c));
        align(&a, &b, metric).inspect(|alignment| check_edits(alignment, &a, 0..a.len()));
    }
}
