//! Classes that have a name: `\p{Greek}` and `[:alpha:]`.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use crate::sets::{case_fold, look_up};
use crate::{CharSet, Flags, Syntax};

/// The class `\p{name}`, with its case foldings if `fold`.
pub(crate) fn property(name: &str, syntax: Syntax, flags: Flags, fold: bool) -> Option<CharSet> {
    if !name
        .chars()
        .all(|c| c.is_ascii_alphanumeric() || " _-=:.&".contains(c))
    {
        return None;
    }
    let lower = name.to_ascii_lowercase();
    let class = match (syntax, lower.as_str()) {
        (Syntax::Java, _) if posix_class(&lower, false).is_some() => {
            posix_class(&lower, flags.unicode)
        }
        (Syntax::Ruby, _) => posix_class(&lower, true),
        (Syntax::Php, "xan") => Some(r"[\pL\pN]"),
        (Syntax::Php, "xwd") => Some(r"[\pL\pN_]"),
        (Syntax::Php, "xsp" | "xps") => Some(r"\s"),
        (Syntax::Php, "l&") => Some(r"\p{LC}"),
        _ => None,
    };
    cached(
        class.map_or_else(|| format!(r"\p{{{name}}}"), str::to_owned),
        fold,
    )
}

/// The class `[:name:]`.
pub(crate) fn posix(name: &str, unicode: bool) -> Option<CharSet> {
    cached(posix_class(name, unicode)?.to_owned(), false)
}

fn posix_class(name: &str, unicode: bool) -> Option<&'static str> {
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

/// A class in `regex-syntax`'s notation, remembered because each keystroke asks for it again.
pub(crate) fn cached(class: String, fold: bool) -> Option<CharSet> {
    /// A name has endless spellings, so the cache starts afresh at this size.
    const CAPACITY: usize = 256;
    static CACHE: Mutex<BTreeMap<(String, bool), CharSet>> = Mutex::new(BTreeMap::new());

    let key = (class, fold);
    let mut cache = CACHE.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(set) = cache.get(&key) {
        return Some(set.clone());
    }
    let mut set = look_up(&key.0)?;
    if fold {
        case_fold(&mut set);
    }
    if cache.len() >= CAPACITY {
        cache.clear();
    }
    cache.insert(key, set.clone());
    Some(set)
}
