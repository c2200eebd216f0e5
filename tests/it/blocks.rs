//! What can be written inside `epilog!`.

use epilog::{Answers, epilog};

fn shown<const N: usize>(answers: Result<Answers<N>, epilog::Error>) -> String {
    let rows = answers.unwrap().map(|row| row.map(|term| term.to_string()).join(","));
    rows.collect::<Vec<_>>().join(" ")
}

#[test]
fn tokens_keep_their_spelling() {
    epilog! {
        mod rules;
        item(1.10) item(-3) item(007) item(2_a_1) item(cs.151) item(a![b]) item("two words") item(0x1f).
        claim.policy(X) :- item(X).
        type(self) :- item(1.10)
    }
    let state = rules::State::new();
    assert_eq!(
        shown(state.query(rules::claim_policy(..))),
        r#"-3 1.10 007 0x1f 2_a_1 cs.151 "two words" [a,b]"#
    );
    assert_eq!(shown(state.query(rules::r#type(..))), "self");
}

#[test]
fn comments_end_with_their_line() {
    epilog! {
        mod rules;
        item(a) // item(b)
        /// item(c)
        item(d) % item(e) include!("absent") r"item(f)"
        /* item(g) */ item(h) % a 5" pipe
        item(i) % and a 6" pipe
        item("100%") item(j)
    }
    assert_eq!(shown(rules::State::new().query(rules::item(..))), r#"a d h i j "100%""#);
}

#[test]
fn files_strings_and_tokens_make_one_program() {
    epilog! {
        mod rules;
        include!("tests/it/roads.epilog");
        r#"road(cork,2east) road(cork,"\d")"#;
        road(cork,r#"say "hi""#)
        label := r"a\b"
        onward(Y) :- road(kildare,X) & road(X,Y) | evaluate(label,Y)
    }
    assert_eq!(shown(rules::State::new().query(rules::onward(..))), r#"2east "\d" "a\b" e"say \"hi\"""#);
}

#[test]
fn a_setting_may_come_before_the_header() {
    epilog! {
        #![dialect(epilogjs)]
        mod rules;
        visit(follow-up)
        swap(X) :: seen(X) ==> -seen(X) & +done(X)
    }
    let mut state = rules::State::new();
    state.insert(rules::seen("a"));
    state.apply(rules::swap("a")).unwrap();
    assert_eq!(state.to_string().trim(), "done(a)");
    assert_eq!(shown(state.query(rules::visit(..))), "follow-up");
}

#[test]
fn another_macro_may_put_the_rules_together() {
    macro_rules! limited {
        ($name:ident, $limit:expr, $($amount:literal)*) => {
            epilog! {
                mod $name;
                $(claim.amount($amount))*
                any :- claim.amount(_).
                small(X) :- claim.amount(X) & less(X,$limit) & any.
                large(X) :- claim.amount(X) & ~small(X)
            }
        };
    }
    limited!(rules, 2.5, 1 -2 2.50 3);
    let state = rules::State::new();
    assert_eq!(shown(state.query(rules::small(..))), "-2 1");
    assert_eq!(shown(state.query(rules::large(..))), "2.50 3");
}

#[test]
fn rules_that_another_macro_passes_on_keep_their_full_stops() {
    macro_rules! with_a_rule {
        ($suffix:ident, $($rest:tt)*) => {
            epilog! { mod rules; $($rest)* claim.$suffix(X) :- item(X) & open }
        };
    }
    with_a_rule!(due, open :- late. item(a). late. item(b));
    assert_eq!(shown(rules::State::new().query(rules::claim_due(..))), "a b");
}

#[test]
fn accents_are_joined_in_every_kind_of_string() {
    // In each `Zürich` of the block, the accent is a character of its own.
    epilog! {
        mod rules;
        plain("Zürich")
        raw(r"Zürich")
        r#"quoted("Zürich")"#
        town(T) :- plain(T) & raw(T) & quoted(T)
    }
    assert_eq!(shown(rules::State::new().query(rules::town(..))), "\"Z\u{fc}rich\"");
}
