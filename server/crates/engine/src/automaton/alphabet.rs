//! The classes of characters that a query tells apart (its minterms).

use std::sync::OnceLock;

use derivex_syntax::{CharSet, Partition};

use crate::skip::bytes::ByteSet;
use crate::text::{Reading, decode_first, decode_last};

/// The number of a class. One past the last stands for the edge of the text.
pub(crate) type Class = u16;

/// Marks the bytes that are not a symbol on their own.
const DECODE: Class = Class::MAX;

/// A partition of the characters, such that each of some sets is a union of classes.
pub(crate) struct Alphabet {
    partition: Partition,
    /// The class of each byte that is a whole symbol, reading forwards and backwards.
    bytes: [[Class; 256]; 2],
    /// The basic plane, filled in as the text needs it.
    pages: Box<[OnceLock<Box<[Class; 256]>>; 256]>,
}

impl Alphabet {
    /// The coarsest partition that keeps the sets apart, unless it has more than `limit` classes.
    pub fn new<'a>(
        sets: impl Iterator<Item = &'a CharSet> + Clone,
        reading: Reading,
        limit: usize,
    ) -> Option<Self> {
        let partition = Partition::new(sets);
        if partition.samples.len() > limit {
            return None;
        }
        let pages = Box::new([const { OnceLock::new() }; 256]);
        let mut alphabet = Alphabet {
            partition,
            bytes: [[DECODE; 256]; 2],
            pages,
        };
        let latin = alphabet.page(0);
        for (table, half_of_crlf) in alphabet.bytes.iter_mut().zip([b'\r', b'\n']) {
            table[..128].copy_from_slice(&latin[..128]);
            if !reading.splits_crlf {
                table[usize::from(half_of_crlf)] = DECODE;
            }
        }
        Some(alphabet)
    }

    /// The number of classes, which is also the class of the text's edge.
    pub fn edge(&self) -> Class {
        self.partition.samples.len() as Class
    }

    /// A member of a class; the edge has none.
    pub fn sample(&self, class: Class) -> Option<char> {
        self.partition.samples.get(usize::from(class)).copied()
    }

    #[inline(always)]
    pub fn class_of(&self, character: char) -> Class {
        let code = character as usize;
        match self.pages.get(code >> 8) {
            Some(page) => page.get_or_init(|| self.page(code as u32 & !0xFF))[code & 0xFF],
            None => self.partition.classes[self.partition.interval(code as u32)] as Class,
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
        self.partition.sets()
    }

    /// The bytes that, wherever they stand, are all or part of a symbol in one of the chosen classes.
    ///
    /// A CR may be a symbol of its own or the start of a CRLF, which is read as `\n`.
    pub fn bytes_surely_in(&self, is_chosen: impl Fn(Class) -> bool) -> ByteSet {
        let classes = self.bytes[0][..0x80].iter().zip(0..);
        let chosen = classes.filter(|&(&class, byte)| byte != b'\r' && is_chosen(class));
        let mut ascii = ByteSet::of(chosen.map(|(_, byte)| byte));
        if ascii.contains(b'\n') && is_chosen(self.class_of('\r')) {
            ascii.insert(b'\r');
        }
        let others = &self.partition.classes[self.partition.interval(0x80)..];
        match others.iter().all(|&class| is_chosen(class as Class)) {
            true => ascii | ByteSet::NON_ASCII,
            false => ascii,
        }
    }

    #[cold]
    fn page(&self, first: u32) -> Box<[Class; 256]> {
        let mut page = Box::new([0; 256]);
        let mut interval = self.partition.interval(first);
        for (code, class) in (first..).zip(page.iter_mut()) {
            interval += usize::from(self.partition.starts.get(interval + 1) == Some(&code));
            *class = self.partition.classes[interval] as Class;
        }
        page
    }
}
