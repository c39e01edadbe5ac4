//! Times the engine beside its peers, and prints Markdown tables.
//!
//! Usage: `derivex-bench [CORPUS]`. `BENCH=exact,rope` picks sections, and `CASE=text` the cases
//! whose pattern or corpus holds that text.

mod approximate;
mod corpus;
mod exact;
mod interactive;
mod kernels;
mod measure;

use corpus::Corpus;

type Section = (&'static str, fn(&Corpus));

fn main() -> std::io::Result<()> {
    let corpus = Corpus::load(std::env::args_os().nth(1).map(Into::into))?;
    let sections: [Section; 7] = [
        ("exact", exact::flat),
        ("rope", exact::rope),
        ("edits", interactive::edits),
        ("first-screen", interactive::first_screen),
        ("words", approximate::words),
        ("regexes", approximate::regexes),
        ("kernels", kernels::kernels),
    ];
    let wanted = std::env::var("BENCH").ok();
    for (name, run) in sections {
        if wanted
            .as_ref()
            .is_none_or(|wanted| wanted.split(',').any(|one| one == name))
        {
            println!("\n## {name}\n");
            run(&corpus);
        }
    }
    Ok(())
}
