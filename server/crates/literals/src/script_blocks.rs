//! The scripts in an HTML page, or in a Vue or Svelte component.

use derivex_syntax::Span;

use crate::Language;

/// A page with everything but its scripts blanked out, so that it parses as one program whose
/// offsets are the page's.
#[derive(Clone, Debug)]
pub(super) struct ScriptBlocks {
    pub code: String,
    pub language: Language,
    blocks: Vec<Span>,
}

impl ScriptBlocks {
    pub fn of(page: &str) -> ScriptBlocks {
        let mut scripts = ScriptBlocks {
            code: String::with_capacity(page.len()),
            language: Language::JavaScript,
            blocks: Vec::new(),
        };
        let lower = page.to_ascii_lowercase();
        let find = |text: &str, from: usize| lower[from..].find(text).map(|at| from + at);
        let mut at = 0;
        while let Some(tag) = find("<", at) {
            at = tag + 1;
            if lower[tag..].starts_with("<!--") {
                at = find("-->", tag).unwrap_or(page.len());
            } else if let Some(attributes) = script_attributes(&lower[tag..]) {
                let start = tag + "<script>".len() + attributes.len();
                at = find("</script", start).unwrap_or(page.len());
                if let Some(language) = language_of(attributes) {
                    if language != Language::JavaScript {
                        scripts.language = language;
                    }
                    scripts.blank_to(page, start);
                    scripts.code.push_str(&page[start..at]);
                    scripts.blocks.push(start..at);
                    // What stands for the end tag closes a line comment and a statement.
                    scripts
                        .code
                        .push_str(if at < page.len() { "\n;" } else { "" });
                }
            }
        }
        scripts.blank_to(page, page.len());
        scripts
    }

    /// Whether an offset is inside a script.
    pub fn holds(&self, offset: usize) -> bool {
        self.blocks.iter().any(|block| block.contains(&offset))
    }

    /// Whether a server's template engine may rewrite some code before a browser sees it.
    pub fn has_template_tag(code: &str) -> bool {
        ["{{", "{%", "<%", "<?php", "<?="]
            .iter()
            .any(|tag| code.contains(tag))
    }

    fn blank_to(&mut self, page: &str, end: usize) {
        let skipped = page.as_bytes()[self.code.len()..end].iter();
        self.code
            .extend(skipped.map(|&byte| if byte == b'\n' { '\n' } else { ' ' }));
    }
}

/// What stands between `<script` and `>`, if the text starts with such a tag.
fn script_attributes(text: &str) -> Option<&str> {
    let rest = text.strip_prefix("<script")?;
    let mut quote = None;
    let end = rest.find(|character| {
        match quote {
            Some(open) if open == character => quote = None,
            None if matches!(character, '"' | '\'') => quote = Some(character),
            _ => {}
        }
        quote.is_none() && character == '>'
    })?;
    let is_script = end == 0 || rest.starts_with(char::is_whitespace);
    Some(&rest[..end]).filter(|attributes| is_script && !attributes.ends_with('/'))
}

/// The language of a script block; none for data, templates and other languages.
fn language_of(attributes: &str) -> Option<Language> {
    let words = attributes.split(|c: char| c.is_whitespace() || "=\"'".contains(c));
    let mut words = words.filter(|word| !word.is_empty());
    words.find(|word| matches!(*word, "lang" | "type"));
    match words.next().and_then(|value| value.rsplit('/').next()) {
        None | Some("js" | "jsx" | "javascript" | "ecmascript" | "module" | "babel") => {
            Some(Language::JavaScript)
        }
        Some("ts" | "typescript") => Some(Language::TypeScript),
        Some("tsx") => Some(Language::Tsx),
        Some(_) => None,
    }
}
