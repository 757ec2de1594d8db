// Firms on a circle, with an arrow for each link.

function drawNetwork(block) {
  const { nodes } = block.options;
  const most = Math.max(...nodes.map((node) => node.out_degree), 1);
  return drawnToWidth(el("div", { class: "chart network" }), (width) => {
    const size = Math.min(width, 580);
    // On a phone there is room for ids, but not for names.
    const name = (id) => (size > 480 ? clipped(firmName(id), 19) : clipped(id, 8));
    const radius = size / 2 - 16 - 6 * Math.max(...nodes.map((node) => name(node.firm_id).length));
    const places = new Map(nodes.map((node, n) => [node.firm_id, (2 * Math.PI * n) / nodes.length - Math.PI / 2]));
    const at = (id, distance) => [Math.cos(places.get(id)) * distance, Math.sin(places.get(id)) * distance];
    const links = block.rows.map(({ source, target }) => {
      const [from, to] = [at(source, radius), at(target, radius - 9)];
      const bend = point((from[0] + to[0]) * 0.2, (from[1] + to[1]) * 0.2);
      return svg("path", { class: "link", d: `M${point(...from)}Q${bend} ${point(...to)}`, "marker-end": "url(#arrow)" });
    });
    function focus(id) {
      block.rows.forEach(({ source, target }, n) => {
        links[n].setAttribute("class", `link ${id == null ? "" : source === id ? "leads" : target === id ? "follows" : "faint"}`);
      });
    }
    function dot({ firm_id: id, out_degree: leads }) {
      const degrees = (places.get(id) * 180) / Math.PI;
      const side = degrees > 90 ? -1 : 1;
      const [enter, leave] = [() => focus(id), () => focus(null)];
      return svg(
        "a",
        { href: address("firm", { firm: id }), transform: `rotate(${side < 0 ? degrees - 180 : degrees})`, onpointerenter: enter, onpointerleave: leave, onfocus: enter, onblur: leave },
        svg("title", {}, `${firmName(id)} leads ${leads}`),
        svg("circle", { cx: side * radius, r: 2 + 5.5 * Math.sqrt(leads / most) }),
        svg("text", { x: side * (radius + 12), y: 4, "text-anchor": side < 0 ? "end" : "start" }, name(id)),
      );
    }
    const arrow = svg("marker", { id: "arrow", viewBox: "0 0 6 6", refX: 5, refY: 3, markerWidth: 5, markerHeight: 5, orient: "auto" }, svg("path", { d: "M0,0L6,3L0,6", fill: "context-stroke" }));
    return svg("svg", { viewBox: `${-width / 2} ${-size / 2} ${width} ${size}`, role: "group", "aria-label": block.title }, arrow, links, nodes.map(dot));
  });
}
