//! Anchors and word boundaries, and the one truth table that says where they hold.

use std::sync::LazyLock;

use crate::sets::{self, from_pairs};
use crate::{CharSet, Kind, Node, Partition, contains};

/// A condition on the two characters around a position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Assertion {
    /// `\A`.
    TextStart,
    /// `\z`.
    TextEnd,
    /// The end of the text, or before a line break that ends it: Perl's `\Z`.
    TextEndOrFinalBreak(Lines),
    /// `^` in multi-line mode.
    LineStart(Lines),
    /// `$` in multi-line mode.
    LineEnd(Lines),
    /// A condition on word characters.
    Word {
        /// The condition.
        test: WordTest,
        /// Which characters are word characters.
        words: Words,
    },
}

/// How a dialect divides a text into lines.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Lines {
    /// The characters that end a line.
    pub terminators: Terminators,
    /// Whether no line starts or ends between a CR and an LF.
    pub joins_crlf: bool,
    /// Whether a line starts at the very end of the text.
    pub empty_last_line: EmptyLastLine,
}

/// The characters that end a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Terminators {
    /// LF alone.
    Lf,
    /// LF and CR.
    CrOrLf,
    /// LF, CR, U+2028 and U+2029.
    JavaScript,
    /// LF, CR, U+2028, U+2029 and U+0085.
    Java,
}

/// Whether `^` in multi-line mode can match at the very end of the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum EmptyLastLine {
    /// Yes, after a final line break and in an empty text.
    Counts,
    /// Only in an empty text.
    OnlyInEmptyText,
    /// No.
    Never,
}

/// How a position lies between word characters and others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum WordTest {
    /// `\b`.
    Boundary,
    /// `\B`.
    NotBoundary,
    /// `\<`: a word character after, and none before.
    Start,
    /// `\>`: a word character before, and none after.
    End,
    /// No word character before.
    StartHalf,
    /// No word character after.
    EndHalf,
}

/// Which characters are word characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Words {
    /// `[0-9A-Za-z_]`.
    Ascii,
    /// Unicode's `\w`, which has the combining marks.
    Unicode,
    /// Letters, numbers of every kind and `_`, as in Python and PCRE.
    Alphanumeric,
}

/// All that an assertion can tell about what lies on one side of a position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Neighbour {
    /// A character that is none of the below.
    Other,
    /// No character: the text starts or ends here.
    Outside,
    /// LF.
    Lf,
    /// CR.
    Cr,
    /// U+2028 or U+2029.
    Separator,
    /// U+0085.
    NextLine,
    /// A line break that ends the text. Only a matcher that looks further ahead can know this.
    FinalBreak,
    /// A word character of every kind.
    AsciiWord,
    /// A word character of every kind but [`Words::Ascii`].
    WideWord,
    /// A word character only for [`Words::Unicode`], such as a combining mark.
    UnicodeWord,
    /// A word character only for [`Words::Alphanumeric`], such as `²`.
    AlphanumericWord,
}

impl Assertion {
    /// Whether it holds between two neighbours, given in the order of the text.
    #[inline]
    pub fn holds(self, before: Neighbour, after: Neighbour) -> bool {
        use Neighbour::{Cr, FinalBreak, Lf, Outside};
        match self {
            Assertion::TextStart => before == Outside,
            Assertion::TextEnd => after == Outside,
            Assertion::LineStart(lines)
            | Assertion::LineEnd(lines)
            | Assertion::TextEndOrFinalBreak(lines)
                if lines.joins_crlf && before == Cr && matches!(after, Lf | FinalBreak) =>
            {
                false
            }
            Assertion::TextEndOrFinalBreak(_) => matches!(after, Outside | FinalBreak),
            Assertion::LineStart(lines) => match (lines.empty_last_line, after) {
                (EmptyLastLine::Never, Outside) => false,
                (EmptyLastLine::OnlyInEmptyText, Outside) => before == Outside,
                _ => before == Outside || lines.terminators.has(before),
            },
            Assertion::LineEnd(lines) => after == Outside || lines.terminators.has(after),
            Assertion::Word { test, words } => test.holds(words.has(before), words.has(after)),
        }
    }

    /// Whether it holds before `text[at]`.
    pub fn holds_at(self, text: &[char], at: usize) -> bool {
        let before = Neighbour::of(text[..at].last().copied());
        let after = Neighbour::of(text.get(at).copied());
        match (self, &text[at..]) {
            (Assertion::TextEndOrFinalBreak(lines), ['\r', '\n']) => lines.joins_crlf,
            (Assertion::TextEndOrFinalBreak(lines), [_]) => {
                Assertion::LineEnd(lines).holds(before, after)
            }
            _ => self.holds(before, after),
        }
    }

    /// The assertion that means the same in the reversed text, if there is one. A matcher that reads
    /// backwards needs none: it passes the neighbours to [`Self::holds`] in the order of the text.
    pub fn mirrored(self) -> Option<Assertion> {
        Some(match self {
            Assertion::TextStart => Assertion::TextEnd,
            Assertion::TextEnd => Assertion::TextStart,
            Assertion::LineStart(lines) if lines.is_symmetric() => Assertion::LineEnd(lines),
            Assertion::LineEnd(lines) if !lines.joins_crlf => Assertion::LineStart(Lines {
                empty_last_line: EmptyLastLine::Counts,
                ..lines
            }),
            Assertion::Word { test, words } => Assertion::Word {
                test: test.mirrored(),
                words,
            },
            _ => return None,
        })
    }

    /// The sets that an alphabet must keep apart so that any member of a class can stand for it.
    pub fn distinguished_sets(self) -> Vec<CharSet> {
        match self {
            Assertion::TextStart | Assertion::TextEnd => Vec::new(),
            Assertion::LineStart(lines)
            | Assertion::LineEnd(lines)
            | Assertion::TextEndOrFinalBreak(lines) => {
                let mut sets = vec![lines.terminators.set()];
                if lines.joins_crlf {
                    sets.extend(['\r', '\n'].map(sets::single));
                }
                sets
            }
            Assertion::Word { words, .. } => vec![words.set().clone()],
        }
    }

    /// A node with the same meaning in which no assertion needs [`Neighbour::FinalBreak`].
    pub fn without_final_break(self) -> Node {
        let Assertion::TextEndOrFinalBreak(lines) = self else {
            return Kind::Assertion(self).into();
        };
        let mut line_break = Node::class(lines.terminators.set());
        let mut parts = Vec::new();
        if lines.joins_crlf {
            let crlf = Kind::Concat(vec![Node::literal('\r'), Node::literal('\n')]);
            line_break = Kind::Alternation(vec![crlf.into(), line_break]).into();
            parts.push(Kind::Assertion(Assertion::LineEnd(lines)).into());
        }
        parts.extend([
            line_break.optional(),
            Kind::Assertion(Assertion::TextEnd).into(),
        ]);
        Node::from(Kind::Concat(parts)).ahead()
    }

    /// How it divides a text into lines, if it asks about lines.
    pub fn lines_mut(&mut self) -> Option<&mut Lines> {
        match self {
            Assertion::LineStart(lines)
            | Assertion::LineEnd(lines)
            | Assertion::TextEndOrFinalBreak(lines) => Some(lines),
            _ => None,
        }
    }
}

impl Lines {
    /// The lines of an editor, for a matcher that reads CRLF as one LF.
    pub const EDITOR: Lines = Lines::ending_in(Terminators::CrOrLf);

    /// Lines that each of the terminators ends, with no further rule.
    pub const fn ending_in(terminators: Terminators) -> Lines {
        Lines {
            terminators,
            joins_crlf: false,
            empty_last_line: EmptyLastLine::Counts,
        }
    }

    fn is_symmetric(self) -> bool {
        self == Lines::ending_in(self.terminators)
    }
}

impl Terminators {
    /// The characters.
    pub fn set(self) -> CharSet {
        // Each kind has those of the kind before it, and one range more.
        const RANGES: [(char, char); 4] = [
            ('\n', '\n'),
            ('\r', '\r'),
            ('\u{2028}', '\u{2029}'),
            ('\u{85}', '\u{85}'),
        ];
        from_pairs(&RANGES[..=self as usize])
    }

    /// Whether `neighbour` is one of them.
    #[inline]
    pub fn has(self, neighbour: Neighbour) -> bool {
        match neighbour {
            Neighbour::Lf | Neighbour::FinalBreak => true,
            Neighbour::Cr => self >= Terminators::CrOrLf,
            Neighbour::Separator => self >= Terminators::JavaScript,
            Neighbour::NextLine => self == Terminators::Java,
            _ => false,
        }
    }
}

impl WordTest {
    /// Whether it holds, given whether there is a word character before and whether there is one after.
    #[inline]
    pub fn holds(self, before: bool, after: bool) -> bool {
        match self {
            WordTest::Boundary => before != after,
            WordTest::NotBoundary => before == after,
            WordTest::Start => !before && after,
            WordTest::End => before && !after,
            WordTest::StartHalf => !before,
            WordTest::EndHalf => !after,
        }
    }

    /// The test that means the same in the reversed text.
    pub fn mirrored(self) -> WordTest {
        match self {
            WordTest::Start => WordTest::End,
            WordTest::End => WordTest::Start,
            WordTest::StartHalf => WordTest::EndHalf,
            WordTest::EndHalf => WordTest::StartHalf,
            symmetric => symmetric,
        }
    }

    /// The test for any set of word characters, written with lookarounds.
    pub fn with_characters(self, words: &CharSet) -> Node {
        let word = || Node::class(words.clone());
        let both = |before, after| Node::from(Kind::Concat(vec![before, after]));
        let start = || both(word().not_behind(), word().ahead());
        let end = || both(word().behind(), word().not_ahead());
        match self {
            WordTest::Boundary => Kind::Alternation(vec![start(), end()]).into(),
            WordTest::NotBoundary => Kind::Alternation(vec![
                both(word().behind(), word().ahead()),
                both(word().not_behind(), word().not_ahead()),
            ])
            .into(),
            WordTest::Start => start(),
            WordTest::End => end(),
            WordTest::StartHalf => word().not_behind(),
            WordTest::EndHalf => word().not_ahead(),
        }
    }

    /// What to call a position at which it holds.
    pub fn description(self) -> &'static str {
        match self {
            WordTest::Boundary => "a word boundary",
            WordTest::NotBoundary => "a place that is no word boundary",
            WordTest::Start => "the start of a word",
            WordTest::End => "the end of a word",
            WordTest::StartHalf => "a place with no word character before it",
            WordTest::EndHalf => "a place with no word character after it",
        }
    }
}

impl Words {
    /// The characters.
    pub fn set(self) -> &'static CharSet {
        match self {
            Words::Ascii => sets::ascii_word_set(),
            Words::Unicode => sets::word_set(),
            Words::Alphanumeric => sets::alphanumeric_word_set(),
        }
    }

    /// Whether `neighbour` is one of them.
    #[inline]
    pub fn has(self, neighbour: Neighbour) -> bool {
        match neighbour {
            Neighbour::AsciiWord => true,
            Neighbour::WideWord => self != Words::Ascii,
            Neighbour::UnicodeWord => self == Words::Unicode,
            Neighbour::AlphanumericWord => self == Words::Alphanumeric,
            _ => false,
        }
    }
}

impl Neighbour {
    /// Every neighbour, in the order of their numbers.
    pub const ALL: [Neighbour; Self::COUNT] = {
        use Neighbour::*;
        [
            Other,
            Outside,
            Lf,
            Cr,
            Separator,
            NextLine,
            FinalBreak,
            AsciiWord,
            WideWord,
            UnicodeWord,
            AlphanumericWord,
        ]
    };
    /// How many there are.
    pub const COUNT: usize = 11;

    /// What a character is, or the lack of one.
    #[inline]
    pub fn of(character: Option<char>) -> Neighbour {
        match character {
            None => Neighbour::Outside,
            Some('\n') => Neighbour::Lf,
            Some('\r') => Neighbour::Cr,
            Some('0'..='9' | 'A'..='Z' | 'a'..='z' | '_') => Neighbour::AsciiWord,
            Some('\0'..='\x7f') => Neighbour::Other,
            Some('\u{85}') => Neighbour::NextLine,
            Some('\u{2028}' | '\u{2029}') => Neighbour::Separator,
            Some(wide) => match [Words::Unicode, Words::Alphanumeric]
                .map(|words| contains(words.set(), wide))
            {
                [true, true] => Neighbour::WideWord,
                [true, false] => Neighbour::UnicodeWord,
                [false, true] => Neighbour::AlphanumericWord,
                [false, false] => Neighbour::Other,
            },
        }
    }

    /// The characters that are this neighbour. Those of [`Neighbour::FinalBreak`] are just LF.
    pub fn characters(self) -> &'static CharSet {
        static SETS: LazyLock<[CharSet; Neighbour::COUNT]> = LazyLock::new(|| {
            let mut told_apart = ['\n', '\r', '\u{85}'].map(sets::single).to_vec();
            told_apart.push(Terminators::Java.set());
            told_apart.extend(
                [Words::Ascii, Words::Unicode, Words::Alphanumeric]
                    .map(|words| words.set().clone()),
            );
            let partition = Partition::new(told_apart.iter());
            let mut sets = Neighbour::ALL.map(|_| CharSet::empty());
            for (class, &sample) in partition.sets().iter().zip(&partition.samples) {
                sets[Neighbour::of(Some(sample)) as usize].union(class);
            }
            sets[Neighbour::FinalBreak as usize] = sets::single('\n');
            sets
        });
        &SETS[self as usize]
    }

    /// For each neighbour, by its number, the first one that none of `assertions` can tell from it.
    /// An automaton that remembers only these has no needless states.
    pub fn representatives(assertions: &[Assertion]) -> [Neighbour; Self::COUNT] {
        let are_alike = |one: Neighbour, other: Neighbour| {
            assertions.iter().all(|assertion| {
                Self::ALL.iter().all(|&opposite| {
                    assertion.holds(one, opposite) == assertion.holds(other, opposite)
                        && assertion.holds(opposite, one) == assertion.holds(opposite, other)
                })
            })
        };
        Self::ALL.map(|one| {
            let mut earlier = Self::ALL[..one as usize].iter().copied();
            earlier.find(|&other| are_alike(one, other)).unwrap_or(one)
        })
    }
}
