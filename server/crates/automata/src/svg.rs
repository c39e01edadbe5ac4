//! What Derivex's pictures share: their colours, their font and their frame.
//!
//! An SVG has presentation attributes and no style sheet, so a page with a strict content policy
//! can inline it and restyle it.

use std::fmt::Write;

/// The widest that a column of common monospaced fonts is at size 13.
pub const COLUMN: f64 = 7.9;

/// What ends a picture that [`Palette::open`] began.
pub const CLOSE: &str = "</g></svg>\n";

/// The background that a picture is drawn for, and on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
pub enum Theme {
    /// Dark lines on white.
    Light,
    /// Light lines on dark grey.
    Dark,
}

impl Theme {
    /// Every theme.
    pub const ALL: &[Theme] = &[Theme::Light, Theme::Dark];

    /// What users call it.
    pub fn name(self) -> &'static str {
        match self {
            Theme::Light => "light",
            Theme::Dark => "dark",
        }
    }
}

/// The colours of a picture.
pub struct Palette {
    background: Option<&'static str>,
    /// Of names and outlines.
    pub text: &'static str,
    /// Of edges and tracks.
    pub line: &'static str,
    /// Of the characters that are read.
    pub symbol: &'static str,
    /// Inside a state or a box.
    pub fill: &'static str,
    /// Inside one that is active.
    pub active: &'static str,
}

impl Palette {
    /// With no theme a picture is drawn in `currentColor` on nothing.
    pub fn of(theme: Option<Theme>) -> Palette {
        let [text, line, symbol, fill, active] = match theme {
            Some(Theme::Light) => ["#1f2328", "#59636e", "#0550ae", "#f3f5f8", "#ffe28a"],
            Some(Theme::Dark) => ["#e6e9ee", "#9aa4b0", "#8cc8ff", "#2b2f36", "#705a12"],
            None => {
                let ink = "currentColor";
                [ink, ink, ink, "none", "rgba(255,180,0,0.4)"]
            }
        };
        let background = theme.map(|theme| match theme {
            Theme::Light => "#ffffff",
            Theme::Dark => "#1e1e1e",
        });
        Palette {
            background,
            text,
            line,
            symbol,
            fill,
            active,
        }
    }

    /// The start of a picture of this size, up to its background. The font is on an inner group, since
    /// Emacs gives the root a style sheet of its own.
    pub fn open(&self, size: [f64; 2], description: &str) -> String {
        let ([width, height], description) = (size.map(f64::ceil), escape(description));
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" role=\"img\" aria-label=\"{description}\">\n\
             <g font-family=\"Menlo,Consolas,'DejaVu Sans Mono',monospace\" font-size=\"13\" \
             text-anchor=\"middle\" stroke-width=\"1.3\">\n"
        );
        if let Some(fill) = self.background {
            let size = format!("width=\"{width}\" height=\"{height}\"");
            let _ = writeln!(svg, "<rect {size} rx=\"4\" fill=\"{fill}\"/>");
        }
        svg
    }
}

/// `text` as the content of an XML element or attribute. It must hold no control character.
pub fn escape(text: &str) -> String {
    let text = text.replace('&', "&amp;").replace('"', "&quot;");
    text.replace('<', "&lt;").replace('>', "&gt;")
}
