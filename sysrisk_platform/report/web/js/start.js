// Shows the page that the body names.

const notice = (...text) => el("p", { class: "notice" }, text);

async function weekPage() {
  const edition = chosenEdition();
  const bundles = await Promise.all([load(`index/${bundleOf(edition, MONTH)}`), load(`state/${bundleOf(edition)}`)]);
  const tables = Object.assign({}, ...bundles);
  learnNames(tables.names);
  return {
    title: edition.id === "latest" ? "This week" : edition.title,
    subtitle: edition.id === "latest" ? edition.title : "A past date. Charts mark it with a dashed line.",
    controls: editionPicker(edition),
    content: drawSections(page.sections, { edition, tables }),
  };
}

const DATED_PAGES = { index: weekPage, watch: watchPage, firm: firmPage, compare: comparePage, runs: runsPage, ranking: rankingPage };
const NO_RESULTS = "This page needs daily `prices` or `balance_sheets`, and then `sysrisk run`. Results that need neither are under ";
let showings = 0;
let shownQuery;

async function contentOfPage() {
  const build = DATED_PAGES[document.body.dataset.page];
  if (!build) return directory().then(() => ({ content: drawSections(page.sections) }));
  if (site.editions.length) return build();
  const link = (name, label) => el("a", { href: `${name}.html` }, label);
  return { content: notice(withCode(NO_RESULTS), link("areas", "Countries"), ", ", link("system", "System"), " and ", link("evidence", "Evidence"), ".") };
}

async function showPage() {
  const showing = ++showings;
  shownQuery = location.search;
  const main = document.getElementById("main");
  main.setAttribute("aria-busy", "true");
  const shown = await contentOfPage().catch((error) => {
    console.error(error);
    return { content: notice(`${error.message} If the site has just been updated, reload the page.`) };
  });
  if (showing !== showings) return;
  const focused = document.activeElement?.id;
  if (shown.title) main.querySelector("h1").textContent = shown.title;
  if (shown.subtitle) document.getElementById("subtitle").textContent = shown.subtitle;
  replaceContent(document.getElementById("controls"), shown.controls);
  replaceContent(document.getElementById("content"), shown.content);
  for (const name of Object.keys(DATED_PAGES)) document.querySelector(`.masthead nav a[href^="${name}."]`).href = address(name);
  drawSized();
  if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
  if (showing === 1) document.getElementById(location.hash.slice(1))?.scrollIntoView();
  main.setAttribute("aria-busy", "false");
}

function finishReport() {
  learnNames(page.names);
  document.querySelectorAll("[data-chart]").forEach((slot, n) => slot.replaceWith(drawBlock(page.charts[n])));
  for (const node of document.querySelectorAll("[data-scale]")) {
    node.firstChild.style.background = scaleColour(node.dataset.scale, Number(node.dataset.level));
  }
  for (const cell of document.querySelectorAll("td.country")) cell.textContent = countryName(cell.textContent);
  document.getElementById("controls").append(el("button", { type: "button", onclick: () => print() }, "Print or save as PDF"));
  drawSized();
  document.getElementById("main").setAttribute("aria-busy", "false");
}

function start() {
  addEventListener("resize", drawSized);
  matchMedia("print").addEventListener("change", drawSized);
  if (isReport()) return finishReport();
  document.getElementById("finder").append(firmSearch("find", "Find a firm", ({ firm_id }) => location.assign(address("firm", { firm: firm_id }))));
  // A link to a section of this page is a step in the history too.
  addEventListener("popstate", () => shownQuery !== location.search && showPage());
  showPage();
}
