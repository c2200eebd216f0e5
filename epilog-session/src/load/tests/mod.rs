//! Files as people save them.

mod json;
mod tables;
mod text;
mod uses;

use std::path::Path;

use epilog_compiler::Source;
use epilog_runtime::Dialect;

use super::{Decimal, Empty, Intake, Loader, Options, encoding, separator};
use crate::atoms::Listing;
use crate::rules::RuleSet;

const PLAIN: &str = r#"
    dear(C) :- cost(C,A,N) & less(100,A) & ~cause(C,storm) & ~waived(C) & ~closed & zone(C,"12") & age(C,18)
    kin(Elder,Younger) :- parent(Elder,Younger)
    close :: closed
"#;
const DECLARED: &str = "#[base] cost(Claim,Amount,FullName)  dear(C) :- cost(C,A,N) & less(100,A)";
const COSTS: &str = r#"cost(c1,1250.5,"José") cost(c2,30,"Smith, J") cost(c3,-7,bob)"#;

/// What the flags after a file's name say.
fn options(words: &str) -> Options {
    let mut options = Options::default();
    for flag in words.split(" --").skip(1) {
        match flag.split_once([' ', '=']).unwrap_or((flag, "")) {
            ("header", names) => {
                options.header = Some(names.split_terminator(',').map(String::from).collect())
            }
            ("no-header", "") => options.no_header = true,
            ("separator", sign) => options.separator = Some(separator(sign).unwrap()),
            ("decimal", "point") => options.decimal = Some(Decimal::Point),
            ("decimal", "comma") => options.decimal = Some(Decimal::Comma),
            ("empty", "skip") => options.empty = Some(Empty::Skip),
            ("empty", "text") => options.empty = Some(Empty::Text),
            ("encoding", name) => options.encoding = Some(encoding(name).unwrap()),
            _ => panic!("there is no flag {flag}"),
        }
    }
    options
}

/// The facts read or the error, and the warnings.
#[derive(Debug, PartialEq)]
struct Loaded(Result<String, String>, Vec<String>);

/// A program, and a file's name with the flags after it.
struct Case(&'static str, &'static str);

impl Case {
    fn with(&self, work: impl FnOnce(&mut Loader<'_>, &Path) -> Result<(), String>) -> Loaded {
        let checked = epilog_compiler::check(vec![Source::new("rules", self.0)], Dialect::Textbook);
        let rules = RuleSet::interpreted(checked.program.unwrap());
        let mut database = rules.starting().unwrap();
        let intake = &mut Intake::new(&rules, &*database);
        let options = &options(self.1);
        let mut warnings = Vec::new();
        let mut loader =
            Loader { database: &mut *database, intake, options, warn: &mut |text| warnings.push(text) };
        let result = work(&mut loader, Path::new(self.1.split(' ').next().unwrap()));
        let dataset = intake.unmentioned.whole_dataset(&*database);
        let facts = Listing { groups: &dataset, terms: database.terms() }.texts().unwrap().join(" ");
        Loaded(result.map(|()| facts), warnings)
    }

    fn load(&self, bytes: impl AsRef<[u8]>) -> Loaded {
        self.with(|loader, name| loader.bytes(name, bytes.as_ref()))
    }

    #[track_caller]
    fn gives(&self, bytes: impl AsRef<[u8]>, facts: &str) {
        assert_eq!(self.load(bytes), Loaded(Ok(facts.into()), Vec::new()));
    }

    #[track_caller]
    fn warns(&self, bytes: impl AsRef<[u8]>, facts: &str, words: &[&str]) {
        let Loaded(found, warnings) = self.load(bytes);
        assert_eq!(found.as_deref(), Ok(facts));
        assert!(warnings.len() == 1 && words.iter().all(|word| warnings[0].contains(word)), "{warnings:?}");
    }

    #[track_caller]
    fn refuses(&self, bytes: impl AsRef<[u8]>, words: &[&str]) {
        let error = self.load(bytes).0.unwrap_err();
        assert!(words.iter().all(|word| error.contains(word)), "{error}");
    }
}

/// Checks that a text gives the same facts in each encoding and with each line end.
#[track_caller]
fn check_encodings(case: &Case, text: &str) {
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
