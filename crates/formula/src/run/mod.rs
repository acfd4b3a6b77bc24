//! The machine that runs a program.

pub(crate) mod arithmetic;
pub(crate) mod compare;
pub(crate) mod fault;
pub(crate) mod program;
pub(crate) mod sequences;
pub(crate) mod widen;

use std::ops::Bound;
use std::sync::Arc;

use beryl_value::{Kind, Range, Value};

use crate::functions::Call;
use crate::syntax::Operator;
use crate::{Host, Setting, Variables, limits, spelling};
use fault::{Frame, Ran, RunError, fault, mistyped};
use program::{Cell, Op, Program};

/// Bytes that are merely copied or skipped for the price of one step.
const COPIED_A_STEP: u64 = 64;

/// Steps after which a failure is not tried again.
const LONG_WORK: u64 = 1_000_000;

struct Machine<'a> {
    host: &'a mut dyn Host,
    variables: &'a mut Variables,
    /// For each running program, its locals and then its operands.
    stack: Vec<Value>,
    steps: u64,
    turns: u32,
}

impl Program {
    /// Gives [`Value::Null`] when the formula stops at a null.
    pub fn run(&self, host: &mut dyn Host, variables: &mut Variables) -> Result<Value, RunError> {
        if let Some((_, error)) = variables.given_up.iter().find(|(place, _)| *place == self.place)
        {
            return Err(error.clone());
        }
        let stack = variables.spare_stacks.pop().unwrap_or_default();
        let mut machine = Machine { host, variables, stack, steps: 0, turns: 0 };
        let result = machine.call(self, 0, self.loop_limit);
        let Machine { mut stack, steps, turns, .. } = machine;
        variables.steps += steps;
        if let Err(error) = &result
            && (steps > LONG_WORK || turns > self.loop_limit)
        {
            variables.given_up.push((self.place.clone(), error.clone()));
        }
        stack.clear();
        variables.spare_stacks.push(stack);
        match result {
            Ok(Value::Number(number)) => Ok(Value::Number(number)),
            Ok(Value::Null) => {
                self.note_stop(variables);
                Ok(self.when_null.clone())
            }
            other => other,
        }
    }

    fn note_stop(&self, variables: &mut Variables) {
        // One with no type has no place in the store.
        for named in self.named.iter().filter(|named| named.ty.is_some()) {
            if let Cell::Report(index) = named.cell {
                variables.note(index, Setting::Missed);
            }
        }
    }
}

impl Machine<'_> {
    /// Runs a program whose arguments are on the stack from `base`.
    #[inline(always)]
    fn call(&mut self, program: &Program, base: usize, loop_limit: u32) -> Ran<Value> {
        if program.local_count > 0 {
            self.stack.resize(base + program.local_count, Value::Null);
        }
        let mut next = 0;
        match self.execute(program, base, loop_limit, &mut next) {
            Ok(Value::Number(number)) => Ok(Value::Number(number)),
            other => other.map_err(|error| self.trace(error, program, base, next)),
        }
    }

    #[cold]
    fn trace(
        &mut self,
        mut error: RunError,
        program: &Program,
        base: usize,
        next: usize,
    ) -> RunError {
        let variables = program.named.iter().filter_map(|named| {
            let ty = named.ty?;
            let value = match self.cell(named.cell, base) {
                Ok(Value::Null) | Err(_) => widen::default_of(ty),
                Ok(value) => value.clone(),
            };
            Some((format!("{:?} {}", named.scope, named.name), spelling::abridged(&value)))
        });
        let span = program.spans.get(next.saturating_sub(1)).cloned().unwrap_or_default();
        error.0.frames.push(Frame {
            place: program.place.clone(),
            span,
            variables: variables.collect(),
        });
        error
    }

    #[inline]
    fn pop(&mut self) -> Value {
        self.stack.pop().unwrap_or_default()
    }

    /// Makes the value where it will lie. Copying one that was just written in pieces stalls the
    /// processor.
    #[inline(always)]
    fn push_with(&mut self, make: impl FnOnce() -> Value) {
        self.stack.extend(std::iter::once_with(make));
    }

    /// Drops a Number or a Boolean, which has nothing to free.
    #[inline(always)]
    fn drop_plain(&mut self) {
        std::mem::forget(self.stack.pop());
    }

    #[inline]
    fn top(&mut self) -> Ran<&mut Value> {
        self.stack.last_mut().ok_or_else(mistyped)
    }

    fn cell(&mut self, cell: Cell, base: usize) -> Ran<&mut Value> {
        match cell {
            Cell::Local(index) => self.stack.get_mut(base + index).ok_or_else(mistyped),
            Cell::Report(index) => {
                if self.variables.values.len() <= index {
                    self.variables.values.resize(index + 1, Value::Null);
                }
                Ok(&mut self.variables.values[index])
            }
        }
    }

    fn spend(&mut self, steps: u64) -> Ran<()> {
        self.steps += steps;
        if self.steps > limits::STEPS {
            let message =
                format!("The formula takes more than {} steps for one value.", limits::STEPS);
            return fault(
                message,
                "Do less inside its loops, or work on shorter strings and arrays.",
            );
        }
        Ok(())
    }

    /// The instructions that nearly every record runs. The rest are in [`Machine::step`].
    fn execute(
        &mut self,
        program: &Program,
        base: usize,
        loop_limit: u32,
        next: &mut usize,
    ) -> Ran<Value> {
        while let Some(op) = program.ops.get(*next) {
            *next += 1;
            match op {
                Op::Push(Value::Number(number)) => self.push_with(|| Value::Number(*number)),
                Op::Push(value) => self.stack.push(value.clone()),
                Op::Pop => drop(self.pop()),
                Op::Field(slot, default) => match self.host.field(*slot, self.variables) {
                    Ok(Value::Number(number)) => self.push_with(|| Value::Number(number)),
                    Ok(Value::Null) if let Some(kind) = default => {
                        self.stack.push(Value::default_of(*kind))
                    }
                    ended @ (Ok(Value::Null) | Err(_)) => return ended,
                    Ok(value) => self.stack.push(value),
                },
                Op::Peek(slot) => self.stack.push(self.host.field(*slot, self.variables)?),
                Op::NotNull(default) => match (self.top()?, default) {
                    (Value::Null, None) => return Ok(Value::Null),
                    (top @ Value::Null, Some(kind)) => *top = Value::default_of(*kind),
                    _ => {}
                },
                Op::Binary(operator) => {
                    if let [.., left, Value::Number(b)] = &mut self.stack[..]
                        && let Value::Number(a) = left
                        && arithmetic::quick(*operator, *a, *b, left)
                    {
                        self.drop_plain();
                    } else {
                        self.binary(*operator, program.case_sensitive)?;
                    }
                }
                Op::Jump(target) => {
                    // Only a loop jumps back, and it pays for its whole body.
                    self.steps += next.saturating_sub(*target) as u64;
                    *next = *target;
                }
                Op::JumpIf(when, target) => {
                    if matches!(self.top()?, Value::Boolean(flag) if flag == when) {
                        *next = *target;
                    }
                    self.drop_plain();
                }
                Op::Decide(when, target) => match self.top()? {
                    Value::Boolean(flag) if flag == when => *next = *target,
                    _ => self.drop_plain(),
                },
                Op::Convert(ty) => match self.top()? {
                    top @ &mut Value::Number(number) if *ty == Kind::Currency.into() => {
                        *top = Value::Currency(widen::decimal(number)?)
                    }
                    _ => self.step(op, base, program.case_sensitive)?,
                },
                Op::Turn => self.turn(loop_limit)?,
                Op::Call(function, count) => {
                    self.spend((function.ops.len() + function.local_count) as u64 + 16)?;
                    let base = self.stack.len().saturating_sub(*count);
                    let result = self.call(function, base, loop_limit.max(function.loop_limit))?;
                    self.stack.truncate(base);
                    self.stack.push(result);
                }
                _ => self.step(op, base, program.case_sensitive)?,
            }
        }
        match self.stack.last() {
            Some(Value::Number(number)) => Ok(Value::Number(*number)),
            _ => Ok(self.pop()),
        }
    }

    fn turn(&mut self, loop_limit: u32) -> Ran<()> {
        self.turns += 1;
        if self.turns > loop_limit {
            let hint = format!(
                "Check that the loop ends. Option Loop raises the limit, to at most {}.",
                limits::MOST_LOOP_TESTS
            );
            return fault(format!("Loops ran more than {loop_limit} times for one value."), hint);
        }
        self.spend(0)
    }

    fn binary(&mut self, operator: Operator, case_sensitive: bool) -> Ran<()> {
        if let [.., left, right] = &mut self.stack[..] {
            // Amounts and short strings are common enough to be done where they lie.
            let result = match (&*left, &*right, operator) {
                (
                    Value::Currency(a),
                    Value::Currency(b),
                    Operator::Add | Operator::Subtract | Operator::Multiply,
                ) => Some(Value::Currency(arithmetic::amounts(operator, *a, *b)?)),
                (Value::String(a), Value::String(b), Operator::Equal)
                    if !case_sensitive && a.len() + b.len() < 64 =>
                {
                    (a.is_ascii() && b.is_ascii()).then(|| a.eq_ignore_ascii_case(b).into())
                }
                _ => None,
            };
            if let Some(result) = result {
                *left = result;
                self.stack.pop();
                return Ok(());
            }
        }
        let right = self.pop();
        let left = self.pop();
        let left_size = size(&left);
        let right_size = size(&right);
        if left_size + right_size > 0 {
            self.spend(match (operator, &right) {
                (Operator::Add | Operator::Concatenate, _) => {
                    (left_size + right_size) / COPIED_A_STEP
                }
                // Each star can send the match back over the text.
                (Operator::Like, Value::String(pattern))
                    if !pattern.trim_end_matches('*').contains('*') =>
                {
                    left_size + right_size
                }
                (Operator::Like, _) => left_size * right_size,
                (_, Value::Array(items)) => {
                    left_size * items.len() as u64 / COPIED_A_STEP + right_size
                }
                _ => (left_size + right_size) / 16,
            })?;
        }
        let result = match compare::test(operator, &left, &right, case_sensitive) {
            Some(flag) => Value::Boolean(flag),
            None => {
                let own = self.host.surroundings().locale;
                let locale = self.host.figures_locale().map_or(own, |locale| locale);
                arithmetic::apply(operator, &left, &right, locale)?
            }
        };
        self.stack.push(result);
        Ok(())
    }

    #[inline(never)]
    fn step(&mut self, op: &Op, base: usize, case_sensitive: bool) -> Ran<()> {
        let result = match *op {
            Op::Neighbour(slot, side) => self.host.neighbour(slot, side)?,
            Op::Grid(ask, count, kind) => {
                self.spend(8)?;
                let arguments = self.stack.split_off(self.stack.len().saturating_sub(count));
                widen::to_kind(self.host.grid(ask, &arguments), kind)
            }
            Op::IsNull => self.pop().is_null().into(),
            Op::Given(index) => (!self.cell(Cell::Local(index), base)?.is_null()).into(),
            Op::State(state) => self.host.state(state),
            Op::Load(cell, ty) => match self.cell(cell, base)? {
                Value::Null => widen::default_of(ty),
                value => value.clone(),
            },
            Op::Store(cell) => {
                let value = self.pop();
                *self.cell(cell, base)? = value.clone();
                if let Cell::Report(index) = cell {
                    self.variables.note(index, Setting::Assigned);
                }
                value
            }
            Op::StoreElement(cell) => {
                let value = self.pop();
                let index = self.pop();
                let copied = sequences::store(self.cell(cell, base)?, &index, value.clone())?;
                self.spend(copied as u64 + size(&value))?;
                value
            }
            Op::Redim { cell, element, preserve } => {
                let length = self.pop();
                let array = self.cell(cell, base)?;
                let written = sequences::redim(array, &length, element, preserve)?;
                let array = array.clone();
                self.spend(written as u64)?;
                array
            }
            Op::Convert(ty) => {
                let value = self.top()?;
                *value = widen::widen(value, ty)?;
                let steps = size(value);
                return self.spend(steps);
            }
            Op::Negate => arithmetic::negate(&self.pop())?,
            Op::Not => (self.pop() == Value::Boolean(false)).into(),
            Op::Subscript => {
                let index = self.pop();
                let whole = self.pop();
                let part = sequences::subscript(&whole, &index)?;
                self.spend(
                    whole
                        .as_str()
                        .map_or_else(|| size(&part), |text| text.len() as u64 / COPIED_A_STEP),
                )?;
                part
            }
            Op::MakeArray(count) => {
                let array =
                    sequences::array(self.stack.split_off(self.stack.len().saturating_sub(count)))?;
                self.spend(size(&array))?;
                array
            }
            Op::Append => {
                let more = self.pop();
                let array = sequences::append(&self.pop(), more)?;
                self.spend(size(&array))?;
                array
            }
            Op::MakeRange(start, end) => {
                let [end, start] = [end, start].map(|included| match included {
                    Some(true) => Bound::Included(self.pop()),
                    Some(false) => Bound::Excluded(self.pop()),
                    None => Bound::Unbounded,
                });
                Value::Range(Arc::new(Range { start, end }))
            }
            Op::Builtin { run, count, result, copies } => {
                let first = self.stack.len().saturating_sub(count);
                let arguments = &self.stack[first..];
                let surroundings = self.host.surroundings();
                let random = std::cell::Cell::from_mut(&mut self.variables.random);
                let mut call = Call {
                    arguments,
                    surroundings,
                    words_locale: self.host.words_locale(),
                    figures_locale: self.host.figures_locale(),
                    random,
                    result,
                    case_sensitive,
                    steps: Default::default(),
                };
                let value = arithmetic::within_limits(run(&call)?)?;
                let handled = arguments.iter().chain([&value]).map(|value| match value {
                    Value::Array(_) if copies => 0,
                    _ => size(value),
                });
                let steps = handled.sum::<u64>() / if copies { COPIED_A_STEP } else { 1 }
                    + *call.steps.get_mut()
                    + 8;
                self.stack.truncate(first);
                self.spend(steps)?;
                value
            }
            Op::Within => match (self.pop(), self.pop(), self.pop()) {
                (Value::Number(step), Value::Number(limit), Value::Number(counter)) => {
                    (if step < 0.0 { counter >= limit } else { counter <= limit }).into()
                }
                _ => return Err(mistyped()),
            },
            Op::Mark(local) => {
                let height = self.stack.len() as f64;
                *self.cell(Cell::Local(local), base)? = height.into();
                return Ok(());
            }
            Op::Unwind(local) => {
                let height = self.cell(Cell::Local(local), base)?.as_f64().ok_or_else(mistyped)?;
                self.stack.truncate(height as usize);
                return Ok(());
            }
            _ => return Ok(()),
        };
        self.stack.push(result);
        Ok(())
    }
}

/// The steps that examining all of a value takes, beyond the first.
fn size(value: &Value) -> u64 {
    match value {
        Value::String(text) => text.len() as u64,
        Value::Array(items) => items.iter().map(|item| 2 + size(item)).sum(),
        Value::Range(range) => {
            [&range.start, &range.end].into_iter().filter_map(compare::end).map(size).sum()
        }
        _ => 0,
    }
}
