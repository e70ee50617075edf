"""The tuning constants of refinement. None of them can make a plan invalid or a bound untrue."""

from dataclasses import dataclass

TOLERANCE = 1e-6  # reduced costs and values of an LP that are closer than this count as equal


@dataclass(frozen=True)
class SizeParameters:
    """How large a problem may be for each treatment."""

    most_places: int = 3000  # beyond this the matrices take much memory, so the plan is refined in parts
    most_products: int = 6  # at a station, for every set of them to be a visit
    small_plan_stops: int = 80  # a plan with no more than this is likely to be proven, whatever the rules
    short_trip_stops: float = 6.0  # trips up to this length make duties few, and the master problem tight


@dataclass(frozen=True)
class PricingParameters:
    """How the duties of low reduced cost are searched for."""

    fewest_rounds: int = 12  # that the time must allow, for pricing to be worth starting
    duties_per_round: int = 300  # from all shift types together
    most_legs: int = 8_000_000  # in all graphs together, which caps their memory at 200 MB
    label_bytes: int = 128 * 2**20  # the memory for labels
    exact_steps: int = 200_000  # of elementary labelling, after which a faster kind takes over
    steps_per_call: int = 2_000_000  # between two looks at the budget
    neighbours: int = 8  # the size of an ng-neighbourhood at first
    load_classes: int = 24  # among which heuristic labelling tells full loads apart
    fewest_units: int = 32  # into which a tanker is divided for the completion bounds at first
    most_units: int = 400  # and once labelling has proved slow
    most_cells: int = 4_000_000  # units times legs, in those finer bounds
    surplus_quantile: float = 0.5  # stands for the highest surplus, when legs are eliminated heuristically
    share_of_legs_kept: float = 0.05  # is expected where legs can be eliminated, when time is estimated


@dataclass(frozen=True)
class MasterParameters:
    """How the master problem is solved, as an LP and as a MIP."""

    columns_per_round: int = 300  # that enter the LP from the pool
    smoothing: float = 0.7  # the weight of the best duals so far in those that are priced
    gap: float = 1e-5  # between the LP and its bound, as a share, at which column generation stops
    first_mip_columns: int = 1500  # in the first MIP over enumerated duties
    mip_growth: int = 4  # the factor by which each next one is larger
    most_mip_columns: int = 100_000  # beyond this a solver is slow to heed an interrupt
    widest_gap: float = 0.1  # as a share: with more left between the LP and its bound, nothing is enumerated
    most_enumerated: int = 300_000  # duties in one enumeration
    first_ceiling: float = 1 / 8  # the share of the gap that is enumerated first
    ceiling_growth: float = 1.5  # the factor by which that is widened
    enumeration_attempts: int = 3  # that may fail for want of memory
    most_kept: int = 10_000  # of the enumerated duties, for the next rounds with cuts


@dataclass(frozen=True)
class FleetBoundParameters:
    """How the bound by single trips is tightened, for shifts that reload and have fixed costs."""

    gap_with_cuts: float = 1e-3  # between the LP and its bound, as a share, after a round of cuts
    least_cut_gain: float = 3e-4  # as a share of the LP's optimum, for another round of cuts
    subset_row_violation: float = 0.05  # the least by which the LP must break such a cut
    cuts_per_item: int = 2  # the most subset-row cuts on one group of visits, in a round
    workload_violation: float = 0.02  # the least by which the LP must break such a cut, in shifts
    workload_periods: int = 30  # into which such a cut divides a shift
    ample_time: float = 7.0  # the time left, as a multiple of that used, for workload cuts and branching
    excess_price: float = 1.0  # of a shift beyond a branch's limit, in fixed costs. More distorts the duals
    gap_at_nodes: float = 1e-4  # between the LP and its bound, as a share, at a node of the tree
    first_review: int = 32  # the nodes after which branching must show a gain, and again at each doubling
    least_branching_gain: float = 2e-4  # as a share of the bound, from one review to the next


@dataclass(frozen=True)
class HeuristicParameters:
    """How better plans are looked for, with no proof."""

    dives: int = 40  # the most, for each goal of service
    rounds_per_dive_step: int = 8  # of pricing, after each choice of a duty
    sure_value: float = 0.75  # rounding fixes every column above this at once
    rounding_loss: float = 0.015  # the share above the bound at which rounding leaves the rest to annealing
    rounds_per_enumeration: int = 25  # of rounding, between two searches for new columns
    packing_attempts: int = 20  # orders in which single trips are handed to shifts
    part_stops: int = 120  # in a part of a large plan
    part_stops_for_litres: int = 800  # in a part of which only the litres are chosen
    part_stops_with_compartments: int = 40  # the same where that is hard, or Gurobi's licence is small
    part_stops_for_routes: int = 60  # in a part of which the litres and the duties are chosen
    pool_stops: int = 600  # in the other duties from which such a part chooses
    least_part_seconds: float = 0.25  # given to a part


@dataclass(frozen=True)
class TimeShares:
    """The most that each step gets of the time that is left when it starts."""

    service: float = 0.3  # each goal before cost, and again each time that it gains
    service_if_small: float = 0.5  # the same, for a small plan
    cost_in_doubt: float = 0.25  # cost, if more might be served, which annealing is then likelier to find
    single_trips: float = 0.75  # the relaxation of reloading
    before_packing: float = 0.95  # of that, so that its trips can still be handed to shifts
    whole_duties: float = 0.4  # after the fleet bound,
    whole_duties_if_small: float = 0.6  # or for a small plan, whose proof is quick if it comes at all
    whole_duties_need: float = 40.0  # times the time of the fleet bound, or they are not tried
    reading_pool: float = 0.1
    first_lp: float = 0.4  # the LP over the pool
    graphs: float = 0.35  # building the graphs for pricing
    column_generation: float = 0.7
    heuristic_pricing: float = 0.5  # of that
    dives: float = 0.6
    restricted_mip: float = 0.4  # the MIP over the pool, unless nothing follows it
    enumeration: float = 0.5  # each batch
    enumerated_mip: float = 0.6  # the MIP over it, unless the plan is small
    subset_row_cuts: float = 0.12
    rounding: float = 0.12
    tightening: float = 0.25  # workload cuts and branching together
    workload_cuts: float = 0.7  # of that


@dataclass(frozen=True)
class UsualSeconds:
    """How long each piece of work takes, for estimates and for budgets that are counted in iterations."""

    pair_of_places: float = 1e-7  # setting out the roads, with a wide margin
    demand: float = 5e-5  # numbering it
    encoded_stop: float = 2e-7  # reading a duty of the pool
    priced_stop: float = 1e-8  # working out a known duty's reduced cost
    shift_type: float = 2e-4  # the overhead of its graph, and of each round of pricing on that
    graph_cell: float = 4e-8  # building a graph, for each pair of nodes
    completion_cell: float = 2e-9  # completion bounds, for each leg and unit of load
    labelling_step: float = 1e-8
    mip_column: float = 2e-4
    litres_variable: float = 1e-3  # in a MIP that chooses litres
    driven_duty: float = 5e-5  # checking it by the rules
    shift_type_in_all: float = 8e-3  # over all rounds of pricing
    completion_cell_in_all: float = 4e-7  # likewise
    part: float = 0.5  # refining one part of a large plan


@dataclass(frozen=True)
class Parameters:
    """The parameters of one refinement."""

    seed: int = 0
    threads: int = 1  # for Gurobi
    sizes: SizeParameters = SizeParameters()
    pricing: PricingParameters = PricingParameters()
    master: MasterParameters = MasterParameters()
    fleet_bound: FleetBoundParameters = FleetBoundParameters()
    heuristics: HeuristicParameters = HeuristicParameters()
    shares: TimeShares = TimeShares()
    seconds: UsualSeconds = UsualSeconds()


DEFAULTS = Parameters()
