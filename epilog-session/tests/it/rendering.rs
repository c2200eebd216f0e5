//! Findings in each format, and saved datasets.

use epilog_session::render::{OutputFormat, holds_only_facts};
use epilog_session::{Direction, Inquiry, Request};
use epilog_term::Dialect;

use crate::{FAMILY, edit, open, written};

#[test]
fn the_json_of_an_explanation_keeps_every_character() {
    let rule = "said(X) :-\r\n\tword(X)";
    let mut session = open(&format!("word(e\"a\\\"b\\\\c\\u0001é\")\n{rule}"));
    let json =
        written(&mut session, &Request::ask(Inquiry::Explanation("said(X)")), OutputFormat::Json).unwrap();
    let parsed: serde_json::Value = json.parse().unwrap();
    assert_eq!(parsed["goal"], r#"said(e"a\"b\\c\u0001é")"#);
    assert_eq!(parsed["steps"][0]["line"], 2);
    assert!(json.contains(r"\n\tword(X)"), "{json}");
}

#[test]
fn a_page_shows_text_as_text() {
    let mut session = open(r#"tag("<b>&") marked(X) :- tag(X)"#);
    let page =
        written(&mut session, &Request::ask(Inquiry::Explanation("marked(X)")), OutputFormat::Html).unwrap();
    assert!(page.contains("marked(&quot;&lt;b&gt;&amp;&quot;)") && !page.contains("<b>"), "{page}");
    assert!(page.ends_with("</html>\n"));
}

#[test]
fn a_listing_longer_than_a_chunk_is_whole_in_each_format() {
    let mut session = open("#[base] item(Number,Name)  named(N) :- item(N,_)");
    let facts: String = (0..5000).map(|number| format!("item({number},a_rather_long_name)\n")).collect();
    edit(&mut session, Direction::Add, &facts);
    let mut dataset = |format| written(&mut session, &Request::ask(Inquiry::Dataset), format).unwrap();
    assert_eq!(dataset(OutputFormat::Text), facts);
    assert_eq!(dataset(OutputFormat::Csv), facts.replace('(', ",").replace(')', ""));
    let json: serde_json::Value = dataset(OutputFormat::Json).parse().unwrap();
    assert_eq!(json, serde_json::json!({ "facts": facts.lines().collect::<Vec<_>>() }));
}

#[test]
fn a_saved_dataset_is_only_facts() {
    let mut family = open(FAMILY);
    edit(&mut family, Direction::Add, r#"note("% :- x") urgent"#);
    let mut saved = Vec::new();
    family.save(&mut saved).unwrap();
    assert!(saved.starts_with(b"urgent\nnote(\"% :- x\")\nparent(art,bob)\n"));
    assert!(holds_only_facts(&saved, Dialect::Textbook));
    assert!(!holds_only_facts(FAMILY.as_bytes(), Dialect::Textbook));
    assert!(!holds_only_facts(b"% caf\xe9\np :- q", Dialect::Textbook));
}
