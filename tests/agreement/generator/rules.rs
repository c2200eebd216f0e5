//! Whole sentences.

use super::body::Bound;
use super::{Generator, Relation, apply};

/// Rules as people write them, by arity: over a view `v`, a `w` of its stratum, and lower `e` and `d`.
const CLASSICS: [&[&str]; 5] = [
    &["v :- e(X,Y) & d(Y,X)", "v :- e(X,X)", "v :- e(X,Y) & d(Y,Z) & ~e(X,Z)"],
    &[
        "v(Y) :- v(X) & e(X,Y)",
        "v(X) :- e(X,Y) & d(X,Z) & v(Y) & v(Z)",
        "v(X) :- e(X,Y) & d(Y,Z) & e(Z,X)",
        "v(X) :- e(X,_) & ~d(_,X)",
        "v(X) :- e(X,Y) & v(Y)",
    ],
    &[
        "v(X,Y) :- e(X,Y)",
        "v(X,Y) :- e(Y,X)",
        "v(X,Y) :- e(P,X) & e(P,Y) & distinct(X,Y)",
        "v(X,N) :- e(X,_) & evaluate(countofall(Y,d(X,Y)),N)",
        "v(X,X) :- w(X,_)",
        "v(X,Z) :- e(X,Y) & v(Y,Z)",
        "v(X,Z) :- v(X,Y) & e(Y,Z)",
        "v(X,Z) :- v(X,Y) & w(Y,Z)",
        "v(X,Z) :- e(X,Y) & w(Y,Z)",
        "v(X,Y) :- w(Y,X)",
        "v(X,Y) :- e(P,X) & v(P,Q) & d(Q,Y)",
        "v(X,Z) :- e(X,Y) & v(Y,P) & w(P,Z)",
        "v(X,Z) :- d(P,Y) & v(P,X) & v(Y,Z)",
        "v(X,Z) :- v(X,Y) & e(Y,Z) & ~d(X,Z)",
        "v(X,Z) :- e(X,Y) & v(Y,Z) & distinct(X,Z)",
        "v(X,Z) :- e(X,Y) & d(Y,Z) & w(Z,X)",
        "v(X,Z) :- e(X,Y) & d(Y,Z) & e(X,Z)",
    ],
    &[
        "v(X,Y,Z) :- e(X,Y) & d(Y,Z) & e(Z,X)",
        "v(X,Y,Z) :- e(X,Y) & e(Y,Z) & e(X,Z) & less(X,Y)",
        "v(K,X,Z) :- v(K,X,Y) & v(K,Y,Z)",
        "v(K,X,Z) :- e(X,Y) & v(K,Y,Z)",
        "v(X,Y,Z) :- v(Y,Z,X)",
        "v(X,Y,Z) :- v(P,Y,Z) & v(X,Q,Z) & d(P,Q)",
    ],
    &[
        "v(X,Y,Z,W) :- e(X,Y) & d(Y,Z) & e(Z,W) & d(W,X)",
        "v(X,Y,Z,W) :- e(X,Y) & e(X,Z) & e(X,W) & d(Y,Z) & d(Y,W) & d(Z,W)",
        "v(X,Y,Z,W) :- v(X,Y,P,Q) & e(P,Z) & d(Q,W)",
        "v(X,Y,Z,W) :- v(Z,W,X,Y)",
    ],
];

impl Generator {
    pub(super) fn program(&mut self) -> String {
        for (n, arity) in [2, 2, 1, self.pick(&[0, 1, 2, 3, 3, 4])].into_iter().enumerate() {
            self.relations.push(Relation { name: format!("b{n}"), arity, stratum: 0, given: false });
        }
        let mut sentences = self.tables();
        for stratum in 1..=self.rng.usize(2..=4) {
            self.stratum = stratum;
            if self.chance(25) {
                sentences.append(&mut self.function());
            }
            sentences.append(&mut if self.dialect && self.chance(30) {
                self.descent()
            } else {
                self.views()
            });
        }
        self.stratum += 1;
        let arities = [self.rng.usize(..3), self.rng.usize(..3)];
        for n in [0, 1, self.rng.usize(..2)] {
            sentences.push(self.operation(n, &arities));
        }
        sentences.join("\n") + "\n"
    }

    /// Views that are only facts. What depends on them alone can be computed when compiling.
    fn tables(&mut self) -> Vec<String> {
        let mut facts = Vec::new();
        for n in 0..self.pick(&[0, 0, 1, 2]) {
            let (name, arity) = (format!("t{n}"), self.pick(&[1, 2, 2, 3]));
            for _ in 0..self.pick(&[1, 4, 8, 14]) {
                facts.push(apply(&name, &(0..arity).map(|_| self.constant()).collect::<Vec<_>>()));
            }
            self.relations.push(Relation { name, arity, stratum: 0, given: false });
        }
        vec![facts.join(" ")]
    }

    /// The rules of one stratum.
    fn views(&mut self) -> Vec<String> {
        let first = self.relations.len();
        for n in 0..self.pick(&[1, 1, 2, 2, 3]) {
            let arity = self.pick(&[0, 1, 1, 1, 2, 2, 2, 2, 2, 3, 3, 4]);
            let arity = if self.plain && self.chance(40) { 2 } else { arity };
            let given = arity > 0 && !self.dialect && !self.plain && self.chance(15);
            self.relations.push(Relation {
                name: format!("v{}{n}", self.stratum),
                arity,
                stratum: self.stratum,
                given,
            });
        }
        let mut sentences = Vec::new();
        for view in self.relations.split_at(first).1.to_vec() {
            if view.given {
                let columns: Vec<String> = (0..view.arity).map(|n| format!("A{n}")).collect();
                sentences.push(format!("#[given(A0)] {}", apply(&view.name, &columns)));
            }
            let copies = view.arity == 2 && !view.given && self.chance(30);
            sentences.push(if copies {
                format!("{}(X,Y) :- b{}(X,Y)", view.name, self.rng.usize(..2))
            } else {
                self.rule(&view, false)
            });
            for _ in 0..self.rng.usize(..3) {
                let classic = !view.given && self.chance(30);
                sentences.push(if classic { self.classic(&view) } else { self.rule(&view, true) });
            }
            if self.chance(20) {
                sentences.push(self.fact(&view));
            }
        }
        sentences
    }

    fn fact(&mut self, view: &Relation) -> String {
        let mut argument = || if self.dialect && self.chance(35) { self.fresh() } else { self.constant() };
        apply(&view.name, &(0..view.arity).map(|_| argument()).collect::<Vec<_>>())
    }

    fn rule(&mut self, view: &Relation, recursive: bool) -> String {
        if !view.given && (self.plain || self.chance(10)) {
            return self.join_rule(view, recursive);
        }
        self.variables = 0;
        let mut bound = Bound::default();
        let mut head = Vec::new();
        // The dialect's rules count on their callers without saying so.
        if view.given || view.arity > 0 && self.dialect && self.chance(30) {
            let (first, rest) = (self.fresh(), self.fresh());
            bound.add(&first, false);
            if self.chance(20) {
                bound.add(&rest, false);
                head.push(format!("{first}!{rest}"));
            } else {
                head.push(first);
            }
        }
        let body = self.conjunction(&mut bound, recursive, 0);
        while head.len() < view.arity {
            head.push(if self.dialect && self.chance(5) { self.fresh() } else { self.result(&bound) });
        }
        format!("{} :- {}", apply(&view.name, &head), self.join(body))
    }

    fn classic(&mut self, view: &Relation) -> String {
        let mut text = self
            .pick(CLASSICS[view.arity])
            .replacen('v', &view.name, 1)
            .replace(" v(", &format!(" {}(", view.name));
        for (role, recursive) in
            [(" w(", true), (" e(", false), ("~e(", false), (" d(", false), ("~d(", false), (",d(", false)]
        {
            if !text.contains(role) {
                continue;
            }
            let fits = |r: &&Relation| r.arity == 2 && !r.given && (r.stratum == self.stratum) == recursive;
            let names: Vec<String> = self.relations.iter().filter(fits).map(|r| r.name.clone()).collect();
            text = text.replace(role, &format!("{}{}(", &role[..1], self.pick(&names)));
        }
        let (head, body) = text.split_once(" :- ").unwrap_or_default();
        format!("{head} :- {}", self.join(body.split(" & ").map(str::to_owned).collect()))
    }

    /// A view that negates or counts itself, but only at smaller arguments.
    fn descent(&mut self) -> Vec<String> {
        let name = format!("v{}0", self.stratum);
        let body = self.pick(&[
            "b0(X,Y) & less(Y,X) & ~v(Y)",
            "b1(X,_) & ~(b0(X,Y) & less(Y,X) & v(Y))",
            "b2(X) & evaluate(countofall(Y,b2(Y) & less(Y,X) & v(Y)),N) & less(N,2)",
            "b0(X,Y) & b1(Y,Z) & symless(Y,X) & symless(Z,X) & (v(Y) | ~v(Z))",
        ]);
        self.relations.push(Relation { name: name.clone(), arity: 1, stratum: self.stratum, given: false });
        vec![format!("v(X) :- {body}").replace("v(", &format!("{name}("))]
    }

    fn function(&mut self) -> Vec<String> {
        let (constant, other) = (self.constant(), self.constant());
        let definitions = match self.rng.usize(..6) {
            0 => vec![
                format!("h({constant}) := {other}"),
                "h(X) := plus(X,1)".to_owned(),
                "h(X) := f(X)".to_owned(),
            ],
            1 => {
                vec!["h([]) := 0".to_owned(), "h(X!Y) := plus(1,h(Y))".to_owned(), format!("h(X) := {other}")]
            }
            2 => vec!["h(X) := if(less(0,X) & less(X,9),times(X,h(minus(X,1))),true,1)".to_owned()],
            3 => vec![format!("h(X) := if(b0(X,Y),Y,b2(X),{constant})")],
            4 => vec!["h(X) := countofall(Y,b0(X,Y) | b1(Y,X))".to_owned()],
            _ => vec!["h(f(X)) := h(X)".to_owned(), "h(g(X,Y)) := [Y,X]".to_owned(), "h(X) := X".to_owned()],
        };
        self.functions += 1;
        definitions.iter().map(|text| text.replace("h(", &format!("h{}(", self.functions - 1))).collect()
    }

    fn operation(&mut self, n: usize, arities: &[usize]) -> String {
        self.variables = 0;
        let mut bound = Bound::default();
        let mut head = Vec::new();
        for _ in 0..arities[n] {
            let argument = if self.chance(15) { self.input(&bound) } else { self.fresh() };
            if argument.starts_with('X') {
                bound.add(&argument, false);
            }
            head.push(if self.chance(8) { format!("f({argument})") } else { argument });
        }
        let conditions =
            if self.chance(85) { self.conjunction(&mut bound, false, 0) } else { vec!["true".to_owned()] };
        let mut effects = Vec::new();
        for _ in 0..self.rng.usize(1..=3) {
            let (base, operation) =
                (self.relations[self.rng.usize(..4)].clone(), self.rng.usize(..arities.len()));
            let (name, arity) = match self.rng.usize(..5) {
                0 => (format!("o{operation}"), arities[operation]),
                1 | 2 => (format!("~{}", base.name), base.arity),
                _ => (base.name, base.arity),
            };
            effects.push(apply(&name, &(0..arity).map(|_| self.result(&bound)).collect::<Vec<_>>()));
        }
        format!("{} :: {} ==> {}", apply(&format!("o{n}"), &head), self.join(conditions), effects.join(" & "))
    }
}
