//! Gradescope's `results.json`: a test for each rule, all visible, as one hidden test would hide the total.

use serde_json::{Value, json};

use super::{Advice, Grades, excuse};
use crate::fuzzing::describe;
use crate::grading::grade::{Grade, RuleMark, Standing};
use crate::report::typeset;

/// Placeholder results, which Gradescope shows if the run is killed before it writes the real ones.
pub fn unfinished_results() -> String {
    let output = "Grading did not finish. The submission may have used too much time or memory.";
    json!({ "score": 0, "output": output, "output_format": "text", "visibility": "visible", "tests": [] }).to_string()
}

impl Grades<'_> {
    pub fn gradescope_results(&self, grade: &Grade) -> String {
        let Grade { trial, marks, .. } = grade;
        let log = trial.build_log.iter().filter(|_| trial.standing == Standing::BuildFailed);
        let output: Vec<&str> = trial.message.iter().chain(log).chain(&trial.notes).map(String::as_str).collect();
        let points_per_weight = self.points / marks.rules.iter().map(|rule| rule.weight).sum::<f64>();
        let tests: Vec<Value> =
            marks.rules.iter().map(|rule| self.gradescope_test(grade, rule, points_per_weight)).collect();
        let results = json!({
            "score": grade.points(self.points), "output": output.join("\n"), "output_format": "text",
            "visibility": "visible", "stdout_visibility": "hidden", "tests": tests,
        });
        format!("{results:#}\n")
    }

    fn gradescope_test(&self, grade: &Grade, rule: &RuleMark, points_per_weight: f64) -> Value {
        let text = |Advice { sentence, example, account, .. }: Advice| {
            example.into_iter().fold(sentence, |sentence, (case, failure)| {
                let actual = describe(&failure.answer, self.options.compared);
                format!(
                    "{sentence}\n\n{}\nExpected: {}\nYour checker: {actual}\n{}",
                    typeset::underlined(&case.program, account.as_ref()),
                    case.expected(),
                    failure.answer.output
                )
            })
        };
        let advice = rule.blames.iter().map(|&position| text(self.advice(grade, &grade.marks.blames[position])));
        let output = advice.chain(excuse(rule)).collect::<Vec<_>>().join("\n\n");
        let points = |share: f64| (share * rule.weight * points_per_weight * 1e4).round() / 1e4;
        json!({
            "name": format!("Rule {}", rule.rule), "score": points(rule.score), "max_score": points(1.0),
            "status": if rule.score == 1.0 { "passed" } else { "failed" },
            "output": output, "output_format": "text", "visibility": "visible",
        })
    }
}
