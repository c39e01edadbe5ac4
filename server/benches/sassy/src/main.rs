//! Prints the seconds that sassy takes to search its standard input, at best.
//!
//! Usage: `time-sassy PATTERN EDITS`.

use std::hint::black_box;
use std::io::Read;
use std::time::{Duration, Instant};

use sassy::profiles::Ascii;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [pattern, edits] = &arguments[..] else {
        return Err("usage: time-sassy PATTERN EDITS".into());
    };
    let (edits, mut text) = (edits.parse()?, Vec::new());
    std::io::stdin().read_to_end(&mut text)?;
    let mut searcher = sassy::Searcher::<Ascii>::new_fwd().without_trace();
    let (began, mut best, mut runs) = (Instant::now(), Duration::MAX, 0);
    while runs < 3 || began.elapsed() < Duration::from_millis(200) {
        let start = Instant::now();
        black_box(searcher.search(pattern.as_bytes(), &text[..], edits));
        (best, runs) = (best.min(start.elapsed()), runs + 1);
    }
    println!("{}", best.as_secs_f64());
    Ok(())
}
