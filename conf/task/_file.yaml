# How a user's file is read. null leaves an option to the file; docs/your-data.md has the rules.
data: null          # the path of a table or an array, or a list of paths
columns: null       # the signal, by names or 0-based numbers
time: null          # the column of times, or several that give it together; none counts rows
group: null         # in a long table, the column that names each row's recording
missing: short      # short, interpolate, drop, stop, keep, or the marker values, as in -99.99
encoding: null      # of a text file, as Python calls it: utf_8, cp1252, cp932…
separator: null     # comma, semicolon, tab, pipe, space, aligned (two spaces or more), or none
sheet: null         # a workbook's sheet, or variables of .mat or .npz, by name or 0-based number
transpose: null     # true if time runs across
skip_rows: null     # the lines above the header, or above the data if they have none
skip_footer: null   # the rows below the data, not counting blank ones
header: null        # true takes a first row of numbers for names; false ignores names
align_names: null   # with more or fewer names than columns: left begins at the first, right ends at the last
decimal: null       # point or comma
thousands: null     # comma, point, space, apostrophe or none
time_format: null   # in the codes of strptime, as in %d.%m.%Y; for numbers, spreadsheet (days) or unix (seconds)
day_first: null     # whether 01/02/2024 is in February
