//! What generated programs are like, and where the search for them wastes its time.

use std::collections::BTreeMap;
use std::fmt;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;

use super::reach::{Reach, Tally};
use crate::explain::trace::{Shower, Trace, Tracer};
use crate::language::Language;
use crate::language::syntax::Role;
use crate::logic::choices::Choices;
use crate::logic::engine::EngineKind;
use crate::logic::term::{Symbol, Term};
use crate::programs::generate::{Case, Flaw, Generator, Goal, Options, Search};

/// How many attempts are watched, on the compiled engine and on Scryer.
const WATCHED: [u64; 2] = [1000, 40];
/// Finding the unused names takes a check for each name, so it is done for this many subterms in all.
const SUBTERMS_FOR_NAMES: [usize; 2] = [30_000, 1000];
const LARGEST_FOR_NAMES: usize = 3000;
const WASTES_SHOWN: usize = 8;

#[derive(Default, Serialize)]
pub struct Stats {
    programs: usize,
    distinct: usize,
    well_typed: usize,
    /// How many programs have each size.
    sizes: BTreeMap<u32, usize>,
    rules: Vec<RuleUse>,
    names: NameUse,
    search: SearchCost,
    #[serde(skip_serializing_if = "Option::is_none")]
    reach: Option<Reach>,
}

#[derive(Serialize)]
struct RuleUse {
    rule: &'static str,
    uses: usize,
    programs: usize,
}

#[derive(Default, Serialize)]
struct NameUse {
    bound: usize,
    /// `None` when the rules accept names that nothing binds, as then a use can be changed as freely as a binder.
    used: Option<usize>,
}

#[derive(Default, Serialize)]
struct SearchCost {
    attempts: u64,
    kept: u64,
    steps: usize,
    /// The most costly first.
    wasted: Vec<Waste>,
}

#[derive(Serialize)]
struct Waste {
    cause: String,
    steps: usize,
}

pub struct Collector<'a> {
    language: &'a Language,
    /// `None` for an enumeration, which explores nothing.
    generator: Option<&'a Generator<'a>>,
    tracer: Tracer,
    stats: Stats,
    tally: Tally,
    texts: FxHashSet<u64>,
    subterms_left: usize,
    /// The occurrences of names that could be changed alone.
    changeable_names: usize,
}

impl<'a> Collector<'a> {
    pub fn new(language: &'a Language, generator: Option<&'a Generator<'a>>) -> Collector<'a> {
        let unused = |rule: Symbol| RuleUse { rule: rule.as_str(), uses: 0, programs: 0 };
        let stats =
            Stats { rules: language.engine.rules.names().into_iter().map(unused).collect(), ..Stats::default() };
        let subterms_left = SUBTERMS_FOR_NAMES[usize::from(language.engine.kind() == EngineKind::Scryer)];
        let tracer = Tracer::new(&language.engine);
        Collector {
            language,
            generator,
            tracer,
            stats,
            tally: Tally::default(),
            texts: FxHashSet::default(),
            subterms_left,
            changeable_names: 0,
        }
    }

    pub fn add(&mut self, Case { id, specimen, text }: &Case) {
        self.stats.programs += 1;
        if let Some(generator) = self.generator {
            self.tally.add(self.language, generator.corpus(*id), specimen);
        }
        self.stats.distinct +=
            usize::from(self.texts.insert(std::hash::BuildHasher::hash_one(&rustc_hash::FxBuildHasher, text)));
        *self.stats.sizes.entry(specimen.size).or_default() += 1;
        let Some(typing) = specimen.verdict.typing() else { return };
        self.stats.well_typed += 1;
        for RuleUse { rule, uses, programs } in &mut self.stats.rules {
            let here = typing.rules.iter().filter(|used| used.as_str() == *rule).count();
            (*uses, *programs) = (*uses + here, *programs + usize::from(here > 0));
        }
        let subterms = specimen.program.subterm_count();
        if self.subterms_left > 0 && subterms <= LARGEST_FOR_NAMES {
            self.subterms_left = self.subterms_left.saturating_sub(subterms);
            self.count_names(&specimen.program);
        }
    }

    /// A name is unused if the program stays well-typed when it alone is changed, which needs no knowledge of scopes.
    fn count_names(&mut self, program: &Term) {
        let Language { syntax, engine, .. } = self.language;
        let (_, trace) = self.tracer.watch(FxHashSet::default(), |engine| self.language.check_with(engine, program));
        let calls = trace.last_branch().filter_map(|event| trace.call(event));
        let bound =
            calls.filter(|call| matches!(call.goal.parts(), Some(("binder", _))) && engine.rules.is_naming(call.goal));
        let classes: Vec<Term> = bound.map(|call| call.goal.args()[0].clone()).collect();
        let is_bound =
            |role: Role| matches!(role, Role::Token(class) if classes.contains(&Term::Atom(syntax.class_name(class))));
        let renamed = |path: &[usize]| program.replaced(path, Term::atom("$unused"));
        let names = syntax.outline(program).into_iter().filter(|node| is_bound(node.role));
        let changeable = names.filter(|node| self.language.check(&renamed(&node.path)).typing().is_some());
        self.changeable_names += changeable.count();
        self.stats.names.bound += classes.len();
    }

    /// Watches attempts at well-typed programs like those that `options` asks for.
    pub fn finish(mut self, options: &Options) -> Stats {
        let last = self.stats.programs.saturating_sub(1) as u64;
        self.stats.reach = self.generator.map(|generator| self.tally.finish(generator, last));
        self.stats.names.used = self.stats.names.bound.checked_sub(self.changeable_names);
        let search = Search::new(self.language, &[], options.sizes.clone(), options.depth);
        let most = WATCHED[usize::from(self.language.engine.kind() == EngineKind::Scryer)];
        let attempts = (most * 40 / u64::from(*options.sizes.end()).max(40)).max(3);
        let (mut wasted, cost) = (FxHashMap::<String, usize>::default(), &mut self.stats.search);
        for attempt in 0..attempts {
            let choices = &mut Choices::seeded(options.seed, attempt);
            let target = search.target(Goal::WellTyped, choices);
            let (derived, trace) = self.tracer.watch(FxHashSet::default(), |engine| engine.sample(&target, choices));
            let loss = match derived
                .map(|derived| derived.map(|derived| search.verify(Goal::WellTyped, &derived, choices)))
            {
                Ok(Some(Ok(_))) => None,
                Ok(Some(Err(Flaw::Rejected(_)))) => Some("derived, but the forward check rejects the program"),
                Ok(Some(Err(Flaw::NoSyntax(_) | Flaw::Malformed(_)))) => Some("derived, but the program has no text"),
                Ok(Some(Err(Flaw::Stopped(_)))) | Err(_) => {
                    Some("the search ran out of steps, or a rule raised an error")
                }
                Ok(Some(Err(Flaw::Unwanted)) | None) => Some(REDRAWN),
            };
            (cost.kept, cost.steps) = (cost.kept + u64::from(loss.is_none()), cost.steps + trace.events.len());
            charge(self.language, &trace, loss, &mut wasted);
        }
        cost.attempts = attempts;
        cost.wasted = wasted.into_iter().map(|(cause, steps)| Waste { cause, steps }).collect();
        cost.wasted.sort_by(|a, b| b.steps.cmp(&a.steps).then(a.cause.cmp(&b.cause)));
        self.stats
    }
}

const REDRAWN: &str = "derived, but drawn again for its size or an unused name";

/// Charges each wasted step to the premise at which the nearest failed rule above it stopped.
fn charge(language: &Language, trace: &Trace, loss: Option<&str>, wasted: &mut FxHashMap<String, usize>) {
    let kept: FxHashSet<usize> = trace.last_branch().filter(|_| loss.is_none()).collect();
    // By the number of each frame's entry, the call that is charged for its steps.
    let mut payers: FxHashMap<usize, Option<usize>> = FxHashMap::default();
    for frame in &trace.frames {
        let above = frame.caller.and_then(|caller| payers[&trace.frame_of(caller).entry]);
        let has_failed = !frame.has_exited && language.engine.rules.clause(frame.clause).is_rule;
        payers.insert(frame.entry, frame.furthest.filter(|_| has_failed).map(|(event, _)| event).or(above));
    }
    let mut steps: FxHashMap<Option<usize>, usize> = FxHashMap::default();
    for event in (0..trace.events.len()).filter(|event| !kept.contains(event)) {
        *steps.entry(payers[&trace.frame_of(event).entry]).or_default() += 1;
    }
    for (payer, steps) in steps {
        let premise =
            payer.and_then(|event| trace.call(event)).map(|call| format!("{} fails", Shower(language).name(call)));
        *wasted.entry(premise.unwrap_or_else(|| loss.unwrap_or(REDRAWN).to_owned())).or_default() += steps;
    }
}

impl Stats {
    /// The quantile of the programs' sizes at this share.
    fn size_at(&self, share: f64) -> u32 {
        let sizes = self.sizes.iter().flat_map(|(&size, &count)| std::iter::repeat_n(size, count));
        sizes.into_iter().nth((self.programs.saturating_sub(1) as f64 * share) as usize).unwrap_or(0)
    }
}

impl fmt::Display for Stats {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let percent = |part: usize, whole: usize| format!("{:.0}%", 100.0 * part as f64 / whole.max(1) as f64);
        let Stats { programs, distinct, well_typed, rules, names, search, .. } = self;
        writeln!(f, "programs   {programs}: {distinct} distinct, {well_typed} well-typed")?;
        let [least, lower, median, upper, most] = [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| self.size_at(share));
        writeln!(f, "sizes      {least} to {most} nodes; median {median}, and half from {lower} to {upper}")?;
        match (names.bound, names.used) {
            (0, _) => writeln!(f, "variables  none bound")?,
            (_, None) => writeln!(f, "variables  use not measured, as the rules accept names that nothing binds")?,
            (bound, Some(used)) => writeln!(f, "variables  {} used, of {bound} looked at", percent(used, bound))?,
        }
        let width = rules.iter().map(|rule| rule.rule.chars().count()).fold(4, usize::max);
        writeln!(f, "\n{:width$}      uses  programs", "rule")?;
        for RuleUse { rule, uses, programs } in rules {
            let remark = if *uses == 0 && *well_typed > 0 { "  never used; `inhabit lint` may tell why" } else { "" };
            writeln!(f, "{rule:width$}  {uses:8}  {:>8}{remark}", percent(*programs, *well_typed))?;
        }
        self.reach.iter().try_for_each(|reach| writeln!(f, "\n{reach}"))?;
        let wasted = percent(search.wasted.iter().map(|waste| waste.steps).sum(), search.steps);
        write!(
            f,
            "\nsearch     {} of {} attempts gave a program, and {wasted} of the steps were wasted",
            search.kept, search.attempts
        )?;
        let mut shown = search.wasted.iter().take(WASTES_SHOWN);
        shown.try_for_each(|Waste { cause, steps }| write!(f, "\n{:>9}  {cause}", percent(*steps, search.steps)))
    }
}
