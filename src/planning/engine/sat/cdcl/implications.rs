//! The binary clauses, as the literals that each literal implies.
//!
//! They are nine tenths of a planning formula, and reading them is most of the solver's time. So an
//! implication takes four bytes, and all lists share one vector. A list has room up to the next
//! power of two, and moves to the end when that is full.

use crate::index::IdVec;
use crate::literal::Lit;

#[derive(Clone, Copy, Default)]
struct Span {
    start: u32,
    len: u32,
}

#[derive(Default)]
pub(super) struct Implications {
    spans: IdVec<Lit, Span>,
    implied: Vec<Lit>,
}

impl Implications {
    pub fn grow(&mut self, variables: usize) {
        self.spans.grow(Span::default(), 2 * variables);
    }

    #[inline(always)]
    pub fn of(&self, literal: Lit) -> &[Lit] {
        let Span { start, len } = self.spans[literal];
        &self.implied[start as usize..][..len as usize]
    }

    pub fn add_clause(&mut self, one: Lit, other: Lit) {
        self.push(!one, other);
        self.push(!other, one);
    }

    fn push(&mut self, from: Lit, to: Lit) {
        let span = &mut self.spans[from];
        if span.len == room(span.len) {
            let (old, start) = (span.start as usize, self.implied.len());
            self.implied.extend_from_within(old..old + span.len as usize);
            self.implied.resize(start + room(span.len + 1) as usize, to);
            span.start = start as u32;
        }
        self.implied[(span.start + span.len) as usize] = to;
        span.len += 1;
    }

    /// Keeps the clauses whose literals are both `is_open`, and closes the gaps between the lists.
    pub fn compact(&mut self, is_open: impl Fn(Lit) -> bool) {
        let mut kept = Vec::new();
        for literal in self.spans.ids() {
            let start = kept.len();
            if is_open(literal) {
                kept.extend(self.of(literal).iter().filter(|&&it| is_open(it)));
            }
            let len = (kept.len() - start) as u32;
            kept.resize(start + room(len) as usize, literal);
            self.spans[literal] = Span { start: start as u32, len };
        }
        self.implied = kept;
    }
}

fn room(len: u32) -> u32 {
    if len == 0 { 0 } else { len.next_power_of_two().max(2) }
}
