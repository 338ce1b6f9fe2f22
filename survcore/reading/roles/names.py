"""What a column can hold, and what a status value can mean. The names are part of the saved format."""

from dataclasses import dataclass

from survcore.basics.choices import Option


@dataclass(frozen=True)
class Role(Option):
    """`holds` is "ages", "counts", "amounts", "dates" or "labels"."""

    holds: str


ROLES = {
    "age": Role("Age", "Hours, km, cycles or the like, at failure or when last seen.", "ages"),
    "age-unit": Role("Unit of age", "What each row's age is in; the ages are converted to one unit.", "labels"),
    "status": Role("Status", "Whether the unit failed or is still running.", "labels"),
    "count": Role("Count", "How many units the row stands for.", "counts"),
    "mode": Role("Failure mode", "The cause of each failure.", "labels"),
    "entry": Role("Entry age", "The age at which watching began (left truncation).", "ages"),
    "origin": Role("Reading when new", "A meter's reading when the unit was fitted; it is taken off.", "ages"),
    "right-truncation": Role("Right-truncation age", "The age past which the unit would not be seen.", "ages"),
    "truncation-side": Role(
        "Side of truncation", "“Right” makes a row's entry age its right-truncation age.", "labels"
    ),
    "lower": Role("Interval start", "The age at which the unit was last seen working.", "ages"),
    "upper": Role("Interval end", "The age at which it was found failed.", "ages"),
    "age-if-failed": Role("Age if failed", "Filled only for the units that failed.", "ages"),
    "failure-ages": Role("List of failures", "Each cell is a unit that failed at that age.", "ages"),
    "suspension-ages": Role("List of suspensions", "Each cell is a unit still running at that age.", "ages"),
    "group-ages": Role("One group's ages", "Each cell is a unit of the group in the header.", "ages"),
    "replicate-ages": Role("Ages of like units", "Each cell is a unit, tested at its row's conditions.", "ages"),
    "start-date": Role("Date in service", "The date from which age counts.", "dates"),
    "failure-date": Role("Date failed", "Filled only for the units that failed.", "dates"),
    "removal-date": Role("Date removed", "Taken out of service without failing.", "dates"),
    "end-date": Role("Date ended", "The status says whether by failure.", "dates"),
    "cut-off-date": Role("Cut-off date", "When a unit still running was last seen.", "dates"),
    "entry-date": Role("Date watching began", "Failures before it were never recorded.", "dates"),
    "failed": Role("Number failed", "How many failed at that age, or in that interval.", "counts"),
    "withdrawn": Role("Number suspended", "How many left there without failing.", "counts"),
    "surviving": Role("Number surviving", "How many were still working afterwards.", "counts"),
    "at-risk": Role("Number at risk", "How many were working just before.", "counts"),
    "inspected": Role("Number inspected", "How many were inspected at that age.", "counts"),
    "readout-counts": Role("Count at a read-out", "The units found failed at the age in the header.", "counts"),
    "shipment": Role("Shipment", "The period in which the units were shipped.", "labels"),
    "shipped": Role("Number shipped", "The size of the shipment.", "counts"),
    "return-period": Role("Period of return", "The period in which the units came back.", "labels"),
    "returns": Role("Returns", "How many came back; one column a period in a wide chart.", "counts"),
    "system": Role("System", "The machine or asset that the row is about.", "labels"),
    "repair-age": Role("Age at the repair", "The system's meter, or its age since new, at each repair.", "ages"),
    "repair-gap": Role("Time between failures", "How long the system ran since the failure before.", "ages"),
    "repair-date": Role("Date of the stop", "When the system failed, or the work was ordered.", "dates"),
    "restored-date": Role("Date back in service", "When the stop ended; the downtime is the difference.", "dates"),
    "stop-time": Role("Time of the stop", "The time on the clock, beside a date that has none.", "amounts"),
    "restored-time": Role("Time back in service", "The time on the clock at which the stop ended.", "amounts"),
    "record-end": Role("Age at the end of the record", "How long the row's system was watched in all.", "ages"),
    "planned": Role("Planned stop", "Yes or 1 where the stop was planned, and so no failure.", "labels"),
    "downtime": Role("Downtime", "How long the system stood still.", "amounts"),
    "cost": Role("Cost", "What the repair cost. Several such columns are added up.", "amounts"),
    "exposure": Role("Total running time", "All the hours, km or the like in which the failures were counted.", "ages"),
}

MEANINGS = {
    "failed": Option("Failed", "It failed at that age, or within that interval."),
    "suspended": Option("Still running", "Or removed without failing: a suspension (right-censored)."),
    "left-censored": Option("Failed before that age", "Found failed at its first inspection (left-censored)."),
    "interval-censored": Option("Failed between two ages", "Found failed at an inspection (interval-censored)."),
    "leave-out": Option("Leave these rows out", "They are not units of this analysis."),
    "planned": Option("Planned work", "In a log of repairs, a stop that is no failure. Elsewhere, a suspension."),
}
