//! What the readers refuse for its size. `docs/pddl.md` lists the same numbers.

/// Bytes in one file, after decompression. Spans rely on this being below 4 GiB.
pub(crate) const FILE_BYTES: u64 = 256 << 20;
/// Words and lists in one file.
pub(crate) const TOKENS: usize = 25_000_000;
/// Lists inside one another. Every recursion over a formula relies on this for its stack.
pub(crate) const DEPTH: usize = 256;
/// Declared types and different `either` types together.
pub(crate) const TYPES: usize = 10_000;
/// Pairs of an object and a type that it belongs to.
pub(crate) const MEMBERSHIPS: usize = 100_000_000;
/// Variables in scope at one place.
pub(crate) const VARIABLES: usize = 1_000;
/// Formula nodes that the validator evaluates for one action, or for the goal.
pub(crate) const EVALUATIONS: u64 = 100_000_000;
/// Bits of a numerator or a denominator. Every finite 64-bit float fits.
pub(crate) const NUMBER_BITS: usize = 4096;
