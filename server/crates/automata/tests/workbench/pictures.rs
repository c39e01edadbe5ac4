//! The SVG pictures.

use derivex_automata::{Labels, Theme, read};
use unicode_width::UnicodeWidthStr;

use crate::*;

/// Left, top, right and bottom.
type Bounds = [f64; 4];

fn number(node: roxmltree::Node, name: &str) -> f64 {
    node.attribute(name)
        .map_or(13.0, |value| value.parse().unwrap())
}

fn text_bounds(text: roxmltree::Node) -> Bounds {
    let [x, y, size] = ["x", "y", "font-size"].map(|name| number(text, name));
    let half = text.text().unwrap().width() as f64 * size * 0.3;
    let x = if text.attribute("text-anchor") == Some("start") {
        x + half
    } else {
        x
    };
    [x - half, y - size * 0.75, x + half, y + size * 0.15]
}

fn overlap(one: &Bounds, other: &Bounds) -> bool {
    one[0] < other[2] && other[0] < one[2] && one[1] < other[3] && other[1] < one[3]
}

/// Points along a path of cubic curves.
fn points(path: &str) -> Vec<[f64; 2]> {
    let numbers: Vec<f64> = path[1..]
        .split([',', ' ', 'C'])
        .map(|n| n.parse().unwrap())
        .collect();
    let along = |curve: &[f64], t: f64| {
        let weights = [
            (1.0 - t).powi(3),
            3.0 * t * (1.0 - t).powi(2),
            3.0 * t * t * (1.0 - t),
            t.powi(3),
        ];
        [0, 1].map(|axis| (0..4).map(|at| weights[at] * curve[2 * at + axis]).sum())
    };
    let curves = numbers.windows(8).step_by(6);
    curves
        .flat_map(|curve| (0..=16).map(move |step| along(curve, f64::from(step) / 16.0)))
        .collect()
}

/// Every state is drawn, all text is in the picture, and no text meets other text or a line.
fn check(automaton: &Automaton) {
    let Ok(svg) = automaton.svg(None, Labels::Auto, &[]) else {
        return assert!(automaton.state_count() > 12);
    };
    let document = roxmltree::Document::parse(&svg).unwrap();
    let tagged = |tag| {
        document
            .descendants()
            .filter(move |node| node.has_tag_name(tag))
    };
    let states = tagged("g").filter(|group| group.has_attribute("data-state"));
    assert_eq!(states.count(), automaton.state_count());
    let [width, height] = ["width", "height"].map(|name| number(document.root_element(), name));
    let texts: Vec<Bounds> = tagged("text").map(text_bounds).collect();
    let lines: Vec<_> = tagged("path")
        .flat_map(|path| points(path.attribute("d").unwrap()))
        .collect();
    for (index, text) in texts.iter().enumerate() {
        assert!(
            text[0] > 0.0 && text[1] > 0.0 && text[2] < width && text[3] < height,
            "{svg}"
        );
        assert!(
            !texts[..index].iter().any(|other| overlap(text, other)),
            "{text:?} in {svg}"
        );
        assert!(
            !lines.iter().any(|&[x, y]| overlap(text, &[x, y, x, y])),
            "{text:?} in {svg}"
        );
    }
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn nothing_overlaps_text(
        (pattern, syntax, _) in any_pattern(),
        method in prop::sample::select(&Method::ALL[..]),
    ) {
        check(&automaton(&pattern, syntax, method));
    }
}

#[test]
fn states_that_cannot_be_reached_are_drawn() {
    check(&read("a b\nlost p p\n->p p q\n*q - -\nalone - -", None, &budget()).unwrap());
}

#[test]
fn markup_in_a_pattern_stays_text() {
    let pattern = "</text><script>&\"\u{1b}\u{fffe}";
    let svg = automaton(pattern, Syntax::Literal, Method::Brzozowski)
        .svg(Some(Theme::Dark), Labels::Auto, &[1])
        .unwrap();
    let document = roxmltree::Document::parse(&svg).unwrap();
    assert!(
        !document
            .descendants()
            .any(|node| node.has_tag_name("script"))
    );
    assert!(document.descendants().any(|node| node.text() == Some("<")));
    assert_shows(&svg, r#"<g class="state active" data-state="1">"#);
}

#[test]
fn a_large_automaton_is_refused_with_the_limit() {
    let error = automaton("a{100}", Syntax::Regex, Method::Minimal)
        .svg(None, Labels::Auto, &[])
        .unwrap_err();
    assert_eq!(
        error.to_string(),
        "too large to draw: 101 states, over the limit of 100"
    );
}

#[test]
fn long_labels_move_to_a_legend() {
    let draw = |pattern, labels| {
        let svg = automaton(pattern, Syntax::Textbook, Method::Brzozowski)
            .svg(None, labels, &[])
            .unwrap();
        let width = number(
            roxmltree::Document::parse(&svg).unwrap().root_element(),
            "width",
        );
        (svg.matches("class=\"legend\"").count(), width)
    };
    assert_eq!(draw("(0+1)*1", Labels::Auto).0, 0);
    let long = "(0+1)*1(0+1)(0+1)";
    assert!(draw(long, Labels::Inside).1 > 1200.0);
    let (entries, width) = draw(long, Labels::Auto);
    assert!(entries == 8 && width <= 900.0, "{entries} {width}");
    assert_eq!(draw(long, Labels::None).0, 0);
}

#[test]
fn tikz_has_each_state_and_edge_and_obeys_nothing() {
    let tikz = automaton(r"\\input%\{ab*", Syntax::Regex, Method::Minimal)
        .tikz()
        .unwrap();
    assert_eq!(tikz.matches(r"\node[state").count(), 10);
    assert_eq!(tikz.matches(r"\path").count(), 10);
    assert_shows(
        &tikz,
        r"\path (q9) edge[loop above] node {\texttt{b}} (q9);",
    );
    assert!(
        !tikz.contains(r"\input") && tikz.matches('%').count() == 1,
        "{tikz}"
    );
}
