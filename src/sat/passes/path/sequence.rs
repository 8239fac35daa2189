//! A sequence of clauses in the literal encoding: each occurrence of a literal is a support.

use crate::bits::{BitMatrix, Bits};
use crate::contribution::Vertex;
use crate::index::{IdVec, Idx};
use crate::sat::conflicts::Conflicts;
use crate::sat::literal::Lit;

pub(super) struct Sequence {
    /// Each support's literal and the position of its clause, clause by clause.
    supports: IdVec<Vertex, (Lit, usize)>,
    /// Where each clause's supports start, and where the last ones end.
    bounds: Vec<usize>,
    /// Between supports of different clauses.
    conflicts: BitMatrix<Vertex, Vertex>,
}

impl Sequence {
    /// `marks` is scratch space with room for every literal. It must be empty, and is left so.
    pub fn new<'a>(
        clauses: impl Iterator<Item = &'a [Lit]>,
        graph: &Conflicts,
        marks: &mut Bits<Lit>,
    ) -> Self {
        let (mut supports, mut bounds) = (Vec::new(), vec![0]);
        for (position, clause) in clauses.enumerate() {
            supports.extend(clause.iter().map(|&lit| (lit, position)));
            bounds.push(supports.len());
        }
        let supports = IdVec::from(supports);
        let mut conflicts = BitMatrix::empty(supports.len(), supports.len());
        for (support, &(lit, position)) in supports.entries() {
            marks.insert_all(graph.rivals(lit).iter().copied());
            let is_rival = |&(other, at): &(Lit, usize)| {
                at != position && (other == !lit || marks.contains(other))
            };
            let rivals = supports.ids().filter(|&other| is_rival(&supports[other]));
            conflicts.row_mut(support).insert_all(rivals);
            graph.rivals(lit).iter().for_each(|&rival| marks.remove(rival));
        }
        Self { supports, bounds, conflicts }
    }

    /// The number of clauses.
    pub fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    pub fn support_count(&self) -> usize {
        self.supports.len()
    }

    pub fn supports_of(&self, position: usize) -> impl Iterator<Item = Vertex> + use<> {
        (self.bounds[position]..self.bounds[position + 1]).map(Vertex::new)
    }

    pub fn literal(&self, support: Vertex) -> Lit {
        self.supports[support].0
    }

    pub fn position(&self, support: Vertex) -> usize {
        self.supports[support].1
    }

    pub fn conflict(&self, a: Vertex, b: Vertex) -> bool {
        self.conflicts.row(a).contains(b)
    }

    pub fn conflicts(&self) -> &BitMatrix<Vertex, Vertex> {
        &self.conflicts
    }
}
