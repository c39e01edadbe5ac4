//! Finds users' files, reads them as text and searches them. Nothing else in the server decodes a file.

mod decode;
mod encodings;
pub mod lines;
mod ordered;
mod search;
mod segments;
mod supply;
#[cfg(test)]
mod tests;
mod walk;

pub use decode::{Arrival, Buffers, Decoding, ReadError, read, read_all};
pub use encodings::encoding_named;
pub use ordered::{Turn, in_order, thread_count};
pub use search::{FileSearch, Reading};
pub use segments::{FileError, Segment, StreamSearcher, Wanted};
pub use walk::{Found, Selection, Unlisted};
