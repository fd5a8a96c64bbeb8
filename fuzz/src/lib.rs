//! The oracle of the differential target, and the implementation that it tests.

pub mod picky;

use picky::{Fault, Implementation, Type, Value, parse};

/// Panics unless the implementation accepts just the well-typed programs, and gives them their values.
pub fn agrees_with_the_rules(program: &inhabit::Program, fault: Option<Fault>) {
    let (expression, implementation) = (parse(program.text()).expect("it parses"), Implementation { fault });
    let accepts = implementation.check(&expression, &mut Vec::new()) == Some(Type::Num);
    assert_eq!(accepts, program.is_well_typed(), "the rule at stake is {:?}", program.broken_rule());
    if let Some(expected) = program.value() {
        let Some(Value::Num(actual)) = implementation.run(&expression, &None) else { panic!("it gives no number") };
        assert_eq!(actual.to_string(), expected);
    }
}
