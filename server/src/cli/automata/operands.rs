//! The languages that a subcommand is asked about: automata from `--file`, and then patterns.

use std::path::PathBuf;

use derivex_automata::{Automaton, Language};

use super::Options;
use crate::cli::Error;

#[derive(clap::Args)]
pub(super) struct Files {
    /// Take an automaton from this file in place of the first pattern; twice, in place of both
    #[arg(short, long = "file", value_name = "PATH", global = true)]
    files: Vec<PathBuf>,
}

/// The first operands of a subcommand.
pub(super) struct Operands<'a> {
    options: &'a Options,
    automata: Vec<Automaton>,
}

impl Files {
    pub fn read<'a>(&self, options: &'a Options) -> Result<Operands<'a>, Error> {
        let automata = self.files.iter().map(|path| options.read_automaton(path));
        let automata = automata.collect::<Result<_, _>>()?;
        Ok(Operands { options, automata })
    }
}

impl Operands<'_> {
    pub fn automata(&self) -> &[Automaton] {
        &self.automata
    }

    /// Works on `count` languages: the automata, and then `patterns`.
    pub fn with<T>(
        &self,
        count: usize,
        patterns: &[&str],
        work: impl FnOnce(&[Language]) -> derivex_automata::Result<T>,
    ) -> Result<T, Error> {
        let files = self.automata.len();
        if files + patterns.len() != count {
            let wanted = if count == 1 {
                "one language"
            } else {
                "two languages"
            };
            let given = files + patterns.len();
            return Err(Error::new(format!(
                "expected {wanted}, as a pattern or as --file PATH, but found {given}"
            )));
        }
        // An empty pattern keeps each automaton's place, so that an error points into the right one.
        let padded = [vec![""; files], patterns.to_vec()].concat();
        self.options.with(&padded, |roots| {
            let automata = self.automata.iter().map(Language::from);
            let patterns = roots[files..].iter().map(Language::from);
            work(&automata.chain(patterns).collect::<Vec<_>>())
        })
    }
}

/// Those of the optional arguments that were given.
pub(super) fn given<'a>(arguments: &[&'a Option<String>]) -> Vec<&'a str> {
    arguments
        .iter()
        .filter_map(|argument| argument.as_deref())
        .collect()
}
