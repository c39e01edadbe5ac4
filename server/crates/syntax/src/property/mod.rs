//! Classes that have a name: `\p{Greek}` and `[:alpha:]`.
//!
//! The tables are `regex-syntax`'s, which takes a name in any spelling. Each host takes fewer
//! spellings and has names of its own, so a name is first translated to a class in that crate's notation.

mod names;
mod posix;

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use crate::Syntax::{self, *};
use crate::sets::{Folding, case_fold, look_up};
use crate::{CharSet, Flags};
use names::{block, is_category, is_script, loose};
pub(crate) use posix::{posix, posix_in};

/// What a name stands for.
pub(crate) enum Property {
    Set(CharSet),
    /// One of JavaScript's properties of strings.
    Strings,
    /// The host has it, but our tables do not.
    NotAtHand,
}

/// The class that is `\p{name}` in the dialect, with case folding applied as the dialect does.
pub(crate) fn property(name: &str, syntax: Syntax, flags: Flags) -> Option<Property> {
    if !name
        .chars()
        .all(|c| c.is_ascii_alphanumeric() || " _-=:.&".contains(c))
    {
        return None;
    }
    let class = match syntax {
        JavaScript if flags.class_sets && names::is_property_of_strings(name) => {
            return Some(Property::Strings);
        }
        JavaScript => javascript(name),
        Go => go(name),
        Java => java(name, flags),
        Ruby => ruby(name),
        Php => php(name),
        DotNet => dotnet(name, flags),
        Rust => Some(named(name)),
        _ => known(name)
            .or_else(|| php(name))
            .or_else(|| java(name, flags))
            .or_else(|| ruby(name))
            .or_else(|| dotnet(name, flags)),
    }?;
    let folds =
        Folding::of(syntax, flags) == Folding::Unicode && !matches!(syntax, Java | Php | DotNet);
    match cached(class, folds) {
        Some(set) => Some(Property::Set(set)),
        None => (syntax.is_host() && syntax != Rust).then_some(Property::NotAtHand),
    }
}

/// Why `\p{name}` is refused, with the dialect's own spelling if that is all that is wrong.
pub(crate) fn unknown(name: &str, syntax: Syntax, flags: Flags) -> String {
    let mut message = format!("`{name}` is not a Unicode property, script or category");
    if syntax.is_host() {
        message += &format!(" in {}", syntax.title());
    }
    let mut spellings = ["Script=", "Is", "In"]
        .iter()
        .map(|prefix| format!("{prefix}{name}"));
    if let Some(spelling) = spellings.find(|spelling| property(spelling, syntax, flags).is_some()) {
        message += &format!(r"; write `\p{{{spelling}}}`");
    }
    message
}

/// Whether the property is that of being in one case, so that ignoring case would undo it.
pub(crate) fn names_a_case(name: &str) -> bool {
    let name = loose(name.rsplit(['=', ':']).next().unwrap_or(name));
    let name = name.trim_start_matches("is").trim_start_matches("java");
    matches!(name, "lu" | "ll" | "lt")
        || ["upper", "lower", "title"]
            .iter()
            .any(|case| name.starts_with(case))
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

fn named(name: &str) -> String {
    // No character is a surrogate, so the tables leave that category out.
    match loose(name).trim_start_matches("gc=") {
        "cs" | "surrogate" => r"[^\s\S]".to_owned(),
        // They also leave out the script of the characters that have none.
        script if matches!(script.rsplit(['=', ':']).next(), Some("unknown" | "zzzz")) => {
            r"[\p{Cn}\p{Co}]".to_owned()
        }
        _ => format!(r"\p{{{name}}}"),
    }
}

/// The class for a name in any spelling, if the tables have it.
fn known(name: &str) -> Option<String> {
    Some(named(name)).filter(|class| cached(class.clone(), false).is_some())
}

/// The same, but not for the spellings with `Is` or `=` that only `regex-syntax` takes.
fn known_plainly(name: &str) -> Option<String> {
    known(name).filter(|_| !name.contains(['=', ':']) && !loose(name).starts_with("is"))
}

fn javascript(name: &str) -> Option<String> {
    match name.split_once('=') {
        Some(("General_Category" | "gc", value)) => {
            names::is_category_or_alias(value).then(|| named(&format!("gc={value}")))
        }
        Some(("Script" | "sc" | "Script_Extensions" | "scx", value)) => {
            (names::is_capitalised(value) && is_script(value)).then(|| named(name))
        }
        Some(_) => None,
        None if names::is_category_or_alias(name) => Some(named(&format!("gc={name}"))),
        None => names::is_javascript_binary(name).then(|| named(name)),
    }
}

/// Go 1.25 takes any spelling of a category or a script.
fn go(name: &str) -> Option<String> {
    let is_special = matches!(&*loose(name), "any" | "ascii" | "assigned" | "cs");
    known_plainly(name)
        .filter(|_| is_special || is_script(name) || known(&format!("gc={name}")).is_some())
}

fn java(name: &str, flags: Flags) -> Option<String> {
    let class = match name.split_once('=') {
        Some((key, value)) => match &*key.to_ascii_lowercase() {
            "sc" | "script" => return is_script(value).then(|| named(value)),
            "blk" | "block" => return block(value),
            "gc" | "general_category" => names::java_own(value)
                .map(str::to_owned)
                .or_else(|| posix::java(value, false))
                .or_else(|| is_category(value).then(|| named(value))),
            _ => None,
        },
        None => match name.split_at_checked(2) {
            Some(("In", name)) => return block(name),
            Some(("Is", name)) => names::java_binary(name)
                .map(str::to_owned)
                .or_else(|| posix::java(name, true))
                .or_else(|| names::java_own(name).map(str::to_owned))
                .or_else(|| (is_category(name) || is_script(name)).then(|| named(name))),
            _ => posix::java(name, flags.unicode)
                .or_else(|| names::java_own(name).map(str::to_owned))
                .or_else(|| is_category(name).then(|| named(name))),
        },
    }?;
    // Under `i` a class of one case takes in the others, and no other class changes.
    Some(match &*class {
        _ if !flags.ignore_case => class,
        "[a-z]" | "[A-Z]" => "[A-Za-z]".to_owned(),
        r"\p{Lu}" | r"\p{Ll}" | r"\p{Lt}" => named("LC"),
        r"\p{Lowercase}" | r"\p{Uppercase}" => named("Cased"),
        _ => class,
    })
}

fn ruby(name: &str) -> Option<String> {
    let name = loose(name);
    match &*name {
        "punct" => Some(named("P")),
        "xposixpunct" => posix::class("punct", true).map(str::to_owned),
        _ if name.starts_with("age=") || name.starts_with("graphemeclusterbreak=") => known(&name),
        _ => posix::class(&name, true)
            .map(str::to_owned)
            .or_else(|| known_plainly(&name))
            .or_else(|| block(name.strip_prefix("in").filter(|&name| name != "greek")?)),
    }
}

fn php(name: &str) -> Option<String> {
    let name = loose(name);
    Some(match name.split_once(['=', ':']) {
        Some(("sc" | "script" | "scx" | "scriptextensions", value)) if is_script(value) => {
            named(&name)
        }
        Some(("bc" | "bidiclass", _)) => named(&name),
        Some(_) => return None,
        None => match &*name {
            "xan" => r"[\pL\pN]".to_owned(),
            "xwd" => r"[\pL\pN_]".to_owned(),
            "xsp" | "xps" => r"[\s\x{180e}]".to_owned(),
            "xuc" => r"[$@`\xa0-\x{10ffff}]".to_owned(),
            "l&" => named("LC"),
            "assigned" => return None,
            // Since PCRE 10.40 a script on its own takes in its extensions.
            _ if is_script(&name) && !matches!(&*name, "common" | "inherited") => {
                named(&format!("scx={name}"))
            }
            // Categories go only by their short names.
            _ if name.len() > 2
                && !matches!(&*name, "any" | "ascii")
                && known(&format!("gc={name}")).is_some() =>
            {
                return None;
            }
            _ => known_plainly(&name)?,
        },
    })
}

fn dotnet(name: &str, flags: Flags) -> Option<String> {
    match name {
        "Lu" | "Ll" | "Lt" if flags.ignore_case => Some(named("LC")),
        _ if is_category(name) && name != "LC" => Some(named(name)),
        _ => block(
            name.strip_prefix("Is")
                .filter(|name| !name.contains([' ', '_']) && names::is_capitalised(name))?,
        ),
    }
}
