//! Files as people save them.

mod dates;
mod headers;
mod json;
mod keys;
mod streaming;
mod tables;
mod text;
mod uses;

use epilog_compiler::Source;
use epilog_term::Dialect;

use super::{DataSource, DecimalMark, EmptyCells, Intake, LoadOptions, Loader, NamedBytes, NamedEncoding};
use crate::atoms::Listing;
use crate::rules::RuleSet;
use crate::warning::{Warning, WarningKind};

const PLAIN: &str = r#"
    dear(C) :- cost(C,A,N) & less(100,A) & ~cause(C,storm) & ~waived(C) & ~closed & zone(C,"12") & age(C,18)
    kin(Elder,Younger) :- parent(Elder,Younger)
    close :: closed
"#;
const DECLARED: &str = "#[base] cost(Claim,Amount,FullName)  dear(C) :- cost(C,A,N) & less(100,A)";
const COSTS: &str = r#"cost(c1,1250.5,"José") cost(c2,30,"Smith, J") cost(c3,-7,bob)"#;

/// What the flags after a file's name say.
fn options(words: &str) -> LoadOptions {
    let mut options = LoadOptions::default();
    for flag in words.split(" --").skip(1) {
        match flag.split_once([' ', '=']).unwrap_or((flag, "")) {
            ("header", names) => {
                options.header = Some(names.split_terminator(',').map(String::from).collect())
            }
            ("no-header", "") => options.no_header = true,
            ("separator", sign) => options.separator = sign.bytes().next(),
            ("decimal", "point") => options.decimal = Some(DecimalMark::Point),
            ("decimal", "comma") => options.decimal = Some(DecimalMark::Comma),
            ("empty", "skip") => options.empty = Some(EmptyCells::Skip),
            ("empty", "text") => options.empty = Some(EmptyCells::Text),
            ("encoding", name) => options.encoding = Some(NamedEncoding::find(name).unwrap()),
            _ => panic!("there is no flag {flag}"),
        }
    }
    options
}

/// What loading gave.
#[derive(Debug, PartialEq)]
struct Loaded {
    /// The whole dataset on one line, or the error.
    facts: Result<String, String>,
    warnings: Vec<Warning>,
}

fn load(rules: &str, options: &LoadOptions, sources: &[&dyn DataSource]) -> Loaded {
    let checked = epilog_compiler::check(vec![Source::new("rules", rules)], Dialect::Textbook);
    let rules = RuleSet::interpreted(checked.program.unwrap());
    let mut database = rules.starting().unwrap();
    let mut intake = Intake::new(&rules, &*database);
    let mut warnings = Vec::new();
    let mut warn = |warning| warnings.push(warning);
    let mut loader = Loader::new(&mut *database, &mut intake, options, &mut warn);
    if let Err(error) = sources.iter().try_for_each(|&source| loader.read(source)) {
        return Loaded { facts: Err(error.to_string()), warnings };
    }
    loader.finish();
    let dataset = intake.unmentioned.whole_dataset(&*database);
    let facts = Listing { groups: &dataset, terms: database.terms() }.texts().unwrap().join(" ");
    Loaded { facts: Ok(facts), warnings }
}

/// A program, and a file's name with the flags after it.
struct Upload {
    rules: &'static str,
    command: &'static str,
}

const fn upload(rules: &'static str, command: &'static str) -> Upload {
    Upload { rules, command }
}

impl Upload {
    fn name(&self) -> &str {
        self.command.split(' ').next().unwrap()
    }

    /// The warning that a whole file is of no use is left out.
    fn load(&self, bytes: impl AsRef<[u8]>) -> Loaded {
        let source = NamedBytes { name: self.name(), bytes: bytes.as_ref() };
        let mut loaded = load(self.rules, &options(self.command), &[&source]);
        loaded.warnings.retain(|warning| warning.kind != WarningKind::SkippedFile);
        loaded
    }

    #[track_caller]
    fn gives(&self, bytes: impl AsRef<[u8]>, facts: &str) {
        assert_eq!(self.load(bytes), Loaded { facts: Ok(facts.into()), warnings: Vec::new() });
    }

    #[track_caller]
    fn warns(&self, bytes: impl AsRef<[u8]>, facts: &str, words: &[&str]) {
        let loaded = self.load(bytes);
        assert_eq!(loaded.facts.as_deref(), Ok(facts));
        assert_one_warning(&loaded.warnings, words);
    }

    #[track_caller]
    fn refuses(&self, bytes: impl AsRef<[u8]>, words: &[&str]) {
        let error = self.load(bytes).facts.unwrap_err();
        assert!(words.iter().all(|word| error.contains(word)), "{error}");
    }
}

#[track_caller]
fn assert_one_warning(warnings: &[Warning], words: &[&str]) {
    let [warning] = warnings else { panic!("not one warning with {words:?}: {warnings:?}") };
    assert!(words.iter().all(|word| warning.to_string().contains(word)), "{warning}");
}

/// Checks that a text gives the same facts in each encoding and with each line end.
#[track_caller]
fn check_encodings(case: &Upload, text: &str) {
    let marked = format!("\u{feff}{text}");
    case.gives(text, COSTS);
    case.gives(&marked, COSTS);
    for text in [text, &marked] {
        case.gives(text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(), COSTS);
        case.gives(text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>(), COSTS);
    }
    case.warns(encoding_rs::WINDOWS_1252.encode(text).0, COSTS, &["Windows-1252", "José", "--encoding"]);
    for text in [text.replace('\n', "\r\n"), text.replace('\n', "\r"), text.replacen('\n', "\r\n", 1)] {
        case.gives(&text, COSTS);
        case.gives(text.trim_end(), COSTS);
        case.gives(text + "\n  \n\n", COSTS);
    }
}
