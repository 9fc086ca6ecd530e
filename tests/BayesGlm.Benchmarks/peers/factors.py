from common import read_data, report_glum

data = read_data()
y, offset = data.pop("y").to_numpy(), data.pop("log_years").to_numpy()
for name in ["f10", "f50", "f500"]:
    data[name] = data[name].astype(int).astype("category")
report_glum("poisson", data, y, offset)
