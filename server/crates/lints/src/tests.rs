use crate::matcher::Matcher;
use crate::*;
use derivex_literals::Language::{self, *};
use derivex_literals::{Anchoring, Source};

pub(super) fn lint(language: Language, text: &str) -> (Source, Vec<Finding>) {
    let source = Source::new(language)
        .with_text(text.to_owned(), &|| false)
        .unwrap();
    let (findings, passed_over) = Linter::default().check(&source, Levels::default(), &|| false);
    assert_eq!(passed_over, 0);
    (source, findings)
}

/// Each finding is expected as the first word of its code, a space, and the text that it marks.
#[track_caller]
fn check(language: Language, text: &str, expected: &[&str]) {
    let describe = |finding: &Finding| {
        format!(
            "{} {}",
            finding.rule.code().split('-').next().unwrap(),
            &text[finding.span.clone()]
        )
    };
    let found: Vec<String> = lint(language, text).1.iter().map(describe).collect();
    assert_eq!(found, expected, "in {text}");
}

#[track_caller]
fn check_js(pattern: &str, expected: &[&str]) {
    check(JavaScript, &format!("x.replace({pattern}, '')"), expected);
}

pub(super) fn applied(text: &str, fix: Fix) -> String {
    [&text[..fix.span.start], &fix.text, &text[fix.span.end..]].concat()
}

#[track_caller]
fn check_fix(language: Language, text: &str, expected: Option<&str>) {
    let (source, findings) = lint(language, text);
    assert!(!findings.is_empty(), "nothing found in {text}");
    let fixed = findings
        .iter()
        .find_map(|finding| fix(&source, finding))
        .map(|fix| applied(text, fix));
    assert_eq!(fixed.as_deref(), expected);
}

#[test]
fn syntax_errors_are_marked_where_they_are_written() {
    check(Python, r#"re.compile("\\d" "[z-a]")"#, &["syntax z-a"]);
    check_js("/a/gz", &["syntax z"]);
    check(
        Php,
        "<?php preg_match('/a/b/', $s); preg_match('abc', $s); preg_match('~a', $s);",
        &["syntax b", "syntax a", "syntax ~"],
    );
    assert_eq!(
        lint(Go, "package p\nvar a = regexp.MustCompile(`(?=a)`)").1[0].rule,
        Rule::SyntaxError
    );
}

#[test]
fn what_is_not_known_is_not_reported() {
    check_js("new RegExp(`(${a}`)", &[]);
    check(Python, "re.compile('a # (', flags)", &[]);
    check(Python, "re.compile('a{20000}')", &[]);
    check(EmacsLisp, "(looking-at \"[a\n(insert \"b\")", &[]);
    check(
        Rust,
        r#"fn f() { assert!(Regex::new("(").is_err()); }"#,
        &[],
    );
    check(Php, r"<?php preg_match('/\((?:[^()]|(?R))*\)/', $s);", &[]);
    check(
        EmacsLisp,
        r#"(looking-at "\\(\\w\\|_\\|\\s.\\|,\\)a\\>_")"#,
        &[],
    );
    check_js(r"/^(?:.|😀)$|[\uD800-\uDBFF]/", &[]);
}

#[test]
fn patterns_that_never_match() {
    check_js("/^price: $5/", &["never $"]);
    check_js(r"/a\bb/", &[r"never \b"]);
    check_js("/(?=a)b/", &["never (?=a)"]);
    check_js("/a(?<!a)/", &["never (?<!a)"]);
    check_js(r"/a\n^b/", &["never ^"]);
    check(Regex, "# syntax: boolean\na+&b+", &["never a+&b+"]);
    for possible in [
        r"/a\n^b/m",
        r"/a$\r/m",
        r"/a$[^\n]/m",
        r"/\r(?!\n)/",
        r"/(?!\n)\r/",
        "/(?!)/",
        "/$^/",
        r"/\Ba\B/",
        r"/(a)\1$/",
    ] {
        check_js(possible, &[]);
    }
    check(Python, r"re.compile(r'a$\n')", &[]);
}

#[test]
fn branches_that_never_match() {
    check_js("/a(?:^|-)b/", &["dead ^"]);
    check_js("/x|a$b/", &["dead a$b"]);
    check_js("/(?:^a|b)+c/", &[]);
    check_js("/(?:^|,)a(?:,|$)/", &[]);
}

#[test]
fn covered_branches() {
    check_js("/(?:cat|dog|cat)s/", &["covered cat"]);
    check_js(r"/(?:\w+|\d+)!/", &[r"covered \d+"]);
    check_js(r"/(?:\d|\w)!/", &[r"covered \d"]);
    check_js("/(?:a|b|[ab])!/", &["covered [ab]"]);
    check_js("/(?:get|GET)!/i", &["covered GET"]);
    check_js("/<|<=/", &["covered <="]);
    check_js(r"/^(?:if|\w+)$/", &["covered if"]);
    for needed in [
        r"/\r\n|\r|\n/",
        r"/(?:\n|\r)!/",
        r"/(?:if|\w+)/",
        "/(?:<|<=)1/",
        r"/a\b|a/",
        "/(?:a|[^!]{1,3})$/m",
        r"/(\d)|(\w)/",
        "/^a|a/",
        "/a(?=b)|ab/",
    ] {
        check_js(needed, &[]);
    }
    check(
        JavaScript,
        "const a = /<|<=/, b = RegExp(a.source + '1')",
        &[],
    );
    check(Ruby, "A = /<|<=/\nB = /#{A}1/", &[]);
    check(Python, "re.fullmatch('a|ab', s); re.compile('a|ab')", &[]);
}

const EXPONENTIAL: &[&str] = &[
    r"^(x|x)*y",
    r"^(\d+)*$",
    r"^(a+)+$",
    r"^(\w+\s?)*$",
    r"^(a|aa)+$",
    r"^(a|b|ab)*c",
    r"^(a{1,3})*$",
    r"^(?:[a-z]+\.?){1,100}@",
    r#""(?:\\.|[^"])*"!"#,
    r"^(.*)*$",
    r"(?<=x)(a*)*b",
    r"^(?=(a+)+b)",
    r"^(?:a(?:|))*$",
    r"^(\w+)+\1!",
    r"^(é+)+$",
];

const LINEAR: &[&str] = &[
    r"^(xy+)*z",
    r"(a+)+",
    r"^(a+b)*$",
    r"^(\w+\s)*$",
    r"^(?:\w+\b\s?)*$",
    r"^\d+(?:\.\d+)*$",
    r"^(a{3})*$",
    r#"^"(?:\\.|[^"\\])*""#,
    r"^(?:(?=(a+))\1)+$",
    r"^(a+)+[\s\S]*",
    r"\d+px",
    r"^\s*(.*)$",
    r"\w{1,200}$",
];

fn slowdown(pattern: &str) -> Option<Finding> {
    let findings = lint(Regex, &format!("# syntax: javascript\n{pattern}")).1;
    findings
        .into_iter()
        .find(|finding| finding.witness.is_some())
}

fn steps(pattern: &str, witness: &Witness, pumps: usize) -> u64 {
    let literal = derivex_literals::Literal::bare(pattern, derivex_syntax::Syntax::JavaScript, "");
    Matcher::new(&literal.parse().unwrap().root)
        .run(&witness.text(pumps), Anchoring::Anywhere, 50_000_000)
        .1
}

#[test]
fn exponential_witnesses_multiply_the_steps() {
    for pattern in EXPONENTIAL {
        let finding = slowdown(pattern).unwrap_or_else(|| panic!("{pattern} was missed"));
        assert_eq!(finding.rule, Rule::ExponentialBacktracking, "{pattern}");
        let [few, more] =
            [3, 6].map(|pumps| steps(pattern, finding.witness.as_ref().unwrap(), pumps));
        assert!(more > 5 * few, "{pattern}: {few} steps, then {more}");
    }
}

#[test]
fn polynomial_witnesses_grow_as_they_say() {
    let cases = [
        (r"^\d+\d+$", 2),
        (r"\s+$", 2),
        (r"^\s+|\s+$", 2),
        (r"^a*a*a*b", 3),
        (r".*.*=", 3),
        (r"^\d+\.?\d*$", 2),
        (r"^(?:ab)*a(?:ba)*$", 2),
    ];
    for (pattern, degree) in cases {
        let finding = slowdown(pattern).unwrap_or_else(|| panic!("{pattern} was missed"));
        assert_eq!(
            (finding.rule, finding.severity),
            (Rule::PolynomialBacktracking, Severity::Hint)
        );
        assert!(
            finding.message.ends_with(['²', '³'][degree - 2]),
            "{}",
            finding.message
        );
        let [few, more] =
            [40, 80].map(|pumps| steps(pattern, finding.witness.as_ref().unwrap(), pumps) as f64);
        assert_eq!((more / few).log2().round() as usize, degree, "{pattern}");
    }
}

#[test]
fn nesting_alone_is_no_fault() {
    for pattern in LINEAR {
        assert_eq!(
            slowdown(pattern).map(|finding| finding.message),
            None,
            "{pattern}"
        );
    }
}

#[test]
fn backtracking_depends_on_the_engine_and_the_call() {
    check(Rust, r#"fn f() { Regex::new(r"^(\d+)*$"); }"#, &[]);
    check(Go, "package p\nvar a = regexp.MustCompile(`^(a+)+$`)", &[]);
    check(
        Python,
        "re.search('(a+)+', s); re.match('^(?>a+)+$', s); re.match('(a++)+$', s)",
        &[],
    );
    check(Python, "re.fullmatch('(a+)+', s)", &["exponential (a+)+"]);
    check(
        Python,
        r"re.match(r'\s+$', s); re.match(r'([ab]|[bc])+$', s)",
        &[],
    );
    check(
        EmacsLisp,
        r#"(looking-at "\\(\\w\\|_\\)+:\\(\n\\|\\s-\\)*;")"#,
        &[],
    );
    check_js("/^([ab]|[bc])+$/", &["exponential ([ab]|[bc])+"]);
    check(
        EmacsLisp,
        r#"(looking-at "\\(a*\\)*b")"#,
        &[r"exponential \\(a*\\)*"],
    );
}

#[test]
fn fixes_keep_the_language_and_the_groups() {
    check_fix(JavaScript, r"/^(\d+)*$/", Some(r"/^(\d+)?$/"));
    check_fix(JavaScript, "/^(x|x)*y/", Some("/^(x)*y/"));
    check_fix(JavaScript, r"/^(?:\w+\s?)*$/", Some(r"/^(?:\w\s?)*$/"));
    check_fix(JavaScript, "/^([ab]|[bc])+$/", Some("/^([a-c])+$/"));
    check_fix(JavaScript, r"/^\s*\s*!/", Some(r"/^\s?\s*!/"));
    check_fix(JavaScript, "/a(?:^|-)b/", Some("/a(?:-)b/"));
    check_fix(
        Python,
        r#"re.compile("(\\w|\\d)!")"#,
        Some(r#"re.compile("(\\w)!")"#),
    );
    check_fix(JavaScript, r"/^(\w+\s?)*$/", None);
    check_fix(JavaScript, "/(?:a|(a))b/", None);
    check_fix(JavaScript, "f(/<|<=/)", None);
    check_fix(Python, "re.compile('(a|' 'a)b')", None);
}

#[test]
fn samples() {
    check(
        Regex,
        "^\\d+$\n+ 12\n+ 1a\n- x\n- 3\n",
        &["failing + 1a", "failing - 3"],
    );
    check(
        Regex,
        "# syntax: javascript\n# flags: is\na.b\n+json \"xA\\nB\"\n- ab",
        &[],
    );
    check(
        Regex,
        "# syntax: textbook\n(a+b)*a\n+ ba\n- ab\n+",
        &["failing +"],
    );
    check(Regex, "# syntax: cobol\n(", &["syntax cobol"]);
}

#[test]
fn comments_turn_rules_off_for_a_line() {
    let text = "/a^b/; // derivex-ignore\n/c^d/;\n// derivex-ignore: covered-branch, never-matches\n\
                // derivex-ignore: syntax-error\n/e^f/;\n/g$h/; /* derivex-ignore: typo */";
    check(JavaScript, text, &["never ^", "never $"]);
}

#[test]
fn a_comment_is_offered_only_where_it_is_one() {
    let silenced = |language, text: &str| {
        let (source, findings) = lint(language, text);
        silence(&source, &findings[0]).map(|fix| applied(text, fix))
    };
    let text = silenced(Python, "if a:\r\n  re.compile('''\r\n(''')").unwrap();
    assert_eq!(
        text,
        "if a:\r\n  # derivex-ignore: syntax-error\r\n  re.compile('''\r\n(''')"
    );
    check(Python, &text, &[]);
    assert_eq!(silenced(Python, "a = \\\n  re.compile('(')"), None);
    assert_eq!(silenced(JavaScript, "x = `\n${/a^b/}`"), None);
    assert_eq!(silenced(JavaScript, "x = <a>\n  {/a^b/}</a>"), None);
    assert_eq!(silenced(Php, "<p>\n<?php preg_match('/(/', $s);"), None);
}

#[test]
fn a_pattern_is_analysed_once() {
    let (source, mut linter) = (lint(JavaScript, "/a^b/").0, Linter::default());
    let mut counts = |is_stopped: bool| {
        let (findings, passed_over) = linter.check(&source, Levels::default(), &|| is_stopped);
        (findings.len(), passed_over)
    };
    assert_eq!(
        [counts(true), counts(false), counts(true)],
        [(0, 1), (1, 0), (1, 0)]
    );
}
