//! The classical constructions, decision procedures and search algorithms, on real patterns.
//!
//! A pattern stands here for its language: the whole strings that it matches, with groups and
//! the preference between branches forgotten. Edges read sets of characters, so Unicode classes
//! cost no more than letters. Derivatives are the engine's own, so what is drawn is what is run.
//!
//! This crate is a part of Derivex and promises no stable interface; use `derivex-engine`.

mod automaton;
mod construct;
mod decide;
mod error;
pub mod expression;
mod format;
mod language;
mod marks;
mod parse;
mod picture;
mod sets;
mod size;
pub mod svg;
mod text;
mod trace;
mod words;

pub use self::{
    automaton::{Automaton, Run},
    construct::{Method, build, transform},
    decide::{
        Comparison, Relation, Verdict, anywhere, compare, contains, in_both, only_in, shortest_word,
    },
    error::{Budget, Error, Result},
    format::{Description, read},
    language::Language,
    marks::{Marks, marks_table, position_marks},
    parse::parse_all,
    picture::Labels,
    sets::representative,
    size::{Size, size},
    svg::Theme,
    text::{Working, quote, visible},
    trace::{Algorithm, Trace, trace},
    words::words,
};
