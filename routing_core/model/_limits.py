"""The largest input that is accepted."""

MAX_DAYS = 60  # the kernels keep a station's days in the bits of one integer
MAX_STATIONS = 20_000
MAX_LEGS = 30_000_000
