//! Turns any tree into a plain regular one, by giving a letter of its own to each assertion and
//! lookaround.
//!
//! If one tagged language lies inside another, then wherever the first pattern matches the second
//! does, whatever those parts mean. The converse does not hold, so a proof may be missed.

use derivex_syntax::{CharRange, CharSet, Greed, Kind, Node, contains, single};

/// The private-use characters that serve as tags.
const FIRST_TAG: char = '\u{10F000}';
const LAST_TAG: char = '\u{10FFFC}';
/// Stands for CR, which the automata would take for the same line break as LF.
const CARRIAGE_RETURN: char = '\u{10FFFD}';

#[derive(Default)]
pub(crate) struct Tagger {
    tagged: Vec<Node>,
    is_spoiled: bool,
}

impl Tagger {
    /// The tagged tree, unless the pattern has its own use for the tags' characters.
    pub fn tag(&mut self, node: &Node) -> Option<Node> {
        let tagged = self.convert(node);
        (!self.is_spoiled).then_some(tagged)
    }

    fn convert(&mut self, node: &Node) -> Node {
        match &node.kind {
            Kind::Literal { .. } | Kind::Class { .. } => {
                let set = node.set().and_then(|set| apart_from_tags(set.into_owned()));
                self.is_spoiled |= set.is_none();
                set.map_or(Kind::Empty.into(), Node::class)
            }
            Kind::Repeat {
                greed: Greed::Greedy | Greed::Lazy,
                ..
            }
            | Kind::Empty
            | Kind::Concat(_)
            | Kind::Alternation(_)
            | Kind::Group { .. } => node.map_children(&mut |child| self.convert(child)),
            _ => self.letter(node.without_spans()),
        }
    }

    fn letter(&mut self, node: Node) -> Node {
        let index = self
            .tagged
            .iter()
            .position(|known| *known == node)
            .unwrap_or_else(|| {
                self.tagged.push(node);
                self.tagged.len() - 1
            });
        let letter = (FIRST_TAG..=LAST_TAG).nth(index);
        self.is_spoiled |= letter.is_none();
        Node::class(single(letter.unwrap_or(LAST_TAG)))
    }
}

/// The set without the tags and with CR renamed, if it has all of the tags or none.
pub(crate) fn apart_from_tags(mut set: CharSet) -> Option<CharSet> {
    let mut near = set
        .iter()
        .filter(|range| range.end() >= FIRST_TAG && range.start() <= CARRIAGE_RETURN);
    if near.any(|range| range.start() >= FIRST_TAG || range.end() < CARRIAGE_RETURN) {
        return None;
    }
    let has_return = contains(&set, '\r');
    if has_return || contains(&set, FIRST_TAG) {
        set.difference(&CharSet::new([
            CharRange::new('\r', '\r'),
            CharRange::new(FIRST_TAG, CARRIAGE_RETURN),
        ]));
    }
    if has_return {
        set.union(&single(CARRIAGE_RETURN));
    }
    Some(set)
}
