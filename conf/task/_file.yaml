# How a user's file is read. null leaves an option to the file; docs/your-data.md has the rules.
data: null         # the path of a CSV, TSV, aligned text, .npy or .xlsx file
columns: null      # the signal, by names or 0-based numbers
time: null         # the column of times; none counts rows instead
missing: short     # short, interpolate, stop, keep, or the marker values, as in -99.99
separator: null    # comma, semicolon, tab, pipe, space, or aligned (two spaces or more)
decimal: null      # point or comma
header: null       # true takes a first row of numbers for names; false ignores names
day_first: null    # whether 01/02/2024 is in February
sheet: null        # of a workbook, by name or 0-based number
transpose: false   # true if time runs across
