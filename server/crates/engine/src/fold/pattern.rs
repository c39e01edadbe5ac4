//! Rewrites a pattern so that it matches the folded form of what it matched.

use std::sync::LazyLock;

use derivex_syntax::{
    Assertion, CharRange, CharSet, Kind, Node, complement, contains, members, single,
};

use super::characters::without_accents;
use super::{BREAK_MARKER, Folding, Role, Spacing};

/// A class of up to so many characters is taken to list them, so that each stands for what it folds
/// to. In a larger one only accents are folded: `\w` has `ʼ`, and must not gain `'` by that.
const LISTED: usize = 256;

/// Every accented letter, with its plain one.
static ACCENTED: LazyLock<Vec<(char, char)>> = LazyLock::new(|| {
    let blocks = ('\u{C0}'..='\u{6FF}')
        .chain('\u{1E00}'..='\u{212B}')
        .chain('\u{FB1D}'..='\u{FB4F}');
    blocks
        .map(|letter| (letter, without_accents(letter)))
        .filter(|(letter, plain)| letter != plain)
        .collect()
});

static WHITE_SPACE: LazyLock<CharSet> = LazyLock::new(|| {
    let spaces = ('\0'..='\u{3000}').filter(|character| character.is_whitespace());
    CharSet::new(spaces.map(|space| CharRange::new(space, space)))
});

/// `^` in a text whose line breaks are folded.
pub(crate) fn marked_line_start() -> Node {
    Node::class(complement(&single(BREAK_MARKER.into()))).not_behind()
}

/// `$` in a text whose line breaks are folded.
pub(crate) fn marked_line_end() -> Node {
    Node::class(complement(&single(BREAK_MARKER.into()))).not_ahead()
}

/// Folds the patterns of one query.
pub(crate) struct PatternFolder {
    folding: Folding,
    /// What a run of white space in the text can fold to.
    space: Node,
}

impl PatternFolder {
    pub fn new(folding: Folding) -> Self {
        let mut spaces = single(' ');
        spaces.union(&single(BREAK_MARKER.into()));
        let space = match folding.spacing {
            Spacing::MarkingBreaks => Node::class(spaces),
            _ => Node::literal(' '),
        };
        PatternFolder { folding, space }
    }

    /// Fails if nothing is left of the pattern, which would then match everywhere.
    pub fn apply(&self, root: &mut Node) -> Result<(), &'static str> {
        let could_vanish = self.folding.variants && root.lengths().min > 0;
        if self.folding.accents || self.folding.variants {
            self.fold_characters(root);
        }
        if self.folding.spacing != Spacing::Kept {
            root.rewrite(&mut |node| self.fold_spacing(node));
            self.merge_spaces(root, &mut false);
        }
        if could_vanish && root.lengths().max == 0 {
            return Err(
                "the pattern has only characters that are skipped when variants are ignored",
            );
        }
        Ok(())
    }

    fn fold_characters(&self, node: &mut Node) {
        match &mut node.kind {
            Kind::Literal { .. } => {
                let mut parts = self.fold_literals(std::slice::from_ref(node));
                node.kind = match parts.len() {
                    1 => parts.remove(0).kind,
                    _ => Kind::Concat(parts),
                };
            }
            // A letter and its marks are separate literals, but fold together.
            Kind::Concat(parts) => {
                let is_literal = |node: &Node| matches!(node.kind, Kind::Literal { .. });
                let continues = |node: &Node| matches!(node.kind, Kind::Literal { value, .. } if self.folding.role(value).continues_cluster());
                let mut folded = Vec::with_capacity(parts.len());
                for cluster in
                    parts.chunk_by_mut(|left, right| is_literal(left) && continues(right))
                {
                    if is_literal(&cluster[0]) {
                        folded.extend(self.fold_literals(cluster));
                    } else {
                        self.fold_characters(&mut cluster[0]);
                        folded.push(std::mem::replace(&mut cluster[0], Kind::Empty.into()));
                    }
                }
                *parts = folded;
            }
            // `[^e]` excludes `é`, and `[^é]` excludes `e`.
            Kind::Class { set, negated: true } => {
                *set = complement(&self.fold_set(&complement(set)).0)
            }
            Kind::Class { set, .. } => {
                let (folded, mut branches) = self.fold_set(set);
                *set = folded;
                if !branches.is_empty() {
                    branches.push(node.clone());
                    node.kind = Kind::Alternation(branches);
                }
            }
            _ => node
                .children_mut()
                .iter_mut()
                .for_each(|child| self.fold_characters(child)),
        }
    }

    fn fold_literals(&self, cluster: &[Node]) -> Vec<Node> {
        let Kind::Literal { value, ignore_case } = cluster[0].kind else {
            return cluster.to_vec();
        };
        if cluster.len() == 1 && self.folding.role(value) == Role::Kept {
            return cluster.to_vec();
        }
        let values = cluster.iter().filter_map(|node| match node.kind {
            Kind::Literal { value, .. } => Some(value),
            _ => None,
        });
        let literal = |value| Node {
            span: cluster[0].span.clone(),
            kind: Kind::Literal { value, ignore_case },
        };
        self.folding.fold_cluster(values).map(literal).collect()
    }

    /// `set` with the characters that its members fold to, and the longer words that they fold to.
    fn fold_set(&self, set: &CharSet) -> (CharSet, Vec<Node>) {
        let (mut added, mut words) = (Vec::new(), Vec::new());
        if members(set).nth(LISTED).is_none() {
            for member in members(set).filter(|&member| self.folding.role(member) != Role::Kept) {
                let folded: Vec<char> =
                    self.folding.fold_cluster(std::iter::once(member)).collect();
                match folded[..] {
                    [] => {}
                    [only] => added.push(only),
                    _ => words
                        .push(Kind::Concat(folded.into_iter().map(Node::literal).collect()).into()),
                }
            }
        } else if self.folding.accents {
            let accented = ACCENTED.iter().filter(|pair| contains(set, pair.0));
            added.extend(accented.map(|pair| pair.1));
        }
        let mut folded = CharSet::new(added.into_iter().map(|plain| CharRange::new(plain, plain)));
        folded.union(set);
        (folded, words)
    }

    fn is_space(&self, character: char) -> bool {
        character.is_whitespace()
            && (self.folding.joins_lines() || !matches!(character, '\n' | '\r'))
    }

    /// Folds one node, whose children are folded already.
    fn fold_spacing(&self, node: &mut Node) {
        let marker = single(BREAK_MARKER.into());
        match &mut node.kind {
            &mut Kind::Literal { value, .. } if self.is_space(value) => {
                node.kind = self.space.kind.clone()
            }
            Kind::Class { set, negated } => {
                let has_space = match negated {
                    true => contains(set, ' '),
                    false => members(&WHITE_SPACE)
                        .any(|space| self.is_space(space) && contains(set, space)),
                };
                if has_space && members(set).all(|member| self.is_space(member)) {
                    node.kind = self.space.kind.clone();
                } else if has_space {
                    set.union(&marker);
                    set.union(&single(' '));
                } else {
                    set.difference(&marker);
                }
            }
            // No space follows another in the folded text.
            Kind::Repeat { body, min, max, .. } if *max != Some(0) && self.is_one_space(body) => {
                (*min, *max) = ((*min).min(1), Some(1));
                if *min == 1 {
                    node.kind = body.kind.clone();
                }
            }
            Kind::Assertion(Assertion::LineStart(_)) if self.folding.joins_lines() => {
                node.kind = marked_line_start().kind;
            }
            Kind::Assertion(Assertion::LineEnd(_)) if self.folding.joins_lines() => {
                node.kind = marked_line_end().kind;
            }
            _ => {}
        }
    }

    fn is_one_space(&self, node: &Node) -> bool {
        let parts = node.sequence();
        !parts.is_empty() && parts.iter().all(|part| part.kind == self.space.kind)
    }

    /// Removes each space that must come right after another.
    fn merge_spaces(&self, node: &mut Node, is_after_space: &mut bool) {
        match &mut node.kind {
            kind if *kind == self.space.kind => {
                if std::mem::replace(is_after_space, true) {
                    *kind = Kind::Empty;
                }
            }
            Kind::Empty | Kind::Concat(_) | Kind::Group { .. } => {
                for part in node.children_mut() {
                    self.merge_spaces(part, is_after_space);
                }
            }
            // An optional space between two others is matched by neither.
            Kind::Repeat { body, .. } if *is_after_space && self.is_one_space(body) => {}
            Kind::Alternation(branches) => {
                let before = std::mem::replace(is_after_space, true);
                for branch in branches {
                    let mut after = before;
                    self.merge_spaces(branch, &mut after);
                    *is_after_space &= after;
                }
            }
            _ => {
                *is_after_space = false;
                for child in node.children_mut() {
                    self.merge_spaces(child, &mut false);
                }
            }
        }
    }
}
