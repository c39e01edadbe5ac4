//! Emptiness, inclusion and equivalence, each with a shortest word as its proof.
//!
//! One breadth-first walk over pairs of derivatives serves them all. It builds no automaton first,
//! so a short witness is found even between patterns whose DFAs are huge.

use derivex_syntax::Node;

use crate::automaton::Numbering;
use crate::expression::tree;
use crate::language::{Recogniser, Residual};
use crate::text::quote;
use crate::{Budget, Language, Result, sets};

/// The shortest words that tell two languages apart, and that they share.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Comparison {
    /// In the left language and not the right.
    pub only_left: Option<String>,
    /// In the right language and not the left.
    pub only_right: Option<String>,
    /// In both.
    pub both: Option<String>,
}

/// How two languages compare, with the shortest words that show it.
#[derive(Clone, Debug, serde::Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS), ts(rename = "Comparison"))]
#[serde(rename_all = "camelCase")]
pub struct Verdict {
    equal: bool,
    relation: Relation,
    summary: String,
    only_left: Option<String>,
    only_right: Option<String>,
    both: Option<String>,
}

/// How the left language stands to the right.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
pub enum Relation {
    /// They have the same words.
    Equal,
    /// The right has all the words of the left, and more.
    Subset,
    /// The left has all the words of the right, and more.
    Superset,
    /// They share words, and each has words of its own.
    Overlapping,
    /// They share no word, and neither is empty.
    Disjoint,
}

impl Comparison {
    /// Whether the languages are the same.
    pub fn is_equal(&self) -> bool {
        self.relation() == Relation::Equal
    }

    /// How the left stands to the right.
    pub fn relation(&self) -> Relation {
        match (&self.only_left, &self.only_right, &self.both) {
            (None, None, _) => Relation::Equal,
            (None, Some(_), _) => Relation::Subset,
            (Some(_), None, _) => Relation::Superset,
            (Some(_), Some(_), Some(_)) => Relation::Overlapping,
            (Some(_), Some(_), None) => Relation::Disjoint,
        }
    }

    /// Its JSON form.
    pub fn describe(&self) -> Verdict {
        Verdict {
            equal: self.is_equal(),
            relation: self.relation(),
            summary: self.summary(),
            only_left: self.only_left.clone(),
            only_right: self.only_right.clone(),
            both: self.both.clone(),
        }
    }

    /// Taking the left as an automaton and the right as what it should accept, a sentence on the
    /// shortest word that it gets wrong.
    pub fn shortest_mistake(&self) -> Option<String> {
        let mistakes = [(&self.only_left, "accepts"), (&self.only_right, "rejects")];
        let (word, verb) = (mistakes.into_iter())
            .filter_map(|(word, verb)| Some((word.as_deref()?, verb)))
            .min_by_key(|(word, _)| word.chars().count())?;
        let word = if word.is_empty() {
            "the empty word".to_owned()
        } else {
            quote(word)
        };
        Some(format!(
            "The shortest mistake: the automaton {verb} {word}."
        ))
    }

    /// The relation and its proof, in one line of plain text.
    pub fn summary(&self) -> String {
        let [left, right, both] = [&self.only_left, &self.only_right, &self.both]
            .map(|word| quote(word.as_deref().unwrap_or_default()));
        match self.relation() {
            Relation::Equal if self.both.is_none() => "Equal: neither matches anything.".into(),
            Relation::Equal => "Equal: they match the same strings.".into(),
            Relation::Subset => {
                format!("Subset: the right matches all that the left does, and also {right}.")
            }
            Relation::Superset => {
                format!("Superset: the left matches all that the right does, and also {left}.")
            }
            Relation::Overlapping => format!(
                "Overlapping: both match {both}, only the left {left}, only the right {right}."
            ),
            Relation::Disjoint => {
                format!(
                    "Disjoint: no string matches both. The left matches {left}, the right {right}."
                )
            }
        }
    }
}

/// Compares the languages of two patterns or automata.
pub fn compare<'a>(
    left: impl Into<Language<'a>>,
    right: impl Into<Language<'a>>,
    budget: &Budget,
) -> Result<Comparison> {
    let goals = [[true, false], [false, true], [true, true]];
    let [only_left, only_right, both] = witnesses([left.into(), right.into()], goals, budget)?;
    Ok(Comparison {
        only_left,
        only_right,
        both,
    })
}

/// A shortest word of the language; `None` if it is empty.
pub fn shortest_word<'a>(
    language: impl Into<Language<'a>>,
    budget: &Budget,
) -> Result<Option<String>> {
    witnesses([language.into()], [[true]], budget).map(|[word]| word)
}

/// A shortest word of `left` that is not in `right`; `None` if `left` is contained in `right`.
pub fn only_in(left: &Node, right: &Node, budget: &Budget) -> Result<Option<String>> {
    witnesses([left.into(), right.into()], [[true, false]], budget).map(|[word]| word)
}

/// A shortest word of both languages; `None` if they are disjoint.
pub fn in_both(left: &Node, right: &Node, budget: &Budget) -> Result<Option<String>> {
    witnesses([left.into(), right.into()], [[true, true]], budget).map(|[word]| word)
}

/// Whether the whole of `word` is in the language.
pub fn contains<'a>(language: impl Into<Language<'a>>, word: &str) -> Result<bool> {
    let recogniser = Recogniser::new(&[language.into()])?;
    let mut state = recogniser.start(0);
    for character in word.chars() {
        state = recogniser.step(&state, character)?;
    }
    recogniser.accepts(&state)
}

/// The pattern for the texts in which a search for `root` finds something.
pub fn anywhere(root: &Node) -> Node {
    let any_text = tree::star(tree::symbol(sets::everything()));
    tree::concat(vec![any_text.clone(), root.clone(), any_text])
}

/// For each goal, which says of each language whether it must accept, a shortest word that meets it.
fn witnesses<const LANGUAGES: usize, const GOALS: usize>(
    languages: [Language; LANGUAGES],
    goals: [[bool; LANGUAGES]; GOALS],
    budget: &Budget,
) -> Result<[Option<String>; GOALS]> {
    let recogniser = Recogniser::new(&languages)?;
    let alphabet = recogniser.alphabet();

    let mut found = [const { None }; GOALS];
    let mut states: Numbering<[Residual; LANGUAGES]> = Numbering::default();
    states.number(std::array::from_fn(|root| recogniser.start(root)));
    // How each state was first reached.
    let mut parents: Vec<Option<(usize, char)>> = vec![None];
    let mut current = 0;
    while let Some(state) = states.keys.get(current).cloned() {
        let mut accepts = [false; LANGUAGES];
        for (accepts, derivative) in accepts.iter_mut().zip(&state) {
            *accepts = recogniser.accepts(derivative)?;
        }
        if let Some(goal) = goals.iter().position(|goal| *goal == accepts) {
            found[goal].get_or_insert_with(|| spell(&parents, current));
        }
        let can_help = |state: &[Residual; LANGUAGES]| {
            let mut open = goals.iter().zip(&found).filter(|(_, word)| word.is_none());
            open.any(|(goal, _)| {
                (goal.iter().zip(state)).all(|(&g, d)| !g || !recogniser.is_empty(d))
            })
        };
        if found.iter().all(Option::is_some) {
            break;
        }
        for &character in alphabet.iter().filter(|_| can_help(&state)) {
            let mut next = state.clone();
            for derivative in &mut next {
                *derivative = recogniser.step(derivative, character)?;
            }
            if can_help(&next) && states.number(next) == parents.len() {
                parents.push(Some((current, character)));
            }
        }
        budget.check_states(parents.len())?;
        current += 1;
    }
    Ok(found)
}

fn spell(parents: &[Option<(usize, char)>], state: usize) -> String {
    let path = std::iter::successors(parents[state], |&(parent, _)| parents[parent]);
    let backwards: Vec<char> = path.map(|(_, character)| character).collect();
    backwards.into_iter().rev().collect()
}
