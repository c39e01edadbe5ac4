//! A dot that was meant as itself, in a host name, a file name or a number.

use derivex_literals::Purpose;
use derivex_syntax::TokenKind;

use super::prelude::*;

pub(super) const RULE: Definition = Definition {
    code: "unescaped-dot",
    severity: Some(Severity::Warning),
    summary: "a `.` that matches anything, in a host name, an extension or a number",
    explanation: "\
`example.com` also matches `example-com`, which lets another host through a check. A dot is reported before a common top-level
domain or file extension, after `www`, and in an IP address or `\\d+.\\d+`. A test's pattern for an expected message is left alone.",
    examples: &[
        (Language::JavaScript, r"/^https:\/\/api.example.com\//.test(url)"),
        (Language::Python, "re.search('.json$', name)"),
    ],
    check: Check::Parts(|subject| check(subject).into_iter().collect()),
    yields_to: &[Rule::LostBackslash, Rule::ForeignSyntax],
    simplify: None,
};

const DOMAINS: &[&str] = &["com", "org", "net", "edu", "gov", "io", "co.uk", r"co\.uk"];

/// Extensions that are no English words.
const EXTENSIONS: &[&str] = &[
    "avi", "bak", "bmp", "bz2", "cfg", "cjs", "cpp", "css", "csv", "dll", "docx", "exe", "gif",
    "gz", "hpp", "htm", "html", "ico", "ini", "jpeg", "jpg", "js", "json", "jsx", "md", "mjs",
    "mp3", "mp4", "pdf", "php", "png", "py", "pyc", "rb", "rst", "scss", "sql", "svg", "tgz",
    "tmp", "toml", "ts", "tsv", "tsx", "txt", "vue", "wav", "webp", "woff", "xls", "xlsx", "xml",
    "yaml", "yml", "zip",
];

/// Extensions that count only at the end of the text.
const AMBIGUOUS_EXTENSIONS: &[&str] = &[
    "class", "conf", "cs", "doc", "el", "go", "jar", "java", "less", "log", "rs", "sh", "so", "tar",
];

fn check(subject: &Subject) -> Option<Fault> {
    let text = subject.text.as_str();
    if subject.is_for(Purpose::Assert) {
        return None;
    }
    let is_bare_dot = |at: usize| {
        let token = subject.tokens.binary_search_by_key(&at, |it| it.span.start);
        token.is_ok() && subject.token_at(at + 1) != Some(TokenKind::Quantifier)
    };
    let dots: Vec<usize> = text
        .match_indices('.')
        .map(|(at, _)| at)
        .filter(|&at| is_bare_dot(at))
        .collect();
    let mut meant = Vec::new();
    // From the right, since the dots of a name are known by its last part.
    for &at in dots.iter().rev() {
        let (before, after) = (&text[..at], &text[at + 1..]);
        let label = after.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || c == '-');
        let next = text.len() - label.len();
        let follows_name = before.ends_with(|c: char| c.is_alphanumeric() || "+*)]}…".contains(c));
        let continues_name = label.len() < after.len()
            && (meant.contains(&next) || label.strip_prefix("\\.").is_some_and(is_domain));
        if follows_name && (is_domain(after) || continues_name || before.ends_with("www"))
            || is_extension(before, after)
            || is_in_number(before, after)
        {
            meant.push(at);
        }
    }
    meant.reverse();
    let first = *meant.first()?;
    let edits: Vec<Edit> = meant.iter().map(|&at| Edit::insert(at, "\\")).collect();
    let shown = lookalike(subject, &edits)
        .map(|it| format!(", so {} also accepts {}", subject.name(), quote(&it)));
    let title = if edits.len() == 1 {
        "Escape the dot"
    } else {
        "Escape the dots"
    };
    let fault = Fault::new(
        first..first + 1,
        format!("`.` matches any character{}", shown.unwrap_or_default()),
    );
    Some(fault.corrected(Repair::new(title, edits)))
}

/// A text that gets through with a hyphen for the last of the dots, which shows better than a letter.
fn lookalike(subject: &Subject, edits: &[Edit]) -> Option<String> {
    let (last, others) = edits.split_last()?;
    let dot = last.span.start..last.span.start + 1;
    let hyphenated = subject.edited(&[others, &[Edit::new(dot, "-")]].concat())?;
    let at = last.span.start + others.len();
    hyphenated.wrongly_accepted(&[Edit::new(at..at + 1, "\\.")])
}

/// What follows `word` at the start of a text, if the word ends there.
fn after_word<'a>(text: &'a str, words: &[&str]) -> Option<&'a str> {
    let mut rests = words.iter().filter_map(|word| text.strip_prefix(word));
    rests.find(|rest| !rest.starts_with(|c: char| c.is_alphanumeric() || "_[".contains(c)))
}

fn is_domain(after: &str) -> bool {
    after_word(after, DOMAINS)
        .or_else(|| after_list(after, DOMAINS))
        .is_some_and(|rest| !rest.starts_with(['?', '.']))
}

fn is_extension(before: &str, after: &str) -> bool {
    let is_at_end = |rest: &str| {
        ["$", r"\z", r"\Z", r"\'"]
            .iter()
            .any(|it| rest.trim_start_matches(['?', ')']).starts_with(it))
    };
    let follows_name = before.ends_with(|c: char| c.is_alphanumeric() || "+*)]}…".contains(c));
    let after = after
        .replacen("jpe?g", "jpg", 1)
        .replacen("ya?ml", "yml", 1);
    match after_word(&after, EXTENSIONS).or_else(|| after_list(&after, EXTENSIONS)) {
        _ if before.ends_with('.') => false,
        Some(rest) => {
            is_at_end(rest)
                || (follows_name || before.is_empty())
                    && (rest.is_empty() || rest.starts_with(['|', ')']))
        }
        None => after_word(&after, AMBIGUOUS_EXTENSIONS).is_some_and(is_at_end),
    }
}

/// What follows a group such as `(jpg|png)` that starts with one of `words`.
fn after_list<'a>(text: &'a str, words: &[&str]) -> Option<&'a str> {
    let text = text.trim_start_matches('\\').strip_prefix('(')?;
    let text = text.strip_prefix("?:").unwrap_or(text);
    after_word(text, words).filter(|rest| rest.starts_with(['|', ')', '\\', '?']))?;
    Some(text.split_once(')')?.1)
}

/// Whether the dot is in `127.0.0.1`, or between two runs of digits.
fn is_in_number(before: &str, after: &str) -> bool {
    const RUNS: &[&str] = &[r"\d+", "[0-9]+", r"\d{1,3}", "[0-9]{1,3}"];
    let is_part = |c: char| c.is_ascii_digit() || c == '.';
    let around = [
        &before[before.trim_end_matches(is_part).len()..],
        ".",
        &after[..after.len() - after.trim_start_matches(is_part).len()],
    ];
    let (before, after) = (before.trim_end_matches(')'), after.trim_start_matches('('));
    around.concat().parse::<std::net::Ipv4Addr>().is_ok()
        || RUNS.iter().any(|it| before.ends_with(it)) && RUNS.iter().any(|it| after.starts_with(it))
}

#[test]
fn snapshots() {
    let (rule, language) = (Rule::UnescapedDot, Language::JavaScript);
    fixes(
        rule,
        language,
        &[
            ("/^api.example.com$/", r"/^api\.example\.com$/"),
            (r"/^www.example\.org/", r"/^www\.example\.org/"),
            ("/.js$/", r"/\.js$/"),
            ("/.*.(jpe?g|png)$/", r"/.*\.(jpe?g|png)$/"),
            ("/index.html/", r"/index\.html/"),
            ("/^127.0.0.1$/", r"/^127\.0\.0\.1$/"),
            (r"/v(\d+).(\d+)/", r"/v(\d+)\.(\d+)/"),
            (
                r"new RegExp('^' + a + '.txt$')",
                r"new RegExp('^' + a + '\\.txt$')",
            ),
        ],
    );
    ignores(
        rule,
        language,
        &[
            r"/example\.com/",
            "/[.]com/",
            "/a.*com/",
            "/a.compare/",
            "/a.b/",
            "/.+js$/",
            r"/\d\d.\d\d/",
            "/no.go/",
        ],
    );
    ignores(
        rule,
        Language::Python,
        &["pytest.raises(OSError, match='cannot open a.txt')"],
    );
}
