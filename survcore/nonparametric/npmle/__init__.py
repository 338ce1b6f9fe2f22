"""Turnbull's non-parametric maximum-likelihood estimate (NPMLE), for inspections and truncation."""
