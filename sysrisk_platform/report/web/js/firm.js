// The firm's page.

function chosenFirm() {
  return firmsById.get(asked("firm") ?? page.first) ?? null;
}

function firmPicker(firm) {
  const firms = sorted(site.firms, { key: "name", format: "text" }, 1).map(({ firm_id, name }) => [firm_id, name]);
  const picker = select(firm ? firms : [["", ""], ...firms], firm?.firm_id, (id) => go({ firm: id }));
  return labelled("Firm", fill(picker, { id: "firm" }, []));
}

// The firm's histories share one time axis, so that they can be read against each other.
function lifetimeOf({ cluster_history, standings, cds, measures_month }) {
  return extent([cluster_history, standings, cds, measures_month].flat().map((row) => timeOf(row.date)));
}

async function firmPage() {
  const firm = chosenFirm();
  if (!firm) return { controls: firmPicker(), content: notice(`There is no firm “${asked("firm")}”. Choose one above.`) };
  const edition = chosenEdition(firm.last_edition ?? "latest");
  const tables = await load(page.files[site.firms.indexOf(firm)]);
  const last = site.editions.find(({ id }) => id === firm.last_edition);
  const facts = [firm.firm_id !== firm.name && firm.firm_id, firm.country && countryName(firm.country), firm.sector, firm.is_gsib && "G-SIB"];
  const fate = firm.failed_on ? `It failed on ${dayText(firm.failed_on)}. ` : firm.delisted_on ? `It was delisted on ${dayText(firm.delisted_on)}. ` : "";
  const lastLink = last && el("a", { href: address("firm", { firm: firm.firm_id, date: last.id }) }, last.title);
  return {
    title: firm.name,
    subtitle: [...facts, edition.title].filter(Boolean).join(" · "),
    controls: [firmPicker(firm), editionPicker(edition)],
    content: [
      last && last.id !== "latest" && notice("This firm is no longer listed. ", fate, "Its last results: ", lastLink, "."),
      drawSections(page.sections, { edition, tables, lifetime: lifetimeOf(tables) }),
    ],
  };
}
