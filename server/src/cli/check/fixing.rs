//! `--fix` and `--diff`.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use derivex_lints::{self as lints, Levels, Linter};
use derivex_literals::{Edit, Source};
use encoding_rs::{Encoding, WINDOWS_1252};

use super::Args;

/// A regex gets one fix in each pass over its file.
const MOST_PASSES: usize = 100;

/// The file with all its fixes applied, and how many they were.
///
/// Two fixes that are each safe need not be safe together, since each may remove the branch that
/// makes the other one needless. So a regex is checked again after every fix.
pub fn fix_all(
    args: &Args,
    linter: &mut Linter,
    source: &Source,
    levels: Levels,
    stop: &dyn Fn() -> bool,
) -> (Source, usize) {
    let (mut source, mut count) = (source.clone(), 0);
    for _ in 0..MOST_PASSES {
        let (mut edits, mut fixed) = (Vec::<Edit>::new(), Vec::new());
        for finding in linter.check(&source, levels, stop).findings {
            let regex = finding
                .regex(&source)
                .map_or(finding.span.clone(), |it| it.span.clone());
            if stop() || fixed.contains(&regex) {
                continue;
            }
            let touches = |new: &Edit| {
                edits
                    .iter()
                    .any(|it| it.span.start <= new.span.end && new.span.start <= it.span.end)
            };
            let fix = lints::fix(&source, &finding).filter(|fix| fix.is_safe || args.unsafe_fixes);
            if let Some(fix) = fix.filter(|fix| !fix.edits.iter().any(touches)) {
                edits.extend(fix.edits);
                fixed.push(regex);
            }
        }
        edits.sort_by_key(|edit| edit.span.start);
        match source.with_text(Edit::apply_all(&edits, source.text()), stop) {
            Ok(next) if !edits.is_empty() => (source, count) = (next, count + fixed.len()),
            _ => break,
        }
    }
    (source, count)
}

pub fn diff(path: &str, old: &str, new: &str) -> String {
    similar::TextDiff::from_lines(old, new)
        .unified_diff()
        .header(path, path)
        .to_string()
}

/// Gives a file that holds the text `old` the text `new`, in the same encoding. The file is
/// replaced in one step, so a failure leaves it as it was.
pub fn write(
    path: &Path,
    old: &str,
    new: &str,
    chosen: Option<&'static Encoding>,
) -> io::Result<()> {
    let path = fs::canonicalize(path)?;
    let (bytes, metadata) = (fs::read(&path)?, fs::metadata(&path)?);
    if metadata.permissions().readonly() {
        return Err(io::Error::other("the file is read-only"));
    }
    let mut encodings = encodings(old, chosen)
        .into_iter()
        .zip(encodings(new, chosen));
    let Some((_, Some(new))) = encodings.find(|(old, _)| old.as_ref() == Some(&bytes)) else {
        return Err(io::Error::other(
            "the file mixes encodings, or has changed since it was read",
        ));
    };
    let mut name = path.clone().into_os_string();
    name.push(format!(".derivex-{}", std::process::id()));
    let mut copy = fs::File::create_new(&name)?;
    #[cfg(unix)]
    {
        // This works for the superuser, who is the one that would otherwise take the file over.
        use std::os::unix::fs::{MetadataExt, fchown};
        _ = fchown(&copy, Some(metadata.uid()), Some(metadata.gid()));
    }
    let replaced = copy
        .set_permissions(metadata.permissions())
        .and_then(|()| copy.write_all(&new))
        .and_then(|()| copy.sync_all());
    drop(copy);
    replaced
        .and_then(|()| fs::rename(&name, &path))
        .inspect_err(|_| _ = fs::remove_file(&name))
}

/// A text in each encoding in which a file can have been read, where it fits that encoding.
fn encodings(text: &str, chosen: Option<&'static Encoding>) -> Vec<Option<Vec<u8>>> {
    let mut all = Vec::new();
    for text in [text.to_owned(), format!("\u{FEFF}{text}")] {
        all.push(Some(
            text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        ));
        all.push(Some(
            text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        ));
        all.push(Some(text.into_bytes()));
    }
    let (bytes, _, is_lossy) = chosen.unwrap_or(WINDOWS_1252).encode(text);
    all.insert(
        if chosen.is_some() { 0 } else { all.len() },
        (!is_lossy).then(|| bytes.into_owned()),
    );
    all
}
