//! Finds the last plan in a planner's log.

use std::ops::Range;

use super::line;

/// How a plan in a log is told from what follows it.
#[derive(Clone, Copy)]
enum End {
    /// At a line that starts with one of these.
    Before(&'static [&'static str]),
    /// The same, for Fast Downward, whose opening also ends a search that failed.
    AfterCosts,
    /// At a line without a time stamp. The opening is in a comment, so it may mean nothing.
    AfterStamps,
    /// At a line that is indented less.
    AfterIndentation,
}

/// What a log says just before a plan.
const OPENINGS: [(&str, End); 12] = [
    ("ff: found legal plan as follows", End::Before(&["time spent:", "plan cost:"])),
    ("ff: goal can be simplified to true", End::Before(&[""])),
    // Madagascar
    ("plan found:", End::Before(&["total time", "cost of the plan"])),
    // LPG
    (
        "time: (action) [action duration",
        End::Before(&["solution number:", "solution found:", "metricvalue", "metric_value"]),
    ),
    ("actual search time:", End::AfterCosts),
    // ENHSP
    ("problem solved", End::Before(&["plan-length"])),
    ("found plan:", End::Before(&["plan-length"])),
    // pddl4j
    ("found plan as follows", End::Before(&["time spent", "plan total cost"])),
    // POPF and OPTIC
    ("; plan found with metric", End::AfterStamps),
    ("; solution found", End::AfterStamps),
    // unified-planning
    ("sequentialplan:", End::AfterIndentation),
    ("timetriggeredplan:", End::AfterIndentation),
];

/// A plan starts within so many lines of its opening.
const NEAREST_LINES: usize = 20;

pub(super) enum Content<'a> {
    /// The lines of the last plan, or all lines of what is no log.
    Plan {
        places: Range<usize>,
        /// Whether an action without arguments may stand as a bare word.
        has_bare_names: bool,
    },
    /// A log whose searches all failed, with the line that ends the last.
    NoPlan(&'a str),
}

pub(super) fn content<'a>(lines: &[&'a str]) -> Content<'a> {
    let mut failed_search = None;
    for (place, &line) in lines.iter().enumerate().rev() {
        let Some(end) = opening(line) else { continue };
        let rest = &lines[place + 1..];
        if let Some(length) = end.plan_length(rest) {
            let has_bare_names = matches!(end, End::AfterIndentation);
            return Content::Plan { places: place + 1..place + 1 + length, has_bare_names };
        }
        failed_search = failed_search.or(matches!(end, End::AfterCosts).then_some(line));
    }
    let whole = Content::Plan { places: 0..lines.len(), has_bare_names: false };
    failed_search.map_or(whole, Content::NoPlan)
}

fn opening(line: &str) -> Option<End> {
    let content = without_comment(line);
    let opens = |&&(opening, _): &&(&str, End)| match opening {
        // These words could be part of an action.
        "problem solved" => content == opening,
        _ if opening.starts_with(';') => line.contains(opening),
        _ => content.contains(opening),
    };
    OPENINGS.iter().find(opens).map(|&(_, end)| end)
}

fn without_comment(line: &str) -> &str {
    line.split(';').next().unwrap_or(line).trim()
}

impl End {
    /// How many of `lines` hold the plan. `None` if there is none.
    fn plan_length(self, lines: &[&str]) -> Option<usize> {
        let until = |is_past: &dyn Fn(&str) -> bool| {
            lines.iter().position(|line| is_past(line)).unwrap_or(lines.len())
        };
        let before = |ends: &[&str]| {
            until(&|line| ends.iter().any(|end| line.trim_start().starts_with(end)))
        };
        let has_content = |line: &str| !without_comment(line).is_empty();
        // Asking only the nearest lines keeps a file of many openings from costing its square.
        let first = lines.iter().copied().take(NEAREST_LINES).find(|line| has_content(line));
        match self {
            Self::Before(ends) => Some(before(ends)),
            Self::AfterCosts => {
                let first = first?;
                let is_plan =
                    first.contains("plan length:") || line::without_cost(first.trim()).is_some();
                is_plan.then(|| before(&["[t=", "plan length:"]))
            }
            Self::AfterStamps => {
                let is_plan = first.is_some_and(|first| line::time(first).is_some())
                    || lines.first().is_some_and(|line| line.starts_with("; states evaluated"));
                is_plan.then(|| until(&|line| has_content(line) && line::time(line).is_none()))
            }
            Self::AfterIndentation => {
                let indentation = |line: &str| line.len() - line.trim_start().len();
                let depth = first.map_or(0, indentation);
                Some(until(&|line| has_content(line) && indentation(line) < depth))
            }
        }
    }
}
