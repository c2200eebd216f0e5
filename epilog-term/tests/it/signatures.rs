//! The signatures in the registry, against what the functions do.

use epilog_term::functions::{AGGREGATES, ALL, Context, Meaning, Sort, World};
use epilog_term::reader::Reader;
use epilog_term::{Dialect, Node, Settings, Terms, Text, Value};

const SAMPLES: &str = r#"[0,1,2,2.50,a,"a","1",[],[1,2],[f,a],f(a)]"#;

fn fits(terms: &Terms, value: Value, sort: Sort) -> bool {
    let is_number = |value| matches!(terms.node(value), Node::Small(_) | Node::Text(Text::Number, _));
    let is_list = value == Value::NIL || matches!(terms.node(value), Node::Compound(Value::CONS, _));
    match sort {
        Sort::Any | Sort::Spelling => true,
        Sort::Number | Sort::Timestamp => is_number(value),
        Sort::Numbers => is_list && terms.items(value).all(is_number),
        Sort::List => is_list,
        Sort::String | Sort::Regex => matches!(terms.node(value), Node::Text(Text::String, _)),
    }
}

#[test]
fn a_function_has_a_value_only_within_its_signature() {
    let mut terms = Terms::new();
    let samples = Reader::new(Dialect::Textbook).term(SAMPLES, &mut terms).unwrap();
    let samples: Vec<Value> = terms.items(samples).collect();
    let context = Context { terms: &terms, world: &World::new(Dialect::Textbook, &Settings::default()) };
    let mut untrue = Vec::new();
    for function in ALL.iter().filter(|function| function.missing_feature.is_none()) {
        let signature = function.signature;
        let count = if signature.arity().allows(2) { 2 } else { signature.arity().least() };
        let mut has_had_a_value = false;
        for (&first, &other) in
            samples.iter().flat_map(|first| samples.iter().map(move |other| (first, other)))
        {
            let mut arguments = vec![first];
            arguments.resize(count, other);
            let Ok(Some(value)) = (function.call)(context, &arguments) else {
                continue;
            };
            has_had_a_value = true;
            let takes = (0..count).all(|place| fits(&terms, arguments[place], signature.parameter(place)));
            let gives = signature.result.is_none_or(|sort| fits(&terms, value, sort));
            if !takes || !gives {
                untrue.push(format!(
                    "{} gives {}",
                    terms.show_atom(function.name, &arguments),
                    terms.show(value)
                ));
            }
        }
        assert!(has_had_a_value, "no sample fits `{}`", function.name);
    }
    assert_eq!(untrue, Vec::<String>::new());

    for aggregate in AGGREGATES {
        let value = (aggregate.call)(context, &samples).unwrap().unwrap();
        assert!(fits(&terms, value, aggregate.result), "{}", aggregate.name);
    }
}

#[test]
fn each_name_has_one_meaning() {
    let mut names: Vec<&str> = Meaning::all().map(|(name, _)| name).collect();
    names.sort_unstable();
    assert_eq!(names.windows(2).find(|pair| pair[0] == pair[1]), None);
}
