//! Lists the steps of sketches in reading order, each question's once.

use epilog_term::with_stack;
use foldhash::HashMap;

use super::explanation::{Explanation, Reason, Step};
use super::sketch::{Sketch, WhyQuestion};

/// The explanation that begins with `root`, which reads as `goal`.
pub(super) fn join(goal: String, root: WhyQuestion, sketches: &HashMap<WhyQuestion, Sketch>) -> Explanation {
    let mut joiner = Joiner { sketches, shown: HashMap::default(), steps: Vec::new() };
    joiner.add(&Sketch::asking(root).about(goal), 0);
    Explanation { steps: joiner.steps }
}

struct Joiner<'s> {
    sketches: &'s HashMap<WhyQuestion, Sketch>,
    shown: HashMap<&'s WhyQuestion, Showing>,
    steps: Vec<Step>,
}

/// Where a question has been explained.
#[derive(Clone, Copy)]
struct Showing {
    step: usize,
    /// Whether all the steps under it have been listed.
    is_finished: bool,
}

impl Joiner<'_> {
    fn add(&mut self, sketch: &Sketch, depth: usize) {
        let followed = sketch.question.as_ref().and_then(|question| self.sketches.get_key_value(question));
        let Some((question, full)) = followed else {
            return self.list(&sketch.goal, sketch, depth);
        };
        // A single line is as short as a reference to it.
        if let Some(&showing) = self.shown.get(question).filter(|_| !full.children.is_empty()) {
            return self.refer_back(sketch, showing, depth);
        }
        let step = self.steps.len();
        self.shown.insert(question, Showing { step, is_finished: false });
        self.list(&sketch.goal, full, depth);
        self.shown.insert(question, Showing { step, is_finished: true });
    }

    fn refer_back(&mut self, sketch: &Sketch, showing: Showing, depth: usize) {
        self.steps.push(Step {
            depth,
            goal: sketch.goal.clone(),
            holds: sketch.holds,
            reason: if showing.is_finished { Reason::Repeated } else { Reason::Circular },
            note: if showing.is_finished { "as above" } else { "it would have to follow from itself" }
                .to_owned(),
            place: None,
            see: Some(showing.step),
        });
    }

    fn list(&mut self, goal: &str, sketch: &Sketch, depth: usize) {
        self.steps.push(Step {
            depth,
            goal: goal.to_owned(),
            holds: sketch.holds,
            reason: sketch.reason,
            note: sketch.note.clone(),
            place: sketch.place.clone(),
            see: None,
        });
        for child in &sketch.children {
            with_stack(|| self.add(child, depth + 1));
        }
    }
}
