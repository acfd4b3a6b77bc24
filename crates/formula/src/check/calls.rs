//! Names and calls: variables, custom functions, built-ins and constants, in that order.

use std::sync::Arc;

use beryl_model::{FormulaPlace, Syntax};

use super::code::{Code, conversion_hint};
use super::{BOOLEAN, Checker};
use crate::diagnostic::{Checked, fail, nearest};
use crate::functions::{self, Function, Mismatch};
use crate::report::key;
use crate::run::program::Op;
use crate::syntax::{Expr, Name};
use crate::{EvalTime, Program, Span};

impl Checker<'_> {
    /// `arguments` is `None` for a name without brackets.
    pub(super) fn call(
        &mut self,
        name: &Name,
        arguments: Option<&[Expr]>,
        span: &Span,
    ) -> Checked<Code> {
        let builtin = functions::find(&name.text);
        if let Some(variable) = self.variable(name) {
            // Where a function has a variable's name, brackets mean a call unless they can be a
            // subscript.
            let has_subscripts =
                self.formula.syntax == Syntax::Basic && variable.ty.is_some_and(|ty| ty.array);
            if builtin.is_none() || arguments.is_none() || has_subscripts {
                return self.use_variable(name, arguments, span);
            }
        }
        let custom = self.all.compiled.get(&key(&FormulaPlace::Function(name.text.clone())));
        if let Some(function) = builtin
            && (custom.is_none() || functions::is_reserved(&name.text))
        {
            return self.builtin(function, arguments.unwrap_or_default(), span);
        }
        match custom.cloned() {
            Some(Some(function)) => {
                self.custom(name, function, arguments.unwrap_or_default(), span)
            }
            Some(None) => fail(
                &name.span,
                format!("The function {} has an error.", name.text),
                "Mend it first.",
            ),
            None => match functions::constant(&name.text).filter(|_| arguments.is_none()) {
                Some(value) => Ok(Code::constant(value, span)),
                None => self.unknown(name, arguments.is_some()),
            },
        }
    }

    fn use_variable(
        &mut self,
        name: &Name,
        arguments: Option<&[Expr]>,
        span: &Span,
    ) -> Checked<Code> {
        let whole = self.load(name)?;
        match arguments {
            None => Ok(whole),
            Some([index]) if self.formula.syntax == Syntax::Basic => {
                self.subscript(whole, index, span)
            }
            _ => {
                let hint = "A subscript is one value: x[1] in Crystal syntax, x(1) in Basic.";
                fail(span, format!("{} is a variable, not a function.", name.text), hint)
            }
        }
    }

    fn unknown(&self, name: &Name, called: bool) -> Checked<Code> {
        let text = &name.text;
        if let Some(feature) = functions::awaited(text) {
            let message =
                format!("{text} needs {feature}, which this version of Beryl does not have.");
            return fail(&name.span, message, "Remove it from the formula.");
        }
        let own = self
            .program
            .named
            .iter()
            .map(|named| &*named.name)
            .chain(self.report.functions.iter().map(|item| &*item.name));
        // A name that is like a library function's is more likely another of that library.
        let builtin = functions::all()
            .flat_map(Function::names)
            .filter(|name| functions::is_reserved(name))
            .chain(functions::constants().map(|constant| constant.name).filter(|_| !called));
        let mut fields =
            self.report.tables.iter().filter_map(|table| {
                Some(format!("{{{}.{}}}", table.name, table.field(text)?.name))
            });
        let near =
            || nearest(text, own.chain(builtin.map(|name| -> &str { name }))).map(str::to_owned);
        let meant = fields.next().or_else(near).map(|found| format!("Did you mean {found}?"));
        match (meant, called) {
            (Some(hint), true) => fail(&name.span, format!("There is no function {text}."), hint),
            (None, true) => fail(
                &name.span,
                format!("There is no function {text}. It may be from a function library (UFL)."),
                "Add a custom function of this name, or take one from the repository. It then \
                 stands in.",
            ),
            (meant, false) => fail(
                &name.span,
                format!("There is no variable or function {text}."),
                meant.as_deref().unwrap_or(
                    "Declare a variable before using it. Put text in quotes and a field in braces.",
                ),
            ),
        }
    }

    fn custom(
        &mut self,
        name: &Name,
        function: Arc<Program>,
        arguments: &[Expr],
        span: &Span,
    ) -> Checked<Code> {
        if !(function.required..=function.parameters.len()).contains(&arguments.len()) {
            let parameters: Vec<_> =
                function.parameters.iter().map(|(name, ty)| format!("{name}: {ty}")).collect();
            return wrong_count(
                &name.text,
                arguments.len(),
                &format!("{}({})", name.text, parameters.join(", ")),
                span,
            );
        }
        self.depends_on(&function, span)?;
        let mut code = Code::new(BOOLEAN);
        for (argument, (parameter, ty)) in arguments.iter().zip(&function.parameters) {
            code.then(self.typed(argument, *ty, &format!("The argument {parameter}"))?);
        }
        let ty = function.result;
        Ok(code.giving(Op::Call(function, arguments.len()), ty, span))
    }

    fn builtin(
        &mut self,
        function: &'static Function,
        arguments: &[Expr],
        span: &Span,
    ) -> Checked<Code> {
        let mut codes = Vec::with_capacity(arguments.len());
        for argument in arguments {
            codes.push(self.expr(argument)?);
        }
        let on_values = codes.first().is_some_and(|first| !first.ty.is_scalar());
        match function.form {
            Some(form) if function.run.is_none() || !on_values => {
                self.form(function, form, arguments, codes, span)
            }
            _ => self.overload(function, arguments, codes, span),
        }
    }

    fn overload(
        &mut self,
        function: &Function,
        arguments: &[Expr],
        codes: Vec<Code>,
        span: &Span,
    ) -> Checked<Code> {
        let types: Vec<_> = codes.iter().map(|code| code.ty).collect();
        let ((wanted, result), run) = match (function.choose(&types), function.run) {
            (Ok(found), Some(run)) => (found, run),
            (Err(Mismatch::Argument { index, name, wanted, ty }), _) => {
                let message = format!(
                    "The argument {name} of {} must be {wanted}, but this is a {}.",
                    function.name(),
                    types[index]
                );
                return fail(&arguments[index].span, message, conversion_hint(types[index], ty));
            }
            _ => return wrong_count(function.name(), arguments.len(), &function.usage(), span),
        };
        self.note_locale_of_call(function.name(), &types, span);
        if function.name() == "Rnd" {
            self.program.uses_variables = true;
            self.needs(EvalTime::WhileReading, span);
        }
        let mut code = Code::new(result);
        for ((argument, given), ty) in arguments.iter().zip(codes).zip(wanted) {
            code.then(given.converted(ty, &argument.span));
        }
        Ok(code.giving(
            Op::Builtin { run, count: arguments.len(), result, copies: function.copies },
            result,
            span,
        ))
    }
}

pub(super) fn wrong_count<T>(name: &str, count: usize, usage: &str, span: &Span) -> Checked<T> {
    let message =
        format!("{name} cannot take {count} argument{}.", if count == 1 { "" } else { "s" });
    fail(span, message, format!("Write {usage}."))
}
