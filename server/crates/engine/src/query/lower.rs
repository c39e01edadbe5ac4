//! Every kind of query becomes one tree, so that none needs an engine of its own.

use derivex_syntax::{Condition, Greed, Kind, Node, Pattern, Relaxation, Terminators, complement};

use crate::error::Error;
use crate::fold::{Folding, PatternFolder};
use crate::limits;
use crate::query::line_breaks::LineBreaks;
pub(crate) use crate::query::parse::parse_all;
use crate::query::{Combine, Query, parse, whole_word};
use crate::text::{Reading, is_break};

/// A query as a tree.
#[derive(Clone)]
pub(crate) struct Lowered {
    pub root: Node,
    /// The patterns that are matched each on its own, in an overlapping search.
    pub parts: Vec<Node>,
    pub group_names: Vec<Option<String>>,
    /// Whether the longest match from a start wins, rather than the first.
    pub is_longest: bool,
    pub reading: Reading,
    /// How the text must be folded for the tree to match it.
    pub folding: Folding,
}

/// Joins the query's patterns, as parsed, and applies its options.
pub(crate) fn lower(query: &Query, patterns: Vec<Pattern>) -> Result<Lowered, Error> {
    let (mut parts, mut group_names, mut size) = (Vec::new(), Vec::new(), 0usize);
    let folding = Folding::of(query, &patterns);
    let folder = PatternFolder::new(folding);
    let line_breaks = LineBreaks::of(query, &patterns)?;
    let is_sticky = parse::flags(query)?.sticky;
    for (index, mut pattern) in patterns.into_iter().enumerate() {
        pattern.narrow_literals();
        let mut root = pattern.root;
        if is_sticky {
            root = Kind::Concat(vec![Kind::SearchStart.into(), root]).into();
        }
        // These would leave a plain word as it is, and a dictionary has very many.
        if !is_plain_word(&root) {
            root.inline_calls();
            refuse_meaningless(&root, index, query)?;
            line_breaks.apply(&mut root);
            let earlier_groups = group_names.len() as u32;
            root.rewrite(&mut |node| renumber(node, earlier_groups));
        }
        let whole = 0..query.patterns.get(index).map_or(0, String::len);
        (folder.apply(&mut root))
            .map_err(|message| Error::pattern(message, index, whole.clone()))?;
        match query.pieces {
            Some(least) => {
                root = pieces(&root, least)
                    .map_err(|message| Error::pattern(message, index, whole.clone()))?
            }
            None => group_names.extend(pattern.group_names),
        }
        size = size.saturating_add(root.expanded_size().saturating_sub(whole.len()));
        if size > limits::EXPANDED_SIZE {
            let message = format!(
                "too long with its repetitions written out (the limit is {} symbols)",
                limits::EXPANDED_SIZE
            );
            return Err(Error::pattern(
                format!("the pattern is {message}"),
                index,
                whole,
            ));
        }
        parts.push(root);
    }

    let bounded = |node| match whole_word::bounded(node, query) {
        node if query.spares_last_character => {
            Kind::Concat(vec![node, Node::class(derivex_syntax::any_set()).ahead()]).into()
        }
        node => node,
    };
    let (root, parts) = match query.combine {
        _ if parts.len() == 1 => (bounded(parts.remove(0)), Vec::new()),
        Combine::Sequence => (in_sequence(parts.into_iter().map(bounded)), Vec::new()),
        Combine::Any if query.overlapping => (
            bounded(Kind::Alternation(parts.clone()).into()),
            parts.into_iter().map(bounded).collect(),
        ),
        Combine::Any => (bounded(Kind::Alternation(parts).into()), Vec::new()),
    };
    Ok(Lowered {
        root,
        parts,
        group_names,
        is_longest: query.syntax.is_longest() || query.pieces.is_some(),
        folding,
        reading: Reading {
            splits_crlf: line_breaks.splits_crlf(),
        },
    })
}

/// A regular pattern that matches whatever `root` does, and perhaps more.
pub(crate) fn relax(root: &Node) -> Node {
    root.relaxed(Relaxation {
        keeps_lookarounds: true,
        narrows_references: true,
        except: None,
    })
}

fn is_plain_word(root: &Node) -> bool {
    let is_letter =
        |part: &Node| matches!(part.kind, Kind::Literal { value, .. } if !is_break(value));
    matches!(&root.kind, Kind::Concat(parts) if parts.iter().all(is_letter))
}

fn refuse_meaningless(root: &Node, index: usize, query: &Query) -> Result<(), Error> {
    let has_edits = query
        .fuzzy
        .is_some_and(|fuzzy| fuzzy.max_distance != Some(0));
    let is_refused = |node: &Node| {
        matches!(node.kind, Kind::Opaque { .. }) || (has_edits && node.kind.needs_backtracking())
    };
    let Some(node) = root.find(&is_refused) else {
        return refuse_misplaced(root, index, query);
    };
    let message = match &node.kind {
        Kind::Opaque { description } => format!("searching does not support {description}"),
        irregular => format!(
            "{} has no meaning in an approximate search",
            irregular.description()
        ),
    };
    Err(Error::pattern(message, index, node.span.clone()))
}

/// Refuses `\K`, `\G` and the control verbs where the engines disagree on them, or they have no meaning.
fn refuse_misplaced(root: &Node, index: usize, query: &Query) -> Result<(), Error> {
    let is_verb = |node: &Node| matches!(node.kind, Kind::Verb(_));
    let moves_start = |node: &Node| is_verb(node) || node.kind == Kind::ResetStart;
    let refuse = |node: Option<&Node>, place: &str| match node {
        Some(node) => {
            let message = format!(
                "searching does not support {} {place}",
                node.kind.description()
            );
            Err(Error::pattern(message, index, node.span.clone()))
        }
        None => Ok(()),
    };
    if root
        .find(&|node| moves_start(node) || node.kind == Kind::SearchStart)
        .is_none()
    {
        return Ok(());
    }
    for node in root.descendants() {
        match node.kind {
            _ if query.overlapping && (moves_start(node) || node.kind == Kind::SearchStart) => {
                refuse(Some(node), "among overlapping matches")?
            }
            Kind::Look { .. } => {
                refuse(node.find(&moves_start), "in a lookaround")?;
                let call = node.find(&|node| matches!(node.kind, Kind::Call { .. }));
                refuse(
                    call.and(root.find(&|node| node.kind == Kind::ResetStart)),
                    "beside a call in a lookaround",
                )?
            }
            Kind::Intersection(_) | Kind::Complement(_) => {
                refuse(node.find(&moves_start), "under `&` or `~`")?
            }
            Kind::Call { index: called, .. } => {
                let called = root.groups_numbered(called).next().unwrap_or(root);
                refuse(called.find(&is_verb), "in a group that is called")?
            }
            _ => {}
        }
    }
    Ok(())
}

/// Numbers a pattern's groups on from those of the patterns before it.
fn renumber(node: &mut Node, earlier_groups: u32) {
    if let Kind::Group {
        index: Some(index), ..
    }
    | Kind::Backreference { index, .. }
    | Kind::Call {
        index: index @ 1.., ..
    }
    | Kind::Condition(Condition::Captured(index) | Condition::InCall(Some(index @ 1..))) =
        &mut node.kind
    {
        *index += earlier_groups;
    }
}

/// Every piece of a word that has at least `least` characters.
fn pieces(word: &Node, least: usize) -> Result<Node, String> {
    let letters = word.sequence();
    if least == 0 {
        return Err("a piece must have at least 1 character".into());
    }
    if letters.iter().any(|letter| letter.set().is_none()) {
        return Err("only a literal pattern has pieces".into());
    }
    if letters.len() > limits::PIECES_LENGTH {
        return Err(format!(
            "the pattern is too long to search for its pieces (the limit is {} characters)",
            limits::PIECES_LENGTH
        ));
    }
    let starting_at = |start: usize| {
        let (required, optional) = letters[start..].split_at(least);
        let optional = optional
            .iter()
            .rfold(Node::from(Kind::Empty), |rest, &letter| {
                Node::from(Kind::Concat(vec![letter.clone(), rest])).optional()
            });
        Kind::Concat(
            required
                .iter()
                .copied()
                .cloned()
                .chain([optional])
                .collect(),
        )
        .into()
    };
    Ok(Kind::Alternation(
        (0..(letters.len() + 1).saturating_sub(least))
            .map(starting_at)
            .collect(),
    )
    .into())
}

fn in_sequence(parts: impl Iterator<Item = Node>) -> Node {
    let gap = Node::from(Kind::Class {
        set: complement(&Terminators::CrOrLf.set()),
        negated: true,
    })
    .repeated(0, None, Greed::Lazy);
    Kind::Concat(parts.flat_map(|part| [gap.clone(), part]).skip(1).collect()).into()
}
