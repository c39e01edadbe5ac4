//! Printing characters and classes.

use std::sync::LazyLock;

use crate::Syntax::{self, *};
use crate::property::{Property, property};
use crate::sets::{self, Folding};
use crate::{CharRange, CharSet, Flags, complement, contains, emacs};

/// Properties worth trying on a large set, the wider ones first.
const PROPERTIES: &str = "Alphabetic L Uppercase Lowercase Lu Ll Lt Lm Lo M Mn N Nd P S Sc Z Zs Cc Cf \
    Latin Greek Cyrillic Arabic Hebrew Han Hiragana Katakana Hangul Thai Emoji XID_Continue XID_Start";
/// A set with more ranges than this is tried against [`PROPERTIES`].
const MANY_RANGES: usize = 8;
/// A set this small is never written as a complement or with properties.
const FEW_CHARACTERS: usize = 100;

/// Whether a character can be recognised when printed on its own. The space can.
pub fn is_visible(character: char) -> bool {
    static VISIBLE: LazyLock<CharSet> =
        LazyLock::new(|| sets::table(r"[\pL\pN\pP\pS--[\p{DI}\x{212a}\x{212b}\x{2126}]]"));
    if character.is_ascii() {
        !character.is_ascii_control()
    } else {
        contains(&VISIBLE, character)
    }
}

/// Whether a character is a combining mark that can be seen on the character before it.
pub fn is_mark(character: char) -> bool {
    static MARKS: LazyLock<CharSet> = LazyLock::new(|| sets::table(r"[\pM--\p{DI}]"));
    !character.is_ascii() && contains(&MARKS, character)
}

/// One character outside a class.
pub(super) fn character(value: char, syntax: Syntax, flags: Flags) -> String {
    let special = match syntax {
        Textbook => value.is_whitespace() || r"\+.·*()ελϵ∅".contains(value),
        Emacs => r"\.*+?[^$".contains(value),
        Boolean if "&~".contains(value) => true,
        JavaScript if flags.unicode && "]}".contains(value) => true,
        _ => r"\.*+?()[{|^$".contains(value) || flags.verbose && " #".contains(value),
    };
    spelled(value, special, syntax, flags)
}

fn spelled(value: char, special: bool, syntax: Syntax, flags: Flags) -> String {
    let code = u32::from(value);
    match (value, syntax) {
        _ if special => format!(r"\{value}"),
        (_, Emacs | Textbook) => value.to_string(),
        _ if is_visible(value) || is_mark(value) => value.to_string(),
        ('\n', _) => r"\n".to_owned(),
        ('\r', _) => r"\r".to_owned(),
        ('\t', _) => r"\t".to_owned(),
        ('\x0c', _) => r"\f".to_owned(),
        _ if code >= 0x80 && flags.matches_bytes(syntax) => value.to_string(),
        (_, DotNet) if code >= 0x10000 => value.to_string(),
        _ if code < 0x80 || code < 0x100 && syntax != Ruby => format!(r"\x{code:02X}"),
        (_, JavaScript | Python | Java | Ruby | DotNet) if code < 0x10000 => {
            format!(r"\u{code:04X}")
        }
        (_, JavaScript) if !flags.unicode => value.to_string(),
        (_, Python) => format!(r"\U{code:08X}"),
        (_, JavaScript | Ruby) => format!(r"\u{{{code:X}}}"),
        _ => format!(r"\x{{{code:X}}}"),
    }
}

/// `set` without the characters that case folding would bring back.
pub(super) fn without_other_cases(set: &CharSet, syntax: Syntax, flags: Flags) -> CharSet {
    let folding = Folding::of(syntax, flags);
    if folding == Folding::None || set.iter().map(CharRange::len).sum::<usize>() > 500 {
        return set.clone();
    }
    let members = set.iter().flat_map(|range| range.start()..=range.end());
    let kept = members.filter(|&member| {
        let mut cases = sets::single(member);
        folding.apply(&mut cases);
        let cases = cases.iter().flat_map(|range| range.start()..=range.end());
        cases.min_by_key(|case| (!case.is_lowercase(), *case)) == Some(member)
    });
    CharSet::new(kept.map(|member| CharRange::new(member, member)))
}

/// The shortest class for `set`, which is closed under the case folding of `flags`.
pub(super) fn class(set: &CharSet, syntax: Syntax, flags: Flags) -> String {
    let others = complement(set);
    if *set == sets::dot(syntax, flags) {
        return ".".to_owned();
    }
    match (set.ranges().is_empty(), others.ranges().is_empty(), syntax) {
        (true, _, Emacs) => return "[z-a]".to_owned(),
        (_, true, Emacs) => return "[^z-a]".to_owned(),
        (true, ..) => return r"[^\s\S]".to_owned(),
        (_, true, _) => return r"[\s\S]".to_owned(),
        _ => {}
    }
    let size: usize = set.iter().map(CharRange::len).sum();
    let is_large = size > FEW_CHARACTERS && set.ranges().len() > MANY_RANGES;
    // The smallest set with a name is Go's `\s`.
    let names = if size < 5 {
        Vec::new()
    } else {
        names(syntax, flags, is_large)
    };
    if let Some(name) = names.iter().find(|name| name.set == *set) {
        return name.alone.clone();
    }
    if let [only] = without_other_cases(set, syntax, flags).ranges()
        && only.start() == only.end()
    {
        return character(only.start(), syntax, flags);
    }
    let members = |set| shortest_members(set, &names, syntax, flags);
    if size <= FEW_CHARACTERS {
        return format!("[{}]", members(set));
    }
    let (inside, outside) = (members(set), members(&others));
    // A class that holds the last code point reads better as what it leaves out.
    let bias = if contains(set, char::MAX) { 4 } else { 0 };
    if cost(&outside) < cost(&inside) + bias {
        format!("[^{outside}]")
    } else {
        format!("[{inside}]")
    }
}

/// How hard the inside of a class is to read. A range out to a rare letter is short, but obscure.
fn cost(members: &str) -> usize {
    members
        .chars()
        .map(|c| if c.is_ascii() { 1 } else { 4 * c.len_utf8() })
        .sum()
}

/// A set that the dialect has a name for.
struct Name {
    set: CharSet,
    alone: String,
    in_class: Option<String>,
}

fn names(syntax: Syntax, flags: Flags, with_properties: bool) -> Vec<Name> {
    let mut names = Vec::new();
    let mut add = |set: CharSet, alone: String, in_class| {
        names.push(Name {
            set,
            alone,
            in_class,
        })
    };
    if syntax == Emacs {
        for name in [
            "graph", "word", "alnum", "alpha", "upper", "lower", "punct", "space", "blank",
            "nonascii",
        ] {
            let Some(mut set) = emacs::named_class(name, flags, crate::SyntaxTable::standard())
            else {
                continue;
            };
            Folding::of(syntax, flags).apply(&mut set);
            let in_class = format!("[:{name}:]");
            let (alone, opposite) = match name {
                "word" => (r"\w".to_owned(), r"\W".to_owned()),
                "space" => (r"\s-".to_owned(), r"\S-".to_owned()),
                _ => (format!("[{in_class}]"), format!("[^{in_class}]")),
            };
            add(complement(&set), opposite, None);
            add(set, alone, Some(in_class));
        }
        return names;
    }
    let mut add = |set, name: String| add(set, name.clone(), Some(name));
    for letter in "DSWwsd".chars() {
        if let Some(set) = sets::shorthand(letter, syntax, flags) {
            add(set.clone(), format!(r"\{letter}"));
        }
    }
    if with_properties && syntax != Python && (syntax != JavaScript || flags.unicode) {
        // Beyond the categories, each host has its own names.
        let is_known =
            |name: &&str| name.len() <= 2 || matches!(syntax, Regex | Boolean | Rust | Ruby);
        for name in PROPERTIES.split_whitespace().filter(is_known) {
            if let Some(Property::Set(set)) = property(name, syntax, flags) {
                add(complement(&set), format!(r"\P{{{name}}}"));
                add(set, format!(r"\p{{{name}}}"));
            }
        }
    }
    names
}

/// What goes between the brackets.
fn shortest_members(set: &CharSet, names: &[Name], syntax: Syntax, flags: Flags) -> String {
    let mut rest = set.clone();
    let mut named = String::new();
    let mut text = listed(set, &rest, "", syntax, flags);
    let mut usable: Vec<_> = names
        .iter()
        .filter(|name| is_subset(&name.set, set))
        .collect();
    usable
        .sort_by_key(|name| std::cmp::Reverse(name.set.iter().map(CharRange::len).sum::<usize>()));
    for name in usable {
        let Some(in_class) = &name.in_class else {
            continue;
        };
        let mut fewer = rest.clone();
        fewer.difference(&name.set);
        let shorter = listed(set, &fewer, &(named.clone() + in_class), syntax, flags);
        // `0-9` beside other ranges reads better than `\d`.
        if cost(&shorter) + 1 < cost(&text) {
            named += in_class;
            (rest, text) = (fewer, shorter);
        }
    }
    text
}

fn is_subset(part: &CharSet, whole: &CharSet) -> bool {
    let outside = complement(whole);
    let outside = outside.ranges();
    part.iter().all(|range| {
        let next = outside.partition_point(|gap| gap.end() < range.start());
        outside
            .get(next)
            .is_none_or(|gap| gap.start() > range.end())
    })
}

/// `named`, then the ranges of `rest`; a range may run on through other members of `whole`.
fn listed(whole: &CharSet, rest: &CharSet, named: &str, syntax: Syntax, flags: Flags) -> String {
    let mut ranges: Vec<(char, char)> = Vec::new();
    let run_of = |member: char| whole.ranges().partition_point(|run| run.end() < member);
    for range in without_other_cases(rest, syntax, flags).iter() {
        match ranges.last_mut() {
            Some(last) if !last.1.is_ascii() && run_of(last.1) == run_of(range.start()) => {
                last.1 = range.end()
            }
            _ => ranges.push((range.start(), range.end())),
        }
    }
    let mut ranges: Vec<_> = ranges
        .into_iter()
        .flat_map(|range| split(range, syntax))
        .collect();
    ranges.sort_by_key(|&(start, end)| match start {
        ']' if syntax == Emacs => 0,
        'a'..='z' => 1,
        'A'..='Z' => 2,
        '0'..='9' => 3,
        '^' if start == end => 5,
        '-' if start == end => 6,
        _ => 4,
    });
    let member = |value: char, is_last: bool| {
        let special = match value {
            _ if syntax == Emacs => false,
            '-' => !is_last || flags.class_sets,
            ' ' | '#' => {
                flags.verbose_classes
                    || flags.verbose && matches!(syntax, Regex | Boolean | Rust | Java)
            }
            _ => r"\[]".contains(value) || flags.class_sets && "(){}/|".contains(value),
        };
        spelled(value, special, syntax, flags)
    };
    let mut text = named.to_owned();
    for (index, &(start, end)) in ranges.iter().enumerate() {
        if start == ']' && syntax == Emacs {
            text.insert(0, ']');
        } else if start == end {
            text += &member(start, index + 1 == ranges.len());
        } else {
            text += &format!("{}-{}", member(start, false), member(end, false));
        }
    }
    match (text.as_str(), syntax) {
        ("^-", Emacs) => "-^".to_owned(),
        _ if text.starts_with('^') && syntax != Emacs => format!(r"\{text}"),
        _ => text,
    }
}

/// Breaks up a range that is short or all punctuation, or that Emacs could not write.
fn split((start, end): (char, char), syntax: Syntax) -> Vec<(char, char)> {
    let members = || start..=end;
    let is_short = members().nth(2).is_none()
        || members().nth(6).is_none() && !members().any(char::is_alphanumeric);
    if is_short {
        return members().map(|member| (member, member)).collect();
    }
    let is_awkward = |edge: char| syntax == Emacs && "]^-".contains(edge);
    // `[.-9]` hides that it holds the digits.
    let runs_into =
        |edge: char, other: char| edge.is_ascii_punctuation() && other.is_ascii_alphanumeric();
    let hides_digits = ('*'..'0').contains(&start) && (':'..='@').contains(&end);
    if is_awkward(start) || runs_into(start, end) || hides_digits {
        let rest = split((members().nth(1).unwrap_or(end), end), syntax);
        [vec![(start, start)], rest].concat()
    } else if is_awkward(end) || runs_into(end, start) || end == ' ' {
        let rest = split((start, members().nth_back(1).unwrap_or(start)), syntax);
        [rest, vec![(end, end)]].concat()
    } else {
        vec![(start, end)]
    }
}
