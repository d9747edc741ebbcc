"""Writes dates the German way: “Montag, 3. März” for “Monday 3 March”."""


def __getattr__(pattern: str) -> str:
    """Django looks each format up here, a literal one too, so no page needs to know of German."""
    if "j F" not in pattern and "j M" not in pattern:
        raise AttributeError(pattern)
    return pattern.replace("l j ", "l, j ").replace("j ", "j. ")
