//! Notices that a checker's answers are not wrong but misread, and says which options would read them.

use super::examiner::Examiner;
use super::example::Sighting;
use super::{LEAST_FOR_A_PATTERN, Tally};
use crate::fuzzing::Symptom;
use crate::run::checker::{Outcome, RunError};

/// A checker with another convention has faults of its own too, so these shares count as all and as none.
const MOST: f32 = 0.8;
const FEW: f32 = 0.2;
const OUTPUTS_COMPARED: usize = 4;

pub struct Advice {
    pub text: String,
    /// Whether it is about each of the wrong answers.
    pub covers: Vec<bool>,
}

/// `weight` is how many wrong answers each of these stands for.
pub fn advise(examiner: &Examiner, wrong: &[Sighting], weight: f32, given: Tally) -> Result<Option<Advice>, RunError> {
    let share = |test: &dyn Fn(&Sighting) -> bool, is_well_typed: bool| {
        let count = wrong.iter().filter(|it| it.example.is_well_typed() == is_well_typed && test(it)).count();
        let all = if is_well_typed { given.well_typed } else { given.ill_typed };
        if count < LEAST_FOR_A_PATTERN { 0.0 } else { count as f32 * weight / all as f32 }
    };
    let advice = |test: &dyn Fn(&Sighting) -> bool, text: String| {
        Ok(Some(Advice { text, covers: wrong.iter().map(test).collect() }))
    };
    let (checker, has) = (examiner.testee.runner.checker(), |symptom| move |it: &Sighting| it.sort.symptom == symptom);
    let (accepts, rejects) = (has(Symptom::AcceptsIllTyped), has(Symptom::RejectsWellTyped));

    for (is_well_typed, meaning) in
        [(false, "reject"), (true, "accept")].into_iter().filter(|_| !checker.protocol.batch)
    {
        let has_code = |code: i32| move |it: &Sighting| exit_code(it) == Some(code);
        let mut codes: Vec<i32> = wrong.iter().filter_map(exit_code).collect();
        codes.sort_unstable();
        codes.dedup();
        codes.retain(|&it| {
            share(&has_code(it), is_well_typed) > FEW / 4.0 && share(&has_code(it), !is_well_typed) < MOST
        });
        let has_one = |it: &Sighting| {
            it.example.is_well_typed() == is_well_typed && exit_code(it).is_some_and(|code| codes.contains(&code))
        };
        if share(&has_one, is_well_typed) >= MOST && given.well_typed.min(given.ill_typed) > 0 {
            let codes = codes.iter().map(i32::to_string).collect::<Vec<_>>().join(",");
            let pattern = format!("or --{meaning} with a pattern that matches what it then prints");
            return advice(
                &has_one,
                format!("Exit code {codes} seems to mean \"{meaning}\". Give --exit {codes}={meaning}, {pattern}."),
            );
        }
    }
    if share(&accepts, false) >= MOST && share(&rejects, true) >= MOST {
        let text =
            "Its verdicts are the wrong way round. If it exits 0 to reject, give --exit 0=reject --exit 1=accept.";
        return advice(&|it| accepts(it) || rejects(it), text.to_owned());
    }
    if share(&accepts, false) >= MOST
        && !checker.protocol.batch
        && let Some(option) = telling_word(examiner, wrong)?
    {
        return advice(&accepts, format!("It exits 0 either way, and seems to print its verdict. Give {option}."));
    }
    let is_unread = |it: &Sighting| it.answer.outcome == Outcome::Crash("answered with an unknown line".to_owned());
    if share(&is_unread, true).max(share(&is_unread, false)) >= MOST {
        let text = "Each answer must start with accept, reject, syntax-error or crash. Anything else belongs on standard error.";
        return advice(&is_unread, text.to_owned());
    }
    let wants_a_path = |it: &Sighting| {
        ["usage", "argument", "indexerror", "outofbounds"]
            .iter()
            .any(|word| it.answer.output.to_lowercase().contains(word))
    };
    if !checker.protocol.batch && !checker.command.contains('{') && share(&wants_a_path, true) >= 0.97 {
        return advice(
            &wants_a_path,
            "It got the programs on standard input, and seems to want a path. Put {} in its command.".to_owned(),
        );
    }
    let before_the_type = |it: &Sighting| {
        let expected = examiner.bench.language.type_text(it.example.specimen.program_type()?);
        let line = it.answer.output.lines().find_map(|line| line.trim_end().strip_suffix(&expected))?;
        (it.sort.symptom == Symptom::WrongType).then(|| line.to_owned())
    };
    let has_its_type = |it: &Sighting| before_the_type(it).is_some();
    match wrong.iter().filter_map(before_the_type).min_by_key(String::len) {
        Some(start) if share(&has_its_type, true) >= 0.5 => {
            let pattern = quoted(&format!("^{}(.*)", regex::escape(&start)));
            advice(
                &has(Symptom::WrongType),
                format!("It prints more than the type on its last line. Give --type-pattern {pattern}."),
            )
        }
        _ => Ok(None),
    }
}

fn exit_code(sighting: &Sighting) -> Option<i32> {
    let Outcome::Crash(cause) = &sighting.answer.outcome else { return None };
    cause.strip_prefix("exit status ")?.parse().ok()
}

/// An option with a word that the checker prints for the programs of one verdict only.
fn telling_word(examiner: &Examiner, wrong: &[Sighting]) -> Result<Option<String>, RunError> {
    let accepted =
        examiner.observations.iter().filter(|it| examiner.can_run && it.wrong.is_none() && it.example.is_well_typed());
    let outputs = accepted.take(OUTPUTS_COMPARED).map(|it| Ok(examiner.testee.runner.run(&it.example.text)?.output));
    let of_well_typed: Vec<String> = outputs.collect::<Result<_, RunError>>()?;
    let of_ill_typed: Vec<String> =
        wrong.iter().filter(|it| !it.example.is_well_typed()).map(|it| it.answer.output.clone()).collect();
    let only_in = |own: &[String], other: &[String]| {
        let words = own.first()?.split(|it: char| !it.is_alphabetic()).filter(|word| word.len() > 1);
        let share = |outputs: &[String], word: &str| {
            outputs.iter().filter(|it| it.contains(word)).count() as f32 / outputs.len() as f32
        };
        let mut telling = words.filter(|word| {
            !examiner.bench.language.syntax.has_word(word) && share(own, word) >= MOST && share(other, word) <= FEW
        });
        telling.next().map(quoted)
    };
    let reject = only_in(&of_ill_typed, &of_well_typed).map(|word| format!("--reject {word}"));
    Ok(reject.or_else(|| only_in(&of_well_typed, &of_ill_typed).map(|word| format!("--accept {word}"))))
}

fn quoted(text: &str) -> String {
    shlex::try_quote(text).unwrap_or_default().into_owned()
}
