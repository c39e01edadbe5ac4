//! The meanings of `\R` and `\X`, in regular operators and lookarounds of one character.
//!
//! Both are atomic: once `\R` has taken CRLF, it does not give back the LF. Here that is said
//! without an atomic group, by refusing to stop early, so that the search stays on the DFA.

use std::sync::LazyLock;

use crate::sets::{self, table};
use crate::{Greed, Kind, Node};

fn all<const N: usize>(parts: [Node; N]) -> Node {
    Kind::Concat(parts.into()).into()
}

fn any<const N: usize>(branches: [Node; N]) -> Node {
    Kind::Alternation(branches.into()).into()
}

/// CRLF, a CR that is not the start of one, or a member of `others`.
fn crlf_or(mut others: crate::CharSet) -> Node {
    let (cr, lf) = (Node::literal('\r'), Node::literal('\n'));
    others.difference(&sets::single('\r'));
    any([
        all([cr.clone(), lf.clone()]),
        all([cr, lf.not_ahead()]),
        Node::class(others),
    ])
}

/// `\R`.
pub(crate) fn line_break() -> Node {
    crlf_or(sets::vertical_space())
}

/// `\X`: an extended grapheme cluster, as Unicode Standard Annex 29 defined it in Unicode 15.0.
pub(crate) fn grapheme() -> Node {
    static GRAPHEME: LazyLock<Node> = LazyLock::new(|| {
        let set = |values: &str| {
            let properties = values.split(' ').map(|value| format!(r"\p{{gcb={value}}}"));
            table(&format!("[{}]", properties.collect::<String>()))
        };
        let one = |values| Node::class(set(values));
        let run = |values| one(values).repeated(1, None, Greed::Greedy);
        let controls = set("CR LF Control");
        let pictograph = || Node::class(table(r"\p{Extended_Pictographic}"));
        let joiner = || all([one("Extend").star(), one("ZWJ"), pictograph()]);
        let trailing = || all([one("T").star(), one("T").not_ahead()]);
        let hangul = any([
            all([
                one("L").star(),
                one("V LV"),
                one("V").star(),
                one("V").not_ahead(),
                trailing(),
            ]),
            all([one("L").star(), one("LVT"), trailing()]),
            all([run("L"), one("L V LV LVT").not_ahead()]),
            all([one("T"), trailing()]),
        ]);
        let mut plain = crate::complement(&set("CR LF Control Prepend L V T LV LVT RI"));
        plain.difference(&table(r"\p{Extended_Pictographic}"));
        let core = any([
            Node::class(plain),
            hangul,
            all([one("RI"), any([one("RI"), one("RI").not_ahead()])]),
            all([pictograph(), joiner().star(), joiner().not_ahead()]),
        ]);
        let marks = "Extend ZWJ SpacingMark";
        any([
            all([
                one("Prepend").star(),
                core,
                one(marks).star(),
                one(marks).not_ahead(),
            ]),
            all([
                run("Prepend"),
                Node::class(crate::complement(&controls)).not_ahead(),
            ]),
            crlf_or(controls),
        ])
    });
    GRAPHEME.clone()
}
