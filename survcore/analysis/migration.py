"""Bringing a saved analysis of an older format up to date, so that it shows the figures that it showed."""

from copy import deepcopy
from typing import Any

Document = dict[str, Any]

_VERSION_1_DEFAULTS: dict[str, dict[str, object]] = {
    "fit": {"model": "single", "within_period": False, "mix_groups": False},
    "answers": {"within_period": True, "beta_product": True},
}
"""By group of settings, the choices of version 1 that are no longer the defaults."""


def migrate(document: Document) -> Document:
    """A version 1 document as version 2, with its old choices written out.

    The document is not yet checked. An entry of the wrong kind is left as it is, for the checks to refuse.
    """
    document = deepcopy(document)
    if isinstance(file := document.get("file"), dict):
        file["simulated"] = str(file.get("credit")).startswith("Simulated data")  # version 1 had only the words
    if isinstance(settings := document.get("settings"), dict):
        _write_out_choices(settings)
    return document


def _write_out_choices(settings: Document) -> None:
    for name, defaults in _VERSION_1_DEFAULTS.items():
        group = settings.setdefault(name, {})
        if isinstance(group, dict):
            group.update({key: value for key, value in defaults.items() if group.get(key) is None})
    fit = settings["fit"]
    if isinstance(fit, dict):
        if fit.get("method") == "weibayes":  # it was a method, and is now a model
            fit.update(model="weibayes", method="mle")
        if fit.get("bounds") is None and fit.get("method", "mle") == "mle":
            fit["bounds"] = "likelihood-ratio"
    report = settings.get("report")
    if isinstance(report, dict) and isinstance(report.get("sections"), list):
        report["sections"] = [name for name in report["sections"] if name != "calibrated-bounds"]
