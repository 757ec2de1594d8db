// A matrix of shaded figures.

function drawHeatmap(block) {
  const [label, ...columns] = block.fields;
  const { labels, diverging } = block.options;
  const largest = extent(block.rows.flatMap((row) => columns.map(({ key }) => row[key] && Math.abs(row[key]))))[1] || 1;
  // Firms' names are too long for column heads, so rows and columns share numbers.
  const isNumbered = labels === "firm";

  function shaded(row, field) {
    const value = row[field.key];
    if (value == null) return el("td", {}, "–");
    const strength = Math.abs(value) / largest;
    const colour = diverging === value > 0 || (!diverging && value < 0) ? RISK_RAMP[0] : RISK_RAMP.at(-1);
    // The middle shades are skipped: neither dark nor light text could be read on them.
    const share = strength > 0.7 ? 0.5 + strength / 2 : strength * 0.85;
    return el("td", { style: `background:${blend(WHITE, colour, share)}`, class: strength > 0.7 && "dark" }, valueText(value, field));
  }
  function head(field, n) {
    const name = labels in site.scales ? valueNode(Number(field.label), { format: labels }) : valueText(field.label, { format: labels });
    return el("th", { scope: "col", title: isNumbered && name, "aria-label": isNumbered && name }, isNumbered ? n + 1 : name);
  }
  const line = (row, n) =>
    el("tr", {}, el("th", { scope: "row" }, isNumbered && `${n + 1}. `, valueNode(row[label.key], label)), columns.map((field) => shaded(row, field)));
  const header = el("thead", {}, el("tr", {}, headCell(label), columns.map(head)));
  return scrolled(block, el("table", { class: "matrix", style: `--columns:${columns.length}` }, header, el("tbody", {}, block.rows.map(line))));
}
