//! The flags that shape the output of `derivex find`, and what they come to.

use std::io::{self, IsTerminal};

use crate::cli::terminal::Color;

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
    /// When to use colour
    #[arg(long, value_name = "WHEN", default_value = "auto")]
    color: Color,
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

/// The flags with their defaults settled.
pub struct Format {
    pub mode: Mode,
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

impl Format {
    /// `is_one_file`: the search is of a single file or of standard input.
    pub fn new(args: &Args, is_one_file: bool, is_stdin: bool) -> Format {
        let mode = match args {
            Args { quiet: true, .. } => Mode::Nothing,
            Args {
                files_with_matches: true,
                ..
            } => Mode::FilesWith,
            Args {
                files_without_match: true,
                ..
            } => Mode::FilesWithout,
            Args {
                count_matches: true,
                ..
            }
            | Args {
                count: true,
                only_matching: true,
                ..
            } => Mode::MatchCount,
            Args { count: true, .. } => Mode::LineCount,
            Args {
                invert_match: true, ..
            } => Mode::Lines,
            Args {
                only_matching: true,
                ..
            }
            | Args { json: true, .. } => Mode::Matches,
            Args { vimgrep: true, .. } => Mode::LinePerMatch,
            _ => Mode::Lines,
        };
        let is_terminal = io::stdout().is_terminal();
        let has_color = !args.json && args.color.is_on();
        let has_columns = args.column || args.vimgrep;
        let has_names = !args.no_filename && (args.with_filename || args.vimgrep || !is_one_file);
        let wants_headings = args.heading || (is_terminal && !args.no_heading && !args.vimgrep);
        let has_rows =
            !args.json && matches!(mode, Mode::Lines | Mode::Matches | Mode::LinePerMatch);
        let context = |lines: Option<usize>| {
            lines
                .or(args.context)
                .filter(|_| has_rows && mode == Mode::Lines)
                .unwrap_or(0)
        };
        Format {
            mode,
            is_json: args.json,
            is_inverted: args.invert_match,
            max_lines: args.max_count.unwrap_or(usize::MAX),
            before: context(args.before_context),
            after: context(args.after_context),
            has_names,
            has_headings: has_names && has_rows && wants_headings,
            has_numbers: !args.no_line_number
                && (args.line_number || has_columns || (is_terminal && !is_stdin)),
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
