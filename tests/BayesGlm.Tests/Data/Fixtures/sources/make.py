"""Writes the Parquet files and the workbook beside this script, with pyarrow, pandas and openpyxl."""
import datetime as dt
import decimal
import pathlib

import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

here = pathlib.Path(__file__).parent
D = decimal.Decimal
moments = [dt.datetime(2020, 1, 2, 12), None, dt.datetime(1969, 12, 31, 18)]
types = pa.table({
    "double": [1.5, None, -2.0],
    "float": pa.array([0.1, None, 2.5], pa.float32()),
    "int8": pa.array([-1, None, 3], pa.int8()),
    "uint32": pa.array([4_000_000_000, None, 1], pa.uint32()),
    "id": [1234567890123456789, None, 1234567890123456788],
    "bool": [True, None, False],
    "text": ["b ", "", "a"],
    "category": pa.array(["low", None, "high"]).dictionary_encode(),
    "price": pa.array([D("12.34"), None, D("-0.05")], pa.decimal128(9, 2)),
    "wide": pa.array([D("123456789012345678901.5"), None, D("-1")], pa.decimal128(38, 10)),
    "day": [dt.date(2020, 1, 2), None, dt.date(1969, 12, 31)],
    "moment": pa.array(moments, pa.timestamp("ns")),
    "time": [dt.time(6), None, dt.time(18)],
    "nothing": pa.nulls(3),
    "place": [{"x": 1.0}, None, {"x": 3.0}],
    "tags": [[1], [], [2, 3]],
    "blob": [b"\xff", None, b"\xfe"],
})
pq.write_table(types, here / "types.parquet", row_group_size=2)
pq.write_table(types.select(["moment", "price"]), here / "spark.parquet", use_deprecated_int96_timestamps=True, store_decimal_as_integer=True)
pd.DataFrame({"y": [3, 5, 2], "x": ["1.5", "2.25", "NA"]}, index=[7, 3, 9]).to_parquet(here / "pandas.parquet")

book = openpyxl.Workbook()
book.active.title = "Empty"
sheets = {
    "Regions": [["Cases by region"], [], ["region", "dose", "cases"], ["North", 1, 10], ["South", 2, 14], ["East", 3, 19], ["West", 4, 30],
                ["Total", 10, 73], [], ["Source: registry"]],
    "Types": [["zip", "weight\n(kg)", "day", "ill", "stored", "ratio", "lookup", "site", "time"],
              ["01234", 1.234, dt.datetime(2020, 1, 2), True, "1.5", 1, 1, "A", dt.time(6)],
              ["90210", 52.125, dt.datetime(2020, 1, 3, 12), False, "2.25", "#DIV/0!", "#N/A", None, dt.time(18)],
              ["10001", "NA", None, True, "3", 3, 3, "B", None]],
}
for name, rows in sheets.items():
    sheet = book.create_sheet(name)
    for row in rows:
        sheet.append(row)
book["Types"].merge_cells("H2:H3")
book.save(here / "book.xlsx")
