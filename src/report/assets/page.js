// What the scripts of all pages share. Names become text nodes here, and never markup.
"use strict";

const byId = (id) => document.getElementById(id);

/** Gives `node` its attributes, its `on…` listeners and its children. */
function furnish(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else node.setAttribute(name, value);
  }
  for (const child of children.flat(Infinity)) if (child || child === 0) node.append(child);
  return node;
}

const element = (tag, attributes, ...children) =>
  furnish(document.createElement(tag), attributes, children);

