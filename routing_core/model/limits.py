"""The largest input that is accepted."""

MAX_DAYS = 60  # the kernels keep a station's days in the bits of one integer
MAX_STATIONS = 20_000
MAX_COMPARTMENTS = 12  # loading is exact, and its work doubles with each
MAX_PRODUCTS = 12  # at one station
MAX_LEGS = 30_000_000
MAX_ROWS = {
    "terminals": 2_000,
    "yards": 2_000,
    "supply": 1_000_000,
    "outages": 100_000,
    "allowances": 100_000,
    "stations": MAX_STATIONS,
    "legs": MAX_LEGS,
    "shifts": 500_000,
    "products": 1_000,
    "demands": MAX_STATIONS * MAX_DAYS,
    "tanks": MAX_STATIONS * MAX_PRODUCTS,
    "sales": MAX_STATIONS * MAX_DAYS,
    "sales_hours": MAX_STATIONS * 4 * 24,
    "sales_history": 30_000_000,
    "deliveries": MAX_STATIONS * MAX_DAYS,
    "readings": 5_000_000,
    "tickets": MAX_STATIONS * MAX_DAYS,
}

MAX_FILE_BYTES = 2_000_000_000  # a CSV file, which is streamed
MAX_DOCUMENT_BYTES = 400_000_000  # what is parsed whole: an unpacked workbook, a VRPLIB file, a plan
MAX_SHEET_CELLS = 20_000_000  # in the rectangle around a sheet's values, all of which takes memory

MAX_ID_LENGTH = 200
MAX_TEXT_LENGTH = 2_000
MAX_MINUTES = 10_000_000  # far beyond any shift, since VRPLIB times have no unit
MAX_COUNT = 1_000_000
MAX_AMOUNT = 1_000_000_000  # litres, km, costs and priorities
