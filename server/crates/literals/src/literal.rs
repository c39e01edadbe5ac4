//! A regex as it was found in a file.

use derivex_syntax::{Flags, ParseError, Pattern, Span, Syntax, Token};

use crate::decoded::{Decoded, Form, Unit};
use crate::holes;

/// A regex in a source file. All offsets are bytes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Literal {
    /// Where it is in the source, with its quotes or slashes.
    pub span: Span,
    /// What the host's regex engine is given, with `…` for each hole.
    pub pattern: String,
    /// The dialect.
    pub syntax: Syntax,
    /// The flags, as the dialect's letters.
    pub flags: String,
    /// The parts that are only known at run time.
    pub holes: Vec<Hole>,
    /// The strings that a `.regex` file tries it on.
    pub samples: Vec<Sample>,
    /// Where in a text the program looks for it.
    pub anchoring: Anchoring,
    /// What is wrong around the pattern, such as a delimiter, and where in the source.
    pub defect: Option<(Span, String)>,
    /// Whether it may be no regex, or have other flags or another dialect.
    pub(super) doubtful: bool,
    /// Each character, after its offset in the pattern.
    pub(super) units: Vec<(usize, Unit)>,
}

/// A part of a pattern that the program fills in.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hole {
    /// Its `…` in the pattern.
    pub span: Span,
    /// Its source code.
    pub expression: String,
}

/// A string that a pattern should or should not match.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sample {
    /// Its line in the source.
    pub span: Span,
    /// The string.
    pub text: String,
    /// Whether the pattern should match it.
    pub should_match: bool,
}

/// Where in a text a program looks for a pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Anchoring {
    /// Anywhere.
    Anywhere,
    /// At the start.
    Start,
    /// From the start to the end.
    Whole,
    /// In any of those ways: the pattern is compiled here and used elsewhere.
    Unknown,
}

impl Literal {
    /// The pattern as one line of a `.regex` file would give it.
    pub fn bare(pattern: &str, syntax: Syntax, flags: &str) -> Literal {
        let mut decoded = Decoded::default();
        decoded.push_raw(pattern, 0..pattern.len());
        Literal {
            flags: flags.to_owned(),
            ..Literal::new(pattern, 0..pattern.len(), decoded, syntax)
        }
    }

    pub(super) fn new(text: &str, span: Span, decoded: Decoded, syntax: Syntax) -> Literal {
        let (mut pattern, mut holes, mut units) = (String::new(), Vec::new(), Vec::new());
        for unit in decoded.units {
            let start = pattern.len();
            pattern.push(unit.value);
            if unit.form == Form::Hole {
                let expression = abridge(&text[unit.source.clone()]);
                holes.push(Hole {
                    span: start..pattern.len(),
                    expression,
                });
            }
            units.push((start, unit));
        }
        Literal {
            span,
            pattern,
            syntax,
            flags: String::new(),
            holes,
            samples: Vec::new(),
            anchoring: Anchoring::Anywhere,
            defect: None,
            doubtful: decoded.doubtful,
            units,
        }
    }

    /// Whether the whole pattern, its flags and its dialect are known. If not, a failure to parse
    /// is no fault of the code.
    pub fn is_certain(&self) -> bool {
        !self.doubtful && self.holes.is_empty()
    }

    /// The dialect's defaults with this literal's flags applied.
    pub fn parsed_flags(&self) -> Result<Flags, ParseError> {
        let mut flags = Flags::of(self.syntax);
        // What a word is depends on the major mode, and this way Emacs's `\b` is a plain assertion.
        flags.underscore_in_words = true;
        flags.with_letters(self.syntax, &self.flags)
    }

    /// Parses the pattern. A part that holds a hole is opaque.
    pub fn parse(&self) -> Result<Pattern, ParseError> {
        let filled = holes::fill(&self.pattern, &self.holes);
        let mut pattern = derivex_syntax::parse(&filled, self.syntax, self.parsed_flags()?)?;
        holes::make_opaque(&mut pattern.root, &self.holes);
        Ok(pattern)
    }

    /// Where a part of the pattern was written.
    pub fn source_span(&self, span: Span) -> Span {
        match self.units_in(&span) {
            [] => {
                let next = self.units.iter().find(|(at, _)| *at >= span.start);
                let end = self
                    .units
                    .last()
                    .map_or(self.span.start, |(_, unit)| unit.source.end);
                let at = next.map_or(end, |(_, unit)| unit.source.start);
                at..at
            }
            units => units[0].1.source.start..units[units.len() - 1].1.source.end,
        }
    }

    /// Where a part of the pattern was written, leaving out the quotes and code in between.
    pub fn source_spans(&self, span: Span) -> Vec<Span> {
        let mut spans: Vec<Span> = Vec::new();
        for (_, unit) in self
            .units_in(&span)
            .iter()
            .filter(|(_, unit)| unit.form != Form::Hole)
        {
            match spans.last_mut() {
                Some(last) if last.end >= unit.source.start => last.end = unit.source.end,
                _ => spans.push(unit.source.clone()),
            }
        }
        spans
    }

    /// What to colour, with spans in the source. A pattern that does not parse has nothing.
    pub fn tokens(&self) -> Vec<Token> {
        let tokens = self
            .parse()
            .map(|pattern| pattern.tokens)
            .unwrap_or_default();
        let place = |Token { span, kind }| {
            self.source_spans(span)
                .into_iter()
                .map(move |span| Token { span, kind })
        };
        tokens.into_iter().flat_map(place).collect()
    }

    /// The offset in the pattern of the character written at `offset`; none on a quote or a flag.
    pub fn pattern_offset(&self, offset: usize) -> Option<usize> {
        let index = self
            .units
            .partition_point(|(_, unit)| unit.source.end <= offset);
        let (at, unit) = self.units.get(index)?;
        (unit.source.start <= offset).then_some(*at)
    }

    /// The change to the source that puts `text` in place of a part of the pattern, if there is
    /// one that is safe in every kind of string.
    pub fn edit(&self, span: Span, text: &str) -> Option<(Span, String)> {
        let is_safe = |c: char| c.is_ascii_alphanumeric() || "\\[]^-_*+?.:()".contains(c);
        let [source] = self.source_spans(span.clone()).try_into().ok()?;
        if !text.chars().all(is_safe) || (text.is_empty() && span.len() == self.pattern.len()) {
            return None;
        }
        let is_quoted = self.units_in(&span)[0].1.form == Form::Quoted;
        Some((
            source,
            if is_quoted {
                text.replace('\\', "\\\\")
            } else {
                text.to_owned()
            },
        ))
    }

    /// Moves the literal later in the source, for one that was found in an excerpt.
    pub fn shift(&mut self, by: usize) {
        let spans = std::iter::once(&mut self.span)
            .chain(self.units.iter_mut().map(|(_, unit)| &mut unit.source))
            .chain(self.samples.iter_mut().map(|sample| &mut sample.span))
            .chain(self.defect.iter_mut().map(|(span, _)| span));
        spans.for_each(|span| *span = span.start + by..span.end + by);
    }

    fn units_in(&self, span: &Span) -> &[(usize, Unit)] {
        let start = self.units.partition_point(|(at, _)| *at < span.start);
        let end = self.units.partition_point(|(at, _)| *at < span.end);
        &self.units[start..end.max(start)]
    }
}

/// An expression on one short line.
fn abridge(expression: &str) -> String {
    const LONGEST: usize = 40;
    let words: Vec<&str> = expression.split_whitespace().take(LONGEST).collect();
    let mut line = words.join(" ");
    if let Some((cut, _)) = line.char_indices().nth(LONGEST) {
        line.replace_range(cut.., "…");
    }
    line
}
