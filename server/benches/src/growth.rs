//! How the time to find and to replace grows with the text, for patterns that read far.

use derivex_engine::{Cancel, Query, Replacement, Searcher};
use ropey::Rope;

use crate::corpus::{Corpus, Language, prefix};
use crate::measure::{Tally, cell, header, seconds};

const SIZES: [usize; 2] = [100_000, 1_000_000];

/// Each is replaced with `<$1>`, in a text whose only `Zanzibar` is its last word.
const PATTERNS: &[&str] = &[
    r"(\w+) (\w+)",
    r"(\w+)(?=[\s\S]*Zanzibar)",
    r"(?<=\A[\s\S]*)(\w+)(?![\s\S]*Timbuktu) ",
    r"\w+(?=[\s\S]*Timbuktu)|(\w+)",
    r"\w+(?=[\s\S]*?(Zanzibar))",
    r"(\w)\1(?=[\s\S]*Zanzibar)",
    r"(\w+) \K\w+",
];

pub fn growth(corpus: &Corpus) {
    header(&[
        "pattern",
        "finding in 100 KB, ms",
        "1 MB / 100 KB",
        "replacing in 100 KB, ms",
        "1 MB / 100 KB",
    ]);
    for pattern in PATTERNS {
        let Some(text) = corpus.text(Language::English, pattern) else {
            continue;
        };
        let searcher = Searcher::new(&Query::new(*pattern)).expect("the patterns are valid");
        let replacement = Replacement::new("<$1>", &searcher).expect("each has a group");
        let [small, large] = SIZES.map(|size| {
            let text = text.repeat(size.div_ceil(text.len()));
            let rope = Rope::from(format!("{} Zanzibar", prefix(&text, size)));
            [
                seconds(|| Tally::ours(&searcher, &rope)),
                seconds(|| replaced_length(&searcher, &replacement, &rope)),
            ]
        });
        let cells =
            |job: usize| format!("{:.2} | {:.1}", small[job] * 1e3, large[job] / small[job]);
        println!("| {} | {} | {} |", cell(pattern), cells(0), cells(1));
    }
}

/// Finds the matches and writes the new text of each, as the server does.
fn replaced_length(searcher: &Searcher, replacement: &Replacement, rope: &Rope) -> usize {
    let cancel = Cancel::new();
    let mut expander = replacement.for_text(rope, &cancel);
    let matches = searcher
        .find_all(rope)
        .expect("the cases are within the limits");
    let length = |found| expander.expand(found).expect("so are their groups").len();
    matches.into_iter().map(length).sum()
}
