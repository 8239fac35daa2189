// Appended to a page under test. Whatever is amiss goes to the console, where the test looks.

const all = (selector) => [...document.querySelectorAll(selector)];
const click = (node) => node.dispatchEvent(new MouseEvent("click", { bubbles: true }));
const labelled = (selector, text) => all(selector).find((node) => node.textContent.includes(text));
const textOf = (selector) => document.querySelector(selector).innerText;

function expect(condition, what) {
  if (!condition) console.error(`expected ${what}`);
}

function expectSound() {
  expect(!/undefined|NaN|\[object|\bnull\b|\bfalse(?![ ,.])/.test(textOf("main")), "no stray value in the text");
  expect(all("img").length === 0, "no markup out of names");
  expect(document.documentElement.scrollWidth <= innerWidth, "no sideways scrolling");
  const isCut = (box) => box.scrollWidth > box.clientWidth + 1;
  expect(!all(".timeline, #entries, #levels, .level, #choice, #reason *:not(svg, svg *)")
    .some((box) => getComputedStyle(box).overflowX !== "visible" && isCut(box)), "whole names");
}

/** Clicks the controls by their place in the page, since each click may replace them. */
function clickThrough() {
  const controls = () => all("button, summary, [role=button], .legend, [data-task]");
  const stride = Math.ceil(controls().length / 80);
  for (let place = 0; place < Math.min(controls().length, 200 * stride); place += stride) {
    click(controls()[place]);
    expectSound();
  }
}
