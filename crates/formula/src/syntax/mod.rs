//! From text to one tree, whichever the syntax.

mod basic;
mod crystal;
mod lexer;
mod parser;
mod tree;

use beryl_model::Syntax;

pub use lexer::{Token, TokenKind, is_keyword, keywords, tokens};
pub use tree::{
    Bounds, Declaration, Exit, Expr, Header, Name, Node, Operator, Parameter, Scope, Tree, Unary,
};

use crate::Diagnostic;

/// Parses a formula or a custom function.
pub fn parse(text: &str, syntax: Syntax) -> Result<Tree, Box<Diagnostic>> {
    let mut parser = parser::Parser::new(text, syntax)?;
    match syntax {
        Syntax::Crystal => parser.crystal_formula(),
        Syntax::Basic => parser.basic_formula(),
    }
}
