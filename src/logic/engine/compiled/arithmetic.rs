//! Arithmetic on 64-bit integers. A result beyond them is an error, never a wrong number.

use super::cell::Cell;
use super::store::Store;
use crate::logic::term::{Functor, deep};

type Unary = fn(i64) -> Option<i64>;
type Binary = fn(i64, i64) -> Option<i64>;

fn unary(name: &str) -> Option<Unary> {
    Some(match name {
        "-" => i64::checked_neg,
        "+" => Some,
        "abs" => i64::checked_abs,
        "sign" => |x| Some(x.signum()),
        "\\" => |x| Some(!x),
        _ => return None,
    })
}

fn binary(name: &str) -> Option<Binary> {
    Some(match name {
        "+" => i64::checked_add,
        "-" => i64::checked_sub,
        "*" => i64::checked_mul,
        "//" => i64::checked_div,
        "rem" => remainder,
        "div" => |x, y| Some(x.checked_div(y)? - i64::from(x % y != 0 && (x < 0) != (y < 0))),
        "mod" => |x, y| remainder(x, y).map(|rest| if rest != 0 && (rest < 0) != (y < 0) { rest + y } else { rest }),
        "min" => |x, y| Some(x.min(y)),
        "max" => |x, y| Some(x.max(y)),
        "^" => power,
        "<<" => shifted,
        ">>" => |x, y| shifted(x, y.saturating_neg()),
        "/\\" => |x, y| Some(x & y),
        "\\/" => |x, y| Some(x | y),
        "xor" => |x, y| Some(x ^ y),
        _ => return None,
    })
}

fn remainder(dividend: i64, divisor: i64) -> Option<i64> {
    (divisor != 0).then(|| dividend.wrapping_rem(divisor))
}

/// Only 1 and -1 have negative powers that are integers.
fn power(base: i64, exponent: i64) -> Option<i64> {
    match base {
        1 | -1 => Some(if exponent % 2 == 0 { 1 } else { base }),
        0 if exponent > 0 => Some(0),
        _ => base.checked_pow(exponent.try_into().ok()?),
    }
}

/// To the left, or by a negative count to the right.
fn shifted(value: i64, count: i64) -> Option<i64> {
    let places = count.unsigned_abs().min(64);
    i64::try_from(if count < 0 { i128::from(value) >> places } else { i128::from(value) << places }).ok()
}

pub fn knows(function: Functor) -> bool {
    let name = function.name.as_str();
    function.arity == 1 && unary(name).is_some() || function.arity == 2 && binary(name).is_some()
}

pub fn evaluate(store: &mut Store, expression: Cell) -> Result<i64, String> {
    if let Some(value) = store.integer(expression) {
        return Ok(value);
    }
    store.fuel -= 1;
    if expression.is_reference() || store.fuel < 0 {
        return Err("arithmetic on a variable that has no value yet".to_owned());
    }
    let name = expression.name().as_str();
    let mut operand = |index| deep(|| evaluate(store, store.value(expression.address() + index)));
    let result = match expression.arity() {
        1 if let Some(function) = unary(name) => function(operand(0)?),
        2 if let Some(function) = binary(name) => function(operand(0)?, operand(1)?),
        arity => return Err(format!("{name}/{arity} is not an integer function")),
    };
    result.ok_or_else(|| format!("{name} has no 64-bit result here: it divides by zero or overflows"))
}
