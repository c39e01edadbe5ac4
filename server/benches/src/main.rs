//! Times the engine beside its peers.
//!
//! Each section prints its cases to standard error, and to standard output the Markdown that
//! docs/performance.md shows for it.
//!
//! Usage: `derivex-bench [CORPUS]`. `BENCH=exact,rope` picks sections, and `CASE=text` the cases
//! whose pattern or corpus holds that text. `RECORD=1` writes the summaries into the page.

mod approximate;
mod cases;
mod cliffs;
mod corpus;
mod exact;
mod growth;
mod interactive;
mod kernels;
mod measure;
mod peers;
mod plausibility;
mod programs;
mod tools;

use std::io;
use std::process::{Command, ExitCode, Stdio};

use corpus::Corpus;

type Section = (&'static str, fn(&Corpus));

const SECTIONS: &[Section] = &[
    ("exact", exact::flat),
    ("word-lists", exact::word_lists),
    ("rope", exact::rope),
    ("growth", growth::growth),
    ("edits", interactive::edits),
    ("first-screen", interactive::first_screen),
    ("words", approximate::words),
    ("regexes", approximate::regexes),
    ("everyday", cliffs::everyday),
    ("long-phrases", cliffs::long_phrases),
    ("lists-with-typos", cliffs::word_lists),
    ("plausibility", plausibility::plausibility),
    ("kernels", kernels::kernels),
    ("find", programs::find),
];

const PAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/performance.md");

fn main() -> ExitCode {
    run().map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

fn run() -> io::Result<()> {
    let setting = |name| std::env::var(name).ok().filter(|value| !value.is_empty());
    let sections = match setting("BENCH") {
        Some(names) => names.split(',').map(section).collect::<io::Result<_>>()?,
        None => SECTIONS.to_vec(),
    };
    if setting("RECORD").is_some() {
        if setting("CASE").is_some() {
            return Err(io::Error::other(
                "RECORD needs all cases, so it cannot go with CASE",
            ));
        }
        return sections.iter().try_for_each(|(name, _)| record(name));
    }
    let corpus = Corpus::load(std::env::args_os().nth(1).map(Into::into))?;
    for (name, run) in sections {
        eprintln!("\n## {name}\n");
        run(&corpus);
    }
    Ok(())
}

fn section(name: &str) -> io::Result<Section> {
    let found = SECTIONS.iter().find(|section| section.0 == name);
    found.copied().ok_or_else(|| {
        let names = Vec::from_iter(SECTIONS.iter().map(|section| section.0)).join(", ");
        io::Error::other(format!("there is no section `{name}`; there are {names}"))
    })
}

/// Runs a section in a process of its own, and puts its output between its markers in the page.
fn record(name: &str) -> io::Result<()> {
    let output = Command::new(std::env::current_exe()?)
        .args(std::env::args_os().skip(1))
        .env("BENCH", name)
        .env_remove("RECORD")
        .stderr(Stdio::inherit())
        .output()?;
    if !output.status.success() {
        return Err(io::Error::other(format!("the section `{name}` failed")));
    }
    let summary = String::from_utf8_lossy(&output.stdout);
    println!("{summary}");
    let (page, opening) = (
        std::fs::read_to_string(PAGE)?,
        format!("<!-- bench: {name} -->"),
    );
    let parts = page
        .split_once(&opening)
        .and_then(|(before, rest)| Some((before, rest.split_once("<!-- end -->")?.1)));
    let (before, after) =
        parts.ok_or_else(|| io::Error::other(format!("the page lacks {opening}")))?;
    std::fs::write(
        PAGE,
        format!(
            "{before}{opening}\n\n{}\n\n<!-- end -->{after}",
            summary.trim()
        ),
    )
}
