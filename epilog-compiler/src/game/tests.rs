//! What a game's plan may depend on, and how much stack making it needs.

use std::fmt::Write;

use epilog_term::Dialect;

use crate::{Program, Source};

fn checked(name: &str, text: &str) -> Program {
    let checked = crate::check(vec![Source::new(name, text)], Dialect::Textbook);
    checked.program.unwrap_or_else(|| panic!("{:#?}", checked.diagnostics))
}

/// The plan of a game as it is shown, and its code.
fn plan_and_code(name: &str, text: &str) -> (String, String) {
    let program = checked(name, text);
    let plan = super::plan(&program);
    (plan.to_string(), crate::emit::game::emit(&program, &plan).to_string())
}

fn shown_plan(text: &str) -> String {
    super::plan(&checked("game.epilog", text)).to_string()
}

/// Nothing bounds its counter, so the planner must guess how far that goes.
const COUNTING: &str = "
role(solo)
init(control(solo))
init(count(0))
legal(tick) :- count(_)
legal(stop) :- count(_)
tick :: count(N) & evaluate(plus(N,1),M) ==> ~count(N) & count(M)
stop :: done
terminal :- done
goal(solo,100) :- done
";

#[test]
fn comments_layout_and_names_change_no_plan() {
    let expected = plan_and_code("game.epilog", COUNTING);
    let variants = [
        ("game.epilog", format!("{COUNTING}% See the club rules, section 900\n")),
        ("game.epilog", COUNTING.replace(":- done\n", ":- done % 750 or 1000\n")),
        ("game.epilog", COUNTING.replace(" & ", "\n    & ").replace(',', ", ")),
        ("game.epilog", COUNTING.replace('N', "Step_900").replace('M', "Step_901")),
        ("rules 800.epilog", COUNTING.to_owned()),
    ];
    for (name, text) in variants {
        assert_eq!(plan_and_code(name, &text), expected, "{name}: {text}");
    }
}

/// How many values the counter gets once this is added to the game.
fn counter_values(addition: &str) -> usize {
    let plan = shown_plan(&format!("{COUNTING}{addition}"));
    let (_, rest) = plan.split_once("`count`: ").unwrap();
    let (count, _) = rest.split_once(' ').unwrap();
    count.parse().unwrap()
}

#[test]
fn a_counter_reaches_past_the_largest_number_among_the_terms() {
    assert_eq!(counter_values(""), 229);
    assert_eq!(counter_values("limit(200)"), 329);
    assert_eq!(counter_values("limits([1,range(-200)])"), 329);
    assert_eq!(counter_values("late :- count(N) & less(200,N)"), 329);
    assert_eq!(counter_values("twice(N) := times(N,200)"), 329);
}

#[test]
fn digits_in_names_and_strings_are_no_numbers() {
    assert_eq!(counter_values("edition(rules_900) note(\"see page 900\")"), counter_values(""));
}

#[test]
fn the_example_in_the_documentation() {
    let plan = shown_plan(
        "role(solo)
        next(1,2) next(2,3) next(3,4)
        place(1) place(2) place(3) place(4)
        legal(mark(N)) :- place(N) & ~cell(N)
        mark(N) :: cell(N)
        terminal :- cell(M) & next(M,N) & cell(N)",
    );
    let expected = "game: on bitboards; words: 1, facts: 4, moves: 4
  `cell`: 4 facts, as 1 of 4 bits
  a move: words of moves: 1; operations: 1 legal, 1 effects, 4 terminal
  scores: operations: 0
";
    assert_eq!(plan, expected);
}

/// Plans a game, and spells it, on a thread with little stack.
fn plan_on_a_small_stack(text: &str) -> String {
    let program = checked("deep.epilog", text);
    let work = || {
        let plan = super::plan(&program);
        assert!(!crate::emit::game::emit(&program, &plan).is_empty());
        plan.to_string()
    };
    std::thread::scope(|scope| {
        std::thread::Builder::new().stack_size(64 << 10).spawn_scoped(scope, work).unwrap().join().unwrap()
    })
}

const TWO_LAMPS: &str = "
role(solo) lamp(a) lamp(b)
legal(light(L)) :- lamp(L) & ~lit(L)
light(L) :: lit(L)
level0 :- lit(a)
";

#[test]
fn a_deep_circuit_needs_no_stack_from_the_caller() {
    let mut negations = TWO_LAMPS.to_owned();
    let mut counts = TWO_LAMPS.to_owned();
    for level in 1..=400 {
        let below = level - 1;
        let lamp = if level % 2 == 0 { "a" } else { "b" };
        writeln!(negations, "level{level} :- ~level{below} & lit({lamp})").unwrap();
        writeln!(counts, "part{level}(0) :- level{below}\npart{level}(L) :- lit(L)").unwrap();
        writeln!(counts, "level{level} :- evaluate(countofall(X,part{level}(X)),2)").unwrap();
    }
    for rules in [negations, counts] {
        let plan = plan_on_a_small_stack(&format!("{rules}terminal :- level400"));
        assert!(plan.starts_with("game: on bitboards; words: 1, facts: 2, moves: 2"), "{plan}");
    }
}

#[test]
fn a_deep_term_needs_no_stack_from_the_caller() {
    let nested = format!("{}L{}", "box(".repeat(200), ")".repeat(200));
    let plan = plan_on_a_small_stack(&format!(
        "role(solo) lamp(a) lamp(b)
        legal(pack(L)) :- lamp(L) & ~packed({nested})
        pack(L) :: packed({nested})
        terminal :- lamp(L) & packed({nested})"
    ));
    assert!(plan.starts_with("game: on bitboards; words: 1, facts: 2, moves: 2"), "{plan}");
}

#[test]
fn an_aggregate_without_a_circuit_keeps_the_join_loops() {
    let plan = shown_plan(&format!("{TWO_LAMPS}terminal :- evaluate(choose(L,lit(L)),a)"));
    assert!(plan.starts_with("game: on the join loops, because"), "{plan}");
    assert!(plan.ends_with("uses `choose`, whose value changes from call to call\n"), "{plan}");
}

#[test]
fn the_length_of_a_list_of_instances_is_a_count() {
    let lamps: String = (0..20).map(|number| format!("lamp({number}) ")).collect();
    let ending_on = |value: &str| shown_plan(&format!("{TWO_LAMPS}{lamps}\nterminal :- evaluate({value},3)"));
    let counted = ending_on("countofall(L,lit(L))");
    assert!(counted.starts_with("game: on bitboards"), "{counted}");
    assert_eq!(ending_on("length(setofall(L,lit(L)))"), counted);

    let listed = ending_on("maximum(setofall(L,lit(L)))");
    assert!(listed.ends_with("has a `setofall` with too many possible values to ground\n"), "{listed}");
}
