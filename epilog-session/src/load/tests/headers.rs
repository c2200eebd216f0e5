//! Headers that are not in the first row, and values that are spelled like them.

use super::{PLAIN, Upload, upload};

const LIST: Upload = upload("#[base] excluded(Damage)", "excluded.csv");
const PAID: Upload = upload("#[base] paid(Claim,Amount)", "paid.csv");
const BOTH: &str = "paid(c1,1200) paid(c3,5)";

#[test]
fn rows_above_a_value_spelled_like_its_column_do_not_vanish_in_silence() {
    let all = "excluded(damage) excluded(flood) excluded(riot)";
    for text in ["flood\ndamage\nriot", "flood\n\ndamage\nriot", "flood\nriot\ndamage"] {
        LIST.warns(text, all, &["excluded.csv:", "read as a fact", "--header"]);
    }
    upload(LIST.rules, "excluded.csv --no-header").gives("flood\ndamage\nriot", all);
    let words = ["excluded.csv:1", "skipped"];
    LIST.warns("Flood\nDamage\nRiot", r#"excluded("Riot")"#, &words);
    LIST.warns("Flood\n\nDamage\n\nRiot", r#"excluded("Riot")"#, &words);
    LIST.warns("flood\nDamage\nriot", "excluded(riot)", &words);
    LIST.warns("Burst pipe\ndamage\nriot", "excluded(riot)", &words);
    LIST.warns("d1\nDamage\nd2", "excluded(d2)", &words);
    PAID.warns("c1,1200\nClaim,Amount,Note\nc3,5,x", "paid(c3,5)", &["paid.csv:1", "skipped"]);
}

#[test]
fn a_title_that_is_plainly_one_gets_no_warning() {
    LIST.gives("Exclusions of 2025\nDamage\nriot", "excluded(riot)");
    LIST.gives("Exclusions\n\nDamage\nRiot", r#"excluded("Riot")"#);
    PAID.gives("Payments\nPrinted:,2025-03-14\nClaim,Amount,Note\nc3,5,x", "paid(c3,5)");
}

#[test]
fn a_later_value_spelled_like_the_header() {
    LIST.gives("Damage\nflood\ndamage", "excluded(damage) excluded(flood)");
    LIST.gives("Damage\nflood\nDamage\nriot", "excluded(flood) excluded(riot)");
    LIST.warns("damage\nflood\ndamage", "excluded(flood)", &["excluded.csv:3", "second one"]);
    LIST.gives("Kind,Damage\nDamage,riot", "excluded(riot)");
    upload("#[base] edge(A,B)", "edge.csv").gives("A,B\nc,d\nb,a\na,b", "edge(a,b) edge(b,a) edge(c,d)");
    upload(PLAIN, "cost.csv --header").gives("Item,1,2\na,1,2\nItem,1,2", "cost(a,1,2)");
    upload(PLAIN, "parent.csv --header").gives("0,1\n1,0\n0,1", "parent(0,1) parent(1,0)");
}

#[test]
fn a_second_header_is_followed() {
    for second in [
        "Amount,Claim\n1200,c1",
        "\u{feff}AMOUNT , \"claim\"\n1200,c1",
        "claim,amount\nc1,1200",
        "Note,Amount,Claim\nx,1200,c1",
    ] {
        PAID.gives(format!("Claim,Amount\nc3,5\n{second}"), BOTH);
        PAID.gives(format!("Claim,Amount\n{second}\nClaim,Amount\nc3,5"), BOTH);
        PAID.gives(format!("{}{second}", "c3,5\n".repeat(40)), BOTH);
    }
    let undeclared = upload("p :- paid(_,_)", "paid.csv --header");
    undeclared.gives("Case,Sum\nc3,5\nSum,Case\n1200,c1", BOTH);
}

#[test]
fn a_second_header_that_may_be_data_gets_a_warning() {
    let kin = upload("#[base] parent(Elder,Younger)", "parent.csv");
    let facts = r#"parent("Ann","Bob") parent("Bob","Cal")"#;
    kin.warns("Elder,Younger\nAnn,Bob\nYounger,Elder\nCal,Bob", facts, &["parent.csv:3", "second one"]);
    let homes = upload("#[base] home(Owner,Town,Street)", "home.csv");
    let facts = r#"home("Ann","Bern","Ring") home("Town","Owner","Road")"#;
    homes.warns("Owner,Town,Street\nAnn,Bern,Ring\nTown,Owner,Road", facts, &["home.csv:3", "second header"]);
}
