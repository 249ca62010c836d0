class Problem(Exception):
    """Something that the user can mend. Operators report it as an error, and cancel."""
