//! What one change, or a question about one person, costs beside computing everything. `run.py` starts it.

use std::error::Error;
use std::path::Path;
use std::time::Instant;

use epilog::{Rules, Settings, State};

epilog::epilog! { mod pointers; include!("benches/data/workloads/pointsto.epilog"); }
epilog::epilog! { mod kin; include!("benches/data/workloads/kinship.epilog"); }

/// How many facts of each relation are held back, to be inserted one at a time.
const SAMPLE: usize = 25;

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

fn rows(folder: &Path, relation: &str) -> Outcome<Vec<Vec<String>>> {
    let text = std::fs::read_to_string(folder.join(format!("{relation}.csv")))?;
    Ok(text.lines().map(|line| line.split(',').map(String::from).collect()).collect())
}

fn on_one_thread<R: Rules>() -> State<R> {
    let (mut state, mut settings) = (State::new(), Settings::default());
    settings.parallel = false;
    state.configure(settings);
    state
}

fn seconds<T>(work: impl FnOnce() -> Result<T, epilog::Error>) -> Outcome<f64> {
    let start = Instant::now();
    std::hint::black_box(work()?);
    Ok(start.elapsed().as_secs_f64())
}

fn report(what: &str, mut times: Vec<f64>, whole: f64) {
    let first = times[0];
    times.sort_by(f64::total_cmp);
    let [first, median, most] =
        [first, times[times.len() / 2], times[times.len() - 1]].map(|t| 100.0 * t / whole);
    println!("{what:28} of {whole:.3} s: first {first:7.3}%, median {median:7.3}%, most {most:7.3}%");
}

/// Inserts each fact and asks again, then removes each and asks again. The counts must be those of a fresh state.
fn follow<R: Rules, F: epilog::typing::IntoFact<R> + Clone>(
    name: &str,
    mut state: State<R>,
    facts: &[F],
    ask: impl Fn(&State<R>) -> Result<usize, epilog::Error>,
) -> Outcome {
    let fresh = seconds(|| ask(&state))?;
    for (verb, add) in [("insertion", true), ("removal", false)] {
        let change = |fact: &F| {
            seconds(|| {
                _ = if add { state.insert(fact.clone()) } else { state.remove(fact.clone()) };
                ask(&state)
            })
        };
        report(&format!("{name}, one {verb}"), facts.iter().map(change).collect::<Outcome<_>>()?, fresh);
        assert_eq!(ask(&state)?, ask(&state.clone())?, "after each {verb}");
    }
    Ok(())
}

fn pointsto(folder: &Path) -> Outcome {
    let (mut state, mut held) = (on_one_thread(), Vec::new());
    let relations = [
        ("assign", (|row| pointers::assign(&row[0], &row[1])) as fn(&Vec<String>) -> _),
        ("addressof", |row| pointers::addressof(&row[0], &row[1])),
        ("load", |row| pointers::load(&row[0], &row[1])),
        ("store", |row| pointers::store(&row[0], &row[1])),
    ];
    for (relation, fact) in relations {
        let rows = rows(folder, relation)?;
        held.extend(rows[..SAMPLE].iter().map(fact));
        state.extend(rows[SAMPLE..].iter().map(fact));
    }
    follow("pointsto", state, &held, |state| Ok(state.query(pointers::pointsto(.., ..))?.len()))
}

fn kinship(folder: &Path) -> Outcome {
    let (mut state, parents) = (on_one_thread(), rows(folder, "parent")?);
    let facts: Vec<_> = parents.iter().map(|row| kin::parent(&row[0], &row[1])).collect();
    state.extend(facts[SAMPLE..].iter().cloned());
    state.extend(rows(folder, "male")?.iter().map(|row| kin::male(&row[0])));

    let (alone, other) = (state.clone(), state.clone());
    let whole = seconds(|| other.query(kin::ancestor(.., ..)))?;
    // This builds the index by child, which counts as loading.
    alone.holds(kin::parent(.., &parents[0][1]))?;
    let down = parents[..SAMPLE].iter().map(|row| seconds(|| alone.query(kin::ancestor(&row[0], ..))));
    report("ancestor(NAME,X)", down.collect::<Outcome<_>>()?, whole);
    let up = parents[..SAMPLE].iter().map(|row| seconds(|| alone.query(kin::ancestor(.., &row[1]))));
    report("ancestor(X,NAME)", up.collect::<Outcome<_>>()?, whole);

    follow("kinship", state, &facts[..SAMPLE], |state| {
        let views = [kin::grandparent, kin::sibling, kin::sister, kin::cousin, kin::ancestor, kin::children];
        let pairs = views.into_iter().map(|view| Ok(state.query(view(.., ..))?.len()));
        pairs.chain([state.query(kin::parentofthree(..)).map(|answers| answers.len())]).sum()
    })
}

fn main() -> Outcome {
    // Cargo adds `--bench`.
    let folders: Vec<_> = std::env::args().skip(1).filter(|argument| !argument.starts_with("--")).collect();
    let [pointers, kin] = &folders[..] else { return Err("run this through benches/data/run.py".into()) };
    pointsto(Path::new(pointers))?;
    kinship(Path::new(kin))
}
