//! The type hierarchy: declarations in, answers to "does this fit there?" out.
//!
//! A type may have several parents. An object of an `either` type belongs to all of its
//! alternatives, and a variable of one ranges over all of them.

use indexmap::IndexMap;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{Dfs, Visitable};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Reader;
use crate::index::{IdVec, Idx, Lists, indices};
use crate::planning::pddl::model::{ObjectId, Type, TypeId};
use crate::planning::pddl::source::Source;
use crate::planning::pddl::syntax::{Node, Rule};
use crate::planning::pddl::wording::call_text;
use crate::planning::pddl::{ErrorKind, limits};

/// Edges lead from a type to its parents.
type Hierarchy = DiGraph<(), ()>;

/// The root of the hierarchy.
pub(super) fn object() -> TypeId {
    TypeId::new(0)
}

/// Stands for a type that was reported as undeclared. It fits everywhere, to cause no more errors.
pub(super) fn unknown() -> TypeId {
    TypeId::new(1)
}

pub(super) struct Types {
    /// Each type with the declared types that it unites. Declared types come first.
    alternatives: IndexMap<String, Vec<TypeId>, FxBuildHasher>,
    /// For each declared type, itself and all types above it.
    ancestors: IdVec<TypeId, <Hierarchy as Visitable>::Map>,
    overlaps: FxHashMap<(TypeId, TypeId), bool>,
}

impl Default for Types {
    fn default() -> Self {
        let built_in = [("object".to_owned(), vec![object()]), ("?".to_owned(), vec![unknown()])];
        let alternatives = built_in.into_iter().collect();
        Self { alternatives, ancestors: IdVec::default(), overlaps: FxHashMap::default() }
    }
}

impl Types {
    pub fn find(&self, name: &str) -> Option<TypeId> {
        self.alternatives.get_index_of(name).map(TypeId::new)
    }

    pub fn name(&self, id: TypeId) -> &str {
        self.alternatives.get_index(id.index()).map_or("", |(name, _)| name)
    }

    pub fn declared_names(&self) -> impl Iterator<Item = &str> {
        self.ancestors.ids().filter(|&id| id != unknown()).map(|id| self.name(id))
    }

    pub fn union(&mut self, mut alternatives: Vec<TypeId>, source: &Source, at: &str) -> TypeId {
        alternatives.sort_unstable();
        alternatives.dedup();
        if let [only] = alternatives[..] {
            return only;
        }
        let name = call_text("either", alternatives.iter().map(|&id| self.name(id)));
        self.intern(&name, alternatives, source, at)
    }

    fn intern(&mut self, name: &str, parts: Vec<TypeId>, source: &Source, at: &str) -> TypeId {
        self.find(name).unwrap_or_else(|| {
            if self.alternatives.len() >= limits::TYPES + 2 {
                source.over_limit(at, limits::TYPES, "types");
                return unknown();
            }
            TypeId::new(self.alternatives.insert_full(name.to_owned(), parts).0)
        })
    }

    /// Whether an object declared as `given` belongs to `wanted`.
    pub fn fits(&self, given: TypeId, wanted: TypeId) -> bool {
        let is_below = |lower: TypeId, upper: TypeId| {
            lower == unknown()
                || upper == unknown()
                || self.ancestors[lower].contains(upper.index())
        };
        let parts = |id: TypeId| self.alternatives[id.index()].iter();
        given == wanted || parts(given).any(|&lower| parts(wanted).any(|&up| is_below(lower, up)))
    }

    /// Whether one object can belong to both types.
    pub fn overlap(&mut self, first: TypeId, second: TypeId) -> bool {
        if self.fits(first, second) || self.fits(second, first) {
            return true;
        }
        let known = self.overlaps.get(&(first, second)).copied();
        let overlap = known.unwrap_or_else(|| {
            let mut declared = self.ancestors.ids().filter(|&id| id != unknown());
            declared.any(|id| self.fits(id, first) && self.fits(id, second))
        });
        self.overlaps.insert((first, second), overlap);
        overlap
    }

    /// The types of the model.
    pub fn with_members(
        &self,
        objects: &IdVec<ObjectId, TypeId>,
        source: &Source,
    ) -> IdVec<TypeId, Type> {
        let count = self.alternatives.len();
        let declared = Lists::grouped(count, objects.entries().map(|(object, &id)| (id, object)));
        let inhabited: Vec<_> = declared.entries().filter(|(_, list)| !list.is_empty()).collect();
        let mut types = IdVec::default();
        let mut memberships = 0;
        for id in indices(count) {
            let lists =
                inhabited.iter().filter(|&&(given, _)| id != unknown() && self.fits(given, id));
            let mut members: Vec<_> = lists.flat_map(|(_, list)| list.iter().copied()).collect();
            members.sort();
            memberships += members.len();
            if memberships > limits::MEMBERSHIPS {
                let limit = limits::MEMBERSHIPS;
                let message = format!("over the limit of {limit} pairs of an object and its type");
                source.report(Some(ErrorKind::OverLimit), None, message, || None);
                break;
            }
            types.push(Type { name: self.name(id).to_owned(), members });
        }
        types
    }
}

impl<'a> Reader<'a> {
    /// Reads all `:types` sections. Naming a type as a parent declares it too.
    pub(super) fn declare_types(&mut self, sections: impl Iterator<Item = Node<'a>>) {
        let source = self.source;
        let mut edges = Vec::new();
        let mut first_mentions = FxHashMap::default();
        for section in sections {
            for group in self.groups(section.into_inner(), Rule::name) {
                let mut declare = |&name: &&'a str| {
                    let next = TypeId::new(self.types.alternatives.len());
                    let id = self.types.intern(name, vec![next], source, name);
                    first_mentions.entry(id.index()).or_insert(name);
                    id.index() as u32
                };
                let children: Vec<_> = group.names.iter().map(&mut declare).collect();
                for parent in group.type_names.iter().map(declare) {
                    edges.extend(children.iter().map(|&child| (child, parent)));
                }
            }
        }
        edges.extend((0..self.types.alternatives.len() as u32).map(|child| (child, 0)));
        let hierarchy = Hierarchy::from_edges(edges);
        for mut cycle in kosaraju_scc(&hierarchy).into_iter().filter(|cycle| cycle.len() > 1) {
            cycle.sort_unstable();
            let mention = |place: usize| first_mentions.get(&cycle[place].index()).copied();
            let (Some(first), Some(second)) = (mention(0), mention(1)) else { continue };
            if cycle[0].index() == object().index() {
                source.warning(
                    second,
                    format!("`{second}` is above `object`, so all objects have it"),
                );
            } else {
                source.error(first, format!("`{first}` and `{second}` are subtypes of each other"));
            }
        }
        let ancestors = |start: NodeIndex| {
            let mut search = Dfs::new(&hierarchy, start);
            while search.next(&hierarchy).is_some() {}
            search.discovered
        };
        self.types.ancestors = hierarchy.node_indices().map(ancestors).collect();
    }
}
