//! What the fuzz targets share.

use std::sync::{Arc, LazyLock};

use epilog_checker::fuzzing::read_file;
use epilog_compiler::{Program, Source, check};
use epilog_runtime::Dialect;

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

/// Loads a data file. If it is taken, its facts must survive being saved and loaded again.
pub fn load(name: &str, bytes: &[u8]) {
    for program in &*PROGRAMS {
        if let Ok(facts) = read_file(program, name, bytes) {
            let again = read_file(program, "saved.epilog", facts.join("\n").as_bytes());
            assert_eq!(again, Ok(facts));
        }
    }
}
