//! Flags that are passed where a call takes a number, or nothing.

use derivex_literals::{MisplacedFlags, Source};

use super::prelude::*;

pub(super) const RULE: Definition = Definition {
    code: "misplaced-flags",
    severity: Some(Severity::Warning),
    summary: "flags passed as a count, a limit or a position",
    explanation: "\
Flags are numbers, so the call accepts them. The fourth argument of `re.sub` is `count` and the third of `re.split` is `maxsplit`;
the methods of a compiled pattern take no flags at all. PHP's `preg_split` and Java's `split` take a limit there, and JavaScript's
`replace` ignores a third argument. The pattern need not be known.",
    examples: &[(Language::Python, "re.sub('cat', 'dog', text, re.I)")],
    check: Check::Calls(|source| source.misplaced_flags().iter().map(|it| fault(source, it)).collect()),
    yields_to: &[],
    simplify: None,
};

fn fault(source: &Source, flags: &MisplacedFlags) -> Fault {
    let quoted = quote(&source.text()[flags.span.clone()]);
    let message = match flags.parameter {
        Some("pos") => format!(
            "{quoted} is taken for `pos` here, so the start of the text is skipped and the flags have no effect"
        ),
        Some(name) => format!(
            "{quoted} is taken for `{name}` here, so the call may stop early and the flags have no effect"
        ),
        None => format!("this call ignores {quoted}; flags go on the regex itself"),
    };
    let correction = flags
        .correction
        .clone()
        .map(|edit| Repair::new(format!("Pass {quoted} as flags"), vec![edit]));
    Fault::new(flags.span.clone(), message).corrected(correction)
}

#[test]
fn snapshots() {
    use Language::*;
    let rule = Rule::MisplacedFlags;
    fixes(
        rule,
        Python,
        &[
            (
                "re.sub(a, b, s, re.I | re.M)",
                "re.sub(a, b, s, flags=re.I | re.M)",
            ),
            (
                "re.split('a', s, re.UNICODE)",
                "re.split('a', s, flags=re.UNICODE)",
            ),
        ],
    );
    reports(
        rule,
        Python,
        &[("A = re.compile('a')\nA.search(s, re.I)", "re.I")],
    );
    fixes(
        rule,
        Php,
        &[(
            "preg_split('/a/', $s, PREG_SPLIT_NO_EMPTY);",
            "preg_split('/a/', $s, -1, PREG_SPLIT_NO_EMPTY);",
        )],
    );
    reports(rule, JavaScript, &[("s.replace(/a/, 'b', 'g')", "'g'")]);
    ignores(
        rule,
        Python,
        &[
            "re.sub(a, b, s, 1)",
            "re.sub(a, b, s, 0, re.I)",
            "re.split(a, s, M)",
            "re.search(a, s, re.I)",
        ],
    );
}
