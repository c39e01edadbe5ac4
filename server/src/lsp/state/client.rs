//! What the client can do, and what its user has chosen.

use std::collections::HashMap;

use derivex_automata::Theme;
use derivex_lints::Severity;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::log;
use crate::lsp::state::document::Encoding;

/// What the client said in `initialize`.
///
/// It is read from raw JSON, since clients differ from the specification in corners (`[]` for an
/// empty object, `null` for a list) that must not keep the server from starting.
#[derive(Default)]
pub struct Client {
    /// The unit of a position's `character`.
    pub encoding: Encoding,
    /// The editor's process.
    pub process_id: Option<u64>,
    capabilities: Value,
}

impl Client {
    /// Reads the parameters of `initialize`.
    pub fn new(params: &Value) -> Client {
        let capabilities = &params["capabilities"];
        let offered = capabilities["general"]["positionEncodings"].as_array();
        let names = offered.into_iter().flatten().filter_map(Value::as_str);
        let known = names.filter_map(Encoding::named);
        Client {
            // An editor with several servers on one buffer needs them to agree, and all have UTF-16.
            encoding: known
                .min_by_key(|&it| it != Encoding::Utf16)
                .unwrap_or_default(),
            process_id: params["processId"].as_u64(),
            capabilities: capabilities.clone(),
        }
    }

    /// Whether a hover may be Markdown.
    pub fn takes_markdown(&self) -> bool {
        let formats = self.capabilities["textDocument"]["hover"]["contentFormat"].as_array();
        formats.is_some_and(|formats| formats.iter().any(|format| format == "markdown"))
    }
}

/// The URIs in a list of workspace folders.
pub fn folder_uris(folders: &Value) -> impl Iterator<Item = String> {
    let folders = folders.as_array().into_iter().flatten();
    folders.filter_map(|folder| folder["uri"].as_str().map(String::from))
}

/// The user's settings.
#[derive(Clone, PartialEq)]
pub struct Settings {
    /// Whether a hover may hold a picture.
    pub images: bool,
    /// The colours for that picture.
    pub theme: Option<Theme>,
    /// Whether regex literals are checked.
    pub diagnostics: bool,
    /// The codes of the rules that are off.
    pub disabled_rules: Vec<String>,
    /// The severities that the user gives to rules, by their codes.
    pub rule_severities: HashMap<String, Severity>,
    /// How much of the server's log the client gets.
    pub log: log::Level,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            images: false,
            theme: None,
            diagnostics: true,
            disabled_rules: Vec::new(),
            rule_severities: HashMap::new(),
            log: log::Level::Off,
        }
    }
}

impl Settings {
    /// Takes the settings that `given` names, and returns a complaint for each bad value.
    pub fn update(&mut self, given: &Value) -> Vec<String> {
        let defaults = Settings::default();
        let complaints = [
            set(&mut self.images, defaults.images, given, "images"),
            set(&mut self.log, defaults.log, given, "log"),
            set(&mut self.theme, defaults.theme, given, "theme"),
            set(
                &mut self.diagnostics,
                defaults.diagnostics,
                given,
                "diagnostics",
            ),
            set(
                &mut self.disabled_rules,
                defaults.disabled_rules,
                given,
                "disabledRules",
            ),
            set(
                &mut self.rule_severities,
                defaults.rule_severities,
                given,
                "ruleSeverities",
            ),
        ];
        complaints.into_iter().flatten().collect()
    }
}

fn set<T: DeserializeOwned>(slot: &mut T, default: T, given: &Value, name: &str) -> Option<String> {
    match Option::<T>::deserialize(given.get(name)?) {
        Ok(value) => *slot = value.unwrap_or(default),
        Err(error) => return Some(format!("the setting `{name}` is ignored: {error}")),
    }
    None
}
