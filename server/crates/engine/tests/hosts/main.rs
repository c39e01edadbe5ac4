//! Holds each dialect against its host's own engine, on seeded random patterns and texts: whether
//! the pattern is valid, where the first match is, and what its groups hold.
//!
//! `DERIVEX_ROUNDS=20` tries twenty times as many seeds, and `DERIVEX_SEED=100` starts from another.

// The hosts are those on the `PATH`, which are Debian's unless newer ones are put first.
#![cfg(target_os = "linux")]

mod differences;
mod driver;
mod generate;
mod vocabulary;

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};

use derivex_engine::{Cancel, Error, Query, Searcher, Syntax, internal};
use derivex_syntax::{Flags, Kind, parse};

use differences::Differences;
use generate::Case;

const SEEDS: u64 = 3;
const CASES_PER_SEED: usize = 1000;

/// What the two engines disagree on, from the most basic.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Aspect {
    /// We refuse a pattern that the host takes.
    Refusal,
    /// We take a pattern that the host refuses.
    Leniency,
    Span,
    Groups,
}

#[derive(Default)]
struct Tally {
    invalid: usize,
    texts: usize,
    matches: usize,
    /// Disagreements that `differences` accounts for.
    excused: usize,
    faults: Vec<(usize, String)>,
}

fn check(syntax: Syntax) {
    let number =
        |name, default| std::env::var(name).map_or(default, |value| value.parse().unwrap());
    let first = number("DERIVEX_SEED", 0);
    let seeds = first..first + SEEDS * number("DERIVEX_ROUNDS", 1);
    // The `regex` crate is built without optimisation here, and compiles slowly.
    let count = CASES_PER_SEED / if syntax == Syntax::Rust { 2 } else { 1 };
    let mut cases: Vec<Case> = seeds
        .flat_map(|seed| generate::cases(syntax, seed, count))
        .collect();
    cases
        .iter_mut()
        .for_each(|case| differences::restrict(syntax, case));
    let mut asked = cases.clone();
    if syntax == Syntax::Regex {
        asked.iter_mut().for_each(|case| case.flags.push('u'));
    }

    let differences = Differences::of(syntax, driver::version(syntax));
    let mut tally = Tally::default();
    for (case, answer) in cases.iter().zip(driver::ask(syntax, &asked)) {
        for (aspect, text, report) in compare(syntax, case, &answer, &mut tally) {
            if differences.excuse(aspect, case, text) {
                tally.excused += 1;
            } else {
                tally.faults.push((
                    case.pattern.len(),
                    format!(
                        "{aspect:?}: /{}/{} {report}",
                        case.pattern.replace('\n', "␤"),
                        case.flags
                    ),
                ));
                break;
            }
        }
    }

    let Tally {
        invalid,
        texts,
        matches,
        excused,
        mut faults,
    } = tally;
    println!(
        "{syntax}: {} patterns, {invalid} invalid; {texts} texts, {matches} matched; {excused} known differences",
        cases.len()
    );
    faults.sort();
    faults.dedup();
    let shortest: Vec<&str> = faults
        .iter()
        .take(25)
        .map(|(_, fault)| fault.as_str())
        .collect();
    assert!(
        faults.is_empty(),
        "{} differences from {syntax}:\n{}",
        faults.len(),
        shortest.join("\n")
    );
    assert!(
        invalid > cases.len() / 50 && matches > cases.len(),
        "the cases test too little"
    );
    assert!(excused < texts / 50, "too much is excused");
}

/// Each disagreement with the host's answer, with the text that shows it.
fn compare<'a>(
    syntax: Syntax,
    case: &'a Case,
    answer: &str,
    tally: &mut Tally,
) -> Vec<(Aspect, &'a str, String)> {
    let flags = Flags::of(syntax).with_letters(syntax, &case.flags);
    let pattern = match (
        flags.and_then(|flags| parse(&case.pattern, syntax, flags)),
        answer,
    ) {
        (Err(_), "invalid") => {
            tally.invalid += 1;
            return Vec::new();
        }
        (Err(error), _) if error.is_limit => return Vec::new(),
        (Err(error), _) => return vec![(Aspect::Refusal, "", format!("is valid, but: {error}"))],
        (Ok(_), "invalid") => return vec![(Aspect::Leniency, "", "is invalid".into())],
        (Ok(pattern), _) => pattern,
    };
    if pattern.root.has(|kind| matches!(kind, Kind::Opaque { .. })) {
        return Vec::new();
    }
    let mut query = Query::new(&case.pattern);
    (query.syntax, query.flags) = (syntax, case.flags.clone());
    let searcher = match Searcher::new(&internal::as_host(query)) {
        Ok(searcher) => searcher,
        // What has a tree but cannot be searched for is refused by name, and listed in the manual.
        Err(error) if error.to_string().starts_with("searching does not support") => {
            return Vec::new();
        }
        Err(error) => return vec![(Aspect::Span, "", format!("does not compile: {error}"))],
    };
    let mut disagreements = Vec::new();
    for (text, theirs) in case
        .texts
        .iter()
        .zip(answer.split('\t'))
        .filter(|(_, theirs)| *theirs != "unknown")
    {
        let ours = match catch_unwind(AssertUnwindSafe(|| first_match(&searcher, text))) {
            Ok(result) => result.unwrap_or_else(|error| error.to_string()),
            Err(_) => "panics".into(),
        };
        tally.texts += 1;
        tally.matches += usize::from(theirs != "none");
        // Some hosts leave out the unset groups at the end.
        let [ours, theirs] = [&ours, theirs].map(|answer| answer.trim_end_matches(" -"));
        if ours != theirs {
            let is_same_span = ours.split(' ').next() == theirs.split(' ').next();
            let aspect = if is_same_span {
                Aspect::Groups
            } else {
                Aspect::Span
            };
            disagreements.push((
                aspect,
                text.as_str(),
                format!("on {text:?}: ours {ours}; theirs {theirs}"),
            ));
        }
    }
    disagreements
}

fn first_match(searcher: &Searcher, text: &str) -> Result<String, Error> {
    let (mut first, cancel) = (None, Cancel::new());
    searcher.for_each(text, 0..text.len(), &cancel, |found| {
        first = Some(found);
        ControlFlow::Break(())
    })?;
    Ok(match first {
        Some(found) => driver::spans(searcher.captures(text, found, &cancel)?.into_iter()),
        None => "none".into(),
    })
}

macro_rules! hosts {
    ($($name:ident: $syntax:ident,)*) => {$(
        #[test]
        fn $name() {
            check(Syntax::$syntax);
        }
    )*};
}

hosts! {
    javascript: JavaScript,
    python: Python,
    rust: Rust,
    go: Go,
    java: Java,
    ruby: Ruby,
    php: Php,
    dotnet: DotNet,
    emacs: Emacs,
    regex_as_pcre: Regex,
}
