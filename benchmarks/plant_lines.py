"""Made-up lines with families, changeovers and due dates."""

from decimal import Decimal

import numpy as np

from fsiw_engine import Job, Machine, Plan


def plant_line(seed: int, jobs: int = 200, machines: int = 10, slack: float = 1.0) -> Plan:
    """Eight families. Due dates are spread over `slack` times what the line needs with no thought for families."""
    random = np.random.default_rng(seed)
    family = random.integers(8, size=jobs)
    times = (random.integers(10, 90, (8, machines))[family] * random.uniform(0.5, 1.5, (jobs, machines))).astype(int)
    changeovers = random.integers(5, 40, machines)
    needed = (times.sum(axis=0) + jobs * changeovers).max()
    due = (2 * times.sum(axis=1) + random.uniform(0, slack * needed, jobs)).astype(int)
    return Plan(
        tuple(
            Job(f"J{j + 1}", tuple(map(Decimal, times[j].tolist())), f"F{family[j] + 1}", due=Decimal(int(due[j])))
            for j in range(jobs)
        ),
        tuple(Machine(f"M{k + 1}", changeover=Decimal(int(changeovers[k]))) for k in range(machines)),
        unit="minutes",
    )
