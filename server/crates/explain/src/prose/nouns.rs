//! English for characters and sets of them.

use std::sync::LazyLock;

use derivex_syntax::{
    CharRange, CharSet, Flags, Kind, Syntax, complement, contains, is_visible, parse,
    print_set_with,
};

use crate::page::{Text, code, head, list, quoted, text};

/// A set with more members than this is shown as a pattern instead.
const MOST_MEMBERS: usize = 6;
const SOME_RANGES: &str = " of certain ranges";
const WHITESPACE: &str = "a whitespace character";

/// A kind of character, in the singular with its article and in the plural.
#[derive(Clone)]
pub(crate) struct Noun {
    pub one: Text,
    pub many: Text,
    /// What reads better than either after "other than".
    excluded: Option<Text>,
}

impl Noun {
    pub fn with_plural(one: Text, many: Text) -> Noun {
        Noun {
            one,
            many,
            excluded: None,
        }
    }

    fn new(one: &str) -> Noun {
        let (_, bare) = one.split_once(' ').unwrap_or(("", one));
        let ending = if bare.ends_with("sh") { "es" } else { "s" };
        let excluded = (one == WHITESPACE).then(|| "whitespace".into());
        Noun {
            one: one.into(),
            many: format!("{bare}{ending}").into(),
            excluded,
        }
    }

    pub fn followed_by(self, words: Text) -> Noun {
        Noun::with_plural(text![self.one, words.clone()], text![self.many, words])
    }
}

/// The name of a character that is hard to read in quotes.
pub(crate) fn character(value: char) -> Option<Noun> {
    Some(Noun::new(match value {
        ' ' => "a space",
        '\t' => "a tab",
        '\n' => "a newline",
        '\r' => "a carriage return",
        '\x0b' => "a vertical tab",
        '\x0c' => "a form feed",
        '\0' => "a null character",
        '\x1b' => "an escape character",
        '\u{a0}' => "a no-break space",
        '\u{feff}' => "a byte-order mark",
        '.' => "a dot",
        ',' => "a comma",
        ':' => "a colon",
        ';' => "a semicolon",
        '-' => "a hyphen",
        '_' => "an underscore",
        '/' => "a slash",
        '\\' => "a backslash",
        '"' => "a double quote",
        '\'' => "a single quote",
        '`' => "a backtick",
        _ if is_visible(value) => return None,
        _ => {
            let code = Text::from(code_point(value));
            return Some(Noun {
                one: text!["the character ", code.clone()],
                many: code.clone(),
                excluded: Some(code),
            });
        }
    }))
}

fn code_point(value: char) -> String {
    format!("U+{:04X}", u32::from(value))
}

/// The set of a pattern that is one class.
pub(crate) fn set_of(class: &str, syntax: Syntax, flags: Flags) -> CharSet {
    match parse(class, syntax, flags).map(|pattern| pattern.root.kind) {
        Ok(Kind::Class { set, .. }) => set,
        _ => CharSet::empty(),
    }
}

pub(crate) fn without(set: &CharSet, other: &CharSet) -> CharSet {
    let mut rest = set.clone();
    rest.difference(other);
    rest
}

/// Names for the sets of one dialect.
pub(crate) struct Nouns {
    syntax: Syntax,
    flags: Flags,
    word: CharSet,
    space: CharSet,
    dot: CharSet,
}

impl Nouns {
    pub fn new(syntax: Syntax, flags: Flags) -> Nouns {
        use Syntax::*;
        let syntax = if matches!(syntax, Literal | Wildcard | Subsequence | Textbook) {
            Regex
        } else {
            syntax
        };
        let set = |class| {
            set_of(
                class,
                syntax,
                Flags {
                    dot_all: false,
                    ..flags
                },
            )
        };
        let space = set(if syntax == Emacs { r"\s-" } else { r"\s" });
        Nouns {
            syntax,
            flags,
            word: set(r"\w"),
            space,
            dot: set("."),
        }
    }

    pub fn is_space(&self, set: &CharSet) -> bool {
        *set == self.space
    }

    pub fn is_dot(&self, set: &CharSet) -> bool {
        *set == self.dot
    }

    /// What a reader may not know of `\d` or `\w`: whether it goes beyond ASCII here.
    pub fn reach(&self, set: &CharSet) -> &'static str {
        match (!contains(set, 'a'), set.is_ascii()) {
            (true, true) => " is 0–9 only",
            (true, false) => " is a digit of any script",
            _ if self.syntax == Syntax::Emacs => " depends on the mode",
            (false, true) => " is a–z, A–Z, 0–9 and _",
            (false, false) => " is a letter or digit of any script, or _",
        }
    }

    /// The noun for `set`, which was written as `source`.
    pub fn of(&self, set: &CharSet, source: &str) -> Noun {
        let others = complement(set);
        let fixed = |one: &str, many: &str| Noun::with_plural(one.into(), many.into());
        if set.ranges().is_empty() {
            return fixed(
                "no character at all, so it never matches",
                "characters of an empty set",
            );
        } else if others.ranges().is_empty() {
            return fixed("any character, even a line break", "characters of any kind");
        } else if self.is_dot(set) {
            return fixed(
                "any character but a line break",
                "characters within the line",
            );
        } else if others == self.space {
            return Noun::new("a non-whitespace character");
        }
        let except = |kind: Noun, whole: Option<&CharSet>| {
            let excluded = match whole {
                Some(whole) if !without(set, whole).ranges().is_empty() => return None,
                Some(whole) => without(whole, set),
                None => others.clone(),
            };
            let mut members = self.members(&excluded)?;
            for member in &mut members {
                if let Some(mass) = member.excluded.take() {
                    (member.one, member.many) = (mass.clone(), mass);
                }
            }
            let cost = members.len() + usize::from(whole.is_some());
            let members = either(members);
            let but = if whole.is_some() {
                " other than "
            } else {
                " but "
            };
            Some((
                cost,
                Noun::with_plural(
                    text![kind.one, but, members.one],
                    text![kind.many, " other than ", members.many],
                ),
            ))
        };
        let inside = || {
            self.members(set)
                .map(|members| (members.len(), either(members)))
        };
        let outside = || except(fixed("any character", "characters"), None);
        let wordings = [
            if contains(set, char::MAX) {
                outside().or_else(inside)
            } else {
                inside()
            },
            except(Noun::new("a word character"), Some(&self.word)).filter(|_| !set.is_ascii()),
            except(Noun::new(WHITESPACE), Some(&self.space)).filter(|_| source.starts_with("[^")),
        ];
        match wordings.into_iter().flatten().min_by_key(|(cost, _)| *cost) {
            // A property's name says more than "certain ranges".
            Some((_, noun))
                if !(source.starts_with(r"\p") && noun.one.plain().contains(SOME_RANGES)) =>
            {
                noun
            }
            _ => self.as_pattern(set, source),
        }
    }

    fn as_pattern(&self, set: &CharSet, source: &str) -> Noun {
        let property = |prefix| {
            source
                .strip_prefix(prefix)
                .map(|name: &str| name.trim_matches(['{', '}']))
        };
        Noun::new("a character").followed_by(match (property(r"\p"), property(r"\P")) {
            (Some(name), _) => text![" with the Unicode property ", name],
            (_, Some(name)) => text![" without the Unicode property ", name],
            _ if source.is_empty() => text![
                " of ",
                code(&head(&print_set_with(set, self.syntax, self.flags), 40))
            ],
            _ => " of this set".into(),
        })
    }

    /// The named sets, ranges and characters that make up `set`, unless they are too many.
    fn members(&self, set: &CharSet) -> Option<Vec<Noun>> {
        let mut rest = set.clone();
        let mut members = Vec::new();
        let own = [(&self.word, "a word character"), (&self.space, WHITESPACE)];
        for (named, name) in own
            .into_iter()
            .chain(NAMED.iter().map(|(set, name)| (set, *name)))
        {
            let is_cut_short =
                name.ends_with("hex digit") && (contains(set, 'g') || contains(set, 'G'));
            if !is_cut_short
                && without(named, set).ranges().is_empty()
                && without(&rest, named) != rest
            {
                rest.difference(named);
                members.push(Noun::new(name));
            }
        }
        // Many ranges beyond ASCII are a wall of strange letters.
        let foreign = without(&rest, &CharSet::new([CharRange::new('\0', '\x7f')]));
        let is_many = foreign.iter().filter(|range| range.len() > 2).count() > 2
            || foreign.ranges().len() > 12;
        if is_many && !contains(&foreign, char::MAX) {
            let is_within =
                |(script, _): &&(CharSet, &str)| without(&foreign, script).ranges().is_empty();
            let kind = SCRIPTS
                .iter()
                .find(is_within)
                .map_or("a non-ASCII character", |(_, kind)| kind);
            members.push(Noun::new(kind).followed_by(SOME_RANGES.into()));
            rest.difference(&foreign);
        }
        let mut singles = String::new();
        for range in rest.iter() {
            // Nobody means the long s and the Kelvin sign that case folding brings in.
            let is_folded =
                |odd, usual| range.start() == odd && range.len() == 1 && contains(set, usual);
            if is_folded('ſ', 's') || is_folded('\u{212a}', 'k') {
                continue;
            }
            let characters = || range.start()..=range.end();
            if range.len() < 3
                || range.len() < 6 && range.end() < ' '
                || characters().all(|c| c == ' ' || c.is_ascii_punctuation())
            {
                singles.extend(characters());
            } else {
                members.push(range_noun(range));
            }
        }
        let has_small_twin = |single: char| {
            single.is_uppercase() && single.to_lowercase().all(|small| contains(set, small))
        };
        singles.retain(|single| !(self.flags.ignore_case && has_small_twin(single)));
        members.extend(single_nouns(&singles)?);
        (1..=MOST_MEMBERS)
            .contains(&members.len())
            .then_some(members)
    }
}

fn either(members: Vec<Noun>) -> Noun {
    let (one, many): (Vec<_>, Vec<_>) = members
        .into_iter()
        .map(|noun| (noun.one, noun.many))
        .unzip();
    Noun::with_plural(list(one, " or "), list(many, " or "))
}

fn range_noun(range: &CharRange) -> Noun {
    let (start, end) = (range.start(), range.end());
    let all = |test: fn(char) -> bool| range.len() < 100 && (start..=end).all(test);
    let kind = if all(|c| c.is_ascii_digit()) {
        "a digit"
    } else if all(char::is_alphabetic) {
        "a letter"
    } else {
        "a character"
    };
    let shown = |edge: char| match edge {
        _ if kind != "a character" => edge.to_string().into(),
        _ if is_visible(edge) => quoted(&edge.to_string()),
        _ => code_point(edge).into(),
    };
    Noun::new(kind).followed_by(match kind {
        "a character" => text![" from ", shown(start), " to ", shown(end)],
        _ => text![" ", shown(start), "–", shown(end)],
    })
}

fn single_nouns(singles: &str) -> Option<Vec<Noun>> {
    let count = singles.chars().count();
    let (named, shown): (String, String) = singles.chars().partition(|&single| {
        character(single).is_some() && (count <= 3 || single == ' ' || !is_visible(single))
    });
    let mut nouns: Vec<_> = named.chars().filter_map(character).collect();
    // A few letters or digits in one pair of quotes would read as a word.
    let are_listed = shown.chars().all(char::is_alphanumeric);
    match shown.chars().count() {
        count @ 1..=5 if count <= 2 || are_listed => nouns.extend(shown.chars().map(|single| {
            let one = quoted(&single.to_string());
            Noun::with_plural(one.clone(), one)
        })),
        3..=32 => nouns.push(Noun {
            one: text!["one of ", quoted(&shown)],
            many: text!["characters from ", quoted(&shown)],
            excluded: Some(text!["those in ", quoted(&shown)]),
        }),
        33.. => return None,
        _ => {}
    }
    Some(nouns)
}

/// The sets that have a name in every dialect, each before those that it holds.
static NAMED: LazyLock<Vec<(CharSet, &str)>> = LazyLock::new(|| {
    let classes = [
        (r"[^\x00-\x7f]", "a non-ASCII character"),
        (r"[\x00-\x7f]", "an ASCII character"),
        (r"[^\s\p{Cc}\p{Cn}]", "a visible character"),
        ("[ -~]", "a printable ASCII character"),
        ("[!-~]", "a visible ASCII character"),
        (r"\p{Alphabetic}", "a letter"),
        (r"\pL", "a letter"),
        (r"\p{Uppercase}", "a capital letter"),
        (r"\p{Lu}", "a capital letter"),
        (r"\p{Lowercase}", "a small letter"),
        (r"\p{Ll}", "a small letter"),
        (r"\pM", "a combining mark"),
        (r"\pN", "a numeral"),
        (r"[\pP[:punct:]]", "a punctuation mark"),
        (r"\pP", "a punctuation mark"),
        (r"\s", WHITESPACE),
        (r"[\t\p{Zs}]", "a blank"),
        (r"[\n-\r\x85\x{2028}\x{2029}]", "a line break"),
        (r"\p{Cc}", "a control character"),
        (r"[\x00-\x1f\x7f]", "a control character"),
        (r"[\x00-\x1f]", "a control character"),
        ("[A-Za-z]", "an ASCII letter"),
        (r"[\dA-Fa-f]", "a hex digit"),
        (r"\d", "a digit"),
        ("[0-9A-Fa-f]", "a hex digit"),
        ("[0-9a-f]", "a lower-case hex digit"),
        ("[0-9A-F]", "an upper-case hex digit"),
        ("[0-9]", "a digit"),
        (r"[\r\n]", "a line break"),
    ];
    let set = |class| set_of(class, Syntax::Regex, Flags::of(Syntax::Regex));
    classes
        .into_iter()
        .map(|(class, name)| (set(class), name))
        .collect()
});

static SCRIPTS: LazyLock<Vec<(CharSet, &str)>> = LazyLock::new(|| {
    let scripts = [
        ("Latin", "a Latin letter"),
        ("Greek", "a Greek letter"),
        ("Cyrillic", "a Cyrillic letter"),
        ("Arabic", "an Arabic letter"),
        ("Hebrew", "a Hebrew letter"),
        ("Han", "a Chinese character"),
    ];
    let set = |script| {
        set_of(
            &format!(r"\p{{{script}}}"),
            Syntax::Regex,
            Flags::of(Syntax::Regex),
        )
    };
    scripts
        .into_iter()
        .map(|(script, kind)| (set(script), kind))
        .collect()
});
