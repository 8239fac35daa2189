// Lists the constraints of a sum that refutes, and marks those that have a chosen variable.

const cutOff = ({ shown, size }) => (size > shown.length ? `and ${size - shown.length} more` : "");

/** For each variable, its chips in all constraints. */
const chipsOf = new Map();
let marked = [];

function markVariable(variable) {
  const next = marked === chipsOf.get(variable) ? [] : chipsOf.get(variable);
  for (const [each, isMarked] of [[marked, false], [next, true]]) {
    for (const chip of each) {
      chip.classList.toggle("chosen", isMarked);
      chip.closest(".constraint").classList.toggle("related", isMarked);
    }
  }
  marked = next;
}

function variableChip(literal) {
  const variable = Math.abs(literal);
  const chip = element("button", { class: "chip", onclick: () => markVariable(variable) }, literal);
  if (!chipsOf.has(variable)) chipsOf.set(variable, []);
  chipsOf.get(variable).push(chip);
  return chip;
}

function drawSide({ title, size, rows }) {
  const drawRow = ({ label, literals }) => element("div", { class: "constraint" },
    element("b", {}, label), chips(literals.shown.map(variableChip), cutOff(literals)));
  return element("section", {}, element("h2", {}, `${title} · ${size.toLocaleString("en")}`), rows.map(drawRow));
}

function drawSum({ totals, sides, left_out: leftOut }) {
  const argument = totals
    ? countBars(totals[0], "true literals are needed by the demands, among those that are limited,", totals[1], "at most are allowed by the limits.")
    : element("p", {}, "Add up these constraints. Every variable is then counted an even number of times, and yet the total must be odd.");
  reveal("count", argument,
    note("Each constraint follows from the formula. Literals of known value are dropped. Choose a literal to find its variable in the others."));
  byId("conflicts").hidden = true;
  reveal("sum", sides.map(drawSide));
  if (leftOut.length > 0) reveal("left-out", `To stay readable, this page leaves out ${leftOut.join(" and ")}.`);
}
