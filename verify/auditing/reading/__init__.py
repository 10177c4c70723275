"""From a user's file or DataFrame to tables of limits. `tables.read_tables` takes these steps in order:

1. sheets   gives the source as rows of text, once `opening` has dealt with its encoding or its workbook.
2. header   finds the row of headings, in each sheet that has one.
3. grid     cuts the rows around it into titles, columns and footnotes: a `Block`, which the later steps refine.
4. across   gives each limit a column, and parts the tables that stand side by side.
5. roles    says which column holds what, by its heading; `columns` adds what only its cells can show.
6. down     leaves out totals, and parts the tables that stand one below another. Now a block is one table.
7. levels   picks the tables that α names.
8. counts   finds the x of each row.
9. limits   reads the numbers into a `Table`.
10. completeness   looks for signs of missing rows, if n was only inferred. It uses `lookalikes`.
11. leftovers      compares all that the source holds with what ended in a table, and names the rest. What could be
                   a table of limits keeps the file from being proved. It uses `stray_rows` and `stray_columns`,
                   which ask `resemblance`.

So a step may drop a row or a column without a word: step 11 accounts for it.

The steps share `block`, and three modules that interpret text: `cells`, `headings` and `labels`.
Where the input can be read in two ways, a step raises InputError with the cause and a fix. It does not guess.
"""
