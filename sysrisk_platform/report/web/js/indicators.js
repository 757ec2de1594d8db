// A firm's weekly indicators: a list of all, and a chart of the one that the reader picks.

const SPARK_WEEKS = 104;

function sparkline(values) {
  const [low, high] = extent(values);
  const y = (value) => (high > low ? 18 - (16 * (value - low)) / (high - low) : 10);
  const steps = values.map((value, n) => (value == null ? "" : (values[n - 1] == null ? "M" : "L") + point(n + SPARK_WEEKS - values.length, y(value))));
  return svg("svg", { class: "spark", viewBox: `0 0 ${SPARK_WEEKS} 20`, "aria-hidden": "true" }, svg("path", { d: steps.join("") }));
}

function drawIndicators(block, view) {
  const [date, ...fields] = block.fields;
  const { factors, units } = block.options;
  const recent = block.rows.filter((row) => row.date <= view.edition.date).slice(-SPARK_WEEKS);
  const chart = el("div", { class: "picked" });

  function pick(field) {
    const unit = { money: "US dollars", percent: "Per cent" }[field.format] ?? (units[field.key] || "No unit");
    const empty = "The firm has no value of this indicator.";
    const history = { ...block, kind: "lines", title: field.hint.replace(/\.$/, "") || field.label, unit, fields: [date, field], note: "", empty, options: { short: true } };
    replaceContent(chart, drawItem(history, view));
    drawSized();
  }
  function name({ field }) {
    const onclick = () => (pick(field), chart.scrollIntoView({ block: "nearest" }));
    return el("button", { class: "link", type: "button", onclick }, field.label);
  }
  const rows = fields.map((field) => ({ field, name: field.label, hint: field.hint, factor: factors[field.key], value: recent.at(-1)?.[field.key] }));
  const columns = [
    { key: "name", label: "Indicator", format: "text", draw: name },
    { key: "value", label: recent.length ? dayText(recent.at(-1).date) : "Value", format: "number", draw: (row) => valueText(row.value, row.field) },
    { key: "spark", label: "Two years to then", unsorted: true, draw: (row) => sparkline(recent.map((week) => week[row.field.key])) },
    { key: "factor", label: "Factor", format: "text" },
    { key: "hint", label: "What it measures", format: "sentence" },
  ];
  pick(fields.find(({ key }) => key === "volatility") ?? fields[0]);
  return [chart, drawTable({ ...block, rows, fields: columns, options: { limit: 12, search: true } }, view)];
}
