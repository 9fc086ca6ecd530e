import sys

import pandas as pd

from common import best_of_three

last_rows = []
seconds = best_of_three(lambda: last_rows.append(pd.read_csv(sys.argv[1]).tail(1).select_dtypes("number").iloc[0].tolist()))
print(seconds, *last_rows[-1])
