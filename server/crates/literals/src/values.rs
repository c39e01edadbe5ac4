//! Works out the value of a string expression, as far as the file determines it.

use derivex_syntax::Span;
use tree_sitter::Node;

use crate::calls::Argument;
use crate::decoded::{Decoded, Form, Key, Placeholders};
use crate::escapes::{Quoting, unescape};
use crate::file::File;
use crate::nodes::{field, member_parts, named_children};
use crate::{Literal, Replacement};

/// How deeply constants and format strings may be built from each other.
const DEEPEST_NESTING: usize = 32;
/// The nodes and characters that one value may take. Constants can double a string at each step.
const MOST_WORK: usize = 300_000;

/// How an expression makes a string.
pub(super) enum Shape<'a> {
    Text(Decoded),
    /// From the values of these, one after another.
    Join(Vec<Node<'a>>),
    /// From the values of these, with the value of a separator between them.
    Separated(Vec<Node<'a>>, Node<'a>),
    /// From a format string and its arguments.
    Format(Node<'a>, Placeholders, Vec<Argument<'a>>),
    /// It names a constant, which has this value.
    Named(Node<'a>),
}

impl<'a> File<'a> {
    /// The regex that an expression evaluates to, if any of it is known.
    pub fn literal(&self, expression: Node<'a>) -> Option<Literal> {
        let (definition, decoded) = self.value(expression)?;
        let is_bytes = decoded.is_bytes;
        let span = definition.byte_range();
        let mut literal = Literal::new(self.text, span, decoded, self.host.syntax);
        literal.flags.extend(is_bytes.then_some('a'));
        literal.is_shared = definition != expression && self.is_shared(definition);
        Some(literal)
    }

    /// The replacement that an expression evaluates to, if all of it is known.
    pub fn replacement(&self, expression: Node<'a>) -> Option<Replacement> {
        let decoded = self.evaluate(self.definition(expression));
        (!decoded.has_holes() && !decoded.doubtful).then_some(Replacement {
            characters: decoded.characters,
        })
    }

    /// The value of an expression and where it is written: for a name, at its definition.
    pub fn value(&self, expression: Node<'a>) -> Option<(Node<'a>, Decoded)> {
        let definition = self.definition(expression);
        let decoded = self.evaluate(definition);
        (!decoded.is_blank()).then_some((definition, decoded))
    }

    /// Whether a string that has a name is read in more than one place.
    pub fn is_shared(&self, definition: Node<'a>) -> bool {
        self.readers(definition)
            .is_none_or(|readers| readers.len() > 1)
    }

    /// The expression that a name stands for, or else the expression itself.
    pub fn definition(&self, mut expression: Node<'a>) -> Node<'a> {
        for _ in 0..DEEPEST_NESTING {
            // Asking for the shape of a string would decode it.
            if expression.kind().contains("string") || expression.kind() == "regex" {
                break;
            }
            expression = match self.shape(expression) {
                Some(Shape::Named(value)) => value,
                Some(Shape::Join(parts)) if parts.len() == 1 && parts[0].child_count() == 0 => {
                    parts[0]
                }
                _ => break,
            };
        }
        expression
    }

    /// How an expression makes a string. A host may evaluate other expressions to tell, so this is
    /// also where a constant that is defined by itself comes to an end.
    fn shape(&self, expression: Node<'a>) -> Option<Shape<'a>> {
        let depth = self.depth.replace(self.depth.get() + 1);
        if depth == 0 {
            self.work.set(0);
        }
        self.work.set(self.work.get() + 1);
        let is_affordable = depth < DEEPEST_NESTING && self.work.get() < MOST_WORK;
        let shape = is_affordable.then(|| (self.host.shape)(self, expression));
        self.depth.set(depth);
        shape.flatten()
    }

    pub fn evaluate(&self, expression: Node<'a>) -> Decoded {
        let depth = self.depth.replace(self.depth.get() + 1);
        if depth == 0 {
            self.work.set(0);
        }
        let mut decoded = Decoded {
            doubtful: expression.has_error(),
            ..Decoded::default()
        };
        let mut pending = vec![expression];
        while let Some(node) = pending.pop() {
            let (span, length) = (node.byte_range(), decoded.characters.len());
            match self.shape(node) {
                Some(Shape::Text(text)) => decoded.append(text),
                Some(Shape::Join(parts)) => pending.extend(parts.into_iter().rev()),
                Some(Shape::Named(value)) => decoded.append_named(self.evaluate(value), span),
                Some(Shape::Separated(items, separator)) => {
                    let mut joined = Decoded::default();
                    for (index, item) in items.into_iter().enumerate() {
                        if index > 0 {
                            joined.append(self.evaluate(separator));
                        }
                        joined.append(self.evaluate(item));
                    }
                    decoded.append_named(joined, span);
                }
                Some(Shape::Format(template, placeholders, arguments)) => {
                    let argument = |key: Key| self.format_argument(template, &arguments, key);
                    decoded.append(self.evaluate(template).formatted(placeholders, &argument));
                }
                None => decoded.push_hole(span),
            }
            self.work
                .set(self.work.get() + decoded.characters.len() - length);
        }
        self.depth.set(depth);
        decoded
    }

    /// What a placeholder inserts. With no arguments, a name is that of a variable, as in Rust's
    /// `format!("{name}")` and Python's `'%(name)s' % locals()`.
    fn format_argument(
        &self,
        template: Node<'a>,
        arguments: &[Argument<'a>],
        key: Key,
    ) -> Option<Decoded> {
        let value = match key {
            Key::Position(position) => {
                arguments
                    .get(position)
                    .filter(|it| it.keyword.is_empty())?
                    .value
            }
            Key::Name(name) if arguments.is_empty() => self.binding_at(name, template)?.value?,
            Key::Name(name) => {
                let mut arguments = arguments.iter();
                arguments
                    .find(|it| it.keyword.trim_matches(['\'', '"']) == name)?
                    .value
            }
        };
        Some(self.inserted(value))
    }

    /// What an expression inserts into a string: its value, which may also be a whole number.
    fn inserted(&self, expression: Node<'a>) -> Decoded {
        let definition = self.definition(expression);
        let text = self.text_of(definition);
        if text
            .parse::<u32>()
            .is_ok_and(|number| number.to_string() == text)
        {
            let mut digits = Decoded::default();
            digits.push_generated(text, definition.byte_range());
            return digits;
        }
        self.evaluate(definition)
    }

    /// The value of the text in `span`, which holds `interpolations`. Without a `quoting` the text
    /// is raw.
    pub fn string(
        &self,
        span: Span,
        quoting: Option<Quoting>,
        interpolations: &[Node<'a>],
    ) -> Option<Decoded> {
        let mut decoded = Decoded::default();
        let mut at = span.start;
        for interpolation in interpolations.iter().map(Some).chain([None]) {
            let stretch = at..interpolation.map_or(span.end, Node::start_byte);
            self.text.get(stretch.clone())?;
            match quoting {
                Some(quoting) => unescape(self.text, stretch, quoting, &mut decoded),
                None => decoded.push_raw(self.text, stretch),
            }
            if let Some(&interpolation) = interpolation {
                at = interpolation.end_byte();
                self.interpolate(interpolation, &mut decoded);
            }
        }
        Some(decoded)
    }

    fn interpolate(&self, interpolation: Node<'a>, decoded: &mut Decoded) {
        let mut span = interpolation.byte_range();
        let mut parts = vec![interpolation];
        if matches!(
            interpolation.kind(),
            "interpolation" | "template_substitution"
        ) {
            parts = named_children(interpolation);
            parts.retain(|part| part.kind() != "interpolation_brace");
        } else if !interpolation.is_named() {
            // In PHP's `{$name}` the braces are tokens of their own, which insert nothing.
            return;
        } else if self.text[..span.start].ends_with('{') && self.text[span.end..].starts_with('}') {
            span = span.start - 1..span.end + 1;
        }
        match parts[..] {
            [expression] => decoded.append_named(self.inserted(expression), span),
            _ => decoded.push_hole(span),
        }
        // Two unknown values side by side are one hole.
        if let [.., first, second] = &mut decoded.characters[..]
            && [first.form, second.form] == [Form::Hole; 2]
        {
            first.source.end = second.source.end;
            decoded.characters.pop();
        }
    }

    /// `left + right`, if the node's operator is `operator`.
    pub fn sum(&self, node: Node<'a>, operator: &str) -> Option<Shape<'a>> {
        let parts = vec![field(node, "left")?, field(node, "right")?];
        (self.field_text(node, "operator") == operator).then_some(Shape::Join(parts))
    }

    /// The constant that a bare name or `object.name` stands for.
    pub fn constant(&self, node: Node<'a>) -> Option<Shape<'a>> {
        let value = match member_parts(node) {
            Some(_) => self.member_value(node),
            None => self.binding(node)?.value,
        };
        value.map(Shape::Named)
    }

    /// Gives a literal the flags of an expression such as `re.I | re.X`. A constant that is not in
    /// `names` makes the literal doubtful.
    pub fn read_flags(&self, literal: &mut Literal, flags: Node<'a>, names: &[(&str, &str)]) {
        let (letters, is_complete) = self.flag_letters(flags, names);
        literal.doubtful |= !is_complete;
        for letter in letters.chars() {
            if !literal.flags.contains(letter) {
                literal.flags.push(letter);
            }
        }
    }

    /// The letters for the constants in an expression, and whether all its terms are among `names`.
    pub fn flag_letters(&self, flags: Node<'a>, names: &[(&str, &str)]) -> (String, bool) {
        let (mut letters, mut is_complete) = (String::new(), true);
        for term in self.text_of(self.definition(flags)).split(['|', '+', ',']) {
            let term = term.trim_matches(|c: char| c.is_whitespace() || "(){}".contains(c));
            let is_path = term
                .chars()
                .all(|c| c.is_alphanumeric() || "_.:".contains(c));
            let name = term.rsplit(['.', ':']).next().filter(|_| is_path);
            match names.iter().find(|(known, _)| Some(*known) == name) {
                Some((_, letter)) => letters.push_str(letter),
                None => is_complete &= matches!(term, "0" | ""),
            }
        }
        (letters, is_complete)
    }
}
