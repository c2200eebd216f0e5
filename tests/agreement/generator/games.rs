//! Seeded random board games. Each ends, and has a legal move until it does.

use fastrand::Rng;

/// A square, as two variables.
type Square = (String, String);

/// How many relations of steps between squares a game has.
const STEPS: usize = 3;

/// The rules of the game for a seed.
pub fn game(seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    let sizes = [(3, 3), (4, 3), (2, 5), (4, 4), (5, 4), (7, 2), (6, 5), (9, 8)];
    let (size, numeric) = (sizes[rng.usize(..sizes.len())], rng.bool());
    let mut game = Game { rng, size, numeric, text: String::new(), views: 0, variables: 0 };
    game.board();
    game.start();
    for _ in 0..game.rng.usize(1..4) {
        game.view();
    }
    game.moves();
    game.ending();
    game.text
}

struct Game {
    rng: Rng,
    size: (i32, i32),
    /// Whether the columns are numbers, as the rows are.
    numeric: bool,
    text: String,
    /// How many views of a square and a role have been defined.
    views: usize,
    variables: usize,
}

impl Game {
    fn say(&mut self, sentence: impl AsRef<str>) {
        self.text.extend([sentence.as_ref(), "\n"]);
    }

    fn pick(&mut self, options: &[&'static str]) -> &'static str {
        options[self.rng.usize(..options.len())]
    }

    fn fresh(&mut self) -> String {
        self.variables += 1;
        format!("N{}", self.variables)
    }

    fn column(&self, x: i32) -> String {
        if self.numeric { (x + 1).to_string() } else { char::from(b'a' + x as u8).to_string() }
    }

    fn some_square(&mut self) -> String {
        let x = self.rng.i32(0..self.size.0);
        format!("{},{}", self.column(x), self.rng.i32(1..=self.size.1))
    }

    /// The squares, and steps between them that may wrap round an edge or have gaps.
    fn board(&mut self) {
        let (width, height) = self.size;
        let squares = || (0..width).flat_map(|x| (0..height).map(move |y| (x, y)));
        squares().for_each(|(x, y)| self.say(format!("square({},{})", self.column(x), y + 1)));
        for step in 0..STEPS {
            self.say(format!("step{step}({0},1,{0},2)", self.column(0)));
            for _ in 0..self.rng.usize(1..4) {
                let (dx, dy) = (self.rng.i32(-2..=2), self.rng.i32(-1..=1));
                let (wraps, gaps) = (self.rng.usize(..5) == 0, self.rng.usize(..5) == 0);
                for (x, y) in squares() {
                    let (u, v) = (if wraps { (x + dx).rem_euclid(width) } else { x + dx }, y + dy);
                    if (0..width).contains(&u) && (0..height).contains(&v) && (!gaps || self.rng.bool()) {
                        self.say(format!(
                            "step{step}({},{},{},{})",
                            self.column(x),
                            y + 1,
                            self.column(u),
                            v + 1
                        ));
                    }
                }
            }
        }
    }

    fn start(&mut self) {
        let roles = &["x", "o", "z"][..[1, 2, 2, 2, 3][self.rng.usize(..5)]];
        for (number, role) in roles.iter().enumerate() {
            self.say(format!(
                "role({role}) after({role},{}) init(points({role},0))",
                roles[(number + 1) % roles.len()]
            ));
            for _ in 0..self.rng.i32(0..=self.size.0) {
                let square = self.some_square();
                self.say(format!("init(cell({square},{role}))"));
            }
        }
        let square = self.some_square();
        self.say(format!("init(control(x)) init(time(0)) init(mark({square}))"));
    }

    /// Subgoals about a square and the role `R`.
    fn condition(&mut self, (x, y): &Square, depth: usize) -> String {
        let (not, step) = (self.pick(&["", "", "~"]), self.rng.usize(..STEPS));
        let (near, n) = ((self.fresh(), self.fresh()), self.fresh());
        let (u, v) = &near;
        match self.rng.usize(..if depth < 2 { 16 } else { 8 }) {
            0 | 1 => format!("{not}cell({x},{y},R)"),
            2 => format!("{not}cell({x},{y},_)"),
            3 => format!("cell({x},{y},{n}) & distinct({n},R)"),
            4 => format!("{not}mark({x},{y})"),
            5 | 6 if self.views > 0 => format!("{not}view{}({x},{y},R)", self.rng.usize(..self.views)),
            5 | 6 => format!("{not}cell({},{y},R)", self.pick(&["_", "_", "1", "b"])),
            7 => match self.rng.usize(..4) {
                0 => format!("{not}lit"),
                1 => format!("time({n}) & {not}less({n},{})", self.rng.usize(1..6)),
                2 => format!("points(R,{n}) & {not}leq({y},{n})"),
                _ => format!("{not}control(R)"),
            },
            8 | 9 => format!("step{step}({x},{y},{u},{v}) & {}", self.condition(&near, depth + 1)),
            10 => format!("step{step}({u},{v},{x},{y}) & {}", self.condition(&near, depth + 1)),
            11 => {
                let above = self.condition(&(x.clone(), v.clone()), depth + 1);
                format!("evaluate({}({y},1),{v}) & square({x},{v}) & {above}", self.pick(&["plus", "minus"]))
            }
            12 | 13 => {
                let among = if self.rng.bool() {
                    format!("step{step}({x},{y},{u},{v})")
                } else {
                    format!("square({u},{v}) & same({u},{x})")
                };
                let test = self
                    .pick(&["leq(2,N)", "less(N,2)", "same(N,1)", "evaluate(remainder(N,2),0)"])
                    .replace('N', &n);
                format!("evaluate(countofall([{u},{v}],{among} & {}),{n}) & {test}", self.condition(&near, 2))
            }
            _ => {
                let [one, other] = [(); 2].map(|()| self.condition(&(x.clone(), y.clone()), depth + 1));
                format!("({one} {} {other})", self.pick(&["|", "|", "&"]))
            }
        }
    }

    fn here(&mut self) -> String {
        self.condition(&("X".to_owned(), "Y".to_owned()), 0)
    }

    fn there(&mut self) -> String {
        self.condition(&("U".to_owned(), "V".to_owned()), 1)
    }

    fn view(&mut self) {
        let name = format!("view{}", self.views);
        for _ in 0..self.rng.usize(1..3) {
            let (one, other) = (self.here(), self.here());
            self.say(format!("{name}(X,Y,R) :- square(X,Y) & role(R) & {one} & {other}"));
        }
        if self.rng.usize(..3) == 0 {
            let (step, through) = (self.rng.usize(..STEPS), self.there());
            self.say(format!("{name}(U,V,R) :- {name}(X,Y,R) & step{step}(X,Y,U,V) & {through}"));
        }
        self.views += 1;
    }

    fn moves(&mut self) {
        let kinds = self.rng.usize(1..8);
        if kinds & 1 != 0 {
            let condition = self.here();
            self.say(format!("able(put(X,Y)) :- control(R) & square(X,Y) & ~cell(X,Y,R) & {condition}"));
            self.say("put(X,Y) :: control(R) ==> cell(X,Y,R) & touch(X,Y)");
        }
        if kinds & 2 != 0 {
            let (step, condition) = (self.rng.usize(..STEPS), self.there());
            self.say(format!(
                "able(go(X,Y,U,V)) :- control(R) & cell(X,Y,R) & step{step}(X,Y,U,V) & {condition}"
            ));
            self.say("go(X,Y,U,V) :: control(R) ==> ~cell(X,Y,R) & cell(U,V,R) & touch(U,V)");
        }
        if kinds & 4 != 0 {
            self.say("able(drop(X)) :- square(X,Y) & ~cell(X,Y,_)");
            self.say("shadowed(X,Y) :- square(X,Y) & square(X,V) & less(V,Y) & ~cell(X,V,_)");
            self.say("drop(X) :: control(R) & square(X,Y) & ~cell(X,Y,_) & ~shadowed(X,Y) ==> cell(X,Y,R) & touch(X,Y)");
        }
        self.say("legal(Move) :- able(Move)  legal(pass) :- ~able(_)  pass :: tick");
        self.say("touch(X,Y) :: tick  tick :: time(N) & evaluate(plus(N,1),M) ==> ~time(N) & time(M)");
        let keeps_turn = self.pick(&["true", "true", "true", "(~lit | points(R,1))"]);
        self.say(format!("tick :: control(R) & after(R,Q) & {keeps_turn} ==> ~control(R) & control(Q)"));
        self.say("score :: control(R) & points(R,N) & evaluate(plus(N,1),M) ==> ~points(R,N) & points(R,M)");
        self.say("flip :: lit ==> ~lit  flip :: ~lit ==> lit");
        for _ in 0..self.rng.usize(1..5) {
            self.side_effect();
        }
    }

    fn side_effect(&mut self) {
        let reach = match self.rng.usize(..6) {
            0 | 1 => "same(U,X) & same(V,Y)".to_owned(),
            2 => self.pick(&["square(U,V) & same(V,Y)", "square(U,V)"]).to_owned(),
            _ => format!("step{}(X,Y,U,V)", self.rng.usize(..STEPS)),
        };
        let effect = self.pick(&[
            "mark(U,V)",
            "~mark(U,V)",
            "~mark(X,Y) & mark(U,V)",
            "~cell(U,V,Q)",
            "~cell(U,V,Q) & cell(U,V,R)",
            "~cell(U,V,R) & score",
            "touch(U,V)",
            "flip",
        ]);
        let condition = self.there();
        self.say(format!("touch(X,Y) :: control(R) & after(R,Q) & {reach} & {condition} ==> {effect}"));
    }

    fn ending(&mut self) {
        let (limit, square, condition) = (self.rng.usize(6..20), self.some_square(), self.here());
        self.say(format!("won(R) :- cell(X,Y,R) & view{}(X,Y,R) & {condition}", self.views - 1));
        let early = self.pick(&["won(_) & points(_,2)", "won(R) & cell(SQUARE,R)", "~able(_) & lit"]);
        self.say(format!("terminal :- time({limit})  terminal :- {}", early.replace("SQUARE", &square)));
        let goal = self.pick(&[
            "goal(R,100) :- won(R)  goal(R,50) :- role(R) & ~won(_)",
            "goal(R,N) :- points(R,P) & evaluate(times(P,5),N)",
            "goal(R,N) :- role(R) & evaluate(countofall([X,Y],view0(X,Y,R)),N)",
            "goal(R,N) :- points(R,P) & evaluate(if(won(R),100,lit,P,true,max(P,3)),N)",
        ]);
        self.say(goal);
    }
}
