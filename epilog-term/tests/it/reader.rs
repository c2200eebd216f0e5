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

#[test]
fn accents_are_joined_in_every_kind_of_string() {
    let text = "p(\"Zu\u{308}rich\",e\"Zu\\u0308rich\",[f(\"\u{1112}\u{1161}\u{11ab}\")],e\"\\n\u{303}\")";
    assert_eq!(read(text, Dialect::Textbook), "p(\"Zürich\",\"Zürich\",[f(\"한\")],e\"\\n\u{303}\")");
}

#[test]
fn a_character_that_looks_like_another_is_named() {
    for (text, words) in [
        ("city(“Bern”)", ["curly quote", "straight"]),
        ("city(‘Bern’)", ["curly apostrophe", "straight"]),
        ("city(«Bern»)", ["typographic quote", "straight"]),
        ("city(\"Bern”)", ["curly quote", "straight"]),
        ("debt(a,–5)", ["en dash (U+2013)", "hyphen"]),
        ("city（bern)", ["full-width", "`(`"]),
        ("city(be\u{200b}rn)", ["zero-width space", "delete"]),
        ("city(b\u{435}rn)", ["Cyrillic", "double quotes"]),
    ] {
        let error = read(text, Dialect::Textbook);
        assert!(words.iter().all(|word| error.contains(word)), "{text}: {error}");
    }
}

#[test]
fn no_fact_is_lost_behind_an_unusual_line_break_in_a_comment() {
    for line_break in ['\u{b}', '\u{c}', '\u{85}', '\u{2028}', '\u{2029}'] {
        for text in [format!("p\n% late{line_break}q(a)"), format!("p(a,\n% late{line_break} b,\nc)")] {
            let error = read(&text, Dialect::Textbook);
            assert!(error.starts_with("line 2, column 7: this comment holds"), "{error}");
        }
        let harmless = format!("p{line_break}q % one{line_break} % two{line_break}\nr");
        assert_eq!(read(&harmless, Dialect::Textbook), "p q r");
    }
}

#[test]
fn the_dialect_takes_a_number_that_begins_with_its_point() {
    assert_eq!(read("p(.5,-.25,[.125])", Dialect::EpilogJs), "p(0.5,-0.25,[0.125])");
    assert!(read("p(.5)", Dialect::Textbook).contains("expected a term"));
    assert!(read("p(.5a)", Dialect::EpilogJs).contains("expected a term"));
}
