// Draws the cliques as rings, and shows the conflicts and clauses of what is chosen.

const { cliques, conflicts, clauses, forced, left_out: leftOut } = data.excerpt;
/** More conflicts between cliques than this hide the rings, so only a choice shows them. */
const MOST_LINES = 300;
const GAP = 18;

const cliqueOf = new Map(cliques.flatMap(({ literals }, index) => literals.shown.map((literal) => [literal, index])));
const digits = Math.max(3, ...[...cliqueOf.keys()].map((literal) => String(literal).length));
const nodeRadius = 3 + 3.1 * digits;
/** For each literal in the picture, its `x`, `y` and `node`. */
const places = new Map();
/** `{ literal }`, `{ clause }` or nothing. */
let choice = {};

const line = (a, b) => `M${places.get(a).x} ${places.get(a).y}L${places.get(b).x} ${places.get(b).y}`;

const literalChip = (literal) => cliqueOf.has(literal)
  ? element("button", { class: "chip", onclick: () => choose({ literal }) }, literal)
  : element("span", { class: "chip" }, literal);

function clauseChip(clause) {
  const text = clause.shown.slice(0, 12).join(" ") + (clause.size > 12 ? " …" : "");
  return element("button", { class: "chip", onclick: () => choose({ clause }) }, text);
}

const ringRadius = (count) => (count < 2 ? 0 : (nodeRadius + 3) / Math.sin(Math.PI / count) + 4);

function drawLiteral(literal, x, y) {
  const pick = () => choose({ literal });
  const node = shape("g",
    { class: "literal", role: "button", tabindex: 0, onclick: pick, onkeydown: ({ key }) => key === "Enter" && pick() },
    shape("circle", { cx: x, cy: y, r: nodeRadius }), shape("text", { x, y }, literal));
  places.set(literal, { x, y, node });
}

function drawClique({ literals, contribution }, index, cx, cy) {
  const { shown, size } = literals;
  const radius = ringRadius(shown.length);
  shown.forEach((literal, place) => {
    const angle = (2 * Math.PI * place) / shown.length;
    drawLiteral(literal, Math.round(cx + radius * Math.sin(angle)), Math.round(cy - radius * Math.cos(angle)));
  });
  const chords = shown.flatMap((a, place) => shown.slice(place + 1).map((b) => line(a, b)));
  const caption = [`#${index + 1}`, size > shown.length && `${shown.length} of ${size}`, contribution && `gives ${contribution}`];
  return [
    shape("circle", { class: "ring", cx, cy, r: radius + nodeRadius + 4 }),
    shape("path", { class: "chords", d: chords.join("") }),
    shape("text", { class: "caption", x: cx, y: cy + radius + nodeRadius + 16 }, caption.filter(Boolean).join(" · ")),
  ];
}

/** Sets the rings in rows. They come largest first, so a row is as high as its first. */
function drawGraph() {
  const diameter = (clique) => Math.max(70, 2 * (ringRadius(clique.literals.shown.length) + nodeRadius + 5));
  const width = Math.max(byId("graph").clientWidth - 12, diameter(cliques[0]));
  let [x, y, rowHeight] = [0, 4, 0];
  const rings = cliques.map((clique, index) => {
    const size = diameter(clique);
    if (x + size > width) [x, y, rowHeight] = [0, y + rowHeight + 2 * GAP, 0];
    rowHeight ||= size;
    x += size + GAP;
    return drawClique(clique, index, x - GAP - size / 2, y + rowHeight / 2);
  });
  const between = conflicts.length > MOST_LINES ? [] : conflicts.map(([a, b]) => line(a, b));
  byId("graph").replaceChildren(shape("svg", { width, height: y + rowHeight + 1.5 * GAP }, rings,
    shape("path", { class: "between", d: between.join("") }),
    shape("path", { id: "rival-lines" }),
    [...places.values()].map(({ node }) => node)));
}

function describeLiteral(literal, fellows, others) {
  const index = cliqueOf.get(literal);
  const { literals, contribution } = cliques[index];
  const gives = contribution ? `, and satisfies at most ${counted(contribution, "clause")} of the count` : "";
  return [
    element("h2", {}, `literal ${literal}`),
    note(`Clique ${index + 1} has ${counted(literals.size, "literal")}${gives}.`),
    group("Conflicts in its clique", fellows.map(literalChip)),
    group("Conflicts in other cliques", others.map(literalChip)),
    group("Satisfies", clauses.filter(({ shown }) => shown.includes(literal)).map(clauseChip)),
  ];
}

const describeClause = (clause) => [
  element("h2", {}, `a clause of ${counted(clause.size, "literal")}`),
  note("One of them has to be true, and rules out the rest of its clique."),
  chips(clause.shown.map(literalChip), cutOff(clause)),
];

function choose(next) {
  const { literal, clause } = (choice = next);
  const fellows = literal ? cliques[cliqueOf.get(literal)].literals.shown.filter((other) => other !== literal) : [];
  const others = conflicts.filter((pair) => pair.includes(literal)).map(([a, b]) => (a === literal ? b : a));
  const rivals = new Set([...fellows, ...others]);
  for (const [each, { node }] of places) {
    node.classList.toggle("chosen", each === literal);
    node.classList.toggle("rival", rivals.has(each));
    node.classList.toggle("related", Boolean(clause?.shown.includes(each)));
  }
  byId("rival-lines")?.setAttribute("d", [...rivals].map((rival) => line(literal, rival)).join(""));
  if (literal || clause) {
    showChoice(() => choose({}), literal ? describeLiteral(literal, fellows, others) : describeClause(clause));
    places.get(literal ?? clause.shown.find((each) => places.has(each)))?.node.scrollIntoView({ block: "nearest" });
  } else {
    const hidden = conflicts.length > MOST_LINES && ` The ${counted(conflicts.length, "conflict")} between cliques show only then.`;
    showChoice(null, element("h2", {}, counted(data.cliqueCount, "clique")),
      cliques.length > 0 && note("Choose a literal to see its conflicts.", hidden));
  }
}

function draw() {
  if (data.sum) return;
  if (cliques.length > 0) drawGraph();
  else byId("graph").replaceChildren(element("p", {}, "No conflicts between literals were found."));
  choose(choice);
}

for (const id of ["file", "size", "answer", "why"]) byId(id).textContent = data[id];
if (data.command) reveal("command", element("code", {}, data.command));
const cliqueTerm = definition("A ", "clique",
  " is a set of literals of which any two conflict, so that at most one is true.");
if (data.needed > 0 || data.why.includes("clique")) byId("why").after(cliqueTerm);
else byId("rings").before(cliqueTerm);
if (data.needed > 0) {
  reveal("count",
    countBars(data.needed, "clauses each need a true literal,", data.given,
      `at most can get one, since their literals lie in ${counted(data.cliqueCount, "clique")}.`));
  reveal("clauses", chips(clauses.map(clauseChip)));
}
if (forced.size > 0) reveal("forced", chips(forced.shown.map(literalChip), cutOff(forced)));
if (data.sum) drawSum(data.sum);
else if (leftOut.length > 0) reveal("left-out", `To stay readable, this page keeps the largest cliques, and leaves out ${leftOut.join(", ")}.`);
draw();
// A phone reports a change of height whenever its toolbar slides.
let drawnWidth = innerWidth;
addEventListener("resize", () => {
  if (drawnWidth !== innerWidth) draw();
  drawnWidth = innerWidth;
});
