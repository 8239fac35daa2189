// Describes the chosen atom or action: its supporters, and its mutexes with their causes.

/** The most pairs of supporters spelled out for one mutex of atoms. */
const MOST_CLASHES = 24;

/** More mutexes than this, beside those that matter, are folded into one line. */
const MOST_UNFOLDED = 3;

/** A chip that chooses `node` at `level`, and opens its mutex with `rival`. */
const nodeChip = (node, level, kind = "", rival = null) =>
  element("button", { class: `chip ${kind}`, onclick: () => choose(node, level, rival) },
    node.name);

/** The same by name, as plain text if the node was left out. */
function namedChip(name, level, kind = "", rival = null) {
  const node = nodeNamed(name, level);
  if (!hasGraph || !node || level > data.top) return plainChip(name, kind);
  return nodeChip(node, level, kind, nodeNamed(rival, level));
}

const wayChip = (way, step) => (way.is_action ? nodeChip(way, step) : ["keeping ", nodeChip(way, step - 1)]);

function wordsForCause([atom, rival], a, b, step) {
  if (rival && !a.is_action && !b.is_action) return `they are already mutex at level ${step - 1}`;
  if (rival) {
    const [one, other] = [nodeChip(atom, step - 1, "", rival), nodeChip(rival, step - 1, "", atom)];
    return a.is_action && b.is_action ? ["they need ", one, " and ", other, ", which are mutex"]
      : ["the action needs ", other, ", which is mutex with what is kept"];
  }
  const victim = (way) => way === atom || way.needs.includes(atom) || way.adds.includes(atom);
  const [deleter, other] = a.deletes.includes(atom) && victim(b) ? ["the first", b] : ["the second", a];
  const use = other.is_action ? `, which the other ${other.needs.includes(atom) ? "needs" : "adds"}` : "";
  return [`${deleter} deletes `, nodeChip(atom, step - 1), use];
}

function clashLine(a, b, step) {
  const cause = causeOfClash(a, b, step);
  return element("li", {}, wayChip(a, step), " and ", wayChip(b, step), cause && [": ", wordsForCause(cause, a, b, step)]);
}

function whyMutex(node, rival, level) {
  if (node.is_action) return element("ul", {}, clashLine(node, rival, level));
  const pairs = waysTo(node, level).flatMap((a) => waysTo(rival, level).map((b) => [a, b]));
  const hasMore = pairs.length > MOST_CLASHES || node.has_hidden_supporters || rival.has_hidden_supporters;
  return [
    note("Every way to one clashes with every way to the other:"),
    element("ul", {}, pairs.slice(0, MOST_CLASHES).map(([a, b]) => clashLine(a, b, level)),
      hasMore && element("li", {}, "and so on")),
  ];
}

/** The cause is worked out on opening, since a node may have hundreds of mutexes. */
function mutexEntry(node, rival, level, isOpen = false) {
  const { last, cause } = node.mutexes.get(rival);
  const label = cause ? (cause.length === 1 ? "interference" : "competing needs") : `to level ${last}`;
  const fill = () => entry.children.length === 1 && furnish(entry, {}, [whyMutex(node, rival, level)]);
  const entry = element("details", {},
    element("summary", { onclick: fill }, element("span", { class: "chip rival" }, rival.name), ` ${label}`));
  if (isOpen) fill();
  entry.open = isOpen;
  return entry;
}

/** The mutexes that matter: with `asked`, between goals, and with the actions of the plan. */
function keyRivals(node, level, asked) {
  const isKey = (rival) => rival === asked ||
    (node.is_action ? plannedIn(level).includes(rival) : node.is_goal && rival.is_goal);
  const rivals = rivalsOf(node, level).filter(isKey);
  return rivals.sort((a, b) => (b === asked) - (a === asked) || byName(a, b));
}

function describeKeyMutexes(node, level, rivals) {
  if (rivals.length === 0) {
    return node.is_goal && exists(node, level) &&
      note("No other goal on this page is mutex with it here.");
  }
  const title = node.is_action ? "Mutex with the plan"
    : !node.is_goal || !rivals.every((rival) => rival.is_goal) ? "Mutex with"
    : `Mutex with ${rivals.length === 1 ? "another goal" : "other goals"}`;
  return element("div", { class: "group", id: "key-mutexes" }, element("h3", {}, title),
    rivals.map((rival, place) => mutexEntry(node, rival, level, place === 0)));
}

function describeOtherMutexes(node, level, key) {
  const rivals = rivalsOf(node, level).filter((rival) => !key.includes(rival)).sort(byName);
  if (rivals.length === 0) return key.length === 0 && note("No mutexes on this page.");
  const title = `Mutex with ${rivals.length}${key.length > 0 ? " more" : ""} on this page`;
  const entries = rivals.map((rival) => mutexEntry(node, rival, level));
  return rivals.length > MOST_UNFOLDED
    ? element("details", { class: "group" }, element("summary", {}, title), entries)
    : element("div", { class: "group" }, element("h3", {}, title), entries);
}

const supporterTerm = () => definition("A ", "supporter",
  " of an atom is an action that adds it, or keeping it from the level before.");

function describeAtom(atom, level, keyMutexes) {
  const since = atom.first === null ? "It is in none of these levels."
    : atom.first === 0 ? "It holds at the start." : `It first appears at level ${atom.first}.`;
  const ways = exists(atom, level) && level > 0 ? waysTo(atom, level) : [];
  const users = atom.users.filter((action) => level < data.top && matters(action, level + 1));
  return [
    note(`${atom.is_goal ? "A goal" : "An atom"}${exists(atom, level) ? " at" : ", missing from"} level ${level}. ${since}`),
    keyMutexes,
    group("Supporters", ways.map((way) => (way === atom
      ? element("button", { class: "chip related", onclick: () => choose(atom, level - 1) }, `kept from level ${level - 1}`)
      : nodeChip(way, level, "related")))),
    ways.length > 0 && supporterTerm(),
    atom.has_hidden_supporters && note("Some actions that add it were left out."),
    group("Needed by", users.map((action) => nodeChip(action, level + 1))),
    data.hidden[1][level + 1] > 0 && note("Actions that were left out may need it too."),
  ];
}

const describeAction = (action, step, keyMutexes) => [
  note(`An action ${plannedIn(step).includes(action) ? "of the plan " : ""}in step ${step}. It is first possible in step ${action.first}.`),
  keyMutexes,
  group("Needs", action.needs.map((atom) => nodeChip(atom, step - 1, "related"))),
  group("Adds", action.adds.map((atom) => nodeChip(atom, step, "related"))),
  group("Deletes", action.deletes.map((atom) => nodeChip(atom, step - 1))),
];

function describe(node, level, asked) {
  const key = keyRivals(node, level, asked);
  const keyMutexes = describeKeyMutexes(node, level, key);
  return [
    element("h2", {}, node.name),
    (node.is_action ? describeAction : describeAtom)(node, level, keyMutexes),
    describeOtherMutexes(node, level, key),
  ];
}

const collator = new Intl.Collator("en", { numeric: true });
const byName = (a, b) => collator.compare(a.name, b.name);

