//! Where Derivex knowingly differs from a host. Each entry is also in `docs/syntax.md`.

use derivex_engine::Syntax::{self, *};
use derivex_syntax::{Condition, Flags, Kind, Node, parse};
use regex::Regex as Filter;

use crate::Aspect::{self, *};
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

const KNOWN: &[Difference] = &[
    // We follow a newer version of the host than Debian 12 has.
    (
        JavaScript,
        Leniency,
        r"\(\?[-ims]+:|\(\?<[^=!].*\|.*\(\?<[^=!]",
        "",
    ),
    (Python, Leniency, r"\\z", ""),
    (Python, Span, r"\\B", "^$"),
    (
        Go,
        Leniency,
        r"\(\?<\w|\\[pP](\{\^?(Letter|ASCII|Punct|[a-z]|Grek|Han.)|[a-z])",
        "",
    ),
    (Java, Leniency, r"\\p\{IsEmoji", ""),
    (Java, Span, r"\\[bB]", r"[^\x00-\x7f]"),
    (Php, Refusal, r"\{,\d", ""),
    (Php, Leniency, LOOKBEHIND, ""),
    (Php, Span, r"\\[pP]\{", "\u{301}"),
    (DotNet, Span, IGNORES_CASE, KELVIN_OR_LONG_S),
    (DotNet, Span, r"\[:\^?\w*:\]", ""),
    (Ruby, Span, r"\\[bB]|(?i)word", "\u{200d}"),
    // Faults of the versions in Debian 12.
    (Php, Span, r"\\X", "[🇫🇷😀]"),
    (Regex, Span, r"\\X", "[🇫🇷😀]"),
    (Ruby, Span, IGNORES_CASE, "[éÉ]"),
    (DotNet, Span, r"(\)|\\[bB])(\+|\{\d,\d?\})\?|\\k<1>", ""),
    (Emacs, Span, r"\\\)(\\\{[12],\\\}|\*\*)", ""),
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
    // Python 3.11 keeps what a possessive loop captured on a path that failed.
    (Python, Groups, r"\)([*+?]|\{[\d,]*\})\+", ""),
    // Ruby 3.1 can report a group that ends before it starts.
    (Ruby, Groups, r"\)\{1\}\{2\}", ""),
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
    // Mono can fail a conditional if it has no second branch, and takes no flags in one.
    (DotNet, Leniency, r"\(\?\([^\d]", ""),
    (DotNet, Span, r"\(\?\(\d", ""),
    // Only a change of script to or from Latin ends a word.
    (Emacs, Span, r"\\[bB<>]", r"[^\x00-\u024f][^\x00-\u024f]"),
    // Emacs before 30 lets a quantifier after these take in what comes before them.
    (Emacs, Refusal, r"\\_?[`'bB<>]([*+?]|\\\{)", ""),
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
const IGNORES_CASE: &str = r"\(\?\w*[iI]|/\w*i\w*$";
const KELVIN_OR_LONG_S: &str = "[\u{212a}\u{17f}]";

pub struct Differences {
    syntax: Syntax,
    filters: Vec<(Aspect, Filter, Filter)>,
}

impl Differences {
    pub fn of(syntax: Syntax) -> Self {
        let filter = |filter| Filter::new(&format!("(?s){filter}")).unwrap();
        let own = KNOWN.iter().filter(|known| known.0 == syntax);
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
