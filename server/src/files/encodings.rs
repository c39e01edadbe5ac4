//! The names of text encodings.

use encoding_rs::Encoding;

/// Names that VS Code or Emacs use and the Encoding Standard lacks, with a name that it has.
const ALIASES: [(&str, &str); 12] = [
    ("utf8bom", "utf-8"),
    ("shiftjis", "shift_jis"),
    ("cp932", "shift_jis"),
    ("cp936", "gbk"),
    ("cp949", "euc-kr"),
    ("cp950", "big5"),
    ("big5hkscs", "big5"),
    ("macroman", "macintosh"),
    ("koi8ru", "koi8-u"),
    ("iso885916", "iso-8859-16"),
    ("iso2022jp", "iso-2022-jp"),
    ("cp874", "windows-874"),
];

/// The encoding with this name. Hyphens are optional, as in VS Code's `utf16le` and `windows1252`.
pub fn encoding_named(name: &str) -> Result<&'static Encoding, &'static str> {
    let standard = |name: &str| Encoding::for_label_no_replacement(name.as_bytes());
    let bare = name.to_ascii_lowercase().replace(['-', '_'], "");
    let alias = ALIASES.iter().find(|(alias, _)| *alias == bare);
    let with_hyphen = |at| standard(&[bare.get(..at)?, bare.get(at..)?].join("-"));
    standard(name)
        .or_else(|| standard(alias.map_or(&bare, |(_, name)| name)))
        .or_else(|| (1..bare.len()).find_map(with_hyphen))
        .ok_or("not a known encoding; try utf-8, utf-16le, windows-1252, shift_jis or gbk")
}
