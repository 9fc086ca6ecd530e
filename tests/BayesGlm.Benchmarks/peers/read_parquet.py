import sys

import pyarrow.parquet as pq

from common import best_of_three

last_rows = []
seconds = best_of_three(lambda: last_rows.append([column[-1].as_py() for column in pq.read_table(sys.argv[1]).columns]))
print(seconds, *last_rows[-1])
