//! A parser, a checker and an interpreter for Picky that share nothing with the rules, with faults to switch on.

use std::iter::Peekable;
use std::rc::Rc;
use std::sync::LazyLock;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    /// Two function types are equal when their results are.
    IgnoresParameters,
    /// A function's body runs in its caller's environment.
    DynamicScope,
}

impl Fault {
    /// The one that `PLANTED_FAULT` names: `checker` or `interpreter`.
    pub fn from_environment() -> Option<Fault> {
        static PLANTED: LazyLock<Option<Fault>> =
            LazyLock::new(|| match std::env::var("PLANTED_FAULT").ok()?.as_str() {
                "checker" => Some(Fault::IgnoresParameters),
                "interpreter" => Some(Fault::DynamicScope),
                other => panic!("PLANTED_FAULT is checker or interpreter, not {other}"),
            });
        *PLANTED
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    Num,
    Bool,
    Arrow(Rc<Type>, Rc<Type>),
}

pub enum Expression {
    Num(i64),
    Id(String),
    Binary(char, Box<[Expression; 2]>),
    Fun(String, Type, Box<Expression>),
    Call(Box<[Expression; 2]>),
    With(String, Box<[Expression; 2]>),
    If(Box<[Expression; 3]>),
}

#[derive(Clone)]
pub enum Value<'a> {
    Num(i64),
    Bool(bool),
    Closure(&'a str, &'a Expression, Environment<'a>),
}

pub struct Binding<'a>(&'a str, Value<'a>, Environment<'a>);
pub type Environment<'a> = Option<Rc<Binding<'a>>>;

pub fn parse(text: &str) -> Option<Expression> {
    let spaced = text.replace('{', " { ").replace('}', " } ");
    let mut parser = Parser(spaced.split_whitespace().peekable());
    parser.expression().filter(|_| parser.0.next().is_none())
}

struct Parser<'a>(Peekable<std::str::SplitWhitespace<'a>>);

impl Parser<'_> {
    fn expect(&mut self, token: &str) -> Option<&mut Self> {
        self.0.next_if_eq(&token).map(|_| self)
    }

    fn expression(&mut self) -> Option<Expression> {
        let token = self.0.next()?;
        if token != "{" {
            return Some(token.parse().map_or_else(|_| Expression::Id(token.to_owned()), Expression::Num));
        }
        let form = match self.0.next()? {
            operator @ ("+" | "-" | "<" | "=") => {
                Expression::Binary(operator.chars().next()?, [self.expression()?, self.expression()?].into())
            }
            "call" => Expression::Call([self.expression()?, self.expression()?].into()),
            "if" => Expression::If([self.expression()?, self.expression()?, self.expression()?].into()),
            "fun" => {
                let (name, parameter) = (self.expect("{")?.0.next()?.to_owned(), self.expect(":")?.annotation()?);
                Expression::Fun(name, parameter, self.expect("}")?.expression()?.into())
            }
            "with" => {
                let name = self.expect("{")?.0.next()?.to_owned();
                Expression::With(name, [self.expression()?, self.expect("}")?.expression()?].into())
            }
            _ => return None,
        };
        self.expect("}").map(|_| form)
    }

    fn annotation(&mut self) -> Option<Type> {
        match self.0.next()? {
            "Num" | "Number" => Some(Type::Num),
            "Bool" | "Boolean" => Some(Type::Bool),
            "{" => {
                let arrow = Type::Arrow(self.annotation()?.into(), self.expect("->")?.annotation()?.into());
                self.expect("}").map(|_| arrow)
            }
            _ => None,
        }
    }
}

pub struct Implementation {
    pub fault: Option<Fault>,
}

impl Implementation {
    pub fn check<'a>(&self, expression: &'a Expression, scope: &mut Vec<(&'a str, Type)>) -> Option<Type> {
        match expression {
            Expression::Num(_) => Some(Type::Num),
            Expression::Id(name) => scope.iter().rfind(|(bound, _)| bound == name).map(|(_, found)| found.clone()),
            Expression::Binary(operator, operands) => {
                operands.iter().try_for_each(|operand| self.require(operand, &Type::Num, scope))?;
                Some(if matches!(operator, '+' | '-') { Type::Num } else { Type::Bool })
            }
            Expression::Fun(name, parameter, body) => {
                let result = self.check_with((name, parameter.clone()), body, scope)?;
                Some(Type::Arrow(parameter.clone().into(), result.into()))
            }
            Expression::Call(parts) => {
                let Type::Arrow(parameter, result) = self.check(&parts[0], scope)? else { return None };
                self.require(&parts[1], &parameter, scope).map(|()| Type::clone(&result))
            }
            Expression::With(name, parts) => self.check_with((name, self.check(&parts[0], scope)?), &parts[1], scope),
            Expression::If(parts) => {
                self.require(&parts[0], &Type::Bool, scope)?;
                let then = self.check(&parts[1], scope)?;
                self.require(&parts[2], &then, scope).map(|()| then)
            }
        }
    }

    fn check_with<'a>(
        &self,
        binding: (&'a str, Type),
        body: &'a Expression,
        scope: &mut Vec<(&'a str, Type)>,
    ) -> Option<Type> {
        scope.push(binding);
        let found = self.check(body, scope);
        scope.pop();
        found
    }

    fn require<'a>(&self, expression: &'a Expression, expected: &Type, scope: &mut Vec<(&'a str, Type)>) -> Option<()> {
        let is_equal = match (&self.check(expression, scope)?, expected) {
            (Type::Arrow(_, result), Type::Arrow(_, other)) if self.fault == Some(Fault::IgnoresParameters) => {
                result == other
            }
            (found, _) => found == expected,
        };
        is_equal.then_some(())
    }

    /// `None` when it gets stuck.
    pub fn run<'a>(&self, expression: &'a Expression, environment: &Environment<'a>) -> Option<Value<'a>> {
        let bound = |name, value, outer: &Environment<'a>| Some(Rc::new(Binding(name, value, outer.clone())));
        let run = |part| self.run(part, environment);
        match expression {
            Expression::Num(number) => Some(Value::Num(*number)),
            Expression::Id(name) => {
                let mut bindings = std::iter::successors(environment.as_ref(), |binding| binding.2.as_ref());
                bindings.find(|binding| binding.0 == name).map(|binding| binding.1.clone())
            }
            Expression::Binary(operator, operands) => match (operator, run(&operands[0])?, run(&operands[1])?) {
                ('+', Value::Num(a), Value::Num(b)) => Some(Value::Num(a + b)),
                ('-', Value::Num(a), Value::Num(b)) => Some(Value::Num(a - b)),
                ('<', Value::Num(a), Value::Num(b)) => Some(Value::Bool(a < b)),
                ('=', Value::Num(a), Value::Num(b)) => Some(Value::Bool(a == b)),
                _ => None,
            },
            Expression::Fun(name, _, body) => Some(Value::Closure(name, body, environment.clone())),
            Expression::Call(parts) => {
                let Value::Closure(name, body, captured) = run(&parts[0])? else { return None };
                let outer = if self.fault == Some(Fault::DynamicScope) { environment } else { &captured };
                self.run(body, &bound(name, run(&parts[1])?, outer))
            }
            Expression::With(name, parts) => self.run(&parts[1], &bound(name, run(&parts[0])?, environment)),
            Expression::If(parts) => match run(&parts[0])? {
                Value::Bool(holds) => run(&parts[if holds { 1 } else { 2 }]),
                _ => None,
            },
        }
    }
}
