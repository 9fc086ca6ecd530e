from common import read_data, report_glum

data = read_data()
y = data.pop("y").to_numpy()
report_glum("binomial", data.to_numpy(), y)
