use std::collections::HashSet;

use epilog_term::reader::Reader;
use epilog_term::{Dialect, Shape, Term, Terms, Value};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::seeded;

fn term(text: &str) -> Term {
    text.parse().unwrap()
}

#[test]
fn the_standard_order() {
    let sorted = r#"[-10,-9.5,-0,0,0.0,01,1,1.0,1.1,1.10,9,2000000000,99999999999999999999,
        1a,[],a,ab,b,"","1","a",[a],[a,b],[b],f(z),f(a,a),f(a,b),g(a)]"#;
    let sorted = term(sorted);
    let sorted: Vec<_> = sorted.items().unwrap().collect();
    for (i, a) in sorted.iter().enumerate() {
        for (j, b) in sorted.iter().enumerate() {
            assert_eq!(a.cmp(b), i.cmp(&j), "{a} and {b}");
        }
    }
}

#[test]
fn text_is_a_symbol_a_number_or_else_a_string() {
    let texts = ["art", "Art", "-1.50", "12", "p(a)", "", "a-b", "[]", "_", "nil"];
    assert_eq!(Term::list(texts).to_string(), r#"[art,"Art",-1.50,12,"p(a)","","a-b","[]","_",nil]"#);
    assert_eq!(Term::from_text("a-b", Dialect::EpilogJs).shape(), Shape::Symbol("a-b"));
    assert_eq!(Term::from_text("nil", Dialect::EpilogJs).shape(), Shape::Nil);
    assert_eq!(Term::from("5000000000"), Term::from(5_000_000_000_u64));
    assert_eq!(Term::from(u64::MAX).shape(), Shape::Decimal("18446744073709551615"));
    assert!(["Art", "", "7", "-7", "a b", "_"].iter().all(|name| Term::symbol(name).is_err()));
    assert!(Term::number("1e3").is_err());
}

#[test]
fn accessors_and_comparisons() {
    assert_eq!(
        [term("07"), term("7.00"), term("7.5"), term("a")].map(|t| t.as_i64()),
        [Some(7), Some(7), None, None]
    );
    assert_eq!(term("-2.5").as_f64(), Some(-2.5));
    assert!(term("7") == 7 && term("7") == "7" && term("07") != 7 && term(r#""a b""#) == "a b");
    assert!(term("a!b").items().is_none());
    assert_eq!(format!("{:>6}", term("f(a)")), "  f(a)");
}

#[test]
fn blanks_unify_with_anything() {
    let (mut reader, mut terms) = (Reader::new(Dialect::Textbook), Terms::new());
    let values = reader.goal("p(f(_,b,_),f(a,_,_),f(c,c,_))", &mut terms).unwrap().unwrap().arguments;
    assert_eq!(terms.unify(values[0], values[1]).map(|value| terms.show(value)).as_deref(), Some("f(a,b,_)"));
    assert_eq!(terms.unify(values[0], values[2]), None);
    assert!(terms.matches(values[0], values[1]) && !terms.matches(values[1], values[2]));
    assert_eq!(terms.unify(Value::ANY, Value::left_by(3)), Some(Value::left_by(3)));
    assert_eq!(terms.unify(Value::left_by(3), Value::ANY), Some(Value::left_by(3)));
}

#[test]
fn deep_terms_do_not_overflow_the_stack() {
    const DEPTH: usize = 20_000;
    let work = |place: usize| {
        let mut terms = Terms::new();
        let [a, b] = ["a", "b"].map(|name| terms.add_constant(name));
        let wrap = |inner, _| terms.compound(Value::CONS, &[[inner, a], [a, inner]][place]);
        let [low, high, open] = [a, b, Value::ANY].map(|core| (0..DEPTH).fold(core, wrap));
        assert!(terms.compare(low, high).is_lt() && terms.matches(open, low));
        assert_eq!(terms.unify(open, high), Some(high));
        let (first, second) = (terms.term(low), terms.term(low));
        assert!(first < terms.term(high));
        assert_eq!(first.to_string(), terms.show(low));
        assert_eq!(terms.add_term(&first), low);
        assert_eq!(HashSet::from([first, second]).len(), 1);
    };
    for place in [0, 1] {
        std::thread::Builder::new().stack_size(512 << 10).spawn(move || work(place)).unwrap().join().unwrap();
    }
}

#[test]
fn shared_parts_are_visited_once() {
    let mut terms = Terms::new();
    let huge = (0..200).fold(Value::NIL, |value, _| terms.list(&[value], value));
    let (first, second) = (terms.term(huge), terms.term(huge));
    assert!(first == second && first.cmp(&second).is_eq());
    assert_eq!(terms.add_term(&first), huge);
}

const NAME: &str = "[a-c][a-cA_.0-9]{0,2}|e|nil|cons|[0-9]{1,2}[_.]|a{14,16}[ab]";

fn any_term() -> impl Strategy<Value = Term> {
    let constant = prop_oneof![
        NAME.prop_map(|name| Term::symbol(&name).unwrap()),
        r"-?[0-9]{1,21}(\.[0-9]{1,2})?".prop_map(|number| Term::number(&number).unwrap()),
        (-2..3).prop_map(Term::from),
        r#"[a"\\%\x00-\x1f\x7f-\xa0\u{2028}😀]{0,4}"#.prop_map(|text| Term::string(&text)),
    ];
    constant.prop_recursive(4, 24, 3, |inner| {
        prop_oneof![
            (NAME, vec(inner.clone(), 0..3)).prop_map(|(name, inner)| Term::compound(&name, inner).unwrap()),
            vec(inner.clone(), 0..3).prop_map(Term::list),
            (inner.clone(), inner).prop_map(|(head, rest)| term(&format!("({head})!{rest}"))),
        ]
    })
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn printing_then_reading_gives_the_same_term(original in any_term()) {
        prop_assert_eq!(&term(&original.to_string()), &original);
        let mut terms = Terms::new();
        let value = terms.add_term(&original);
        let (mut reader, fact) = (Reader::new(Dialect::Textbook), terms.show_atom("p", &[value]));
        prop_assert_eq!(reader.atom(&fact, &mut terms).unwrap().arguments, &[value]);
        prop_assert_eq!(terms.term(value), original);
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 32, ..seeded() })]

    #[test]
    fn rows_sort_as_their_terms_do(mut cells in vec(any_term(), 0..120), width in 1..6_usize) {
        cells.truncate(cells.len() / width * width);
        let mut terms = Terms::new();
        let mut values: Vec<_> = cells.iter().map(|cell| terms.add_term(cell)).collect();
        terms.sort_rows(&mut values, width);
        let mut rows: Vec<_> = cells.chunks(width).collect();
        rows.sort();
        prop_assert_eq!(values.iter().map(|&value| terms.term(value)).collect::<Vec<_>>(), rows.concat());
    }
}
