//! Chooses among the candidates of a stretch: the closest first, and of those the leftmost.
//!
//! Each start waits under a lower bound on its distance. When that distance has its turn, the phrase is
//! run forwards from the start, over the text that is still free. If the bound was too low, the start
//! waits again under its true distance. Free text only shrinks, so no distance ever falls, and every
//! start gets its turn no later than it should.

use std::ops::Range;

use super::bit_vectors::{self, Begin};
use super::expand::holds;
use super::pieces::CODES;
use super::search::{Search, Start};
use crate::automaton::alphabet::Class;
use crate::error::Halt;
use crate::query::{Match, Metric};

impl Search<'_> {
    /// Takes the matches that start before the cut at `cut`.
    pub(super) fn take_best(&mut self, cut: usize) -> Result<(), Halt> {
        for distance in 0..=self.plan.edits {
            if self.starts[distance as usize].is_empty() {
                continue;
            }
            let mut waiting = std::mem::take(&mut self.starts[distance as usize]);
            waiting.retain(|&(start, _)| start < cut && self.is_free[start]);
            waiting.sort_unstable();
            waiting.dedup();
            let mut rest = &waiting[..];
            while let Some(&(start, _)) = rest.first() {
                let found = match self.is_free[start] {
                    true => self.match_from(rest, distance)?,
                    false => None,
                };
                match found {
                    // What trimming gave back may hold another match from the same start.
                    Some(found) => self.take(found),
                    None => rest = &rest[first_group(rest).len()..],
                }
            }
            self.starts[distance as usize] = waiting;
        }
        Ok(())
    }

    pub(super) fn take(&mut self, found: Match) {
        self.is_free[found.range()].fill(false);
        self.taken.push(found);
    }

    /// The match at `distance` from the first of the `waiting` starts, trimmed.
    fn match_from(&mut self, mut waiting: &[Start], distance: u32) -> Result<Option<Match>, Halt> {
        self.cancel.check()?;
        self.find_ends(first_group(waiting), distance, 0);
        let preferred = match distance {
            0 if !self.plan.prefers_longest => self.ends[0].first(),
            _ => self.ends[0].iter().max(),
        };
        let (mut start, Some(&(mut end))) = (waiting[0].0, preferred) else {
            return Ok(None);
        };
        let traits = |search: &Self, at: usize| search.plan.traits[usize::from(search.text[at])];
        while distance > 0 && end - start > 1 && traits(self, start).is_spare_at_start {
            // If the next start has this distance, it is waiting too.
            waiting = &waiting[first_group(waiting).len()..];
            if waiting.first().is_none_or(|next| next.0 != start + 1) {
                break;
            }
            self.find_ends(first_group(waiting), distance, 1);
            if !self.ends[1].contains(&end) {
                break;
            }
            self.ends.swap(0, 1);
            start += 1;
        }
        while distance > 0
            && traits(self, end - 1).is_spare_at_end
            && self.ends[0].contains(&(end - 1))
        {
            end -= 1;
        }
        Ok(Some(Match {
            start,
            end,
            distance,
        }))
    }

    /// Sets `self.ends[list]` to the ends of the free pieces at `distance` from one start, by phrase.
    /// A phrase that has only further ones waits again.
    fn find_ends(&mut self, group: &[Start], distance: u32, list: usize) {
        let mut ends = std::mem::take(&mut self.ends[list]);
        ends.clear();
        for &(start, phrase) in group {
            let (known, mut least) = (ends.len(), u32::MAX);
            self.measure(start, phrase, |end, its_distance| {
                least = least.min(its_distance);
                ends.extend((its_distance == distance).then_some(end));
            });
            if ends.len() == known && least <= self.plan.edits {
                self.starts[least as usize].push((start, phrase));
            }
        }
        self.ends[list] = ends;
    }

    /// Visits the end and the distance of each free candidate for a phrase from `start`.
    #[inline(always)]
    fn measure(&mut self, start: usize, phrase: u32, mut visit: impl FnMut(usize, u32)) {
        let (plan, phrase) = (self.plan, &self.plan.phrases[phrase as usize]);
        let shortest_end = start + phrase.symbols.len() - plan.edits as usize;
        if self.is_free.get(shortest_end - 1) != Some(&true)
            || !self.all_hold(&phrase.at_start, start)
        {
            return;
        }
        if let Some(packed) = phrase.packed.filter(|_| plan.alphabet.edge() <= CODES) {
            let (is_near, is_exact) = packed.compare(self.pieces.packed(start), plan.metric);
            let free = self.editable_from(start, phrase.symbols.len() + 1);
            for (end, is_near) in (shortest_end..=free.end).zip(is_near) {
                if is_near && self.all_hold(&phrase.at_end, end) {
                    visit(end, u32::from(!is_exact || end != shortest_end + 1));
                }
            }
            return;
        }
        // The line breaks of the text and of the phrase must pair up, so each line is measured alone.
        let (mut at, mut first_symbol, mut spent) = (start, phrase.symbols.start, 0);
        for &line_break in &phrase.line_breaks {
            let line = self.editable_from(at, line_break - first_symbol + plan.edits as usize);
            let (end, mut whole_line) = (line.end, None);
            let is_paired = |class| {
                plan.symbols(line_break..line_break + 1)
                    .flatten()
                    .any(|it| it == class)
            };
            if self.is_free.get(end) != Some(&true) || !self.text.get(end).is_some_and(is_paired) {
                return;
            }
            self.measure_line(
                first_symbol..line_break,
                line,
                plan.edits - spent,
                |_, its_end, distance| {
                    whole_line = whole_line.or((its_end == end).then_some(distance));
                },
            );
            let Some(distance) = whole_line else { return };
            (at, first_symbol, spent) = (end + 1, line_break + 1, spent + distance);
        }
        let symbols = first_symbol..phrase.symbols.end;
        let line = self.editable_from(at, symbols.len() + plan.edits as usize);
        self.measure_line(
            symbols,
            line,
            plan.edits - spent,
            |search, end, distance| {
                if search.all_hold(&phrase.at_end, end) {
                    visit(end, spent + distance);
                }
            },
        );
    }

    /// At most `most` symbols from `start` on that are free and are no line breaks.
    #[inline(always)]
    fn editable_from(&self, start: usize, most: usize) -> Range<usize> {
        let symbols = self.text[start..]
            .iter()
            .zip(&self.is_free[start..])
            .take(most);
        let is_editable = |&(&class, &is_free): &(&Class, &bool)| {
            is_free && !self.plan.traits[usize::from(class)].is_break
        };
        start..start + symbols.take_while(is_editable).count()
    }

    /// Visits the end and the distance of each prefix of `line` that is within `limit` of `symbols`.
    #[inline(always)]
    fn measure_line(
        &mut self,
        symbols: Range<usize>,
        line: Range<usize>,
        limit: u32,
        mut visit: impl FnMut(&Self, usize, u32),
    ) {
        let (plan, len) = (self.plan, symbols.len());
        if plan.metric == Metric::Hamming {
            let pairs = plan.symbols(symbols).zip(&self.text[line.clone()]);
            let differing = pairs.filter(|(members, class)| !members.contains(class));
            let distance = differing.take(limit as usize + 1).count() as u32;
            if len <= line.len() && distance <= limit {
                visit(self, line.start + len, distance);
            }
            return;
        }
        if len == 0 {
            return (0..=limit.min(line.len() as u32))
                .for_each(|extra| visit(self, line.start + extra as usize, extra));
        }
        if len <= limit as usize {
            visit(self, line.start, len as u32);
        }
        self.load_forward(symbols);
        let mut column = std::mem::take(&mut self.column);
        let (masks, text) = (&self.forward.masks, self.text[line.clone()].iter().copied());
        let visit = |read, distance| visit(self, line.start + read, distance);
        match plan.metric {
            Metric::Dirt => bit_vectors::run::<true>(
                masks,
                &mut column,
                Begin::AtFirstSymbol,
                limit,
                text,
                visit,
            ),
            _ => bit_vectors::run::<false>(
                masks,
                &mut column,
                Begin::AtFirstSymbol,
                limit,
                text,
                visit,
            ),
        }
        self.column = column;
    }

    #[inline]
    pub(super) fn load_forward(&mut self, symbols: Range<usize>) {
        if self.forward.symbols != symbols {
            self.forward
                .masks
                .load(self.plan.traits.len(), self.plan.symbols(symbols.clone()));
            self.forward.symbols = symbols;
        }
    }

    /// Whether some conditions hold before the symbol `at`.
    #[inline(always)]
    pub(super) fn all_hold(&self, conditions: &[usize], at: usize) -> bool {
        conditions.iter().all(|&condition| {
            let before = self.text[..at].last().unwrap_or(&self.neighbours[0]);
            let after = self.text.get(at).unwrap_or(&self.neighbours[1]);
            holds(
                &self.plan.conditions[condition],
                self.plan.sample(*before),
                self.plan.sample(*after),
            )
        })
    }
}

/// The entries at the front of a sorted list that have one start.
fn first_group(starts: &[Start]) -> &[Start] {
    &starts[..starts
        .iter()
        .take_while(|other| other.0 == starts[0].0)
        .count()]
}
