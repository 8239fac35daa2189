//! Finds "at most k" among clauses without auxiliary variables: one for every k + 1 literals.
//!
//! A clause is the seed, and a literal joins if it has a clause with every k of those so far
//! (Biere, Le Berre, Lonca and Manthey 2014). Once one has joined, a missing clause may also follow
//! by unit propagation.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::index::{IdVec, Idx};
use crate::sat::budget::{Budget, Flow};
use crate::sat::database::{Clauses, Database};
use crate::sat::literal::Lit;
use crate::sat::passes::cardinality::AtMost;
use crate::sat::proof::{Cut, Proof, Step};

/// Those with a bound of 2 or more, and at least two literals more than that.
pub(super) fn recover(database: &mut Database, budget: &mut Budget) -> Flow<Found> {
    let seeds = seeds(database, budget)?;
    budget.spend(24 * seeds.total_len())?;
    let known: FxHashSet<&[Lit]> = seeds.entries().map(|(_, clause)| clause).collect();
    let holes = |clause: &'_ [Lit]| {
        let whole = signature(clause);
        Vec::from_iter(clause.iter().map(|&lit| (whole ^ signature(&[lit]), lit)))
    };
    // For each clause and literal, the signature of the others.
    let mut completions = Vec::from_iter(seeds.entries().flat_map(|(_, clause)| holes(clause)));
    completions.sort_unstable();
    completions.dedup();
    let mut found = Found::new(database.literal_count());
    for (_, seed) in seeds.entries() {
        if found.subsume(seed) {
            continue;
        }
        let (rest, mut members) = (signature(&seed[1..]), seed.to_vec());
        let start = completions.partition_point(|&(other, _)| other < rest);
        for &(_, lit) in completions[start..].iter().take_while(|&&(other, _)| other == rest) {
            let mut joins = members.iter().all(|member| member.var() != lit.var());
            let mut subsets = Subsets::new(&members, seed.len() - 1);
            while let Some(mut clause) = subsets.next().filter(|_| joins) {
                budget.spend(8 * seed.len() + database.propagator.take_ticks())?;
                clause.insert(clause.partition_point(|&other| other < lit), lit);
                joins = known.contains(&clause[..])
                    || members.len() > seed.len() && database.propagator.implies(&clause);
            }
            if joins {
                members.insert(members.partition_point(|&other| other < lit), lit);
            }
        }
        if members.len() > seed.len() {
            let literals = members.iter().map(|&lit| !lit).collect();
            found.add(AtMost { literals, bound: seed.len() - 1 });
        }
    }
    Ok(found)
}

/// The clauses of the direct encoding of `constraint`.
pub(in crate::sat::passes::cardinality) fn clauses_of(
    constraint: &AtMost,
) -> impl Iterator<Item = Vec<Lit>> {
    let subsets = Subsets::new(&constraint.literals, constraint.bound + 1);
    subsets.map(|subset| subset.into_iter().map(|lit| !lit).collect())
}

/// Logs a constraint whose direct encoding follows by unit propagation.
pub(super) fn log(constraint: &AtMost, proof: &mut Proof, budget: &Budget) -> Flow<Step> {
    let mut lemmas = FxHashMap::default();
    let step = log_subset(&constraint.literals, constraint.bound, &mut lemmas, proof, budget)?;
    lemmas.into_values().filter(|&lemma| lemma != step).for_each(|lemma| proof.delete(lemma));
    Ok(step)
}

/// By induction. Add up the bounds k for the k + 2 subsets that each lack one of the last literals.
/// That has every literal at least k + 1 times, and k (k + 2) is less than (k + 1) squared.
fn log_subset(
    literals: &[Lit],
    bound: usize,
    lemmas: &mut FxHashMap<Vec<Lit>, Step>,
    proof: &mut Proof,
    budget: &Budget,
) -> Flow<Step> {
    if let Some(&step) = lemmas.get(literals) {
        return Ok(step);
    }
    let step = if let Some(in_all) = literals.len().checked_sub(bound + 2) {
        budget.check_control()?;
        let mut cuts = Vec::new();
        for lacking in in_all..literals.len() {
            let subset = [&literals[..lacking], &literals[lacking + 1..]].concat();
            cuts.push(Cut::Add(1, log_subset(&subset, bound, lemmas, proof, budget)?));
        }
        cuts.extend(literals[..in_all].iter().map(|&lit| Cut::AddLiteral(lit)));
        proof.cut(cuts.into_iter().chain([Cut::Divide(bound + 1)]))
    } else {
        proof.clause(&Vec::from_iter(literals.iter().map(|&lit| !lit)))
    };
    lemmas.insert(literals.to_vec(), step);
    Ok(step)
}

/// The shortest first. A literal of a direct encoding is in as many clauses as they are long.
fn seeds(database: &Database, budget: &mut Budget) -> Flow<Clauses> {
    budget.spend(2 * database.clauses().total_len())?;
    let long = database.clauses().entries().map(|(_, clause)| clause).filter(|it| it.len() > 2);
    let mut uses = IdVec::filled(0, database.literal_count());
    long.clone().flatten().for_each(|&lit| uses[lit] += 1);
    let mut fitting = Vec::from_iter(long.filter(|it| it.iter().all(|&lit| uses[lit] >= it.len())));
    fitting.sort_by_key(|clause| clause.len());
    let mut seeds = Clauses::default();
    fitting.into_iter().for_each(|clause| _ = seeds.push(clause.iter().copied()));
    Ok(seeds)
}

/// Equal for equal sets, and seldom for others.
fn signature(literals: &[Lit]) -> u64 {
    literals.iter().fold(0, |sum, lit| sum ^ fastrand::Rng::with_seed(lit.index() as u64).u64(..))
}

/// Constraints, to be asked which clauses they make needless.
pub(super) struct Found {
    pub constraints: Vec<AtMost>,
    with: IdVec<Lit, Vec<usize>>,
}

impl Found {
    fn new(literal_count: usize) -> Self {
        Self { constraints: Vec::new(), with: IdVec::filled(Vec::new(), literal_count) }
    }

    fn add(&mut self, constraint: AtMost) {
        constraint.literals.iter().for_each(|&lit| self.with[lit].push(self.constraints.len()));
        self.constraints.push(constraint);
    }

    pub fn subsume(&self, clause: &[Lit]) -> bool {
        self.with[!clause[0]].iter().map(|&position| &self.constraints[position]).any(|it| {
            it.bound < clause.len()
                && clause.iter().all(|&lit| it.literals.binary_search(&!lit).is_ok())
        })
    }
}

/// The subsets of one size, each in the order of the whole.
struct Subsets<'a> {
    whole: &'a [Lit],
    positions: Option<Vec<usize>>,
}

impl<'a> Subsets<'a> {
    fn new(whole: &'a [Lit], size: usize) -> Self {
        Self { whole, positions: (size <= whole.len()).then(|| (0..size).collect()) }
    }
}

impl Iterator for Subsets<'_> {
    type Item = Vec<Lit>;

    fn next(&mut self) -> Option<Vec<Lit>> {
        let mut positions = self.positions.take()?;
        let subset = positions.iter().map(|&position| self.whole[position]).collect();
        let spare = self.whole.len() - positions.len();
        if let Some(last) = (0..positions.len()).rfind(|&at| positions[at] < at + spare) {
            let moved = positions[last] + 1;
            positions[last..].iter_mut().zip(moved..).for_each(|(position, to)| *position = to);
            self.positions = Some(positions);
        }
        Some(subset)
    }
}
