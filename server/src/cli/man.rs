//! `derivex man`: manual pages, made from the same descriptions as `--help`.

use std::io::Write;
use std::path::PathBuf;

use clap_mangen::Man;

use super::{Error, Outcome};

/// The arguments.
#[derive(clap::Args)]
pub struct Args {
    /// The command whose page is printed, such as find [default: derivex itself]
    #[arg(conflicts_with = "dir")]
    command: Vec<String>,
    /// Write every page into this folder, as derivex.1, derivex-find.1 and so on
    #[arg(long, value_name = "FOLDER")]
    dir: Option<PathBuf>,
}

/// Prints one page of `program`, or writes them all.
pub fn run(args: Args, program: clap::Command) -> Outcome {
    let mut program = program.disable_help_subcommand(true);
    if let Some(folder) = args.dir {
        let written = std::fs::create_dir_all(&folder)
            .and_then(|()| clap_mangen::generate_to(program, &folder));
        written.map_err(|error| Error::new(format!("{}: {error}", folder.display())))?;
        return Ok(true);
    }
    program.build();
    let command = args.command.iter().try_fold(&program, |parent, name| {
        (parent.find_subcommand(name))
            .ok_or_else(|| Error::new(format!("there is no command `{name}`")))
    })?;
    let mut page = Vec::new();
    Man::new(command.clone()).render(&mut page)?;
    std::io::stdout().write_all(&page)?;
    Ok(true)
}
