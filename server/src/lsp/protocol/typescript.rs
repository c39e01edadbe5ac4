//! Writes the protocol's types as TypeScript. Only tests compile this.

use std::collections::BTreeMap;
use std::path::Path;

use ts_rs::{Config, TS, TypeVisitor};

const HEADER: &str = "\
// Generated from the server's Rust types, which start at server/src/lsp/protocol. Do not edit it:
// change those, and run `UPDATE=1 cargo test --workspace --bin derivex typescript`.
";

/// A TypeScript module that is being gathered.
pub struct Module {
    config: Config,
    /// The Rust type and the declaration for each name.
    declarations: BTreeMap<String, (&'static str, String)>,
    requests: String,
}

impl Module {
    pub fn new() -> Module {
        Module {
            config: Config::new().with_large_int("number"),
            declarations: BTreeMap::new(),
            requests: String::new(),
        }
    }

    /// Adds a request with its parameters and its result, and the types that those use.
    pub fn request<P: TS + 'static, R: TS + 'static>(&mut self, method: &str) {
        self.visit::<P>();
        self.visit::<R>();
        let (params, result) = (P::name(&self.config), R::name(&self.config));
        self.requests += &format!("  '{method}': [{params}, {result}];\n");
    }

    /// Fails unless the file at `path` holds this module. With `UPDATE` set, it writes the file.
    pub fn assert_is_in(self, path: &Path) {
        let mut text = HEADER.to_owned();
        for (_, declaration) in self.declarations.values() {
            text += &format!("\n{declaration}\n");
        }
        text += "\n/** Each method's parameters and result. */\nexport interface Requests {\n";
        text += &(self.requests + "}\n");
        if std::env::var_os("UPDATE").is_some() {
            std::fs::write(path, &text).unwrap();
        }
        let stored = std::fs::read_to_string(path).unwrap_or_default();
        assert!(
            stored.replace("\r\n", "\n") == text,
            "{} is stale; its first lines say how to write it again",
            path.display()
        );
    }
}

impl TypeVisitor for Module {
    fn visit<T: TS + 'static + ?Sized>(&mut self) {
        // Only a type that can be declared has a path; `Vec` and `Option` have none.
        if T::output_path().is_some() {
            let (name, rust_name) = (T::ident(&self.config), std::any::type_name::<T>());
            if let Some((earlier, _)) = self.declarations.get(&name) {
                return assert_eq!(*earlier, rust_name, "two types are called {name}");
            }
            let docs = T::docs().unwrap_or_default();
            let declaration = lay_out(&format!("{docs}export {}", T::decl(&self.config)));
            self.declarations.insert(name, (rust_name, declaration));
        }
        T::visit_generics(self);
        T::visit_dependencies(self);
    }
}

/// Puts each field and each comment on a line of its own; ts-rs runs them together.
fn lay_out(mut rest: &str) -> String {
    let (mut lines, mut line, mut depth) = (Vec::new(), String::new(), 0);
    let mut end_line = |line: &mut String, depth: usize| {
        if !line.trim().is_empty() {
            lines.push("  ".repeat(depth) + line.trim());
        }
        line.clear();
    };
    while let Some(character) = rest.chars().next() {
        if let Some((comment, after)) = rest.strip_prefix("/**").and_then(|it| it.split_once("*/"))
        {
            let words = comment.split_whitespace().filter(|&word| word != "*");
            line += &format!("/** {} */", words.collect::<Vec<_>>().join(" "));
            end_line(&mut line, depth);
            rest = after;
            continue;
        }
        rest = &rest[character.len_utf8()..];
        match character {
            '{' => {
                line.push('{');
                end_line(&mut line, depth);
                depth += 1;
            }
            '}' => {
                end_line(&mut line, depth);
                depth -= 1;
                line.push('}');
            }
            ',' if line.matches('[').count() == line.matches(']').count() => {
                line.push(';');
                end_line(&mut line, depth);
            }
            '"' => line.push('\''),
            other => line.push(other),
        }
    }
    end_line(&mut line, depth);
    lines.join("\n")
}
