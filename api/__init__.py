"""The REST layer: parse, call `blockbook`, render."""
