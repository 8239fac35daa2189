// Shows the state after a step, which it works out from the start and the changes of each step.

const plainChip = (text, kind = "") => element("span", { class: `chip ${kind}` }, text);
const namedGoals = new Set(data.history.goals);

/** An atom, or a fluent with its value. */
const entryChip = ([name, value], kind = "") =>
  plainChip(value ? `${name} = ${value}` : name, namedGoals.has(name) ? `${kind} goal` : kind);

const differenceChips = ({ added, deleted, updated }) => [
  added.map((name) => entryChip([name], "added")),
  deleted.map((name) => entryChip([name], "deleted")),
  updated.map(([name, before, after]) =>
    plainChip(`${name} ${before ?? "no value"}\u00a0→\u00a0${after}`, "updated")),
];

/** What holds after `step` and was not changed by it. */
function unchangedBy(step) {
  const state = new Map(data.history.start);
  data.history.steps.slice(0, step).forEach(({ added, deleted, updated }, index) => {
    for (const name of deleted) state.delete(name);
    for (const [name, , value] of [...added.map((name) => [name]), ...updated]) {
      if (index + 1 < step) state.set(name, value);
      else state.delete(name);
    }
  });
  return [...state].sort(([a], [b]) => collator.compare(a, b));
}

function describeState(step) {
  const { steps, hidden } = data.history;
  if (step > steps.length) {
    return note(`To stay small, this page has the states only up to step ${steps.length}.`);
  }
  const [added, deleted, updated] = step > 0 ? differenceChips(steps[step - 1]) : [[], [], []];
  const rest = unchangedBy(step).map((entry) => entryChip(entry));
  return [
    group("Became true", added),
    group("Became false", deleted),
    group("Changed value", updated),
    group(step > 0 ? "As before" : "At the start", rest),
    step === 0 && rest.length === 0 && note("Nothing that can change is true."),
    hidden[0] > 0 && note(`${hidden[0].toLocaleString("en")} more, which these steps leave alone, `,
      "are not listed."),
  ];
}

function drawState(step) {
  byId("state-title").textContent = step > 0 ? `The state after step ${step}` : "The initial state";
  byId("state-earlier").disabled = step <= 0;
  byId("state-later").disabled = step >= data.plan.length;
  byId("entries").replaceChildren();
  furnish(byId("entries"), {}, [describeState(step)]);
}

/** What is the same in every state. */
function describeStatics() {
  const { statics, hidden, has_rules: hasRules } = data.history;
  const count = statics.length + hidden[1];
  const kinds = statics.some(([, value]) => value) ? "atoms and values" : "atoms";
  return [
    count > 0 && element("details", {},
      element("summary", {}, `Static ${kinds}, the same in every state: ${count}`),
      chips(statics.map((entry) => entryChip(entry)), hidden[1] > 0 && `and ${hidden[1]} more`)),
    note(namedGoals.size > 0 && "★ marks a goal. ", hasRules && "Derived atoms are not listed."),
  ];
}

