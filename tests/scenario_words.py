"""Fields written as `key=value`, as the scenario files have them."""

NUMBERS = {"number": int, "answers": int, "article": int, "entry": int, "km": float, "to_km": float}
TRUTHS = {"true": True, "false": False}


def typed_fields(words):
    pairs = (word.split("=", 1) for word in words)
    return {k: TRUTHS[v] if v in TRUTHS else NUMBERS.get(k, str)(v) for k, v in pairs}
