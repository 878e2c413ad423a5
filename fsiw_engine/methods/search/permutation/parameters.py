"""The tuning values of the searches for the least cost. They were fitted on random lines of many sizes.

What is not here are the formulas for nominal times and memory, which describe the kernels and are no choice.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class AnnealingParameters:
    """Heat is the share of moves that go uphill. The temperature is steered to give it."""

    cold: float = 0.002  # the heat falls to this,
    most_cooling: float = 25  # but by no more than this factor
    refining: float = 0.05  # every second run starts no hotter, so that it keeps the outline of the best sequence
    first_temperature: float = 0.05  # in the idle costs of one usual step on all machines
    steering: float = 0.3  # the temperature follows this power of the wanted over the measured heat,
    temperature_change: tuple[float, float] = (0.5, 1.5)  # within these factors in one round
    moves_per_job: int = 4000  # more than this in one run gains less than another run
    rounds: int = 40  # of one run, at least
    round_seconds: tuple[float, float] = (0.001, 0.08)
    short_rounds: int = 4  # the first are a quarter as long, to find the temperature
    remembered_round: int = 6  # its temperature starts the next run
    rounds_between_joins: int = 8  # the worst chain joins the best,
    joining_from: float = 0.3  # once this share of the run is done

    single_jobs: float = 0.35  # shares of all moves; the others move a block
    swaps: float = 0.08
    # Where dates split families, the shares of blocks that are stretched over their batch: not, back, on, both ways.
    stretches: tuple[float, float, float, float] = (0.6, 0.1, 0.1, 0.2)
    longest_block_held: int = 16
    longest_block_asap: int = 4
    reach_held: int = 256  # slots that one move looks at, without dates
    reach: int = 128  # otherwise. Far slots are then slow and seldom win,
    whole_reach_until: int = 48  # so on longer lines most moves look at fewer,
    nearness: float = 2.3  # the more so the higher this is
    least_horizon: int = 16  # jobs behind the slots that are timed for their lateness, under held timing

    # Lateness is at first just another cost, so that a chain can pass through it, and in the end all that counts.
    first_lateness_weight: float = 0.1  # in the idle costs of all machines
    lateness_weight_growth: float = 100  # over a whole run
    strict_from: float = 0.9  # the share of the run
    strict_lateness_weight: float = 1e4


@dataclass(frozen=True)
class BeamParameters:
    """A step is the unit in which a job's price changes. It is larger for an unusual job."""

    growth: float = 1.2  # of the width. More passes teach the prices more than a wider last one gains
    doubling_until: int = 8  # the width
    least_last_width: float = 0.7  # a last round narrower than this share of the one before is not worth it
    calibration_passes: int = 100
    boldness: float = 0.15  # of the idle weights' trials, once they are calibrated
    rebuilds: int = 8  # rounds, at least
    kept_shares: tuple[float, float] = (0.1, 0.8)  # of the best sequence, in the first and the last of those

    price_noise: float = 0.1  # steps, so that the workers' beams differ
    slowing_passes: float = 10  # learning slows with the root of the passes over this
    from_place_asap: float = 0.15  # steps for coming late in a pass
    from_place_held: float = 0.25
    from_rise: float = 0.1  # of the rise in the best cost where the job was placed,
    most_rise: float = 20  # up to so many steps
    # A first price, from a job's distance to the usual one, its unevenness over three machines, and its length.
    first_price: tuple[float, float, float] = (0.32, 0.08, 0.1)
    steps_in_distance: float = 50


@dataclass(frozen=True)
class IdleWeightParameters:
    """The evolution strategy's settings are described at `IdleWeights`."""

    generation: int = 12
    parents: int = 3
    narrowing: float = 0.88  # of the spread, from one generation to the next
    spread: tuple[float, ...] = (0.8, 0.35, 0.1, 0.08, 0.3)
    extra_weight: tuple[float, float] = (0.1, 2.0)  # at first: on the shortest line, and at most,
    jobs_per_extra_weight: float = 200  # rising by 1 with so many jobs
    tilt: float = 0.35
    price_factors: tuple[float, float, float] = (0.2, 0.08, 0.3)  # the first two are reached on a long line,
    long_line: int = 500  # which has so many jobs
    early_machines: int = 4  # those that the second price factor looks at
    along_sequence: tuple[float, float] = (1.7, 0.3)  # the extra weight's factors at the first and the last position
    heaviest: float = 40  # extra weight, in waiting costs


@dataclass(frozen=True)
class NeighbourhoodParameters:
    """Of the large neighbourhood search."""

    width: int = 100  # of the beam that repairs
    opened: int = 22  # jobs, roughly
    longest_stretch: int = 12
    ends: int = 6  # of a long piece, the beam sees only so many jobs at either end
    dearness: float = 0.4  # how strongly a dear position draws a cut, in standard deviations
    temperature: float = 0.7  # at the start, in costs per job; it falls to 0
    rounds: int = 10  # at least
    longest_round: float = 0.06  # seconds


@dataclass(frozen=True)
class SurrogateParameters:
    """How far the instance in the lanes may differ from the true one."""

    heaviest_weight: int = 48
    longest_window: int = 256  # jobs
    ticks_in_short_step: int = 16  # at least, for 16-bit lanes


@dataclass(frozen=True)
class ProofParameters:
    """When `best` tries for a proof. Shares are of its time limit."""

    likely_share: float = 0.5  # it does if the proof is likely to take less than this,
    likely_seconds: float = 600  # and less than this
    warm_up_share: float = 0.2  # at most, for a good first sequence
    share: float = 0.6  # the proof is given up then,
    patience: float = 20  # or after so many times its likely time,
    grace_seconds: float = 2  # and this


ANNEALING, BEAMS, IDLE_WEIGHTS = AnnealingParameters(), BeamParameters(), IdleWeightParameters()
NEIGHBOURHOODS, SURROGATE, PROOF = NeighbourhoodParameters(), SurrogateParameters(), ProofParameters()
