//! The derivatives that accepted a match.

use derivex_syntax::Node;

use crate::automaton::dfa::Walker;
use crate::automaton::term::{Around, Deriving, Expansion, Symbol, TermId};
use crate::error::{Cancel, Error, Halt};
use crate::query::Match;
use crate::searcher::Searcher;
use crate::text::Text;

/// What is left to match after a character.
#[derive(Clone, Debug)]
pub struct Link {
    /// The character; `None` before the first.
    pub character: Option<char>,
    /// The derivative.
    pub derivative: Node,
    /// Whether a match could end here.
    pub accepting: bool,
}

/// The derivative before a match and after each of its first `limit` characters. For an
/// approximate match they are those of the nearest word.
pub fn chain<'t>(
    searcher: &Searcher,
    text: impl Into<Text<'t>>,
    found: Match,
    limit: usize,
) -> Result<Vec<Link>, Error> {
    if let Some(node) = searcher
        .0
        .pattern
        .root
        .find(&|node| node.kind.needs_backtracking())
    {
        let message = format!(
            "derivatives are not defined for {}",
            node.kind.description()
        );
        return Err(Error::pattern(message, 0, node.span.clone()));
    }
    let (text, cancel, explainer) = (text.into(), Cancel::new(), searcher.explainer()?);
    let machine = &explainer.machine;
    let word = (found.distance > 0)
        .then(|| searcher.alignment(text, found))
        .transpose()?
        .map(|alignment| alignment.word);
    let (text, mut rest) = word
        .as_ref()
        .map_or((text, found.range()), |word| (word.into(), 0..word.len()));
    let mut walker = Walker::new(machine, text, &cancel);

    let (mut union, mut character, mut links) = (vec![explainer.root], None, Vec::new());
    loop {
        let symbol = walker.reader.symbol_at(rest.start);
        let derive = |deriving: &mut Deriving, around| {
            let (mut derived, symbol) =
                (Expansion::default(), Symbol::Next(machine.class_of(symbol)));
            union
                .iter()
                .try_for_each(|&term| deriving.expand(term, around, symbol, &mut derived))
                .map(|()| derived.list)
        };
        let derived = match word {
            Some(_) => machine
                .deriving(&[], |deriving| derive(deriving, Around::Anywhere))
                .map_err(|_| Halt::TooManyTerms)?,
            None => walker.derive_at(rest.start, derive)?,
        };
        links.push(Link {
            character,
            derivative: machine.terms().to_node(&union),
            accepting: derived.contains(&TermId::ACCEPT),
        });
        let Some((next, end)) = symbol.filter(|_| !rest.is_empty() && links.len() <= limit) else {
            return Ok(links);
        };
        union = derived
            .into_iter()
            .filter(|&term| term != TermId::ACCEPT)
            .collect();
        (character, rest.start) = (Some(next), end);
    }
}
