//! The other engines for exact search.

use crate::cases::{Case, Kind};
use crate::measure::Tally;

/// Lists the matches in a text, or gives up.
pub type Search = Box<dyn Fn(&str) -> Option<Tally>>;

pub const NAMES: [&str; 3] = ["regex", "resharp", "PCRE2"];

/// Each peer that accepts the pattern, by its index in [`NAMES`]. resharp is there once for each of
/// two Unicode modes, since the quicker one is not always right.
pub fn compile(case: &Case) -> Vec<(usize, Search)> {
    let modes = [resharp::UnicodeMode::Default, resharp::UnicodeMode::Full];
    let peers = [
        (0, regex_crate(case)),
        (1, resharp(case, modes[0])),
        (1, resharp(case, modes[1])),
        (2, pcre2(case)),
    ];
    let accepted = |(index, search): (usize, Option<Search>)| Some((index, search?));
    peers.into_iter().filter_map(accepted).collect()
}

fn regex_crate(case: &Case) -> Option<Search> {
    let mut builder = regex::RegexBuilder::new(case.pattern);
    let peer = builder.size_limit(100 << 20).build().ok()?;
    let span = |found: regex::Match| (found.start(), found.end());
    Some(match case.kind {
        Kind::Groups => Box::new(move |text| {
            Some(Tally::of(
                peer.captures_iter(text)
                    .map(|groups| span(groups.get_match())),
            ))
        }),
        _ => Box::new(move |text| Some(Tally::of(peer.find_iter(text).map(span)))),
    })
}

/// It has no groups, and it can take minutes over a long gap.
fn resharp(case: &Case, mode: resharp::UnicodeMode) -> Option<Search> {
    if matches!(case.kind, Kind::Gaps | Kind::Groups) {
        return None;
    }
    let options = resharp::RegexOptions::default().unicode(mode);
    let peer = resharp::Regex::with_options(case.pattern, options).ok()?;
    Some(Box::new(move |text| {
        let matches = peer.find_all(text.as_bytes()).ok()?;
        Some(Tally::of(
            matches.iter().map(|found| (found.start, found.end)),
        ))
    }))
}

/// With its JIT compiler. Every search of PCRE2 fills in the groups.
fn pcre2(case: &Case) -> Option<Search> {
    let mut builder = pcre2::bytes::RegexBuilder::new();
    builder.utf(true).ucp(true).jit(true);
    let peer = builder
        .max_jit_stack_size(Some(10 << 20))
        .build(case.pattern)
        .ok()?;
    Some(Box::new(move |text| {
        let add = |tally: Tally, found: Result<pcre2::bytes::Match, _>| {
            found
                .ok()
                .map(|found| tally.with((found.start(), found.end())))
        };
        peer.find_iter(text.as_bytes())
            .try_fold(Tally::default(), add)
    }))
}
