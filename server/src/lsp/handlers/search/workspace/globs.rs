//! Include and exclude globs, as they are typed into VS Code's search view.

use std::path::Path;

use globset::{GlobBuilder, GlobSet, GlobSetBuilder};

use crate::lsp::{Failure, Result};

/// The folders of version control, which are never searched.
const ALWAYS_EXCLUDED: [&str; 4] = ["**/.git", "**/.hg", "**/.svn", "**/.jj"];

/// Chooses files by their paths relative to a folder.
pub struct Globs {
    include: GlobSet,
    exclude: GlobSet,
}

impl Globs {
    /// Compiles the globs for paths in `folder`. A failure names the glob at fault.
    pub fn new(include: &[String], exclude: &[String], folder: &Path) -> Result<Globs> {
        let exclude = exclude.iter().map(String::as_str).chain(ALWAYS_EXCLUDED);
        Ok(Globs {
            include: compile(include.iter().map(String::as_str), folder)?,
            exclude: compile(exclude, folder)?,
        })
    }

    /// Whether a folder may hold files that are chosen.
    pub fn enters(&self, relative: &Path) -> bool {
        !self.exclude.is_match(relative)
    }

    /// Whether a file is chosen, given that each folder above it is entered.
    pub fn chooses_entry(&self, relative: &Path) -> bool {
        let is_included = || relative.ancestors().any(|path| self.include.is_match(path));
        self.enters(relative) && (self.include.is_empty() || is_included())
    }

    /// Whether a file is chosen.
    pub fn chooses(&self, relative: &Path) -> bool {
        self.chooses_entry(relative) && relative.ancestors().skip(1).all(|path| self.enters(path))
    }
}

fn compile<'a>(globs: impl Iterator<Item = &'a str>, folder: &Path) -> Result<GlobSet> {
    let mut set = GlobSetBuilder::new();
    for written in globs.map(str::trim).filter(|glob| !glob.is_empty()) {
        let glob = spell_out(written, folder);
        let mut builder = GlobBuilder::new(&glob);
        builder.literal_separator(true).empty_alternates(true);
        set.add(builder.build().map_err(|error| {
            Failure::refused(format!("bad glob `{written}`: {}", error.kind()))
                .with("glob", written)
        })?);
    }
    set.build().map_err(Failure::refused)
}

/// The glob, relative to `folder`, that a written one stands for.
fn spell_out(written: &str, folder: &Path) -> String {
    let glob = written.replace('\\', "/");
    let glob = glob.trim_end_matches('/');
    if glob.is_empty() || glob == "." || folder.starts_with(glob) {
        return "**".into();
    }
    let in_folder = Path::new(glob)
        .strip_prefix(folder)
        .ok()
        .and_then(Path::to_str);
    let from_root = in_folder.filter(|_| Path::new(glob).is_absolute());
    match from_root
        .or(glob.strip_prefix("./"))
        .or(glob.strip_prefix('/'))
    {
        Some(anchored) => anchored.replace('\\', "/"),
        // `.rs` is short for `*.rs`.
        None if glob.starts_with('.') => format!("**/*{glob}"),
        None => format!("**/{glob}"),
    }
}
