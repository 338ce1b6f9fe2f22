"""The numbers of the Answers page: life, a requirement, what the verdict depends on, and the failures to come."""
