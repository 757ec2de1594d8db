"""Readers of files with a shape of their own. Each `Layout` in this package is found by itself.

A sheet goes to the first layout that matches it, and otherwise to the general readers:

    from sysrisk_platform.readers.layout import Layout, Reading
    from sysrisk_platform.readers.sheet import Sheet

    def _read(sheet: Sheet, settings: Settings) -> Reading:
        block = sheet.below("FAILDATE", "NAME")
        rows = pd.DataFrame({"date": block.dates("FAILDATE"), "event_id": block.text("ID")})
        return Reading({"defaults": rows}, notes=["Each row is one failure."])

    FAILURES = Layout("a list of failures", lambda sheet: sheet.has("FAILDATE", "NAME"), _read)

- The file is already unpacked, decoded and split. `sheet.top` has its first rows as text, titles
  included, and `sheet.siblings` a workbook's other sheets. `sheet.mapping` is what sysrisk.toml
  says of the file (`id`, `amounts_in`, `currency`).
- `sheet.below(*headers)` and `sheet.below_row(number)` give a `Block`: `headers`, `"X" in block`,
  `where(mask)`, and `text`, `numbers` and `dates`, which take a header or a position, read every
  spelling, and raise an InputError that names the cell. `sheet.error(problem, row)` makes one.
- For loose text there are `dates.read_date`, `dates.parse_dates` and `numbers.parse_numbers`.
- Return typed frames by input table, amounts in millions, as a dict or a `Reading`. The caller
  adds `source_file` and absent columns, refuses empty keys, drops rows without any value, applies
  the mapping's `ids` and settles rows that share a key.
- An input table is any `Table` in `sysrisk_platform.tables` whose schema is raw. Declare one with
  `tables.inputs.input_table`.
"""
