//! The expected matches are JavaScript's.

use epilog_term::functions::check_pattern;

use crate::{call, check, failure};

#[test]
fn patterns_mean_what_they_do_in_javascript() {
    check(
        r#"matches("٣4","\d") => ["4"]
           matches("é_a","\w+") => ["_a"]
           matches(e"a\rb","a.b") =>
           matches(e"a\u00a0b","^a\sb$") => ["a b"]
           matches(e"a\n","a$") =>
           matches("a{,2}","a{,2}") => ["a{,2}"]
           matches("[&-","[[&&\d-z]+") => ["[&-"]
           matches("<A","\<\A") => ["<A"]
           matches("a","[]") =>
           matches("a","[^]") => ["a"]
           matches("ab","(?:(a)|b)+") => ["ab",""]
           matches("x1","(?<letter>[a-z])(?:1)") => ["x1","x"]
           matches("ab","a(b){0}") => ["a",""]
           matches(a,"a") =>
           submatches("a1","\d*") => ["","1",""]
           submatches("aa","^a") => ["a"]"#
            .replace("[\"a b\"]", "[\"a\u{a0}b\"]")
            .as_str(),
    );
}

#[test]
fn what_cannot_be_translated_is_refused() {
    let deep = "(".repeat(10_000);
    for (pattern, reason) in [
        ("a(?=b)", "lookahead"),
        (r"(a)\1", "backreferences"),
        ("(?i)a", "flags"),
        ("(a*)*", "empty text"),
        ("(a", "has no `)`"),
        ("a)", "has no `(`"),
        ("[a", "has no `]`"),
        ("a**", "follows nothing"),
        ("[z-a]", "out of order"),
        ("(a{9999}){9999}", "too much"),
        (&deep, "groups"),
    ] {
        assert!(check_pattern(pattern).unwrap_err().contains(reason), "{pattern}");
    }
    assert_eq!(check_pattern("(a)(?:b)(c)"), Ok(2));
    assert!(failure(r#"matches("a","(")"#).contains(r#"in the pattern "(""#));
}

#[test]
fn matching_does_not_backtrack() {
    assert_eq!(call(&format!(r#"matches("{}!","^(a+)+$")"#, "a".repeat(500))), "");
}
