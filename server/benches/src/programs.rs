//! `derivex find` and workspace search beside ripgrep, as whole processes on files in the page cache.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};

use crate::corpus::{Corpus, Language};
use crate::measure::{Ratios, cell, details, seconds_in_turn};

/// Flags, split at spaces, for one file of 32 MB.
const IN_ONE_FILE: &[&str] = &[
    "Sherlock",
    "-n Holmes",
    "-c zqxj",
    "-i sherlock",
    "-n the",
    "-c the",
    "-vc e",
    "-C2 Watson",
    r"-ow \w+ing",
    "-c Holmes|Watson|Adler",
    r"-n \w+\s+Holmes",
    r"-c [A-Z][a-z]+\s[A-Z]",
    r#"-o "[^"]{0,30}""#,
    r"-c \d{4}",
];

const IN_A_TREE: &[&str] = &[
    "-n unreachable",
    "-i hashmap",
    "-n fn",
    "-l zqxj",
    "-l [A-Z]{12}",
    r"-c \b\w+ing\b",
    r"-n impl\s+\w+",
    "-w -C2 Match",
    "-trust -c unsafe",
];

const IN_A_WORKSPACE: &[&str] = &[
    "zqxj",
    "unreachable",
    "(?i)hashmap",
    r"impl\s+\w+",
    r"\b[A-Z]{12}\b",
];

/// The tree is so many copies of the project's crates.
const COPIES: usize = 12;

/// Times the program that `DERIVEX` names, or else the release build.
pub fn find(corpus: &Corpus) {
    let scratch = std::env::temp_dir().join(format!("derivex-bench-{}", std::process::id()));
    let outcome = compare(corpus, &scratch);
    let _ = fs::remove_dir_all(&scratch);
    outcome.expect("the program is built, and rg is installed");
}

fn compare(corpus: &Corpus, scratch: &Path) -> io::Result<()> {
    let built = concat!(env!("CARGO_MANIFEST_DIR"), "/../../target/release/derivex");
    let program = PathBuf::from(std::env::var_os("DERIVEX").unwrap_or_else(|| built.into()));
    let (file, tree) = (scratch.join("prose.txt"), scratch.join("tree"));
    for copy in 0..COPIES {
        let crates = Path::new(env!("CARGO_MANIFEST_DIR")).join("../crates");
        copy_folder(&crates, &tree.join(copy.to_string()))?;
    }
    fs::write(
        &file,
        corpus
            .text(Language::English, "")
            .unwrap_or_default()
            .repeat(2),
    )?;
    let run = |program: &Path, arguments: &[&str], path: &Path| {
        let mut command = Command::new(program);
        command.args(arguments).arg(path).stdin(Stdio::null());
        // ripgrep would stop at the first match if it saw that nobody reads its output.
        let status =
            File::create(scratch.join("output")).and_then(|it| command.stdout(it).status());
        assert!(
            status.is_ok_and(|it| it.code() < Some(2)),
            "{command:?} failed"
        );
    };

    details(&["input", "flags", "Derivex, ms", "ripgrep, ms", "ratio"]);
    let row = |ratios: &mut Ratios, input: &str, flags: &str, [ours, theirs]: [f64; 2]| {
        let (flags, ratio) = (cell(flags), theirs / ours);
        eprintln!(
            "| {input} | {flags} | {:.1} | {:.1} | {ratio:.2} |",
            ours * 1e3,
            theirs * 1e3
        );
        ratios.add(&flags, ratio);
    };
    for (input, path, cases) in [
        ("one file", &file, IN_ONE_FILE),
        ("a tree", &tree, IN_A_TREE),
    ] {
        let mut ratios = Ratios::default();
        for case in cases {
            let flags: Vec<&str> = case.split(' ').collect();
            let times = seconds_in_turn(
                || run(&program, &[&["find"], &flags[..]].concat(), path),
                || run(Path::new("rg"), &flags, path),
            );
            row(&mut ratios, input, case, times);
        }
        ratios.summarise(&format!("`derivex find` over ripgrep, in {input}"));
    }

    let (mut server, mut ratios) = (Server::start(&program)?, Ratios::default());
    let folder = tree.to_string_lossy().replace('\\', "/");
    let uri = format!("file:///{}", folder.trim_start_matches('/'));
    for pattern in IN_A_WORKSPACE {
        let params = format!(r#"{{"query": {{"pattern": {pattern:?}}}, "folders": [{uri:?}]}}"#);
        let times = seconds_in_turn(
            || {
                server
                    .ask("derivex/searchWorkspace", &params)
                    .expect("an answer")
            },
            || {
                run(
                    Path::new("rg"),
                    &["--json", "--hidden", "--follow", pattern],
                    &tree,
                )
            },
        );
        row(&mut ratios, "a workspace", pattern, times);
    }
    ratios.summarise("Workspace search over `rg --json`, which is what VS Code runs");
    server.process.kill()
}

fn copy_folder(from: &Path, to: &Path) -> io::Result<()> {
    fs::create_dir_all(to)?;
    for entry in from.read_dir()? {
        let entry = entry?;
        match entry.file_type()?.is_dir() {
            true => copy_folder(&entry.path(), &to.join(entry.file_name()))?,
            false => drop(fs::copy(entry.path(), to.join(entry.file_name()))?),
        }
    }
    Ok(())
}

/// `derivex lsp`.
struct Server {
    process: Child,
    output: BufReader<ChildStdout>,
}

impl Server {
    fn start(program: &Path) -> io::Result<Server> {
        let mut command = Command::new(program);
        let mut process = command
            .arg("lsp")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        let output = BufReader::new(process.stdout.take().expect("it is piped"));
        let mut server = Server { process, output };
        server.ask("initialize", "{}")?;
        Ok(server)
    }

    /// Sends a request, and reads all of its answer.
    fn ask(&mut self, method: &str, params: &str) -> io::Result<()> {
        let body =
            format!(r#"{{"jsonrpc": "2.0", "id": 1, "method": "{method}", "params": {params}}}"#);
        let input = self.process.stdin.as_mut().expect("it is piped");
        input.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?;
        let mut header = String::new();
        self.output.read_line(&mut header)?;
        let length = header.trim_start_matches("Content-Length:").trim();
        let mut answer = vec![0; 2 + length.parse::<usize>().map_err(io::Error::other)?];
        self.output.read_exact(&mut answer)?;
        match answer
            .trim_ascii()
            .starts_with(br#"{"jsonrpc":"2.0","id":1,"result""#)
        {
            true => Ok(()),
            false => Err(io::Error::other(String::from_utf8_lossy(&answer))),
        }
    }
}
