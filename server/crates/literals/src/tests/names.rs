//! Following names to their values, and regexes to their uses.

use super::{check, source};
use crate::Anchoring;
use crate::Language::*;

#[test]
fn a_name_is_followed_to_its_only_value() {
    check(
        JavaScript,
        "const A = 'a'; function f() { return new RegExp(A), RegExp(A) }",
        &["a"],
    );
    check(JavaScript, "let a = '('; a += ')'; new RegExp(a)", &[]);
    check(
        JavaScript,
        "const a = '('; function f(a) { new RegExp(a) }; x = a => RegExp(a)",
        &[],
    );
    check(
        Python,
        "def f():\n p = 'a'\n re.compile(p)\ndef g():\n p = 'b'\n re.compile(p)",
        &["a", "b"],
    );
    check(Python, "p = '('\nfor p, q in x: re.compile(p)", &[]);
    check(
        Go,
        "package p\nconst a = `a`\nfunc f() { b := `b`; regexp.Compile(a); regexp.Compile(b) }",
        &["a", "b"],
    );
    check(
        Rust,
        r#"const A: &str = "a"; fn f() { Regex::new(A); }"#,
        &["a"],
    );
    check(
        Java,
        r#"class A { static final String B = "b"; Pattern c = Pattern.compile(B); }"#,
        &["b"],
    );
    check(Php, "<?php $a = '/a/'; preg_match($a, $s);", &["a"]);
}

#[test]
fn patterns_are_built_from_constants() {
    let python = "A = r'\\d'\nN = 2\nre.compile(f'{A}{{{N}}}' + A)\nre.compile('%s-%s' % (A, x))\n\
                  re.compile('{a}|{0}'.format(A, a='b'))\nre.compile('%(A)s+' % locals())\nre.compile('|'.join(['a', A]))";
    check(
        Python,
        python,
        &[r"\d{2}\d", r"\d-…", r"b|\d", r"\d+", r"a|\d"],
    );
    check(
        JavaScript,
        r"const a = 'x', b = /y/i, c = {d: 'z'}; RegExp(`${a}${b.source}` + c.d)",
        &["y /i", "xyz"],
    );
    check(
        Ruby,
        "A = /a/i.freeze\nB = 'b'\nx = /#{A}#{B}#{A.source}/",
        &["a /i", "(?i-mx:a)ba"],
    );
    check(
        Php,
        r#"<?php define('A', 'a'); $b = 'b'; preg_match("/{$b}$b" . A . '/', $s);"#,
        &["bba"],
    );
    check(
        Rust,
        r#"const A: &str = "a"; fn f() { Regex::new(&format!("{A}b")); Regex::new(&format!("{}c", A)); }"#,
        &["ab", "ac"],
    );
    check(
        Go,
        "package p\nconst a = `a`\nvar b = regexp.MustCompile(fmt.Sprintf(`^%s`, a) + a)",
        &["^aa"],
    );
    check(
        EmacsLisp,
        r#"(defconst my-a "a") (looking-at (concat my-a "b"))"#,
        &["ab"],
    );
    // A constant that is defined by itself, or that doubles at each step, comes to an end.
    check(Python, "a = f'x{a}{a}'\nb = b\nre.compile(b)", &[]);
    assert!(!source(Python, "a = f'x{a}{a}'\nre.compile(a)").literals()[0].is_certain());
}

#[test]
fn members_of_classes_are_followed() {
    let python = "class A:\n P = 'a'\n Q = P + 'b'\n def f(self): re.compile(self.Q); re.compile(P)\n\
                  class B(A):\n def f(self): re.compile(self.P + 'c')\n\
                  class C:\n P = '('\n def f(self): self.P = x; re.compile(self.P)";
    check(Python, python, &["ab", "ac"]);
    check(
        Php,
        "<?php class A { const R = '/a/'; private $b = '/b/'; function f() { preg_match(self::R, $s); preg_match($this->b, $s); } }",
        &["a", "b"],
    );
    check(
        TypeScript,
        "class A { static P = 'a'; q: string = 'b'; f() { RegExp(A.P); RegExp(this.q) } }",
        &["a", "b"],
    );
    check(
        Java,
        r#"class A { String b = "("; void f(String c) { this.b = c; Pattern.compile(b); } }"#,
        &[],
    );
    check(
        Rust,
        r#"impl A { const P: &str = "a"; fn f() { Regex::new(Self::P); } }"#,
        &["a"],
    );
    check(
        Python,
        "p = '('\ndef f():\n global p\n p = x\nre.compile(p)",
        &[],
    );
}

#[test]
fn a_piece_of_another_regex_is_a_fragment() {
    let is_fragment = |language, text| source(language, text).literals()[0].is_fragment;
    assert!(is_fragment(JavaScript, "/a/.source.replace('a', b)"));
    assert!(is_fragment(
        JavaScript,
        "const a = /a/; function edit(r) { return r.source }; edit(a)"
    ));
    assert!(is_fragment(Ruby, "A = /a/\nx = /#{A}b/"));
    assert!(!is_fragment(
        JavaScript,
        "const a = /a/; f(a.source); a.test(s)"
    ));
}

#[test]
fn a_compiled_pattern_is_anchored_as_it_is_used() {
    let anchoring = |language, text| source(language, text).literals()[0].anchoring;
    assert_eq!(
        anchoring(Python, "A = re.compile('a')\nA.fullmatch(s)"),
        Anchoring::Whole
    );
    assert_eq!(
        anchoring(Python, "self.a = re.compile('b')\nself.a.match(s)"),
        Anchoring::Start
    );
    assert_eq!(
        anchoring(Python, "A = re.compile('a')\nA.match(s); A.search(s)"),
        Anchoring::Unknown
    );
    let java =
        r#"class A { Pattern b = Pattern.compile("c"); boolean d = b.matcher(s).matches(); }"#;
    assert_eq!(anchoring(Java, java), Anchoring::Whole);
}
