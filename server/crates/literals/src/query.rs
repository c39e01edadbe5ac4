//! Turns a literal into a query, which has no place for a host's flags.

use derivex_engine::{Case, Query};
use derivex_syntax::{Flags, Syntax, parse, print};

use crate::Literal;

impl Literal {
    /// The query that searches as this literal would; none if it has holes or does not parse.
    pub fn query(&self) -> Option<Query> {
        let flags = self.parsed_flags().ok().filter(|_| self.holes.is_empty())?;
        let flags = Flags {
            underscore_in_words: false,
            ..flags
        };
        let root = parse(&self.pattern, self.syntax, flags).ok()?.root;
        let defaults = Flags {
            ignore_case: flags.ignore_case,
            ..Flags::of(self.syntax)
        };
        let meaning = print(&root, Syntax::Regex);
        let is_same = |pattern: &String| {
            parse(pattern, self.syntax, defaults)
                .is_ok_and(|other| print(&other.root, Syntax::Regex) == meaning)
        };
        // The user's own spelling is kept wherever the dialect can say the flags inline.
        let letters: String = self
            .flags
            .chars()
            .filter(|letter| "amsxUun".contains(*letter))
            .collect();
        let modes = letters.replace(['u', 'n'], "");
        let pattern = &self.pattern;
        let spellings = [
            pattern.clone(),
            format!("(?{modes}){pattern}"),
            format!("(?{letters}){pattern}"),
            format!("(?{modes}:{pattern})"),
        ];
        let mut query = Query::new("");
        match spellings.into_iter().find(is_same) {
            Some(pattern) => {
                (query.patterns[0], query.syntax) = (pattern, self.syntax);
                query.case = if flags.ignore_case {
                    Case::Insensitive
                } else {
                    Case::Sensitive
                };
            }
            None => {
                parse(&meaning, Syntax::Regex, Flags::of(Syntax::Regex)).ok()?;
                query.patterns[0] = meaning;
            }
        }
        Some(query)
    }
}
