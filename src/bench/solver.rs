//! A solver as an experiment describes it: a configuration of cliqueplan, or an outside command.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::{Kind, Measure, Outcome, template};

/// A `[[solver]]` table.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Solver {
    pub name: String,
    /// The flags of a configuration of cliqueplan.
    args: Option<Vec<String>>,
    /// Runs before `command`, in the same folder and within the same limits.
    prepare: Option<Vec<String>>,
    command: Option<Vec<String>>,
    version_command: Option<Vec<String>>,
    optimal: Option<Measure>,
    /// Whether only a name was given, which may then stand for flags.
    #[serde(skip)]
    is_shorthand: bool,
    /// Exit statuses, where they mean something else than by default.
    #[serde(default)]
    exits: BTreeMap<String, Outcome>,
    /// Text on standard output by which the solver claims that there is no solution.
    pub unsolvable_says: Option<String>,
}

impl Solver {
    /// A configuration of cliqueplan.
    pub fn own(name: &str, args: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let args = Some(args.into_iter().map(Into::into).collect());
        Self { name: name.to_owned(), args, ..Self::default() }
    }

    /// The configuration of cliqueplan that `name` stands for.
    pub fn shorthand(name: &str) -> Self {
        Self { name: name.to_owned(), is_shorthand: true, ..Self::default() }
    }

    /// The solvers of an experiment that names none.
    pub fn defaults(kind: Kind) -> Vec<Self> {
        match kind {
            Kind::Planning => ["none", "projection", "strong"].map(Self::shorthand).into(),
            Kind::Sat => vec![Self::own("cliqueplan", [""; 0])],
        }
    }

    /// Plain Graphplan, the paper's method, and the backward engine with all that it adds.
    pub fn from_graphplan_to_full() -> Vec<Self> {
        vec![
            Self::own("plain", ["--without", "learning", "--consistency", "none"]),
            Self::own("paper", ["--without", "learning", "--consistency", "projection"]),
            Self::own("full", ["--engine", "backward"]),
        ]
    }

    /// Refuses a table that cannot mean what its writer wanted.
    pub fn check(&self) -> Result<(), String> {
        let commands = [&self.prepare, &self.command, &self.version_command];
        let describes_command = commands.iter().any(|command| command.is_some())
            || self.optimal.is_some()
            || self.unsolvable_says.is_some()
            || !self.exits.is_empty();
        let fault = if self.name.trim().is_empty() {
            "a solver's name cannot be empty"
        } else if self.args.is_some() && describes_command {
            "`args` makes this a configuration of cliqueplan, which takes only `name` besides"
        } else if self.is_own() && describes_command {
            "an outside solver needs a `command`"
        } else if commands.into_iter().flatten().any(Vec::is_empty) {
            "a command needs at least the name of a program"
        } else if self.exits.keys().any(|status| status.parse::<u8>().is_err()) {
            "the keys of `exits` are exit statuses, from 0 to 255"
        } else if self.unsolvable_says.as_deref() == Some("") {
            "`unsolvable_says` cannot be empty"
        } else {
            let mut words = commands.into_iter().chain([&self.args]).flatten().flatten();
            return words.try_for_each(|word| template::check(word));
        };
        Err(fault.to_owned())
    }

    pub fn is_own(&self) -> bool {
        self.command.is_none()
    }

    fn flags_of_name(&self, kind: Kind) -> Vec<&str> {
        match self.name.as_str() {
            _ if !self.is_shorthand || kind != Kind::Planning => Vec::new(),
            engine @ ("backward" | "sat") => vec!["--engine", engine],
            mode @ ("none" | "projection" | "strong") => {
                vec!["--engine", "backward", "--consistency", mode]
            }
            _ => Vec::new(),
        }
    }

    /// Whether it runs with no flags, under a name that may suggest some.
    pub fn is_default_in_disguise(&self, kind: Kind) -> bool {
        let has_flags = self.args.is_some() || !self.flags_of_name(kind).is_empty();
        self.is_own() && !has_flags && !["auto", "default", "cliqueplan"].contains(&&*self.name)
    }

    /// The commands of a run, in order, with their placeholders.
    pub fn commands(&self, kind: Kind) -> Vec<Vec<String>> {
        let own: &[&str] = match kind {
            Kind::Planning => &["{cliqueplan}", "plan", "{domain}", "{problem}", "--json"],
            Kind::Sat => &["{cliqueplan}", "sat", "solve", "{formula}"],
        };
        let own = own.iter().copied().chain(self.flags_of_name(kind)).map(str::to_owned);
        let own = own.chain(self.args.iter().flatten().cloned());
        let last = self.command.clone().unwrap_or_else(|| own.collect());
        self.prepare.iter().cloned().chain([last]).collect()
    }

    pub fn version_command(&self) -> Option<Vec<String>> {
        let own = || vec!["{cliqueplan}".into(), "--version".into()];
        if self.is_own() { Some(own()) } else { self.version_command.clone() }
    }

    pub fn optimal(&self, kind: Kind) -> Option<Measure> {
        if self.is_own() && kind == Kind::Planning {
            (!self.accepts_unproven_plans()).then_some(Measure::Steps)
        } else {
            self.optimal
        }
    }

    /// Whether its flags hold `--accept best` or `--accept first`, in either spelling.
    fn accepts_unproven_plans(&self) -> bool {
        let words = self.args.iter().flatten().flat_map(|word| word.split('='));
        words.skip_while(|&word| word != "--accept").nth(1).is_some_and(|plan| plan != "shortest")
    }

    pub fn mentions(&self, kind: Kind, placeholder: &str) -> bool {
        let commands = self.commands(kind);
        let mut names = commands.iter().flatten().flat_map(|word| template::placeholders(word));
        names.any(|name| name == placeholder)
    }

    /// What an exit status claims: by default as in Fast Downward, or in the SAT competition.
    /// [`Outcome::Solved`] says only that an answer is to be looked for.
    pub fn claim(&self, kind: Kind, status: i32) -> Outcome {
        let default = match (kind, status) {
            (_, 0) | (Kind::Sat, 10) => Outcome::Solved,
            (Kind::Sat, 20) | (Kind::Planning, 10 | 11) => Outcome::Unsolvable,
            (Kind::Planning, 12 | 13 | 34 | 37) => Outcome::GaveUp,
            (Kind::Planning, 20 | 22 | 24) => Outcome::MemoryOut,
            (Kind::Planning, 21 | 23) => Outcome::Timeout,
            _ => Outcome::Crash,
        };
        self.stated(status).unwrap_or(default)
    }

    /// The limit at which Fast Downward ends so after it has found a plan. Without a plan these
    /// statuses stay what they are to most programs: errors.
    pub fn limit_after_plan(&self, status: i32) -> Option<Outcome> {
        match status {
            _ if self.stated(status).is_some() => None,
            1 | 3 => Some(Outcome::MemoryOut),
            2 => Some(Outcome::Timeout),
            _ => None,
        }
    }

    fn stated(&self, status: i32) -> Option<Outcome> {
        self.exits.iter().find(|(key, _)| key.parse() == Ok(status)).map(|(_, &outcome)| outcome)
    }
}
