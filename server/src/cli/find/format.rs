//! The flags that shape the output of `derivex find`, and what they come to.

use std::io::{self, IsTerminal};

use crate::cli::terminal::Color;
use crate::files::Wanted;

/// The flags, as in ripgrep.
#[derive(clap::Args)]
#[group(skip)]
#[command(next_help_heading = "Output")]
pub struct Args {
    /// Print only the matches, one a line
    #[arg(short, long)]
    only_matching: bool,
    /// Print this in place of each match; $1 and ${name} are groups. No file is changed
    #[arg(
        short,
        long,
        value_name = "TEXT",
        allow_hyphen_values = true,
        conflicts_with = "invert_match"
    )]
    pub replace: Option<String>,
    /// Give the replacement the case of each match: team for League is Team
    #[arg(long, requires = "replace")]
    pub preserve_case: bool,
    /// Take the lines that do not match
    #[arg(short = 'v', long, conflicts_with_all = ["only_matching", "vimgrep", "count_matches"])]
    invert_match: bool,
    /// Stop after N matching lines in each file
    #[arg(short, long, value_name = "N")]
    max_count: Option<usize>,
    /// Print how many lines match in each file
    #[arg(short, long, overrides_with_all = ["count_matches", "files_with_matches", "files_without_match"])]
    count: bool,
    /// Print how many matches there are in each file
    #[arg(long, overrides_with_all = ["files_with_matches", "files_without_match"])]
    count_matches: bool,
    /// Print only the names of the files that match
    #[arg(short = 'l', long, overrides_with = "files_without_match")]
    files_with_matches: bool,
    /// Print only the names of the files that do not match
    #[arg(long)]
    files_without_match: bool,
    /// Print nothing, and stop at the first match
    #[arg(short, long)]
    quiet: bool,
    /// Print N lines after each match
    #[arg(short = 'A', long, value_name = "N")]
    after_context: Option<usize>,
    /// Print N lines before each match
    #[arg(short = 'B', long, value_name = "N")]
    before_context: Option<usize>,
    /// Print N lines before and after each match
    #[arg(short = 'C', long, value_name = "N")]
    context: Option<usize>,
    /// Print line numbers (the default on a terminal)
    #[arg(short = 'n', long, overrides_with = "no_line_number")]
    line_number: bool,
    /// Print no line numbers
    #[arg(short = 'N', long)]
    no_line_number: bool,
    /// Print line numbers, and columns in characters
    #[arg(long)]
    column: bool,
    /// Print the offset in bytes of each line, or with -o of each match
    #[arg(short, long)]
    byte_offset: bool,
    /// Print a note in place of a line that is longer than N bytes; 0 is no limit
    #[arg(short = 'M', long, value_name = "N")]
    max_columns: Option<usize>,
    /// Print file names (the default for a folder or several files)
    #[arg(short = 'H', long, overrides_with = "no_filename")]
    with_filename: bool,
    /// Print no file names
    #[arg(short = 'I', long)]
    no_filename: bool,
    /// Print a file's name above its lines (the default on a terminal)
    #[arg(long, overrides_with = "no_heading")]
    heading: bool,
    /// Print a file's name on each line
    #[arg(long)]
    no_heading: bool,
    /// Print FILE:LINE:COLUMN:TEXT for each match
    #[arg(long)]
    vimgrep: bool,
    /// End each file name with a NUL, for xargs -0
    #[arg(short = '0', long)]
    null: bool,
    /// When to use colour [default: auto]
    #[arg(long, value_name = "WHEN")]
    color: Option<Color>,
    /// Print as on a terminal, for a pager: --color always --heading --line-number
    #[arg(short, long)]
    pretty: bool,
    /// Print at the end how much was searched and found
    #[arg(long)]
    stats: bool,
    /// Print one JSON object a line
    #[arg(long)]
    json: bool,
}

/// What is printed.
#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    /// The chosen lines.
    Lines,
    /// Each match alone.
    Matches,
    /// Each match with the line that it starts on.
    LinePerMatch,
    LineCount,
    MatchCount,
    FilesWith,
    FilesWithout,
    Nothing,
}

/// What is searched.
#[derive(Clone, Copy, PartialEq)]
pub enum Input {
    Stdin,
    OneFile,
    /// A folder, or more than one path.
    Several,
}

/// The flags with their defaults settled.
pub struct Format {
    pub mode: Mode,
    /// Whether the output needs the matches, or only the lines that have one.
    pub wanted: Wanted,
    /// The most bytes of a line that is printed.
    pub longest_line: usize,
    pub has_offsets: bool,
    pub has_stats: bool,
    pub is_json: bool,
    pub is_inverted: bool,
    pub max_lines: usize,
    pub before: usize,
    pub after: usize,
    pub has_names: bool,
    pub has_headings: bool,
    pub has_numbers: bool,
    pub has_columns: bool,
    pub has_color: bool,
    pub ends_names_with_nul: bool,
    /// Whether a person reads it, so that control characters in the text are spelled out.
    pub is_for_terminal: bool,
}

impl Args {
    /// The first mode, in this order, that a flag asks for.
    fn mode(&self) -> Mode {
        let modes = [
            (self.quiet, Mode::Nothing),
            (self.files_with_matches, Mode::FilesWith),
            (self.files_without_match, Mode::FilesWithout),
            (
                self.count_matches || (self.count && self.only_matching),
                Mode::MatchCount,
            ),
            (self.count, Mode::LineCount),
            (self.invert_match, Mode::Lines),
            (self.only_matching || self.json, Mode::Matches),
            (self.vimgrep, Mode::LinePerMatch),
        ];
        let asked = modes.into_iter().find(|&(is_asked, _)| is_asked);
        asked.map_or(Mode::Lines, |(_, mode)| mode)
    }
}

impl Format {
    /// Settles the defaults, which depend on the input and on whether the output is a terminal.
    pub fn new(args: &Args, input: Input) -> Format {
        let mode = args.mode();
        let is_terminal = io::stdout().is_terminal();
        let color = args.color.unwrap_or(if args.pretty {
            Color::Always
        } else {
            Color::Auto
        });
        let has_color = !args.json && color.is_on();
        let has_columns = args.column || args.vimgrep;
        let has_names =
            !args.no_filename && (args.with_filename || args.vimgrep || input == Input::Several);
        let wants_headings =
            args.heading || ((is_terminal || args.pretty) && !args.no_heading && !args.vimgrep);
        let has_rows =
            !args.json && matches!(mode, Mode::Lines | Mode::Matches | Mode::LinePerMatch);
        let context = |lines: Option<usize>| {
            lines
                .or(args.context)
                .filter(|_| has_rows && mode == Mode::Lines)
                .unwrap_or(0)
        };
        let shows_matches = match mode {
            Mode::Lines => has_color || has_columns || args.replace.is_some(),
            Mode::Matches | Mode::LinePerMatch | Mode::MatchCount => true,
            Mode::LineCount | Mode::FilesWith | Mode::FilesWithout | Mode::Nothing => false,
        };
        Format {
            mode,
            wanted: match (shows_matches || args.stats) && !args.invert_match {
                true => Wanted::Matches,
                false => Wanted::Lines,
            },
            longest_line: args
                .max_columns
                .filter(|&most| most > 0)
                .unwrap_or(usize::MAX),
            has_offsets: args.byte_offset,
            has_stats: args.stats,
            is_json: args.json,
            is_inverted: args.invert_match,
            max_lines: args.max_count.unwrap_or(usize::MAX),
            before: context(args.before_context),
            after: context(args.after_context),
            has_names,
            has_headings: has_names && has_rows && wants_headings,
            has_numbers: !args.no_line_number
                && (args.line_number
                    || has_columns
                    || args.pretty
                    || (is_terminal && input != Input::Stdin)),
            has_columns,
            has_color,
            ends_names_with_nul: args.null,
            is_for_terminal: is_terminal || has_color,
        }
    }

    /// Whether lines are printed round the chosen ones.
    pub fn has_context(&self) -> bool {
        self.before > 0 || self.after > 0
    }

    /// What stands between the output of two files.
    pub fn separator(&self) -> &'static [u8] {
        match self {
            Format {
                has_headings: true, ..
            } => b"\n",
            _ if self.has_context() => b"--\n",
            _ => b"",
        }
    }
}
