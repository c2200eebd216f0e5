//! The Rust interface of a state.

use std::collections::hash_map::RandomState;
use std::hash::BuildHasher;
use std::sync::{Arc, Barrier, Mutex};

use epilog::{Action, Answers, Error, ErrorKind, Fact, Term};

epilog::epilog! {
    mod family;

    parent(art,bob)
    ancestor(X,Y) :- parent(X,Y)
    ancestor(X,Z) :- parent(X,Y) & ancestor(Y,Z)
    power(X,Y) :- size(X) & evaluate(pow(X,X),Y)
    modest(Y) :- small(X) & power(X,Y)

    adopt(X,Y) :: parent(Z,Y) ==> ~parent(Z,Y)
    adopt(X,Y) :: parent(X,Y)
    grow(X) :: evaluate(pow(X,X),Y) ==> size(Y) & ~parent(art,bob)
}

use family::{State, adopt, ancestor, grow, modest, parent, power, size, small};

fn shown<const N: usize>(answers: Answers<N>) -> Vec<String> {
    answers.map(|answer| answer.map(|term| term.to_string()).join(" ")).collect()
}

fn chain(length: u32) -> State {
    let mut state = State::empty();
    state.extend((0..length).map(|person| parent(person, person + 1)));
    state
}

#[test]
fn a_state_has_the_promised_traits() {
    fn promised<T: Clone + Send + Sync + Eq + std::hash::Hash + std::fmt::Debug + std::fmt::Display>(
        value: &T,
    ) -> String {
        value.to_string()
    }
    assert_eq!(promised(&State::new()), "parent(art,bob)\n");
}

#[test]
fn text_is_a_symbol_a_number_or_a_string_and_never_a_compound_term() -> Result<(), Error> {
    let mut state = State::empty();
    state.extend(["f(a)", "Art", "art", "1.10", "say \"hi\"\n"].map(|text| parent("x", text)));
    let expected = ["x 1.10", "x art", "x \"Art\"", "x \"f(a)\"", r#"x e"say \"hi\"\n""#];
    assert_eq!(shown(state.query(parent(.., ..))?), expected);
    assert!(!state.holds(parent("x", "f(a)".parse::<Term>()?))?);
    assert_eq!(state.to_string().parse::<State>()?, state);
    Ok(())
}

#[test]
fn states_compare_by_their_facts_however_they_came() -> Result<(), Error> {
    let (one, mut other): (State, State) =
        ("parent(a,b) parent(f(c),d)".parse()?, "parent(f(c),d) size(x)".parse()?);
    other.insert(parent("a", "b"));
    assert_ne!(one, other);
    other.remove(size("x"));
    let hasher = RandomState::new();
    assert_eq!((&one, hasher.hash_one(&one)), (&other, hasher.hash_one(&other)));
    Ok(())
}

#[test]
fn undo_takes_back_only_what_really_changed() -> Result<(), Error> {
    let mut state = State::new();
    assert!(state.apply(adopt("art", "bob"))?.is_empty());
    let changes = state.apply("adopt(amy,bob)".parse::<Action<_>>()?)?;
    assert_eq!(format!("{changes:?}"), "Changes { added: [parent(amy,bob)], removed: [parent(art,bob)] }");
    state.undo(changes);
    assert_eq!(state, State::new());
    Ok(())
}

#[test]
fn changes_compare_and_list_in_the_standard_order() -> Result<(), Error> {
    let [one, other] = ["parent(z,c) parent(y,c)", "parent(y,c) parent(z,c)"]
        .map(|facts| facts.parse::<State>()?.apply(adopt("a", "c")));
    let changes = one?;
    assert_eq!(changes, other?);
    assert_ne!(changes, State::empty().apply(adopt("a", "c"))?);
    assert!(changes.removed().eq(&[parent("y", "c"), parent("z", "c")].map(Term::from)));
    Ok(())
}

#[test]
fn facts_of_any_relation_go_from_one_state_to_another() -> Result<(), Error> {
    let facts = [Fact::from(parent("a", "B c")), size(3).into(), "small(f([1.10]))".parse()?];
    let mut state: State = facts.iter().collect();
    assert_eq!(state.to_string(), "parent(a,\"B c\")\nsize(3)\nsmall(f([1.10]))\n");
    assert_eq!(state.facts().iter().map(Fact::try_from).collect::<Result<State, _>>()?, state);
    let atom = size(3);
    assert!(state.holds(&atom)? && state.remove(&atom) && state.insert(&facts[1]));

    for (text, problem) in [
        ("ancestor(a,b)", "`ancestor` is a view, so only its rules can make it true"),
        ("size(1,2)", "`size` has 1 argument in the rules, and 2 here"),
        ("grow(1)", "`grow` is an operation, so it can be applied and not stored"),
        ("[a]", "`[a]` is not a fact: it has no predicate"),
    ] {
        let error = text.parse::<Fact<family::Rules>>().unwrap_err();
        assert_eq!((error.kind(), error.to_string()), (ErrorKind::Mismatch, problem.to_owned()));
    }
    Ok(())
}

#[test]
fn a_failed_action_changes_nothing() {
    let mut state = State::new();
    let error = state.apply(grow(100_000)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Evaluation);
    assert!(error.to_string().contains("`grow`"), "{error}");
    assert_eq!(state, State::new());
}

#[test]
fn bad_text_loads_nothing_and_names_its_line() {
    let mut state = State::empty();
    let error = state.load("parent(a,b)\nancestor(a,b)").unwrap_err();
    assert!(error.to_string().starts_with("line 2, column 1: `ancestor` is a view"), "{error}");
    assert!(state.is_empty());
}

#[test]
fn answers_outlive_changes_to_the_state() -> Result<(), Error> {
    let mut state = chain(100);
    let before = state.query(ancestor(.., ..))?;
    state.remove(parent(49, 50));
    assert_eq!(state.query(ancestor(.., ..))?.len(), 49 * 50 / 2 + 50 * 51 / 2);
    assert_eq!(before.filter(|[_, last]| last.as_i64() == Some(100)).count(), 100);
    Ok(())
}

#[test]
fn a_bound_query_computes_only_its_part() -> Result<(), Error> {
    // All of `ancestor` would be five thousand million pairs.
    let state = chain(100_000);
    assert_eq!(state.query(ancestor(0, ..))?.len(), 100_000);
    assert_eq!(state.query(ancestor(.., 70_000))?.len(), 70_000);
    assert!(state.holds(ancestor(1, 99_999))? && !state.holds(ancestor(99_999, 1))?);
    Ok(())
}

#[test]
fn a_group_is_summed_up_once_and_not_for_each_member() -> Result<(), Error> {
    epilog::epilog! {
        mod sales;
        orders(Year,N) :- order(_,_,Year) & evaluate(countofall([Id,Buyer],order(Id,Buyer,Year)),N)
        earlier(A,B) :- order(_,_,A) & order(_,_,B) & less(A,B)
    }
    // Going on from each order would take billions of steps.
    let mut state = sales::State::new();
    state.extend((0..90_000).map(|id| sales::order(id, id % 7, id % 3)));
    assert_eq!(shown(state.query(sales::orders(.., ..))?), ["0 30000", "1 30000", "2 30000"]);
    assert_eq!(shown(state.query(sales::earlier(.., ..))?), ["0 1", "0 2", "1 2"]);
    Ok(())
}

#[test]
fn aggregates_that_never_recur_fill_no_memory() -> Result<(), Error> {
    epilog::epilog! {
        mod graph;
        close(X,Y) :- node(X) & node(Y) & evaluate(countofall(Z,edge(X,Z) & edge(Y,Z)),N) & less(149,N)
    }
    let (mut state, mut settings) = (graph::State::new(), epilog::Settings::default());
    (settings.max_memory, settings.parallel) = (100_000, false);
    state.configure(settings);
    state.extend((0..60).map(graph::node));
    state.extend((0..60).flat_map(|from| (from..from + 150).map(move |to| graph::edge(from, to))));
    assert_eq!(state.query(graph::close(.., ..))?.len(), 60);
    Ok(())
}

#[test]
fn an_error_in_a_part_that_is_not_asked_for_is_no_error() -> Result<(), Error> {
    let mut state = chain(100);
    state.extend([size(3), size(100_000), small(3)]);
    assert_eq!(shown(state.query(modest(..))?), ["27"]);
    assert_eq!(state.query(power(.., ..)).unwrap_err().kind(), ErrorKind::Evaluation);
    Ok(())
}

#[test]
fn threads_share_a_state() {
    let state = &chain(50);
    let counts = std::thread::scope(|scope| {
        [10, 20]
            .map(|from| scope.spawn(move || state.query(ancestor(from, ..)).unwrap().len()))
            .map(|t| t.join().unwrap())
    });
    assert_eq!(counts, [40, 30]);
}

/// The size of [`generations`], at which `ancestor` is worth sharing among threads.
const WIDTH: u32 = 4000;
const DEPTH: u32 = 8;

/// Generations in which each child has two neighbours for parents.
fn generations() -> State {
    let mut state = State::empty();
    for child in WIDTH..WIDTH * DEPTH {
        let generation_before = child - child % WIDTH - WIDTH;
        state.extend([0, 1].map(|step| parent(generation_before + (child + step) % WIDTH, child)));
    }
    state
}

/// Each child has 2 ancestors in the generation before, 3 in the one before that, and so on.
fn check_ancestors(state: &State) {
    let expected: u32 = (1..DEPTH).map(|distance| (DEPTH - distance) * WIDTH * (distance + 1)).sum();
    assert_eq!(state.query(ancestor(.., ..)).unwrap().len(), expected as usize);
}

/// Runs `first` on a thread of an idle pool, with `second` next in that same thread's queue. If the thread waited for
/// its helpers as rayon's own `join` does, it would take up `second` in the middle of `first`.
fn one_task_behind_another(first: impl FnOnce() + Send, second: impl Fn() + Sync) {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(4).build().unwrap();
    let second = &second;
    pool.scope(|scope| {
        let busy_thread = rayon::current_thread_index();
        scope.spawn_broadcast(move |_, thread| {
            if Some(thread.index()) == busy_thread {
                second();
            }
        });
        first();
    });
}

#[test]
fn the_tasks_of_a_pool_share_a_state() {
    let state = generations();
    one_task_behind_another(|| check_ancestors(&state), || check_ancestors(&state));
}

#[test]
fn a_task_reads_earlier_answers_of_a_state_that_is_being_asked() {
    let state = generations();
    let earlier = state.query(parent(.., ..)).unwrap();
    let read_one = || assert_eq!(earlier.clone().next(), Some([0, WIDTH].map(Term::from)));
    one_task_behind_another(|| check_ancestors(&state), read_one);
}

#[test]
fn a_query_from_outside_the_pool_ends_while_the_whole_pool_waits_for_it() {
    let state = Arc::new(Mutex::new(generations()));
    let held = state.lock().unwrap();
    let all_have_begun = Arc::new(Barrier::new(rayon::current_num_threads() + 1));
    rayon::spawn_broadcast({
        let state = Arc::clone(&state);
        let all_have_begun = Arc::clone(&all_have_begun);
        move |_| {
            all_have_begun.wait();
            drop(state.lock());
        }
    });
    all_have_begun.wait();
    check_ancestors(&held);
}

#[test]
#[should_panic = "`ancestor` is a view"]
fn a_database_refuses_a_fact_for_a_view() {
    let mut database = epilog_runtime::database::<family::Rules>();
    let ancestor = database.schema().predicate("ancestor", 2).unwrap();
    let one = database.terms().integer(1);
    database.insert(ancestor, &[one, one]);
}

#[test]
#[should_panic = "whole rows"]
fn a_database_refuses_part_of_a_row() {
    let mut database = epilog_runtime::database::<family::Rules>();
    let parent = database.schema().predicate("parent", 2).unwrap();
    let one = database.terms().integer(1);
    database.extend(parent, vec![one; 3]);
}

#[test]
fn a_database_refuses_a_blank_for_a_given_argument() {
    epilog::epilog! {
        mod doubling;
        #[given(N)] double(N,M)
        double(N,M) :- evaluate(times(N,2),M)
    }
    let mut database = epilog_runtime::database::<doubling::Rules>();
    let double = database.schema().predicate("double", 2).unwrap();
    let error = database.count(double, &[epilog_runtime::Value::ANY; 2]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Mismatch);
    assert!(error.to_string().starts_with("`double` must be asked with a value"), "{error}");
}
