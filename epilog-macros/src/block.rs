//! The sources in a block: runs of tokens, raw strings and included files.

use std::io;
use std::path::{Path, PathBuf};

use epilog_compiler::Source;
use epilog_compiler::sources::RuleFiles;
use proc_macro2::{Span, TokenTree};

use crate::layout::{self, Spacing};
use crate::messages::{MacroMessage, SourceOrigin};
use crate::tokens::{self, RustToken};

type RustTokens = std::vec::IntoIter<RustToken>;

/// The rules of one `epilog!`.
#[derive(Default)]
pub struct MacroBlock {
    pub sources: Vec<Source>,
    /// One for each source.
    pub origins: Vec<SourceOrigin>,
    pub included: IncludedFiles,
    /// The mistakes that are the macro's to find, since the compiler sees only the sources.
    pub messages: Vec<MacroMessage>,
}

/// The disk, with a record of the files that were read from it.
#[derive(Default)]
pub struct IncludedFiles {
    /// Their full paths.
    pub paths: Vec<String>,
}

impl RuleFiles for IncludedFiles {
    fn read(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        let bytes = std::fs::read(path)?;
        self.paths.push(std::path::absolute(path)?.to_string_lossy().into_owned());
        Ok(bytes)
    }
}

impl MacroBlock {
    pub fn read(trees: Vec<TokenTree>) -> Self {
        let tokens = tokens::flatten(trees);
        let spacing = Spacing::of(&tokens);
        let mut block = Self::default();
        // The tokens since the last file or raw string.
        let mut run = Vec::new();
        let mut rest = tokens.into_iter();
        while let Some(token) = rest.next() {
            let is_outermost = token.depth == 0;
            if token.text == "%" && spacing == Spacing::Guessed {
                let message = "the end of a `%` comment cannot be seen here; write it with `//`";
                block.messages.push(MacroMessage::error(token.span, message));
                break;
            } else if token.text == "%" {
                take_comment(token, &mut rest, &mut run);
            } else if is_outermost && token.text == "include" && begins_with(&rest, &["!", "("]) {
                block.end_run(&mut run, spacing);
                block.include(token.span, &mut rest);
                skip_semicolon(&mut rest);
            } else if is_outermost && token.raw_string().is_some() && !awaits_value(&run) {
                block.end_run(&mut run, spacing);
                block.add_raw_string(&token);
                skip_semicolon(&mut rest);
            } else {
                block.messages.extend(stray_backslash(&token));
                run.push(respelled(token));
            }
        }
        block.end_run(&mut run, spacing);
        block
    }

    /// Adds text that stands in the Rust file, from the line of `first` on.
    fn add(&mut self, first: &RustToken, text: String, origin: SourceOrigin) {
        let name = first.span.unwrap().file();
        self.sources.push(Source { name, text, first_line: first.start.line.max(1) });
        self.origins.push(origin);
    }

    /// Makes a source of a run of tokens, and empties the run.
    fn end_run(&mut self, run: &mut Vec<RustToken>, spacing: Spacing) {
        let Some(first) = run.first() else { return };
        let laid_out = layout::lay_out(run, spacing);
        self.add(first, laid_out.text, SourceOrigin::Tokens(laid_out.places));
        run.clear();
    }

    fn add_raw_string(&mut self, literal: &RustToken) {
        let rules = literal.raw_string().expect("the caller has seen a raw string");
        let opening_quote = literal.text.find('"').expect("a string has an opening quote");
        // Spaces stand in for what precedes the rules on their first line, so that columns are those of the file.
        let margin = " ".repeat(literal.start.column + opening_quote);
        self.add(literal, margin + rules, SourceOrigin::Literal(literal.span));
    }

    /// Takes the `!("PATH")` that follows `keyword`, and adds that file.
    fn include(&mut self, keyword: Span, rest: &mut RustTokens) {
        let call: Vec<RustToken> = rest.take(4).collect();
        let Some((name, literal)) = included_path(&call) else {
            let message = "`include!` takes one path in quotes, relative to the package's `Cargo.toml`";
            self.messages.push(MacroMessage::error(keyword, message));
            return;
        };
        // Without Cargo, the path is relative to where rustc runs.
        let package = std::env::var_os("CARGO_MANIFEST_DIR").map_or_else(PathBuf::new, PathBuf::from);
        match Source::include(&mut self.included, &package, &name) {
            Ok(source) => {
                self.sources.push(source);
                self.origins.push(SourceOrigin::Literal(literal));
            }
            Err(error) => {
                let message = format!("{error}\nhelp: the path is relative to the package's `Cargo.toml`");
                self.messages.push(MacroMessage::error(literal, message));
            }
        }
    }
}

/// The path in `!("PATH")`, and the place of its literal.
fn included_path(call: &[RustToken]) -> Option<(String, Span)> {
    let [_bang, _opening, literal, closing] = call else { return None };
    let path = syn::parse_str::<syn::LitStr>(&literal.text).ok()?;
    (closing.text == ")").then(|| (path.value(), literal.span))
}

fn begins_with(tokens: &RustTokens, texts: &[&str]) -> bool {
    tokens.as_slice().iter().take(texts.len()).map(|token| &token.text).eq(texts)
}

fn skip_semicolon(rest: &mut RustTokens) {
    if begins_with(rest, &[";"]) {
        rest.next();
    }
}

/// Moves a `%` and the rest of its line into the run as they are. The compiler reads them as a comment.
fn take_comment(percent: RustToken, rest: &mut RustTokens, run: &mut Vec<RustToken>) {
    let length = rest.as_slice().iter().take_while(|token| token.start.line == percent.start.line).count();
    run.push(percent);
    run.extend(rest.take(length));
}

/// Whether what comes next is the value of a definition.
fn awaits_value(run: &[RustToken]) -> bool {
    matches!(run, [.., colon, equals] if colon.text == ":" && equals.text == "=")
}

/// The token in Epilog's spelling, which differs only for a raw string.
fn respelled(token: RustToken) -> RustToken {
    let Some(text) = token.raw_string() else { return token };
    let escaped = text.replace('\\', r"\\").replace('"', "\\\"").replace('\n', r"\n");
    RustToken { text: format!("e\"{escaped}\""), ..token }
}

/// The message for a plain string with a backslash, which Rust reads as an escape and Epilog does not.
fn stray_backslash(token: &RustToken) -> Option<MacroMessage> {
    let after_quote = token.text.strip_prefix('"').filter(|rest| rest.contains('\\'))?;
    let help = "help: write a raw string, such as `r\"\\d+\"` or `r#\"say \"hi\"\"#`";
    let has_escaped_quote = after_quote.matches('"').count() > 1;
    if has_escaped_quote {
        Some(MacroMessage::error(token.span, format!("[syntax] a string in Epilog has no escapes\n{help}")))
    } else {
        let text = format!("a string in Epilog has no escapes, so each `\\` here stands for itself\n{help}");
        Some(MacroMessage::warning(token.span, "backslash", text))
    }
}
