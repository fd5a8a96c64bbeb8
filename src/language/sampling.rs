//! The engines that derive random programs of a language.

use anyhow::Result;

use super::{Language, features};
use crate::logic::choices::Choices;
use crate::logic::engine::{Engine, EngineKind, Sketch, Target};
use crate::logic::rules::{Clause, Plan, Rules, Usage};
use crate::logic::term::Term;

const TRIAL_ATTEMPTS: u64 = 40;
const TRIAL_ROOM: u32 = 20;
const TRIAL_STEPS: u64 = 20_000;
/// Reordering is given up if a program then takes this many times the steps.
const TOLERATED_COST: f32 = 2.5;

impl Language {
    pub fn sampler(&self) -> &Engine {
        self.sampler.get_or_init(|| self.engine.sampling_variant(self.for_sampling(self.engine.rules.clone())))
    }

    /// A sampler for an edited copy of the rules. It must not enumerate, as it can derive a program in several ways.
    pub fn sampler_for(&self, rules: Rules) -> Engine {
        self.sampler().patched(self.for_sampling(rules))
    }

    /// A sampler of programs that use one rule, and none of some others.
    pub fn sampler_using(&self, rule: &str, left_out: &[String]) -> Result<Engine> {
        let mut rules = features::without(&self.engine.rules, left_out)?;
        for id in 0..rules.predicates.len() {
            let own = rules.clauses(id).map(|(_, clause)| clause).filter(|it| it.is_rule && it.rule.as_str() == rule);
            let once: Vec<Clause> =
                own.map(|it| Clause { usage: Usage::Once, weight: it.weight.max(1.0), ..it.clone() }).collect();
            once.into_iter().for_each(|clause| rules.edit(id).clauses.push(clause));
        }
        Ok(self.sampler_for(rules))
    }

    fn for_sampling(&self, rules: Rules) -> Rules {
        let rules = rules.run_backwards();
        if self.reorders() { reordered(&rules) } else { rules }
    }

    pub fn sketch(&self, program: Term, gaps: u32) -> Sketch {
        let size = self.sorts.size(&program);
        Sketch::new(program, size, gaps)
    }

    /// Running side conditions first gives the same answers, but some rules take far longer to find them.
    fn reorders(&self) -> bool {
        *self.reorders.get_or_init(|| {
            let written = self.engine.rules.clone().run_backwards();
            let (rules, count) = (reordered(&written), |rules: &Rules| {
                rules.predicates.iter().map(|it| it.clauses.len()).sum::<usize>()
            });
            // Scryer does not count steps, so the rules that need it are taken as they are written.
            self.engine.kind() == EngineKind::Compiled
                && count(&rules) > count(&self.engine.rules)
                && self.steps_per_program(&self.engine.sampling_variant(rules))
                    <= TOLERATED_COST * self.steps_per_program(&self.engine.sampling_variant(written))
        })
    }

    /// What it costs a sampler to derive one small program, with the attempts that fail.
    fn steps_per_program(&self, sampler: &Engine) -> f32 {
        let (mut steps, mut programs) = (0, 0.5);
        for attempt in 0..TRIAL_ATTEMPTS {
            let (derived, cost) =
                sampler.complete(&Sketch::BLANK, &self.trial_target(), &mut Choices::seeded(0, attempt));
            (steps, programs) = (steps + cost, programs + f32::from(matches!(derived, Ok(Some(_)))));
        }
        steps as f32 / programs
    }

    /// The size of the few programs that are derived to learn how the rules behave.
    pub(super) fn trial_target(&self) -> Target {
        let aim = self.engine.least_size().min(u16::MAX.into()) + TRIAL_ROOM;
        Target { sizes: 0..=2 * aim, aim, depth: u32::MAX, steps: TRIAL_STEPS * self.engine.rules.effort().isqrt() }
    }
}

fn reordered(rules: &Rules) -> Rules {
    rules.with_reordered_copies(&Plan::new(rules))
}
