"""A Grubhub day small enough to work by hand."""

TABLES = {
    "instance_parameters": "meters_per_minute\tpickup service minutes\tdropoff service minutes\n"
    "100\t4\t2",
    "restaurants": "restaurant\tx\ty\nr1\t0\t0",
    "couriers": "courier\tx\ty\ton_time\toff_time\nc1\t0\t0\t0\t60",
    "orders": "order\tx\ty\tplacement_time\trestaurant\tready_time\n"
    "o1\t450\t0\t5\tr1\t10\no2\t700\t0\t6\tr1\t10\nlate\t100\t0\t70\tr1\t75",
}


def write_day(folder):
    folder.mkdir(exist_ok=True)
    for name, text in TABLES.items():
        (folder / f"{name}.txt").write_text(text + "\n")
    return folder
