"""`intervals FILE`: from a user's file of counts to a row of limits for each of its rows. The steps, in order:

1. layouts   opens the file as `audit` does, and gives the ways to cut it into rows: each delimiter, or each sheet.
2. header    finds the one that holds the counts, its row of headings, and which columns are x and n.
3. rows      takes the rows below, and the cells of those columns.
4. limits    reads the cells as numbers, and computes what `verify.api.intervals` would.

The user will put the result beside the file, so here a row keeps its place even if it is blank. That is why these steps
are not `audit`'s own, which may drop any row that holds no limits.
"""
