//! Finds users' files and reads them as text. Nothing else in the server decodes a file.

mod decode;
mod walk;

pub use decode::{ReadError, TextReader, read};
pub use walk::Selection;
