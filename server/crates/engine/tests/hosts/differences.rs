//! Where Derivex knowingly differs from a host. Each entry is also in `docs/syntax.md`.

use derivex_engine::Syntax::{self, *};
use derivex_syntax::{Condition, Flags, Kind, Node, parse};
use regex::Regex as Filter;

use crate::Aspect::{self, *};
use crate::driver::Version;
use crate::generate::Case;

/// Takes out of a case what the host does not see as whole characters.
pub fn restrict(syntax: Syntax, case: &mut Case) {
    let is_shared = |character: char| match syntax {
        JavaScript if !case.flags.contains(['u', 'v']) => character.len_utf16() == 1,
        DotNet => character.len_utf16() == 1,
        Php if !case.flags.contains('u') => character.is_ascii(),
        Regex => character != '\r',
        _ => true,
    };
    case.pattern.retain(is_shared);
    case.texts
        .iter_mut()
        .for_each(|text| text.retain(is_shared));
}

/// A dialect, the most basic aspect that may differ, and filters for `pattern/flags` and for the text.
type Difference = (Syntax, Aspect, &'static str, &'static str);

/// What differs only from a host that is older than the given version.
const UNTIL: &[(Version, Difference)] = &[
    // We follow a newer version.
    ((23, 0), (JavaScript, Leniency, NEW_IN_ES2025, "")),
    ((3, 14), (Python, Leniency, r"\\z", "")),
    ((3, 14), (Python, Span, r"\\B", "^$")),
    ((1, 25), (Go, Leniency, NEW_IN_GO, "")),
    ((21, 0), (Java, Leniency, r"\\p\{IsEmoji", "")),
    ((19, 0), (Java, Span, r"\\[bB]", r"[^\x00-\x7f]")),
    ((10, 43), (Php, Refusal, r"\{,\d", "")),
    ((10, 43), (Php, Leniency, LOOKBEHIND, "")),
    ((10, 45), (Php, Leniency, NEW_IN_PCRE, "")),
    ((10, 43), (Php, Span, r"\\[pP]\{", "\u{301}")),
    ((7, 0), (DotNet, Span, IGNORES_CASE, KELVIN_OR_LONG_S)),
    ((7, 0), (DotNet, Span, r"\[:\^?\w*:\]", "")),
    ((3, 5), (Ruby, Span, r"\\[bB]|(?i)word", "\u{200d}")),
    // Faults of those versions.
    ((10, 43), (Php, Span, r"\\X", "[🇫🇷😀]")),
    ((10, 43), (Regex, Span, r"\\X", "[🇫🇷😀]")),
    ((3, 5), (Ruby, Span, IGNORES_CASE, "[éÉ]")),
    ((7, 0), (DotNet, Span, LAZY_LOOP, "")),
    ((29, 0), (Emacs, Span, r"\\\)(\\\{[12],\\\}|\*\*)", "")),
    // Mono can fail a conditional if it has no second branch.
    ((7, 0), (DotNet, Span, r"\(\?\(", "")),
    // Python keeps what a possessive loop captured on a path that failed.
    ((3, 12), (Python, Groups, r"\)([*+?]|\{[\d,]*\})\+", "")),
    // Emacs lets a quantifier after these take in what comes before them.
    ((30, 0), (Emacs, Refusal, QUANTIFIED_BOUNDARY, "")),
];

/// What differs only from a host of the given version or a later one.
const SINCE: &[(Version, Difference)] = &[
    // A pattern that PCRE2 10.42 takes keeps the meaning that it has there.
    ((10, 43), (Php, Refusal, r"\{[\d,]* [\d, ]*\}", "")),
    (
        (10, 43),
        (Php, Span, r"\\[wWbB]|Xwd|word|\[:[<>]", "\u{301}"),
    ),
    ((10, 43), (Php, Leniency, r"(^|[(|])\{,\d", "")),
    ((10, 45), (Php, Span, CASE_OF_PROPERTY, "")),
    ((10, 45), (Php, Leniency, r"\\x[^\da-fA-F{]", "")),
    ((10, 45), (Php, Leniency, RESET_IN_LOOKAROUND, "")),
    ((10, 45), (Regex, Leniency, RESET_IN_LOOKAROUND, "")),
    // PCRE refuses an unbounded repetition in a lookbehind even where it adds no length.
    ((10, 43), (Php, Leniency, UNBOUNDED_LOOKBEHIND, "")),
    // The inside of an extended class is not checked.
    ((10, 45), (Php, Leniency, r"\(\?\[", "")),
];

const KNOWN: &[Difference] = &[
    // After a conditional that tests a lookaround, .NET takes the next plain group for one that does not capture.
    (DotNet, Leniency, r"\(\?\(\?.*\([^?]", ""),
    // Ruby can report a group that ends before it starts.
    (Ruby, Groups, r"\)\{1\}\{2\}", ""),
    (Go, Leniency, "Grek", ""),
    // Folding the case of a lookbehind can change its length in Ruby, which matches `ß` with `ss`.
    (
        Ruby,
        Leniency,
        r"\(\?<[=!].*/\w*i\w*$|\(\?i.*\(\?<[=!]|\(\?~",
        "",
    ),
    (Ruby, Leniency, r"-\[", ""),
    // Ruby unsets a group when it enters it again, which shows only from inside that group.
    (Ruby, Span, SELF_REFERENCE, ""),
    (Python, Groups, SELF_REFERENCE, ""),
    (Python, Leniency, r"^\(\?a\).*/u$", ""),
    // Java ends a loop at an empty iteration even if more are required.
    (Java, Span, r"\)\{2", ""),
    (Emacs, Span, "upper|lower", KELVIN_OR_LONG_S),
    // The names of characters are not at hand.
    (Python, Leniency, r"\\N\{", ""),
    (Java, Leniency, r"\\N\{", ""),
    // Whether Java takes an unbounded lookbehind, and what it then finds, depends on an overflow.
    (Java, Leniency, r"\(\?<[=!].*([*+]|,\})", ""),
    // Java keeps what was captured on a path that failed, in a lookaround, an atomic group or a
    // loop of fixed length.
    (
        Java,
        Groups,
        r"\(\?([=!>]|<[=!])|[*+?}]\+|\)\)[*+?{]|\(\)[*+?{]",
        "",
    ),
    (Ruby, Span, IGNORES_CASE, KELVIN_OR_LONG_S),
    (Php, Span, r"\[\[:[<>]:\]\][*+?{]", ""),
    // PCRE skips to a likely start before it meets the verb.
    (Php, Span, "COMMIT", ""),
    (Regex, Span, "COMMIT", ""),
    // Go lets a second quantifier follow the first if flags stand between them.
    (Go, Refusal, r"[*+?}]\(\?[-\w]*\)[*+?{]", ""),
    // Numbers that no group has, between those that `(?<2>…)` gives.
    (DotNet, Leniency, r"\(\?<\d", ""),
    // Only a change of script to or from Latin ends a word.
    (Emacs, Span, r"\\[bB<>]", r"[^\x00-\u024f][^\x00-\u024f]"),
    // The search's syntax takes more than PCRE.
    (
        Regex,
        Leniency,
        r"([$^]|\\[AGKZzbB]|\(\?#c\))[*+?{]|[*+?}]([*{]|[+?][+?])|\(\?<[=!]|\(\*nlb",
        "",
    ),
];

/// What [`Differences::excuse`] puts before a pattern in which a group refers to itself.
const SELF_REFERENCE: &str = "self-reference ";
const LOOKBEHIND: &str = r"\(\?<[=!]|\(\*(.lb|\w+behind):";
const UNBOUNDED_LOOKBEHIND: &str = r"(\(\?<[=!]|\(\*(.lb|\w+behind):).*([*+]|,\})";
const NEW_IN_ES2025: &str = r"\(\?[-ims]+:|\(\?<[^=!].*\|.*\(\?<[^=!]";
const NEW_IN_GO: &str = r"\(\?<\w|\\[pP](\{\^?(Letter|ASCII|Punct|[a-z]|Han.)|[a-z])";
const NEW_IN_PCRE: &str = r"\(\?[-\w]*[ar]|/\w*r$|\(\?\[|\\x\{ |\\x\{\w* |\[.*\\k|\\[pP]\{[-_ ]";
const CASE_OF_PROPERTY: &str = r"\(\?\W?\w*i.*\\[pP]\{\^?L[ul]|\\[pP]\{\^?L[ul].*/\w*i\w*$";
const RESET_IN_LOOKAROUND: &str = r"\((\?<?[=!]|\*\w+:).*\\K";
const LAZY_LOOP: &str = r"(\)|\\[bB])(\+|\{\d,\d?\})\?|\\k<1>";
const QUANTIFIED_BOUNDARY: &str = r"\\_?[`'bB<>]([*+?]|\\\{)";
const IGNORES_CASE: &str = r"\(\?\w*[iI]|/\w*i\w*$";
const KELVIN_OR_LONG_S: &str = "[\u{212a}\u{17f}]";

pub struct Differences {
    syntax: Syntax,
    filters: Vec<(Aspect, Filter, Filter)>,
}

impl Differences {
    pub fn of(syntax: Syntax, version: Version) -> Self {
        let filter = |filter| Filter::new(&format!("(?s){filter}")).unwrap();
        let older = UNTIL.iter().filter(|(until, _)| version < *until);
        let newer = SINCE.iter().filter(|(since, _)| version >= *since);
        let all = older.chain(newer).map(|(_, known)| known).chain(KNOWN);
        let own = all.filter(|known| known.0 == syntax);
        let filters =
            own.map(|&(_, aspect, pattern, text)| (aspect, filter(pattern), filter(text)));
        Differences {
            syntax,
            filters: filters.collect(),
        }
    }

    /// Whether a known difference accounts for a disagreement.
    pub fn excuse(&self, aspect: Aspect, case: &Case, text: &str) -> bool {
        let prefix = if has_self_reference(self.syntax, case) {
            SELF_REFERENCE
        } else {
            ""
        };
        let written = format!("{prefix}{}/{}", case.pattern, case.flags);
        self.filters.iter().any(|(from, patterns, texts)| {
            aspect >= *from && patterns.is_match(&written) && texts.is_match(text)
        })
    }
}

fn has_self_reference(syntax: Syntax, case: &Case) -> bool {
    let refers_to_itself = |node: &Node| {
        match node.kind {
        Kind::Group { index: Some(own), .. } => node.has(|kind| {
            matches!(*kind, Kind::Backreference { index, .. } | Kind::Condition(Condition::Captured(index)) if index == own)
        }),
        _ => false,
    }
    };
    let flags = Flags::of(syntax).with_letters(syntax, &case.flags);
    let pattern = flags.and_then(|flags| parse(&case.pattern, syntax, flags));
    pattern.is_ok_and(|pattern| pattern.root.find(&refers_to_itself).is_some())
}
