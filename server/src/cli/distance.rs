//! `derivex distance`.

use std::io::{self, Write};

use derivex_engine::{Alignment, Edit, EditKind, Metric, align};
use serde_json::json;
use unicode_width::UnicodeWidthStr;

use super::terminal::{self, printable};
use super::{Error, Outcome};

/// The alignment takes time and memory in proportion to the product of the lengths.
const LENGTH_LIMIT: usize = 4000;

/// The arguments.
#[derive(clap::Args)]
pub struct Args {
    /// The word to start from
    from: String,
    /// The word to reach
    to: String,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

/// Prints the three distances, and the edits of the least.
pub fn run(args: Args) -> Outcome {
    let Args { from, to, .. } = &args;
    if from.chars().count().max(to.chars().count()) > LENGTH_LIMIT {
        return Err(Error::new(format!(
            "a word is over the limit of {LENGTH_LIMIT} characters"
        )));
    }
    let distance = |metric| align(from, to, metric).map(|alignment| alignment.distance);
    let (hamming, levenshtein) = (distance(Metric::Hamming), distance(Metric::Levenshtein));
    let alignment =
        align(from, to, Metric::Dirt).ok_or_else(|| Error::new("the words cannot be aligned"))?;
    let mut out = terminal::stdout();
    if args.json {
        let edits = alignment.edits.iter().map(|edit| {
            let at = from[..edit.text.start].chars().count();
            json!({"edit": verb(edit), "at": at, "from": from[edit.text.clone()], "to": to[edit.word.clone()]})
        });
        let edits: Vec<_> = edits.collect();
        let dirt = alignment.distance;
        writeln!(
            out,
            "{}",
            json!({"hamming": hamming, "levenshtein": levenshtein, "dirt": dirt, "edits": edits})
        )?;
    } else {
        for (name, distance) in [
            ("hamming", hamming),
            ("levenshtein", levenshtein),
            ("dirt", Some(alignment.distance)),
        ] {
            match distance {
                Some(distance) => writeln!(out, "{name:<13}{distance}")?,
                None => writeln!(out, "{name:<13}none (the lengths differ)")?,
            }
        }
        draw(&mut out, from, to, &alignment)?;
    }
    out.flush()?;
    Ok(true)
}

/// The words one above the other, with the edits marked and then named.
fn draw(out: &mut impl Write, from: &str, to: &str, alignment: &Alignment) -> io::Result<()> {
    if alignment.edits.is_empty() {
        return Ok(());
    }
    let mut rows = [String::new(), String::new(), String::new()];
    let mut add = |upper: &str, lower: &str, mark: &str| {
        let cells = [upper, lower].map(|cell| printable(cell).replace('\t', r"\t"));
        let width = cells[0].width().max(cells[1].width());
        for (row, cell) in rows.iter_mut().zip(&cells) {
            *row += &(cell.clone() + &"-".repeat(width - cell.width()));
        }
        rows[2] += &mark.repeat(width);
    };
    let (mut upper_end, mut lower_end) = (0, 0);
    for edit in &alignment.edits {
        let (upper, lower) = (
            edit.text.start.max(upper_end),
            edit.word.start.max(lower_end),
        );
        add(&from[upper_end..upper], &to[lower_end..lower], " ");
        (upper_end, lower_end) = (edit.text.end.max(upper), edit.word.end.max(lower));
        add(&from[upper..upper_end], &to[lower..lower_end], "^");
    }
    add(&from[upper_end..], &to[lower_end..], " ");
    writeln!(
        out,
        "\n  {}\n  {}\n  {}",
        rows[0],
        rows[1],
        rows[2].trim_end()
    )?;
    for edit in &alignment.edits {
        let (old, new) = (
            printable(&from[edit.text.clone()]),
            printable(&to[edit.word.clone()]),
        );
        match edit.kind {
            EditKind::Replaced => writeln!(out, "replace '{old}' with '{new}'")?,
            EditKind::Inserted => writeln!(out, "delete '{old}'")?,
            EditKind::Deleted => writeln!(out, "insert '{new}'")?,
            // Whatever stands between the two has an edit of its own.
            EditKind::Swapped => {
                let pair = &from[edit.text.clone()];
                let first = printable(&pair[..pair.ceil_char_boundary(1)]);
                let last = printable(&pair[pair.floor_char_boundary(pair.len() - 1)..]);
                writeln!(out, "swap '{first}' and '{last}'")?;
            }
        }
    }
    Ok(())
}

/// The engine says what is wrong with the first word; this says what to do to it.
fn verb(edit: &Edit) -> &'static str {
    match edit.kind {
        EditKind::Replaced => "replace",
        EditKind::Inserted => "delete",
        EditKind::Deleted => "insert",
        EditKind::Swapped => "swap",
    }
}
