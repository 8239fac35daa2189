//! Bit sets over typed indices, and matrices of them.
//!
//! Every operation is a plain loop over words and is always inlined, so that it vectorises with
//! the instruction set of its caller. Hot callers are wrapped in [`vectorised!`], which picks AVX2
//! at run time; `fixedbitset` can only pick it when the program is built.

use std::marker::PhantomData;

use crate::index::Idx;

/// Compiles a free function twice, with and without AVX2 and `popcnt`, and chooses at run time.
macro_rules! vectorised {
    ($function:item) => {
        #[multiversion::multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt"))]
        $function
    };
}
pub(crate) use vectorised;

const WORD: usize = u64::BITS as usize;

/// A set of `I`, owned by default. Bits past the stored words count as absent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Bits<I, Words = Vec<u64>> {
    words: Words,
    index: PhantomData<fn(I)>,
}

/// A borrowed set.
pub(crate) type Row<'a, I> = Bits<I, &'a [u64]>;
/// A borrowed set that can change.
pub(crate) type RowMut<'a, I> = Bits<I, &'a mut [u64]>;

impl<I, Words> Bits<I, Words> {
    #[inline(always)]
    pub fn from_words(words: Words) -> Self {
        let index = PhantomData;
        Self { words, index }
    }
}

impl<I> Default for Bits<I> {
    fn default() -> Self {
        Self::from_words(Vec::new())
    }
}

impl<I: Idx> Bits<I> {
    /// An empty set with room for `capacity` indices.
    pub fn empty(capacity: usize) -> Self {
        Self::from_words(vec![0; capacity.div_ceil(WORD)])
    }

    pub fn of(capacity: usize, members: impl IntoIterator<Item = I>) -> Self {
        let mut set = Self::empty(capacity);
        set.insert_all(members);
        set
    }

    /// Empties the set and gives it room for `capacity` indices, keeping the allocation.
    #[inline(always)]
    pub fn reset(&mut self, capacity: usize) {
        self.words.clear();
        self.words.resize(capacity.div_ceil(WORD), 0);
    }

    /// Becomes the set of the first `count` indices.
    #[inline(always)]
    pub fn fill(&mut self, count: usize) {
        self.words.clear();
        self.words.resize(count / WORD, !0);
        if !count.is_multiple_of(WORD) {
            self.words.push((1 << (count % WORD)) - 1);
        }
    }

    /// Becomes a copy of `other`, with its capacity.
    #[inline(always)]
    pub fn assign(&mut self, other: Row<I>) {
        self.words.clear();
        self.words.extend_from_slice(other.words);
    }
}

impl<'a, I: Idx> Row<'a, I> {
    /// The members in rising order.
    #[inline(always)]
    pub fn members(self) -> impl Iterator<Item = I> + Clone + 'a {
        members_of(self.words.iter().copied())
    }

    /// The members that `other` has too.
    #[inline(always)]
    pub fn common(self, other: Row<'a, I>) -> impl Iterator<Item = I> + Clone + 'a {
        members_of(self.words.iter().zip(other.words).map(|(a, b)| a & b))
    }

    /// The members that `other`, which must be as wide, lacks.
    #[inline(always)]
    pub fn without(self, other: Row<'a, I>) -> impl Iterator<Item = I> + Clone + 'a {
        members_of(self.words.iter().zip(other.words).map(|(a, b)| a & !b))
    }

    /// The members of just one of two rows of the same width.
    #[inline(always)]
    pub fn differing(self, other: Row<'a, I>) -> impl Iterator<Item = I> + Clone + 'a {
        members_of(self.words.iter().zip(other.words).map(|(a, b)| a ^ b))
    }

    /// Whether `other`, which must be as wide, has all its members.
    #[inline(always)]
    pub fn is_subset(self, other: Row<I>) -> bool {
        self.words.iter().zip(other.words).fold(0, |extra, (a, b)| extra | a & !b) == 0
    }

    /// The words up to the last member.
    pub fn trimmed_words(self) -> &'a [u64] {
        let last = self.words.iter().rposition(|&word| word != 0);
        &self.words[..last.map_or(0, |last| last + 1)]
    }
}

impl<I: Idx, Words: AsRef<[u64]>> Bits<I, Words> {
    #[inline(always)]
    pub fn row(&self) -> Row<'_, I> {
        Bits::from_words(self.words.as_ref())
    }

    #[inline(always)]
    pub fn contains(&self, id: I) -> bool {
        let word = self.words.as_ref().get(id.index() / WORD);
        word.is_some_and(|word| word >> (id.index() % WORD) & 1 == 1)
    }

    #[inline(always)]
    pub fn iter(&self) -> impl Iterator<Item = I> + Clone + '_ {
        self.row().members()
    }

    #[inline(always)]
    pub fn last(&self) -> Option<I> {
        let words = self.words.as_ref();
        let last = words.iter().rposition(|&word| word != 0)?;
        Some(I::new(last * WORD + words[last].ilog2() as usize))
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.words.as_ref().iter().all(|&word| word == 0)
    }

    #[inline(always)]
    pub fn count(&self) -> usize {
        let words = self.words.as_ref().iter();
        words.map(|word| word.count_ones() as usize).sum()
    }

    #[inline(always)]
    pub fn count_common(&self, other: Row<I>) -> usize {
        let pairs = self.words.as_ref().iter().zip(other.words);
        pairs.map(|(a, b)| (a & b).count_ones() as usize).sum()
    }

    #[inline(always)]
    pub fn intersects(&self, other: Row<I>) -> bool {
        let mut pairs = self.words.as_ref().iter().zip(other.words);
        pairs.any(|(a, b)| a & b != 0)
    }
}

impl<I: Idx, Words: AsMut<[u64]>> Bits<I, Words> {
    /// Returns whether `id` is new.
    #[inline(always)]
    pub fn insert(&mut self, id: I) -> bool {
        let word = &mut self.words.as_mut()[id.index() / WORD];
        let before = *word;
        *word |= 1 << (id.index() % WORD);
        before != *word
    }

    #[inline(always)]
    pub fn insert_all(&mut self, ids: impl IntoIterator<Item = I>) {
        for id in ids {
            self.insert(id);
        }
    }

    #[inline(always)]
    pub fn remove(&mut self, id: I) {
        if let Some(word) = self.words.as_mut().get_mut(id.index() / WORD) {
            *word &= !(1 << (id.index() % WORD));
        }
    }

    #[inline(always)]
    pub fn flip(&mut self, id: I) {
        self.words.as_mut()[id.index() / WORD] ^= 1 << (id.index() % WORD);
    }

    #[inline(always)]
    pub fn set(&mut self, id: I, is_member: bool) {
        if is_member {
            self.insert(id);
        } else {
            self.remove(id);
        }
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        self.words.as_mut().fill(0);
    }

    /// Adds the members of `other` that fit this set's capacity.
    #[inline(always)]
    pub fn unite(&mut self, other: Row<I>) {
        for (word, other) in self.words.as_mut().iter_mut().zip(other.words) {
            *word |= other;
        }
    }

    #[inline(always)]
    pub fn intersect(&mut self, other: Row<I>) {
        let words = self.words.as_mut();
        let (shared, rest) = words.split_at_mut(other.words.len().min(words.len()));
        for (word, other) in shared.iter_mut().zip(other.words) {
            *word &= other;
        }
        if !rest.is_empty() {
            rest.fill(0);
        }
    }

    #[inline(always)]
    pub fn subtract(&mut self, other: Row<I>) {
        for (word, other) in self.words.as_mut().iter_mut().zip(other.words) {
            *word &= !other;
        }
    }
}

#[inline(always)]
fn members_of<I: Idx>(
    mut words: impl Iterator<Item = u64> + Clone,
) -> impl Iterator<Item = I> + Clone {
    let (mut word, mut end) = (0u64, 0);
    std::iter::from_fn(move || {
        while word == 0 {
            word = words.next()?;
            end += WORD;
        }
        let bit = word.trailing_zeros() as usize;
        word &= word - 1;
        Some(I::new(end - WORD + bit))
    })
}

/// One word of a set, for sets that are mostly empty.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Chunk<I> {
    word: usize,
    mask: u64,
    index: PhantomData<fn(I)>,
}

impl<I: Idx> Chunk<I> {
    /// Packs runs of `ids` that share a word. No id may be given twice.
    pub fn pack(ids: &[I]) -> impl Iterator<Item = Self> {
        ids.chunk_by(|a, b| a.index() / WORD == b.index() / WORD).map(|run| Self {
            word: run[0].index() / WORD,
            mask: run.iter().fold(0, |mask, id| mask | 1 << (id.index() % WORD)),
            index: PhantomData,
        })
    }

    /// How many members of `chunks` are in `set`.
    #[inline(always)]
    pub fn count_in(chunks: &[Self], set: Row<I>) -> u32 {
        chunks.iter().map(|chunk| (set.words[chunk.word] & chunk.mask).count_ones()).sum()
    }

    #[inline(always)]
    pub fn any_in(chunks: &[Self], set: Row<I>) -> bool {
        chunks.iter().any(|chunk| set.words[chunk.word] & chunk.mask != 0)
    }
}

/// One set of `C` for each `R`, in a single allocation.
#[derive(Clone, Debug)]
pub(crate) struct BitMatrix<R, C> {
    words: Vec<u64>,
    width: usize,
    rows: usize,
    index: PhantomData<fn(R, C)>,
}

impl<R, C> Default for BitMatrix<R, C> {
    fn default() -> Self {
        Self { words: Vec::new(), width: 0, rows: 0, index: PhantomData }
    }
}

impl<R: Idx, C: Idx> BitMatrix<R, C> {
    pub fn empty(rows: usize, columns: usize) -> Self {
        let width = columns.div_ceil(WORD);
        Self { words: vec![0; rows * width], width, rows, index: PhantomData }
    }

    /// Empties the matrix and resizes it, keeping the allocation.
    pub fn reset(&mut self, rows: usize, columns: usize) {
        (self.rows, self.width) = (rows, columns.div_ceil(WORD));
        self.words.clear();
        self.words.resize(rows * self.width, 0);
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    /// Appends an empty row.
    #[inline(always)]
    pub fn push_row(&mut self) -> R {
        self.rows += 1;
        self.words.resize(self.rows * self.width, 0);
        R::new(self.rows - 1)
    }

    /// Appends a copy of `row`, which must have this matrix's width.
    #[inline(always)]
    pub fn push_copy(&mut self, row: Row<C>) -> R {
        debug_assert_eq!(row.words.len(), self.width);
        self.rows += 1;
        self.words.extend_from_slice(row.words);
        R::new(self.rows - 1)
    }

    /// Appends a copy of one of its own rows.
    #[inline(always)]
    pub fn push_copy_of(&mut self, id: R) -> R {
        self.rows += 1;
        self.words.extend_from_within(id.index() * self.width..(id.index() + 1) * self.width);
        R::new(self.rows - 1)
    }

    /// Keeps the first `rows` rows.
    #[inline(always)]
    pub fn truncate(&mut self, rows: usize) {
        self.rows = self.rows.min(rows);
        self.words.truncate(self.rows * self.width);
    }

    #[inline(always)]
    pub fn row(&self, id: R) -> Row<'_, C> {
        Bits::from_words(&self.words[id.index() * self.width..][..self.width])
    }

    #[inline(always)]
    pub fn row_mut(&mut self, id: R) -> RowMut<'_, C> {
        Bits::from_words(&mut self.words[id.index() * self.width..][..self.width])
    }
}
