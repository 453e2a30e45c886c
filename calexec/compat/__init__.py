"""All that serves runs of formats 1 and 2, which releases 0.1 and 0.2 made. Only `api` imports it.

Those runs stored no results but their `results.json`, which has no hash. So they are computed again whenever they are
opened, and that file is checked by its own arithmetic.
"""
