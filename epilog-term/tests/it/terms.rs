use std::collections::HashSet;

use epilog_term::reader::Reader;
use epilog_term::{Dialect, Node, Shape, Term, Terms, Text, Value, image};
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
fn text_from_rust_has_its_accents_joined() {
    let pieces = "Jose\u{301}";
    let whole = Term::string("Jos\u{e9}");
    assert_eq!(Term::string(pieces), whole);
    assert_eq!(Term::from(pieces), whole);
    assert_eq!(term(&format!("\"{pieces}\"")), whole);
    assert_eq!(whole, pieces);

    let mut terms = Terms::new();
    let value = terms.add_term(&whole);
    assert_eq!(terms.add_text(pieces, Dialect::Textbook), value);
    assert_eq!(terms.intern_text(pieces, Dialect::Textbook), value);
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
    let mut reader = Reader::new(Dialect::Textbook);
    let mut terms = Terms::new();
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
        let first = terms.term(low);
        let second = terms.term(low);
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
fn young_terms_keep_their_values_and_truncation_frees_them() {
    let mut terms = Terms::new();
    let kept = terms.add_term(&term("f(a)"));
    let len = terms.values().len();
    let young = terms.intern_term(&term(r#"g("long enough to need a hash",f(a),3000000000)"#));
    let shown = terms.show(young);
    assert_eq!(terms.clone().show(young), shown);
    terms.settle();
    assert_eq!(terms.show(young), shown);

    terms.truncate(len);
    assert_eq!(terms.find(Node::Text(Text::Symbol, "g")), None);
    assert_eq!(terms.add_constant("h").index(), len);
    assert_eq!(terms.add_term(&term("f(a)")), kept);
}

#[test]
fn an_image_gives_each_term_its_value_again() {
    let mut terms = Terms::new();
    let value = terms.add_term(&term(r#"f(a,"a",1.50,[7])"#));
    let copy = image::read_terms(&image::write_terms(&terms));
    assert_eq!(copy.term(value), terms.term(value));
    assert_eq!(
        image::read_facts(&image::write_facts(&[vec![value], vec![Value::NIL]])),
        (2, vec![value, Value::NIL])
    );
    assert_eq!(image::read_facts(&image::write_facts(&[])), (0, vec![]));
}

#[test]
fn shared_parts_are_visited_once() {
    let mut terms = Terms::new();
    let huge = (0..200).fold(Value::NIL, |value, _| terms.list(&[value], value));
    let first = terms.term(huge);
    let second = terms.term(huge);
    assert!(first == second && first.cmp(&second).is_eq());
    assert_eq!(terms.add_term(&first), huge);
}

const NAME: &str = "[a-c][a-cA_.0-9]{0,2}|e|nil|cons|[0-9]{1,2}[_.]|a{14,16}[ab]";

fn any_term() -> impl Strategy<Value = Term> {
    let constant = prop_oneof![
        NAME.prop_map(|name| Term::symbol(&name).unwrap()),
        r"-?[0-9]{1,21}(\.[0-9]{1,2})?".prop_map(|number| Term::number(&number).unwrap()),
        (-2..3).prop_map(Term::from),
        r#"[a"\\%\x00-\x1f\x7f-\xa0\u{301}\u{2028}😀]{0,4}"#.prop_map(|text| Term::string(&text)),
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
        let fact = terms.show_atom("p", &[value]);
        let mut reader = Reader::new(Dialect::Textbook);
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
