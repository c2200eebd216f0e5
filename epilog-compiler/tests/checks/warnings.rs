//! Each warning, what it must leave alone, and that it can be silenced.

use crate::{clean, expect};

#[track_caller]
fn warns(code: &str, cases: &[(&str, &str)]) {
    expect(code, cases);
    cases.iter().for_each(|(text, _)| clean(&[&format!("#![allow({code})]\n{text}")]));
}

#[test]
fn misspelled() {
    warns(
        "misspelled",
        &[
            ("v(X,Z) :- parent(X,Y) & «parnet(Y,Z)", "did you mean `parent`"),
            ("covered(C) :- p(C)  v(C) :- «coverd(C)", "did you mean `covered`"),
            ("isOpen :- p  v :- «isopen", "did you mean `isOpen`"),
            ("v(X) :- p(X,Y) & «distnct(X,Y)", "did you mean `distinct`"),
            ("excluded(C) :- p(C)  «exluded(C) :- q(C)  v(C) :- excluded(C)", "did you mean `excluded`"),
            ("v(Claim) :- claim(Claim) & policy(«Cliam,P) & active(P)", "did you mean `Claim`"),
            ("v :- cost(Amount) & limit(«Amout)", "did you mean `Amount`"),
            ("pay(PolicyId) :: open(«PolicyID) ==> paid", "did you mean `PolicyId`"),
        ],
    );
    clean(&[
        "line1 :- p  v :- line1 & line2",
        "part_a :- p  v :- part_a & part_b",
        "v :- xwins | owins",
        "v(Date) :- p(Date,Rate,Dates,Date2,_Dtae)",
        "row :- p  v :- row & cow",
        "#[base] parent(A) #[base] parnet(A) v(X) :- parent(X) & parnet(X)",
    ]);
}

#[test]
fn unbound_input() {
    warns(
        "unbound_input",
        &[
            ("#![dialect(epilogjs)] v(Y) :- evaluate(plus(«X,1),Y) & p(X)", "must come first"),
            ("#![dialect(epilogjs)] v(C) :- p(C,Limit) & less(1,«Limt)", "did you mean `Limit`"),
        ],
    );
    clean(&["#![dialect(epilogjs)] v(X,Y) :- evaluate(plus(X,1),Y)"]);
}

#[test]
fn unbound_argument() {
    warns(
        "unbound_argument",
        &[
            ("#![dialect(epilogjs)] v(X,«Y) :- p(X)", "matches anything"),
            ("#![dialect(epilogjs)] v(X,«Y) :- p(X)  v(X,Z) :- q(X)", "the first of 2 such rules"),
            ("#![dialect(epilogjs)] a :: p(«X)", "this effect is an error"),
        ],
    );
    clean(&["#![dialect(epilogjs)] equal(X,X)", "#![dialect(epilogjs)] #[given(Y)] v(X,Y) v(X,Y) :- p(X)"]);
}

#[test]
fn unknown_function() {
    warns(
        "unknown_function",
        &[
            ("v(Y) :- p(X) & evaluate(«parsedate(X),Y)", "define it with"),
            ("v(Y) :- p(X) & evaluate(«tiems(X,2),Y)", "did you mean `times`"),
            ("v(Y) :- p(X) & evaluate(«less(X,2),Y)", "is a predicate"),
            ("#![dialect(epilogjs)] f(X) := X  v(Y) :- evaluate(«f(1,2),Y)", "has no value"),
        ],
    );
    clean(&["v(Y) :- p(pair(X,_)) & evaluate(pair(plus(X,1),X),Y)"]);
}

#[test]
fn function_as_relation() {
    warns("function_as_relation", &[("v(Y) :- p(X) & «plus(X,1,Y)", "evaluate(plus(...),Result)")]);
    warns("function_as_relation", &[("v(X) :- p(X) & «not(q(X))", "write `~`")]);
    warns("function_as_relation", &[("v(X) :- p(X) & «geq(X,5)", "`leq(Y,X)`")]);
    clean(&["greater(2,1) v(X) :- greater(X,1)", "#[base] equal(A,B) v(X) :- equal(X,1)"]);
    clean(&["not(0,1) or(0,1,1) v(Z) :- not(0,Y) & or(0,Y,Z)"]);
    clean(&["plus(1,1,2) v(Y) :- plus(1,1,Y)", "#![dialect(epilogjs)] v(Y) :- p(X) & plus(X,1,Y)"]);
}

#[test]
fn not_a_number() {
    warns(
        "not_a_number",
        &[
            ("v(X) :- p(X) & «less(plus(X,1),5)", "evaluate(plus(...),N)"),
            ("v(X) :- p(X) & ~«leq(X,times(2,3))", "evaluate(times(...),N)"),
            ("v(X) :- p(X) & «leq(2021_01_01,X)", "`symleq`"),
            ("f(X) := if(«less(X,\"5\"),a)", "never holds"),
        ],
    );
    clean(&["v(X) :- p(X) & less(-0.5,X) & leq(X,007)", "less(a,b) v(X) :- less(X,b)"]);
}

#[test]
fn not_computed() {
    warns(
        "not_computed",
        &[
            ("fee(C,«times(A,2)) :- claim(C,A)", "evaluate(times(...),N)"),
            ("step :: n(X) ==> ~n(X) & n(«plus(X,1))", "evaluate(plus(...),N)"),
            ("v(Y) :- p(X) & same(Y,«minus(X,1))", "only `evaluate` computes"),
            ("odd_days(C,«remainder(D,7)) :- stay(C,D)", "evaluate(remainder(...),N)"),
            ("weeks(C,«floor(quotient(D,7))) :- stay(C,D)", "evaluate(floor(...),N)"),
            ("flip :: flags(F) ==> flags(«bitxor(F,1))", "evaluate(bitxor(...),N)"),
        ],
    );
    clean(&["at(X,floor(3)) :- lift(X)", "phase(round(N)) :- turn(N)"]);
    clean(&["doubled(times(2,X)) :- formula(plus(X,X)) | formula(times(X,2))", "sum(plus(X,Y)) :- p(X,Y)"]);
}

#[test]
fn sum_of_set() {
    warns(
        "sum_of_set",
        &[
            ("v(T) :- «evaluate(sum(setofall(A,cost(_,A))),T)", "counts equal amounts once"),
            ("v(T) :- evaluate(setofall(A,cost(_,A)),L) & «evaluate(mean(L),T)", "`mean`"),
        ],
    );
    clean(&[
        "amount([I,A]) := A  v(T) :- evaluate(sum(map(amount,setofall([I,A],cost(I,A)))),T)",
        "v(T) :- evaluate(maximum(setofall(A,cost(_,A))),T)",
    ]);
}

#[test]
fn endless() {
    warns(
        "endless",
        &[
            ("n(z) «n(s(X)) :- n(X)", "builds a new term"),
            ("n(0) «n(Y) :- n(X) & evaluate(plus(X,1),Y)", "builds a new term"),
            ("«a(X) :: a(s(X))", "builds a new term"),
            ("«f(X) := f(plus(X,1))", "no case in which it stops"),
        ],
    );
    clean(&[
        "n(0) n(Y) :- n(X) & less(X,9) & evaluate(plus(X,1),Y)",
        "n(0) n(Y) :- n(X) & next(X,Y)",
        "n(X) :- n(s(X))",
        "#[given(L)] size(L,N) size([],0) size(_!R,N) :- size(R,M) & evaluate(plus(M,1),N)",
        "f(0) := 1  f(X) := f(minus(X,1))",
    ]);
}

#[test]
fn shadowed() {
    warns("shadowed", &[("#![dialect(epilogjs)] «member(X,Y) :- p(X,Y)  member(a,b)", "are ignored")]);
    clean(&["member(X,Y) :- p(X,Y)"]);
}

#[test]
fn layout() {
    warns(
        "layout",
        &[
            ("v(X) :-\n  p(X) &\n\n«q(a)", "looks like a fact"),
            ("v(X) :-\n  p(X)\n  «q(a)", "looks like a subgoal"),
            ("due :- late «and unpaid", "write `&`"),
            ("due :- late «or\n  disputed", "write `|`"),
            ("due :- late & «not paid", "write `~`"),
            ("due(c1) «if late(c1)", "write `:-`"),
        ],
    );
    clean(&["v(X) :-\n  p(X) &\n\n  q(a)", "v(X) :-\n  p(X).\n  q(a)", "v(X) :- p(X)\nq(a)"]);
    clean(&["gate(and) gate(or)", "v :- gate.and  q", "v :- not. q", "v :- cannot  q"]);
}
