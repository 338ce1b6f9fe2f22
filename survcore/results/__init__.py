"""An Analysis as typed numbers and coded cautions. Every policy is here, once; the sentences are in `sections`."""
