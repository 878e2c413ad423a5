"""From a plan and its decision to a timetable, for each kind of line."""
