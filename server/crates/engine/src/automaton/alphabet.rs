//! The classes of characters that a query tells apart (its minterms).

use std::sync::OnceLock;

use derivex_syntax::{CharRange, CharSet};

use crate::text::{decode_first, decode_last};

/// The number of a class. One past the last stands for the edge of the text.
pub(crate) type Class = u16;

/// Marks the bytes that are not a symbol on their own.
const DECODE: Class = Class::MAX;
const CODE_POINTS: u32 = char::MAX as u32 + 1;

/// A partition of the characters, such that each of some sets is a union of classes.
pub(crate) struct Alphabet {
    /// The first code point of each interval, and the interval's class.
    starts: Vec<u32>,
    classes: Vec<Class>,
    /// A member of each class.
    samples: Vec<char>,
    /// The class of each byte that is a whole symbol, reading forwards and backwards.
    bytes: [[Class; 256]; 2],
    /// The basic plane, filled in as the text needs it.
    pages: Box<[OnceLock<Box<[Class; 256]>>; 256]>,
}

impl Alphabet {
    /// The coarsest partition that keeps the sets apart, unless it has more than `limit` classes.
    pub fn new<'a>(sets: impl Iterator<Item = &'a CharSet> + Clone, limit: usize) -> Option<Self> {
        let bounds = |range: &CharRange| [u32::from(range.start()), after(range.end())];
        let mut starts = vec![0];
        starts.extend(
            sets.clone()
                .flat_map(|set| set.ranges().iter().flat_map(bounds)),
        );
        // A stable sort merges the runs that are already in order.
        starts.sort();
        starts.dedup();
        starts.pop_if(|last| *last == CODE_POINTS);

        // Each set moves the intervals that it covers to new labels, one for each old label.
        let mut labels = vec![0; starts.len()];
        let mut moved_to = vec![0];
        for set in sets {
            let first_new = moved_to.len();
            let mut at = 0;
            for [start, end] in set.ranges().iter().map(bounds) {
                if starts.get(at + 1) != Some(&start) {
                    at += starts[at..].partition_point(|&other| other < start);
                } else {
                    at += 1;
                }
                while starts.get(at).is_some_and(|&other| other < end) {
                    let old = labels[at];
                    if moved_to[old] < first_new {
                        moved_to[old] = moved_to.len();
                        moved_to.push(0);
                    }
                    labels[at] = moved_to[old];
                    at += 1;
                }
            }
        }

        let mut numbers = vec![None; moved_to.len()];
        let mut samples = Vec::new();
        let mut classes = Vec::with_capacity(starts.len());
        for (&label, &start) in labels.iter().zip(&starts) {
            classes.push(*numbers[label].get_or_insert_with(|| {
                samples.extend(char::from_u32(start));
                (samples.len() - 1) as Class
            }));
        }
        if samples.len() > limit {
            return None;
        }
        let pages = Box::new([const { OnceLock::new() }; 256]);
        let mut alphabet = Alphabet {
            starts,
            classes,
            samples,
            bytes: [[DECODE; 256]; 2],
            pages,
        };
        let latin = alphabet.page(0);
        for (table, half_of_crlf) in alphabet.bytes.iter_mut().zip([b'\r', b'\n']) {
            table[..128].copy_from_slice(&latin[..128]);
            table[usize::from(half_of_crlf)] = DECODE;
        }
        Some(alphabet)
    }

    /// The number of classes, which is also the class of the text's edge.
    pub fn edge(&self) -> Class {
        self.samples.len() as Class
    }

    /// A member of a class; the edge has none.
    pub fn sample(&self, class: Class) -> Option<char> {
        self.samples.get(usize::from(class)).copied()
    }

    #[inline(always)]
    pub fn class_of(&self, character: char) -> Class {
        let code = character as usize;
        match self.pages.get(code >> 8) {
            Some(page) => page.get_or_init(|| self.page(code as u32 & !0xFF))[code & 0xFF],
            None => self.classes[self.interval(code as u32)],
        }
    }

    /// The class of a byte that is a whole symbol, whatever follows it in the direction of reading.
    #[inline(always)]
    pub fn class_of_byte<const BACK: bool>(&self, byte: u8) -> Option<Class> {
        Some(self.bytes[usize::from(BACK)][usize::from(byte)]).filter(|&class| class != DECODE)
    }

    /// The class and width of the symbol that starts at `bytes[at]`, or that ends before it.
    #[inline(always)]
    pub fn read<const BACK: bool>(&self, bytes: &[u8], at: usize) -> (Class, usize) {
        if let Some(class) = self.class_of_byte::<BACK>(bytes[at - usize::from(BACK)]) {
            return (class, 1);
        }
        let (symbol, width) = if BACK {
            decode_last(&bytes[..at])
        } else {
            decode_first(&bytes[at..])
        };
        (self.class_of(symbol), width)
    }

    /// The members of every class.
    pub fn sets(&self) -> Vec<CharSet> {
        let mut ranges = vec![Vec::new(); self.samples.len()];
        for (index, (&start, &class)) in self.starts.iter().zip(&self.classes).enumerate() {
            let end = self.starts.get(index + 1).map_or(CODE_POINTS, |&next| next) - 1;
            let [start, end] = [start, end].map(|code| char::from_u32(code).unwrap_or('\u{D7FF}'));
            ranges[usize::from(class)].push(CharRange::new(start, end));
        }
        ranges.into_iter().map(CharSet::new).collect()
    }

    /// The members of some classes, if they are few and all ASCII.
    pub fn few_bytes(&self, is_chosen: impl Fn(Class) -> bool, most: usize) -> Option<Vec<u8>> {
        let mut bytes = Vec::new();
        for (index, _) in self
            .classes
            .iter()
            .enumerate()
            .filter(|(_, class)| is_chosen(**class))
        {
            let end = self.starts.get(index + 1).filter(|&&end| end <= 0x80)?;
            bytes.extend(self.starts[index] as u8..*end as u8);
        }
        if bytes.contains(&b'\n') && !bytes.contains(&b'\r') {
            bytes.push(b'\r');
        }
        (bytes.len() <= most).then_some(bytes)
    }

    fn interval(&self, code: u32) -> usize {
        self.starts.partition_point(|&start| start <= code) - 1
    }

    #[cold]
    fn page(&self, first: u32) -> Box<[Class; 256]> {
        let mut page = Box::new([0; 256]);
        let mut interval = self.interval(first);
        for (code, class) in (first..).zip(page.iter_mut()) {
            interval += usize::from(self.starts.get(interval + 1) == Some(&code));
            *class = self.classes[interval];
        }
        page
    }
}

/// The next code point that is a character.
fn after(character: char) -> u32 {
    if character == '\u{D7FF}' {
        0xE000
    } else {
        u32::from(character) + 1
    }
}
