"""What can be tuned in the search. A figure from 0 to 1 is a chance, unless its line says otherwise."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Moves:
    """How often an iteration makes each move."""

    remove_stations: float = 0.4  # a few stations with tanks lose their stops, in place of string removal
    repack: float = 0.05  # whole trips are dealt out again among a few shifts
    ruin_after_repack: float = 0.3
    swap_tails: float = 0.15
    swap_vehicles: float = 0.05
    change_terminal: float = 0.1  # a trip gets a random terminal before the ruin
    second_ruin: float = 0.2  # somewhere else, since distant trips compete for an allowance
    new_trip: float = 0.1  # a random shift starts a trip, where the fleet is mixed
    random_walk: float = 0.002  # that trip goes on through random stations
    walk_among_options: float = 0.02  # the same where visits are optional; threefold while any need is unmet
    walk_on_sparse_roads: float = 0.2  # and where some stations have no leg from a terminal
    vehicles_after_swap: float = 0.5  # trips move to cheaper idle vehicles, after a swap of tails
    vehicles_after_ruin: float = 0.3
    vehicles_after_recreate: float = 0.9
    give_up_early: float = 0.9  # recreation stops once the draft is too dear to be accepted
    near_miss: float = 5.0  # temperatures by which a draft may be too dear, and still be polished
    tail_neighbours: int = 12  # among which a swap of tails finds its other duty
    idle_shift: float = 0.7  # a random shift is an idle one
    farther_terminal: float = 0.4  # a random shift is not of the nearest terminal, nor of the next, and so on
    longest_walk: int = 12  # stops
    walk_on: float = 0.4  # a walk makes another stop, though it has a leg home
    longest_reordered: int = 6  # stops of a trip that is given its best order
    repacked_shifts: int = 4  # at most, besides the first
    repack_idle: float = 0.15  # one of those is idle
    repack_closes_first: float = 0.5  # the first gets no trip back
    repack_longest_first: float = 0.7


@dataclass(frozen=True)
class Ruin:
    """The sizes of string removal."""

    longest_string: float = 8.0  # stops
    fewest_removed: float = 6.0  # stops in a mean iteration, where trips are short
    most_removed: float = 10.0  # and where they are long
    long_strings: float = 0.5  # strings may be twice as long as the mean trip
    split_string: float = 0.5  # a string spares a run of stops in its middle
    spare_more: float = 0.9  # that run grows by another stop
    another_day: float = 0.7  # some of the strings are taken on another day
    seek_unmet: float = 0.3  # the seed is sought among what is unmet
    tries_for_unmet: int = 16  # random visits that are looked at for that
    most_unmet: int = 4  # unmet requirements that get another try in one iteration
    optional_visit: float = 0.1  # an optional visit nearby gets a try
    most_stations: float = 8.0  # that lose their stops at once
    cached_visits: int = 4000  # a larger plan outgrows the processor's cache,
    linger: float = 0.97  # so the next seed is near the last


@dataclass(frozen=True)
class Recreate:
    """How greedily visits are put back."""

    blink: float = 0.005  # a place is overlooked
    wide_blink: float = 0.3  # the same, in the recreations that blink often:
    often_blinking: float = 0.02  # their share,
    often_blinking_among_options: float = 0.7  # and where the cheapest first stop of a trip says less
    day_blink: float = 0.3  # the best day so far is overlooked
    near_visits: int = 12  # whose shifts are tried
    near_terminals: int = 3  # whose idle and reloading shifts are tried
    recent_shifts: int = 8  # changed in this iteration, which are tried too
    wide_scan: float = 0.02  # all shifts of the near terminals are tried
    large_tankers: float = 0.8  # a recreation may pass over small tankers for a new trip
    upgrade: float = 0.3  # it may move a full trip to a larger tanker
    separate_product: float = 0.1  # a product is left to another stop, though all might fit
    merge_stops: float = 0.6  # a stop is taken out, so that waiting orders of its station can join it
    split_order: float = 0.9  # a part of a split order may go where the whole does not fit
    rest_price: float = 1.5  # the most that the rest is then expected to cost, over its share of the whole
    full_load_blink: float = 0.1  # a station that could take the rest of a full load is overlooked
    distant_visits: int = 8  # drawn from anywhere, for when nothing nearby will do


@dataclass(frozen=True)
class Tanks:
    """How the days and litres of a station with tanks are chosen anew."""

    routes_only: float = 0.3  # a recreation puts all stops back with the litres that they had
    replan_all: float = 0.2  # it plans all their stations anew. Otherwise it does so for a random share
    some_days: float = 0.3  # a station keeps its stops, but for those on a few days around the ruin
    day_bias: float = 0.3  # one day seems dearer or cheaper, so that neighbours change days together
    cheap_overload: float = 0.5  # an overload seems cheaper, since some of it may move to other days
    any_order: float = 0.2  # a station's tanks are planned in a random order, not by who runs out first
    own_stops: float = 0.15  # a tank looks for new stops, though those of the other tanks would do
    shared_drop: float = 0.5  # it counts on the other tanks to make up the station's minimum drop
    wide_scan: float = 0.1  # all shifts of the near terminals are tried
    day_blink: float = 0.03  # a day gets no new stop
    roomier_option: float = 0.3  # a second place is sought, where the first has little room
    whole_day: float = 0.3  # each stop of a busy day is sought at any hour, not in its own part of the day
    keep_top_up: float = 0.5  # a stop that is put back still waits for the room that its top-up needs
    pass_on_overload: float = 0.6  # an overload may move to another trip, which then seeks its own relief
    steps_per_duty: int = 12  # changes to top-ups for each changed duty, besides one for each of its stops
    early_value: float = 1e-3  # of a litre's value: fuel is a little better in the tank than still to come


@dataclass(frozen=True)
class CoolingSchedule:
    """Temperatures are multiples of the cost of a leg to a near station."""

    heat_per_stop: float = 0.25  # of a mean trip: long trips need more heat to change their shape
    least_heat: float = 0.8  # the limits of the first temperature
    most_heat: float = 5.0
    heat_with_reloads: float = 1.3  # such a duty is never overloaded, so only heat gets past a tight load
    last_heat: float = 3.0  # over the plan's stops to the power of 2/3: a small plan is best while still warm
    quench: float = 0.08  # the last share of the budget, in which the temperature falls to a tenth of that
    valid_share: float = 0.5  # of the iterations, for which the price of overload is adjusted
    price_step: float = 1.15  # the factor by which it is adjusted after each round
    shortest_cooling: int = 15_000  # iterations, below which the budget is not spent on several
    most_coolings: int = 100
    coolings_per_start: int = 8  # after which the search takes a new Monte Carlo start
    reheat: float = 0.4  # how far from cold to hot a further cooling begins
    least_iterations: int = 1000  # made even after the time is up, if the start leaves something unmet


@dataclass(frozen=True)
class Rounds:
    """How the work is cut into rounds, between which threads meet and the temperature falls."""

    most_starts: int = 20  # Monte Carlo plans
    starts_share: float = 0.01  # of the budget
    least_rounds: int = 200  # in one cooling
    least_iterations: int = 10  # in a round
    cheap_iterations: int = 200  # a round is lengthened towards this, since starting one takes time
    round_seconds: float = 0.05  # at most
    round_iterations: int = 2000  # at most, unless the plan has more visits
    duties_per_thread: int = 5  # with fewer, each thread anneals a plan of its own
    part_neighbours: int = 12  # through which a thread's part of the plan grows


@dataclass(frozen=True)
class Parameters:
    moves: Moves = field(default_factory=Moves)
    ruin: Ruin = field(default_factory=Ruin)
    recreate: Recreate = field(default_factory=Recreate)
    tanks: Tanks = field(default_factory=Tanks)
    cooling: CoolingSchedule = field(default_factory=CoolingSchedule)
    rounds: Rounds = field(default_factory=Rounds)
