// Questions about the graph. Step k leads from level k - 1 to level k.

const { nodes } = data;
/** With numbers, an action has a copy for each value, and all have its name. */
const copiesOf = new Map(nodes.map((node) => [node.name, []]));
for (const node of nodes) copiesOf.get(node.name).push(node);
const hasGraph = nodes.some((node) => node.first !== null || data.top === 0);
for (const node of nodes) Object.assign(node, { mutexes: new Map(), supporters: [], users: [] });
for (const node of nodes) {
  for (const list of ["needs", "adds", "deletes"]) node[list] = node[list].map((id) => nodes[id]);
  for (const atom of node.adds) if (!node.needs.includes(atom)) atom.supporters.push(node);
  for (const atom of node.needs) atom.users.push(node);
}
for (const [one, other, last, cause] of data.mutexes) {
  const mutex = { last, cause: cause?.map((id) => nodes[id]) };
  nodes[one].mutexes.set(nodes[other], mutex);
  nodes[other].mutexes.set(nodes[one], mutex);
}

const exists = (node, level) => node.first !== null && node.first <= level;
const matters = (node, level) => exists(node, level) && node.last !== null && level <= node.last;
const areMutex = (a, b, level) => exists(a, level) && exists(b, level) && a.mutexes.get(b)?.last >= level;
const rivalsOf = (node, level) => [...node.mutexes.keys()].filter((other) => areMutex(node, other, level));

/** Of the nodes with this name, the one that the plan has at `level`, or one that is there. */
function nodeNamed(name, level) {
  const copies = copiesOf.get(name) ?? [];
  return copies.find((node) => node.planned.includes(level)) ??
    copies.find((node) => exists(node, level)) ?? copies[0];
}

const plannedIn = (step) =>
  (data.plan[step - 1] ?? []).map((name) => nodeNamed(name, step)).filter(Boolean);

/** The ways for `atom` to hold at `level`: its actions, and itself if it can be kept. */
const waysTo = (atom, level) => [
  ...(exists(atom, level - 1) ? [atom] : []),
  ...atom.supporters.filter((action) => exists(action, level)),
];

/** Why two ways cannot share `step`: one atom that is deleted, or two that are needed and mutex. */
function causeOfClash(a, b, step) {
  if (a.is_action && b.is_action) return areMutex(a, b, step) ? a.mutexes.get(b).cause : undefined;
  if (a.is_action) return causeOfClash(b, a, step);
  if (b.deletes.includes(a)) return [a];
  const rival = (b.is_action ? b.needs : [b]).find((need) => areMutex(a, need, step - 1));
  return rival && [a, rival];
}

