//! The edits that remove findings.
//!
//! A fix is safe if the regex then finds the same matches with the same groups in every text,
//! however it is called. That is decided, never sampled: see `analysis/equivalence.rs`. Any other
//! fix says in its title what it changes.

use derivex_literals::{Edit, Literal, Source};
use derivex_syntax::{CharSet, Node};

use crate::analysis::equivalence::behave_alike;
use crate::finding::{Fault, Repair};
use crate::rule::Check;
use crate::subject::Subject;
use crate::{Finding, Rule};

/// A change to a source file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    /// What it does, for a menu.
    pub title: String,
    /// In order, and without overlap.
    pub edits: Vec<Edit>,
    /// Whether the program is proven to behave as it did.
    pub is_safe: bool,
}

/// The fix of a finding in `source`, if it has one.
///
/// Where a rule can tell what the author meant, that is the fix. To offer a safe one instead, such
/// as deleting the branch with the mistake in it, would hide the mistake.
pub fn fix(source: &Source, finding: &Finding) -> Option<Fix> {
    let literal = finding.regex(source);
    let Some(repair) = &finding.fault.correction else {
        return simplification(source, literal?, finding);
    };
    let edits = match finding.rule.definition().check {
        Check::Code(_) | Check::Calls(_) => repair.edits.clone(),
        _ => corrected(source, literal?, repair)?,
    };
    let effect = match finding.rule {
        Rule::MissingGroup => "the replacement",
        Rule::MistypedGroup => "what is matched, and the groups",
        _ => "what is matched",
    };
    Some(Fix {
        title: format!("{} (changes {effect})", repair.title),
        edits,
        is_safe: false,
    })
}

/// The edits of the source for a correction, if the corrected pattern is valid.
fn corrected(source: &Source, literal: &Literal, repair: &Repair) -> Option<Vec<Edit>> {
    let letters: String = literal.flags.chars().chain(repair.flag).collect();
    let pattern = Edit::apply_all(&repair.edits, &literal.pattern);
    let is_valid = Literal::bare(&pattern, literal.syntax, &letters)
        .parse()
        .is_ok();
    // A pattern with holes cannot be parsed without them being filled.
    let is_valid = is_valid || !literal.holes.is_empty() && repair.flag.is_none();
    is_valid.then(|| source.edits_for(literal, &repair.edits, repair.flag))?
}

/// The first of a rule's proposals that is proven to change no match.
fn simplification(source: &Source, literal: &Literal, finding: &Finding) -> Option<Fix> {
    let simplify = finding.rule.definition().simplify?;
    let flags = literal.possible_flags().ok()?;
    let subjects: Vec<Subject> = flags
        .into_iter()
        .filter_map(|it| Subject::new(literal, it).ok())
        .collect();
    let repairs = simplify(subjects.first()?, &finding.fault);
    repairs.into_iter().find_map(|repair| {
        let mut subjects = subjects.iter();
        subjects
            .all(|it| keeps_behaviour(it, finding.rule, &finding.fault, &repair))
            .then_some(())?;
        let edits = source.edits_for(literal, &repair.edits, None)?;
        // The proof says nothing about a string's other uses, where it may be joined to more.
        let is_inside = |edit: &Edit| {
            literal.span.start <= edit.span.start && edit.span.end <= literal.span.end
        };
        let is_safe = !literal.is_shared && edits.iter().all(is_inside);
        let caveat = if is_safe {
            ""
        } else {
            " (may change the other uses of this text)"
        };
        Some(Fix {
            title: repair.title + caveat,
            edits,
            is_safe,
        })
    })
}

fn keeps_behaviour(subject: &Subject, rule: Rule, fault: &Fault, repair: &Repair) -> bool {
    let Some(changed) = subject.edited(&repair.edits) else {
        return false;
    };
    // That no match goes through a dead branch is already proven.
    let before = subject.known_root().replaced(&mut |node| {
        (rule == Rule::DeadBranch && node.span == fault.span)
            .then(|| Node::class(CharSet::empty()).kind)
    });
    !subject.is_irregular
        && subject.group_names == changed.group_names
        && behave_alike(&before, changed.known_root())
}
