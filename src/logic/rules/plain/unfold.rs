//! Makes the parts of a judgement such as `Env |- Term : Type` the arguments of one predicate.

use super::outline::Outline;
use crate::logic::prolog::Sentence;
use crate::logic::rules::declare::judgement_of;
use crate::logic::term::{Functor, Term, deep};

/// A predicate whose argument at this index is always joined from two parts by one operator.
type Fold = (Functor, usize, Functor);

/// With `only_judgements`, no other predicate changes.
pub fn unfold(sentences: &mut [Sentence], only_judgements: bool) {
    sentences.iter_mut().filter(|_| !only_judgements).for_each(move_patterns_to_the_head);
    let declared: Vec<Functor> =
        sentences.iter().filter_map(|it| Some(judgement_of(it.directive()?)?.ok()?.0)).collect();
    let is_meant = |functor: Functor| !only_judgements || declared.iter().any(|it| it.name == functor.name);
    while let Some(fold @ (predicate, index, _)) = find_fold(&Outline::of(sentences), is_meant) {
        sentences.iter_mut().for_each(|sentence| sentence.term = unfolded(&sentence.term, fold));
        let wider = Functor { arity: predicate.arity + 1, ..predicate };
        let outline = Outline::of(sentences);
        let is_second = outline.descents(wider, index + 1) > outline.descents(wider, index);
        for sentence in sentences.iter_mut() {
            if let Some(Ok((functor, syntax))) = sentence.directive().and_then(judgement_of)
                && functor == predicate
            {
                let number = syntax + 1 + usize::from(syntax > index || syntax == index && is_second);
                let indicator = Term::new("/", [Term::Atom(wider.name), Term::Int(wider.arity as i64)]);
                sentence.term = Term::new(":-", [Term::new("judgement", [indicator, Term::Int(number as i64)])]);
            }
        }
    }
}

/// A rule that starts `E = add(A, B)` is one for that construct.
fn move_patterns_to_the_head(sentence: &mut Sentence) {
    let Some((":-", [head, body])) = sentence.term.parts() else { return };
    let first = if let Some((",", [first, _])) = body.parts() { first } else { body };
    if let Some(("=", [variable @ Term::Var(_), pattern @ (Term::Compound(..) | Term::Atom(_))])) = first.parts()
        && head.subterms().filter(|part| *part == variable).count() == 1
    {
        let head = head.with_args(head.args().iter().map(|it| if it == variable { pattern } else { it }.clone()));
        sentence.term = Term::new(":-", [head, body.clone()]);
    }
}

/// The rules of a construct share its operator too, but their premises are about its parts.
fn find_fold(outline: &Outline, is_meant: impl Fn(Functor) -> bool) -> Option<Fold> {
    let predicates = outline.predicates().filter(|&functor| functor.arity <= 2 && is_meant(functor));
    predicates.flat_map(|functor| (0..functor.arity).map(move |index| (functor, index))).find_map(|(functor, index)| {
        let joiner = |call: &Term| call.args()[index].functor().filter(|it| it.arity == 2 && *it != Functor::CONS);
        let clauses = outline.clauses(functor);
        let goals = || clauses.iter().flat_map(|it| &it.goals).filter(|goal| goal.functor() == Some(functor));
        let joiners = clauses.iter().filter_map(|clause| joiner(&clause.head));
        let is_throughout = |it: &Functor| {
            clauses.iter().map(|clause| &clause.head).chain(goals()).all(|call| joiner(call) == Some(*it))
        };
        let is_a_colon = |it: &Functor| it.name.as_str() == ":" && goals().any(|goal| joiner(goal) == Some(*it));
        let is_operator = !functor.name.as_str().chars().all(|it| it.is_ascii_alphanumeric() || it == '_');
        let joiner = joiners.into_iter().find(|it| is_throughout(it) || is_operator && is_a_colon(it))?;
        let wider = Functor { arity: functor.arity + 1, ..functor };
        (clauses.len() > 2 && goals().next().is_some() && outline.clauses(wider).is_empty())
            .then_some((functor, index, joiner))
    })
}

/// Rewrites the head and the goals of a clause, and leaves their arguments alone.
fn unfolded(term: &Term, fold @ (predicate, index, joiner): Fold) -> Term {
    let arguments = term.args();
    match term.parts() {
        _ if term.functor() == Some(predicate) && arguments[index].functor() == Some(joiner) => {
            term.with_args([&arguments[..index], arguments[index].args(), &arguments[index + 1..]].concat())
        }
        Some((":-" | "," | ";" | "->" | "\\+" | "not" | "once" | "forall" | "findall" | "maplist" | ">>", _)) => {
            deep(|| term.with_args(arguments.iter().map(|inner| unfolded(inner, fold))))
        }
        _ => term.clone(),
    }
}
