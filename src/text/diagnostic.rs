//! Something to tell a user about a place in a file, and how it is shown.

use std::fmt;

use super::{Location, inert};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Severity {
    Error,
    Warning,
    Note,
}

#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub severity: Severity,
    /// The name of the lint.
    pub code: Option<&'static str>,
    pub message: String,
    /// The places with their labels. The first is the primary one.
    pub places: Vec<(Location, String)>,
    pub notes: Vec<String>,
    /// What to do about it.
    pub help: Option<String>,
}

impl Diagnostic {
    pub fn new(severity: Severity, message: impl Into<String>) -> Diagnostic {
        Diagnostic { severity, code: None, message: message.into(), places: Vec::new(), notes: Vec::new(), help: None }
    }

    pub fn error(code: &'static str, message: impl Into<String>) -> Diagnostic {
        Diagnostic { code: Some(code), ..Diagnostic::new(Severity::Error, message) }
    }

    pub fn warning(code: &'static str, message: impl Into<String>) -> Diagnostic {
        Diagnostic { code: Some(code), ..Diagnostic::new(Severity::Warning, message) }
    }

    pub fn at(self, location: Location) -> Diagnostic {
        self.labelled(location, "")
    }

    pub fn labelled(mut self, location: Location, label: impl Into<String>) -> Diagnostic {
        self.places.push((location, label.into()));
        self
    }

    pub fn note(mut self, note: impl Into<String>) -> Diagnostic {
        self.notes.push(note.into());
        self
    }

    pub fn help(self, help: impl Into<String>) -> Diagnostic {
        Diagnostic { help: Some(help.into()), ..self }
    }

    pub fn location(&self) -> Option<&Location> {
        self.places.first().map(|(location, _)| location)
    }

    /// With the source underlined, and with colours for `anstream` to keep or strip.
    #[cfg(feature = "cli")]
    pub fn render(&self) -> String {
        use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Note => Level::NOTE,
        };
        let title = level.primary_title(&self.message);
        let mut group = Group::with_title(self.code.into_iter().fold(title, |title, code| title.id(code)));
        let mut is_first = true;
        for places in self.places.chunk_by(|(one, _), (other, _)| one.source.name == other.source.name) {
            let annotations = places.iter().map(|(location, label)| {
                let kind =
                    if std::mem::take(&mut is_first) { AnnotationKind::Primary } else { AnnotationKind::Context };
                kind.span(location.range.clone()).label(Some(inert(label)).filter(|label| !label.is_empty()))
            });
            let source = &places[0].0.source;
            group = group.element(Snippet::source(&source.text).path(inert(&source.name)).annotations(annotations));
        }
        let notes = self.notes.iter().map(|note| Level::NOTE.message(inert(note)));
        let help = self.help.iter().map(|help| Level::HELP.message(inert(help)));
        Renderer::styled().render(&[group.elements(notes.chain(help))])
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.location().iter().try_for_each(|location| write!(f, "{location}: "))?;
        f.write_str(&self.message)?;
        self.help.iter().try_for_each(|help| write!(f, "; {help}"))
    }
}

/// Everything that keeps a language from loading, as far as one stage can tell.
#[derive(Debug, Default)]
pub struct Problems(pub Vec<Diagnostic>);

impl Problems {
    pub fn add(&mut self, problem: Diagnostic) {
        self.0.push(problem);
    }

    /// Returns the value, or records the error as a problem at `location`.
    pub fn check<T>(&mut self, code: &'static str, location: &Location, result: anyhow::Result<T>) -> Option<T> {
        result.map_err(|error| self.add(Diagnostic::error(code, format!("{error:#}")).at(location.clone()))).ok()
    }

    /// Fails if there are problems, since the next stage would only report their consequences.
    pub fn stop_if_any(&mut self) -> Result<(), Problems> {
        if self.0.is_empty() { Ok(()) } else { Err(std::mem::take(self)) }
    }
}

impl From<Diagnostic> for Problems {
    fn from(problem: Diagnostic) -> Problems {
        Problems(vec![problem])
    }
}

impl fmt::Display for Problems {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.iter().map(Diagnostic::to_string).collect::<Vec<_>>().join("\n"))
    }
}

impl std::error::Error for Problems {}

/// The known name that a misspelt one is closest to, if any is close.
pub fn nearest<'a>(wrong: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let plain = |name: &str| name.to_lowercase().replace('_', "");
    let distance = |name: &&str| strsim::damerau_levenshtein(&plain(name), &plain(wrong));
    known.into_iter().min_by_key(distance).filter(|name| distance(name) <= wrong.chars().count().div_ceil(3).min(3))
}
