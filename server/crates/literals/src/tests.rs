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
            .map(|it| it.pattern.clone() + &it.flags)
            .collect::<Vec<_>>()
    };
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
    assert_eq!(edits(0..2, "\""), None, "nor may it close the string");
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
