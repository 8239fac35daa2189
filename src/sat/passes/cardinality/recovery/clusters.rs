//! Splits a formula into the clauses of single encodings, which share only their inputs.
//!
//! Clauses belong together if they share an auxiliary variable. The guess at those misses some, so
//! clusters that bound nothing can be joined further.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::auxiliaries;
use super::encoding::Encoding;
use crate::bits::Bits;
use crate::index::{Idx, Lists, indices};
use crate::sat::budget::{Budget, Flow};
use crate::sat::database::{Clauses, Database};
use crate::sat::formula::ClauseId;
use crate::sat::literal::{Lit, Var};

/// A cluster takes in a variable that has no more clauses elsewhere than one gate has.
const MAX_GATE_CLAUSES: usize = 2;

/// The likeliest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Joint {
    /// Two clusters share two variables that no third has, or no third that has failed.
    TwoVariables,
    /// Outside the cluster, a variable has only a few binary clauses.
    Implication,
    /// The same with ternary clauses.
    Gate,
}

/// A cluster is named by one of its clauses.
pub(super) struct Clusters {
    /// What unit propagation leaves of the input. A satisfied clause is empty, and in no cluster.
    clauses: Clauses,
    with: Lists<Lit, ClauseId>,
    joined: UnionFind<usize>,
    members: Lists<ClauseId, ClauseId>,
    /// The variables that are in several clusters.
    inputs: Bits<Var>,
}

impl Clusters {
    pub fn new(database: &Database, budget: &mut Budget) -> Flow<Self> {
        budget.spend(8 * database.input().0.clauses.total_len())?;
        // Facts and derived clauses blur the shapes, so the guess is made on the input as it is.
        let mut clauses = Clauses::default();
        Database::visit_input(database.input(), |_, clause| {
            (clause.len() > 1).then(|| clauses.push(clause.iter().copied()));
        });
        let with = Lists::grouped(database.literal_count(), clauses.inverse_pairs());
        let auxiliaries = auxiliaries::guess(&clauses, &with, budget)?;
        let (joined, members) = (UnionFind::new(clauses.len()), Lists::default());
        let mut clusters = Self { clauses, with, joined, members, inputs: Bits::default() };
        auxiliaries.iter().for_each(|var| clusters.join_at(var));
        clusters.clauses = open_parts(&clusters.clauses, database);
        clusters.with.regroup(database.literal_count(), clusters.clauses.inverse_pairs());
        clusters.regroup();
        clusters.take_in_links();
        Ok(clusters)
    }

    /// Those of several clauses, the largest first.
    pub fn all(&self) -> Vec<ClauseId> {
        let mut all = Vec::from_iter(self.members.ids().filter(|&id| self.members[id].len() > 1));
        all.sort_by_key(|&id| std::cmp::Reverse(self.members[id].len()));
        all
    }

    pub fn is_input(&self, var: Var) -> bool {
        self.inputs.contains(var)
    }

    /// The variables that only `cluster` has, with repeats.
    pub fn own_variables(&self, cluster: ClauseId) -> impl Iterator<Item = Var> {
        let literals = self.members[cluster].iter().flat_map(|&id| &self.clauses[id]);
        literals.map(|lit| lit.var()).filter(|&var| !self.is_input(var))
    }

    pub fn encoding(&self, cluster: ClauseId) -> Encoding {
        let mut encoding = Encoding::new(self.members[cluster].iter().map(|&id| &self.clauses[id]));
        encoding.drop_pure(|var| self.is_input(var));
        encoding
    }

    /// Joins each of the `failed` clusters by its likeliest joints, and returns those that have grown.
    pub fn grow(&mut self, failed: &[ClauseId], budget: &mut Budget) -> Flow<Vec<ClauseId>> {
        budget.spend(8 * self.clauses.total_len())?;
        let has_failed = Bits::of(self.clauses.len(), failed.iter().copied());
        let mut joints = self.joints(&has_failed);
        joints.sort_unstable_by_key(|&(kind, cluster, _)| (cluster, kind));
        let by_cluster = joints.chunk_by(|a, b| a.1 == b.1);
        let likeliest = by_cluster.flat_map(|all| all.iter().take_while(|it| it.0 == all[0].0));
        likeliest.for_each(|&(_, a, b)| _ = self.joined.union(a.index(), b.index()));
        self.regroup();
        let grown = Bits::of(self.clauses.len(), joints.iter().map(|it| self.cluster_of(it.1)));
        Ok(self.all().into_iter().filter(|&id| grown.contains(id)).collect())
    }

    /// The ways in which a failed cluster could take in another.
    fn joints(&self, has_failed: &Bits<ClauseId>) -> Vec<(Joint, ClauseId, ClauseId)> {
        let (mut first_shared, mut joints) = (FxHashMap::default(), Vec::new());
        for var in self.inputs.iter() {
            let (loose, large): (Vec<_>, Vec<_>) =
                self.clusters_of(var).into_iter().partition(|&id| self.members[id].len() == 1);
            let longest = loose.iter().filter_map(|&id| self.lone_clause(id)).map(<[_]>::len).max();
            let failed =
                Vec::from_iter(large.iter().copied().filter(|&id| has_failed.contains(id)));
            let has_only_gates = loose.len() <= MAX_GATE_CLAUSES && longest <= Some(3);
            let pair = if has_only_gates && large.len() == 2 { &large } else { &failed };
            if let [a, b] = pair[..]
                && *first_shared.entry((a, b)).or_insert(var) != var
            {
                joints.extend([(Joint::TwoVariables, a, b), (Joint::TwoVariables, b, a)]);
            } else if let ([cluster], true) = (&large[..], has_only_gates) {
                let kind = if longest == Some(2) { Joint::Implication } else { Joint::Gate };
                joints.extend(loose.iter().map(|&clause| (kind, *cluster, clause)));
            }
        }
        joints.retain(|&(_, cluster, _)| has_failed.contains(cluster));
        joints
    }

    /// A counter may start with a copy of its first input, which looks like no digit.
    fn take_in_links(&mut self) {
        for var in self.inputs.clone().iter() {
            let [a, b] = self.clusters_of(var)[..] else { continue };
            let (link, cluster) = if self.members[a].len() == 1 { (a, b) } else { (b, a) };
            let Some(link_clause) = self.lone_clause(link).filter(|it| it.len() == 2) else {
                continue;
            };
            let is_apart = |lit: &Lit| match lit.var() {
                end if end == var => self.with[*lit].len() == 1,
                end => !self.clusters_of(end).contains(&cluster),
            };
            let is_still_loose = self.cluster_of(self.members[link][0]) == link;
            if self.members[cluster].len() > 1 && is_still_loose && link_clause.iter().all(is_apart)
            {
                self.joined.union(cluster.index(), link.index());
            }
        }
        self.regroup();
    }

    fn lone_clause(&self, cluster: ClauseId) -> Option<&[Lit]> {
        if let [only] = self.members[cluster] { Some(&self.clauses[only]) } else { None }
    }

    fn clauses_of(&self, var: Var) -> impl Iterator<Item = ClauseId> {
        self.with[var.is(true)].iter().chain(&self.with[var.is(false)]).copied()
    }

    fn cluster_of(&self, clause: ClauseId) -> ClauseId {
        ClauseId::new(self.joined.find(clause.index()))
    }

    fn clusters_of(&self, var: Var) -> Vec<ClauseId> {
        let mut clusters = Vec::from_iter(self.clauses_of(var).map(|id| self.cluster_of(id)));
        clusters.sort_unstable();
        clusters.dedup();
        clusters
    }

    fn join_at(&mut self, var: Var) {
        for pair in Vec::from_iter(self.clauses_of(var)).windows(2) {
            self.joined.union(pair[0].index(), pair[1].index());
        }
    }

    fn regroup(&mut self) {
        let open = self.clauses.ids().filter(|&id| !self.clauses[id].is_empty());
        let by_cluster = open.map(|id| (self.cluster_of(id), id));
        self.members = Lists::grouped(self.clauses.len(), by_cluster);
        let variables = self.with.len() / 2;
        let shared = indices(variables).filter(|&var| self.clusters_of(var).len() > 1);
        self.inputs = Bits::of(variables, shared);
    }
}

/// Later facts are left out. One on a digit would make its encoding say more than a bound.
fn open_parts(clauses: &Clauses, database: &Database) -> Clauses {
    let facts = Bits::of(database.literal_count(), database.input_facts());
    let mut open = Clauses::default();
    for (_, clause) in clauses.entries() {
        let is_satisfied = clause.iter().any(|&lit| facts.contains(lit));
        open.push(clause.iter().copied().filter(|&lit| !is_satisfied && !facts.contains(!lit)));
    }
    open
}
