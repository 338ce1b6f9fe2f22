"""What each column holds: the roles, and how well a column suits each."""
