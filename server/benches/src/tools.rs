//! Peers that are programs.

use std::io::Write;
use std::path::PathBuf;
use std::process::Command;

use crate::measure::seconds;

/// A command that counts matching lines. If it is not installed, its figures are left out.
pub struct Tool {
    program: &'static str,
    pub arguments: Vec<String>,
}

impl Tool {
    pub fn ugrep(pattern: &str, edits: u32) -> Self {
        Tool {
            program: "ugrep",
            arguments: vec!["-J1".into(), format!("-Z{edits}"), pattern.into()],
        }
    }

    pub fn tre_agrep(pattern: &str, edits: u32) -> Self {
        Tool {
            program: "tre-agrep",
            arguments: vec![format!("-E{edits}"), "-e".into(), pattern.into()],
        }
    }

    pub fn lines(&self, file: &File) -> Option<f64> {
        let output = Command::new(self.program)
            .env("LC_ALL", "C.UTF-8")
            .arg("-c")
            .args(&self.arguments)
            .arg(&file.0)
            .output()
            .ok()?;
        String::from_utf8_lossy(&output.stdout).trim().parse().ok()
    }

    /// Starting and compiling, as timed on a file of one line, are left out.
    pub fn speed(&self, text: &str) -> Option<f64> {
        let time = |text| {
            let file = File::holding(text);
            self.lines(&file).map(|_| seconds(|| self.lines(&file)))
        };
        Some(text.len() as f64 / 1e6 / (time(text)? - time("\n")?))
    }
}

/// A temporary file.
pub struct File(PathBuf);

impl File {
    pub fn holding(text: &str) -> Self {
        let path = std::env::temp_dir().join(format!("derivex-bench-{}.txt", std::process::id()));
        let written =
            std::fs::File::create_new(&path).and_then(|mut file| file.write_all(text.as_bytes()));
        written.expect("the temporary folder is writable");
        File(path)
    }
}

impl Drop for File {
    fn drop(&mut self) {
        _ = std::fs::remove_file(&self.0);
    }
}
