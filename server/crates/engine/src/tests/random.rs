//! Seeded patterns and texts.

use fastrand::Rng;

pub const ATOMS: &[&str] = &[
    "a", "a", "b", "c", "ab", "abc", "é", "語", "😀", " ", ".", "[ab]", "[^a]", "[a-é]", r"\w",
    r"\W", r"\s", r"\d", r"\n", "(?i:k)", "(?s:.)",
];
pub const ASSERTIONS: &[&str] = &[
    r"\b",
    r"\B",
    "^",
    "$",
    r"\A",
    r"\z",
    r"\<",
    r"\>",
    r"(?-u:\b)",
];
const REPEATS: &[&str] = &[
    "*", "+", "?", "*?", "+?", "??", "{2}", "{0,2}", "{1,3}?", "{2,}", "{3,}?", "{3,4}",
];

pub fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

pub fn text(rng: &mut Rng, pieces: &[&str], most: usize) -> String {
    (0..rng.usize(..=most)).map(|_| pick(rng, pieces)).collect()
}

pub fn prose(rng: &mut Rng, most: usize) -> String {
    text(
        rng,
        &[
            "a", "a", "a", "b", "b", "c", "abc", "é", "語", "😀", " ", " ", "1", "\n", "K",
            "\u{212A}", "-",
        ],
        most,
    )
}

/// What a random pattern may hold.
#[derive(Clone, Copy)]
pub struct Grammar {
    pub atoms: &'static [&'static str],
    pub assertions: &'static [&'static str],
    /// Openers of groups, which `)` closes.
    pub groups: &'static [&'static str],
    pub operators: &'static [&'static str],
    /// Whether the body of a loop may match nothing. Engines differ on what that means.
    pub has_hollow_loops: bool,
}

impl Grammar {
    pub const PLAIN: Grammar = Grammar {
        atoms: ATOMS,
        assertions: ASSERTIONS,
        groups: &["(", "(?:"],
        operators: &["|"],
        has_hollow_loops: false,
    };

    pub fn pattern(self, rng: &mut Rng, depth: u32) -> String {
        self.any(rng, depth, false)
    }

    fn any(self, rng: &mut Rng, depth: u32, is_solid: bool) -> String {
        let part = |rng: &mut Rng, is_solid| self.any(rng, depth.saturating_sub(1), is_solid);
        match rng.u32(..if depth == 0 { 2 } else { 10 }) {
            0 if !is_solid && !self.assertions.is_empty() && rng.bool() => {
                pick(rng, self.assertions).into()
            }
            0 | 1 => pick(rng, self.atoms).into(),
            2 | 3 => part(rng, is_solid) + &part(rng, false),
            4 => part(rng, false) + &part(rng, is_solid),
            5 => format!(
                "(?:{}{}{})",
                part(rng, is_solid),
                pick(rng, self.operators),
                part(rng, is_solid)
            ),
            6 => format!(
                "(?:{})",
                (0..rng.u32(2..6))
                    .map(|_| text(rng, &["a", "b", "é"], 2) + pick(rng, &["a", "c"]))
                    .collect::<Vec<_>>()
                    .join("|")
            ),
            7 => format!("{}{})", pick(rng, self.groups), part(rng, is_solid)),
            _ => {
                let repeat = if is_solid {
                    pick(rng, &["+", "+?", "{2}"])
                } else {
                    pick(rng, REPEATS)
                };
                match rng.bool() {
                    true => format!("(?:{}){repeat}", part(rng, !self.has_hollow_loops)),
                    false => format!("{}{repeat}", pick(rng, self.atoms)),
                }
            }
        }
    }
}
