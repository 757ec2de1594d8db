// Elements are built from nodes and never from markup, so users' text stays text.

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value == null || value === false) continue;
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else node.setAttribute(name, value === true ? "" : value);
  }
  for (const child of children.flat(Infinity)) if (child || child === 0) node.append(child);
  return node;
}

function el(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

function replaceContent(node, ...children) {
  node.replaceChildren();
  return fill(node, {}, children);
}

// Backticks mark names to type.
function withCode(text) {
  return text.split("`").map((part, n) => (n % 2 ? el("code", {}, part) : part));
}

function labelled(label, control) {
  return el("label", { class: "control" }, el("span", {}, label), control);
}

// `options` are pairs of value and text.
function select(options, chosen, onchoose) {
  const node = el("select", { onchange: () => onchoose(node.value) });
  return fill(node, {}, options.map(([value, text]) => el("option", { value, selected: value === chosen }, text)));
}

// Calls `draw(width)` once the node is on the page, and again whenever its width changes.
function drawnToWidth(node, draw) {
  let drawn = 0;
  node.redraw = (width = node.clientWidth) => {
    if (width && width !== drawn) replaceContent(node, draw((drawn = width)));
  };
  node.classList.add("sized");
  return node;
}

function drawSized() {
  for (const node of document.querySelectorAll(".sized")) node.redraw();
}
