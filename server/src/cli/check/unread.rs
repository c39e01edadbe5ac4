//! Counts the source files in languages whose regexes are not found, so that a clean result is not
//! taken to speak for them.

use std::collections::BTreeMap;
use std::path::Path;

const LANGUAGES: &[(&str, &[&str])] = &[
    ("Astro", &["astro"]),
    ("Awk", &["awk"]),
    ("C", &["c", "h"]),
    ("C++", &["cc", "cpp", "cxx", "hh", "hpp"]),
    ("Clojure", &["clj", "cljc", "cljs"]),
    ("CoffeeScript", &["coffee"]),
    ("Common Lisp", &["lisp"]),
    ("Crystal", &["cr"]),
    ("Cython", &["pyx"]),
    ("Dart", &["dart"]),
    ("Elixir", &["ex", "exs"]),
    ("ERB", &["erb"]),
    ("Erlang", &["erl"]),
    ("F#", &["fs", "fsx"]),
    ("Groovy", &["gradle", "groovy"]),
    ("Haskell", &["hs"]),
    ("Julia", &["jl"]),
    ("Jupyter", &["ipynb"]),
    ("Kotlin", &["kt", "kts"]),
    ("Lua", &["lua"]),
    ("Nim", &["nim"]),
    ("Objective-C", &["m", "mm"]),
    ("OCaml", &["ml"]),
    ("Perl", &["pl", "pm"]),
    ("PowerShell", &["ps1", "psm1"]),
    ("R", &["r"]),
    ("Razor", &["cshtml", "razor"]),
    ("Scala", &["scala"]),
    ("Scheme", &["rkt", "scm"]),
    ("shell", &["bash", "fish", "sh", "zsh"]),
    ("SQL", &["sql"]),
    ("Swift", &["swift"]),
    ("Tcl", &["tcl"]),
    ("Vim script", &["vim"]),
    ("Visual Basic", &["vb"]),
    ("Zig", &["zig"]),
];

/// The name of a file's programming language, if it is one that is not read.
pub fn language_of(path: &Path) -> Option<&'static str> {
    let extension = path.extension()?.to_str()?.to_ascii_lowercase();
    let mut languages = LANGUAGES.iter();
    languages
        .find(|it| it.1.contains(&extension.as_str()))
        .map(|it| it.0)
}

/// The number of files in each such language.
#[derive(Default)]
pub struct Unread(BTreeMap<&'static str, usize>);

impl Unread {
    pub fn add(&mut self, language: Option<&'static str>) {
        if let Some(language) = language {
            *self.0.entry(language).or_default() += 1;
        }
    }

    /// A remark on them, the commonest first, if there are any.
    pub fn describe(&self) -> Option<String> {
        let mut counts: Vec<_> = self.0.iter().collect();
        counts.sort_by_key(|(_, count)| std::cmp::Reverse(**count));
        let parts: Vec<String> = counts
            .iter()
            .map(|(name, count)| format!("{count} {name}"))
            .collect();
        let files = super::count(
            self.0.values().sum(),
            "source file was",
            "source files were",
        );
        (!parts.is_empty()).then(|| {
            format!(
                "{files} not read, in languages that are not checked: {}",
                parts.join(", ")
            )
        })
    }
}
