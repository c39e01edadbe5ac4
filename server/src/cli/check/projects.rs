//! Finds the settings that hold for each file, and reads each settings file once.

use std::collections::HashMap;
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use derivex_lints::Settings;

use super::Args;
use crate::files::{self, Found};

pub struct Projects {
    /// The settings for every file, if the command line has chosen them.
    chosen: Option<Arc<Settings>>,
    by_path: Mutex<HashMap<PathBuf, Result<Arc<Settings>, String>>>,
}

impl Projects {
    pub fn new(args: &Args) -> Result<Projects, String> {
        let chosen = args
            .config
            .as_deref()
            .map(|path| read(&absolute(path)))
            .transpose()?;
        Ok(Projects {
            chosen: chosen.or(args.no_config.then(Arc::default)),
            by_path: Mutex::default(),
        })
    }

    /// None if the settings exclude the file, and it was not asked for by name.
    pub fn settings_for(&self, found: &Found) -> Result<Option<Arc<Settings>>, String> {
        let file = absolute(&found.path);
        let settings = match &self.chosen {
            Some(settings) => settings.clone(),
            None => Settings::locate(&file).map_or(Ok(Arc::default()), |path| {
                let mut by_path = self.by_path.lock().unwrap_or_else(PoisonError::into_inner);
                by_path
                    .entry(path)
                    .or_insert_with_key(|path| read(path))
                    .clone()
            })?,
        };
        Ok((found.is_named || !settings.excludes(&file)).then_some(settings))
    }
}

fn read(path: &Path) -> Result<Arc<Settings>, String> {
    let text = files::read(path, None).map_err(|error| format!("{}: {error}", path.display()))?;
    Settings::parse(path, &text)
        .map(Arc::new)
        .map_err(|error| error.to_string())
}

/// An absolute path with no `..` in it, so that its ancestors are the folders around it.
fn absolute(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in std::path::absolute(path)
        .unwrap_or(path.to_owned())
        .components()
    {
        match component {
            Component::ParentDir => _ = normal.pop(),
            other => normal.push(other),
        }
    }
    normal
}
