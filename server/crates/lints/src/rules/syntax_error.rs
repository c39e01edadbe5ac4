//! What the host's engine refuses. The parser finds it, and the linter reports it.

use super::prelude::*;

pub(super) const RULE: Definition = Definition {
    code: "syntax-error",
    severity: Some(Severity::Error),
    summary: "what the host's own engine refuses",
    explanation: "\
The pattern, its flags or its delimiters would make the call fail. In a `.regex` file this also covers a setting or a sample that
cannot be read.",
    examples: &[
        (Language::Python, "re.compile('[z-a]')"),
        (Language::Go, "var word = regexp.MustCompile(`\\w+(?=:)`)"),
    ],
    check: Check::Syntax,
    yields_to: &[],
    simplify: None,
};

#[test]
fn snapshots() {
    use Language::*;
    let rule = Rule::SyntaxError;
    reports(rule, Python, &[(r#"re.compile("\\d" "[z-a]")"#, "z-a")]);
    reports(rule, JavaScript, &[("/a/gz", "z")]);
    reports(
        rule,
        Php,
        &[
            ("preg_match('/a/b/', $s);", "b"),
            ("preg_match('abc', $s);", "a"),
            ("preg_match('~a', $s);", "~"),
        ],
    );
    reports(
        rule,
        Regex,
        &[
            ("# syntax: cobol\n(", "cobol"),
            ("# flags: q\n# flags: i\na(", "q|("),
            ("a{20000}", "{20000}"),
        ],
    );
    ignores(rule, JavaScript, &["new RegExp(`(${a}`)"]);
    ignores(
        rule,
        Python,
        &["re.compile('a # (', flags)", "re.compile('a{20000}')"],
    );
    ignores(rule, EmacsLisp, &["(looking-at \"[a\n(insert \"b\")"]);
    ignores(
        rule,
        Rust,
        &[r#"fn f() { assert!(Regex::new("(").is_err()); }"#],
    );
    ignores(rule, Php, &[r"preg_match('/\((?:[^()]|(?R))*\)/', $s);"]);
    ignores(
        rule,
        Java,
        &[r#"class A { @Pattern(regexp = "a # (", flags = Pattern.Flag.COMMENTS) String b; }"#],
    );
}
