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
    assert_eq!(
        literal.edit(2..6, ""),
        None,
        "an edit may not swallow the quotes in between"
    );
    assert_eq!(literal.edit(0..2, r"\s").unwrap().1, r"\\s");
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
