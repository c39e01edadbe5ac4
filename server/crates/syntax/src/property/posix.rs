//! The POSIX classes, which each host extends to Unicode in its own way.

use super::cached;
use crate::sets::Folding;
use crate::{CharSet, Flags, Syntax};

/// The class `[:name:]`, for ASCII or as Unicode recommends.
pub(crate) fn posix(name: &str, unicode: bool) -> Option<CharSet> {
    cached(class(name, unicode)?.to_owned(), false)
}

/// The class `[:name:]` in a dialect of the Perl family, with case folding applied.
pub(crate) fn posix_in(name: &str, syntax: Syntax, flags: Flags) -> Option<CharSet> {
    let class = if name.ends_with("digit") { 'T' } else { 'P' };
    if syntax == Syntax::Php && flags.has_unicode_class(class) {
        return cached(pcre(name)?.to_owned(), false);
    }
    let mut set = posix(name, syntax == Syntax::Ruby && !flags.ascii_only)?;
    Folding::of(syntax, flags).apply(&mut set);
    Some(set)
}

/// Java's `\p{Alpha}` and the like. For Unicode it takes them in either case.
pub(super) fn java(name: &str, unicode: bool) -> Option<String> {
    const SPELLINGS: &str =
        "ASCII Alnum Alpha Blank Cntrl Digit Graph Lower Print Punct Space Upper XDigit";
    let is_spelled = |spelling: &str| {
        spelling == name || unicode && spelling != "ASCII" && spelling.eq_ignore_ascii_case(name)
    };
    let name = SPELLINGS
        .split(' ')
        .find(|spelling| is_spelled(spelling))?
        .to_ascii_lowercase();
    let class = match &*name {
        "punct" if unicode => r"\pP",
        "xdigit" if unicode => r"[\d\p{Hex}]",
        _ => class(&name, unicode)?,
    };
    Some(class.to_owned())
}

fn pcre(name: &str) -> Option<&'static str> {
    Some(match name {
        "alnum" => r"[\pL\pN]",
        "alpha" => r"\pL",
        "blank" => r"[\t\p{Zs}\x{180e}]",
        "graph" => r"[\pL\pM\pN\pP\pS\p{Cf}--[\x{61c}\x{180e}\x{2066}-\x{2069}]]",
        "lower" => r"\p{Ll}",
        "print" => r"[\pL\pM\pN\pP\pS\p{Cf}\p{Zs}--[\x{61c}\x{2066}-\x{2069}]]",
        "space" => r"[\s\x{180e}]",
        "upper" => r"\p{Lu}",
        "word" => r"[\pL\pN_]",
        _ => return class(name, true),
    })
}

pub(super) fn class(name: &str, unicode: bool) -> Option<&'static str> {
    let (ascii, wide) = match name {
        "alnum" => ("[0-9A-Za-z]", r"[\p{Alphabetic}\d]"),
        "alpha" => ("[A-Za-z]", r"\p{Alphabetic}"),
        "ascii" => (r"[\x00-\x7f]", r"[\x00-\x7f]"),
        "blank" => (r"[\t ]", r"[\t\p{Zs}]"),
        "cntrl" => (r"[\x00-\x1f\x7f]", r"\p{Cc}"),
        "digit" => ("[0-9]", r"\d"),
        "graph" => ("[!-~]", r"[^\s\p{Cc}\p{Cn}]"),
        "lower" => ("[a-z]", r"\p{Lowercase}"),
        "print" => ("[ -~]", r"[^\p{Cc}\p{Cn}\p{Zl}\p{Zp}]"),
        "punct" => ("[[:punct:]]", r"[\pP[:punct:]]"),
        "space" => (r"[\t-\r ]", r"\s"),
        "upper" => ("[A-Z]", r"\p{Uppercase}"),
        "word" => ("[0-9A-Za-z_]", r"\w"),
        "xdigit" => ("[0-9A-Fa-f]", "[0-9A-Fa-f]"),
        _ => return None,
    };
    Some(if unicode { wide } else { ascii })
}
