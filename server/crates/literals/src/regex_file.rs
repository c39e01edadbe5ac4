//! Reads `.regex` files: a pattern a line, with comments, settings and samples in between.

use derivex_syntax::{Flags, Span, Syntax};

use crate::decoded::Decoded;
use crate::{Anchoring, Literal, Sample};

/// What a `.regex` file holds.
#[derive(Debug, Default)]
pub struct RegexFile {
    /// The patterns, each with its samples.
    pub literals: Vec<Literal>,
    /// The stretches that are not patterns, for highlighting.
    pub markup: Vec<(Span, Markup)>,
    /// The settings and samples that cannot be read, and why.
    pub errors: Vec<(Span, String)>,
}

/// A stretch of a `.regex` file that is no pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Markup {
    /// A comment.
    Comment,
    /// A setting, or the sign before a sample.
    Keyword,
    /// The text of a sample.
    Sample,
}

/// What holds for the patterns that follow.
#[derive(Default)]
struct Settings {
    syntax: Syntax,
    flags: String,
    /// Whether either could not be read, which would make every later report a guess.
    has_bad_syntax: bool,
    has_bad_flags: bool,
}

/// Reads the text of a `.regex` file.
pub fn read(text: &str) -> RegexFile {
    let mut file = RegexFile::default();
    let mut settings = Settings::default();
    let mut start = text.len() - text.trim_start_matches('\u{FEFF}').len();
    for line in text[start..].split(['\n', '\r']) {
        let span = start..start + line.len();
        start = span.end + 1;
        let (word, rest) = line.split_once(' ').unwrap_or((line, ""));
        match word {
            _ if line.trim().is_empty() => {}
            "#" => file.read_comment(rest, span, &mut settings),
            "+" | "-" | "+json" | "-json" => file.read_sample(word, rest, span),
            _ => file.read_pattern(text, span, &settings),
        }
    }
    file
}

impl RegexFile {
    fn read_pattern(&mut self, text: &str, span: Span, settings: &Settings) {
        let mut decoded = Decoded {
            doubtful: settings.has_bad_syntax || settings.has_bad_flags,
            ..Decoded::default()
        };
        decoded.push_raw(text, span.clone());
        let mut literal = Literal::new(text, span, decoded, settings.syntax);
        literal.flags = settings.flags.clone();
        // The file says all the flags that there are.
        literal.unknown_modes = "";
        if settings.syntax.is_longest() {
            literal.anchoring = Anchoring::Whole;
        }
        self.literals.push(literal);
    }

    fn read_comment(&mut self, comment: &str, span: Span, settings: &mut Settings) {
        let (key, value) = comment.split_once(':').unwrap_or_default();
        let error = match key.trim() {
            "syntax" => {
                let syntax = value.trim().parse::<Syntax>();
                *settings = Settings::default();
                settings.has_bad_syntax = syntax.is_err();
                syntax
                    .map(|syntax| settings.syntax = syntax)
                    .err()
                    .map(|error| error.to_string())
            }
            "flags" => {
                settings.flags = value.trim().to_owned();
                let flags = Flags::of(settings.syntax).with_letters(settings.syntax, value.trim());
                settings.has_bad_flags = flags.is_err() && !settings.has_bad_syntax;
                let error = flags.err().filter(|_| settings.has_bad_flags);
                error.map(|error| error.message)
            }
            _ => return self.markup.push((span, Markup::Comment)),
        };
        if let Some(message) = error {
            self.errors
                .push((span.end - value.trim_start().len()..span.end, message));
        }
        self.markup.push((span, Markup::Keyword));
    }

    fn read_sample(&mut self, sign: &str, rest: &str, span: Span) {
        let text_span = span.end - rest.len()..span.end;
        self.markup
            .push((span.start..span.start + sign.len(), Markup::Keyword));
        self.markup.push((text_span.clone(), Markup::Sample));
        let text = if sign.len() == 1 {
            Ok(rest.to_owned())
        } else {
            serde_json::from_str(rest)
        };
        match (text, self.literals.last_mut()) {
            (Ok(text), Some(literal)) => {
                literal.samples.push(Sample {
                    span,
                    text,
                    should_match: sign.starts_with('+'),
                });
            }
            (Err(_), _) => {
                let message = format!("`{sign}` takes a JSON string, such as \"a\\nb\"");
                self.errors
                    .push((if rest.is_empty() { span } else { text_span }, message));
            }
            (_, None) => {
                let first = &sign[..1];
                let message = format!(
                    "this sample has no pattern above it; to start a pattern with `{first}`, write `[{first}]`"
                );
                self.errors.push((span, message));
            }
        }
    }
}
