//! Each dialect's own meaning and its own errors.

use derivex_syntax::Syntax::{self, *};
use derivex_syntax::{Flags, Kind, ParseError, Pattern, parse, print};

fn read(syntax: Syntax, letters: &str, pattern: &str) -> Result<Pattern, ParseError> {
    parse(
        pattern,
        syntax,
        Flags::of(syntax).with_letters(syntax, letters)?,
    )
}

/// Each row is a pattern, and what it means in the `boolean` syntax.
#[test]
fn meanings() {
    for (syntax, letters, pattern, meaning) in [
        (Regex, "", r"a{,2}b{c}&~", r"a{0,2}b\{c}\&\~"),
        (Regex, "", r"[[]", r"\["),
        (Regex, "", r"a[^]", r"a[\s\S]"),
        (Regex, "", r"\Qa.b\E+\ud83d\ude00", r"a\.b+😀"),
        (
            Regex,
            "",
            r"\k<n>(?<n>a)(?P=n)(?>b)c++",
            r"\1(?<n>a)\1(?>b)c++",
        ),
        (Regex, "", "a\r\nb", r"a\nb"),
        (Boolean, "", "a|b&c~(d)", "a|b&c~(d)"),
        (Literal, "", "a.\r\n", r"a\.\n"),
        (Wildcard, "", r"a**b?\?*", r"a.*?b.\?.*"),
        (Wildcard, "", r"a\", r"a\\"),
        (Subsequence, "", "ab.", r"a.*?b.*?\."),
        (Textbook, "", r"(a + λ) . b* \+", r"a?b*\+"),
        (Emacs, "", r"\(a\|b\)\{,2\}(c)|{", r"(a|b){0,2}\(c\)\|\{"),
        (Emacs, "", r"*a^$b*?$", r"\*a\^\$b*?$"),
        (Emacs, "", r"^*[]\][z-a]a+*", r"^\*[\\\]][^\s\S]a*"),
        (Emacs, "", r"\`\s\[[:digit:]]\'", r"\A\\[0-9]\z"),
        (JavaScript, "", r"^\d\w$", r"\A[0-9][a-zA-Z0-9_]\z"),
        (JavaScript, "m", r"^\A\p{L}\8\1\cA$", r"^Ap\{L}8\x01\x01$"),
        (
            JavaScript,
            "",
            r"[][^][\d-x]\k<n>",
            r"[^\s\S][\s\S][x0-9-]k<n>",
        ),
        (JavaScript, "i", "[j-l]", "[j-lJ-L]"),
        (
            JavaScript,
            "u",
            r"\p{Script=Greek}\u{1F600}",
            r"\p{Greek}😀",
        ),
        (JavaScript, "v", "[[a-e]--[bc]]", "[ade]"),
        (Python, "", r"\d.$\Z", r"\d[^\n]\Z\z"),
        (Python, "a", r"\d{,}", "[0-9]*"),
        (Python, "x", "a b # c\n[ ]\\ \\101", "ab  A"),
        (Rust, "", "a++", "(a+)+"),
        (Go, "", r"(?U)\s+[[:upper:]]", r"[\t\n\f\r ]+?[A-Z]"),
        (Java, "", r"[a-e&&[^b]]\p{Lower}\0101", "[ac-e][a-z]A"),
        (Java, "", r"(a)\11[\Q]-\E]", r"(a)(?:\1)1[\]-]"),
        (
            Ruby,
            "m",
            r"^.\h(a)(?<n>b){2}?",
            r"^[\s\S][a-fA-F0-9]a(?:(?<n>b){2})?",
        ),
        (Php, "D", r"(a)\g{-1}\x4$", r"(a)\1\x04\z"),
        (Php, "u", r"\d", r"\d"),
        (
            Php,
            "u",
            r"(?aD)\d[[:digit:]](?aP)[[:digit:]](?-a)\d",
            r"[0-9]\d[0-9]\d",
        ),
        (Php, "iur", "[j-l]", "[j-lJ-L]"),
        (
            Php,
            "",
            r"(?<n>\x{ 61 })\g{ 1 }\k{ n }[\k]",
            r"(?<n>a)\1\1k",
        ),
        (DotNet, "i", "[ksσ]", "[kK\u{212a}sSσΣ]"),
        (
            Php,
            "",
            r"[[:<:]]caf\xC3\xA9(?xx)[a b]",
            r"(?-u:\<)café[ab]",
        ),
        (Php, "", r"[a\x80-\xff]", r"[a[^\x00-\x7f]]"),
        (Php, "", "(*pla:a)(*nlb:b)(*atomic:c)", "(?=a)(?<!b)(?>c)"),
        (Ruby, "", "a(?i)b|c", "a(?i:b|c)"),
        (Ruby, "", r"\p{Punct}\xC3\xA9\u{61 62}", r"\pPéab"),
        (Java, "U", r"\p{Punct}\p{InGreek}", r"\pP[\u0370-\u03ff]"),
        (Java, "", "a{2}{3}", "a{2}(?:){3}"),
        (JavaScript, "v", r"[\q{ab|c}d]", "ab|[cd]"),
        (
            DotNet,
            "",
            r"[a-e-[bc]]\p{IsBasicLatin}",
            r"[ade][\x00-\x7f]",
        ),
        (
            Regex,
            "",
            r"(?R)\p{InCyrillic}\p{Block=Basic Latin}",
            r"[\u0400-\u04ff][\x00-\x7f]",
        ),
    ] {
        let parsed =
            read(syntax, letters, pattern).unwrap_or_else(|error| panic!("{pattern}: {error}"));
        let expected =
            read(Boolean, "", meaning).unwrap_or_else(|error| panic!("{meaning}: {error}"));
        assert_eq!(
            print(&parsed.root, Boolean),
            print(&expected.root, Boolean),
            "{syntax} {pattern}"
        );
    }
}

#[test]
fn errors_name_the_cause_and_its_place() {
    for (syntax, letters, pattern, place, cause) in [
        (Regex, "", "é(?:a", "(?:", "never closed"),
        (Regex, "", "a)", ")", "closes nothing"),
        (Regex, "", "x[a", "[", "never closed"),
        (Regex, "", "a|*b", "*", "nothing before it"),
        (Regex, "", "[az-a]", "z-a", "backwards"),
        (Regex, "", "a{3,2}", "{3,2}", "backwards"),
        (Regex, "", r"a\", r"\", "ends in a backslash"),
        (Regex, "", r"\y", r"\y", "not an escape"),
        (
            Regex,
            "",
            r"\p{Elvish}",
            r"\p{Elvish}",
            "not a Unicode property",
        ),
        (Regex, "", r"(a)\2", r"\2", "no group 2"),
        (Regex, "", r"\k<x>", r"\k<x>", "no group named `x`"),
        (Regex, "", "(?<n>a)(?<n>b)", "n", "already named"),
        (Regex, "", "(?\x1b)", "\x1b", r"`\u{1b}` is not a flag"),
        (Php, "", "(?[[a]", "(?[[a]", "never closed"),
        (DotNet, "", "(?(?=a)(?i:a))", "(?i:", "no flags directly"),
        (Boolean, "", "~a", "~", "needs parentheses"),
        (Textbook, "", "a+", "+", "union"),
        (Textbook, "", "(+a)", "+", "union"),
        (Textbook, "", "a()", ")", "empty"),
        (Textbook, "", "(a", "(", "never closed"),
        (Emacs, "", r"\(a", r"\(", "never closed"),
        (Emacs, "", "[[:vowel:]]", "[:vowel:]", "not the name"),
        (JavaScript, "", "a++", "+", "another quantifier"),
        (JavaScript, "", "(?P<n>a)", "(?P", "(?<name>"),
        (JavaScript, "u", r"\-", r"\-", "`u` or `v` flag"),
        (Python, "", "(?<=a+)b", "(?<=a+)", "fixed length"),
        (Python, "", "a(?i)", "(?i)", "must start"),
        (Python, "", r"[\w-.]", r"\w-.", "no range"),
        (Rust, "", "(?=a)", "(?=", "Rust has no lookahead"),
        (Go, "", r"(a)\1", r"\1", "Go has no backreferences"),
        (Go, "", "a{1001}", "{1001}", "over 1000"),
        (Java, "", "a{b", "{", "starts no count"),
        (Php, "", r"[\w-.]", r"\w-.", "no range"),
        (Php, "", r"\x{100}", r"\x{100}", "add the `u` flag"),
        (Php, "", "(?<=a+)", "(?<=a+)", "fixed length"),
        (
            JavaScript,
            "u",
            r"\p{Greek}",
            r"\p{Greek}",
            r"write `\p{Script=Greek}`",
        ),
        (
            Java,
            "",
            r"\p{Greek}",
            r"\p{Greek}",
            r"write `\p{Script=Greek}`",
        ),
        (Ruby, "", r"(?<p>\g<p>a)", r"\g<p>", "never ends"),
        (Regex, "", "(a)(?(1)b|c|d)", "(?(1)b|c|d)", "two branches"),
        (Regex, "", "(?2)(a)", "(?2)", "no group 2"),
    ] {
        let error = read(syntax, letters, pattern).expect_err(pattern);
        assert!(
            error.message.contains(cause) && !error.is_limit,
            "{pattern}: {error}"
        );
        assert_eq!(&pattern[error.span], place, "{pattern}");
    }
}

#[test]
fn what_cannot_be_analysed_is_no_error() {
    for (syntax, pattern) in [
        (JavaScript, r"[\uD800-\uDBFF]"),
        (Python, r"\N{EM DASH}"),
        (Java, r"\b{g}"),
        (Ruby, "(?~ab)"),
        (Php, r"\xE9"),
        (Php, "(*CRLF)a"),
        (DotNet, "(?<a>x)(?<b-a>y)"),
        (Emacs, r"\s<\cg"),
    ] {
        let root = read(syntax, "", pattern)
            .unwrap_or_else(|error| panic!("{pattern}: {error}"))
            .root;
        assert!(
            root.descendants()
                .any(|node| matches!(node.kind, Kind::Opaque { .. })),
            "{pattern}"
        );
    }
}

#[test]
fn flags_are_checked_as_the_host_does() {
    for (syntax, letters, cause) in [
        (JavaScript, "gg", "twice"),
        (JavaScript, "uv", "exclude"),
        (Php, "e", "not a flag"),
    ] {
        assert!(
            read(syntax, letters, "a")
                .unwrap_err()
                .message
                .contains(cause)
        );
    }
}

#[test]
fn only_recursive_calls_outlast_inlining() {
    for (pattern, needs_backtracking) in [
        (
            r"(?(DEFINE)(?<byte>\d{1,3})(?<pair>(?&byte)\.(?&byte)))(?&pair)",
            false,
        ),
        (r"(?(?=a)ab|c)\X(*FAIL)|(?|(a)|(b))", false),
        (r"(a(?1)?b)", true),
    ] {
        let mut root = read(Regex, "", pattern).unwrap().root;
        root.inline_calls();
        assert_eq!(
            root.has(Kind::needs_backtracking),
            needs_backtracking,
            "{pattern}"
        );
    }
    // Each group doubles the one before it.
    let doubling: String = (1..60)
        .map(|index| format!("((?{index})(?{index}))"))
        .collect();
    let mut root = read(Regex, "", &format!("(a){doubling}")).unwrap().root;
    root.inline_calls();
    assert!(root.descendants().count() < 100_000);
}

#[test]
fn tokens_cover_all_but_plain_characters() {
    let pattern = "(?x)^(?<n>é\\.|[a-z]+?)\\1 # why";
    let tokens = read(Regex, "", pattern).unwrap().tokens;
    let shown: Vec<_> = tokens
        .into_iter()
        .map(|token| format!("{} {}", token.kind.name(), &pattern[token.span]))
        .collect();
    assert_eq!(
        shown.join(", "),
        r"flag (?x), anchor ^, group (?<n>, escape \., alternation |, class [a-z], quantifier +?, group ), backreference \1, comment # why"
    );
}

#[test]
fn smart_case_sees_letters_and_classes_of_one_case() {
    let has_uppercase = |pattern| read(Regex, "", pattern).unwrap().has_uppercase;
    assert!(has_uppercase("É") && has_uppercase("[A-Z]"));
    assert!(
        has_uppercase(r"\p{Lu}")
            && has_uppercase(r"[\p{Lowercase}1]")
            && has_uppercase("[[:upper:]]")
    );
    assert!(!has_uppercase(r"\W\p{Greek}(?P<N>a)\B"));
}

#[test]
fn limits_are_named_and_exact() {
    let nested =
        |open: &str, close: &str, depth| format!("{}a{}", open.repeat(depth), close.repeat(depth));
    type OfSize<'a> = &'a dyn Fn(usize) -> String;
    let cases: [(Syntax, OfSize, usize, &str); 9] = [
        (
            Literal,
            &|count| "é".repeat(count),
            100_000,
            "100000 characters",
        ),
        (
            Regex,
            &|count| format!("a{{{count}}}"),
            10_000,
            "repetition limit",
        ),
        (
            Regex,
            &|depth| nested("(a|b", ")*", depth),
            200,
            "nesting limit",
        ),
        (
            Regex,
            &|depth| nested("[", "]", depth),
            201,
            "nesting limit",
        ),
        (
            Regex,
            &|depth| nested("", "{1}", depth),
            201,
            "nesting limit",
        ),
        (
            Regex,
            &|depth| nested("(", ")**", depth),
            100,
            "nesting limit",
        ),
        (
            Boolean,
            &|depth| nested("~(a|b&c", ")*", depth),
            200,
            "nesting limit",
        ),
        (
            Emacs,
            &|depth| nested(r"\(", r"\)", depth),
            200,
            "nesting limit",
        ),
        (
            Textbook,
            &|depth| nested("(", ")", depth),
            200,
            "nesting limit",
        ),
    ];
    for (syntax, pattern, most, name) in cases {
        let root = read(syntax, "", &pattern(most)).unwrap().root;
        assert!(print(&root, syntax).contains(['a', 'é']));
        let error = read(syntax, "", &pattern(most + 1)).unwrap_err();
        assert!(error.is_limit && error.message.contains(name), "{error}");
    }
    assert!(read(Regex, "", &"(".repeat(100_000)).unwrap_err().is_limit);
    assert!(read(Regex, "", &r"\w".repeat(50_000)).unwrap_err().is_limit);
}

#[test]
fn a_letter_has_only_the_cases_that_its_host_gives_it() {
    for (syntax, letters, letter, cases) in [
        (DotNet, "i", "σ", "[σΣ]"),
        (DotNet, "i", "s", "[sS]"),
        (Php, "iur", "k", "[kK]"),
        (JavaScript, "i", "k", "[kK]"),
    ] {
        let mut parsed = read(syntax, letters, letter).unwrap();
        parsed.narrow_literals();
        let expected = read(Boolean, "", cases).unwrap();
        assert_eq!(
            print(&parsed.root, Boolean),
            print(&expected.root, Boolean),
            "{syntax} {letter}"
        );
    }
}
