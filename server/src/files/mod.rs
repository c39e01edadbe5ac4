//! Finds users' files and reads them as text. Nothing else in the server decodes a file.

mod decode;
mod encodings;
mod ordered;
mod segments;
mod walk;

pub use decode::{ReadError, TextReader, read};
pub use encodings::encoding_named;
pub use ordered::{Buffers, Turn, in_order};
pub use segments::{Segments, for_each_match};
pub use walk::{Found, Selection, Unlisted};
