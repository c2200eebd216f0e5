use epilog_term::functions::{self, ALL, Context, Outcome, World};
use epilog_term::reader::Reader;
use epilog_term::{Dialect, Fault, Settings, Terms, Value};
use proptest::prelude::*;

use crate::{call, check, failure, seeded, try_call};

#[test]
fn text_becomes_only_terms_that_read_back() {
    check(
        r#"symbolize("!?") =>
           symbolize("_a") =>
           symbolize(f(a)) =>
           newsymbolize("Crème Brûlée") => creme_brulee
           readstring("X") =>
           readstring("a b") =>
           readstring("p(") =>
           readstring("") =>
           readstring(" -1.50 ") => -1.50
           readstringall("p(a). q(b)") => [p(a),q(b)]
           delistify([1,a]) =>
           delistify([[],a]) =>
           delistify(["f",a]) =>
           listify([a]) =>
           stringify("a") => e"\"a\""
           stringappend(a,1,"b",f("c")) => e"a1bf(\"c\")"
           append([a],b) => a!b
           append(a,[b]) =>
           length(a!b) =>"#,
    );
    assert!(failure(&format!(r#"readstring("{}")"#, "[".repeat(2000))).contains("nested"));
}

#[test]
fn strings_made_of_pieces_have_their_accents_joined() {
    check(
        r#"stringappend(cafe,e"\u0301") => "café"
           stringappend(e"\u1112",e"\u1161",e"\u11ab") => "한""#,
    );
}

#[test]
fn an_accent_is_never_joined_to_an_escape() {
    let terms = Terms::new();
    let context = Context { terms: &terms, world: &World::new(Dialect::Textbook, &Settings::default()) };
    let string = terms.intern_text("\n\u{301}", Dialect::Textbook);
    let printed = functions::stringify(context, &[string]).unwrap().unwrap();
    assert_eq!(functions::readstring(context, &[printed]), Ok(Some(string)));
}

#[test]
fn the_dialect_spells_lists_with_cons_and_nil() {
    let call = |text| try_call(text, Dialect::EpilogJs, &Settings::default()).unwrap();
    assert_eq!(call(r#"symbolize("NIL")"#), "[]");
    assert_eq!(call(r#"readstring("cons(a-b,nil)")"#), "[a-b]");
    assert_eq!(call("listify([a])"), "[cons,a,[]]");
    assert_eq!(call("delistify([cons,a,[]])"), "[a]");
}

#[test]
fn symleq_compares_text() {
    check(
        r#"symless(10,9) => []
           symless(2020_12_31,2021_01_01) => []
           symless("ann","ann lee") => []
           symless([2020,10],[2020,9]) => []
           symleq(a,a) => []
           symless(a,a) =>"#,
    );
}

#[test]
fn dates_roll_over() {
    check(
        "maketimestamp(2023,2,29,0,0,0) => 1677628800000
         maketimestamp(2024,3,0,24,-1,60) => 1709251200000
         maketimestamp(70,1,1,0,0,1.9) => 1000
         maketimestamp(300000,1,1,0,0,0) =>
         getyear(-1) => 1969
         getsecond(-1) => 59
         getyear(8640000000000000) => 275760
         getyear(8640000000000001) =>",
    );
}

#[test]
fn the_clock_and_the_seed_can_be_set() {
    let mut settings = Settings::default();
    settings.clock = Some(1_700_000_000_000);
    settings.seed = Some(7);
    let call = |text| try_call(text, Dialect::Textbook, &settings).unwrap();
    assert_eq!(call("timestamp()"), "1700000000000");
    assert_eq!(call("random()"), call("random()"));
    let world = World::new(Dialect::Textbook, &settings);
    let picks: std::collections::BTreeSet<_> = (0..100).map(|_| world.pick(3)).collect();
    assert_eq!(picks, [0, 1, 2].into());
}

#[test]
fn huge_results_stop_at_the_memory_limit() {
    let mut settings = Settings::default();
    settings.max_memory = 1 << 20;
    let world = World::new(Dialect::Textbook, &settings);
    let grow = |start: &str, step: fn(Context<'_>, &[Value]) -> Outcome| {
        let mut terms = Terms::new();
        let start = Reader::new(Dialect::Textbook).term(start, &mut terms).unwrap();
        let context = Context { terms: &terms, world: &world };
        (0..64)
            .try_fold(start, |value, _| step(context, &[value, value]).map(Option::unwrap))
            .map_err(|fault| *fault)
    };
    assert_eq!(grow("a", functions::stringappend), Err(Fault::Memory));
    assert_eq!(grow("[a]", functions::append), Err(Fault::Memory));

    let terms = Terms::new();
    let shared = (0..64).fold(Value::NIL, |value, _| terms.list(&[value], value));
    let printed = functions::stringify(Context { terms: &terms, world: &world }, &[shared]);
    assert_eq!(printed, Err(Box::new(Fault::Memory)));
}

#[test]
fn the_registry_tells_the_truth() {
    let mut terms = Terms::new();
    let samples = format!(r#"[0,-1,2.50,1073741823,{},a,"(","1",[],[1,2],[f,a],a!b,f(a)]"#, "9".repeat(101));
    let samples = Reader::new(Dialect::Textbook).term(&samples, &mut terms).unwrap();
    let samples: Vec<_> = terms.items(samples).collect();
    let context = Context { terms: &terms, world: &World::new(Dialect::Textbook, &Settings::default()) };
    for predefined in ALL {
        for (&first, &other) in samples.iter().flat_map(|a| samples.iter().map(move |b| (a, b))) {
            let mut arguments = vec![first];
            let arity = predefined.signature.arity();
            arguments.resize(if arity.allows(2) { 2 } else { arity.least() }, other);
            let call = terms.show_atom(predefined.name, &arguments);
            match (predefined.call)(context, &arguments) {
                Err(_) => assert!(predefined.fallible, "{call}"),
                Ok(Some(value)) if predefined.is_test() => assert_eq!(value, Value::NIL, "{call}"),
                Ok(Some(value)) => {
                    assert!(predefined.inventive || arguments.contains(&value), "{call}");
                    let again = Reader::new(Dialect::Textbook).intern_term(&terms.show(value), &terms);
                    assert_eq!(again, Ok(value), "{call}");
                }
                Ok(None) => {}
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_timestamp_gives_back_its_date(year in 100..200_000, month in 1..=12, day in prop_oneof![Just(1), 1..=28]) {
        let stamp = call(&format!("maketimestamp({year},{month},{day},23,59,58)"));
        let parts = ["year", "month", "date", "hour", "minute", "second"].map(|part| call(&format!("get{part}({stamp})")));
        prop_assert_eq!(parts, [year, month, day, 23, 59, 58].map(|part| part.to_string()));
    }
}
