//! Limits as people write them: `10`, `5m`, `2G`.

use std::num::NonZeroU64;
use std::time::Duration;

const SECONDS: [(&[&str], f64); 5] = [
    (&["ms"], 0.001),
    (&["", "s", "sec"], 1.0),
    (&["m", "min"], 60.0),
    (&["h"], 3600.0),
    (&["d"], 86_400.0),
];

const MEBIBYTES: [(&[&str], f64); 4] = [
    (&["k", "kb", "kib"], 1.0 / 1024.0),
    (&["", "m", "mb", "mib"], 1.0),
    (&["g", "gb", "gib"], 1024.0),
    (&["t", "tb", "tib"], 1024.0 * 1024.0),
];

/// Reads a `--time-limit`.
pub fn parse_time(text: &str) -> Result<Duration, &'static str> {
    amount(text, &SECONDS)
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("expected a positive number of seconds, or a time such as 500ms, 30s, 5m, 2h or 1d")
}

/// Reads a `--memory-limit`, and rounds it down to whole MiB.
pub fn parse_mebibytes(text: &str) -> Result<NonZeroU64, &'static str> {
    amount(text, &MEBIBYTES)
        .and_then(|mebibytes| NonZeroU64::new(mebibytes as u64))
        .ok_or("expected a number of MiB, or a size such as 512M or 2G; the least is 1M")
}

pub fn bytes(mebibytes: NonZeroU64) -> u64 {
    mebibytes.get().saturating_mul(1 << 20)
}

/// A positive number, times the factor of its unit.
fn amount(text: &str, units: &[(&[&str], f64)]) -> Option<f64> {
    let text = text.to_ascii_lowercase();
    let number = text.trim_end_matches(|letter: char| letter.is_ascii_alphabetic());
    let (_, factor) = units.iter().find(|(names, _)| names.contains(&&text[number.len()..]))?;
    let number = number.trim_end().parse::<f64>().ok()?;
    (number > 0.0).then_some(number * factor)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times() {
        let cases =
            [("10", 10.0), ("1e2", 100.0), ("250ms", 0.25), ("1.5M", 90.0), ("2 h", 7200.0)];
        for (text, seconds) in cases {
            assert_eq!(parse_time(text), Ok(Duration::from_secs_f64(seconds)), "{text}");
        }
        for text in ["", "0", "0s", "-1m", "m", "inf", "nan", "5G", "1h30m", "1e99", "1,5"] {
            assert!(parse_time(text).is_err(), "{text}");
        }
    }

    #[test]
    fn sizes() {
        for (text, mebibytes) in [("300", 300), ("2G", 2048), ("1.5gb", 1536), ("4100KiB", 4)] {
            assert_eq!(parse_mebibytes(text).map(NonZeroU64::get), Ok(mebibytes), "{text}");
        }
        for text in ["", "0", "512K", "-2G", "2X", "5s", "100B", "inf"] {
            assert!(parse_mebibytes(text).is_err(), "{text}");
        }
        assert_eq!(parse_mebibytes("1e30T").map(bytes), Ok(u64::MAX));
    }
}
