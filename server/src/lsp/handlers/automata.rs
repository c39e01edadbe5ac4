//! `derivex/automaton` and `derivex/compare`.

use derivex_automata::{Budget, Error, Run, Verdict, Working, build, parse_all};

use crate::lsp::protocol::automata::{AutomatonParams, AutomatonResult, CompareParams, Export};
use crate::lsp::protocol::explain::syntax;
use crate::lsp::{Context, Failure, Result};

/// The most characters of a word whose run is listed.
const LONGEST_WORD: usize = 10_000;

/// Builds a pattern's automaton, draws it and runs it.
pub fn automaton(context: &Context, params: AutomatonParams) -> Result<AutomatonResult> {
    let (syntax, patterns) = (
        syntax(params.pattern.syntax.as_deref())?,
        [params.pattern.pattern.as_str()],
    );
    if (params.word.as_ref()).is_some_and(|word| word.chars().count() > LONGEST_WORD) {
        return Err(Failure::refused(format!(
            "the word is over the limit of {LONGEST_WORD} characters"
        )));
    }
    let (method, mut working) = (params.method.unwrap_or_default(), Working::new(true));
    let automaton = parse_all(
        &patterns,
        syntax,
        params.pattern.flags.as_deref().unwrap_or_default(),
    )
    .and_then(|roots| {
        build(
            &roots[0],
            syntax,
            method,
            None,
            &budget(context),
            &mut working,
        )
    })
    .and_then(|automaton| match params.complete {
        Some(true) => automaton.complete(params.alphabet.as_deref()),
        _ => Ok(automaton),
    })
    .map_err(|error| failure(error, &patterns))?;
    let exported = params.export.map(|format| match format {
        Export::Dot => Ok(automaton.dot()),
        Export::Tikz => automaton.tikz(),
        Export::Jff => automaton.jflap(),
    });
    let exported = exported
        .transpose()
        .map_err(|error| failure(error, &patterns))?;
    let run = params
        .word
        .map(|word| automaton.run(&word, &budget(context)));
    let run = run.transpose().map_err(|error| failure(error, &patterns))?;
    let picture = automaton.svg(
        params.theme,
        params.labels.unwrap_or_default(),
        run.as_ref().map_or(&[], Run::last),
    );
    Ok(AutomatonResult {
        automaton: automaton.describe(),
        table: automaton.table(),
        steps: working.text().to_owned(),
        note: picture.as_ref().err().map(Error::to_string),
        svg: picture.ok(),
        exported,
        accepted: run.as_ref().map(|run| run.accepted),
        run: run.map(|run| run.active),
    })
}

/// Compares the languages of two patterns.
pub fn compare(context: &Context, params: CompareParams) -> Result<Verdict> {
    let (syntax, patterns) = (
        syntax(params.syntax.as_deref())?,
        [&*params.left, &*params.right],
    );
    parse_all(&patterns, syntax, &params.flags.unwrap_or_default())
        .and_then(|roots| derivex_automata::compare(&roots[0], &roots[1], &budget(context)))
        .map(|comparison| comparison.describe())
        .map_err(|error| failure(error, &patterns))
}

fn budget(context: &Context) -> Budget {
    Budget::default().cancelled_by(context.cancel.clone())
}

fn failure(error: Error, patterns: &[&str]) -> Failure {
    match error {
        Error::Pattern {
            message,
            index,
            span,
        } => {
            let mut failure = Failure::pattern(message, patterns[index], span);
            if let (Some(data), [_, _]) = (&mut failure.data, patterns) {
                data["side"] = ["left", "right"][index].into();
            }
            failure
        }
        Error::Cancelled => Failure::cancelled(),
        other => Failure::refused(other),
    }
}
