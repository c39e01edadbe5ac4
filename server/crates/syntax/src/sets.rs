//! Sets of characters: the cached tables, complement and case folding.

use std::sync::LazyLock;

use regex_syntax::hir::{Class, HirKind};

use crate::{CharRange, CharSet, Flags, Syntax};

/// Unicode's `\w`.
pub fn word_set() -> &'static CharSet {
    &WORD.set
}

pub(crate) fn ascii_word_set() -> &'static CharSet {
    &ASCII_WORD.set
}

pub(crate) fn alphanumeric_word_set() -> &'static CharSet {
    &ALPHANUMERIC_WORD.set
}

/// A character in all its cases.
pub fn cases(character: char) -> CharSet {
    let mut set = single(character);
    set.case_fold_simple();
    set
}

/// The characters of `set`, in order.
pub fn members(set: &CharSet) -> impl Iterator<Item = char> + '_ {
    set.iter().flat_map(|range| range.start()..=range.end())
}

/// The member of `set` that is easiest to read, for a witness or an example.
pub fn readable_member(set: &CharSet) -> Option<char> {
    readability(set).map(|(_, member)| member)
}

/// The [`readable_member`] after its rank, by which sets can be sorted: the lower, the more readable.
pub fn readability(set: &CharSet) -> Option<(usize, char)> {
    const READABLE: [(char, char); 10] = [
        ('a', 'z'),
        ('0', '9'),
        ('A', 'Z'),
        ('!', '~'),
        (' ', ' '),
        ('\n', '\n'),
        ('\t', '\t'),
        ('à', '\u{2ff}'),
        ('\u{370}', char::MAX),
        ('\0', char::MAX),
    ];
    READABLE
        .iter()
        .enumerate()
        .find_map(|(rank, &(low, high))| {
            let range = set.iter().find(|range| range.end() >= low)?;
            (range.start() <= high).then(|| (rank, range.start().max(low)))
        })
}

/// Every character.
pub fn any_set() -> CharSet {
    from_pairs(&[('\0', char::MAX)])
}

/// Whether `set` holds `character`.
pub fn contains(set: &CharSet, character: char) -> bool {
    let ranges = set.ranges();
    let index = ranges.partition_point(|range| range.end() < character);
    ranges
        .get(index)
        .is_some_and(|range| range.start() <= character)
}

/// The characters that are not in `set`.
///
/// `CharSet::negate` invents a range where two others meet at the surrogate gap.
pub fn complement(set: &CharSet) -> CharSet {
    let mut gaps = Vec::with_capacity(set.ranges().len() + 1);
    let mut next = Some('\0');
    for range in set.iter() {
        if let Some(start) = next
            && let Some(end) = (start..range.start()).next_back()
        {
            gaps.push(CharRange::new(start, end));
        }
        next = (range.end()..=char::MAX).nth(1);
    }
    gaps.extend(next.map(|start| CharRange::new(start, char::MAX)));
    CharSet::new(gaps)
}

/// Adds the simple Unicode case foldings of the characters in `set`.
pub fn case_fold(set: &mut CharSet) {
    // The library visits every character, which for a wide set takes milliseconds.
    if set.iter().map(CharRange::len).sum::<usize>() < 256 {
        return set.case_fold_simple();
    }
    let mut missing = Vec::new();
    for range in set.iter() {
        let first = CASE_PAIRS.partition_point(|&(from, _)| from < range.start());
        let pairs = CASE_PAIRS[first..]
            .iter()
            .take_while(|&&(from, _)| from <= range.end());
        let outside = pairs
            .filter(|(_, to)| !(range.start()..=range.end()).contains(to) && !contains(set, *to));
        missing.extend(outside.map(|&(_, to)| CharRange::new(to, to)));
    }
    set.union(&CharSet::new(missing));
}

/// Each character with each of its other cases, in order.
static CASE_PAIRS: LazyLock<Vec<(char, char)>> = LazyLock::new(|| {
    let mut pairs = Vec::new();
    for from in members(&table(r"[\p{Cased}\p{CWCM}]")) {
        pairs.extend(
            members(&cases(from))
                .filter(|&to| to != from)
                .map(|to| (from, to)),
        );
    }
    pairs
});

/// Which characters are cases of each other.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Folding {
    None,
    Ascii,
    /// Unicode's, but never between ASCII and the rest: Emacs, JavaScript without `u`, and PHP's `r`.
    Apart,
    /// Those with the same lower case, so not `σ` and `ς`: .NET.
    ByLowerCase,
    /// Unicode's, but never from the rest into ASCII: Java's classes.
    Outward,
    Unicode,
}

impl Folding {
    pub fn of(syntax: Syntax, flags: Flags) -> Folding {
        match syntax {
            _ if !flags.ignore_case => Folding::None,
            Syntax::Emacs => Folding::Apart,
            Syntax::DotNet => Folding::ByLowerCase,
            Syntax::Java if !flags.unicode_case => Folding::Ascii,
            _ if flags.unicode || flags.unicode_case => match flags.restricts_case {
                true => Folding::Apart,
                false => Folding::Unicode,
            },
            Syntax::Go | Syntax::Ruby => Folding::Unicode,
            Syntax::JavaScript => Folding::Apart,
            _ => Folding::Ascii,
        }
    }

    pub fn apply(self, set: &mut CharSet) {
        let within = |set: &mut CharSet, start, end| {
            let bounds = from_pairs(&[(start, end)]);
            let mut part = set.clone();
            part.intersect(&bounds);
            case_fold(&mut part);
            part.intersect(&bounds);
            set.union(&part);
        };
        match self {
            Folding::None => {}
            Folding::Ascii => within(set, '\0', '\x7f'),
            Folding::Apart => {
                within(set, '\0', '\x7f');
                within(set, '\u{80}', char::MAX);
            }
            Folding::ByLowerCase => {
                let mut folded = set.clone();
                case_fold(&mut folded);
                folded.difference(set);
                let added = members(&folded).filter(|&other| {
                    members(&cases(other)).any(|case| {
                        contains(set, case) && case.to_lowercase().eq(other.to_lowercase())
                    })
                });
                let added = CharSet::new(added.map(|other| CharRange::new(other, other)));
                set.union(&added);
            }
            Folding::Outward => {
                let mut ascii = from_pairs(&[('\0', '\x7f')]);
                ascii.intersect(set);
                case_fold(&mut ascii);
                within(set, '\u{80}', char::MAX);
                set.union(&ascii);
            }
            Folding::Unicode => case_fold(set),
        }
    }
}

pub(crate) fn from_pairs(pairs: &[(char, char)]) -> CharSet {
    CharSet::new(pairs.iter().map(|&(start, end)| CharRange::new(start, end)))
}

/// The set of one character.
pub fn single(character: char) -> CharSet {
    from_pairs(&[(character, character)])
}

/// What `.` matches.
pub(crate) fn dot(syntax: Syntax, flags: Flags) -> CharSet {
    match flags.dot_all {
        true => any_set(),
        false => complement(&flags.lines(syntax).terminators.set()),
    }
}

/// What `\d`, `\W` and the like match, if the dialect has a class with this letter.
pub(crate) fn shorthand(letter: char, syntax: Syntax, flags: Flags) -> Option<&'static CharSet> {
    use Syntax::*;
    let unicode = flags.has_unicode_class(letter.to_ascii_uppercase()) && syntax != JavaScript;
    let cached: &Cached = match (letter.to_ascii_lowercase(), syntax) {
        ('d', _) if unicode => &DIGIT,
        ('d', _) => &ASCII_DIGIT,
        ('w', Python | Php) if unicode => &ALPHANUMERIC_WORD,
        ('w', DotNet) => &DOTNET_WORD,
        ('w', _) if unicode => &WORD,
        ('w', JavaScript | Go) if Folding::of(syntax, flags) == Folding::Unicode => {
            &FOLDED_ASCII_WORD
        }
        ('w', _) => &ASCII_WORD,
        ('s', JavaScript) => &JAVASCRIPT_SPACE,
        ('s', Go) => &GO_SPACE,
        ('s', Python) if unicode => &PYTHON_SPACE,
        ('s', Php) if unicode => &PCRE_SPACE,
        ('s', _) if unicode => &SPACE,
        ('s', _) => &ASCII_SPACE,
        ('h', Ruby) => &HEX_DIGIT,
        ('h', Regex | Boolean | Java | Php) => &HORIZONTAL_SPACE,
        ('v', Java | Php) => &VERTICAL_SPACE,
        _ => return None,
    };
    Some(if letter.is_ascii_uppercase() {
        &cached.complement
    } else {
        &cached.set
    })
}

/// The characters that `\R` matches on their own.
pub(crate) fn vertical_space() -> CharSet {
    VERTICAL_SPACE.set.clone()
}

/// A class from `regex-syntax`'s Unicode tables, written in its notation.
pub(crate) fn look_up(class: &str) -> Option<CharSet> {
    Some(match regex_syntax::parse(class).ok()?.into_kind() {
        HirKind::Class(Class::Unicode(set)) => set,
        HirKind::Literal(literal) => single(str::from_utf8(&literal.0).ok()?.chars().next()?),
        _ => CharSet::empty(),
    })
}

pub(crate) fn table(class: &str) -> CharSet {
    look_up(class).expect("a built-in class is well formed")
}

struct Cached {
    set: CharSet,
    complement: CharSet,
}

macro_rules! cached {
    ($($name:ident = $class:literal;)*) => {$(
        static $name: LazyLock<Cached> = LazyLock::new(|| {
            let set = table($class);
            Cached { complement: complement(&set), set }
        });
    )*};
}

cached! {
    DIGIT = r"\d";
    WORD = r"\w";
    SPACE = r"\s";
    ASCII_DIGIT = "[0-9]";
    ASCII_WORD = "[0-9A-Za-z_]";
    ASCII_SPACE = r"[\t-\r ]";
    ALPHANUMERIC_WORD = r"[\pL\pN_]";
    JAVASCRIPT_SPACE = r"[\s\x{feff}--\x85]";
    PYTHON_SPACE = r"[\s\x1c-\x1f]";
    FOLDED_ASCII_WORD = "(?i)[0-9a-z_]";
    DOTNET_WORD = r"[\pL\p{Mn}\p{Mc}\p{Nd}\p{Pc}]";
    PCRE_SPACE = r"[\s\x{180e}]";
    GO_SPACE = r"[\t\n\f\r ]";
    HEX_DIGIT = "[0-9A-Fa-f]";
    HORIZONTAL_SPACE = r"[\t\p{Zs}\x{180e}]";
    VERTICAL_SPACE = r"[\n-\r\x85\x{2028}\x{2029}]";
}
