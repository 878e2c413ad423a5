"""The Line tab: stations and machines, calendars, periods and costs."""
