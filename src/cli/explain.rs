//! `inhabit explain`

use std::ops::Range;
use std::path::Path;

use anyhow::Result;
use serde::Serialize;

use super::options::{LanguageOptions, ProgramFiles};
use super::{Global, Status};
use crate::diagnostic::{Diagnostic, Severity};
use crate::explain::{Explainer, Failure, Judgement, Reason, Tree};
use crate::language::{Unreadable, Verdict};
use crate::text::{Location, Position, Saved, Source, abridged, inert};
use crate::trace::Shower;

const PHRASE_WIDTH: usize = 60;
const MOST_INDENTATION: usize = 40;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  inhabit explain simplescala list.simplescala
  echo '\\x. x x' | inhabit explain lambda")]
pub struct Arguments {
    #[command(flatten)]
    language: LanguageOptions,
    #[command(flatten)]
    programs: ProgramFiles,
}

#[derive(Default, Serialize)]
struct Row {
    file: String,
    verdict: &'static str,
    #[serde(rename = "type", skip_serializing_if = "Option::is_none")]
    program_type: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<String>,
    #[serde(flatten)]
    premise: Option<FailedPremise>,
    error_source: Vec<Span>,
    cost: u32,
    optimal: bool,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    derivation: Vec<Step>,
    /// What the text format shows below its first line.
    #[serde(skip)]
    details: Vec<String>,
}

#[derive(Serialize)]
struct FailedPremise {
    rule: &'static str,
    premise: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    found: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    expected: Option<String>,
}

/// Offsets are of bytes, in the file as it was saved.
#[derive(Serialize)]
struct Span {
    start: usize,
    end: usize,
}

#[derive(Serialize)]
struct Step {
    rule: &'static str,
    depth: usize,
    #[serde(flatten)]
    span: Span,
    #[serde(rename = "type", skip_serializing_if = "String::is_empty")]
    concluded: String,
}

pub fn run(arguments: &Arguments, global: &Global) -> Result<Status> {
    let language = arguments.language.load()?;
    let explainer = Explainer::new(&language);
    arguments.programs.answer(
        |path| Row::new(&explainer, path),
        |row| {
            global.format.write(&mut anstream::stdout(), row, Row::text)?;
            Ok(Status::of_verdict(&row.file, row.verdict, row.message.as_deref()))
        },
    )
}

/// A program with its text.
struct Subject<'a> {
    explainer: &'a Explainer<'a>,
    saved: &'a Saved,
    file: Location,
    tree: Tree<'a>,
    spans: Vec<Range<usize>>,
}

impl Row {
    fn new(explainer: &Explainer, path: &Path) -> Row {
        let mut row = Row { file: path.display().to_string(), ..Row::default() };
        if let Err(problem) = row.fill(explainer, path) {
            (row.verdict, row.message) = (problem.verdict(), Some(problem.to_string()));
        }
        row
    }

    fn fill(&mut self, explainer: &Explainer, path: &Path) -> Result<(), Unreadable> {
        let language = explainer.language;
        let saved = Saved::read(path).map_err(|error| Unreadable::Unknown(format!("{error:#}")))?;
        let file = Location::from(Source { name: self.file.clone(), text: saved.text.clone() });
        let (program, spans) = language.syntax.parse_with_spans(&saved.text).inspect_err(|error| {
            let place = file.part(error.offset..error.offset);
            self.details.push(Diagnostic::new(Severity::Error, &error.problem).at(place).render());
        })?;
        language.require_well_formed(&program)?;
        let subject = Subject { explainer, saved: &saved, file, tree: Tree::new(&program), spans };
        let verdict = language.check(&program);
        self.verdict = verdict.name();
        match verdict {
            Verdict::WellTyped(typing) => {
                (self.program_type, self.optimal) = (Some(language.type_text(&typing.program_type)), true);
                match explainer.derivation(&subject.tree) {
                    Some(derivation) => derivation.iter().for_each(|judgement| self.add_step(&subject, judgement)),
                    None => self.details.push("its derivation is too large to show".to_owned()),
                }
            }
            Verdict::IllTyped => match explainer.failure(&subject.tree) {
                Some(failure) => self.add_failure(&subject, &failure),
                None => self.message = Some("no one premise could be blamed".to_owned()),
            },
            Verdict::Unknown(stop) => self.message = Some(stop.to_string()),
        }
        Ok(())
    }

    fn add_step(&mut self, subject: &Subject, Judgement { rule, depth, node, types }: &Judgement) {
        let rule = subject.explainer.language.engine.rules.clause(*rule).rule.as_str();
        let (phrase, concluded) = (abridged(subject.location(*node).text(), PHRASE_WIDTH), types.join(", "));
        let (indentation, colon) =
            ("| ".repeat(MOST_INDENTATION.min(*depth)), if types.is_empty() { "" } else { "  :  " });
        self.details.push(inert(&format!("{indentation}[{rule}] {phrase}{colon}{concluded}")));
        self.derivation.push(Step { rule, depth: *depth, span: subject.span(*node), concluded });
    }

    fn add_failure(&mut self, subject: &Subject, failure: &Failure) {
        let language = subject.explainer.language;
        let (shower, Failure { premise, goal, phrase, culprit, reason }) = (Shower(language), failure);
        let mut diagnostic = Diagnostic::new(Severity::Error, format!("{} fails", shower.name(*premise)))
            .labelled(subject.location(*culprit), reason.to_string());
        let rule = language.engine.rules.clause(premise.clause).rule.as_str();
        if subject.spans[*phrase] != subject.spans[*culprit] && !subject.location(*phrase).text().contains('\n') {
            diagnostic = diagnostic.labelled(subject.location(*phrase), format!("rule {rule} is about this"));
        }
        diagnostic = diagnostic.labelled(shower.location(*premise), "the premise");
        if shower.written(*goal) != shower.written(*premise) {
            diagnostic = diagnostic.labelled(shower.location(*goal), "which comes down to this");
        }
        let (found, expected) = match reason {
            Reason::WrongType { found, expected } => (Some(found.clone()), Some(expected.clone())),
            Reason::DoesNotHold(bindings) if !bindings.is_empty() => {
                diagnostic = diagnostic.note(format!("where {}", bindings.join("\n      ")));
                (None, None)
            }
            _ => (None, None),
        };
        self.details.push(diagnostic.render());
        self.message = Some(format!("{}: {reason}", Position::of(&subject.saved.text, subject.spans[*culprit].start)));
        self.premise = Some(FailedPremise { rule, premise: shower.premise_number(*premise), found, expected });
        self.error_source = vec![subject.span(*culprit)];
        self.cost = subject.tree.term(*culprit).subterm_count() as u32;
    }

    fn text(&self) -> String {
        let detail = self.program_type.as_ref().or(self.message.as_ref().filter(|_| self.details.is_empty()));
        let heading = inert(
            &[&self.file, self.verdict].into_iter().chain(detail.map(String::as_str)).collect::<Vec<_>>().join(": "),
        );
        [&[heading], &self.details[..]].concat().join("\n")
    }
}

impl Subject<'_> {
    fn location(&self, node: usize) -> Location {
        self.file.part(self.spans[node].clone())
    }

    fn span(&self, node: usize) -> Span {
        Span { start: self.saved.offset(self.spans[node].start), end: self.saved.offset(self.spans[node].end) }
    }
}
