//! The prose, kept as snapshots in `snapshots/`. `INSTA_UPDATE=always` writes them again.

use derivex_engine::Cancel;
use derivex_literals::{Anchoring, Literal};
use derivex_syntax::Syntax::{self, *};

use crate::{Extras, Question, explain, hover};

/// Patterns of the kinds that people hover over, with `‸` for the cursor.
const HOVERS: &[(Syntax, &str, &str)] = &[
    (JavaScript, "", r"‸\s+"),
    (JavaScript, "", r"^[6‸|7]\d$"),
    (JavaScript, "", r"^‸a|b$"),
    (JavaScript, "i", r"^https?://‸www.shop\.(com|org)/[A-z]+"),
    (
        Python,
        "",
        r"^(?P<year>\d{4})-(?P<month>0[1-9]|1‸[0-2])-(?P<day>[0-3]\d)$",
    ),
    (Regex, "", r"25[0-5]|2‸[0-4]\d|1\d\d|[1-9]?\d"),
    (Regex, "", r"\w+(,‸\w+)*"),
    (
        Go,
        "",
        r"^(?:(?:25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)\.){3}(?:25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)(?::‸\d{1,5})?$",
    ),
    (Java, "", r"^(?=.*\d)(?=.*‸[A-Z])(?!.*\s).{8,64}$"),
    (Ruby, "", r#"(["'])‸(?:\\.|(?!\1).)*\1"#),
    (Python, "ms", r"^ {0,3}([-_*])‸ {0,2}(\1 {0,2}){2,}$"),
    (JavaScript, "", r"^‸droid.+; (wt63?0{2,3}|v(?:1|2){2})\)"),
    (Python, "ms", r"id=()([\da-f‸A-F]{8})\b"),
    (Php, "", r"\((?:[^()]|‸(?R))*\)"),
    (Php, "", r"^(<)?\w+‸@\w+(?(1)>)$"),
    (Regex, "", r"price: \K‸\d+"),
    (
        Emacs,
        "",
        r"^\s-*(def\(?:un\|macro\)\s-+‸\(\(?:\sw\|\s_\)+\)",
    ),
    (Textbook, "", "(0|1)*‸1"),
    (Regex, "", "বাং‸লা[া-ূ]"),
    (
        Python,
        "",
        r#"^(?P<host>\S+) \S+ (?P<user>\S+) \[(?P<time>[^\]]+)\] "(?P<method>[A-Z]+) (?P<path>\S+) HTTP/\d\.\d" (?P<status>‸\d{3}) (?P<size>\d+|-)$"#,
    ),
    (
        JavaScript,
        "g",
        r#"//[^\n]*|/\*[^*]*\*+(?:[^/*][^*]*\*+)*/|"(?:[^"\\]|\\.)*"|\b(?:if|else|while|return)\b|‸[A-Za-z_]\w*|0x[\da-fA-F]+|\d+(?:\.\d+)?|[-+*/=<>!]=?"#,
    ),
];

fn hovered(syntax: Syntax, flags: &str, marked: &str) -> crate::Page {
    let literal = Literal::bare(&marked.replace('‸', ""), syntax, flags);
    hover(
        &literal,
        marked.find('‸'),
        Extras::default(),
        &Cancel::new(),
    )
    .unwrap()
    .unwrap()
    .0
}

#[test]
fn hovers() {
    let mut all = String::new();
    for &(syntax, flags, marked) in HOVERS {
        let shown = hovered(syntax, flags, marked).plain();
        let lines: usize = shown
            .lines()
            .map(|line| line.chars().count().div_ceil(80))
            .sum();
        assert!(lines <= 9, "{shown}");
        all += &format!("━━ {syntax} {marked}\n{shown}\n\n");
    }
    insta::assert_snapshot!(all);
}

#[test]
fn outlines() {
    let mut all = String::new();
    for pattern in [
        r"^(?:[01]\d|2[0-3])h(0?[1-9]|1[0-2])/colou?r (\d+)\.(\d+)$",
        r"(\w+\s*=\s*(?:\d+|'[^']*'|none);) # (\w+\s*=\s*(?:\d+|'[^']*'|none);)",
        r"[a-z]+=\d+(?:\s*&\s*[a-z]+=\d+){0,9}\R\X(*SKIP)(*FAIL)",
    ] {
        let explanation = explain(
            &Literal::bare(pattern, Regex, ""),
            Question::default(),
            &Cancel::new(),
        );
        all += &format!("━━ {pattern}\n{}\n\n", explanation.unwrap().plain);
    }
    insta::assert_snapshot!(all);
}

#[test]
fn causes() {
    let long = format!("{} 2024/01 end", "word ".repeat(40));
    let mut all = String::new();
    for (syntax, anchoring, pattern, text) in [
        (Python, Anchoring::Anywhere, "<p>.*</p>", "<p>a\nb</p>"),
        (Ruby, Anchoring::Anywhere, "a.b", "a\nb"),
        (Java, Anchoring::Anywhere, "^error$", "ok\nerror\nok"),
        (JavaScript, Anchoring::Anywhere, r"^\p{L}+$", "été"),
        (Php, Anchoring::Anywhere, "select", "SELECT"),
        (DotNet, Anchoring::Anywhere, "^begin.end", "BEGIN\nEND"),
        (Regex, Anchoring::Anywhere, "price (USD)", "price (USD)"),
        (Regex, Anchoring::Anywhere, r"a[0]\d = $5", "a[0]1 = $5"),
        (Go, Anchoring::Anywhere, "1+1=2", "1+1=2"),
        (Python, Anchoring::Start, r"\d+", "room 42"),
        (Java, Anchoring::Whole, r"\d+", "42 rooms"),
        (Python, Anchoring::Anywhere, r"^\w+$", "name\r"),
        (Python, Anchoring::Anywhere, r"HTTP\r\n", "HTTP\n"),
        (Regex, Anchoring::Anywhere, r"^[a-z ]+\d{4}-\d\d end", &long),
    ] {
        let mut literal = Literal::bare(pattern, syntax, "");
        literal.anchoring = anchoring;
        let question = Question {
            text: Some(text),
            ..Question::default()
        };
        let plain = explain(&literal, question, &Cancel::new()).unwrap().plain;
        all += &format!(
            "━━ {syntax} {pattern}\n{}\n\n",
            plain.split("\n\n").next().unwrap()
        );
    }
    insta::assert_snapshot!(all);
}

/// Every box is inside the picture and clear of the others, and just the part at the cursor is marked.
#[test]
fn a_railroad_is_wrapped_and_nothing_in_it_overlaps() {
    let hostile = (Regex, "", "</text>‸<script>&\"\u{1b}(?<a>x)+");
    for (&(syntax, flags, marked), width) in HOVERS
        .iter()
        .chain([&hostile])
        .flat_map(|case| [(case, 480), (case, 900)])
    {
        let literal = Literal::bare(&marked.replace('‸', ""), syntax, flags);
        let question = Question {
            cursor: marked.find('‸'),
            railroad: Some(width),
            ..Question::default()
        };
        let svg = explain(&literal, question, &Cancel::new())
            .unwrap()
            .railroad
            .unwrap();
        let document = roxmltree::Document::parse(&svg).unwrap();
        let number =
            |node: roxmltree::Node, name| node.attribute(name).unwrap().parse::<f64>().unwrap();
        let [right, bottom] = ["width", "height"].map(|name| number(document.root_element(), name));
        assert!(right <= f64::from(width), "{marked}: {right}");
        assert!(
            !document
                .descendants()
                .any(|node| node.has_tag_name("script"))
        );
        let parts: Vec<_> = document
            .descendants()
            .filter(|node| node.has_attribute("data-start"))
            .collect();
        let boxes: Vec<[f64; 4]> = (parts.iter())
            .map(|part| {
                part.children()
                    .find(|node| node.has_tag_name("rect"))
                    .unwrap()
            })
            .map(|rect| ["x", "y", "width", "height"].map(|name| number(rect, name)))
            .collect();
        for (index, [x, y, width, height]) in boxes.iter().enumerate() {
            assert!(
                *x >= 0.0 && *y >= 0.0 && x + width <= right && y + height <= bottom,
                "{marked}"
            );
            let meets = |[a, b, c, d]: &[f64; 4]| {
                x < &(a + c) && a < &(x + width) && y < &(b + d) && b < &(y + height)
            };
            assert!(!boxes[..index].iter().any(meets), "{marked}");
        }
        let cursor = marked.split('‸').next().unwrap().chars().count() as f64;
        let at_cursor = parts.iter().find(|&&part| {
            (number(part, "data-start")..number(part, "data-end")).contains(&cursor)
        });
        let is_marked =
            |part: &roxmltree::Node| part.attribute("class").unwrap().ends_with("active");
        assert!(
            parts.len() == 1 || at_cursor.is_none_or(is_marked),
            "{marked}"
        );
    }
}
