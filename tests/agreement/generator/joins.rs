//! Rules that only join. The planner has special ways with many of their shapes: closures, chains and cycles.

use super::{Generator, Relation, apply};

impl Generator {
    pub(super) fn join_rule(&mut self, view: &Relation, recursive: bool) -> String {
        let (head, body) = if view.arity == 2 && self.chance(75) {
            self.path(recursive)
        } else {
            self.mesh(view.arity, recursive)
        };
        format!("{} :- {}", apply(&view.name, &head), self.join(body))
    }

    /// The name and arity of a relation of this stratum or of a lower one.
    fn joinable(&mut self, own: bool, arities: impl Fn(usize) -> bool) -> (String, usize) {
        let fits = |r: &&Relation| arities(r.arity) && !r.given && (r.stratum == self.stratum) == own;
        let found: Vec<_> = self.relations.iter().filter(fits).map(|r| (r.name.clone(), r.arity)).collect();
        if found.is_empty() { ("b0".to_owned(), 2) } else { self.pick(&found) }
    }

    fn either_way(&mut self, from: usize, to: usize) -> Vec<String> {
        if self.chance(70) { [from, to] } else { [to, from] }.map(|n| format!("X{n}")).into()
    }

    /// The ends of a path of binary atoms, and those atoms.
    fn path(&mut self, recursive: bool) -> (Vec<String>, Vec<String>) {
        let length = self.pick(if recursive { &[2, 2, 2, 3, 3, 4] } else { &[1, 1, 1, 2, 3] });
        let recurring = self.rng.usize(..length);
        let link = |n| {
            let own = recursive && (n == recurring || self.chance(35));
            apply(&self.joinable(own, |arity| arity == 2).0, &self.either_way(n, n + 1))
        };
        let body = (0..length).map(link).collect();
        (self.either_way(0, length), body)
    }

    /// A head and atoms over so few variables that they often form a cycle.
    fn mesh(&mut self, arity: usize, recursive: bool) -> (Vec<String>, Vec<String>) {
        let mut variables: Vec<String> = (0..self.rng.usize(3..=5)).map(|n| format!("X{n}")).collect();
        let (mut used, mut body) = (Vec::new(), Vec::new());
        for _ in 0..self.rng.usize(2..=4) {
            let own = recursive && self.chance(40);
            let (name, width) = self.joinable(own, |arity| arity > 0);
            self.rng.shuffle(&mut variables);
            let arguments: Vec<String> = variables.iter().cycle().take(width).cloned().collect();
            body.push(apply(&name, &arguments));
            used.extend(arguments);
        }
        if self.chance(25) {
            let test = self.pick(&["~b1", "distinct", "symless"]);
            body.push(apply(test, &[self.pick(&used), self.pick(&used)]));
        }
        variables.retain(|variable| used.contains(variable));
        self.rng.shuffle(&mut variables);
        (variables.into_iter().cycle().take(arity).collect(), body)
    }
}
