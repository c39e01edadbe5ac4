//! Turns one file's matches into rows, as they come: no list of them is kept.

use std::collections::VecDeque;
use std::ops::{ControlFlow, Range};

use derivex_engine::Match;

use super::format::{Format, Mode};
use super::rows::{Location, Record, Role, Rows};
use super::stats::Stats;
use crate::files::lines::{self, Counter};

/// Follows the matches through the segments of a file.
///
/// A segment falls into runs of lines that matches touch and runs that they do not. One kind is
/// chosen (the second with `-v`), and the other can only be context.
pub struct Printer<'a, 'b> {
    format: &'a Format,
    pub rows: Rows<'a, 'b>,
    counter: Counter,
    /// The run of touched lines that the last match is in, with its final line break.
    run: Range<usize>,
    /// How far the run has been printed.
    printed: usize,
    is_in_row: bool,
    /// The bytes of the file before the segment.
    passed: usize,
    /// The latest lines that were not printed.
    before: VecDeque<(Location, String)>,
    after_left: usize,
    last_printed_line: Option<usize>,
    chosen_lines: usize,
    matches: usize,
}

impl<'a, 'b> Printer<'a, 'b> {
    /// A printer at the start of a file.
    pub fn new(format: &'a Format, rows: Rows<'a, 'b>) -> Self {
        Printer {
            format,
            rows,
            counter: Counter::new(),
            run: 0..0,
            printed: 0,
            is_in_row: false,
            passed: 0,
            before: VecDeque::new(),
            after_left: 0,
            last_printed_line: None,
            chosen_lines: 0,
            matches: 0,
        }
    }

    /// Whether more matches could change the output.
    pub fn wants_matches(&self) -> bool {
        self.room() > 0 && !self.rows.is_stopped
    }

    /// Whether more lines could change the output.
    pub fn wants_lines(&self) -> bool {
        self.wants_matches() || (self.after_left > 0 && !self.rows.is_stopped)
    }

    /// Whether anything has been found.
    pub fn has_chosen(&self) -> bool {
        self.chosen_lines + self.matches > 0
    }

    /// The figures of the file so far.
    pub fn stats(&self) -> Stats {
        Stats {
            matches: self.matches,
            matched_lines: self.chosen_lines,
            files_with_matches: usize::from(self.has_chosen()),
            bytes_searched: self.passed,
            ..Stats::default()
        }
    }

    /// Takes the next line with a match in the segment `text`, by its end. This is a shortcut for
    /// [`add`](Self::add), for output that does not show where in a line the matches are.
    pub fn add_line(&mut self, text: &str, end: usize) -> ControlFlow<()> {
        if self.format.mode == Mode::Lines || self.format.is_inverted {
            let start = lines::start(text, self.run.end, end);
            self.close_run(text, start);
            if !self.wants_matches() {
                return ControlFlow::Break(());
            }
            self.run.end = lines::break_at(text, end).end;
            if self.format.is_inverted {
                return ControlFlow::Continue(());
            }
            self.start_row(text, start, None);
            self.rows.text(&text[start..end], None);
            self.end_row();
            self.printed = self.run.end;
        }
        self.chosen_lines += 1;
        match self.wants_matches() {
            true => ControlFlow::Continue(()),
            false => ControlFlow::Break(()),
        }
    }

    /// Takes the next match in the segment `text`, and what is to be printed in its place.
    pub fn add(&mut self, text: &str, found: Match, replacement: Option<&str>) -> ControlFlow<()> {
        let Format {
            mode,
            max_lines,
            has_stats,
            ..
        } = *self.format;
        if mode == Mode::MatchCount && max_lines == usize::MAX && !has_stats {
            self.matches += 1;
            return ControlFlow::Continue(());
        }
        // An empty match at the end of a last line with no break is still on that line.
        let is_in_run = found.start < self.run.end
            || (found.start == text.len() && !self.run.is_empty() && self.run.end == text.len());
        if !is_in_run {
            let start = lines::start(text, self.run.end, found.start);
            self.close_run(text, start);
            if !self.wants_matches() {
                return ControlFlow::Break(());
            }
        }
        if found.end > self.run.end || self.run.is_empty() {
            let last = text
                .floor_char_boundary(found.end.saturating_sub(1))
                .max(found.start);
            let added = self.run.end..lines::next_break(text, last).end;
            self.run.end = added.end;
            if !self.format.is_inverted {
                let is_one_line =
                    memchr::memchr2(b'\n', b'\r', &text.as_bytes()[found.range()]).is_none();
                self.chosen_lines += if is_one_line {
                    1
                } else {
                    lines::count(&text[added])
                };
            }
        }
        if self.format.is_inverted {
            return ControlFlow::Continue(());
        }
        self.matches += 1;
        match mode {
            Mode::Lines => self.print_in_line(text, found, replacement),
            Mode::Matches => self.print_alone(text, found, replacement),
            Mode::LinePerMatch => self.print_with_line(text, found, replacement),
            _ if self.stops_at_first_line() => return ControlFlow::Break(()),
            _ => {}
        }
        if self.rows.is_stopped {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    /// Ends the lines that matches have touched, in a segment whose search has failed.
    pub fn abandon_segment(&mut self, text: &str) {
        self.close_run(text, self.run.end);
    }

    /// Ends the segment `text`.
    pub fn end_segment(&mut self, text: &str) {
        self.close_run(text, text.len());
        self.passed += text.len();
        if self.needs_numbers() {
            self.counter.pass(text);
        } else {
            self.counter = Counter::new();
        }
        (self.run, self.printed) = (0..0, 0);
    }

    /// Ends the file, and tells whether it has what was asked for.
    pub fn end_file(&mut self) -> bool {
        let is_found = self.has_chosen();
        match self.format.mode {
            Mode::LineCount if is_found => self.rows.summary(Some(self.chosen_lines)),
            Mode::MatchCount if is_found => self.rows.summary(Some(self.matches)),
            Mode::FilesWith if is_found => self.rows.summary(None),
            Mode::FilesWithout if !is_found => self.rows.summary(None),
            _ => {}
        }
        is_found != (self.format.mode == Mode::FilesWithout)
    }

    /// How many more lines may be chosen.
    fn room(&self) -> usize {
        let most = match self.stops_at_first_line() {
            true => self.format.max_lines.min(1),
            false => self.format.max_lines,
        };
        most.saturating_sub(self.chosen_lines)
    }

    fn stops_at_first_line(&self) -> bool {
        matches!(
            self.format.mode,
            Mode::FilesWith | Mode::FilesWithout | Mode::Nothing
        ) && !self.format.has_stats
    }

    fn needs_numbers(&self) -> bool {
        self.format.has_numbers || self.format.is_json || self.format.has_context()
    }

    /// Where an offset in the segment is in the file. Offsets must not go back.
    fn locate(&mut self, text: &str, offset: usize, column: Option<usize>) -> Location {
        Location {
            line: if self.needs_numbers() {
                self.counter.line(text, offset)
            } else {
                0
            },
            column,
            offset: self.passed + offset,
        }
    }

    /// Deals with the rest of the run, and with the untouched lines from there to `next`.
    fn close_run(&mut self, text: &str, next: usize) {
        let run = std::mem::replace(&mut self.run, next..next);
        if self.format.is_inverted {
            self.pass_over(text, run.clone());
            self.choose(text, run.end..next);
        } else if self.format.mode == Mode::Lines {
            self.print_up_to(text, run.end, None);
            self.end_row();
            self.pass_over(text, run.end..next);
        }
        self.printed = next;
    }

    /// Chooses whole lines that have no match.
    fn choose(&mut self, text: &str, span: Range<usize>) {
        if self.format.mode != Mode::Lines {
            self.chosen_lines += lines::count(&text[span]).min(self.room());
            return;
        }
        for (line, _) in lines::split(text, span.clone()) {
            if !self.wants_matches() {
                return self.pass_over(text, line.start..span.end);
            }
            self.chosen_lines += 1;
            if self.format.is_json {
                let location = self.locate(text, line.start, None);
                self.rows.record(Record {
                    line: Some(location.line),
                    offset: self.format.has_offsets.then_some(location.offset),
                    text: Some(&text[line]),
                    ..Record::default()
                });
            } else {
                self.start_row(text, line.start, None);
                self.rows.text(&text[line], None);
                self.end_row();
            }
        }
    }

    /// Prints or keeps those of the lines that may be context.
    fn pass_over(&mut self, text: &str, mut span: Range<usize>) {
        if !self.format.has_context() {
            return;
        }
        for (line, next) in lines::split(text, span.clone()).take(self.after_left) {
            let location = self.locate(text, line.start, None);
            self.print_context(location, &text[line]);
            self.after_left -= 1;
            span.start = next;
        }
        let mut kept = span.end;
        for _ in 0..self.format.before {
            if kept == span.start {
                break;
            }
            let line = &text[span.start..kept];
            let line = line.strip_suffix('\n').unwrap_or(line);
            let line = line.strip_suffix('\r').unwrap_or(line);
            kept = lines::start(text, span.start, span.start + line.len());
        }
        for (line, _) in lines::split(text, kept..span.end) {
            if self.before.len() == self.format.before {
                self.before.pop_front();
            }
            let location = self.locate(text, line.start, None);
            self.before.push_back((location, text[line].to_owned()));
        }
    }

    fn print_context(&mut self, location: Location, line: &str) {
        self.mark_gap(location.line);
        self.rows.start(location, Role::Context);
        self.rows.text(line, None);
        self.rows.end();
    }

    fn mark_gap(&mut self, number: usize) {
        let last = self.last_printed_line.replace(number);
        if self.format.has_context() && last.is_some_and(|last| last + 1 < number) {
            self.rows.gap();
        }
    }

    /// Starts the row of a chosen line, after its context.
    fn start_row(&mut self, text: &str, offset: usize, column: Option<usize>) {
        while let Some((location, line)) = self.before.pop_front() {
            self.print_context(location, &line);
        }
        let location = self.locate(text, offset, column);
        self.mark_gap(location.line);
        self.rows.start(location, Role::Chosen);
        (self.is_in_row, self.after_left) = (true, self.format.after);
    }

    fn end_row(&mut self) {
        if std::mem::take(&mut self.is_in_row) {
            self.rows.end();
        }
    }

    fn column(&mut self, text: &str, found: Match) -> Option<usize> {
        (self.format.has_columns || self.format.is_json)
            .then(|| self.counter.column(text, found.start))
    }

    fn print_in_line(&mut self, text: &str, found: Match, replacement: Option<&str>) {
        // An overlapping match may start in what is printed already.
        if found.start >= self.printed {
            if !self.is_in_row {
                let column = self.column(text, found);
                self.start_row(text, self.printed, column);
            }
            self.print_up_to(text, found.start, None);
            if let Some(replacement) = replacement {
                self.print_replacement(replacement, found);
                self.printed = found.end;
            }
        }
        if replacement.is_none() {
            self.print_up_to(text, found.end, Some(found.distance));
        }
    }

    /// Prints on to `end`, starting a row for each line.
    fn print_up_to(&mut self, text: &str, end: usize, distance: Option<u32>) {
        let end = end + usize::from(lines::is_inside_crlf(text, end));
        for (line, next) in lines::split(text, self.printed.min(end)..end) {
            if !self.is_in_row {
                self.start_row(text, line.start, Some(1));
            }
            self.rows.text(&text[line.clone()], distance);
            if next > line.end {
                self.end_row();
            }
            self.printed = next;
        }
    }

    fn print_replacement(&mut self, replacement: &str, found: Match) {
        for (line, next) in lines::split(replacement, 0..replacement.len()) {
            self.rows
                .text(&replacement[line.clone()], Some(found.distance));
            if next > line.end {
                self.rows.end();
            }
        }
    }

    fn print_alone(&mut self, text: &str, found: Match, replacement: Option<&str>) {
        let column = self.column(text, found);
        let location = self.locate(text, found.start, column);
        let matched = &text[found.range()];
        if self.format.is_json {
            return self.rows.record(Record {
                line: Some(location.line),
                column,
                offset: self.format.has_offsets.then_some(location.offset),
                text: Some(matched),
                distance: Some(found.distance),
                replacement,
                ..Record::default()
            });
        }
        let shown = replacement.unwrap_or(matched);
        for (index, (line, _)) in lines::split(shown, 0..shown.len()).enumerate() {
            let location = Location {
                line: location.line + index,
                column: if index == 0 { column } else { Some(1) },
                offset: location.offset + line.start,
            };
            self.rows.start(location, Role::Chosen);
            self.rows.text(&shown[line], Some(found.distance));
            self.rows.end();
        }
    }

    fn print_with_line(&mut self, text: &str, found: Match, replacement: Option<&str>) {
        let line = lines::start(text, self.run.start, found.start)
            ..lines::next_break(text, found.start).start;
        let end = found.end.min(line.end);
        let column = self.column(text, found);
        let location = self.locate(text, found.start, column);
        self.rows.start(location, Role::Chosen);
        self.rows.text(&text[line.start..found.start], None);
        self.print_replacement(replacement.unwrap_or(&text[found.start..end]), found);
        self.rows.text(&text[end..line.end], None);
        self.rows.end();
    }
}
