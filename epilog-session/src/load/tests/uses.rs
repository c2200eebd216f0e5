//! Values that the rules cannot use in their column.

use super::upload;

const RULES: &str = r#"
    rich(P) :- saved(P,S) & above(S)
    #[given(N)] above(N)
    above(N) :- less(16000,N)
    earns(P,T) :- saved(P,_) & evaluate(total(setofall([Source,A],income(P,Source,A))),T)
    total([]) := 0
    total([_,A]!Rest) := plus(A,total(Rest))
    owes(P,T) :- saved(P,_) & evaluate(sum(setofall(D,debt(P,D))),T) & ~debt(P,"n/a")
    birthday(P,D) :- birth(P,D)
    born(P,Parts) :- birthday(P,D) & evaluate(matches(D,"^(\d{4})-(\d\d)-(\d\d)$"),Parts)
    local(P) :- zip(P,Z) & evaluate(matches(Z,"^9"),_)
    early(P) :- filed(P,D) & symleq(D,"2025-01-31")
"#;

#[test]
fn text_where_the_rules_compute_gets_a_warning() {
    for text in [".5", "(500.00)", "500-", "EUR 5", "20 000", "NULL", "-"] {
        let (fact, words) = (format!("saved(a,\"{text}\")"), [text, "not a number", "`above` at rules:4"]);
        upload(RULES, "saved.csv").warns(format!("a,{text}"), &fact, &words);
        upload(RULES, "saved.json").warns(format!("[[\"a\", \"{text}\"]]"), &fact, &words);
    }
    let facts = r#"saved(a,1) saved(b,"20,000") saved(c,"30,000")"#;
    upload(RULES, "facts").warns(facts, facts, &["facts:1:12", "20,000"]);
}

#[test]
fn a_value_is_followed_through_sets_and_pairs() {
    upload(RULES, "debt.csv").warns("a,5-", r#"debt(a,"5-")"#, &["`owes`"]);
    upload(RULES, "income.csv").warns("a,pay,5-", r#"income(a,pay,"5-")"#, &["`total`"]);
    upload(RULES, "income.csv").gives("a,5-,5", r#"income(a,"5-",5)"#);
}

#[test]
fn text_that_the_rules_expect_gets_none() {
    upload(RULES, "debt.csv").gives("a,n/a", r#"debt(a,"n/a")"#);
    upload(RULES, "zip.csv").gives("a,12345-6789", r#"zip(a,"12345-6789")"#);
}

#[test]
fn a_date_that_a_spreadsheet_saved_as_a_number_gets_a_warning() {
    upload(RULES, "birth.csv").warns("1,29294", "birth(1,29294)", &["birth.csv:1", "1980-03-14"]);
    upload(RULES, "filed.json").warns("[[1, 45730.5]]", "filed(1,45730.5)", &["2025-03-14"]);
    let named = "#[base] visit(Person,StartDate,Candidate) seen(P) :- visit(P,_,_)";
    upload(named, "visit.csv").warns("1,45730,45731", "visit(1,45730,45731)", &["2025-03-14"]);
    upload(RULES, "saved.csv").gives("a,45730", "saved(a,45730)");
    upload(RULES, "zip.csv").gives("a,45730", "zip(a,45730)");
    upload("#[base] due(Date) late :- due(D) & less(D,45000)", "due.csv").gives("45730", "due(45730)");
}

#[test]
fn a_date_that_no_pattern_of_its_column_reads_gets_a_warning() {
    for date in ["1980-03-14 00:00:00", "1980-3-14", "14-03-1980"] {
        let fact = format!("birth(a,\"{date}\")");
        upload(RULES, "birth.csv").warns(format!("a,{date}"), &fact, &[date, "`born` at rules:10"]);
    }
    upload(RULES, "birth.csv").gives("a,1980-03-14", r#"birth(a,"1980-03-14")"#);
}

#[test]
fn every_function_of_numbers_computes() {
    let rules = [
        "due(N) :- p(_,A) & evaluate(trunc(A),N)",
        "due(N) :- p(_,A) & evaluate(remainder(7,A),N)",
        "due(N) :- p(_,A) & evaluate(getyear(A),N)",
        "due(N) :- evaluate(stddev(setofall(A,p(_,A))),N)",
        "due(N) :- p(_,A) & evaluate(range([1,2,A]),N)",
        "due(N) :- p(_,A) & same(A,B) & evaluate(sqrt(B),N)",
        "due(N) :- evaluate(setofall(A,p(_,A)),L) & member(B,L) & evaluate(sign(B),N)",
        "due(N) :- p(C,_) & evaluate(bitnot(amount(C)),N)  amount(C) := if(p(C,A),A)",
    ];
    for rules in rules {
        upload(rules, "p.csv").warns("c1,NULL", r#"p(c1,"NULL")"#, &["NULL", "computes with its column"]);
    }
    upload("due(N) :- p(_,A) & evaluate(length([A]),N)", "p.csv").gives("c1,NULL", r#"p(c1,"NULL")"#);
}

#[test]
fn a_plus_sign_belongs_to_a_number_only_where_the_rules_compute() {
    const BANK: &str = "amount([_,A]) := A
        balance(B) :- evaluate(sum(map(amount,setofall([I,A],posting(I,A,_)))),B)";
    let facts = r#"posting(a,50.00,"+4412") posting(b,-20,"+1.5") posting(c,1200.00,"+49 30")"#;
    upload(BANK, "posting.csv").gives("a;+50,00;+4412\nb;-20;+1.5\nc;+1.200,00;+49 30", facts);
    upload(BANK, "posting.csv").gives("a,+50.00,+4412\nb,-20,+1.5\nc,\"+1,200.00\",+49 30", facts);
    upload(BANK, "posting.json")
        .gives(r#"[["a","+50.00","+4412"],["b",-20,"+1.5"],["c","+1200.00","+49 30"]]"#, facts);
    upload(BANK, "posting.csv").refuses("a;+1,200;x", &["--decimal"]);
    upload(BANK, "posting.csv").warns("a,+5 6,x", r#"posting(a,"+5 6",x)"#, &["+5 6", "not a number"]);
}
