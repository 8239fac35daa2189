//! Maps values to places along an axis, and chooses its ticks.

/// No process starts and ends faster than a millisecond.
const LEAST_EXPONENT: i32 = -3;
/// Where the times end, on an axis whose last place is kept for unsolved tasks.
const END_OF_TIMES: f64 = 0.82;
const UNSOLVED_PLACE: f64 = 0.96;

pub(super) struct Axis {
    pub title: String,
    /// Values with their labels.
    pub ticks: Vec<(f64, String)>,
    range: (f64, f64),
    logarithmic: bool,
    has_unsolved: bool,
}

impl Axis {
    /// From 0 to at least `most`, in round steps.
    pub fn count(title: String, most: usize) -> Self {
        let mut round = (0..).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_usize.pow(power)));
        let step = round.find(|step| most <= step * 10).unwrap_or(1);
        let end = most.max(1).next_multiple_of(step);
        let ticks = (0..=end).step_by(step).map(|tick| (tick as f64, tick.to_string())).collect();
        Self { title, ticks, range: (0.0, end as f64), logarithmic: false, has_unsolved: false }
    }

    /// From the power of ten below `least` to `most`.
    pub fn logarithmic(title: String, least: f64, most: f64) -> Self {
        let first = (least.log10().floor() as i32).max(LEAST_EXPONENT);
        let most = most.max(10_f64.powi(first + 1));
        let tick = |exponent: i32| {
            let (value, decimals) = (10_f64.powi(exponent), (-exponent).max(0) as usize);
            (value, format!("{value:.decimals$}"))
        };
        let ticks = (first..=most.log10().floor() as i32).map(tick).collect();
        let range = (f64::from(first), most.log10());
        Self { title, ticks, range, logarithmic: true, has_unsolved: false }
    }

    /// Adds a place for infinity, apart from the rest.
    pub fn with_unsolved(mut self) -> Self {
        self.ticks.push((f64::INFINITY, "unsolved".into()));
        Self { has_unsolved: true, ..self }
    }

    /// Where `value` lies, from 0 to 1.
    pub fn place(&self, value: f64) -> f64 {
        if value == f64::INFINITY {
            return UNSOLVED_PLACE;
        }
        let scaled = if self.logarithmic { value.log10() } else { value };
        let place = ((scaled - self.range.0) / (self.range.1 - self.range.0)).clamp(0.0, 1.0);
        if self.has_unsolved { place * END_OF_TIMES } else { place }
    }
}
