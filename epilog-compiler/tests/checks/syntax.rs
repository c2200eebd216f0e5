//! What parses, and what is said of what does not.

use crate::{checked, clean, expect};

/// The facts of the first predicate, as they print.
fn facts(text: &str) -> String {
    let checked = checked(text).0;
    let program = checked.program.as_ref().unwrap_or_else(|| panic!("{}", checked.render()));
    let name = &program.schema.predicates.raw[0].name;
    let shown =
        program.predicates.raw[0].facts.iter().map(|fact| program.terms.show_atom(name, &fact.arguments));
    shown.collect::<Vec<_>>().join(" ")
}

#[test]
fn terms_are_read_as_they_are_spelled() {
    assert_eq!(facts("p(1.10) p(1.1) p(-3) p(art) p(\"art\")"), "p(1.10) p(1.1) p(-3) p(art) p(\"art\")");
    assert_eq!(facts("claim.policy(2_a_1,01_08_2023,cs.151)."), "claim.policy(2_a_1,01_08_2023,cs.151)");
    assert_eq!(facts("p(a!b![]) p([a,b]) p([ ])"), "p([a,b]) p([])");
    assert_eq!(facts(r#"p("\d % kept") p(e"say \"hi\"\n")"#), r#"p("\d % kept") p(e"say \"hi\"\n")"#);
    assert_eq!(facts("q(). q. % p(a)\nq"), "q");
    assert_eq!(facts("#![dialect(epilogjs)] p(follow-up,a/b,cons(a,nil))"), "p(follow-up,a/b,[a])");
}

#[test]
fn every_kind_of_sentence_parses() {
    clean(&[
        "",
        "v(X) :- p(X) & ~(q(X) | r(X) & s(X)).\n\u{a0}w :- v(_)",
        "a(X) :: p(X) ==> ~p(X) & b  b :: q",
        "half(X) := quotient(X,2)",
        "#[base] p(A,B) #[given(N)] v(N,M) v(N,M) :- evaluate(plus(N,1),M)",
        "#![dialect(epilogjs)] definition(f(X),X) v(X) :- and(p(X),not(q(X))) a :: p(X) ==> -p(X) & +q(X)",
    ]);
}

#[test]
fn a_stray_operator_is_blamed_and_not_the_rule_that_it_swallows() {
    expect(
        "syntax",
        &[
            ("v(X) :- p(X) «&\n\nw(X) :- v(X)", "nothing follows this `&` but the next rule"),
            ("v(X) «:-\n% to do\nw(X) :- p(X)", "nothing follows this `:-`"),
            ("u(X) :- p(X) «&\nv(X) :- p(X) «|\nw(X) :- u(X) & v(X)", "remove the `|`"),
            ("v(X) :- p(X) «&", "the end of the rules"),
            ("v(X) :- p(X«,)", "nothing follows this `,`"),
            ("v(X) :- p(X) &«& q(X)", "doubled"),
        ],
    );
}

#[test]
fn a_missing_operator_is_found() {
    expect(
        "syntax",
        &[
            ("v(X,Y) :- p(X) «q(Y) & r(Y)", "add `&` before it"),
            ("v(X,Y) :-\n  p(X)\n  % and\n  «q(Y) & r(Y)", "add `&` before it"),
            ("v(X) :- p(X) «~q(X)", "is an `&` missing"),
            ("v(X) :- p(X)\n\np(a) «& p(b)", "belong to no rule"),
            ("p(a «b)", "`,` or `)` is missing"),
            ("p(X) «==> q(X)", "have no action"),
        ],
    );
}

#[test]
fn habits_from_other_languages_get_advice() {
    expect(
        "syntax",
        &[
            ("v(X) :- p(X)«, q(X)", "joined with `&`"),
            ("v(X) :- p(X) «; q(X)", "joined with `|`"),
            ("v(X) :- p(X) & «\\+ q(X)", "written with `~`"),
            ("v(X) :- p(X) & X «!= a", "distinct(X,Y)"),
            ("v(X) :- p(X) & X «< 3", "less(X,Y)"),
            ("v(X) «<- p(X)", "takes `:-`"),
            ("«// note\np(a)", "starts with `%`"),
            ("p(«'a')", "straight double quotes"),
            ("p(caf«é)", "other text goes in double quotes"),
            ("p(follow«-up)", "`epilogjs` dialect"),
            ("p(2023«-01-05)", "in a name or a date"),
            ("p(«.5)", "like `0.5`"),
            ("v(X) :- «Item.type(X)", "as in `item.type`"),
            ("p(a)«\u{200b}", "U+200B"),
        ],
    );
}

#[test]
fn brackets_and_strings_must_close() {
    expect(
        "syntax",
        &[
            ("p«(a,b\nq(c)", "never closed"),
            ("rate«(5%)\nq(c)", "write a percentage as a number"),
            ("p([a«))", "does not match"),
            ("p(a)«)", "no bracket is open"),
            ("p(«\"open)\nq(a)", "no closing"),
            ("p(e\"«\\q\")", "not an escape"),
        ],
    );
}

#[test]
fn parts_must_have_their_shapes() {
    expect(
        "syntax",
        &[
            ("«~p(a)", "cannot be negated"),
            ("v(X) :- p(X) & «X", "cannot be a subgoal"),
            ("a :: p ==> «q | r", "cannot be an effect"),
            ("v :- p «==> q", "does not follow"),
            ("«#[key] p(A)", "not a declaration"),
            ("#[base] p(A,«A)", "different variable"),
            ("#[given(«M)] v(N)", "no argument has this name"),
            ("#![dialect(«prolog)]", "no such dialect"),
            ("#![allow(«unsafe)]", "errors cannot be allowed"),
        ],
    );
}

#[test]
#[cfg(feature = "regex")]
fn a_constant_pattern_is_checked() {
    expect("syntax", &[("v(M) :- p(X) & evaluate(matches(X,«\"(a\"),M)", "regular expression")]);
}

#[test]
fn one_pass_finds_every_mistake() {
    let text = "a(X) :- p(X), q(X)\nb(X) :- ~p(X)\nc(X) :- p(X\nd(X) :- p(X,X) & p(X) & a(X)\ne :- ~e";
    let codes: Vec<_> = checked(text).0.diagnostics.iter().map(|found| found.code.name()).collect();
    assert_eq!(codes, ["syntax", "unsafe", "syntax", "arity", "unstratified"]);
}
