//! The library: programs of any language from a fuzzer's bytes, with what the rules say of them.

use std::fmt;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use crate::frontend;
use crate::language::{self, Files, LoadOptions, Unreadable};
use crate::logic::term::Term;
use crate::programs::generate::{self, Exploration, Specimen};
use crate::programs::mutant::{self, Mutant};

const DEFAULT_MAX_SIZE: u32 = 40;

/// A language's rules and syntax, ready to use from any thread. Loading takes about 0.1 s, and cloning is free.
///
/// ```
/// use inhabit::{Kind, Language, Verdict};
///
/// let language = Language::load("picky")?;
/// let program = language.generate(Kind::IllTyped, b"any bytes at all")?;
/// assert_eq!(language.check(program.text()), Verdict::IllTyped);
/// assert_eq!(language.check("{+ 1 2}"), Verdict::WellTyped("Num".to_owned()));
/// # Ok::<(), inhabit::Error>(())
/// ```
#[derive(Clone)]
pub struct Language {
    loaded: Arc<Loaded>,
    max_size: u32,
}

struct Loaded {
    language: language::Language,
    mutants: OnceLock<Vec<Mutant>>,
    exploration: Exploration,
}

/// Which programs to make.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// The rules accept them.
    WellTyped,
    /// The rules reject them, and would accept them but for one mistake.
    IllTyped,
    /// Either well-typed or ill-typed, as the bytes decide.
    Mixed,
    /// Well-typed, and with a [`Program::value`].
    Runnable,
}

/// What the rules say of a text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// The text is well-typed, with this type in the language's own syntax.
    WellTyped(String),
    /// It parses, and has no type.
    IllTyped,
    /// The text does not parse. The message gives the place and the cause.
    SyntaxError(String),
    /// The text is past a limit, or the check did not end. The message says which.
    Unknown(String),
}

/// A language does not load, or has no program of the kind that was asked for.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

/// A program whose label the rules have verified. `Debug` and `Display` show its text.
#[derive(Clone)]
pub struct Program {
    text: String,
    program_type: Option<String>,
    broken_rule: Option<&'static str>,
    term: Term,
    loaded: Arc<Loaded>,
}

impl Language {
    /// Loads a bundled language by its name, or one of your own by its path. Its files are run as code.
    pub fn load(language: impl AsRef<Path>) -> Result<Language, Error> {
        let language = Files::find(language.as_ref()).and_then(|files| frontend::load(files, LoadOptions::default()));
        let exploration = Exploration::new(DEFAULT_MAX_SIZE, None, 0);
        let loaded = Loaded { language: language.map_err(Error::of)?, mutants: OnceLock::new(), exploration };
        Ok(Language { loaded: Arc::new(loaded), max_size: DEFAULT_MAX_SIZE })
    }

    /// Sets the most nodes that a program may have; the default is 40. Up to that, about four bytes make one node.
    #[must_use]
    pub fn with_max_size(self, nodes: u32) -> Language {
        Language { max_size: nodes.min(generate::MAX_SIZE), ..self }
    }

    /// Makes a program from bytes. The same bytes always give the same program. An error means that no program of this
    /// kind was found within the size limit.
    ///
    /// Each byte decides a few places of the program, so a small change of bytes mostly makes a small change in it.
    /// That does not hold for rules that need the Scryer engine. An early call may take up to a few seconds, while the
    /// rules are explored.
    pub fn generate(&self, kind: Kind, bytes: &[u8]) -> Result<Program, Error> {
        let Loaded { language, mutants, exploration } = &*self.loaded;
        if kind == Kind::Runnable {
            language.require_evaluation().map_err(Error::of)?;
        }
        let is_ill_typed =
            kind == Kind::IllTyped || kind == Kind::Mixed && !generate::is_for_well_typed(self.max_size, bytes);
        let mutants = if is_ill_typed { &mutants.get_or_init(|| mutant::derive(language))[..] } else { &[] };
        let is_wanted = |specimen: &Specimen| {
            specimen.verdict.typing().is_none() == is_ill_typed
                && (kind != Kind::Runnable || language.printed_value(&specimen.program).is_some())
        };
        let specimen = generate::from_bytes(language, exploration, mutants, self.max_size, bytes, is_wanted)
            .ok_or_else(|| {
                Error(format!("found no {kind:?} program of at most {} nodes; try `inhabit lint`", self.max_size))
            })?;
        Ok(Program {
            text: language.syntax.print_program(&specimen.program).map_err(Error::of)?,
            program_type: specimen.program_type().map(|term| language.type_text(term)),
            broken_rule: specimen.mutant.map(|index| mutants[index].rule.as_str()),
            term: specimen.program,
            loaded: self.loaded.clone(),
        })
    }

    /// Typechecks a text by the rules.
    pub fn check(&self, text: &str) -> Verdict {
        let language = &self.loaded.language;
        match language.parse(text).map(|program| language.check(&program)) {
            Ok(language::Verdict::WellTyped(typing)) => Verdict::WellTyped(language.type_text(&typing.program_type)),
            Ok(language::Verdict::IllTyped) => Verdict::IllTyped,
            Ok(language::Verdict::Unknown(stop)) => Verdict::Unknown(stop.to_string()),
            Err(Unreadable::SyntaxError(problem)) => Verdict::SyntaxError(problem),
            Err(Unreadable::Unknown(reason)) => Verdict::Unknown(reason),
        }
    }
}

impl Program {
    /// The source, ending in a newline.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Whether a correct checker accepts it.
    pub fn is_well_typed(&self) -> bool {
        self.program_type.is_some()
    }

    /// The type of a well-typed program, in the language's own syntax.
    pub fn program_type(&self) -> Option<&str> {
        self.program_type.as_deref()
    }

    /// The rule that an ill-typed program was made to break.
    pub fn broken_rule(&self) -> Option<&str> {
        self.broken_rule
    }

    /// Runs the program by the evaluation rules. `None` unless it is well-typed, and soon ends with a value that has a
    /// text.
    pub fn value(&self) -> Option<String> {
        self.is_well_typed().then(|| self.loaded.language.printed_value(&self.term)).flatten()
    }
}

impl Error {
    fn of(error: anyhow::Error) -> Error {
        Error(format!("{error:#}"))
    }
}

impl fmt::Debug for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Language").field(&self.loaded.language.files.name).finish()
    }
}

impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// Defines a type that a fuzz target can take: a [`Program`] of one language and [`Kind`], made from `arbitrary` bytes.
///
/// The language is a bundled name or a path, and is loaded on first use. A fourth argument sets
/// [the largest size](Language::with_max_size). It panics if the language does not load or has no such program.
///
/// ```
/// use arbitrary::{Arbitrary, Unstructured};
///
/// inhabit::fuzz_input!(Input, "simplescala", WellTyped);
///
/// let program = Input::arbitrary(&mut Unstructured::new(&[1, 2, 3]))?;
/// assert!(program.is_well_typed());
/// assert_eq!(format!("{program:?}"), program.text());
/// # Ok::<(), arbitrary::Error>(())
/// ```
#[macro_export]
macro_rules! fuzz_input {
    ($visibility:vis $name:ident, $language:expr, $kind:ident $(, $max_size:expr)? $(,)?) => {
        #[derive(Clone)]
        $visibility struct $name($crate::Program);

        impl<'a> $crate::internal::Arbitrary<'a> for $name {
            fn arbitrary(bytes: &mut $crate::internal::Unstructured<'a>) -> $crate::internal::Result<Self> {
                let length = bytes.len().min($crate::internal::BYTES_BESIDE_OTHERS);
                Self::arbitrary_take_rest($crate::internal::Unstructured::new(bytes.bytes(length)?))
            }

            fn arbitrary_take_rest(bytes: $crate::internal::Unstructured<'a>) -> $crate::internal::Result<Self> {
                static LANGUAGE: ::std::sync::LazyLock<$crate::Language> = ::std::sync::LazyLock::new(|| {
                    $crate::Language::load($language).unwrap_or_else(|error| panic!("{error}"))$(.with_max_size($max_size))?
                });
                let program = LANGUAGE.generate($crate::Kind::$kind, bytes.take_rest());
                Ok(Self(program.unwrap_or_else(|error| panic!("{error}"))))
            }
        }

        impl ::std::ops::Deref for $name {
            type Target = $crate::Program;

            fn deref(&self) -> &$crate::Program {
                &self.0
            }
        }

        impl ::std::fmt::Debug for $name {
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                ::std::fmt::Debug::fmt(&self.0, f)
            }
        }
    };
}
