//! Towers of Hanoi. With three pegs and one hand, every legal position leads to every other.

use super::writer::ProblemWriter;
use super::{HANOI, SizeError, TaskText, require};

/// The discs are to form a tower on the last peg.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Hanoi {
    discs: u32,
    pegs: u32,
    hands: u32,
    seed: Option<u64>,
}

impl Hanoi {
    /// The discs start as a tower on the first peg.
    pub fn new(discs: u32, pegs: u32, hands: u32) -> Self {
        Self { discs, pegs, hands, seed: None }
    }

    /// Each disc starts on a random peg.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed: Some(seed), ..self }
    }

    /// Writes the task.
    ///
    /// # Errors
    ///
    /// Without a disc, a hand and three pegs, or if the problem would be too large to read.
    pub fn generate(&self) -> Result<TaskText, SizeError> {
        let Self { discs, pegs, hands, seed } = *self;
        require(discs >= 1 && hands >= 1 && pegs >= 3, "hanoi needs a disc, a hand and 3 pegs")?;
        let sizes = format!("d{discs}-p{pegs}-h{hands}");
        let [disc_count, peg_count, hand_count] = [discs, pegs, hands].map(u128::from);
        let facts = (disc_count + 1) * (disc_count / 2 + peg_count + 2) + hand_count;
        let mut out = ProblemWriter::with_room_for(facts)?;
        let discs = out.objects("disc", 1..=discs, "disc");
        let pegs = out.objects("peg", 1..=pegs, "peg");
        let hands = out.objects("hand", 1..=hands, "hand");
        for (size, disc) in discs.iter().enumerate() {
            for support in discs[size + 1..].iter().chain(&pegs) {
                out.fact(format_args!("fits {disc} {support}"));
            }
        }
        let mut random = seed.map(fastrand::Rng::with_seed);
        let mut tops: Vec<_> = pegs.iter().collect();
        for disc in discs.iter().rev() {
            let peg = random.as_mut().map_or(0, |random| random.u32(..self.pegs) as usize);
            out.fact(format_args!("on {disc} {}", std::mem::replace(&mut tops[peg], disc)));
        }
        tops.iter().for_each(|top| out.fact(format_args!("clear {top}")));
        hands.iter().for_each(|hand| out.fact(format_args!("free {hand}")));
        for (disc, support) in discs.iter().zip(discs[1..].iter().chain(pegs.last())) {
            out.goal(format_args!("on {disc} {support}"));
        }
        Ok(out.finish(HANOI, &sizes, seed))
    }
}
