//! What a derivative cannot tell from the next symbol alone, and so asks of the text.
//!
//! A question costs a walk of its own each time that it is asked, so a lookaround is first given
//! two chances to do without: the symbol on its side may settle it, and a lookahead can be carried
//! along with the match until it is settled.

use super::derive::{Deriving, Pause, Symbol};
use super::{Around, Term, TermId, Terms};
use crate::automaton::alphabet::Class;

/// The number of a [`Question`] in its [`Terms`].
pub(crate) type QuestionId = u32;

/// The answers to some questions at one position.
pub(crate) type Answers = [(QuestionId, bool)];

/// Whether something matches at a position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Question {
    /// The body of a lookahead.
    Ahead(TermId),
    /// The mirrored body of a lookbehind.
    Behind(TermId),
    /// A counted repetition of one set, and then all that is left of the pattern.
    Gap { repetition: TermId, tail: TermId },
}

/// A repetition of one set, as a walk over the text needs it.
pub(crate) struct Repetition {
    pub min: usize,
    pub max: usize,
    pub is_lazy: bool,
    /// Whether each class is in the set.
    pub members: Vec<bool>,
}

impl Terms {
    pub fn question(&self, id: QuestionId) -> Question {
        self.questions[id as usize]
    }

    pub fn questions(&self) -> &[Question] {
        &self.questions
    }

    pub(super) fn question_id(&mut self, question: Question) -> QuestionId {
        *self.question_ids.entry(question).or_insert_with(|| {
            self.questions.push(question);
            self.questions.len() as QuestionId - 1
        })
    }

    /// The question whether `term` matches, if it starts with a gap.
    pub(super) fn gap_question(&mut self, term: TermId) -> Option<QuestionId> {
        let (head, tail) = self.split_head(term);
        let Term::Gap(repetition) = *self.get(head) else {
            return None;
        };
        Some(self.question_id(Question::Gap { repetition, tail }))
    }

    /// `look` and then `term`. The lookarounds in front are sorted and none is repeated, without
    /// which a loop that holds one would have infinitely many derivatives.
    fn guarded(&mut self, look: TermId, mut term: TermId) -> TermId {
        let mut looks = vec![look];
        while let (head, tail) = self.split_head(term)
            && matches!(self.get(head), Term::Look { .. })
        {
            looks.push(head);
            term = tail;
        }
        looks.sort_unstable();
        looks.dedup();
        looks
            .into_iter()
            .rfold(term, |term, look| self.cat(look, term))
    }
}

impl Deriving<'_> {
    /// The answer that `class` gives to a lookbehind when it stands just before, if it gives one.
    pub fn settled_by(&mut self, mirrored_body: TermId, class: Class) -> Option<bool> {
        if self.terms.has_assertion(mirrored_body) {
            return None;
        }
        verdict(
            &self
                .derive_look(mirrored_body, Around::Anywhere, Symbol::Next(class))
                .ok()?,
        )
    }

    /// The details of the repetition in a [`Question::Gap`].
    pub fn repetition(&mut self, repetition: TermId) -> Result<Repetition, Pause> {
        let Term::Loop {
            body,
            min,
            max,
            lazy,
            ..
        } = *self.terms.get(repetition)
        else {
            unreachable!("only a loop is made a gap");
        };
        Ok(Repetition {
            min: min as usize,
            max: max as usize,
            is_lazy: lazy,
            members: self.first_classes(body)?.unwrap_or_default(),
        })
    }

    /// Whether a match of `term` may start with each class, unless it may be empty.
    pub fn first_classes(&mut self, term: TermId) -> Result<Option<Vec<bool>>, Pause> {
        let mut firsts = Vec::new();
        for class in 0..self.alphabet.edge() {
            let derived = self.derive(term, Around::Anywhere, Symbol::Next(class))?;
            if derived.contains(&TermId::ACCEPT) {
                return Ok(None);
            }
            firsts.push(!derived.is_empty());
        }
        Ok(Some(firsts))
    }

    pub(super) fn answer(&self, question: QuestionId) -> Result<bool, Pause> {
        find(self.answers, question).ok_or(Pause::Ask(question))
    }

    /// The derivative of a lookaround's body. Nothing is left to match after the edge of the text,
    /// though the derivative of a complement by it has terms.
    fn derive_look(
        &mut self,
        body: TermId,
        around: Around,
        symbol: Symbol,
    ) -> Result<Vec<TermId>, Pause> {
        let mut derived = self.derive(body, around, symbol)?;
        if symbol == Symbol::Next(self.alphabet.edge()) {
            derived.retain(|&term| term == TermId::ACCEPT);
        }
        Ok(derived)
    }

    /// Whether the body of a lookaround matches here. `body` is as in [`Term::Look`].
    pub(super) fn look_matches(
        &mut self,
        question: QuestionId,
        body: Option<TermId>,
        around: Around,
        symbol: Symbol,
    ) -> Result<bool, Pause> {
        let settled = match (body, symbol) {
            (None, _) => find(self.settled, question),
            (Some(body), Symbol::Next(_)) => verdict(&self.derive_look(body, around, symbol)?),
            (Some(_), _) => None,
        };
        settled.map_or_else(|| self.answer(question), Ok)
    }

    /// The derivative of `head` and then `tail`, if `head` is a lookaround that can be carried along.
    ///
    /// The derivative of `(?=A)B` is `(?=A′)B′`, so `^(?!.*x).+$` needs no question: the end of the
    /// line settles it. Only if `B` can end while the lookahead is still open is that asked. Long
    /// counts are left out, since each count on one side would pair with each state of the other.
    pub(super) fn carry_look(
        &mut self,
        head: TermId,
        tail: TermId,
        around: Around,
        symbol: Symbol,
    ) -> Result<Option<Vec<TermId>>, Pause> {
        let (
            &Term::Look {
                question,
                negated,
                body: Some(body),
            },
            Around::Between(..),
            Symbol::Next(_),
        ) = (self.terms.get(head), around, symbol)
        else {
            return Ok(None);
        };
        let has_long_count = [body, tail]
            .iter()
            .any(|&term| self.terms.holds(term).long_count);
        if !self.terms.carries_looks || has_long_count {
            return Ok(None);
        }
        let open = self.derive_look(body, around, symbol)?;
        if verdict(&open).is_some() {
            return Ok(None);
        }
        let mut derived = self.derive(tail, around, symbol)?;
        if derived.contains(&TermId::ACCEPT) {
            let holds = self.answer(question)? != negated;
            return Ok(Some(if holds { derived } else { Vec::new() }));
        }
        let body = self.union(&open);
        let question = match self.terms.question(question) {
            Question::Behind(_) => Question::Behind(body),
            _ => Question::Ahead(body),
        };
        let question = self.terms.question_id(question);
        let look = self.terms.intern(Term::Look {
            question,
            negated,
            body: Some(body),
        });
        for term in &mut derived {
            *term = self.terms.guarded(look, *term);
        }
        Ok(Some(derived))
    }
}

/// Whether a lookaround's body matches, if its derivative by the next symbol already shows that.
fn verdict(derived: &[TermId]) -> Option<bool> {
    let has_matched = derived.contains(&TermId::ACCEPT) || derived.contains(&TermId::EMPTY);
    (has_matched || derived.is_empty()).then_some(has_matched)
}

fn find(answers: &Answers, question: QuestionId) -> Option<bool> {
    let found = answers.iter().find(|answer| answer.0 == question);
    found.map(|answer| answer.1)
}
