"""A lecturer's kit: graded sheets, an exam and a project, drawn from a key."""
