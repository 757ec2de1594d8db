// The data that report/rendering/encoding.py wrote, as rows.

const DAY = 86_400_000;
const loaded = new Map();
const loading = new Map();
const isoDays = new Map();

function isoDay(days) {
  if (!isoDays.has(days)) isoDays.set(days, new Date(days * DAY).toISOString().slice(0, 10));
  return isoDays.get(days);
}

function unpackColumn(column) {
  if (Array.isArray(column)) return column;
  if (column.ends) {
    const values = new Array(column.ends.at(-1));
    unpackColumn(column.of).forEach((value, n) => values.fill(value, column.ends[n - 1] ?? 0, column.ends[n]));
    return values;
  }
  const text = atob(column.days ?? column.numbers);
  const bytes = new Uint8Array(text.length);
  for (let n = 0; n < text.length; n++) bytes[n] = text.charCodeAt(n);
  const numbers = new (column.width === 4 ? Float32Array : Float64Array)(bytes.buffer);
  return Array.from(numbers, (x) => (!Number.isFinite(x) ? null : "days" in column ? isoDay(x) : x));
}

function unpack(value) {
  if (value === null || typeof value !== "object") return value;
  if (Array.isArray(value)) return value.map(unpack);
  if (!value.$columns) {
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, unpack(item)]));
  }
  const columns = Object.entries(value.$columns).map(([key, c]) => [key, unpackColumn(c)]);
  return Array.from({ length: columns[0]?.[1].length ?? 0 }, (_, n) =>
    Object.fromEntries(columns.map(([key, values]) => [key, values[n]])),
  );
}

function received(name) {
  for (const [key, content] of self.monitorData.splice(0)) loaded.set(key, unpack(content));
  return loaded.get(name);
}

function load(name) {
  if (!loading.has(name)) {
    const arrived = new Promise((onload, reject) => {
      const onerror = () => (loading.delete(name), reject(new Error(`data/${name}.js could not be loaded.`)));
      document.head.append(el("script", { src: `data/${name}.js?v=${site.checksum}`, onload, onerror }));
    });
    loading.set(name, arrived.then(() => received(name)));
  }
  return loading.get(name);
}

const site = received("site");
const page = received("page");
const firmsById = new Map();

function learnNames(firms = []) {
  for (const firm of firms) if (!firmsById.has(firm.firm_id)) firmsById.set(firm.firm_id, firm);
}

// Every firm. This week does without it until the reader searches.
async function directory() {
  const firms = await load("firms");
  if (firmsById.get(firms.at(-1)?.firm_id) !== firms.at(-1)) {
    for (const firm of firms) firmsById.set(firm.firm_id, firm);
    for (const bank of firms) {
      const group = firmsById.get(bank.watched_under);
      if (group) (group.members ??= []).push(bank);
    }
  }
  return firms;
}

// The complete months, the weeks since, and the reports: see report/outputs/history.py.
async function tablesOfFirm({ firm_id, file }) {
  const names = [`firm/${file}`, `recent/${file.slice(0, 1)}`, `reports/${file.slice(0, 2)}`];
  const [past, recent, reports] = await Promise.all(names.map(load));
  const tables = { ...new Map(past).get(firm_id), ...new Map(reports).get(firm_id) };
  for (const [name, rows] of Object.entries(recent)) {
    const own = rows.filter((row) => row.firm_id === firm_id).map(({ firm_id: _, ...row }) => row);
    if (own.length) tables[name] = [...(tables[name] ?? []), ...own];
  }
  return tables;
}

// The tables that `page.of_largest_bank` names are, for a group, those of its largest bank.
async function tablesWithAccounts(firm, edition) {
  const tables = await tablesOfFirm(firm);
  const bank = firmsById.get(rowsAt({ table: "watch", at: "week" }, { tables, edition })[0]?.largest_bank_id);
  if (!bank) return tables;
  const own = await tablesOfFirm(bank);
  return { ...tables, ...Object.fromEntries(page.of_largest_bank.map((name) => [name, own[name]])) };
}

// The measures of month ends and of Fridays make one history.
function historyOf(table, tables) {
  if (table !== "measures") return tables[table] ?? [];
  const byDate = new Map([...(tables.measures_week ?? []), ...(tables.measures_month ?? [])].map((row) => [row.date, row]));
  return [...byDate.keys()].sort().map((date) => byDate.get(date));
}

// The twin of `rows_at` in report/story/editions.py.
function rowsAt({ table, at, or_before, standing }, { tables, edition }) {
  const rows = tables[at === "measures" ? `${table}_${edition.span}` : table] ?? [];
  if (!at) return historyOf(table, tables);
  if (at === "id") return rows.filter((row) => row.edition === edition.id);
  const date = edition[at];
  if (!date) return [];
  if (standing) return rows.filter((row) => row.date <= date && date <= row.until);
  return or_before ? rows.filter((row) => row.date <= date).slice(-1) : rows.filter((row) => row.date === date);
}

// The twin of `block_at`.
function blockAt(block, view) {
  if (Array.isArray(block.rows)) return block;
  const rows = rowsAt(block.rows, view);
  const { at } = block.rows;
  if (!at || at === "id") return { ...block, rows };
  const date = (block.rows.or_before && rows[0]?.date) || view.edition[at];
  if (!date) return { ...block, rows, empty: block.empty && "There are no results for this date." };
  const isMonthly = (at === "measures" ? view.edition.span : at) === "month";
  return { ...block, rows, when: isMonthly ? monthText(date) : `Week to ${dayText(date)}` };
}
