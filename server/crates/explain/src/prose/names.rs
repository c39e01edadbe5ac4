//! Names a part by its language, where that can be proved: a range of numbers, a few words, or one
//! of the languages that programmers know by name.
//!
//! Names are decided on ASCII, so that `\d` may also hold the digits of other scripts.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use derivex_automata::{Budget, compare};
use derivex_syntax::{CharRange, CharSet, Flags, Kind, Node, Syntax, contains, members, parse};

use super::parts::{Part, descendants, joined, opened, span_of};
use crate::page::{Text, list, quoted};
use crate::subject::Subject;

/// The most nodes in a part that is compared with the known languages.
const LARGEST: usize = 400;
/// The most words that stand for a part, and their columns together.
const MOST_WORDS: (usize, usize) = (6, 52);
/// Enough for every port number.
const MOST_NUMBERS: usize = 70_000;

/// What a part is.
#[derive(Clone)]
pub(crate) enum Name {
    /// A range of numbers, in full and in short.
    Numbers(String, String),
    /// A known language, with its article.
    Known(String),
    /// All of its words.
    Words(Vec<String>),
}

impl Name {
    pub fn phrase(&self) -> Text {
        match self {
            Name::Numbers(phrase, _) | Name::Known(phrase) => phrase.as_str().into(),
            Name::Words(words) => list(words.iter().map(|word| quoted(word)), " or "),
        }
    }
}

impl Subject<'_> {
    /// The name of a part that is more than one class or one word.
    pub(crate) fn name(&self, part: Part) -> Option<Name> {
        let key = (span_of(part), part.first()?.span.end);
        let is_wrapper = matches!(part, [node] if matches!(node.kind, Kind::Group { .. }));
        if is_wrapper || descendants(part).nth(LARGEST).is_some() {
            return None;
        }
        let mut names = self.names.borrow_mut();
        let find = || {
            let Some(alphabet) = ascii_alphabet(part) else {
                return escaped_text(part);
            };
            number_range(part, alphabet)
                .or_else(|| known(part, alphabet))
                .or_else(|| few_words(part))
                .or_else(|| escaped_text(part))
        };
        names.entry(key).or_insert_with(find).clone()
    }
}

/// The ASCII characters that the part reads, one bit each; none unless it has only plain operators.
fn ascii_alphabet(part: Part) -> Option<u128> {
    descendants(part).try_fold(0, |alphabet, node| match &node.kind {
        Kind::Literal { .. } | Kind::Class { .. } => {
            let set = node.set()?;
            Some(
                members(&set)
                    .take_while(char::is_ascii)
                    .fold(alphabet, |all, member| all | 1 << member as u32),
            )
        }
        Kind::Repeat { .. } if !node.kind.is_regular() => None,
        Kind::Empty
        | Kind::Concat(_)
        | Kind::Alternation(_)
        | Kind::Repeat { .. }
        | Kind::Group { .. } => Some(alphabet),
        _ => None,
    })
}

/// The words of a part in the order written, unless there are over `most`. `spell` lists a leaf.
fn words(
    part: Part,
    most: usize,
    spell: &impl Fn(&Node) -> Option<Vec<char>>,
) -> Option<Vec<String>> {
    let product = |left: &[String], right: &[String]| {
        let each = left
            .iter()
            .flat_map(|start| right.iter().map(move |end| format!("{start}{end}")));
        (left.len() * right.len() <= most).then(|| each.collect::<Vec<_>>())
    };
    part.iter().try_fold(vec![String::new()], |starts, node| {
        let mut ends = Vec::new();
        match &node.kind {
            Kind::Literal { .. } | Kind::Class { .. } => {
                ends.extend(spell(node)?.into_iter().map(String::from))
            }
            Kind::Alternation(branches) => {
                for branch in branches.chunks(1) {
                    ends.extend(words(branch, most.checked_sub(ends.len())?, spell)?);
                }
            }
            Kind::Repeat { min, max, .. } => {
                let (each, mut power) = (words(node.children(), most, spell)?, vec![String::new()]);
                for times in 0..=max.filter(|&max| max <= 12)? {
                    if times > 0 {
                        power = product(&power, &each)?;
                    }
                    ends.extend(power.iter().filter(|_| times >= *min).cloned());
                }
            }
            _ => ends = words(node.children(), most, spell)?,
        }
        product(&starts, &ends)
    })
}

fn few_words(part: Part) -> Option<Name> {
    let (most, columns) = MOST_WORDS;
    let spell = |leaf: &Node| match &leaf.kind {
        Kind::Literal { value, .. } => Some(vec![*value]),
        _ => Some(members(&*leaf.set()?).take(4).collect()).filter(|all: &Vec<char>| all.len() < 4),
    };
    let mut all = words(part, most, &spell)?;
    let mut seen = BTreeSet::new();
    all.retain(|word| seen.insert(word.clone()));
    // Punctuation that is optional reads better as "optionally a comma".
    let is_word = |word: &String| word.chars().filter(|c| c.is_alphanumeric()).count() > 1;
    let width: usize = all.iter().map(|word| word.chars().count() + 4).sum();
    let hides_group = opened(part).len() > 1 && part.iter().any(Node::captures);
    (all.len() > 1 && width <= columns && all.iter().all(is_word) && !hides_group)
        .then_some(Name::Words(all))
}

/// `(?:[^"\\]|\\.)*` and its like: a run of nearly any characters, and of pairs that start with a backslash.
fn escaped_text(part: Part) -> Option<Name> {
    let [
        Node {
            kind:
                Kind::Repeat {
                    body,
                    min,
                    max: None,
                    ..
                },
            ..
        },
    ] = part
    else {
        return None;
    };
    let [
        Node {
            kind: Kind::Alternation(branches),
            ..
        },
    ] = opened(std::slice::from_ref(body))
    else {
        return None;
    };
    let is_escape = |branch: &&Node| {
        matches!(
            branch.sequence()[..],
            [
                Node {
                    kind: Kind::Literal { value: '\\', .. },
                    ..
                },
                _,
                ..
            ]
        )
    };
    let is_wide = |branch: &Node| {
        branch.lengths().max == 1
            && branch
                .descendants()
                .any(|node| node.set().is_some_and(|set| contains(&set, '\u{e000}')))
    };
    let (escapes, others): (Vec<&Node>, Vec<&Node>) = branches.iter().partition(is_escape);
    let is_text = !escapes.is_empty()
        && others.iter().any(|it| is_wide(it))
        && others.iter().all(|it| it.lengths().max == 1);
    let name = if *min == 0 {
        "any text with backslash escapes"
    } else {
        "some text with backslash escapes"
    };
    is_text.then(|| Name::Known(name.to_owned()))
}

fn number_range(part: Part, alphabet: u128) -> Option<Name> {
    const DIGITS: u128 = 0x3ff << b'0';
    let digits = |leaf: &Node| {
        Some(
            members(&*leaf.set()?)
                .take_while(char::is_ascii)
                .collect::<Vec<_>>(),
        )
    };
    let is_restricted = |node: &Node| digits(node).is_some_and(|digits| digits.len() < 10);
    let lengths = joined(part).lengths();
    let is_candidate = alphabet & !DIGITS == 0 && lengths.min > 0 && (2..=6).contains(&lengths.max);
    // A longer run of a fixed length is a code, such as a telephone number.
    let is_code = lengths.min == lengths.max
        && lengths.max > 2
        && !joined(part).has(|kind| matches!(kind, Kind::Alternation(_)));
    if !is_candidate || is_code || !descendants(part).any(is_restricted) {
        return None;
    }
    let all: BTreeSet<String> = words(part, MOST_NUMBERS, &digits)?.into_iter().collect();
    let values: BTreeSet<u32> = all.iter().filter_map(|word| word.parse().ok()).collect();
    let (&low, &high) = (values.first()?, values.last()?);
    if values.len() < 4 || values.len() as u32 != high - low + 1 {
        return None;
    }
    let has_all = |width: usize| {
        values
            .iter()
            .all(|value| all.contains(&format!("{value:0width$}")))
    };
    let width = lengths.max;
    let (width, aside) = match (has_all(1), has_all(width)) {
        (true, _) if all.len() == values.len() => (1, ""),
        (true, true) => (1, ", with or without leading zeros"),
        (true, false) => (1, ", some also with a leading zero"),
        (false, true) if all.len() == values.len() => (width, ""),
        _ => return None,
    };
    let (low, high) = (format!("{low:0width$}"), format!("{high:0width$}"));
    Some(Name::Numbers(
        format!("a number from {low} to {high}{aside}"),
        format!("{low}–{high}"),
    ))
}

/// Whether `.` and `[^"]` hold line breaks makes no difference to what a part is called.
const LINE_BREAKS: u128 = 1 << b'\n' | 1 << b'\r';

fn significant(alphabet: u128) -> u128 {
    match alphabet & !LINE_BREAKS {
        0 => alphabet,
        others => others,
    }
}

/// The tree, reading only the characters of `alphabet`.
fn restricted(mut root: Node, alphabet: u128) -> Node {
    let kept = ('\0'..='\x7f').filter(|&character| alphabet >> character as u32 & 1 == 1);
    let kept = CharSet::new(kept.map(|character| CharRange::new(character, character)));
    root.rewrite(&mut |node| {
        if let Some(mut set) = node.set().map(std::borrow::Cow::into_owned) {
            set.intersect(&kept);
            *node = Node::class(set);
        }
    });
    root
}

/// Equal languages have one alphabet and one shortest length, which rules out nearly all cheaply.
fn known(part: Part, alphabet: u128) -> Option<Name> {
    let alphabet = significant(alphabet);
    let mut candidates = KNOWN
        .iter()
        .filter(|known| known.alphabet == alphabet)
        .peekable();
    candidates.peek()?;
    let root = restricted(joined(part), alphabet);
    let is_equal = |known: &&Known| {
        known.root.lengths().min == root.lengths().min
            && compare(&known.root, &root, &Budget::states(300)).is_ok_and(|it| it.is_equal())
    };
    candidates
        .find(is_equal)
        .map(|known| Name::Known(known.name.clone()))
}

struct Known {
    name: String,
    root: Node,
    alphabet: u128,
}

/// The known languages. Where letters can be in either case, the pattern has small ones.
const CATALOGUE: &[(&str, &str)] = &[
    (r"0|[1-9]\d*", "a whole number with no leading zero"),
    (r"[1-9]\d*", "a whole number from 1 up"),
    (r"-?\d+", "an integer"),
    (r"[+-]?\d+", "a signed integer"),
    (r"-?(?:0|[1-9]\d*)", "an integer with no leading zero"),
    (r"\d+(?:\.\d+)?", "a number with optional decimals"),
    (r"\d+\.?\d*", "a number with optional decimals"),
    (r"\d*\.?\d+", "a number with optional decimals"),
    (r"\d+\.?\d*|\.\d+", "a number with optional decimals"),
    (r"\d+\.\d*|\.\d+", "a number with a decimal point"),
    (r"-?\d+(?:\.\d+)?", "a decimal number, perhaps negative"),
    (r"-?\d*\.?\d+", "a decimal number, perhaps negative"),
    (r"[+-]?\d+(?:\.\d+)?", "a signed decimal number"),
    (r"[+-]?\d*\.?\d+", "a signed decimal number"),
    (r"[+-]?(?:\d+\.?\d*|\.\d+)", "a signed decimal number"),
    (r"e[+-]?\d+", "an exponent"),
    (r"-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[+-]?\d+)?", "a JSON number"),
    (
        r"[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?",
        "a floating-point number",
    ),
    (r"0x[\da-f]+", "a hex number with 0x"),
    (r"0(?-i:x)[\da-f]+", "a hex number with 0x"),
    (r"%[\da-f]{2}", "a percent-encoded byte"),
    (r"#(?:[\da-f]{3}){1,2}", "a hex colour"),
    (r"[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}", "a UUID"),
    (r"[a-z_][a-z\d_]*", "an identifier"),
    (r"[a-z_$][a-z\d_$]*", "an identifier that may hold $"),
    (r"[a-z\d](?:[a-z\d-]*[a-z\d])?", "a host name's label"),
    (r"[a-z\d](?:[a-z\d-]{0,61}[a-z\d])?", "a host name's label"),
    (
        r"(?:(?:25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)\.){3}(?:25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)",
        "an IPv4 address",
    ),
    (
        r"(?:(?:25[0-5]|2[0-4]\d|[01]?\d\d?)\.){3}(?:25[0-5]|2[0-4]\d|[01]?\d\d?)",
        "an IPv4 address, leading zeros allowed",
    ),
    (r"(?:[01]\d|2[0-3]):[0-5]\d", "a time from 00:00 to 23:59"),
    (
        r"(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d",
        "a time from 00:00:00 to 23:59:59",
    ),
    (r#""[^"]*""#, "text in double quotes"),
    (r"'[^']*'", "text in single quotes"),
    (r#""[^"]*"|'[^']*'"#, "text in quotes"),
    (
        r#""(?:[^"\\]|\\.)*""#,
        "a double-quoted string with escapes",
    ),
    (r"'(?:[^'\\]|\\.)*'", "a single-quoted string with escapes"),
    (
        r#""(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'"#,
        "a quoted string with escapes",
    ),
    (r"/\*[^*]*\*+(?:[^/*][^*]*\*+)*/", "a block comment"),
    (r"\r?\n", "a line break (LF or CRLF)"),
    (r"\r\n?|\n", "a line break (LF, CRLF or CR)"),
];

static KNOWN: LazyLock<Vec<Known>> = LazyLock::new(|| {
    let mut all: Vec<Known> = Vec::new();
    for (pattern, name) in CATALOGUE {
        let tree = |ignore_case| {
            let flags = Flags {
                ignore_case,
                ..Flags::of(Syntax::Go)
            };
            parse(pattern, Syntax::Go, flags)
                .map(|parsed| parsed.root)
                .ok()
        };
        let (Some(either), Some(lower)) = (tree(true), tree(false)) else {
            continue;
        };
        let small_letters = 0x3ff_ffff << b'a';
        let variants = [
            (either.clone(), 0, ""),
            (lower, 0, " in lower case"),
            (either, small_letters, " in capitals"),
        ];
        let first = all.len();
        for (root, left_out, case) in variants {
            let alphabet = significant(ascii_alphabet(std::slice::from_ref(&root)).unwrap_or(0));
            let is_new = |alphabet| all[first..].iter().all(|known| known.alphabet != alphabet);
            // A language of any text has no version in capitals.
            if is_new(alphabet & !left_out) && (left_out == 0 || alphabet & 1 == 0) {
                let alphabet = alphabet & !left_out;
                all.push(Known {
                    name: format!("{name}{case}"),
                    root: restricted(root, alphabet),
                    alphabet,
                });
            }
        }
    }
    all
});

#[test]
fn each_known_language_parses_and_is_found() {
    for (pattern, name) in CATALOGUE {
        let root = [
            parse(&format!("(?i){pattern}"), Syntax::Go, Flags::of(Syntax::Go))
                .unwrap()
                .root,
        ];
        let found = known(&root, ascii_alphabet(&root).unwrap());
        assert_eq!(found.unwrap().phrase().plain(), *name);
    }
}
