//! One printing of a cross-tab as its formulas see it: lines in the order of printing, with
//! percentages, calculated members and embedded summaries.

use beryl_formula::Ask;
use beryl_model::{
    CrossTab, FormulaPlace, GridFormula, Line, ObjectId, PercentOf, Place, Problem, Way, limits,
};
use beryl_value::{Value, decimal_from_f64};

use crate::collation::identity;
use crate::{Member, Pivot, Scope};

/// Pairs are by [`Way`].
#[derive(Default)]
pub struct Grid {
    /// What the lines' paths index. Calculated members come last.
    pub members: [Vec<Member>; 2],
    /// With the totals that do not print.
    pub lines: [Vec<Line>; 2],
    /// For each line, its member, and the calculated member that made it.
    origins: [Vec<(usize, Option<usize>)>; 2],
    /// For each member, its line.
    line_of: [Vec<usize>; 2],
    levels: [usize; 2],
    summaries: usize,
    values: Vec<Value>,
    case_sensitive: bool,
}

/// Where a formula of a cross-tab is worked out.
#[derive(Clone, Copy)]
pub struct GridCell<'a> {
    pub grid: &'a Grid,
    pub lines: [usize; 2],
    pub summary: usize,
    pub value: &'a Value,
}

struct Builder<'a, 'b> {
    scope: &'a mut Scope<'b>,
    object: ObjectId,
    tab: &'a CrossTab,
    grid: Grid,
}

type Built<T> = Result<T, Box<Problem>>;

impl Scope<'_> {
    pub fn grid(&mut self, object: ObjectId, tab: &CrossTab) -> Built<Grid> {
        let pivot = self.results().pivot(object, self.position())?;
        let mut grid = Grid {
            members: [pivot.rows.clone(), pivot.columns.clone()],
            levels: Way::BOTH.map(|way| tab.levels(way).len()),
            summaries: tab.summaries.len(),
            case_sensitive: self.results().report().options.case_sensitive,
            ..Grid::default()
        };
        Way::BOTH.into_iter().for_each(|way| grid.order(tab, way));
        let mut builder = Builder { scope: self, object, tab, grid };
        builder.fill(&pivot)?;
        for index in 0..tab.members.len() {
            builder.insert(index)?;
            builder.fill(&pivot)?;
        }
        builder.calculate(None)?;
        (0..tab.members.len()).try_for_each(|index| builder.calculate(Some(index)))?;
        Ok(builder.grid)
    }
}

impl Grid {
    /// Puts each total before or after the lines that it adds up.
    fn order(&mut self, tab: &CrossTab, way: Way) {
        let members = &self.members[way as usize];
        let mut order = Vec::new();
        let mut waiting = Vec::<usize>::new();
        for (index, member) in members.iter().enumerate() {
            order.extend(std::iter::from_fn(|| {
                waiting.pop_if(|total| members[*total].depth >= member.depth)
            }));
            let waits =
                member.depth < self.levels[way as usize] && !tab.total_leads(way, member.depth);
            if waits { waiting.push(index) } else { order.push(index) }
        }
        order.extend(waiting.into_iter().rev());
        self.set_lines(way, order.into_iter().map(|member| (member, None)).collect());
    }

    fn set_lines(&mut self, way: Way, origins: Vec<(usize, Option<usize>)>) {
        let way = way as usize;
        let members = &self.members[way];
        let line = |&(member, made_by): &(usize, Option<usize>)| {
            let ancestors =
                std::iter::successors(Some(member), |&inner| Some(members[inner].parent));
            let mut path: Vec<u32> =
                ancestors.take(members[member].depth).map(|index| index as u32).collect();
            path.reverse();
            Line { path, is_calculated: made_by.is_some() }
        };
        self.lines[way] = origins.iter().map(line).collect();
        self.line_of[way] = vec![0; members.len()];
        origins
            .iter()
            .enumerate()
            .for_each(|(line, (member, _))| self.line_of[way][*member] = line);
        self.origins[way] = origins;
    }

    /// The member that a line stands for; with a level, its group there.
    pub fn member(&self, way: Way, line: usize, level: Option<usize>) -> Option<&Member> {
        let index = match level {
            Some(level) => *self.lines[way as usize].get(line)?.path.get(level)? as usize,
            None => self.origins[way as usize].get(line)?.0,
        };
        self.members[way as usize].get(index)
    }

    fn place(&self, [row, column]: [usize; 2], summary: usize) -> Option<usize> {
        let is_there =
            row < self.lines[0].len() && column < self.lines[1].len() && summary < self.summaries;
        is_there.then(|| (row * self.lines[1].len() + column) * self.summaries + summary)
    }

    pub fn value(&self, lines: [usize; 2], summary: usize) -> &Value {
        self.place(lines, summary).map_or(&Value::Null, |place| &self.values[place])
    }

    fn is_same(&self, a: &Value, b: &Value) -> bool {
        let plain = |value: &Value| match value {
            Value::DateTime(moment) if moment.time.is_empty() || moment.time.seconds() == 0 => {
                Value::Date(moment.date)
            }
            _ => value.as_f64().map_or_else(|| value.clone(), Value::Number),
        };
        identity(&plain(a), self.case_sensitive) == identity(&plain(b), self.case_sensitive)
    }
}

impl GridCell<'_> {
    pub(crate) fn answer(&self, ask: Ask, arguments: &[Value]) -> Option<Value> {
        let grid = self.grid;
        let number = |count: usize| Value::Number(count as f64);
        let found = |line: Option<usize>| line.map_or(Value::Number(-1.0), number);
        // `None` for a negative number, which is the index of nothing.
        let index = |at: usize, otherwise: usize| match arguments.get(at) {
            Some(given) => given.as_f64().filter(|index| *index >= 0.0).map(|index| index as usize),
            None => Some(otherwise),
        };
        let is_at = |way: Way, line: usize, level: usize, wanted: &Value| {
            grid.member(way, line, Some(level))
                .is_some_and(|member| grid.is_same(&member.value, wanted))
        };
        let of_depth = |way: Way, depth: usize| {
            let lines = grid.lines[way as usize].iter().enumerate();
            lines.filter(move |(_, line)| line.path.len() == depth).map(|(index, _)| index)
        };
        Some(match ask {
            Ask::CurrentLine(way) => number(self.lines[way as usize]),
            Ask::CurrentSummary => number(self.summary),
            Ask::CurrentValue => self.value.clone(),
            Ask::Lines(way) => number(grid.lines[way as usize].len()),
            Ask::Levels(way) => number(grid.levels[way as usize]),
            Ask::Summaries => number(grid.summaries),
            Ask::ValueAt => grid.value([index(0, 0)?, index(1, 0)?], index(2, 0)?).clone(),
            Ask::LevelValue(way, level) => {
                grid.member(way, index(0, self.lines[way as usize])?, Some(level))?.value.clone()
            }
            Ask::Depth(way) => number(grid.lines[way as usize].get(index(0, 0)?)?.path.len()),
            Ask::Path(way) => found(of_depth(way, arguments.len()).find(|&line| {
                arguments.iter().enumerate().all(|(level, wanted)| is_at(way, line, level, wanted))
            })),
            Ask::IndexOf(way, level) => {
                let wanted = arguments.first()?;
                found(
                    of_depth(way, level + 1)
                        .filter(|&line| is_at(way, line, level, wanted))
                        .nth(index(1, 0)?),
                )
            }
            Ask::TotalFor(way, level) => {
                let way = way as usize;
                let mut lines = self.lines;
                let depth = (level + 1).min(grid.levels[way] - 1);
                let member = grid.lines[way]
                    .get(lines[way])?
                    .path
                    .get(..depth)?
                    .last()
                    .map_or(0, |last| *last as usize);
                lines[way] = grid.line_of[way][member];
                grid.value(lines, index(0, self.summary)?).clone()
            }
        })
    }
}

impl Builder<'_, '_> {
    /// Gives every line but the calculated ones its summaries.
    fn fill(&mut self, pivot: &Pivot) -> Built<()> {
        let [rows, columns] = &self.grid.origins;
        if rows.len().saturating_mul(columns.len()).saturating_mul(self.grid.summaries)
            > limits::CELLS
        {
            let message = format!(
                "With its calculations it has more than the limit of {} values.",
                limits::CELLS
            );
            return Err(Box::new(Problem::error(Place::Object(self.object), message)));
        }
        self.grid.values.clear();
        for (&(row, by), &(column, and_by)) in
            rows.iter().flat_map(|row| columns.iter().map(move |column| (row, column)))
        {
            let mut next = 0..;
            self.grid.values.extend(self.tab.summaries.iter().map(|summary| {
                let index =
                    summary.field().filter(|_| by.or(and_by).is_none()).and_then(|_| next.next());
                let Some(index) = index else { return Value::Null };
                let (part, whole) = match summary.percent_of {
                    None => return pivot.value(row, column, index).clone(),
                    Some(PercentOf::Row) => {
                        (pivot.value(row, column, index), pivot.value(row, 0, index))
                    }
                    Some(PercentOf::Column) => {
                        (pivot.value(row, column, index), pivot.value(0, column, index))
                    }
                    Some(PercentOf::Whole) => {
                        (pivot.value(row, column, index), pivot.value(0, 0, index))
                    }
                };
                let both = part.as_f64().zip(whole.as_f64().filter(|whole| *whole != 0.0));
                both.map_or(Value::Null, |(part, whole)| (part * 100.0 / whole).into())
            }));
        }
        Ok(())
    }

    /// A formula that is blank gives null.
    fn run(&mut self, which: GridFormula, lines: [usize; 2], summary: usize) -> Built<Value> {
        if self.tab.formula(which).is_none_or(|formula| formula.is_blank()) {
            return Ok(Value::Null);
        }
        let place = FormulaPlace::Grid(self.object, which);
        let Some(program) = self.scope.results().program(&place).cloned() else {
            let message =
                format!("It is left out, because its {} formula has an error.", which.label());
            return Err(Box::new(Problem::error(Place::Object(self.object), message)));
        };
        self.scope
            .run_in(&program, GridCell { grid: &self.grid, lines, summary, value: &Value::Null })
            .map_err(|error| {
                let mut problem = error.problem();
                problem.message += &format!(
                    " This is at row {} and column {} of the cross-tab.",
                    lines[0], lines[1]
                );
                Box::new(problem)
            })
    }

    /// A member that follows a group goes after all of that group's lines.
    fn insert(&mut self, index: usize) -> Built<()> {
        let way = self.tab.members[index].among;
        let mut origins = Vec::new();
        let mut waiting = Vec::<(usize, usize)>::new();
        for (line, origin) in self.grid.origins[way as usize].clone().into_iter().enumerate() {
            let depth = self.grid.lines[way as usize][line].path.len();
            let due = std::iter::from_fn(|| waiting.pop_if(|(outer, _)| *outer >= depth));
            origins.extend(due.map(|(_, member)| (member, Some(index))).chain([origin]));
            let lines = Way::BOTH.map(|each| if each == way { line } else { 0 });
            if self.run(GridFormula::Insertion(index), lines, 0)? != Value::Boolean(true) {
                continue;
            }
            let header = self.run(GridFormula::Header(index), lines, 0)?;
            let name = header.as_str().unwrap_or_default().to_owned();
            let value = Some(self.run(GridFormula::Value(index), lines, 0)?)
                .filter(|value| !value.is_null());
            let members = &mut self.grid.members[way as usize];
            let parent = members[origin.0].parent;
            members.push(Member {
                depth,
                parent,
                value: value.unwrap_or(header),
                name,
                is_named: true,
                ..Member::default()
            });
            match origin.1.is_none() && self.tab.total_leads(way, depth) {
                true => waiting.push((depth, members.len() - 1)),
                false => origins.push((members.len() - 1, Some(index))),
            }
        }
        origins.extend(waiting.into_iter().rev().map(|(_, member)| (member, Some(index))));
        self.grid.set_lines(way, origins);
        Ok(())
    }

    /// Works out the cells that a calculated member gives, or with `None` the others. An embedded
    /// summary has its own formula everywhere, so that a ratio stays a ratio.
    fn calculate(&mut self, member: Option<usize>) -> Built<()> {
        let height = self.grid.lines[0].len();
        let width = self.grid.lines[1].len();
        let (fields, embedded): (Vec<_>, Vec<_>) = (0..self.grid.summaries)
            .partition(|&summary| self.tab.summaries[summary].field().is_some());
        let calculated = fields
            .into_iter()
            .filter_map(|summary| Some((summary, GridFormula::Calculation(member?))));
        for (summary, which) in
            calculated.chain(embedded.into_iter().map(|it| (it, GridFormula::Embedded(it))))
        {
            // The Grid functions give plain numbers, but a member of a summary of money is money.
            let mut own = self.grid.values.iter().skip(summary).step_by(self.grid.summaries);
            let is_money = matches!(which, GridFormula::Calculation(_))
                && own.any(|it| matches!(it, Value::Currency(_)));
            for lines in (0..height).flat_map(|row| (0..width).map(move |column| [row, column])) {
                let is_its = self.grid.origins[0][lines[0]].1.max(self.grid.origins[1][lines[1]].1)
                    == member;
                if let Some(place) = self.grid.place(lines, summary).filter(|_| is_its) {
                    self.grid.values[place] = match self.run(which, lines, summary)? {
                        Value::Number(it) if is_money => decimal_from_f64(it)
                            .map_or(Value::Number(it), |exact| Value::Currency(exact.round_dp(6))),
                        value => value,
                    };
                }
            }
        }
        Ok(())
    }
}
