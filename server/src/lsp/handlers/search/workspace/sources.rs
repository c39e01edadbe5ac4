//! Which files and open documents a workspace search reads, in order.

use std::collections::{HashMap, HashSet};
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use lsp_types::Url;

use super::folder::{Folder, local_path};
use crate::files::Unlisted;
use crate::lsp::protocol::workspace::{FileOptions, Skipped};
use crate::lsp::{Context, Document, Failure, Result};

/// Something to search.
pub enum Source<'a> {
    Open(&'a Document),
    /// A file in a folder, or one whose own URI stands for the folder.
    File(PathBuf, &'a Folder),
    Skipped(Skipped),
}

/// The folders and documents of one search.
pub struct Sources<'a> {
    context: &'a Context,
    options: &'a FileOptions,
    folders: Vec<Folder>,
    /// The entries of `documents`, each as a folder of one file.
    named: Vec<Folder>,
    /// Has the globs for what lies in no folder.
    nowhere: Folder,
    /// The open documents that are files, by file name.
    open_files: HashMap<OsString, Vec<(PathBuf, &'a Document)>>,
}

type Iter<'a> = Box<dyn Iterator<Item = Source<'a>> + Send + 'a>;

impl<'a> Sources<'a> {
    /// Fails on a bad glob, or if there is nothing to search.
    pub fn new(context: &'a Context, options: &'a FileOptions) -> Result<Self> {
        let mut folders: Vec<Folder> = Vec::new();
        for uri in options.folders.as_deref().unwrap_or(&context.folders) {
            let is_repeated =
                |it: &Folder| it.relative(uri).is_some_and(|path| path == Path::new(""));
            if !folders.iter().any(is_repeated) {
                folders.push(Folder::new(uri, options)?);
            }
        }
        let mut open_files: HashMap<_, Vec<_>> = HashMap::new();
        for document in context.documents.values().flatten() {
            if let Some(path) = local_path(document.uri.as_str()) {
                let name = path.file_name().unwrap_or_default().to_owned();
                open_files
                    .entry(name)
                    .or_default()
                    .push((path, &**document));
            }
        }
        let nowhere = Folder::new("", options)?;
        let mut seen = HashSet::new();
        let named = options
            .documents
            .iter()
            .flatten()
            .filter(|&uri| seen.insert(uri));
        let named = named.map(|uri| Folder {
            uri: uri.clone(),
            path: local_path(uri),
            globs: nowhere.globs.clone(),
        });
        let sources = Sources {
            context,
            options,
            folders,
            named: named.collect(),
            nowhere,
            open_files,
        };
        if sources.folders.is_empty() && options.documents.is_none() && sources.open().is_empty() {
            return Err(Failure::refused(
                "there is no folder to search: open one, or name it in `folders`",
            ));
        }
        Ok(sources)
    }

    /// The files of each folder, and then the open documents that were not among them: those that
    /// are ignored, were never saved or are not local. Each open document comes once, since two
    /// lists of edits for one text would damage it.
    pub fn iter(&self) -> impl Iterator<Item = Source<'_>> + Send {
        let all: Iter = match self.options.documents {
            Some(_) => Box::new(self.named.iter().filter_map(|file| self.named_source(file))),
            None => {
                let files = self.folders.iter().flat_map(|folder| self.walk(folder));
                Box::new(files.chain(self.open().into_iter().map(Source::Open)))
            }
        };
        let mut seen = HashSet::new();
        all.filter(move |source| match source {
            Source::Open(document) => seen.insert(&document.uri),
            _ => true,
        })
    }

    fn walk<'s>(&'s self, folder: &'s Folder) -> Iter<'s> {
        let Some(root) = &folder.path else {
            let reason = "not a local folder, so only its open documents are searched";
            return Box::new(std::iter::once(skipped(folder.uri.clone(), reason)));
        };
        let others = self.folders.iter().filter_map(|other| other.path.clone());
        let inner = others.filter(|other| other != root).collect();
        Box::new(
            folder
                .walk(root, inner, self.options)
                .filter_map(move |entry| match entry {
                    Ok(path) => Some(self.file(path, folder)),
                    // A broken link fails before the walk asks whether it is wanted.
                    Err(Unlisted { path, reason }) => {
                        let is_wanted = path
                            .strip_prefix(root.as_path())
                            .map_or(true, |it| folder.globs.enters(it));
                        is_wanted.then(|| skipped(folder.uri_of(&path), &reason))
                    }
                }),
        )
    }

    fn named_source<'s>(&'s self, file: &'s Folder) -> Option<Source<'s>> {
        if !self
            .is_chosen(&file.uri)
            .unwrap_or_else(|| self.is_chosen_by_name(&file.uri))
        {
            return None;
        }
        let open = Url::parse(&file.uri)
            .ok()
            .and_then(|uri| self.context.document(&uri).ok());
        Some(match (open, &file.path) {
            (Some(document), _) => Source::Open(document),
            (None, Some(path)) if path.is_file() => self.file(path.clone(), file),
            (None, _) => skipped(file.uri.clone(), "not open, and not a local file"),
        })
    }

    /// The editor may know a file by another path: through a link, or with another drive letter case.
    fn file<'s>(&'s self, path: PathBuf, folder: &'s Folder) -> Source<'s> {
        let namesakes = path.file_name().and_then(|name| self.open_files.get(name));
        let same = namesakes.and_then(|namesakes| {
            namesakes
                .iter()
                .find(|(open, _)| *open == path)
                .or_else(|| {
                    let real = path.canonicalize().ok()?;
                    namesakes
                        .iter()
                        .find(|(open, _)| open.canonicalize().is_ok_and(|it| it == real))
                })
        });
        same.map_or(Source::File(path, folder), |&(_, document)| {
            Source::Open(document)
        })
    }

    /// The chosen open documents, by URI. An untitled one belongs to the workspace as a whole.
    fn open(&self) -> Vec<&'a Document> {
        let is_searched = |uri: &String| self.folders.iter().any(|it| it.relative(uri).is_some());
        let workspace = &self.context.folders;
        let is_whole_workspace = self.options.folders.is_none()
            || (!workspace.is_empty() && workspace.iter().all(is_searched));
        let is_wanted = |document: &&Document| {
            self.is_chosen(&document.client_uri).unwrap_or_else(|| {
                is_whole_workspace
                    && document.uri.scheme() == "untitled"
                    && self.is_chosen_by_name(&document.client_uri)
            })
        };
        let documents = self.context.documents.values().flatten();
        let mut open: Vec<&Document> = documents.map(|it| &**it).filter(is_wanted).collect();
        open.sort_by_key(|document| &document.uri);
        open
    }

    /// What the globs of the innermost folder that holds `uri` say of it; `None` if none holds it.
    fn is_chosen(&self, uri: &str) -> Option<bool> {
        let holders = self
            .folders
            .iter()
            .filter_map(|it| Some((it, it.relative(uri)?)));
        let (folder, relative) = holders.min_by_key(|(_, relative)| relative.as_os_str().len())?;
        Some(folder.globs.chooses(&relative))
    }

    fn is_chosen_by_name(&self, uri: &str) -> bool {
        let name = uri.rsplit(['/', ':']).next().unwrap_or(uri);
        self.nowhere.globs.chooses(Path::new(name))
    }
}

fn skipped<'a>(uri: String, reason: &str) -> Source<'a> {
    Source::Skipped(Skipped {
        uri,
        reason: reason.into(),
    })
}
