//! A folder that is searched: its files, and their URIs.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ignore::WalkBuilder;
use ignore::gitignore::Gitignore;
use lsp_types::Url;

use super::globs::Globs;
use crate::files::Unlisted;
use crate::lsp::Result;
use crate::lsp::protocol::workspace::FileOptions;

/// A folder, as the client named it.
pub struct Folder {
    pub uri: String,
    /// `None` unless it is on this machine.
    pub path: Option<PathBuf>,
    pub globs: Arc<Globs>,
}

impl Folder {
    /// The folder at `uri`. Fails on a bad glob.
    pub fn new(uri: &str, options: &FileOptions) -> Result<Folder> {
        let path = local_path(uri);
        let globs = Globs::new(
            options.include.as_deref().unwrap_or_default(),
            options.exclude.as_deref().unwrap_or_default(),
            path.as_deref().unwrap_or(Path::new("")),
        )?;
        Ok(Folder {
            uri: uri.to_owned(),
            path,
            globs: Arc::new(globs),
        })
    }

    /// The path of `uri` relative to this folder, if it is the folder or lies in it.
    pub fn relative(&self, uri: &str) -> Option<PathBuf> {
        if let Some(folder) = &self.path {
            return local_path(uri)?
                .strip_prefix(folder)
                .ok()
                .map(Path::to_owned);
        }
        let rest = uri.strip_prefix(self.uri.trim_end_matches('/'))?;
        (rest.is_empty() || rest.starts_with('/')).then(|| rest.trim_start_matches('/').into())
    }

    /// The URI of a path in this folder. It starts as the client wrote the folder's, since a client
    /// may compare URIs as text, and `file:///c%3A/` and `file:///C:/` are one folder.
    pub fn uri_of(&self, path: &Path) -> String {
        let canonical = |path| Url::from_file_path(path).map_or(String::new(), String::from);
        let (file, folder) = (canonical(path), self.path.as_deref().map(canonical));
        match folder.and_then(|folder| file.strip_prefix(folder.trim_end_matches('/'))) {
            Some("" | "/") => self.uri.clone(),
            Some(rest) if rest.starts_with('/') => [self.uri.trim_end_matches('/'), rest].concat(),
            _ => file,
        }
    }

    /// The chosen files, sorted by name, less those in the folders `inner`, which are walked on their own.
    pub fn walk(
        &self,
        root: &Path,
        inner: Vec<PathBuf>,
        options: &FileOptions,
    ) -> impl Iterator<Item = std::result::Result<PathBuf, Unlisted>> + Send + use<> {
        let uses_ignore_files = options.use_ignore_files != Some(false);
        let repository = root.ancestors().find(|folder| folder.join(".git").exists());
        let uses_parents = uses_ignore_files
            && options.use_parent_ignore_files != Some(false)
            && repository.is_some_and(|repository| !is_ignored(root, repository));
        let (globs, base) = (self.globs.clone(), root.to_owned());
        let mut builder = WalkBuilder::new(root);
        builder
            .standard_filters(uses_ignore_files)
            .hidden(false)
            .require_git(uses_parents)
            .parents(uses_parents)
            .git_global(uses_ignore_files && options.use_global_ignore_files != Some(false))
            .follow_links(options.follow_symlinks != Some(false))
            .sort_by_file_name(OsStr::cmp)
            .filter_entry(move |entry| {
                let relative = entry.path().strip_prefix(&base).unwrap_or(entry.path());
                match entry.file_type().is_some_and(|kind| kind.is_file()) {
                    true => globs.chooses_entry(relative),
                    false => globs.enters(relative) && !inner.iter().any(|it| it == entry.path()),
                }
            });
        builder.build().filter_map(|entry| {
            let entry = match entry {
                Ok(entry) => entry,
                Err(error) => return Some(Err(error.into())),
            };
            let reason = match entry.file_type()? {
                kind if kind.is_file() => return Some(Ok(entry.into_path())),
                kind if kind.is_dir() || entry.depth() == 0 => return None,
                kind if kind.is_symlink() => "a link, and links are not followed",
                // Reading a pipe or a device could block for ever.
                _ => "not a regular file",
            };
            Some(Err(Unlisted {
                path: entry.into_path(),
                reason: reason.into(),
            }))
        })
    }
}

/// The path of a `file:` URI. On Windows that may start with a drive letter, or be a UNC path.
pub fn local_path(uri: &str) -> Option<PathBuf> {
    let uri = Url::parse(uri).ok().filter(|uri| uri.scheme() == "file")?;
    uri.to_file_path().ok()
}

/// Whether the ignore files above `folder` hide it, or all that is in it. Someone who asks for
/// such a folder wants it searched, so those files must not count.
fn is_ignored(folder: &Path, repository: &Path) -> bool {
    let any_file = folder.join("any file at all");
    let parents = folder.ancestors().skip(1);
    let mut parents = parents.take_while(|parent| parent.starts_with(repository));
    parents.any(|parent| {
        [".gitignore", ".ignore", ".git/info/exclude"]
            .iter()
            .any(|name| {
                let mut builder = ignore::gitignore::GitignoreBuilder::new(parent);
                builder.add(parent.join(name));
                let rules = builder.build().unwrap_or_else(|_| Gitignore::empty());
                rules
                    .matched_path_or_any_parents(&any_file, false)
                    .is_ignore()
            })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn folder(uri: &str) -> Folder {
        Folder::new(uri, &serde_json::from_str("{}").unwrap()).unwrap()
    }

    #[test]
    #[cfg(unix)]
    fn a_uri_starts_as_the_client_wrote_the_folder() {
        let folder = folder("file://localhost/a%2Bb/é/");
        let uri = folder.uri_of(Path::new("/a+b/é/c d/#1"));
        assert_eq!(uri, "file://localhost/a%2Bb/é/c%20d/%231");
        assert_eq!(folder.relative("file:///a+b/%C3%A9/x"), Some("x".into()));
        assert_eq!(folder.relative("file:///a+b/%C3%A9x"), None);
    }

    #[test]
    #[cfg(windows)]
    fn drive_letters_and_unc_paths_are_local() {
        let on_drive = folder("file:///c%3A/My%20Work");
        let uri = on_drive.uri_of(Path::new(r"c:\My Work\src\a.rs"));
        assert_eq!(uri, "file:///c%3A/My%20Work/src/a.rs");
        assert_eq!(on_drive.relative("file:///C:/My Work/a"), Some("a".into()));

        let shared = folder("file://Server/share/work");
        assert_eq!(shared.path, Some(r"\\server\share\work".into()));
        let uri = shared.uri_of(Path::new(r"\\server\share\work\a.rs"));
        assert_eq!(uri, "file://Server/share/work/a.rs");
    }

    #[test]
    fn a_remote_folder_holds_the_uris_under_it() {
        let remote = folder("memfs:/work/");
        assert_eq!(remote.relative("memfs:/work/a/b"), Some("a/b".into()));
        assert_eq!(remote.relative("memfs:/workshop/b"), None);
    }
}
