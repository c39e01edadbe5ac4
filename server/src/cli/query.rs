//! The flags that make a query.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use derivex_engine::{Case, Combine, Fuzzy, Metric, Multiline, Query, Searcher, Syntax};

use super::error::{Error, note, warn_of_misreading};

/// The flags of a query, less the pattern that stands on its own.
#[derive(clap::Args)]
#[group(skip)]
#[command(next_help_heading = "Pattern")]
pub struct Args {
    /// A pattern; give it again to search for several
    #[arg(short = 'e', long, value_name = "PATTERN", allow_hyphen_values = true)]
    regexp: Vec<String>,
    /// Read patterns from a file, one a line
    #[arg(short, long, value_name = "FILE")]
    file: Vec<PathBuf>,
    /// Match the patterns in order on one line, with anything between
    #[arg(long)]
    sequence: bool,
    /// How the pattern is written
    #[arg(long, value_name = "NAME", default_value = "regex", value_parser = syntax_parser())]
    syntax: Syntax,
    /// Take the pattern literally: --syntax literal
    #[arg(short = 'F', long, overrides_with = "syntax")]
    fixed_strings: bool,
    /// Ignore case
    #[arg(short, long, overrides_with_all = ["smart_case", "case_sensitive"])]
    ignore_case: bool,
    /// Ignore case unless the pattern has a capital
    #[arg(short = 'S', long, overrides_with = "case_sensitive")]
    smart_case: bool,
    /// Heed case (the default)
    #[arg(short = 's', long)]
    case_sensitive: bool,
    /// Match whole words only
    #[arg(short, long)]
    word_regexp: bool,
    /// Match whole lines only
    #[arg(
        short = 'x',
        long,
        overrides_with = "word_regexp",
        conflicts_with = "sequence"
    )]
    line_regexp: bool,
    /// Accepted for ripgrep's sake: lookarounds and backreferences always work
    #[arg(short = 'P', long)]
    pcre2: bool,
    /// Let e match é, and é match e
    #[arg(long)]
    ignore_accents: bool,
    /// Take a run of white space, line breaks included, for one space
    #[arg(long)]
    ignore_spacing: bool,
    /// Let ss match ß, fi match ﬁ and ' match ’, and skip invisible characters
    #[arg(long)]
    ignore_variants: bool,
    /// Allow up to N edits; "auto" allows up to 2 by the pattern's length, and "scaled" more for a long one
    #[arg(short = 'k', long, value_name = "N", value_parser = distance)]
    max_distance: Option<Distance>,
    /// The edits: hamming replaces, levenshtein also inserts and deletes, and dirt (the default) also swaps
    #[arg(long, value_name = "NAME")]
    metric: Option<MetricName>,
    /// Keep only the most plausible matches of all the files: the exact ones, if there are any
    #[arg(long)]
    best: bool,
    /// Keep only the matches that are spelled so; give it again to keep several spellings
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    spelling: Vec<String>,
    /// Match any piece of a literal pattern that is at least N characters long
    #[arg(long, value_name = "N")]
    pieces: Option<usize>,
    /// Give a match at every position where one starts
    #[arg(long)]
    overlapping: bool,
    /// The flag letters of the syntax, such as "is"
    #[arg(long, value_name = "LETTERS")]
    flags: Option<String>,
    /// Search each line on its own, so that no match spans a line break
    #[arg(long, overrides_with = "multiline")]
    no_multiline: bool,
    /// Let matches span line breaks (the default)
    #[arg(short = 'U', long)]
    multiline: bool,
}

#[derive(Clone, Copy)]
enum Distance {
    Edits(u32),
    Auto,
    Scaled,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum MetricName {
    Dirt,
    Levenshtein,
    Hamming,
}

/// Reads the value of a `--syntax` flag, and lists the choices in help and completions.
pub fn syntax_parser() -> impl TypedValueParser<Value = Syntax> {
    PossibleValuesParser::new(Syntax::ALL.iter().map(|syntax| syntax.name()))
        .try_map(|name| name.parse::<Syntax>())
}

impl Args {
    /// Whether flags give the patterns, so that the first plain argument is not one.
    pub fn has_patterns(&self) -> bool {
        !(self.regexp.is_empty() && self.file.is_empty())
    }

    /// Compiles the query, with `pattern` after those of the flags.
    pub fn compile(self, pattern: Option<String>) -> Result<Searcher, Error> {
        let mut query = Query::default();
        query.patterns = self.regexp;
        query.patterns.extend(pattern);
        for path in &self.file {
            let text = crate::files::read(path, None);
            let text = text.map_err(|error| Error::new(format!("{}: {error}", path.display())))?;
            let lines = text.split(['\n', '\r']).filter(|line| !line.is_empty());
            query.patterns.extend(lines.map(String::from));
        }
        query.combine = if self.sequence {
            Combine::Sequence
        } else {
            Combine::Any
        };
        query.syntax = if self.fixed_strings {
            Syntax::Literal
        } else {
            self.syntax
        };
        query.case = match (self.ignore_case, self.smart_case) {
            (true, _) => Case::Insensitive,
            (_, true) => Case::Smart,
            _ => Case::Sensitive,
        };
        query.whole_word = self.word_regexp;
        query.whole_line = self.line_regexp;
        query.ignore_accents = self.ignore_accents;
        query.pieces = self.pieces;
        query.overlapping = self.overlapping;
        query.flags = self.flags.unwrap_or_default();
        if self.no_multiline {
            query.multiline = Multiline::Off;
        }
        query.ignore_spacing = self.ignore_spacing;
        query.ignore_variants = self.ignore_variants;
        query.best = self.best;
        query.spellings = (!self.spelling.is_empty()).then_some(self.spelling);
        query.scale_distance = matches!(self.max_distance, Some(Distance::Scaled));
        let max_distance = match self.max_distance {
            Some(Distance::Edits(edits)) => Some(edits),
            _ => None,
        };
        if self.max_distance.is_some() || self.metric.is_some() || self.best {
            let metric = match self.metric.unwrap_or(MetricName::Dirt) {
                MetricName::Dirt => Metric::Dirt,
                MetricName::Levenshtein => Metric::Levenshtein,
                MetricName::Hamming => Metric::Hamming,
            };
            query.fuzzy = Some(Fuzzy {
                max_distance,
                metric,
            });
        }
        crate::log::compiling(&query);
        let searcher = Searcher::new(&query).map_err(|error| match error {
            derivex_engine::Error::Pattern {
                message,
                index,
                span,
            } if index < query.patterns.len() => {
                Error::pattern(message, &query.patterns[index], span)
            }
            other => Error::new(other),
        })?;
        for pattern in &query.patterns {
            warn_of_misreading(pattern, query.syntax);
        }
        let used = searcher.max_distance();
        if let Some(asked) = max_distance.filter(|&asked| asked > used) {
            note(format!(
                "-k {asked} would match anything with so short a pattern; using -k {used}"
            ));
        }
        Ok(searcher)
    }
}

fn distance(text: &str) -> Result<Distance, &'static str> {
    match text.parse() {
        Ok(number) => Ok(Distance::Edits(number)),
        Err(_) if text == "auto" => Ok(Distance::Auto),
        Err(_) if text == "scaled" => Ok(Distance::Scaled),
        Err(_) => Err("expected a whole number, \"auto\" or \"scaled\""),
    }
}
