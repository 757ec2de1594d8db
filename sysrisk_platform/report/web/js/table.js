// Tables that can be sorted and searched, and that start with their first rows only.

const MORE_ROWS = 500;
const collator = new Intl.Collator("en", { numeric: true });
const cellClass = ({ format }) => (NUMERIC.has(format) ? "numeric" : format);

function headCell(field) {
  return el("th", { scope: "col", class: cellClass(field), title: field.hint || null }, field.label);
}

function bodyCell(row, field) {
  return el("td", { class: cellClass(field), "data-label": field.label }, field.draw ? field.draw(row) : valueNode(row[field.key], field));
}

function scrolled(block, table) {
  return el("div", { class: "scroll", tabindex: 0, role: "region", "aria-label": block.title }, table);
}

// `draw` gets the rows to show. `state.limit` lasts from one drawing to the next.
function limited(block, rows, draw, state = {}) {
  const node = el("div");
  function show() {
    const limit = state.limit ?? block.options.limit ?? rows.length;
    const rest = rows.length - limit;
    function onclick() {
      state.limit = limit + MORE_ROWS;
      show();
      (node.querySelector(".more") ?? node.querySelector(".scroll"))?.focus({ preventScroll: true });
    }
    const text = rest > MORE_ROWS ? `Show ${MORE_ROWS} more of ${fixed(rows.length, 0)}` : `Show all ${fixed(rows.length, 0)}`;
    return replaceContent(node, draw(rows.slice(0, limit)), rest > 0 && el("button", { class: "more", type: "button", onclick }, text));
  }
  return show();
}

// Missing values come last in either direction.
function sorted(rows, field, direction) {
  const isText = ["text", "sentence", "firm", "country"].includes(field.format);
  const keyOf = (row) => (isText ? valueText(row[field.key], field) : row[field.key]);
  const compare = isText ? collator.compare : (a, b) => (a > b) - (a < b);
  const known = rows.filter((row) => row[field.key] != null).map((row) => [keyOf(row), row]);
  known.sort(([a], [b]) => direction * compare(a, b));
  return [...known.map(([, row]) => row), ...rows.filter((row) => row[field.key] == null)];
}

function drawTable(block, view) {
  const state = block.options.state ?? {};
  const node = el("div");
  const given = block.options.reversed ? [...block.rows].reverse() : block.rows;

  function sortable(field, n) {
    function onclick() {
      const first = NUMERIC.has(field.format) && !field.key.endsWith("rank") ? -1 : field.format === "class" ? -1 : 1;
      [state.direction, state.key] = [state.key === field.key ? -state.direction : first, field.key];
      show();
      node.querySelectorAll("thead th")[n].firstChild.focus();
    }
    const order = state.key === field.key && (state.direction > 0 ? "ascending" : "descending");
    if (field.unsorted) return headCell(field);
    return fill(replaceContent(headCell(field), el("button", { type: "button", onclick }, field.label)), { "aria-sort": order }, []);
  }
  function table(rows) {
    const body = el("tbody", {}, rows.map((row) => el("tr", {}, block.fields.map((field) => bodyCell(row, field)))));
    return scrolled(block, el("table", {}, el("thead", {}, el("tr", {}, block.fields.map(sortable))), body));
  }
  function show() {
    const has = (row) => block.fields.some((field) => valueText(row[field.key], field).toLowerCase().includes(state.search));
    const found = state.search ? given.filter(has) : given;
    const by = block.fields.find(({ key }) => key === state.key);
    const rows = by ? sorted(found, by, state.direction) : found;
    return replaceContent(node, rows.length ? limited(block, rows, table, state) : el("p", { class: "empty" }, "Nothing matches."));
  }
  function oninput(event) {
    state.search = event.target.value.trim().toLowerCase();
    show();
  }
  return [block.options.search && el("div", { class: "controls" }, labelled("Search", el("input", { type: "search", oninput }))), show()];
}
