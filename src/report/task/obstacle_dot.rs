//! Why a task has no plan, for Graphviz: a cluster for each picture of the page.

use crate::planning::explain::{Chain, Clash, End, Nearest, Reason, StateTree, Way};
use crate::report::{counted, escape};

const LACK: &str = r##"shape=plaintext, fontcolor="#c22f3d""##;
const ACTION: &str = "shape=box";
const CLASH: &str = r##"dir=none, style=dashed, color="#c22f3d", fontcolor="#c22f3d""##;
const MAX_GOALS: usize = 30;
const RELEVANT_ONLY: &str = "Actions and atoms that cannot serve the goal do not count";

/// The lines of the clusters. A count has none.
pub(super) fn clusters(reasons: &[(u32, Reason)]) -> Vec<String> {
    let mut lines = Vec::new();
    for (number, (_, reason)) in reasons.iter().enumerate() {
        let mut cluster = Cluster { number, lines: Vec::new() };
        let title = match reason {
            Reason::Chain(chain) => cluster.chain(chain),
            Reason::Clash(clash) => cluster.clash(clash),
            Reason::Nearest(nearest) => cluster.nearest(nearest),
            Reason::States(tree) => cluster.tree(tree),
            _ => continue,
        };
        lines.push(format!("subgraph cluster_reason{number} {{"));
        lines.push(format!(r##"  label="{title}"; style=rounded; color="#8792a2""##));
        lines.push("  edge [fontname=Helvetica, fontsize=9]".into());
        lines.extend(cluster.lines);
        lines.push("}".into());
    }
    lines
}

/// Each way to draw returns a title, which has no name in it.
struct Cluster {
    number: usize,
    lines: Vec<String>,
}

impl Cluster {
    /// Returns the node's identifier.
    fn node(&mut self, rows: &[impl AsRef<str>], style: &str) -> String {
        let id = format!("r{}_{}", self.number, self.lines.len());
        let rows = Vec::from_iter(rows.iter().map(|row| escape::dot(row.as_ref())));
        self.lines.push(format!(r#"  {id} [label="{}", {style}]"#, rows.join(r"\n")));
        id
    }

    fn edge(&mut self, from: &str, to: &str, label: &str, style: &str) {
        self.lines.push(format!(r#"  {from} -> {to} [label="{}" {style}]"#, escape::dot(label)));
    }

    fn chain(&mut self, Chain { lacks, actions, end }: &Chain) -> String {
        let ids = Vec::from_iter(lacks.iter().map(|lack| self.node(&[lack], LACK)));
        for (place, action) in actions.iter().enumerate() {
            let way = self.node(&[action.as_deref().unwrap_or("a rule")], ACTION);
            self.edge(&ids[place], &way, "comes from", "");
            match (ids.get(place + 1), end) {
                (Some(next), _) => self.edge(&way, next, "needs", ""),
                (_, End::Circle { place }) => self.edge(&way, &ids[*place], "needs", ""),
                (_, End::Rivals { atoms }) => {
                    let rivals = atoms.each_ref().map(|atom| self.node(&[atom], LACK));
                    rivals.iter().for_each(|rival| self.edge(&way, rival, "needs", ""));
                    self.edge(&rivals[0], &rivals[1], "", &format!("{CLASH}, constraint=false"));
                }
                _ => {}
            }
        }
        let end = match end {
            End::Unmade => "nothing makes the last of these true",
            End::Circle { .. } => "these needs form a circle",
            End::Rivals { .. } => "no state has both of the last needs",
            End::Unmet => "the last of these holds in no reachable state",
        };
        format!("A goal is never reached: {end}")
    }

    fn clash(&mut self, Clash { atoms, ways, hidden, pairs }: &Clash) -> String {
        let atoms = atoms.each_ref().map(|atom| self.node(&[atom], LACK));
        let mut way = |Way { name, is_action }: &Way| {
            self.node(&[if *is_action { name.clone() } else { format!("keeping {name}") }], ACTION)
        };
        let [left, right] = ways.each_ref().map(|ways| Vec::from_iter(ways.iter().map(&mut way)));
        left.iter().for_each(|way| self.edge(&atoms[0], way, "", "dir=back"));
        right.iter().for_each(|way| self.edge(way, &atoms[1], "", ""));
        for pair in pairs {
            let [one, other] = pair.places;
            self.edge(&left[one], &right[other], &pair.cause.join(" "), CLASH);
        }
        let title = "Each way to one atom clashes with each way to the other";
        match hidden[0] + hidden[1] {
            0 => title.into(),
            hidden => format!("{title}; {} left out", counted(hidden, "way")),
        }
    }

    fn nearest(&mut self, Nearest { goals, compared, is_whole, .. }: &Nearest) -> String {
        let letters = ('A'..).take(goals[0].1.len());
        let states = Vec::from_iter(letters.map(|it| self.node(&[format!("state {it}")], ACTION)));
        for (name, row) in goals.iter().take(MAX_GOALS) {
            let goal = self.node(&[name], "shape=plaintext");
            for (state, &has) in states.iter().zip(row) {
                self.edge(state, &goal, "", if has { r##"color="#0a7a5b""## } else { CLASH });
            }
        }
        let among = if *is_whole { "all" } else { "the first" };
        let title = format!(
            r"The nearest of {among} {}\n{RELEVANT_ONLY}\nEach lacks a goal, which is dashed",
            counted(*compared, "state")
        );
        match goals.len().saturating_sub(MAX_GOALS) {
            0 => title,
            hidden => format!("{title}; {} left out", counted(hidden, "goal")),
        }
    }

    fn tree(&mut self, StateTree { states, is_whole }: &StateTree) -> String {
        let ids = Vec::from_iter(states.iter().zip(1..).map(|(state, number)| {
            let (mut rows, difference) = (vec![format!("state {number}")], &state.difference);
            rows.extend(difference.added.iter().map(|atom| format!("+ {atom}")));
            rows.extend(difference.deleted.iter().map(|atom| format!("− {atom}")));
            rows.extend(difference.updated.iter().map(|(name, _, new)| format!("{name} = {new}")));
            rows.extend((state.hidden > 0).then(|| format!("and {} more", state.hidden)));
            rows.extend(state.barred.iter().map(|action| format!("the numbers rule out {action}")));
            self.node(&rows, "shape=box, style=rounded")
        }));
        for (place, state) in states.iter().enumerate() {
            if let Some((parent, action)) = &state.origin {
                self.edge(&ids[*parent], &ids[place], action, "");
            }
            let is_child = |it: usize| states[it].origin.as_ref().is_some_and(|it| it.0 == place);
            for &other in state.successors.iter().flatten().filter(|&&it| !is_child(it)) {
                self.edge(&ids[place], &ids[other], "", "style=dotted, constraint=false");
            }
        }
        let which = if *is_whole { "All" } else { "The first" };
        format!(r"{which} reachable states, by their changes: none meets the goal\n{RELEVANT_ONLY}")
    }
}
