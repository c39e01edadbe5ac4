//! Timing, and the tables.

use std::hint::black_box;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use derivex_engine::{Cancel, Searcher, Text};

/// The least time, in seconds, of at least three runs that together take at least 0.2 s.
pub fn seconds<T>(mut work: impl FnMut() -> T) -> f64 {
    let (began, mut best, mut runs) = (Instant::now(), Duration::MAX, 0);
    while runs < 3 || began.elapsed() < Duration::from_millis(200) {
        let start = Instant::now();
        black_box(work());
        (best, runs) = (best.min(start.elapsed()), runs + 1);
    }
    best.as_secs_f64()
}

/// MB/s.
pub fn speed<T>(text: &str, work: impl FnMut() -> T) -> f64 {
    text.len() as f64 / 1e6 / seconds(work)
}

/// The least times of two jobs that take turns, so that a busy spell of the machine hits both.
pub fn seconds_in_turn<A, B>(
    mut ours: impl FnMut() -> A,
    mut theirs: impl FnMut() -> B,
) -> [f64; 2] {
    let mut best = [f64::MAX; 2];
    seconds(|| {
        let start = Instant::now();
        black_box(ours());
        let middle = Instant::now();
        black_box(theirs());
        best = [
            best[0].min((middle - start).as_secs_f64()),
            best[1].min(middle.elapsed().as_secs_f64()),
        ];
    });
    best
}

/// MB/s, of two jobs that take turns.
pub fn speeds<A, B>(text: &str, ours: impl FnMut() -> A, theirs: impl FnMut() -> B) -> [f64; 2] {
    seconds_in_turn(ours, theirs).map(|seconds| text.len() as f64 / 1e6 / seconds)
}

/// The number of matches, and a sum that tells different ranges apart.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Tally {
    pub count: usize,
    sum: usize,
}

impl Tally {
    pub fn of(ranges: impl Iterator<Item = (usize, usize)>) -> Self {
        ranges.fold(Tally::default(), Tally::with)
    }

    /// Lists the matches, starts included, as the peers do.
    pub fn ours<'t>(searcher: &Searcher, text: impl Into<Text<'t>>) -> Self {
        let mut tally = Tally::default();
        let visit = |found: derivex_engine::Match| {
            tally = tally.with((found.start, found.end));
            ControlFlow::Continue(())
        };
        searcher
            .for_each(text, 0..usize::MAX, &Cancel::new(), visit)
            .expect("the cases are within the limits");
        tally
    }

    fn with(self, (start, end): (usize, usize)) -> Self {
        Tally {
            count: self.count + 1,
            sum: self.sum.wrapping_add(start * 31 + end),
        }
    }
}

pub fn header(columns: &[&str]) {
    println!(
        "| {} |\n|{}",
        columns.join(" | "),
        "---|".repeat(columns.len())
    );
}

/// A pattern as a table's cell.
pub fn cell(pattern: &str) -> String {
    let cut = if pattern.chars().count() > 44 {
        pattern.chars().take(40).chain(['…']).collect()
    } else {
        pattern.to_string()
    };
    format!("`{}`", cut.replace('|', "\\|"))
}

pub fn figure(value: Option<f64>) -> String {
    value.map_or("–".into(), |value| format!("{value:.0}"))
}

/// Prints the geometric mean and the range of some ratios.
pub fn summarise(what: &str, ratios: &[f64]) {
    if !ratios.is_empty() {
        let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
        let (least, most) = ratios
            .iter()
            .fold((f64::MAX, 0.0), |(least, most), &ratio| {
                (ratio.min(least), ratio.max(most))
            });
        println!("\n{what}: geometric mean {mean:.2}, from {least:.2} to {most:.2}.");
    }
}
