//! Cuts a typed table, or one saved by a spreadsheet, into cells.

const START_MARKS: [&str; 4] = ["->", "=>", "→", ">"];
const ACCEPTING_MARKS: [&str; 3] = ["*", "<-", "←"];
const BOTH_MARKS: [&str; 2] = ["<->", "↔"];

/// A line that is not blank, a rule or a comment: its number and its cells.
pub(super) type Line = (usize, Vec<String>);

pub(super) fn split(source: &str) -> Vec<Line> {
    let source = source.replace("\r\n", "\n").replace('\r', "\n");
    let is_content = |(_, line): &(usize, &str)| {
        let line = line.trim();
        let is_rule = ["--", "==", "──"]
            .iter()
            .any(|dashes| line.contains(dashes))
            && line.chars().all(|c| "-=+|:─┼ \t".contains(c));
        let is_framing = ["# ", "```", "sep="]
            .iter()
            .any(|start| line.starts_with(start));
        !(line.trim_matches([',', ';']).is_empty() || line == "#" || is_framing || is_rule)
    };
    let lines: Vec<(usize, &str)> = (1..).zip(source.lines()).filter(is_content).collect();
    let by_blanks = || lines.iter().map(|&(number, line)| (number, words(line)));
    (b"\t|;,".iter())
        .find_map(|&delimiter| delimited(&lines, delimiter))
        .unwrap_or_else(|| by_blanks().filter(|(_, cells)| !cells.is_empty()).collect())
}

/// The lines cut at `delimiter`, if that makes a table of them. Only here can a cell be empty.
fn delimited(lines: &[(usize, &str)], delimiter: u8) -> Option<Vec<Line>> {
    let unframed = lines.iter().map(|(_, line)| {
        let inside = line
            .trim()
            .strip_prefix('|')
            .and_then(|l| l.strip_suffix('|'));
        inside.unwrap_or(line)
    });
    let text = unframed.collect::<Vec<_>>().join("\n");
    let mut reader = csv::ReaderBuilder::new();
    reader
        .has_headers(false)
        .delimiter(delimiter)
        .trim(csv::Trim::All);
    let rows = reader.from_reader(text.as_bytes()).into_deserialize();
    let mut rows: Vec<Vec<String>> = rows.collect::<Result<_, _>>().ok()?;
    while rows
        .iter()
        .all(|row| row.last().is_some_and(String::is_empty))
        && !rows.is_empty()
    {
        rows.iter_mut().for_each(|row| drop(row.pop()));
    }
    let is_word = |cell: &str| !cell.is_empty() && !cell.contains(char::is_whitespace);
    let (heading, body) = rows.split_first()?;
    let is_table = heading.len() > 1
        && rows.len() == lines.len()
        && heading[1..].iter().all(|cell| is_word(cell))
        && body.iter().all(|row| is_word(unmark(&row[0]).0));
    *rows[0].first_mut()? = "state".to_owned();
    is_table.then(|| lines.iter().map(|(number, _)| *number).zip(rows).collect())
}

/// Splits a line at blanks, but not those in a set or a list, and drops a table's bars.
fn words(line: &str) -> Vec<String> {
    let mut cells: Vec<String> = Vec::new();
    let is_open = |cell: &str| {
        let is_in_set = cell.starts_with('{') && !cell.ends_with('}');
        cell.len() > 1 && (is_in_set || cell.ends_with(','))
    };
    for word in line.split_whitespace() {
        match cells.last_mut() {
            _ if matches!(word, "|" | "||" | "│") => {}
            Some(last) if is_open(last) => *last += word,
            _ => cells.push(word.to_owned()),
        }
    }
    cells
}

/// The three parts of an edge that is drawn, as `A-0,1→B` or `A --a--> B`.
pub(super) fn drawn_edge(line: &str) -> Option<(&str, &str, &str)> {
    let (rest, to) = line.rsplit_once('→').or_else(|| line.rsplit_once("->"))?;
    let (from, on) = rest.split_once('-')?;
    let bare = on.trim_matches('-');
    Some((from, if bare.is_empty() { "-" } else { bare }, to))
}

pub(super) enum Keyword {
    Start,
    Accepting,
}

pub(super) fn keyword(cells: &[String]) -> Option<Keyword> {
    match cells.first()?.strip_suffix(':')?.to_lowercase().as_str() {
        "start" | "initial" => Some(Keyword::Start),
        "accepting" | "accept" | "final" => Some(Keyword::Accepting),
        _ => None,
    }
}

pub(super) fn targets(cell: &str) -> impl Iterator<Item = &str> {
    let names = cell
        .trim_start_matches('{')
        .trim_end_matches('}')
        .split(',');
    names
        .map(str::trim)
        .filter(|name| !matches!(*name, "" | "-" | "–" | "—" | "∅"))
}

/// Joins the marks that stand alone at the front of a row to its state.
pub(super) fn join_marks(row: &[String]) -> Vec<String> {
    let name = row.iter().position(|cell| !unmark(cell).0.is_empty());
    let (front, rest) = row.split_at(name.map_or(row.len(), |name| name + 1));
    [&[front.concat()], rest].concat()
}

/// A state's name, whether it is marked as the start, and whether as accepting.
pub(super) fn unmark(mut cell: &str) -> (&str, bool, bool) {
    let (mut is_start, mut is_accepting) = (false, false);
    loop {
        cell = cell.trim();
        let strip = |marks: &[&str]| marks.iter().find_map(|mark| cell.strip_prefix(mark));
        if let Some(rest) = strip(&BOTH_MARKS) {
            (cell, is_start, is_accepting) = (rest, true, true);
        } else if let Some(rest) = strip(&START_MARKS) {
            (cell, is_start) = (rest, true);
        } else if let Some(rest) = strip(&ACCEPTING_MARKS).or(cell.strip_suffix('*')) {
            (cell, is_accepting) = (rest, true);
        } else {
            return (cell, is_start, is_accepting);
        }
    }
}
