//! Days that the calendar lacks.

use super::{Upload, assert_one_warning, upload};
use crate::load::dates::WrittenDay;

const ANY_RULES: Upload = upload("p :- loss(_,_)", "loss.csv");
const DATED: Upload = upload("#[base] loss(Claim,Date)", "loss.csv");
const IN_PARTS: &str = "when(T) :- loss(_,Y,M,D) & evaluate(maketimestamp(Y,M,D,0,0,0),T)
    other :- size(_,_,_) | event(_)";

#[test]
fn a_day_past_the_end_of_its_month_is_pointed_out() {
    for date in [
        "2023-02-29",
        "1900-02-29",
        "2024-04-31",
        "2024-02-30T09:30:00Z",
        "31/06/2024",
        "2/30/24",
        "31-Nov-24",
    ] {
        let warnings = ANY_RULES.load(format!("c1,2023-02-28\nc2,{date}")).warnings;
        assert_one_warning(&warnings, &["loss.csv:2", date, "no such day"]);
    }
    let fact = r#"loss(c1,"2023-02-29")"#;
    upload(ANY_RULES.rules, "facts").warns(fact, fact, &["facts:1:1", "no such day"]);
    upload(ANY_RULES.rules, "loss.json").warns(r#"[["c1","2023-02-29"]]"#, fact, &["no such day"]);
}

#[test]
fn other_impossible_dates_are_pointed_out_where_the_rules_have_dates() {
    for date in ["2023-14-03", "2023-01-32", "2023-00-10", "0000-00-00"] {
        let fact = format!("loss(c1,\"{date}\")");
        DATED.warns(format!("c1,{date}"), &fact, &[date, "no such day"]);
        ANY_RULES.gives(format!("c1,{date}"), &fact);
    }
}

#[test]
fn real_days_and_codes_get_no_warning() {
    for text in ["2024-02-29", "2000-02-29", "2023-12-31", "4711-02-31", "2023-02-29-17"] {
        DATED.gives(format!("c1,{text}"), &format!("loss(c1,\"{text}\")"));
    }
}

#[test]
fn the_parts_of_a_timestamp_are_checked_together() {
    let facts = "loss(c1,2024,2,29) loss(c2,2023,02,29)";
    upload(IN_PARTS, "loss.csv").warns("c1,2024,2,29\nc2,2023,02,29", facts, &["loss.csv:2", "2023-02-29"]);
    upload(IN_PARTS, "facts").warns(facts, facts, &["facts:1:20", "2023-02-29"]);
    upload(IN_PARTS, "facts").warns("event(date(31,4,2023))", "event(date(31,4,2023))", &["date(31,4,2023)"]);
    upload(IN_PARTS, "size.csv").gives("2023,2,29", "size(2023,2,29)");
}

#[test]
fn a_count_of_days_is_the_date_that_a_spreadsheet_shows() {
    for (serial, date) in [("10000", "1927-05-18"), ("36585", "2000-02-29"), ("45657.5", "2024-12-31")] {
        assert_eq!(WrittenDay::of_serial(serial).unwrap().to_string(), date);
    }
}
