//! Reads a syntax table: the declarations, and the `syntax/3` and `syntax/4` facts.

use anyhow::{Context, Result, bail, ensure};

use super::grammar::{Category, CategoryId, Element, Grammar, Guard, Lexeme, Production, Readers, Step};
use super::indentation::is_layout;
use super::inherit::removal;
use super::items::{expanded, read_production, read_text, text_of};
use super::lexer::Comment;
use super::tokens::{Kind, TokenClass};
use crate::logic::prolog::Sentence;
use crate::logic::rules::Rules;
use crate::logic::term::{Symbol, Term};
use crate::text::diagnostic::{Diagnostic, Problems};

/// The name of each declaration of a table, with an example for error messages.
pub const DECLARATIONS: [(&str, &str); 23] = [
    ("token", "token(variable, lower, [x, y, z])"),
    ("start", "start(exp, type)"),
    ("values", "values(value)"),
    ("brackets", "brackets(exp, \"(\", \")\")"),
    ("unknowns", "unknowns(type, type_variable)"),
    ("guard", "guard(exp, [\"-\"], E, block(E))"),
    ("item", "item(then(E), [\",\", line, exp(E)])"),
    ("extension", "extension(\"ml\")"),
    ("comment", "comment(\"//\")"),
    ("nested_comment", "nested_comment(\"(*\", \"*)\")"),
    ("quotes", "quotes(\"'\")"),
    ("escapes", "escapes"),
    ("reserved", "reserved([goto])"),
    ("soft_keywords", "soft_keywords"),
    ("s_expressions", "s_expressions"),
    ("any_brackets", "any_brackets(\"{}\")"),
    ("any_case", "any_case([if, then, after_first(true)])"),
    ("indentation", "indentation"),
    ("apart", "apart(integer, \".\")"),
    ("prints", "prints(statement, print(_))"),
    ("test_file", "test_file(ill_typed, [program, \"ILLTYPED\"])"),
    ("reader", "reader(Name)"),
    ("hole", "hole(string/1, 1, string)"),
];

/// Declarations about categories, which are read after the productions. The productions depend on the other ones.
const STRUCTURAL: [&str; 6] = ["values", "prints", "start", "brackets", "unknowns", "guard"];

pub fn is_syntax(sentence: &Sentence) -> bool {
    match sentence.directive() {
        Some(directive) => {
            removal(sentence).is_some() || directive.parts().is_some_and(|(name, _)| usage(name).is_some())
        }
        None => matches!(sentence.term.parts(), Some(("syntax", [_, _, _] | [_, _, _, _]))),
    }
}

fn usage(declaration: &str) -> Option<&'static str> {
    DECLARATIONS.iter().find(|(name, _)| *name == declaration).map(|(_, usage)| *usage)
}

pub fn misused(declaration: &str) -> anyhow::Error {
    let usage = usage(declaration).unwrap_or_default();
    anyhow::anyhow!("{declaration} does not take these arguments; write it as in :- {usage}.")
}

pub fn read(sentences: &[Sentence], readers: Readers) -> Result<Grammar, Problems> {
    let mut grammar = Grammar { extension: "txt".to_owned(), ..Grammar::default() };
    let directives = || sentences.iter().filter_map(|sentence| Some((sentence, sentence.directive()?.parts()?)));
    let productions = || sentences.iter().filter(|sentence| sentence.directive().is_none());

    let lexical = directives().filter(|(_, (name, _))| !STRUCTURAL.contains(name) && !["hole", "apart"].contains(name));
    each(
        lexical
            .map(|(sentence, (name, args))| (sentence, declare_lexical(&mut grammar, name, args, readers)))
            .collect(),
    )?;
    if grammar.lexicon.quotes.is_empty() && grammar.classes.iter().any(|class| matches!(class.kind, Kind::String)) {
        grammar.lexicon.quotes.push('"');
    }
    each(productions().map(|sentence| (sentence, add_category(&mut grammar, &sentence.term.args()[0]))).collect())?;
    each(productions().map(|sentence| (sentence, add_production(&mut grammar, sentence))).collect())?;
    let structural = directives().filter(|(_, (name, _))| STRUCTURAL.contains(name));
    each(
        structural.map(|(sentence, (name, args))| (sentence, declare_structural(&mut grammar, name, args))).collect(),
    )?;
    let apart = directives().filter(|(_, (name, _))| *name == "apart");
    each(apart.map(|(sentence, (_, args))| (sentence, keep_apart(&mut grammar, args))).collect())?;
    let tokens = directives().filter(|(_, (name, _))| *name == "token").enumerate();
    each(tokens.map(|(class, (sentence, _))| (sentence, grammar.require_valid_pool(class))).collect())?;
    if let Some(first) = productions().next() {
        let started = directives().find(|(_, (name, _))| *name == "start").map(drop);
        each(vec![(
            first,
            started.context("name the categories of programs and of types, as in :- start(exp, type)."),
        )])?;
        grammar.reader.map_or_else(|| require_progress(&grammar), |_| Ok(()))?;
    }
    Ok(grammar)
}

/// Reports all the problems of one stage of reading a table, so that the next stage runs only if there are none.
pub fn each(outcomes: Vec<(&Sentence, Result<()>)>) -> Result<(), Problems> {
    let problem = |(sentence, outcome): (&Sentence, Result<()>)| {
        Some(Diagnostic::error("syntax-table", format!("{:#}", outcome.err()?)).at(sentence.head()))
    };
    Problems(outcomes.into_iter().filter_map(problem).collect()).stop_if_any()
}

fn add_production(grammar: &mut Grammar, sentence: &Sentence) -> Result<()> {
    let category = category(grammar, &sentence.term.args()[0])?;
    let production = read_production(grammar, category, sentence)?;
    grammar.categories[category].productions.push(production);
    Ok(())
}

fn declare_lexical(grammar: &mut Grammar, name: &str, args: &[Term], readers: Readers) -> Result<()> {
    let marker = |term| text_of(term).filter(|text| !text.is_empty()).context("expected a string that is not empty");
    match (name, args) {
        ("extension", [extension]) => {
            grammar.extension = marker(extension)?.trim_start_matches('.').to_owned();
            let is_plain = grammar.extension.chars().all(|c| c.is_ascii_alphanumeric() || "._-".contains(c));
            ensure!(is_plain && !grammar.extension.is_empty(), "an extension is made of letters, digits, ., _ and -");
        }
        ("comment", [open]) => {
            grammar.lexicon.comments.push(Comment { open: marker(open)?, close: "\n".to_owned(), nests: false });
        }
        ("comment" | "nested_comment", [open, close]) => {
            let nests = name == "nested_comment";
            grammar.lexicon.comments.push(Comment { open: marker(open)?, close: marker(close)?, nests });
        }
        ("reader", [Term::Atom(name)]) => {
            let known = || readers.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(", ");
            let named = readers.iter().find(|(known, _)| *known == name.as_str());
            grammar.reader =
                Some(named.with_context(|| format!("there is no reader {name}; there are {}", known()))?.1);
        }
        ("soft_keywords", []) => grammar.lexicon.soft_keywords = true,
        ("indentation", []) => grammar.lexicon.has_indentation = true,
        ("any_case", []) => grammar.lexicon.any_case.holds_for_all = true,
        ("any_case", [words]) if let Some(words) = words.as_list() => {
            for word in words {
                let inner = word.parts().filter(|(name, args)| *name == "after_first" && args.len() == 1);
                let keyword = Symbol::new(&marker(inner.map_or(word, |(_, args)| &args[0]))?);
                grammar.lexicon.forbid(keyword);
                grammar.lexicon.any_case.words.push((keyword, inner.is_some()));
            }
        }
        ("s_expressions", []) => grammar.lexicon.s_expressions = true,
        ("any_brackets", [pair]) if let pair @ ("()" | "[]" | "{}") = &*marker(pair)? => {
            grammar.lexicon.any_brackets = Some([Symbol::new(&pair[..1]), Symbol::new(&pair[1..])]);
        }
        ("quotes", [quotes]) => grammar.lexicon.quotes = marker(quotes)?.chars().collect(),
        ("item", [name, meaning]) => {
            let is_closed = meaning.variables().all(|variable| name.args().contains(&Term::Var(variable)));
            ensure!(
                name.functor().is_some() && name.args().iter().all(Term::is_var) && is_closed,
                "an item is declared as in: :- item(comma_then(E), [\",\", line, exp(E)])."
            );
            let meaning = expanded(&grammar.abbreviations, meaning);
            grammar.abbreviations.push((name.clone(), meaning));
        }
        ("test_file", [outcome, parts]) => grammar.test_files.declare(outcome, parts)?,
        ("escapes", []) => grammar.lexicon.escapes = true,
        ("reserved", [words]) => {
            for word in words.as_list().context("expected a list of words")? {
                grammar.lexicon.forbid(Symbol::new(&marker(word)?));
            }
        }
        ("token", [Term::Atom(name), kind, pool]) => {
            ensure!(grammar.class(*name).is_none(), "the token class {name} is declared twice");
            let value = |value: &Term| value.as_text().map_or_else(|| value.clone(), |text| Term::atom(&*text));
            let pool = pool.as_list().context("a token's pool is a list of values")?.into_iter().map(value).collect();
            let kind = Kind::read(kind)?;
            if matches!(&kind, Kind::Integer(range) if *range.start() < 0) {
                grammar.lexicon.reserve(Symbol::PAIR);
            }
            grammar.classes.push(TokenClass { name: *name, kind, pool });
        }
        _ => bail!(misused(name)),
    }
    Ok(())
}

fn keep_apart(grammar: &mut Grammar, args: &[Term]) -> Result<()> {
    let lexeme = |term: &Term| match term.as_text() {
        Some(text) if grammar.lexicon.words().any(|word| word == text) => Ok(Lexeme::Token(Symbol::new(&text))),
        Some(text) => bail!("no production has the token {text:?}"),
        None => {
            let class = term.as_atom().and_then(|class| grammar.class(class));
            class.map(Lexeme::Class).with_context(|| format!("{term:?} is neither a class of tokens nor a string"))
        }
    };
    let [first, second] = args else { bail!(misused("apart")) };
    let pair = [lexeme(first)?, lexeme(second)?];
    grammar.apart.push(pair);
    Ok(())
}

fn declare_structural(grammar: &mut Grammar, name: &str, args: &[Term]) -> Result<()> {
    let subject = category(grammar, args.first().ok_or_else(|| misused(name))?)?;
    match (name, &args[1..]) {
        ("start", [types]) => (grammar.program, grammar.types) = (subject, category(grammar, types)?),
        ("values", []) => grammar.values = Some(subject),
        ("prints", [phrase]) => {
            let (category, is_like) = (&grammar.categories[subject], |it: &Production| it.pattern.could_be(phrase));
            ensure!(category.productions.iter().any(is_like), "no production of {} has this term", category.name);
            grammar.printing.push((subject, phrase.normalized()));
        }
        ("brackets", [open, close]) => {
            let brackets = [read_text(grammar, open)?, read_text(grammar, close)?];
            ensure!(brackets.iter().all(|text| !text.tokens.is_empty()), "a bracket cannot be empty");
            grammar.categories[subject].brackets = Some(brackets);
        }
        ("unknowns", [class]) => {
            let class = class
                .as_atom()
                .and_then(|class| grammar.class(class))
                .filter(|&class| grammar.classes[class].is_name());
            grammar.categories[subject].unknowns =
                Some(class.context("unknowns are written with a token class of names")?);
        }
        ("guard", [starts, inner, wrapped]) => {
            grammar.categories[subject].guard = Some(Guard::read(starts, inner, wrapped)?)
        }
        _ => bail!(misused(name)),
    }
    Ok(())
}

fn add_category(grammar: &mut Grammar, name: &Term) -> Result<()> {
    let name = name.as_atom().context("a production starts with the name of its category, as in syntax(exp, ...)")?;
    ensure!(grammar.class(name).is_none(), "{name} is both a category and a token class");
    if grammar.category(name).is_none() {
        grammar.categories.push(Category::named(name));
    }
    Ok(())
}

fn category(grammar: &Grammar, name: &Term) -> Result<CategoryId> {
    name.as_atom()
        .and_then(|name| grammar.category(name))
        .with_context(|| format!("no production has the category {name:?}"))
}

/// Refuses a category that can start with itself other than as an operator's left operand: parsing it would not end.
fn require_progress(grammar: &Grammar) -> Result<(), Problems> {
    let starts_with = |id: CategoryId| {
        let operands =
            grammar.categories[id].productions.iter().filter(move |production| production.left_operand(id).is_none());
        operands.flat_map(|production| leading_categories(&production.steps))
    };
    for (id, category) in grammar.categories.iter().enumerate() {
        let mut seen = vec![false; grammar.categories.len()];
        let mut waiting: Vec<CategoryId> = starts_with(id).collect();
        while let Some(next) = waiting.pop() {
            if !std::mem::replace(&mut seen[next], true) {
                waiting.extend(starts_with(next));
            }
        }
        if seen[id] {
            let message = format!("{} can start with itself through a list or another category", category.name);
            let loops =
                |production: &&Production| leading_categories(&production.steps).iter().any(|&first| seen[first]);
            let culprits = category.productions.iter().filter(|production| production.left_operand(id).is_none());
            let places = culprits.filter(loops).filter_map(Production::location).take(1);
            return Err(places
                .fold(Diagnostic::error("syntax-table", message), Diagnostic::at)
                .help("put a token first")
                .into());
        }
    }
    Ok(())
}

/// The categories that can come before any token has been read.
fn leading_categories(steps: &[Step]) -> Vec<CategoryId> {
    let needs_text = |step: &Step| match step {
        Step::Token(token) => !is_layout(*token),
        Step::Dropped(_) => true,
        Step::Hole(_) | Step::Optional(_) => false,
    };
    let mut categories = Vec::new();
    for step in steps {
        if !needs_text(step) && !matches!(step, Step::Hole(_)) {
            continue;
        }
        let Step::Hole(hole) = step else { break };
        let opens_with_token = hole.list.as_ref().is_some_and(|list| list.steps[0].iter().any(needs_text));
        if let (Element::Phrase(phrase), false) = (&hole.element, opens_with_token) {
            categories.push(phrase.category);
        }
        if hole.list.as_ref().is_none_or(|list| list.min > 0) {
            break;
        }
    }
    categories
}

/// Refuses a `binder` or `fresh` whose names have no pool.
pub fn require_name_classes(grammar: &Grammar, rules: &Rules) -> Result<(), Problems> {
    let mut problems = Problems::default();
    for clause in rules.in_use().into_iter().flat_map(|id| &rules.predicates[id].clauses) {
        for call in clause.calls().filter(|call| rules.is_naming(call)) {
            let class = call.args()[0].as_atom().and_then(|class| grammar.class(class));
            if class.is_none_or(|class| !grammar.classes[class].is_name()) {
                let class = clause.show(&call.args()[0]);
                let problem = Diagnostic::error("syntax-table", format!("there is no class of names called {class}"));
                let help = format!("declare it, as in :- token({class}, lower, [x, y, z]).");
                problems.add(problem.at(clause.sentence.place_of(call)).help(help));
            }
        }
    }
    problems.stop_if_any()
}
