//! The log, which is off unless it is asked for. It goes to standard error, or to the editor.
//!
//! Events may name patterns and files, but never hold the text of a document.

use std::io::{self, Write};
use std::sync::{Arc, OnceLock};

use tracing::level_filters::LevelFilter;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::fmt::time::Uptime;
use tracing_subscriber::layer::SubscriberExt;
use tracing_subscriber::util::SubscriberInitExt;
use tracing_subscriber::{Layer, Registry, fmt, reload};

/// The environment variable that stands for `--log`.
const VARIABLE: &str = "DERIVEX_LOG";

/// Changes how much the editor is told.
static EDITOR_FILTER: OnceLock<reload::Handle<Targets, Registry>> = OnceLock::new();

/// How much is logged.
#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Level {
    /// Nothing
    #[default]
    Off,
    /// Each request, with its time
    Info,
    /// Also each query, with the scanner and the prefilter that it got
    Debug,
    /// Also each notification and each file
    Trace,
}

impl Level {
    /// The level that the environment asks for.
    pub fn from_environment() -> Result<Level, String> {
        let Some(name) = std::env::var_os(VARIABLE).filter(|name| !name.is_empty()) else {
            return Ok(Level::Off);
        };
        clap::ValueEnum::from_str(&name.to_string_lossy(), true)
            .map_err(|_| format!("{VARIABLE} is {name:?}, not off, info, debug or trace"))
    }

    /// Lets through the events of Derivex's own crates, up to this level.
    fn filter(self) -> Targets {
        let level = match self {
            Level::Off => LevelFilter::OFF,
            Level::Info => LevelFilter::INFO,
            Level::Debug => LevelFilter::DEBUG,
            Level::Trace => LevelFilter::TRACE,
        };
        Targets::new().with_target("derivex", level)
    }
}

/// Starts a command's log, on standard error.
pub fn start(level: Level) {
    if level != Level::Off {
        Registry::default()
            .with(lines(io::stderr).with_filter(level.filter()))
            .init();
    }
}

/// Starts the language server's log: on standard error, and once [`set_editor_level`] asks for it,
/// also through `send`, a line at a time.
pub fn start_with_editor(level: Level, send: impl Fn(&str) + Send + Sync + 'static) {
    let (filter, handle) = reload::Layer::new(Level::Off.filter());
    let _ = EDITOR_FILTER.set(handle);
    Registry::default()
        .with(lines(Arc::new(Editor(send))).with_filter(filter))
        .with(lines(io::stderr).with_filter(level.filter()))
        .init();
}

/// Sets how much the editor is told.
pub fn set_editor_level(level: Level) {
    if let Some(handle) = EDITOR_FILTER.get() {
        let _ = handle.reload(level.filter());
    }
}

/// Logs a query that is about to be compiled. The engine then logs how it will search for it.
pub fn compiling(query: &derivex_engine::Query) {
    tracing::debug!(
        pattern = query.patterns.first(),
        patterns = query.patterns.len(),
        syntax = query.syntax.name(),
        case = ?query.case,
        multiline = ?query.multiline,
        fuzzy = ?query.fuzzy,
        "compiling"
    );
}

fn lines<S, W>(writer: W) -> impl Layer<S>
where
    S: tracing::Subscriber + for<'a> tracing_subscriber::registry::LookupSpan<'a>,
    W: for<'a> fmt::MakeWriter<'a> + 'static,
{
    let layer = fmt::layer()
        .with_timer(Uptime::default())
        .with_target(false);
    layer.log_internal_errors(false).with_writer(writer)
}

/// The formatter writes each event whole, in one call.
struct Editor<F>(F);

impl<F: Fn(&str)> Write for &Editor<F> {
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        (self.0)(String::from_utf8_lossy(line).trim());
        Ok(line.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
