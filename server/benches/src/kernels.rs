//! What each instruction set gains, and so what a processor without it can expect.

use derivex_engine::internal::searchers_by_instruction_set;
use derivex_engine::{Fuzzy, Query};

use crate::corpus::Corpus;
use crate::corpus::Language::{English, Russian};
use crate::measure::{Tally, cell, header, speed};

pub fn kernels(corpus: &Corpus) {
    let searchers =
        |query: &Query| searchers_by_instruction_set(query).expect("the cases are valid");
    let names: Vec<String> = searchers(&Query::new("a"))
        .into_iter()
        .map(|named| named.0 + " MB/s")
        .collect();
    header(
        &["text", "pattern", "k"]
            .into_iter()
            .chain(names.iter().map(String::as_str))
            .collect::<Vec<_>>(),
    );
    for (language, pattern, edits) in [
        (English, "Sherlock Holmes", 0),
        (English, "Sherlock|Watson|Adler|Lestrade|Moriarty", 0),
        (English, r"\b\w+ing\b", 0),
        (English, "[A-Za-z]{8,13}", 0),
        (Russian, "(?i)Шерлок Холмс", 0),
        (English, "Sherlock Holmes", 2),
        (Russian, "Шерлок Холмс", 2),
    ] {
        let Some(text) = corpus.text(language, pattern) else {
            continue;
        };
        let mut query = Query::new(pattern);
        query.fuzzy = (edits > 0).then(|| Fuzzy {
            max_distance: Some(edits),
            ..Fuzzy::default()
        });
        let speeds: Vec<String> = searchers(&query)
            .iter()
            .map(|named| format!("{:.0}", speed(text, || Tally::ours(&named.1, text))))
            .collect();
        println!(
            "| {language:?} | {} | {edits} | {} |",
            cell(pattern),
            speeds.join(" | ")
        );
    }
}
