// Draws the plan, and one step of the graph between its two levels.

/** The graph's step, the chosen node with its level or step, and the mutex that was asked for. */
const view = { step: 1, node: null, level: 0, rival: null };
/** The step after which the state is shown. It can be 0, and past the end of the graph. */
let moment = 0;

function showMoment(step) {
  moment = Math.min(step, data.plan.length);
  drawState(moment);
  const cards = [...document.querySelectorAll(".step")];
  cards.forEach((card, index) => card.classList.toggle("current", index === moment));
  if (cards.length === 0) return;
  const { offsetTop: top, offsetHeight: height, parentNode: timeline } = cards[moment];
  const least = top + height - timeline.clientHeight;
  timeline.scrollTop = Math.min(top, Math.max(timeline.scrollTop, least));
}

function showStep(step) {
  Object.assign(view, { step: Math.min(Math.max(step, 1), Math.max(1, data.top)), node: null });
  showMoment(step);
  if (hasGraph) draw();
}

/** An atom is in two steps, so the view moves only if it has to. */
function choose(node, level, rival) {
  const stays = !node.is_action && level === view.step - 1;
  Object.assign(view, { node, level, rival, step: stays ? view.step : Math.max(1, level) });
  const hadFocus = byId("levels").contains(document.activeElement);
  const isFromAbove = byId("reason").contains(document.activeElement);
  showMoment(view.step);
  draw();
  const chip = byId("levels").querySelector(".chosen");
  if (hadFocus) chip?.focus({ preventScroll: true });
  if (isFromAbove) byId("explorer").scrollIntoView();
  chip?.scrollIntoView({ block: "nearest", inline: "nearest" });
}

/** The lines to draw, as `[from, its column, to]`: those of the choice, or of the plan. */
function links() {
  const { step, node, level } = view;
  const needs = (action) => action.needs.map((atom) => [atom, 0, action]);
  const adds = (action) => action.adds.map((atom) => [action, 1, atom]);
  const whole = (action) => [...needs(action), ...adds(action)];
  if (!node) return plannedIn(step).flatMap(whole);
  if (node.is_action) return whole(node);
  if (level < step) return node.users.filter((action) => matters(action, step)).map((action) => [node, 0, action]);
  return node.supporters.filter((action) => exists(action, step)).map((action) => [action, 1, node]);
}

/** The nodes of column `place`, the plan's first. Each keeps its place whatever is chosen. */
function columnMembers(place, linked) {
  const level = place === 0 ? view.step - 1 : view.step;
  const planned = plannedIn(view.step);
  const inPlan = new Set(place === 1 ? planned : planned.flatMap((action) => (place === 0 ? action.needs : action.adds)));
  const rank = (node) => (inPlan.has(node) ? 0 : !matters(node, level) ? 3 : node.is_goal ? 1 : 2);
  const text = byId("search").value.trim().toLowerCase();
  const belongs = (node) => node.is_action === (place === 1) &&
    (rank(node) < 3 || linked.has(node) || (node === view.node && level === view.level));
  const known = nodes.filter(belongs);
  const members = known.filter((node) => node.name.includes(text)).sort((a, b) => rank(a) - rank(b) || byName(a, b));
  return { level, members, inPlan, total: known.length + data.hidden[place % 2][level] };
}

const countedActions = (count) => (!data.hasCases ? counted(count, "action")
  : count === 1 ? "1 action or case" : `${counted(count, "action")} and cases`);

function drawColumn(place, lines) {
  const linked = new Set(lines.flatMap(([from, column, to]) => (column === place ? [from] : column + 1 === place ? [to] : [])));
  const { level, members, inPlan, total } = columnMembers(place, linked);
  const beside = view.node && level === view.level;
  const kind = (node) => [
    beside && node === view.node ? "chosen" : beside && areMutex(view.node, node, level) ? "rival"
      : view.node && linked.has(node) ? "related" : inPlan.has(node) && "planned",
    node.is_goal && "goal",
    !exists(node, level) && "absent",
  ].filter(Boolean).join(" ");
  const chipOf = new Map(members.map((node) => [node, nodeChip(node, level, kind(node))]));
  const title = (place === 1 ? `Step ${level} · ${countedActions(total)}` : `Level ${level} · ${counted(total, "atom")}`) +
    (members.length < total ? `, ${members.length} shown` : "");
  return { chipOf, box: element("div", { class: "level" }, element("h3", {}, title), [...chipOf.values()]) };
}

function curve(from, to) {
  const [x1, y1] = [from.offsetLeft + from.offsetWidth, from.offsetTop + from.offsetHeight / 2];
  const [x2, y2] = [to.offsetLeft, to.offsetTop + to.offsetHeight / 2];
  return `M${x1} ${y1}C${(x1 + x2) / 2} ${y1} ${(x1 + x2) / 2} ${y2} ${x2} ${y2}`;
}

function drawLevels() {
  const lines = links();
  const columns = (data.top > 0 ? [0, 1, 2] : [0]).map((place) => drawColumn(place, lines));
  const wires = shape("path", { class: view.node ? "related" : "planned" });
  byId("levels").replaceChildren(element("div", { class: "levels" }, shape("svg", {}, wires), columns.map(({ box }) => box)));
  const ends = lines.map(([from, place, to]) => [columns[place]?.chipOf.get(from), columns[place + 1]?.chipOf.get(to)]);
  wires.setAttribute("d", ends.filter(([from, to]) => from && to).map(([from, to]) => curve(from, to)).join(""));
}

function legend() {
  const entry = (kind, text) => element("span", { class: `chip ${kind}` }, text);
  return [
    element("h2", {}, "Choose an atom or an action"),
    note("Level k holds the atoms that may be true after k steps. Two are mutex if they cannot both be. ",
      "Only what can still serve the goal is listed. ",
      nodes.some(({ name }) => !name.endsWith(")")) && "A case is a conditional effect or an alternative of its action."),
    chips(entry("planned", "in the plan"), entry("goal", "goal"), entry("related", "linked to the choice"), entry("rival", "mutex with it")),
  ];
}

function draw() {
  byId("step").value = view.step;
  byId("earlier").disabled = view.step <= 1;
  byId("later").disabled = view.step >= data.top;
  drawLevels();
  if (view.node) showChoice(() => showStep(view.step), describe(view.node, view.level, view.rival));
  else showChoice(null, legend());
}

const stepCard = (names, step) => element("div", { class: "step" },
  element("button", { class: "number", onclick: () => showStep(step) },
    step > 0 ? `Step ${step}` : "Start"),
  names.map((name) => namedChip(name, step)));

function describeOmissions() {
  const [atoms, actions] = data.ground.map((all, kind) => all - data.relevant[kind]);
  return [
    atoms + actions > 0 && element("p", {}, `${counted(atoms, "atom")} and ${countedActions(actions)} cannot serve the goal within ${counted(data.top, "step")}.`),
    data.leftOut.length > 0 && element("p", {}, `To stay readable, this page keeps the plan and what is nearest to the goal. Of the rest it leaves out ${data.leftOut.join(", ")}, and their mutexes.`),
    element("p", {}, "Atoms that never change, and actions that never apply or help, are not in the graph."),
  ];
}

/** A sentence in which a name moves to the next line as a whole, if it fits there. */
const withWholeNames = (text) => text.split(/(\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\)[.,:;]?)/)
  .map((part, place) => (place % 2 ? element("span", { class: "whole" }, part) : part));

for (const id of ["name", "answer"]) byId(id).textContent = data[id];
reveal("why", withWholeNames(data.why));
if (data.plan.length > 0) {
  reveal("plan", element("div", { class: "timeline scroll" }, [[], ...data.plan].map(stepCard)));
} else {
  byId("reason").after(byId("course"));
}
reveal("statics", describeStatics());
for (const [id, move] of [["state-earlier", -1], ["state-later", 1]]) {
  byId(id).hidden = data.plan.length === 0;
  byId(id).addEventListener("click", () => showStep(moment + move));
}
if (data.reasons.length > 0) reveal("reason", data.reasons.map(describeReason));
if (hasGraph) {
  reveal("explorer");
  reveal("left-out", describeOmissions());
  byId("step").max = data.top;
  byId("step").addEventListener("input", ({ target }) => showStep(Number(target.value)));
  byId("earlier").addEventListener("click", () => showStep(view.step - 1));
  byId("later").addEventListener("click", () => showStep(view.step + 1));
  byId("search").addEventListener("input", drawLevels);
  addEventListener("resize", drawLevels);
}
showStep(1);
