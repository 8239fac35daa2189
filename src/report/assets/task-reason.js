// Puts into words and bars why a number of steps is too few.

const goalChips = (goals, level) => chips(goals.map((goal) => namedChip(goal, level)));

function cliqueCard({ actions, kept, contribution }, index, level) {
  const members = [
    [...new Set(actions)].map((name) => namedChip(name, level)),
    kept.map((name) => element("span", {}, "keeping ", namedChip(name, level - 1))),
  ];
  return element("div", { class: "clique" }, element("h3", {}, `Clique ${index + 1} gives at most ${contribution}`), chips(members));
}

const firstChips = ({ first, count }, level, joint) => [
  first.map((name, index) => [index > 0 && joint, namedChip(name, level)]),
  count > first.length && `${joint}${count - first.length} more`,
];

function machineCard({ name, actions, steps: [first, last], capacity }, index, level) {
  const when = first === last ? `, in step ${first}` : `, in steps ${first} to ${last}`;
  return element("div", { class: "clique" },
    element("h3", {}, `${name ?? `Machine ${index + 1}`} does at most ${capacity}`, level !== null && when),
    chips(firstChips(actions, level ?? data.top, "")));
}

function pace(gap) {
  if (gap === null) return "A machine can do only one of them.";
  return gap === 1 ? "A machine can do one of them in a step." : `Two jobs on one machine are at least ${gap} steps apart.`;
}

const REASONS = {
  absent: ({ goals, level }) => [
    element("p", {}, `Level ${level} of the graph does not yet hold ${goals.length === 1 ? "this goal" : "these goals"}.`),
    goalChips(goals, level),
  ],
  mutex: ({ goals, level }) => [
    element("p", {}, "These two goals are ", element("dfn", {}, "mutex"),
      ` at level ${level}: ${counted(level, "step")} cannot make both true. `,
      "Choose one to see why."),
    chips(goals.map((goal, place) => namedChip(goal, level, "", goals[1 - place]))),
  ],
  events: ({ events, earliest, level }) => [
    element("p", {}, "Every plan makes these atoms true, and no step can do so for two of them: they form a clique in time."),
    definition("A ", "clique", " is a set in which any two members exclude each other."),
    chips(events.map(({ atom, is_return: again }) => element("span", {}, namedChip(atom, level), again && " again"))),
    countBars(events.length, "events each need a step of their own,", Math.max(0, level + 1 - earliest),
      earliest > 1 ? `can have one, since none can come before step ${earliest}.` : "can have one."),
  ],
  jobs: ({ jobs, gap, machines, level }) => [
    element("p", {}, `Every plan has to do these jobs, each by making an atom true. ${pace(gap)}`),
    chips(jobs.map((atoms) => element("span", { class: "job" }, firstChips(atoms, level ?? data.top, " or ")))),
    countBars(jobs.length, jobs.length === 1 ? "job needs a machine," : "jobs need a machine,",
      machines.reduce((sum, machine) => sum + machine.capacity, 0),
      machines.length === 0 ? "can have one in time." : `at most fit on ${counted(machines.length, "machine")}.`),
    element("div", { class: "cliques" }, machines.map((machine, index) => machineCard(machine, index, level))),
  ],
  count: ({ goals, goalCount, cliques, level }) => [
    element("p", {}, `Step ${level} would have to add or keep each of these goals, and it can hold only one member of each clique of mutex supporters.`),
    supporterTerm(),
    definition("A ", "clique",
      " is a set of supporters of which any two are mutex: they cannot share a step."),
    goalChips(goals, level),
    countBars(goalCount, "goals need a supporter,", cliques.reduce((sum, clique) => sum + clique.contribution, 0),
      `at most can get one from ${counted(cliques.length, "clique")}.`),
    element("div", { class: "cliques" }, cliques.map((clique, index) => cliqueCard(clique, index, level))),
  ],
  search: ({ goals, level }) => [
    element("p", {}, `A search found that ${counted(level, "step")} cannot reach `,
      goals.length === 0 ? "the goal." : goals.length === 1 ? "this goal." : "these goals together."),
    goalChips(goals, level),
  ],
};

/** The first reason is the one that counts. A second says how far one gets without a search. */
function heading(level, index) {
  if (level === null) return "Why is there no plan?";
  return index === 0 ? `Why not in ${counted(level, "step")}?` : `Ruled out without a search: ${counted(level, "step")}`;
}

function describeReason(reason, index) {
  const [title, draw] = OBSTACLES[reason.kind] ?? [null, REASONS[reason.kind]];
  return element("div", { class: reason.level === null ? "obstacle" : "" },
    element("h2", {}, (index > 0 && title) || heading(reason.level, index)),
    reason.kind === "states" && index > 0
      ? element("details", {}, element("summary", {}, counted(reason.states.length, "state")),
        draw(reason))
      : draw(reason),
    reason === data.reasons.find(({ kind }) => kind === "nearest" || kind === "states") &&
      note("Actions and atoms that cannot serve the goal do not count."),
    reason.goalCount > reason.goals?.length && note(`Only ${reason.goals.length} of these ${reason.goalCount} goals are named.`));
}

