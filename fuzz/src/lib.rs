//! What the fuzz targets share.

use std::sync::{Arc, LazyLock};
use std::time::Duration;

use epilog_compiler::{Program, Source, check};
use epilog_runtime::{Dialect, Settings};
use epilog_session::{Finding, Inquiry, Request, RuleSet, Session, load};

const RULES: &str = r#"
#[base] edge(From,To)
#[base] cost(Item,Amount,Note)
#[base] closed
path(X,Y) :- edge(X,Y) & ~closed
path(X,Z) :- path(X,Y) & edge(Y,Z)
taxed(I,T) :- cost(I,A,_) & evaluate(quotient(times(A,1.2),3),T)
found(I,M) :- cost(I,_,N) & evaluate(matches(stringify(I),N),M)
cut(X) :: edge(X,Y) ==> ~edge(X,Y) & cut(Y)
"#;

/// A small program in each dialect.
pub static PROGRAMS: LazyLock<[Arc<Program>; 2]> = LazyLock::new(|| {
    [Dialect::Textbook, Dialect::EpilogJs]
        .map(|dialect| Arc::new(check(vec![Source::new("rules", RULES)], dialect).program.unwrap()))
});

/// A session of one of those programs, in which no request runs for long.
pub fn open(program: &Arc<Program>) -> Session {
    let mut settings = Settings::default();
    settings.max_time = Duration::from_millis(200);
    Session::empty(RuleSet::interpreted(Arc::clone(program)), settings)
}

/// The dataset after reading a file with this name, such as `edge.csv` or `facts.json`, and these contents.
fn read_file(program: &Arc<Program>, name: &str, bytes: &[u8]) -> Result<Vec<String>, String> {
    let mut session = open(program);
    let options = load::LoadOptions::default();
    let mut ignore_warning = drop;
    let mut loader = session.loader(&options, &mut ignore_warning);
    loader.read(&load::NamedBytes { name, bytes }).map_err(|error| error.to_string())?;
    loader.finish();
    match session.reply(&Request::ask(Inquiry::Dataset)).result {
        Ok(Finding::Dataset(facts)) => facts.texts().map_err(|error| error.to_string()),
        _ => panic!("a dataset can always be listed"),
    }
}

/// Loads a data file. If it is taken, its facts must survive being saved and loaded again.
pub fn load(name: &str, bytes: &[u8]) {
    for program in &*PROGRAMS {
        if let Ok(facts) = read_file(program, name, bytes) {
            let again = read_file(program, "saved.epilog", facts.join("\n").as_bytes());
            assert_eq!(again, Ok(facts));
        }
    }
}
