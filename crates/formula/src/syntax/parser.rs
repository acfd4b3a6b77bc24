//! The cursor over tokens, and the expressions that both syntaxes share.

use beryl_model::Syntax;
use beryl_value::{Decimal, Locale, Value};

use super::tree::{NOT_LEVEL, RANGE_LEVEL, SIGN_LEVEL};
use super::{Bounds, Expr, Name, Node, Operator, Token, TokenKind, Unary, is_keyword, tokens};
use crate::diagnostic::{Checked, fail};
use crate::{Span, date_reading, limits};

pub(super) struct Parser<'a> {
    text: &'a str,
    syntax: Syntax,
    tokens: Vec<Token>,
    at: usize,
    depth: usize,
    pub(super) loop_limit: Option<u32>,
}

impl<'a> Parser<'a> {
    pub(super) fn new(text: &'a str, syntax: Syntax) -> Checked<Parser<'a>> {
        if text.len() > limits::TEXT_BYTES {
            let message = format!(
                "The formula has {} bytes; the limit is {}.",
                text.len(),
                limits::TEXT_BYTES
            );
            return fail(&(0..0), message, "Split it into several formulas.");
        }
        let mut tokens = tokens(text, syntax);
        tokens.retain(|token| token.kind != TokenKind::Comment);
        if let Some(open) = tokens.iter().find(|token| !token.closed) {
            let (what, mark) = match open.kind {
                TokenKind::Field => ("field name", "}"),
                TokenKind::Date => ("date", "#"),
                _ => ("string", &text[open.span.start..=open.span.start]),
            };
            return fail(
                &open.span,
                format!("This {what} is never closed."),
                format!("End it with {mark}."),
            );
        }
        Ok(Parser { text, syntax, tokens, at: 0, depth: 0, loop_limit: None })
    }

    pub(super) fn kind(&self) -> Option<TokenKind> {
        self.tokens.get(self.at).map(|token| token.kind)
    }

    /// The text of the token `ahead` places on; empty past the end.
    pub(super) fn peek(&self, ahead: usize) -> &'a str {
        self.tokens.get(self.at + ahead).map_or("", |token| &self.text[token.span.clone()])
    }

    /// The next token's span or, at the end, the last one's.
    pub(super) fn span(&self) -> Span {
        self.tokens.get(self.at).or(self.tokens.last()).map_or(0..0, |token| token.span.clone())
    }

    pub(super) fn advance(&mut self) {
        self.at += 1;
    }

    pub(super) fn is(&self, text: &str) -> bool {
        self.peek(0).eq_ignore_ascii_case(text)
    }

    pub(super) fn eat(&mut self, text: &str) -> bool {
        let found = self.is(text);
        self.at += usize::from(found);
        found
    }

    pub(super) fn expect(&mut self, text: &str, hint: &str) -> Checked<()> {
        if self.eat(text) { Ok(()) } else { self.unexpected(&format!("`{text}`"), hint) }
    }

    pub(super) fn unexpected<T>(&self, wanted: &str, hint: &str) -> Checked<T> {
        let found = match self.kind() {
            None => "the formula ends".to_owned(),
            Some(TokenKind::LineEnd) => "the line ends".to_owned(),
            Some(_) => format!("found `{}`", self.peek(0).chars().take(40).collect::<String>()),
        };
        let hint = match self.peek(0) {
            "“" | "”" | "‘" | "’" => "Use straight quotes, as in \"text\".",
            "!" => "Write <> for “not equal”, and Not to negate.",
            _ => hint,
        };
        fail(&self.span(), format!("Expected {wanted}, but {found}."), hint)
    }

    /// From `start` to the end of the last token taken.
    pub(super) fn since(&self, start: usize) -> Span {
        start
            ..self
                .at
                .checked_sub(1)
                .and_then(|last| self.tokens.get(last))
                .map_or(start, |t| t.span.end.max(start))
    }

    pub(super) fn finish(&self, start: usize, node: Node) -> Expr {
        Expr::new(node, self.since(start))
    }

    /// Goes one level deeper. The caller puts back what this returns, with [`Parser::leave`].
    pub(super) fn enter(&mut self) -> Checked<usize> {
        if self.depth >= limits::NESTING {
            let message =
                format!("The formula is nested more than {} levels deep.", limits::NESTING);
            return fail(
                &self.span(),
                message,
                "Move an inner part into a variable or another formula.",
            );
        }
        self.depth += 1;
        Ok(self.depth - 1)
    }

    pub(super) fn leave(&mut self, depth: usize) {
        self.depth = depth;
    }

    pub(super) fn name(&mut self) -> Checked<Name> {
        if self.kind() != Some(TokenKind::Word) || is_keyword(self.peek(0), self.syntax) {
            return self.unexpected(
                "a name",
                "A name begins with a letter and is not a word of the language.",
            );
        }
        let name = Name { text: self.peek(0).to_owned(), span: self.span() };
        self.advance();
        Ok(name)
    }

    /// After `Option`.
    pub(super) fn option(&mut self) -> Checked<()> {
        let hint =
            format!("Write Option Loop and a whole number from 1 to {}.", limits::MOST_LOOP_TESTS);
        self.expect("Loop", &hint)?;
        self.loop_limit =
            self.peek(0).parse().ok().filter(|limit| (1..=limits::MOST_LOOP_TESTS).contains(limit));
        if self.loop_limit.is_none() {
            return self.unexpected("a loop limit", &hint);
        }
        self.advance();
        Ok(())
    }

    pub(super) fn expression(&mut self) -> Checked<Expr> {
        self.binary(0)
    }

    /// An expression that stops before `To`.
    pub(super) fn bound(&mut self) -> Checked<Expr> {
        self.binary(RANGE_LEVEL + 1)
    }

    fn operator(&self) -> Option<Operator> {
        let operator = Operator::ALL.iter().copied().find(|operator| self.is(operator.text()))?;
        (operator != Operator::Percent || self.syntax == Syntax::Crystal).then_some(operator)
    }

    /// Operators of precedence `least` and above.
    fn binary(&mut self, least: u8) -> Checked<Expr> {
        let depth = self.enter()?;
        let mut left = self.prefixed()?;
        loop {
            left = match self.operator() {
                Some(operator) if operator.level() >= least => {
                    self.chain(left, operator.level())?
                }
                None if least <= RANGE_LEVEL
                    && ["To", "_To", "To_", "_To_"].iter().any(|word| self.is(word)) =>
                {
                    self.range(left)?
                }
                _ => break,
            };
            self.enter()?;
        }
        self.leave(depth);
        Ok(left)
    }

    fn chain(&mut self, first: Expr, level: u8) -> Checked<Expr> {
        let mut rest = Vec::new();
        while let Some(operator) = self.operator().filter(|operator| operator.level() == level) {
            self.advance();
            rest.push((operator, self.binary(level + 1)?));
        }
        Ok(self.finish(first.span.start, Node::Chain(first, rest)))
    }

    fn range(&mut self, start: Expr) -> Checked<Expr> {
        let word = self.peek(0);
        let from = start.span.start;
        self.advance();
        let end = Some((self.bound()?, !word.ends_with('_')));
        Ok(self.finish(
            from,
            Node::Range(Bounds { start: Some((start, !word.starts_with('_'))), end }),
        ))
    }

    fn prefixed(&mut self) -> Checked<Expr> {
        let (unary, level) = match self.peek(0) {
            "-" => (Unary::Minus, SIGN_LEVEL),
            "+" => (Unary::Plus, SIGN_LEVEL),
            "$" => (Unary::Currency, SIGN_LEVEL),
            _ if self.is("Not") => (Unary::Not, NOT_LEVEL),
            _ => return self.postfixed(),
        };
        self.unary(unary, level)
    }

    fn unary(&mut self, unary: Unary, level: u8) -> Checked<Expr> {
        let start = self.span().start;
        self.advance();
        let inner = self.binary(level)?;
        // An amount keeps digits that a float would lose.
        let amount = self.text[inner.span.clone()]
            .parse::<Decimal>()
            .ok()
            .filter(|_| unary == Unary::Currency);
        Ok(self.finish(
            start,
            amount.map_or(Node::Unary(unary, inner), |exact| Node::Literal(Value::Currency(exact))),
        ))
    }

    fn postfixed(&mut self) -> Checked<Expr> {
        let (open, close) = if self.syntax == Syntax::Crystal { ("[", "]") } else { ("(", ")") };
        let mut base = self.primary()?;
        while self.eat(open) {
            self.enter()?;
            let index = self.expression()?;
            self.expect(close, "A subscript is one number or one range.")?;
            base = self.finish(base.span.start, Node::Subscript(base, index));
        }
        Ok(base)
    }

    fn primary(&mut self) -> Checked<Expr> {
        let start = self.span().start;
        let node = match self.kind() {
            Some(TokenKind::Word) if is_keyword(self.peek(0), self.syntax) => self.keyword(),
            // Crystal syntax takes Basic's open ranges too, without reserving the word.
            Some(TokenKind::Word)
                if self.is("Is") && ["<", "<=", ">", ">="].contains(&self.peek(1)) =>
            {
                self.keyword()
            }
            Some(TokenKind::Word) => self.named(),
            _ if self.is("(") => self.bracketed(),
            _ if self.syntax == Syntax::Crystal && self.eat("[") => self.list("]").map(Node::Array),
            _ => self.literal(),
        };
        Ok(self.finish(start, node?))
    }

    fn bracketed(&mut self) -> Checked<Node> {
        self.advance();
        let members = if self.syntax == Syntax::Crystal {
            self.sequence()?
        } else {
            vec![self.expression()?]
        };
        if members.is_empty() {
            return self.unexpected("a value", "Put something between the brackets.");
        }
        self.expect(")", "Close the bracket, or put an operator between the two values.")?;
        Ok(Node::Sequence(members))
    }

    fn literal(&mut self) -> Checked<Node> {
        let text = self.peek(0);
        let inner = || &text[1..text.len() - 1];
        let node = match self.kind() {
            Some(TokenKind::Field) => Node::Field(text.to_owned()),
            Some(TokenKind::String) => {
                Node::Literal(inner().replace(&text[..1].repeat(2), &text[..1]).into())
            }
            Some(TokenKind::Number) => match text.parse::<f64>() {
                Ok(number) if number.is_finite() => Node::Literal(number.into()),
                _ => {
                    return fail(
                        &self.span(),
                        "This number is too large.",
                        "The largest is about 1.8e308.",
                    );
                }
            },
            Some(TokenKind::Date) => match date_reading::read_moment(inner(), &Locale::EN_US) {
                Some(moment) => Node::Literal(Value::DateTime(moment)),
                None => {
                    let hint = "Write it as #2024-03-31#, #3/31/2024 1:20 pm# or #March 31, 2024#.";
                    return fail(&self.span(), format!("{text} is not a date or a time."), hint);
                }
            },
            _ => return self.no_value(),
        };
        self.advance();
        Ok(node)
    }

    pub(super) fn no_value<T>(&self) -> Checked<T> {
        let hint = if self.is("Else") {
            "Else belongs to an If. In Crystal syntax no semicolon may come before it."
        } else {
            "A number, a string, a field or a function belongs here."
        };
        self.unexpected("a value", hint)
    }

    fn keyword(&mut self) -> Checked<Node> {
        let word = self.peek(0).to_ascii_lowercase();
        let (from, included) = match (word.as_str(), self.peek(1)) {
            ("true" | "false", _) => {
                self.advance();
                return Ok(Node::Literal((word == "true").into()));
            }
            ("upfrom", _) | ("is", ">=") => (true, true),
            ("upfrom_", _) | ("is", ">") => (true, false),
            ("upto", _) | ("is", "<=") => (false, true),
            ("upto_", _) | ("is", "<") => (false, false),
            _ if self.syntax == Syntax::Crystal => return self.crystal_keyword(&word),
            _ => return self.no_value(),
        };
        self.at += 1 + usize::from(word == "is");
        let end = Some((self.bound()?, included));
        Ok(Node::Range(if from {
            Bounds { start: end, end: None }
        } else {
            Bounds { start: None, end }
        }))
    }

    fn named(&mut self) -> Checked<Node> {
        let name = self.name()?;
        if self.eat("(") {
            Ok(Node::Call(name, self.list(")")?))
        } else if self.syntax == Syntax::Crystal {
            self.crystal_variable(name)
        } else {
            Ok(Node::Name(name))
        }
    }

    /// Expressions between commas, up to and including `close`.
    fn list(&mut self, close: &str) -> Checked<Vec<Expr>> {
        let mut items = Vec::new();
        while !self.is(close) && (items.is_empty() || self.eat(",")) {
            items.push(self.expression()?);
        }
        self.expect(close, "Put commas between the values, and close the bracket after the last.")?;
        Ok(items)
    }
}
