//! Approximate search through 16 MB, on one thread.

use std::io::Write;
use std::process::{Command, Stdio};

use derivex_engine::{Fuzzy, Metric, Query, Searcher};

use crate::corpus::Language::{Chinese, Code, Dna, English, Russian};
use crate::corpus::{Corpus, Language, prefix};
use crate::measure::{Ratios, Tally, cell, details, figure, geometric_mean, speeds};
use crate::tools::{File, Tool};

const WORDS: &[(Language, &str)] = &[
    (English, "Sherlock"),
    (English, "Sherlock Holmes"),
    (English, "the most perfect reasoning and observing"),
    (English, "necessary"),
    (Russian, "Шерлок Холмс"),
    (Russian, "пожалуйста"),
    (Chinese, "夏洛克·福尔摩斯"),
    (Code, "saturating_sub"),
    (Dna, "GATTACAGGCTCAATGCCTAGTC"),
];

const REGEXES: &[(Language, &str)] = &[
    (English, "(Sherlock|Mycroft) Holmes"),
    (English, "[A-Z][a-z]+ Street"),
    (English, "colou?r(ed|ful) glass"),
    (English, "[0-9]+ (pounds|shillings)"),
    (Russian, "(мистер|миссис) [А-Я][а-я]+"),
    (Dna, "GATTACA[AG]{2}CTC+AATGCC"),
];

/// tre-agrep is too slow for more.
const SAMPLE: usize = 1_000_000;

fn cases<'a>(
    corpus: &'a Corpus,
    cases: &'a [(Language, &str)],
) -> impl Iterator<Item = (String, &'a str, &'a str, u32)> {
    let present = cases.iter().filter_map(|&(language, pattern)| {
        Some((language, pattern, corpus.text(language, pattern)?))
    });
    present.flat_map(|(language, pattern, text)| {
        [1, 2, 3].map(|edits| {
            (
                format!("{language:?} | {} | k = {edits}", cell(pattern)),
                pattern,
                text,
                edits,
            )
        })
    })
}

fn searcher(pattern: &str, edits: u32, metric: Metric) -> Searcher {
    let mut query = Query::new(pattern);
    query.fuzzy = Some(Fuzzy {
        max_distance: Some(edits),
        metric,
    });
    Searcher::new(&query).expect("the cases are valid")
}

/// The speeds for `levenshtein`, which is what the peers offer, and for `dirt`.
fn our_speeds(pattern: &str, text: &str, edits: u32) -> [f64; 2] {
    let [plain, swapping] =
        [Metric::Levenshtein, Metric::Dirt].map(|metric| searcher(pattern, edits, metric));
    speeds(
        text,
        || Tally::ours(&plain, text),
        || Tally::ours(&swapping, text),
    )
}

pub fn words(corpus: &Corpus) {
    details(&[
        "text",
        "pattern",
        "k",
        "matches",
        "Derivex MB/s",
        "dirt",
        "sassy",
        "ugrep",
        "ratio to the faster",
        "dirt's time",
    ]);
    let (mut ratios, mut swaps) = (Ratios::default(), Vec::new());
    for (case, pattern, text, edits) in cases(corpus, WORDS) {
        let [ours, dirt] = our_speeds(pattern, text, edits);
        let sassy = sassy_speed(pattern, edits, text).expect("`make bench` provides sassy");
        let ugrep = Tool::ugrep(pattern, edits).speed(text);
        let ratio = ours / ugrep.unwrap_or(0.0).max(sassy);
        ratios.add(&case, ratio);
        swaps.push(ours / dirt);
        let count = Tally::ours(&searcher(pattern, edits, Metric::Levenshtein), text).count;
        eprintln!(
            "| {case} | {count} | {ours:.0} | {dirt:.0} | {sassy:.0} | {} | {ratio:.2} | {:.2} |",
            figure(ugrep),
            ours / dirt
        );
    }
    ratios.summarise("Over the faster of sassy and ugrep");
    let swaps = geometric_mean(swaps.into_iter());
    println!("- `dirt` takes {swaps:.2} times as long as `levenshtein`.");
}

/// In MB/s. `make bench` builds the program that times it, and names that in `TIME_SASSY`.
fn sassy_speed(pattern: &str, edits: u32, text: &str) -> Option<f64> {
    let mut command = Command::new(std::env::var_os("TIME_SASSY")?);
    command.args([pattern, &edits.to_string()]);
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .ok()?;
    child.stdin.take()?.write_all(text.as_bytes()).ok()?;
    let output = String::from_utf8(child.wait_with_output().ok()?.stdout).ok()?;
    Some(text.len() as f64 / 1e6 / output.trim().parse::<f64>().ok()?)
}

pub fn regexes(corpus: &Corpus) {
    details(&[
        "text",
        "pattern",
        "k",
        "Derivex MB/s",
        "dirt",
        "ugrep",
        "tre-agrep",
        "ratio to ugrep",
        "to tre-agrep",
        "lines in 1 MB: ours, ugrep, tre-agrep",
    ]);
    let (mut to_ugrep, mut to_tre) = (Ratios::default(), Ratios::default());
    for (case, pattern, text, edits) in cases(corpus, REGEXES) {
        let ([ours, dirt], sample) = (our_speeds(pattern, text, edits), prefix(text, SAMPLE));
        let tools = [Tool::ugrep(pattern, edits), Tool::tre_agrep(pattern, edits)];
        let speeds = [tools[0].speed(text), tools[1].speed(sample)];
        let [by_ugrep, by_tre] = speeds.map(|theirs| Some(ours / theirs?));
        by_ugrep.inspect(|&ratio| to_ugrep.add(&case, ratio));
        by_tre.inspect(|&ratio| to_tre.add(&case, ratio));
        let searcher = searcher(pattern, edits, Metric::Levenshtein);
        let lines = sample
            .lines()
            .filter(|&line| Tally::ours(&searcher, line).count > 0)
            .count();
        let [ugrep_lines, tre_lines] = tools.map(|tool| figure(tool.lines(&File::holding(sample))));
        let ([ugrep, tre], by_ugrep) = (
            speeds.map(figure),
            by_ugrep.map_or("–".into(), |ratio| format!("{ratio:.2}")),
        );
        eprintln!(
            "| {case} | {ours:.0} | {dirt:.0} | {ugrep} | {tre} | {by_ugrep} | {} | {lines}, {ugrep_lines}, {tre_lines} |",
            figure(by_tre)
        );
    }
    to_ugrep.summarise("Over ugrep");
    to_tre.summarise("Over tre-agrep");
}
