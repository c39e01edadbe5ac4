//! A project's `derivex.toml`, which `derivex check` and the language server both read.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use derivex_literals::{Conventions, Table, Wrapper};
use globset::{Glob, GlobBuilder, GlobSet};
use serde::Deserialize;
use toml::Spanned;

use crate::{Levels, Rule};

/// The settings that hold for the files in and under one folder.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// Which rules are on, and how severe.
    pub levels: Levels,
    /// Where the project keeps its regexes.
    pub conventions: Arc<Conventions>,
    /// The folder of the settings file, to which `excluded` is relative.
    folder: PathBuf,
    excluded: GlobSet,
}

/// Why a settings file cannot be used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}:{line}: {message}", path.display())]
pub struct SettingsError {
    /// The file.
    pub path: PathBuf,
    /// The line at fault, from 1.
    pub line: usize,
    /// What is wrong.
    pub message: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct Written {
    min_severity: Option<Spanned<String>>,
    #[serde(default)]
    exclude: Vec<Spanned<String>>,
    #[serde(default)]
    rules: HashMap<Spanned<String>, Spanned<String>>,
    #[serde(default)]
    wrappers: Vec<Wrapper>,
    #[serde(default)]
    tables: Vec<Table>,
}

impl Settings {
    /// The name of the settings file.
    pub const FILE_NAME: &str = "derivex.toml";

    /// The settings file in the nearest folder around an absolute path that has one.
    pub fn locate(file: &Path) -> Option<PathBuf> {
        let mut candidates = file.ancestors().skip(1).map(|it| it.join(Self::FILE_NAME));
        candidates.find(|candidate| candidate.is_file())
    }

    /// Reads the text of the settings file at `path`.
    pub fn parse(path: &Path, text: &str) -> Result<Settings, SettingsError> {
        let error = |at: usize, message: String| SettingsError {
            path: path.to_owned(),
            line: 1 + text.bytes().take(at).filter(|&byte| byte == b'\n').count(),
            message,
        };
        let written: Written = toml::from_str(text).map_err(|it| {
            error(
                it.span().map_or(0, |span| span.start),
                it.message().to_owned(),
            )
        })?;
        let mut levels = Levels::default();
        if let Some(name) = written.min_severity {
            levels.minimum = name
                .as_ref()
                .parse()
                .map_err(|it| error(name.span().start, it))?;
        }
        for (code, level) in written.rules {
            let rule: Rule = code
                .as_ref()
                .parse()
                .map_err(|it| error(code.span().start, it))?;
            let severity = (level.as_ref() != "off")
                .then(|| level.as_ref().parse())
                .transpose();
            levels.set(
                rule,
                severity.map_err(|it| error(level.span().start, format!("{it}, nor off")))?,
            );
        }
        let mut excluded = GlobSet::builder();
        for pattern in written.exclude {
            excluded.add(
                glob(pattern.as_ref()).map_err(|it| error(pattern.span().start, it.to_string()))?,
            );
        }
        Ok(Settings {
            levels,
            conventions: Arc::new(Conventions {
                wrappers: written.wrappers,
                tables: written.tables,
            }),
            folder: path.parent().unwrap_or(path).to_owned(),
            excluded: excluded.build().map_err(|it| error(0, it.to_string()))?,
        })
    }

    /// Whether the project leaves out the file at an absolute path, or a folder that it is in.
    pub fn excludes(&self, file: &Path) -> bool {
        let relative = file.strip_prefix(&self.folder);
        relative.is_ok_and(|path| path.ancestors().any(|it| self.excluded.is_match(it)))
    }
}

/// A glob as `.gitignore` reads it: one with no slash before its end matches at any depth.
fn glob(pattern: &str) -> Result<Glob, globset::Error> {
    let pattern = pattern.trim_end_matches('/');
    let depth = if pattern.contains('/') { "" } else { "**/" };
    let pattern = pattern.trim_start_matches("./").trim_start_matches('/');
    GlobBuilder::new(&format!("{depth}{pattern}"))
        .literal_separator(true)
        .build()
}
