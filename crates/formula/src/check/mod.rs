//! Checks a tree's names and types, and turns it into instructions as it goes.

mod calls;
mod code;
mod control;
mod forms;
mod grid;
mod locale_use;
mod narrowing;
mod operators;
mod shaping;
mod variables;

use std::collections::HashMap;

use beryl_model::{Formula, FormulaPlace, Properties, Report, Severity, Syntax};
use beryl_value::{Kind, Type, Value};

pub use locale_use::LocaleUse;

use crate::diagnostic::{Checked, Diagnostic, fail};
use crate::run::program::{Cell, Named, Op};
use crate::run::widen::widens;
use crate::syntax::{Exit, Expr, Header, Node, Operator, Tree};
use crate::{EvalTime, Program, ReportFormulas, Span, limits, wanted_kind};
use code::Code;

const NUMBER: Type = Type::scalar(Kind::Number);
const BOOLEAN: Type = Type::scalar(Kind::Boolean);
const STRING: Type = Type::scalar(Kind::String);

struct Checker<'a> {
    all: &'a mut ReportFormulas,
    report: &'a Report,
    formula: &'a Formula,
    /// What has been learnt so far. Its instructions come last.
    program: Program,
    /// Indexes into the program's named variables, by name in lower case.
    names: HashMap<String, usize>,
    labels: usize,
    /// What an exit can leave, innermost last: its kind, its end, and the local that marks the
    /// stack.
    exits: Vec<(Exit, usize, usize)>,
    /// The first use that needs the program's evaluation time.
    latest: Span,
    forced: Option<EvalTime>,
    /// Those that wait for the summary around them.
    narrowings: Vec<(Span, narrowing::Narrowing)>,
    /// Where it makes text that differs from locale to locale.
    written: Vec<Span>,
}

pub(crate) fn compile(
    all: &mut ReportFormulas,
    report: &Report,
    place: &FormulaPlace,
    formula: &Formula,
    tree: &Tree,
) -> Checked<Program> {
    let program = Program {
        place: place.clone(),
        kind: Kind::String,
        time: EvalTime::BeforeReading,
        slots: Vec::new(),
        uses_variables: false,
        holds_entries: false,
        uses_page_count: false,
        needs_layout: false,
        grain: None,
        locale_use: Default::default(),
        result: STRING,
        parameters: Vec::new(),
        required: 0,
        depth: 1,
        ops: Vec::new(),
        spans: Vec::new(),
        local_count: 0,
        named: Vec::new(),
        loop_limit: tree.loop_limit.unwrap_or(limits::LOOP_TESTS),
        case_sensitive: report.options.case_sensitive,
        when_null: Value::Null,
        warnings: Vec::new(),
    };
    let mut checker = Checker {
        all,
        report,
        formula,
        program,
        names: Default::default(),
        labels: 0,
        exits: Default::default(),
        latest: 0..0,
        forced: None,
        narrowings: Vec::new(),
        written: Vec::new(),
    };
    let code = checker.whole(tree)?;
    checker.check_time()?;
    checker.check_stage()?;
    checker.check_narrowings()?;
    checker.settle_locale_use(tree, code.ty);
    let mut program = checker.program;
    (program.kind, program.result) = (code.ty.kind, code.ty);
    (program.ops, program.spans) = code.link(checker.labels);
    let mut seen = std::collections::HashSet::new();
    program.slots.retain(|&slot| seen.insert(slot));
    program.grain = checker.all.find_grain(&program);
    match place {
        FormulaPlace::Field(_) if report.options.convert_other_nulls => {
            program.when_null = Value::default_of(program.kind)
        }
        FormulaPlace::Object(..)
        | FormulaPlace::Section(..)
        | FormulaPlace::Margin(_)
        | FormulaPlace::Watermark(_)
        | FormulaPlace::Grid(..) => program.time = EvalTime::WhilePrinting,
        _ => {}
    }
    Ok(program)
}

impl Checker<'_> {
    fn in_function(&self) -> bool {
        matches!(self.program.place, FormulaPlace::Function(_))
    }

    fn label(&mut self) -> usize {
        self.labels += 1;
        self.labels - 1
    }

    fn local(&mut self) -> usize {
        self.program.local_count += 1;
        self.program.local_count - 1
    }

    /// The fixed setting that a formatting formula overrides.
    fn default_attribute(&self) -> Option<Value> {
        match self.program.place {
            FormulaPlace::Object(id, key) => Some(self.report.object(id)?.format.get(key)),
            FormulaPlace::Margin(key) => Some(self.report.page.margins.get(key)),
            FormulaPlace::Watermark(key) => Some(self.report.stationery.watermark.get(key)),
            FormulaPlace::Section(id, key) => Some(self.report.section(id)?.format.get(key)),
            _ => None,
        }
    }

    /// What a formatting formula gives when no branch matches. An on-or-off option is simply off.
    fn unmatched(&self) -> Option<Value> {
        self.default_attribute().filter(|value| !matches!(value, Value::Boolean(_)))
    }

    fn whole(&mut self, tree: &Tree) -> Checked<Code> {
        let last = tree.statements.last().map_or(0..0, |last| last.span.clone());
        let mut code = Code::new(BOOLEAN);
        match (&tree.header, self.in_function()) {
            (Some(header), true) => code = self.parameters(header)?,
            (Some(header), false) => {
                return fail(
                    &header.span,
                    "Only a custom function begins with Function.",
                    "Make it under Custom Functions.",
                );
            }
            (None, true) => {
                let hint = "Begin with Function (NumberVar x), or in Basic syntax Function Name (x As \
                     Number).";
                return fail(&last, "A custom function must begin with its header.", hint);
            }
            (None, false) => {}
        }
        let wanted = wanted_kind(&self.program.place);
        code.then(match (&tree.statements[..], &tree.header) {
            ([], Some(header)) => {
                return fail(
                    &header.span,
                    "The function has no body.",
                    "Write its result after the header.",
                );
            }
            ([], None) => {
                let blank = match wanted {
                    Some(Kind::Boolean) => {
                        (!matches!(self.program.place, FormulaPlace::Alert(_))).into()
                    }
                    kind => Value::default_of(kind.unwrap_or(Kind::String)),
                };
                Code::constant(self.default_attribute().unwrap_or(blank), &last)
            }
            _ if self.formula.syntax == Syntax::Basic => self.basic_body(tree, &last)?,
            (statements, _) => self.sequence(statements, true)?,
        });
        if !code.ty.is_scalar() && !self.in_function() && !self.all.takes_any_result {
            let hint = "Pick one element or end, or finish with another value after a semicolon.";
            return fail(&last, format!("A formula's result cannot be a {}.", code.ty), hint);
        }
        let is_trigger =
            matches!(self.program.place, FormulaPlace::Evaluate(_) | FormulaPlace::Reset(_));
        match wanted {
            _ if is_trigger && code.ty.kind.is_numeric() => self.nonzero(code, &last),
            Some(Kind::Number) if code.ty.kind == Kind::Currency => {
                Ok(code.giving(Op::Convert(NUMBER), NUMBER, &last))
            }
            Some(kind) if code.ty.kind != kind => {
                let message =
                    format!("This formula must give a {kind}, but it gives a {}.", code.ty);
                fail(&last, message, code::conversion_hint(code.ty, kind.into()))
            }
            _ => Ok(code),
        }
    }

    /// Crystal saves a running total whose condition is a number, but does not say what it means.
    fn nonzero(&mut self, number: Code, span: &Span) -> Checked<Code> {
        let doubt = Diagnostic::error(
            span,
            "This gives a number, so any but 0 is taken for True.",
            "Compare it with something, as in x > 0.",
        );
        self.program.warnings.push(Diagnostic { severity: Severity::Warning, ..*doubt });
        self.binary(Operator::NotEqual, number, Code::constant(0.0.into(), span), span)
    }

    /// Declares the parameters, and gives the code that fills in those left out.
    fn parameters(&mut self, header: &Header) -> Checked<Code> {
        if let FormulaPlace::Function(name) = &self.program.place
            && crate::functions::is_reserved(name)
        {
            return fail(
                &header.span,
                format!("{name} is the name of a built-in function."),
                "Rename the custom function.",
            );
        }
        for parameter in &header.parameters {
            if self.variable(&parameter.name).is_some() {
                return fail(
                    &parameter.name.span,
                    "Two parameters have this name.",
                    "Rename one of them.",
                );
            }
            self.add_local(&parameter.name, Some(parameter.ty))?;
            self.program.parameters.push((parameter.name.text.clone(), parameter.ty));
        }
        let mut code = Code::new(BOOLEAN);
        for (index, parameter) in header.parameters.iter().enumerate() {
            let span = &parameter.name.span;
            let Some(default) = &parameter.default else {
                if self.program.required < index {
                    return fail(
                        span,
                        "A required parameter follows an optional one.",
                        "Put the optional parameters last.",
                    );
                }
                self.program.required += 1;
                continue;
            };
            let given = self.label();
            code.ops([Op::Given(index), Op::JumpIf(true, given)], span);
            code.then(self.typed(default, parameter.ty, "The default")?);
            code.ops([Op::Store(Cell::Local(index)), Op::Pop, Op::Label(given)], span);
        }
        Ok(code)
    }

    /// Basic syntax gives its result by assigning to `formula`, or to the function's name.
    fn basic_body(&mut self, tree: &Tree, last: &Span) -> Checked<Code> {
        let header = tree.header.as_ref();
        let name =
            header.and_then(|header| header.name.as_ref()).map_or("formula", |name| &name.text);
        let cell = Cell::Local(self.local());
        let index = self.program.named.len();
        let ty = header.and_then(|header| header.result);
        self.names.insert(name.to_lowercase(), index);
        self.program.named.push(Named {
            name: name.to_owned(),
            scope: crate::syntax::Scope::Local,
            ty,
            cell,
        });

        let mut code = Code::new(BOOLEAN);
        if let Some(value) = self.unmatched() {
            code.ops([Op::Push(value), Op::Store(cell), Op::Pop], last);
        }
        let end = self.label();
        self.exits.extend(header.map(|_| (Exit::Function, end, 0)));
        code.then(self.block(&tree.statements, last)?);
        let Some(ty) = self.program.named[index].ty else {
            return fail(
                last,
                format!("Nothing is assigned to `{name}`, so there is no result."),
                format!("Write {name} = value."),
            );
        };
        code.ops([Op::Pop, Op::Label(end), Op::Load(cell, ty)], last);
        Ok(code.typed(ty))
    }

    /// Notes that something at `span` has no value before `time`.
    fn needs(&mut self, time: EvalTime, span: &Span) {
        if time > self.program.time {
            (self.program.time, self.latest) = (time, span.clone());
        }
    }

    /// Notes a use of another formula or function.
    fn depends_on(&mut self, other: &Program, span: &Span) -> Checked<()> {
        self.needs(other.time, span);
        self.program.uses_variables |= other.uses_variables;
        self.program.uses_page_count |= other.uses_page_count;
        self.note_locale_of(other, span);
        if other.needs_layout || other.uses_variables && other.time == EvalTime::WhilePrinting {
            self.needs_layout(span);
        }
        self.program.depth = self.program.depth.max(other.depth + 1);
        if self.program.depth > limits::CHAIN {
            let message = format!(
                "More than {} formulas and functions use one another in a chain.",
                limits::CHAIN
            );
            return fail(span, message, "Merge some of them into one.");
        }
        Ok(())
    }

    fn check_time(&self) -> Checked<()> {
        let time = self.program.time;
        if let Some(forced) = self.forced.filter(|&forced| forced < time) {
            let message = format!(
                "This is only known {}, but the formula is set to run {}.",
                time.label(),
                forced.label()
            );
            return fail(
                &self.latest,
                message,
                "Remove the evaluation time, or choose a later one.",
            );
        }
        if time == EvalTime::WhilePrinting
            && matches!(
                self.program.place,
                FormulaPlace::RecordSelection | FormulaPlace::SavedDataSelection
            )
        {
            let hint = "Use only database fields, and formulas made from them. To choose by a total, \
                 use group selection.";
            return fail(
                &self.latest,
                "This has no value until the report prints, so it cannot select records.",
                hint,
            );
        }
        Ok(())
    }

    fn expr(&mut self, expr: &Expr) -> Checked<Code> {
        self.node(expr, false)
    }

    /// `last` is whether the expression's value is the formula's.
    fn node(&mut self, expr: &Expr, last: bool) -> Checked<Code> {
        let span = &expr.span;
        match &*expr.node {
            Node::Literal(value) => Ok(Code::constant(value.clone(), span)),
            Node::Field(text) => self.braced(text, span),
            Node::Name(name) => self.call(name, None, span),
            Node::Call(name, arguments) => self.call(name, Some(arguments), span),
            Node::Subscript(whole, index) => {
                self.expr(whole).and_then(|whole| self.subscript(whole, index, span))
            }
            Node::Array(items) => self.array(items, span),
            Node::Range(bounds) => self.range(bounds, span),
            Node::Unary(unary, inner) => self.unary(*unary, inner, span),
            Node::Chain(first, rest) => self.chain(first, rest),
            Node::Sequence(members) => self.sequence(members, last),
            Node::Block(statements) => self.block(statements, span),
            Node::Declare(declaration) => self.declare(declaration, span),
            Node::Assign { name, index, value } => self.assign(name, index.as_ref(), value, span),
            Node::Redim { name, size, preserve } => self.redim(name, size, *preserve, span),
            Node::If { arms, otherwise } => self.conditional(arms, otherwise.as_ref(), last, span),
            Node::Select { subject, arms, otherwise } => {
                self.select(subject, arms, otherwise.as_ref(), last, span)
            }
            Node::For { counter, from, to, step, body } => {
                self.counted(counter, [from, to], step.as_ref(), body, span)
            }
            Node::Loop { exit, condition, test_first, body } => {
                self.repeated(*exit, condition.as_ref(), *test_first, body, span)
            }
            Node::Exit(exit) => self.exit(*exit, span),
        }
    }

    /// An expression that must have, or widen to, a type. `what` begins the error's sentence.
    fn typed(&mut self, expr: &Expr, ty: Type, what: &str) -> Checked<Code> {
        let code = self.expr(expr)?;
        if !widens(code.ty, ty) {
            let message = format!("{what} must be a {ty}, but this is a {}.", code.ty);
            return fail(&expr.span, message, code::conversion_hint(code.ty, ty));
        }
        Ok(code.converted(ty, &expr.span))
    }
}
