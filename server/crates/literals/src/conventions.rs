//! The places where a project keeps its regexes, beyond its language's own functions.

use serde::{Deserialize, Deserializer};

use crate::{Anchoring, Language};

/// A project's own ways to write regexes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Conventions {
    /// The functions that take one.
    pub wrappers: Vec<Wrapper>,
    /// The variables that hold many.
    pub tables: Vec<Table>,
}

/// A function, method or constructor that takes a regex as a string.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Wrapper {
    /// Its name, after as much of its receiver or module as must be written at the call.
    pub function: String,
    /// The position of the regex among the arguments, from 0.
    #[serde(default)]
    pub argument: usize,
    /// The name by which the regex can be passed instead.
    pub keyword: Option<String>,
    /// The only language in which the name means this.
    pub language: Option<Language>,
    /// The flags with which the regex is compiled.
    #[serde(default)]
    pub flags: String,
    /// Where it is looked for.
    pub anchoring: Option<Anchoring>,
}

/// A variable whose value lists regexes, such as the rules of a lexer.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Table {
    /// The variable's name.
    pub name: String,
    /// The position of the regex in each row, from 0. Without one, every item is a regex.
    pub column: Option<usize>,
    /// The only language in which the name means this.
    pub language: Option<Language>,
    /// The flags with which the regexes are compiled.
    #[serde(default)]
    pub flags: String,
    /// Where they are looked for.
    pub anchoring: Option<Anchoring>,
}

impl Conventions {
    /// Whether a text mentions any of the wrappers or tables.
    pub(super) fn are_named_in(&self, text: &str) -> bool {
        let functions = self.wrappers.iter().map(|wrapper| &wrapper.function);
        let tables = self.tables.iter().map(|table| &table.name);
        functions.chain(tables).any(|name| text.contains(name))
    }
}

impl<'de> Deserialize<'de> for Language {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Language, D::Error> {
        let id = String::deserialize(deserializer)?;
        let unknown =
            || serde::de::Error::custom(format!("`{id}` is not a language that is checked"));
        Language::from_id(&id).ok_or_else(unknown)
    }
}
