//! The places where each language writes its regexes.

use super::check;
use crate::Language::*;

#[test]
fn javascript() {
    check(JavaScript, r"x = /a\/[/]/su.test(y)", &[r"a\/[/] /su"]);
    check(
        JavaScript,
        r#"new RegExp("\\d\d\x41\u{e9}" + 'b', "g"); RegExp(`c`)"#,
        &[r"\ddAéb /g", "c"],
    );
    check(JavaScript, r"new RegExp(`^${a}\\.` + b)", &[r"^…\.…"]);
    check(JavaScript, r"new RegExp(String.raw`\d`, flags)", &[r"\d ?"]);
    check(
        JavaScript,
        r"new RegExp('[\uD800-\uDBFF]')",
        &[r"[\uD800-\uDBFF]"],
    );
    check(
        JavaScript,
        r"s.match('^a'); router.match('/home'); new RegExp(x)",
        &["^a ?"],
    );
    check(TypeScript, "const x = <T>y; let r: RegExp = /a/;", &["a"]);
    check(Tsx, "const x = <a b={/c/}>d/e/f<br /></a>;", &["c"]);
}

#[test]
fn what_is_not_a_regex() {
    check(
        JavaScript,
        "x = a / b / c; y = f(1) / 2 / 3; // /a/\n/* /b/ */ z = '/c/'",
        &[],
    );
    check(JavaScript, "x = <p><br /><br /></p>", &[]);
    check(JavaScript, "x = <p>(<br /> ( <br /></", &[]);
    check(
        Python,
        "import re\nprint(r'\\d+')  # re.compile('a')\nre.match('text')",
        &[],
    );
    check(
        Python,
        "import ast\nast.compile('a'); s.split('(', 1); regex.sub('(', s, 1)",
        &[],
    );
    check(Ruby, "x = a / b / c # /d/\ny = a/b/c", &[]);
    check(
        Rust,
        "// Regex::new(\"a\")\nfn f() { MyRegex::new(\"(\"); println!(r\"\\d\"); }",
        &[],
    );
    check(
        Java,
        r#"class A { void f(Splitter s) { s.split("a.*("); Pattern.compile("(", Pattern.LITERAL); } }"#,
        &[],
    );
    check(
        EmacsLisp,
        "(search-forward \"[\") ; (looking-at \"a\")",
        &[],
    );
}

#[test]
fn python() {
    check(
        Python,
        r"re.compile(r'\d' '\d\n', re.I | re.X)",
        &["\\d\\d\n /ix"],
    );
    check(
        Python,
        "re.sub('a', 'b', s, 2); re.split('c', s, flags=re.S)",
        &["a", "c /s"],
    );
    check(
        Python,
        "re.compile(r'''\r\n a # b\r\n''', flags)",
        &["\n a # b\n ?"],
    );
    check(
        Python,
        r"re.match(rb'\w', s); re.match(pattern='b', string=s)",
        &[r"\w /a", "b"],
    );
    check(
        Python,
        r"re.compile(rf'{a}\d{{2}}{{{n}}}')",
        &[r"…\d{2}{…}"],
    );
    check(
        Python,
        "re.compile('%(a)s%%%d' % x); re.compile('{}a{{2}}'.format(x))",
        &["…%…", "…a{2}"],
    );
    check(
        Python,
        "import re as _re\nfrom re import sub as s\n_re.compile('a'); s('b', '', t)",
        &["a", "b"],
    );
    check(Python, r"re.match(r'\\', s)", &[r"\\"]);
    check(
        Python,
        "with self.assertRaisesRegex(E, 'a'):\n  f()",
        &["a"],
    );
    check(Python, "import regex as re\nre.compile('a')", &["a ?"]);
    check(
        Python,
        "with self.assertRaises(re.error):\n  re.compile('(')",
        &["( ?"],
    );
}

#[test]
fn rust() {
    check(
        Rust,
        r##"fn f() { Regex::new(r#"\d""#); regex::Regex::new("\\w\u{e9}\
        x"); }"##,
        &[r#"\d""#, r"\wéx"],
    );
    check(
        Rust,
        r#"lazy_static! { static ref A: Regex = Regex::new(r"a").unwrap(); }"#,
        &["a"],
    );
    check(
        Rust,
        r#"m! { Regex::new(&format!("a{}", b)); Regex::new(concat!("c", "d")); }"#,
        &["a…", "cd"],
    );
    check(
        Rust,
        r#"fn f() { RegexBuilder::new("a").case_insensitive(true).build(); }"#,
        &["a /i"],
    );
    check(
        Rust,
        r#"fn f() { let b = RegexBuilder::new("a"); RegexSet::new(&["b", "c"]); }"#,
        &["a ?", "b", "c"],
    );
    check(
        Rust,
        r#"fn f() { Regex::new(&format!(r"{x}\d{{2}}")); regex!("b"); }"#,
        &[r"…\d{2}", "b"],
    );
    check(
        Rust,
        r#"use fancy_regex::Regex; fn f() { Regex::new("(?=a)"); }"#,
        &["(?=a) ?"],
    );
}

#[test]
fn go() {
    check(
        Go,
        "package p\nvar a = regexp.MustCompile(`\\d` + \"\\\\w\\u00e9\")",
        &[r"\d\wé"],
    );
    check(
        Go,
        "package p\nimport re \"regexp\"\nvar a, b = re.MatchString(\"a\", s), re.MatchString(\"b\")",
        &["a"],
    );
    check(
        Go,
        "package p\nvar a = regexp.MustCompile(fmt.Sprintf(`^%s$`, x))",
        &["^…$"],
    );
}

#[test]
fn java() {
    let method = |body: &str| format!("class A {{ void f(String s) {{ {body} }} }}");
    check(
        Java,
        &method(r#"Pattern.compile("\\d" + "\u0041", Pattern.DOTALL | Pattern.COMMENTS);"#),
        &[r"\dA /sx"],
    );
    check(
        Java,
        &method(r#"s.split(","); s.matches("a"); x.replaceAll("b", ""); s.replace("c", "");"#),
        &[",", "a", "b"],
    );
    check(
        Java,
        &method("Pattern.compile(\"\"\"\n    a \n     \\\\d\\\n    b\"\"\");"),
        &["a\n \\db"],
    );
    check(
        Java,
        r#"class A { @Pattern(regexp = "a") String b; }"#,
        &["a"],
    );
}

#[test]
fn ruby() {
    check(
        Ruby,
        r"x =~ /a\/#{b}/mi; y = %r{c{2}/}x",
        &[r"a\/… /mi", "c{2}/ /x"],
    );
    check(
        Ruby,
        r#"Regexp.new('\d\\w', Regexp::EXTENDED); Regexp.new("\\d\s")"#,
        &[r"\d\w /x", r"\d "],
    );
    check(Ruby, "x = /a\\\nb\\\\/", &[r"ab\\"]);
}

#[test]
fn php() {
    check(
        Php,
        r#"<?php preg_match('/\d\/\\\\/iu', $s); preg_split("{a{2}\$}", $s);"#,
        &[r"\d\/\\ /iu", "a{2}$"],
    );
    check(
        Php,
        r#"<?php preg_replace(['~a~', "~{$b}c$d~"], '', $s);"#,
        &["a", "…c…"],
    );
    check(
        Php,
        "<?php preg_match('/^' . preg_quote($a) . '/', $s); ?> preg_match('/b/', $s)",
        &["^…"],
    );
    check(
        Php,
        "<?php preg_match(<<<'R'\n  /\\d\n   b/x\n  R, $s);",
        &["\\d\n b /x"],
    );
}

#[test]
fn emacs_lisp() {
    check(
        EmacsLisp,
        r#"(looking-at "\\(a\\|\s\C-a\)") (split-string s "b")"#,
        &["\\(a\\| \u{1})", "b"],
    );
    check(
        EmacsLisp,
        r#"(string-match (concat "\\`" x) s) (looking-at (format "a%s" x))"#,
        &[r"\`…", "a…"],
    );
    check(
        EmacsLisp,
        r#"(defvar a-regexp "a" "Doc.") (defconst b-re "[") (defvar c "c")"#,
        &["a", "[ ?"],
    );
    check(
        EmacsLisp,
        r#"(add-to-list 'auto-mode-alist '("\\.a\\'" . a-mode))"#,
        &[r"\.a\'"],
    );
}

#[test]
fn python_libraries() {
    let calls = "import pydantic, pandas\nre_path('a', v); RegexValidator(regex='b', flags=re.I); Field(pattern='c')\n\
                 s.str.contains('d', case=False); s.str.contains('(', regex=False); s.str.replace('(', '')\n\
                 pytest.raises(E, match='e'); _lazy_re_compile('f', re.S)";
    check(Python, calls, &["a", "b /i", "c", "d /i", "e", "f /s"]);
    let lexer = "from pygments.lexer import RegexLexer\nclass A(RegexLexer):\n flags = re.S\n _b = 'b'\n\
                 \x20tokens = {'root': [('a', Text, ('#pop', 'x')), (_b + 'c', callback), include('d')]}";
    check(Python, lexer, &["a /s", "bc /s"]);
}

#[test]
fn csharp() {
    let class = r#"class A { const string B = @"\d"""; static Regex c = new("c", RegexOptions.IgnoreCase | RegexOptions.Compiled);
        [GeneratedRegex("""d\w""")] partial Regex D();
        void f() { new Regex($"{B}\\w{{2}}{x}"); Regex.IsMatch(s, "e", RegexOptions.RightToLeft); c.Replace("(", ""); } }"#;
    check(CSharp, class, &["c /i", r"d\w", r#"\d"\w{2}…"#, "e ?"]);
}

#[test]
fn script_blocks() {
    let page = "<p>é /a/ </p><!-- <script>/b/</script> -->\n<SCRIPT>x = /c/ // d</SCRIPT><script type=\"text/template\">/e/</script>\n\
                <script setup lang='ts' generic=\"T extends A<B>\">let f: RegExp = /f/; RegExp('{{ g }}')</script>";
    check(Html, page, &["c", "f", "{{ g }} ?"]);
}

#[test]
fn rx() {
    check(
        EmacsLisp,
        r#"(rx bol (group (+ (any "a-z" ?- digit))) (? ".") (or "a" "ab") (= 2 (not (any "]"))) eos)"#,
        &[r"^\([a-z[:digit:]-]+\)\.?\(?:ab\|a\)[^]]\{2\}\'"],
    );
    check(
        EmacsLisp,
        r#"(looking-at (rx "a" (| bol my-form)))"#,
        &[r"a\(?:^\|…\)"],
    );
}
