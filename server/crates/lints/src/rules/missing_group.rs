//! A replacement that refers to a group that the pattern does not have.

use derivex_literals::{Character, Literal, Source};
use derivex_syntax::{Span, Syntax};

use super::prelude::*;

pub(super) const RULE: Definition = Definition {
    code: "missing-group",
    severity: Some(Severity::Warning),
    summary: "a replacement that names a group that is not there",
    explanation: "\
Depending on the host, the call then fails, inserts nothing, or inserts the reference itself. In Go and Rust `$1st` names a group
called `1st`. A reference in another host's notation, such as `$1` in Python, is reported too.",
    examples: &[
        (Language::JavaScript, r"name.replace(/(\w+) (\w+)/, '$3, $1')"),
        (Language::Python, r"re.sub(r'(\d+)', '<$1>', text)"),
    ],
    check: Check::Code(check),
    yields_to: &[],
    simplify: None,
};

/// A reference in a replacement.
struct Reference {
    /// Its characters in the replacement, by their indexes.
    indexes: Span,
    /// A number or a name.
    group: String,
}

fn check(source: &Source, literal: &Literal) -> Vec<Fault> {
    let pattern =
        (literal.is_certain() && !literal.replacements.is_empty()).then(|| literal.parse());
    let Some(Ok(pattern)) = pattern else {
        return Vec::new();
    };
    let groups = Groups {
        source,
        syntax: literal.syntax,
        names: &pattern.group_names,
    };
    literal
        .replacements
        .iter()
        .flat_map(|it| groups.faults(&it.characters))
        .collect()
}

struct Groups<'a> {
    source: &'a Source,
    syntax: Syntax,
    names: &'a [Option<String>],
}

impl Groups<'_> {
    fn faults(&self, replacement: &[Character]) -> Vec<Fault> {
        let text: Vec<char> = replacement.iter().map(|it| it.value).collect();
        let references = self.references(&text);
        if references.is_empty() {
            return self
                .in_other_notation(replacement, &text)
                .into_iter()
                .collect();
        }
        let missing = references.iter().filter(|it| !self.has(&it.group));
        missing
            .filter_map(|it| self.missing(replacement, &text, it))
            .collect()
    }

    fn has(&self, group: &str) -> bool {
        match group.parse::<usize>() {
            Ok(0) => self.syntax != Syntax::JavaScript,
            Ok(number) => number <= self.names.len(),
            Err(_) => self.names.iter().flatten().any(|name| name == group),
        }
    }

    fn missing(
        &self,
        replacement: &[Character],
        text: &[char],
        reference: &Reference,
    ) -> Option<Fault> {
        use Syntax::*;
        let Reference { indexes, group } = reference;
        let written: String = text[indexes.clone()].iter().collect();
        // Where it stays as it is, `$5.00` or `$100` is most likely a price.
        let rest = &text[indexes.end..];
        let is_price = self.names.is_empty()
            && (group.len() > 1 || matches!(rest, ['.' | ',', '0'..='9', ..] | ['0'..='9', ..]));
        let effect = match self.syntax {
            JavaScript | DotNet if is_price && !group.starts_with(char::is_alphabetic) => {
                return None;
            }
            JavaScript | DotNet => "is inserted as it is",
            Python | Java => "makes the call fail",
            _ => "inserts nothing",
        };
        let known = match self.names.len() {
            _ if group.parse::<usize>().is_err() || group == "0" => format!("no group `{group}`"),
            0 => "no groups".to_owned(),
            1 => "only one group".to_owned(),
            count => format!("only {count} groups"),
        };
        let digits = group.len() - group.trim_start_matches(|c: char| c.is_ascii_digit()).len();
        let meant = match self.syntax {
            JavaScript if group == "0" || self.names.is_empty() && group == "1" => {
                Some("$&".to_owned())
            }
            Go | Rust if digits > 0 && self.has(&group[..digits]) => {
                Some(format!("${{{}}}{}", &group[..digits], &group[digits..]))
            }
            _ => None,
        };
        let span = span_of(&replacement[indexes.clone()]);
        let correction = meant.and_then(|meant| self.correction(span.clone(), &written, &meant));
        Some(
            Fault::new(
                span,
                format!("the pattern has {known}, so {} {effect}", quote(&written)),
            )
            .corrected(correction),
        )
    }

    /// `$1` where the host writes `\1`, or the reverse.
    fn in_other_notation(&self, replacement: &[Character], text: &[char]) -> Option<Fault> {
        let (other, own) = match self.syntax {
            Syntax::Python | Syntax::Ruby | Syntax::Emacs => ('$', '\\'),
            Syntax::Php => return None,
            _ => ('\\', '$'),
        };
        let is_reference = |&at: &usize| {
            text[at] == other
                && text[at + 1] != '0'
                && self.has(&text[at + 1].to_string())
                && text[at + 1].is_ascii_digit()
        };
        let all: Vec<usize> = (0..text.len().saturating_sub(1))
            .filter(is_reference)
            .collect();
        let (first, digit) = (*all.first()?, text[all[0] + 1]);
        let respell = |&at: &usize| {
            let is_doubled = own == '\\' && replacement[at].form == derivex_literals::Form::Quoted;
            Edit::new(
                replacement[at].written(),
                own.to_string().repeat(1 + usize::from(is_doubled)),
            )
        };
        let message = format!(
            "{} writes `{own}{digit}` for a group, so `{other}{digit}` inserts none",
            self.syntax.title()
        );
        let repair = Repair::new(
            format!("Replace `{other}{digit}` with `{own}{digit}`"),
            all.iter().map(respell).collect(),
        );
        let is_typed_here = replacement.iter().all(|it| it.origin.is_none());
        Some(
            Fault::new(span_of(&replacement[first..first + 2]), message)
                .corrected(is_typed_here.then_some(repair)),
        )
    }

    /// The repair that respells a reference, if it is written without escapes.
    fn correction(&self, span: Span, written: &str, meant: &str) -> Option<Repair> {
        let is_plain = self.source.text()[span.clone()] == *written;
        is_plain.then(|| {
            Repair::new(
                format!("Replace `{written}` with `{meant}`"),
                vec![Edit::new(span, meant)],
            )
        })
    }

    /// The references in a replacement, as the host reads them.
    fn references(&self, text: &[char]) -> Vec<Reference> {
        use Syntax::*;
        let (mut references, mut at) = (Vec::new(), 0);
        while at < text.len() {
            let run = |from: usize, most: usize, test: fn(&char) -> bool| -> String {
                text[at + from..]
                    .iter()
                    .take(most)
                    .take_while(|it| test(it))
                    .collect()
            };
            let is_name: fn(&char) -> bool = |it| it.is_alphanumeric() || *it == '_';
            let number = |most: usize| Some((run(1, most, char::is_ascii_digit), 1));
            let enclosed = |from: usize, closer: char| {
                let name = run(from, usize::MAX, is_name);
                (text.get(at + from + name.chars().count()) == Some(&closer))
                    .then_some((name, from + 1))
            };
            // The group, and how many characters go around it.
            let found = match (self.syntax, &text[at..]) {
                (Python | Ruby | Emacs | Php, ['\\', '\\', ..])
                | (Java | Php, ['\\', '$', ..])
                | (Java, ['\\', '\\', ..]) => {
                    at += 2;
                    continue;
                }
                (JavaScript | Go | Rust | DotNet, ['$', '$' | '&', ..])
                | (Ruby | Emacs, ['\\', '&', ..]) => {
                    at += 2;
                    continue;
                }
                (JavaScript, ['$', '<', ..]) => enclosed(2, '>'),
                (JavaScript, ['$', ..]) => number(2).filter(|(it, _)| self.has(it)).or(number(1)),
                (Python, ['\\', 'g', '<', ..]) | (Ruby, ['\\', 'k', '<', ..]) => enclosed(3, '>'),
                (Python, ['\\', '0'..='7', '0'..='7', '0'..='7', ..] | ['\\', '0', ..]) => None,
                (Java | Go | Rust | DotNet, ['$', '{', ..]) | (Php, ['$', '{', '0'..='9', ..]) => {
                    enclosed(2, '}')
                }
                (Python | Php, ['\\', ..]) | (Php, ['$', ..]) => number(2),
                (Ruby | Emacs, ['\\', ..]) | (Java, ['$', ..]) => number(1),
                (DotNet, ['$', ..]) => number(9),
                (Go | Rust, ['$', ..]) => Some((
                    run(1, usize::MAX, |it| it.is_ascii_alphanumeric() || *it == '_'),
                    1,
                )),
                _ => None,
            };
            let length = found
                .as_ref()
                .map_or(1, |(group, around)| group.chars().count() + around);
            let group = found.map(|(group, _)| group).filter(|it| !it.is_empty());
            references.extend(group.map(|group| Reference {
                indexes: at..at + length,
                group,
            }));
            at += length;
        }
        references
    }
}

fn span_of(characters: &[Character]) -> Span {
    characters[0].source.start..characters[characters.len() - 1].source.end
}

#[test]
fn snapshots() {
    use Language::*;
    let rule = Rule::MissingGroup;
    reports(
        rule,
        JavaScript,
        &[
            ("s.replace(/(a)/, '$2')", "$2"),
            ("const A = /(?<x>a)/; s.replace(A, '$<y>')", "$<y>"),
        ],
    );
    fixes(
        rule,
        JavaScript,
        &[
            ("s.replace(/a/, '<$0>')", "s.replace(/a/, '<$&>')"),
            (r"s.replace(/(a)/, '\\1')", "s.replace(/(a)/, '$1')"),
        ],
    );
    reports(
        rule,
        Python,
        &[
            (r"re.sub('(a)', r'\2', s)", r"\2"),
            ("A = re.compile('(a)')\nA.sub(r'\\g<x>', s)", r"\g<x>"),
        ],
    );
    fixes(
        rule,
        Python,
        &[("re.sub('(a)', '$1', s)", r"re.sub('(a)', '\\1', s)")],
    );
    reports(rule, Java, &[(r#"s.replaceAll("a", "$1")"#, "$1")]);
    reports(rule, Php, &[("preg_replace('/(a)/', '${2}', $s);", "${2}")]);
    reports(rule, Ruby, &[(r"s.gsub(/(a)/, '\2')", r"\2")]);
    reports(
        rule,
        EmacsLisp,
        &[(r#"(replace-regexp-in-string "a" "\\1" s)"#, r"\\1")],
    );
    fixes(
        rule,
        Go,
        &[(
            r#"var a = regexp.MustCompile(`(a)`).ReplaceAllString(s, "$1_x")"#,
            r#"var a = regexp.MustCompile(`(a)`).ReplaceAllString(s, "${1}_x")"#,
        )],
    );
    fixes(
        rule,
        Rust,
        &[(
            r#"fn f() { let a = Regex::new("(a)").unwrap(); a.replace(s, "$1x"); }"#,
            r#"fn f() { let a = Regex::new("(a)").unwrap(); a.replace(s, "${1}x"); }"#,
        )],
    );
    ignores(
        rule,
        JavaScript,
        &[
            "s.replace(/(a)/, '$1 $10 $$2 $&')",
            "s.replace(/a/, '$5.00')",
            "let a = /a/; a = /(a)/; s.replace(a, '$1')",
        ],
    );
    ignores(
        rule,
        Python,
        &[
            r"re.sub('(a)', r'\1\\2\g<0>\012', s)",
            r"re.sub('(a)', r'$1 \1', s)",
        ],
    );
    ignores(rule, Java, &[r#"s.replaceAll("(a)", "$10\\$2")"#]);
}
