//! Gathers the files' matches up to the limit, and streams them to the client.

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use derivex_engine::{Match, Penalty};
use lsp_types::ProgressToken;
use serde::Serialize;

use crate::lsp::outbox::Outbox;
use crate::lsp::protocol::search::{self as protocol, Order};
use crate::lsp::protocol::workspace::{FileMatches, Skipped, WorkspaceProgress, WorkspaceResult};

/// The least time between two progress messages, once the first match has been sent.
const PACE: Duration = Duration::from_millis(50);

/// The most skipped files that are named.
const SKIPPED_LIMIT: usize = 1000;

/// What matches are sorted by, before their position: a distance or a penalty, or neither.
type Rank = (u32, Penalty);

/// Tells which matches could still be among the first `limit`, as they come by position.
#[derive(Clone)]
pub struct Quota {
    limit: usize,
    order: Order,
    /// How many of each rank were admitted. It admits one too many, to know that there are more.
    admitted: BTreeMap<Rank, usize>,
}

impl Quota {
    /// A quota that has admitted nothing.
    pub fn new(limit: usize, order: Order) -> Quota {
        Quota {
            limit,
            order,
            admitted: BTreeMap::new(),
        }
    }

    /// Adds `found` to `admitted` if it has a chance. Breaks once no match has one.
    pub fn offer(
        &mut self,
        found: Match,
        penalty: Penalty,
        admitted: &mut Vec<(Match, Penalty)>,
    ) -> ControlFlow<()> {
        if self.admit(self.rank(found.distance, penalty)) {
            admitted.push((found, penalty));
        }
        if self.is_spent() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    /// Whether no later match has a chance.
    pub fn is_spent(&self) -> bool {
        self.admitted
            .get(&Rank::default())
            .is_some_and(|&count| count > self.limit)
    }

    fn admit(&mut self, rank: Rank) -> bool {
        let ahead: usize = self.admitted.range(..=rank).map(|(_, count)| count).sum();
        let has_room = ahead <= self.limit;
        if has_room {
            *self.admitted.entry(rank).or_default() += 1;
        }
        has_room
    }

    fn rank(&self, distance: u32, penalty: Penalty) -> Rank {
        match self.order {
            Order::Position => Rank::default(),
            Order::Distance => (distance, Penalty::EXACT),
            Order::Plausibility => (0, penalty),
        }
    }

    fn rank_of(&self, found: &protocol::Match) -> Rank {
        self.rank(found.distance, found.penalty)
    }
}

#[derive(Serialize)]
struct Progress<'a> {
    token: &'a ProgressToken,
    value: WorkspaceProgress,
}

/// What came of one file.
pub enum Outcome {
    Found(FileMatches),
    Nothing,
    Skipped(Skipped),
}

/// A search under way.
pub struct Gathering<'a> {
    pub quota: Quota,
    summary: WorkspaceResult,
    outbox: &'a Outbox,
    token: Option<ProgressToken>,
    last_progress: Instant,
    has_sent_matches: bool,
}

impl<'a> Gathering<'a> {
    /// Starts a search that streams if it has a token.
    pub fn new(quota: Quota, outbox: &'a Outbox, token: Option<ProgressToken>) -> Self {
        let (summary, last_progress) = (WorkspaceResult::default(), Instant::now());
        Gathering {
            quota,
            summary,
            outbox,
            token,
            last_progress,
            has_sent_matches: false,
        }
    }

    /// Takes the next file. Breaks once no later one could change the result.
    pub fn add(&mut self, outcome: Outcome) -> ControlFlow<()> {
        match outcome {
            Outcome::Found(mut file) => {
                self.summary.searched += 1;
                file.matches
                    .retain(|found| self.quota.admit(self.quota.rank_of(found)));
                if !file.matches.is_empty() {
                    self.summary.files.push(file);
                }
            }
            Outcome::Nothing => self.summary.searched += 1,
            Outcome::Skipped(skipped) => {
                self.summary.skipped_count += 1;
                if self.summary.skipped.len() < SKIPPED_LIMIT {
                    self.summary.skipped.push(skipped);
                }
            }
        }
        if self.quota.is_spent() {
            return ControlFlow::Break(());
        }
        // Which matches are the best is not known before the end.
        let has_news = self.quota.order == Order::Position && !self.summary.files.is_empty();
        if (has_news && !self.has_sent_matches) || self.last_progress.elapsed() >= PACE {
            self.send_progress(has_news);
        }
        ControlFlow::Continue(())
    }

    /// Cuts the matches to the limit, and sends those that are left.
    pub fn finish(mut self) -> WorkspaceResult {
        let mut excess = self
            .quota
            .admitted
            .values()
            .sum::<usize>()
            .saturating_sub(self.quota.limit);
        self.summary.truncated = excess > 0;
        let (files, quota) = (&mut self.summary.files, &self.quota);
        for file in files.iter_mut() {
            file.matches.sort_by_key(|found| quota.rank_of(found));
        }
        for &rank in quota.admitted.keys().rev() {
            for file in files.iter_mut().rev() {
                while excess > 0
                    && file
                        .matches
                        .pop_if(|last| quota.rank_of(last) == rank)
                        .is_some()
                {
                    excess -= 1;
                }
            }
        }
        files.retain(|file| !file.matches.is_empty());
        files.sort_by_key(|file| quota.rank_of(&file.matches[0]));
        if !files.is_empty() {
            self.send_progress(true);
        }
        self.summary
    }

    fn send_progress(&mut self, with_files: bool) {
        let Some(token) = &self.token else { return };
        let files = if with_files {
            std::mem::take(&mut self.summary.files)
        } else {
            Vec::new()
        };
        let value = WorkspaceProgress {
            files,
            searched: self.summary.searched,
        };
        self.outbox.notify("$/progress", &Progress { token, value });
        self.last_progress = Instant::now();
        self.has_sent_matches |= with_files;
    }
}
