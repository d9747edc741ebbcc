"""The baseline is a usual DRF action on a django-fsm-2 model, with history and tokens."""
