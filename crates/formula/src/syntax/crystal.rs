//! The declarations and control structures of Crystal syntax, all of which are expressions.

use beryl_value::{Kind, Type};

use super::parser::Parser;
use super::{Declaration, Exit, Expr, Header, Name, Node, Parameter, Scope, Tree};
use crate::diagnostic::Checked;

impl Parser<'_> {
    pub(super) fn crystal_formula(&mut self) -> Checked<Tree> {
        let header = if self.is("Function") { Some(self.crystal_header()?) } else { None };
        let statements = self.sequence()?;
        if self.kind().is_some() {
            let hint = match self.peek(0) {
                ")" | "]" => "This bracket closes nothing. Remove it, or open one earlier.",
                ":=" => "Only a variable can be assigned to. To compare, write =.",
                _ => "Put an operator between two values, and a semicolon between two statements.",
            };
            return self.unexpected("an operator or `;`", hint);
        }
        Ok(Tree { header, loop_limit: self.loop_limit, statements })
    }

    fn crystal_header(&mut self) -> Checked<Header> {
        const HINT: &str =
            "A custom function begins as Function (NumberVar a, Optional StringVar b := \"x\").";
        let start = self.span().start;
        self.advance();
        self.expect("(", HINT)?;
        let mut parameters = Vec::new();
        while !self.is(")") && (parameters.is_empty() || self.eat(",")) {
            let optional = self.eat("Optional");
            let ty = self.crystal_type()?;
            let name = self.name()?;
            let default = if optional {
                Some(self.expect(":=", HINT).and_then(|()| self.expression())?)
            } else {
                None
            };
            parameters.push(Parameter { name, ty, default });
        }
        self.expect(")", HINT)?;
        Ok(Header { span: self.since(start), name: None, result: None, parameters })
    }

    /// Expressions between semicolons, up to a closing bracket or the end.
    pub(super) fn sequence(&mut self) -> Checked<Vec<Expr>> {
        let mut members = Vec::new();
        loop {
            if self.eat("Option") {
                self.option()?;
            } else if self.kind().is_some() && !self.is(")") && !self.is(";") {
                members.push(self.expression()?);
            }
            if !self.eat(";") {
                return Ok(members);
            }
        }
    }

    fn crystal_type(&mut self) -> Checked<Type> {
        let Some(kind) = Kind::ALL.into_iter().find(|kind| self.eat(&format!("{kind}Var"))) else {
            return self.unexpected(
                "a type",
                "Write NumberVar, CurrencyVar, StringVar, BooleanVar, DateVar, TimeVar or \
                 DateTimeVar.",
            );
        };
        Ok(Type {
            kind,
            range: kind != Kind::Boolean && self.eat("Range"),
            array: self.eat("Array"),
        })
    }

    /// What begins with a reserved word, given in lower case.
    pub(super) fn crystal_keyword(&mut self, word: &str) -> Checked<Node> {
        match word {
            "if" => self.crystal_if(),
            "select" => self.crystal_select(),
            "for" => self.crystal_for(),
            "while" | "do" => self.crystal_loop(word == "while"),
            "exit" => self.exit(),
            "redim" => self.redim("[", "]"),
            "local" | "global" | "shared" => self.crystal_declaration(),
            _ if word.ends_with("var") => self.crystal_declaration(),
            _ => self.no_value(),
        }
    }

    pub(super) fn scope(&mut self) -> Option<Scope> {
        let scopes =
            [("Local", Scope::Local), ("Global", Scope::Global), ("Shared", Scope::Shared)];
        scopes.into_iter().find(|(word, _)| self.eat(word)).map(|(_, scope)| scope)
    }

    fn crystal_declaration(&mut self) -> Checked<Node> {
        let scope = self.scope();
        let ty = Some(self.crystal_type()?);
        let name = self.name()?;
        let value = if self.eat(":=") { Some(self.expression()?) } else { None };
        Ok(Node::Declare(Declaration { scope, name, ty, value }))
    }

    /// After a name: its subscript and the assignment to it, where it has them.
    pub(super) fn crystal_variable(&mut self, name: Name) -> Checked<Node> {
        let mut index = None;
        if self.eat("[") {
            index = Some(self.expression()?);
            self.expect("]", "A subscript is one number or one range.")?;
        }
        if self.eat(":=") {
            return Ok(Node::Assign { name, index, value: self.expression()? });
        }
        let span = name.span.clone();
        Ok(match index {
            Some(index) => Node::Subscript(Expr::new(Node::Name(name), span), index),
            None => Node::Name(name),
        })
    }

    fn crystal_if(&mut self) -> Checked<Node> {
        let mut arms = Vec::new();
        while self.eat("If") {
            let test = self.expression()?;
            self.expect("Then", "Write If condition Then value Else value.")?;
            arms.push((test, self.expression()?));
            if !self.eat("Else") {
                return Ok(Node::If { arms, otherwise: None });
            }
        }
        Ok(Node::If { arms, otherwise: Some(self.expression()?) })
    }

    fn crystal_select(&mut self) -> Checked<Node> {
        const HINT: &str = "Write Select x Case 1, 2: value Default: value.";
        self.advance();
        let subject = self.expression()?;
        let mut arms = Vec::new();
        while self.eat("Case") {
            let cases = self.cases()?;
            self.expect(":", HINT)?;
            arms.push((cases, self.expression()?));
        }
        let otherwise = if self.eat("Default") {
            self.expect(":", HINT)?;
            Some(self.expression()?)
        } else if arms.is_empty() {
            return self.unexpected("`Case`", HINT);
        } else {
            None
        };
        Ok(Node::Select { subject, arms, otherwise })
    }

    pub(super) fn cases(&mut self) -> Checked<Vec<Expr>> {
        let mut cases = vec![self.expression()?];
        while self.eat(",") {
            cases.push(self.expression()?);
        }
        Ok(cases)
    }

    /// `For i := 1 To 10 Step 2`, with the syntax's sign for assignment.
    pub(super) fn for_head(
        &mut self,
        assign: &str,
        hint: &str,
    ) -> Checked<(Name, Expr, Expr, Option<Expr>)> {
        self.advance();
        let counter = self.name()?;
        self.expect(assign, hint)?;
        let from = self.bound()?;
        self.expect("To", hint)?;
        Ok((
            counter,
            from,
            self.bound()?,
            if self.eat("Step") { Some(self.bound()?) } else { None },
        ))
    }

    fn crystal_for(&mut self) -> Checked<Node> {
        const HINT: &str = "Write For i := 1 To 10 Do (...).";
        let (counter, from, to, step) = self.for_head(":=", HINT)?;
        self.expect("Do", HINT)?;
        Ok(Node::For { counter, from, to, step, body: self.expression()? })
    }

    fn crystal_loop(&mut self, test_first: bool) -> Checked<Node> {
        self.advance();
        let first = self.expression()?;
        self.expect(
            if test_first { "Do" } else { "While" },
            "Write While condition Do (...), or Do (...) While condition.",
        )?;
        let second = self.expression()?;
        let (condition, body) = if test_first { (first, second) } else { (second, first) };
        Ok(Node::Loop { exit: Exit::While, condition: Some(condition), test_first, body })
    }

    pub(super) fn exit(&mut self) -> Checked<Node> {
        self.advance();
        let exits = [
            ("For", Exit::For),
            ("While", Exit::While),
            ("Do", Exit::While),
            ("Function", Exit::Function),
        ];
        match exits.into_iter().find(|(word, _)| self.eat(word)) {
            Some((_, exit)) => Ok(Node::Exit(exit)),
            None => self.unexpected("`For`, `While` or `Do`", "Say which kind of loop to leave."),
        }
    }

    pub(super) fn redim(&mut self, open: &str, close: &str) -> Checked<Node> {
        let hint = format!("Write Redim name{open}size{close}.");
        self.advance();
        let preserve = self.eat("Preserve");
        let name = self.name()?;
        self.expect(open, &hint)?;
        let size = self.expression()?;
        self.expect(close, &hint)?;
        Ok(Node::Redim { name, size, preserve })
    }
}
