//! Searching for a finite set of words.

use std::collections::{BTreeMap, VecDeque};

use super::word::symbol_table;
use super::{Attempt, Trace};
use crate::text::{Table, join, show_char};

pub(super) fn aho_corasick(words: &[Vec<char>], trace: &mut Trace) {
    let trie = Trie::new(words.to_vec());
    let title = "The trie, with each state's longest proper suffix in it";
    trace.tables.section(title, trie.0.len(), || {
        let mut table = Table::with_heading(["state", "read", "edges", "failure", "output"]);
        for (index, node) in trie.0.iter().enumerate() {
            let output = join(trie.outputs(index).map(Node::spelling), " ");
            let failure = node.failure.map_or("-".to_owned(), |f| f.to_string());
            table.row([
                index.to_string(),
                node.spelling(),
                node.moves(),
                failure,
                output,
            ]);
        }
        table
    });
    let mut state = 0;
    for end in 1..=trace.text.len() {
        trace.visit(state, end, end);
        let symbol = trace.text[end - 1];
        let mut tried = Vec::new();
        let mut suffixes = trie.suffixes(state).inspect(|&state| tried.push(state));
        let next = suffixes.find_map(|state| trie.0[state].edges.get(&symbol));
        state = next.copied().unwrap_or(0);
        trace.attempts.push(Attempt {
            end,
            read: end - 1..end,
            comparisons: tried.len(),
            reason: format!("{} → {state}", join(tried, " fails to ")),
            found: trie.outputs(state).map(|n| end - n.path.len()).collect(),
            shift: 1,
        });
    }
}

pub(super) fn commentz_walter(words: &[Vec<char>], trace: &mut Trace) {
    let backwards = |word: &Vec<char>| word.iter().rev().copied().collect();
    let trie = Trie::new(words.iter().map(backwards).collect());
    let shortest = words.iter().map(Vec::len).min().unwrap_or(1);
    let mut depths = BTreeMap::new();
    // To where what was read occurs again; and to where a part of it starts a word.
    let mut shift1 = vec![shortest; trie.0.len()];
    let mut shift2 = shift1.clone();
    for (index, node) in trie.0.iter().enumerate().skip(1) {
        let depth = node.path.len();
        let least = depths.entry(node.path[depth - 1]).or_insert(shortest + 1);
        *least = depth.min(*least);
        for suffix in trie.suffixes(index).skip(1) {
            let distance = depth - trie.0[suffix].path.len();
            shift1[suffix] = shift1[suffix].min(distance);
            if node.is_word {
                shift2[suffix] = shift2[suffix].min(distance);
            }
        }
    }
    for (index, node) in trie.0.iter().enumerate() {
        for &child in node.edges.values() {
            shift2[child] = shift2[child].min(shift2[index]);
        }
    }

    let title =
        format!("char: a symbol's least depth in the trie; the shortest word has {shortest}");
    (trace.tables).section(&title, 2, || symbol_table("char", &depths, shortest + 1));
    let title = "The trie of the reversed words. After j symbols, a mismatch on x shifts by \
                 min(max(shift1, char(x) − j − 1), shift2)";
    trace.tables.section(title, trie.0.len(), || {
        let mut table = Table::with_heading(["", "state", "read", "shift1", "shift2", "edges"]);
        for (index, node) in trie.0.iter().enumerate() {
            let mark = if node.is_word { "*" } else { "" }.to_owned();
            let [state, one, two] = [index, shift1[index], shift2[index]].map(|n| n.to_string());
            table.row([mark, state, node.spelling(), one, two, node.moves()]);
        }
        table
    });

    let mut end = shortest;
    while end <= trace.text.len() {
        let (mut state, mut head, mut found) = (0, end, Vec::new());
        let mismatch = loop {
            if trie.0[state].is_word {
                found.push(head);
            }
            trace.visit(state, head, end);
            let symbol = head.checked_sub(1).map(|at| trace.text[at]);
            match symbol.and_then(|symbol| trie.0[state].edges.get(&symbol)) {
                Some(&next) => (state, head) = (next, head - 1),
                None => break symbol,
            }
        };
        let (matched, one, two) = (end - head, shift1[state], shift2[state]);
        let depth = mismatch.map(|x| *depths.get(&x).unwrap_or(&(shortest + 1)));
        let shift = one
            .max(depth.unwrap_or(0).saturating_sub(matched + 1))
            .min(two);
        let reason = match mismatch.zip(depth) {
            Some((symbol, depth)) => format!(
                "{state} has no {}: min(max({one}, {depth}−{matched}−1), {two})",
                show_char(symbol)
            ),
            None => format!("{state} at the start of the text: min({one}, {two})"),
        };
        let read = head.saturating_sub(1)..end;
        trace.attempts.push(Attempt {
            end,
            comparisons: read.len(),
            read,
            reason,
            found,
            shift,
        });
        end += shift;
    }
}

/// A trie in which each node comes after its parent.
struct Trie(Vec<Node>);

#[derive(Default)]
struct Node {
    path: Vec<char>,
    is_word: bool,
    edges: BTreeMap<char, usize>,
    /// The node of the longest proper suffix of the path.
    failure: Option<usize>,
}

impl Node {
    fn spelling(&self) -> String {
        match self.path.is_empty() {
            true => "ε".to_owned(),
            false => self.path.iter().map(|&c| show_char(c)).collect(),
        }
    }

    fn moves(&self) -> String {
        let edges = self.edges.iter();
        join(edges.map(|(&c, to)| format!("{}→{to}", show_char(c))), " ")
    }
}

impl Trie {
    fn new(mut words: Vec<Vec<char>>) -> Trie {
        words.sort_unstable();
        let mut trie = Trie(vec![Node::default()]);
        for word in words {
            let mut at = 0;
            for (depth, &symbol) in word.iter().enumerate() {
                let fresh = trie.0.len();
                at = *trie.0[at].edges.entry(symbol).or_insert(fresh);
                if at == fresh {
                    trie.0.push(Node {
                        path: word[..=depth].to_vec(),
                        ..Node::default()
                    });
                }
            }
            trie.0[at].is_word = true;
        }
        let mut pending = VecDeque::from([0]);
        while let Some(parent) = pending.pop_front() {
            for (symbol, child) in trie.0[parent].edges.clone() {
                let extend = |suffix: usize| trie.0[suffix].edges.get(&symbol).copied();
                let failure = trie.suffixes(parent).skip(1).find_map(extend);
                trie.0[child].failure = Some(failure.unwrap_or(0));
                pending.push_back(child);
            }
        }
        trie
    }

    /// A node, and those of ever shorter suffixes of its path, down to the root.
    fn suffixes(&self, node: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(node), |&node| self.0[node].failure)
    }

    /// The words that end a node's path.
    fn outputs(&self, node: usize) -> impl Iterator<Item = &Node> {
        let nodes = self.suffixes(node).map(|suffix| &self.0[suffix]);
        nodes.filter(|node| node.is_word)
    }
}
