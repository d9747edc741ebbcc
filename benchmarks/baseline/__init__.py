"""The usual Django way: a DRF action on a django-fsm-2 model, with history and tokens."""
