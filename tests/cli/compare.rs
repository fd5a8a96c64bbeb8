use crate::support::{Scratch, column};

#[test]
fn a_hard_to_synthesise_argument_separates_lti_from_its_colored_variant() {
    let rows = Scratch::new().run("inhabit compare lti lti-colored --count 1500 --format jsonl").exits(1).rows();
    assert!(column(&rows, "accepted_by").iter().all(|name| *name == "lti-colored"));
    let is_unannotated_argument = |fails: &&str| fails.starts_with("rule call,") && fails.ends_with("at lambda");
    let position = column(&rows, "fails").iter().position(is_unannotated_argument).unwrap();
    assert!(rows[position]["size"].as_u64().unwrap() <= 5);
}

#[test]
fn a_call_with_no_best_argument_separates_the_colored_variant_from_gj() {
    let rows = Scratch::new().run("inhabit compare lti-colored lti-gj --count 500 --format jsonl").exits(1).rows();
    assert_eq!((column(&rows, "accepted_by")[0], column(&rows, "program")[0]), ("lti-gj", "nil()\n"));
}

#[test]
fn a_changed_rule_shows_as_another_type_and_no_change_as_nothing() {
    let scratch = Scratch::new();
    scratch.write("changed.pl", ":- extends(simplescala). typeof(_, _, unit, int) :- rule(unit).");
    let rows = scratch.run("inhabit compare simplescala changed.pl --count 300 --format jsonl").exits(1).rows();
    assert_eq!(
        ["kind", "program", "type", "other_type"].map(|field| column(&rows, field)[0]),
        ["other-type", "unit\n", "Unit", "Int"]
    );
    assert_eq!(scratch.run("inhabit compare stlc stlc --count 300").exits(0).stdout, "");
}

#[test]
fn explain_traces_the_part_of_a_type_that_is_pointed_at() {
    let scratch = Scratch::new();
    scratch.write("a.lti", "// é\r\nlet r = {p = 7} in\r\nid(r)");
    let row = scratch.run("inhabit explain lti a.lti --at 3:1-3:5 --focus p --format jsonl").exits(0).rows().remove(0);
    let last = row["notes"].as_array().unwrap().last().unwrap();
    assert_eq!((&last["kind"], &last["start"], &last["end"]), (&"origin".into(), &20.into(), &21.into()));
    assert!(scratch.run("inhabit explain lti a.lti --at 3:4 --focus res").exits(2).stdout.contains("has no part res"));
    assert!(scratch.run("inhabit explain lti a.lti --types").exits(0).stdout.contains("has nothing to say"));
    scratch.run("inhabit explain lti a.lti --at 9:1").fails_with("there is no character at 9:1");
    scratch.run("inhabit explain stlc a.lti --at 1:1").fails_with("has no analysis of its own");
}
