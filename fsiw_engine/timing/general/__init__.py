"""Any line: parallel machines, overtaking, own calendars, waits and buffers. Its ticks run with the clock."""
