"""The figures of the Repairs page: for a log of repairs, and for totals of exposure and failures."""
