//! A regex as it was found in a file.

use derivex_syntax::{Flags, ParseError, Pattern, Span, Syntax, Token};

use crate::decoded::{Character, Decoded, Form};
use crate::{Anchoring, Purpose, Replacement, holes};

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
    /// What the calls in this file do with its matches.
    pub purposes: Vec<Purpose>,
    /// The constant replacements that those calls are given.
    pub replacements: Vec<Replacement>,
    /// Whether it is only a piece of other regexes, and is never run as it is written.
    pub is_fragment: bool,
    /// Whether the same string is also used in ways that are not seen here.
    pub is_shared: bool,
    /// What is wrong around the pattern, such as a delimiter, and where in the source.
    pub defect: Option<(Span, String)>,
    /// Whether it may be no regex, or have other flags or another dialect.
    pub(super) doubtful: bool,
    /// The modes that may be either on or off when it runs, as letters out of `imsux`.
    pub(super) unknown_modes: &'static str,
    /// The call or other code that shows it to be a regex.
    pub(super) site: Span,
    pub(super) flag_slot: Option<FlagSlot>,
    /// Each character, after its offset in the pattern.
    pub(super) characters: Vec<(usize, Character)>,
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

/// Where one more flag can be written, and what must go around its letter.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct FlagSlot {
    pub at: usize,
    pub before: &'static str,
    pub after: &'static str,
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
        let (mut pattern, mut holes, mut characters) = (String::new(), Vec::new(), Vec::new());
        for character in decoded.characters {
            let start = pattern.len();
            pattern.push(character.value);
            if character.form == Form::Hole {
                let expression = abridge(&text[character.source.clone()]);
                holes.push(Hole {
                    span: start..pattern.len(),
                    expression,
                });
            }
            characters.push((start, character));
        }
        Literal {
            site: span.clone(),
            span,
            pattern,
            syntax,
            flags: String::new(),
            holes,
            samples: Vec::new(),
            anchoring: Anchoring::Anywhere,
            purposes: Vec::new(),
            replacements: Vec::new(),
            is_fragment: false,
            is_shared: false,
            defect: None,
            // Emacs takes case from the variable `case-fold-search`.
            unknown_modes: if syntax == Syntax::Emacs { "i" } else { "" },
            flag_slot: None,
            doubtful: decoded.doubtful,
            characters,
        }
    }

    /// Whether the whole pattern, its flags and its dialect are known. If not, a failure to parse
    /// is no fault of the code.
    pub fn is_certain(&self) -> bool {
        !self.doubtful && self.holes.is_empty()
    }

    /// Whether it is surely a regex of this dialect with these flags, though it may have holes.
    pub fn is_regex(&self) -> bool {
        !self.doubtful
    }

    /// Each set of flags with which it may be run, [`Literal::parsed_flags`] first. There are
    /// several where a mode is set outside the file, such as Emacs's `case-fold-search`.
    pub fn possible_flags(&self) -> Result<Vec<Flags>, ParseError> {
        let mut all = vec![self.parsed_flags()?];
        for mode in self.unknown_modes.chars() {
            for mut flags in all.clone() {
                *match mode {
                    'i' => &mut flags.ignore_case,
                    'm' => &mut flags.multi_line,
                    's' => &mut flags.dot_all,
                    'x' => &mut flags.verbose,
                    _ => &mut flags.unicode,
                } ^= true;
                all.push(flags);
            }
        }
        Ok(all)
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
        self.parse_with(self.parsed_flags()?)
    }

    /// The same, under one of its [`Literal::possible_flags`].
    pub fn parse_with(&self, flags: Flags) -> Result<Pattern, ParseError> {
        let filled = holes::fill(&self.pattern, &self.holes);
        let mut pattern = derivex_syntax::parse(&filled, self.syntax, flags)?;
        holes::make_opaque(&mut pattern.root, &self.holes);
        Ok(pattern)
    }

    /// Where a part of the pattern was written.
    pub fn source_span(&self, span: Span) -> Span {
        match self.characters_in(&span) {
            [] => {
                let next = self.characters.iter().find(|(at, _)| *at >= span.start);
                let end = self
                    .characters
                    .last()
                    .map_or(self.span.start, |(_, character)| character.source.end);
                let at = next.map_or(end, |(_, character)| character.source.start);
                at..at
            }
            characters => {
                characters[0].1.source.start..characters[characters.len() - 1].1.source.end
            }
        }
    }

    /// Where a part of the pattern was written, leaving out the quotes and code in between.
    pub fn source_spans(&self, span: Span) -> Vec<Span> {
        let mut spans: Vec<Span> = Vec::new();
        for (_, character) in self
            .characters_in(&span)
            .iter()
            .filter(|(_, character)| character.form != Form::Hole)
        {
            match spans.last_mut() {
                Some(last) if last.end >= character.source.start => last.end = character.source.end,
                _ => spans.push(character.source.clone()),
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
        let is_typed_here = |token: &Token| {
            let mut characters = self.characters_in(&token.span).iter();
            characters.all(|(_, it)| it.origin.is_none() && it.form != Form::Generated)
        };
        let tokens = tokens.into_iter().filter(is_typed_here);
        tokens.flat_map(place).collect()
    }

    /// The offset in the pattern of the character written at `offset`; none on a quote or a flag.
    pub fn pattern_offset(&self, offset: usize) -> Option<usize> {
        let index = self
            .characters
            .partition_point(|(_, character)| character.source.end <= offset);
        let (at, character) = self.characters.get(index)?;
        (character.source.start <= offset).then_some(*at)
    }

    /// Each character of the pattern, after its offset there.
    pub fn characters(&self) -> &[(usize, Character)] {
        &self.characters
    }

    /// Where a part of the pattern was typed: in the definition of a constant, if it all comes
    /// from one stretch of one.
    pub fn written_span(&self, span: Span) -> Span {
        let characters = self.characters_in(&span);
        unbroken_span(characters).unwrap_or_else(|| self.source_span(span))
    }

    /// Moves the literal later in the source, for one that was found in an excerpt.
    pub fn shift(&mut self, by: usize) {
        let in_pattern = self.characters.iter_mut().map(|(_, character)| character);
        let in_replacements = self
            .replacements
            .iter_mut()
            .flat_map(|it| &mut it.characters);
        let characters = in_pattern.chain(in_replacements);
        let spans = [&mut self.span, &mut self.site]
            .into_iter()
            .chain(characters.flat_map(|it| it.origin.iter_mut().chain([&mut it.source])))
            .chain(self.samples.iter_mut().map(|sample| &mut sample.span))
            .chain(self.defect.iter_mut().map(|(span, _)| span));
        spans.for_each(|span| *span = span.start + by..span.end + by);
        self.flag_slot.iter_mut().for_each(|slot| slot.at += by);
    }

    pub(super) fn characters_in(&self, span: &Span) -> &[(usize, Character)] {
        let start = self.characters.partition_point(|(at, _)| *at < span.start);
        let end = self.characters.partition_point(|(at, _)| *at < span.end);
        &self.characters[start..end.max(start)]
    }
}

/// Where some characters were typed, if that was side by side.
pub(super) fn unbroken_span(characters: &[(usize, Character)]) -> Option<Span> {
    let mut spans = characters.iter().map(|(_, character)| character.written());
    let first = spans.next()?;
    spans.try_fold(first, |all, next| {
        (all.end == next.start).then_some(all.start..next.end)
    })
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
