//! Conjunctions, written so that each subgoal can run after those before it.
//!
//! A variable is *settled* if its values come from lower strata alone. New terms and numbers are made only from
//! settled variables, or within bounds, which keeps every recursion finite.

use super::{Generator, Relation, apply};

/// The variables that have values.
#[derive(Clone, Default)]
pub(super) struct Bound {
    all: Vec<String>,
    settled: Vec<String>,
}

impl Bound {
    pub(super) fn add(&mut self, variable: &str, settled: bool) {
        self.all.push(variable.to_owned());
        self.settled.extend(settled.then(|| variable.to_owned()));
    }

    fn only_settled(&self) -> Self {
        Self { all: self.settled.clone(), settled: self.settled.clone() }
    }
}

impl Generator {
    /// A bound variable or a constant.
    pub(super) fn input(&mut self, bound: &Bound) -> String {
        if bound.all.is_empty() || self.chance(12) { self.constant() } else { self.pick(&bound.all) }
    }

    /// An argument of a head or an effect.
    pub(super) fn result(&mut self, bound: &Bound) -> String {
        if self.chance(8) {
            self.compound(|this| this.input(&bound.only_settled()))
        } else {
            self.input(bound)
        }
    }

    fn compound(&mut self, mut part: impl FnMut(&mut Self) -> String) -> String {
        match self.rng.usize(..5) {
            0 | 1 => format!("f({})", part(self)),
            2 => format!("g({},{})", part(self), part(self)),
            3 => format!("[{},{}]", part(self), part(self)),
            _ => format!("{}!{}", part(self), part(self)),
        }
    }

    /// A new variable, or now and then a term to compare with.
    fn output(&mut self, bound: &mut Bound, settled: bool) -> String {
        if self.chance(15) {
            return self.input(bound);
        }
        let variable = self.fresh();
        bound.add(&variable, settled);
        variable
    }

    pub(super) fn conjunction(&mut self, bound: &mut Bound, recursive: bool, depth: usize) -> Vec<String> {
        let mut subgoals = Vec::new();
        if self.dialect && self.chance(20) {
            subgoals.push(self.premature(bound));
        }
        for _ in 0..if depth == 0 { self.pick(&[1, 1, 2, 2, 3]) } else { self.pick(&[1, 1, 1, 2]) } {
            subgoals.push(self.atom(bound, recursive));
        }
        for _ in 0..if depth == 0 { self.pick(&[0, 1, 1, 2]) } else { self.pick(&[0, 0, 1]) } {
            subgoals.append(&mut self.extra(bound, recursive, depth));
        }
        if self.chance(if self.wild { 15 } else { 6 }) {
            subgoals.push(self.overflow(bound));
        }
        if depth == 0 && self.chance(15) {
            subgoals.push(self.atom(bound, recursive));
        }
        if depth == 0 && self.chance(8) {
            subgoals.append(&mut self.chain(bound, recursive));
        }
        if depth == 0 && self.chance(4) {
            // What reads the clock is never kept, computed whole or split at its disjunctions.
            subgoals.push("evaluate(timestamp(),_)".to_owned());
        }
        subgoals
    }

    /// A function that overflows from 3 up. Unless the program is wild, a guard is written before it.
    fn overflow(&mut self, bound: &mut Bound) -> String {
        let guards = [
            "less(X,3)",
            "~leq(3,X)",
            "member(X,[0,1,2,a])",
            "(less(X,1) | same(X,2))",
            "evaluate(min(X,2),X)",
        ];
        let guard = if self.wild { "true" } else { self.pick(&guards) };
        let text = format!("{guard} & evaluate(sign(pow(10,times(X,40))),").replace('X', &self.input(bound));
        format!("{text}{})", self.output(bound, true))
    }

    /// A long run of joins, which the planner treats with more thrift than a short one.
    fn chain(&mut self, bound: &mut Bound, recursive: bool) -> Vec<String> {
        let (mut subgoals, mut from) = (Vec::new(), self.input(bound));
        for _ in 0..self.rng.usize(3..8) {
            let to = self.output(bound, false);
            let link = |this: &mut Self| {
                let own = recursive && this.chance(20);
                let fits = |r: &&Relation| r.arity == 2 && !r.given && (r.stratum == 0 || own);
                let names: Vec<String> = this.relations.iter().filter(fits).map(|r| r.name.clone()).collect();
                let ends = if this.chance(70) { [&from, &to] } else { [&to, &from] };
                apply(&this.pick(&names), &ends.map(String::clone))
            };
            subgoals.push(if self.chance(30) {
                format!("({} | {})", link(self), link(self))
            } else {
                link(self)
            });
            from = to;
        }
        subgoals
    }

    /// A subgoal of the dialect whose variables may not be bound yet.
    fn premature(&mut self, bound: &mut Bound) -> String {
        let (one, other) = (self.fresh(), if self.chance(50) { self.fresh() } else { self.input(bound) });
        bound.add(&one, false);
        if other.starts_with('X') {
            bound.add(&other, false);
        }
        let name = self.pick(&["same", "same", "same", "~b0", "~b1", "distinct", "leq"]);
        apply(name, &[one, other])
    }

    fn relation(&mut self, recursive: bool) -> Relation {
        let own = recursive && self.chance(55);
        let fits = |relation: &&Relation| (relation.stratum == self.stratum) == own;
        let relations: Vec<Relation> = self.relations.iter().filter(fits).cloned().collect();
        self.pick(&relations)
    }

    fn atom(&mut self, bound: &mut Bound, recursive: bool) -> String {
        let relation = self.relation(recursive);
        let own = relation.stratum == self.stratum;
        // A view that relies on its caller may hand back something made from what it was given.
        let settled = !own && !relation.given && (!self.dialect || relation.stratum == 0);
        let inputs =
            if !own && !settled && relation.stratum > 0 { bound.only_settled() } else { bound.clone() };
        let mut arguments = Vec::new();
        if relation.given {
            arguments.push(self.input(&inputs));
        }
        while arguments.len() < relation.arity {
            let nested = !(own && self.dialect) && self.chance(if self.domain.len() > 5 { 15 } else { 3 });
            let mut part = |this: &mut Self| match this.rng.usize(..100) {
                0..8 => "_".to_owned(),
                8..45 if !bound.all.is_empty() => this.input(bound),
                _ => this.output(bound, settled),
            };
            arguments.push(if nested { self.compound(part) } else { part(self) });
        }
        apply(&relation.name, &arguments)
    }

    /// Subgoals other than a plain atom.
    fn extra(&mut self, bound: &mut Bound, recursive: bool, depth: usize) -> Vec<String> {
        let (one, other) = (self.input(bound), self.input(bound));
        vec![match self.rng.usize(..if depth < 2 { 100 } else { 60 }) {
            0..18 => format!("~{}", self.closed_atom(bound)),
            18..32 => {
                apply(self.pick(&["distinct", "distinct", "less", "leq", "symless", "mutex"]), &[one, other])
            }
            32..38 => self.same(bound),
            38..44 => {
                let (step, next) = (self.pick(&["plus", "minus"]), self.fresh());
                bound.add(&next, false);
                return vec![
                    format!("evaluate({step}({one},1),{next})"),
                    format!("less({next},6)"),
                    format!("leq(0,{next})"),
                ];
            }
            44..55 => format!(
                "evaluate({},{})",
                self.expression(&bound.only_settled(), 0),
                self.output(bound, true)
            ),
            55..60 => {
                let list = if self.chance(70) { format!("[{one},{other},{}]", self.constant()) } else { one };
                format!("member({},{list})", self.output(bound, false))
            }
            60..76 => format!("evaluate({},{})", self.aggregate(bound, depth), self.output(bound, true)),
            76..82 => self.negated_conjunction(bound, depth),
            _ => self.disjunction(bound, recursive, depth),
        }]
    }

    /// An atom that binds nothing.
    fn closed_atom(&mut self, bound: &Bound) -> String {
        let relation = self
            .relation(self.wild && self.dialect && self.relations.iter().any(|r| r.stratum == self.stratum));
        let argument = |n: usize| match self.rng.usize(..8) {
            0 if n > 0 || !relation.given => "_".to_owned(),
            1 if self.dialect => self.fresh(),
            _ => self.input(bound),
        };
        apply(&relation.name, &(0..relation.arity).map(argument).collect::<Vec<_>>())
    }

    fn negated_conjunction(&mut self, bound: &Bound, depth: usize) -> String {
        let subgoals = if self.dialect {
            self.conjunction(&mut bound.clone(), false, depth + 1)
        } else {
            vec![self.closed_atom(bound), format!("{}{}", self.pick(&["", "~"]), self.closed_atom(bound))]
        };
        if self.chance(30) && !self.dialect {
            format!("~({})", subgoals.join(" | "))
        } else {
            format!("~({})", self.join(subgoals))
        }
    }

    fn same(&mut self, bound: &mut Bound) -> String {
        let (known, open) = match self.rng.usize(..3) {
            0 => (self.input(bound), self.output(bound, false)),
            1 => (self.input(bound), self.compound(|this| this.output(bound, false))),
            _ => (self.compound(|this| this.input(&bound.only_settled())), self.output(bound, true)),
        };
        apply("same", &if self.chance(50) { [known, open] } else { [open, known] })
    }

    fn disjunction(&mut self, bound: &mut Bound, recursive: bool, depth: usize) -> String {
        let shared = self.chance(60).then(|| self.fresh());
        let mut branches = Vec::new();
        for _ in 0..self.rng.usize(2..=3) {
            let mut inside = bound.clone();
            let mut subgoals = if self.chance(25) {
                self.extra(&mut inside, recursive, 2)
            } else {
                self.conjunction(&mut inside, recursive, depth + 1)
            };
            subgoals.extend(shared.as_ref().map(|shared| match self.rng.usize(..3) {
                0 => format!("b0({},{shared})", self.input(&inside)),
                _ => format!("same({shared},{})", self.input(&inside)),
            }));
            branches.push(self.join(subgoals));
        }
        shared.inspect(|shared| bound.add(shared, false));
        format!("({})", branches.join(" | "))
    }

    /// An aggregate. All that it binds is in its template, which the textbook's language requires.
    fn aggregate(&mut self, bound: &Bound, depth: usize) -> String {
        let counts = self.chance(60);
        let mut inside = if counts { bound.clone() } else { bound.only_settled() };
        let before = inside.all.len();
        let mut subgoals = vec![self.atom(&mut inside, false)];
        match self.rng.usize(..6) {
            0 => subgoals.push(self.atom(&mut inside, false)),
            1 => subgoals.push(format!("~{}", self.closed_atom(&inside))),
            2 => subgoals.push(format!("({} | {})", self.closed_atom(&inside), self.closed_atom(&inside))),
            3 if depth == 0 => subgoals.push(format!(
                "evaluate({},{})",
                self.aggregate(&inside, 1),
                self.output(&mut inside, true)
            )),
            _ => {}
        }
        let template = match &inside.all[before..] {
            // The dialect needs no variable to be in the template, nor one that is there to be bound.
            _ if self.dialect && self.chance(30) => self.input(&inside),
            [only] => only.clone(),
            locals => format!("[{}]", locals.join(",")),
        };
        format!("{}({template},{})", if counts { "countofall" } else { "setofall" }, self.join(subgoals))
    }

    fn expression(&mut self, bound: &Bound, depth: usize) -> String {
        let inner = |this: &mut Self| {
            if depth < 2 && this.chance(25) { this.expression(bound, depth + 1) } else { this.input(bound) }
        };
        let (one, other) = (inner(self), inner(self));
        let function = if self.functions > 0 {
            format!("h{}", self.rng.usize(..self.functions))
        } else {
            "abs".to_owned()
        };
        match self.rng.usize(..12) {
            0..4 => apply(self.pick(&["plus", "minus", "min", "max", "remainder"]), &[one, other]),
            4 => format!("{}({one},2)", self.pick(&["times", "quotient"])),
            5..8 => format!("{function}({one})"),
            8 => format!("map({function},[{one},{other}])"),
            9 => format!("if({},{one},true,{other})", self.closed_atom(bound)),
            10 if self.chance(50) => {
                let (key, found) = (self.input(bound), self.fresh());
                format!("if(b0({key},{found}),g({found},{one}),less({key},2),{other})")
            }
            10 => format!("{}([{one},{other}])", self.pick(&["length", "reverse", "sum"])),
            _ => format!("g({one},{other})"),
        }
    }
}
