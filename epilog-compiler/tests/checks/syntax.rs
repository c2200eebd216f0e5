//! What parses, and what is said of what does not.

use epilog_compiler::sources::Span;
use epilog_compiler::syntax::{self, PhraseKind, Sentence};
use epilog_compiler::{QueryChecker, Source};
use epilog_term::Dialect;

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

fn quoted(sources: &[Source], span: Span) -> &str {
    &sources[span.source.index()].text[span.start..span.end]
}

#[test]
fn comments_and_good_sentences_are_kept_among_broken_ones() {
    let sources = [
        Source::new(
            "one",
            "% heading\np(a,,b) % broken\nq(\"5% of it\")\nv(X) :-   % why\n  q(X)\nw(X :- q(X)",
        ),
        Source::new("two", "#[base] #[given(A)] r(A;B)\ns(\"open % to the end\n#[key]\nu(A)\nt(a) %% last"),
    ];
    let parsed = syntax::parse(&sources, Dialect::Textbook);
    let comments: Vec<_> = parsed.comments.iter().map(|&span| quoted(&sources, span)).collect();
    assert_eq!(comments, ["% heading", "% broken", "% why", "%% last"]);
    let sentences = parsed.sentences.iter().filter_map(Sentence::span);
    let sentences: Vec<_> = sentences.map(|span| quoted(&sources, span)).collect();
    assert_eq!(sentences, ["q(\"5% of it\")", "v(X) :-   % why\n  q(X)", "u(A)", "t(a)"]);
    assert_eq!(parsed.damaged, ["p", "w", "r", "s", "u"]);
}

#[test]
fn a_comment_does_not_change_where_reading_goes_on() {
    expect(
        "syntax",
        &[
            ("v(X) :- p(X)«,\n  q(X) & r(X)", "joined with `&`"),
            ("v(X) :- p(X)«,\n  q(X) & r(X) % as in w :- q", "joined with `&`"),
            ("v(X) :- p(X)«,\n  q(X) & r(\"a :: b\")", "joined with `&`"),
        ],
    );
}

#[test]
fn a_rule_reaches_to_its_last_bracket() {
    for rule in ["v :- p & (q | r)", "v :- ~(p & (q | r))", "a :: (p ==> (q))", "f(X) := ((X % itself\n))"] {
        let sources = [Source::new("rules", format!("{rule}. next"))];
        let parsed = syntax::parse(&sources, Dialect::Textbook);
        assert_eq!(quoted(&sources, parsed.sentences[0].span().unwrap()), rule);
    }
}

#[test]
fn a_broken_text_still_has_its_words() {
    let mentions = syntax::mentions("v(X) :- p (a.b,\"x, y\") && -3 % q(c)\n) w", Dialect::Textbook);
    let mut shown = Vec::new();
    for mention in &mentions {
        let text = match &mention.kind {
            PhraseKind::Name(word) | PhraseKind::Variable(word) => *word,
            PhraseKind::Number(text) | PhraseKind::String(text) => text,
            other => panic!("{other:?} is no word"),
        };
        let inside = if mention.is_in_brackets { "inner " } else { "" };
        let brackets = if mention.has_arguments { "()" } else { "" };
        shown.push(format!("{inside}{text}{brackets}"));
    }
    assert_eq!(shown, ["v()", "inner X", "p()", "inner a.b", "inner x, y", "-3", "w"]);
}

#[test]
fn in_the_dialect_a_number_may_begin_with_its_point() {
    assert_eq!(facts("#![dialect(epilogjs)] p(.5,[-.25],f(.10))"), "p(0.5,[-0.25],f(0.10))");
    clean(&["#![dialect(epilogjs)] half := .5. share(S) :- evaluate(times(half,.1),S)"]);
    // After a sentence, the point is its full stop.
    assert_eq!(facts("#![dialect(epilogjs)] 5p(a).5p(b) .5p(c)"), "5p(a) 5p(b) 5p(c)");
    expect(
        "syntax",
        &[
            ("#![dialect(epilogjs)] p(«.5x)", "like `0.5`"),
            ("#![dialect(epilogjs)] p«(. 5)", "nothing follows"),
        ],
    );
}

#[test]
fn accents_are_joined_to_their_letters() {
    assert_eq!(facts("p(\"Zu\u{308}rich\") p(\"Zürich\") p(e\"Zu\\u0308rich\")"), "p(\"Zürich\")");
    assert_eq!(facts("p(\"\u{1112}\u{1161}\u{11ab}\")"), "p(\"한\")");
    // The `n` of an escape is no letter.
    assert_eq!(facts("p(e\"\\n\u{303}\")"), "p(e\"\\n\u{303}\")");
    expect("syntax", &[("p(\"e\u{301}e\u{301}\" «x)", "1:10"), ("p(caf«e\u{301})", "`é` cannot stand here")]);
}

#[test]
fn a_comment_may_not_go_on_after_another_kind_of_line_break() {
    for line_break in ['\u{b}', '\u{c}', '\u{85}', '\u{2028}', '\u{2029}'] {
        let code = format!("U+{:04X}", u32::from(line_break));
        expect(
            "syntax",
            &[
                (&format!("% Late claims.«{line_break}excluded(C) :- late(C)"), &code),
                (&format!("p % one{line_break}  % two{line_break}«{line_break} q"), "ordinary line break"),
            ],
        );
        clean(&[&format!("p % one{line_break}% two{line_break} \nq{line_break}r")]);
        expect("layout", &[(&format!("v :- p{line_break}  «q"), "looks like a subgoal")]);
    }
    assert_eq!(facts("p(a) % one\rp(b)"), "p(a) p(b)");

    let program = checked("p(a)").0.program.unwrap();
    let refusal = QueryChecker::new(program.into()).check("p(X) % all\u{2028}& ~p(a)").err().unwrap();
    assert!(refusal.contains("U+2028"), "{refusal}");
}

#[test]
fn what_a_word_processor_put_in_is_named() {
    expect(
        "syntax",
        &[
            ("v(X) :«\u{2013} p(X)", "an en dash (U+2013)"),
            ("v(X) :«\u{2212} p(X)", "write `:-`"),
            ("v(X) «\u{ff1a}\u{2014} p(X)", "write `:-`"),
            ("v(X) :«\u{200b}- p(X)", "a zero-width space (U+200B)"),
            ("a :: p ==«\u{ff1e} q", "write `==>`"),
            ("a :: p «\u{f0e8} q", "an arrow (U+F0E8)"),
            ("a :: p «⇒ q", "write `==>`"),
            ("a :: p «→ q", "effects follow `==>`"),
            ("a :: p «\u{2013}> q", "effects follow `==>`"),
            ("v(X) «← p(X)", "takes `:-`"),
            ("v(C) :- claim«© & p(C)", "write `(C)`"),
            ("p(«\u{2212}5)", "a plain hyphen"),
            ("p(-«\u{200e}5)", "U+200E"),
            ("p(follow«\u{2011}up)", "write `_` in a name"),
            ("#![dialect(epilogjs)] p(follow«\u{2011}up)", "a plain hyphen"),
            ("p(«“Bern”)", "a curly quote (U+201C)"),
            ("p(\"Bern«”)", "does not close text"),
            ("p(\"Bern«”,\"Basel\")", "does not close text"),
            ("p(«‘a’)", "straight double quotes"),
            ("p([a,«…])", "an ellipsis (U+2026)"),
            ("p«（a）", "write a plain `(`"),
            ("p(a«，b)", "write a plain `,`"),
            ("#«［base］ p(A)", "write a plain `[`"),
            ("«％ note\np(a)", "write a plain `%`"),
            ("«\u{441}laim(a)", "write a plain `c`"),
            ("p(«сумма)", "other text goes in double quotes"),
            ("pre«\u{ad}mium(a)", "a soft hyphen (U+00AD)"),
            ("v(X) :- p(X) & «\u{202e}q(X)", "U+202E"),
            ("p(a)\n«\0\0", "a zero byte"),
            ("p(a«\u{fe0f})", "U+FE0F"),
        ],
    );
    clean(&["v(X)\u{a0}:-\u{202f}p(X)\u{3000}& q(\"“–…”\")"]);
}

#[test]
fn an_invisible_character_that_the_grammar_allows_gets_a_warning() {
    expect(
        "invisible",
        &[
            ("excluded(\"flood«\u{200b}\")", r#"e"\u200b""#),
            ("excluded(\"pre«\u{ad}existing\")", "a soft hyphen"),
            ("p(\"a«\0\")", "a zero byte"),
            ("p(\"one«\u{2028}two\")", "a line break"),
            ("p(\"«\u{200e}Bern\")", "U+200E"),
            ("v :- role(\"user«\u{202e} \u{2066}\") & admin", "U+202E"),
            ("p % «\u{202e}dedulcxe", "the order in which the line is shown"),
            ("pa«\u{feff}rent(a)", "splits this name in two"),
        ],
    );
    clean(&[
        "p(\"می\u{200c}خواهم\") p(\"👩\u{200d}💻\") p(\"10\u{a0}000\") p(\"a\tb\") p(e\"a\\u200b\")",
        "p(a) % \u{2067}שלום\u{2069} \u{200b}\n\u{feff}q(a)",
        "#![allow(invisible)] p(\"a\u{200b}\")",
    ]);
}
