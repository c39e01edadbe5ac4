//! `--files` and `--type-list`, which search nothing.

use std::io::Write;
use std::num::NonZero;
use std::ops::ControlFlow;

use ignore::types::TypesBuilder;

use super::format::Format;
use super::notes::Notes;
use super::rows::{Part, Rows};
use crate::cli::{Outcome, terminal};
use crate::files::{self, Found, Turn, Unlisted};

/// Prints the name of each file, as `-l` would.
pub fn files(
    walk: impl Iterator<Item = Result<Found, Unlisted>> + Send,
    format: &Format,
    notes: Notes,
) -> Outcome {
    let (mut out, mut written, mut has_any) =
        (std::io::BufWriter::new(std::io::stdout()), Ok(()), false);
    let name = |file: Found, _: &mut _, turn: &Turn<Part>| {
        let mut rows = Rows::new(format, &file.path, turn);
        rows.summary(None);
        rows.take()
    };
    let files = walk.filter_map(|entry| entry.map_err(|unlisted| notes.fail(unlisted)).ok());
    files::in_order(files, NonZero::new(1), name, |part| {
        (written, has_any) = (out.write_all(&part.bytes), true);
        match written {
            Ok(()) => ControlFlow::Continue(()),
            Err(_) => ControlFlow::Break(()),
        }
    });
    written.and_then(|()| out.flush())?;
    notes.finish(has_any)
}

/// Prints each file type with its globs.
pub fn types() -> Outcome {
    let mut out = terminal::stdout();
    for definition in TypesBuilder::new().add_defaults().definitions() {
        writeln!(
            out,
            "{}: {}",
            definition.name(),
            definition.globs().join(", ")
        )?;
    }
    out.flush()?;
    Ok(true)
}
