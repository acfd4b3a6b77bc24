//! Completion of the name at the caret, and help for the call around it.

use beryl_model::{FieldRef, Formula, FormulaPlace, Report, same_name};

use crate::syntax::{TokenKind, is_keyword, keywords, parse, tokens};
use crate::{ReportFormulas, Span, functions};

const MOST: usize = 60;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completion {
    pub label: String,
    /// Its type, or what it does.
    pub detail: String,
    pub kind: CompletionKind,
    /// Whether brackets should follow it.
    pub takes_arguments: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CompletionKind {
    Variable,
    Keyword,
    Function,
    Field,
    Constant,
}

/// The text to replace and what could replace it, best first. Unless `asked`, there must be
/// something typed.
pub fn completions(
    report: &Report,
    compiled: &ReportFormulas,
    place: &FormulaPlace,
    formula: &Formula,
    caret: usize,
    asked: bool,
) -> (Span, Vec<Completion>) {
    let text = &formula.text;
    let caret = formula.text.floor_char_boundary(caret);
    let all = tokens(text, formula.syntax);
    let token = all.iter().find(|token| token.span.start < caret && caret <= token.span.end);
    let (span, braced) = match token.map(|token| (token.kind, token.span.clone(), token.closed)) {
        Some((TokenKind::Word, span, _)) if asked || !names_something_new(&text[..span.start]) => {
            (span, false)
        }
        Some((TokenKind::Field, span, true)) if caret < span.end => (span, true),
        Some((TokenKind::Field, span, false)) => (span.start..caret, true),
        None | Some((TokenKind::Symbol | TokenKind::LineEnd, ..)) if asked => (caret..caret, false),
        _ => return (caret..caret, Vec::new()),
    };
    let item = |label: &str, detail: &str, kind, takes_arguments| Completion {
        label: label.to_owned(),
        detail: detail.to_owned(),
        kind,
        takes_arguments,
    };
    let mut items = Vec::new();
    if !matches!(place, FormulaPlace::Function(_)) {
        for table in &report.tables {
            let spelt = |name| FieldRef::database(&table.name, name).to_string();
            items.extend(table.fields.iter().map(|field| {
                item(&spelt(&field.name), field.kind.name(), CompletionKind::Field, false)
            }));
        }
        let expressions = report
            .sql_expressions
            .iter()
            .map(|it| FieldRef::database(FieldRef::SQL, &it.field.name));
        let parameters =
            report.parameters.iter().map(|parameter| FieldRef::Parameter(parameter.name.clone()));
        let parameters = expressions.chain(parameters);
        for field in parameters.chain(
            report.running_totals.iter().map(|total| FieldRef::RunningTotal(total.name.clone())),
        ) {
            let kind = compiled.kind_of(report, &field).map_or("", |kind| kind.name());
            items.push(item(&field.to_string(), kind, CompletionKind::Field, false));
        }
        for other in report.formulas.iter().map(|field| &field.name) {
            let own = matches!(place, FormulaPlace::Field(name) if same_name(name, other));
            let field = FieldRef::Formula(other.clone());
            let kind = compiled.kind_of(report, &field).map_or("", |kind| kind.name());
            items.extend(
                (!own).then(|| item(&field.to_string(), kind, CompletionKind::Field, false)),
            );
        }
    }
    if !braced {
        let custom =
            |word: &str| report.functions.iter().any(|function| same_name(&function.name, word));
        let words = all
            .iter()
            .filter(|token| token.kind == TokenKind::Word && token.span != span)
            .map(|token| &text[token.span.clone()]);
        let own = words.filter(|word| {
            !is_keyword(word, formula.syntax)
                && functions::find(word).is_none()
                && functions::constant(word).is_none()
                && !custom(word)
        });
        items.extend(
            own.chain(compiled.variables().iter().map(|variable| &*variable.name))
                .map(|word| item(word, "Variable", CompletionKind::Variable, false)),
        );
        items.extend(
            keywords(formula.syntax).map(|word| item(word, "", CompletionKind::Keyword, false)),
        );
        items.extend(report.functions.iter().map(|function| {
            item(&function.name, "Custom function", CompletionKind::Function, true)
        }));
        for function in functions::all() {
            let takes_arguments =
                function.signatures().any(|signature| !signature.parameters.is_empty());
            items.extend(
                function.names().map(|name| {
                    item(name, function.help, CompletionKind::Function, takes_arguments)
                }),
            );
        }
        items.extend(
            functions::constants().map(|constant| {
                item(constant.name, constant.family, CompletionKind::Constant, false)
            }),
        );
    }

    let typed = text[span.start + usize::from(braced)..caret].to_lowercase();
    let mut ranked: Vec<_> =
        items.into_iter().filter_map(|item| Some((rank(&item.label, &typed)?, item))).collect();
    // Fields keep the report's order. Of the rest, the shorter is the likelier.
    ranked.sort_by_cached_key(|(rank, item)| match item.kind {
        CompletionKind::Field => (*rank, 1, 0, String::new()),
        CompletionKind::Variable => (*rank, 0, item.label.len(), item.label.to_lowercase()),
        kind => (
            *rank,
            2 * u8::from(kind == CompletionKind::Constant || typed.is_empty()),
            item.label.len(),
            item.label.to_lowercase(),
        ),
    });
    ranked.dedup_by(|a, b| same_name(&a.1.label, &b.1.label));
    (span, ranked.into_iter().map(|(_, item)| item).take(MOST).collect())
}

/// Whether what follows this text is a name that is being declared, or its type.
fn names_something_new(before: &str) -> bool {
    let word = before
        .trim_end()
        .rsplit(|letter: char| !letter.is_alphanumeric())
        .next()
        .unwrap_or_default()
        .to_lowercase();
    ["dim", "as", "array", "range"].contains(&&*word)
        || word.strip_suffix("var").is_some_and(|kind| {
            beryl_value::Kind::ALL.iter().any(|other| same_name(other.name(), kind))
        })
}

/// Lower is better: the name itself, its start, the start of a part of it, or anywhere in it.
fn rank(label: &str, typed: &str) -> Option<u8> {
    let label = label.to_lowercase();
    let at = label.find(typed)?;
    match &label[..at] {
        "" => Some(u8::from(label != typed)),
        before if before.ends_with(['{', '.', '@']) || before == "cr" => Some(1),
        _ => (typed.len() > 2 || label.starts_with('{')).then_some(2),
    }
}

/// A signature, with the parameter that the caret is in.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Help {
    pub name: String,
    pub parameters: Vec<String>,
    pub active: Option<usize>,
    pub text: String,
}

pub fn help(report: &Report, formula: &Formula, caret: usize) -> Option<Help> {
    // For each open bracket: the word before it, its commas so far, and the kind of token that
    // began each argument.
    let mut open = Vec::<(&str, usize, Vec<TokenKind>)>::new();
    let mut previous = "";
    for token in tokens(&formula.text, formula.syntax)
        .into_iter()
        .take_while(|token| token.span.start < caret)
    {
        let text = &formula.text[token.span];
        if let Some((_, commas, kinds)) =
            open.last_mut().filter(|(_, commas, kinds)| kinds.len() == *commas)
        {
            kinds.resize(*commas + 1, token.kind);
        }
        match (text, open.last_mut()) {
            ("(", _) => open.push((previous, 0, Vec::new())),
            ("[", _) => open.push(("", 0, Vec::new())),
            (")" | "]", _) => drop(open.pop()),
            (",", Some((_, commas, _))) => *commas += 1,
            _ => {}
        }
        previous = text;
    }
    open.iter().rev().find_map(|(name, argument, kinds)| {
        builtin_help(name, *argument, kinds).or_else(|| custom_help(report, name, *argument))
    })
}

fn builtin_help(name: &str, argument: usize, kinds: &[TokenKind]) -> Option<Help> {
    let function = functions::find(name)?;
    let clashes = |signature: &functions::Signature| {
        let clash = |(index, kind): &(usize, &TokenKind)| match (
            kind,
            signature.parameter_for(*index).map(|at| signature.parameters[at].ty),
        ) {
            (TokenKind::String, Some(ty)) => ty != "String",
            (TokenKind::Number, Some(ty)) => !["Number", "Numeric", "Amount"].contains(&ty),
            (TokenKind::Date, Some(ty)) => ty != "DateTime",
            _ => false,
        };
        (
            signature.parameter_for(argument).is_none(),
            kinds.iter().enumerate().filter(clash).count(),
        )
    };
    let signature = function.signatures().min_by_key(clashes)?;
    let active = signature.parameter_for(argument);
    let wanted = active
        .map(|at| signature.parameters[at])
        .map(|parameter| format!(" Here: {}.", parameter.describe()));
    Some(Help {
        name: function.names().find(|other| same_name(other, name))?.to_owned(),
        parameters: signature.parameters.iter().map(functions::Parameter::label).collect(),
        active,
        text: format!("{}{}", function.help, wanted.unwrap_or_default()),
    })
}

fn custom_help(report: &Report, name: &str, argument: usize) -> Option<Help> {
    let function = report.functions.iter().find(|function| same_name(&function.name, name))?;
    let parameters =
        parse(&function.formula.text, function.formula.syntax).ok()?.header?.parameters;
    let active = parameters.get(argument);
    Some(Help {
        name: function.name.clone(),
        parameters: parameters
            .iter()
            .map(|item| {
                if item.default.is_some() {
                    format!("[{}]", item.name.text)
                } else {
                    item.name.text.clone()
                }
            })
            .collect(),
        active: active.map(|_| argument),
        text: format!(
            "A custom function.{}",
            active.map(|item| format!(" Here: a {}.", item.ty)).unwrap_or_default()
        ),
    })
}
