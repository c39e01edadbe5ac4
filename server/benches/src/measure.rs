//! Timing, and the tables.

use std::hint::black_box;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use derivex_engine::{Cancel, Searcher, Text};

/// The least time, in seconds, of at least three runs that together take at least 0.1 s.
pub fn seconds<T>(mut work: impl FnMut() -> T) -> f64 {
    let (began, mut best, mut runs) = (Instant::now(), Duration::MAX, 0);
    while runs < 3 || began.elapsed() < Duration::from_millis(100) {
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

    pub fn with(self, (start, end): (usize, usize)) -> Self {
        Tally {
            count: self.count + 1,
            sum: self.sum.wrapping_add(start * 31 + end),
        }
    }
}

/// Begins a table of the summary.
pub fn header(columns: &[&str]) {
    println!("{}", head_of_table(columns));
}

/// Begins a table of single cases, whose rows go to standard error.
pub fn details(columns: &[&str]) {
    eprintln!("{}", head_of_table(columns));
}

fn head_of_table(columns: &[&str]) -> String {
    format!(
        "| {} |\n|{}",
        columns.join(" | "),
        "---|".repeat(columns.len())
    )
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

pub fn geometric_mean(ratios: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = ratios.fold((0.0, 0.0), |(sum, count), ratio| {
        (sum + ratio.ln(), count + 1.0)
    });
    (sum / count).exp()
}

/// Our speed over a peer's, on each of some cases.
#[derive(Default)]
pub struct Ratios(Vec<(String, f64)>);

impl Ratios {
    /// `cells` names the case, as in a row of a table.
    pub fn add(&mut self, cells: &str, ratio: f64) {
        self.0.push((cells.replace(" | ", " "), ratio));
    }

    /// Prints the geometric mean, the range, and the cases that we lose.
    pub fn summarise(&self, what: &str) {
        if self.0.is_empty() {
            return;
        }
        let ratios = || self.0.iter().map(|case| case.1);
        let (least, most) = (
            ratios().fold(f64::MAX, f64::min),
            ratios().fold(0.0, f64::max),
        );
        let (mean, count) = (geometric_mean(ratios()), self.0.len());
        println!("- {what}: {mean:.2} times, from {least:.2} to {most:.2} in {count} cases.");
        for (case, ratio) in self.0.iter().filter(|case| case.1 < 1.0) {
            println!("  - Slower on {}: {ratio:.2}.", case.replace("\\|", "|"));
        }
    }
}
