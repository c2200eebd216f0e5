//! `why`, in each format.

use serde_json::{Value, json};

use crate::{FAMILY, Folder, mentions};

#[test]
fn a_proof_goes_down_to_the_facts() {
    Folder::new(FAMILY).run(&["why", "grandparent(art,cal)"]).prints(
        0,
        &[
            "yes grandparent(art,cal)  % by the rule at rules.epilog:2",
            "  yes parent(art,bob)  % a fact at rules.epilog:1",
            "  yes parent(bob,cal)  % a fact at rules.epilog:1",
        ],
    );
}

#[test]
fn a_refusal_leads_to_its_exclusion() {
    let rules = "\
        owed(C) :- delayed(C) & ~excused(C)
        excused(C) :- leg(C,L) & cause(L,Why) & extraordinary(Why)
        extraordinary(storm)";
    let flights = Folder::new(rules).with("facts", "delayed(c1) leg(c1,l1) cause(l1,storm)");
    let run = flights.run(&["why", "owed(c1)", "--facts", "facts"]);
    assert_eq!(run.status, Some(1));
    mentions(&run.out, &["rules.epilog:1", "no ~excused(c1)", "rules.epilog:2", "yes cause(l1,storm)"]);
    mentions(&flights.run(&["why", "owed(c2)", "--facts", "facts"]).out, &["no delayed(c2)"]);
}

#[test]
fn a_comparison_that_fails_on_text_says_so() {
    let means = Folder::new(
        "poor(P) :- modest(P) & saved(P,_)  modest(P) :- saved(P,S) & leq(S,9)  saved(a,\"5\") saved(b,10)",
    );
    mentions(
        &means.run(&["why", "poor(a)"]).out,
        &["at the first of its 2 subgoals", "% \"5\" is not a number"],
    );
    mentions(&means.run(&["why", "poor(b)"]).out, &["no leq(10,9)  % computed"]);
}

#[test]
fn it_ends_where_each_failure_raises_a_new_question() {
    for step in ["p(f(X))", "p(pair(X,X))", "p(X![])"] {
        let run = Folder::new(&format!("p(X) :- {step}  p(X) :- q(X)")).run(&["why", "p(a)"]);
        mentions(&run.out, &["no q(a)", "steps of the same recursion, left out here"]);
    }
}

#[test]
fn it_is_short_on_large_cyclic_data() {
    let ring: String = (0..300).map(|n| format!("{n},{}\n", (n + 1) % 300)).collect();
    let run = Folder::new(FAMILY).with("parent.csv", ring).run(&[
        "why",
        "ancestor(0,zoe)",
        "--facts",
        "parent.csv",
    ]);
    assert_eq!(run.status, Some(1));
    assert!(run.out.lines().count() < 50, "{}", run.out);
}

#[test]
fn json_has_the_place_of_each_rule() {
    let run = Folder::new(FAMILY).run(&["why", "grandparent(art,cal)", "--format", "json"]);
    let why: Value = run.out.parse().unwrap();
    let (first, second) = (&why["steps"][0], &why["steps"][1]);
    assert_eq!(json!([why["holds"], first["file"], first["line"]]), json!([true, "rules.epilog", 2]));
    assert_eq!(
        json!([second["depth"], second["goal"], second["reason"]]),
        json!([1, "parent(art,bob)", "stated"])
    );
}

#[test]
fn html_folds_and_keeps_text_as_text() {
    let family = Folder::new(FAMILY).with("facts", r#"parent(a,"<script>&") parent("<script>&","</title>")"#);
    let page = family.run(&["why", "grandparent(a,X)", "--facts", "facts", "--format", "html"]).out;
    mentions(&page, &["<details open>", "&lt;script&gt;&amp;", "&lt;/title&gt;"]);
    assert!(!page.contains("<script") && !page.contains("src="), "{page}");
    assert_eq!(page.matches("<details").count(), page.matches("</details>").count());
}
