//! `inhabit explain`

mod notes;
mod sources;

use std::ops::Range;
use std::path::Path;

use anyhow::Result;
use serde::Serialize;

use super::options::{LanguageOptions, ProgramFiles};
use super::{Global, Status};
use crate::explain::trace::Shower;
use crate::explain::{Explainer, Failure, Judgement, Note, Reason, Tree};
use crate::language::{Unreadable, Verdict};
use crate::text::diagnostic::{Diagnostic, Severity};
use crate::text::{Location, Position, Saved, Source, abridged, inert};
use notes::{NoteOptions, NoteRow};
use sources::{Finder, Found, Listed, SourceOptions};

const PHRASE_WIDTH: usize = 60;
const MOST_INDENTATION: usize = 40;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  inhabit explain simplescala list.simplescala
  inhabit explain ocaml homework.ml --sources 3
  inhabit explain lti program.lti --at 2:5 --focus res.list
  echo '\\x. x x' | inhabit explain lambda")]
pub struct Arguments {
    #[command(flatten)]
    language: LanguageOptions,
    #[command(flatten)]
    programs: ProgramFiles,
    #[command(flatten)]
    sources: SourceOptions,
    #[command(flatten)]
    notes: NoteOptions,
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
    #[serde(flatten)]
    sources: Found,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    derivation: Vec<Step>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    notes: Vec<NoteRow>,
    /// What the text format shows below its first line.
    #[serde(skip)]
    details: Vec<String>,
    /// What was asked of a well-typed program has no answer.
    #[serde(skip)]
    is_unanswered: bool,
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
    let (explainer, finder) = (Explainer::new(&language), Finder::new(&language, &arguments.sources)?);
    arguments.notes.require_analysis(&explainer)?;
    let status = arguments.programs.answer(
        |path| Row::new(&explainer, &finder, &arguments.notes, path),
        |row| {
            finder.write_problem(&row.file, &row.sources)?;
            global.format.write(&mut anstream::stdout(), row, Row::text)?;
            let status = Status::of_verdict(&row.file, row.verdict, row.message.as_deref());
            Ok(if row.is_unanswered { Status::Failed } else { status })
        },
    )?;
    finder.write_closing_note();
    Ok(status)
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
    fn new(explainer: &Explainer, finder: &Finder, asked: &NoteOptions, path: &Path) -> Row {
        let mut row = Row { file: path.display().to_string(), ..Row::default() };
        if let Err(problem) = row.fill(explainer, finder, asked, path) {
            (row.verdict, row.program_type, row.message) = (problem.verdict(), None, Some(problem.to_string()));
        }
        row
    }

    fn fill(
        &mut self,
        explainer: &Explainer,
        finder: &Finder,
        asked: &NoteOptions,
        path: &Path,
    ) -> Result<(), Unreadable> {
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
        self.program_type = verdict.typing().map(|typing| language.type_text(&typing.program_type));
        let notes = match asked.notes(&subject, self.program_type.is_some()) {
            Err(error) if asked.asks() => return Err(Unreadable::Unknown(format!("{error:#}"))),
            notes => notes.inspect_err(|error| self.details.push(format!("note: {error:#}"))).unwrap_or_default(),
        };
        let mut texts = subject.note_texts(&notes);
        let errors: Vec<&Note> = notes.iter().filter(|note| note.kind == "error").collect();
        self.is_unanswered = asked.asks() && self.program_type.is_some() && !errors.is_empty();
        if asked.asks() && notes.is_empty() {
            texts.push(format!("note: the analysis of {} has nothing to say to this", language.files.name));
        }
        if language.engine.rules.explains_itself {
            let position = |note: &Note| Position::of(&saved.text, subject.spans[note.node].start);
            self.message = errors.first().map(|note| format!("{}: {}", position(note), note.text));
            self.sources.best = Listed::of_places(&subject, errors.iter().map(|note| note.node).collect());
        }
        self.notes = notes.into_iter().map(|note| subject.note_row(note)).collect();
        match verdict {
            Verdict::Unknown(stop) => self.message = Some(stop.to_string()),
            _ if asked.asks() => {}
            _ if language.engine.rules.explains_itself && !(finder.is_asked_for() && verdict == Verdict::IllTyped) => {}
            Verdict::WellTyped(_) => {
                self.sources.best.optimal = true;
                match explainer.derivation(&subject.tree) {
                    Some(derivation) => derivation.iter().for_each(|judgement| self.add_step(&subject, judgement)),
                    None => self.details.push("its derivation is too large to show".to_owned()),
                }
            }
            Verdict::IllTyped => {
                let failure =
                    (!language.engine.rules.explains_itself).then(|| explainer.failure(&subject.tree)).flatten();
                failure.iter().for_each(|failure| self.add_failure(&subject, failure));
                // The language's own account is the clearer one, and the premise is still in the JSON.
                if !texts.is_empty() && !language.engine.rules.explains_itself {
                    self.details = std::mem::take(&mut texts);
                }
                self.sources = finder.find(&subject, failure.map(|failure| failure.culprit));
                let listed = [&self.sources.best].into_iter().chain(&self.sources.next_best).enumerate();
                self.details.extend(listed.map(|(rank, source)| subject.describe(rank, source)));
            }
        }
        self.details.extend(texts);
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
        let (shower, Failure { premise, goal, phrase, culprit, spot, reason, .. }) = (Shower(language), failure);
        let mut diagnostic = Diagnostic::new(Severity::Error, format!("{} fails", shower.name(*premise)))
            .labelled(subject.location(*spot), reason.to_string());
        let rule = language.engine.rules.clause(premise.clause).rule.as_str();
        let is_inner = spot == culprit && subject.spans[*phrase] != subject.spans[*spot];
        if is_inner && !subject.location(*phrase).text().contains('\n') {
            diagnostic = diagnostic.labelled(subject.location(*phrase), format!("rule {rule} is about this"));
        }
        diagnostic = diagnostic.labelled(shower.location(*premise), "the premise");
        if shower.written(*goal) != shower.written(*premise) {
            diagnostic = diagnostic.labelled(shower.location(*goal), "which comes down to this");
        }
        let (found, expected) = match reason {
            Reason::WrongType { found, expected, .. } => (Some(found.clone()), Some(expected.clone())),
            Reason::DoesNotHold(bindings) if !bindings.is_empty() => {
                diagnostic = diagnostic.note(format!("where {}", bindings.join("\n      ")));
                (None, None)
            }
            _ => (None, None),
        };
        self.details.push(diagnostic.render());
        self.message = Some(format!("{}: {reason}", Position::of(&subject.saved.text, subject.spans[*spot].start)));
        self.premise = Some(FailedPremise { rule, premise: shower.premise_number(*premise), found, expected });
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
    fn describe(&self, rank: usize, Listed { nodes, cost, optimal, .. }: &Listed) -> String {
        let title = match (rank, optimal) {
            (0, true) => "the minimum error source",
            (0, false) => "an error source, which may not be the minimum",
            _ => "the next error source",
        };
        let note = Diagnostic::new(Severity::Note, format!("{title}, of cost {cost}"));
        let label = if nodes.len() == 1 { "changing this alone can make it well-typed" } else { "change this" };
        match nodes[..] {
            [Tree::ROOT] if self.spans[Tree::ROOT].len() > PHRASE_WIDTH => {
                note.note("it is the whole program").render()
            }
            _ => nodes.iter().fold(note, |note, &node| note.labelled(self.location(node), label)).render(),
        }
    }

    fn location(&self, node: usize) -> Location {
        self.file.part(self.spans[node].clone())
    }

    fn span(&self, node: usize) -> Span {
        Span { start: self.saved.offset(self.spans[node].start), end: self.saved.offset(self.spans[node].end) }
    }
}
