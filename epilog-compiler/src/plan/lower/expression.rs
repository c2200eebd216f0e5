//! Expressions: functions, aggregates, `if` and `map`.

use epilog_term::functions::{Aggregate, Summary};

use super::branching::Meeting;
use super::{Block, End, Lowerer, exists};
use crate::ir::walk::Part;
use crate::ir::{Expression, Pattern, Subgoal};
use crate::plan::steps::{Condition, Evaluation, Formula, Operand, Step};

impl<'a> Lowerer<'a, '_> {
    /// The value of an expression, and whether it is sure to be ground. The block fails if there is none.
    pub(super) fn evaluate(&mut self, block: &mut Block<'a>, expression: &'a Expression) -> (Operand, bool) {
        let (formula, ground) = match expression {
            Expression::Term(pattern) => return (self.ground_term(block, pattern), true),
            Expression::If(cases) => return self.cases(block, cases),
            Expression::Map { item, each, list } => return self.map(block, item.index(), each, list),
            Expression::Aggregate(kind, template, body) => {
                (self.aggregate(block, kind, template, body), kind.summary == Summary::Size || !self.ordered)
            }
            Expression::Compound(constructor, inner) => {
                (Formula::Compound(*constructor, self.arguments(block, inner)), true)
            }
            Expression::Predefined(function, inner) => {
                (Formula::Predefined(function, self.arguments(block, inner)), true)
            }
            Expression::Defined(function, inner) => {
                let ordered = self.planner.catalog.program.functions[*function].ordered;
                (Formula::Defined(function.index(), self.arguments(block, inner)), !ordered)
            }
        };
        (self.compute(block, formula), ground)
    }

    fn argument(&mut self, block: &mut Block<'a>, expression: &'a Expression) -> Operand {
        let (value, ground) = self.evaluate(block, expression);
        if !ground {
            block.require(Condition::Ground(value));
        }
        value
    }

    fn arguments(&mut self, block: &mut Block<'a>, expressions: &'a [Expression]) -> Vec<Operand> {
        expressions.iter().map(|expression| self.argument(block, expression)).collect()
    }

    fn aggregate(
        &mut self,
        block: &mut Block<'a>,
        kind: &'static Aggregate,
        template: &'a Pattern,
        body: &'a [Subgoal],
    ) -> Formula {
        let (end, width) = match template {
            Pattern::Compound(..) if kind.summary == Summary::Size && !self.ordered => {
                (End::Counted(template), Part::term(template).variable_numbers().len())
            }
            _ => (End::Instance(template), 1),
        };
        let steps = self.nested(&block.scope, body, end);
        if let [Step::Fetch(_, source), Step::Members(member, sets), Step::Keep(row)] = &steps[..]
            && (kind.summary, sets.len()) == (Summary::Size, 1)
            && row.contains(&Operand::Register(*member))
        {
            return Formula::Size(source.clone());
        }
        let table = self.register();
        block.steps.extend([Step::Table(table, width), Step::Collect { table, inputs: Vec::new(), steps }]);
        Formula::Aggregate(kind, table)
    }

    fn cases(&mut self, block: &mut Block<'a>, cases: &'a [crate::ir::Case]) -> (Operand, bool) {
        let (mut lowered, mut all_ground) = (Vec::new(), true);
        for crate::ir::Case { condition, value } in cases {
            let mut inner = Block::new(block.scope.clone(), Vec::new(), End::Found);
            let mut bindable = Part::Conjunction(condition).variable_numbers();
            bindable.extend(block.scope.postponed.iter().flat_map(|same| same.variables()));
            let mut wanted = Part::Expression(value).variable_numbers();
            wanted.retain(|variable| !block.scope.is_bound(*variable) && bindable.contains(variable));
            let test = if wanted.is_empty() {
                vec![exists(self.nested(&block.scope, condition, End::Found), true)]
            } else {
                let (meeting, table) =
                    (self.meeting(Meeting::new(wanted, Vec::new(), None)), self.register());
                let steps = self.nested(&block.scope, condition, End::Meet(meeting));
                let row = self.unpack(meeting, &mut inner.scope);
                let collect = Step::Collect { table, inputs: Vec::new(), steps };
                vec![Step::Table(table, row.len()), collect, Step::Least(row, table)]
            };
            let (value, ground) = self.evaluate(&mut inner, value);
            all_ground &= ground;
            lowered.push((test, Evaluation { steps: inner.steps, value }));
        }
        let result = self.register();
        block.steps.push(Step::Cases(result, lowered));
        (Operand::Register(result), all_ground)
    }

    fn map(
        &mut self,
        block: &mut Block<'a>,
        variable: usize,
        each: &'a Expression,
        list: &'a Expression,
    ) -> (Operand, bool) {
        let (list, item, result) = (self.argument(block, list), self.register(), self.register());
        let mut inner = Block::new(block.scope.clone(), Vec::new(), End::Found);
        self.assign(&mut inner.scope, variable, Operand::Register(item), true);
        let (value, ground) = self.evaluate(&mut inner, each);
        block.steps.push(Step::Map { result, item, list, each: Evaluation { steps: inner.steps, value } });
        (Operand::Register(result), ground)
    }
}
