"""Makes a table of 80 MB, like an agency's file of every place, from which a fit needs only 30 rows."""

import datetime
from pathlib import Path

PATH = "artifacts/places.csv"
PLACES = 58000
WANTED_PLACE = "place-29000"

# An invented outbreak in the school of examples/school_flu.epi.
FIRST_DAY = datetime.date(1978, 1, 22)
IN_BED = [3, 8, 26, 76, 225, 298, 258, 233, 189, 128, 68, 29, 21, 14, 9, 5, 4, 2, 1, 1, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0]


def write() -> None:
    if Path(PATH).exists():
        return

    unfinished = Path(f"{PATH}.unfinished")
    with unfinished.open("w") as table:
        table.write("date,place,region,population,tests,in_bed\n")
        for day, in_bed in enumerate(IN_BED):
            date = str(FIRST_DAY + datetime.timedelta(days=day))
            for place in range(PLACES):
                table.write(f"{date},place-{place},region-{place % 50},{700 + place},{day * place % 997},{in_bed}\n")
    unfinished.rename(PATH)
