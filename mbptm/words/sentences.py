"""The sentence for each kind of problem and notice, one a line so that it can be searched for."""

from typing import NamedTuple

from mbptm.words.catalogue import N_, Nn_

Sentence = str | tuple[str, str]
"""A pair is the singular and the plural."""


class Cases(NamedTuple):
    """A whole sentence for each value of a field."""

    field: str
    sentences: dict[str, Sentence]


# fmt: off
PROBLEMS: dict[str, Sentence | Cases] = {
    "empty": N_("the cell is empty, and needs a value."),
    "not_a_number": N_("{value} is not a number."),
    "negative": N_("{value} is negative; it must be 0 or more."),
    "zero": N_("{value} is not allowed; it must be above 0."),
    "too_small": N_("{value} is too small; the least is 0.000000001."),
    "too_large": N_("{value} is too large to plan exactly; the most is 1,000,000,000,000."),
    "not_whole": N_("{value} must be a whole number."),
    "not_yes_or_no": N_("{value} is neither yes nor no."),
    "not_a_choice": N_("{value} is not one of: {choices}."),
    "twice": N_("{value} is already in row {first_row}."),
    "not_a_table": N_("The table must be a pandas DataFrame, not a {value}."),
    "column_missing": N_("the column is missing."),
    "column_twice": N_("the table has this column more than once."),
    "no_products": N_("There are no products. Add at least one."),
    "none_in_batch": N_("No product is in the batch. Tick at least one."),
    "unbounded": N_("Nothing limits this batch, so it could run for ever. Set the time limit, or both totals, or a product's outlet and stock limits."),
    "output_too_large": N_("In {minutes:,} minutes {value} would make too much to plan exactly. Set a shorter time limit, or use a larger unit."),
    "cannot_open": N_("Cannot open {path}: {reason}."),
    "cannot_write": N_("Cannot write {path}: {reason}."),
    "empty_file": N_("The file is empty."),
    "pdf": N_("This is a PDF, whose tables cannot be read reliably. Export the list as CSV or as an Excel workbook."),
    "not_a_list": N_("This is not a CSV, text, xlsx, xls or ods file. Open it in a spreadsheet and save it as one of those."),
    "damaged": N_("The workbook is damaged, or is no workbook. Open it in a spreadsheet and save it again."),
    "password": N_("The workbook is locked with a password. Save a copy without one."),
    "file_too_large": N_("The file is too large; the most is {most} MB."),
    "unpacks_too_large": N_("The workbook is too large: it unpacks to more than {most} MB. Save the list alone, as CSV."),
    "too_many_rows": N_("The file has too many rows; the most is {most:,}."),
    "too_many_cells": N_("The sheet is too large: its values reach row {rows:,} and column {last}, and the most is {most:,} cells. Delete any stray values far from the table."),
    "wrong_encoding": N_("The file is not text in the encoding {value}."),
    "open_quote": N_('a quotation mark (") opens a cell here and does not close it properly.'),
    "no_table": N_("No table was found. The file needs a row of headers and a row for each product, with commas, semicolons, tabs or | between the cells."),
    "no_such_sheet": N_("There is no sheet {value}. The sheets are: {sheets}."),
    "no_such_column": N_("there is no column {value}. The columns are: {columns}."),
    "column_unknown": N_("no header was recognised as this column. Say which it is: {columns}."),
    "column_perhaps": N_("no header was recognised as this column, but it could be {columns}. Say which it is, or that there is none."),
    "columns_tie": N_("more than one column fits: {columns}. Say which it is."),
    "column_used_twice": N_("column {column} is chosen for more than one thing."),
    "twice_across": N_("{value} is already in column {first_letter}."),
    "row_too_long": N_("{value} has {count} cells, but the header has {expected}. Is there a decimal comma, or a name with a separator, that lacks quotation marks?"),
    "row_too_short": N_("{value} has only {count} of the header's {expected} cells, so it is not clear which are missing."),
    "style_unknown": N_("{value} could be {point} or {comma}, and nothing in the file says which. Say whether it uses a decimal point or a decimal comma."),
    "other_style": Cases("decimal", {
        "point": N_("{value} has a decimal comma, but the file is read with a decimal point."),
        "comma": N_("{value} has a decimal point, but the file is read with a decimal comma."),
    }),
    "other_style_than": Cases("decimal", {
        "point": N_("{value} has a decimal comma, but other cells, such as {example}, have a decimal point."),
        "comma": N_("{value} has a decimal point, but other cells, such as {example}, have a decimal comma."),
    }),
    "two_readings": N_("{value} could be {point} or {comma}. Type thousands without a separator (1500), and give decimals another number of digits (1.5 or 1.1250)."),
    "unit_clash": N_("the unit of {value} cannot be converted to {unit}."),
    "unit_alone": N_("{value} has a unit, but the numbers around it have none. Put their unit in the header, or leave this one out."),
    "unit_period": N_("the unit of {value} cannot be used: rates must be per minute or per hour."),
    "benchmark_items": N_("This LINGO file has {count} items ending in ~, and needs 8: products, rates, demands, outlet total, outlet limits, stock total, stock limits and time limit."),
    "benchmark_count": Nn_("the file has {count} value here, and needs {expected:,}.", "the file has {count:,} values here, and needs {expected:,}."),
    "benchmark_values": N_("This COPSolver file announces {count:,} products, so {expected:,} values must follow, but {found:,} do."),
    "too_long_for_workbook": N_("A workbook holds at most {most:,} products. Use CSV for this list."),
    "target_too_far": N_("{minutes:,} minutes would need a limit above 1,000,000,000,000, which cannot be planned exactly."),
    "run_too_long": N_("The batch cannot run for {minutes:,} minutes; the most is {most:,}."),
    "table_missing": N_("no file or sheet has its name or its headers."),
    "table_twice": N_("more than one file or sheet could be it: {names}. Join them, or keep one."),
    "no_plant_table": N_("No table was recognised. Name the files or sheets products, batches, orders and calendar."),
    "date_order_unknown": N_("{value} could have the day or the month first, and no other date says which."),
    "other_date_order": Cases("order", {
        "day-first": N_("{value} is no date if read day-first, like the other dates."),
        "year-first": N_("{value} is no date if read year-first, like the other dates."),
        "month-first": N_("{value} is no date if read month-first, like the other dates."),
    }),
    "no_rows": N_("it has no rows. Add at least one."),
    "not_a_date": N_("{value} is not a date, or could be two. Write it like 2027-01-31."),
    "plant_too_large": Cases("what", {
        "rows": N_("The plant has {count:,} rows; the most is {most:,}."),
        "products": N_("The plant has {count:,} products; the most is {most:,}."),
        "batches": N_("The plant has {count:,} batches; the most is {most:,}."),
        "extruders": N_("The plant has {count:,} extruders; the most is {most:,}."),
        "days": N_("The plant has {count:,} days; the most is {most:,}."),
    }),
    "unknown_product": N_("{value} is not in the products table."),
    "unknown_extruder": N_("{value} is not in the calendar."),
    "misspelt": N_("{value} has other capitals or spaces in another table. Names must match exactly."),
    "many_lanes": N_("{value} is more lanes than an extruder has."),
    "above_limit": N_("{value} is above the product's limit of {limit:,}."),
    "above_total": N_("the amounts add up to {held:,}, which is above the total of {limit:,}."),
    "differs_in_batch": N_("{value} differs from row {first_row} of the same batch. All lanes of a batch share one."),
    "outside_calendar": N_("{value} is not a day of the calendar. Move the order, or add that day, with 0 minutes if nothing runs."),
    "day_twice": N_("this extruder already has {value} in row {first_row}."),
    "no_such_plan": N_("There is no saved plan {value}."),
    "bad_plan_name": N_("A plan needs a name of 1 to {most} characters."),
    "name_taken": N_("Another plan is already called {value}. Nothing was overwritten."),
    "saved_meanwhile": N_("Someone saved a newer version of {value} after you opened it. Nothing was overwritten."),
    "needs_password": N_("Other machines could reach {host}, so it needs a password. Set MBPTM_PASSWORD and start again."),
    "cannot_listen": N_("Cannot listen on {host}: {reason}."),
}

NOTICES: dict[str, Sentence | Cases] = {
    "read": Nn_("Read {count} product.", "Read {count:,} products."),
    "encoding": N_("The text was read as {encoding}."),
    "sheet": N_("The list is from the sheet {sheet}."),
    "columns_guessed": N_("Taken as: {columns}."),
    "columns_unused": Nn_("Column not used: {columns}.", "Columns not used: {columns}."),
    "notes_left_out": Nn_("Left out as a note: row {rows}.", "Left out as notes: rows {rows}."),
    "totals_left_out": Nn_("Left out as a total: row {rows}.", "Left out as totals: rows {rows}."),
    "style_from_separator": Cases("decimal", {
        "point": N_("{value} was read as {number}: the file's separator suggests a decimal point."),
        "comma": N_("{value} was read as {number}: the file's separator suggests a decimal comma."),
    }),
    "style_from_cells": Cases("decimal", {
        "point": N_("{value} was read as {number}: other cells have a decimal point."),
        "comma": N_("{value} was read as {number}: other cells have a decimal comma."),
    }),
    "converted": N_("The {column} was converted to {unit}."),
    "unit_assumed": N_("The {column} states no unit, and is taken to be in {unit}."),
    "dash": N_("A dash as {column} means 0."),
    "empty_demand": Nn_("{count} empty demand counts as 0.", "{count:,} empty demands count as 0."),
    "empty_limit": Cases("column", {
        "outlet_limit": Nn_("{count} empty outlet limit means no limit.", "{count:,} empty outlet limits mean no limit."),
        "stock_limit": Nn_("{count} empty stock limit means no limit.", "{count:,} empty stock limits mean no limit."),
    }),
    "no_limit_column": N_("There is no {column} column, so no product has one."),
    "unticked": Nn_("{count} product is not in the batch.", "{count:,} products are not in the batch."),
    "rate_period": Cases("period", {
        "minute": N_("Rates are taken as per minute."),
        "hour": N_("Rates are taken as per hour."),
    }),
    "rate_period_stated": Cases("period", {
        "minute": N_("Rates are per minute, as the file says."),
        "hour": N_("Rates are per hour, as the file says."),
    }),
    "totals_unit": N_("The totals are in {unit}, like the file."),
    "check_cells": Nn_("Check {count} doubtful cell. In the file: {first}", "Check {count:,} doubtful cells. The first in the file: {first}"),
    "limits_kept": N_("The totals and the time limit are still the earlier ones: check them."),
    "opening_backlog": Nn_("{count} order is due before the first day, and counts as opening backlog.", "{count:,} orders are due before the first day, and count as opening backlog."),
    "idle_extruders": N_("No batch runs on {names}."),
    "long_day": N_("The calendar has a day of {minutes:,} minutes, which is more than 24 hours."),
    "in_table": N_("In the {table} table: {notice}"),
    "batch_continued": Nn_("{count} row without a batch continues the batch above it.", "{count:,} rows without a batch continue the batch above them."),
    "from_hours": N_("Hours were converted for the {column}."),
    "files_unused": N_("Not used: {names}."),
    "tables_read": N_("Rows read: {tables}."),
    "totals_kept": N_("The totals are still the earlier ones: check them under Plant data."),
    "no_totals": N_("No totals are set: enter them under Plant data."),
    "table_converted": N_("The {table} table was converted to {unit}."),
    "table_unit_assumed": N_("The {table} table states no unit, and is taken to be in {unit}."),
    "mixed_encoding": N_("The text was read as utf-8 and {encoding}."),
}

STORE_FAULTS = {
    "locked": N_("The file of saved plans, {path}, is locked by another program. Close that program and try again."),
    "read_only": N_("The file of saved plans, {path}, is read-only. Allow writing to it and to its folder."),
    "full": N_("The disk that holds {path} is full. Free some space and try again."),
    "damaged": N_("The file of saved plans, {path}, is damaged, and was left as it is. Restore a backup, or move it away to start a new one."),
    "foreign": N_("{path} belongs to another program, and was left as it is. Move it away, or set MBPTM_DATA to another folder."),
    "newer": N_("The file of saved plans, {path}, is from a newer mbptm, and was left as it is. Update mbptm to open it."),
    "unusable": N_("The file of saved plans, {path}, cannot be used: {reason}. Check that its folder can be written to, and that the disk has room."),
}
