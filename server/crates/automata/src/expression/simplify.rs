//! Simplification, one named law at a time.

use derivex_syntax::{Kind, Node, Syntax};

use super::laws::{CONCAT_ASSOCIATES, Law, Laws, MOST_WORK, UNION_ASSOCIATES};
use super::tree;
use crate::construct::require_regular;
use crate::text::{MOST_ROWS, Table, Working, shorten, show, visible};
use crate::{Error, Result};

/// A simpler expression for the same language. The working starts from `typed`, the text of
/// `root`, and names the law of each step.
pub fn simplify(root: &Node, typed: &str, syntax: Syntax, working: &mut Working) -> Result<Node> {
    require_regular(root)?;
    let laws = Laws::new(syntax);
    let mut node = tree::bare(root);
    let mut steps = vec![(regrouping(&node), show(&node, syntax))];
    while let Some(law) = laws.step(&mut node) {
        if working.is_wanted() && steps.len() <= MOST_ROWS {
            steps.push((law, show(&node, syntax)));
        }
    }
    if laws.is_spent() {
        return Err(Error::Limit(format!(
            "simplifying takes more than the limit of {MOST_WORK} steps"
        )));
    }
    working.section("Laws, with + for union", steps.len(), || {
        let mut previous = &visible(typed);
        let mut table = Table::with_heading([" ", &shorten(previous, 400)]);
        for (law, shown) in &steps {
            // Some steps only regroup the tree, and would show as nothing.
            if shown != previous {
                table.row(["=", &shorten(shown, 400), law]);
            }
            previous = shown;
        }
        table
    });
    Ok(node)
}

/// Why a tree prints otherwise than it was typed: printing drops needless parentheses.
fn regrouping(root: &Node) -> Law {
    let nested = |node: &Node| {
        (node.children().iter()).find_map(|child| match (&node.kind, &child.kind) {
            (Kind::Alternation(_), Kind::Alternation(_)) => Some(UNION_ASSOCIATES),
            (Kind::Concat(_), Kind::Concat(_)) => Some(CONCAT_ASSOCIATES),
            _ => None,
        })
    };
    (root.descendants().find_map(nested)).unwrap_or("another way to write it")
}
