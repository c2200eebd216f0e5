use epilog_term::reader::{MAX_DEPTH, Reader};
use epilog_term::{Dialect, Terms};

/// The facts as they print, or the error.
fn read(text: &str, dialect: Dialect) -> String {
    let (mut reader, mut terms, mut printed) = (Reader::new(dialect), Terms::new(), Vec::new());
    let mut facts = reader.facts(text);
    loop {
        match facts.next(&mut terms) {
            Ok(Some(fact)) if fact.variable.is_some() => printed.push("skipped".to_owned()),
            Ok(Some(fact)) => printed.push(terms.show_atom(fact.name, fact.arguments)),
            Ok(None) => return printed.join(" "),
            Err(error) => return error.to_string(),
        }
    }
}

#[test]
fn facts_are_read_in_all_their_forms() {
    for (text, facts) in [
        ("\u{feff}p. q() r (a , b).\r\n% s(c)\rt", "p q r(a,b) t"),
        ("claim.policy(a.,2_a_1,1.,1.5.2) a.b.", "claim.policy(a.,2_a_1,1.,1.5.2) a.b"),
        ("p(0,007,-0,-3,1.10,999999999,1073741824)", "p(0,007,-0,-3,1.10,999999999,1073741824)"),
        ("p([],[a,[b]],a![b],a!b!c,(a!b)!c,f())", "p([],[a,[b]],[a,b],a!b!c,(a!b)!c,f)"),
        (r#"p("\d%",e,e"\/\ud83d\ude00",e"\"\u0001")"#, r#"p("\d%",e,"/😀",e"\"\u0001")"#),
        ("p(nil,cons(a,nil))", "p(nil,cons(a,nil))"),
    ] {
        assert_eq!(read(text, Dialect::Textbook), facts);
    }
}

#[test]
fn the_dialect_is_looser() {
    let text = "p(61+,and/or,2020-01-01,cons(a,nil),cons(a)) q(f(X)) r";
    assert_eq!(read(text, Dialect::EpilogJs), "p(61+,and/or,2020-01-01,[a],cons(a)) skipped r");
}

#[test]
fn an_error_names_its_place_and_cause() {
    for (text, error) in [
        ("p(a)\r\nq(\"é\" b)", "line 2, column 7: expected `,` or `)`, but found `b`"),
        ("p(a,)", "line 1, column 5: expected a term"),
        ("p(a", "line 1, column 4: expected `,` or `)`, but found the end"),
        ("p(a,Bob)", "line 1, column 5: `Bob` is a variable"),
        ("p(X) :- q(X)", "line 1, column 6: only facts"),
        ("p(a-b)", "line 1, column 4: expected `,` or `)`, but found `-`; text that is not a name"),
        ("p(-a)", "line 1, column 3: a `-` must begin a number"),
        ("p(1(a))", "line 1, column 4: expected `,` or `)`"),
        ("12(a)", "line 1, column 1: expected a fact"),
        ("p(\"a)", "line 1, column 3: this string has no closing"),
        (r#"p(e"\ud800")"#, "line 1, column 5: the escapes are"),
        ("p(e\"\\", "line 1, column 3: this string has no closing"),
    ] {
        let found = read(text, Dialect::Textbook);
        assert!(found.starts_with(error), "{text}: {found}");
    }
}

#[test]
fn nesting_is_limited_and_length_is_not() {
    let nested = |depth| format!("{}a{}", "p(".repeat(depth), ")".repeat(depth));
    assert_eq!(read(&nested(MAX_DEPTH), Dialect::Textbook), nested(MAX_DEPTH));
    assert!(read(&nested(MAX_DEPTH + 1), Dialect::Textbook).contains("nested more than 1000 deep"));
    for long in [format!("p([{}a])", "a,".repeat(50_000)), format!("p({}a)", "a!".repeat(50_000))] {
        assert_eq!(read(&long, Dialect::Textbook), long);
    }
}

#[test]
fn a_goal_checks_its_repeated_variables() {
    let (mut reader, mut terms) = (Reader::new(Dialect::Textbook), Terms::new());
    let goal = reader.goal("p(X,f(_,X),_,a).", &mut terms).unwrap().unwrap();
    assert_eq!(terms.show_atom(&goal.name, &goal.arguments), "p(_,f(_,_),_,a)");
    for (answer, admitted) in [("p(1,f(2,1),3,a)", true), ("p(1,f(1,2),1,a)", false)] {
        let answer = reader.atom(answer, &mut terms).unwrap();
        assert_eq!(goal.admits(&terms, answer.arguments), admitted);
    }
}

#[test]
fn more_than_an_atom_is_left_to_the_grammar() {
    let (mut reader, mut terms) = (Reader::new(Dialect::Textbook), Terms::new());
    for text in
        ["p(X) & q(X)", "~p(a)", "(p | q)", "goal(X) :- p(X)", "evaluate(countofall(X,p(X) & q(X)),N)"]
    {
        assert_eq!(reader.goal(text, &mut terms), Ok(None), "{text}");
    }
    assert!(reader.goal("p(X", &mut terms).is_err());
}
