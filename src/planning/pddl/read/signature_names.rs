//! Finds a predicate or a function by its name and, where several have that name, by its arity.

use rustc_hash::FxHashMap;

use crate::planning::pddl::syntax::{head, words};

pub(super) struct SignatureNames<'a, I> {
    /// The arities of each name, in the order of their declarations.
    declared: FxHashMap<&'a str, Vec<(usize, I)>>,
}

impl<I> Default for SignatureNames<'_, I> {
    fn default() -> Self {
        Self { declared: FxHashMap::default() }
    }
}

impl<'a, I: Copy> SignatureNames<'a, I> {
    pub fn contains(&self, name: &str) -> bool {
        self.declared.contains_key(name)
    }

    /// The one that the atom or term `text` means, though its arguments may be too few or many.
    #[inline]
    pub fn find(&self, text: &str) -> Option<I> {
        self.nearest(head(text), || words(text).count() - 1)
    }

    /// The one of that `name` and `arity`, or else the first of that name.
    #[inline]
    pub fn nearest(&self, name: &str, arity: impl FnOnce() -> usize) -> Option<I> {
        let all = self.declared.get(name)?;
        let wanted = (all.len() > 1).then(arity);
        Some(all.iter().find(|&&(own, _)| Some(own) == wanted).unwrap_or(&all[0]).1)
    }

    pub fn insert(&mut self, name: &'a str, arity: usize, id: I) {
        self.declared.entry(name).or_default().push((arity, id));
    }
}
