"""The paper's line: one machine at each station, one queue and one calendar."""
