// Filters and sorts the runs, and ties the plots to them. The page reads well without it.

const runs = byId("runs");
const runRows = [...runs.tBodies[0].rows];

function filterRuns() {
  const words = byId("filter").value.toLowerCase().split(/\s+/);
  for (const row of runRows) {
    const text = [...row.cells].slice(0, 3).map((cell) => cell.textContent).join(" ").toLowerCase();
    row.hidden = !words.every((word) => text.includes(word));
  }
}

/** Sorts by the column of `heading`, the other way if it is sorted so. Empty cells go last. */
function sortRuns(heading) {
  const sign = heading.ariaSort === "ascending" ? -1 : 1;
  for (const other of runs.tHead.rows[0].cells) other.ariaSort = null;
  heading.ariaSort = sign > 0 ? "ascending" : "descending";
  const compare = heading.classList.contains("number")
    ? (a, b) => a - b
    : new Intl.Collator("en", { numeric: true }).compare;
  const value = (row) => row.cells[heading.cellIndex].textContent;
  runRows.sort((a, b) => !value(a) - !value(b) || sign * compare(value(a), value(b)));
  for (const row of runRows) runs.tBodies[0].append(row);
}

/** Dims all curves of the plot but that of `entry`, or none if it stood out already. */
function singleOut(entry) {
  const marks = [...entry.closest("svg").querySelectorAll("[data-series]")];
  const undo = !entry.classList.contains("dimmed") && marks.some((mark) => mark.classList.contains("dimmed"));
  for (const mark of marks) {
    mark.classList.toggle("dimmed", !undo && mark.dataset.series !== entry.dataset.series);
  }
}

function findTask(name) {
  byId("filter").value = name;
  filterRuns();
  runs.scrollIntoView({ block: "center", behavior: "smooth" });
}

byId("filter").addEventListener("input", filterRuns);
for (const heading of runs.tHead.rows[0].cells) {
  if (heading.textContent === "logs") continue;
  heading.replaceChildren(element("button", { onclick: () => sortRuns(heading) }, heading.textContent));
}
document.addEventListener("click", ({ target }) => {
  if (target.closest(".legend")) singleOut(target.closest(".legend"));
  else if (target.dataset.task) findTask(target.dataset.task);
});
