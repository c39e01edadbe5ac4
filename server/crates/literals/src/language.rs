//! The languages in which regexes are found.

/// A kind of source file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Language {
    /// JavaScript, with JSX.
    JavaScript,
    /// TypeScript, where `<T>x` is a cast.
    TypeScript,
    /// TypeScript with JSX.
    Tsx,
    /// Python.
    Python,
    /// Rust.
    Rust,
    /// Go.
    Go,
    /// Java.
    Java,
    /// C#.
    CSharp,
    /// Ruby.
    Ruby,
    /// PHP.
    Php,
    /// Emacs Lisp.
    EmacsLisp,
    /// The script blocks of an HTML page, or of a Vue or Svelte component.
    Html,
    /// A `.regex` file.
    Regex,
}

impl Language {
    /// The language that an editor calls `id`.
    pub fn from_id(id: &str) -> Option<Language> {
        Some(match id {
            "javascript" | "javascriptreact" | "javascript.jsx" | "js" | "jsx" => Self::JavaScript,
            "typescript" => Self::TypeScript,
            "typescriptreact" | "typescript.tsx" | "tsx" => Self::Tsx,
            "python" => Self::Python,
            "rust" => Self::Rust,
            "go" => Self::Go,
            "java" => Self::Java,
            "csharp" | "cs" => Self::CSharp,
            "ruby" => Self::Ruby,
            "php" => Self::Php,
            "emacs-lisp" | "elisp" | "lisp-interaction" => Self::EmacsLisp,
            "html" | "vue" | "svelte" => Self::Html,
            "regex" => Self::Regex,
            _ => return None,
        })
    }

    /// The language of a file, by the end of its path or URI.
    pub fn from_path(path: &str) -> Option<Language> {
        let name = path.rsplit(['/', '\\']).next()?.to_ascii_lowercase();
        if matches!(name.as_str(), "rakefile" | "gemfile") {
            return Some(Self::Ruby);
        }
        Some(match name.rsplit_once('.')?.1 {
            "js" | "jsx" | "mjs" | "cjs" => Self::JavaScript,
            "ts" | "mts" | "cts" => Self::TypeScript,
            "tsx" => Self::Tsx,
            "py" | "pyi" | "pyw" => Self::Python,
            "rs" => Self::Rust,
            "go" => Self::Go,
            "java" => Self::Java,
            "cs" | "csx" => Self::CSharp,
            "rb" | "rake" | "gemspec" => Self::Ruby,
            "php" | "phtml" => Self::Php,
            "el" | "emacs" => Self::EmacsLisp,
            "html" | "htm" | "xhtml" | "vue" | "svelte" => Self::Html,
            "regex" => Self::Regex,
            _ => return None,
        })
    }

    /// The language of a script, by its `#!` line.
    pub fn from_shebang(text: &str) -> Option<Language> {
        let line = text.strip_prefix("#!")?.lines().next()?;
        line.split(['/', ' ']).find_map(|word| {
            match word.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.') {
                "node" | "nodejs" => Some(Self::JavaScript),
                "emacs" => Some(Self::EmacsLisp),
                name @ ("python" | "ruby" | "php") => Self::from_id(name),
                _ => None,
            }
        })
    }

    /// What starts a comment that runs to the end of the line.
    pub fn line_comment(self) -> &'static str {
        match self {
            Self::Python | Self::Ruby | Self::Regex => "#",
            Self::EmacsLisp => ";;",
            _ => "//",
        }
    }
}
