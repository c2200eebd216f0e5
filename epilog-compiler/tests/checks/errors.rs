//! The errors of rules that parse.

use crate::{checked, clean, expect};

#[test]
fn a_message_shows_the_rule_and_the_fix() {
    let report = checked("person(art)\nchildless(X) :- person(X) & ~parent(X,Y)").0.render();
    let expected = "\
error[unsafe]: `Y` appears only under a negation
 --> rules:2:39
  |
2 | childless(X) :- person(X) & ~parent(X,Y)
  |                                       ^ nothing gives `Y` a value
  |
  = help: to say that there is no such `Y`, write `~parent(X,_)`";
    assert_eq!(report.trim_end(), expected);
}

#[test]
fn an_unbound_variable_is_reported_once_at_its_cause() {
    expect(
        "unsafe",
        &[
            ("v(X,«Z) :- p(X)", "is in the head"),
            ("p(«Art)", "a fact cannot hold"),
            ("v(«X) :- p(X) | q(_)", "only some of the alternatives"),
            ("v(X,Y) :- p(X) & ~q(«Y) & ~r(Y)", "a negation cannot give"),
            ("v(X) :- p(X) & less(X,«Y)", "`less` needs a value"),
            ("v(B) :- evaluate(plus(«Y,1),A) & evaluate(plus(A,1),B)", "is evaluated, but has no value"),
            ("v(A) :- evaluate(plus(«B,1),A) & evaluate(plus(A,1),B)", "needed to compute itself"),
            ("v(N) :- evaluate(countofall(X,p(X,«Y)),N)", "for each"),
            ("v(N) :- evaluate(setofall(«X,q(a)),N)", "in the template"),
            ("f(X) := plus(X,«Y)", "not an argument of the function"),
            ("a(X) :: p(X) ==> q(«Z)", "in an effect"),
            ("a(X) :: ~p(X,«_)", "cannot hold `_`"),
            ("v(«Claim) :- p(Cliam)", "did you mean `Cliam`"),
            ("#[given(N)] v(N) v(N) :- less(N,3) w(N) :- v(«N)", "must be given"),
            ("#![dialect(epilogjs)] #[given(N)] v(N) v(N) :- less(N,3) w :- v(«N)", "must be given"),
        ],
    );
}

#[test]
fn the_hint_for_what_a_caller_would_bind_names_both_remedies() {
    let rule = "adult(Age) :- leq(18,«Age)";
    expect("unsafe", &[(rule, "`#[given(Age)] adult(Age)`"), (rule, "the `epilogjs` dialect")]);
    clean(&[&format!("#[given(Age)] adult(Age) {rule}"), &format!("#![dialect(epilogjs)] {rule}")]);
}

#[test]
fn safety_does_not_depend_on_the_order_of_subgoals() {
    clean(&[
        "v(Z) :- ~q(Z) & evaluate(plus(Y,1),Z) & same(Y,X) & p(X)",
        "v(X,Y) :- (same(Y,X) | q(Y)) & (p(X) | r(X))",
        "v(X,N) :- evaluate(countofall(Y,p(X,Y)),N) & q(X)",
        "v(X) :- member(X,L) & same(L,[a,b])",
    ]);
}

#[test]
fn a_paradox_is_shown_as_its_cycle() {
    expect(
        "unstratified",
        &[
            ("p(X) :- d(X) & ~«q(X)\nq(X) :- r(X)\nr(X) :- p(X)", "p -> ~q -> r -> p"),
            ("p(N) :- evaluate(countofall(X,«p(X)),N)", "through an aggregate"),
            ("p(N) :- evaluate(if(«p(1),2,true,3),N)", "the condition of an `if`"),
        ],
    );
    clean(&[
        "path(X,Y) :- edge(X,Y) | edge(X,Z) & path(Z,Y)  acyclic :- ~loop  loop :- path(X,X)",
        "#![dialect(epilogjs)] wins(X) :- move(X,Y) & ~wins(Y)",
    ]);
}

#[test]
fn the_odd_arity_is_blamed() {
    expect(
        "arity",
        &[
            ("v(X) :- «p(X) & p(X,X) & p(X,a)", "1 argument here and 2 elsewhere"),
            ("#[base] p(A) v(X) :- «p(X,X) & «p(X,a)", "2 arguments here"),
            ("a(X) :: p(X) ==> «a(X,X)", "2 arguments here"),
            ("v(X) :- p(X) & «distinct(X,a,b)", "mutex"),
            ("v(Y) :- p(X) & evaluate(«abs(X,X),Y)", "`abs` takes 1 argument"),
            ("f(X) := X  v(Y) :- evaluate(«f(1,2),Y)", "`f` takes 1 argument"),
            ("f(X) := if(less(X,0),0,«X)", "no condition"),
        ],
    );
    clean(&["#![dialect(epilogjs)] v(X) :- p(X) & p(X,X)", "v :- init(cell(1,1)) & cell(1)"]);
}

#[test]
fn a_name_keeps_to_its_kind() {
    expect(
        "misuse",
        &[
            ("a :: p  v :- «a", "cannot be a condition"),
            ("a :: p  b :: ~«a", "cannot be negated"),
            ("v :- p  a :: «v", "an effect cannot change it"),
            ("v :- p  «v :: q", "both an operation and a predicate"),
            ("«distinct(a,b)", "cannot be defined"),
            ("a(X) :: «same(X,b)", "cannot be an effect"),
            ("#[base] p #[base] q «p :- q", "declared base"),
            ("#[given(N)] «v(N)", "is for views"),
            ("f(L) := map(«g(1),L)", "the name of a function"),
            ("v(X) :- p(X) & «true(q(X),library)", "a dataset of a web page"),
            ("#![dialect(epilogjs)] «#![dialect(textbook)]", "two dialects"),
        ],
    );
    clean(&["less(a,b) v(X) :- less(X,_)", "abs(X,Y) := X  v(Y) :- evaluate(abs(1,2),Y)"]);
}

#[test]
fn one_declared_base_relation_asks_for_all() {
    expect(
        "undeclared",
        &[
            ("#[base] p(A) v(X) :- p(X) & «q(X,X) & q(X,a)", "#[base] q(Column1,Column2)"),
            ("#[base] parent(A,B) v(X) :- «parnet(X,_)", "did you mean `parent`"),
            ("#[base] p(A) a(X) :: «q(X)", "not declared"),
        ],
    );
}

#[test]
#[cfg(not(feature = "regex"))]
fn a_function_that_was_left_out_names_its_feature() {
    expect("feature", &[("v(M) :- p(X) & evaluate(«matches(X,\"a\"),M)", "features = [\"regex\"]")]);
}
