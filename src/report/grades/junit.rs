//! JUnit XML: a test suite for each student. A wrong answer is a failure, and no answer is an error.

use anyhow::Result;
use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};

use super::Grades;
use crate::fuzzing::{Symptom, describe};
use crate::grading::grade::CaseResult;

impl Grades<'_> {
    pub(super) fn junit(&self) -> Result<String> {
        let mut report = Report::new(self.assignment);
        for grade in self.grades {
            let mut suite = TestSuite::new(&*grade.submission.key);
            for (case, result) in self.suite.cases.iter().zip(&grade.trial.results) {
                let problem = match result {
                    CaseResult::Passed => None,
                    CaseResult::NotRun => {
                        Some((NonSuccessKind::Error, grade.trial.message.clone().unwrap_or_default()))
                    }
                    CaseResult::Failed(failure) => {
                        let has_answered = !matches!(failure.symptom, Symptom::Crash | Symptom::Timeout);
                        let message = format!(
                            "expected {}; {}",
                            case.expected(),
                            describe(&failure.answer, self.options.compared)
                        );
                        Some((if has_answered { NonSuccessKind::Failure } else { NonSuccessKind::Error }, message))
                    }
                };
                let status = problem.map_or_else(TestCaseStatus::success, |(kind, message)| {
                    let mut status = TestCaseStatus::non_success(kind);
                    status.set_message(message);
                    status
                });
                let mut test = TestCase::new(&*case.file, status);
                test.set_classname(&*case.rule);
                suite.add_test_case(test);
            }
            report.add_test_suite(suite);
        }
        // The crate removes control characters, but not the two others that XML forbids.
        Ok(report.to_string()?.replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}"))
    }
}
