//! Typed indices, and collections that take only their own index.

use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

/// A position in one kind of collection. Make one with [`index_type!`].
pub(crate) trait Idx: Copy + Ord + 'static {
    fn new(index: usize) -> Self;
    fn index(self) -> usize;
}

/// Declares a 32-bit index type.
macro_rules! index_type {
    ($(#[$meta:meta])* $visibility:vis struct $name:ident) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $visibility struct $name(u32);

        impl $crate::index::Idx for $name {
            #[inline(always)]
            fn new(index: usize) -> Self {
                debug_assert!(u32::try_from(index).is_ok());
                Self(index as u32)
            }

            #[inline(always)]
            fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}
pub(crate) use index_type;

/// The first `count` indices of a type.
pub(crate) fn indices<I: Idx>(count: usize) -> impl DoubleEndedIterator<Item = I> + Clone {
    (0..count).map(I::new)
}

/// A vector indexed by `I`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct IdVec<I, T> {
    items: Vec<T>,
    index: PhantomData<fn(I)>,
}

impl<I: Idx, T> IdVec<I, T> {
    pub fn filled(item: T, count: usize) -> Self
    where
        T: Clone,
    {
        vec![item; count].into()
    }

    /// Starts again with `count` copies of `item`, keeping the allocation.
    pub fn refill(&mut self, item: T, count: usize)
    where
        T: Clone,
    {
        self.items.clear();
        self.items.resize(count, item);
    }

    /// Appends copies of `item` until there are at least `count` items.
    pub fn grow(&mut self, item: T, count: usize)
    where
        T: Clone,
    {
        if self.items.len() < count {
            self.items.resize(count, item);
        }
    }

    pub fn push(&mut self, item: T) -> I {
        self.items.push(item);
        I::new(self.items.len() - 1)
    }

    pub fn clear(&mut self) {
        self.items.clear();
    }

    pub fn len(&self) -> usize {
        self.items.len()
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = I> + Clone + use<I, T> {
        indices(self.items.len())
    }

    pub fn as_slice(&self) -> &[T] {
        &self.items
    }

    pub fn iter(&self) -> std::slice::Iter<'_, T> {
        self.items.iter()
    }

    pub fn iter_mut(&mut self) -> std::slice::IterMut<'_, T> {
        self.items.iter_mut()
    }

    pub fn entries(&self) -> impl DoubleEndedIterator<Item = (I, &T)> + Clone {
        let items = self.items.iter().enumerate();
        items.map(|(index, item)| (I::new(index), item))
    }
}

impl<I, T> Default for IdVec<I, T> {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl<I, T> From<Vec<T>> for IdVec<I, T> {
    fn from(items: Vec<T>) -> Self {
        let index = PhantomData;
        Self { items, index }
    }
}

impl<I, T> FromIterator<T> for IdVec<I, T> {
    fn from_iter<Items: IntoIterator<Item = T>>(items: Items) -> Self {
        Vec::from_iter(items).into()
    }
}

impl<I: Idx, T> Index<I> for IdVec<I, T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, id: I) -> &T {
        &self.items[id.index()]
    }
}

impl<I: Idx, T> IndexMut<I> for IdVec<I, T> {
    #[inline(always)]
    fn index_mut(&mut self, id: I) -> &mut T {
        &mut self.items[id.index()]
    }
}

/// One list for each index, packed into a single allocation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Lists<I, T> {
    /// List `i` is `items[bounds[i]..bounds[i + 1]]`.
    bounds: Vec<usize>,
    items: Vec<T>,
    index: PhantomData<fn(I)>,
}

impl<I: Idx, T: Copy> Lists<I, T> {
    /// Sorts `pairs` into `count` lists, each in the order given. Walks the pairs twice.
    pub fn grouped(count: usize, pairs: impl Iterator<Item = (I, T)> + Clone) -> Self {
        let mut lists = Self::default();
        lists.regroup(count, pairs);
        lists
    }

    /// Like [`Self::grouped`], keeping the allocation.
    pub fn regroup(&mut self, count: usize, pairs: impl Iterator<Item = (I, T)> + Clone) {
        // Counts go two places up, so that filling moves each start into its final place.
        self.bounds.clear();
        self.bounds.resize(count + 2, 0);
        self.items.clear();
        let mut filler = None;
        pairs.clone().for_each(|(id, item)| {
            self.bounds[id.index() + 2] += 1;
            filler = Some(item);
        });
        for list in 2..count + 2 {
            self.bounds[list] += self.bounds[list - 1];
        }
        if let Some(filler) = filler {
            self.items.resize(self.bounds[count + 1], filler);
        }
        pairs.for_each(|(id, item)| {
            let next = &mut self.bounds[id.index() + 1];
            self.items[*next] = item;
            *next += 1;
        });
        self.bounds.pop();
    }

    pub fn push(&mut self, list: impl IntoIterator<Item = T>) -> I {
        self.items.extend(list);
        self.bounds.push(self.items.len());
        I::new(self.bounds.len() - 2)
    }

    pub fn clear(&mut self) {
        self.bounds.truncate(1);
        self.items.clear();
    }

    pub fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    /// The length of all lists together.
    pub fn total_len(&self) -> usize {
        self.items.len()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.bounds[..]) + size_of_val(&self.items[..])
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = I> + Clone + use<I, T> {
        indices(self.len())
    }

    pub fn entries(&self) -> impl DoubleEndedIterator<Item = (I, &[T])> + Clone {
        self.ids().map(|id| (id, &self[id]))
    }

    /// Every item with the index of its list in second place: the input of the inverse lists.
    pub fn inverse_pairs(&self) -> impl Iterator<Item = (T, I)> + Clone {
        self.entries().flat_map(|(id, list)| list.iter().map(move |&item| (item, id)))
    }
}

impl<I, T> Default for Lists<I, T> {
    fn default() -> Self {
        Self { bounds: vec![0], items: Vec::new(), index: PhantomData }
    }
}

impl<I: Idx, T> Index<I> for Lists<I, T> {
    type Output = [T];

    #[inline(always)]
    fn index(&self, id: I) -> &[T] {
        &self.items[self.bounds[id.index()]..self.bounds[id.index() + 1]]
    }
}

impl<I: Idx, T> IndexMut<I> for Lists<I, T> {
    #[inline(always)]
    fn index_mut(&mut self, id: I) -> &mut [T] {
        &mut self.items[self.bounds[id.index()]..self.bounds[id.index() + 1]]
    }
}
