// Draws why a task has no plan: a chain of lacks, a clash of two atoms, or the reachable states.

const paragraph = (...content) => element("p", {}, content);
const arrow = (text) => element("div", { class: "arrow" }, text);

/** What stands under the last link of a chain. */
function chainEnd({ lacks, end }) {
  const verdict = (...text) => element("div", { class: "verdict" }, text);
  if (end.kind === "circle") {
    return verdict("It needs ", plainChip(lacks[end.place]), ": these needs form a circle.");
  }
  if (end.kind === "rivals") {
    const [one, other] = end.atoms;
    return [
      arrow("needs both"),
      chips(namedChip(one, data.top, "rival", other), namedChip(other, data.top, "rival", one)),
      verdict("No reachable state has both."),
    ];
  }
  return verdict(end.kind === "unmade"
    ? "It is false at the start, and nothing makes it true."
    : "It holds in no reachable state.");
}

function drawChain(chain) {
  const { lacks, actions, end } = chain;
  const link = (lack, place) => [
    plainChip(lack, place === 0 ? "rival goal" : "rival"),
    place < actions.length && [
      arrow(actions[place] ? "would be added by" : "would be derived by"),
      plainChip(actions[place] ?? "a rule", "planned"),
      place + 1 < lacks.length && arrow("which needs"),
    ],
  ];
  const links = [lacks.map(link), chainEnd(chain)];
  const loop = end.kind === "circle" &&
    element("div", { class: "chain loop" }, links[0].splice(end.place), links.pop());
  return [
    paragraph("This goal is never reached.", actions.length > 0 &&
      " Every way to it lacks something; the picture follows one way, from need to need."),
    element("div", { class: loop ? "chain looped" : "chain" }, links, loop),
  ];
}

const clashWay = ({ name, is_action: isAction }) =>
  element("span", {}, !isAction && "keeping ", namedChip(name, data.top));

function wordsForPair(ways, { cause, deletes }) {
  const [atom, rival] = cause.map((name, at) => namedChip(name, data.top, "", cause[1 - at]));
  if (ways.every((way) => !way.is_action)) return "no earlier state has both";
  if (rival) return ["they need ", atom, " and ", rival, ", which are mutex too"];
  if (deletes.every(Boolean)) return ["each deletes ", atom, ", which the other uses"];
  if (!deletes.includes(true)) return ["they interfere on ", atom];
  const use = ways.every((way) => way.is_action) && ", which the other needs or adds";
  return [deletes[0] ? "the first" : "the second", " deletes ", atom, use];
}

function drawClash({ atoms, ways, hidden, pairs }) {
  const rows = Math.max(...ways.map((side) => side.length));
  const lines = pairs.map(({ places: [a, b] }) => `M0 ${a + 0.5}L1 ${b + 0.5}`);
  const sides = (content) => [0, 1].map((side) => element("div", {}, content(side)));
  const pairLine = (pair) => {
    const both = pair.places.map((place, side) => ways[side][place]);
    return element("li", {},
      clashWay(both[0]), " and ", clashWay(both[1]), ": ", wordsForPair(both, pair));
  };
  return [
    paragraph("These two atoms are ", element("dfn", {}, "mutex"), " for good: the initial state ",
      "lacks one, and each way to one clashes with each way to the other, so no step gives both."),
    element("div", { class: "figure" },
      element("div", { class: "clash" },
        element("div", { class: "ends" }, sides((side) =>
          ["Ways to ", namedChip(atoms[side], data.top, "rival", atoms[1 - side])])),
        element("div", { class: "ways", style: `--rows: ${rows}` },
          sides((side) => ways[side].map(clashWay)),
          shape("svg", { viewBox: `0 0 1 ${rows}`, preserveAspectRatio: "none" },
            shape("path", { d: lines.join("") }))),
        element("div", { class: "ends" },
          sides((side) => hidden[side] > 0 && note(`and ${hidden[side]} more`)))),
      element("div", {}, element("h3", {}, "Why each pair clashes"),
        element("ul", { class: "causes scroll" }, pairs.map(pairLine)))),
  ];
}

function drawNearest({ goals, paths, compared, is_whole: isWhole }) {
  const letter = (place) => "ABCDE"[place];
  const mark = (has) => element("td", { class: has ? "has" : "lacks" }, has ? "✓" : "✗");
  const path = ([actions, more], place) => element("li", {}, element("b", {}, letter(place)),
    actions.length > 0 ? " after " : " is the initial state",
    actions.map((name) => [plainChip(name), " "]), more > 0 && `and ${more} more`);
  return [
    paragraph("No state has all of these goals. Each column is a state that comes nearest, among ",
      isWhole ? `the ${counted(compared, "state")} that can be reached.`
        : `the first ${counted(compared, "reachable state")}; others may come nearer.`),
    element("div", { class: "figure" },
      element("div", { class: "scroll" }, element("table", { class: "nearest" },
        element("tr", {}, element("th", {}, "Goal"),
          paths.map((_, place) => element("th", {}, letter(place)))),
        goals.map(([name, row]) =>
          element("tr", {}, element("td", {}, namedChip(name, data.top)), row.map(mark))))),
      element("ul", { class: "causes scroll" }, paths.map(path))),
  ];
}

function stateCard({ origin, difference, hidden, successors, barred }, number, others) {
  const isDeadEnd = successors?.length === 0;
  return element("div", { class: isDeadEnd ? "branch dead" : "branch" },
    chips(element("b", {}, `State ${number}`),
      origin ? ["after", plainChip(origin[1], "planned")] : "at the start"),
    origin && chips(differenceChips(difference), hidden > 0 && `and ${hidden} more`),
    barred.length > 0 && chips("The numbers rule out", barred.map((name) => plainChip(name))),
    others.length > 0 && note(`It can go on to state ${others.join(" or ")}.`),
    isDeadEnd && element("div", { class: "verdict" }, "A dead end."),
    !successors && note("What else follows is not shown."));
}

function drawStates({ states, is_whole: isWhole }) {
  const childrenOf = (place) => [...states.keys()].filter((it) => states[it].origin?.[0] === place);
  const downwards = (place) => [place, ...childrenOf(place).flatMap(downwards)];
  const order = downwards(0);
  const numberOf = (place) => order.indexOf(place) + 1;
  function drawBranch(place) {
    const children = childrenOf(place);
    const others = (states[place].successors ?? []).filter((it) => !children.includes(it));
    return [
      stateCard(states[place], numberOf(place), others.map(numberOf).sort((a, b) => a - b)),
      // An only child stands under its parent, so that a long path takes no width.
      children.length === 1 ? drawBranch(children[0])
        : children.map((child) => element("div", { class: "fork" }, drawBranch(child))),
    ];
  }
  return [
    paragraph(isWhole ? "These are all the states that can be reached, and none meets the goal."
      : "No reachable state meets the goal. They are too many to draw; these are the first."),
    element("div", { class: "tree" }, drawBranch(0)),
  ];
}

/** For each picture, its heading if another comes before it, and how to draw it. */
const OBSTACLES = {
  chain: ["The goal that is never reached", drawChain],
  clash: ["Why no state has both", drawClash],
  nearest: ["The nearest states", drawNearest],
  states: ["The reachable states", drawStates],
};

