//! Reading and checking rule files, and reporting their mistakes.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::{Args, ValueEnum, ValueHint};
use epilog_compiler::diagnostics::Report;
use epilog_compiler::{Checked, Diagnostic, Program, Source};
use epilog_runtime::Dialect;
use serde_json::json;

#[derive(Args)]
pub struct Rules {
    /// The files of rules, which make one program
    #[arg(required = true, value_name = "RULES", value_hint = ValueHint::FilePath)]
    pub files: Vec<PathBuf>,
    /// The dialect, unless the rules name one with `#![dialect(...)]`
    #[arg(long, value_enum, default_value_t)]
    dialect: DialectName,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum DialectName {
    /// Safe and stratified rules, whose order does not matter
    #[default]
    Textbook,
    /// Rules written for EpilogJS, which bind from left to right
    Epilogjs,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum Format {
    /// Messages with excerpts, on standard error
    #[default]
    Text,
    /// An object a line, on standard output
    Json,
}

impl Rules {
    pub fn dialect(&self) -> Dialect {
        match self.dialect {
            DialectName::Textbook => Dialect::Textbook,
            DialectName::Epilogjs => Dialect::EpilogJs,
        }
    }

    fn read(&self) -> io::Result<Checked> {
        let sources = self.files.iter().map(|file| Source::read(file)).collect::<io::Result<_>>()?;
        Ok(epilog_compiler::check(sources, self.dialect()))
    }

    /// Reports every error and warning, and returns the program if it has no error.
    pub fn check(&self, format: Format) -> io::Result<Option<Program>> {
        let checked = self.read()?;
        let reported = match format {
            Format::Text => print_text(&checked),
            Format::Json => print_json(&checked),
        };
        // A reader that has seen enough does not change the verdict.
        match reported {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error),
            _ => Ok(checked.program),
        }
    }

    /// The same without the warnings, which would be repeated at every run.
    pub fn load(&self) -> io::Result<Option<Program>> {
        let mut checked = self.read()?;
        checked.diagnostics.retain(Diagnostic::is_error);
        let _ = print_text(&checked);
        Ok(checked.program)
    }
}

fn print_text(checked: &Checked) -> io::Result<()> {
    let report = Report::new(&checked.sources).coloured();
    let mut output = anstream::stderr().lock();
    // The errors come last, where they are seen, however many warnings there are.
    let (errors, warnings): (Vec<_>, Vec<_>) = checked.diagnostics.iter().partition(|found| found.is_error());
    for diagnostic in warnings.iter().chain(&errors) {
        writeln!(output, "{}\n", report.render(diagnostic))?;
    }
    let count = |count, noun| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    if checked.diagnostics.len() > 1 {
        writeln!(output, "{} and {}", count(errors.len(), "error"), count(warnings.len(), "warning"))?;
    }
    Ok(())
}

fn print_json(checked: &Checked) -> io::Result<()> {
    let report = Report::new(&checked.sources);
    let mut output = io::stdout().lock();
    for diagnostic in &checked.diagnostics {
        let place = report.place(diagnostic.span);
        let object = json!({
            "severity": diagnostic.severity(),
            "code": diagnostic.code.name(),
            "message": diagnostic.message,
            "file": place.file,
            "line": place.line,
            "column": place.column,
            "help": diagnostic.help,
        });
        writeln!(output, "{object}")?;
    }
    Ok(())
}
