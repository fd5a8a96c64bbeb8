//! A Scryer machine with the metainterpreter loaded, and a record of which rules it holds.

use std::cell::RefCell;
use std::ops::ControlFlow;

use anyhow::{Context, Result};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Handle, encode};
use crate::logic::engine::{Engine, Names};
use crate::logic::prolog::Scryer;
use crate::logic::rules::{ClauseId, Direction, Usage};
use crate::logic::term::{Symbol, Term};

const MODULE: &str = "inhabit_engine";
const METAINTERPRETER: &str = concat!(
    include_str!("../../../../prolog/engine/interpreter.pl"),
    include_str!("../../../../prolog/engine/enumerate.pl"),
    include_str!("../../../../prolog/engine/sample.pl"),
);

/// Scryer has no garbage collector, so a machine is replaced after this many searches.
const SEARCHES_PER_MACHINE: u32 = 5000;
const IDLE_MACHINES_PER_THREAD: usize = 3;

thread_local! {
    static IDLE: RefCell<Vec<Session>> = const { RefCell::new(Vec::new()) };
}

pub struct Session {
    scryer: Scryer,
    family: i64,
    variants: FxHashSet<i64>,
    /// The key of each clause that is loaded. Variants share those that they have in common.
    keys: FxHashMap<[Term; 3], i64>,
    searches: u32,
}

impl Session {
    /// Runs a goal of the metainterpreter. `visit` may run others, which get a machine of their own.
    pub fn run(
        handle: &Handle,
        engine: &Engine,
        goal: &Term,
        visit: &mut dyn FnMut(Term) -> ControlFlow<()>,
    ) -> Result<()> {
        let idle = IDLE.with_borrow_mut(|idle| {
            Some(idle.remove(idle.iter().position(|session| session.family == handle.family)?))
        });
        let mut session = idle.map_or_else(|| Session::start(handle.family, engine), Ok)?;
        if session.variants.insert(handle.variant) {
            session.load_variant(handle.variant, engine)?;
        }
        let finished = session.scryer.ask_all(MODULE, goal, visit)?.is_continue();
        session.searches += 1;
        if finished && session.searches < SEARCHES_PER_MACHINE {
            IDLE.with_borrow_mut(|idle| {
                idle.insert(0, session);
                idle.truncate(IDLE_MACHINES_PER_THREAD);
            });
        }
        Ok(())
    }

    fn start(family: i64, engine: &Engine) -> Result<Session> {
        let mut scryer = Scryer::start();
        scryer.load("interpreter.pl", METAINTERPRETER);
        for import in &engine.rules.imports {
            scryer.ask("user", import)?;
        }
        let mut session =
            Session { scryer, family, variants: FxHashSet::default(), keys: FxHashMap::default(), searches: 0 };
        let pool = |(class, pool): (Symbol, &[Symbol])| {
            let entries =
                pool.iter().map(|&name| Term::new(Symbol::PAIR, [Term::Atom(name), Term::atom(&*Names::stem(name))]));
            Term::new("name_pool", [Term::Atom(class), Term::Int(pool.len() as i64), Term::list(entries)])
        };
        session.load(engine.names.pools().map(pool).chain(encode::exposed(&engine.rules)).collect())?;
        Ok(session)
    }

    fn load_variant(&mut self, variant: i64, engine: &Engine) -> Result<()> {
        let mut facts = Vec::new();
        let mut table = vec![Term::NIL; engine.rules.predicates.len()];
        for id in encode::predicates_to_load(&engine.rules) {
            let keys: Vec<i64> = engine.rules.clauses(id).map(|(id, _)| self.key(engine, id, &mut facts)).collect();
            table[id] = encode::table_entry(engine, id, &keys);
        }
        facts.push(Term::new("table_of", [Term::Int(variant), encode::table(&table)]));
        self.load(facts)
    }

    /// The key of a clause, whose facts are added to `facts` if the machine lacks them.
    fn key(&mut self, engine: &Engine, id: ClauseId, facts: &mut Vec<Term>) -> i64 {
        let (head, generating) = encode::clause(engine, id, Direction::Generating);
        let checking = match engine.rules.clause(id).usage {
            Usage::Free => encode::clause(engine, id, Direction::Checking).1,
            Usage::Once => Term::atom("never"),
        };
        let next = self.keys.len() as i64;
        *self.keys.entry([head, checking, generating]).or_insert_with_key(|[head, checking, generating]| {
            let bodies = [("checking", checking), ("generating", generating)]
                .into_iter()
                .filter(|(_, body)| body.as_list().is_some());
            facts.extend(bodies.map(|(name, body)| Term::new(name, [Term::Int(next), head.clone(), body.clone()])));
            next
        })
    }

    fn load(&mut self, facts: Vec<Term>) -> Result<()> {
        let loaded = self.scryer.ask(MODULE, &Term::new("add_facts", [Term::list(facts)]))?;
        loaded.map(drop).context("Scryer did not load the rules")
    }
}
