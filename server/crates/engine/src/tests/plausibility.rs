//! The best matches, the order by plausibility, and named spellings.

use fastrand::Rng;

use super::random::{pick, text};
use super::{collect, find, rope_of_tiny_chunks, rounds, with};
use crate::{Cancel, Case, Fuzzy, LiveIndex, Match, Query, Searcher};

fn forgiving(pattern: &str) -> Query {
    with(pattern, |query| {
        (query.fuzzy, query.case) = (Some(Fuzzy::default()), Case::Insensitive)
    })
}

/// Checks that the best matches of `pattern` are those between « and » in `marked`.
#[track_caller]
fn check_best(pattern: &str, marked: &str) {
    let mut text = marked.replace(['«', '»'], "");
    let query = Query {
        best: true,
        ..forgiving(pattern)
    };
    for found in find(&query, &text).iter().rev() {
        text.insert(found.end, '»');
        text.insert(found.start, '«');
    }
    assert_eq!(text, marked);
}

#[test]
fn exact_matches_are_the_best_wherever_they_are() {
    check_best("wich", "which sand«wich», «wich» witch");
}

#[test]
fn the_word_that_was_meant_is_the_best() {
    check_best(
        "recieve",
        "precise, believe, are seventeen, relieve, «receive»",
    );
    check_best("receive", "relieve recipe «recieve» deceive «Recieve»");
    check_best("finaly", "finale «finally» final finely");
    check_best("пожалуста", "«пожалуйста», пожалуются");
    check_best("colou?r|flavou?r", "dolor «colur» «flavoor» favor");
}

#[test]
fn parts_of_identifiers_are_words() {
    check_best("known", "unknwon parse_«knwon» «knwon»2");
    check_best("user", "getusre get«Usre» XML«Usre»Id GET_«USRE» GETUSRE");
}

#[test]
fn the_start_of_a_word_is_found_while_it_is_typed() {
    check_best("recie", "precise recipe «recei»ved");
    check_best("recieve", "believe relieve «receive»d");
}

#[test]
fn scripts_without_spaces_have_a_word_boundary_everywhere() {
    check_best("福尔磨斯", "是«福尔摩斯»先生，«福尔摩斯»。");
    check_best("ありがとお", "本当に«ありがとう»ございます «ありがとう»");
}

#[test]
fn the_best_matches_are_those_that_the_rule_puts_first() {
    for seed in rounds(300) {
        let rng = &mut Rng::with_seed(seed);
        let word: String = (0..rng.usize(3..8))
            .map(|_| pick(rng, &['a', 'b', 'c', 'd']))
            .collect();
        let text = text(rng, &["a", "b", "c", "d", "ab", "cd", "x", " ", "_"], 50);
        let is_inside_word = |at: usize| {
            let is_letter =
                |at: usize| text.as_bytes().get(at).is_some_and(u8::is_ascii_alphabetic);
            is_letter(at.wrapping_sub(1)) && is_letter(at)
        };
        let rank = |found: &Match| {
            let spelling = &text[found.range()];
            let points = found.distance
                + 2 * u32::from(is_inside_word(found.start))
                + u32::from(spelling[..1] != word[..1])
                + u32::from(word.contains(|letter| !spelling.contains(letter)));
            let has_new_letter = spelling.contains(|letter| !word.contains(letter));
            (found.distance > 0).then_some((
                points,
                found.distance,
                has_new_letter,
                is_inside_word(found.end),
            ))
        };
        let mut query = forgiving(&word);
        let mut expected = find(&query, &text);
        let first = expected.iter().map(rank).min();
        expected.retain(|found| Some(rank(found)) == first);
        query.best = true;
        assert_eq!(find(&query, &text), expected, "{word} in {text:?}");
    }
}

#[test]
fn a_scaled_distance_grows_with_the_pattern() {
    let distances = [2, 5, 6, 14, 15, 400].map(|length| {
        let mut query = forgiving(&"a".repeat(length));
        query.scale_distance = true;
        Searcher::new(&query).unwrap().max_distance()
    });
    assert_eq!(distances, [0, 1, 2, 2, 3, 80]);
}

#[test]
fn best_matches_and_named_spellings_stay_current_under_edits() {
    let pieces = [
        "abcd", "abc", "bcd", "abdc", "Abd", "x", "c", "é", " ", " ", "_", "\n",
    ];
    let cancel = &Cancel::new();
    for seed in rounds(150) {
        let rng = &mut Rng::with_seed(seed);
        let pattern = pick(
            rng,
            &[
                "abcx",
                "dabcdab",
                "ab+cd",
                "acbd|xbcd",
                "[a-d]+c|ab",
                "c[^x]*x",
            ],
        );
        let mut query = forgiving(pattern);
        query.overlapping = rng.u32(..6) == 0;
        let plain = Searcher::new(&query).unwrap();
        let mut document = text(rng, &pieces, 60);
        query.best = rng.u32(..4) > 0;
        query.spellings = rng.bool().then(|| {
            let found = plain.find_all(&document).unwrap();
            let named = found.iter().filter(|_| rng.bool());
            named.map(|found| document[found.range()].into()).collect()
        });
        let mut index = LiveIndex::new(Searcher::new(&query).unwrap(), document.len());
        for _ in 0..8 {
            let start = document.floor_char_boundary(rng.usize(..=document.len()));
            let end = document.floor_char_boundary(start + pick(rng, &[0, 1, 9]));
            let new = text(rng, &pieces, 2);
            document.replace_range(start..end, &new);
            index.edit(start..end, new.len());

            let penalty = |found: &Match| plain.penalty(&document, *found);
            let mut all = plain.find_all(&document).unwrap();
            if let Some(named) = &query.spellings {
                all.retain(|found| named.iter().any(|name| *name == document[found.range()]));
            }
            let least = all.iter().map(penalty).min();
            all.retain(|found| !query.best || Some(penalty(found)) == least);

            let (rope, whole) = (rope_of_tiny_chunks(&document), 0..document.len());
            let case = format!("seed {seed}: {query:?} in {document:?}");
            assert_eq!(find(&query, &document), all, "{case}");
            assert_eq!(index.count(&rope, cancel), Ok(all.len()), "{case}");
            let listed = collect(|visit| index.for_each(&rope, whole.clone(), cancel, visit));
            assert_eq!(listed, all, "{case}");
            let rank = all.partition_point(|found| found.start < start);
            assert_eq!(index.rank(&rope, start, cancel), Ok(rank), "{case}");
            assert_eq!(
                index.nth(&rope, rank, cancel),
                Ok(all.get(rank).copied()),
                "{case}"
            );
            all.sort_by_key(penalty);
            let ordered = collect(|visit| index.by_plausibility(&rope, whole, cancel, visit));
            assert_eq!(ordered, all, "{case}");
        }
    }
}
