// A heat map over time: one strip for each series, coloured by cluster or class.

const clipped = (text, most) => (text.length > most ? `${text.slice(0, most - 1)}…` : text);

function drawStrips(block, view) {
  const { rows } = block;
  const series = block.fields.slice(1);
  const scale = block.options.scale ?? series[0].format;
  const names = series.map(({ label }) => valueText(label, { format: block.options.labels }));
  const pitch = series.length > 16 ? 17 : 26;
  const top = site.crises.length ? 22 : 10;
  const left = (width) => Math.min(14 + 6.6 * Math.max(...names.map((name) => name.length)), width * 0.34);

  function strip(frame, periods, { key }, n) {
    const paths = new Map();
    const level = (at) => rows[at][key] && Math.round(rows[at][key] * 4) / 4;
    for (let first = 0, end; first < rows.length; first = end) {
      for (end = first + 1; end < rows.length && periods[end].follows && level(end) === level(first); ) end++;
      if (level(first) == null) continue;
      const [from, to] = [Math.max(frame.x(periods[first].from), frame.left), frame.x(periods[end - 1].to)];
      const box = `M${point(from, top + n * pitch)}H${to.toFixed(1)}v${pitch - 2}H${from.toFixed(1)}`;
      paths.set(level(first), (paths.get(level(first)) ?? "") + box);
    }
    return [
      [...paths].map(([value, d]) => svg("path", { d, fill: scaleColour(scale, value), "shape-rendering": "crispEdges" })),
      svg("text", { x: frame.left - 8, y: top + (n + 0.5) * pitch + 3, "text-anchor": "end" }, clipped(names[n], Math.max(Math.floor((frame.left - 8) / 6), 9))),
    ];
  }
  function marks(frame) {
    const periods = spans(frame.times);
    return series.map((field, n) => strip(frame, periods, field, n));
  }
  function readout(row, y) {
    const lines = series.map((field, n) => [`${names[n]}: `, valueNode(row[field.key], field)]);
    if (y == null || series.length < 4) return lines;
    return [lines[Math.min(Math.max(Math.floor((y - top) / pitch), 0), lines.length - 1)]];
  }
  return [scaleLegend(scale), timeChart(block, view, { height: top + pitch * series.length + 24, left, marks, readout })];
}
