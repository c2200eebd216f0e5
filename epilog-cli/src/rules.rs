//! Reading and checking rule files, and reporting their mistakes.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum, ValueHint};
use epilog_compiler::diagnostics::Report;
use epilog_compiler::{Checked, Diagnostic, Program, Source};
use epilog_runtime::Dialect;
use epilog_session::mistake::counted;
use serde_json::json;

#[derive(Args)]
pub struct RuleArguments {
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
pub enum DiagnosticFormat {
    /// Messages with excerpts, on standard error
    #[default]
    Text,
    /// An object a line, on standard output
    Json,
}

impl RuleArguments {
    fn dialect(&self) -> Dialect {
        match self.dialect {
            DialectName::Textbook => Dialect::Textbook,
            DialectName::Epilogjs => Dialect::EpilogJs,
        }
    }

    /// Reads the files and checks their rules.
    pub fn read(&self) -> io::Result<Checked> {
        let mut sources = Vec::new();
        for file in &self.files {
            sources.push(Source::load(&mut |path: &Path| fs::read(path), file)?);
        }
        Ok(epilog_compiler::check(sources, self.dialect()))
    }

    /// Reports every error and warning, and returns the program if it has no error.
    pub fn check(&self, format: DiagnosticFormat) -> io::Result<Option<Program>> {
        let checked = self.read()?;
        let reported = match format {
            DiagnosticFormat::Text => print_text(&checked),
            DiagnosticFormat::Json => print_json(&checked),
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
        // The exit status tells of the errors, even if they cannot be shown.
        print_text(&checked).ok();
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
    if checked.diagnostics.len() > 1 {
        writeln!(output, "{} and {}", counted(errors.len(), "error"), counted(warnings.len(), "warning"))?;
    }
    Ok(())
}

fn print_json(checked: &Checked) -> io::Result<()> {
    let report = Report::new(&checked.sources);
    let mut output = io::stdout().lock();
    for diagnostic in &checked.diagnostics {
        let place = report.place(diagnostic.span);
        let end = report.end(diagnostic.span);
        let object = json!({
            "severity": diagnostic.severity(),
            "code": diagnostic.code.name(),
            "message": diagnostic.message,
            "file": place.file,
            "line": place.line,
            "column": place.column,
            "end_line": end.line,
            "end_column": end.column,
            "help": diagnostic.help,
        });
        writeln!(output, "{object}")?;
    }
    Ok(())
}
