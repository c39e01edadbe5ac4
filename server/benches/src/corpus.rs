//! The texts to search.

use std::io;
use std::path::{Path, PathBuf};

const SIZE: usize = 16_000_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Language {
    English,
    Russian,
    Chinese,
    Code,
    Dna,
}

/// A text of each language that is at hand, repeated to 16 MB, and its length before that.
pub struct Corpus(Vec<(Language, String, usize)>);

impl Corpus {
    /// In `folder`, `ru*.txt` is Russian, `zh*.txt` Chinese and any other `.txt` English. Without
    /// one, the project's manual stands in for English. The code is the project's own.
    pub fn load(folder: Option<PathBuf>) -> io::Result<Self> {
        let project = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
        let files = match &folder {
            Some(folder) => files_in(folder, "txt")
                .map_err(|error| io::Error::other(format!("{}: {error}", folder.display())))?,
            None => files_in(&project.join("docs"), "md")?,
        };
        let mut texts = Vec::new();
        for language in [Language::English, Language::Russian, Language::Chinese] {
            texts.push((
                language,
                join(files.iter().filter(|path| language_of(path) == language))?,
            ));
        }
        texts.push((
            Language::Code,
            join(files_in(&project.join("server/crates"), "rs")?.iter())?,
        ));
        let mut rng = fastrand::Rng::with_seed(1);
        let base = |at: usize| {
            if at % 1000 == 999 {
                '\n'
            } else {
                char::from(b"ACGT"[rng.usize(..4)])
            }
        };
        texts.push((Language::Dna, (0..SIZE).map(base).collect()));
        texts
            .iter()
            .filter(|text| text.1.is_empty())
            .for_each(|text| eprintln!("No {:?} text: its cases are left out.", text.0));
        texts.retain(|text| !text.1.is_empty());
        Ok(Corpus(
            texts
                .into_iter()
                .map(|(language, text)| {
                    (
                        language,
                        prefix(&text.repeat(SIZE.div_ceil(text.len())), SIZE).into(),
                        text.len().min(SIZE),
                    )
                })
                .collect(),
        ))
    }

    /// The text for a case, unless it is missing or `CASE` leaves the case out.
    pub fn text(&self, language: Language, pattern: &str) -> Option<&str> {
        let is_wanted = std::env::var("CASE")
            .ok()
            .is_none_or(|wanted| format!("{language:?} {pattern}").contains(&wanted));
        self.0
            .iter()
            .find(|text| is_wanted && text.0 == language)
            .map(|text| text.1.as_str())
    }

    /// The same, but only as far as the text goes before it is repeated.
    pub fn unrepeated(&self, language: Language) -> Option<&str> {
        let length = self.0.iter().find(|text| text.0 == language)?.2;
        Some(prefix(self.text(language, "")?, length))
    }
}

pub fn prefix(text: &str, bytes: usize) -> &str {
    &text[..text.floor_char_boundary(bytes)]
}

fn language_of(path: &Path) -> Language {
    match path.file_name().unwrap_or_default().as_encoded_bytes() {
        [b'r', b'u', ..] => Language::Russian,
        [b'z', b'h', ..] => Language::Chinese,
        _ => Language::English,
    }
}

/// CRLF becomes LF, since only Derivex reads it as one character and the matches must agree.
fn join<'a>(files: impl Iterator<Item = &'a PathBuf>) -> io::Result<String> {
    files
        .map(|path| Ok(String::from_utf8_lossy(&std::fs::read(path)?).replace("\r\n", "\n")))
        .collect()
}

fn files_in(folder: &Path, extension: &str) -> io::Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in folder.read_dir()? {
        let path = entry?.path();
        if path.is_dir() {
            files.extend(files_in(&path, extension)?);
        } else if path.extension().is_some_and(|its| its == extension) {
            files.push(path);
        }
    }
    files.sort();
    Ok(files)
}
