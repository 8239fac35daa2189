// What the pages of a task and of a formula share.

const data = JSON.parse(byId("data").textContent);

const shape = (tag, attributes, ...children) =>
  furnish(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
const note = (...content) => element("p", { class: "note" }, content);
const chips = (...content) => element("div", { class: "chips" }, content);

/** The sentence that says what `term` means. */
const definition = (article, term, meaning) => note(article, element("dfn", {}, term), meaning);

/** A heading over some chips, or nothing if there are none. */
const group = (title, members) =>
  members.length > 0 && element("div", { class: "group" }, element("h3", {}, title), chips(members));

/** Shows a section that is hidden until it has something to say. */
function reveal(id, ...content) {
  furnish(byId(id), {}, content).hidden = false;
}

/** Two bars on one scale: what is needed, and what the cliques give, with the shortfall marked. */
function countBars(needed, neededLabel, given, givenLabel) {
  const part = (kind, units) => {
    const node = element("span", { class: kind });
    node.style.flexGrow = units;
    // Past this many, single units are too thin to see.
    if (needed <= 60) node.style.backgroundSize = `${100 / units}% 100%`;
    else node.style.backgroundImage = "none";
    return units > 0 && node;
  };
  const row = (number, label, ...parts) => [
    element("p", {}, element("b", {}, number.toLocaleString("en")), " ", label),
    element("div", { class: "bar" }, parts),
  ];
  return element("div", { class: "count" },
    row(needed, neededLabel, part("needed", needed)),
    row(given, givenLabel, part("given", given), part("short", needed - given)));
}

/** On a narrow screen the details float over the page, so they need a way to be dismissed. */
function showChoice(dismiss, ...content) {
  const close = dismiss && element("button", { class: "close", "aria-label": "Close", onclick: dismiss }, "×");
  byId("choice").replaceChildren();
  furnish(byId("choice"), { class: dismiss ? "open" : "" }, [close, content]).scrollTop = 0;
}

