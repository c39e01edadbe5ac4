//! The words of each dialect, from which random patterns are made. `␣` stands for a space and `␤` for LF.

use derivex_engine::Syntax::{self, *};

#[derive(Default)]
pub struct Vocabulary {
    /// Whole sets of flags; `-` is the empty one.
    pub flags: Vec<String>,
    pub atoms: Vec<String>,
    /// Atoms that depend on groups or on the course of the match.
    pub references: Vec<String>,
    /// What goes between `[` and `]`.
    pub members: Vec<String>,
    /// How groups open; the first is the plain capturing group.
    pub openings: Vec<String>,
    pub quantifiers: Vec<String>,
}

/// A dialect's words beyond those that the whole Perl family has. `escapes` serve in a class and outside.
struct Words {
    flags: &'static str,
    atoms: &'static str,
    escapes: &'static str,
    references: &'static str,
    members: &'static str,
    openings: &'static str,
    quantifiers: &'static str,
}

const FAMILY: Words = Words {
    flags: "- - - i m s ms",
    atoms: r"^ $ ^ $ \b \B . A k s é É 0 _ ␣ - , # ␤",
    escapes: r"\d \D \w \W \s \S \n \r \t \f \. \\ \[ \] \( \$ \^ \* \/ \x61 \x0a",
    references: r"^ $ \b",
    members: "a b c k S é 0 _ - . ␣ ^ $ a-c a-z A-Z 0-9 !-/ à-ω",
    openings: "( ( (?:",
    quantifiers: "* + ? * + ? *? +? ?? {2} {0} {1,} {0,2} {1,2} {2,}? {0,2}?",
};

const POSIX: &str = "[:alpha:] [:digit:] [:alnum:] [:upper:] [:lower:] [:space:] [:blank:] [:punct:] [:print:] \
    [:graph:] [:cntrl:] [:xdigit:] [:word:] [:ascii:] [:vowel:]";

const JAVASCRIPT: Words = Words {
    flags: "u u iu mu su v v iv g y gg uv",
    atoms: r"[] [^] ] } { {a} a{1 😀 \uD83D\uDE00 \p{RGI_Emoji}",
    escapes: r"\v \0 \01 \141 \8 \cJ \c1 \c \u0061 \u{e9} \u00 \x6 \- \a \k \p{L} \P{Lu} \p{Ll} \p{Letter} \p{letter}
        \p{Greek} \p{Script=Greek} \p{sc=greek} \p{scx=Han} \p{gc=Nd} \p{Alphabetic} \p{ASCII} \p{Emoji} \p{White_Space} \pL",
    references: r"\1 \1 \2 \k<n>",
    members: r"\b \B [ && -- &&[a-k] --b \q{ab|c} \q{} !! | \& \d-a",
    openings: r"(?= (?! (?<= (?<! (?<n> (?<$m> (?<é> (?<\u006f> (?<1> (?i: (?-i: (?s-m: (?ii:",
    quantifiers: "{2,1}",
};

const PYTHON: Words = Words {
    flags: "x a ai ix u au",
    atoms: r"\A \Z \z ] } { {} (?#c) (?i) (?x) (?a) (?s) 😀 \N{DIGIT␣ZERO}",
    escapes: r"\v \a \0 \01 \141 \400 \8 \u0061 \U000000e9 \xe9 \- \_ \é \␣ \#",
    references: r"\1 \1 \2 (?P=n) (?(1)a|b) (?(n)a) (?(2)|b)",
    members: r"\b ] [ && -- \d-a",
    openings: "(?= (?! (?<= (?<! (?P<n> (?P<m> (?P<é> (?> (?i: (?-i: (?s-m: (?a: (?u: (?x: (?-u: (?i-i: (?(1) (?(n)",
    quantifiers: "*+ ++ ?+ {1,2}+ {,2} {,} {2,1}",
};

const RUST: Words = Words {
    flags: "x U R mR ix",
    atoms: r"\A \z \< \> \b{start} \b{end} \b{start-half} \b{end-half} ] } (?i) (?-i) (?U) (?x) (?mR) (?-u:\w) (?-u:\b) 😀",
    escapes: r"\v \a \u0061 \u{e9} \x{e9} \xe9 \U000000e9 \- \␣ \# \& \pL \PL \p{Lu} \P{Ll} \p{greek} \p{sc=Han} \p{sc!=Greek}
        \p{Letter} \p{Alphabetic} \p{Any} \p{Emoji} \p{Age=6.0}",
    references: "",
    members: r"] && -- ~~ &&[a-k] --b [:^alpha:] \d-a",
    openings: "(?P<n> (?<m> (?<a.b> (?i: (?-i: (?s-m: (?U: (?x: (?R: (?ii:",
    quantifiers: "** ++ {1}{2} {␣1,␣2␣} {2,1}",
};

const GO: Words = Words {
    flags: "U iU",
    atoms: r"\A \z ] } { {,2} {01} (?i) (?-i) (?U) (?) \Qa.\E \Q*\E \E 😀",
    escapes: r"\v \a \0 \01 \141 \8 \x{e9} \xe9 \- \_ \␣ \pL \PL \p{Lu} \P{Ll} \p{^Greek} \p{Han} \p{Any} \pN",
    references: "",
    members: r"] [ [:^alpha:] \d-a",
    openings: "(?P<n> (?<m> (?P<1> (?P<é> (?i: (?-i: (?s-m: (?U: (?i-:",
    quantifiers: "{2,1} {1001} {40}",
};

const JAVA: Words = Words {
    flags: "x d dm U iu iU ix",
    atoms: r"\A \z \Z \G \R \X ] } (?i) (?-i) (?U) (?x) (?d) (?iu) (?) \Qa.\E \Q*\E 😀 \uD83D\uDE00 \N{DIGIT␣ZERO}",
    escapes: r"\v \V \h \H \a \e \0141 \012 \0 \cJ \u0061 \x{e9} \xe9 \- \_ \␣ \é \pL \p{Lu} \P{Ll} \p{IsL} \p{Lower} \p{Upper} \p{Alpha}
        \p{Punct} \p{Graph} \p{Print} \p{Space} \p{XDigit} \p{ASCII} \p{alpha} \p{IsAlphabetic} \p{IsPunct} \p{IsGreek} \p{Greek}
        \p{InGreek} \p{InBasic_Latin} \p{sc=Han} \p{gc=Nd} \p{blk=Cyrillic} \p{javaLowerCase} \p{javaWhitespace} \p{IsWhite_Space} \p{IsEmoji} \p{LD} \p{Sc}",
    references: r"\1 \1 \2 \11 \k<n>",
    members: r"] &&[a-k] &&[^b] &&a \Q]-\E \d-a",
    openings: "(?= (?! (?<= (?<! (?<n> (?<m> (?<a_b> (?> (?i: (?-i: (?s-m: (?U: (?x:",
    quantifiers: "*+ ++ ?+ {1,2}+ {2,1} {1}{2}",
};

const RUBY: Words = Words {
    flags: "x ix",
    atoms: r"\A \z \Z \G \R \X ] } { {,} (?#c) (?i) (?-i) (?x) (?m) (?a) (?u) 😀",
    escapes: r"\v \h \H \a \e \0 \01 \141 \8 \cJ \C-j \M-a \u0061 \u{e9} \u{61␣62} \xe9 \xc3\xa9 \x9 \- \_ \␣ \é \y \pL \p{Lu} \P{Ll} \p{^L}
        \p{Lower} \p{alpha} \p{Punct} \p{XPosixPunct} \p{Graph} \p{Word} \p{Space} \p{Greek} \p{InCyrillic} \p{Emoji} \p{Age=6.0} \p{Letter} \p{Sc}",
    references: r"\1 \1 \2 \k<n> \k<1> \k<-1> \k'n' \g<1> \g<n> \g<0> \g<-1> \K (?(1)a|b) (?(<n>)a|b)",
    members: r"] &&[a-k] &&[^b] &&a [:^alpha:] \b \d-a",
    openings: "(?= (?! (?<= (?<! (?<n> (?<n> (?'m' (?> (?~ (?i: (?-i: (?m-x: (?a: (?u: (?x: (?(1)",
    quantifiers: "*+ ++ ?+ {1,2}+ {2}? {,2} {2,1} ** {1}{2}",
};

const PHP: Words = Words {
    flags: "u u u u iu mu su x xu U D A J iur",
    atoms: r"\A \z \Z \G \R \X \N ] } { (?#c) (?i) (?-i) (?x) (?xx) (?U) (?J) (?n) (?^) \Qa.\E \Q*\E \E [[:<:]] [[:>:]] [:alpha:] (?C1)
        (?a) (?aD) (?aW) (?aP) (?-aT) (?r) (?[[a-c]-[b]]) \x{␣61␣} (*MARK:m) (*F) (*UTF) (*UCP) (*ANYCRLF) (*NOPE) 😀",
    escapes: r"\v \V \h \H \a \e \0 \01 \141 \8 \cJ \o{141} \x{e9} \x{3c9} \xe9 \xc3\xa9 \x9 \N{U+61} \- \_ \␣ \y \pL \p{Lu} \P{Ll} \p{^L} \p{L&}
        \p{Xan} \p{Xwd} \p{Xsp} \p{Greek} \p{sc:Han} \p{Any} \p{Letter} \p{Alphabetic} \p{InGreek} \p{Sc}",
    references: PCRE_REFERENCES,
    members: r"] [ [:^alpha:] [.a.] \b \Q]-\E \d-a \w-.",
    openings: "(?= (?! (?<= (?<! (?<n> (?P<n> (?'m' (?> (?| (?| (?i: (?-i: (?s-m: (?^i: (?xx: (?U: (?(1) (?(<n>) (?(R) (?(R1) (?(?=a) (?(?<!b)
        (?(DEFINE) (*pla: (*nla: (*plb: (*negative_lookbehind: (*atomic: (*napla: (*sr:",
    quantifiers: "*+ ++ ?+ {1,2}+ {2,1} {1}{2}",
};

const PCRE_REFERENCES: &str = r"\1 \1 \2 \g1 \g{-1} \k<n> \k{n} (?P=n) (?1) (?1) (?-1) (?+1) (?&n) (?P>n) \g<1> a(?R)?b \K \G
    (*SKIP)(*FAIL) (*SKIP) (*PRUNE) (*COMMIT) (*THEN) (*ACCEPT) (?(1)a|b) (?(n)a)";

/// What `regex` takes over from PCRE. Its classes and its lines are its own.
const REGEX: Words = Words {
    flags: "m ms mi",
    atoms: r"^ $ \A \z \Z \G \R \X \N . é \d \s \h \n (*F) (?i) (?#c) \Qa.\E",
    escapes: "",
    references: PCRE_REFERENCES,
    members: r"a b é a-z \d \n",
    openings: "( ( (?: (?= (?! (?<= (?<n> (?> (?| (?| (?i: (?(1) (?(<n>) (?(R) (?(?=a) (?(?<!b) (?(DEFINE) (*pla: (*nlb: (*atomic:",
    quantifiers: "* + ? *? +? ?? *+ ?+ {2} {0,2} {1,}",
};

const DOTNET: Words = Words {
    flags: "x n ix",
    atoms: r"\A \z \Z \G ] } { {,2} (?#c) (?i) (?-i) (?x) (?n) (?I)",
    escapes: r"\v \a \e \0 \01 \141 \8 \cJ \u0061 \xe9 \- \_ \␣ \< \p{L} \p{Lu} \P{Ll} \p{Nd} \p{Sc} \p{IsGreek} \p{IsBasicLatin} \p{Greek} \pL",
    references: r"\1 \1 \2 \11 \k<n> \k'n' \k<1> \<n> (?(1)a|b) (?(n)a|b) (?(a)a|b)",
    members: r"] [ -[b] -[a-k] \b \d-a",
    openings: "(?= (?! (?<= (?<! (?<n> (?<n> (?'m' (?<2> (?<m-n> (?<-n> (?> (?i: (?-i: (?s-m: (?n: (?x: (?(1) (?(n) (?(?=a)",
    quantifiers: "{2,1}",
};

const EMACS: Words = Words {
    flags: "- - i",
    atoms: r#"^ $ \` \' \b \B \< \> \_< \_> \_ \w \W \sw \s_ \S_ \s- \S- \s␣ \s. \s( \s) \s" \s\ \s< \cg \= . A é É _ - ␣ ␤ ( ) { } | ] \. \\ \[ \* \n \d"#,
    escapes: "",
    references: r"\1 \1 \2 ^ $",
    members: r"a b k é _ - ] ^ [ \ ␣ ␤ a-c a-z A-Z z-a à-ω [:nonascii:] [:multibyte:] [:unibyte:]",
    openings: r"\( \( \(?: \(?: \(?1: \(?2: \(?",
    quantifiers: r"* + ? * + ? *? +? ?? ** +* \{2\} \{0\} \{1,\} \{,2\} \{1,2\} \{\} \{2,1\}",
};

pub fn of(syntax: Syntax) -> Vocabulary {
    let mut vocabulary = Vocabulary::default();
    if !matches!(syntax, Emacs | Regex) {
        vocabulary.add(&FAMILY);
    }
    vocabulary.add(match syntax {
        JavaScript => &JAVASCRIPT,
        Python => &PYTHON,
        Rust => &RUST,
        Go => &GO,
        Java => &JAVA,
        Ruby => &RUBY,
        Php => &PHP,
        DotNet => &DOTNET,
        Emacs => &EMACS,
        _ => &REGEX,
    });
    if matches!(syntax, Rust | Go | Ruby | Php | Emacs) {
        vocabulary.members.extend(split(POSIX));
    }
    vocabulary
        .flags
        .retain(|flags| syntax != Ruby || !flags.contains('s'));
    vocabulary
}

/// The words of all the dialects.
pub fn all() -> Vocabulary {
    let mut vocabulary = Vocabulary::default();
    for words in [
        &JAVASCRIPT,
        &PYTHON,
        &RUST,
        &GO,
        &JAVA,
        &RUBY,
        &PHP,
        &DOTNET,
    ] {
        vocabulary.add(words);
    }
    vocabulary
}

impl Vocabulary {
    fn add(&mut self, words: &Words) {
        self.flags.extend(split(words.flags));
        self.atoms.extend(
            [words.atoms, words.escapes, words.references]
                .into_iter()
                .flat_map(split),
        );
        self.references.extend(split(words.references));
        self.members
            .extend([words.members, words.escapes].into_iter().flat_map(split));
        self.openings.extend(split(words.openings));
        self.quantifiers.extend(split(words.quantifiers));
    }
}

fn split(list: &str) -> impl Iterator<Item = String> {
    list.split_whitespace()
        .map(|word| word.replace('␣', " ").replace('␤', "\n"))
}
