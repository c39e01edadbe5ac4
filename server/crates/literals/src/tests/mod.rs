mod hosts;
mod names;

use crate::Language::*;
use crate::*;

fn source(language: Language, text: &str) -> Source {
    Source::new(language)
        .with_text(text.to_owned(), &|| false)
        .unwrap()
}

/// Each literal is expected as `pattern`, then ` /flags` if it has any, then ` ?` if it is a guess.
#[track_caller]
fn check(language: Language, text: &str, expected: &[&str]) {
    let describe = |literal: &Literal| {
        let flags = if literal.flags.is_empty() {
            String::new()
        } else {
            format!(" /{}", literal.flags)
        };
        format!(
            "{}{flags}{}",
            literal.pattern,
            if literal.doubtful { " ?" } else { "" }
        )
    };
    let found: Vec<String> = source(language, text)
        .literals()
        .iter()
        .map(describe)
        .collect();
    assert_eq!(found, expected, "in {text}");
}

#[test]
fn a_comment_marks_a_string() {
    check(
        Python,
        "# language=regexp\na = r'\\d' + 'b'\nc = 'c'\nd = 'd'  # language=RegExp\ne = 'language=regexp'",
        &[r"\db", "d"],
    );
    check(JavaScript, "f('a', /* language=regexp */ `b`, 'c')", &["b"]);
    check(
        CSharp,
        "class A {\n // lang=regex\n const string B = \"b\"; }",
        &["b"],
    );
}

#[test]
fn a_project_names_its_wrappers_and_tables() {
    let wrapper = Wrapper {
        function: "text.grep".into(),
        argument: 1,
        keyword: Some("by".into()),
        language: None,
        flags: "i".into(),
        anchoring: None,
    };
    let table = |name: &str, column| Table {
        name: name.into(),
        column,
        language: None,
        flags: String::new(),
        anchoring: None,
    };
    let conventions = Conventions {
        wrappers: vec![wrapper],
        tables: vec![table("RULES", Some(0)), table("ALL", None)],
    };
    let patterns = |language, text: &str| {
        let source = Source::in_project(language, conventions.clone().into())
            .with_text(text.to_owned(), &|| false)
            .unwrap();
        source
            .literals()
            .iter()
            .map(|it| it.pattern.clone() + &it.flags + if it.doubtful { "?" } else { "" })
            .collect::<Vec<_>>()
    };
    let flagged =
        "text.grep(s, 'a', re.X | re.S); text.grep(s, 'b', flags=mine); text.grep(s, 'c', *rest)";
    assert_eq!(patterns(Python, flagged), ["aixs", "bi?", "ci?"]);
    let flagged =
        "text.grep(s, 'a', 'gu'); text.grep(s, 'b', {ignoreCase: true}); text.grep(s, 'c', 3)";
    assert_eq!(patterns(JavaScript, flagged), ["ai?", "bi?", "ci"]);
    assert_eq!(
        patterns(
            Python,
            "text.grep('(', 'a'); my.text.grep(by='b'); context.grep(s, '(')"
        ),
        ["ai", "bi"]
    );
    assert_eq!(
        patterns(
            Python,
            "RULES = {'state': [('a', 'x', ('y', 'z')), ('b', 1)]}\nALL = {'x': 'c', 'y': ['d']}"
        ),
        ["a", "b", "c", "d"]
    );
    assert_eq!(
        patterns(JavaScript, "const RULES = [['a', 'x'], ['b', 'y']]"),
        ["a", "b"]
    );
    assert_eq!(
        patterns(Php, "<?php const RULES = ['/a/' => 'x', 'b' => 'y'];"),
        ["a", "b"]
    );
}

#[test]
fn ranges_land_on_the_characters_as_written() {
    let text = r#"é = re.compile("\\d\u00e9"  # one
        r'\w+')"#;
    let source = source(Python, text);
    let literal = &source.literals()[0];
    assert_eq!(literal.pattern, r"\dé\w+");
    assert_eq!(&text[literal.source_span(0..2)], r"\\d");
    let parts: Vec<&str> = literal
        .source_spans(2..6)
        .into_iter()
        .map(|span| &text[span])
        .collect();
    assert_eq!(parts, [r"\u00e9", r"\w"]);
    assert_eq!(literal.pattern_offset(text.find("00e9").unwrap()), Some(2));
    assert_eq!(literal.pattern_offset(text.find("one").unwrap()), None);
    let edits = |span, text| source.edits_for(literal, &[Edit::new(span, text)], None);
    assert_eq!(
        edits(2..6, ""),
        None,
        "an edit may not swallow the quotes in between"
    );
    assert_eq!(edits(0..2, r"\s").unwrap()[0].text, r"\\s");
    assert_eq!(
        edits(0..2, "\"").unwrap()[0].text,
        "\\\"",
        "a quote is escaped"
    );
}

#[test]
fn regex_files() {
    let text = "\u{FEFF}# A colour\r\n#[0-9a-f]{6}\r\n+ #ff00aa\r\n-\r\n\r\n# syntax: python\n# flags: i\na \n-json \"\\n\"";
    check(Regex, text, &["#[0-9a-f]{6}", "a  /i"]);
    let file = regex_file::read(text);
    let samples = file.literals.iter().flat_map(|literal| &literal.samples);
    let samples: Vec<_> = samples
        .map(|sample| (sample.text.as_str(), sample.should_match))
        .collect();
    assert_eq!(samples, [("#ff00aa", true), ("", false), ("\n", false)]);
    assert_eq!(file.literals[1].syntax, derivex_syntax::Syntax::Python);
    assert_eq!(file.errors, []);
    assert_eq!(
        regex_file::read("+ a\n# syntax: cobol\nb\n+json c")
            .errors
            .len(),
        3
    );
}

#[test]
fn typing_a_file_gives_what_reading_it_does() {
    let files = [
        (
            Tsx,
            "const é = <a b={/c(d)/g}><br /></a>;\nnew RegExp(`\\u{e9}${x}` + '\\\\d');\n",
        ),
        (
            Python,
            "import re\ndef f():\n  p = rf'''é{x}\n'''\n  re.compile('a\\N{DASH}%s' % p, re.X)\n",
        ),
        (
            Rust,
            "fn f() { RegexBuilder::new(&format!(r#\"é{x}\"#)).crlf(true).build(); }",
        ),
        (Go, "package p\nvar a = regexp.MustCompile(`é` + \"\\xff\")"),
        (
            Java,
            "class A { Pattern b = Pattern.compile(\"\"\"\n  é\\uD83D\\uDE00\n  \"\"\"); }",
        ),
        (Ruby, "x = %r{é#{y}}x\nRegexp.new(%q(\\)) + \"\\C-a\")\n"),
        (
            Php,
            "<?php preg_match(<<<R\n /é{$a}/\n R, $s); preg_match('(é)', $s);",
        ),
        (EmacsLisp, "(defvar a-re (concat \"é\\^a\\N{U+41}\" b))"),
    ];
    for (language, text) in files {
        let mut typed = Source::new(language);
        for (end, _) in text.char_indices().skip(1).chain([(text.len(), ' ')]) {
            typed = typed.with_text(text[..end].to_owned(), &|| false).unwrap();
            for literal in typed.literals() {
                assert!(
                    typed
                        .text()
                        .get(literal.source_span(0..literal.pattern.len()))
                        .is_some()
                );
            }
        }
        assert!(!typed.literals().is_empty(), "{text}");
        assert_eq!(typed.literals(), source(language, text).literals());
    }
}
