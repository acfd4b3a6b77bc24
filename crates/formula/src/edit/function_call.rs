//! What a custom function takes, and the formula that does nothing but call one.

use beryl_model::{CustomFunction, Formula, Syntax};
use beryl_value::Type;

use crate::run::widen::widens;
use crate::syntax::{Expr, Node, TokenKind, parse, tokens};
use crate::{Diagnostic, Span};

/// What a caller needs to know of a custom function.
#[derive(Clone, Debug, PartialEq)]
pub struct FunctionSignature {
    pub name: String,
    /// The comments before its first word.
    pub about: String,
    pub syntax: Syntax,
    pub parameters: Vec<FunctionParameter>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct FunctionParameter {
    pub name: String,
    pub ty: Type,
    /// An optional one's, as the function spells it and as it is parsed.
    pub default: Option<(String, Expr)>,
}

impl FunctionParameter {
    pub fn takes(&self, ty: Type) -> bool {
        widens(ty, self.ty)
    }
}

impl FunctionSignature {
    /// Fails if the function cannot be parsed.
    pub fn of(function: &CustomFunction) -> Result<FunctionSignature, Box<Diagnostic>> {
        let Formula { text, syntax, .. } = &function.formula;
        let declared = parse(text, *syntax)?.header.into_iter().flat_map(|it| it.parameters);
        let parameters = declared.map(|parameter| FunctionParameter {
            name: parameter.name.text,
            ty: parameter.ty,
            default: parameter.default.map(|expr| (text[expr.span.clone()].to_owned(), expr)),
        });
        Ok(FunctionSignature {
            name: function.name.clone(),
            about: opening_comments(text, *syntax),
            syntax: *syntax,
            parameters: parameters.collect(),
        })
    }
}

fn opening_comments(text: &str, syntax: Syntax) -> String {
    let words = tokens(text, syntax).into_iter().filter(|token| token.kind != TokenKind::LineEnd);
    let comments = words.take_while(|token| token.kind == TokenKind::Comment).map(|token| {
        let comment = &text[token.span];
        let marked = comment.strip_prefix("//").or(comment.strip_prefix('\''));
        marked.unwrap_or_else(|| &comment["Rem".len()..]).trim()
    });
    comments.collect::<Vec<_>>().join(" ")
}

/// A call of any function, or a name that may be one.
pub struct SoleCall {
    pub function: String,
    pub arguments: Vec<Expr>,
    /// Outside it are only comments, brackets, and Basic's `formula =`.
    pub span: Span,
}

/// `None` if the formula does anything else.
pub fn sole_call(formula: &Formula) -> Option<SoleCall> {
    let tree = parse(&formula.text, formula.syntax).ok()?;
    let [statement] = &tree.statements[..] else { return None };
    let value = match (formula.syntax, &*statement.node) {
        _ if tree.header.is_some() => return None,
        (Syntax::Crystal, _) => statement.bare(),
        (Syntax::Basic, Node::Assign { name, index: None, value })
            if name.text.eq_ignore_ascii_case("formula") =>
        {
            value.bare()
        }
        (Syntax::Basic, _) => return None,
    };
    let (name, arguments) = match &*value.node {
        Node::Call(name, arguments) => (name, arguments.clone()),
        Node::Name(name) => (name, Vec::new()),
        _ => return None,
    };
    Some(SoleCall { function: name.text.clone(), arguments, span: value.span.clone() })
}
