//! The derivative as a position vector: marks under the symbols that can come next.

use derivex_engine::internal::Deriver;
use derivex_syntax::{Node, Span};
use fixedbitset::FixedBitSet;
use unicode_width::UnicodeWidthStr;

use crate::construct::guard::Draft;
use crate::construct::thompson;
use crate::text::{Table, show_char, visible};
use crate::{Budget, Result, sets};
use derivex_syntax::Neighbour;

const MOST_STATES: usize = 200_000;

/// Where a pattern stands after some text.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Marks {
    /// The literals and classes that can read the next character, in order, as bytes of the pattern.
    pub spans: Vec<Span>,
    /// Whether the text so far is a word of the pattern.
    pub end: bool,
}

/// The marks at the start of `text` and after each of its characters.
///
/// Each side of an `&` has its own marks. A complement or a backreference is marked as a whole,
/// and a lookaround is passed over.
pub fn position_marks(root: &Node, text: &str) -> Result<Vec<Marks>> {
    let characters: Vec<char> = text.chars().collect();
    let draft = thompson::for_text(root, characters.len(), &Budget::states(MOST_STATES))?;
    let budget = Budget::states(Budget::DEFAULT_STATES + characters.len());
    let sides_of = |set| {
        let meets = |side: &Neighbour| !sets::is_empty(&sets::intersection(set, side.characters()));
        Neighbour::ALL.iter().copied().filter(meets).collect()
    };
    let sides: Vec<Vec<Neighbour>> = draft.symbols.iter().map(sides_of).collect();
    let mut walk = Walk {
        seen: FixedBitSet::with_capacity(draft.states.len()),
        draft: &draft,
        active: vec![0],
        before: Neighbour::Outside,
        work: 0,
    };
    let mut all = Vec::new();
    for at in 0..=characters.len() {
        let mut spans = Vec::new();
        for &after in &Neighbour::ALL {
            let readable = walk.moves(after).into_iter().map(|(symbol, _)| symbol);
            let readable = readable.filter(|&symbol| sides[symbol].contains(&after));
            spans.extend(readable.map(|symbol| draft.spans[symbol].clone()));
        }
        spans.retain(|span| !span.is_empty());
        spans.sort_by_key(|span| (span.start, span.end));
        spans.dedup();
        let end = walk.can_end();
        all.push(Marks { spans, end });
        if let Some(&character) = characters.get(at) {
            walk.read(character, at + 1 == characters.len());
        }
        budget.check_parts(walk.work, "steps")?;
    }
    correct_by_derivatives(root, &characters, &mut all)?;
    Ok(all)
}

/// The pattern, with a line of marks under it for the start and for each character of `text`.
pub fn marks_table(pattern: &str, text: &str, all: &[Marks]) -> String {
    let column = |offset: usize| visible(&pattern[..offset]).width();
    let width = column(pattern.len());
    let mut table = Table::with_heading(["read", &visible(pattern), "end"]);
    let read = text.chars().map(show_char);
    for (read, marks) in [String::new()].into_iter().chain(read).zip(all) {
        let mut line = vec![' '; width];
        for span in &marks.spans {
            line[column(span.start)..column(span.end)].fill('^');
        }
        let end = match marks {
            Marks { end: true, .. } => "^",
            Marks { spans, .. } if spans.is_empty() => "∅",
            _ => "",
        };
        table.row([read, line.into_iter().collect(), end.to_owned()]);
    }
    table.to_string()
}

/// Positions alone cannot tell when `&` or `~` accepts or fails; the engine can.
fn correct_by_derivatives(root: &Node, characters: &[char], all: &mut [Marks]) -> Result<()> {
    let Ok(deriver) = Deriver::new(&[root]) else {
        return Ok(());
    };
    let mut state = deriver.start(0);
    for (at, marks) in all.iter_mut().enumerate() {
        marks.end = deriver.accepts(&state)?;
        if deriver.is_empty(&state) {
            marks.spans.clear();
        }
        if let Some(&character) = characters.get(at) {
            state = deriver.step(&state, deriver.class_of(character))?;
        }
    }
    Ok(())
}

struct Walk<'a> {
    draft: &'a Draft,
    active: Vec<usize>,
    before: Neighbour,
    seen: FixedBitSet,
    work: usize,
}

impl Walk<'_> {
    /// The states that are reached without reading, if `after` comes next.
    fn closure(&mut self, after: Neighbour) -> Vec<usize> {
        let mut pending = self.active.clone();
        let mut reached = Vec::new();
        while let Some(state) = pending.pop() {
            if !self.seen.put(state) {
                reached.push(state);
                let edges = self.draft.states[state].edges.iter();
                let open = edges.filter(|(g, e)| e.on.is_none() && g.allows(self.before, after));
                pending.extend(open.map(|(_, edge)| edge.to));
            }
        }
        reached.iter().for_each(|&state| self.seen.remove(state));
        self.work += reached.len();
        reached
    }

    /// The symbols that can be tried if `after` comes next, each with where it leads.
    fn moves(&mut self, after: Neighbour) -> Vec<(usize, usize)> {
        let states = self.closure(after).into_iter();
        let edges = states.flat_map(|state| &self.draft.states[state].edges);
        edges.filter_map(|(_, e)| Some((e.on?, e.to))).collect()
    }

    fn can_end(&mut self) -> bool {
        let mut states = self.closure(Neighbour::Outside).into_iter();
        states
            .any(|state| (self.draft.states[state].accepts).allows(self.before, Neighbour::Outside))
    }

    fn read(&mut self, character: char, is_last: bool) {
        let side = match Neighbour::of(Some(character)) {
            Neighbour::Lf if is_last => Neighbour::FinalBreak,
            side => side,
        };
        let moves = self.moves(side).into_iter();
        let taken = moves.filter(|&(on, _)| sets::contains(&self.draft.symbols[on], character));
        (self.active, self.before) = (taken.map(|(_, to)| to).collect(), side);
    }
}
