//! What must hold for any input to the parsers and the search. Each target panics if it does not.
//!
//! An input is text: a first word that chooses the dialect, a space, and the rest. The lines of
//! `seeds/TARGET.txt` start the fuzzer off and run as a test, so a finding is kept by adding it.

mod search;

use std::sync::LazyLock;

use derivex_engine::{Cancel, Query, Replacement, Searcher};
use derivex_explain::{Extras, Question, explain, hover};
use derivex_literals::{Language, Literal, Source};
use derivex_syntax::{Flags, Kind, Node, Syntax, parse, print_with};

/// Checks one input.
pub type Target = fn(&str);

/// Each target, by name.
pub const TARGETS: &[(&str, Target)] = &[
    ("pattern", pattern),
    ("explanation", explanation),
    ("literal", literal),
    ("replacement", replacement),
    ("search", search::search),
];

/// Reads `SYNTAX/FLAGS PATTERN`, where the flags are optional.
fn dialect(input: &str) -> Option<(Syntax, &str, &str)> {
    let (head, pattern) = input.split_once(' ')?;
    let (name, letters) = head.split_once('/').unwrap_or((head, ""));
    Some((name.parse().ok()?, letters, pattern))
}

/// Spans lie in the pattern and in their parents, tokens are in order, and a print parses again.
fn pattern(input: &str) {
    let Some((syntax, letters, pattern)) = dialect(input) else {
        return;
    };
    let Ok(flags) = Flags::of(syntax).with_letters(syntax, letters) else {
        return;
    };
    let flags = Flags {
        underscore_in_words: true,
        ..flags
    };
    let parsed = match parse(pattern, syntax, flags) {
        Ok(parsed) => parsed,
        Err(error) => {
            assert!(pattern.get(error.span).is_some());
            return assert!(!error.message.contains(char::is_control));
        }
    };
    for node in parsed.root.descendants() {
        assert!(pattern.get(node.span.clone()).is_some());
        let is_inside =
            |child: &Node| node.span.start <= child.span.start && child.span.end <= node.span.end;
        assert!(node.children().iter().all(is_inside));
    }
    assert!(
        parsed
            .tokens
            .iter()
            .all(|token| pattern.get(token.span.clone()).is_some())
    );
    assert!(
        parsed
            .tokens
            .is_sorted_by(|left, right| left.span.end <= right.span.start)
    );
    // These print as `…`, or depend on group numbers that a print need not keep.
    let is_lossy =
        |node: &Node| matches!(node.kind, Kind::Opaque { .. } | Kind::Backreference { .. });
    let printed = print_with(&parsed.root, syntax, flags);
    if !parsed.root.descendants().any(is_lossy)
        && let Err(error) = parse(&printed, syntax, flags)
    {
        assert!(error.is_limit, "{printed}: {error}");
    }
}

/// Any pattern can be explained, on a text after a tab, with nothing that commands a terminal.
fn explanation(input: &str) {
    let Some((syntax, letters, rest)) = dialect(input) else {
        return;
    };
    let (pattern, text) = rest
        .split_once('\t')
        .map_or((rest, None), |(pattern, text)| (pattern, Some(text)));
    let (literal, cancel) = (Literal::bare(pattern, syntax, letters), Cancel::new());
    let check = |shown: &str| assert!(!shown.contains(|c: char| c.is_control() && c != '\n'));
    let cursor = pattern.floor_char_boundary(pattern.len() / 2);
    let question = Question {
        text,
        cursor: Some(cursor),
        railroad: Some(400),
        theme: None,
    };
    if let Ok(explanation) = explain(&literal, question, &cancel) {
        check(&explanation.railroad.unwrap_or_default());
        check(&explanation.plain);
        check(&explanation.markdown);
    }
    if let Ok(Some((page, _))) = hover(&literal, Some(cursor), Extras::default(), &cancel) {
        check(&page.plain());
    }
}

/// Reads `LANGUAGE SOURCE`. Every character of every regex maps back into the source.
fn literal(input: &str) {
    let Some((id, text)) = input.split_once(' ') else {
        return;
    };
    let Some(language) = Language::from_id(id) else {
        return;
    };
    let Ok(source) = Source::new(language).with_text(text.to_owned(), &|| false) else {
        return;
    };
    for literal in source.literals() {
        assert!(text.get(literal.span.clone()).is_some());
        for (at, character) in literal.pattern.char_indices() {
            assert!(
                text.get(literal.source_span(at..at + character.len_utf8()))
                    .is_some()
            );
        }
        if let Ok(parsed) = literal.parse() {
            for node in parsed.root.descendants() {
                assert!(text.get(literal.source_span(node.span.clone())).is_some());
            }
        }
    }
}

/// A template is refused at a place in it, or else expands; with no `$` or `\`, to itself.
fn replacement(template: &str) {
    const TEXT: &str = "straße İ";
    static SEARCHER: LazyLock<Searcher> = LazyLock::new(|| {
        Searcher::new(&Query::new(r"(?<word>\S+)(!)?")).expect("the pattern is valid")
    });
    let replacement = match Replacement::new(template, &SEARCHER) {
        Ok(replacement) => replacement,
        Err(derivex_engine::Error::Replacement { span, .. }) => {
            return assert!(template.get(span).is_some());
        }
        Err(other) => panic!("{other}"),
    };
    for found in SEARCHER.find_all(TEXT).expect("the search is small") {
        let expanded = replacement
            .expand(TEXT, found, &Cancel::new())
            .expect("a valid template expands");
        assert!(template.contains(['$', '\\', '\r']) || expanded == template);
    }
}

#[test]
fn the_seeds_pass() {
    for (name, target) in TARGETS {
        let path = format!("{}/seeds/{name}.txt", env!("CARGO_MANIFEST_DIR"));
        for line in std::fs::read_to_string(path).unwrap().lines() {
            println!("{name}: {line}");
            target(&line.replace('⏎', "\n"));
        }
    }
}
